"""Octave and MATLAB, driven from Python. Start with `octave` or `matlab`."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .errors import HostMissingError
from .host import Host
from .matlab_batch import MatlabBatch
from .matlab_engine import MatlabEngine, import_engine
from .matlab_install import find_matlab
from .octave_engine import OctaveEngine
from .sampler import HostSampler

__all__ = ["Host", "HostSampler", "matlab", "octave"]


def octave(
    replab: str | os.PathLike[str] | bool | None = None,
    *,
    engine: object = None,
    executable: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    output: Callable[[str], object] | None = None,
) -> Host:
    """Start Octave, through oct2py. Use the result in a `with` block, or call its `close`.

    Args:
        replab: the folder that holds replab_init.m. The default is REPLAB_PATH; False starts no RepLAB.
        engine: an `oct2py.Oct2Py` to use instead of a new Octave. It is left running.
        executable: the program to start. The default is OCTAVE_EXECUTABLE, else octave-cli, else octave.
        seed: a whole number below 2³² that makes the session repeatable, on the host and in Python.
        timeout: the seconds that one command to the host may take. The default is no limit.
        output: receives the text that the host prints. The default writes it to standard output.

    Raises:
        HostError: oct2py or Octave is missing (the message says how to install it), or does not start.
        InputError: an argument is malformed, or `replab` holds no RepLAB.
    """
    return Host(partial(OctaveEngine, engine, executable), replab, seed, timeout, output)


def matlab(
    replab: str | os.PathLike[str] | bool | None = None,
    *,
    engine: object = None,
    name: str | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    output: Callable[[str], object] | None = None,
) -> Host:
    """Start MATLAB, through the MATLAB Engine. The other arguments, and the result, are those of `octave`.

    Args:
        engine: a `matlab.engine.MatlabEngine` to use instead of a new MATLAB. It is left running.
        name: connect to the MATLAB that called matlab.engine.shareEngine(name). It is left running.
    """
    return Host(partial(MatlabEngine, engine, name), replab, seed, timeout, output)


def batch_program() -> Path | None:
    """The MATLAB to run with -batch, because the MATLAB Engine does not load. None if it does, or none is found."""
    try:
        import_engine()
    except HostMissingError:
        return find_matlab()
    return None


def any_matlab(
    replab: str | os.PathLike[str] | bool | None = None,
    *,
    seed: int | None = None,
    timeout: float | None = None,
    output: Callable[[str], object] | None = None,
) -> Host:
    """For the command line: MATLAB through its engine, or else as `matlab -batch`, which an interrupt stops."""
    program = batch_program()
    return Host(MatlabEngine if program is None else partial(MatlabBatch, program), replab, seed, timeout, output)
