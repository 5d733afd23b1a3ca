"""Bounds on a matrix from its product with a few random vectors (*probes*), and the chance that they fail.

For a Gaussian d×k matrix X and any E of d columns, the chance that ‖EX‖² < tk‖E‖² is at most (t·e^(1−t))^(k/2), by
Chernoff's bound; E of rank 1 is the worst case.
"""

import math

import numpy as np

from ..numerics.rounding import Array, down

# So many images may be probed in one attempt. Any more are measured whole.
_USES = 1024


def gaussian(d: int, probes: int, is_complex: bool, rng: np.random.Generator) -> Array:
    """X for an even number of probes. A complex column counts as two: it has twice the degrees of freedom."""
    vectors = rng.standard_normal((d, probes))
    return vectors.view(complex) if is_complex else vectors


def shrinkage(probes: int, chance: float) -> float:
    """s such that ‖EX‖ < s‖E‖ has at most this chance: t = chance^(2/k)/e makes t·e^(1−t) ≤ chance^(2/k)."""
    return down(math.sqrt(probes * chance ** (2 / probes) / math.e))


class Allowance:
    """A part of p, set aside before a run, for bounding the unitarity defects of large dense images by probes."""

    def __init__(self, chance: float = 0.0) -> None:
        self._each, self._used = down(chance / _USES), 0

    def take(self) -> float:
        """The chance with which one more bound may fail; 0 if nothing is left."""
        if self._used == _USES:
            return 0.0
        self._used += 1
        return self._each

    @property
    def spent(self) -> float:
        """The chance that any of the bounds fails."""
        return self._used * self._each
