"""The decision of algorithms 3, 4 and 6, and the exploratory phase."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..rounding import gamma, up
from .cost import Arithmetic
from .evidence import WalkEvidence
from .mixing import Mixing
from .parameters import Rule, plan, step_error
from .words import Walker

# Exploring divides δ_conf − p by this at each level, and wants this many acceptances in a row.
_SHRINK = 1e3
_LEVELS = 5
_REPEATS = 3


class Trial:
    """Tests whether the invariant subspace K is irreducible over ℂ.

    offset: bounds the distance from the block's basis to an orthonormal basis of K.
    """

    def __init__(
        self,
        walker: Walker,
        offset: float,
        image_error: float,
        rng: np.random.Generator,
        show: Callable[[int, int], None],
    ) -> None:
        self._walker, self._rng, self._show = walker, rng, show
        self._c1 = up(step_error(offset, image_error) + walker.error)

    def run(self, rule: Rule, mixing: Mixing) -> WalkEvidence:
        """One test, on fresh words. Its guarantee holds for any S and any t."""
        walker = self._walker
        test = plan(walker.d, rule, self._c1)
        mean = estimate = math.inf
        false_negative = 1.0
        reason = f"the error term e_t = {test.e_t:.2g} leaves no room below the threshold"
        if test.m:
            mean = walker.mean_square(test.m, rule.t, self._rng, self._show)
            # Minkowski's inequality carries the error of each trace over to their root mean square.
            error = walker.trace_error(2 * rule.t, self._c1)
            root = math.sqrt(mean * (1 + gamma(4 * test.m + 4))) + error
            estimate = up(test.e_t + root * root)
            level = max(0.0, math.sqrt(test.threshold - test.e_t) * (1 - gamma(4 * test.m + 8)) - 2 * error) ** 2
            false_negative = mixing.rejection(walker.d, rule.t, test.m, level - test.e_t)
            relation = "is below" if estimate < test.threshold else "is not below"
            reason = f"the walk estimate {estimate:.3g} {relation} the threshold {test.threshold:.3g}"
        return WalkEvidence(
            accepted=bool(estimate < test.threshold),
            reason=reason,
            r=walker.r,
            m=test.m,
            t=rule.t,
            theta=test.theta,
            mean=mean,
            e_t=test.e_t,
            estimate=estimate,
            threshold=test.threshold,
            p=rule.p,
            delta_conf=rule.delta_conf,
            false_negative=false_negative,
            in_group=walker.arithmetic.in_group,
        )

    def explore(self, rule: Rule) -> Rule | None:
        """The cheapest rule that accepts reliably, if any does. These acceptances certify nothing."""
        for level in levels(rule):
            if all(self.run(level, Mixing()) for _ in range(_REPEATS)):
                return level
        return None


def levels(rule: Rule) -> list[Rule]:
    """The rules that exploring tries. As δ_conf falls toward p, m and the threshold rise."""
    gap = min(rule.p, rule.delta_conf - rule.p)
    return [replace(rule, delta_conf=rule.p + gap / _SHRINK**level) for level in range(_LEVELS)]


def flops(d: int, size: int, way: Arithmetic, rule: Rule, explore: bool = False) -> float:
    """The cost of a test on `size` steps with little noise; with `explore`, if every level is tried in full."""
    rules = levels(rule) * _REPEATS + levels(rule)[-1:] if explore else [rule]
    return sum(way.walks(size, plan(d, each).m, each.t) for each in rules)
