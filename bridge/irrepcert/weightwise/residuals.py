"""Bounds for p sparse blocks of d columns each, which stand side by side in one matrix."""

from typing import Any

import numpy as np

from ..numerics.rounding import Array, any_complex, gamma, up
from ..numerics.sparse import absolute_norm, line_counts
from .action import Operator


def block_norms(matrix: Any, d: int) -> Array:
    """Upper bounds on the norm of every d columns of a matrix in "csc" layout, whose entries may each be rounded."""
    edges = matrix.indptr[::d]
    counts, values = np.diff(edges), matrix.data
    with np.errstate(all="ignore"):
        squares = np.append(values.real**2 + values.imag**2 if any_complex(values) else values**2, 0.0)
        sums = np.where(counts > 0, np.add.reduceat(squares, edges[:-1]), 0.0)
        return np.asarray(up(np.sqrt(sums) * (1 + gamma(2 * int(counts.max()) + 4))))


def orthonormality_defects(columns: Any, d: int) -> Array:
    """Bounds on ‖B†B − I‖ for each block."""
    from scipy.sparse import csc_array, eye_array

    n, width = columns.shape
    # With rows of its own for each block, the product has no tiles between different blocks.
    shifts = (n * np.arange(width // d)).repeat(np.diff(columns.indptr[::d]))
    apart = csc_array((columns.data, columns.indices + shifts, columns.indptr), shape=(n * (width // d), width))
    square = csc_array(apart.conj().T @ apart - eye_array(width))
    relative = gamma(int(line_counts(columns, 0).max()), any_complex(columns.data))
    return up(block_norms(square, d) + relative * block_norms(columns, d) ** 2)


def residuals(operator: Operator, columns: Any, small: Any, omega: Array) -> Array:
    """Bounds on ‖MB − BA‖ for each block B and the exact M. `small` is the sparse A, and ω bounds ‖B†B − I‖."""
    from scipy.sparse import csc_array, eye_array, hstack, kron

    matrix, d = operator.matrix, small.shape[0]
    repeated = csc_array(kron(eye_array(columns.shape[1] // d), -small, format="csc"))
    # One product does the subtraction too. It is quickest where both factors are stored in columns.
    below = hstack([columns.T, repeated.T.tocsr()], format="csr").T
    difference = hstack([matrix, columns], format="csc") @ below
    terms = int(line_counts(matrix, 1).max() + line_counts(small, 0).max())
    relative = gamma(terms, any_complex(difference.data)) * (absolute_norm(matrix) + absolute_norm(small))
    return up(block_norms(difference, d) + relative * block_norms(columns, d) + operator.error * (1 + omega))
