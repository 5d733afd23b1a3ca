"""The paper's formulas for r, m, t and θ, corrected, and how the r draws are shared out. Logarithms are natural.

r counts the Haar draws, and m the walks. A walk has length 2t, and θ lowers the threshold of acceptance to 2(1 − θ).
"""

import math
from dataclasses import dataclass

from ..errors import InputError
from ..numerics.printed import bound
from ..numerics.rounding import UNIT, down, up
from ..sources import Samples, Source
from ..sources.haar import HaarFeed

#: The fewest draws on which exploring says anything about the final run.
LEAST_EXPLORED = 16


def commutant_draws(n: int, p: float) -> int:
    """r of algorithms 1 and 2."""
    return 8 * math.ceil(up(math.log(2 * n) - math.log(p)))


def least_commutant_draws(n: int, p: float) -> int:
    """The least r whose `commutant_risk` is at most p. A stored list may stop here."""
    return math.ceil(up(8 * (math.log(2 * n) - math.log(p))))


def commutant_risk(n: int, r: int) -> float:
    """The paper's bound 2n·exp(−r/8) on the chance that r draws show less than half of ‖X − P(X)‖₂."""
    return min(1.0, math.exp(math.log(2 * n) - down(r / 8)))


def ideal_draws(d: int, p: float, r_g: int) -> int:
    """r of algorithm 3."""
    return max(r_g, 8 * math.ceil(math.log(2 * d * d) - math.log(p)))


def noisy_draws(n: int, p: float, r_g: int) -> int:
    """r of algorithm 4."""
    return max(r_g, 12 * math.ceil(math.log(2 * n * n) - math.log(p)))


def haar_t(d: int) -> int:
    """t = 2 + ⌈log₂ d⌉."""
    return 2 + (d - 1).bit_length()


def growth(x: float, k: int) -> float:
    """An upper bound on (1 + x)ᵏ − 1; infinite if that overflows or x is NaN."""
    exponent = k * math.log1p(x)
    return up(math.expm1(exponent)) if exponent < 200 else math.inf


def step_error(offset: float, image_error: float) -> float:
    """c₁ ≥ ‖B†MB − U‖₂, where B is within `offset` of an orthonormal basis of K and U is the exact image on K."""
    return up(2 * offset * (1 + offset) + image_error * (1 + offset) * (1 + offset))


@dataclass(frozen=True)
class Rule:
    """The parameters of one irreducibility test. `noisy` takes m from algorithm 4, and otherwise from algorithm 3."""

    t: int
    p: float
    delta_conf: float
    noisy: bool


@dataclass(frozen=True)
class Plan:
    """The test takes m walks, and accepts if e_t + mean |tr|² < threshold. e_t bounds the effect of noise."""

    m: int
    theta: float
    e_t: float
    threshold: float


def plan(d: int, rule: Rule, c1: float = 0.0) -> Plan:
    """The test for a block of dimension d whose steps are each within c₁ of exact. m is 0 if nothing could pass.

    The trace of a word of length k = 2t is within d((1 + c₁)ᵏ − 1) of exact. So its square lies in [0, D] with
    D = d²(1 + c₁)²ᵏ, and falls short of the exact square by at most e_t = D((1 + c₂)ᵏ − 1). On a reducible block its
    mean is then at least 2 − e_t, and Chernoff's bound gives θ, whatever m is.
    """
    largest = up(d * d * (1 + growth(c1, 4 * rule.t)))
    e_t = up(largest * growth(up(2 * c1 * (1 + c1)), 2 * rule.t))
    if not e_t < 2:
        return Plan(0, 1.0, e_t, 0.0)
    spread = up(largest / (2 - e_t))
    # m never falls below its value at δ_conf = 2p.
    confidence = -math.log(min(rule.p, max(rule.delta_conf - rule.p, UNIT * rule.p)))
    m = 2 * math.ceil(8 * spread * confidence) if rule.noisy else round(32 * spread * math.ceil(confidence))
    theta = up(math.sqrt(-2 * math.log(rule.p) * spread / m))
    threshold = down(2 * (1 - theta))
    return Plan(m if e_t < threshold else 0, theta, e_t, threshold)


@dataclass(frozen=True)
class Draws:
    """The first `averaged` draws serve algorithm 1 or 2, the first `walked` the walks, and `explored` more follow.

    The walks may reuse the averaged draws: their guarantee holds for every S, and rests on the choice of words alone.

    independent: the images are exactly the draws. In a symmetrized list, either inverses stand among them, or an
        involution that was drawn twice in a row stands once.
    """

    averaged: int
    walked: int
    explored: int
    independent: bool

    @property
    def final(self) -> int:
        """How many draws the final run, which alone certifies, uses."""
        return max(self.averaged, self.walked)

    @property
    def total(self) -> int:
        """The draws of the final run and of the exploratory phase together."""
        return self.final + self.explored


def least_draws(n: int, p: float | None, explore: bool) -> int:
    """The fewest draws on which the tests can run. p is that of the test of invariance, or None if there is none."""
    return (1 if p is None else least_commutant_draws(n, p)) + LEAST_EXPLORED * explore


def check_explorable(feed: HaarFeed, explore: bool) -> None:
    """Refuse to explore on a list that cannot be split, because it holds inverses in an unknown order."""
    if explore and not feed.divisible:
        raise InputError("explore needs samples to set aside, which this list cannot spare: leave the inverses out")


def share_out(source: Source, feed: HaarFeed, n: int, p: float | None, walked: int, explore: bool = False) -> Draws:
    """Share out the paper's numbers of draws, or as many as the feed has. It must have at least `least_draws`."""
    left = feed.remaining - LEAST_EXPLORED * explore
    averaged = 0 if p is None else int(min(commutant_draws(n, p), left))
    explored = int(min(walked, feed.remaining - max(averaged, 1), max(feed.remaining / 2, LEAST_EXPLORED))) * explore
    independent = not (isinstance(source, Samples) and source.symmetrized)
    return Draws(averaged, int(min(walked, feed.remaining - explored)), explored, independent)


def shortage(feed: HaarFeed, n: int, p: float, tests: float, explore: bool = False) -> tuple[int, float, str]:
    """For a list too short for this many tests at p each: the length needed, the total p supported, and the reason."""
    needed = feed.list_length(least_draws(n, p, explore))
    risk = commutant_risk(n, int(max(0, feed.remaining - LEAST_EXPLORED * explore)))
    # The margin lets a run at the quoted p round its own number of draws up.
    supported = min(1.0, tests * risk * (1 + 1e-6))
    reason = (
        f"too few samples: p = {p * tests:.2g} needs {needed}, and these support only p = {bound(supported)}. "
        f"Give more, {'turn explore off, ' if explore else ''}or use the default method, which needs fewer"
    )
    return needed, supported, reason
