"""Reducing for a monomial group, from one row of each orbit of coordinates.

Let S be diagonal, with the size of each orbit at its first coordinate, its *root*, and 0 elsewhere. The average of S
over the group is I. So an invariant X is the average of SX, and its blocks are those of the projection of B†SXB on 𝒜.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import SparseBlocks
from ...numerics.images import Monomial
from ...numerics.memory import require_memory
from ...numerics.rounding import Array, gamma, up
from ...numerics.runs import edges_of, ranges, starts_of
from ...numerics.sparse import line_counts, product
from ...orbitwise.whole import SMALL, Closeness
from ..bases.encoding import COMPLEX_COLUMNS, encode, with_quaternion_tiles
from ..bases.orbit_basis import OrbitBasis
from .base import Allowed, Coordinates
from .guard import Guard

# Rows of X are taken in batches that meet about this many entries of B.
_BATCH = 2**24
# The bytes that `expand` takes for each entry of its block-diagonal matrix, before it multiplies.
_EXPANDING = 64


@dataclass(frozen=True)
class _Selection:
    """The components that are to be reduced.

    template: their columns of the template, for `OrbitBasis.rows`. row_entries: the most entries in one of its rows.
    """

    components: Sequence[int]
    template: Any
    row_entries: int


class OrbitCoordinates(Coordinates):
    """An orthonormal `OrbitBasis`.

    widths: one for each component.
    generators: monomial images, against which matrices are tested.
    roots, weights: one coordinate of each orbit, and the orbit's size.

    An invariant matrix repeats the reduced block of component c once for each of a copy's d/width groups of columns.
    A column of B has a *tile*, which numbers its component and that group together, and a *slot*: its row in the
    reduced block. For real blocks of complex or quaternionic type, two real columns x and y share a slot, as x − iy.
    """

    def __init__(
        self,
        bases: OrbitBasis,
        widths: Sequence[int],
        generators: Sequence[Monomial],
        roots: tuple[Array, Array],
        rng: np.random.Generator,
    ) -> None:
        self.bases, self._widths, self._generators = bases, np.array(widths), generators
        self._roots, self._weights = roots
        self._guard = Guard([image.apply for image in generators], bases.n, rng)
        components = bases.block_components
        copies, dimensions = np.bincount(components), np.zeros(len(widths), np.intp)
        dimensions[components] = bases.sizes
        copy = np.empty(len(components), np.intp)
        copy[np.argsort(components, kind="stable")] = ranges(0, copies)
        self._tiles, slots = dimensions // self._widths, np.maximum(1, self._widths // 2)
        self._edges = edges_of(copies * slots)
        own = components.repeat(bases.sizes)
        tile, inside = np.divmod(ranges(0, bases.sizes), self._widths[own])
        self._tile = starts_of(self._tiles)[own] + tile
        self._slot = self._edges[own] + copy.repeat(bases.sizes) * slots[own] + inside // 2
        self._factor = COMPLEX_COLUMNS[inside % 2] if self._widths.max() > 1 else None
        self._component, self._shares = own, 1 / (self._tiles * np.minimum(self._widths, 2))
        # The selection of all components, and its `_left` on the roots, are kept from one matrix to the next.
        self._all: _Selection | None = None
        self._root_rows: tuple[Array, Any] | None = None

    def basis(self) -> Any:
        return self.bases.joint()

    def columns(self, indices: Array) -> tuple[Any, Any]:
        blocks, inside = np.unique(np.searchsorted(self.bases.starts, indices, side="right") - 1, return_inverse=True)
        sizes = self.bases.sizes[blocks]
        places = indices + (starts_of(sizes) - self.bases.starts[blocks])[inside]
        chosen = sp.hstack([self.bases.block(j) for j in blocks.tolist()], format="csc")[:, places]
        return chosen, chosen.conj().T

    def times(self, vector: Array) -> Array:
        return self.bases.times(vector)

    def _selection(self, component: int | None) -> _Selection:
        if component is None and self._all is not None:
            return self._all
        own = self.bases.components.repeat(self.bases.template.sizes)
        template = self.bases.all_columns if component is None else self.bases.chosen(np.flatnonzero(own == component))
        chosen = range(len(self._widths)) if component is None else [component]
        selection = _Selection(chosen, template, int(line_counts(template, 1).max()))
        self._all = selection if component is None else self._all
        return selection

    def _by_tiles(self, rows: Any) -> tuple[Array, Array, Array]:
        """The entries of a matrix whose columns are B's: a key for each one's row and tile, its slot, and its value."""
        keys = np.arange(rows.shape[0]).repeat(np.diff(rows.indptr)) * self._tiles.sum() + self._tile[rows.indices]
        values = rows.data if self._factor is None else rows.data * self._factor[rows.indices]
        return keys, self._slot[rows.indices], values

    def _left(self, selection: _Selection, points: Array, weights: Array) -> tuple[Array, Any]:
        """B†S on these rows, as a matrix from keys to slots; and its keys."""
        rows = self.bases.rows(selection.template, points)
        keys, slots, values = self._by_tiles(rows)
        keys, places = np.unique(keys, return_inverse=True)
        values = values.conj() * (weights.repeat(np.diff(rows.indptr)) * self._shares[self._component[rows.indices]])
        return keys, sp.csr_array((values, (slots, places)), shape=(self._edges[-1], len(keys)))

    def _share(self, rows: Any, selection: _Selection, left: tuple[Array, Any]) -> Any:
        """What some rows of X add to the blocks, which stand along the diagonal of one sparse matrix."""
        needed, columns = np.unique(rows.indices, return_inverse=True)
        rows = sp.csr_array((rows.data, columns, rows.indptr), shape=(rows.shape[0], len(needed)))
        keys, slots, values = self._by_tiles(product(rows, self.bases.rows(selection.template, needed)))
        places = np.searchsorted(left[0], keys)
        met = np.append(left[0], -1)[places] == keys
        return product(left[1], sp.csr_array((values[met], (places[met], slots[met])), shape=left[1].shape[::-1]))

    def _together(self, matrix: Any, selection: _Selection, points: Array, weights: Array) -> tuple[Any, bool]:
        """All chosen blocks along one diagonal; and whether these rows of X are the adjoints of its columns."""
        rows, total = sp.csr_array(matrix[points]), None
        hermitian = not (rows != sp.csr_array(matrix[:, points]).conj().T).nnz
        # No more rows of B are needed than it has.
        work = min(rows.nnz, self.bases.n) * selection.row_entries, len(points) * selection.row_entries
        batches = np.array_split(np.arange(len(points)), min(len(points), math.ceil(max(work) / _BATCH)))
        for own in batches:
            if selection is self._all and points is self._roots and len(batches) == 1:
                left = self._root_rows = self._root_rows or self._left(selection, points, weights)
            else:
                left = self._left(selection, points[own], weights[own])
            share = self._share(rows if len(batches) == 1 else rows[own], selection, left)
            total = share if total is None else total + share
        return total, hermitian

    def reduce(self, matrix: Any, component: int | None, allowed: Allowed | None) -> list[Any]:
        selection, points, weights = self._selection(component), self._roots, self._weights
        if allowed is None:
            points, weights = np.arange(self.bases.n), np.ones(self.bases.n)
        else:
            self._guard.require_invariant(matrix, allowed)
        total, hermitian = self._together(matrix, selection, points, weights)
        total = with_quaternion_tiles(total, (self._widths == 4).repeat(np.diff(self._edges)))
        total = sp.csr_array((total + total.conj().T) / 2 if hermitian else total)
        blocks = []
        for c in selection.components:
            first, last = self._edges[c : c + 2].tolist()
            starts = total.indptr[first : last + 1]
            data, indices = total.data[starts[0] : starts[-1]], total.indices[starts[0] : starts[-1]] - first
            data = data.real.copy() if self._factor is not None and self._widths[c] == 1 else data
            blocks.append(sp.csr_array((data, indices, starts - starts[0]), shape=(last - first,) * 2))
        return blocks

    def sector(self, component: int) -> Any:
        template, width = self.bases.template, int(self._widths[component])
        columns = template.starts[self.bases.components == component, None] + np.arange(width)
        rows = self.bases.rows(self.bases.chosen(columns.ravel()), np.arange(self.bases.n))
        first, last = self._edges[component : component + 2].tolist()
        data = rows.data if width == 1 else self._by_tiles(rows)[2] / math.sqrt(2)
        result = sp.csr_array((data, self._slot[rows.indices] - first, rows.indptr), shape=(self.bases.n, last - first))
        result.sum_duplicates()
        return result

    def expand(self, blocks: list[Any]) -> Any:
        parts = list(zip(blocks, self._widths.tolist(), self._tiles.tolist(), strict=True))
        # The size of a sparse matrix counts only what it stores.
        entries = sum(block.size * tiles * min(width, 2) ** 2 for block, width, tiles in parts)
        require_memory(
            _EXPANDING * entries,
            f"expanding blocks with {entries:,} entries in all copies",
            "Lift vectors by sector(i)",
        )
        middle = sp.block_diag(
            [sp.kron(sp.eye_array(tiles), encode(sp.csr_array(b), w)) for b, w, tiles in parts], format="csr"
        )
        basis = self.basis().tocsc()[:, np.argsort(self._tile, kind="stable")]
        return product(product(basis, sp.csr_array(middle)), basis.conj().T)

    def error(self, near: Closeness | None, form: float) -> float:
        """A bound on ‖B⁻¹XB − A‖/‖X‖₂ for invariant X, with A as `reduce` computes it.

        form: a bound on the sine of the largest angle between 𝒜 and the commutant of the exact matrices.
        """
        if near is None or not max(near.miss, near.omega, form) < SMALL:
            return math.inf
        template, orbit = self.bases.template.matrix, float(self._weights.max())
        # The most entries in a row or a column of B, which bounds ‖|B|‖₂²; and bounds on ‖SX‖ and on X's root rows.
        spread = int(max(line_counts(template, 0).max(), line_counts(template, 1).max()))
        weighted, rows = math.sqrt(float(self._weights @ self._weights)), math.sqrt(len(self._roots))
        exact = 1.1 * near.omega + (4.5 + 2.2 * math.sqrt(orbit) + 1.1 * orbit * near.miss) * near.miss
        first = gamma(spread, True) * rows * math.sqrt(spread) * (math.sqrt(orbit) + (form + near.miss) * orbit)
        # A sum in the second product runs over one block's entries in the root rows.
        reach = min(spread, len(self._roots)) if self.bases.is_plain else 1
        second = gamma(2 * int(self.bases.sizes.max()) * reach + 40, True) * weighted * rows
        return up(exact + 1.1 * form * weighted + 1.2 * first + 4 * second)

    def state(self) -> list[Array]:
        bases, template = self.bases, self.bases.template
        matrix = template.matrix
        parts = [
            matrix.data,
            matrix.indices,
            matrix.indptr,
            template.sizes,
            bases.components,
            self._roots,
            self._weights,
        ]
        parts += [[image.columns for image in self._generators], [image.phases for image in self._generators]]
        parts += [[1] if bases.phases is None else bases.phases, *bases.tables]
        return [np.atleast_2d(part) * 1.0 for part in parts]

    @classmethod
    def restored(cls, state: Sequence[Any], widths: Sequence[int], rng: np.random.Generator) -> "OrbitCoordinates":
        """The coordinates that gave this `state`."""
        rows, starts, sizes, components, roots, weights = (part.ravel().astype(np.intp) for part in state[1:7])
        generators = [Monomial(*image) for image in zip(state[7].astype(np.intp), state[8], strict=True)]
        phases = None if state[9].size == 1 and state[9].item() == 1 else state[9].ravel()
        template = SparseBlocks(sp.csc_array((state[0].ravel(), rows, starts), shape=(len(starts) - 1,) * 2), sizes)
        bases = OrbitBasis(template, [table.astype(np.intp) for table in state[10:]], phases, components)
        return cls(bases, widths, generators, (roots, weights * 1.0), rng)
