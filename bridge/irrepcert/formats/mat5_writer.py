"""Writes matrices, cells and structs as a level 5 MAT file. Importing SciPy for that would double a short run."""

import struct
from typing import Any

import numpy as np

from ..errors import LimitError
from ..numerics.checks import is_sparse

_INT8, _INT32, _UINT32, _MATRIX = 1, 5, 6, 14
_CELL, _STRUCT, _SPARSE, _COMPLEX, _LOGICAL = 1, 2, 5, 0x800, 0x200
#: The class of an array, and the type of its stored numbers.
_BYTES, _DOUBLES = (9, 2), (6, 9)
_NAME = 64
_LARGEST = 2**31 - 2**20


def _element(kind: int, data: bytes) -> bytes:
    if 0 < len(data) <= 4:
        return struct.pack("<HH4s", kind, len(data), data)
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def _require_room(size: int) -> None:
    if size > _LARGEST:
        raise LimitError(
            f"the result takes {size / 1e9:.2g} GB, and Octave and MATLAB can be handed 2 GB at once. "
            "Keep it sparse, or ask for one component or one matrix at a time"
        )


def _doubles(values: Any) -> tuple[int, list[bytes]]:
    """The flag for complex numbers, and the real and imaginary parts."""
    halves = (values.real, values.imag) if values.dtype.kind == "c" else (values,)
    parts = [_element(_DOUBLES[1], half.astype("<f8", copy=False).tobytes("F")) for half in halves]
    return (_COMPLEX if len(halves) == 2 else 0), parts


def _matrix(value: Any, name: str = "") -> bytes:
    shape: tuple[int, ...] = (1, 1)
    room = 0
    if isinstance(value, dict):
        flags, names = _STRUCT, b"".join(key.encode().ljust(_NAME, b"\0") for key in value)
        parts = [_element(_INT32, struct.pack("<i", _NAME)), _element(_INT8, names), *map(_matrix, value.values())]
    elif is_sparse(value):
        _require_room(value.nnz * (value.dtype.itemsize + 4))
        # The hosts rely on sorted rows and on no stored zero, and want room for at least one entry.
        array = value.tocsc(copy=True)
        array.sum_duplicates()
        array.eliminate_zeros()
        shape, room, (flags, parts) = array.shape, max(1, array.nnz), _doubles(array.data)
        flags |= _SPARSE
        parts[:0] = [_element(_INT32, each.astype("<i4").tobytes()) for each in (array.indices, array.indptr)]
    else:
        array = np.asarray(value)
        _require_room(array.nbytes)
        shape = (0, 0) if array.shape == (0,) else np.atleast_2d(array).shape
        if array.dtype == object:
            flags, parts = _CELL, [_matrix(item) for item in array.ravel(order="F")]
        elif array.dtype in (np.uint8, np.bool_):
            flags = _BYTES[0] | (_LOGICAL if array.dtype == np.bool_ else 0)
            parts = [_element(_BYTES[1], array.tobytes("F"))]
        else:
            flags, parts = _doubles(array)
            flags |= _DOUBLES[0]
    _require_room(sum(map(len, parts)))
    head = _element(_UINT32, struct.pack("<II", flags, room)) + _element(_INT32, struct.pack(f"<{len(shape)}i", *shape))
    return _element(_MATRIX, b"".join([head, _element(_INT8, name.encode()), *parts]))


def mat_bytes(variables: dict[str, Any]) -> bytes:
    """A dict is a struct, an array of objects a cell, and a vector a row. Numbers other than bytes become doubles."""
    header = b"MATLAB 5.0 MAT-file, written by irrepcert".ljust(116) + bytes(8) + b"\0\1IM"
    return header + b"".join(_matrix(value, name) for name, value in variables.items())
