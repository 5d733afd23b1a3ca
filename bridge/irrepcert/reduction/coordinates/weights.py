"""Reducing for a Lie algebra, with an orthonormal basis in which each column lies in one weight space."""

import math
from collections.abc import Sequence
from functools import partial
from operator import matmul
from typing import Any

import numpy as np

from ...numerics import checks
from ...numerics import scipy_sparse as sp
from ...numerics.memory import require_memory
from ...numerics.rounding import Array, adjoint, gamma, up
from ...numerics.runs import edges_of, positions_of
from ...numerics.sparse import as_dense, line_counts
from ...orbitwise.whole import Closeness
from .base import Allowed, Coordinates, hermitian_as
from .guard import Guard


class WeightCoordinates(Coordinates):
    """An orthonormal basis whose columns each lie in one weight space.

    matrix: B in "csc" layout, over ℂ. Its blocks come component by component.
    shapes: (components, 2), the number of copies and their dimension.
    spaces: for each coordinate, the number of its weight space.
    generators: sparse matrices of norm at most 1, against which matrices are tested.
    """

    def __init__(self, matrix: Any, shapes: Array, spaces: Array, generators: Sequence[Any], rng: np.random.Generator):
        self._matrix, self._shapes, self._spaces, self._generators = matrix, shapes, spaces, list(generators)
        self._edges = edges_of(shapes.prod(axis=1))
        self._guard = Guard([partial(matmul, each) for each in generators], len(spaces), rng)

    def basis(self) -> Any:
        # The caller may write to it, which must not change what is reduced.
        return self._matrix.copy()

    def columns(self, indices: Array) -> tuple[Any, Any]:
        own = self._matrix[:, indices]
        return own, own.conj().T

    def times(self, vector: Array) -> Array:
        return np.asarray(self._matrix @ vector)

    def _columns(self, component: int, t: int) -> Any:
        """Column t of each copy."""
        return self._matrix[
            :, np.arange(self._edges[component] + t, self._edges[component + 1], self._shapes[component, 1])
        ]

    def sector(self, component: int) -> Any:
        return self._columns(component, 0)

    def _tile(self, matrix: Any, component: int, t: int) -> Array:
        """V†XV for column t of each copy, on the rows that those fill."""
        columns = self._columns(component, t)
        rows = np.flatnonzero(line_counts(columns, 1))
        values = columns[rows].toarray()
        part = matrix[rows][:, rows] if checks.is_sparse(matrix) else matrix[np.ix_(rows, rows)]
        return np.asarray(adjoint(values) @ (part @ values))

    def reduce(self, matrix: Any, component: int | None, allowed: Allowed | None) -> list[Any]:
        if allowed is not None:
            self._guard.require_invariant(matrix, allowed)
        blocks: list[Any] = []
        for c in range(len(self._shapes)) if component is None else [component]:
            # For an invariant matrix all tiles of a component are equal.
            count = 1 if allowed is not None else int(self._shapes[c, 1])
            blocks.append(sum(self._tile(matrix, c, t) for t in range(count)) / count)
        return hermitian_as(matrix, blocks)

    def expand(self, blocks: list[Any]) -> Any:
        entries = float(np.square(np.bincount(self._spaces), dtype=float).sum())
        require_memory(60 * entries, f"an invariant matrix with {entries:,.0f} entries", "Work with sector(i)")
        rows, dense = positions_of(self._spaces), [as_dense(block) for block in blocks]
        kind = np.result_type(self._matrix.dtype, *{block.dtype for block in dense})
        tiles = [np.zeros((len(own), len(own)), kind) for own in rows]
        for c, block in enumerate(dense):
            for t in range(self._shapes[c, 1]):
                columns = self._columns(c, t)
                space = self._spaces[columns.indices[0]]
                values = columns[rows[space]].toarray()
                tiles[space] += values @ block @ adjoint(values)
        places = np.argsort(np.concatenate(rows))
        return sp.csr_array(sp.block_diag([sp.csr_array(tile) for tile in tiles], format="csr"))[places][:, places]

    def error(self, near: Closeness | None) -> float:
        """A bound on ‖B⁻¹XB − A‖/‖X‖₂ for invariant X, with A as `reduce` computes it."""
        if near is None or (away := near.block_error) is None:
            return math.inf
        d, terms = int(self._shapes[:, 1].max()), int(line_counts(self._matrix, 0).max())
        rounding = 2.5 * gamma(terms + d + 4, True) * len(self._spaces)
        return up(1.02 * (near.omega + away) + (1 + math.sqrt(d)) * away + rounding)

    def state(self) -> list[Any]:
        return [self._matrix, self._shapes * 1.0, self._spaces[None] * 1.0, *self._generators]

    @classmethod
    def restored(cls, state: Sequence[Any], widths: Sequence[int], rng: np.random.Generator) -> "WeightCoordinates":
        """The coordinates that gave this `state`. Over ℂ all widths are 1."""
        shapes, spaces = state[1].astype(np.intp), state[2].ravel().astype(np.intp)
        return cls(sp.csc_array(state[0]), shapes, spaces, [sp.csc_array(each) for each in state[3:]], rng)
