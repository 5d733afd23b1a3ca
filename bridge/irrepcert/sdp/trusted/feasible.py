"""Proves that an exactly feasible point lies near a given one, and bounds its value. See docs/proofs/sdp.md."""

import math
from fractions import Fraction

import numpy as np

from ...numerics.rounding import Array, gamma, up
from ...numerics.sparse import index_type
from ..data import ProgramData
from .enclosures import Contradiction, NotProved, RankHint, Solvable, in_second_order_cone, is_semidefinite, remainders


def folded_places(problem: ProgramData) -> Array:
    """For each place in x, the lesser of itself and the place of the transposed entry."""
    places = np.arange(len(problem.c), dtype=index_type(len(problem.c) + 1))
    return np.asarray(np.minimum(places, problem.transposed(places)))


def _require_finite(name: str, *arrays: Array) -> None:
    if not all(np.isfinite(array).all() for array in arrays):
        raise NotProved(f"{name} is not finite, or so large that the arithmetic overflows")


def _require_in_cone(problem: ProgramData, centre: Array, radius: Array, name: str) -> None:
    """Every point within the radius of the centre lies in the cone. Free variables are not looked at."""
    _require_finite(name, centre, radius)
    for index, (kind, size, span) in enumerate(problem.cones):
        if kind == "l" and not (centre[span] >= radius[span]).all():
            raise NotProved(f"the linear part of {name} is not shown to be nonnegative")
        if kind == "q" and not in_second_order_cone(centre[span], radius[span]):
            raise NotProved(f"part {index} of {name} (counting from 0) is not shown to lie in its second-order cone")
        if kind == "s" and not is_semidefinite(centre[span].reshape(size, size), radius[span].reshape(size, size)):
            raise NotProved(f"part {index} of {name} (counting from 0) is not shown to be positive semidefinite")


def _largest_product(cost: Array, centre: Array, radius: Array) -> Fraction:
    """An upper bound on cost·v for every v within the radius of the centre."""
    negative, error = remainders(np.zeros(1), cost * centre, np.array([0, len(cost)]))
    error = up(error + (abs(cost) @ radius) * (1 + gamma(2 * len(cost) + 2)))
    _require_finite("the value", negative, error)
    return Fraction(error[0]) - Fraction(negative[0])


class PrimalProof:
    """Upper bounds on the optimum, from points x near the primal feasible set."""

    def __init__(self, problem: ProgramData, hint: RankHint) -> None:
        self._problem, self._fold = problem, folded_places(problem)
        self._equations = Solvable(problem.A, problem.b, self._fold, hint)

    def bound(self, x: Array) -> Fraction:
        """A number that is at least c·x for some exactly feasible x."""
        problem = self._problem
        _require_finite("x", x)
        if not np.array_equal(x, x[self._fold]):
            raise NotProved("the matrices in x are not symmetric")
        radius = self._equations.radius(x)
        if problem.nonnegative and not (x >= radius)[problem.matrix_start :].all():
            raise NotProved("the entries of the matrices in x are not shown to be nonnegative")
        _require_in_cone(problem, x, radius, "x")
        return _largest_product(problem.c, x, radius)


class DualProof:
    """Lower bounds on the optimum, from points y near the dual feasible set.

    zeros: the places where z = c − Aᵀy is to be exactly 0. They are all the free ones, and any of the linear ones.
    """

    def __init__(self, problem: ProgramData, zeros: Array, hint: RankHint) -> None:
        free = problem.K["f"]
        if not (np.isin(np.arange(free), zeros).all() and ((zeros >= 0) & (zeros < free + problem.K["l"])).all()):
            raise NotProved("the equations for the free variables are incomplete")
        self._problem, self._zeros = problem, zeros
        self._terms = int(np.bincount(problem.A.indices).max(initial=0)) + 2
        columns, fold = problem.A[:, zeros].T.tocsr(), np.arange(len(problem.b))
        try:
            self._equations = Solvable(columns, problem.c[zeros], fold, hint)
        except Contradiction:
            if (zeros < free).all():
                raise
            raise NotProved("the linear part of z cannot be 0 in all the places where it nearly is") from None

    def _slack(self, y: Array, radius: Array, multipliers: Array) -> tuple[Array, Array]:
        """z = c − Aᵀy − S, where S are the multipliers, and a bound on its error for any y within the radius.

        An entry from which nothing is subtracted is exactly that of c, and has no error.
        """
        problem, sizes = self._problem, abs(self._problem.A).T
        z, size = problem.c - problem.A.T @ y, abs(problem.c) + sizes @ abs(y)
        inexact = sizes @ ((y != 0) | (radius != 0)).astype(float) > 0
        if problem.nonnegative and len(multipliers):
            z[problem.matrix_start :] -= multipliers
            size[problem.matrix_start :] += multipliers
            inexact[problem.matrix_start :] |= multipliers > 0
        error = up((gamma(self._terms) * size + sizes @ radius) * (1 + gamma(2 * self._terms))) * inexact
        z[self._zeros] = error[self._zeros] = 0
        return z, error

    def bound(self, y: Array) -> Fraction:
        """A number that is at most b·y for some exactly feasible y. The multipliers of X ≥ 0 may follow in y."""
        problem, count = self._problem, len(self._problem.b)
        _require_finite("y", y)
        radius = self._equations.radius(y[:count])
        _require_in_cone(problem, *self._slack(y[:count], radius, np.maximum(y[count:], 0)), "z = c - A'y")
        return -_largest_product(-problem.b, y[:count], radius)


def reported(problem: ProgramData, bound: Fraction | float, is_upper: bool) -> float:
    """factor·bound + offset, rounded away from the optimum. A bound that is a float must be infinite.

    is_upper: it is an upper bound on c·x. With a negative factor, the result is then a lower bound.
    """
    outward = math.inf if is_upper == (problem.factor > 0) else -math.inf
    if isinstance(bound, float):
        return bound * problem.factor
    exact = Fraction(problem.factor) * bound + Fraction(problem.offset)
    if abs(exact) > 2**1023:
        return outward
    nearest = float(exact)
    return nearest if nearest == exact or (nearest > exact) == (outward > 0) else math.nextafter(nearest, outward)
