"""Reducing forms, the X with ρXρ† = X, where ρ is not unitary or B is not orthonormal.

On bases that carry unitary matrices, PXP† lies in 𝒜. Its distance from 𝒜 is measured for each X, so the bound on the
error rests on rounding alone.
"""

import math
from typing import Any

import numpy as np

from ...numerics.blocks import Label
from ...numerics.rounding import UNIT, Array, adjoint, down, gamma, norm, norm_below, product_error, up
from ...numerics.runs import cut
from ...numerics.sparse import as_dense
from .base import Allowed, NotInvariant, hermitian_as
from .dense import DenseCoordinates

_POWER_STEPS = 6


def _least_norm(matrix: Array) -> float:
    """A lower bound on ‖X‖₂, from a few steps of the power method."""
    vector = matrix[[np.argmax(np.linalg.norm(matrix, axis=1))]].conj().T
    if not vector.any():
        return 0.0
    for _ in range(_POWER_STEPS):
        vector = adjoint(matrix) @ (matrix @ (vector / norm(vector)))
        vector = vector / np.abs(vector).max()
    moved = norm_below(norm(matrix @ vector), len(vector)) - product_error(matrix, vector)
    return down(max(0.0, moved) / norm(vector))


class Forms:
    """bases: one for each block, on which the representation is unitary. labels, widths: as for `DenseCoordinates`.

    error: the blocks that `reduce` returns stand for a matrix within error·‖X‖₂ of PXP†.
    """

    def __init__(self, bases: list[Array], labels: list[Label], widths: list[int], allowed: Allowed) -> None:
        own, n = DenseCoordinates(bases, labels, widths), len(bases[0])
        self._basis, self._projection = own.basis(), own.projection()
        # With the identity as its basis, `reduce` projects on 𝒜, and `expand` is exact.
        places = cut(np.eye(n), (basis.shape[1] for basis in bases), axis=1)
        self._algebra = DenseCoordinates(places, labels, widths)
        inverse = own.sizes()[1]
        # Twice what the two products can round, for ‖X‖ ≤ √n‖X‖₂.
        rounding = 4 * gamma(n, True) * math.sqrt(n) * norm(self._projection) ** 2
        relative = min(8 * allowed.error, 10 * math.sqrt(len(bases)) * max(allowed.epsilon, 1e-10))
        #: Infinite unless P is proved to be invertible.
        self.error = up(relative * inverse**2 + rounding)

    def reduce(self, matrix: Any, component: int | None, allowed: Allowed | None) -> list[Any]:
        """As `Coordinates.reduce`."""
        matrix, rows = as_dense(matrix), self._projection
        half = rows @ matrix
        moved = half @ adjoint(rows)
        blocks = hermitian_as(matrix, self._algebra.reduce(moved, None, None))
        if allowed is not None and matrix.any():
            dropped = moved - self._algebra.expand(blocks)
            rounding = product_error(rows, matrix) * norm(rows) + product_error(half, rows.T) + UNIT * norm(moved)
            if not up(norm(dropped) + rounding) <= down(self.error * _least_norm(matrix)):
                raise NotInvariant(norm(self._basis @ dropped @ adjoint(self._basis)))
        return blocks if component is None else [blocks[component]]

    def expand(self, blocks: list[Any]) -> Array:
        """B·A·B† for the A in 𝒜 with these blocks. It is exactly Hermitian if they are."""
        middle = self._algebra.expand(blocks)
        form = np.asarray(self._basis @ middle @ adjoint(self._basis))
        return (form + adjoint(form)) / 2 if np.array_equal(middle, adjoint(middle)) else form
