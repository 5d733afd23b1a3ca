"""Roots of unity as doubles, with a proved error. They come from whole numbers, so no library's sine is trusted."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from ...numerics.rounding import UNIT, Array, gamma, up

_BITS = 128
_ONE = 1 << _BITS
_PI = 0x3243F6A8885A308D313198A2E03707344  # ⌊π·2¹²⁸⌋
# Up to this modulus every root is rounded from 128 bits. Above it, a root is the product of two such.
_DIRECT = 1024


def _powers(step: int, modulus: int, count: int) -> Array:
    """ω^(step·j) for j < count. Each is within 2⁻¹⁰⁰ of the truth before its parts are rounded to the nearest."""
    angle, term, parts = 2 * _PI * step // modulus, _ONE, [0, 0, 0, 0]
    for power in range(100):
        parts[power % 4] += term
        term = (term * angle >> _BITS) // (power + 1)
    cosine, sine = parts[0] - parts[2], parts[1] - parts[3]
    x, y, values = _ONE, 0, []
    for _ in range(count):
        values.append(complex(x / _ONE, y / _ONE))
        x, y = (x * cosine - y * sine) >> _BITS, (x * sine + y * cosine) >> _BITS
    return np.array(values)


@lru_cache(maxsize=8)
def roots_of_unity(modulus: int) -> Array:
    """exp(2πi·j/modulus) for every j. ±1 and ±i are exact, and the table is real for a modulus of 1 or 2."""
    if modulus <= _DIRECT:
        table = _powers(1, modulus, modulus)
    else:
        side = math.isqrt(modulus) + 1
        table = np.outer(_powers(side, modulus, side), _powers(1, modulus, side)).ravel()[:modulus]
    exact = math.gcd(modulus, 4)
    table[:: modulus // exact] = [1, 1j, -1, complex(0, -1)][:: 4 // exact]
    table = table.real.copy() if modulus <= 2 else table
    table.flags.writeable = False
    return table


def root_error(modulus: int) -> float:
    """A bound on the error of each entry of that table."""
    if 4 % modulus == 0:
        return 0.0
    return up(UNIT if modulus <= _DIRECT else 2 * UNIT + gamma(1, True))


def convergents(number: float) -> Iterator[tuple[int, int]]:
    """The fractions p/q that a number's continued fraction gives, as (p, q), without end. They guess a root's order."""
    p, q, p_before, q_before, rest = math.floor(number), 1, 1, 0, number % 1
    while True:
        yield p, q
        whole, rest = divmod(1 / max(rest, 1e-30), 1)
        p, q, p_before, q_before = int(whole) * p + p_before, int(whole) * q + q_before, p, q


def common_order(turns: Array, allowed: Callable[[int], float], most: int) -> int | None:
    """A small N ≤ most such that N times each of these fractions of a turn is within allowed(N) of a whole number."""
    if not np.isfinite(turns).all():
        return None
    order = 1
    while order <= most:
        scaled = turns * order
        worst = float(np.abs(scaled - np.round(scaled)).max())
        if worst <= allowed(order):
            return order
        for _, factor in convergents(worst):
            if abs(math.remainder(worst * factor, 1)) <= allowed(order * factor) or factor > most:
                break
        order *= factor
    return None


def phase_error(phases: Array) -> float:
    """A bound on the distance of each of these numbers z from z/|z|, if all are near the unit circle."""
    excess = float(np.abs(phases.real**2 + phases.imag**2 - 1).max())
    return up((excess + gamma(2) * (1 + excess)) / 1.99) if excess < 1e-3 else math.inf


def product_of_phases(*errors: float) -> float:
    """The relative error of a number after it is multiplied, in turn, by phases that have these errors."""
    total = 0.0
    for error in errors:
        step = error + gamma(1, True) * (1 + error)
        total += step * (1 + total)
    return up(total)
