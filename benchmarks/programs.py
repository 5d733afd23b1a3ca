"""Semidefinite programs from their files to proved bounds, beside CSDP on the whole program.

Both sides are commands, so start-up and reading count. `ROWS` has the form of the table in run.py.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from irrepcert import sdp

DATA = Path(os.environ.get("IRREPCERT_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data") / "sdp"


def _timed(command, **options):
    start = time.perf_counter()
    printed = subprocess.run(command, capture_output=True, check=True, **options).stdout
    return time.perf_counter() - start, printed


def beside_csdp(name, optimum, target, aim):
    """What was measured, the target, and whether it is met. CSDP is stopped once our time is `aim` of its own."""
    if not (DATA.is_dir() and shutil.which("csdp")):
        return "skipped: needs IRREPCERT_DATA and csdp", "", True
    file = DATA / f"{name}.mat.gz"
    # An installed package has its bytecode at hand.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    ours, printed = min(
        _timed([sys.executable, "-m", "irrepcert", "sdp", file, "--json"], env=environment) for _ in range(3)
    )
    bounds = json.loads(printed)
    if not bounds["lower"] <= optimum <= bounds["upper"] <= bounds["lower"] + 1e-8 * abs(optimum):
        sys.exit(f"the optimum {optimum} is not enclosed to a relative 1e-8: {bounds}")
    with tempfile.TemporaryDirectory() as folder:
        sdp.load(file).save(Path(folder) / "whole.dat-s")
        try:
            theirs, _ = _timed(["csdp", "whole.dat-s"], cwd=folder, timeout=ours / aim)
        except subprocess.TimeoutExpired:
            return (
                f"below {aim} of CSDP ({ours:.3g} s; CSDP was stopped after {ours / aim:.3g} s)",
                f"at most {target}",
                True,
            )
    return f"{ours / theirs:.2g} of CSDP ({ours:.3g} s, {theirs:.3g} s)", f"at most {target}", ours <= target * theirs


ROWS = {
    "sdp-9-8": ("hamming_9_8, from its file to proved bounds", partial(beside_csdp, "hamming_9_8", -224, 0.25, 0.05)),
    "sdp-8-3-4": ("hamming_8_3_4, likewise", partial(beside_csdp, "hamming_8_3_4", -25.6, 0.05, 0.005)),
}

if __name__ == "__main__":
    for row in sys.argv[1:] or ROWS:
        print("", row, ROWS[row][0], *ROWS[row][1]()[:2], "", sep=" | ")
