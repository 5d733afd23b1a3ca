"""Linear algebra on a program's equations, in plain floating point. No bound rests on it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lu_factor, lu_solve
from scipy.linalg.lapack import dpstrf

from ...numerics.rounding import Array
from ..search.rank import factorise
from ..trusted.enclosures import row_products

# Added to the Gram matrix of unit rows, so that dependent rows do no harm. Refinement takes its effect away again.
_SHIFT = 1e-11
_REFINEMENTS = 8
# Dependent rows are looked for among at most this many, once repeated and plainly independent ones are set aside.
MOST_COMPARED = 8000


def row_norms(A: Any) -> Array:
    """The Euclidean norm of each sparse row."""
    return np.asarray(np.sqrt(sparse.csr_array((A.data**2, A.indices, A.indptr), shape=A.shape).sum(axis=1)))


def scaled_rows(A: Any, factors: Array) -> Any:
    """diag(factors) · A."""
    return sparse.csr_array((A.data * np.repeat(factors, np.diff(A.indptr)), A.indices, A.indptr), shape=A.shape)


def reciprocal(values: Array) -> Array:
    """1/values, and 0 for 0."""
    return np.asarray(np.divide(1.0, values, out=np.zeros(len(values)), where=values != 0))


def _solver(gram: Any) -> Callable[[Array], Array]:
    """A function that solves gram·y = right. If the matrix has many entries, dense arithmetic is quicker."""
    m = gram.shape[0]
    if gram.nnz < 0.05 * m * m:
        return factorise(gram, _SHIFT).solve  # type: ignore[no-any-return]
    return partial(lu_solve, lu_factor(gram.toarray() + _SHIFT * np.eye(m)), check_finite=False)


class Equations:
    """Projections for Ax = b. The rows may be dependent."""

    def __init__(self, A: Any, b: Array) -> None:
        self.A, self.b, self.norms = A, b, row_norms(A)
        self._scale = reciprocal(self.norms)
        self._solve = _solver(row_products(scaled_rows(A, self._scale))) if len(b) else lambda right: right

    def _refined(self, residual: Callable[[Array], Array]) -> Array:
        """The y at which `residual`, which is r − AAᵀy for some r, vanishes."""
        y, sizes = np.zeros(len(self.b)), [np.inf]
        for _ in range(_REFINEMENTS):
            right = self._scale * residual(y)
            sizes.append(float(np.linalg.norm(right)))
            if sizes[-1] <= 1e-15 * sizes[1] or sizes[-1] > sizes[-2] / 2:
                break
            y = y + self._scale * self._solve(right)
        return y

    def coefficients(self, vector: Array) -> Array:
        """A y for which Aᵀy is nearest to the vector."""
        return self._refined(lambda y: self.A @ (vector - self.A.T @ y if y.any() else vector))

    def without_rows(self, vector: Array) -> Array:
        """The part of a vector that is orthogonal to all rows."""
        return np.asarray(vector - self.A.T @ self.coefficients(vector))

    def solution(self) -> Array:
        """The shortest x with Ax = b, if there is one."""
        return np.asarray(self.A.T @ self._refined(lambda y: self.b - self.A @ (self.A.T @ y) if y.any() else self.b))


def violations(A: Any, b: Array, x: Array) -> Array:
    """How far x is from meeting each equation, relative to the size of its terms."""
    return np.asarray(np.abs(A @ x - b) * reciprocal(row_norms(A) * np.abs(x).max(initial=0) + np.abs(b)))


def distinct_rows(A: Any, tolerance: float = 1e-12) -> Array:
    """The first of each set of rows that are multiples of each other, in order. Zero rows are left out."""
    norms = row_norms(A)
    rows = np.flatnonzero(norms)
    prints = (A @ (np.random.default_rng(0).random((A.shape[1], 3)) - 0.5))[rows] / norms[rows, None]
    prints *= np.where(prints[:, :1] < 0, -1, 1)
    order = np.argsort(prints[:, 0])
    new = np.abs(np.diff(prints[order], axis=0, prepend=np.inf)).max(axis=1, initial=0) > tolerance
    return np.sort(np.minimum.reduceat(rows[order], np.flatnonzero(new))) if len(rows) else rows


def _entangled(A: Any, rows: Array) -> Array:
    """The rows that may be dependent. One with a variable that no other has cannot be, and is taken away, in rounds."""
    for _ in range(50):
        part = A[rows]
        owner = np.repeat(np.arange(len(rows)), np.diff(part.indptr))
        alone = np.bincount(part.indices, minlength=A.shape[1])[part.indices] == 1
        alone &= np.abs(part.data) > 1e-6 * row_norms(part)[owner]
        if not alone.any():
            break
        rows = np.delete(rows, owner[alone])
    return rows


def independent_rows(A: Any, b: Array, tolerance: float = 1e-12) -> Array:
    """Rows of Ax = b from which the others follow, in order. If the equations contradict each other, so do these.

    tolerance: the relative error of the rows.
    """
    kept = distinct_rows(A, tolerance)
    rows = _entangled(A, kept)
    if 1 < len(rows) <= MOST_COMPARED:
        gram = row_products(scaled_rows(A[rows], 1 / row_norms(A[rows])))
        _, pivots, rank, _ = dpstrf(gram.toarray(), max(1e-12, tolerance**2))
        kept = np.setdiff1d(kept, rows[pivots[rank:] - 1])
    if len(kept) == len(b):
        return kept
    # The Gram matrix hides angles below 10⁻⁶, so each row that was left out is tried on solutions of the others.
    equations = Equations(A[kept], b[kept])
    direction = equations.without_rows(np.random.default_rng(0).standard_normal(A.shape[1]))
    if len(needed := np.flatnonzero(np.abs(A @ direction) > 1000 * tolerance * row_norms(A))):
        kept = np.union1d(kept, needed[distinct_rows(A[needed], tolerance)])
        equations = Equations(A[kept], b[kept])
    missed = violations(A, b, equations.solution())
    return np.union1d(kept, [missed.argmax()]) if missed.max() > 1e4 * tolerance else kept
