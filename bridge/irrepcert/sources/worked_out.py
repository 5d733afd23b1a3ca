"""A finite source whose group has been worked out, so that no promise of the caller's carries the proof."""

import math
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto

from ..groups.words import word_bound
from ..models.group import Group, MonomialGroup, NoModel
from ..models.monomial.averaging import Averaging
from ..models.monomial.model import MonomialModel
from ..models.working_out import MOST_TOLERANCE, work_out
from ..numerics.images import Image
from ..numerics.leeway import is_rounding, rounding_of
from ..numerics.printed import whole_number
from ..numerics.rounding import Array
from .base import FiniteSource, Sweep

# Beside a matrix product, averaging one block costs _CALL multiplications, and _PASSES more for each of the n² entries.
_CALL, _PASSES = 3e6, 90
# Averaging always counts as cheap below this many multiplications: about half a second.
_SMALL_WORK = 1e10
_PERMUTATIONS = "the permutations that the generators represent, or "
_ADVICE = (
    f"Give {_PERMUTATIONS}Haar samples, or the Lie algebra of a continuous group; or vouch for an order or a diameter"
)


class Route(Enum):
    """How a proof gets from the generators to the whole of a group that was found."""

    AVERAGE = auto()  # by the exact average alone, so that no weight is sought
    WEIGHT = auto()  # by the group's proved weight
    PROMISE = auto()  # by the caller's promise, which covers a larger group that rough images could hide
    TOO_LARGE = auto()  # not through this group: it has neither a weight nor an average that may be used


class WorkedOut(FiniteSource):
    """Images with a proved weight. It is infinite on the route AVERAGE, and where `obstacle` says why there is none."""

    promise = "the group is the one that the images generate"

    def __init__(self, origin: FiniteSource, images: list[Image], weight: float, group: Group | None = None) -> None:
        super().__init__(origin.image_error)
        self.kind, self.images, self.parts = origin.kind, images, [(len(images), weight)]
        self._group = group
        self.trusted: list[str] = []
        self.averages = False

    @property
    def unproved(self) -> list[str]:
        return self.trusted

    @property
    def averaging(self) -> Averaging | None:
        return self._group.averaging if self._group is not None and self.averages else None

    def with_phases(self, sweep: Sweep) -> Sweep:
        group, weight = self._group, math.inf
        if group is not None and not group.projective:
            if (words := group.words()) is not None:
                weight = words.weight
            elif not any(image.is_complex for image in self.images):
                # Only a monomial group lacks words. With real phases ρᵀ = ρ†, so the weight of the other lengths holds.
                weight = group.weight()
        weight = max(weight, self.factor if self.factor < math.inf else 0)
        return replace(sweep, parts=[(len(self.images), weight)])

    def error_seen(self) -> float:
        return 0.0 if self._group is None else self._group.estimate


def _without_group(source: FiniteSource, images: list[Image], reason: str, advice: str) -> FiniteSource:
    """The source to use if no group was found: the caller's, if it has a promise that may be true.

    Otherwise it is one that bounds no length, and has the reason as its `obstacle`.
    """
    broken = source.broken_promise()
    if source.factor < math.inf and not broken:
        return source
    result = WorkedOut(source, images, math.inf)
    result.notes = [broken] if broken else []
    result.obstacle = f"the group could not be worked out: {reason}. {advice}"
    return result


class GroupSearch:
    """One search for the group of a source's images.

    The images are *rough* if they may be further from exact than arithmetic explains, or if their model rests on an
    assumption. A larger group could then hide behind the one that is found, so a promise is set aside only for a bound
    that is at least as large, or if the group has the order promised. The weight also covers the group of any
    permutations that are given.
    """

    def __init__(self, source: FiniteSource, images: list[Image], permutations: Array | None) -> None:
        given = source.image_error
        self._source, self.images = source, images
        self._digits, hidden = rounding_of([image.values for image in images]) if given is None else (None, [given])
        self._tolerance = max(hidden)
        self.group = work_out(images, self._tolerance or given, permutations)
        self._coarse = not is_rounding(self._tolerance, math.sqrt(images[0].n))
        self._rough = self._coarse or (isinstance(self.group, Group) and bool(self.group.assumed))
        self._claimed = word_bound(permutations) if self._rough and permutations is not None else None

    @property
    def exact_model(self) -> MonomialModel | None:
        """The exact monomial matrices that the images stand for. None unless they are monomial and not rough."""
        return self.group.model if isinstance(self.group, MonomialGroup) and not self._rough else None

    def _route(self, group: Group, dimensions: Sequence[int] | None) -> Route:
        if dimensions is not None and not self._rough:
            entries = self.images[0].n ** 2
            cheap = len(dimensions) * (_CALL + _PASSES * entries) <= max(_SMALL_WORK, entries * sum(dimensions))
            if (cheap or group.weight() == math.inf) and group.averaging is not None:
                return Route.AVERAGE
        if group.weight() == math.inf:
            return Route.TOO_LARGE
        if self._rough and group.weight() <= self._source.factor < math.inf and not self._source.has_order(group):
            return Route.PROMISE
        return Route.WEIGHT

    def source(self, dimensions: Sequence[int] | None, averages: bool) -> FiniteSource:
        """The source to prove with, for blocks of these dimensions. Without them, it never relies on the average alone.

        averages: every image that the bounds must cover lies in the group, so its exact average may sharpen them.
        """
        source, images, group = self._source, self.images, self.group
        if isinstance(group, NoModel):
            return _without_group(source, images, group.reason, self._advice(group))
        route = self._route(group, dimensions)
        if route is Route.TOO_LARGE:
            return _without_group(source, images, "it is monomial, but too large", _ADVICE.replace(_PERMUTATIONS, ""))
        if route is Route.PROMISE:
            return source
        weight = group.weight() if route is Route.WEIGHT else math.inf
        if (claimed := self._claimed) is not None and (claimed.order != group.order or group.projective):
            weight = max(weight, claimed.weight)
        result = WorkedOut(source, images, weight, group)
        result.averages = averages and not self._rough
        result.notes = source.judged(group)
        if not group.projective:
            result.group_order = group.order
        elif group.order is not None:
            result.notes.append(f"Up to phases, the group has order {whole_number(group.order)}")
        self._set_error(result, group)
        return result

    def _advice(self, failure: NoModel) -> str:
        """What to try if no group was found."""
        if self._tolerance <= MOST_TOLERANCE:
            return _ADVICE if failure.permutations_help else _ADVICE.replace(_PERMUTATIONS, "")
        if self._digits is None:
            return "Give more accurate images, or vouch for an order or a diameter"
        return (
            f"The images are rounded to {self._digits} digits, not counting final zeros as in 0.8660. "
            "Give more digits, or a smaller image_error if it is true, or vouch for an order or a diameter"
        )

    def _set_error(self, result: WorkedOut, group: Group) -> None:
        """Give the result its proved image error, and list what it must assume."""
        if group.error is None:
            result.trusted.append("the images represent the permutations' group, whose relations they nearly satisfy")
        elif self._coarse and result.image_error is not None:
            result.trusted.append("the group is the finite one that was found within the image error")
        else:
            result.proved_error = max(group.error, self._tolerance if self._coarse else 0.0)
            result.unitary, result.inner_product = group.unitary, group.metric
            if result.image_error is not None and result.image_error < result.proved_error:
                result.image_error = None
            if self._coarse:
                result.digits = self._digits
                result.trusted.append(
                    f"the group is the finite one that was found within the images' rounding to {self._digits} digits"
                )
            elif group.assumed:
                result.trusted.append(group.assumed)
