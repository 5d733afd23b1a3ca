"""Are a block's matrices, in the caller's own basis, in the encoding that is claimed?

In the unitary frame, let C be the orthonormal basis of K that carries U, and C·S* the caller's basis projected on K.
The matrices in that basis commute with a unit J exactly if U commutes with S*·J·S*⁻¹.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...numerics.checked_algebra import singular_range
from ...numerics.encodings import Encoding
from ...numerics.leeway import doubts
from ...numerics.rounding import Array, down, norm, residual_norm, times_power_of_two, unit_exponent, up
from ..invariance.placement import Elements
from ..observer import Observer, commutation
from ..view import Request, Task
from ..whole.block_error import orthonormalised


class Shape:
    """The caller's basis times 2^`exponent`, as Z·S for the orthonormalised basis Z. Then S* = HS, with H near I.

    least, most: bounds on the singular values of S.
    spectral, spread: H − I is the sum of two matrices with at most these norms, the first in ‖·‖₂.
    """

    def __init__(self, observer: Observer, j: int, given: Array) -> None:
        placement, (basis, error) = observer.placements[j], orthonormalised(observer, j)
        self.exponent = unit_exponent(given)
        scaled = times_power_of_two(given, self.exponent)
        self.matrix = np.linalg.lstsq(basis, scaled, rcond=None)[0]
        self.least, self.most = singular_range(self.matrix)
        self._given, self._gain = given, observer.frame.norm / self.least if self.least > 0 else math.inf
        self.spectral = up(placement.condition - 1 + placement.restriction_error)
        self.spread = up(self._gain * residual_norm(basis, self.matrix, scaled) + error)

    @property
    def doubt(self) -> float:
        """What `spread` grows by, for any basis that rounded entries may stand for."""
        return up(self._gain * norm(times_power_of_two(doubts(self._given), self.exponent)))


@dataclass(frozen=True)
class EncodingBounds:
    """Bounds on the supremum of ‖[U, S*·J·S*⁻¹]‖, for the worst unit.

    units: the distance of the units from matrices that commute with those that the basis Ȳ·S carries.
    """

    low: float
    high: float = math.inf
    units: float = math.inf


def _moved(shape: Shape, matrix: Array, error: float, doubt: float) -> float:
    """A bound on ‖H·W·H⁻¹ − matrix‖, for W within `error` of the matrix. It also holds with H̄⁻¹ on the right."""
    spread = shape.spread + doubt
    room = 1 - shape.spectral - spread
    sizes = shape.spectral * (norm(matrix) + error) + spread * (singular_range(matrix)[1] + error)
    return up(error + 2 * sizes / room) if room > 0.5 else math.inf


def encoded(observer: Observer, j: int, shape: Shape, encoding: Encoding) -> Task[EncodingBounds]:
    """The bounds for a certified block whose dimension the encoding's width divides."""
    epsilon = observer.problem.epsilon
    if not shape.least > 0:
        return EncodingBounds(0.0)
    conjugate = encoding.conjugate and observer.field == "C"
    right = shape.matrix.conj() if conjugate else shape.matrix
    turned = [shape.matrix @ unit for unit in encoding.on(len(right))]
    matrices = [np.linalg.solve(right.T, each.T).T for each in turned]
    pairs = [(w, up(residual_norm(w, right, each) / shape.least)) for w, each in zip(matrices, turned, strict=True)]

    def lower() -> float:
        pool = observer.pool(j)
        seen = Elements(pool.matrices[0], pool.errors)
        lows = [float(commutation(seen, seen, matrix, conjugate)[0].max()) for matrix in matrices]
        if not max(lows) > epsilon:
            return 0.0
        doubt = shape.doubt
        return max(down(low - 2 * _moved(shape, *pair, doubt)) for low, pair in zip(lows, pairs, strict=True))

    if (low := lower()) > epsilon:
        return EncodingBounds(low)
    bounds = yield Request(j, j, matrices, conjugate, wanted=epsilon / 16)
    if bounds is None:
        return EncodingBounds(low)
    high = max(up(bound + 2 * _moved(shape, *pair, 0.0)) for bound, pair in zip(bounds, pairs, strict=True))
    # The average of W commutes with U. Ȳ = CG, with ‖G − I‖₂ ≤ condition − 1, carries G⁻¹UG.
    condition = observer.placements[j].condition
    apart = [
        condition * (condition * bound + 2 * (condition - 1) * norm(matrix)) + error
        for bound, (matrix, error) in zip(bounds, pairs, strict=True)
    ]
    return EncodingBounds(lower(), high, up(math.hypot(*apart) * shape.most / shape.least))
