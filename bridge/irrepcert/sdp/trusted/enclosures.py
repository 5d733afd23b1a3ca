"""Sums, solutions of equations and membership of a cone, with rounding included. The proof is in docs/proofs/sdp.md.

This file and feasible.py hold all the mathematics that a bound rests on.
Every test is written so that NaN fails it.
"""

from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...numerics.checked_algebra import eigenvalues_exceed
from ...numerics.rounding import UNIT, Array, down, gamma, norm, up

#: Scales and weights stay within this factor of 1, so that they cannot magnify an underflow.
SCALE_LIMIT = 1e60


class NotProved(Exception):
    """A step of the proof did not close. The message says which."""


class Contradiction(Exception):
    """An exact combination of the equations says that 0 equals another number."""


def longest_row(matrix: Any) -> int:
    """The most entries that a row of a compressed-row matrix has."""
    return int(np.diff(matrix.indptr).max(initial=0))


def remainders(targets: Array, products: Array, starts: Array) -> tuple[Array, Array]:
    """targets[i] − sum(products[starts[i] : starts[i + 1]]), and a bound on its error and the products' rounding.

    The leading bits of the terms add up without rounding, so the error hardly grows with their number.
    """
    counts, columns = np.diff(starts), np.zeros(len(products), starts.dtype)

    def sums(terms: Array) -> Array:
        return np.asarray(sparse.csr_array((terms, columns, starts), shape=(len(targets), 1)) @ np.ones(1))

    size = up(sums(abs(products)))
    unit = np.ldexp(4.0, np.frexp(size)[1])
    units = np.repeat(unit, counts)
    heads = (units + products) - units
    result = (targets - sums(heads)) - sums(products - heads)
    return result, up(UNIT * (2 * size + 3 * abs(result) + gamma(int(counts.max(initial=0)) + 2) * counts * unit))


def row_products(matrix: Any) -> Any:
    """matrix · matrixᵀ, by whichever of dense and sparse arithmetic is quicker."""
    if matrix.shape[0] > 20 and matrix.nnz > 0.05 * matrix.shape[0] * matrix.shape[1]:
        dense = matrix.toarray()
        return sparse.csr_array(dense @ dense.T)
    return matrix @ matrix.T


def step_matrix(A: Any, fold: Array, weights: Array) -> Any:
    """The matrix that takes a step d to A·(weights·d)[fold]. At most two places may share a value of `fold`."""
    length = len(fold)
    matrix = A @ sparse.csr_array((np.ones(length), fold, np.arange(length + 1, dtype=fold.dtype)), (length, length))
    matrix.data *= weights[matrix.indices]
    matrix.eliminate_zeros()
    return matrix


class RankHint(NamedTuple):
    """What a search believes about a system of equations. All of it is checked.

    weights: how far each unknown may move, in proportion. 0 holds it fixed.
    scales: a factor for each row. 0 drops the row.
    relations: for each dropped row, its coefficients in terms of the kept rows, on the unknowns that may move.
    floor, root: the scaled rows have a Gram matrix near floor·I + root·rootᵀ.
    """

    weights: Array
    scales: Array
    relations: dict[int, dict[int, Fraction]]
    floor: float
    root: Any


class Solvable:
    """Proves that Av = b has an exact solution near a point, among the v with v = v[fold]."""

    def __init__(self, A: Any, b: Array, fold: Array, hint: RankHint) -> None:
        for factors in hint.weights, hint.scales:
            if not ((factors == 0) | ((factors >= 1 / SCALE_LIMIT) & (factors <= SCALE_LIMIT))).all():
                raise NotProved("the data or the solution are too badly scaled")
        self._A, self._b, self._fold, self._weights, self._scales = A, b, fold, hint.weights, hint.scales
        kept = hint.scales > 0
        self._singular = self._least_singular(step_matrix(A, fold, hint.weights), hint) if kept.any() else np.inf
        self._exact = [self._left_over(row, fold, hint) for row in np.flatnonzero(~kept).tolist()]

    @staticmethod
    def _least_singular(steps: Any, hint: RankHint) -> float:
        """A positive lower bound on the least singular value of the scaled rows that are kept."""
        steps.data *= np.repeat(hint.scales, np.diff(steps.indptr))
        steps, root = steps[np.flatnonzero(hint.scales)], sparse.csr_array(hint.root, copy=True)
        root.sum_duplicates()
        shifted = row_products(steps) - hint.floor * sparse.eye_array(steps.shape[0])
        error = norm((shifted - row_products(root)).data) + UNIT * norm(shifted.data)
        error += sum(gamma(longest_row(each) + 8) * norm(each.data) * norm(each.data) for each in (steps, root))
        if not hint.floor > up(error):
            raise NotProved("the equations are too close to dependent")
        return down(float(np.sqrt(hint.floor - up(error))))

    def _left_over(self, row: int, fold: Array, hint: RankHint) -> tuple[dict[int, Fraction], Fraction]:
        """The equation that is left when a dropped row is taken from its combination of kept rows, in fractions.

        Returns its coefficients by place, and its right-hand side. It must involve only unknowns that are held fixed.
        """
        left: dict[int, Fraction] = defaultdict(Fraction)
        terms, relation = [], hint.relations.get(row, {})
        for other, coefficient in [(row, Fraction(-1)), *relation.items()]:
            span = slice(self._A.indptr[other], self._A.indptr[other + 1])
            terms.append(coefficient * Fraction(self._b[other]))
            for place, entry in zip(fold[self._A.indices[span]].tolist(), self._A.data[span].tolist(), strict=True):
                left[place] += coefficient * Fraction(entry)
        left, right = {place: value for place, value in left.items() if value}, Fraction(sum(terms))
        # A mismatch in the last digits is as much a contradiction, but is likely to be rounding in the user's data.
        if not left and abs(right) * 10**9 > sum(map(abs, terms)):
            raise Contradiction
        if hint.weights[list(left)].any() or not all(other >= 0 and hint.scales[other] > 0 for other in relation):
            raise NotProved(
                f"equation {row} (counting from 0) nearly depends on others, but is not shown to do so exactly"
            )
        return left, right

    def radius(self, point: Array) -> Array:
        """For each entry of a finite point, a bound on its distance from that of one exact solution."""
        for left, right in self._exact:
            if sum(value * Fraction(point[place]) for place, value in left.items()) != right:
                raise NotProved("some equations depend on others, and their right-hand sides do not agree exactly")
        residual, error = remainders(self._b, self._A.data * point[self._A.indices], self._A.indptr)
        step = up(norm(up(abs(residual) + error) * self._scales) / self._singular)
        return np.asarray(up(step * self._weights) * (self._weights > 0))[self._fold]


def in_second_order_cone(centre: Array, radius: Array) -> bool:
    """Prove t ≥ ‖u‖ for every (t, u) within the radius of the centre, entry by entry."""
    if not (centre.any() or radius.any()):
        return True
    return bool(centre[0] >= up(radius[0] + norm(centre[1:]) + norm(radius[1:])))


def is_semidefinite(centre: Array, radius: Array) -> bool:
    """Prove that every matrix within the radius of the centre, entry by entry, has a semidefinite symmetric part."""
    nonzero = (centre != -centre.T) | (radius != 0)
    live = np.flatnonzero(nonzero.any(axis=0) | nonzero.any(axis=1))
    if len(live) == 0:
        return True
    if len(live) < len(centre):
        centre, radius = centre[np.ix_(live, live)], radius[np.ix_(live, live)]
    if not (np.diagonal(centre) > 0).all():
        return False
    # Powers of two bring the diagonal near 1 without rounding, so that large entries do not drown small ones. That
    # also magnifies the radius of a small entry, so a matrix with a very uneven diagonal is tried as it is, too.
    exponents = np.clip(np.frexp(np.diagonal(centre))[1] // 2, -400, 400)
    even = np.ldexp(1.0, -exponents)
    for scales in [even, np.ones(len(centre))] if np.ptp(exponents) > 5 else [even]:
        spread = norm(radius * np.outer(scales, scales))
        twice = (centre + centre.T) * np.outer(scales, scales)
        if eigenvalues_exceed(twice, up(2 * spread + UNIT * norm(twice))):
            return True
    return False
