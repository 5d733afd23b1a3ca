"""Recognising the symmetric and alternating groups, whose chains are the most costly."""

import math
from collections.abc import Iterator
from itertools import accumulate, islice

import numpy as np

from ..numerics.random_products import RandomProducts
from ..numerics.rounding import Array
from .points import cycle_lengths
from .search import reach
from .work import Work


def giant_order(generators: Array, work: Work) -> int | None:
    """n! or n!/2, if Jordan's theorem shows that this transitive group holds every even permutation."""
    k, n = generators.shape
    size, variety = max(k, 5), 0
    # Every generator starts as one of the words, so no step needs to spend a product on a fresh one. The running
    # product of the words mixes in fewer steps than they do.
    words = RandomProducts(list(generators.astype(np.intp)), np.ndarray.take, np.random.default_rng(0), size, fresh=0.0)
    steps = 4 + size // 4
    elements: Iterator[Array] = islice(accumulate(words, np.ndarray.take), steps - 1, None, steps)
    # One element in about log₂ n has a cycle of the kind that is needed.
    for tried in range(10 * n.bit_length()):
        work.spend(n * steps, 2 * steps + 6)
        lengths = set(cycle_lengths(next(elements), work))
        p, variety = max(lengths), max(variety, len(lengths))
        # Most large permutations have at least three different cycle lengths. Give up early if no element has.
        if tried > 10 and variety < 3:
            break
        if n / 2 < p < n - 2 and all(p % d for d in range(2, math.isqrt(p) + 1)):
            odd = any((n - len(cycle_lengths(row, work))) % 2 for row in generators)
            work.spend(n**1.6)
            return math.factorial(n) // (1 if odd else 2)
    return None


def swap_bound(generators: Array, work: Work) -> int | None:
    """A bound on the diameter of the symmetric group, if a generator is a swap and all pairs can be searched."""
    n = int(generators.shape[1])
    if 12 * n * n * (len(generators) + 2) > work.left:
        return None
    moved = generators != np.arange(n)
    for row in moved[moved.sum(axis=1) == 2][:1]:
        return (n - 1) * (2 * reach(generators, np.flatnonzero(row).tolist(), work, n * (n - 1))[1] + 1)
    return None
