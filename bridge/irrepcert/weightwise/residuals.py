"""Bounds for p sparse blocks of d columns each, which stand side by side in one matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..numerics import scipy_sparse as sp
from ..numerics.rounding import Array, any_complex, gamma, up
from ..numerics.runs import edges_of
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
    n, width = columns.shape
    # With rows of its own for each block, the product has no tiles between different blocks.
    shifts = (n * np.arange(width // d)).repeat(np.diff(columns.indptr[::d]))
    apart = sp.csc_array((columns.data, columns.indices + shifts, columns.indptr), shape=(n * (width // d), width))
    square = sp.csc_array(apart.conj().T @ apart - sp.eye_array(width))
    relative = gamma(int(line_counts(columns, 0).max()), any_complex(columns.data))
    return up(block_norms(square, d) + relative * block_norms(columns, d) ** 2)


def residuals(operators: Sequence[Operator], smalls: Sequence[Array], columns: Any, omega: Array) -> Array:
    """(p, operators): bounds on ‖MB − BA‖ for each block B, and each exact M with its d×d matrix A.

    omega: bounds on ‖B†B − I‖.
    """
    d, width = len(smalls[0]), columns.shape[1]
    sizes, found, shifts = block_norms(columns, d), [], np.arange(0, width, d)[:, None]
    for operator, small in zip(operators, smalls, strict=True):
        (own, rows), (terms, absolute) = np.nonzero(small.T), operator.spread
        counts = np.bincount(own, minlength=d)
        starts = edges_of(np.tile(counts, len(shifts))).astype(np.int32)
        parts = np.tile(-small[rows, own], len(shifts)), (rows + shifts).ravel().astype(np.int32), starts
        # MB − BA is the one product [M, B]·[B; −A]. It is quickest where both factors are stored in columns.
        below = sp.hstack([columns.T, sp.csc_array(parts, shape=(width, width)).T], format="csr").T
        difference = sp.hstack([operator.matrix, columns], format="csc") @ below
        absolute += absolute_norm(small)
        relative = gamma(terms + int(counts.max()), any_complex(difference.data)) * absolute
        found.append(up(block_norms(difference, d) + relative * sizes + operator.error * (1 + omega)))
    return np.column_stack(found)
