"""The proved order of a permutation group, and a proved bound on its words' lengths. See docs/proofs/words.md."""

import math
from contextlib import suppress
from dataclasses import dataclass

from ..numerics.rounding import Array
from .action import PermutationGroup
from .chain import Chain
from .giants import swap_bound
from .points import checked
from .search import reach
from .short import Table
from .work import OverLimit, Work

#: Limits of work, in operations: about 3 s and 0.1 s.
DEFAULT = 9e8
SMALL_DEFAULT = 3e7


@dataclass(frozen=True)
class WordBound:
    """The order of a group, and a bound on the length of the words in its generators that its elements need."""

    order: int
    #: Every element is a product of at most so many generators and inverses. At least 1.
    diameter: int
    #: Whether that is the true diameter of the Cayley graph.
    exact: bool

    @property
    def weight(self) -> float:
        """The diameter as a double; infinite if it is too large for one."""
        return float(self.diameter) if self.diameter < 1e300 else math.inf


def shorter(first: WordBound | None, second: WordBound | None) -> WordBound | None:
    return min(filter(None, (first, second)), key=lambda bound: bound.diameter, default=None)


def chain_bound(action: PermutationGroup, chain: Chain, work: Work, cosets: float = 3e5) -> int:
    """A bound on the diameter: the sum, over the levels of the chain, of the longest word that each needs.

    The first levels are searched together, which gives a shorter word, as long as they have about `cosets` cosets.
    """
    table = Table(action.generators, chain, action.least, work)
    table.shorten(work.share(0.7), patience=30)
    longest, sizes = table.longest(), [len(level.orbit) for level in chain.levels]
    top = sum(math.prod(sizes[: i + 1]) * len(action.steps) <= 4 * cosets for i in range(len(sizes)))
    with suppress(OverLimit):
        if top > 1:
            base = [level.point for level in chain.levels[:top]]
            return reach(action.steps, base, work, math.prod(sizes[:top]))[1] + sum(longest[top:])
    return sum(longest)


def _by_chain(action: PermutationGroup, chain: Chain, work: Work) -> WordBound:
    """The true diameter if all elements can be searched within the work, and otherwise `chain_bound`."""
    order, base, k = chain.order, [level.point for level in chain.levels], len(action.steps)
    with suppress(OverLimit):
        # With very many generators, the search is likely to end long before it has tried every product.
        if order * (k + 2) * (12 + 3 * len(base)) < work.left / 2 or k**2 > 4 * order:
            return WordBound(order, reach(action.steps, base, work.share(0.7), order)[1], True)
    return WordBound(order, chain_bound(action, chain, work), False)


def _large(action: PermutationGroup, work: Work) -> WordBound | None:
    """The bound for a group that is neither cyclic nor small enough to list."""
    action.arrange()
    if order := action.giant():
        swaps = swap_bound(action.steps, work)
        best = WordBound(order, swaps, False) if swaps else None
        with suppress(OverLimit):
            if action.giant_table_cost < work.left:
                best = shorter(best, _by_chain(action, action.chain(order), work))
        return best
    found = action.solved()
    return _by_chain(action, found, work) if isinstance(found, Chain) else WordBound(*found, True)


def word_bound(permutations: Array, *, work: float = DEFAULT) -> WordBound | None:
    """The order and a bound on the diameter, both proved, or None if that takes more than `work` operations.

    Each row of `permutations` is a generator, counted from 0. A larger limit may give a smaller bound.
    """
    limit = Work(work)
    with suppress(OverLimit):
        action = PermutationGroup(checked(permutations), limit)
        found = action.listed()
        return WordBound(found[0], max(1, found[1]), True) if found else _large(action, limit)
    return None


def group_order(permutations: Array, *, work: float = SMALL_DEFAULT) -> int | None:
    """The proved order of the group, or None if finding it takes more than `work` operations."""
    with suppress(OverLimit):
        action = PermutationGroup(checked(permutations), Work(work))
        if found := action.listed():
            return found[0]
        action.arrange()
        if order := action.giant():
            return order
        solved = action.solved()
        return solved.order if isinstance(solved, Chain) else solved[0]
    return None
