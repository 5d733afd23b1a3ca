"""Sparse blocks as stacks of small dense matrices, so that one array operation serves thousands of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..numerics import scipy_sparse as sp
from ..numerics.block_lists import SparseBlocks
from ..numerics.images import Monomial
from ..numerics.memory import require_memory
from ..numerics.rounding import Array
from ..numerics.runs import ranges, starts_of
from ..numerics.sparse import index_type
from .action import MonomialAction

# Blocks are read in batches of about this many stored entries.
_BATCH = 2**20


@dataclass(frozen=True)
class Stack:
    """p blocks of one dimension d, each on the h rows of the orbits that it touches. All its other rows are zero.

    blocks: (p,), their numbers.
    rows: (p, h), whole orbits, each in the order of `MonomialAction.points`.
    values: (p, h, d).
    """

    blocks: Array
    rows: Array
    values: Array

    @property
    def dimension(self) -> int:
        return int(self.values.shape[2])

    def chosen(self, which: Array) -> "Stack":
        """The blocks at these positions, or under this mask."""
        return Stack(self.blocks[which], self.rows[which], self.values[which])

    def moved(self, image: Monomial, place: Array) -> Array:
        """The image times each block. `place` numbers the coordinates within their orbits."""
        rows = self.rows.ravel()
        sources = np.arange(len(rows)) + place[image.columns[rows]] - place[rows]
        moved = self.values.reshape(len(rows), -1).take(sources, axis=0)
        return (moved if image.is_permutation else moved * image.phases[rows, None]).reshape(self.values.shape)

    def columns(self, n: int) -> Any:
        """The blocks side by side, as a sparse matrix with n rows."""
        p, h, d = self.values.shape
        entries = self.values.swapaxes(1, 2).ravel(), self.rows.repeat(d, axis=0).ravel()
        starts = np.arange(0, p * d * h + 1, h, dtype=index_type(p * d * h))
        return sp.csc_array((*entries, starts), shape=(n, p * d))


def _batch_stacks(blocks: SparseBlocks, first: int, last: int, action: MonomialAction) -> Iterator[Stack]:
    """The stacks of the blocks from `first` up to `last`. A *piece* is a block's part in one orbit."""
    sizes, matrix, orbits = blocks.sizes[first:last], blocks.matrix, len(action.orbit_sizes)
    edges = matrix.indptr[blocks.starts[first] : blocks.starts[first] + sizes.sum() + 1]
    rows, data, counts = matrix.indices[edges[0] : edges[-1]], matrix.data[edges[0] : edges[-1]], np.diff(edges)
    block = np.arange(len(sizes)).repeat(sizes).repeat(counts)
    keys = block * orbits + action.orbit[rows]
    changes = np.diff(keys, prepend=-1) != 0
    # A block with no entries gets the first orbit, so that it too is in a stack.
    empty = np.flatnonzero(np.bincount(block, minlength=len(sizes)) == 0)
    pieces, piece = np.unique(np.concatenate([keys[changes], empty * orbits]), return_inverse=True)
    owners, touched = np.divmod(pieces, orbits)
    lengths = action.orbit_sizes[touched]
    heights = np.bincount(owners, lengths).astype(np.intp)
    largest = int((heights * sizes).argmax())
    require_memory(
        float(heights @ sizes) * 64,
        f"block {first + largest + 1}, of dimension {sizes[largest]:,} and on {heights[largest]:,} coordinates,",
        "Give blocks that each lie in few orbits of coordinates. If one matrix holds several blocks, give their sizes",
    )
    all_rows = action.points[ranges(action.orbit_starts[touched], lengths)].astype(np.int32)
    row_starts, value_starts = starts_of(heights), starts_of(heights * sizes)
    inside = (starts_of(lengths) - row_starts[owners])[piece[changes.cumsum() - 1]] + action.place[rows]
    all_values = np.zeros(heights @ sizes, data.dtype)
    all_values[value_starts[block] + inside * sizes[block] + ranges(0, sizes).repeat(counts)] = data
    shapes = heights * (sizes.max() + 1) + sizes
    for shape in np.unique(shapes):
        own = np.flatnonzero(shapes == shape)
        h, d = heights[own[0]], sizes[own[0]]
        values = all_values[value_starts[own, None] + np.arange(h * d)].reshape(-1, h, d)
        yield Stack(first + own, all_rows[row_starts[own, None] + np.arange(h)], values)


def as_stacks(blocks: SparseBlocks, action: MonomialAction) -> list[Stack]:
    """Stacks that hold each block once, with exactly its entries. The matrix must store no position twice."""
    entries = blocks.matrix.nnz
    require_memory(
        entries * (3 * blocks.matrix.dtype.itemsize + 16),
        f"certifying a basis with {entries:,} entries",
        "Give fewer blocks at a time, without complete",
    )
    before = blocks.matrix.indptr[blocks.starts]
    edges = np.searchsorted(before, _BATCH * np.arange(math.ceil(entries / _BATCH) + 1))
    pairs = pairwise(np.union1d(edges, [len(blocks)]).tolist())
    return [stack for first, last in pairs for stack in _batch_stacks(blocks, first, last, action)]
