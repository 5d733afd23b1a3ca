"""Takes a program to a solver and its answer back. No bound rests on anything here."""

import shutil
from importlib.util import find_spec
from types import ModuleType

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...numerics.rounding import Array
from ..data import ProgramData
from ..forms import cone_centre, rewritten
from ..search.rank import RowSpace
from ..trusted.enclosures import NotProved
from ..trusted.feasible import folded_places
from . import clarabel, csdp, cvxopt, highs, sdpa
from .answer import Answer

__all__ = ["Answer", "available", "candidates", "run"]

#: In order of preference. Each module has `KINDS`, the kinds of cone that it takes, and `solve(program)`.
_SOLVERS: dict[str, ModuleType] = {"highs": highs, "csdp": csdp, "sdpa": sdpa, "clarabel": clarabel, "cvxopt": cvxopt}
#: The Python package that each one needs. CSDP is a program on the PATH instead.
_PACKAGES = {"highs": "scipy", "sdpa": "sdpap", "clarabel": "clarabel", "cvxopt": "cvxopt"}


def available() -> list[str]:
    """The solvers that are installed, best first. "highs" comes with SciPy, and takes only linear programs."""
    return [name for name in _SOLVERS if (find_spec(_PACKAGES[name]) if name in _PACKAGES else shutil.which(name))]


def candidates(problem: ProgramData, solver: str | None = None) -> list[str]:
    """The solver that was asked for, or all that are installed and can take this program, best first."""
    is_linear = all(kind in "fl" or size == 1 for kind, size, _ in problem.cones)
    able = [name for name in available() if is_linear or name != "highs"]
    # Two of the solvers take a second-order cone only as a matrix, which is wasteful if such cones dominate.
    if sum(size**2 for size in problem.K["q"]) > sum(size**2 for size in problem.K["s"]):
        able.sort(key=lambda name: "q" not in _SOLVERS[name].KINDS)
    # Only CVXOPT works on dense rows with dense arithmetic. A symmetry that is no signed permutation gives such rows.
    if not is_linear and problem.A.nnz > max(2e5, 0.3 * len(problem.b) * len(problem.c)):
        able.sort(key=lambda name: name != "cvxopt")
    # CSDP solves a small linear program in less time than it takes to import HiGHS.
    if is_linear and len(problem.b) <= 200 and len(problem.c) <= 2000 and not problem.K["f"]:
        able.sort(key=lambda name: name != "csdp")
    if solver is None:
        if not able:
            raise InputError("no semidefinite solver is installed: pip install sdpa-python cvxopt (the extra 'sdp')")
        return able
    if not isinstance(solver, str) or (name := solver.lower()) not in _SOLVERS:
        raise InputError(f"solver must be one of {', '.join(_SOLVERS)}, not {solver!a:.60}")
    if name not in able:
        cause = "takes only linear programs" if name == "highs" else "is not installed"
        raise InputError(f"the solver {name} {cause}; those that can be used are: {', '.join(able) or 'none'}")
    return [name]


def _rescaling(sizes: Array) -> Array:
    """Powers of two that bring extreme sizes near 1, since the solvers' tolerances are partly absolute."""
    exponents = np.clip(np.frexp(sizes)[1], -300, 300)
    return np.asarray(np.ldexp(1.0, np.where((exponents < -7) | (exponents > 20), -exponents, 0)))


def run(problem: ProgramData, solver: str | None = None) -> Answer:
    """Solve a program approximately, with the named solver or the best one that is installed."""
    name = candidates(problem, solver)[0]
    plain, spread, gather = rewritten(problem, _SOLVERS[name].KINDS)
    A, b, c, K = plain.A, plain.b, plain.c, plain.K
    try:
        kept = RowSpace(A, folded_places(plain), np.ones(len(c))).kept
    except NotProved:
        kept = np.arange(len(b))
    A, b = A[kept], b[kept]
    rows = _rescaling(abs(A).max(axis=1).toarray().ravel()) if len(kept) else np.ones(0)
    primal, dual = _rescaling(np.array([abs(rows * b).max(initial=0), abs(c).max()]))
    A, b, c = sparse.diags_array(rows) @ A, rows * b * primal, c * dual
    extra = len(b) == 0 or not cone_centre(plain).any()
    if extra:
        # The solvers need a constraint and a cone, so a linear variable that equals 1 is added.
        order = np.insert(np.arange(len(c)), K["f"], len(c))
        A, b = sparse.block_diag([A, np.ones((1, 1))], "csr")[:, order], np.append(b, 1)
        c, K = np.insert(c, K["f"], 0), K | {"l": K["l"] + 1}
    with np.errstate(all="ignore"):
        x, kept_y, status = _SOLVERS[name].solve(ProgramData(A, b, c, K))
    y = None
    if x is not None:
        x = spread @ (np.delete(x, K["f"]) if extra else x) / primal if np.isfinite(x).all() else None
    if kept_y is not None and np.isfinite(kept_y).all():
        y = gather @ np.bincount(kept, kept_y[: len(kept)] * rows / dual, len(plain.b))
    return Answer(x, y, status)
