"""Numbers as text. A printed bound is rounded outward, so that it still holds."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from numpy.typing import NDArray

_NAMED = 8


def _two_digits(value: float, rounding: str) -> str:
    return f"{float(Context(prec=2, rounding=rounding).create_decimal(repr(float(value)))):.1e}" if value else "0"


def bound(value: float) -> str:
    """An upper bound with two digits."""
    return _two_digits(value, ROUND_CEILING) if math.isfinite(value) else "none"


def lower_bound(value: float) -> str:
    """A lower bound with two digits, on a number that is not negative."""
    return _two_digits(value if value > 0 else 0.0, ROUND_FLOOR)


def exactly(value: float) -> str:
    """The shortest text that reads back as this number."""
    return repr(float(value))


def whole_number(value: int) -> str:
    """All its digits, or the first three of a long one."""
    return f"{value:,}" if value < 10**24 else f"about {Decimal(value):.2e}"


def listed_blocks(indices: Sequence[int] | NDArray[Any]) -> str:
    """Blocks that are counted from 0, as in "blocks 1, 2 and 5". Of a long list only the first few are named."""
    numbers = [str(j + 1) for j in indices[:_NAMED]]
    if len(indices) > _NAMED:
        return f"blocks {', '.join(numbers)} and {len(indices) - _NAMED} more"
    return f"blocks {', '.join(numbers[:-1])} and {numbers[-1]}" if numbers[1:] else f"block {numbers[0]}"
