"""Index arithmetic for runs: consecutive stretches of one array, such as the columns of each block, given by length."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from .rounding import Array

T = TypeVar("T")


def edges_of(lengths: Array | Iterable[int]) -> Array:
    """Where each run starts, and then where the last one ends: (2, 3) gives (0, 2, 5)."""
    listed = lengths if isinstance(lengths, np.ndarray) else np.fromiter(lengths, np.int64)
    edges = np.zeros(len(listed) + 1, np.int64)
    np.cumsum(listed, out=edges[1:])
    return edges


def starts_of(lengths: Array | Iterable[int]) -> Array:
    """Where each run starts: (2, 3) gives (0, 2)."""
    return edges_of(lengths)[:-1]


def ranges(starts: Array | int, lengths: Array) -> Array:
    """Runs of consecutive numbers, one after the other: starts (7, 1) and lengths (2, 3) give (7, 8, 1, 2, 3)."""
    return np.asarray(np.arange(lengths.sum()) + (starts - starts_of(lengths)).repeat(lengths))


def cut(array: Array, lengths: Array | Iterable[int], axis: int = 0) -> list[Array]:
    """The runs of an array along one axis, as views."""
    return np.split(array, edges_of(lengths)[1:-1], axis=axis)


def batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    """The items in runs of this size, or of 1 if that is 0. The last run may be shorter."""
    step = max(1, size)
    return (items[start : start + step] for start in range(0, len(items), step))


def positions_of(numbers: Array) -> list[Array]:
    """For each of 0, 1, 2, …, the positions that hold it: (1, 0, 1) gives [(1,), (0, 2)]."""
    return cut(np.argsort(numbers, kind="stable"), np.bincount(numbers))


def clustered(classes: Array, values: Array, tolerance: float) -> Array:
    """Cuts each class wherever its sorted values step by more than the tolerance. A NaN stands alone.

    Returns each position's new class. These are numbered from 0, in the order of the old class and then of the value.
    """
    order, numbers = np.lexsort((values, classes)), np.zeros(len(values), np.intp)
    numbers[order[1:]] = np.cumsum(~(np.diff(values[order]) <= tolerance) | (np.diff(classes[order]) != 0))
    return numbers
