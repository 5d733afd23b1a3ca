"""Bounds on the rounding errors of norms, sums and products.

The model is IEEE double precision with the classical bound for inner products, in any order of summation. Norms are
Frobenius unless marked ₂. Every test is written so that NaN fails it.
"""

import math
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Number = TypeVar("Number", float, Array)

UNIT = 2.0**-53
UNIT_SINGLE = 2.0**-24
# Covers the scalar arithmetic of one formula: up to about 8000 operations on non-negative numbers.
_MARGIN = 2.0**-40
# Covers underflow: the squares of entries below 1e-154 vanish from a computed norm.
_UNDERFLOW = 1e-140
#: Up to this inner dimension, `sharp_product` is worth its three products.
SHARP_DIMENSION = 512


def up(bound: Number) -> Number:
    """An upper bound on a non-negative quantity that was evaluated in floating point."""
    return bound * (1 + _MARGIN) + _UNDERFLOW


def down(bound: Number) -> Number:
    """A lower bound on a non-negative quantity that was evaluated in floating point."""
    return bound * (1 - _MARGIN)


ROOT2 = up(math.sqrt(2))


@lru_cache(maxsize=4096)
def gamma(terms: int, is_complex: bool = False) -> float:
    """The relative error of an inner product: |fl(x·y) − x·y| ≤ gamma · |x|·|y|."""
    if is_complex:
        return up(math.sqrt(2) * gamma(terms + 2))
    return up(terms * UNIT / (1 - terms * UNIT))


def any_complex(*arrays: Array) -> bool:
    """Whether arithmetic on these arrays is complex."""
    return "c" in [array.dtype.kind for array in arrays]


def adjoint(stack: Array) -> Array:
    """The conjugate transpose of a matrix, or of each matrix in a stack."""
    return np.asarray(stack.conj().swapaxes(-1, -2))


def times_power_of_two(matrix: Array, exponents: int | Array) -> Array:
    """matrix · 2^exponents, which is exact but for underflow."""
    scaled = np.ldexp(matrix.real, exponents)
    return np.asarray(scaled + 1j * np.ldexp(matrix.imag, exponents) if any_complex(matrix) else scaled)


def unit_exponent(matrix: Array, axis: int | None = None) -> Any:
    """The power of two that brings the largest entry into [1/2, 1): of the whole, or along an axis. 0 if all are 0."""
    return -np.frexp(np.abs(matrix).max(axis, initial=0))[1]


def near_one(matrix: Array) -> Array:
    """The matrix times the power of two that brings its largest entry into [1/2, 1)."""
    return times_power_of_two(matrix, unit_exponent(matrix))


def norms(stack: Array) -> Array:
    """Upper bounds on the norms of a stack (..., a, b).

    They allow for one rounding of each entry, so for a computed A − B they bound the norm of the exact A − B.
    """
    flat = np.ascontiguousarray(stack).reshape(*stack.shape[:-2], stack.shape[-2] * stack.shape[-1])
    if flat.dtype.kind == "c":
        flat = flat.view(np.float64)
    with np.errstate(over="ignore", invalid="ignore"):
        computed: Array = np.sqrt(np.vecdot(flat, flat))
    return up(computed * (1 + gamma(flat.shape[-1] + 4)))


def norm(matrix: Array) -> float:
    """An upper bound on the norm of a matrix: `norms` for one, with less overhead."""
    flat = matrix.ravel(order="K")
    terms = flat.size * (2 if flat.dtype.kind == "c" else 1)
    return up(math.sqrt(np.vdot(flat, flat).real) * (1 + gamma(terms + 4)))


def largest_norm(stack: Array) -> float:
    """An upper bound on the norm of every matrix in a stack (r, a, b)."""
    return norm(stack[0]) if len(stack) == 1 else float(norms(stack).max())


def norm_below(upper: Number, entries: int) -> Number:
    """A lower bound on a norm, from the upper bound that `norms` gave for a matrix with this many entries."""
    return down((upper - 2 * _UNDERFLOW) * (1 - 4 * gamma(2 * entries + 4) - 4 * _MARGIN))


def product_error(left: Array, right: Array) -> float:
    """A bound on ‖fl(left @ right) − left @ right‖."""
    return up(gamma(left.shape[-1], any_complex(left, right)) * norm(left) * norm(right))


def residual_norm(left: Array, right: Array, target: Array | None = None) -> float:
    """A bound on the norm of the exact left @ right − target, or of the product alone. The caller rounds it `up`."""
    product = left @ right
    return norm(product if target is None else product - target) + product_error(left, right)


def _head(stack: Array, bits: int) -> Array:
    """The leading bits: each real and imaginary part becomes a whole number up to 2^bits, times one power of two."""
    shift = bits - math.frexp(float(np.abs(stack).max()))[1]
    scale = math.ldexp(1.0, min(shift, 400))
    return np.asarray(np.rint(stack * scale) / scale)


def _split_product(left: Array, right: Array) -> tuple[Array, Array, Array]:
    """left @ right as an exact product of leading bits and a small computed rest; and bounds on the rest's error."""
    terms = left.shape[-1]
    bits = (50 - terms.bit_length()) // 2
    left_head, right_head = _head(left, bits), _head(right, bits)
    left_tail, right_tail = left - left_head, right - right_head
    sizes = norms(left_head) * norms(right_tail) + norms(left_tail) * norms(right)
    rest = left_head @ right_tail + left_tail @ right
    # Every partial sum of the heads' product is a whole number below 2⁵³, times one power of two.
    return left_head @ right_head, rest, gamma(terms + 1, any_complex(left, right)) * sizes


def sharp_product(left: Array, right: Array, *, always: bool = False) -> tuple[Array, Array]:
    """left @ right for matrices or stacks, and bounds on its error that are near one rounding of the result.

    Beyond `SHARP_DIMENSION` it is a plain product with the classical bound, unless `always` is set.
    """
    if left.shape[-1] > SHARP_DIMENSION and not always:
        return left @ right, up(gamma(left.shape[-1], any_complex(left, right)) * norms(left) * norms(right))
    product, rest, error = _split_product(left, right)
    product += rest
    return product, up(UNIT * norms(product) + error)


def sharp_residual(left: Array, right: Array, target: Array) -> tuple[Array, Array]:
    """left @ right − target, and bounds on its error. If the two nearly cancel, that is far below their rounding."""
    exact, rest, error = _split_product(left, right)
    leading = exact - target
    total = leading + rest
    return total, up(UNIT * (norms(leading) + norms(total)) + error)
