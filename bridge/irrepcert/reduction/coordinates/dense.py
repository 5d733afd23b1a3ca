"""Reducing with a dense basis B and its computed inverse P, for any representation."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import LimitError
from ...numerics.block_lists import LARGEST_DENSE
from ...numerics.blocks import Label, by_label
from ...numerics.checked_algebra import distance_from_identity, singular_range
from ...numerics.memory import fits, require_memory
from ...numerics.rounding import Array, adjoint, any_complex, down, gamma, norm, product_error, up
from ...numerics.runs import edges_of
from ...numerics.sparse import as_dense, computed_norm
from ...report import Decomposition
from ..bases.encoding import COMPLEX_COLUMNS, decode, encode
from .base import Allowed, Coordinates, NotInvariant, hermitian_as

# Finding and proving hold about this many dense n×n matrices at once.
_COPIES = 6
_SPARSE_NEEDS = (
    "Larger representations must be monomial with exact entries, and need the default method and an epsilon well above "
    "rounding. Otherwise restrict the images to an invariant set of coordinates, such as one value of a charge"
)


def _dense_size(n: int, field: str) -> float:
    return _COPIES * n * n * (16.0 if field == "C" else 8.0)


def has_dense_room(n: int, field: str) -> bool:
    """Whether a representation of this dimension can be decomposed with dense matrices."""
    return n <= LARGEST_DENSE and fits(_dense_size(n, field))


def require_dense_room(n: int, field: str) -> None:
    """Raise a LimitError unless `has_dense_room`."""
    work = f"decomposing this representation of dimension {n:,} with dense matrices"
    if n > LARGEST_DENSE:
        raise LimitError(f"{work} is beyond the limit of {LARGEST_DENSE:,}. {_SPARSE_NEEDS}")
    require_memory(_dense_size(n, field), work, _SPARSE_NEEDS)


@dataclass(frozen=True)
class _Columns:
    """Where a component's columns lie once B is reordered.

    A copy's columns fall into `tiles` groups of `width`. The order is by that group, then by copy, then within it.
    """

    columns: slice
    tiles: int
    width: int


class DenseCoordinates(Coordinates):
    """bases, labels: one for each block. widths: one for each component. inverse: P, if it was computed before."""

    def __init__(self, bases: list[Array], labels: list[Label], widths: list[int], inverse: Array | None = None):
        self._basis = np.hstack(bases)
        n = len(self._basis)
        residual = distance_from_identity(adjoint(self._basis) @ self._basis)
        self.orthonormal = residual <= 1e-11 * math.sqrt(n)
        if self.orthonormal:
            self._projection = adjoint(self._basis)
        else:
            try:
                self._projection = np.linalg.inv(self._basis) if inverse is None else inverse
            except np.linalg.LinAlgError:
                self._projection = np.linalg.pinv(self._basis)
            residual = distance_from_identity(self._projection @ self._basis)
        #: Bounds on ‖PB − I‖, ‖B‖₂, ‖P‖₂ and ‖B⁻¹‖₂.
        self._residual = up(residual + product_error(self._projection, self._basis))
        self._size = self._left = up(math.sqrt(1 + self._residual))
        if not self.orthonormal:
            self._size, self._left = singular_range(self._basis)[1], singular_range(self._projection)[1]
        self._inverse = up(self._left / down(1 - self._residual)) if self._residual < 0.5 else math.inf

        starts = edges_of(basis.shape[1] for basis in bases)
        order, self._shapes, start = [], [], 0
        for group, width in zip(by_label(labels).values(), widths, strict=True):
            columns = np.array([np.arange(starts[j], starts[j + 1]).reshape(-1, width) for j in group])
            order.append(columns.swapaxes(0, 1).ravel())
            self._shapes.append(_Columns(slice(start, start + columns.size), columns.shape[1], width))
            start += columns.size
        self._order, self._count = np.concatenate(order), len(bases)

    def basis(self) -> Array:
        return self._basis

    def projection(self) -> Array:
        return self._projection

    def sizes(self) -> tuple[float, float]:
        return self._size, self._inverse

    def state(self) -> list[Array]:
        return [self._basis] if self.orthonormal else [self._basis, self._projection]

    def sector(self, component: int) -> Array:
        shape = self._shapes[component]
        first = self._stack(self._right, shape)[0]
        if shape.width == 1:
            return np.array(first)
        return np.asarray(first.reshape(len(first), -1, 2) @ COMPLEX_COLUMNS / math.sqrt(2))

    @cached_property
    def _right(self) -> Array:
        """B, with its columns in the order that `_Columns` describes."""
        return np.take(self._basis, self._order, axis=1)

    @cached_property
    def _rows(self) -> Array:
        """P, with its rows in that order."""
        return adjoint(self._right) if self.orthonormal else self._projection[self._order]

    def _stack(self, matrix: Array, shape: _Columns) -> Array:
        return np.asarray(matrix[:, shape.columns].reshape(len(matrix), shape.tiles, -1).swapaxes(0, 1))

    def _times(self, blocks: list[Array]) -> Array:
        """B·A for the A in 𝒜 with these blocks."""
        encoded = [encode(block, shape.width) for block, shape in zip(blocks, self._shapes, strict=True)]
        result = np.empty(self._basis.shape, complex if any_complex(self._basis, *encoded) else float)
        for shape, matrix in zip(self._shapes, encoded, strict=True):
            self._stack(result, shape)[:] = self._stack(self._right, shape) @ matrix
        return result

    def reduce(self, matrix: Any, component: int | None, allowed: Allowed | None) -> list[Any]:
        """The blocks are those of the A in 𝒜 that is nearest to PXB."""
        moved, blocks = np.asarray(matrix @ self._right), []
        for shape in self._shapes:
            rows = self._rows[shape.columns].reshape(shape.tiles, -1, len(moved))
            blocks.append(decode((rows @ self._stack(moved, shape)).mean(axis=0), shape.width))
        if allowed is not None:
            self._require_invariant(matrix, blocks, moved, allowed)
        blocks = blocks if component is None else [blocks[component]]
        return hermitian_as(matrix, blocks) if self.orthonormal else blocks

    def _require_invariant(self, matrix: Any, blocks: list[Array], moved: Array, allowed: Allowed) -> None:
        """Raise if reducing drops more of X than the error explains. `moved` is XB.

        An invariant X has ‖XB − BA‖ ≤ ‖B‖₂·error·‖X‖₂, and ‖X‖₂ ≤ ‖B⁻¹‖₂(‖B‖₂‖A‖₂ + ‖XB − BA‖).
        """
        dropped = float(np.linalg.norm(moved - self._times(blocks)))
        largest = max(float(np.linalg.norm(block, 2)) for block in blocks)
        size = self._inverse * (self._size * largest + dropped)
        limit = 2 * allowed.error * size
        if not self.orthonormal:
            # In badly conditioned coordinates the error is far above what is really dropped, and would pass anything.
            whole = computed_norm(matrix)
            limit = min(limit, 10 * math.sqrt(self._count) * max(allowed.epsilon, 1e-9) * whole)
        if not dropped <= self._size * limit:
            raise NotInvariant(dropped / self._size)

    def expand(self, blocks: list[Any]) -> Array:
        return np.asarray(self._times([as_dense(block) for block in blocks]) @ self._rows)

    def error(self, proved: Decomposition | None) -> float:
        """A bound on ‖B⁻¹XB − A‖/‖X‖₂ for invariant X, with A as `reduce` computes it, or its Hermitian part.

        `proved` is the verdict on B: all of real type or over ℂ, or else with P and the encodings as claims.
        """
        if not proved or not proved.complete or proved.block_error is None:
            return math.inf
        condition = up(self._size * self._inverse)
        away = proved.block_error
        if proved.block_form == "B'*X*B":
            # B†B and B†XB are near G and Z in 𝒜, and B⁻¹XB − G⁻¹Z = G⁻¹((B†XB − Z) − (B†B − G)B⁻¹XB).
            least = down(down(1 / up(self._inverse**2)) - away)
            away = up(away * (1 + condition) / least) if least > 0 else math.inf
        elif proved.block_form != "inv(B)*X*B" and not proved.standard_form:
            return math.inf
        # |X| has Frobenius norm at most √n‖X‖₂. Two products, and then means over a block's tiles and within a tile.
        # X may be complex where B is not.
        n = len(self._basis)
        relative = gamma(n, True)
        first = up(relative * math.sqrt(n) * norm(self._basis))
        moved = up(math.sqrt(n) * self._size + first)
        second = up(relative * norm(self._projection) * moved)
        means = gamma(n + 40, True) * 2 * (self._left * moved + second)
        total = up(away + 2 * self._residual * condition + self._left * first + second + means)
        return total if total < math.inf else math.inf
