"""The steps that every walk certificate takes: estimate the cost, read the images, and set up the tests on them.

The six functions of `algorithms` take some of these steps on one block. `all_blocks` takes them all, on every block.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from ..errors import InputError
from ..numerics.printed import bound
from ..proof.gauge import Gauge
from ..proof.problem import BlockProblem
from ..sources import Samples
from ..sources.base import FiniteSource
from ..sources.haar import HaarFeed
from . import appendix, cost, invariance_1_2_5, parameters
from .appendix import Mixing
from .invariance_1_2_5 import CommutantEvidence, Goal, Operand
from .irreducibility_3_4_6 import Walker, WalkTest, walk_flops
from .one_pass import HeldImages
from .parameters import Rule

NOT_UNITARY = "the images are not unitary, which the walk method assumes. Use the default method, 'spectral'"
# The fewest draws on which exploring says anything about the final run.
_LEAST_EXPLORED = 16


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
    def _walker(self, j: int, exploring: bool) -> Walker:
        """The walks on a block for the final test, or for the exploratory phase."""

    @abstractmethod
    def mixing(self, d: int) -> Mixing:
        """How fast the final test's walks are known to mix on an irreducible block of dimension d."""

    def too_short(self) -> bool:
        """Whether a stored list of samples has too few draws left for `read`."""
        return False

    def walk_test(self, j: int, offset: float, gauge: Gauge, stage: str, exploring: bool = False) -> WalkTest:
        """Algorithm 3, 4 or 6 on a block, ready to run. `offset` and `stage` are those of `WalkTest`."""
        walker = self._walker(j, exploring)
        return WalkTest(self.problem, walker, self.mixing(walker.d), offset, gauge, stage)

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
        cost.check_rows(problem.n)
        cost.check_flops(total, limit, max(block.dimension for block in problem.blocks))
        return limit - total


class OnSamples(Driver):
    """Algorithms 1 to 4, on Haar-random images.

    The final run, which alone certifies, averages the first draws for algorithm 1 or 2, and walks on the first draws
    too. It may use them twice: the walks' guarantee holds for every S, and rests on the choice of words alone. The
    draws for exploring come after those of the final run.

    p: the chance of error that each test of invariance may have.
    walked: how many draws the walks should step by. A stored list may have fewer.
    explore: whether to set as many draws aside for the exploratory phase.
    """

    feed: HaarFeed

    def __init__(
        self, problem: BlockProblem, operands: Sequence[Operand], p: float, walked: int, explore: bool = False
    ) -> None:
        super().__init__(problem, operands)
        assert isinstance(self.feed, HaarFeed)
        self._p, self._explore = p, explore
        self._wanted_walked = walked
        self._wanted_averaged = parameters.commutant_draws(problem.n, p) if operands else 0
        self._least_final = parameters.least_commutant_draws(problem.n, p) if operands else 1
        self._least_explored = _LEAST_EXPLORED if explore else 0
        # A list that holds inverses in an unknown order cannot be split.
        if explore and not self.feed.divisible and self.feed.remaining >= self._least_final:
            raise InputError("explore needs samples to set aside, which this list cannot spare: leave the inverses out")
        # In a symmetrized list, either inverses stand among the draws, or an involution that was drawn twice in a row
        # stands once. So its images are not exactly the independent draws.
        self._independent = not (isinstance(problem.source, Samples) and problem.source.symmetrized)
        walked = int(min(walked, self.feed.remaining))
        self.images = self.feed.entries(max(self._wanted_averaged, walked) + (walked if explore else 0))
        self.size = 2 * max(1, self.feed.entries(walked))

    def too_short(self) -> bool:
        return self.feed.remaining < self._least_final + self._least_explored

    def shortage(self, tests: float) -> tuple[int, float, str]:
        """For a list too short for this many tests at p each: the length needed, the total p supported, and why."""
        needed = self.feed.list_length(self._least_final + self._least_explored)
        risk = parameters.commutant_risk(self.problem.n, int(max(0, self.feed.remaining - self._least_explored)))
        # The margin lets a run at the quoted p round its own number of draws up.
        supported = min(1.0, tests * risk * (1 + 1e-6))
        reason = (
            f"too few samples: p = {self._p * tests:.2g} needs {needed}, and these support only p = {bound(supported)}"
            f". Give more, {'turn explore off, ' if self._explore else ''}or use the default method, which needs fewer"
        )
        return needed, supported, reason

    def read(self, gauge: Gauge) -> None:
        """Read the paper's numbers of draws, or as many as are left of a list that is not `too_short`."""
        # A sampler's noise can make `gauged` start again, up to four times in all. Each start errs with probability
        # exp(−r/8) at most, so the paper's factor 2n covers them.
        feed, left = self.feed, self.feed.remaining
        self._averaged = int(min(self._wanted_averaged, left - self._least_explored))
        explored = 0
        if self._explore:
            explored = int(min(self._wanted_walked, left - self._averaged, max(left / 2, _LEAST_EXPLORED)))
        self._walked = int(min(self._wanted_walked, left - explored))
        total = max(self._averaged, self._walked) + explored
        count, averaged = feed.entries(total), feed.entries(self._averaged)
        self.held = HeldImages(self.problem, gauge, feed.take(total), count, self.operands, averaged)

    def invariance(self, j: int, goal: Goal, gauge: Gauge) -> CommutantEvidence:
        twirl = self.held.twirl(j)
        return invariance_1_2_5.on_samples(twirl, goal, self._averaged, self._independent, gauge.error.freeze())

    def _walker(self, j: int, exploring: bool) -> Walker:
        if exploring:
            return self.held.walker(j, slice(self.feed.entries(max(self._averaged, self._walked)), None))
        return self.held.walker(j, slice(self.feed.entries(self._walked)))

    def mixing(self, d: int) -> Mixing:
        return appendix.of_draws(d, self._walked) if self._independent else Mixing()


class OnWords(Driver):
    """Algorithms 5 and 6, on generators or transversals.

    k: the length of the words that reach every group element, for the bound on mixing; infinite if unknown.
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

    def _walker(self, j: int, exploring: bool) -> Walker:
        return self.held.walker(j, slice(None), lazy=True)

    def mixing(self, d: int) -> Mixing:
        return appendix.of_generators(self.size, self.k, self._source.ball)
