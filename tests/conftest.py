"""Skips for what this machine lacks, and the fixtures that all tests share."""

import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("IRREPCERT_DATA") or ROOT.parent / "shared" / "data")
OCTAVE = shutil.which("octave-cli") or shutil.which("octave")
REPLAB = os.environ.get("REPLAB_PATH")


def pytest_configure():
    # A shell starts background jobs with Ctrl-C ignored, and their children inherit that. The tests of Ctrl-C need it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_runtest_setup(item):
    marks = {mark.name for mark in item.iter_markers()}
    if marks & {"octave", "replab"} and not OCTAVE:
        pytest.skip("Octave is not installed")
    if "replab" in marks and not REPLAB:
        pytest.skip("REPLAB_PATH is not set")
    if "shared_data" in marks and not DATA.is_dir():
        pytest.skip("the RepLAB and RepCert data are missing (IRREPCERT_DATA)")


@pytest.fixture
def rng():
    return np.random.default_rng(20210125)


@pytest.fixture
def run_octave(tmp_path, request):
    """Runs a script in Octave; with RepLAB started, if the test has that marker."""
    from octave_runner import Octave

    return Octave(tmp_path, replab=request.node.get_closest_marker("replab") is not None)
