"""Reads how the entries of an array are spelled: in a few decimal digits, or in half or single precision.

Real and imaginary parts count as entries. Whether a short spelling means that they were rounded is for `leeway` to say.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .rounding import UNIT, UNIT_SINGLE, Array, any_complex, norm, up

#: Fewer significant digits than this are no sign of rounding by themselves.
TELLING = 3
# Beyond this, one unrounded number in a hundred would pass for a rounded one.
_MOST = 12
_SINGLE_DIGITS = 7
_GLANCE = 16


@dataclass(frozen=True)
class Precision:
    """The fewest decimals, and the fewest significant digits, that spell every entry; None where there are too many.

    single: the entries are single-precision numbers.
    """

    decimals: int | None
    significant: int | None
    single: bool = False

    @property
    def telling(self) -> bool:
        """Whether the entries alone show that they were rounded."""
        return self.significant is None or self.significant >= TELLING

    @property
    def evident(self) -> "Precision | None":
        """The precision for which the entries alone are evidence, if any.

        Numbers with one or two digits may be exact. They count as rounded only by being in single precision.
        """
        return self if self.telling else _SINGLE if self.single else None

    @property
    def digits(self) -> int:
        """k, as in "rounded to k digits"."""
        return min((k for k in (self.decimals, self.significant) if k), default=_SINGLE_DIGITS)

    def widths(self, array: Array) -> Array:
        """How far each entry may be from the number that it stands for, whichever way it was rounded."""
        if any_complex(array):
            return np.asarray(np.hypot(self.widths(array.real), self.widths(array.imag)))
        widths = np.abs(array) * (UNIT_SINGLE if self.single else UNIT)
        half = np.full(array.shape, 0.0 if self.decimals is None else 0.5 * 10.0**-self.decimals)
        if self.significant is not None:
            half = np.maximum(half, np.where(array == 0, 0.0, 0.5 * _decades(array) * 10.0**-self.significant))
        return np.asarray(up(widths + half))

    def hidden(self, array: Array) -> float:
        """A bound on the distance from the array to any that it may stand for."""
        return norm(np.atleast_2d(self.widths(array)))

    def among(self, common: "Precision", array: Array) -> tuple[int, float]:
        """The digits to which an array of this precision was rounded, and the error that they may hide.

        It is one of several arrays that together have the precision `common`, and is taken to be rounded as they are.
        But chance explains only two trailing zeros: an array with more was rounded more coarsely than the others.
        """
        shared = common.hidden(array)
        if self.telling and self != common and (own := self.hidden(array)) > 200 * shared:
            return self.digits, own
        return common.digits, shared


_SINGLE = Precision(None, None, True)
# Rounding to half precision changes no number by more than rounding to these digits may.
_HALF = Precision(7, 3)


def fit_in_bits(values: Array, bits: int) -> Array:
    """Which of these real numbers are a power of two times a whole number below 2^bits."""
    scaled = np.ldexp(np.frexp(values)[0], bits)
    return np.asarray(scaled == np.rint(scaled))


def _uses(values: Array, large: Array, kind: type[np.floating[Any]], last_bits: int) -> bool:
    """Whether the values seem to have been stored in this narrower type.

    All must fit in it, and one of the `large` ones must use some of its `last_bits`. Small ones are no evidence, since
    the difference of two nearly equal doubles has few bits too.
    """
    narrow = values.astype(kind)
    if not np.array_equal(narrow, values):
        return False
    return bool((narrow[large].view(f"u{narrow.itemsize}") % 2**last_bits).any())


def _decades(values: Array) -> Array:
    """The least power of ten above each entry."""
    return np.asarray(10.0 ** (np.floor(np.log10(np.clip(np.abs(values), 1e-280, 1e280)) + 1e-14) + 1))


def _fewest(values: Array, tolerance: float, most: int) -> int | None:
    """The least k ≤ most for which all values have k decimals, to a relative tolerance."""

    def fits(part: Array, k: int) -> bool:
        scaled = part * 10.0**k
        return bool((np.abs(scaled - np.rint(scaled)) <= tolerance * np.abs(scaled)).all())

    if not fits(values[:_GLANCE], most):
        return None
    return next((k for k in range(most + 1) if fits(values[:_GLANCE], k) and fits(values, k)), None)


def spelling(values: Array, large: Array) -> Precision | None:
    """The precision of these real numbers, none of them 0; None if they use all of double precision."""
    with np.errstate(over="ignore", invalid="ignore"):
        if _uses(values, large, np.float16, 3):
            return _HALF
        single = _uses(values, large, np.float32, 12)
        tolerance, most = (UNIT_SINGLE + 6 * UNIT, _SINGLE_DIGITS - 1) if single else (6 * UNIT, _MOST)
        significant = _fewest(values / _decades(values), tolerance, most)
        # Large numbers have no room for further decimals, so that their absence shows nothing.
        decimals = _fewest(values, tolerance, most) if np.abs(values).max() < 10 or significant else None
    if decimals or significant:
        return Precision(decimals, significant, single)
    return _SINGLE if single else None


def nonzero_parts(array: Array, least: Array | float) -> tuple[Array, Array]:
    """The real and imaginary parts that are not 0, and which of them are at least this large."""
    parts = np.stack([array.real, array.imag]) if any_complex(array) else array
    present = parts != 0
    return np.asarray(parts[present], np.float64), (np.abs(parts) >= least)[present]


def is_long(array: Array) -> bool:
    """Whether one of the first few entries has too many digits to have been rounded. This is the common case."""
    glance = array.flat[:_GLANCE].real
    if not glance.any() and array.size:
        glance = array.flat[[int(np.argmax(array.real != 0))]].real
    for value in glance.tolist():
        spelled = abs(float(f"{value:.{_MOST + 1}g}") - value) <= 8 * UNIT * abs(value)
        if not spelled and abs(value) < 1e38 and float(np.float32(value)) != value:
            return True
    return False


def leading_digits(values: Array, most: int) -> int:
    """The most significant digits that one of these nonzero real numbers has, up to `most`, in any storage."""
    size = np.maximum(np.abs(values), 1e-300)
    leading = size / 10.0 ** np.floor(np.log10(size))
    for digits in range(1, most):
        scaled = leading * 10.0 ** (digits - 1)
        # Loose enough for decimals that were stored in single precision.
        if np.abs(scaled - np.round(scaled)).max(initial=0) <= min(2e-7 * 10.0**digits, 0.01):
            return digits
    return most


def pooled(precisions: Iterable[Precision]) -> Precision:
    """The precision of arrays that were rounded alike. It is the finest of theirs, as some end in zeros by chance."""
    given = list(precisions)

    def most(counts: list[int | None]) -> int | None:
        return None if None in counts else max(k or 0 for k in counts)

    decimals, significant = most([p.decimals for p in given]), most([p.significant for p in given])
    return Precision(decimals, significant, any(p.single for p in given))
