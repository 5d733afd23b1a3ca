"""Do the copies in a component carry the same matrices, in the caller's own bases?

One change of basis C, which makes the first copy's basis orthonormal, is applied to every copy. Copy j then has the
basis Z_j·Q_j, where Z_j is its orthonormalised one, which carries the matrices V_j.
Its *mismatch* is sup ‖Q_j⁻¹V_j·Q_j − V_first‖.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...numerics.checked_algebra import distance_from_identity, singular_range
from ...numerics.rounding import UNIT, Array, down, near_one, norm, product_error, up
from ..observer import Observer, commutation
from .block_error import orthonormalised


def _coordinates(observer: Observer, j: int, given: Array, common: Array) -> tuple[Array, float]:
    """A positive multiple of Q_j with the norm of I, as computed, and a bound on its error."""
    target, target_error = orthonormalised(observer, j)
    shaped = given @ common
    scale = norm(target) / norm(shaped)
    shaped = scale * shaped
    square = np.linalg.lstsq(target, shaped, rcond=None)[0]
    rounding = scale * product_error(given, common) + 2 * UNIT * norm(shaped) + product_error(target, square)
    error = observer.frame.norm * (norm(shaped - target @ square) + rounding) + target_error * singular_range(square)[1]
    return square, up(error * observer.placements[j].condition)


def mismatches(observer: Observer, group: Sequence[int], given: Sequence[Array]) -> dict[int, tuple[float, float]]:
    """Bounds (low, high) on the mismatch of each copy in the group but the first."""
    if not group[1:]:
        return {}
    first, blocks = group[0], observer.problem.blocks
    if observer.frame.is_identity and all(given[j] is blocks[j].basis for j in group):
        squares = {j: (np.eye(blocks[j].dimension), blocks[j].omega) for j in group}
    else:
        scaled = {j: near_one(given[j]) for j in group}
        common = np.linalg.lstsq(scaled[first], orthonormalised(observer, first)[0], rcond=None)[0]
        squares = {j: _coordinates(observer, j, scaled[j], common) for j in group}
    # The computed C leaves the first copy at Q_first, not at I. The exact one is C·Q_first⁻¹.
    off = up(distance_from_identity(squares[first][0]) + squares[first][1])
    ranges = {}
    for j in group[1:]:
        square, error = squares[j]
        size = singular_range(square)[1]
        error = up(error + (size + error) * off / (1 - off)) if off < 0.5 else math.inf
        # Q⁻¹V_j·Q − V_first = Q⁻¹(V_j·Q − Q·V_first).
        left, right = (observer.elements[k].own(observer.placements[k]) for k in (j, first))
        sizes = observer.placements[j].condition + observer.placements[first].condition
        moved = float(commutation(left, right, square)[0].max())
        low = down((moved - up(sizes * error)) / (size + error)) if error < 1 else 0.0
        near = up(distance_from_identity(square) + error)
        ranges[j] = low, up((observer.mismatch(j, first) + sizes * near) / (1 - near)) if near < 0.5 else math.inf
    return ranges
