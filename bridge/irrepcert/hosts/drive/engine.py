"""All that differs between Octave and MATLAB: how to run one line, interrupt it, and stop."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from .errors import HostClosedError, HostTimeoutError

Output = Callable[[str], object]

#: How long a host may take to come back from an interrupt, or to exit when asked.
GRACE_SECONDS = 5.0


class Engine(ABC):
    """A running host. Only commands cross here; data travel in MAT files."""

    #: "Octave" or "MATLAB".
    name: str
    #: Whether we started the process. No other is ever stopped.
    owned: bool
    #: Whether `evaluate` notices code that waits for input. If not, the functions that wait must be shadowed.
    sees_input: bool

    @abstractmethod
    def prepare(self) -> None:
        """Ask the host what the other methods need to know. Called once, first."""

    @abstractmethod
    def evaluate(self, line: str, timeout: float | None, output: Output) -> None:
        """Run one line of ASCII in the base workspace. After any exception it may still be running."""

    @abstractmethod
    def interrupt(self) -> bool:
        """Stop what is running. Returns whether the host takes commands again."""

    @abstractmethod
    def close(self, responsive: bool) -> None:
        """Let go of the host. One that is owned is asked to exit if it is responsive, and is killed otherwise."""

    def died(self) -> HostClosedError:
        """The error for a process that has gone."""
        return HostClosedError(
            f"{self.name} has stopped, and its variables are lost: it crashed, was killed, or ran exit or quit"
        )

    def check_time(self, started: float, timeout: float | None) -> None:
        """Raise if a command that started at this `time.monotonic()` has used up its time."""
        if timeout is not None and time.monotonic() - started > timeout:
            raise HostTimeoutError(f"{self.name} did not finish within timeout = {timeout:g} s")

    def wait_until(self, done: Callable[[], bool], timeout: float | None) -> None:
        """Call `done` until it returns True: often at first, so that a short command returns at once."""
        started = time.monotonic()
        while not done():
            self.check_time(started, timeout)
            time.sleep(min(0.05, 0.001 + (time.monotonic() - started) / 10))
