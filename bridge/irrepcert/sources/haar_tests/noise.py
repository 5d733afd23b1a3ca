"""The image error that the alarms allow for, so that noise and rounding never raise one."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import ImageError
from ...numerics.images import Image
from ...numerics.leeway import ALARM_DIGITS, alarm_digits, arithmetic_defect
from ...numerics.rounding import UNIT, norm
from ...numerics.unbounded import unboundedness
from ..relations import NOISE_LIMIT


class Noise:
    """δ for the images added: as given; or 0 for whole numbers; or else NOISE_LIMIT plus what their digits suggest.

    A given δ may be too small if an image is not unitary within it. That is for the proof to find and to name, so the
    alarms then allow as much as if none were given.

    largest: the largest ‖M‖.
    """

    def __init__(self, given: float | None) -> None:
        self.largest = 0.0
        self._given = given
        self._n = 1
        self._digits = 0
        self._entry = 0.0
        self._doubted = given is None

    def add(self, image: Image) -> None:
        """Update δ and `largest` for one more image."""
        self._n, self.largest = image.n, max(self.largest, image.norm)
        if self._given is not None and not self._doubted:
            # One vector bounds the defect from below. If it overlooks a defect, the alarms use the given δ.
            vector = np.cos(np.arange(image.n))[:, None]
            explained = self._given * (2 + self._given) + arithmetic_defect(image.n, single=False)
            with np.errstate(over="ignore", invalid="ignore"):
                self._doubted = image.defect_on(vector / norm(vector)) > explained
        if self._doubted and self._digits < ALARM_DIGITS and not image.is_integral:
            for values in (image.values.flat[:16], image.values):
                if self._digits < ALARM_DIGITS:
                    digits, entry = alarm_digits(values)
                    self._digits, self._entry = max(self._digits, digits), max(self._entry, entry)

    @property
    def error(self) -> float:
        """δ, with room for the rounding of a product with a unit vector and of the sums that follow."""
        error = self._given or 0.0
        if self._digits:
            error = max(error, NOISE_LIMIT * max(1.0, self.largest / math.sqrt(self._n)))
        if 0 < self._digits < ALARM_DIGITS:
            # Rounded to significant digits, or to decimal places.
            error += 5 * 10.0**-self._digits * max(self.largest, self._n * self._entry)
        return error + 16 * UNIT * (self._n + 1000) * self.largest


def refuse_if_unbounded(images: Sequence[Image], given: float | None, rng: np.random.Generator) -> None:
    """Raise on a proof that no compact group lies within the given error of these images, or within noise."""
    errors = [
        (0.0 if image.is_integral else NOISE_LIMIT + image.hidden) if given is None else given for image in images
    ]
    if (proof := unboundedness(images, errors, rng)) is None:
        return
    if given is None:
        raise ImageError(
            f"the images generate an unbounded group, or are no representation: {proof}. "
            "If they are only noisy, give image_error. Spin operators and charges go to LieAlgebra"
        )
    raise ImageError(
        f"the images contradict image_error = {given:.2g}, or generate an unbounded group: {proof}, even allowing for "
        "that error. Raise image_error, or leave it out to have it estimated"
    )
