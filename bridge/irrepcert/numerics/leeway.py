"""What counts as rounding in the caller's numbers. Every other module asks here.

The rule is in docs/proofs/spectral.md, under "What counts as rounding". In short:

- If the caller states an error, nothing more is allowed for, except the relative error STORAGE.
- Otherwise a relative error of ARITHMETIC is allowed for. An array whose entries look rounded, as 0.7071 does, may
  also be off by half a unit in its last digit.
- Exact matrices that fit the data replace them only if they are that near, and would not fit so well by chance. Any
  other fit is listed in the report as an assumption.

`rounding` is another matter: it bounds the errors of our own arithmetic.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from .checked_algebra import distance_from_identity, singular_range
from .digits import Precision, fit_in_bits, is_long, leading_digits, nonzero_parts, pooled, spelling
from .rounding import UNIT, UNIT_SINGLE, Array, adjoint, norm, times_power_of_two, unit_exponent, up

#: The relative error of writing an exact number as a double, by a short formula such as exp(2πi·j/N).
STORAGE = 8 * UNIT
#: The relative error that is put down to the caller's arithmetic in double precision: about 1e-13.
ARITHMETIC = 1e3 * UNIT
#: A fit that arbitrary data would reach with a greater chance is listed as assumed, or is not used.
CHANCE = 1e-6
#: The alarms take entries with this many significant digits as not rounded.
ALARM_DIGITS = 8
# A power of two times a whole number of this many bits is exact. Half precision has 11.
_SHORT_BITS = 8


def allowed_misfit(size: float, stated: float | None) -> float:
    """How far an exact model may be from a matrix of this norm, whose error is stated (0 counts) or is not (None)."""
    return up(ARITHMETIC * size if stated is None else stated + STORAGE * size)


def is_rounding(error: float, size: float) -> bool:
    """Whether arithmetic explains this error, in a number or a matrix of this size."""
    return error <= ARITHMETIC * size


def chance_of_fit(order: int, misfit: float = ARITHMETIC) -> float:
    """About the chance that an arbitrary phase is within `misfit` of a root of unity of at most this order.

    There are about 3·order²/π² such roots.
    """
    return 3 * order**2 / math.pi**3 * misfit


def storage_error(size: float, single: bool) -> float:
    """The error of rounding a matrix of this norm once, to the type that it came in."""
    return (UNIT_SINGLE if single else UNIT) * size


def arithmetic_defect(n: int, single: bool) -> float:
    """The largest ‖M†M − I‖ that leaves an n×n image counted as unitary. What is seen of it enters the image error."""
    return 100 * (UNIT_SINGLE if single else ARITHMETIC) * math.sqrt(n)


def entry_rounding(values: Array, n: int, single: bool) -> float:
    """The relative error to expect in an n×n matrix with these entries, if one product of matrices gave it."""
    scaled = values * 2**_SHORT_BITS
    return storage_error(8 + 2 * math.sqrt(n), single and not np.array_equal(scaled, np.round(scaled)))


def is_plainly_exact(values: Array) -> bool:
    """Whether these real numbers are all multiples of 1/1024, as whole and half-whole numbers are."""
    fractions = np.modf(values)[0] * 1024
    return np.array_equal(fractions, np.rint(fractions))


def _is_short(values: Array, narrow: bool) -> bool:
    """Whether these real numbers are too simple in binary to have been rounded.

    In a `narrow` type, such as single precision, rounding itself leaves a tiny number few bits. So there only
    multiples of 1/1024 count as exact.
    """
    return is_plainly_exact(values) or (not narrow and bool(fit_in_bits(values, _SHORT_BITS).all()))


def precision_of(
    array: Array, check_columns: bool = True, *, narrow: bool = False, basis: bool = False
) -> Precision | None:
    """How the array may have been rounded; None if it is exact, or has all the digits of double precision.

    check_columns: it is exact if its columns are orthonormal as they stand.
    narrow: it came in a type narrower than double precision.
    basis: each column has a scale of its own.
    """
    if is_long(array):
        return None
    values, large = nonzero_parts(array, 0.0 if narrow else 1e-3 * np.abs(array).max(0 if basis else None, initial=0))
    if _is_short(values, narrow):
        return None
    if (precision := spelling(values, large if narrow else large & ~fit_in_bits(values, _SHORT_BITS))) is None:
        return None
    if check_columns and array.ndim == 2 and array.shape[0] >= array.shape[1]:
        columns = array.astype(np.result_type(array, np.float64))
        with np.errstate(over="ignore", invalid="ignore"):
            if distance_from_identity(adjoint(columns) @ columns) <= STORAGE * array.shape[1]:
                return None
    return precision


def rounding_of(arrays: Sequence[Array]) -> tuple[int | None, list[float]]:
    """The digits to which these arrays were rounded, if they were, and a bound on what that may hide in each.

    They are taken to be rounded alike, but for those that are exact or unrounded, whose bound is 0.
    """
    precisions = [precision_of(array) for array in arrays]
    found = [precision for precision in precisions if precision is not None]
    if not found or (common := pooled(found).evident) is None:
        return None, [0.0] * len(arrays)
    each = [own.among(common, array) if own else None for array, own in zip(arrays, precisions, strict=True)]
    return min(pair[0] for pair in each if pair), [pair[1] if pair else 0.0 for pair in each]


def image_precision(values: Array, n: int, single: bool, defect: Callable[[], float]) -> Precision | None:
    """How an image may have been rounded. Short entries that leave no unitarity defect, as 0.6 and 0.8, are exact."""
    precision = precision_of(values, check_columns=False, narrow=single)
    if precision is None or (precision.single and precision.telling):
        return precision
    if precision.single:
        return precision.evident if defect() <= storage_error(8 * n, single=True) else precision
    return None if defect() <= STORAGE * n else precision


def image_doubt(values: Array, precision: Precision | None) -> float:
    """The error that rounding may hide in an image. To be cautious, entries of two digits count as rounded."""
    return precision.hidden(values) if precision and precision.digits > 1 else 0.0


def doubts(array: Array) -> Array:
    """How far each entry of a basis may be from the number that it stands for. Two digits count as rounded."""
    precision = precision_of(array, basis=True)
    if precision is not None and precision.significant == 1:
        precision = precision.evident
    return np.zeros(array.shape) if precision is None else precision.widths(array)


def _has_two_digits(precision: Precision) -> bool:
    return precision.significant is not None and precision.significant >= 2


def basis_rounding(given: Array, single: bool) -> tuple[int | None, float]:
    """`digits` and `doubt` of a `Block`. Two digits count as rounded if that explains columns of length near 1."""
    precision = precision_of(given, narrow=single, basis=True)
    if precision is not None and not precision.telling:
        with np.errstate(over="ignore"):
            off = np.abs(np.linalg.norm(given, axis=0) - 1)
            if not (_has_two_digits(precision) and (off <= np.linalg.norm(precision.widths(given), axis=0)).all()):
                precision = precision.evident
    if precision is None:
        return None, 0.0
    widths = precision.widths(given)
    # The span of G + E is within √2‖ED‖/σ of that of G, where σ is the least singular value of GD, for a diagonal D.
    exponents = unit_exponent(given, axis=0)
    least = singular_range(times_power_of_two(given, exponents))[0]
    doubt = math.sqrt(2) * norm(times_power_of_two(widths, exponents)) / least if least > 0 else math.inf
    return precision.digits, up(min(doubt, math.sqrt(2 * given.shape[1])))


def projector_rounding(projector: Array, single: bool) -> tuple[int | None, float]:
    """`digits` and `doubt` of a `Block`. Entries with few digits are exact if they make an exact projector."""
    precision = precision_of(projector, check_columns=False, narrow=single)
    if precision is not None and not _has_two_digits(precision):
        precision = precision.evident
    if precision is None or norm(adjoint(projector) @ projector - projector) <= STORAGE * len(projector):
        return None, 0.0
    return precision.digits, precision.hidden(projector)


def alarm_digits(values: Array) -> tuple[int, float]:
    """The significant digits of these entries, up to ALARM_DIGITS, and their largest real or imaginary part.

    Rounding must never raise an alarm, so here even one digit counts as rounded.
    """
    parts = nonzero_parts(values, 0.0)[0]
    return leading_digits(parts, ALARM_DIGITS), float(np.abs(parts).max(initial=0))
