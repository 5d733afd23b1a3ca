"""Coordinates in which the finder's images are unitary."""

import math
from dataclasses import dataclass

import numpy as np

from ...errors import ImageError
from ...numerics.images import Dense, Image
from ...numerics.metric import unitarising
from ...numerics.rounding import UNIT, Array
from ..proving.supply import Supply

# A defect above this is not taken for noise, unless the stated error or rounded digits explain it.
_NOISE_LIMIT = 1e-3
_MAX_CONDITION = 1e7


@dataclass(frozen=True)
class UnitaryImages:
    """The images in coordinates that make them unitary.

    images: F·M·F⁻¹ for each given M, unitary to within `noise`.
    forth, back: F and F⁻¹; None for the identity.
    """

    images: list[Image]
    noise: float
    forth: Array | None = None
    back: Array | None = None


def _geometric_mean(values: Array) -> float:
    return float(np.exp(np.log(values).mean()))


def _defect(images: list[Image], rng: np.random.Generator) -> float:
    return max(image.sampled_defect(rng) for image in images)


def unitary_images(supply: Supply, rng: np.random.Generator, quick: bool) -> UnitaryImages:
    """The caller's own coordinates, unless an inner product explains the images' unitarity defects."""
    images, error = supply.images, supply.error
    n, defect = images[0].n, _defect(images, rng)
    frame, known = UnitaryImages(images, max(defect, error)), None if supply.group is None else supply.group.metric
    # A second fit removes what the first one's condition number left.
    for number in range(1 if quick else 2):
        if defect <= max(1e3 * UNIT * math.sqrt(n), 2.5 * error if frame.forth is None else 0):
            break
        found = unitarising(frame.images, rng, _MAX_CONDITION, None if number else known, _geometric_mean)
        if found is None:
            break
        forth, back, _ = found
        if frame.forth is not None and frame.back is not None:
            forth, back = forth @ frame.forth, frame.back @ back
        moved: list[Image] = [Dense(forth @ image.apply(back)) for image in images]
        if not (after := _defect(moved, rng)) < defect / 16:
            break
        frame, defect = UnitaryImages(moved, max(after, error), forth, back), after
    if not defect <= max(_NOISE_LIMIT, 100 * error) and not defect <= 3 * max(image.hidden for image in images):
        raise ImageError(
            f"the images are not unitary (one is off by {defect:.2g}) and preserve no inner product that could be "
            "found: they generate an unbounded group, are too ill-conditioned, or are no representation. "
            "If they are only noisy, give image_error. Spin operators and charges go to LieAlgebra"
        )
    return frame
