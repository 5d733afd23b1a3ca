"""Proved bounds on the optimum of a program, from anyone's approximate solution."""

import copy
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics.rounding import Array
from .data import ProgramData, real_vector
from .problem import Problem
from .search.nudging import Nudger, Proved
from .trusted.enclosures import Contradiction, NotProved
from .trusted.feasible import reported

_EMPTY = {"primal": "no x in the cone satisfies Ax = b", "dual": "no y puts c - A'y in the dual cone"}


@dataclass(frozen=True)
class Bounds:
    """lower ≤ optimum ≤ upper, for the primal and for the dual, in the sign convention of the program.

    lower_reason, upper_reason: why that bound is infinite, or "" if it is finite.
    infeasible: "primal" if it is proved that no x is feasible, "dual" if no y is, and otherwise None.
    """

    lower: float
    upper: float
    lower_reason: str = ""
    upper_reason: str = ""
    infeasible: str | None = None


def _search(nudger: Nudger, side: str, point: Array, inside: Array | None = None) -> Proved:
    """A bound from the point, or else from the point without its tiny entries, where a solver may have meant 0."""
    search = nudger.upper if side == "primal" else nudger.lower
    with np.errstate(all="ignore"):
        try:
            return search(point, inside)
        except NotProved:
            cleaned = point * (abs(point) > 1e-7 * abs(point).max(initial=1))
            if inside is None and not np.array_equal(cleaned, point):
                with suppress(NotProved):
                    return search(cleaned)
            raise


class Evidence:
    """The best bounds that the points offered so far have given. "primal" is the side of x, and "dual" that of y."""

    def __init__(self, problem: ProgramData) -> None:
        self.problem = problem.checked()
        self.nudger = Nudger(self.problem)
        self.best: dict[str, Proved] = {}
        self.reasons = {"primal": "no x was given", "dual": "no y was given"}
        #: The side that is proved to have no feasible point, and the other side's ray if that is the proof.
        self.infeasible: str | None = None
        self.ray: Array | None = None

    def offer(self, side: str, point: Array, inside: Array | None = None) -> Proved | None:
        """Try to prove a bound from a point, moving it towards `inside` if that is given."""
        try:
            if not np.isfinite(point).all():
                raise NotProved(f"{'x' if side == 'primal' else 'y'} contains NaN or Inf")
            proved = _search(self.nudger, side, point, inside)
        except NotProved as failure:
            self.reasons[side] = str(failure)
            return None
        except Contradiction:
            self.infeasible = self.infeasible or side
            return None
        pick = min if side == "primal" else max
        self.best[side] = pick(self.best.get(side, proved), proved, key=lambda each: each.bound)
        return proved

    def offer_ray(self, side: str, ray: Array) -> None:
        """Try to prove that the other side is infeasible. A ray is a feasible point of the program with b or c = 0."""
        problem, other = self.problem, "dual" if side == "primal" else "primal"
        if self.infeasible or other in self.best or not np.isfinite(ray).all():
            return
        homogeneous = copy.copy(problem)
        with suppress(NotProved), np.errstate(all="ignore"):
            if side == "primal" and problem.c @ ray < 0:
                homogeneous.b = np.zeros_like(problem.b)
                if (proved := _search(Nudger(homogeneous, 1e-4), side, ray / abs(ray).max())).bound < 0:
                    self.infeasible, self.ray = other, proved.point
            if side == "dual" and problem.b @ ray[: len(problem.b)] > 0:
                homogeneous.c = np.zeros_like(problem.c)
                if (proved := _search(Nudger(homogeneous, 1e-4), side, ray / abs(ray).max())).bound > 0:
                    self.infeasible, self.ray = other, proved.point
        if self.ray is not None and side not in self.best:
            # Far along a ray that is inside the cone, there are feasible points.
            self.offer(side, self.ray * 1e8 * max(1.0, *(abs(v).max(initial=0) for v in (problem.b, problem.c))))

    def bounds(self) -> Bounds:
        ends = {"dual": (-math.inf, self.reasons["dual"]), "primal": (math.inf, self.reasons["primal"])}
        values = {side: (reported(self.problem, end, side == "primal"), why) for side, (end, why) in ends.items()}
        for side, proved in self.best.items():
            value = reported(self.problem, proved.bound, side == "primal")
            values[side] = value, "" if math.isfinite(value) else "the value overflows"
        if self.infeasible:
            proof = "the equations contradict each other, so" if self.ray is None else "a ray proves that"
            why = f"{proof} {_EMPTY[self.infeasible]}"
            # A feasible point and a ray make one side unbounded, so both optima are infinite.
            for side in ends if self.best else [self.infeasible]:
                values[side] = values[self.infeasible][0], why
        low, high = values["dual"], values["primal"]
        if self.problem.factor < 0:
            low, high = high, low
        return Bounds(low[0], high[0], low[1], high[1], self.infeasible)


def _point(value: Any, name: str, lengths: set[int]) -> Array:
    point = real_vector(value, name, finite=False)
    if len(point) not in lengths:
        raise InputError(
            f"{name} has {len(point)} entries, but the program needs {' or '.join(map(str, sorted(lengths)))}"
        )
    return point


def verify(problem: Problem, x: Any = None, y: Any = None) -> Bounds:
    """Prove bounds on the optimum against the program's own data, with rounding included.

    x, y: approximate solutions of the primal and the dual, or rays, from any source. Each gives one of the bounds, and
    may be None. With `nonnegative`, y may go on with the multipliers of X ≥ 0, laid out like the matrices in x.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, not {type(problem).__name__}; load(path) reads one from a file")
    evidence = Evidence(problem)
    program = evidence.problem
    points = {}
    if x is not None:
        points["primal"] = _point(x, "x", {len(program.c)})
    if y is not None:
        points["dual"] = _point(y, "y", {len(program.b), len(program.b) + program.multiplier_count})
    for side, point in points.items():
        evidence.offer(side, point)
    for side, point in points.items():
        evidence.offer_ray(side, point)
    return evidence.bounds()
