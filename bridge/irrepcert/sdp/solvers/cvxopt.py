"""CVXOPT's cone solver. Its primal is our dual, so its x is our y and its z is our x."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..data import ProgramData
from .answer import Answer

KINDS = "flqs"
_STATUS = {"optimal": "solved", "primal infeasible": "dual infeasible", "dual infeasible": "primal infeasible"}
_OPTIONS = {"show_progress": False, "abstol": 1e-10, "reltol": 1e-10, "feastol": 1e-9, "maxiters": 80}


def installed() -> bool:
    """Whether it can be run."""
    return find_spec("cvxopt") is not None


def solve(program: ProgramData) -> Answer:
    """Its last x and y."""
    cvxopt = import_module("cvxopt")
    matrix, solvers = cvxopt.matrix, import_module("cvxopt.solvers")

    def converted(rows: Any) -> Any:
        rows = rows.tocoo()
        return cvxopt.spmatrix(rows.data.tolist(), rows.row.tolist(), rows.col.tolist(), rows.shape)

    free, columns = program.K["f"], program.A.T.tocsr()
    dims = {"l": program.K["l"], "q": list(program.K["q"]), "s": list(program.K["s"])}
    cone = matrix(-program.b), converted(columns[free:]), matrix(program.c[free:]), dims
    equations = (converted(columns[:free]), matrix(program.c[:free])) if free else ()
    # It raises an error, and keeps nothing, when it is asked for more accuracy than it can reach.
    for slack in 1, 1e2, 1e4:
        options = _OPTIONS | {key: _OPTIONS[key] * slack for key in ("abstol", "reltol", "feastol")}
        try:
            result = solvers.conelp(*cone, *equations, options=options)
            break
        except (ArithmeticError, ValueError) as error:
            status = str(error)
    else:
        return Answer(None, None, status)
    x = None if result["z"] is None else np.concatenate([np.ravel(result["y"]), np.ravel(result["z"])])
    y = None if result["x"] is None else np.ravel(result["x"])
    return Answer(x, y, _STATUS.get(result["status"], "stopped short of its tolerance"))
