"""Permutations as rows of points: p∘q is p[q]."""

import math

import numpy as np

from ..errors import InputError
from ..numerics.rounding import Array
from .work import Work


def are_permutations(rows: Array, first: int) -> bool:
    """Whether each row of a 2-D array holds each of the numbers first, first + 1, … once."""
    is_table = rows.ndim == 2 and rows.dtype.kind in "iuf"
    return is_table and bool((np.sort(rows) == first + np.arange(rows.shape[1])).all())


def checked(permutations: object) -> Array:
    """Permutations of 0..n−1, one in each row, in a narrow integer type. Raises InputError for anything else."""
    try:
        rows = np.asarray(permutations)
    except ValueError:
        rows = np.empty(0)
    if not are_permutations(rows, 0):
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


def _joined(least: Array, these: Array, those: Array, work: Work) -> Array:
    """Given the least point of each point's class, the same after the classes of these[i] and those[i] are joined.

    `these` and `those` hold least points. The given array `least` is overwritten.
    """
    while (apart := np.flatnonzero(these != those)).size:
        work.spend(len(least) + 4 * len(apart), 10)
        these, those = these[apart], those[apart]
        np.minimum.at(least, np.maximum(these, those), np.minimum(these, those))
        while ((further := least[least]) != least).any():
            work.spend(len(least) / 2, 3)
            least = further
        these, those = least[these], least[those]
    return least


def _class_numbers(least: Array) -> Array:
    return np.asarray((np.cumsum(least == np.arange(len(least))) - 1)[least])


def orbits(rows: Array, work: Work | None = None) -> Array:
    """The least point of each point's orbit. A row may also be an earlier result, which stands for its generators."""
    least, work = np.arange(rows.shape[1]), work or Work(math.inf)
    for row in rows:
        work.spend(len(row), 3)
        least = _joined(least, least, least[row], work)
    return least


def orbit_numbers(rows: Array) -> Array:
    """The number of each point's orbit. Orbits are counted from 0, in the order of their least points."""
    return _class_numbers(orbits(rows))


def component_numbers(n: int, these: Array, those: Array) -> Array:
    """As `orbit_numbers`, for the connected components of a graph on n points with edges from these[i] to those[i]."""
    return _class_numbers(_joined(np.arange(n), these, those, Work(math.inf)))


def spanning_forest(rows: Array) -> tuple[Array, Array, Array]:
    """A breadth-first tree of each orbit, rooted at its least point.

    Returns the points in the order in which they are reached, orbit by orbit; and, indexed by point, the point that it
    is reached from (−1 at a root) and the row that takes it there.
    """
    n = rows.shape[1]
    targets = rows.T.tolist()
    order: list[int] = []
    seen, parents, steps = [False] * n, [-1] * n, [0] * n
    for root in range(n):
        if seen[root]:
            continue
        seen[root], orbit = True, [root]
        for point in orbit:
            for step, target in enumerate(targets[point]):
                if not seen[target]:
                    seen[target], parents[target], steps[target] = True, point, step
                    orbit.append(target)
        order += orbit
    return np.array(order), np.array(parents), np.array(steps)


def cycle_lengths(row: Array, work: Work) -> list[int]:
    counts = np.bincount(orbits(row[None], work))
    return list(counts[counts > 0].tolist())
