"""One element of a Lie algebra, dense or sparse: bounds on its size, and its exponential with a proved error."""

import math
from typing import Any

import numpy as np

from ...errors import LimitError
from ...numerics import scipy_sparse as sp
from ...numerics.checked_algebra import singular_range
from ...numerics.checks import is_sparse
from ...numerics.rounding import UNIT, down, gamma, norm, up

# The Taylor series of exp(A), ‖A‖₂ ≤ π/2, has converged to rounding after this many terms.
TERMS = 21


def size(matrix: Any) -> float:
    """An upper bound on the norm of a dense or sparse matrix."""
    return norm(matrix.data if is_sparse(matrix) else matrix)


def product_rounding(matrix: Any) -> tuple[float, float]:
    """(a, c): a bounds the spectral norm of |M|, and MY or YM is computed to within c‖Y‖, even if M is scaled first."""
    entries = abs(matrix)
    sums = math.sqrt(float(entries.sum(axis=0).max()) * float(entries.sum(axis=1).max()))
    absolute = min(size(matrix), up(sums * (1 + gamma(matrix.shape[0] + 2))))
    terms = max(int((entries != 0).sum(axis=axis).max()) for axis in (0, 1))
    return absolute, up(gamma(terms + 3, True) * absolute)


class Element:
    """A matrix within `error` of an exact element X of the algebra. `radius` bounds the spectral norms of both.

    The radius is worked out, unless one is known.
    """

    def __init__(self, matrix: Any, error: float, radius: float | None = None) -> None:
        self.matrix, self.error = matrix, error
        absolute, self.rounding = product_rounding(matrix)
        if radius is None:
            radius = up((absolute if is_sparse(matrix) else min(absolute, singular_range(matrix)[1])) + error)
        self.radius = radius
        #: The t of the image exp(tX). It keeps the eigenvalues of tX within π of each other.
        self.step = down(math.pi / 2 / self.radius)

    def exponential(self, room: int) -> tuple[Any, float]:
        """exp(step · matrix) by Horner's rule, in at most `room` stored entries.

        Also returns a bound on its distance from exp(step · X), for an anti-Hermitian X.
        """
        n, angle = self.matrix.shape[0], up(math.pi / 2)
        identity: Any = sp.eye_array(n, format="csr") if is_sparse(self.matrix) else np.eye(n)
        total, bound, error = identity, math.sqrt(n), 0.0
        for k in range(TERMS, 0, -1):
            if is_sparse(total):
                reach = min(n * n, int(np.diff(total.indptr)[self.matrix.indices].sum()))
                if reach > room:
                    raise LimitError(
                        f"the exponential of one {n}x{n} matrix of the Lie algebra may have more than {room:,} "
                        "entries, its share of the limit. Certify each sector of a conserved charge on its own"
                    )
                if n * n <= min(room, 8 * reach):
                    total = total.toarray()
            total = (self.matrix * (self.step / k)) @ total
            if is_sparse(total):
                total = total + identity
            else:
                total[np.diag_indices(n)] += 1
            # `bound` is for the exact partial sum, and `error` for the computed one's distance from it.
            error = up(angle / k * error + self.rounding * self.step / k * (bound + error))
            bound = up(math.sqrt(n) + angle / k * bound)
            error = up(error + UNIT * (bound + error))
        tail = math.sqrt(n) * math.exp(angle) * angle ** (TERMS + 1) / math.factorial(TERMS + 1)
        # This bounds ‖exp(step · matrix) − exp(step · X)‖.
        drift = up(self.step * self.error * math.exp(self.step * self.error))
        return total, up(up(error + tail) + drift)
