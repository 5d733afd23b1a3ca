"""How a variable is read as a list of matrices, a number or labels: the same rules for every format."""

from typing import Any

import numpy as np

from ..errors import FileError, InputError
from ..formats.values import Value
from ..numerics import checks
from ..numerics.blocks import Label
from ..numerics.images import Image
from ..numerics.rounding import Array

STACK_AXES = ("first", "last")


def describe(value: Value) -> str:
    """What a value is, for a message."""
    if isinstance(value, str):
        return f"the text {value!a:.60}"
    if isinstance(value, list):
        return f"a cell of {len(value)}"
    if isinstance(value, dict):
        return "a struct"
    return "a number" if value.shape in ((), (1,), (1, 1)) else f"a {'x'.join(map(str, value.shape))} array"


def is_empty(value: Value) -> bool:
    """Whether this is [], {} or '', which stand for a variable that is left out."""
    return not value if isinstance(value, str | list) else 0 in value.shape


def _stack_axis(shape: tuple[int, ...], axis: str | None, rows: int | None) -> int:
    """The axis that counts the matrices: square ones, or ones with this many rows."""
    if axis is not None:
        return 0 if axis == "first" else 2
    first, last = (shape[1] == shape[2], shape[0] == shape[1]) if rows is None else (shape[1] == rows, shape[0] == rows)
    if first and last and shape != (1, 1, 1):
        raise FileError(
            f"its shape {shape} is ambiguous: the matrices could be counted by the first axis or by the last. "
            "Say which with --stack-axis, or store each matrix under a numbered name"
        )
    if not (first or last):
        raise InputError(f"its shape {shape} is no stack of {'square' if rows is None else f'{rows}-row'} matrices")
    return 0 if first else 2


def _matrix(value: Value, place: int) -> Any:
    if isinstance(value, Image):
        return value
    if isinstance(value, str | list) or value.ndim > 2:
        raise InputError(f"entry {place} must be a matrix, but is {describe(value)}")
    # Rounding depends on the order in memory, and the report must not. MAT files are in this order already.
    return value if checks.is_sparse(value) else np.asfortranarray(value)


def matrices(value: Value, axis: str | None, rows: int | None = None) -> list[Any]:
    """The matrices in a cell, in a stack, or alone.

    axis: "first" for (r, n, n) or "last" for n×n×r; None accepts whichever alone fits.
    rows: the number of rows, for matrices that need not be square.
    """
    if isinstance(value, str) or (not isinstance(value, list) and value.ndim > 3):
        raise InputError(f"it must be a cell of matrices, a stack of them or one matrix, but is {describe(value)}")
    if not isinstance(value, list):
        stack = np.moveaxis(value, _stack_axis(value.shape, axis, rows), 0) if value.ndim == 3 else [value]
        value = checks.items(stack, "the stack")
    return [_matrix(entry, i) for i, entry in enumerate(value, 1)]


def sets(value: Value) -> list[Value]:
    """The transversals in a cell, each still to be read by `matrices`."""
    # An n×n×1 array is saved as a matrix, so a matrix among other sets is a set of one.
    if not isinstance(value, list) or (len(value) > 1 and all(getattr(entry, "ndim", 0) == 2 for entry in value)):
        raise InputError(
            "it must be a cell with one cell or stack of matrices for each transversal. Plain matrices do not say "
            "where one transversal ends; if they are the whole group, wrap them in one more cell"
        )
    return value


def _dense(value: Value) -> Array:
    if checks.is_sparse(value) and value.shape[0] * value.shape[1] <= checks.MAX_LIST:
        value = value.toarray()
    if not isinstance(value, np.ndarray) or value.size > checks.MAX_DIMENSION:
        raise InputError(f"it must hold a few numbers, but holds {describe(value)}")
    return value.astype(np.uint8) if value.dtype == bool else value


def single(value: Value) -> Any:
    """One number or one string, also out of a 1×1 cell."""
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if isinstance(value, str):
        return value
    if isinstance(value, list | dict) or any(size != 1 for size in value.shape):
        raise InputError(f"it must be a single value, but is {describe(value)}")
    return _dense(value).item()


def vector(value: Value) -> list[Any]:
    """The entries of a row, a column or a cell."""
    if isinstance(value, list):
        return [single(entry) for entry in value]
    array = _dense(value)
    if array.size not in (0, max(array.shape, default=1)):
        raise InputError(f"it must be a row or a column, but is {describe(value)}, whose order is ambiguous")
    return list(array.ravel().tolist())


def labels(value: Value) -> list[Label]:
    """Component labels, still to be checked."""
    return [value] if isinstance(value, str) else vector(value)


def words(value: Value, images: int) -> list[list[int]]:
    """Rows of indices from 1, in a cell or a matrix, as lists of indices from 0."""
    if not isinstance(value, list):
        array = np.atleast_2d(_dense(value))
        value = [array] if array.shape[1] == 1 else list(array)
    result = [[checks.count(index, "each index (they count from 1)") - 1 for index in vector(row)] for row in value]
    for i, word in enumerate(result, 1):
        if len(word) < 2 or max(word) >= images:
            raise InputError(f"relation {i} needs two or more indices from 1 to {images}")
    return result
