"""Checked sparse matrices, and products that switch to dense arithmetic where that is quicker."""

import math
from typing import Any

import numpy as np

from . import checks
from . import scipy_sparse as sp
from .memory import fits, require_memory
from .rounding import Array, any_complex, gamma, up

# A multiplication in a sparse product takes as long as about this many in a dense one.
_SPARSE_COST = 60


def in_doubles(matrix: Any, name: str, layout: str) -> Any:
    """A sparse matrix in "csr" or "csc" layout, with finite doubles and no repeated place. The given one is kept."""
    kind = sp.csr_array if layout == "csr" else sp.csc_array
    if checks.is_sparse(matrix) and (matrix.dtype.kind in "biu" or checks.is_single(matrix)):
        # Repeated places must not be added up in a narrow type.
        matrix = matrix.copy() if matrix.format in ("coo", "csr", "csc") else matrix.tocoo()
        matrix.data = checks.doubles(matrix.data, name)
    matrix = kind(matrix)
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return kind((checks.doubles(matrix.data, name), matrix.indices, matrix.indptr), shape=matrix.shape)


def index_type(entries: int) -> type[np.signedinteger[Any]]:
    """The narrowest type in which a sparse matrix can count this many entries."""
    return np.int32 if entries < 2**31 else np.int64


def as_dense(matrix: Any) -> Array:
    """A dense or sparse matrix as an array."""
    if not checks.is_sparse(matrix):
        return np.asarray(matrix)
    rows, columns = matrix.shape
    require_memory(rows * columns * matrix.dtype.itemsize, f"a dense {rows:,} x {columns:,} matrix", "Pass sparse=True")
    return np.asarray(matrix.toarray())


def line_counts(matrix: Any, axis: int) -> Array:
    """How many entries a sparse matrix stores in each column (axis 0) or in each row (axis 1)."""
    if (matrix.format == "csr") == (axis == 1):
        return np.diff(matrix.indptr)
    return np.bincount(matrix.indices, minlength=matrix.shape[1 - axis])


def computed_norm(matrix: Any) -> float:
    """The Frobenius norm of a dense or sparse matrix, as computed. It is no bound."""
    return float(np.linalg.norm(matrix.data if checks.is_sparse(matrix) else matrix))


def along_diagonal(small: Any, count: int, layout: str = "csr") -> Any:
    """The sparse matrix I ⊗ small, which holds `count` copies of a matrix along its diagonal."""
    return sp.kron(sp.eye_array(count), sp.csr_array(small), format=layout)


def times_array(matrix: Any, array: Array) -> Array:
    """A dense or sparse matrix times a dense one. A real matrix is not copied into a complex one for this."""
    if any_complex(array) and not any_complex(matrix):
        return np.ascontiguousarray(matrix @ np.ascontiguousarray(array).view(np.float64)).view(np.complex128)
    return np.asarray(matrix @ array)


def product(left: Any, right: Any) -> Any:
    """left @ right as a sparse matrix in rows, for factors in "csr" or "csc" layout.

    Adding a zero is exact, so both routes keep the bound on rounding that counts only the entries stored.
    """
    (rows, inner), columns = left.shape, right.shape[1]
    steps = float(line_counts(left, 0) @ line_counts(right, 1).astype(float))
    each = np.result_type(left.dtype, right.dtype).itemsize
    entries = rows * inner + inner * columns + 4 * rows * columns
    if rows * inner * columns + 5 * _SPARSE_COST * entries < _SPARSE_COST * steps and fits(each * entries):
        return sp.csr_array(left.toarray() @ right.toarray())
    require_memory(
        (each + 8) * min(steps, rows * columns),
        f"a sparse {rows:,} x {columns:,} matrix with up to {min(steps, rows * columns):.2g} entries",
        "Work with one component at a time",
    )
    return sp.csr_array(left @ right)


def absolute_norm(matrix: Any) -> float:
    """An upper bound on the spectral norm of the matrix of absolute values, by the largest row and column sums."""
    size = abs(matrix)
    sums = float(size.sum(axis=0).max(initial=0)) * float(size.sum(axis=1).max(initial=0))
    return up(math.sqrt(sums) * (1 + gamma(max(matrix.shape) + 4)))
