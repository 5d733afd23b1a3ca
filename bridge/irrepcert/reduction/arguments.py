"""The matrices that the methods of a `Reduction` take and return."""

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics import checks, foreign
from ..numerics import scipy_sparse as sp
from ..numerics.rounding import Array, any_complex, times_power_of_two, unit_exponent
from ..numerics.sparse import as_dense, in_doubles
from .bases.encoding import with_quaternion_tiles


def for_each(value: object, name: str, work: Callable[[object, str], Any]) -> Any:
    """work(matrix, its name) for one matrix; or the list of these results, for a list or a stack of matrices."""
    plain = isinstance(value, np.ndarray) and value.ndim < 3 and value.dtype != object
    if not (plain or checks.is_sparse(value) or foreign.is_matrix(value)):
        value = checks.items(value, name)
        if not value or checks.numeric(value[0], name).ndim != 1:
            return [work(entry, f"{name}, matrix {i}") for i, entry in enumerate(value, 1)]
    return work(value, name)


def checked_matrix(value: object, name: str, n: int, field: str) -> tuple[Any, int]:
    """A checked n×n matrix with entries of moderate size, and the power of two that undoes its scaling."""
    array = checks.numeric(value, name)
    if array.shape != (n, n):
        raise InputError(f"{name} must be {n}x{n}, but has shape {array.shape}")
    matrix: Any = in_doubles(array, name, "csr") if checks.is_sparse(array) else checks.doubles(array, name)
    values: Array = matrix.data if checks.is_sparse(matrix) else matrix
    if field == "R" and any_complex(values):
        raise InputError(f"{name} is complex, but the decomposition is over R; decompose with field='C'")
    if 1e-100 < abs(np.vdot(values, values)) < 1e100:
        return matrix, 0
    exponent = -int(unit_exponent(values))
    return scaled(matrix, -exponent), exponent


def checked_component(component: object, count: int) -> int:
    """The number of one of so many components, counted from 0."""
    if isinstance(component, bool) or not isinstance(component, numbers.Integral) or not 0 <= int(component) < count:
        raise InputError(f"component must be a whole number from 0 to {count - 1}, not {component!a:.60}")
    return int(component)


def checked_block(value: object, name: str, copies: int, width: int, field: str) -> Any:
    """The reduced block of a component with so many copies."""
    array, size = checks.numeric(value, name), copies * (2 if width == 4 else 1)
    if not copies:
        if 0 not in array.shape:
            raise InputError(f"{name} must be empty, since its component does not occur")
        return np.zeros((0, 0))
    block = in_doubles(array, name, "csr") if checks.is_sparse(array) else np.atleast_2d(checks.dense(array, name))
    if block.shape != (size, size):
        raise InputError(f"{name} must be {size}x{size}, but has shape {block.shape}")
    if field == "R" and width == 1 and any_complex(block):
        raise InputError(f"{name} is complex, but its component is of real type")
    nearest = with_quaternion_tiles(block, np.full(size, width == 4))
    if width == 4 and not abs(nearest - block).max() <= 1e-6 * abs(block).max():
        raise InputError(f"{name} is of quaternionic type, so its 2x2 tiles must be [[a, b], [-conj(b), conj(a)]]")
    return nearest


def as_kind(matrix: Any, sparse: bool) -> Any:
    """The matrix as a SciPy sparse array, or as a dense one."""
    if not sparse:
        return as_dense(matrix)
    return matrix if checks.is_sparse(matrix) else sp.csr_array(matrix)


def scaled(matrix: Any, exponent: int) -> Any:
    """A dense or "csr" matrix times a power of two."""
    if not exponent:
        return matrix
    if not checks.is_sparse(matrix):
        return times_power_of_two(matrix, exponent)
    return type(matrix)((times_power_of_two(matrix.data, exponent), matrix.indices, matrix.indptr), matrix.shape)
