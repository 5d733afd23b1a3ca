"""Clarabel. Its primal is our dual, and it lists one triangle of each matrix."""

from importlib import import_module

import numpy as np
from scipy import sparse

from ..data import ProgramData
from ..forms import symmetric_rows
from .answer import Answer

KINDS = "flqs"
_STATUS = {"Solved": "solved", "PrimalInfeasible": "dual infeasible", "DualInfeasible": "primal infeasible"}


def solve(program: ProgramData) -> Answer:
    clarabel = import_module("clarabel")

    places = np.arange(len(program.c))
    mirrors = program.transposed(places)
    weights = np.where(places == mirrors, 1, np.sqrt(2))
    triangle = symmetric_rows(program, sparse.diags_array(weights).tocsr()[places >= mirrors])
    kinds = {"f": "ZeroConeT", "l": "NonnegativeConeT", "q": "SecondOrderConeT", "s": "PSDTriangleConeT"}
    cones = [getattr(clarabel, kinds[kind])(size) for kind, size, _ in program.cones]
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10
    square, rows = sparse.csc_matrix((len(program.b),) * 2), sparse.csc_matrix(triangle @ program.A.T)
    result = clarabel.DefaultSolver(square, -program.b, rows, triangle @ program.c, cones, settings).solve()
    status = str(result.status)
    return Answer(
        triangle.T @ np.array(result.z), np.array(result.x), _STATUS.get(status.removeprefix("Almost"), status)
    )
