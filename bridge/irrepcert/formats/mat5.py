"""MAT files of versions 6 and 7, which share the level 5 format.

`scipy.io.loadmat` trusts the sizes and types that a file declares, and can crash the process on a damaged one.
Checking them first would unpack everything twice, so this reader checks as it unpacks.
"""

import math
import os
import struct
import zlib
from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ..numerics.rounding import Array
from .values import (
    MAX_AXES,
    MAX_INFLATION,
    Budget,
    Unlimited,
    Value,
    Variables,
    damaged,
    join_complex,
    sparse_columns,
    text_rows,
    unusable,
)

_MakeSparse = Callable[[Sequence[int], Array, Array, Array], Value]

_HEADER = 128
_CHUNK = 2**18
_SMALL = 2**12
_MAX_NAME = 4096

_UINT8, _INT32, _DOUBLE, _MATRIX, _COMPRESSED, _UTF8 = 2, 5, 9, 14, 15, 16
_STORED = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_STORED |= {_UTF8: "u1", 17: "u2", 18: "u4"}

_CELL, _STRUCT, _CHAR, _SPARSE, _OPAQUE = 1, 2, 4, 5, 17
_CLASSES = {6: "f8", 7: "f4", 8: "i1", 9: "u1", 10: "i2", 11: "u2", 12: "i4", 13: "u4", 14: "i8", 15: "u8"}
_OTHERS = {
    _STRUCT: "a struct",
    3: "an object",
    16: "a function handle",
    _OPAQUE: "an object or a \"string\" (write text as 'text')",
}
_COMPLEX, _LOGICAL = 0x800, 0x200
_OCTAVE_ADVICE = (
    ". Octave's -v6 does this to function handles, objects and some character matrices; "
    "save the job's variables alone: save('job.mat', '-v7', 'samples', 'bases', ...)"
)


class _Unpacker:
    """The bytes of one variable, unpacked as they are asked for."""

    def __init__(self, file: IO[bytes], start: int, size: int, compressed: bool) -> None:
        file.seek(start)
        self._file, self._unread = file, size
        self._inflater = zlib.decompressobj() if compressed else None
        self._ready = memoryview(b"")
        self.position = 0
        self.end = size * (MAX_INFLATION if compressed else 1)

    def _raw(self, size: int) -> bytes:
        data = self._file.read(min(size, self._unread))
        self._unread -= len(data)
        return data

    def _more(self) -> bytes:
        if self._inflater is None:
            return self._raw(_CHUNK)
        while not self._inflater.eof:
            packed = self._inflater.unconsumed_tail or self._raw(_CHUNK // 4)
            try:
                data = self._inflater.decompress(packed, _CHUNK)
            except zlib.error as error:
                raise damaged("its compressed data are corrupt") from error
            if data or not packed:
                return data
        return b""

    def expect(self, size: int) -> None:
        """Fail unless this many more bytes can follow."""
        if not 0 <= size <= self.end - self.position:
            raise damaged("an array declares more data than it holds")

    def read(self, size: int) -> Array:
        """Exactly this many bytes."""
        self.expect(size)
        result = np.empty(size, np.uint8)
        target, done = result.data, 0
        while done < size:
            if not self._ready:
                self._ready = memoryview(self._more())
                if not self._ready:
                    raise damaged("an array ends early")
            part, self._ready = self._ready[: size - done], self._ready[size - done :]
            target[done : done + len(part)] = part
            done += len(part)
        self.position += size
        return result

    def drain(self) -> None:
        """Pass over the rest of a compressed variable, and test its checksum."""
        while self._more():
            pass
        self._ready = memoryview(b"")
        self.finish()

    def finish(self) -> None:
        """Read on to the checksum of a compressed variable."""
        if self._inflater is not None and (len(self._ready) + len(self._more()) >= 8 or not self._inflater.eof):
            raise damaged("its compressed data do not end with the variable")


_Tag = tuple[int, int, Array | None]


class _Head(NamedTuple):
    kind: int
    flags: int
    shape: tuple[int, ...]
    name: str


class _MatParser:
    def __init__(self, stream: _Unpacker, order: str, budget: Budget, sparse: _MakeSparse = sparse_columns) -> None:
        self._stream, self._order, self._budget, self._make_sparse = stream, order, budget, sparse
        self._in_struct = isinstance(budget, Unlimited)
        self._peeked: list[_Tag] = []

    def _next_type(self) -> int:
        self._peeked.append(self._tag())
        return self._peeked[0][0]

    def _tag(self) -> _Tag:
        """An element's type and size, and its bytes if they are few enough to share the tag."""
        if self._peeked:
            return self._peeked.pop()
        self._stream.read(-self._stream.position % 8)
        tag = self._stream.read(8)
        kind, size = struct.unpack(self._order + "II", tag.data)
        if kind >> 16 > 4:
            raise damaged("an element has an impossible tag")
        return (kind & 0xFFFF, kind >> 16, tag[4 : 4 + (kind >> 16)]) if kind >> 16 else (kind, size, None)

    def _element(self, most: int | None) -> tuple[int, Array]:
        """The type and the numbers of an element.

        most: the most numbers that it may hold. With None there is no such limit, and they are taken from the budget.
        """
        kind, size, data = self._tag()
        if kind not in _STORED:
            raise damaged(f"an element has the unknown type {kind}")
        dtype = np.dtype(self._order + _STORED[kind])
        if size % dtype.itemsize or (most is not None and size > most * dtype.itemsize):
            raise damaged("an element does not have the size of its array")
        if data is None:
            self._stream.expect(size)
            if most is None:
                self._budget.take(8 * size // dtype.itemsize)
            data = self._stream.read(size)
        return kind, data.view(dtype).astype(dtype.newbyteorder("="), copy=False)

    def _integers(self, most: int) -> list[int]:
        numbers = self._element(most)[1]
        if numbers.dtype.kind not in "iu" or len(numbers) < 2:
            raise damaged("an array has an impossible header")
        return list(numbers.tolist())

    def head(self) -> _Head:
        """The start of an array."""
        kind, size, _ = self._tag()
        if kind != _MATRIX:
            raise damaged("an array is missing")
        if size == 0:
            return _Head(0, 0, (0, 0), "")
        flags = self._integers(2)[0]
        if not flags & 0xFF:
            raise damaged("an array has no class")
        shape = () if flags & 0xFF == _OPAQUE else tuple(self._integers(8 * MAX_AXES))
        name = self._element(_MAX_NAME)[1].tobytes().decode("latin-1")
        return _Head(flags & 0xFF, flags, shape, name)

    def value(self, depth: int = 0) -> Value:
        """A whole array."""
        head = self.head()
        if head.kind == 0:
            return np.empty((0, 0))
        if head.kind == _CELL:
            self._budget.check(head.shape)
            shape = (math.prod(head.shape),) if self._in_struct else head.shape
            return [self.value(depth + 1) for _ in range(self._budget.cell(shape, depth))]
        if head.kind == _STRUCT and self._in_struct:
            return self._structs(head, self._field_names(), depth)
        if head.kind == _CHAR:
            return self._text(head)
        if head.kind in _OTHERS:
            raise unusable(_OTHERS[head.kind])
        # Octave gives a sparse logical matrix the class of a dense one. Its row indices give it away.
        if head.kind == _SPARSE or (head.flags & _LOGICAL and self._next_type() == _INT32):
            return self._sparse(head)
        if head.kind not in _CLASSES:
            raise damaged(f"an array has the unknown class {head.kind}")
        return self._dense(head)

    def _field_names(self) -> list[str]:
        width, text = self._element(1)[1], self._element(None)[1].tobytes()
        if width.dtype.kind not in "iu" or len(width) != 1 or (text and width[0] < 1):
            raise damaged("a struct has an impossible header")
        step = max(1, int(width[0]))
        return [text[i : i + step].partition(b"\0")[0].decode("latin-1") for i in range(0, len(text), step)]

    def _structs(self, head: _Head, names: list[str], depth: int) -> list[dict[str, Value]]:
        self._budget.check(head.shape)
        self._budget.cell((math.prod(head.shape) * max(1, len(names)),), depth)
        return [{name: self.value(depth + 1) for name in names} for _ in range(math.prod(head.shape))]

    def record(self, fields: Collection[str]) -> dict[str, Value] | None:
        """A whole struct, if it is a single one with these fields."""
        head = self.head()
        if head.kind != _STRUCT or math.prod(head.shape) != 1 or not set(names := self._field_names()) >= set(fields):
            return None
        self._in_struct = True
        return self._structs(head, names, 0)[0]

    def _part(self, count: int, dtype: str) -> Array:
        """The real or the imaginary parts, which MATLAB stores in the smallest type that holds them."""
        stored = self._element(count)[1]
        if len(stored) != count:
            raise damaged("an element does not have the size of its array")
        with np.errstate(all="ignore"):
            part = stored.astype(dtype, copy=False)
        if part is not stored and not np.array_equal(part, stored, equal_nan=True):
            raise damaged("an array's entries do not fit its class")
        return part

    def _dense(self, head: _Head) -> Value:
        count = self._budget.array(head.shape, bool(head.flags & _COMPLEX))
        entries = self._part(count, _CLASSES[head.kind])
        if head.flags & _COMPLEX:
            entries = join_complex(entries, self._part(count, _CLASSES[head.kind]))
        elif head.flags & _LOGICAL:
            entries = entries.astype(bool)
        return entries.reshape(head.shape, order="F")

    def _sparse(self, head: _Head) -> Value:
        self._budget.check(head.shape)
        rows, starts = self._element(None)[1], self._element(None)[1]
        kind, size, small = self._tag()
        # MATLAB writes one byte for each logical entry, and calls them doubles.
        mislabelled = head.flags & _LOGICAL and kind == _DOUBLE and len(starts) and size / 8 < starts[-1]
        self._peeked.append((_UINT8 if mislabelled else kind, size, small))
        data = self._element(None)[1].astype(np.float64, copy=False)
        if head.flags & _COMPLEX:
            imaginary = self._element(None)[1]
            if len(imaginary) != len(data):
                raise damaged("a sparse matrix lacks some of its entries")
            data = join_complex(data, imaginary)
        return self._make_sparse(head.shape, data, rows, starts)

    def _text(self, head: _Head) -> Value:
        count = self._budget.array(head.shape)
        kind, codes = self._element(4 * count)
        if kind == _UTF8:
            text = codes.tobytes().decode("utf-8", "backslashreplace")
            if head.shape[0] == 1:
                return text
            codes = np.frombuffer(text.encode("utf-32-le"), "<u4")
        if len(codes) != count:
            raise damaged("a string does not have the size of its array")
        return text_rows(codes.reshape(head.shape, order="F"))


def variables(file: IO[bytes], budget: Budget, sparse: _MakeSparse = sparse_columns) -> Variables:
    """The variables of a file that starts with a level 5 header. `sparse` makes a value of compressed columns."""
    length = file.seek(0, os.SEEK_END)
    file.seek(_HEADER - 2)
    order = "<" if file.read(2) == b"IM" else ">"

    def read(place: tuple[int, int, bool], fields: Collection[str] = ()) -> Value:
        stream = _Unpacker(file, *place)
        parser = _MatParser(stream, order, budget, sparse)
        value = parser.record(fields) if fields else parser.value()
        if value is not None:
            stream.finish()
        return value

    found: Variables = {}
    start, name = _HEADER, "the header"
    while start < length:
        file.seek(start)
        if length - start < 8:
            raise damaged(f"it ends inside the variable after {name!a:.60}")
        kind, size = struct.unpack(order + "II", file.read(8))
        if kind not in (_MATRIX, _COMPRESSED):
            raise damaged(f"no variable starts at byte {start}, after {name!a:.60}{_OCTAVE_ADVICE}")
        if size == 2**32 - 1:
            raise damaged(f"the variable after {name!a:.60} was not written{_OCTAVE_ADVICE}")
        place = (start + 8, size, True) if kind == _COMPRESSED else (start, size + 8, False)
        stream = _Unpacker(file, *place)
        name = _MatParser(stream, order, budget).head().name
        start += 8 + size
        if start > length:
            raise damaged(f"it ends inside the variable {name!a:.60}")
        # A damaged name would hide a setting such as `field`. Settings are small, so the checksum of every small
        # variable is tested now, whether or not it is read later.
        if kind == _COMPRESSED and size <= _SMALL:
            stream.drain()
        if name:
            found[name] = partial(read, place)
    return found


def read_all(path: Path, sparse: _MakeSparse = sparse_columns) -> dict[str, Value]:
    """Every variable of a file that our own .m code wrote, in the class that it has on the host."""
    with path.open("rb") as file:
        return {name: read() for name, read in variables(file, Unlimited(), sparse).items()}


def as_cell(values: list[Value]) -> Array:
    """What SciPy writes as a row cell."""
    return np.fromiter(values, object, len(values)).reshape(1, -1)
