"""Validators for the numbers and matrices that callers pass."""

import math
import numbers
import sys
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ..errors import InputError, LimitError
from . import foreign
from .rounding import Array

MAX_LIST = 1_000_000
MAX_DENSE_ENTRIES = 2**30
MAX_DIMENSION = 10_000_000


def is_sparse(value: object) -> bool:
    """Whether this is a SciPy sparse matrix. Does not import SciPy: whoever holds one has done so."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def number(value: object, name: str) -> float:
    """A finite real number."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if foreign.is_matrix(value) or getattr(value, "ndim", 0) == 2:
        raise InputError(f"{name} must be a real number, not a matrix. Several matrices go in one list, as in [A, B]")
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a real number, not {value!a:.60}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(f"{name} must be finite, not {result}")
    return result


def between(value: object, name: str, low: float, high: float) -> float:
    """A number strictly between two others."""
    result = number(value, name)
    if not low < result < high:
        raise InputError(f"{name} must lie strictly between {low:g} and {high:g}, not {result:g}")
    return result


def non_negative(value: object, name: str) -> float:
    """A finite number that is at least 0."""
    result = number(value, name)
    if result < 0:
        raise InputError(f"{name} must not be negative, not {result:g}")
    return result


def count(value: object, name: str) -> int:
    """A whole number that is at least 1."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) >= 1:
        return int(value)
    result = number(value, name)
    if result < 1 or not result.is_integer():
        raise InputError(f"{name} must be a positive whole number, not {result:g}")
    return int(result)


def flag(value: object, name: str) -> bool:
    """True or false, also as 1 or 0."""
    if not isinstance(value, np.bool_ | numbers.Real) or value not in (0, 1):
        raise InputError(f"{name} must be true or false, not {value!a:.60}")
    return bool(value)


def field_name(value: object) -> str | None:
    """ "R", "C" or None, from either case."""
    if value is None:
        return None
    if not isinstance(value, str) or value.strip().upper() not in ("R", "C"):
        raise InputError(f"field must be 'R' or 'C', not {value!a:.60}")
    return value.strip().upper()


def numeric(value: object, name: str) -> Any:
    """A dense or sparse array of numbers, in the type it came in. Its entries are not read yet."""
    array = value if type(value) is np.ndarray and value.dtype != object else foreign.as_array(value, name)
    if type(array) is not np.ndarray and not is_sparse(array):
        try:
            array = np.asarray(array)
        except (ValueError, TypeError) as error:
            raise InputError(f"{name} is not a matrix of numbers: {error}") from error
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must be a matrix of numbers, not {type(value).__name__} of {array.dtype}")
    if max(array.shape, default=0) > MAX_DIMENSION:
        raise LimitError(f"{name} has shape {array.shape}; the limit is {MAX_DIMENSION:,} rows and columns")
    return array


def is_single(array: Any) -> bool:
    """Whether the entries are floating-point numbers of less than double precision."""
    return array.dtype.kind in "fc" and bool(np.finfo(array.dtype).bits < 64)


def require_finite(values: Array, name: str) -> None:
    """Refuse doubles with NaN or Inf."""
    flat = values.ravel(order="K")
    # A finite sum of squares settles it in one quick pass.
    if not np.isfinite(np.vdot(flat, flat)) and not np.isfinite(values).all():
        raise InputError(f"{name} contains NaN or Inf")


def doubles(values: Array, name: str, *, finite: bool = True) -> Array:
    """The same numbers in double precision; real if no imaginary part is left.

    finite: False if the caller will refuse NaN and Inf itself.
    """
    if values.dtype.kind == "c" and not values.imag.flat[:16].any() and not values.imag.any():
        values = values.real.copy()
    result = values.astype(np.complex128 if values.dtype.kind == "c" else np.float64, copy=False)
    if finite or result is not values:
        require_finite(result, name)
    if result is not values and values.itemsize >= 8:
        with np.errstate(invalid="ignore"):
            if not np.array_equal(result.astype(values.dtype), values):
                raise InputError(f"{name} has {values.dtype} entries that double precision cannot hold; round it first")
    return result


def dense(array: Any, name: str) -> Array:
    """A dense array of finite doubles, from the result of `numeric`."""
    if is_sparse(array):
        if math.prod(array.shape) > MAX_DENSE_ENTRIES:
            raise LimitError(f"{name} has shape {array.shape}; the limit is {MAX_DENSE_ENTRIES:,} entries")
        array = array.toarray()
    return doubles(array, name)


def items(value: object, name: str) -> list[Any]:
    """The entries of a list-like argument. One that is not a list yet might never end, and has a lower limit."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.ravel()
    scalar = isinstance(value, np.ndarray) and value.ndim == 0
    if scalar or isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{name} must be a list, not {type(value).__name__}")
    most = MAX_DIMENSION if isinstance(value, list) else MAX_LIST
    result = list(islice(value, most + 1))
    if len(result) > most:
        raise LimitError(f"{name} has more than {most:,} entries")
    return result


def entries(value: object, name: str) -> list[Any]:
    """The entries of a list or an array that has one for each block. Whole numbers in an array become Python's."""
    if not isinstance(value, np.ndarray):
        return items(value, name)
    flat = value.ravel()
    if flat.dtype.kind == "f" and (np.abs(flat) < 2**53).all() and (flat == np.rint(flat)).all():
        flat = flat.astype(np.int64)
    return items(flat.tolist() if flat.dtype.kind in "iu" else flat, name)


def matrices(value: object, name: str, *, square: bool) -> list[Any]:
    """The matrices in a list, in a stack (r, n, d), or alone. Square ones may also be stacked as (n, n, r)."""
    if is_sparse(value) or foreign.is_matrix(value):
        return [value]
    if isinstance(value, np.ndarray) and value.dtype != object:
        if value.ndim in (1, 2):
            return [value]
        if square and value.ndim == 3 and value.shape[0] == value.shape[1] != value.shape[2]:
            value = np.moveaxis(value, 2, 0)
    return foreign.padded(items(value, name))
