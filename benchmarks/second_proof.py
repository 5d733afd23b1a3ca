"""The second proof of S10's natural representation cubed, beside RepLAB's decomposition of it."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path


def times(command, environment):
    """The seconds of `irrepcert check`, with Python's start, and of RepLAB. The command runs second_proof.m."""
    with tempfile.TemporaryDirectory() as folder:
        job = str(Path(folder) / "job.mat")
        saved = subprocess.run(command, env=environment | {"JOB": job}, capture_output=True, text=True, check=True)
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "irrepcert", "check", job], capture_output=True, check=True)
        return time.perf_counter() - start, float(saved.stdout.split()[-1])
