"""Closing matrices under brackets in floating point, with a bound on each basis element's error.

Every basis element is a real combination of brackets of the given matrices. The same combination of exact matrices is
the exact element that it stands for. A bracket is taken to add nothing only if these errors explain all that it adds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import LimitError
from ...numerics import scipy_sparse as sp
from ...numerics.checked_algebra import orthonormality_defect
from ...numerics.checks import is_sparse
from ...numerics.rounding import UNIT, Array, gamma, norm, norms, up
from .element import Element, product_rounding, size

MAX_DIMENSION = 256
#: Floating-point operations for the closure, and again for the exponentials. A sparse one counts for several.
MAX_WORK = 1e12
SPARSE_COST = 20
#: A residual is put down to the matrices' errors only up to this multiple of them, whatever the bounds would allow.
AMPLIFIED = 2**12
#: The most that `Span.skew` may be for the proofs that use it.
MAX_SKEW = 0.01
_MAX_ENTRIES = 2**25
# A new direction this accurate is taken at once. One that is less so waits, in case another bracket gives it better.
_ACCURATE = 1e-13
# A direction with this error is never taken.
_USELESS = 0.01
# `close` numbers its jobs. Job a ≥ 0 adds the brackets of element a, and the job with this number the given matrices.
_GIVEN = -1


@dataclass(frozen=True)
class Inexact:
    """A dense or sparse matrix within `error` of an exact one."""

    matrix: Any
    error: float


def _bracket(left: Any, right: Any) -> Any:
    return left @ right - right @ left


def check_work(work: float, dimension: int, n: int) -> None:
    """Raise LimitError if this many floating-point operations are more than MAX_WORK."""
    if work > MAX_WORK:
        raise LimitError(
            f"a Lie algebra of {dimension} or more {n}x{n} matrices needs over {MAX_WORK:.0e} operations, the limit. "
            "Use a basis in which the matrices are sparser, or give a function that returns Haar-random images"
        )


def check_entries(entries: int) -> None:
    """Raise LimitError if the closure would hold too many entries at once."""
    if entries > _MAX_ENTRIES:
        raise LimitError(
            f"the Lie algebra's brackets need more than {_MAX_ENTRIES:,} entries at once, the limit. Give only its "
            "diagonal matrices, such as S_z, which have no such limit"
        )


class Span:
    """A nearly orthonormal basis, over ℝ, of the span of some matrices. `close` fills it.

    The *residual* of a matrix is what is left of it after projecting onto the basis.

    discrete: unitary matrices g. With each X, the span must also hold gXg†.
    over_c: the matrices come with their multiples by i, so that the dimension counts twice.
    slack: a residual is neglected up to this multiple of its error bound. It is 1 if the errors are firm, because a
        larger residual proves that the exact matrices span more.
    rows: one flattened basis element in each row. Only the entries at the flat indices `support` are stored.
    defect: the largest residual that was neglected, for rows of norm at most 1.
    faintest: the smallest residual that gave a basis element.
    """

    def __init__(
        self, given: Sequence[Inexact], discrete: Sequence[Inexact] = (), over_c: bool = False, slack: float = 2.0
    ) -> None:
        self.given, self.slack = given, slack
        self.n, self.sparse = given[0].matrix.shape[0], is_sparse(given[0].matrix)
        self.support = np.arange(0 if self.sparse else self.n**2)
        self.rows = np.zeros((0, len(self.support)), complex)
        self.elements: list[Element] = []
        self.defect, self.faintest = 0.0, math.inf
        self._limit, self._work = MAX_DIMENSION * (2 if over_c else 1), 0.0
        self._discrete = [(each, product_rounding(each.matrix)[1]) for each in discrete]
        # For each element, the coefficients of its brackets with the earlier ones, and bounds on what they leave out.
        self._brackets: dict[int, tuple[Array, Array]] = {}
        # For each element, the earlier one whose bracket with it leaves the largest residual, against their errors.
        self._suspects: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self.elements)

    @property
    def errors(self) -> Array:
        """Each basis element's distance from the exact one."""
        return np.array([element.error for element in self.elements])

    def skew(self) -> float:
        """A bound ω on ‖G − I‖, for the Gram matrix G of the exact elements."""
        error = norm(self.errors)
        return up((orthonormality_defect(self.rows.view(float).T) + 2 * error + error**2) * (1 + error))

    def matrix(self, row: Array) -> Any:
        """A flattened matrix in its own shape; real if it has no imaginary part."""
        row = row if row.imag.any() else row.real.copy()
        if not self.sparse:
            return row.reshape(self.n, self.n)
        filled = np.flatnonzero(row)
        return sp.csr_array((row[filled], np.divmod(self.support[filled], self.n)), shape=(self.n, self.n))

    def close(self, brackets: bool = True, enough: float = math.inf) -> bool:
        """Add the given matrices and all that they generate, or stop once the dimension is `enough`.

        Returns False if some direction is too large to be an error, and too inaccurate to be added.
        """
        # For each job left, the error of the best direction that it is known to offer; 0 if it has not run yet.
        pending, cap = {_GIVEN: 0.0}, _ACCURATE
        while pending and len(self) < enough:
            job = min(pending, key=pending.__getitem__)
            if not pending[job] < _USELESS:
                return False
            cap, before = max(cap, min(_USELESS, 4 * pending.pop(job))), len(self)
            if job == _GIVEN:
                rows, errors = self.flatten([g.matrix for g in self.given]), np.array([g.error for g in self.given])
            else:
                rows, errors = self._candidates(job)
            coefficients, lengths, totals, waiting = self._absorb(rows, errors, cap)
            if waiting is not None:
                pending[job] = waiting
            elif job != _GIVEN:
                self._brackets[job] = coefficients[:job], up(lengths + totals)[:job]
                if job:
                    self._suspects[job] = int(np.argmax(lengths[:job] / (self.errors[:job] + self.errors[job])))
            if brackets:
                pending |= dict.fromkeys(range(before, len(self)), 0.0)
        # Where the errors are firm, the most suspect bracket of each element must also pass a sharper test.
        return self.slack > 1 or all(self._may_close(a, b) for a, b in self._suspects.items())

    def distances(self, matrices: Sequence[Inexact]) -> tuple[Array, Array]:
        """Each matrix's distance from the span, and how much of it the errors could explain."""
        rows, errors = self.flatten([each.matrix for each in matrices]), np.array([each.error for each in matrices])
        totals, lengths = self._bounds(*self._project(rows), norms(rows[:, None]), errors)
        return lengths, totals

    def structure(self) -> tuple[Array, float]:
        """F with [X_a, X_b] = Σ F[a, b, c]·X_c for the exact elements, and a bound on the norm of all that is left."""
        constants = np.zeros((len(self),) * 3)
        for a, (coefficients, _) in self._brackets.items():
            constants[a, :a, : coefficients.shape[1]] = coefficients
        misses = np.concatenate([misses for _, misses in self._brackets.values()])
        return constants - constants.swapaxes(0, 1), up(math.sqrt(2) * norm(misses))

    def _may_close(self, a: int, b: int) -> bool:
        """Whether the errors could move the bracket of two elements into the span. It is sharper than `_candidates`.

        An error E in X changes [X, Y] along the residual R by ⟨R, [E, Y]⟩, which is at most ‖E‖·‖[Y†, R]‖. That is far
        below the general bound if R joins close eigenvalues of Y.
        """
        x, y = self.elements[a], self.elements[b]
        rows = self.flatten([_bracket(x.matrix, y.matrix)])
        coefficients, residuals = self._project(rows)
        rest = 2 * x.error * y.error + 2.02 * min(x.rounding, y.rounding)
        rest += 2.2 * (x.radius * y.error + y.radius * x.error) * norm(self.errors)
        (total,), (length,) = self._bounds(coefficients, residuals, norms(rows[:, None]), np.array([rest]))
        if length <= total:
            return True
        direction = self.matrix(residuals[0].view(complex) / length)
        moved = sum(one.error * size(_bracket(other.matrix.conj().T, direction)) for one, other in ((x, y), (y, x)))
        return bool(length <= 1.01 * (total + moved))

    def _spend(self, work: float, entries: int = 0) -> None:
        self._work += work
        check_work(self._work, len(self), self.n)
        check_entries(entries)

    def flatten(self, matrices: Sequence[Any]) -> Array:
        """One row for each matrix, laid out as `rows` is. `support` grows if they have entries outside it.

        A sparse item may be several n×n matrices, one above the other.
        """
        if not self.sparse:
            self._spend(0, len(matrices) * self.n**2)
            return np.array(matrices, complex).reshape(len(matrices), self.n**2)
        tall = sp.vstack(matrices, format="coo")
        owners, places = np.divmod(tall.row.astype(np.int64) * self.n + tall.col, self.n**2)
        # Sorting is several times quicker than `np.union1d`.
        support, count = np.sort(np.concatenate([self.support, places])), tall.shape[0] // self.n
        support = support[np.diff(support, prepend=-1) > 0]
        self._spend(0, max(count, len(self)) * len(support))
        if len(support) > len(self.support):
            wider = np.zeros((len(self), len(support)), complex)
            wider[:, np.searchsorted(support, self.support)] = self.rows
            self.support, self.rows = support, wider
        rows = np.zeros((count, len(support)), complex)
        rows[owners, np.searchsorted(support, places)] = tall.data
        return rows

    def _candidates(self, a: int) -> tuple[Array, Array]:
        """Element a's brackets with the earlier ones, then its conjugates gXg†, as rows; and their error bounds."""
        x, earlier = self.elements[a], self.elements[:a]
        products = 2 * (a + len(self._discrete))
        if self.sparse:
            most = max([each.matrix.nnz for each in (x, *earlier)] + [each.matrix.nnz for each, _ in self._discrete])
            reach = min(x.matrix.nnz * most // self.n, self.n**2)
            self._spend(8 * SPARSE_COST * products * x.matrix.nnz * most / self.n, reach * products // 8)
            tall = sp.vstack([each.matrix for each in earlier], format="csr") if a else None
            found = [sp.kron(sp.eye_array(a), x.matrix, format="csr") @ tall - tall @ x.matrix] if a else []
        else:
            self._spend(8 * products * self.n**3, products // 2 * self.n**2)
            found = [_bracket(x.matrix, each.matrix) for each in earlier]
        # The elements have norm 1, to within the factor 1.01.
        errors = [
            2 * (x.radius * each.error + each.radius * x.error + 1.01 * min(x.rounding, each.rounding))
            for each in earlier
        ]
        for image, rounding in self._discrete:
            found.append(image.matrix @ x.matrix @ image.matrix.conj().T)
            stretch = 1 + image.error
            errors.append(x.error + x.radius * image.error * (1 + stretch) + 1.01 * rounding * (2 * stretch + rounding))
        return self.flatten(found) if found else self.rows[:0], up(np.array(errors))

    def _project(self, rows: Array) -> tuple[Array, Array]:
        """The coefficients of some rows, and their residuals as real vectors."""
        residuals, basis = rows.view(float).copy(), self.rows.view(float)
        coefficients, live = np.zeros((len(rows), len(self))), np.flatnonzero(residuals.any(axis=1))
        self._spend(8 * len(live) * basis.size)
        for _ in range(2):
            step = residuals[live] @ basis.T
            residuals[live] -= step @ basis
            coefficients[live] += step
        return coefficients, residuals

    def _bounds(self, coefficients: Array, residuals: Array, sizes: Array, errors: Array) -> tuple[Array, Array]:
        """Bounds on each residual's distance from the same combination of exact matrices, and on its norm."""
        weights = np.abs(coefficients)
        rounding = gamma(4) * (2 + np.count_nonzero(weights, axis=1)) * (sizes + weights.sum(axis=1))
        return up(errors + weights @ self.errors + rounding), norms(residuals[:, None])

    def _absorb(self, rows: Array, errors: Array, cap: float) -> tuple[Array, Array, Array, float | None]:
        """Add the new directions in `rows` whose error is at most `cap`, the most accurate first.

        Returns the rows' coefficients in the basis, the norms of their residuals, the error bounds of those, and the
        error of the best new direction that was not added, if there is one.
        """
        (coefficients, residuals), sizes = self._project(rows), norms(rows[:, None])
        while True:
            totals, lengths = self._bounds(coefficients, residuals, sizes, errors)
            ratios = np.where(lengths > self.slack * totals, totals / lengths, math.inf)
            best = float(ratios.min(initial=math.inf))
            if best == math.inf:
                self.defect = max(self.defect, float((lengths / np.maximum(sizes, 1)).max(initial=0)))
            if not best <= cap:
                return coefficients, lengths, totals, None if best == math.inf else best
            new = residuals[np.argmin(ratios)]
            self._append(new, best)
            self._spend(SPARSE_COST * residuals.size)
            direction = self.rows[-1].view(float)
            step = residuals @ direction
            residuals -= np.outer(step, direction)
            coefficients = np.column_stack([coefficients, step])

    def _append(self, residual: Array, error: float) -> None:
        """Make a basis element of a residual that has this relative error."""
        if len(self) == self._limit:
            raise LimitError(
                f"the matrices generate a Lie algebra of more than {MAX_DIMENSION} dimensions, the limit. If they are "
                "noisy, give image_error; otherwise give a function that returns Haar-random images"
            )
        length = math.sqrt(np.square(residual).sum())
        row, self.faintest = residual / length, min(self.faintest, length)
        # Dust in place of zeros would fill sparse matrices, and make real ones complex.
        dust = np.abs(row) <= error / (8 * math.sqrt(len(row)))
        error = up(1.01 * error + norm(row[dust]) + 2 * UNIT)
        row[dust] = 0
        self.rows = np.vstack([self.rows, row.view(complex)])
        self.elements.append(Element(self.matrix(row.view(complex)), error))


def complex_span(given: Sequence[Inexact], discrete: Sequence[Inexact]) -> Span:
    """The span over ℂ, as the real one of the matrices and their multiples by i. Its length is twice its dimension."""
    return Span([*given, *(Inexact(1j * each.matrix, each.error) for each in given)], discrete, over_c=True)
