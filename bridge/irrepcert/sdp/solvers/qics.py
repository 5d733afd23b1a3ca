"""QICS, an interior-point solver in Python."""

import warnings
from importlib import import_module
from importlib.util import find_spec

import numpy as np
from scipy import sparse

from ..data import ProgramData
from .answer import Answer

KINDS = "ls"
_STATUS = {"optimal": "solved", "pinfeas": "primal infeasible", "dinfeas": "dual infeasible"}


def installed() -> bool:
    """Whether it can be run."""
    return find_spec("qics") is not None


def solve(program: ProgramData) -> Answer:
    """Its best x and y."""
    qics = import_module("qics")

    kinds = {"l": qics.cones.NonNegOrthant, "s": qics.cones.PosSemidefinite}
    cones = [kinds[kind](size) for kind, size, _ in program.cones]
    A, b, c = sparse.csr_matrix(program.A, copy=True), program.b[:, None].copy(), program.c[:, None].copy()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model = qics.Model(c=c, A=A, b=b, cones=cones)
            result = qics.Solver(model, verbose=0, tol_gap=1e-10, tol_feas=1e-10, max_time=np.inf).solve()
    except (ArithmeticError, ValueError) as error:
        return Answer(None, None, str(error))
    status = result["sol_status"]
    return Answer(result["x_opt"].ravel(), -result["y_opt"].ravel(), _STATUS.get(status.removeprefix("near_"), status))
