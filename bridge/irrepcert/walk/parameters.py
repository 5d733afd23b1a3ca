"""The paper's formulas for r, m, t and θ, corrected. Logarithms are natural.

r counts the Haar draws, and m the walks. A walk has length 2t, and θ lowers the threshold of acceptance to 2(1 − θ).
"""

import math
from dataclasses import dataclass

from ..numerics.rounding import UNIT, down, up


def commutant_draws(n: int, p: float) -> int:
    """The number r of draws in algorithms 1 and 2."""
    return 8 * math.ceil(up(math.log(2 * n) - math.log(p)))


def least_commutant_draws(n: int, p: float) -> int:
    """The least r whose `commutant_risk` is at most p. A stored list may stop here."""
    return math.ceil(up(8 * (math.log(2 * n) - math.log(p))))


def commutant_risk(n: int, r: int) -> float:
    """The paper's bound 2n·exp(−r/8) on the chance that r draws show less than half of ‖X − P(X)‖₂."""
    return min(1.0, math.exp(math.log(2 * n) - down(r / 8)))


def ideal_draws(d: int, p: float, r_g: int) -> int:
    """The number r of draws in algorithm 3."""
    return max(r_g, 8 * math.ceil(math.log(2 * d * d) - math.log(p)))


def noisy_draws(n: int, p: float, r_g: int) -> int:
    """The number r of draws in algorithm 4."""
    return max(r_g, 12 * math.ceil(math.log(2 * n * n) - math.log(p)))


def haar_t(d: int) -> int:
    """The paper's t for walks on Haar draws: 2 + ⌈log₂ d⌉."""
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
    """The parameters of one irreducibility test. With `noisy`, m is that of algorithm 4, and otherwise of 3."""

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
