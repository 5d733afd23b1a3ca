"""The paper's six algorithms, and its exploratory phase.

We number the algorithms 1 to 6, in order of appearance. The paper prints them as III.1, III.2, IV.1, IV.2, B.1 and B.2.
The package's docstring describes the arguments that they share.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..errors import ImageError, InputError
from ..numerics import checks
from ..numerics.blocks import Block, from_projector
from ..numerics.rounding import up
from ..proof.gauge import Gauge, Unsettled
from ..proof.problem import BlockProblem, Progress
from ..proof.restarts import gauged
from ..sources.base import FiniteSource
from . import arguments, cost, parameters
from .arguments import Seed, as_options, bounded_count, flop_limit
from .driver import NOT_UNITARY, Driver, OnSamples, OnWords
from .invariance_1_2_5 import CommutantEvidence, Goal, Operand
from .irreducibility_3_4_6 import WalkEvidence, WalkTest
from .parameters import Rule

Result = TypeVar("Result")
Show = Progress | bool | None


def closeness_to_commutant(
    source: object,
    matrix: object,
    *,
    epsilon: float = 1e-8,
    p: float = 1e-7,
    max_flops: float = cost.MAX_FLOPS,
    rng: Seed = None,
    progress: Show = None,
) -> CommutantEvidence:
    """Algorithm 1 (printed as III.1): prove that an n×n matrix X is within ε of its Haar average, in the spectral norm.

    On independent draws it always accepts within ε/4, less rounding and the images' error.
    """
    operand = Operand.of_matrix(arguments.square(matrix, "matrix"))
    goal = Goal(arguments.precision(epsilon), size=operand.left_norm)
    block = _whole_space(len(operand.left))
    problem = arguments.as_problem(arguments.haar_source(source), block, arguments.probability(p), rng, progress)
    return _average(problem, operand, goal, max_flops)


def invariance(
    source: object,
    projector: object,
    *,
    epsilon: float = 1e-8,
    p: float = 1e-7,
    epsilon0: float | None = None,
    max_flops: float = cost.MAX_FLOPS,
    rng: Seed = None,
    progress: Show = None,
) -> CommutantEvidence:
    """Algorithm 2 (printed as III.2): prove that a projector is within ε of an invariant one."""
    block, operand = from_projector(projector, "projector"), Operand.of_matrix(arguments.square(projector, "projector"))
    images, error = arguments.with_entry_error(arguments.haar_source(source), len(block.basis), epsilon0)
    problem = arguments.as_problem(images, block, arguments.probability(p), rng, progress)
    return _average(problem, operand, _projector_goal(block, epsilon, error), max_flops)


def ideal_irreducibility(
    source: object,
    *,
    p: float = 1e-7,
    p_prime: float | None = None,
    r_G: int = 1,
    max_flops: float = cost.MAX_FLOPS,
    rng: Seed = None,
    progress: Show = None,
) -> WalkEvidence:
    """Algorithm 3 (printed as IV.1): prove that the whole representation is irreducible over ℂ.

    `p_prime`, between p and 1 and by default 2p, bounds the chance of rejecting an irreducible one, given r draws.
    A sampler is called once more, first, to learn the dimension.
    """
    images, p = arguments.haar_source(source), arguments.probability(p)
    p_prime = None if p_prime is None else checks.between(p_prime, "p_prime", p, 1)
    options = as_options({"delta_conf": p_prime, "r_G": r_G, "max_flops": max_flops}, p)
    d = arguments.dimension(images)
    problem = arguments.as_problem(images, _whole_space(d), p, rng, progress)
    rule = Rule(parameters.haar_t(d), p, options.delta_conf, noisy=False)
    r = parameters.ideal_draws(d, p, options.r_g)
    return _walk_test(OnSamples(problem, [], p, r), 0.0, rule, options.max_flops).run(rule)


def _noisy_test(
    source: object,
    projector: object,
    epsilon: float,
    p: float,
    epsilon0: float | None,
    named: dict[str, object],
    rng: Seed,
    progress: Show,
) -> tuple[WalkTest, Rule]:
    """Check the arguments of algorithm 4, and read its images. `named` holds the options, by name."""
    block, p = from_projector(projector, "projector"), arguments.probability(p)
    n, options = len(block.basis), as_options(named, p)
    images, error = arguments.with_entry_error(arguments.haar_source(source), n, epsilon0)
    problem = arguments.as_problem(images, block, p, rng, progress)
    rule = Rule(parameters.haar_t(block.dimension), p, options.delta_conf, noisy=True)
    r, offset = parameters.noisy_draws(n, p, options.r_g), _offset(block, epsilon, error)
    return _walk_test(OnSamples(problem, [], p, r), offset, rule, options.max_flops, options.explore), rule


def noisy_irreducibility(
    source: object,
    projector: object,
    *,
    epsilon: float = 1e-8,
    p: float = 1e-7,
    delta_conf: float | None = None,
    r_G: int = 1,
    epsilon0: float | None = None,
    max_flops: float = cost.MAX_FLOPS,
    rng: Seed = None,
    progress: Show = None,
) -> WalkEvidence:
    """Algorithm 4 (printed as IV.2): prove that the invariant subspace within ε of a projector is irreducible over ℂ.

    That there is one is assumed: prove it first, with `invariance`. `delta_conf` lies between p and 1. Below its
    default, 2p, it buys fewer false negatives with more walks.
    """
    named: dict[str, object] = {"delta_conf": delta_conf, "r_G": r_G, "max_flops": max_flops}
    test, rule = _noisy_test(source, projector, epsilon, p, epsilon0, named, rng, progress)
    return test.run(rule)


def explore_delta_conf(
    source: object,
    projector: object,
    *,
    epsilon: float = 1e-8,
    p: float = 1e-7,
    r_G: int = 1,
    epsilon0: float | None = None,
    max_flops: float = cost.MAX_FLOPS,
    rng: Seed = None,
    progress: Show = None,
) -> float | None:
    """The exploratory phase: the largest δ_conf tried at which algorithm 4 accepts three times in a row, or None.

    This certifies nothing. Run `noisy_irreducibility` once with the result, on other samples and another seed.
    """
    p = arguments.probability(p)
    named: dict[str, object] = {"r_G": r_G, "max_flops": max_flops, "explore": True}
    test, rule = _noisy_test(source, projector, epsilon, p, epsilon0, named, rng, progress)
    found = test.explore(replace(rule, delta_conf=min(2 * p, (1 + p) / 2)))
    return None if found is None else found.delta_conf


def generator_invariance(
    generators: object,
    projector: object,
    *,
    epsilon: float = 1e-8,
    k: int | None = None,
    delta: float = 0.0,
    q: float | None = None,
    epsilon0: float | None = None,
    max_flops: float = cost.MAX_FLOPS,
    rng: Seed = None,
) -> CommutantEvidence:
    """Algorithm 5 (printed as B.1): prove, with certainty, that a projector is within ε of an invariant one.

    Where the group can be worked out, a k that is proved replaces a given one that is smaller, even if that one is
    true. The evidence holds the k that was used.
    """
    block, operand = from_projector(projector, "projector"), Operand.of_matrix(arguments.square(projector, "projector"))
    source = arguments.finite_source(generators, k, delta, q)
    source, error = arguments.with_entry_error(source, len(block.basis), epsilon0)
    given, source = source.factor, arguments.confirmed(source)
    problem = arguments.as_problem(source, block, 0.0, rng, None)
    driver, goal = OnWords(problem, [operand], source.factor), _projector_goal(block, epsilon, error)
    driver.check_cost(flop_limit(max_flops))
    evidence = _on_unitary(driver, lambda gauge: driver.invariance(0, goal, gauge))
    if given in (source.factor, math.inf):
        return evidence
    note = f"It uses k = {source.factor:.15g}, which is proved for this group, in place of the given k = {given:.15g}"
    return replace(evidence, reason=f"{evidence.reason}. {note}")


def generator_irreducibility(
    generators: object,
    projector: object = None,
    *,
    t: int,
    p: float = 1e-7,
    epsilon: float | None = None,
    k: int | None = None,
    delta: float = 0.0,
    q: float | None = None,
    delta_conf: float | None = None,
    epsilon0: float | None = None,
    max_flops: float = cost.MAX_FLOPS,
    rng: Seed = None,
    progress: Show = None,
) -> WalkEvidence:
    """Algorithm 6 (printed as B.2): prove irreducibility over ℂ by walks of length 2t on a fixed set of steps.

    The steps are the generators, their inverses and 1. Without a projector, the whole representation is tested. With
    one, the test is of the invariant subspace within ε (by default 1e-8) of it: prove first that there is one, with
    `generator_invariance`. Any t is sound; `t_bound` gives one that is sure to work. A list of images needs k only for
    the bound on false negatives.
    """
    if projector is None and epsilon is not None:
        raise InputError("epsilon is the distance of a projector from an invariant one; give the projector")
    p, t = arguments.probability(p), bounded_count(t, "t")
    options = as_options({"delta_conf": delta_conf, "max_flops": max_flops}, p)
    k_known = k is not None or isinstance(generators, FiniteSource)
    source = arguments.finite_source(generators, k if k_known else 1, delta, q)
    block = _whole_space(arguments.dimension(source)) if projector is None else from_projector(projector, "projector")
    source, error = arguments.with_entry_error(source, len(block.basis), epsilon0)
    # No acceptance rests on k, so the group is worked out only to find one.
    source = source.worked_out() if source.factor == math.inf else source
    offset = 0.0 if projector is None else _offset(block, 1e-8 if epsilon is None else epsilon, error)
    problem, rule = arguments.as_problem(source, block, p, rng, progress), Rule(t, p, options.delta_conf, noisy=False)
    driver = OnWords(problem, [], source.factor if k_known else math.inf)
    return _walk_test(driver, offset, rule, options.max_flops).run(rule)


def _projector_goal(block: Block, epsilon: float, entry_error: float) -> Goal:
    # The matrix is measured to be `slack` from a projector, so that much error counts even if less was stated.
    return Goal.of_projector(block.dimension, arguments.precision(epsilon), max(entry_error, block.slack))


def _offset(block: Block, epsilon: float, entry_error: float) -> float:
    """A bound on the distance from the block's basis to an orthonormal basis of the invariant subspace.

    Its terms lead from the basis to its span, to the given matrix, to the projector π, and to that subspace.
    """
    return up(block.omega + block.slack + max(entry_error, block.slack) + arguments.precision(epsilon))


def _whole_space(n: int) -> Block:
    cost.check_rows(n)
    return Block(np.eye(n), 0.0, 0.0, None)


def _on_unitary(driver: Driver, body: Callable[[Gauge], Result]) -> Result:
    """body(gauge), with the image error given or estimated. Raises if the representation is not unitary."""

    def checked(gauge: Gauge) -> Result:
        if not gauge.product.is_standard:
            raise ImageError(NOT_UNITARY)
        return body(gauge)

    try:
        return gauged(driver.problem, driver.feed, checked)
    except Unsettled as failure:
        # These algorithms take unitary images only, and have no report to be inconclusive in.
        raise ImageError(failure.reason) from None


def _average(problem: BlockProblem, operand: Operand, goal: Goal, max_flops: float) -> CommutantEvidence:
    """Run algorithm 1 or 2."""
    limit = flop_limit(max_flops)
    driver = OnSamples(problem, [operand], problem.p, walked=0)
    driver.check_cost(limit)

    def body(gauge: Gauge) -> CommutantEvidence:
        if driver.too_short():
            needed, supported, reason = driver.shortage(tests=1)
            inf, error = math.inf, gauge.error.freeze()
            return CommutantEvidence(False, reason, 0, inf, 0.0, inf, inf, supported, "frobenius", error, needed)
        driver.read(gauge)
        return driver.invariance(0, goal, gauge)

    return _on_unitary(driver, body)


def _walk_test(driver: Driver, offset: float, rule: Rule, limit: float, explore: bool = False) -> WalkTest:
    """Read the images for algorithm 3, 4 or 6, and return the test on them."""
    if driver.too_short():
        raise InputError("samples: a symmetrized list needs at least 2 images")
    driver.check_cost(limit, lambda d: rule, explore)

    def body(gauge: Gauge) -> WalkTest:
        if driver.too_short():
            raise InputError("samples: finding the images' error used them all up; give image_error, or more samples")
        driver.read(gauge)
        return driver.walk_test(0, offset, gauge, "walking")

    return _on_unitary(driver, body)
