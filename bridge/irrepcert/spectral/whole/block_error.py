"""How far an invariant matrix is from block diagonal in the caller's bases.

The invariant subspace next to block j has a basis Ȳ_j, in the unitary frame, on which ρ has the matrices V_j. For the
first copy c of its component, T_j = Ȳ_j·(the average of V_j·V_c⁻¹) carries V_c exactly. So for an invariant X, the
matrix N with XT = TN has the form that is claimed, and what is left is to compare T with the caller's bases.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...numerics.checked_algebra import singular_range
from ...numerics.rounding import ROOT2, UNIT, Array, down, near_one, norm, product_error, up
from ...numerics.runs import cut
from ...report import BlockReport
from ..observer import Observer

CONGRUENCE, SIMILARITY = "B'*X*B", "inv(B)*X*B"
# Bases this close to orthonormal are taken to be meant as such.
_ORTHONORMAL = 0.01

Groups = Sequence[Sequence[int]]


def orthonormalised(observer: Observer, j: int) -> tuple[Array, float]:
    """A block's basis Z as computed, and a bound on the distance from FZ to the basis Y that `Placement` describes."""
    block, placement = observer.problem.blocks[j], observer.placements[j]
    if placement.mix is None:
        return block.basis, block.omega
    return block.basis @ placement.mix, up(observer.frame.norm * product_error(block.basis, placement.mix))


def miss(observer: Observer, j: int, first: int) -> float:
    """A bound on ‖T_j − Y_j‖."""
    placement, apart = observer.placements[j], 0.0 if j == first else observer.mismatch(j, first)
    return up(placement.condition * (placement.frame_distance * ROOT2 / 2 + apart) + placement.restriction_error)


def drift_terms(
    observer: Observer, j: int, first: int, given: Array, common: Array, size: float
) -> tuple[float, float]:
    """Two bounds that link the exact basis T_j·D·t to the caller's basis `given`.

    D is `common`, with ‖D‖₂ ≤ size, and the number t makes Z_j·D·t as long as `given`. The first bound is on the
    distance from T_j·D·t to Z_j·D·t in the unitary frame, and the second on that from Z_j·D·t to `given`.
    """
    basis, error = orthonormalised(observer, j)
    shaped = basis @ common
    scale = norm(given) / norm(shaped)
    gap = norm(scale * shaped - given) + scale * (product_error(basis, common) + UNIT * norm(shaped))
    return (miss(observer, j, first) + error) * scale * size, gap


def _reduced_norm(bases: list[Array], errors: list[float], scalar: bool) -> float:
    """A bound on ‖N_c‖₂ for ‖X‖₂ = 1, given the distance of each copy's basis from one with XT_c = T_c·N_c.

    If the tiles of N_c are scalars, one column of each copy shows them all.
    """
    shown = [int(np.argmax(np.linalg.norm(bases[0], axis=0)))] if scalar else slice(None)
    low, high = singular_range(np.hstack([basis[:, shown] for basis in bases]))
    error = up(math.hypot(*errors))
    return up((high + error) / (low - error)) if 2 * error < low else math.inf


def _similarity(observer: Observer, groups: Groups, given: Sequence[Array], scalar: Sequence[bool]) -> float | None:
    """The bound for B⁻¹XB.

    With one matrix D_c for each component and one number t_j for each copy, the bases F⁻¹T_j·t_j·D_c still carry equal
    matrices. If they are B + G, then B⁻¹XB − N = B⁻¹GN − B⁻¹XG.
    """
    frame, joint = observer.frame, near_one(np.hstack(given))
    bases = cut(joint, [basis.shape[1] for basis in given], axis=1)
    plain = singular_range(joint)[0]
    framed = frame.least_singular_value(joint, plain)
    if not min(plain, framed) > 0:
        return None
    moves, inside, reduced = [], [], []
    for group in groups:
        common = np.linalg.lstsq(orthonormalised(observer, group[0])[0], bases[group[0]], rcond=None)[0]
        size, errors, seen = singular_range(common)[1], [], []
        for j in group:
            far, gap = drift_terms(observer, j, group[0], bases[j], common, size)
            errors.append(up(frame.condition / frame.norm * far + gap))
            seen.append(up(far / framed + gap / plain))
        moves += errors
        inside += seen
        reduced.append(math.hypot(*seen) * _reduced_norm([bases[j] for j in group], errors, scalar[group[0]]))
    bound = up(math.hypot(*reduced) + math.hypot(*moves) / down(plain))
    return bound if math.hypot(*inside) < 0.5 and bound < math.inf else None


def block_error(
    observer: Observer, groups: Groups, reports: Sequence[BlockReport], size: float, complete: bool
) -> tuple[float, str] | tuple[None, None]:
    """The bound for bases in certified groups, and the product that it is for. `size` is at least ‖[B₁ … B_m]‖₂."""
    blocks, given = observer.problem.blocks, observer.problem.given_bases
    if observer.frame.is_identity:
        omega = math.hypot(*(block.omega for block in blocks))
        moved = [norm(own - block.basis) for own, block in zip(given, blocks, strict=True) if own is not block.basis]
        offset = up(omega + math.hypot(*moved))
        if offset < _ORTHONORMAL:
            drift = math.hypot(*(miss(observer, j, group[0]) for group in groups for j in group))
            # T†XT has the form, and B†XB − T†XT = (B − T)†XB + T†X(B − T).
            far, near = drift + offset, size + offset
            return (up(far * (2 * near + far)), CONGRUENCE) if far < math.inf else (None, None)
    scalar = [observer.field == "C" or report.type == "real" for report in reports]
    bound = _similarity(observer, groups, given, scalar) if complete else None
    return (None, None) if bound is None else (bound, SIMILARITY)
