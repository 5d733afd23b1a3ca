"""Moves a solver's point a little, to where its feasibility can be proved. Nothing here is trusted.

A solver's point misses the equations slightly, and lies on the boundary of the cone or just outside. It is projected
on the equations, and moved towards the inside of the cone by about the least distance at which the proof closes.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ...numerics.rounding import UNIT, Array
from ..data import ProgramData
from ..forms import cone_centre
from ..trusted.enclosures import SCALE_LIMIT, NotProved
from ..trusted.feasible import DualProof, PrimalProof, folded_places
from .rank import RowSpace

#: An entry below this, relative to the largest, is taken to be 0.
_TINY = 1e-13


class Proved(NamedTuple):
    """A bound on c·x, the point that gave it, and how far that was moved, relative to its size."""

    bound: Fraction
    point: Array
    distance: float


def _least_move(attempt: Callable[[float], Proved], least: float, most: float) -> Proved:
    """The first success at a distance of 0, least, 4·least, 16·least, …, most, found by doubling and bisecting."""
    distances = [*(least * 4.0**k for k in range(40) if least * 4.0**k < most), most]
    # For a very large matrix each attempt is slow, and one at distance 0 seldom succeeds, so it is tried last.
    is_large = least > 1e-8
    distances = distances if is_large else [0.0, *distances]
    failed, success, best, first_failure = -1, len(distances), None, None
    while success - failed > 1:
        index = (failed + success) // 2 if best else min(max(failed + 1, 2 * failed), success - 1)
        try:
            best, success = attempt(distances[index]), index
        except NotProved as failure:
            failed, first_failure = index, first_failure or str(failure)
    if best is None:
        if is_large:
            return attempt(0.0)
        raise NotProved(first_failure)
    return best


def _best(searches: list[Callable[[], Proved]], pick: Callable[..., Proved], least: float) -> Proved:
    """The best result of several searches. If one succeeds and hardly moves its point, the rest are not run."""
    results, reasons = [], []
    for search in searches:
        try:
            results.append(search())
        except NotProved as failure:
            reasons.append(str(failure))
        if results and results[-1].distance <= max(1e-10, 4 * least):
            break
    if not results:
        raise NotProved(reasons[0])
    return pick(results, key=lambda result: result.bound)


class Nudger:
    """Bounds on the optimum of one program. It keeps its factorisations from one point to the next.

    reach: the furthest that a point is moved, relative to its size.
    """

    def __init__(self, problem: ProgramData, reach: float = 1e3) -> None:
        self.problem, self._reach = problem, reach
        self._fold, self._centre = folded_places(problem), cone_centre(problem) > 0
        self._linear = slice(problem.K["f"], problem.K["f"] + problem.K["l"])
        #: The shortest move that is tried: the room that a Cholesky factorisation needs, relative to the diagonal.
        self.least = 16 * UNIT * (max(problem.K["s"], default=0) + 2) ** 2
        self._cache: dict[str, tuple[Any, Any]] = {}

    def _remembered(self, name: str, key: Array, make: Callable[[], Any]) -> Any:
        """`make()`, unless the last call with this name had the same key. Then its result, or failure, is repeated."""
        if name not in self._cache or not np.array_equal(self._cache[name][0], key):
            self._cache.pop(name, None)
            try:
                self._cache[name] = key, make()
            except NotProved as failure:
                self._cache[name] = key, str(failure)
        if isinstance(made := self._cache[name][1], str):
            raise NotProved(made)
        return made

    @cached_property
    def _even(self) -> Array:
        """The weights under which the length of a step is its Frobenius norm."""
        return np.asarray(1 / np.sqrt(np.bincount(self._fold)[self._fold]))

    def _rows(self, weights: Array, name: str = "rows") -> RowSpace:
        rows: RowSpace = self._remembered(name, weights, lambda: RowSpace(self.problem.A, self._fold, weights))
        return rows

    def _size(self, vector: Array) -> float:
        """The mean size of the diagonal entries, or 1 if they are all 0."""
        return float(abs(vector[self._centre]).sum() / max(self._centre.sum(), 1)) or 1.0

    def _local_scales(self, x: Array) -> Array:
        """How large each entry can be, in a point of the cone that has the diagonal of x."""
        largest = float(abs(x).max()) or 1.0
        scales = np.maximum(abs(x) / largest, 1e-20)
        for kind, size, span in self.problem.cones:
            if kind == "f":
                scales[span] = np.maximum(scales[span], 1e-6)
            elif kind == "q":
                scales[span] = scales[span.start]
            elif kind == "s":
                roots = np.sqrt(scales[span][:: size + 1])
                scales[span] = np.outer(roots, roots).ravel()
        return np.asarray(scales)

    def _vanishing(self, x: Array, weights: Array) -> Array:
        """The places that are best held at exactly 0: those that must be ≥ 0 and are tiny or negative.

        Such a diagonal entry takes its row and column with it, and such a t takes its u.
        """
        low = x <= _TINY * weights * abs(x / weights).max()
        held = np.zeros(len(x), bool)
        for kind, size, span in self.problem.cones:
            if kind == "l":
                held[span] = low[span]
            elif kind == "q":
                held[span] = low[span.start]
            elif kind == "s":
                diagonal = low[span][:: size + 1]
                held[span] = (diagonal[:, None] | diagonal).ravel() | (low[span] & self.problem.nonnegative)
        return held

    def _settle(self, x: Array, weights: Array, distance: float) -> Proved:
        """Project x on the equations, holding at 0 what vanishes, and prove it feasible."""
        rows, held = self._rows(weights), np.zeros(len(x), bool)
        x = rows.project(x, self.problem.b)
        for _ in range(6):
            if not (new := self._vanishing(x, weights) & ~held).any():
                break
            held |= new
            rows = self._rows(weights * ~held, "rows with zeros")
            x = rows.project(x * ~held, self.problem.b)
        proof = self._remembered("primal", rows.weights, lambda: PrimalProof(self.problem, rows.hint()))
        return Proved(proof.bound(x), x, distance)

    def upper(self, x: Array, inside: Array | None = None) -> Proved:
        """An upper bound on c·x at the optimum. `inside` is a feasible point to move towards, if one is known."""
        problem, x = self.problem, self.problem.symmetric_part(x)

        def search(weights: Array, size: Array | float) -> Proved:
            if inside is not None:
                return _least_move(lambda t: self._settle(x + t * (inside - x), weights, t), self.least, 1)
            # A multiple of the cone's centre is added, and x is shrunk so as to disturb Ax = b least.
            pull = self._rows(weights).solve(problem.b)
            shrink = max(0.0, float(pull @ (problem.A @ (size * self._centre)) / (pull @ problem.b or 1)))
            return _least_move(
                lambda t: self._settle((1 - t * shrink) * x + t * size * self._centre, weights, t),
                self.least,
                min(self._reach, 1 / shrink) if shrink else self._reach,
            )

        searches = [lambda: search(self._even, self._size(x))]
        # If the entries differ much in size, a second search moves each one in proportion to its own.
        scales = self._local_scales(x)
        if np.ptp(np.log(scales)) > np.log(100):
            searches.append(lambda: search(self._even * np.maximum(scales, 2 / SCALE_LIMIT), scales * abs(x).max()))
        return _best(searches, min, self.least)

    def _columns(self, zeros: Array) -> RowSpace:
        """The equations for y that make z vanish in these places. An entry of y that is in none is held fixed."""
        columns, count = self.problem.A[:, zeros].T.tocsr(), len(self.problem.b)
        return RowSpace(columns, np.arange(count), 1.0 * (np.bincount(columns.indices, minlength=count) > 0))

    def _slack(self, y: Array) -> Array:
        """z = c − Aᵀy, less the multipliers of X ≥ 0 if they follow in y."""
        z = self.problem.c - self.problem.A.T @ y[: len(self.problem.b)]
        if len(y) > len(self.problem.b):
            z[self.problem.matrix_start :] -= y[len(self.problem.b) :]
        return np.asarray(z)

    def _dual_direction(self, y: Array) -> tuple[Array, float]:
        """A change of y that adds about the cone's centre to z, and the multiple of y that this change takes away."""
        problem, rows = self.problem, self._rows(self._even)
        centre, c = self._centre * self._size(self._slack(y)), problem.symmetric_part(problem.c)
        fit_centre, fit_c = rows.solve(problem.A @ centre), rows.solve(problem.A @ c)
        reached = rows.step(problem.A.T @ fit_centre)
        if problem.nonnegative:
            # Where the equations can only add a matrix with positive entries, the multipliers take back all but its
            # diagonal. This is the case when the sum of all entries is fixed.
            gain = float(centre @ centre / (centre @ reached or 1))
            if (reached[self._centre] > 0).all() and reached.min() >= 0:
                spare = (reached * ~self._centre)[problem.matrix_start :]
                return gain * np.concatenate([-fit_centre, spare]), 0.0
        rest = c - rows.step(problem.A.T @ fit_c)
        shrink = max(0.0, float(rest @ centre / (rest @ rest))) if rest @ rest > 1e-20 * (c @ c) else 0.0
        direction = -shrink * y
        direction[: len(problem.b)] -= fit_centre - shrink * fit_c
        return direction, shrink

    def lower(self, y: Array, inside: Array | None = None) -> Proved:
        """A lower bound on c·x at the optimum. `inside` is a feasible point to move towards, if one is known."""
        problem, count = self.problem, len(self.problem.b)
        if problem.nonnegative:
            multipliers = np.maximum(y[count:], 0) if len(y) > count else np.zeros(problem.multiplier_count)
            y = np.concatenate([y[:count], multipliers])

        @cache
        def direction() -> tuple[Array, float]:
            return self._dual_direction(y) if inside is None else (inside - y, 1.0)

        def attempt(zeros: Array, distance: float) -> Proved:
            rows = self._remembered("columns", zeros, lambda: self._columns(zeros))
            proof = self._remembered("dual", zeros, lambda: DualProof(problem, zeros, rows.hint()))
            point = y.copy()
            if distance:
                change, shrink = direction()
                point += min(distance, 1 / (shrink or 1e-300)) * change
            point[:count] = rows.project(point[:count], problem.c[zeros])
            return Proved(proof.bound(point), point, distance)

        def search(zeros: Array) -> Proved:
            return _least_move(partial(attempt, zeros), self.least, self._reach if inside is None else 1)

        # If the difference of two linear variables stands for a free one, z must be exactly 0 in both their places.
        # So a second search holds z at 0 wherever its linear part nearly vanishes.
        free = np.arange(problem.K["f"])
        z = self._slack(y)
        size = (abs(problem.c) + abs(problem.A).T @ abs(y[:count]))[self._linear] if problem.K["l"] else np.zeros(0)
        tight = self._linear.start + np.flatnonzero(z[self._linear] <= 1e-7 * size + 1e-8 * size.max(initial=0))
        choices = [free, np.concatenate([free, tight])] if len(tight) else [free]
        return _best([partial(search, zeros) for zeros in choices], max, self.least)
