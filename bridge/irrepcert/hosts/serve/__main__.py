"""The backend as the MATLAB side runs it: answers the request in the folder named by IRREPCERT_FOLDER.

reply.mat is for callBackend.m. Numbers travel as doubles, and text as UTF-8 bytes.
"""

import dataclasses
import os
import re
import secrets
import sys
from decimal import Decimal
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import IrrepcertError, LimitError
from ...formats import mat5
from ...formats.mat5_writer import mat_bytes
from ...formats.writing import move_over, writing_to
from ...numerics import checks
from ...proof.progress import ProgressLine
from ...views.report import Report
from ...views.runs import MOST_LISTED, distinct_entries
from .request import OutOfSamples, Stream, read_request, read_task

_KEYWORD = re.compile(r"\b([a-z_]+)=(?:(True|False)|('\w+'))")


class State(IntEnum):
    """How far the backend got. The host writes 0 before it starts one."""

    STARTED = 1
    ANSWERED = 2


def _host_value(value: Any) -> Any:
    """The value as a MAT file holds it: a dataclass or a dict as a struct, a list as a row or a cell, None as []."""
    if dataclasses.is_dataclass(value):
        value = {
            field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.name != "picture"
        }
    if value is None or (isinstance(value, dict) and not value):
        return np.zeros((0, 0))
    if isinstance(value, dict):
        return {name: _host_value(item) for name, item in value.items()}
    if isinstance(value, str):
        return np.frombuffer(value.encode(errors="replace"), dtype=np.uint8)
    if isinstance(value, list | tuple):
        if value and all(type(item) is int and abs(item) <= 2**53 for item in value):
            return np.array(value, float)
        entries = [_host_value(item) for item in value]
        numeric = entries and all(isinstance(entry, float | complex) for entry in entries)
        return np.array(entries) if numeric else mat5.as_cell(entries)
    if isinstance(value, int) and abs(value) > 2**53:
        # A double would round it, so it travels as its digits. `str` refuses long integers.
        return _host_value(f"{Decimal(value):f}")
    travels = isinstance(value, bool | np.bool_ | np.ndarray | complex) or checks.is_sparse(value)
    return value if travels else float(value)


def _about(report: Report) -> dict[str, Any]:
    """The part of a reply that Report.m reads."""
    shared = distinct_entries(dataclasses.replace(report, decomposition=None), MOST_LISTED)
    short = dataclasses.replace(report, blocks=shared.blocks)
    return {"report": short, "entry": shared.entry + 1.0, "text": str(report), "json": report.to_json()}


def _in_host_words(message: str) -> str:
    """An error message for a user of Octave or MATLAB: name=value becomes 'name', value, and `setup` is named."""
    if "(the extra 'sdp')" in message:
        message += f", with {sys.executable}. Or run irrepcert.setup('sdp', true)"
    return _KEYWORD.sub(lambda pair: f"'{pair[1]}', {pair[3] or pair[2].lower()}", message)


def write_reply(folder: Path, state: State, **content: Any) -> None:
    """Replace the folder's reply in one step."""
    draft = folder / "draft.mat"
    with writing_to(folder / "reply.mat"):
        draft.write_bytes(mat_bytes(_host_value({"state": state, **content})))
        move_over(draft, folder / "reply.mat")


def _write_error(folder: Path, identifier: str, message: str) -> None:
    """Write over the old reply, and not beside it, because a full disk may have no room for another file."""
    (folder / "draft.mat").unlink(missing_ok=True)
    content = {"state": State.ANSWERED, "identifier": identifier, "message": message}
    (folder / "reply.mat").write_bytes(mat_bytes(_host_value(content)))


def _seed(folder: Path) -> int:
    """One seed for all calls on this folder.

    A later call then retraces the earlier ones and goes on, so together they are one run, with one budget for p.
    """
    file = folder / "seed.txt"
    if not file.exists():
        with writing_to(file):
            file.write_text(str(secrets.randbits(32)))
    return int(file.read_text())


def _results(folder: Path) -> dict[str, Any]:
    """Do the work that the folder asks for, and return the content of the reply. With no task, that is `certify`."""
    task = read_task(folder)
    if task.get("name") == "use":
        from .reductions import use_reduction

        return {"result": use_reduction(task)}
    if task.get("name") == "sdp":
        from .programs import work_on

        symmetry = read_request(folder, Stream(folder), claims=False)[0] if (folder / "request.mat").exists() else None
        return {"result": work_on(task, symmetry)}
    job, options = read_request(folder, Stream(folder), claims=task.get("name") != "decompose")
    if options["rng"] is None:
        options["rng"] = _seed(folder)
    # The host shows standard output as it comes, and keeps standard error for a crash. MATLAB's `system` may give us
    # a terminal, but its window knows no control codes.
    options["progress"] = options["progress"] and ProgressLine(sys.stdout, plain=True)
    if not task:
        return _about(job.certify(**options))
    from .reductions import find_reduction

    report, found = find_reduction(job, options, task, Stream(folder))
    return _about(report) | found


def answer(folder: Path) -> None:
    """Read the folder's request, and write its reply."""
    try:
        write_reply(folder, State.STARTED)
        write_reply(folder, State.ANSWERED, **_results(folder))
    except OutOfSamples as wanted:
        write_reply(folder, State.ANSWERED, more_samples=wanted.args[0])
    except IrrepcertError as error:
        _write_error(folder, error.identifier, _in_host_words(str(error)))
    except MemoryError:
        _write_error(folder, LimitError.identifier, "the job does not fit in memory")


def main() -> None:
    answer(Path(os.environ["IRREPCERT_FOLDER"]))
