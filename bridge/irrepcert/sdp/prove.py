"""Solves a small program until its answers prove bounds for the original one. No bound rests on anything here.

A point that cannot be proved feasible lies on the boundary of its cone, or just outside. The program is then solved
again with a margin, which gives a point well inside, and the first point is moved a short way towards that one.
"""

import copy
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..numerics.rounding import Array
from . import solvers
from .bounds import Bounds, Evidence
from .data import ProgramData
from .forms import cone_centre

Lift = Callable[[Array | None, Array | None], tuple[Array | None, Array | None]]

#: A bound within this of the solver's own value, relative to its size, is not improved.
_CLOSE = 1e-8
#: If the bounds are further apart than this, relative to their size, the next solver is asked as well.
_WIDE = 1e-6
#: The margins, relative to the mean diagonal entry, in the order in which they are tried, and how many at most.
_MARGINS, _TRIES = (1e-7, 1e-9, 1e-5, 1e-11), 3
#: A second solver is asked only while its dense matrices have at most this many entries.
_SECOND_OPINION = 2e7


class Outcome(NamedTuple):
    """The bounds, and the points of the original program that gave them.

    x, y: where no bound is proved, the ray, or else the first solver's answer, or else zeros.
    solver: the names of the solvers that ran.
    solves: how often they ran.
    """

    bounds: Bounds
    x: Array
    y: Array
    solver: str
    solves: int


class _Search:
    """Runs solvers on the small program, and offers their lifted points as `evidence` about the original one.

    As there, "primal" is the side of x and "dual" that of y. `first` holds the first point that each side got.
    """

    def __init__(self, original: ProgramData, small: ProgramData, lift: Lift | None) -> None:
        self.evidence, self.small, self.lift = Evidence(original), small, lift
        self.solves = 0
        self.first: dict[str, Array] = {}

    def lifted(self, x: Array | None, y: Array | None) -> dict[str, Array]:
        """The points of the original program, for those of the small one that are given."""
        points = self.lift(x, y) if self.lift else (x, y)
        return {side: point for side, point in zip(("primal", "dual"), points, strict=True) if point is not None}

    def is_close(self, side: str, point: Array, tolerance: float) -> bool:
        """Whether the bound on this side is about as good as the value of the point."""
        problem, best = self.evidence.problem, self.evidence.best
        value = float(problem.c @ point if side == "primal" else problem.b @ point[: len(problem.b)])
        room = tolerance * max(abs(value), 1)
        return side in best and (
            best[side].bound <= value + room if side == "primal" else best[side].bound >= value - room
        )

    def with_margin(self, solver: str, side: str, margin: Array) -> Array | None:
        """The solver's point, lifted, for the small program in which x, or z, must exceed the margin."""
        moved = copy.copy(self.small)
        if side == "primal":
            moved.b = moved.b - moved.A @ margin
        else:
            moved.c = moved.c - margin
        self.solves += 1
        x, y, status = solvers.run(moved, solver)
        if "infeasible" in status or x is None or y is None:
            return None
        return (self.lifted(x + margin, None) if side == "primal" else self.lifted(None, y))[side]

    def improve(self, solver: str, side: str, point: Array, in_cone: Array) -> None:
        """Solve with margins until a point is well inside. `in_cone` is the small program's x or z."""
        centre = cone_centre(self.small)
        size = float(abs(in_cone) @ centre / max(centre.sum(), 1)) or 1.0
        too_large, last = math.inf, self.solves + _TRIES
        anchor: Array | None = None
        for margin in _MARGINS:
            if self.solves == last or self.is_close(side, point, _CLOSE if anchor is None else _WIDE / 4):
                return
            if margin >= too_large:
                continue
            inside = self.with_margin(solver, side, margin * size * centre)
            if inside is None:
                too_large = margin
            elif anchor is not None:
                # The first point was too far outside for a short move. One with a small margin may be nearer.
                self.evidence.offer(side, inside, anchor)
                return
            elif proved := self.evidence.offer(side, inside):
                anchor, too_large = proved.point, margin
                self.evidence.offer(side, point, anchor)

    def ask(self, solver: str) -> bool:
        """Get what bounds one solver can give. Returns whether it said that it reached its tolerance."""
        evidence, small = self.evidence, self.small
        self.solves += 1
        x, y, status = solvers.run(small, solver)
        points = self.lifted(x, y)
        self.first = points | self.first
        to_improve = []
        for side in "primal", "dual":
            if side in points:
                proved = evidence.offer(side, points[side])
                # A point that needed only the room for rounding cannot gain from a margin.
                if not proved or proved.distance > evidence.nudger.least:
                    to_improve.append(side)
            else:
                evidence.reasons[side] = f"{solver} gave no point ({status})"
        if status != "solved" and len(evidence.best) < 2:
            # A ray is a difference of two points, and the lift may have a constant term.
            origin = self.lifted(None if x is None else 0 * x, None if y is None else 0 * y)
            for side, point in points.items():
                evidence.offer_ray(side, point - origin[side])
        if x is not None and y is not None and "infeasible" not in status and not evidence.infeasible:
            for side in to_improve:
                in_cone = x if side == "primal" else small.c - small.A.T @ y[: len(small.b)]
                self.improve(solver, side, points[side], in_cone)
        return status == "solved"


def solve_and_verify(
    original: ProgramData, small: ProgramData, lift: Lift | None, solver: str | None = None
) -> Outcome:
    """Bounds on the optimum of `original`, proved against its own data, from a solver's answers to `small`.

    lift: an affine map from (x, y) of the small program to those of the original, which leaves a None as it is.
        Pass None if the two programs are the same.
    solver: a name. Left out, the best one that is installed runs, and the next one if the bounds are far apart.
    """
    search, names = _Search(original, small, lift), list[str]()
    evidence = search.evidence
    for name in solvers.candidates(small, solver)[:2]:
        if names and max(len(small.b), max(small.K["s"], default=0) ** 2) * len(small.c) > _SECOND_OPINION:
            break
        names.append(name)
        # If a solver stalled short of its tolerance, the next is likely to do better, so only tight bounds end here.
        tolerance = _WIDE if search.ask(name) else _CLOSE / 2
        bounds = evidence.bounds()
        width = bounds.upper - bounds.lower
        if bounds.infeasible or (math.isfinite(width) and width <= tolerance * max(1, abs(bounds.lower))):
            break
    points = {"primal": np.zeros(len(original.c)), "dual": np.zeros(len(original.b))} | search.first
    points |= {side: proved.point for side, proved in evidence.best.items()}
    if evidence.ray is not None:
        points["dual" if evidence.infeasible == "primal" else "primal"] = evidence.ray
    return Outcome(evidence.bounds(), points["primal"], points["dual"], ", ".join(names), search.solves)
