"""Starts an oct2py session without the marks that oct2py leaves on the Python process."""

import importlib
import importlib.util
import os
import re
import shlex
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from types import ModuleType
from typing import Any

from ...errors import InputError
from ..locations import pip_line, program_folders
from .errors import HostError, HostMissingError

#: Without this, an Octave that is stopped writes the file octave-workspace in the user's folder.
NO_DUMP = "crash_dumps_octave_core(false);"

#: We use private parts of these, so each is held to the releases that were tested. pyproject.toml says the same.
REQUIREMENTS = ("oct2py>=6.1.1,<6.2", "octave-kernel>=1.1.1,<1.2", "metakernel>=1.0.6,<1.1", "pexpect>=4.9,<5")

_INSTALL = {
    "darwin": "brew install octave",
    "win32": "winget install GNU.Octave",
}


def find_octave(executable: object = None) -> str:
    """The command that starts Octave, quoted as oct2py wants it."""
    if executable is not None and not isinstance(executable, str | os.PathLike):
        raise InputError(f"executable must be the path of a program, not {executable!r:.60}")
    chosen = os.environ.get("OCTAVE_EXECUTABLE") if executable is None else os.fspath(executable)
    usual = [str(file) for folder in program_folders() for file in folder.glob("GNU Octave/*/*/bin/octave-cli.exe")]
    usual.sort(key=lambda file: [int(number) for number in re.findall(r"\d+", file)], reverse=True)
    for candidate in [os.path.expanduser(chosen)] if chosen else ["octave-cli", "octave", *usual]:
        if found := shutil.which(candidate):
            return shlex.quote(os.path.abspath(found).replace(os.sep, "/"))
    # oct2py also allows a whole command there, such as "flatpak run org.octave.Octave".
    if chosen and executable is None and shutil.which(chosen.partition(" ")[0]):
        return chosen
    line = _INSTALL.get(sys.platform, "sudo apt install octave")
    raise HostMissingError(
        f"Octave was not found {f'at {chosen}' if chosen else 'on the PATH'}. "
        f"Point OCTAVE_EXECUTABLE at it, or run:\n  {line}"
    )


def _keeps_quotes() -> bool:
    """On Windows, oct2py quotes its command for a POSIX shell, and then splits it with the quotes left in."""
    return os.name == "nt"


@contextmanager
def _environment(command: str) -> Iterator[None]:
    """Name the program to oct2py, which reads it from the environment; then restore that, and TERM, which it sets."""
    before = {name: os.environ.get(name) for name in ("OCTAVE_EXECUTABLE", "TERM", "PATH")}
    if _keeps_quotes() and command.startswith("'"):
        # No quoted path gets through, such as one under "Program Files". So Octave goes by its bare name.
        program, *rest = shlex.split(command)
        folder, name = os.path.split(program)
        os.environ["PATH"] = os.path.normpath(folder) + os.pathsep + os.environ.get("PATH", "")
        command = shlex.join([name, *rest])
    os.environ["OCTAVE_EXECUTABLE"] = command
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextmanager
def _quiet() -> Iterator[None]:
    """Drop all output: oct2py prints a traceback if Octave fails, and lets a trial Octave write to standard error."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "w") as nowhere, redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            os.dup2(nowhere.fileno(), 2)
            yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


@contextmanager
def _interruptible() -> Iterator[None]:
    """oct2py swallows KeyboardInterrupt, so raise it again afterwards."""
    previous, seen = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or previous is not signal.default_int_handler:
        yield
        return

    def note(number: int, frame: object) -> None:
        seen.append(number)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if seen:
            raise KeyboardInterrupt


def _suspend_default_session(oct2py: ModuleType) -> None:
    """Importing oct2py starts an Octave, `oct2py.octave`. Stop it until somebody asks for it."""
    default = vars(oct2py).get("octave")
    if default is None:
        return

    class Suspended(ModuleType):
        @property
        def octave(self) -> Any:
            oct2py.__class__ = ModuleType
            if oct2py.octave is default:
                default.restart()
            return oct2py.octave

    default._engine.eval(NO_DUMP, silent=True)
    default.exit()
    oct2py.__class__ = Suspended


def _import_oct2py() -> ModuleType:
    ours = "oct2py" not in sys.modules
    oct2py = importlib.import_module("oct2py")
    if ours:
        _suspend_default_session(oct2py)
    return oct2py


_STARTING = threading.Lock()


def start_session(executable: object) -> Any:
    """A new `oct2py.Oct2Py`."""
    if importlib.util.find_spec("oct2py") is None:
        advice = f"Run:\n  {pip_line(*REQUIREMENTS)}" if sys.version_info[1] > 10 else "It needs Python 3.11 or later"
        raise HostMissingError(f"oct2py (irrepcert's extra 'octave') is not installed. {advice}")
    command = find_octave(executable)
    with _STARTING, ExitStack() as failure:
        try:
            with _interruptible(), _environment(command), _quiet(), ExitStack() as stack:
                # oct2py pastes the working folder into a double-quoted string of Octave code.
                if any(sign in '"\\' or sign < " " for sign in os.getcwd().replace(os.sep, "/")):
                    stack.callback(os.chdir, os.getcwd())
                    os.chdir(os.path.abspath(os.sep) if os.name == "posix" else tempfile.gettempdir())
                session = _import_oct2py().Oct2Py(backend="disable")
                failure.callback(session.exit)
                session._engine.eval(NO_DUMP, silent=True)
        except Exception as error:
            raise HostError(f"Octave ({command}) did not start: {str(error).strip():.400}") from error
        failure.pop_all()
    return session
