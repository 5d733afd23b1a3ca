"""Searches equations for independent rows, and for how the others depend on them. Nothing here is trusted."""

from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...numerics.rounding import Array
from ..trusted.enclosures import SCALE_LIMIT, NotProved, RankHint, remainders, row_products, step_matrix

#: A unit row counts as dependent if its squared distance from the span of others is below this.
_DEPENDENT = 1e-11
#: The most entries that one system may handle as fractions, at some microseconds each.
_EXACT_WORK = 3_000_000

_Row = dict[int, Fraction]


def factorise(gram: Any, shift: float) -> Any:
    """L·U of gram + shift·I with the pivots on the diagonal, so that U is a diagonal matrix times Lᵀ."""
    matrix = sparse.csc_array(gram + shift * sparse.eye_array(gram.shape[0]))
    # The minimum-degree order is the better one, but takes quadratic time if one row meets all others.
    order = "COLAMD" if np.diff(matrix.indptr).max() > 5000 else "MMD_AT_PLUS_A"
    try:
        return splu(matrix, permc_spec=order, diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise NotProved("the equations are too close to dependent") from None


class RowSpace:
    """Factorises the rows of A, to solve for steps of the form (weights·d)[fold] with the shortest d.

    fold: places with the same value move together, as an entry of a matrix and its mirror image do.
    weights: how far each place may move, in proportion. 0 holds it fixed.
    kept: the rows that are independent on such steps.
    """

    def __init__(self, A: Any, fold: Array, weights: Array) -> None:
        self.A, self.fold, self.weights = A, fold, weights
        steps = step_matrix(A, fold, weights)
        largest = np.zeros(A.shape[0])
        filled = np.flatnonzero(np.diff(steps.indptr))
        largest[filled] = np.maximum.reduceat(abs(steps.data), steps.indptr[filled])
        first = 1 / np.clip(largest, 1e-300, None)
        steps.data *= np.repeat(first, np.diff(steps.indptr))
        gram = row_products(steps)
        second = sparse.diags_array(1 / np.sqrt(np.maximum(gram.diagonal(), 0.25)))
        self._gram = sparse.csr_array(second @ gram @ second)
        self._scales = np.where(largest > 0, first * second.diagonal(), 0)
        if not (np.isfinite(self._gram.data).all() and (self._scales <= SCALE_LIMIT).all()):
            raise NotProved("the data or the solution are too badly scaled")
        self.kept, self._work = filled, 0
        while len(self.kept):
            self._factors = factorise(self._gram[self.kept][:, self.kept], 1e-15)
            independent = self._factors.U.diagonal()[self._factors.perm_c] > _DEPENDENT
            if independent.all():
                break
            self.kept = self.kept[independent]

    def solve(self, target: Array) -> Array:
        """The multipliers w of the shortest step that changes A·v by the target, on the rows that are kept."""
        result, scales = np.zeros(len(target)), self._scales[self.kept]
        if len(self.kept):
            result[self.kept] = scales * self._factors.solve(scales * target[self.kept])
        return result

    def step(self, gradient: Array) -> Array:
        """The allowed step along a gradient, such as Aᵀw."""
        return np.asarray((self.weights**2 * np.bincount(self.fold, gradient, len(self.fold)))[self.fold])

    def project(self, point: Array, b: Array) -> Array:
        """The nearest point with A·point = b. A second pass takes away the rounding of a long first step."""
        for _ in range(3 if len(self.kept) else 0):
            residual = remainders(b, self.A.data * point[self.A.indices], self.A.indptr)[0]
            step = self.step(self.A.T @ self.solve(residual))
            point = point + step
            if abs(step).max() <= 1e-9 * abs(point).max():
                break
        return point

    def hint(self) -> RankHint:
        """The kept rows, the relations of the others, and the Cholesky factor, for `Solvable` to check."""
        scales = np.zeros(len(self._scales))
        scales[self.kept] = self._scales[self.kept]
        relations = self._relations(np.flatnonzero(scales == 0))
        if len(self.kept) == 0:
            return RankHint(self.weights, scales, relations, 0.0, None)
        # Inverse iteration estimates the least eigenvalue. The start need not be random, as the result is checked.
        vector = np.cos(np.arange(len(self.kept)) ** 2.0)
        for _ in range(8):
            vector = self._factors.solve(vector / np.linalg.norm(vector))
        for floor in np.array([0.5, 0.05, 0.001]) / np.linalg.norm(vector):
            factors = factorise(self._gram[self.kept][:, self.kept], -floor)
            if (pivots := factors.U.diagonal()).min() > 0:
                root = sparse.csr_array(factors.L @ sparse.diags_array(np.sqrt(pivots)))[factors.perm_r]
                return RankHint(self.weights, scales, relations, float(floor), root)
        raise NotProved("the equations are too close to dependent")

    def _relations(self, dropped: Array) -> dict[int, _Row]:
        """Each dropped row as an exact combination of kept rows.

        Rows that share no unknown, even through others, have their coefficients found by one and the same solve.
        """
        self._spend(int(np.diff(self.A.indptr)[dropped].sum()))
        dropped = dropped[self._scales[dropped] > 0]
        if len(dropped) == 0:
            return {}
        from scipy.sparse.csgraph import connected_components

        labels = connected_components(self._gram, directed=False)[1]
        relations = {}
        while len(dropped):
            chosen = np.unique(labels[dropped], return_index=True)[1]
            rows, dropped = dropped[chosen], np.delete(dropped, chosen)
            solved = self._factors.solve(self._gram[rows].sum(axis=0)[self.kept])
            guesses: dict[int, dict[int, float]] = {label: {} for label in labels[rows].tolist()}
            for index in np.flatnonzero(abs(solved) > 1e-9):
                other = int(self.kept[index])
                guesses[labels[other]][other] = solved[index] * self._scales[other]
            for row in rows.tolist():
                guess = {other: value / self._scales[row] for other, value in guesses[labels[row]].items()}
                relations[row] = self._exact_relation(row, guess)
        return relations

    def _spend(self, entries: int) -> None:
        self._work += entries
        if self._work > _EXACT_WORK:
            raise NotProved("some equations depend on others, and showing that exactly takes too long; leave them out")

    def _exact_row(self, row: int) -> _Row:
        span = slice(self.A.indptr[row], self.A.indptr[row + 1])
        self._spend(span.stop - span.start)
        result: _Row = {}
        for place, entry in zip(self.fold[self.A.indices[span]].tolist(), self.A.data[span].tolist(), strict=True):
            if self.weights[place]:
                result[place] = result[place] + Fraction(entry) if place in result else Fraction(entry)
        return {place: entry for place, entry in result.items() if entry}

    def _subtract(self, row: _Row, factor: Fraction, other: _Row) -> None:
        self._spend(len(other) * (1 + factor.denominator.bit_length() // 64))
        for place, entry in other.items():
            if value := row.pop(place, 0) - factor * entry:
                row[place] = value

    def _exact_relation(self, row: int, guess: dict[int, float]) -> _Row:
        """Simple fractions near the guess if they fit, and otherwise exact elimination among the rows that it names."""
        rows = {other: self._exact_row(other) for other in [*guess, row]}
        relation = {other: Fraction(value).limit_denominator(10_000) for other, value in guess.items()}
        rest = dict(rows[row])
        for other, coefficient in relation.items():
            self._subtract(rest, coefficient, rows[other])
        if not rest:
            return relation
        # The negative place ~k records how much of row k a combination holds.
        pivots: dict[int, _Row] = {}
        for other, rest in rows.items():
            rest[~other] = Fraction(1)
            for place, pivot in pivots.items():
                if place in rest:
                    self._subtract(rest, rest[place] / pivot[place], pivot)
            if max(rest) >= 0:
                if other == row:
                    raise NotProved(f"equation {row} (counting from 0) nearly depends on others, but not exactly")
                pivots[max(rest)] = rest
        return {~place: -value for place, value in rest.items() if ~place != row}
