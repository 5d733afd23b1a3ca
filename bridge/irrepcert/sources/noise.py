"""The image error that the alarms allow for, so that noise and rounding never raise one."""

import math

from ..numerics.images import Image
from ..numerics.leeway import ALARM_DIGITS, alarm_digits
from ..numerics.rounding import UNIT
from .relations import NOISE_LIMIT


class Noise:
    """δ for the images added: as given; or 0 for whole numbers; or else NOISE_LIMIT plus what their digits suggest.

    largest: the largest ‖M‖.
    """

    def __init__(self, given: float | None) -> None:
        self.largest = 0.0
        self._given = given
        self._n = 1
        self._digits = 0
        self._entry = 0.0

    def add(self, image: Image) -> None:
        """Take in one more image."""
        self._n, self.largest = image.n, max(self.largest, image.norm)
        if self._given is None and self._digits < ALARM_DIGITS and not image.is_integral:
            for values in (image.values.flat[:16], image.values):
                if self._digits < ALARM_DIGITS:
                    digits, entry = alarm_digits(values)
                    self._digits, self._entry = max(self._digits, digits), max(self._entry, entry)

    @property
    def error(self) -> float:
        """δ, with room for the rounding of a product with a unit vector and of the sums that follow."""
        error = self._given or 0.0
        if self._digits:
            error = NOISE_LIMIT * max(1.0, self.largest / math.sqrt(self._n))
        if 0 < self._digits < ALARM_DIGITS:
            # Rounded to significant digits, or to decimal places.
            error += 5 * 10.0**-self._digits * max(self.largest, self._n * self._entry)
        return error + 16 * UNIT * (self._n + 1000) * self.largest
