"""The appendix's bound on t, and its bound on false negatives, for algorithm 6."""

import math

from .. import checks
from ..errors import InputError
from ..rounding import down, up
from .mixing import EXCESS, Mixing, of_generators


def _mixing(size: object, k: object, delta: object, q: object) -> Mixing:
    letters = checks.count(size, "size")
    if letters < 2:
        raise InputError("size must be at least 2: it counts the generators, their inverses and the identity")
    reach = min(1.0, checks.non_negative(q, "q") * checks.non_negative(delta, "delta"))
    return of_generators(letters, checks.count(k, "k"), up(reach * math.exp(reach)))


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
