"""Writes programs. A value has the sign of its file's format: SeDuMi minimises, and SDPA maximises."""

import gzip
import io
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import FileError, InputError
from ..formats import sdpa
from ..formats.mat5 import as_cell
from ..formats.writing import write_atomically
from .data import ProgramData
from .forms import rewritten


def file_name(path: object) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"path must be the name of a file, not {type(path).__name__}")
    return Path(path)


def sdpa_data(plain: ProgramData) -> sdpa.SdpaData:
    """A program with symmetric rows and only linear variables and matrices, as SDPA's max −c·x."""
    rows = sparse.vstack([sparse.csr_array(-plain.c[None]), plain.A]).tocoo()
    sizes = [-size if kind == "l" else size for kind, size, _ in plain.cones]
    starts = np.array([cone.span.start for cone in plain.cones])
    block = np.searchsorted(starts, rows.col, side="right") - 1
    size = np.array(sizes)[block]
    within = rows.col - starts[block]
    column = within % abs(size)
    row = np.where(size < 0, column, within // abs(size))
    places = np.column_stack([rows.row, block + 1, row + 1, column + 1])
    return sdpa.SdpaData(sizes, plain.b, places[row <= column], rows.data[row <= column])


def _sdpa_bytes(problem: ProgramData) -> bytes:
    """The program as an SDPA file, which has no place for a factor or an offset.

    So c is multiplied by the factor's absolute value, and the offset becomes the cost of a new variable that equals 1.
    """
    plain = rewritten(problem, "ls").problem
    A, b, c, K = plain.A, plain.b, plain.c * abs(problem.factor), plain.K
    if problem.offset:
        A, b = sparse.block_diag([np.ones((1, 1)), A]), np.append(1, b)
        c, K = np.append(problem.offset * np.sign(problem.factor), c), K | {"l": K["l"] + 1}
    return sdpa.write(sdpa_data(ProgramData(A, b, c, K)))


def _mat_bytes(problem: ProgramData) -> bytes:
    from scipy.io import savemat

    K = {kind: np.array(size, float, ndmin=2) for kind, size in problem.K.items()}
    variables: dict[str, Any] = {"A": problem.A, "b": problem.b[:, None], "c": problem.c[:, None], "K": K}
    if problem.nonnegative:
        variables["nonnegative"] = 1.0
    if abs(problem.factor) != 1 or problem.offset:
        variables["irrepcertValue"] = np.array([problem.factor, problem.offset])
    for name, cell in ("rho", problem.symmetry), ("G", problem.permutations):
        if isinstance(cell, list) and all(getattr(item, "ndim", 0) == 2 for item in cell):
            variables[name] = as_cell(cell)
    file = io.BytesIO()
    savemat(file, variables, do_compression=True)
    return file.getvalue()


def save_program(problem: ProgramData, path: str | PathLike[str]) -> None:
    """Write the format that the name asks for, whole or not at all."""
    name = file_name(path).name.lower()
    plain = name.removesuffix(".gz")
    if not plain.endswith((".mat", ".dat-s", ".sdpa")):
        raise FileError(
            f"cannot write {path}: the name must end in .mat (SeDuMi) or .dat-s (SDPA), with or without .gz"
        )
    content = _mat_bytes(problem) if plain.endswith(".mat") else _sdpa_bytes(problem)
    write_atomically(path, content if name == plain else gzip.compress(content, 6, mtime=0))
