"""How far P·X·B is from block diagonal, for an invariant X and the caller's own left inverse P.

Next to the bases B lie exact ones T, on which the copies carry equal matrices (see block_error.py). Next to each
block's rows lie exact ones P*, with an invariant kernel and P*T = I on that block. Each tile of P*XT then intertwines.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...numerics.checked_algebra import distance_from_identity, singular_range
from ...numerics.rounding import Array, adjoint, norm, product_error, up
from ..observer import Observer
from ..whole.block_error import Groups, drift_terms, miss
from .encoded import Shape
from .inverses import Kernel

PROJECTED = "P*X*B"
# Below this distance from a matrix of known norm, the triangle inequality saves a product of size n.
_NEAR = 0.01


def _drifts(
    observer: Observer, group: Sequence[int], given: Sequence[Array], shapes: Callable[[int], Shape]
) -> dict[int, float]:
    """Bounds on ‖T_j − B_j‖ in the caller's coordinates. T_j is the exact basis times the first copy's S, scaled."""
    frame, blocks, drifts = observer.frame, observer.problem.blocks, {}
    if observer.frame.is_identity and group[0] not in observer.problem.claims.encodings:
        moved = {j: norm(given[j] - blocks[j].basis) for j in group}
        # For bases that are orthonormal to rounding, S = I is as good.
        if all(moved[j] <= 4 * blocks[j].omega for j in group):
            return {j: up(miss(observer, j, group[0]) + blocks[j].omega + moved[j]) for j in group}
    shape = shapes(group[0])
    for j in group:
        far, gap = drift_terms(observer, j, group[0], given[j], shape.matrix, shape.most)
        drifts[j] = up(frame.condition / frame.norm * far + gap)
    return drifts


def _row_error(kernel: Kernel, basis: Array, drift: float) -> float:
    """A bound on ‖P* − P‖. P′ is P with its rows projected to make the kernel invariant, and P* = (P′T)⁻¹P′."""
    rows = kernel.rows
    height, width = singular_range(adjoint(rows))[1], singular_range(basis)[1]
    off = distance_from_identity(rows @ basis) + product_error(rows, basis) + height * (kernel.high * width + drift)
    return up(height * (kernel.high + off / (1 - off))) if off < 0.5 else math.inf


def _spectral(matrices: Sequence[Array], others: Sequence[Array], size: float) -> float:
    """A bound on ‖·‖₂ of these matrices side by side, where `size` is one for the others."""
    apart = math.hypot(*(norm(own - other) for own, other in zip(matrices, others, strict=True)))
    return up(size + apart) if apart < _NEAR * size else singular_range(np.hstack(matrices))[1]


@np.errstate(all="ignore")
def projected_error(
    observer: Observer,
    groups: Groups,
    given: Sequence[Array],
    shapes: Callable[[int], Shape],
    kernels: Sequence[Kernel],
    units: Mapping[int, float],
    size: float,
) -> float | None:
    """The block error of P·X·B, for certified groups and a kernel for each block.

    size: at least ‖[Z₁ … Z_m]‖₂.
    units: for the first copies whose tiles are to be in the standard form, `EncodingBounds.units`.
    """
    drifts = {j: drift for group in groups for j, drift in _drifts(observer, group, given, shapes).items()}
    errors = [_row_error(kernel, given[j], drifts[j]) for j, kernel in enumerate(kernels)]
    width = _spectral(given, [block.basis for block in observer.problem.blocks], size)
    height = _spectral([adjoint(kernel.rows) for kernel in kernels], given, width)
    # PXB − P*XT = (P − P*)XB + P*X(B − T).
    rows, drift = math.hypot(*errors), math.hypot(*drifts.values())
    turns = []
    for group in groups:
        if (apart := units.get(group[0])) is not None:
            # A tile is Σ x_a J′_a, where the J′_a are together within `apart` of orthogonal matrices of norm √d.
            whole = math.hypot(*(norm(kernels[j].rows) + errors[j] for j in group))
            whole *= singular_range(np.hstack([given[j] for j in group]))[1] + drift
            turns.append(whole * apart / (math.sqrt(given[group[0]].shape[1]) - apart) if apart < 0.5 else math.inf)
    bound = up(rows * width + (height + rows) * drift + math.hypot(*turns))
    return bound if bound < math.inf else None
