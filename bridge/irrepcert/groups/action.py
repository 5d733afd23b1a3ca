"""A group of permutations, and the several ways to find its order."""

import math
from contextlib import suppress

import numpy as np

from ..numerics.rounding import Array
from .chain import Chain
from .giants import giant_order
from .points import cycle_lengths, distinct, orbits, restricted, symmetric
from .search import small_group, whole_group
from .work import OverLimit, Work


class PermutationGroup:
    """A group of permutations. `giant`, `solved` and `chain` may be called only after `arrange`.

    generators: the distinct ones other than the identity, on the n points that they move.
    steps: these and their inverses.
    """

    def __init__(self, permutations: Array, work: Work) -> None:
        work.spend(4 * permutations.size, len(permutations) + 10, held=7 * permutations.size)
        #: The rows of `permutations` that are kept.
        self.rows = distinct(permutations)
        moved = (permutations != np.arange(permutations.shape[1])).any(axis=0)
        self.generators = restricted(permutations[self.rows], np.flatnonzero(moved))
        self.steps, self._work = symmetric(self.generators), work
        self.n = self.generators.shape[1]
        #: The least work that a table of short words takes if the group is symmetric or alternating.
        self.giant_table_cost = 60 * self.n**4

    def cyclic_order(self) -> int | None:
        """The order, if there is no generator but one and its inverse."""
        if not self.rows or len(symmetric(self.generators[:1])) == len(self.steps):
            return math.lcm(*cycle_lengths(self.generators[0], self._work)) if self.rows else 1
        return None

    def listed(self) -> tuple[int, int] | None:
        """The order and the diameter of a group that is cyclic or tiny."""
        products = min(self._work.left / 8, 1e6) / (40 + self.n / 2)
        if found := small_group(self.steps, int(products)):
            return found
        # The listing has failed. It was tried, and is paid for, only on up to 256 points.
        self._work.spend(products * (40 + self.n / 2) if self.n <= 256 else 0)
        return (order, order // 2) if (order := self.cyclic_order()) else None

    def arrange(self) -> None:
        """Renumber the points, from which a chain takes its base in order, and label their orbits.

        Short orbits come first, for small tables. The points that the sparsest generator moves come last, and their
        neighbours before them, so that even the deep levels of the chain have short generators.
        """
        least = orbits(self.generators, self._work)
        moved = self.generators != np.arange(self.n)
        near, nearness = moved[moved.sum(axis=1).argmin()], np.zeros(self.n, int)
        for _ in range(min(100, 10**6 // self.steps.size)):
            if near.all():
                break
            self._work.spend(self.steps.size, 4)
            nearness += near
            near = near | near[self.steps].any(axis=0)
        points = np.lexsort((nearness, least, np.bincount(least)[least]))
        self.generators, self.steps = restricted(self.generators, points), restricted(self.steps, points)
        starts = np.flatnonzero(np.diff(least[points], prepend=-1))
        self.sizes: list[int] = np.diff(starts, append=self.n).tolist()
        self.least = np.repeat(starts, self.sizes)

    def giant(self) -> int | None:
        """The order, if the group is recognised as symmetric or alternating."""
        with suppress(OverLimit):
            if len(self.sizes) == 1 and self.n > 12:
                return giant_order(self.generators, self._work.share(0.5, 6e7))
        return None

    def solved(self) -> Chain | tuple[int, int]:
        """A stabiliser chain, or else the order and the diameter from a search of the whole group.

        A chain stores a permutation for each point of an orbit. Where that is much, a short search is tried first.
        """
        table, left = self.sizes[0] * self.n, self._work.left
        with suppress(OverLimit):
            if 10**5 < table < left / 12:
                return whole_group(self.steps, self.least, self._work.share(1, 4 * table))
        with suppress(OverLimit):
            if table < left / 12:
                return self.chain()
        return whole_group(self.steps, self.least, self._work)

    def chain(self, ceiling: int | None = None) -> Chain:
        """A stabiliser chain. `ceiling` is a proved upper bound on the order, at which the work can stop."""
        if ceiling is None and self.n <= 1000:
            ceiling = math.prod(map(math.factorial, self.sizes))
        return Chain(self.generators, self._work, ceiling)
