"""How rarely a Haar-random g can nearly fix a unit vector v.

Let S = {g: ‖ρ(g)v − v‖ ≤ t}. The translates wS and w′S are disjoint if ρ(w)v and ρ(w′)v are more than
t(‖ρ(w)‖₂ + ‖ρ(w′)‖₂) apart. So N words that far from each other prove that S has measure at most 1/N.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...numerics.images import Image, Monomial
from ...numerics.rounding import Array

#: The largest N that is looked for.
MAX_POINTS = 1024
_DEPTH = 12
_MAX_DECOMPOSED = 2048


def unit_vector(rng: np.random.Generator, n: int) -> Array:
    """A random n×1 matrix of norm 1."""
    vector = rng.standard_normal((n, 1))
    return np.asarray(vector / np.linalg.norm(vector))


def stretch(image: Image, error: float) -> float:
    """A bound on ‖ρ(g)‖₂ and ‖ρ(g)⁻¹‖₂. It may cost n³, so it serves only to confirm an alarm."""
    if isinstance(image, Monomial):
        low, high = float(np.abs(image.phases).min()), float(np.abs(image.phases).max())
    elif (defect := image.unitarity_defect()) < 0.1:
        low, high = math.sqrt(1 - defect), math.sqrt(1 + defect)
    elif image.n <= _MAX_DECOMPOSED:
        matrix = image.dense()
        left, values, right = np.linalg.svd(matrix)
        drift = sum(float(np.linalg.norm(side.conj().T @ side - np.eye(image.n))) for side in (left, right))
        off = float(np.linalg.norm((left * values) @ right - matrix) + 2 * drift * values[0])
        low, high = float(values[-1]) - off, float(values[0]) + off
    else:
        return math.inf
    return 1.001 * max(high + error, 1 / (low - error)) if low > 2 * error else math.inf


def points_apart(
    images: Sequence[Image], stretches: Sequence[float], vector: Array, t: float, error: float, wanted: float
) -> int:
    """The number N of short words in the images whose translates of S are disjoint. It stops at `wanted`."""
    # For each word w, a ball that holds ρ(w)ρ(S)v: its centre as a column, and its radius.
    centres, radii, known = vector, np.array([t]), 0
    with np.errstate(all="ignore"):
        for _ in range(_DEPTH):
            front, spread, known = centres[:, known:], radii[known:], len(radii)
            for image, factor in zip(images, stretches, strict=True):
                if len(radii) >= wanted or not len(spread):
                    return len(radii)
                every = np.hstack([centres, image.apply(front)])
                reach = np.concatenate([radii, factor * spread + error * np.linalg.norm(front, axis=0)])
                squares = np.linalg.norm(every, axis=0) ** 2 * (1 - 1e-9)
                new = slice(len(radii), None)
                gaps = squares[new, None] + squares - 2 * (every[:, new].conj().T @ every).real
                apart = gaps > (reach[new, None] + reach) ** 2
                kept = np.arange(len(reach)) < len(radii)
                for row in np.flatnonzero(apart[:, : len(radii)].all(axis=1)):
                    kept[len(radii) + row] = apart[row, kept].all()
                centres, radii = every[:, kept], reach[kept]
    return len(radii)
