"""What every reader hands over, and the limits that it keeps to."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import FileError, LimitError
from ..numerics import scipy_sparse as sp
from ..numerics.checks import MAX_DIMENSION, MAX_LIST
from ..numerics.memory import total_memory
from ..numerics.rounding import Array

#: An array of numbers, a SciPy sparse array, a string, or a list of these for a cell.
Value = Any
#: A file's variables by name. Each is read when it is called, so an unrelated one costs nothing and cannot fail.
#: In MAT and Octave files, a call with the names of fields reads a struct that has them all, as a dict, and any
#: other variable as None. Inside that, a struct array is a list of dicts, and any cell a list in column order.
Variables = dict[str, Callable[..., Value]]

MAX_GIB = 16.0
MAX_DEPTH = 4
MAX_AXES = 32
#: The most bytes that one byte of a deflate stream can yield.
MAX_INFLATION = 1032


class UnusableError(FileError):
    """A variable is not damaged, but holds something that no job variable can be, such as a struct."""


def printable(text: object, length: int = 60) -> str:
    """Text from a file, made short and safe for a message."""
    plain = text.decode("latin-1") if isinstance(text, bytes) else str(text)
    escaped = "".join(c if " " <= c <= "~" else c.encode("unicode_escape").decode() for c in plain[:length])
    return f"{escaped}..." if len(plain) > length else escaped


def damaged(cause: str) -> FileError:
    """The error for bytes that break their format."""
    return FileError(f"the file is truncated or damaged: {cause}")


def unusable(kind: str) -> FileError:
    """The error for a value of this kind."""
    return UnusableError(f"it holds {kind}, where numbers, text or a cell of them are needed")


class Budget:
    """What one job may still allocate. Readers ask before they do."""

    def __init__(self, max_gib: float | None = None) -> None:
        self.limit = min(MAX_GIB * 2**30, 0.75 * total_memory()) if max_gib is None else max_gib * 2**30
        self.used = 0
        self.entries = 0

    def take(self, size: int) -> None:
        """Claim this many bytes."""
        self.used += size
        if self.used > self.limit:
            raise LimitError(
                f"the data unpack to at least {self.used / 2**30:.3g} GiB; the limit is {self.limit / 2**30:.3g} GiB "
                "(--max-gib raises it)"
            )

    def check(self, shape: Sequence[int]) -> None:
        """Refuse a declared shape that no job has."""
        if len(shape) > MAX_AXES or min(shape, default=0) < 0:
            raise damaged("an array has an impossible shape")
        if max(shape, default=0) > MAX_DIMENSION:
            size = "x".join(map(str, shape))
            raise LimitError(f"it holds a {size} array; the limit is {MAX_DIMENSION:,} rows and columns")
        if 0 in shape and math.prod(filter(None, shape)) > 2**56:
            raise damaged("an array has an impossible shape")

    def array(self, shape: Sequence[int], is_complex: bool = False) -> int:
        """Claim a dense array, as the doubles that it will become. Returns its number of entries."""
        self.check(shape)
        count = math.prod(shape)
        self.take(count * (16 if is_complex else 8))
        return count

    def cell(self, shape: Sequence[int], depth: int) -> int:
        """Claim a cell that lies inside `depth` others. Returns its number of entries."""
        self.check(shape)
        count = math.prod(shape)
        if depth >= MAX_DEPTH:
            raise LimitError(f"its cells are nested more than {MAX_DEPTH} deep")
        self.entries += count
        if self.entries > MAX_LIST:
            raise LimitError(f"the cells hold more than {MAX_LIST:,} entries")
        if count not in (0, max(shape, default=1)):
            size = "x".join(map(str, shape))
            raise FileError(f"it holds a {size} cell, whose order is ambiguous; make that a row or a column")
        return count


class Unlimited(Budget):
    """No limits, for files that our own .m code wrote. Structs are read, and so are cells of any shape and depth."""

    def take(self, size: int) -> None:
        pass

    def check(self, shape: Sequence[int]) -> None:
        pass

    def cell(self, shape: Sequence[int], depth: int) -> int:
        return math.prod(shape)


def join_complex(real: Array, imaginary: Array) -> Array:
    """The complex array with these parts, single if they are."""
    result = np.empty_like(real, dtype=np.complex64 if real.dtype == np.float32 else np.complex128)
    result.real, result.imag = real, imaginary
    if real.dtype.kind in "iu" and max(np.abs(result.real).max(initial=0), np.abs(result.imag).max(initial=0)) >= 2**53:
        raise unusable("complex integers beyond double precision")
    return result


def checked_columns(shape: Sequence[int], data: Array, rows: Array, starts: Array) -> tuple[Array, Array, Array]:
    """The arrays of a sparse matrix in compressed columns, cut to the entries in use.

    They are checked here, since SciPy's routines trust them.
    """
    if len(shape) != 2 or rows.dtype.kind not in "iu" or starts.dtype.kind not in "iu":
        raise damaged("a sparse matrix has an impossible shape")
    starts = starts.astype(np.int64)
    if len(starts) != shape[1] + 1 or starts[0] != 0 or starts.min() < 0 or (np.diff(starts) < 0).any():
        raise damaged("a sparse matrix has impossible column offsets")
    count = int(starts[-1])
    if count > min(len(rows), len(data)):
        raise damaged("a sparse matrix lacks some of its entries")
    rows = rows[:count].astype(np.int64)
    if count and not 0 <= rows.min() <= rows.max() < shape[0]:
        raise damaged("a sparse matrix has an entry outside its rows")
    return data[:count], rows, starts


def sparse_columns(shape: Sequence[int], data: Array, rows: Array, starts: Array) -> Value:
    """A sparse array from compressed columns."""
    data, rows, starts = checked_columns(shape, data, rows, starts)
    matrix = sp.csc_array((data, rows, starts), shape=tuple(shape))
    matrix.sum_duplicates()
    if matrix.nnz != len(rows):
        raise damaged("a sparse matrix has two entries in one place")
    return matrix


def text_rows(codes: Array) -> Value:
    """An array of character codes as a string, or as a list of its rows without their padding."""
    if codes.size == 0:
        return ""
    if codes.ndim != 2 or codes.size > MAX_LIST:
        raise unusable("a large or many-dimensional array of characters")
    if codes.dtype.kind not in "iu" or not 0 <= codes.min() <= codes.max() <= 0x10FFFF:
        raise damaged("a string has impossible characters")
    rows = ["".join(map(chr, row)) for row in codes.tolist()]
    # UTF-16 stores some characters as two codes.
    rows = [row.encode("utf-16", "surrogatepass").decode("utf-16", "backslashreplace") for row in rows]
    return rows[0] if len(rows) == 1 else [row.rstrip(" \0") for row in rows]
