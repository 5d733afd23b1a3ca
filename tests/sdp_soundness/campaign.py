"""One case is a program and a spoiled solution. A fault is a bound or a claim of infeasibility that is false."""

import math
from fractions import Fraction

import numpy as np

from irrepcert.sdp import bounds
from irrepcert.sdp.search import rank
from irrepcert.sdp.trusted import enclosures, feasible

from .programs import FAMILIES
from .steps import STEPS


def _spoiled(rng, point, better, inner):
    """A point as a poor solver might give it. `better` is the direction in which its value improves."""
    size, amount = abs(point).max() or 1, 10.0 ** -rng.integers(0, 17)
    way = rng.integers(9)
    if way < 2 and inner is not None:
        point = point + amount * (inner - point)
    if way in (0, 2, 3):
        return point + amount * rng.random() * size * better / (abs(better).max() or 1)
    if way in (1, 4):
        return point + amount * rng.random() * size * rng.normal(size=len(point))
    if way == 5:
        return point * rng.choice([0, -1, 0.5, 2, 1e-300, 1e150, 1e300, np.nan])
    if way == 6:
        return point.astype(np.float32).astype(float)
    return point


def _misleading(rng, hint):
    """The hint, or one that drops a row, holds unknowns fixed, or overstates the rank."""
    way, kept = rng.integers(5), np.flatnonzero(hint.scales)
    if way == 0 and len(kept):
        return hint._replace(scales=0 * hint.scales, relations=rng.choice([{}, {k: {k: Fraction(1)} for k in kept}]))
    if way == 1:
        return hint._replace(floor=hint.floor * 1e6)
    if way == 2:
        return hint._replace(weights=0 * hint.weights, scales=0 * hint.scales, relations={})
    return hint


def _unaided(rng, problem, x, y):
    """What the proving code says of the points as they are, with no search before it: bounds, and empty sides."""
    fold, free, count = feasible.folded_places(problem), np.arange(problem.K["f"]), len(problem.b)

    def upper():
        hint = _misleading(rng, rank.RowSpace(problem.A, fold, np.ones(len(fold))).hint())
        return feasible.PrimalProof(problem, hint).bound(x[fold] if rng.integers(4) else x)

    def lower():
        zeros = free if rng.integers(4) else np.arange(rng.integers(len(free) + problem.K["l"] + 2))[: len(fold)]
        columns = rank.RowSpace(problem.A[:, zeros].T.tocsr(), np.arange(count), np.ones(count))
        return feasible.DualProof(problem, zeros, _misleading(rng, columns.hint())).bound(y)

    ends, empty = {"dual": -math.inf, "primal": math.inf}, []
    for side, bound in ("dual", lower), ("primal", upper):
        try:
            ends[side] = bound()
        except enclosures.NotProved:
            pass
        except enclosures.Contradiction:
            empty.append(side)
    return ends["dual"], ends["primal"], empty


def run_case(number):
    """The case's family, how many finite bounds `verify` gave, and its faults."""
    rng = np.random.default_rng([22, number])
    faults = [f"the step {step.__name__} is wrong" for step in STEPS if step(rng)]
    family = FAMILIES[number % len(FAMILIES)]
    built = family(rng)
    factor, offset = rng.choice([1, 1, -1, 0.1]), rng.choice([0, 0, 1 / 3])
    problem = built.problem(factor=factor, offset=offset)
    primal, dual = built.optimum

    def shown(value):
        return Fraction(factor) * value + Fraction(offset) if isinstance(value, Fraction) else factor * value

    def judge(result, what):
        if not all(result.lower <= shown(optimum) <= result.upper for optimum in built.optimum):
            faults.append(f"{what}: [{result.lower!r}, {result.upper!r}] misses {float(shown(primal))!r}")
        if result.infeasible and {"primal": primal != math.inf, "dual": dual != -math.inf}[result.infeasible]:
            faults.append(f"{what}: the {result.infeasible} is said to be infeasible")
        if math.isinf(result.lower) != bool(result.lower_reason) or math.isinf(result.upper) != bool(
            result.upper_reason
        ):
            faults.append(f"{what}: the reasons do not match the bounds")
        return math.isfinite(result.lower) + math.isfinite(result.upper)

    # Raising y's objective by negative multipliers, or by antisymmetric parts of x, must not work either.
    gain = np.append(built.b, -np.ones(len(built.y) - len(built.b)) * abs(built.b).max() * 100)
    with np.errstate(all="ignore"):
        for _ in range(4):
            x, y = _spoiled(rng, built.x, -built.c, built.inner_x), _spoiled(rng, built.y, gain, built.inner_y)
            lower, upper, empty = _unaided(rng, problem, x, y)
            if ("primal" in empty and primal != math.inf) or ("dual" in empty and dual != -math.inf):
                faults.append("unaided: consistent equations are said to contradict each other")
            if lower > dual or upper < primal:
                faults.append(f"unaided: [{float(lower)!r}, {float(upper)!r}] misses {float(primal)!r}")
    finite = judge(bounds.verify(problem, x, y), "spoiled")
    if built.inner_x is not None and built.inner_y is not None:
        near = [point + 1e-6 * (inner - point) for point, inner in ((built.x, built.inner_x), (built.y, built.inner_y))]
        if judge(bounds.verify(problem, *near), "strictly feasible") < 2:
            faults.append("undecided: strictly feasible points gave no bound")
    return family.__name__, finite, faults
