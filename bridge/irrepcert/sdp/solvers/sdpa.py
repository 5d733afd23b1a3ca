"""SDPA, from the package sdpa-python. It runs in a process of its own, since it prints, and exits on some errors."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse

from ..data import ProgramData
from .answer import Answer

KINDS = "ls"
# SDPA's primal is our dual.
_STATUS = {"pdOPT": "solved", "pdINF": "infeasible", "pFEAS_dINF": "primal infeasible", "pINF_dFEAS": "dual infeasible"}
_STATUS |= {"pUNBD": "primal infeasible", "dUNBD": "dual infeasible"}
#: SDPA stops when the two objectives differ by 1e-6, whatever its tolerance, so b and c are magnified by this factor.
_GAIN = 2.0**7

# SDPA starts from a multiple of the identity, and fails if the solution is much larger than that. So it starts again
# from larger ones until its answer is good, and the best answer is kept.
_SCRIPT = """
import os, sys
folder = sys.argv[1]
sys.path[:] = sys.argv[2:]
import numpy as np, sdpap
from scipy import sparse
from sdpap.sdpacall.sdpacall import solve_sdpa
A = sparse.csc_matrix(sparse.load_npz(os.path.join(folder, "A.npz")))
given = np.load(os.path.join(folder, "given.npz"))
b, c = (sparse.csc_matrix(given[name][:, None]) for name in "bc")
K = sdpap.SymCone(l=int(given["l"]), s=tuple(given["s"].tolist()))
options = {"print": "no", "epsilonStar": 1e-10, "epsilonDash": 1e-9, "lowerBound": -1e30, "upperBound": 1e30}
size, least = max(1.0, float(abs(b).max()), float(abs(c).max())), np.inf
for start in 1e2, 1e5, 1e8:
    x, y, _, info = solve_sdpa(A, b, c, K, sdpap.param(options | {"lambdaStar": start * size, "maxIteration": 150}))
    gap = abs(info["primalObj"] - info["dualObj"]) / max(abs(info["primalObj"]), abs(info["dualObj"]), size)
    error = np.nan_to_num(max(gap, info["primalError"] / size, info["dualError"] / size), nan=np.inf)
    if error <= least:
        x, y, least = x.toarray().ravel(), y.toarray().ravel(), error
        np.savez(os.path.join(folder, "answer.npz"), x=x, y=y, phase=info["phasevalue"])
    if error < 1e-5:
        break
"""


def solve(program: ProgramData) -> Answer:
    """The best x and y that the solver reaches."""
    with tempfile.TemporaryDirectory(prefix="irrepcert-") as name:
        folder, sizes = Path(name), np.array(program.K["s"], int)
        sparse.save_npz(folder / "A.npz", program.A, compressed=False)
        np.savez(folder / "given.npz", b=program.b * _GAIN, c=program.c * _GAIN, l=program.K["l"], s=sizes)
        command = [sys.executable, "-c", _SCRIPT, name, *sys.path]
        ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        if not (folder / "answer.npz").exists():
            last = (ended.stderr or ended.stdout).strip().rpartition("\n")[2]
            return Answer(None, None, f"it ended with code {ended.returncode} and no solution: {last:.200}")
        with np.load(folder / "answer.npz") as answer:
            phase = str(answer["phase"])
            return Answer(answer["x"] / _GAIN, answer["y"] / _GAIN, _STATUS.get(phase, f"stopped in the phase {phase}"))
