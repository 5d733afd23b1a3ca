"""MATLAB, through MathWorks' package matlabengine.

Every call runs in the background and is polled with `done`. A future's own `result` swallows Ctrl-C and returns None,
and its time-out leaves the command running.
"""

import importlib
import os
import signal
from contextlib import suppress
from io import StringIO
from typing import Any

from ...errors import InputError
from .engine import GRACE_SECONDS, Engine, Output
from .errors import HostClosedError, HostError, HostMissingError
from .matlab_install import engine_advice


def import_engine() -> Any:
    try:
        return importlib.import_module("matlab.engine")
    except ImportError as error:
        raise HostMissingError(f"matlabengine is not installed. {engine_advice()}") from error
    except (OSError, RuntimeError) as error:
        raise HostMissingError(f"matlabengine cannot load MATLAB: {error}\n{engine_advice()}") from error


class MatlabEngine(Engine):
    """A new MATLAB, the user's engine, or a connection to a shared MATLAB."""

    name = "MATLAB"
    sees_input = False

    def __init__(self, engine: Any = None, name: object = None) -> None:
        if engine is not None and name is not None:
            raise InputError("give engine or name, not both")
        if name is not None and not (isinstance(name, str) and name):
            raise InputError(f"name must be the name of a shared MATLAB, not {name!r:.60}")
        self._module = import_engine()
        if engine is not None and not isinstance(engine, self._module.MatlabEngine):
            raise InputError(f"engine must be a matlab.engine.MatlabEngine, not {type(engine).__name__}")
        self.owned = engine is None and name is None
        self._adopted = engine is not None
        self._engine: Any = engine if self._adopted else self._open(name)
        self._running: Any = None
        self._pid: int | None = None

    def _open(self, name: str | None) -> Any:
        try:
            if name is None:
                future = self._module.start_matlab(background=True)
            else:
                future = self._module.connect_matlab(name, background=True)
            try:
                self.wait_until(future.done, None)
                engine = future.result()
            except KeyboardInterrupt:
                future.cancel()
                raise
        except self._module.EngineError as error:
            if name is None:
                raise HostError(f"MATLAB did not start: {error}") from error
            shared = ", ".join(self._module.find_matlab()) or "none"
            raise HostError(
                f"cannot connect to a MATLAB named {name!r}: {error}\nThe shared sessions are: {shared}. "
                "Run matlab.engine.shareEngine('name') in MATLAB; each takes one connection at a time"
            ) from error
        if engine is None:
            raise KeyboardInterrupt
        return engine

    def _call(self, function: str, argument: str, nargout: int, timeout: float | None, output: Output) -> Any:
        # The engine accepts no other kind of stream, and fills these only when the result is fetched.
        printed, warned = StringIO(), StringIO()
        module = self._module
        try:
            self._running = getattr(self._engine, function)(
                argument, nargout=nargout, stdout=printed, stderr=warned, background=True
            )
            self.wait_until(self._running.done, timeout)
            result = self._running.result()
        except (module.EngineError, module.RejectedExecutionError) as error:
            raise self.died() from error
        except (module.MatlabExecutionError, module.InterruptedError, module.CancelledError, SyntaxError) as error:
            raise HostError(str(error).strip() or "MATLAB was interrupted") from error
        finally:
            if text := printed.getvalue() + warned.getvalue():
                output(text)
        if self._running.cancelled():
            raise KeyboardInterrupt
        return result

    def prepare(self) -> None:
        if self.owned:
            self._pid = int(self._call("feature", "getpid", 1, None, len))

    def evaluate(self, line: str, timeout: float | None, output: Output) -> None:
        self._call("eval", line, 0, timeout, output)

    def interrupt(self) -> bool:
        try:
            if self._running is not None and not self._running.done():
                self._running.cancel()
            # Calls queue, so this one returns only once the last has really ended.
            self._call("eval", ";", 0, GRACE_SECONDS, len)
        except (self._module.EngineError, self._module.RejectedExecutionError):
            self._pid = None
            return False
        except HostError:
            return False
        return True

    def died(self) -> HostClosedError:
        self._pid = None
        return super().died()

    def close(self, responsive: bool) -> None:
        if self._pid is not None and not responsive:
            with suppress(OSError):
                os.kill(self._pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        if not self._adopted:
            # On a shared MATLAB this only disconnects.
            with suppress(self._module.EngineError, self._module.RejectedExecutionError, SystemError):
                self._engine.quit()
        self._running = self._engine = None
