"""A backend that answers one Octave's calls in turn, so that Python starts only once. resident.m is the other end.

The first folder is IRREPCERT_FOLDER. Each later one comes as a line of hexadecimal bytes on standard input. Progress
goes to standard output, where a zero byte ends each answer. The process has no file of its own, so it can end at any
moment: when the host closes the pipe or dies, after IRREPCERT_IDLE seconds with no call, or when its code has changed.
The host then starts another.
"""

import os
import queue
import sys
import threading
import time
from pathlib import Path

from .__main__ import answer

IDLE_SECONDS = 600.0


def _listen(folders: "queue.SimpleQueue[bytes]") -> None:
    """Queue the folders that come on standard input, and end this process when the pipe closes."""
    # Not through sys.stdin, whose lock this thread would hold when the interpreter ends.
    line = b""
    while more := os.read(0, 4096):
        line += more
        if line.endswith(b"\n"):
            folders.put(bytes.fromhex(line.decode()))
            line = b""
    os._exit(0)


def _watch(host: int) -> None:
    """End this process once the host has gone. The pipe may not show that: a child of the host can hold it open."""
    while os.getppid() == host:
        time.sleep(1)
    os._exit(0)


def _idle_seconds() -> float:
    try:
        seconds = float(os.environ["IRREPCERT_IDLE"])
    except (KeyError, ValueError):
        return IDLE_SECONDS
    return min(seconds, threading.TIMEOUT_MAX) if seconds >= 0 else IDLE_SECONDS


def _stamp(files: list[Path]) -> list[int]:
    return [file.stat().st_mtime_ns for file in files]


def _errors_to(file: str | Path) -> None:
    sys.stderr.flush()
    with open(file, "wb") as log:
        os.dup2(log.fileno(), 2)


def main() -> None:
    """Answer until there is a reason to end."""
    folders: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(folders,), daemon=True).start()
    threading.Thread(target=_watch, args=(os.getppid(),), daemon=True).start()
    code = list(Path(__file__).resolve().parents[2].rglob("*.py"))
    loaded = _stamp(code)
    folder = Path(os.environ["IRREPCERT_FOLDER"]).resolve()
    os.chdir(os.sep)
    while _stamp(code) == loaded:
        _errors_to(folder / "log.txt")
        answer(folder)
        _errors_to(os.devnull)
        print(end="\0", flush=True)
        try:
            folder = Path(os.fsdecode(folders.get(timeout=_idle_seconds())))
        except queue.Empty:
            return
