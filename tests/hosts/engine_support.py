"""What the tests of the engines share."""

import importlib.util
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import issparse

import irrepcert
from conftest import SEEDING

ROOT = Path(__file__).resolve().parents[2]
STAND_IN = Path(__file__).resolve().parent / "stand_in"
AWKWARD = 'it\'s "é" $HOME `x` %s \\n (1)'
EXAMPLE = "G = replab.S(5); rep = G.naturalRep; dec = rep.decomposition;"

_FOUND = importlib.util.find_spec("matlab")
#: Each test runs on oct2py, on the stand-in for matlab.engine, and on MATLAB itself where there is one.
KINDS = [pytest.param("octave", marks=pytest.mark.octave), pytest.param("stand-in", marks=pytest.mark.octave)]
KINDS += ["matlab"] if _FOUND and importlib.util.find_spec("matlab.engine") else []


def _load(name, file):
    spec = importlib.util.spec_from_file_location(name, file)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


stand_in = _load("matlab.engine", STAND_IN / "matlab" / "engine.py")


def start(kind, replab=False, **options):
    """A host of this kind."""
    if kind == "octave":
        pytest.importorskip("pexpect", reason="oct2py is not installed")
        return irrepcert.octave(replab, **options)
    with pytest.MonkeyPatch.context() as patch:
        if kind == "stand-in":
            patch.setitem(sys.modules, "matlab.engine", stand_in)
        return irrepcert.matlab(replab, **options)


def users_engine(kind):
    """An engine that the user started. It works in a `with` block."""
    if kind == "octave":
        from irrepcert.hosts.drive.oct2py_session import start_session

        return start_session(None)
    return (stand_in if kind == "stand-in" else importlib.import_module("matlab.engine")).start_matlab()


def ask(kind, engine, expression):
    """A number, through the user's own engine."""
    return engine.eval(expression, nout=1) if kind == "octave" else engine.eval(expression, nargout=1)


def value(host, expression):
    """The value of an expression on the host."""
    host.run(f"result = {expression};")
    return host.get("result")


def pid_of(kind, host):
    return int(value(host, "feature('getpid')" if kind == "matlab" else "getpid()").item())


def is_gone(pid, seconds=20):
    """Whether the process has ended, or soon does. Nothing is sent to it."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
        if not state or state.startswith("Z"):
            return True
        time.sleep(0.05)
    return False


def wait_for(file, seconds=60):
    end = time.monotonic() + seconds
    while not (file.exists() and file.read_text()):
        assert time.monotonic() < end, f"{file} did not appear"
        time.sleep(0.02)


def dense(matrix):
    return matrix.toarray() if issparse(matrix) else np.asarray(matrix)


def environment(kind="octave", **changes):
    """The environment of a Python child that drives this kind of host."""
    found = {name: text for name, text in os.environ.items() if name not in ("REPLAB_PATH", "PYTHONPATH")}
    folders = [SEEDING, STAND_IN] if kind == "stand-in" else [SEEDING]
    return found | {"PYTHONPATH": os.pathsep.join(map(str, folders))} | changes


def engine_flag(kind):
    return ["--engine", "octave" if kind == "octave" else "matlab"]
