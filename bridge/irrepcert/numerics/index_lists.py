"""Permutations as callers write them: counted from 0 or from 1, with RepLAB's signs, or as SymPy's objects."""

import numbers

import numpy as np

from ..errors import InputError
from . import checks, foreign
from .images import Monomial
from .rounding import Array


def _row(entry: object, name: str) -> Array:
    array = checks.numeric(getattr(entry, "array_form", entry), name)
    if np.prod(array.shape) != max(array.shape, default=0) or 0 in array.shape or array.dtype.kind not in "iuf":
        raise InputError(
            f"{name} must be a list of indices, but is an array of {array.dtype} with shape {array.shape}. "
            "Matrices are given as generators"
        )
    return checks.dense(array, name).ravel()


def index_lists(value: object, name: str) -> tuple[Array, Array]:
    """(points, signs), both k×N: list g sends i to points[g, i], counted from 0, with the sign signs[g, i]."""
    value = foreign.generators_of(value)
    if checks.is_sparse(value) or (isinstance(value, np.ndarray) and value.dtype != object):
        array = checks.dense(checks.numeric(value, name), name)
        value = array.ravel() if array.ndim == 2 and array.shape[1] == 1 and array.any() and np.ptp(array) else array
    is_row = isinstance(value, np.ndarray) and value.dtype != object and value.ndim == 1 and value.size > 0
    entries = [value] if is_row or foreign.is_permutation(value) else checks.items(value, name)
    if not entries:
        raise InputError(f"{name} holds no lists")
    if all(isinstance(entry, numbers.Number) for entry in entries):
        entries = [entries]
    rows = [_row(entry, f"{name}, list {i}") for i, entry in enumerate(foreign.padded(entries), 1)]
    size, first = len(rows[0]), int(rows[0].all())
    for i, row in enumerate(rows, 1):
        if len(row) != size:
            raise InputError(f"{name}, list {i} has {len(row)} entries, but the first has {size}")
        if not np.array_equal(np.sort(np.abs(row) if first else row), np.arange(first, first + size)):
            wanted = f"{first} to {first + size - 1} once, as the first does"
            if i == 1:
                wanted = f"0 to {size - 1} once, or each of 1 to {size} once with any signs. Cycles are not read"
            raise InputError(f"{name}, list {i} is no permutation: it must hold each of {wanted}")
    table = np.array(rows)
    return np.abs(table).astype(np.intp) - first, np.where(table < 0, -1.0, 1.0)


def permutation_matrices(value: object, name: str) -> list[Monomial]:
    """The matrix of a list p sends the i-th basis vector to the p[i]-th, with the sign of p[i]."""
    return [Monomial(points, signs).adjoint() for points, signs in zip(*index_lists(value, name), strict=True)]


def permutation_rows(value: object, name: str) -> Array:
    """Plain permutations counted from 0. Signed ones act on twice the points: the basis vectors and their negatives."""
    points, signs = index_lists(value, name)
    if (signs > 0).all():
        return points
    size = points.shape[1]
    return np.hstack([points + size * (signs < 0), points + size * (signs > 0)])
