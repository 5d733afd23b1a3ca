"""The n×n arithmetic of algorithms 1, 2 and 5: the average of MXM† − X, and the commutator [M, X]."""

from dataclasses import dataclass

import numpy as np

from ..blocks import Block
from ..images import Image
from ..rounding import UNIT, Array, adjoint, any_complex, gamma, norm, up

# Products are added up this many columns at a time: enough for BLAS, and few enough to keep the rounding term small.
_COLUMNS = 256


@dataclass(frozen=True)
class Operand:
    """X = left · right†, with n×k factors, and bounds on their spectral norms."""

    left: Array
    right: Array
    left_norm: float
    right_norm: float

    @classmethod
    def of_matrix(cls, matrix: Array) -> "Operand":
        """Any square X."""
        return cls(matrix, np.eye(len(matrix)), norm(matrix), 1.0)

    @classmethod
    def of_block(cls, block: Block) -> "Operand":
        """BB†, which is within ω of the projector on the span of B."""
        basis = np.ascontiguousarray(block.basis)
        return cls(basis, basis, up(1 + block.omega), up(1 + block.omega))

    def rounding(self, applied: float, relative: float, image_error: float) -> float:
        """The error of (M·left)(M′·right)†, for `Image.rounding` ≤ applied and a product with this relative error."""
        stretch, left, right = 1 + image_error, norm(self.left), norm(self.right)
        moved = applied * (stretch * (left * self.right_norm + self.left_norm * right) + applied * left * right)
        return up(moved + relative * (stretch + applied) * (stretch + applied) * left * right)


class Twirl:
    """The running sum of MXM†."""

    def __init__(self, operand: Operand) -> None:
        self.operand = operand
        self.count = 0
        self._total: Array = np.zeros(())
        self._waiting: list[tuple[Array, Array]] = []
        self._applied = 0.0
        self._additions = 0

    def add(self, image: Image) -> None:
        """Take in one image."""
        left, right = self.operand.left, self.operand.right
        moved = image.apply(left)
        self._waiting.append((moved, moved if right is left else image.apply(right)))
        self._applied = max(self._applied, image.rounding(any_complex(left, right)))
        self.count += 1
        if len(self._waiting) * left.shape[1] >= _COLUMNS:
            self._flush()

    def _flush(self) -> None:
        if self._waiting:
            left, right = (np.hstack(side) for side in zip(*self._waiting, strict=True))
            self._total = self._total + left @ adjoint(right)
            self._additions += 1
            self._waiting.clear()

    def deviation(self, image_error: float) -> tuple[Array, float]:
        """mean MXM† − X, and a bound on its rounding error."""
        self._flush()
        operand, width = self.operand, self.operand.left.shape[1]
        difference = self._total / self.count - operand.left @ adjoint(operand.right)
        terms = _COLUMNS + 2 * width + self._additions + 4
        error = operand.rounding(self._applied, gamma(terms, any_complex(difference)), image_error)
        return difference, up(error + 2 * UNIT * norm(difference))


def commutator(image: Image, operand: Operand, image_error: float) -> float:
    """An upper bound on ‖MX − XM‖."""
    left, right, inverse = operand.left, operand.right, image.adjoint()
    difference = image.apply(left) @ adjoint(right) - left @ adjoint(inverse.apply(right))
    is_complex = any_complex(difference)
    applied = max(image.rounding(is_complex), inverse.rounding(is_complex))
    return up(norm(difference) + operand.rounding(applied, 2 * gamma(left.shape[1] + 1, is_complex), image_error))
