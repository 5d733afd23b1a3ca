"""CSDP, as the program `csdp` on the PATH."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from ...formats import sdpa
from ..data import ProgramData
from ..files import sdpa_places
from ..saving import sdpa_data
from .answer import Answer

KINDS = "ls"
_STATUS = ("solved", "primal infeasible", "dual infeasible")
# CSDP reads these from its working folder. It would otherwise perturb the objective, and stop at 1e-8.
_SETTINGS = {
    **{"axtol": 1e-9, "atytol": 1e-9, "objtol": 1e-10, "pinftol": 1e8, "dinftol": 1e8, "maxiter": 100},
    **{"minstepfrac": 0.9, "maxstepfrac": 0.97, "minstepp": 1e-8, "minstepd": 1e-8, "usexzgap": 1, "tweakgap": 0},
    **{"affine": 0, "printlevel": 0, "perturbobj": 0, "fastmode": 0},
}


def solve(program: ProgramData) -> Answer:
    data = sdpa_data(program)
    with tempfile.TemporaryDirectory(prefix="irrepcert-") as name:
        folder = Path(name)
        (folder / "program.dat-s").write_bytes(sdpa.write(data))
        (folder / "param.csdp").write_text("".join(f"{key}={value}\n" for key, value in _SETTINGS.items()))
        command = [str(Path(shutil.which("csdp") or "csdp").absolute()), "program.dat-s", "solution"]
        code = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True).returncode
        if not (folder / "solution").exists():
            return Answer(None, None, f"it ended with code {code} and no solution")
        first, _, rest = (folder / "solution").read_text().partition("\n")
    table = np.array(rest.split(), float).reshape(-1, 5)
    table = table[table[:, 0] == 2]
    block, row, column = table[:, 1:4].astype(np.int64).T
    x = np.zeros(len(program.c))
    x[sdpa_places(data.sizes, block, row, column)] = x[sdpa_places(data.sizes, block, column, row)] = table[:, 4]
    return Answer(x, -np.array(first.split(), float), _STATUS[code] if 0 <= code < 3 else f"stopped with code {code}")
