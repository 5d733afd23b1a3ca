"""HiGHS, which comes with SciPy, for linear programs."""

import numpy as np

from ..data import ProgramData
from .answer import Answer

KINDS = "fl"
_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


def solve(program: ProgramData) -> Answer:
    """An optimal vertex, or a ray."""
    from scipy.optimize import linprog

    A, b, c, free = program.A, program.b, program.c, program.K["f"]
    least = np.where(np.arange(len(c)) < free, -np.inf, 0)
    result = linprog(c, A_eq=A, b_eq=b, bounds=np.column_stack([least, np.full(len(c), np.inf)]), options=_OPTIONS)
    if result.status == 0:
        return Answer(result.x, result.eqlin.marginals, "solved")
    # SciPy gives no rays. They are the optima of the programs with c = 0 or b = 0, within a box.
    zero = np.zeros(len(c))
    dual = linprog(-b, A.T[free:], zero[free:], A.T[:free], zero[:free], (-1, 1), options=_OPTIONS)
    if dual.status == 0 and dual.fun < 0:
        return Answer(None, dual.x, "primal infeasible")
    primal = linprog(c, A_eq=A, b_eq=0 * b, bounds=np.column_stack([np.maximum(least, -1), zero + 1]), options=_OPTIONS)
    if primal.status == 0 and primal.fun < 0:
        return Answer(primal.x, None, "dual infeasible")
    return Answer(None, None, str(result.message))
