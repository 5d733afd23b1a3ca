"""SymPy's and QuTiP's objects as arrays. They are known by their attributes, so neither library is ever imported."""

from typing import Any

import numpy as np

from ..errors import InputError
from . import scipy_sparse as sp
from .rounding import Array


def is_permutation(value: object) -> bool:
    """Whether this is a SymPy permutation."""
    return getattr(value, "is_Permutation", False) is True


def is_permutation_group(value: object) -> bool:
    """Whether this is a SymPy permutation group."""
    return hasattr(type(value), "schreier_sims") and hasattr(type(value), "generators")


def _is_symbolic(value: object) -> bool:
    return getattr(value, "is_Matrix", False) is True and hasattr(value, "evalf")


def _is_quantum(value: object) -> bool:
    return hasattr(type(value), "isket") and hasattr(type(value), "full")


def is_matrix(value: object) -> bool:
    """Whether this is one matrix of either library, or a permutation that stands for one."""
    return is_permutation(value) or _is_symbolic(value) or _is_quantum(value)


def generators_of(value: Any) -> Any:
    """The generators of a SymPy permutation group. Anything else is returned as it is."""
    return list(value.generators) if is_permutation_group(value) else value


def padded(entries: list[Any]) -> list[Any]:
    """SymPy sizes a permutation by the last point that it names. Those of one list all get the largest size."""
    size = max((entry.size for entry in entries if is_permutation(entry)), default=0)
    return [entry.resize(size) if is_permutation(entry) and entry.size < size else entry for entry in entries]


def _sparse(values: Array, rows: object, columns: object, shape: tuple[int, int]) -> Any:
    return sp.csr_array((values, (rows, columns)), shape=shape)


def _number(entry: Any, name: str) -> complex:
    """The nearest double. A part in which all digits cancel is 0."""
    if getattr(entry, "is_Integer", False) and abs(entry) > 2**53:
        raise InputError(f"{name} has whole numbers that double precision cannot hold; round it first")
    try:
        parts = entry.evalf(30).as_real_imag()
        return complex(*(float(part) if part.is_comparable or not part.is_Float else 0.0 for part in parts))
    except (TypeError, AttributeError):
        raise InputError(f"{name} has an entry that is no number: {entry!a:.60}. Substitute values first") from None


def _from_symbolic(matrix: Any, name: str) -> Any:
    try:
        entries = (matrix if hasattr(matrix, "todok") else matrix.as_explicit()).todok()
    except (ValueError, AttributeError) as error:
        raise InputError(f"{name} is not a matrix of numbers: {error}") from error
    known = {entry: _number(entry, name) for entry in set(entries.values())}
    values = np.array([known[entry] for entry in entries.values()], dtype=complex)
    values = values if values.imag.any() else values.real
    rows, columns = np.array(list(entries), dtype=np.intp).reshape(-1, 2).T
    shape = (int(matrix.shape[0]), int(matrix.shape[1]))
    if "Sparse" in type(matrix).__name__:
        return _sparse(values, rows, columns, shape)
    array = np.zeros(shape, values.dtype)
    array[rows, columns] = values
    return array


def _from_quantum(value: Any) -> Any:
    value = value.dag() if value.isbra else value
    if hasattr(value.data, "as_scipy"):
        return value.data.as_scipy().tocsr(copy=True)
    return value.data.tocsr(copy=True) if hasattr(value.data, "tocsr") else value.full()


def as_array(value: Any, name: str) -> Any:
    """A dense or sparse array for such a matrix, or for a list of kets or columns. Anything else is left as it is."""
    if is_permutation(value):
        return _sparse(np.ones(value.size), value.array_form, np.arange(value.size), (value.size, value.size))
    if _is_symbolic(value):
        return _from_symbolic(value, name)
    if _is_quantum(value):
        return _from_quantum(value)
    listed = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype == object and value.ndim)
    if not (listed and len(value) and all(map(is_matrix, value))):
        return value
    columns = [as_array(entry, name) for entry in value]
    if any(column.shape != (columns[0].shape[0], 1) for column in columns):
        raise InputError(f"{name} must be one matrix, or a list of kets or columns of one length")
    return np.hstack([column if isinstance(column, np.ndarray) else column.toarray() for column in columns])
