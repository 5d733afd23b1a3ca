"""`irrepcert doctor`."""

import argparse
import importlib.metadata
import platform
import sys
import textwrap
from collections.abc import Callable
from functools import partial

import numpy as np

from ..certify import certify
from ..errors import IrrepcertError
from ..hosts.drive import Host, batch_program
from ..hosts.drive.arguments import replab_root
from ..hosts.drive.errors import HostMissingError
from ..hosts.drive.matlab_install import engine_advice
from ..hosts.locations import matlab_path
from ..report import Verdict
from ..sources import Transversals
from ..version import __version__
from ..views.report import Report
from . import BAD_INPUT
from .run import ENGINES, leaving_cleanly

_PACKAGES = {"octave": "oct2py", "matlab": "matlabengine"}
_SECONDS = 120.0
# The group of order 2 swaps two coordinates. The sum and the difference are invariant; the coordinates are not.
_SWAP = np.array([[0.0, 1.0], [1.0, 0.0]])
_RIGHT = [np.array([[1.0], [1.0]]), np.array([[1.0], [-1.0]])]
_WRONG = [np.array([[1.0], [0.0]]), np.array([[0.0], [1.0]])]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 if all that was found works, and all that was asked for was found; else 2."
    parser.add_argument("--engine", choices=ENGINES, help="check this host alone, and insist on it (default: both)")
    parser.add_argument("--replab", metavar="FOLDER", help="the RepLAB to check (default REPLAB_PATH)")


class _Checklist:
    """Prints one line for each thing checked, and remembers whether any failed."""

    def __init__(self) -> None:
        self.failed = False

    def say(self, state: str, subject: str, text: str) -> None:
        self.failed |= state == "FAILED"
        print(f"{state:<8} {subject:<16} {textwrap.indent(text, ' ' * 26).lstrip()}", flush=True)

    def check(self, subject: str, trial: Callable[[], str]) -> None:
        try:
            self.say("ok", subject, trial())
        except IrrepcertError as error:
            self.say("FAILED", subject, str(error))


def _version(package: str) -> str:
    try:
        return f"{package} {importlib.metadata.version(package)}"
    except importlib.metadata.PackageNotFoundError:
        return f"{package} (version unknown)"


def _tiny_case(prove: Callable[[object], Report]) -> str:
    for bases, expected in ((_RIGHT, Verdict.CERTIFIED), (_WRONG, Verdict.REFUTED)):
        if (report := prove(bases)).verdict is not expected:
            raise IrrepcertError(f"a case that should be {expected} is {report.verdict}; install irrepcert again")
    return "certifies a right decomposition and refutes a wrong one"


def _from_python(host: Host) -> str:
    host.put("swap", _SWAP)
    host.run("draw = @() swap ^ randi(2);")
    return _tiny_case(partial(host.certify, "draw"))


def _to_python(host: Host) -> str:
    host.run("[works, text] = irrepcert.engine.tryBackend();")
    if not host.get("works").item():
        raise IrrepcertError(f"{host.get('text')}\nThis Python is {sys.executable}")
    return str(host.get("text"))


def _replab(host: Host) -> str:
    host.run("G = replab.S(3); rep = G.naturalRep; dec = rep.decomposition;")
    if not (report := host.certify("dec")):
        raise IrrepcertError(f"its decomposition of the natural representation of S3 is {report.verdict}")
    text = f"{host.replab_version} in {host.replab}; its decomposition for S3 is certified"
    if host.replab_problem:
        cause = textwrap.shorten(host.replab_problem.partition(". ")[0], 200)
        text += f"\nStarted without its optional dependencies, which decompositions do not need ({cause})"
    return text


def _check_host(checklist: _Checklist, engine: str, replab: str | bool | None, insist: bool) -> None:
    name = {"octave": "Octave", "matlab": "MATLAB"}[engine]
    batch = engine == "matlab" and batch_program() is not None
    if batch:
        checklist.say("missing", "matlabengine", f"only irrepcert.matlab needs it. {engine_advice()}")
    try:
        host = ENGINES[engine](replab, timeout=_SECONDS, output=len)
    except IrrepcertError as error:
        optional = isinstance(error, HostMissingError) and not insist
        checklist.say("missing" if optional else "FAILED", name, str(error))
        return
    with host:
        driver = "matlab -batch" if batch else _version(_PACKAGES[engine])
        checklist.say("ok", name, f"{host.version}, through {driver}")
        checklist.check(f"Python -> {name}", partial(_from_python, host))
        checklist.check(f"{name} -> Python", partial(_to_python, host))
        if host.replab is not None:
            checklist.check("RepLAB", partial(_replab, host))
        elif replab is not False:
            advice = "get it from https://github.com/replab/replab, and set REPLAB_PATH to its folder"
            checklist.say("missing", "RepLAB", f"only RepLAB's own objects need it; {advice}")


def run(arguments: argparse.Namespace) -> int:
    """Check Python alone, then each host in both directions."""
    checklist = _Checklist()
    checklist.say("ok", "Python", f"{platform.python_version()} at {sys.executable}")
    packages = ", ".join(_version(package) for package in ("numpy", "scipy", "h5py"))
    checklist.say("ok", "irrepcert", f"{__version__}, with {packages}")
    checklist.check("The proof", lambda: _tiny_case(partial(certify, Transversals([[np.eye(2), _SWAP]]))))
    if (matlab_path() / "+irrepcert" / "certify.m").is_file():
        checklist.say("ok", "The .m files", str(matlab_path()))
    else:
        checklist.say("FAILED", "The .m files", f"are not in {matlab_path()}; install irrepcert again")
    replab = arguments.replab
    try:
        replab_root(replab)
    except IrrepcertError as error:
        checklist.say("FAILED", "RepLAB", str(error))
        replab = False
    with leaving_cleanly():
        for engine in [arguments.engine] if arguments.engine else ENGINES:
            _check_host(checklist, engine, replab, insist=arguments.engine is not None)
    return BAD_INPUT if checklist.failed else 0
