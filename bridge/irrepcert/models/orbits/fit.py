"""Makes the vectors that the search found more accurate. That sharpens the proof's bounds, but no claim rests on it."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...groups.lines import LineAction
from ...numerics.blocks import towards_unitary
from ...numerics.random_products import RandomProducts
from ...numerics.rounding import UNIT, Array, adjoint, any_complex
from .closure import translates

_MAX_PRODUCTS = 1e11
_REWEIGHTINGS = 10


def polar_decomposition(rows: Array) -> tuple[Array, Array]:
    """(Y, S) with rows = Y·S, the columns of Y orthonormal and S positive."""
    squares, mixes = np.linalg.eigh(adjoint(rows) @ rows)
    roots = np.sqrt(squares)
    return towards_unitary(rows @ ((mixes / roots) @ adjoint(mixes))), (mixes * roots) @ adjoint(mixes)


def random_elements(action: LineAction, rng: np.random.Generator) -> Iterator[LineAction]:
    """Up to 360 random elements. They are held in whole numbers, and so are exact however long their words."""
    k, size = action.targets.shape
    start = 4 * size.bit_length() + 4 * min(k, 100)
    return islice(RandomProducts([action[i : i + 1] for i in range(k)], LineAction.then, rng, 6), start, start + 360)


def _towards(basis: Array, element: LineAction) -> Array:
    """The step from the columns to their projections on a translate of their span."""
    moved = translates(basis, element)[0]
    return np.asarray(moved @ (adjoint(moved) @ basis) - basis)


def invariant_basis(basis: Array, action: LineAction, rng: np.random.Generator) -> Array:
    """Move orthonormal columns to the invariant subspace beside them, by averaging with random translates."""
    size, n = basis.shape
    if size == n:
        return basis
    cost = (16 if any_complex(basis) else 4) * size * n * (n + 100)
    floor, gaps = 8 * UNIT * math.sqrt(n) * max(1.0, n / 16) ** 0.5, [math.inf] * 4
    for element in random_elements(action, rng):
        step = _towards(basis, element)
        gaps.append(float(np.linalg.norm(step)))
        basis = towards_unitary(basis + step / 2)
        recent = max(gaps[-4:])
        stalled = len(gaps) > 20 and recent < 1e-13 and recent > 0.7 * max(gaps[-12:-8])
        if recent < floor or stalled or (len(gaps) * cost > _MAX_PRODUCTS and recent < 1e-11):
            # In a small group, the last few elements may all have come from a subgroup.
            generators = [action[[letter]] for letter in rng.permutation(len(action.targets))[:16].tolist()]
            if all(np.linalg.norm(_towards(basis, row)) < 2 * max(recent, floor) for row in generators):
                break
    return basis


def _least_squares(model: Array, misfit: Array, rounds: int, flat: float) -> Array:
    """X that makes Σ‖X·R_s − R_s·X − misfit_s‖² small, by conjugate gradients with a diagonal preconditioner."""
    back, squares = adjoint(model), (np.abs(model) ** 2).sum(axis=0)
    weights = squares.sum(axis=0)[:, None] + squares.sum(axis=1)
    total: Array = np.zeros_like(misfit[0])
    direction, before, enough = total, 1.0, max(1e-8 * np.vdot(misfit, misfit).real, UNIT**2 * squares.sum())
    for _ in range(rounds):
        slope = (misfit @ back - back @ misfit).sum(axis=0)
        size = np.vdot(slope, slope / weights).real
        left = np.vdot(misfit, misfit).real
        if not (size > flat * left and left > enough):
            break
        direction, before = slope / weights + (size / before) * direction, size
        change = direction @ model - model @ direction
        if not (length := np.vdot(change, change).real) > 1e-16 * np.vdot(direction, direction).real:
            break
        total, misfit = total + (size / length) * direction, misfit - (size / length) * change
    return total


def _best_frame(images: Array, unitaries: Array, frame: Array, *, unitary: bool, closely: bool) -> Array:
    """Adjust T so that T·A_s·T⁻¹ is nearest to the images, in their own coordinates. A unitary T stays so."""
    k, n = images.shape[:2]
    rounds = int(min(1000, max(4, 2e9 / (k * (n + 20) ** 3))))
    best, least = frame, math.inf
    axes, scales = (np.eye(n), np.ones(1)) if unitary else np.linalg.svd(frame)[:2]
    flat = (1e-14 if closely else 1e-4) * (scales[-1] / scales[0]) ** 2
    for _ in range(8):
        model = frame @ unitaries @ np.linalg.inv(frame)
        misfit = images - model
        size = float(np.linalg.norm(misfit))
        if size < least:
            best = frame
        if not size < 0.8 * least or size < 16 * UNIT * np.linalg.norm(images) * math.sqrt(n):
            break
        least = size
        change = _least_squares(adjoint(axes) @ model @ axes, adjoint(axes) @ misfit @ axes, rounds, flat)
        frame = frame + axes @ change @ adjoint(axes) @ frame
        if unitary:
            frame = polar_decomposition(frame)[0]
    return best


def frame_within(images: Array, unitaries: Array, frame: Array, allowed: float, *, unitary: bool) -> Array:
    """The matrix T for which T·A_s·T⁻¹ fits the images best by least squares, starting from `frame`.

    If that leaves an image further off than `allowed`, the fit is repeated with more weight on the furthest images.
    """
    weights, best, least = np.ones(len(images)), frame, math.inf
    for count in range(_REWEIGHTINGS):
        scales = np.sqrt(weights)[:, None, None]
        frame = _best_frame(scales * images, scales * unitaries, frame, unitary=unitary, closely=count > 0)
        misfits = np.linalg.norm(images - frame @ unitaries @ np.linalg.inv(frame), axis=(1, 2))
        if misfits.max() < least:
            best, least = frame, float(misfits.max())
        # No frame has a largest misfit much below this weighted mean.
        if not 0.98 * np.average(misfits**2, weights=weights) <= allowed**2 < least**2:
            break
        weights = weights * misfits / misfits.max() + 1e-6
    return best
