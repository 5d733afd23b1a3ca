"""Seeds for every test, skips for what this machine lacks, and the fixtures that all tests share."""

import os
import random
import secrets
import shutil
import signal
import tempfile
import zlib
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("IRREPCERT_DATA") or ROOT.parent / "shared" / "data")
OCTAVE = shutil.which("octave-cli") or shutil.which("octave")
REPLAB = os.environ.get("REPLAB_PATH")
SEEDING = ROOT / "tests" / "seeding"


def seed_everything(name):
    """Make all that asks the system for a seed depend on this name alone, and on IRREPCERT_TEST_SEED if that is set.

    The folder SEEDING does the same in Python processes and Octave scripts that the test starts. Names of temporary
    files stay random.
    """
    key = zlib.crc32(f"{os.environ.get('IRREPCERT_TEST_SEED', '')} {name}".encode())
    secrets.randbits = np.random.bit_generator.randbits = random.Random(key).getrandbits
    random.seed(key)
    np.random.seed(key)  # noqa: NPY002 (SciPy draws from this one)
    os.environ["IRREPCERT_TEST_KEY"] = str(key)
    for counter in Path(os.environ["IRREPCERT_TEST_COUNTS"]).iterdir():
        counter.unlink()


def pytest_configure(config):
    counts = tempfile.TemporaryDirectory(prefix="irrepcert-tests-")
    config.add_cleanup(counts.cleanup)
    os.environ["IRREPCERT_TEST_COUNTS"] = counts.name
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(SEEDING), os.environ.get("PYTHONPATH")]))
    os.environ["PYTHONHASHSEED"] = "0"
    # The processes that share the tests start before any test does.
    seed_everything("")
    # A shell starts background jobs with Ctrl-C ignored, and their children inherit that. The tests of Ctrl-C need it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collectstart(collector):
    seed_everything(collector.nodeid)


def pytest_runtest_setup(item):
    seed_everything(item.nodeid)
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
