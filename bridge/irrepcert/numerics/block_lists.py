"""Very many sparse blocks, held as one matrix."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import checks
from . import scipy_sparse as sp
from .blocks import as_sizes
from .rounding import Array
from .runs import cut, starts_of
from .sparse import as_dense, in_doubles

#: Sparse bases that would have more entries than this as dense ones are kept sparse.
DENSE_ENTRIES = 2**24
#: The same for a Lie algebra, where the dense proof has to form exponentials.
DENSE_LIE_ENTRIES = 2**16
#: The largest n for which a decomposition is found with dense matrices, or returned as such unless asked otherwise.
LARGEST_DENSE = 20_000


class BlockList(Sequence[Any]):
    """Sparse bases that read like a list. Each is made when it is asked for, so that a million cost no objects.

    n: the number of rows.
    sizes: the number of columns of each basis.
    """

    def __init__(self, n: int, sizes: Array) -> None:
        self.n, self.sizes = n, sizes
        self.starts = starts_of(sizes)

    @abstractmethod
    def block(self, j: int) -> Any:
        """Basis number j, counted from 0."""

    @abstractmethod
    def joint(self) -> Any:
        """All bases side by side."""

    @property
    @abstractmethod
    def size_in_bytes(self) -> int:
        """About what `joint` takes."""

    def dense(self) -> list[Array]:
        """Every basis as an array."""
        return [np.ascontiguousarray(part) for part in cut(as_dense(self.joint()), self.sizes, axis=1)]

    def __len__(self) -> int:
        return len(self.sizes)

    def __getitem__(self, index: int | slice) -> Any:
        chosen = range(len(self))[index]
        return [self.block(j) for j in chosen] if isinstance(chosen, range) else self.block(chosen)

    def __repr__(self) -> str:
        return f"<{len(self):,} sparse bases with {self.n:,} rows>"


class SparseBlocks(BlockList):
    """Consecutive columns of one sparse matrix. `declared_complex` says whether it came in a complex type."""

    def __init__(self, matrix: Any, sizes: Array, declared_complex: bool = False) -> None:
        super().__init__(matrix.shape[0], sizes)
        self.matrix, self.declared_complex = matrix.tocsc(), declared_complex

    def block(self, j: int) -> Any:
        return self.matrix[:, self.starts[j] : self.starts[j] + self.sizes[j]]

    def joint(self) -> Any:
        return self.matrix

    @property
    def size_in_bytes(self) -> int:
        return int(self.matrix.nnz * (self.matrix.dtype.itemsize + 4))


def joined(parts: Sequence[Any], sizes: object) -> SparseBlocks:
    """Matrices of one height side by side, in checked doubles. Each is a block, unless `sizes` cut them otherwise."""
    checked = [
        in_doubles(part, f"bases, block {j}" if parts[1:] else "bases", "csc") for j, part in enumerate(parts, 1)
    ]
    matrix = sp.hstack(checked, format="csc") if checked[1:] else checked[0]
    counts = [part.shape[1] for part in parts] if sizes is None else as_sizes(sizes, matrix.shape[1])
    return SparseBlocks(matrix, np.array(counts), any(part.dtype.kind == "c" for part in parts))


def is_large_sparse(parts: Sequence[Any], least: int = DENSE_ENTRIES) -> bool:
    """Whether all are sparse matrices of one height, with more than `least` entries in all as dense ones."""
    if not parts or not all(checks.is_sparse(part) and part.ndim == 2 and min(part.shape) > 0 for part in parts):
        return False
    n = parts[0].shape[0]
    return n > 1 and all(part.shape[0] == n for part in parts) and n * sum(part.shape[1] for part in parts) > least


def large_sparse(bases: object, sizes: object, least: int = DENSE_ENTRIES) -> SparseBlocks | None:
    """The caller's bases, if all are sparse, and would have more than `least` entries as dense ones."""
    if isinstance(bases, BlockList):
        if bases.n * int(bases.sizes.sum()) <= least:
            return None
        blocks = joined([bases.joint()], bases.sizes if sizes is None else sizes)
        blocks.declared_complex |= isinstance(bases, SparseBlocks) and bases.declared_complex
        return blocks
    parts = list(bases) if isinstance(bases, list | tuple) else [bases]
    return joined([checks.numeric(part, "bases") for part in parts], sizes) if is_large_sparse(parts, least) else None
