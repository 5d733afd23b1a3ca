"""The steps that every walk certificate takes: estimate the cost, read the images, and set up the tests on them.

The six functions of `algorithms` take some of these steps on one block. `all_blocks` takes them all, on every block.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from ..proof.gauge import Gauge
from ..proof.problem import BlockProblem
from ..sources.base import FiniteSource
from ..sources.haar import HaarFeed
from . import appendix, cost, invariance_1_2_5, parameters
from .appendix import Mixing
from .invariance_1_2_5 import CommutantEvidence, Goal, Operand
from .irreducibility_3_4_6 import Walker, walk_flops
from .one_pass import HeldImages
from .parameters import Rule


class Driver(ABC):
    """The tests of one problem's blocks, which are counted by j.

    operands: for each block, the matrix whose invariance is tested. Empty if there is no such test.
    images: how many images are expected to be read.
    size: how many steps the walks are expected to choose from.
    held: the images, once `read` has been called.
    """

    images: int
    size: int
    held: HeldImages

    def __init__(self, problem: BlockProblem, operands: Sequence[Operand]) -> None:
        self.problem, self.operands = problem, operands
        self.feed = problem.source.open(problem.p)

    @abstractmethod
    def read(self, gauge: Gauge) -> None:
        """Read the images, and check each against the gauge's image error."""

    @abstractmethod
    def invariance(self, j: int, goal: Goal, gauge: Gauge) -> CommutantEvidence:
        """Run algorithm 1, 2 or 5 on an operand."""

    @abstractmethod
    def walker(self, j: int, exploring: bool = False) -> Walker:
        """The walks on a block for the final test, or for the exploratory phase."""

    @abstractmethod
    def mixing(self, d: int) -> Mixing:
        """How fast the final test's walks are known to mix on an irreducible block of dimension d."""

    def check_cost(self, limit: float, rule: Callable[[int], Rule] | None = None, explore: bool = False) -> float:
        """Refuse work that is estimated to pass the limit, and return what is left of the limit.

        rule(d) gives the walks on a block of dimension d. Without it, there are no walks.
        """
        problem, total = self.problem, 0.0
        for j, block in enumerate(problem.blocks):
            d = block.dimension
            width = self.operands[j].left.shape[1] if self.operands else d
            total += cost.reading_flops(problem.n, width, self.images + len(problem.checks))
            if rule is not None:
                total += walk_flops(d, self.size, cost.expected_arithmetic(problem, block), rule(d), explore)
        cost.check(total, limit, problem.n, max(block.dimension for block in problem.blocks))
        return limit - total


class OnSamples(Driver):
    """Algorithms 1 to 4, on Haar-random images.

    p: the chance of error that each test of invariance may have; None if there is no such test.
    walked: how many draws the walks should step by. A stored list may have fewer.
    explore: whether to set as many draws aside for the exploratory phase.
    """

    feed: HaarFeed

    def __init__(
        self, problem: BlockProblem, operands: Sequence[Operand], p: float | None, walked: int, explore: bool = False
    ) -> None:
        super().__init__(problem, operands)
        assert isinstance(self.feed, HaarFeed)
        self._p, self._walked, self._explore = p, walked, explore
        averaged = 0 if p is None else parameters.commutant_draws(problem.n, p)
        walked = int(min(walked, self.feed.remaining))
        self.images = self.feed.entries(max(averaged, walked) + walked * explore)
        self.size = 2 * max(1, self.feed.entries(walked))

    def too_short(self) -> bool:
        """Whether a stored list has too few draws left for `read`."""
        return self.feed.remaining < parameters.least_draws(self.problem.n, self._p, self._explore)

    def read(self, gauge: Gauge) -> None:
        # A sampler's noise can make `gauged` start again, up to four times in all. Each start errs with probability
        # exp(−r/8) at most, so the paper's factor 2n covers them.
        problem, feed = self.problem, self.feed
        self._draws = draws = parameters.share_out(
            problem.source, feed, problem.n, self._p, self._walked, self._explore
        )
        count, averaged = feed.entries(draws.total), feed.entries(draws.averaged)
        self.held = HeldImages(problem, gauge, feed.take(draws.total), count, self.operands, averaged)

    def invariance(self, j: int, goal: Goal, gauge: Gauge) -> CommutantEvidence:
        return invariance_1_2_5.on_samples(self.held.twirl(j), goal, self._draws, gauge.error.freeze())

    def walker(self, j: int, exploring: bool = False) -> Walker:
        entries, draws = self.feed.entries, self._draws
        return self.held.walker(j, slice(entries(draws.final), None) if exploring else slice(entries(draws.walked)))

    def mixing(self, d: int) -> Mixing:
        return appendix.of_draws(d, self._draws.walked) if self._draws.independent else Mixing()


class OnWords(Driver):
    """Algorithms 5 and 6, on generators or transversals.

    k: the length of the words that reach every group element, for the bound on mixing.
    """

    def __init__(self, problem: BlockProblem, operands: Sequence[Operand], k: float) -> None:
        super().__init__(problem, operands)
        assert isinstance(problem.source, FiniteSource)
        self._source, self.k = problem.source, k
        self.images = len(self._source.images)
        self.size = 2 * self.images + 1

    def read(self, gauge: Gauge) -> None:
        self.held = HeldImages(self.problem, gauge, self._source.images, self.images)

    def invariance(self, j: int, goal: Goal, gauge: Gauge) -> CommutantEvidence:
        return invariance_1_2_5.on_words(self._source, self.operands[j], goal, gauge.error.freeze())

    def walker(self, j: int, exploring: bool = False) -> Walker:
        return self.held.walker(j, slice(None), lazy=True)

    def mixing(self, d: int) -> Mixing:
        return appendix.of_generators(self.size, self.k, self._source.ball)
