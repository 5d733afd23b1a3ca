"""The paper's appendix: how fast walks mix on an irreducible block.

This bounds t and the chance of a false rejection. No acceptance rests on it.

S is the set of the walks' steps, and P_S averages conjugation by them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..numerics import checks
from ..numerics.rounding import Array, adjoint, any_complex, down, up

#: The excess of tr P_S^{2t} over 1 that algorithm 3 is designed for.
EXCESS = 1 / 16
# `working_t` estimates a trace from this many random matrices.
_PROBES = 8
_SHOW_EVERY = 64


@dataclass(frozen=True)
class Mixing:
    """Except with probability `risk`, P_S has norm at most 1 − gap on the complement of the commutant."""

    gap: float = 0.0
    risk: float = 0.0

    def trace(self, d: int, t: int) -> float:
        """An upper bound on tr P_S^{2t} for an irreducible block."""
        return up(1 + (d * d - 1) * math.exp(2 * t * math.log1p(-self.gap)))

    def t_for(self, d: int, excess: float) -> float:
        """The t from which `trace` is at most 1 + excess."""
        if d * d - 1 <= excess:
            return 0.0
        return up(math.log((d * d - 1) / excess) / (-2 * math.log1p(-self.gap))) if self.gap else math.inf

    def rejection(self, d: int, t: int, m: int, level: float) -> float:
        """A bound on the chance that the mean of m exact |tr|² reaches `level`, by Chernoff's bound."""
        mean = self.trace(d, t)
        if not level > mean:
            return 1.0
        rate = down(level * math.log(level / mean)) - up(level - mean)
        return min(1.0, up(self.risk + math.exp(-max(rate, 0.0) * m / (d * d))))


def of_draws(d: int, r: int) -> Mixing:
    """The mixing of r independent Haar draws and their inverses, by the matrix Hoeffding bound."""
    return Mixing(0.5, up(2 * d * d * math.exp(-r / 8)))


def of_generators(size: int, k: float, ball: float) -> Mixing:
    """The mixing of a fixed S with `size` steps, which holds the identity and the inverse of each step.

    Its words of length k must come within `ball` of every ρ(g).

    For a unit X orthogonal to the commutant, some g moves X by √2 or more. So some s in S moves it by at least
    (√2 − 2·ball)/k, and 1 − ⟨X, P_S X⟩ is half the mean squared move. The identity keeps the spectrum above
    −1 + 2/size.
    """
    reach = max(0.0, 1 - up(math.sqrt(2) * ball))
    return Mixing(down(reach * reach / size / k / k))


def working_t(
    steps: Array,
    start: int,
    mixing: Mixing,
    may_run: Callable[[int], bool],
    rng: np.random.Generator,
    show: Callable[[int, int], None],
) -> int:
    """The first t = start·2ʲ at which tr P_S^{2t} looks close to 1, or `start` if `may_run` allows no such t.

    steps: (|S|, d, d). For a Gaussian traceless X, the mean of ‖P_Sᵗ X‖² is tr P_S^{2t} − 1.
    """
    d = steps.shape[-1]
    probes = rng.standard_normal((_PROBES, d, d)).astype(np.complex128 if any_complex(steps) else np.float64)
    probes -= np.trace(probes, axis1=1, axis2=2)[:, None, None] * np.eye(d) / d
    # Σ A X A† as two products: the steps one above the other, then their adjoints one above the other.
    left, right = steps.reshape(-1, d), adjoint(steps).reshape(-1, d) / len(steps)
    t, done, before = start, 0, math.inf
    while t < mixing.t_for(d, EXCESS):
        for step in range(done, t):
            if step % _SHOW_EVERY == 0:
                show(step, t)
            probes = (left @ probes).reshape(_PROBES, -1, d, d).swapaxes(1, 2).reshape(_PROBES, d, -1) @ right
        show(t, t)
        excess = float(np.vdot(probes, probes).real) / _PROBES
        if excess <= EXCESS / 2:
            break
        # On an irreducible block the gap forces a decay. Without it, longer walks would be wasted.
        stalled = not excess < before * min(1 - 1e-9, (1 - mixing.gap) ** (t - done))
        if stalled or not may_run(2 * t):
            return start
        t, done, before = 2 * t, t, excess
    return t


def _mixing(size: object, k: object, delta: object, q: object) -> Mixing:
    """`of_generators`, for the unchecked arguments of `t_bound`."""
    letters = checks.count(size, "size")
    if letters < 2:
        raise InputError("size must be at least 2: it counts the generators, their inverses and the identity")
    reach = min(1.0, checks.non_negative(q, "q") * checks.non_negative(delta, "delta"))
    return of_generators(letters, checks.count(k, "k"), up(reach * math.exp(reach)))


def q_bound(n: int, *, weight_squared: float) -> float:
    """√(w·n), a q for which a unitary representation of dimension n is q-bounded: ‖dρ(X)‖ ≤ q‖X‖.

    Args:
        n: the dimension of the images, and not of one block.
        weight_squared: w, the largest squared length of a weight, which the paper calls the maximal weight length.
            Lengths are in the dual of the invariant norm on the Lie algebra in which `delta` is measured.
    """
    return up(math.sqrt(checks.non_negative(weight_squared, "weight_squared")) * math.sqrt(checks.count(n, "n")))


def t_bound(d: int, *, size: int, k: int, delta: float = 0.0, q: float = 0.0, excess: float = EXCESS) -> int:
    """The t from which tr P_S^{2t} ≤ 1 + excess on every irreducible block of dimension d.

    Args:
        size: |S|, with inverses and the identity: 2r + 1 for r generators.
        k, delta, q: the generators are (δ, k, q)-well conditioned.
        excess: 1 gives the appendix's bound, which is too small a t for the test to pass. The default is enough.
    """
    excess = checks.between(excess, "excess", 1e-100, math.inf)
    t = _mixing(size, k, delta, q).t_for(checks.count(d, "d"), excess)
    if not t < math.inf:
        raise InputError("these k, delta and q bound no t: q * delta * exp(q * delta) must be below 0.707")
    return max(1, math.ceil(t))


def false_negative_bound(
    d: int, *, size: int, k: int, t: int, m: int, theta: float, delta: float = 0.0, q: float = 0.0
) -> float:
    """The appendix's bound on the chance that algorithm 6 rejects exact images of an irreducible representation.

    It is exp(−mα²/3d²), where 2(1 − θ) is 1 + α times the bound on tr P_S^{2t}; and 1 unless α > 0.
    The arguments are those of `t_bound`, and t, m and θ from the evidence.
    """
    d, t, m = checks.count(d, "d"), checks.count(t, "t"), checks.count(m, "m")
    threshold = 2 * (1 - checks.between(theta, "theta", 0, 1))
    alpha = max(0.0, down(threshold / _mixing(size, k, delta, q).trace(d, t)) - 1)
    return min(1.0, up(math.exp(-m * alpha * alpha / (3 * d * d))))
