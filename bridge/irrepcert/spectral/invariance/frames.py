"""From a block's residuals to its distance from an invariant subspace, and to nearly exact unitary matrices on it.

The proofs take place in a *frame*: a change of basis F for which FρF⁻¹ is exactly unitary. For a unitary ρ it is F = I.
"""

import math

import numpy as np

from ...errors import InputError
from ...numerics.blocks import Block, polar_factor
from ...numerics.checked_algebra import distance_from_identity, eigenvalues_exceed, gram, singular_range
from ...numerics.metric import Metric
from ...numerics.rounding import ROOT2, UNIT, Array, adjoint, down, norm, norms, product_error, sharp_product, up
from ...sources import Sweep
from .placement import Elements, Placement
from .residuals import Reading

# A block is a large part of the space if it has at least one in so many of its dimensions.
_LARGE_PART = 8


class IdentityFrame:
    """The frame of a unitary representation: F = I."""

    is_identity = True
    #: Bounds on ‖F‖₂ and on ‖F‖₂‖F⁻¹‖₂.
    norm = 1.0
    condition = 1.0

    def place(self, block: Block, reading: Reading, sweep: Sweep) -> Placement:
        """Bound the length f = ‖ρπρ† − π‖ = √2‖(I − π)ρB̂‖. Its supremum bounds the distance."""
        distance, floor = _supremum(reading, sweep, ROOT2 / math.sqrt(1 - block.omega))
        return Placement(up(distance + block.slack), distance, floor + block.slack)

    def restrict(self, block: Block, placement: Placement, reading: Reading, distortion: Array) -> Elements:
        """The elements on K. The compression B̂†ρB̂ is within 1.5·distance² of U."""
        return Elements(reading.matrices, up(reading.error + placement.restriction_error))

    def least_singular_value(self, matrix: Array, plain: float) -> float:
        """A lower bound on the singular values of F · matrix, given the bound `plain` for the matrix itself."""
        return plain


def _supremum(reading: Reading, sweep: Sweep, scale: float) -> tuple[float, float]:
    """The bound on sup f, given f ≤ scale · residual; and roughly what it would be if the block were invariant."""
    bound = float(sweep.sup(up(scale * reading.residual), lipschitz=2))
    floor = float(sweep.sup(scale * (reading.residual - np.maximum(reading.leak, 0)), lipschitz=2))
    return (bound, min(bound, floor)) if bound < math.inf else (math.inf, math.inf)


class MetricFrame(IdentityFrame):
    """The frame of a representation that nearly preserves Γ.

    With ρ′ = Γ^½ρΓ^−½, the length ℓ = log max(‖ρ′‖₂, ‖ρ′⁻¹‖₂) is at most L. Then F = EΓ^½, where E² is the group
    average of ρ′†ρ′ and has its spectrum in [e^−2L, e^2L].

    A source with an `obstacle` does not know its group, and bounds no length. Then F = Γ^½, which bounds no block's
    distance, and serves only to prove the whole space irreducible.
    """

    is_identity = False

    def __init__(self, metric: Metric, distortion: Array, sweep: Sweep, obstacle: str = "") -> None:
        if sweep.ball:
            raise InputError("generators with delta > 0 need a unitary representation")
        self._metric, self._obstacle = metric, obstacle
        length = math.inf
        if distortion.max() < 0.5:
            length = 0.0 if obstacle else float(sweep.sup(up(-0.5 * np.log1p(-distortion)), lipschitz=0))
        self._spread = up(math.exp(length)) if length < 1 else math.inf
        self.norm = up(self._spread * math.sqrt(metric.high))
        self.condition = up(self._spread * self.norm / math.sqrt(metric.low))

    def _mix(self, block: Block) -> Array:
        """R, which makes Γ^½BR orthonormal."""
        values, vectors = np.linalg.eigh(self._metric.gram(block.basis)[0])
        roots = np.sqrt(np.maximum(values, self._metric.low))
        mix = (vectors / roots) @ adjoint(vectors)
        if block.given is not None:
            # Turn BR into the polar factor of the caller's basis in this frame, which keeps harmonised copies so.
            given = block.given / np.abs(block.given).max()
            mix = mix @ polar_factor((vectors * roots) @ adjoint(block.basis @ vectors) @ given)
        return np.asarray(mix)

    def _across(self, block: Block, mix: Array) -> tuple[float, float]:
        """Bounds (low, high) on the factor by which F changes a vector's distance from the block."""
        metric, basis = self._metric, block.basis
        n, d = basis.shape
        low, high = metric.low, metric.high
        # This takes O(n³), and gains little for a block that is a small part of the space.
        if d < n <= _LARGE_PART * d:
            # Subtracting any vector of the block bounds the distance from above.
            weights = mix @ adjoint(metric.matrix @ basis @ mix)
            rest = np.eye(n) - basis @ weights
            error = product_error(basis, weights) + 2 * UNIT * norm(rest)
            high = min(high, up((singular_range(rest, metric.matrix)[1] + error) ** 2))
            # Γ ≥ c(I − π) bounds it from below, and I − π is within ω of I − BB†.
            inner, error = gram(adjoint(basis))
            outer = np.eye(n) - inner
            guess = 0.9 / float(np.linalg.eigvalsh(adjoint(reach := outer @ metric.axes) @ reach)[-1])
            error = guess * (error + block.omega + 4 * UNIT * norm(outer)) + 2 * UNIT * norm(metric.matrix)
            if guess > low and eigenvalues_exceed(metric.matrix - guess * outer, up(error)):
                low = guess
        return down(math.sqrt(low) / self._spread), up(math.sqrt(high) * self._spread)

    def place(self, block: Block, reading: Reading, sweep: Sweep) -> Placement:
        mix = self._mix(block)
        working, error = sharp_product(block.basis, mix)
        near, near_error = self._metric.gram(working, float(error))
        # The squared singular values of Y = FBR are within `excess` of 1.
        excess = up(up((1 + distance_from_identity(near) + near_error) * self._spread**2) - 1)
        if not excess < 0.5:
            return Placement(math.inf, math.inf, math.inf)
        skew = up(excess / (2 - excess))
        (least, most), (low, high) = singular_range(mix), self._across(block, mix)
        distance, floor = _supremum(reading, sweep, ROOT2 * high * most / (1 - skew))
        # On the block, F stretches by at most ‖Y‖₂‖R⁻¹‖₂‖B⁺‖₂; and K is within condition·distance of the block.
        along = (1 + skew) / (least * (1 - block.omega)) if least > 0 else math.inf
        factor = min(self.norm, along + self.norm * self.condition * distance) / low
        # Only below 1 is K known to have the block's dimension, which the way back to the caller's coordinates needs.
        back = up(factor * distance + block.slack) if distance < 1 else math.inf
        return Placement(back, distance, factor * floor + block.slack, mix, skew)

    def restrict(self, block: Block, placement: Placement, reading: Reading, distortion: Array) -> Elements:
        """With Y = FBR = ŶS and A′ ≈ R⁻¹AR, the residual of A′ on Y bounds ‖SA′ − Ŷ†(FρF⁻¹)ŶS‖."""
        mix, skew = placement.mix, placement.skew
        if mix is None:
            return Elements(reading.matrices, np.full(len(reading.matrices), math.inf))
        right, right_error = sharp_product(reading.matrices, mix)
        matrices = np.linalg.solve(mix, right)
        left, left_error = sharp_product(mix, matrices)
        swapped = norms(right - left) + right_error + left_error
        residual = self.norm * (reading.residual * singular_range(mix)[1] + (1 + block.omega) * swapped)
        square, square_error = sharp_product(adjoint(matrices), matrices)
        defect = up(norms(square - np.eye(len(mix))) + square_error)
        # A′ is within `off` of its polar factor V. Then SV is near US, and these have the polar factors V and U.
        off = defect / np.maximum(1.0, 2 - defect)
        errors = up(off + (residual + (1 + skew) * (off + placement.restriction_error)) / (1 - skew))
        if self._obstacle:
            # Images with an invariant subspace are within 4 times their defect of unitaries with the same subspace.
            return Elements(matrices, up(errors + 4 * distortion * (1 + skew) / (1 - skew)))
        return Elements(matrices, errors, up(residual))

    def least_singular_value(self, matrix: Array, plain: float) -> float:
        return singular_range(matrix, self._metric.matrix)[0] / up(self._spread)
