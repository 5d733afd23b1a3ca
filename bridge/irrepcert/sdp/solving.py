"""`solve`: from a program to proved bounds in one call."""

import math
import sys
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

from ..errors import InputError
from ..numerics.rounding import Array
from .bounds import Bounds
from .problem import Problem
from .prove import solve_and_verify
from .reducing import ReducedProgram, reduce


@dataclass(frozen=True, eq=False)
class SolvedProgram:
    """Proved bounds on a program's optimum, with the solutions that they come from.

    lower, upper: the bounds, in the program's sign convention. One that is not proved is infinite.
    lower_reason, upper_reason: why that bound is infinite; empty if it is finite.
    infeasible: "primal" if a ray proves that no x is feasible, "dual" if one proves that no y is, and otherwise None.
    x, y: solutions of the original program and of its dual, or the ray. `verify` takes them as they are.
    reduced: the `ReducedProgram` that was solved.
    solver: the name of the solver.
    """

    lower: float
    upper: float
    lower_reason: str
    upper_reason: str
    infeasible: str | None
    x: Array | None = field(repr=False)
    y: Array | None = field(repr=False)
    reduced: ReducedProgram
    solver: str

    def __repr__(self) -> str:
        return "\n".join([repr(self.reduced), f"solver:   {self.solver}", printed_bounds(self)])


def printed_bounds(bounds: Bounds | SolvedProgram) -> str:
    ends = (
        ("lower", bounds.lower, bounds.lower_reason, ROUND_FLOOR),
        ("upper", bounds.upper, bounds.upper_reason, ROUND_CEILING),
    )
    lines = []
    for name, value, reason, outwards in ends:
        # A printed bound is a claim too, so it is rounded away from the optimum.
        shown = f"{Context(12, outwards).create_decimal(value):g}" if math.isfinite(value) else f"{value:+}"
        lines.append(f"{name}:    {shown} ({reason or 'proved'})")
    return "\n".join(lines)


def solve_reduced(reduced: ReducedProgram, solver: str | None) -> SolvedProgram:
    """Solve the small program, and prove bounds against the original."""
    outcome = solve_and_verify(reduced.original, reduced.problem, reduced.lift, solver)
    bounds = outcome.bounds
    ends = bounds.lower, bounds.upper, bounds.lower_reason, bounds.upper_reason
    return SolvedProgram(*ends, bounds.infeasible, outcome.x, outcome.y, reduced, outcome.solver)


def solve(problem: Any, symmetry: object = None, *, solver: str | None = None) -> SolvedProgram:
    """Reduce a semidefinite program by its symmetry, solve it, and prove bounds on its optimum.

    The bounds are proved against the original data, so they rest neither on the symmetry nor on the solver.

    Args:
        problem: a `Problem`, or a CVXPY problem. That gets its variables, duals and status set, and the bounds are on
            the optimum of the conic program that CVXPY makes of it in double precision.
        symmetry: as for `reduce`. Left out, it is looked for.
        solver: the name of a solver. The default is the best one that is installed.

    Raises:
        InputError: `symmetry` does not preserve the program, or there is no such solver.
    """

    def solved(program: Problem) -> SolvedProgram:
        return solve_reduced(reduce(program, symmetry), solver)

    if isinstance(problem, Problem):
        return solved(problem)
    if "cvxpy" in sys.modules and isinstance(problem, sys.modules["cvxpy"].Problem):
        from .modelling import through_cvxpy

        return through_cvxpy(problem, solved)
    raise InputError(f"problem must be a Problem or a CVXPY problem, not {type(problem).__name__}; a file needs `load`")
