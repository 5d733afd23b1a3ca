"""Serves a CVXPY problem, by standing in for one of its solvers.

CVXPY hands over min c·v + d with b − Av in a cone. That is the dual of a program in SeDuMi's form, with y = v.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import cvxpy
import numpy as np
from cvxpy import settings
from cvxpy.constraints.psd import PSD
from cvxpy.constraints.second_order import SOC
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from scipy import sparse

from ..errors import InputError
from ..numerics.rounding import Array
from .problem import Problem

Result = TypeVar("Result")


class _StandIn(ConicSolver):
    """Asks for whole matrices, since packing their triangles would round the data by √2."""

    SUPPORTED_CONSTRAINTS = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, PSD]  # type: ignore[list-item]  # noqa: RUF012

    def name(self) -> str:
        return "IRREPCERT"

    def import_solver(self) -> None:
        """There is nothing to import."""

    def cite(self, data: Any) -> str:
        return ""

    def solve_via_data(self, *arguments: Any, **options: Any) -> Any:
        raise InputError("call irrepcert.sdp.solve(problem), and not this solver")


def _needed(A: Any, b: Array, equalities: int, inequalities: int) -> Array:
    """Which of CVXPY's rows to keep: all but the equalities and inequalities that are empty or exact repeats.

    X >= 0 for a symmetric X says most things twice. Each repeat would be a symmetry, and slow the search.
    """
    A.sum_duplicates()
    A.eliminate_zeros()
    needed, seen = np.ones(len(b), bool), set()
    for i in range(equalities + inequalities):
        own = slice(A.indptr[i], A.indptr[i + 1])
        values = np.append(A.data[own], b[i])
        if i < equalities and values[0] < 0:
            values = -values
        key = i < equalities, A.indices[own].tobytes(), (values + 0.0).tobytes()
        needed[i] = values.any() and key not in seen
        seen.add(key)
    return needed


def _answer(result: Any, program: Problem, needed: Array, equalities: int) -> dict[str, Any]:
    """What CVXPY expects from a solver. It is "optimal" only if the two bounds are proved and agree."""
    if result.infeasible == "dual":
        return {"status": settings.INFEASIBLE}
    if result.infeasible:
        # A direction of improvement makes the model unbounded only if it has a feasible point.
        return {"status": settings.UNBOUNDED if result.lower == result.upper else settings.INFEASIBLE_OR_UNBOUNDED}
    if result.x is None or result.y is None or not (np.isfinite(result.lower) or np.isfinite(result.upper)):
        return {"status": settings.SOLVER_ERROR}
    gap, duals = result.upper - result.lower, np.zeros(len(needed))
    duals[needed] = result.x
    close = np.isfinite(gap) and gap <= 1e-6 * max(1, abs(result.upper))
    return {
        "status": settings.OPTIMAL if close else settings.OPTIMAL_INACCURATE,
        "value": -program.b @ result.y,
        "primal": result.y,
        "eq_dual": duals[:equalities],
        "ineq_dual": duals[equalities:],
    }


def through_cvxpy(model: Any, solve: Callable[[Problem], Result]) -> Result:
    """Solve the conic form of a CVXPY problem, and set the problem's variables from the result."""
    if not model.variables():
        raise InputError("the CVXPY problem has no variable")
    try:
        data, chain, inverse = model.get_problem_data(_StandIn())
    except (cvxpy.SolverError, cvxpy.DCPError, cvxpy.error.ParameterError) as error:
        raise InputError(
            "the CVXPY problem must be convex by its rules, with continuous variables, and need only linear, "
            f"second-order and semidefinite cones. CVXPY says: {error}"
        ) from error
    sizes, sign = data[ConicSolver.DIMS], -1 if isinstance(model.objective, cvxpy.Maximize) else 1
    A, b = sparse.csr_array(data[settings.A], copy=True), data[settings.B]
    needed = _needed(A, b, sizes.zero, sizes.nonneg)
    if not needed.any():
        raise InputError("the CVXPY problem has no constraint")
    K = {
        "f": needed[: sizes.zero].sum(),
        "l": needed[sizes.zero :][: sizes.nonneg].sum(),
        "q": sizes.soc,
        "s": sizes.psd,
    }
    offset = sign * float(inverse[-1][settings.OFFSET])
    program = Problem(A[needed].T, -data[settings.C], b[needed], K, factor=-sign, offset=offset)
    result = solve(program)
    if (answer := _answer(result, program, needed, sizes.zero))["status"] != settings.SOLVER_ERROR:
        model.unpack(chain.invert(answer, inverse))
    else:
        # CVXPY unpacks no failure. The status and the values of an earlier solve must not stand for this one.
        model.unpack(failure_solution(settings.INFEASIBLE_OR_UNBOUNDED))
        model._status = settings.SOLVER_ERROR
    return result
