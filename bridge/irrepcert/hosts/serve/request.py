"""Reads what irrepcert.internal.Job writes, and hands its variables to the assembler.

request.mat holds the small job variables, and the options as option_<name>. Text is UTF-8 bytes. Each list of matrices
is in <name>_1.mat, <name>_2.mat, …, as the cell array `items`, and list_<name> announces it: empty, or for a list of
lists their lengths. The list `stream` holds Haar samples, and may grow.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count, islice, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from ...certify import Job
from ...errors import InputError, IrrepcertError
from ...formats.detect import File
from ...formats.mat5 import read_all
from ...formats.values import Unlimited, Value, Variables, checked_columns, sparse_columns
from ...jobs import shapes
from ...jobs.assemble import FORMAT_VERSION, assemble
from ...jobs.given import Settings
from ...jobs.workspace import VERSION
from ...numerics import checks
from ...numerics.given_images import monomial_columns
from ...numerics.rounding import Array

# Any other option, apart from the seed and the progress, belongs to the walk method.
_PROOF_OPTIONS = ("epsilon", "p", "method", "components")
_IMAGES = ("generators", "transversals", "samples", "check_images", "relation_images")


def _image(shape: Sequence[int], data: Array, rows: Array, starts: Array) -> Value:
    """A sparse image. A monomial one needs no SciPy, whose import takes longer than most proofs."""
    data, rows, starts = checked_columns(shape, data, rows, starts)
    n = shape[0]
    fits = n > 0 and shape[1] == n and np.array_equal(starts, np.arange(n + 1))
    return (fits and monomial_columns(rows, data)) or sparse_columns(shape, data, rows, starts)


def read_list(folder: Path, name: str, lengths: Value = ()) -> list[Any]:
    """The matrices that writeList.m wrote under this name; in lists of these lengths, if any are given."""
    files = takewhile(Path.exists, (folder / f"{name}_{k}.mat" for k in count(1)))
    items = (item for file in files for item in read_all(file, _image if name in _IMAGES else sparse_columns)["items"])
    return [list(islice(items, int(length))) for length in np.ravel(lengths)] or list(items)


class OutOfSamples(IrrepcertError):
    """The host must draw this many more, and call again."""


class Stream:
    """Draws the folder's samples in order, holding one file at a time."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: deque[Any] = deque()
        self._files = self._drawn = 0

    def __call__(self) -> Any:
        if not self._held:
            self._files += 1
            file = self._folder / f"stream_{self._files}.mat"
            if not file.exists():
                raise OutOfSamples(max(40, self._drawn))
            self._held.extend(read_all(file)["items"])
        self._drawn += 1
        return self._held.popleft()


def _decoded(value: Value) -> Value:
    if isinstance(value, list):
        return [_decoded(item) for item in value]
    if isinstance(value, dict):
        return {name: _decoded(item) for name, item in value.items()}
    return value.tobytes().decode(errors="replace") if value.dtype == np.uint8 else value


def _option(value: Value) -> Any:
    """An option as Python takes it: a 1×1 matrix becomes a number, and a sparse one dense."""
    value = value.toarray() if checks.is_sparse(value) else value
    return value.item() if isinstance(value, np.ndarray) and value.size == 1 else value


def read_task(folder: Path) -> dict[str, Any]:
    """What writeTask.m wrote, for any work other than `certify`; else nothing. "options" holds keyword arguments."""
    if not (file := folder / "task.mat").exists():
        return {}
    task: dict[str, Any] = {"options": {}}
    for key, value in read_all(file).items():
        name = key.removeprefix("list_")
        value = _decoded(value) if name == key else read_list(folder, name, value)
        if name.startswith("option_"):
            task["options"][name.removeprefix("option_")] = _option(value)
        else:
            task[name] = value
    return task


def read_request(folder: Path, draw: Callable[[], object], claims: bool = True) -> tuple[Job, dict[str, Any]]:
    """The job in a folder, and the keyword arguments of `certify` that its options ask for.

    draw: gives the host's samples, if it can make any.
    """
    stored = {name: _decoded(value) for name, value in read_all(folder / "request.mat").items()}
    if _option(stored.get(VERSION)) != FORMAT_VERSION:
        raise InputError("the .m files and the Python package come from different releases of irrepcert")
    # "auto" is an option of `certify`, and no label.
    if isinstance(stored.get("component"), str):
        stored["option_components"] = stored.pop("component")
    variables: Variables = {}
    chosen: dict[str, Any] = {}
    for key, value in stored.items():
        kind, _, name = key.partition("_")
        if kind == "list":
            variables[name] = partial(read_list, folder, name, value)
        elif kind != "option":
            variables[key] = partial(stored.get, key)
        elif not shapes.is_empty(value):
            chosen[name] = _option(value)
    live = draw if stored["can_sample"].item() else None
    files, generated = [File("", "", variables, True)], bool(stored["generated"].item())
    job, _ = assemble(files, Settings(), Unlimited(), print, draw=live, claims=claims, generated=generated)
    options: dict[str, Any] = {name: chosen.pop(name) for name in _PROOF_OPTIONS if name in chosen}
    options["rng"] = int(chosen.pop("seed")) if "seed" in chosen else None
    options["progress"] = bool(chosen.pop("progress"))
    return job, options | {"walk": chosen or None}
