"""A basis that repeats from orbit to orbit, held once for each kind of orbit."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import BlockList, SparseBlocks
from ...numerics.memory import require_memory
from ...numerics.rounding import Array
from ...numerics.runs import starts_of
from ...numerics.sparse import index_type, line_counts


class OrbitBasis(BlockList):
    """The blocks of a *template*, each copied to every orbit of its kind.

    template: sparse blocks on one orbit of each kind, the kinds one after the other. Each block lies in one kind.
    tables: for each kind, (orbits, size): the coordinates to which each orbit takes the template's rows.
    phases: for each coordinate, the factor of its row; None if all are 1.
    components: the component of each template block, counted from 0.
    is_plain: the template is the basis itself, in the caller's coordinates.

    Consecutive template blocks of one component and kind make a *run*. The blocks come run by run, and within a run
    orbit by orbit. Any sparse basis is its own template, with one table that has one row.
    """

    def __init__(
        self,
        template: SparseBlocks,
        tables: Sequence[Array],
        phases: Array | None,
        components: Array,
        is_plain: bool = False,
    ):
        self.template, self.tables, self.phases, self.components = template, list(tables), phases, components
        self.is_plain = is_plain
        counts, sizes = np.array([table.shape for table in tables]).T
        self._kind_starts, matrix = starts_of(sizes), template.matrix
        kinds = np.searchsorted(self._kind_starts, matrix.indices[matrix.indptr[template.starts]], side="right") - 1
        lowest, highest = (f.reduceat(matrix.indices, matrix.indptr[template.starts]) for f in (np.minimum, np.maximum))
        if not ((lowest >= self._kind_starts[kinds]) & (highest < (self._kind_starts + sizes)[kinds])).all():
            raise AssertionError("a block of the template lies in more than one kind of orbit")
        firsts = np.flatnonzero(np.diff(components * len(tables) + kinds, prepend=-1))
        lengths, repeats = np.diff(firsts, append=len(kinds)), counts[kinds[firsts]]
        # For each run: its first block, its first template block, its length in the template, and its kind.
        self._runs = starts_of(lengths * repeats), firsts, lengths, kinds[firsts]
        #: For each block, the template block that it copies.
        self.originals = np.concatenate(
            [np.tile(np.arange(a, a + m), count) for a, m, count in zip(firsts, lengths, repeats, strict=True)]
        )
        super().__init__(int(counts @ sizes), template.sizes[self.originals])
        #: The most orbits of one kind.
        self.repeats = int(counts.max())
        # A template column goes to column base + i·stride in the i-th orbit.
        widths = np.add.reduceat(template.sizes, firsts)
        self._base = np.arange(matrix.shape[1]) + (self.starts[self._runs[0]] - template.starts[firsts]).repeat(widths)
        self._stride = widths.repeat(widths)
        # For each coordinate: the template's row that it copies, and the number of its orbit within the kind.
        self._row, self._rank = np.empty((2, self.n), np.int32)
        for table, start in zip(tables, self._kind_starts, strict=True):
            self._row[table], self._rank[table] = start + np.arange(table.shape[1]), np.arange(len(table))[:, None]

    @classmethod
    def plain(cls, blocks: SparseBlocks, components: Array) -> "OrbitBasis":
        """Sparse blocks that repeat nothing."""
        return cls(blocks, [np.arange(blocks.n)[None]], None, components, is_plain=True)

    @property
    def block_components(self) -> Array:
        """The component of each block."""
        return np.asarray(self.components[self.originals])

    @cached_property
    def all_columns(self) -> Any:
        """The whole template as a "csr" matrix, for `rows`."""
        return self.template.matrix.tocsr()

    def chosen(self, columns: Array) -> Any:
        """The template as a "csr" matrix with all but these of its columns set to zero, for `rows`."""
        part = self.template.matrix[:, columns].tocsr()
        return sp.csr_array((part.data, columns[part.indices], part.indptr), shape=self.template.matrix.shape)

    def rows(self, chosen: Any, points: Array) -> Any:
        """These rows of the basis, as a sparse matrix with n columns. Only copies of the chosen columns are filled."""
        sources = self._row[points]
        entries = int(line_counts(chosen, 1)[sources].sum())
        each = 16 if self.phases is not None and self.phases.dtype.kind == "c" else chosen.dtype.itemsize
        require_memory(entries * (each + 6), f"a basis with {entries:,} entries", "Use sector(i), or reduce")
        if (index := index_type(entries)) is np.int64:
            # SciPy counts the entries of the rows that it picks in the type of the matrix's own indices.
            wide = chosen.data, chosen.indices.astype(index), chosen.indptr.astype(index)
            chosen = sp.csr_array(wide, shape=chosen.shape)
        part = chosen[sources]
        data, indices, starts = part.data, part.indices, part.indptr
        if self.phases is not None:
            data = data.astype(np.result_type(data, self.phases), copy=False)
        # In pieces, so that the work takes little memory beside the result.
        step = max(1, len(points) * 2**22 // max(1, entries))
        for first in range(0, len(points), step):
            own, edges = points[first : first + step], starts[first : first + step + 1]
            span, counts = slice(edges[0], edges[-1]), np.diff(edges)
            indices[span] = self._base[indices[span]] + self._rank[own].repeat(counts) * self._stride[indices[span]]
            if self.phases is not None:
                data[span] *= self.phases[own].repeat(counts)
        return sp.csr_array((data, indices, starts), shape=(len(points), int(self.sizes.sum())))

    def times(self, vector: Array) -> Array:
        """The basis times a complex vector, without forming the basis."""
        result = np.empty(self.n, complex)
        for table, start in zip(self.tables, self._kind_starts, strict=True):
            rows = self.all_columns[start : start + table.shape[1]]
            used, indices = np.unique(rows.indices, return_inverse=True)
            rows = type(rows)((rows.data, indices, rows.indptr), shape=(rows.shape[0], len(used)))
            result[table.T] = rows @ vector[self._base[used, None] + self._stride[used, None] * np.arange(len(table))]
        return result if self.phases is None else result * self.phases

    def joint(self) -> Any:
        return self.rows(self.all_columns, np.arange(self.n))

    @property
    def size_in_bytes(self) -> int:
        entries = int(line_counts(self.all_columns, 1)[self._row].sum())
        return entries * (4 + np.result_type(self.all_columns, 1.0 if self.phases is None else self.phases).itemsize)

    def block(self, j: int) -> Any:
        run = int(np.searchsorted(self._runs[0], j, side="right")) - 1
        start, _, length, kind = (int(each[run]) for each in self._runs)
        part = self.template.block(int(self.originals[j]))
        points = self.tables[kind][(j - start) // length][part.indices - self._kind_starts[kind]]
        data = part.data if self.phases is None else part.data * self.phases[points]
        return sp.csc_array((data, points, part.indptr), shape=(self.n, part.shape[1])).sorted_indices()
