"""The interface between sources and certificates.

A *length* is a continuous f ≥ 0 on the group with f(gh) ≤ f(g) + f(h) and f(g⁻¹) = f(g), such as ‖ρ(g)Yρ(g)† − Y‖ for a
fixed matrix Y. A source hands out *sweeps*: a few images, and the rule that turns a length's values on them into a
bound on its supremum over the whole group.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from ..numerics import checks
from ..numerics.images import Image
from ..numerics.rounding import Array, up

if TYPE_CHECKING:
    from ..models.group import Group
    from ..models.monomial.averaging import Averaging

_Value = TypeVar("_Value")


def on_first_use(method: Callable[[Any], _Value]) -> _Value:
    """An attribute whose first value is computed when it is first read. It can be assigned like any other.

    This is `cached_property`, typed as what it is: mypy takes that for read-only when it overrides an attribute.
    """
    return cast(_Value, cached_property(method))


@dataclass(frozen=True)
class Sweep:
    """Images, to be read once, in consecutive parts: sup f ≤ Σ weight · (max of f on the part) + f on the ball.

    parts: (number of images, weight) for each part. For generators, a weight may be the longest word that is needed.
    ball: a bound on ‖ρ(g) − I‖ over the neighbourhood of the identity that words in the images may miss.
    short: a stored list of samples ran out, so the chance that the bound fails is larger than the caller accepts.
    """

    images: Iterator[Image]
    parts: Sequence[tuple[int, float]]
    ball: float = 0.0
    short: bool = False

    @property
    def count(self) -> int:
        """The number of images."""
        return sum(size for size, _ in self.parts)

    @property
    def factor(self) -> float:
        """The sum of the weights: a length's supremum is at most this times its maximum on the images."""
        return sum(weight for _, weight in self.parts)

    def sup(self, values: Array, lipschitz: float) -> Array:
        """Bounds on sup f from upper bounds values[i, ...] on f(gᵢ), where f(g) ≤ lipschitz · ‖ρ(g) − I‖.

        Rows past `count` belong to further group elements, which the bound is made to cover too.
        """
        total, start = np.full(values.shape[1:], lipschitz * self.ball), 0
        with np.errstate(over="ignore"):
            for size, weight in self.parts:
                total = up(total + weight * values[start : start + size].max(axis=0))
                start += size
        return np.asarray(np.maximum(total, values.max(axis=0)))


class Feed(ABC):
    """One run's use of a source.

    spent: the chance, so far, that some sweep's bound fails.
    needed: how many stored samples the run should have had, if they ran out and more would help.
    remedy: what to do about having run out; empty if they have not.
    """

    spent = 0.0
    needed: int | None = None
    remedy = ""
    #: Whether every sweep holds the same images, so that a second one need not be read.
    repeats = False

    @abstractmethod
    def sweep(self, lengths: int) -> Sweep:
        """Images that bound this many lengths, all fixed before the call. Check `short` and `count`."""

    @abstractmethod
    def spare(self, count: int) -> list[Image]:
        """About this many images for searches. Using them does not spoil the independence of any later sweep."""


class Source(ABC):
    """Images M(g) within `image_error` (Frobenius) of an exact representation ρ(g); None leaves it to be measured."""

    #: "haar", "transversals", "generators" or "lie".
    kind: str
    #: What the caller vouches for, in words.
    promise: str
    #: The proved distance of the images from an exact representation, and whether that one is proved to be unitary.
    proved_error: float | None = None
    unitary = False
    #: If it is not, perhaps a guess at an inner product that it preserves.
    inner_product: Array | None = None
    #: The number of digits to which the images were rounded, if they were.
    digits: int | None = None
    #: Why no length can be bounded, and what the caller could give instead; empty if lengths can be bounded.
    obstacle = ""
    #: The proved order of the group.
    group_order: int | None = None

    def __init__(self, image_error: float | None) -> None:
        self._stated_error = None if image_error is None else checks.non_negative(image_error, "image_error")

    @on_first_use
    def image_error(self) -> float | None:
        """A bound on the error of the images, from what the caller stated; None if nothing was stated."""
        return self._stated_error

    @on_first_use
    def notes(self) -> list[str]:
        """What the caller should know, in sentences."""
        return []

    @property
    def unproved(self) -> list[str]:
        """What is taken on trust, beside the image error."""
        return [self.promise]

    @property
    def averaging(self) -> "Averaging | None":
        """The exact average over the group, if there is one. It may be costly on first use."""
        return None

    def with_phases(self, sweep: Sweep) -> Sweep:
        """The sweep, with weights that hold for the length ‖ρYρᵀ − Y‖.

        That one changes when ρ(g) is multiplied by a phase, so it is not enough to know the group up to phases.
        """
        return sweep

    def worked_out(self, further: Sequence[Image] = (), dimensions: Sequence[int] | None = None) -> "Source":
        """The source to prove with: this one, with its promise replaced by a proof where one is found.

        further: more elements of the group.
        dimensions: those of the blocks, if the proof can use `averaging` in place of a bound on words.
        """
        return self

    @abstractmethod
    def open(self, p: float) -> Feed:
        """Start a run whose sweeps may fail with total probability p."""

    def stored(self) -> Sequence[Image]:
        """Every image that is known in advance."""
        return ()

    def forget(self) -> None:
        """Drop what earlier runs measured on the stored images, as the caller may have changed their arrays since."""
        for image in self.stored():
            image.forget()

    def error_seen(self) -> float:
        """An estimate of the image error from relations that the source's images must satisfy."""
        return 0.0


class FiniteSource(Source):
    """A fixed list of images, in weighted parts as in `Sweep`."""

    images: list[Image]
    parts: list[tuple[int, float]]
    ball = 0.0

    @property
    def factor(self) -> float:
        """The sum of the weights: a length's supremum is at most this times its maximum on the images."""
        return sum(weight for _, weight in self.parts)

    def has_order(self, group: "Group") -> bool:
        """Whether the caller promised the order that this group has."""
        return False

    def broken_promise(self) -> str:
        """A note for the report if a promise is seen to be false without knowing the group; otherwise empty."""
        return ""

    def judged(self, group: "Group") -> list[str]:
        """Notes on the caller's promises, now that the group is known."""
        return []

    def worked_out(self, further: Sequence[Image] = (), dimensions: Sequence[int] | None = None) -> "FiniteSource":
        return self

    def stored(self) -> Sequence[Image]:
        return self.images

    def open(self, p: float) -> Feed:
        return _FiniteFeed(self)


class _FiniteFeed(Feed):
    repeats = True

    def __init__(self, source: FiniteSource) -> None:
        self._source = source

    def sweep(self, lengths: int) -> Sweep:
        return Sweep(iter(self._source.images), self._source.parts, self._source.ball)

    def spare(self, count: int) -> list[Image]:
        return list(self._source.images)
