"""Octave, in an oct2py session.

Commands go straight to the session's terminal, because `Oct2Py.eval` swallows Ctrl-C, restarts its time-out at each
line of output, asks Python's own standard input when Octave wants some, and replaces a dead Octave with an empty one.
"""

import importlib
import os
import re
import secrets
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ...errors import InputError
from .engine import GRACE_SECONDS, Engine, Output
from .errors import HostClosedError, HostError, HostInputError
from .oct2py_session import start_session
from .terminal import InputWatch

_POLL_SECONDS = 0.2
# What oct2py's versions of input, pause and yes_or_no print.
_INPUT_PROMPT = "__stdin_prompt>"


class OctaveEngine(Engine):
    """A new session, or the user's."""

    name = "Octave"
    sees_input = True

    def __init__(self, session: Any = None, executable: object = None) -> None:
        self.owned = session is None
        if session is None:
            session = start_session(executable)
        elif executable is not None:
            raise InputError("give engine or executable, not both")
        elif not isinstance(session, getattr(sys.modules.get("oct2py"), "Oct2Py", ())):
            raise InputError(f"engine must be an oct2py.Oct2Py, not {type(session).__name__}")
        self._session: Any = session
        if self._session._engine is None:
            raise HostClosedError("this oct2py session is closed; call its restart()")
        self._repl = self._session._engine.repl
        self._child, self._prompt = self._repl.child, self._repl.prompt_regex
        self._pexpect = importlib.import_module("pexpect")
        self._device: str | None = None
        self._unread = ""

    def prepare(self) -> None:
        if not self.owned and not self._answers(GRACE_SECONDS):
            raise HostError("this oct2py session is busy")
        if hasattr(self._child, "sendintr"):
            printed: list[str] = []
            self.evaluate("disp(nthargout(2, @system, 'tty'))", GRACE_SECONDS, printed.append)
            match = re.search(r"^/dev/\S+", "".join(printed), re.MULTILINE)
            self._device = match[0] if match else None

    def _send(self, line: str) -> None:
        if self._child.closed or self._child.flag_eof:
            raise self.died()
        try:
            self._child.sendline(line)
        except OSError as error:
            raise self.died() from error

    def _read(self) -> bool:
        """Wait briefly for more output, and say whether any came."""
        try:
            text = self._child.read_nonblocking(2**16, _POLL_SECONDS)
        except self._pexpect.TIMEOUT:
            return False
        except (self._pexpect.EOF, ValueError) as error:
            raise self.died() from error
        if not text:
            time.sleep(0.01)  # Without a terminal, on Windows, reading does not wait.
        self._unread = (self._unread + text).replace("\r\n", "\n")
        return bool(text)

    def evaluate(self, line: str, timeout: float | None, output: Output) -> None:
        started = checked = time.monotonic()
        watch = InputWatch(self._child, self._device) if self._device else None
        self._unread, waiting = "", False
        self._send(line)
        while True:
            more = self._read()
            finished = self._prompt in self._unread
            if finished:
                text = self._unread.replace(self._prompt, "")
            else:
                lines, end, self._unread = self._unread.rpartition("\n")
                text = lines + end
            if text:
                output(text)
            if finished:
                return
            # An Octave that has finished waits for input too, but it shows its prompt first. So `waiting` counts only
            # if no more output has come since.
            if self._unread.endswith(_INPUT_PROMPT) or (waiting and not more):
                question = self._unread.removesuffix(_INPUT_PROMPT).strip()
                raise HostInputError(
                    f"the code waits for input{f' ({question:.80})' if question else ''}, and nobody can type here. "
                    "Remove input, keyboard or pause from it"
                )
            self.check_time(started, timeout)
            if watch is not None and time.monotonic() - checked >= _POLL_SECONDS:
                waiting, checked = watch.waiting(), time.monotonic()

    def _discard_until(self, done: Callable[[], bool], seconds: float) -> bool:
        """Read output, and keep only its end, until `done` returns True. False if the time runs out first."""
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self._read()
            if done():
                return True
            self._unread = self._unread[-200:]
        return False

    def _answers(self, seconds: float) -> bool:
        """Whether Octave comes back to its top-level prompt, with no earlier output left over."""
        token = secrets.token_hex(8)
        self._unread = ""
        self._send(f"if isdebugmode(), dbquit('all'); end; disp('{token}')")
        return self._discard_until(lambda: self._unread.endswith(f"{token}\n{self._prompt}"), seconds)

    def _press_ctrl_c(self) -> None:
        if hasattr(self._child, "sendintr"):
            self._child.sendintr()
        else:
            # Windows has no terminal. Octave leads a process group there, which ignores Ctrl-C but takes Ctrl-Break.
            self._child.proc.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))

    def interrupt(self) -> bool:
        with suppress(HostClosedError, OSError, ValueError):
            # A program that Octave started may use up the first interrupt.
            for seconds in (0.3 * GRACE_SECONDS, 0.7 * GRACE_SECONDS):
                self._press_ctrl_c()
                if self._discard_until(lambda: self._answers(0.4), seconds):
                    return True
        return False

    def _catch_up_later(self) -> None:
        """Make the session's next command wait until Octave is idle.

        Otherwise oct2py would take the prompts that are still to come for the ends of its own commands.
        """
        repl = self._repl

        def run_command(*arguments: Any, **options: Any) -> Any:
            with suppress(HostClosedError):
                while not self._answers(GRACE_SECONDS):
                    pass
            del repl.run_command
            return repl.run_command(*arguments, **options)

        repl.run_command = run_command

    def close(self, responsive: bool) -> None:
        if not self.owned:
            if not responsive:
                self._catch_up_later()
            return
        try:
            if responsive:
                with suppress(HostClosedError):
                    self._send("exit")
                    # Reading raises once Octave has gone.
                    self._discard_until(lambda: False, GRACE_SECONDS)
        finally:
            if sys.platform != "win32" and hasattr(self._child, "isalive") and self._child.isalive():
                # Octave leads its own process group, which also holds whatever it started.
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._child.pid, signal.SIGKILL)
            self._session.exit()
