"""A decomposition in the caller's coordinates, before it is proved."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...numerics import checks
from ...numerics.blocks import Label
from ...numerics.rounding import Array


@dataclass(frozen=True)
class Layout:
    """The blocks of a decomposition, and how they group into components.

    bases, labels: one for each block.
    widths: one for each component, in the order in which the labels first appear. `encoding` explains them.
    changes: how this differs from the blocks that were given, in sentences.
    frames: by component, an F for which its bases times F carry unitary matrices. Only bases that `repair` returns
        unchanged need one.
    turns: by component, an S for which its bases times S are those that the caller gets. Only `like` needs one.
    """

    bases: Sequence[Any]
    labels: list[Label]
    widths: list[int]
    changes: list[str]
    frames: dict[int, Array] = field(default_factory=dict)
    turns: dict[int, Array] = field(default_factory=dict)


def block_labels(counts: Iterable[int], names: Iterable[Label] | None = None) -> list[Label]:
    """A label for each block, where the components follow each other with so many copies. Unnamed, they are 1, 2, …"""
    pairs = enumerate(counts, 1) if names is None else zip(names, counts, strict=True)
    return [name for name, count in pairs for _ in range(count)]


def as_column(basis: object) -> Array:
    """A basis that `certify` has accepted, as an n×d array of doubles."""
    array = checks.dense(checks.numeric(basis, "bases"), "bases")
    return array.reshape(-1, 1) if array.ndim < 2 or len(array) == 1 else array
