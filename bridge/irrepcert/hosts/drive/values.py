"""The values of `put` and `get`, as irrepcert.engine.putValue and getValue read and write them.

Each has a `kind` and its `data`, because MAT files do not keep every type: a struct going in, and the cell
{kind, data, rows} coming out.
"""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat
from scipy.sparse import csc_array

from ...errors import InputError, LimitError
from ...formats.mat5 import as_cell, read_all
from ...formats.writing import writing_to
from ...numerics import checks
from .text import utf8

MAX_BYTES = 2**31 - 2**20


def _is_cell(value: object) -> bool:
    """Whether this becomes a cell array. A list that holds only numbers, or lists of them, becomes a matrix."""
    return isinstance(value, list | tuple) and any(
        isinstance(item, str | np.ndarray) or checks.is_sparse(item) or _is_cell(item) for item in value
    )


class _Packer:
    """Makes the struct for one variable, and counts its bytes against the limit of a MAT file."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._bytes = 0

    def _count(self, size: int) -> None:
        self._bytes += size + 256
        if self._bytes > MAX_BYTES:
            raise LimitError(f"{self._name} takes 2 GB or more, which is the limit; send it in parts")

    def pack(self, value: Any) -> dict[str, Any]:
        if isinstance(value, str):
            return {"kind": "text", "data": np.frombuffer(utf8(value), dtype=np.uint8)}
        if _is_cell(value):
            return {"kind": "cell", "data": as_cell([self.pack(item) for item in value])}
        array = checks.numeric(value, self._name)
        sparse, kind = checks.is_sparse(array), array.dtype.kind
        target = np.dtype(np.float32 if checks.is_single(array) and not sparse else np.float64)
        target = np.result_type(target, np.complex64) if kind == "c" else target
        self._count(array.nnz * (target.itemsize + 4) if sparse else array.size * target.itemsize)
        array = array.reshape((-1, 1)) if array.ndim < 2 else array
        if sparse:
            array = csc_array(array, copy=True)
            array.sum_duplicates()
            array.eliminate_zeros()
        entries = array.data if sparse else array
        with np.errstate(invalid="ignore", over="ignore"):
            if entries.dtype != target and not np.array_equal(
                entries.astype(target).astype(entries.dtype), entries, equal_nan=True
            ):
                raise InputError(f"{self._name} has {array.dtype} entries that double precision cannot hold")
        return {"kind": {"b": "logical", "c": "complex"}.get(kind, "real"), "data": array.astype(target, copy=False)}


def write_value(file: Path, value: object, name: str) -> None:
    """Write an array, a text, or a list of those."""
    with writing_to(file):
        savemat(file, {"value": _Packer(name).pack(value)}, oned_as="row")


def _unpacked(packed: Any) -> Any:
    kind, data, height = packed
    if kind == "text":
        return data.tobytes().decode(errors="replace")
    if kind == "cell":
        items, step = [_unpacked(item) for item in data], int(height.item())
        return [items[i::step] for i in range(step)] if 1 < step < len(items) else items
    return data.astype(kind, copy=False)


def read_value(file: Path) -> Any:
    return _unpacked(read_all(file)["value"])


def typed_for(field: str | None, matrix: Any) -> Any:
    """The matrix, with a complex type if the field is "C": the hosts drop imaginary parts that are zero."""
    if matrix.dtype.kind not in "fc":
        matrix = matrix.astype(np.float64)
    return matrix.astype(np.result_type(matrix.dtype, np.complex64), copy=False) if field == "C" else matrix
