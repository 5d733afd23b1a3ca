"""What is proved of one block: how far it is from an invariant subspace K, and the group's matrices on K.

B is the block's basis. F is the change of basis that makes ρ unitary, as in frames.py.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...numerics.blocks import Block
from ...numerics.rounding import ROOT2, Array, norm, product_error, up

if TYPE_CHECKING:
    from ...models.monomial.averaging import Averaging


@dataclass(frozen=True)
class Placement:
    """How near a block is to K, the invariant subspace next to it.

    distance: bounds ‖π − π_K‖ for the caller's projector, in the caller's coordinates.
    frame_distance: the same for the span of the block's basis, in the unitary frame.
    floor: the part of `distance` that the image error, rounding and the input's own slack would cause alone.
    mix: R, such that F·B·R is within `skew` of orthonormal in ‖·‖₂. None for a unitary ρ.
    """

    distance: float
    frame_distance: float
    floor: float
    mix: Array | None = None
    skew: float = 0.0

    @property
    def condition(self) -> float:
        """A bound on ‖Y‖₂, and on the condition number and the inverse of Ȳ = π_K·Y, for Y = FBR. For a unitary ρ,
        Y and Ȳ are orthonormal bases of the block and of K."""
        if self.mix is None:
            return 1.0
        room = 1 - self.frame_distance * self.frame_distance / 2
        return up((1 + self.skew) / ((1 - self.skew) * math.sqrt(room))) if room > 0.1 else math.inf

    @property
    def restriction_error(self) -> float:
        """How far ρ, compressed to the block, is from the representation on K."""
        return 1.5 * self.frame_distance * self.frame_distance


@dataclass(frozen=True)
class Elements:
    """matrices[i] is within errors[i] of U(gᵢ), the exact unitary representation on K.

    residuals: for a ρ that is not unitary, bounds on ‖FρF⁻¹·Y − Y·matrices[i]‖.
    """

    matrices: Array
    errors: Array
    residuals: Array | None = None

    def own(self, placement: Placement) -> "Elements":
        """The same matrices, with errors that bound their distance from V in place of U.

        V(g) is the matrix of ρ(g) in the basis Ȳ of `Placement.condition`. It need not be quite unitary.
        """
        return self if self.residuals is None else Elements(self.matrices, up(self.residuals * placement.condition))


def averaged_length(
    averaging: "Averaging", left: tuple[Block, Placement], right: tuple[Block, Placement], matrix: Array | None
) -> float:
    """A bound on sup ‖U_left·W − W·U_right‖ from the exact average. `matrix` is W, or None for W = I.

    With C the basis of K that carries U, the length is ‖[ρ, C_left·W·C_right†]‖, at most twice that matrix's remainder.
    """
    if not max(left[1].frame_distance, right[1].frame_distance) < 1:
        return math.inf
    first, second = (
        block.omega + placement.frame_distance * ROOT2 / 2 + placement.restriction_error
        for block, placement in (left, right)
    )
    basis, size, rounding = left[0].basis, 1.0, 0.0
    if matrix is not None:
        basis, size, rounding = basis @ matrix, norm(matrix), product_error(basis, matrix)
    error = (size * first + rounding) * (1 + right[0].omega) + size * second
    return up(2 * (averaging.remainder(basis, right[0].basis)[1] + error))
