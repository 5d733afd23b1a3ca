"""Reads MAT 7.3 in a child process, since the HDF5 library can crash or spin on a damaged file.

Requests and answers are pickled by this module at both ends. Nothing from the file is ever unpickled.
"""

import contextlib
import importlib.util
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import IO, Any

from ..errors import FileError, InputError, LimitError
from .values import Budget, Value, Variables, damaged, printable
from .writing import writing_to

# One request may take this long, and one more second for each 100 kB of the file.
_SECONDS = 60.0
_CHILD = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"


def serve(path: str) -> None:
    """The child: answers (name, budget, fields) with (value or error, budget). The name None asks for all names."""
    import h5py

    from . import mat73

    file = None
    with open(path, "rb") as raw:
        # The parent ends this process. If the parent is gone, the EOFError does.
        while True:
            name, budget, fields = pickle.load(sys.stdin.buffer)
            answer: Any
            try:
                if file is None:
                    file = h5py.File(raw, "r")
                answer = mat73.names(file) if name is None else mat73.read(file, name, budget, fields)
            except (InputError, MemoryError) as error:
                answer = error
            except Exception as error:  # h5py turns the library's errors into many built-in ones.
                answer = damaged(printable(error, 100))
            pickle.dump((answer, budget), sys.stdout.buffer, protocol=5)
            sys.stdout.buffer.flush()


class _Child:
    def __init__(self, path: Path, budget: Budget, stack: contextlib.ExitStack) -> None:
        self._budget, self._seconds = budget, _SECONDS + path.stat().st_size / 1e5
        self._process = subprocess.Popen(
            [sys.executable, "-c", _CHILD, str(path), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"HDF5_PLUGIN_PRELOAD": "::", "OPENBLAS_NUM_THREADS": "1"},
        )
        stack.callback(self._close)

    def _close(self) -> None:
        self._process.kill()
        with contextlib.suppress(OSError), self._process:
            pass

    def ask(self, name: str | None, fields: Collection[str] = ()) -> Value:
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        timer = threading.Timer(self._seconds, self._process.kill)
        timer.start()
        try:
            pickle.dump((name, self._budget, fields), self._process.stdin)
            self._process.stdin.flush()
            answer, budget = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            if timer.finished.is_set():
                raise LimitError(
                    f"the HDF5 library did not read it in {self._seconds:.0f} s; it may be damaged"
                ) from None
            raise damaged("the HDF5 library stopped while reading it") from error
        finally:
            timer.cancel()
        self._budget.used, self._budget.entries = budget.used, budget.entries
        if isinstance(answer, Exception):
            raise answer
        return answer


def variables(file: IO[bytes], path: Path | None, budget: Budget, stack: contextlib.ExitStack) -> Variables:
    """The variables of a file. `path` is None if its bytes are not on the disk as they are."""
    if importlib.util.find_spec("h5py") is None:
        raise FileError("it is a MAT file of version 7.3, which needs h5py: pip install h5py")
    if path is None:
        with writing_to("a temporary copy of it"):
            path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "job.mat"
            with path.open("wb") as copy:
                shutil.copyfileobj(file, copy)
    child = _Child(path, budget, stack)
    return {name: partial(child.ask, name) for name in child.ask(None)}
