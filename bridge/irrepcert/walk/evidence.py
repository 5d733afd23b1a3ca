"""What the six algorithms return. Each record is truthy only on acceptance; a number not computed is infinite."""

from dataclasses import dataclass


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

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(frozen=True)
class WalkEvidence:
    """The outcome of algorithm 3, 4 or 6. It accepts if `estimate` < `threshold` = 2(1 − θ).

    r: the number of images that the walks step by, not counting the inverses and the identity that are added.
    m, t: there were m walks of length 2t. m is 0 if the noise alone exceeds the threshold.
    mean: the mean of |tr|² over the walks, as computed. It estimates tr P_S^{2t}.
    estimate: `mean` + `e_t` + rounding.
    p: the chance of accepting a reducible block.
    false_negative: a proven bound on the chance of rejecting an irreducible block; 1 if there is none.
    in_group: the products were taken in the group, as monomial matrices, and not on the block.
    """

    accepted: bool
    reason: str
    r: int
    m: int
    t: int
    theta: float
    mean: float
    e_t: float
    estimate: float
    threshold: float
    p: float
    delta_conf: float
    false_negative: float
    in_group: bool

    def __bool__(self) -> bool:
        return self.accepted
