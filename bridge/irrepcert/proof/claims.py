"""What may be claimed beside the blocks and their labels, checked for its shape."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics import checks
from ..numerics.blocks import Block
from ..numerics.encodings import ENCODINGS, INDICATORS, Encoding
from ..numerics.rounding import Array, any_complex

#: The arguments of `certify` that hold left inverses, from the narrowest to the widest.
INVERSES = ("left_inverses", "component_inverses", "whole_inverse")
NAMES = (*INVERSES, "encodings", "indicators", "harmonised")

#: A left inverse of some consecutive blocks: its d×n rows for each of them.
Inverse = dict[int, Array]


@dataclass(frozen=True)
class ClaimsMade:
    """The further claims of one call.

    inverses: by the name of their argument. The left inverses under one name cover each block once.
    encodings, indicators: for the blocks that claim one. An indicator is a number, or the name of a type.
    """

    inverses: dict[str, list[Inverse]] = field(default_factory=dict)
    encodings: dict[int, Encoding] = field(default_factory=dict)
    indicators: dict[int, float | str] = field(default_factory=dict)
    harmonised: bool = False

    @property
    def names(self) -> list[str]:
        """The claims that are made."""
        return [name for name in NAMES if (name in self.inverses if name in INVERSES else getattr(self, name))]

    @property
    def is_complex(self) -> bool:
        """Whether a left inverse is complex."""
        return any(any_complex(*inverse.values()) for inverses in self.inverses.values() for inverse in inverses)


NO_CLAIMS = ClaimsMade()


def _inverses(value: object, name: str, blocks: Sequence[Block]) -> list[Inverse]:
    """Cut the matrices into rows for each block. Each matrix serves as many consecutive blocks as its rows cover."""
    n, found, j = len(blocks[0].basis), [], 0
    entries = [value] if name == "whole_inverse" else checks.matrices(value, name, square=False)
    for i, entry in enumerate(entries, 1):
        called = name if name == "whole_inverse" else f"{name}, matrix {i}"
        matrix = np.atleast_2d(checks.dense(checks.numeric(entry, called), called))
        if matrix.ndim != 2 or matrix.shape[1] != n:
            advice = "; transpose it" if len(matrix) == n else ""
            raise InputError(f"{called} must have {n} columns, but has shape {matrix.shape}{advice}")
        inverse, start = {}, 0
        while start < len(matrix) and j < len(blocks):
            inverse[j] = matrix[start : start + blocks[j].dimension]
            start, j = start + blocks[j].dimension, j + 1
        if start != len(matrix) or not inverse or (name == "left_inverses" and len(inverse) > 1):
            raise InputError(f"{called} has {len(matrix)} rows, but needs one for each basis vector that it is for")
        found.append(inverse)
    if j < len(blocks):
        raise InputError(f"{name} has rows for only {j} of the {len(blocks)} blocks")
    return found


def _per_block(value: object, name: str, count: int) -> list[Any]:
    if value is None:
        return []
    entries = [value] if isinstance(value, str | numbers.Real) else checks.items(value, name)
    if len(entries) != count:
        raise InputError(f"{name} has {len(entries)} entries for {count} blocks")
    return entries


def _encoding(entry: object) -> Encoding | None:
    if entry is not None and not (isinstance(entry, str) and entry in ("", "none", *ENCODINGS)):
        raise InputError(
            f"each of the encodings must be {', '.join(map(repr, ENCODINGS))} or 'none', not {entry!a:.60}"
        )
    return ENCODINGS.get(entry or "")


def _indicator(entry: object) -> float | str | None:
    if entry is None or (isinstance(entry, float | np.floating) and math.isnan(entry)):
        return None
    if not isinstance(entry, str):
        return checks.number(entry, "each of the indicators")
    if entry not in INDICATORS["R"]:
        raise InputError(f"each of the indicators must be a number, 'real', 'complex' or 'quaternionic': {entry!a:.60}")
    return str(entry)


def as_claims(blocks: Sequence[Block], given: dict[str, Any], grouped: bool) -> ClaimsMade:
    """The claims in the arguments of `certify` that have the `NAMES`. `grouped`: the blocks have components."""
    encodings, indicators = (_per_block(given[name], name, len(blocks)) for name in ("encodings", "indicators"))
    claims = ClaimsMade(
        {name: _inverses(given[name], name, blocks) for name in INVERSES if given[name] is not None},
        {j: found for j, entry in enumerate(encodings) if (found := _encoding(entry)) is not None},
        {j: number for j, entry in enumerate(indicators) if (number := _indicator(entry)) is not None},
        given["harmonised"] is not None and checks.flag(given["harmonised"], "harmonised"),
    )
    if blocks[0].given is None and (about_bases := [name for name in claims.names if name != "indicators"]):
        raise InputError(f"{about_bases[0]} is a claim about bases, and projectors fix none")
    if claims.harmonised and not grouped:
        raise InputError("harmonised is a claim about components: give their labels, or 'auto'")
    return claims
