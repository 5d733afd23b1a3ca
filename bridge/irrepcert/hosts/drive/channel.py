"""Calls to irrepcert.engine.serve. The command holds only the name of a folder; all else is in MAT files there."""

import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat

from ... import errors
from ...formats.mat5 import read_all
from ...formats.writing import writing_to
from ..locations import matlab_path
from . import shadows
from .engine import GRACE_SECONDS, Engine, Output
from .errors import HostClosedError, HostError, HostInputError
from .text import literal, utf8

_INPUT_ERRORS = {kind.identifier: kind for kind in errors.InputError.__subclasses__()}


def _sent(value: object) -> Any:
    """A value of a request as it is stored: text as UTF-8 bytes, a number as a double, and None as []."""
    if value is None or value == "":
        return np.zeros((0, 0))
    if isinstance(value, str | Path):
        return np.frombuffer(utf8(str(value)), dtype=np.uint8)
    return float(value)  # type: ignore[arg-type]


def _received(array: Any) -> Any:
    if array.dtype == np.uint8:
        return array.tobytes().decode(errors="replace")
    return array.item() if array.size else None


def _failure(reply: dict[str, Any], users_code: bool) -> errors.IrrepcertError:
    """The exception for an error on the host: an `InputError` if our .m files refused input, else a `HostError`."""
    message, identifier = reply["message"].strip(), reply["identifier"]
    if identifier == HostInputError.identifier:
        return HostInputError(message)
    if not users_code and identifier.startswith(("irrepcert:input:", "irrepcert:option:")):
        error = _INPUT_ERRORS.get(identifier, errors.InputError)(message)
        error.identifier = identifier
        return error
    return HostError(message, identifier, tuple(reply["stack"].splitlines()))


class Channel:
    """An engine, and a private temporary folder that lives as long as it is in use."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.closed = False
        #: Keys of objects that the host holds for us and may drop, sent along with the next call.
        self.unused: list[str] = []
        self._process = os.getpid()
        self._lock = threading.RLock()
        self._responsive, self._served = True, False
        self._shadows: Path | None = None
        try:
            self.root = Path(tempfile.mkdtemp(prefix="irrepcert-")).resolve()
        except OSError as error:
            engine.close(True)
            raise errors.FileError(f"cannot create a temporary folder: {error}") from error

    def open(self, output: Output) -> None:
        """Put our .m files on the host's path."""
        self._responsive = False
        self.engine.prepare()
        self._evaluate(f"addpath({literal(str(matlab_path()))});", None, output)
        if not self.engine.sees_input:
            self._shadows = shadows.refusing_input(self.root / "shadows")
        self._served = True

    @contextmanager
    def folder(self) -> Iterator[Path]:
        """A folder for the data of one task."""
        if self.closed:
            raise HostClosedError(f"this {self.engine.name} session is closed; start another")
        if os.getpid() != self._process:
            raise HostClosedError("a host cannot be used from a forked process; start one in each")
        with writing_to(self.root):
            folder = tempfile.TemporaryDirectory(dir=self.root, ignore_cleanup_errors=True)
        with folder as name:
            yield Path(name)

    def call(
        self, operation: str, timeout: float | None, output: Output, *, users_code: bool = False, **request: object
    ) -> dict[str, Any]:
        """Run irrepcert.engine.<operation>(request). Request and reply hold text, numbers and None."""
        with self._lock, self.folder() as folder:
            unused = self.unused[:]
            request |= {"operation": operation, "unused": " ".join(unused), "session": self.root}
            request["shadows"] = self._shadows if users_code else None
            with writing_to(folder / "call.mat"):
                savemat(folder / "call.mat", {name: _sent(value) for name, value in request.items()}, oned_as="row")
            self._evaluate(f"feval('irrepcert.engine.serve', {literal(str(folder))});", timeout, output)
            del self.unused[: len(unused)]
            try:
                stored = read_all(folder / "reply.mat")
            except Exception as error:
                raise HostError(
                    f"{self.engine.name} gave no answer: it was interrupted, cannot write to {self.root}, or no "
                    f"longer has {matlab_path()} on its path"
                ) from error
        reply = {name: _received(array) for name, array in stored.items()}
        if "message" in reply:
            raise _failure(reply, users_code)
        return reply

    def _evaluate(self, line: str, timeout: float | None, output: Output) -> None:
        self._responsive = False
        try:
            self.engine.evaluate(line, timeout, output)
            self._responsive = True
        except HostClosedError:
            raise
        except BaseException as error:
            self._responsive = self.engine.interrupt()
            if not self._responsive:
                fate = "was stopped" if self.engine.owned else "may still be busy"
                note = f"{self.engine.name} did not respond to an interrupt, and {fate}."
                if isinstance(error, HostError):
                    error.args = (f"{error}\n{note}",)
                else:
                    vars(error).setdefault("__notes__", []).append(note)
            raise
        finally:
            if not self._responsive:
                self.close()

    def close(self) -> None:
        """Stop a host that we started, or take our objects out of the user's. Then remove the folder."""
        if self.closed or os.getpid() != self._process:
            return
        try:
            if self._responsive and self._served and not self.engine.owned:
                self._served = False
                with suppress(errors.IrrepcertError):
                    self.call("leave", GRACE_SECONDS, len)
        finally:
            if not self.closed:
                self.closed = True
                try:
                    self.engine.close(self._responsive)
                finally:
                    shutil.rmtree(self.root, ignore_errors=True)
