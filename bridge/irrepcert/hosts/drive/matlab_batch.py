"""MATLAB with no engine: `matlab -batch` runs irrepcert.engine.listen, which takes commands from a private folder.

It cannot be interrupted, so a time-out or Ctrl-C stops it.
"""

import codecs
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from ...formats.writing import move_over, writing_to
from ..locations import matlab_path
from .engine import GRACE_SECONDS, Engine, Output
from .errors import HostError
from .text import literal

_BEAT_SECONDS = 10.0


class MatlabBatch(Engine):
    """A new MATLAB, of R2019a or later."""

    name = "MATLAB"
    owned = True
    sees_input = False

    def __init__(self, program: Path) -> None:
        self._program, self._count = program, 0
        with writing_to("a temporary folder"):
            self._folder = folder = Path(tempfile.mkdtemp(prefix="irrepcert-")).resolve()
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._closed = threading.Event()
        start = f"addpath({literal(str(matlab_path()))}); irrepcert.engine.listen({literal(str(folder))});"
        wait = ["-wait"] if sys.platform == "win32" else []
        try:
            (folder / "beat").write_text("0")
            with (folder / "output").open("ab") as output:
                self._process = subprocess.Popen(
                    [str(program), *wait, "-batch", "eval(getenv('IRREPCERT_START'))"],
                    env=os.environ | {"IRREPCERT_START": start},
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                    start_new_session=True,
                )
        except OSError as error:
            shutil.rmtree(folder, ignore_errors=True)
            raise HostError(f"MATLAB ({program}) did not start: {error.strerror}") from error
        self._output = (folder / "output").open("rb")
        threading.Thread(target=self._beat, daemon=True).start()

    def _beat(self) -> None:
        """Keep rewriting the file `beat`. Once it stops changing, MATLAB ends by itself and frees its licence."""
        while not self._closed.wait(_BEAT_SECONDS):
            with suppress(OSError):
                (self._folder / "beat").write_text(str(time.monotonic()))

    def prepare(self) -> None:
        printed: list[str] = []
        try:
            self.evaluate("if false, end", None, printed.append)
        except HostError as error:
            raise HostError(
                f"MATLAB ({self._program}) did not start with -batch, which needs R2019a or later: "
                f"{''.join(printed).strip()[-400:]}"
            ) from error

    def evaluate(self, line: str, timeout: float | None, output: Output) -> None:
        self._count += 1
        draft, done = self._folder / "draft", self._folder / f"{self._count}.done"
        with writing_to(draft):
            draft.write_text(line)
            move_over(draft, done.with_suffix(".txt"))
        self.wait_until(lambda: self._has_answered(done, output), timeout)

    def _has_answered(self, done: Path, output: Output) -> bool:
        """Pass on what MATLAB has printed, and say whether the command has ended. Raises the command's error.

        The file `done` holds that error, if there is one, and then a zero byte.
        """
        ended = self._process.poll() is not None
        answer = b""
        with suppress(OSError):
            answer = done.read_bytes()
        if text := self._decoder.decode(self._output.read()):
            output(text.replace("\r\n", "\n"))
        if answer == b"\0":
            return True
        if answer.endswith(b"\0"):
            raise HostError(answer[:-1].decode(errors="replace"))
        if ended:
            raise self.died()
        return False

    def interrupt(self) -> bool:
        return self._process.poll() is None and (self._folder / f"{self._count}.done").exists()

    def close(self, responsive: bool) -> None:
        self._closed.set()
        try:
            if responsive:
                with suppress(OSError, subprocess.TimeoutExpired):
                    (self._folder / "stop").touch()
                    self._process.wait(4 * GRACE_SECONDS)
        finally:
            if self._process.poll() is None:
                # The program that we started is only a launcher.
                if sys.platform == "win32":
                    subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._process.pid)], capture_output=True)
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)
                self._process.wait()
            self._output.close()
            shutil.rmtree(self._folder, ignore_errors=True)
