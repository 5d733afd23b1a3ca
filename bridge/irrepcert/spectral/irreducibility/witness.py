"""The search for a proper invariant part of a block. It proves nothing: what it finds is tested afterwards."""

import math

import numpy as np

from ...numerics.rounding import Array, adjoint, gram, orthonormality_defect, up
from .gap import Trial

_MAX_LEAK = 0.02


def _start(trial: Trial) -> Array:
    """An eigenvector of H from the cluster that is furthest from the others, hence the most accurate."""
    ends = np.cumsum(trial.sizes)
    gaps = np.concatenate([[math.inf], np.diff(trial.values)[ends[:-1] - 1], [math.inf]])
    cluster = int(np.argmax(np.minimum(gaps[:-1], gaps[1:])))
    return np.asarray(trial.vectors[0][:, [ends[cluster] - 1]])


def invariant_part(trial: Trial) -> Array | None:
    """An orthonormal d×k basis, k < d, of a subspace that the trial's elements nearly preserve; or None.

    An eigenvector of a generic H lies in one irreducible part, whatever the multiplicities, so its orbit spans that
    part. This needs no matrix larger than the elements.
    """
    elements, d = trial.pool.matrices[0], trial.pool.dimension
    tolerance = min(_MAX_LEAK, math.sqrt(float(trial.pool.errors.max())))
    part = _start(trial)
    while part.shape[1] < d:
        moved = np.hstack(list(elements @ part))
        leak = moved - part @ (adjoint(part) @ moved)
        values, vectors = np.linalg.eigh(leak @ adjoint(leak))
        if values[-1] <= tolerance**2 * len(elements):
            return part
        # Only strong directions are taken: a weak one would magnify the error in the part found so far.
        strong = vectors[:, values >= 0.01 * values[-1]]
        part = np.linalg.qr(np.hstack([part, strong]))[0]
    return None


def projector_on(part: Array) -> tuple[Array, float]:
    """The computed projector on the span of a nearly orthonormal basis, and a bound on its error."""
    projector, error = gram(adjoint(part))
    return projector, up(error + orthonormality_defect(part))
