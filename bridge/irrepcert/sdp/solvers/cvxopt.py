"""CVXOPT's cone solver. Its primal is our dual, so its x is our y and its z is our x."""

from importlib import import_module
from typing import Any

import numpy as np

from ..data import ProgramData
from .answer import Answer

KINDS = "flqs"
_STATUS = {"optimal": "solved", "primal infeasible": "dual infeasible", "dual infeasible": "primal infeasible"}


def solve(program: ProgramData) -> Answer:
    cvxopt = import_module("cvxopt")
    matrix, solvers = cvxopt.matrix, import_module("cvxopt.solvers")

    def converted(rows: Any) -> Any:
        if rows.nnz > 0.1 * rows.shape[0] * rows.shape[1]:
            return matrix(rows.toarray())
        rows = rows.tocoo()
        return cvxopt.spmatrix(rows.data.tolist(), rows.row.tolist(), rows.col.tolist(), rows.shape)

    free, columns = program.K["f"], program.A.T.tocsr()
    dims = {"l": program.K["l"], "q": list(program.K["q"]), "s": list(program.K["s"])}
    cone = matrix(-program.b), converted(columns[free:]), matrix(program.c[free:]), dims
    equations = (converted(columns[:free]), matrix(program.c[:free])) if free else ()
    # Asked for more accuracy than it can reach, it raises an error or wanders off, and its best point is lost.
    answer = Answer(None, None, "")
    for tolerance in 1e-9, 1e-7, 1e-5:
        options = {"show_progress": False, "maxiters": 50, **dict.fromkeys(("abstol", "reltol", "feastol"), tolerance)}
        try:
            result = solvers.conelp(*cone, *equations, options=options)
        except (ArithmeticError, ValueError) as error:
            answer = answer._replace(status=str(error))
            continue
        x = None if result["z"] is None else np.concatenate([np.ravel(result["y"]), np.ravel(result["z"])])
        y = None if result["x"] is None else np.ravel(result["x"])
        answer = Answer(x, y, _STATUS.get(result["status"], "stopped short of its tolerance"))
        if result["status"] in _STATUS:
            break
    return answer
