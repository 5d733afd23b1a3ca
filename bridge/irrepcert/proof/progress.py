"""The progress line."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from ..errors import InputError
from .problem import Progress

_QUIET_SECONDS = 2.0


class ProgressLine:
    """Prints progress after two seconds. On a terminal it rewrites one line, unless `plain`; else it adds lines."""

    def __init__(self, stream: TextIO, plain: bool = False) -> None:
        self._stream, self._plain = stream, plain
        self._next = time.monotonic() + _QUIET_SECONDS
        self._open = False

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        in_place = self._stream.isatty() and not self._plain
        if done >= total and self._open:
            print("\r\033[K", end="", file=self._stream, flush=True)
            self._open = False
        elif done < total and now >= self._next:
            text = f"irrepcert: {stage}: {done}/{total}"
            print(f"\r\033[K{text}" if in_place else text, end="" if in_place else "\n", file=self._stream, flush=True)
            self._open, self._next = in_place, now + (0.2 if in_place else 5.0)


def silent(stage: str, done: int, total: int) -> None:
    """Shows no progress."""


@contextmanager
def single_step(progress: Progress, stage: str) -> Iterator[None]:
    """Reports the start and the end of a stage that has no steps to count."""
    progress(stage, 0, 1)
    yield
    progress(stage, 1, 1)


def as_progress(progress: Progress | bool | None) -> Progress:
    """The function that a `progress` argument stands for."""
    if progress is None or progress is False:
        return silent
    if progress is True:
        return ProgressLine(sys.stderr)
    if not callable(progress):
        raise InputError(f"progress must be True or a function progress(stage, done, total), not {progress!a:.60}")
    return progress
