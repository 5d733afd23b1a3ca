"""The suite is repeatable: what asks the system for a seed gets one that depends on the test alone."""

import secrets
import subprocess
import sys

import numpy as np
import pytest

from conftest import seed_everything

CHILD = "import secrets, numpy; print(secrets.randbits(32), numpy.random.default_rng().random())"


def check(draw):
    """Two draws differ, and both come again for the same name only."""
    found = []
    for name in "aab":
        seed_everything(name)
        found.append([draw(), draw()])
    assert found[0] == found[1] != found[2]
    assert found[0][0] != found[0][1]


def test_in_this_process():
    check(lambda: (secrets.randbits(32), np.random.default_rng().random()))


def test_in_a_python_child():
    check(lambda: subprocess.check_output([sys.executable, "-c", CHILD]))


@pytest.mark.octave
def test_in_octave(run_octave):
    check(lambda: run_octave("restore = irrepcert.internal.seedRandom([]); out.x = rand(); clear restore;")["x"])
