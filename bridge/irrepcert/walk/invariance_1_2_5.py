"""Algorithms 1, 2 and 5: is X close to the commutant? Each bounds ‖R‖₂, where R = X − P(X) and P is the Haar average.

Algorithms 1 and 2 average MXM† − X over Haar draws (`on_samples`). Algorithm 5 takes commutators [M, X] (`on_words`).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.blocks import Block
from ..numerics.checked_algebra import singular_range
from ..numerics.images import Image
from ..numerics.printed import bound, exactly
from ..numerics.rounding import UNIT, Array, adjoint, any_complex, down, gamma, norm, up
from ..sources import Sweep
from ..sources.base import FiniteSource
from .parameters import commutant_risk, growth

# Products are added up this many columns at a time: enough for BLAS, and few enough to keep the rounding term small.
_COLUMNS = 256


@dataclass(frozen=True)
class Operand:
    """The matrix X that is tested, as left · right† with n×k factors, and bounds on the factors' spectral norms."""

    left: Array
    right: Array
    left_norm: float
    right_norm: float

    @classmethod
    def of_matrix(cls, matrix: Array) -> "Operand":
        """The operand for any square matrix."""
        return cls(matrix, np.eye(len(matrix)), norm(matrix), 1.0)

    @classmethod
    def of_block(cls, block: Block) -> "Operand":
        """The operand BB† for a block's basis B. It is within ω = ‖B†B − I‖ of the projector on the span of B."""
        basis = np.ascontiguousarray(block.basis)
        return cls(basis, basis, up(1 + block.omega), up(1 + block.omega))

    def rounding(self, applied: float, relative: float, image_error: float) -> float:
        """A bound on the rounding error of (M·left)(M′·right)†, for two images M and M′.

        applied: bounds `Image.rounding` of both, the error of applying an image to a factor of norm 1.
        relative: the relative error of the product of the two moved factors.
        """
        stretch, left, right = 1 + image_error, norm(self.left), norm(self.right)
        moved = applied * (stretch * (left * self.right_norm + self.left_norm * right) + applied * left * right)
        return up(moved + relative * (stretch + applied) * (stretch + applied) * left * right)


class Twirl:
    """The running sum of MXM† over images M, where X is the operand."""

    def __init__(self, operand: Operand) -> None:
        self.operand = operand
        self.count = 0
        self._total: Array = np.zeros(())
        self._waiting: list[tuple[Array, Array]] = []
        self._applied = 0.0
        self._additions = 0

    def add(self, image: Image) -> None:
        """Add MXM† to the sum, for this image M."""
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


@dataclass(frozen=True)
class CommutantEvidence:
    """The outcome of algorithm 1, 2 or 5. It accepts if `estimate` ≤ `threshold`.

    r: the independent draws that were averaged; for algorithm 5, the number of images.
    estimate: an upper bound on c, rounding included; for algorithm 5, on the largest commutator, or the mean of the
        largest in each transversal.
    threshold: the largest estimate that ε allows, after `f_err`.
    f_err: the part of the bound on ‖X − P(X)‖₂ that does not come from the estimate.
    distance: the proven bound on ‖X − P(X)‖₂ (algorithm 1) or on ‖π − π_K‖ (algorithms 2 and 5).
    p: the chance that `distance` is no bound.
    norm: "frobenius", or "spectral" if that cheaper bound did not suffice.
    image_error: δ = n·ε₀, given or estimated.
    samples_needed: how long the stored list must be, if it was too short.
    k: the k that algorithm 5 used. If it is not the one that was given, `reason` says so.
    """

    accepted: bool
    reason: str
    r: int
    estimate: float
    threshold: float
    f_err: float
    distance: float
    p: float
    norm: str
    image_error: float
    samples_needed: int | None = None
    k: float | None = None

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(frozen=True)
class Goal:
    """What a test of invariance must prove: scale · ‖R‖₂ + slack ≤ epsilon.

    R = X − P(X) belongs to the exact matrix X, which is within `error` of the operand and has ‖X‖₂ ≤ size.
    """

    epsilon: float
    scale: float = 1.0
    size: float = 1.0
    error: float = 0.0
    slack: float = 0.0

    @classmethod
    def of_projector(cls, d: int, epsilon: float, error: float, slack: float = 0.0) -> "Goal":
        """The goal for a projector of rank d, which is within 2√(2d)·‖R‖₂ of an invariant one."""
        return cls(epsilon, up(2 * math.sqrt(2 * d)), 1.0, error, slack)

    def threshold(self, factor: float, f_err: float) -> float:
        """The largest estimate for which ‖R‖₂ ≤ factor · estimate + f_err meets the goal."""
        return down((down(down(self.epsilon - self.slack) / self.scale) - f_err) / factor)

    def judge(
        self, r: int, estimate: float, factor: float, f_err: float, p: float, kind: str, image_error: float
    ) -> CommutantEvidence:
        """The evidence, given that ‖R‖₂ ≤ factor · estimate + f_err except with probability p."""
        distance = up(self.scale * (factor * estimate + f_err) + self.slack)
        threshold = self.threshold(factor, f_err)
        accepted = bool(estimate <= threshold and distance <= self.epsilon)
        distance = math.inf if math.isnan(distance) else distance
        reason = f"the proven distance {bound(distance)} {'is within' if accepted else 'exceeds'} epsilon = "
        reason += exactly(self.epsilon)
        return CommutantEvidence(accepted, reason, r, estimate, threshold, f_err, distance, p, kind, image_error)


def on_samples(twirl: Twirl, goal: Goal, r: int, independent: bool, image_error: float) -> CommutantEvidence:
    """Algorithms 1 and 2: ‖R‖₂ ≤ 2c, where c = ‖mean MXM† − X‖ over r draws.

    It is 4c unless the images are exactly those `independent` draws, as on a list that also holds their inverses.

    With u, v the top singular vectors of R, each Re u†(R − ρRρ†)v lies in [0, 2‖R‖₂], and its Haar mean is ‖R‖₂. Their
    average is at most c. Over r independent draws it exceeds ‖R‖₂/2, except with probability exp(−r/8). No term is
    negative, so where the independent draws are only half of the entries, c is still at least half their average.
    """
    difference, rounding = twirl.deviation(image_error)
    factor = 2.0 if independent else 4.0
    f_err = up(factor * (2 * goal.error + (goal.size + goal.error) * growth(image_error, 2)))
    c, kind = norm(difference), "frobenius"
    if not up(c + rounding) <= goal.threshold(factor, f_err) and c < 1e100:
        c, kind = min(c, singular_range(difference)[1]), "spectral"
    risk = commutant_risk(len(difference), r)
    return goal.judge(r, up(c + rounding), factor, f_err, risk, kind, image_error)


def exact_commutator(computed: float, goal: Goal, image_error: float) -> float:
    """A bound on ‖[ρ(g), π]‖, from one on the commutator of the given image with the operand."""
    return up(computed + 2 * (image_error + goal.error + image_error * goal.error))


def on_words(source: FiniteSource, operand: Operand, goal: Goal, image_error: float) -> CommutantEvidence:
    """Algorithm 5: ‖R‖₂ is at most the largest ‖[ρ(g), π]‖ in the group.

    The commutator of a product is at most the sum of its factors' commutators, so k times the largest one among the
    generators bounds them all. For transversals, k is their number.
    """
    values = np.array([commutator(image, operand, image_error) for image in source.images])
    words = Sweep(iter(()), source.parts)
    k = words.factor
    f_err = up(k * exact_commutator(0.0, goal, image_error) + 2 * source.ball + 2 * goal.error)
    # `sup` never falls below the largest value, so with k ≥ 1 this covers every word.
    estimate = up(float(words.sup(values, lipschitz=0)) / k)
    return replace(goal.judge(len(values), estimate, k, f_err, 0.0, "frobenius", image_error), k=k)


def largest_move(images: Sequence[Image], operand: Operand, goal: Goal, image_error: float) -> float:
    """A bound on ‖ρ(g)πρ(g)† − π‖ over some further group elements."""
    values = [exact_commutator(commutator(image, operand, image_error), goal, image_error) for image in images]
    return float(np.max(values, initial=0.0))
