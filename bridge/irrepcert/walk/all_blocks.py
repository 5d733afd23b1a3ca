"""`method="walk"`: algorithms 2 and 4 on Haar samples, 5 and 6 on generators or transversals.

p is split evenly among the tests that can fail: two for each block on samples, one otherwise. A failed test refutes
nothing.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from ..numerics.blocks import Block
from ..numerics.printed import bound, exactly
from ..numerics.rounding import down, up
from ..proof.gauge import Gauge
from ..proof.problem import Findings, Problem
from ..proof.restarts import gauged
from ..proof.screening import Bound, Coordinates, suspects
from ..report import BlockReport, Verdict
from ..sources import Feed
from ..sources.base import FiniteSource
from ..sources.haar import HaarFeed
from . import appendix, cost, invariance_1_2_5, parameters
from .appendix import Mixing
from .arguments import NOT_UNITARY, WalkOptions, as_options, bounded_count
from .invariance_1_2_5 import CommutantEvidence, Goal, Operand
from .irreducibility_3_4_6 import Walker, WalkEvidence, WalkTest, levels, symmetric_steps, walk_flops
from .one_pass import HeldImages
from .parameters import Rule


def run(problem: Problem, options: Mapping[str, Any], shares: float) -> Findings:
    """Certify with the walk method. Raises `LimitError` before any sampling if that would cost too much.

    The caller's p is `shares` times the problem's, which matters to the advice on a list that is too short.
    """
    chosen, source = as_options(options, problem.p), problem.source
    feed = source.open(problem.p)
    method: _Method
    if isinstance(source, FiniteSource):
        method = _OnWords(problem, chosen, source)
    else:
        assert isinstance(feed, HaarFeed)
        method = _OnSamples(problem, chosen, feed, shares)
    return method.run(feed)


class _Method(ABC):
    """The order of the tests, which is the same for every source.

    tests: how many tests share p.
    """

    finite: bool
    reading: HeldImages

    def __init__(self, problem: Problem, options: WalkOptions, tests: int) -> None:
        self.problem, self.options, self.tests = problem, options, tests
        self.p = down(problem.p / tests)
        self.operands = [Operand.of_block(block) for block in problem.blocks]

    @abstractmethod
    def default_t(self, d: int) -> int:
        """t, unless it is given."""

    @abstractmethod
    def read(self, gauge: Gauge) -> Findings | None:
        """Set `reading`, or answer for all blocks at once."""

    @abstractmethod
    def invariance(self, j: int, goal: Goal, gauge: Gauge) -> CommutantEvidence:
        """Algorithm 2 or 5."""

    @abstractmethod
    def irreducibility(self, j: int, offset: float, gauge: Gauge) -> WalkEvidence:
        """Algorithm 4 or 6."""

    def rule(self, d: int) -> Rule:
        delta_conf = self.options.delta_conf / self.problem.p * self.p
        return Rule(self.options.t or self.default_t(d), self.p, delta_conf, noisy=not self.finite)

    def check_cost(self, images: int, size: int) -> float:
        """Refuse a run on this many images and steps that is past the limit. Returns what is left of the limit."""
        problem, total = self.problem, 0.0
        for block in problem.blocks:
            d, way = block.dimension, cost.expected_arithmetic(problem, block)
            total += cost.reading_flops(problem.n, d, images + len(problem.checks))
            total += walk_flops(d, size, way, self.rule(d), self.options.explore)
        cost.check(total, self.options.max_flops, problem.n, max(block.dimension for block in problem.blocks))
        return self.options.max_flops - total

    def show(self, stage: str, j: int) -> Callable[[int, int], None]:
        return partial(self.problem.progress, f"{stage} on block {j + 1} of {len(self.operands)}")

    def trial(self, walker: Walker, offset: float, gauge: Gauge, stage: str, j: int) -> WalkTest:
        return WalkTest(walker, offset, gauge.error, self.problem.rng, self.show(stage, j))

    def explored(self, rule: Rule, walker: Walker, offset: float, gauge: Gauge, j: int) -> Rule:
        return self.trial(walker, offset, gauge, "exploring", j).explore(rule) or levels(rule)[-1]

    def untested(self, gauge: Gauge, reason: str, p: float, needed: int | None = None) -> Findings:
        blocks = [BlockReport(Verdict.INCONCLUSIVE, block.dimension, math.inf, reason) for block in self.problem.blocks]
        return Findings(blocks, None, gauge.field, p, gauge.assumptions(), needed)

    def run(self, feed: Feed) -> Findings:
        return gauged(self.problem, feed, self._prove)

    def _prove(self, gauge: Gauge) -> Findings:
        problem = self.problem
        if gauge.metric is not None:
            return self.untested(gauge, NOT_UNITARY, 0.0)
        if (findings := self.read(gauge)) is not None:
            return findings
        for image in problem.checks:
            gauge.inspect(image)
        firsts = []
        for j in range(len(problem.blocks)):
            problem.progress("testing invariance", j, len(problem.blocks))
            firsts.append(self._invariance(j, gauge))
        problem.progress("testing invariance", len(firsts), len(firsts))
        reports = [self._report(j, first, gauge) for j, first in enumerate(firsts)]
        # Which walks are run depends on the samples, so all of them count.
        p = min(problem.p, math.fsum(first.p + self.p for first in firsts))
        return Findings(reports, None, gauge.field, p, gauge.assumptions(), None, self.reading.sample)

    def _invariance(self, j: int, gauge: Gauge) -> CommutantEvidence:
        block, epsilon = self.problem.blocks[j], self.problem.epsilon
        goal = Goal.of_projector(block.dimension, epsilon, block.omega, block.slack)
        evidence = self.invariance(j, goal, gauge)
        if block.dimension == self.problem.n and block.given is not None:
            return replace(evidence, accepted=True, reason="the block is the whole space", distance=0.0)
        # Next to an invariant subspace at distance s, no image leaks more than √2·s.
        stored, leak = self.problem.stored, Bound(evidence.distance, Coordinates.of(block.basis))
        doubted = suspects(stored, [leak], 0.0, self.problem.rng)[0][:, 0]
        images = [*self.problem.checks, *compress(stored, doubted)]
        move = invariance_1_2_5.largest_move(images, self.operands[j], goal, gauge.error)
        if move <= evidence.distance:
            return evidence
        distance = up(move + block.slack) if move < math.inf else math.inf
        if distance <= epsilon:
            return replace(evidence, distance=distance)
        reason = f"a checked image moves the block by up to {bound(distance)}, more than epsilon = {exactly(epsilon)}"
        return replace(evidence, accepted=False, reason=reason, distance=distance)

    def _report(self, j: int, first: CommutantEvidence, gauge: Gauge) -> BlockReport:
        block = self.problem.blocks[j]
        # The proven distance takes the place of ε: it is no larger.
        second = self.irreducibility(j, up(first.distance + block.omega), gauge) if first else None
        return block_report(block, first, second, gauge, self.finite)


class _OnSamples(_Method):
    finite = False

    def __init__(self, problem: Problem, options: WalkOptions, feed: HaarFeed, shares: float) -> None:
        super().__init__(problem, options, 2 * len(problem.blocks))
        self.feed, self.shares = feed, shares
        if feed.remaining >= parameters.least_draws(problem.n, self.p, explore=False):
            parameters.check_explorable(feed, options.explore)
        self.walked = parameters.noisy_draws(problem.n, self.p, options.r_g)
        walked = int(min(self.walked, feed.remaining))
        images = max(parameters.commutant_draws(problem.n, self.p), walked) + walked * options.explore
        self.check_cost(feed.entries(images), 2 * max(1, feed.entries(walked)))

    def default_t(self, d: int) -> int:
        return parameters.haar_t(d)

    def read(self, gauge: Gauge) -> Findings | None:
        # A sampler's noise can make `gauged` start again, up to four times in all. Each start errs with probability
        # exp(−r/8) at most, so the paper's factor 2n covers them.
        problem, feed, explore = self.problem, self.feed, self.options.explore
        if feed.remaining < parameters.least_draws(problem.n, self.p, explore):
            needed, supported, reason = parameters.shortage(feed, problem.n, self.p, self.tests * self.shares, explore)
            return self.untested(gauge, reason, supported, needed)
        self.draws = share = parameters.share_out(problem.source, feed, problem.n, self.p, self.walked, explore)
        count, averaged = feed.entries(share.total), feed.entries(share.averaged)
        self.reading = HeldImages(problem, gauge, feed.take(share.total), count, self.operands, averaged)
        return None

    def invariance(self, j: int, goal: Goal, gauge: Gauge) -> CommutantEvidence:
        return invariance_1_2_5.on_samples(self.reading.twirl(j), goal, self.draws, gauge.error)

    def irreducibility(self, j: int, offset: float, gauge: Gauge) -> WalkEvidence:
        d, share, entries = self.problem.blocks[j].dimension, self.draws, self.feed.entries
        rule = self.rule(d)
        if self.options.explore:
            rule = self.explored(rule, self.reading.walker(j, slice(entries(share.final), None)), offset, gauge, j)
        walker = self.reading.walker(j, slice(entries(share.walked)))
        known = appendix.of_draws(d, share.walked) if share.independent else Mixing()
        return self.trial(walker, offset, gauge, "walking", j).run(rule, known)


class _OnWords(_Method):
    finite = True

    def __init__(self, problem: Problem, options: WalkOptions, source: FiniteSource) -> None:
        super().__init__(problem, options, len(problem.blocks))
        self.source = source
        # A weight from Poincaré's inequality bounds the same commutators as a diameter, but is no whole number.
        self.k = math.ceil(source.factor) if source.factor < math.inf else math.inf
        self.size = 2 * len(source.images) + 1
        self.mixing = appendix.of_generators(self.size, self.k, source.ball)
        self.spare = self.check_cost(len(source.images), self.size)

    def default_t(self, d: int) -> int:
        return max(bounded_count(self.k, "the generators' diameter"), parameters.haar_t(d))

    def read(self, gauge: Gauge) -> Findings | None:
        self.reading = HeldImages(self.problem, gauge, self.source.images, len(self.source.images))
        return None

    def invariance(self, j: int, goal: Goal, gauge: Gauge) -> CommutantEvidence:
        return invariance_1_2_5.on_words(self.source, self.operands[j], goal, gauge.error)

    def _lengthened(self, rule: Rule, walker: Walker, j: int) -> Rule:
        """The rule with a t at which these walks mix, as far as the limit on the cost allows."""

        def extra(t: int) -> float:
            flops = partial(walk_flops, walker.d, self.size, walker.arithmetic, explore=self.options.explore)
            return flops(replace(rule, t=t)) - flops(rule)

        steps = symmetric_steps(self.reading.restricted(j, slice(None)), lazy=True)
        show = self.show("choosing t", j)
        t = appendix.working_t(steps, rule.t, self.mixing, lambda t: extra(t) <= self.spare, self.problem.rng, show)
        self.spare -= extra(t)
        return replace(rule, t=t)

    def irreducibility(self, j: int, offset: float, gauge: Gauge) -> WalkEvidence:
        walker = self.reading.walker(j, slice(None), lazy=True)
        rule = self.rule(walker.d)
        if self.options.t is None:
            rule = self._lengthened(rule, walker, j)
        if self.options.explore:
            rule = self.explored(rule, walker, offset, gauge, j)
        return self.trial(walker, offset, gauge, "walking", j).run(rule, self.mixing)


def _numbers(first: CommutantEvidence, second: WalkEvidence | None) -> dict[str, float]:
    names = ("r", "estimate", "threshold", "f_err", "p")
    numbers = {f"invariance_{name}": float(getattr(first, name)) for name in names}
    if second is not None:
        numbers |= {name: float(value) for name, value in vars(second).items() if name not in ("accepted", "reason")}
    return numbers


def _not_invariant(block: Block, first: CommutantEvidence, gauge: Gauge) -> str:
    remedies = ["Refine the basis"]
    if not first.threshold > 0:
        remedies = [
            f"The image error ({gauge.error:.2g}), the block's own precision and the source's constants leave no room: "
            + ("compute in double precision" if gauge.single or block.single else "give more accurate data")
        ]
    if first.distance < 0.3:
        remedies.append(f"try epsilon = {first.distance * 1.5:.1e}")
    remedies.append("use the default method, whose bound is tighter and which can refute")
    return f"invariance: {first.reason}. {'; or '.join(remedies)}"


def _not_irreducible(second: WalkEvidence, field: str, finite: bool) -> str:
    if not second.m:
        shorter = ", a smaller t" * finite
        return (
            f"irreducibility: {second.reason}. Give more accurate images and bases{shorter}, or use the default method"
        )
    cause = "The block may be reducible"
    if field == "R":
        cause += (
            ", or irreducible over R but split over C (complex or quaternionic type), which walks cannot tell apart"
        )
    if second.estimate - second.e_t < second.threshold:
        cause = f"The inaccuracy of the images and the basis adds {second.e_t:.2g} to the estimate: refine them"
    retry = "a larger t or max_flops" if finite else "a delta_conf closer to p"
    return f"irreducibility: {second.reason}. {cause}. The default method decides; or try {retry}, or explore"


def block_report(
    block: Block, first: CommutantEvidence, second: WalkEvidence | None, gauge: Gauge, finite: bool
) -> BlockReport:
    """`second` is None if invariance failed."""
    verdict, kind = Verdict.INCONCLUSIVE, None
    if not first or second is None:
        reason = _not_invariant(block, first, gauge)
    elif not second:
        reason = _not_irreducible(second, gauge.field, finite)
    else:
        # A real block that stays irreducible over ℂ is of real type.
        verdict, kind = Verdict.CERTIFIED, "real" if gauge.field == "R" else None
        reason = f"within {bound(first.distance)} of an invariant subspace, irreducible over {gauge.field}"
    return BlockReport(verdict, block.dimension, first.distance, reason, kind, evidence=_numbers(first, second))
