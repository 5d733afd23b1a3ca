"""`method="walk"`: algorithms 2 and 4 on Haar samples, 5 and 6 on generators or transversals.

p is split evenly among the tests that can fail: two for each block on samples, one otherwise. A failed test refutes
nothing. Below, `first` is the outcome of a block's test of invariance, and `second` that of its test of irreducibility.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from ..numerics.blocks import Block
from ..numerics.printed import bound, exactly
from ..numerics.rounding import down, up
from ..proof.gauge import Gauge
from ..proof.problem import BlockProblem, Findings
from ..proof.restarts import gauged
from ..proof.screening import BlockBasis, Inequality, suspects
from ..report import BlockReport, Verdict
from ..sources.base import FiniteSource
from . import appendix, invariance_1_2_5, parameters
from .arguments import WalkOptions, as_options, bounded_count
from .driver import NOT_UNITARY, Driver, OnSamples, OnWords
from .invariance_1_2_5 import CommutantEvidence, Goal, Operand
from .irreducibility_3_4_6 import WalkEvidence, levels, symmetric_steps, walk_flops
from .parameters import Rule


def run(problem: BlockProblem, options: Mapping[str, Any], shares: float) -> Findings:
    """Certify with the walk method. Raises `LimitError` before any sampling if that would cost too much.

    The problem may hold only a share of the caller's p, which is `shares` times as large. The advice on a list that
    is too short quotes the caller's.
    """
    blocks = _AllBlocks(problem, as_options(options, problem.p), shares)
    return gauged(problem, blocks.driver.feed, blocks.prove)


class _AllBlocks:
    """Tests every block for invariance, and then those that pass for irreducibility.

    p: the chance of error that each test may have.
    tests: how many such tests make up the caller's p.
    spare: what is left of `max_flops` for making walks longer.
    """

    def __init__(self, problem: BlockProblem, options: WalkOptions, shares: float) -> None:
        self.problem, self.options = problem, options
        source, operands = problem.source, [Operand.of_block(block) for block in problem.blocks]
        self.finite = isinstance(source, FiniteSource)
        tests = len(operands) if self.finite else 2 * len(operands)
        self.p, self.tests = down(problem.p / tests), tests * shares
        self.driver: Driver
        if isinstance(source, FiniteSource):
            # The proved k need not be a whole number, as when it comes from Poincaré's inequality.
            self.driver = OnWords(problem, operands, math.ceil(source.factor) if source.factor < math.inf else math.inf)
        else:
            walked = parameters.noisy_draws(problem.n, self.p, options.r_g)
            self.driver = OnSamples(problem, operands, self.p, walked, options.explore)
        self.spare = self.driver.check_cost(options.max_flops, self._rule, options.explore)

    def _rule(self, d: int) -> Rule:
        """The parameters of the walks on a block of dimension d, before t is lengthened or δ_conf explored."""
        t = self.options.t or parameters.haar_t(d)
        if isinstance(self.driver, OnWords) and self.options.t is None:
            t = max(t, bounded_count(self.driver.k, "the generators' diameter"))
        return Rule(t, self.p, self.options.delta_conf / self.problem.p * self.p, noisy=not self.finite)

    def _untested(self, gauge: Gauge, reason: str, p: float, needed: int | None = None) -> Findings:
        """The findings if no test can be run: every block is inconclusive, for this reason."""
        return self.problem.left_open(reason, gauge.freeze_field(), p, gauge.assumptions(), needed)

    def prove(self, gauge: Gauge) -> Findings:
        """The findings on all blocks, with the image error that the gauge holds."""
        problem, driver = self.problem, self.driver
        if not gauge.product.is_standard:
            return self._untested(gauge, NOT_UNITARY, 0.0)
        if isinstance(driver, OnSamples) and driver.too_short():
            needed, p, reason = driver.shortage(self.tests)
            return self._untested(gauge, reason, p, needed)
        driver.read(gauge)
        for image in problem.checks:
            gauge.inspect(image)
        firsts = []
        for j in range(len(problem.blocks)):
            problem.progress("testing invariance", j, len(problem.blocks))
            firsts.append(self._invariance(j, gauge))
        problem.progress("testing invariance", len(firsts), len(firsts))
        reports = []
        for j, (block, first) in enumerate(zip(problem.blocks, firsts, strict=True)):
            # The proven distance takes the place of ε: it is no larger.
            second = self._irreducibility(j, up(first.distance + block.omega), gauge) if first else None
            reports.append(_block_report(block, first, second, gauge, self.finite))
        # Which blocks reach the walks depends on the samples, so every block's share of p for walks counts as spent.
        p = min(problem.p, math.fsum(first.p + self.p for first in firsts))
        return Findings(reports, None, gauge.freeze_field(), p, gauge.assumptions(), None, driver.held.sample)

    def _invariance(self, j: int, gauge: Gauge) -> CommutantEvidence:
        """Algorithm 2 or 5, with the distance raised if any stored or further image moves the block by more."""
        block, epsilon = self.problem.blocks[j], self.problem.epsilon
        goal = Goal.of_projector(block.dimension, epsilon, block.omega, block.slack)
        evidence = self.driver.invariance(j, goal, gauge)
        if block.dimension == self.problem.n and block.given is not None:
            return replace(evidence, accepted=True, reason="the block is the whole space", distance=0.0)
        # Next to an invariant subspace at distance s, no image leaks more than √2·s.
        stored, leak = self.problem.stored, Inequality(evidence.distance, BlockBasis.of(block.basis))
        doubted = suspects(stored, [leak], 0.0, self.problem.rng)[0][:, 0]
        images = [*self.problem.checks, *compress(stored, doubted)]
        move = invariance_1_2_5.largest_move(images, self.driver.operands[j], goal, gauge.error.freeze())
        if move <= evidence.distance:
            return evidence
        distance = up(move + block.slack) if move < math.inf else math.inf
        if distance <= epsilon:
            return replace(evidence, distance=distance)
        reason = f"a checked image moves the block by up to {bound(distance)}, more than epsilon = {exactly(epsilon)}"
        return replace(evidence, accepted=False, reason=reason, distance=distance)

    def _irreducibility(self, j: int, offset: float, gauge: Gauge) -> WalkEvidence:
        """Algorithm 4 or 6, after choosing t and δ_conf where the options ask for that."""
        where = f"on block {j + 1} of {len(self.problem.blocks)}"
        rule = self._rule(self.problem.blocks[j].dimension)
        if self.finite and self.options.t is None:
            rule = self._lengthened(rule, j, f"choosing t {where}")
        if self.options.explore:
            exploring = self.driver.walk_test(j, offset, gauge, f"exploring {where}", exploring=True)
            rule = exploring.explore(rule) or levels(rule)[-1]
        return self.driver.walk_test(j, offset, gauge, f"walking {where}").run(rule)

    def _lengthened(self, rule: Rule, j: int, stage: str) -> Rule:
        """The rule with a t at which the walks on this block mix, as far as the limit on the cost allows."""
        driver, d, way = self.driver, self.problem.blocks[j].dimension, self.driver.held.arithmetic(j, slice(None))

        def extra(t: int) -> float:
            flops = partial(walk_flops, d, driver.size, way, explore=self.options.explore)
            return flops(replace(rule, t=t)) - flops(rule)

        steps = symmetric_steps(driver.held.restricted(j, slice(None)), lazy=True)
        rng, show = self.problem.rng, partial(self.problem.progress, stage)
        t = appendix.working_t(steps, rule.t, driver.mixing(d), lambda t: extra(t) <= self.spare, rng, show)
        self.spare -= extra(t)
        return replace(rule, t=t)


def _numbers(first: CommutantEvidence, second: WalkEvidence | None) -> dict[str, float]:
    """The numbers of both tests, for the `evidence` of a block's report."""
    names = ("r", "estimate", "threshold", "f_err", "p")
    numbers = {f"invariance_{name}": float(getattr(first, name)) for name in names}
    if second is not None:
        numbers |= {name: float(value) for name, value in vars(second).items() if name not in ("accepted", "reason")}
    return numbers


def _not_invariant(block: Block, first: CommutantEvidence, gauge: Gauge) -> str:
    remedies = ["Refine the basis"]
    if not first.threshold > 0:
        remedies = [
            f"The image error ({gauge.error.freeze():.2g}), the block's own precision and the source's constants leave "
            + "no room: "
            + ("compute in double precision" if gauge.single or block.single else "give more accurate data")
        ]
    if first.distance < 0.3:
        remedies.append(f"try epsilon = {first.distance * 1.5:.1e}")
    remedies.append("use the default method, whose bound is tighter and which can refute")
    return f"invariance: {first.reason}. {'; or '.join(remedies)}"


def _not_irreducible(second: WalkEvidence, field: str, finite: bool) -> str:
    if not second.m:
        shorter = ", a smaller t" if finite else ""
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


def _block_report(
    block: Block, first: CommutantEvidence, second: WalkEvidence | None, gauge: Gauge, finite: bool
) -> BlockReport:
    """A block's report, from its test of invariance and then of irreducibility, which is None if the first failed."""
    verdict, kind = Verdict.INCONCLUSIVE, None
    if not first or second is None:
        reason = _not_invariant(block, first, gauge)
    elif not second:
        reason = _not_irreducible(second, gauge.freeze_field(), finite)
    else:
        # A real block that stays irreducible over ℂ is of real type.
        verdict, kind = Verdict.CERTIFIED, "real" if gauge.freeze_field() == "R" else None
        reason = f"within {bound(first.distance)} of an invariant subspace, irreducible over {gauge.freeze_field()}"
    return BlockReport(verdict, block.dimension, first.distance, reason, kind, evidence=_numbers(first, second))
