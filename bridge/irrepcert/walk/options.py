"""The options of `method="walk"`, checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import checks
from ..errors import InputError, LimitError
from .cost import MAX_FLOPS

_NAMES = ("t", "delta_conf", "r_G", "max_flops", "explore")
_MAX_COUNT = 2**53


@dataclass(frozen=True)
class WalkOptions:
    """t is None where the default applies."""

    t: int | None
    delta_conf: float
    r_g: int
    max_flops: float
    explore: bool


def bounded_count(value: object, name: str) -> int:
    """A positive whole number that a double still holds."""
    result = checks.count(value, name)
    if result > _MAX_COUNT:
        raise LimitError(f"{name} is {result:.3g}; the walk method's limit is 2^53. Use the default method")
    return result


def as_options(options: Mapping[str, Any], p: float) -> WalkOptions:
    """The options by name. None stands for the default."""
    for name in options:
        if name not in _NAMES:
            raise InputError(f"unknown walk option {name!a:.60}; the options are {', '.join(_NAMES)}")
    t, delta_conf, r_g, max_flops, explore = (options.get(name) for name in _NAMES)
    limit = MAX_FLOPS if max_flops is None else checks.number(max_flops, "max_flops")
    if not limit > 0:
        raise InputError(f"max_flops must be positive, not {limit:g}")
    return WalkOptions(
        None if t is None else bounded_count(t, "t"),
        2 * p if delta_conf is None else checks.between(delta_conf, "delta_conf", p, 1),
        1 if r_g is None else bounded_count(r_g, "r_G"),
        limit,
        explore is not None and checks.flag(explore, "explore"),
    )
