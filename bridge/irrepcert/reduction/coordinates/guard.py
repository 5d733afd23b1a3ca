"""Tests a sparse matrix against the generators, in a few passes over its entries. No certificate rests on this."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...numerics.leeway import ARITHMETIC
from ...numerics.rounding import Array
from ...numerics.sparse import absolute_norm, computed_norm, times_array
from .base import Allowed, NotInvariant

# However large the bound on the error of reducing is, no larger part of a matrix may fail to commute.
_MOST = 1e-8


class Guard:
    """Tests that matrices commute with generators of norm at most 1, each given as the map from V to M·V.

    A commutator is applied to a vector of random phases, which is drawn after the matrix is given. So one wrong entry
    shows at its full size, and the chance that several cancel to a part t of their size is about t.
    """

    def __init__(self, generators: Sequence[Callable[[Array], Array]], n: int, rng: np.random.Generator) -> None:
        self._generators, self._n, self._rng = generators, n, rng

    def require_invariant(self, matrix: Any, allowed: Allowed) -> None:
        """Raises `NotInvariant` if a commutator is larger than rounding and the error of reducing explain."""
        probe, defect = self._rng.standard_normal((self._n, 2)).view(complex), 0.0
        probe /= np.abs(probe)
        moved = times_array(matrix, np.hstack([probe, *(apply(probe) for apply in self._generators)]))
        for i, apply in enumerate(self._generators, 1):
            defect = max(defect, float(np.linalg.norm(apply(moved[:, :1]) - moved[:, i : i + 1])))
        size = computed_norm(matrix)
        if defect <= ARITHMETIC * size:
            return
        spectral = min(size, absolute_norm(matrix))
        if not defect <= ARITHMETIC * size + 4 * min(allowed.error, _MOST) * spectral:
            raise NotInvariant(defect / math.sqrt(2))
