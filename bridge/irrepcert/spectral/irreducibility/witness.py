"""A proper invariant part of a block: the search for one, which proves nothing, and the test of what it finds."""

import math
from collections.abc import Generator

import numpy as np

from ...numerics.checked_algebra import gram, orthonormality_defect
from ...numerics.rounding import Array, adjoint, up
from ..view import Request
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


def distance_from_invariant(j: int, part: Array) -> Generator[Request, list[float], float]:
    """Prove a bound on the distance from the span of a nearly orthonormal basis to an invariant part of block j."""
    projector, error = gram(adjoint(part))
    bounds = yield Request(j, j, [projector])
    return up(bounds[0] + 2 * up(error + orthonormality_defect(part)))
