"""Prepare images for the search: a frame in which they are unitary, their noise, and their phases."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...numerics.images import Dense
from ...numerics.leeway import allowed_misfit
from ...numerics.metric import unitarising
from ...numerics.rounding import UNIT, Array, adjoint, gamma, norms, up
from .closure import NotFound
from .seeds import NEAR_MISS, fraction

MAX_CONDITION = 1e4
# Images this far off are still searched, so that the answer can say how far off they are.
NEAR = 1e-4
UNBOUNDED = f"no basis with a condition number up to {MAX_CONDITION:.0f} was found in which the images are unitary"


@dataclass(frozen=True)
class UnitaryForm:
    """images ≈ matrix · unitaries · matrix⁻¹, with no matrix for unitary images.

    tolerance: the error that the images may carry, with the rounding of our own fit to them.
    explained: the same without the loss of accuracy that an ill-conditioned matrix causes in that fit.
    entry_tolerance: the tolerance for one entry. noise: what the search must allow for in `unitaries`.
    """

    matrix: Array | None
    unitaries: Array
    tolerance: float
    explained: float
    entry_tolerance: float
    noise: float


def _defects(stack: Array) -> Array:
    return norms(adjoint(stack) @ stack - np.eye(stack.shape[1]))


def _check_bounded(images: Array, error: float, rng: np.random.Generator) -> None:
    """Refuse images whose powers visibly grow: in a finite group, no trace exceeds n."""
    k, n = images.shape[:2]
    if not np.abs(np.linalg.slogdet(images)[1]).max() < 2 * max(error, NEAR) * norms(images).max():
        raise NotFound("the determinant of a generator does not have modulus 1, so the group is not finite")
    letters = rng.permutation(k)[:4]
    powers = np.array([images[letters[0]], np.linalg.multi_dot([np.eye(n), *images[letters]])])
    for step in range(20 if n <= 128 else 6):
        sizes = norms(powers)
        slack = 2**step * 8 * error * float(sizes.max())
        if slack > 0.1 * n:
            return
        if not (np.abs(np.trace(powers, axis1=1, axis2=2)).max() < 1.5 * n and sizes.max() < MAX_CONDITION * n):
            raise NotFound(
                "the powers of an element grow, so it has infinite order, unless the basis is nearly singular"
            )
        powers = powers @ powers


def unitary_form(images: Array, tolerance: float | None, rng: np.random.Generator) -> UnitaryForm:
    """No tolerance stands for the rounding of ordinary computations in double precision."""
    k, n = images.shape[:2]
    size, entry = float(norms(images).max()), max(1.0, float(np.abs(images).max()))

    def accepted(condition: float, scale: float = size) -> float:
        return allowed_misfit(scale, tolerance) + 10 * UNIT * size * math.sqrt(n) * condition

    def allowed(condition: float) -> float:
        """The search always allows for ordinary arithmetic, so that the answer can say how far off the images are."""
        return accepted(condition) + (0.0 if tolerance is None else allowed_misfit(size, None))

    defects = _defects(images)
    if defects.max() < max(3 * allowed(1), NEAR if tolerance is None else 0):
        noise = max(allowed(1), float(defects.max()))
        plain = UnitaryForm(None, images, accepted(1), accepted(1), accepted(1, entry), noise)
        if defects.max() < 3 * allowed(1):
            return plain
    else:
        plain = None
        _check_bounded(images, allowed(size), rng)
    chosen = list(range(k)) if k <= 8 else rng.permutation(k)[:4].tolist()
    for _ in range(12):
        if (found := unitarising([Dense(images[i]) for i in chosen], rng, MAX_CONDITION)) is None:
            break
        forth, matrix, condition = found
        unitaries = forth @ images @ matrix
        defects = _defects(unitaries)
        noise = max(allowed(condition), float(defects.max()))
        if defects.max() < min(0.1, max(10 * condition * allowed(condition), 4 * defects[chosen].max())):
            if defects.max() < max(10 * condition * allowed(condition), NEAR):
                return UnitaryForm(
                    matrix, unitaries, accepted(condition), accepted(1), accepted(condition, condition * entry), noise
                )
            break
        if int(defects.argmax()) in chosen:
            break
        # Doubling reaches all of a long list of generators, such as simple reflections, where each one is needed.
        chosen += [i for i in np.argsort(-defects).tolist() if i not in chosen][: len(chosen)]
    if plain is None:
        raise NotFound(UNBOUNDED)
    return plain


def determinant_turns(frame: UnitaryForm) -> Array:
    """The phase of each determinant, as a fraction of a turn."""
    return np.asarray(np.angle(np.linalg.slogdet(frame.unitaries)[0]) / (2 * np.pi))


def determinant_order(frame: UnitaryForm, near_miss: float = NEAR_MISS) -> float:
    """The order of the group of determinants. `near_miss` is as for `fraction`."""
    error = frame.noise * math.sqrt(frame.unitaries.shape[1]) / 4
    fractions = [fraction(turn, error, near_miss) for turn in determinant_turns(frame).tolist()]
    return math.inf if None in fractions else math.lcm(*(pair[1] for pair in fractions if pair))


def without_phases(images: Array, frame: UnitaryForm) -> tuple[Array, UnitaryForm, float]:
    """The images and their frame with determinants 1, and how far the former are from exact unit multiples.

    The scalars in the group that they generate are n-th roots of unity, so it is finite if it is so up to scalars.
    """
    phases = np.exp(-2j * np.pi * determinant_turns(frame) / images.shape[1])
    modulus = np.abs(phases.real**2 + phases.imag**2 - 1) + 3 * UNIT
    error = up((modulus + gamma(1, True) * (1 + modulus)) * norms(images)).max()
    scaled = replace(frame, unitaries=frame.unitaries * phases[:, None, None])
    return images * phases[:, None, None], scaled, float(error)
