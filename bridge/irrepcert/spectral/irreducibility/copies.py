"""The search for equal copies of a part that fill a block. It proves nothing: what it finds is tested afterwards."""

import numpy as np

from ...numerics.blocks import polar_factor
from ...numerics.rounding import Array, adjoint
from .gap import Trial


def _continued(elements: Array, part: Array, starts: Array) -> Array | None:
    """For each column w of `starts`, the D×d map from the part that intertwines and takes its first vector to w.

    The orbit of that vector is grown into a basis of the part, and each step is repeated on every w.
    """
    small, d = adjoint(part) @ elements @ part, part.shape[1]
    basis, maps = np.eye(d, 1, dtype=small.dtype), starts.T[:, :, None]
    while basis.shape[1] < d:
        moved = np.hstack(list(small @ basis))
        inside = adjoint(basis) @ moved
        left, values, right = np.linalg.svd(moved - basis @ inside, full_matrices=False)
        if not values[0] > 1e-8:
            return None
        count = min(d - basis.shape[1], int((values >= 0.1 * values[0]).sum()))
        mix = adjoint(right[:count]) / values[:count]
        new = -maps @ (inside @ mix)
        for element, weights in zip(elements, np.split(mix, len(elements)), strict=True):
            new = new + np.tensordot(maps @ weights, element, (1, 1)).swapaxes(1, 2)
        basis, maps = np.hstack([basis, left[:, :count]]), np.concatenate([maps, new], axis=2)
    return np.asarray(maps @ adjoint(basis))


def copies(trial: Trial, part: Array) -> Array | None:
    """A unitary [W₀ … W_{m−1}] whose slices of d columns should all carry the part's matrices; or None.

    The part is irreducible, and its first vector is an eigenvector of H. In a multiple of that irreducible, every other
    vector of the same eigenspace has the same place in some copy.
    """
    vectors, (size, d) = trial.vectors[0], part.shape
    cluster = np.repeat(np.arange(len(trial.sizes)), trial.sizes)
    space = vectors[:, cluster == cluster[np.argmax(np.abs(part[:, 0].conj() @ vectors))]]
    if size % d or (maps := _continued(trial.pool.matrices[0], part, space)) is None:
        return None
    # Over ℝ one copy may take 2 or 4 dimensions of the eigenspace. `free` projects on what none has taken.
    free, found = np.eye(space.shape[1], dtype=maps.dtype), []
    for _ in range(size // d):
        weights = free[:, np.argmax(free.diagonal().real)]
        if not (length := np.linalg.norm(weights)) > 1e-3:
            return None
        found.append(np.tensordot(weights / length, maps, 1))
        taken = adjoint(space) @ found[-1]
        free = free - taken @ adjoint(taken)
    joint = np.hstack(found)
    return polar_factor(joint) if np.isfinite(joint).all() else None
