"""Checks a caller's matrices, and wraps each as the cheapest kind of `Image` that holds it exactly."""

import math
from typing import Any

import numpy as np

from ..errors import InputError
from . import checks
from . import scipy_sparse as sp
from .images import Dense, Image, Monomial, Sparse
from .rounding import Array, any_complex

_LARGEST_NORM = 1e100


def _monomial(rows: Array, columns: Array, values: Array, n: int, name: str) -> Monomial | None:
    """The monomial matrix with these n entries, if they fill every row and column."""
    if not np.count_nonzero(np.bincount(rows)) == np.count_nonzero(np.bincount(columns)) == n:
        return None
    index, phases = np.empty(n, np.intp), np.empty_like(values)
    index[rows], phases[rows] = columns, values
    return Monomial(index, checks.doubles(phases, name, finite=False))


def monomial_columns(rows: Array, values: Array) -> Monomial | None:
    """The image whose k-th column holds values[k] in rows[k], if that is monomial and `as_image` would accept it."""
    image = _monomial(rows, np.arange(len(rows)), values, len(rows), "") if values.all() else None
    if image is None or not image.norm < _LARGEST_NORM:
        return None
    image.declared_complex = any_complex(values)
    return image


def _from_dense(array: Array, name: str, copy: bool) -> Image:
    n = len(array)
    flipped = array.flags.f_contiguous
    if np.count_nonzero(array[:, 0] if flipped else array[0]) == 1:
        flat = array.ravel(order="F" if flipped else "C")
        (places,) = (flat != 0).nonzero()
        if len(places) == n:
            rows, columns = np.divmod(places, n)[:: -1 if flipped else 1]
            if image := _monomial(rows, columns, flat[places], n, name):
                return image
    matrix = checks.doubles(array, name, finite=False)
    packed = matrix.flags.c_contiguous or matrix.flags.f_contiguous
    return Dense(matrix.copy(order="K") if (copy and matrix is array) or not packed else matrix)


def _from_sparse(array: Any, name: str) -> Image:
    n = array.shape[0]
    if array.format in ("csr", "csc") and np.array_equal(array.indptr, np.arange(n + 1)):
        rows, columns = (np.arange(n), array.indices[:n])[:: 1 if array.format == "csr" else -1]
        if image := _monomial(rows, columns, array.data[:n], n, name):
            return image
    matrix = sp.csr_array(array, copy=True)
    matrix = sp.csr_array((checks.doubles(matrix.data, name), matrix.indices, matrix.indptr), shape=matrix.shape)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if np.array_equal(matrix.indptr, np.arange(n + 1)):
        return _monomial(np.arange(n), matrix.indices, matrix.data, n, name) or Sparse(matrix)
    return Sparse(matrix)


def _shape_advice(array: Any) -> str:
    """Advice on the likely mistake behind an image that is not square; it may be empty."""
    short, long = min(array.shape, default=0), max(array.shape, default=0)
    if array.ndim not in (1, 2) or short == 0:
        return ""
    if array.ndim == 1 or short == 1:
        return ". If it is a list of indices, use Permutations"
    return "" if long % short else ". Several matrices go in a list or cell array, not side by side"


def as_image(value: object, name: str, *, copy: bool = False) -> Image:
    """Check a caller's matrix and wrap it. With `copy`, the result shares no memory with it."""
    if isinstance(value, Image):
        return value
    array = checks.numeric(value, name)
    if array.ndim < 2 and math.prod(array.shape) == 1:
        array = array.reshape(1, 1)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.shape[0] == 0:
        raise InputError(f"{name} must be a square matrix, but has shape {array.shape}{_shape_advice(array)}")
    image = _from_sparse(array, name) if checks.is_sparse(array) else _from_dense(array, name, copy)
    if not image.norm < _LARGEST_NORM:
        checks.require_finite(image.values, name)
        raise InputError(f"{name} has entries too large to compute with")
    image.declared_complex = array.dtype.kind == "c"
    image.single = checks.is_single(array)
    return image


def as_images(value: object, name: str) -> list[Image]:
    """A non-empty list of images of one size."""
    entries = checks.matrices(value, name, square=True)
    images = [as_image(entry, f"{name}, matrix {i}") for i, entry in enumerate(entries, 1)]
    if not images:
        raise InputError(f"{name} holds no matrices")
    n = images[0].n
    for i, image in enumerate(images, 1):
        if image.n != n:
            raise InputError(f"{name}, matrix {i} is {image.n}x{image.n}, but the first is {n}x{n}")
    return images
