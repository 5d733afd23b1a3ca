"""Cyclotomic numbers as RepLAB and GAP write them, such as 1/2*E(8)-1/2*E(8)^3. The text is parsed, and never run.

There are whole numbers, + − * /, whole powers, brackets, E(n) = exp(2πi/n), sqrt, sin, cos and pi.
"""

import cmath
import math
import re
from collections.abc import Callable
from fractions import Fraction

from ..errors import InputError
from .values import printable

Number = Fraction | complex

_TOKEN = re.compile(r"[0-9]+|[A-Za-z]+|\S")
_FUNCTIONS: dict[str, Callable[[complex], complex]] = {"sqrt": cmath.sqrt, "sin": cmath.sin, "cos": cmath.cos}
# Fractions are kept exact up to this many bits.
_BITS = 4096


def _root(turns: Fraction) -> complex:
    """exp(2πi·turns), exact at the quarters."""
    quarters, rest = divmod(4 * turns, 1)
    return cmath.rect(1, math.pi / 2 * rest) * (1, 1j, -1, -1j)[quarters % 4]


def _bits(number: Number) -> float:
    return max(number.numerator.bit_length(), number.denominator.bit_length()) if isinstance(number, Fraction) else 0


def _kept(number: Number) -> Number:
    return complex(number) if _bits(number) > _BITS else number


class _NumberParser:
    def __init__(self, text: str) -> None:
        self.left: list[str] = _TOKEN.findall(text)[::-1]

    def _take(self, *tokens: str) -> str:
        return self.left.pop() if self.left and self.left[-1] in tokens else ""

    def sum(self) -> Number:
        total = self._product()
        while sign := self._take("+", "-"):
            total = _kept(total + self._product() if sign == "+" else total - self._product())
        return total

    def _product(self) -> Number:
        total = self._power()
        while sign := self._take("*", "/"):
            total = _kept(total * self._power() if sign == "*" else total / self._power())
        return total

    def _whole(self, number: Number) -> int:
        if not isinstance(number, Fraction) or number.denominator != 1:
            raise ValueError
        return int(number)

    def _exponent(self) -> int:
        return self._whole(self._power()) if self._take("^") else 1

    def _bracket(self) -> Number:
        if not self._take("("):
            raise ValueError
        inside = self.sum()
        if not self._take(")"):
            raise ValueError
        return inside

    def _power(self) -> Number:
        if sign := self._take("+", "-"):
            return self._power() if sign == "+" else -self._power()
        if self._take("E"):
            order = self._whole(self._bracket())
            return _root(Fraction(self._exponent(), order))
        base: Number
        if name := self._take(*_FUNCTIONS):
            base = _FUNCTIONS[name](complex(self._bracket()))
        elif self._take("pi"):
            base = complex(math.pi)
        else:
            base = Fraction(int(self.left.pop())) if self.left and self.left[-1].isdigit() else self._bracket()
        exponent = self._exponent()
        return base if exponent == 1 else (complex(base) if _bits(base) * abs(exponent) > _BITS else base) ** exponent


def cyclotomic(text: str) -> complex:
    """The number, evaluated in double precision."""
    parser = _NumberParser(text)
    try:
        value = complex(parser.sum())
    except (ValueError, ArithmeticError, RecursionError):
        value = complex(math.nan)
    if parser.left or not cmath.isfinite(value):
        raise InputError(f"'{printable(text)}' is no cyclotomic number, such as 1/2*E(8)^3-1")
    return value
