"""Permutations as rows of points: p∘q is p[q]."""

import math

import numpy as np

from ..errors import InputError
from ..numerics.rounding import Array
from .work import Work


def checked(permutations: object) -> Array:
    try:
        rows = np.asarray(permutations)
    except ValueError:
        rows = np.empty(0)
    if rows.ndim != 2 or rows.dtype.kind not in "iuf" or not (np.sort(rows) == np.arange(rows.shape[1])).all():
        raise InputError("permutations must hold one permutation of 0..n-1 in each row")
    return rows.astype(np.int16 if rows.shape[1] < 2**15 else np.int32)


def distinct(rows: Array) -> list[int]:
    """The index of the first of each set of equal rows, the identity aside."""
    first = {np.arange(rows.shape[1], dtype=rows.dtype).tobytes(): -1}
    for i, row in enumerate(rows):
        first.setdefault(row.tobytes(), i)
    return list(first.values())[1:]


def inverses(rows: Array) -> Array:
    result = np.empty(rows.shape, rows.dtype)
    result[np.arange(len(rows))[:, None], rows] = np.arange(rows.shape[1], dtype=rows.dtype)
    return result


def symmetric(rows: Array) -> Array:
    """The rows and their inverses, each once."""
    both = np.concatenate([rows, inverses(rows)])
    return both[distinct(both)]


def apply(table: Array, chosen: Array, points: Array) -> Array:
    """Row i is table[chosen[i]] ∘ points[i]."""
    return np.asarray(table.ravel().take(chosen[:, None] * table.shape[1] + points))


def restricted(rows: Array, points: Array) -> Array:
    """The action on an invariant list of points, each renamed by its place in the list."""
    name = np.zeros(rows.shape[1], rows.dtype)
    name[points] = np.arange(len(points))
    return name.take(rows.take(points, axis=1))


def orbits(rows: Array, work: Work | None = None) -> Array:
    """The least point of each point's orbit. A row may also be an earlier result, which stands for its generators."""
    least, work = np.arange(rows.shape[1]), work or Work(math.inf)
    for row in rows:
        work.spend(len(row), 3)
        while (apart := np.flatnonzero(least != least[row])).size:
            work.spend(len(row) + 4 * len(apart), 10)
            here, there = least[apart], least[row[apart]]
            np.minimum.at(least, np.maximum(here, there), np.minimum(here, there))
            while ((further := least[least]) != least).any():
                work.spend(len(row) / 2, 3)
                least = further
    return least


def orbit_numbers(rows: Array) -> Array:
    """The number of each point's orbit. Orbits are counted from 0, in the order of their least points."""
    least = orbits(rows)
    return np.asarray((np.cumsum(least == np.arange(len(least))) - 1)[least])


def cycle_lengths(row: Array, work: Work) -> list[int]:
    counts = np.bincount(orbits(row[None], work))
    return list(counts[counts > 0].tolist())
