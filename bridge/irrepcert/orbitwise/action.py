"""An exact monomial representation, taken apart into its orbits of coordinates."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..groups.kinds import Kind, orbit_kinds
from ..groups.points import orbit_numbers
from ..models.group import MonomialGroup
from ..models.monomial.model import MonomialModel, exact_model
from ..models.monomial.roots import phase_error, product_of_phases, root_error, roots_of_unity
from ..numerics.images import Monomial
from ..numerics.printed import whole_number
from ..numerics.rounding import Array, up
from ..numerics.runs import edges_of, ranges, starts_of
from ..report import Assumptions
from ..sources import Combined, Generators, Transversals
from ..sources.base import FiniteSource
from ..sources.worked_out import WorkedOut


def direct_sum(kinds: Sequence[Kind], modulus: int) -> MonomialModel:
    """The representation on one orbit of each of these kinds, one after the other."""
    starts = edges_of(kind.size for kind in kinds)
    columns = np.hstack([kind.columns + start for kind, start in zip(kinds, starts, strict=False)])
    return exact_model(columns, np.hstack([kind.exponents for kind in kinds]), modulus)


class MonomialAction:
    """A model with its orbits. Two orbits are of one *kind* if the group acts alike on them, up to a change of phases.

    origin: the caller's source, if the model stands for it with nothing assumed. Only then may a proof use it.
    whole: if this is the `core` of another action, that action. It supplies the group and the assumptions.
    orbit: for each coordinate, the number of its orbit.
    """

    def __init__(self, model: MonomialModel, origin: FiniteSource | None, whole: "MonomialAction | None" = None):
        self.model, self.origin, self._whole = model, origin, whole
        self.n = model.columns.shape[1]
        self.orbit = orbit_numbers(model.columns)
        self.orbit_sizes = np.bincount(self.orbit)

    @cached_property
    def kinds(self) -> list[Kind]:
        """The orbits by kind, the largest first."""
        return orbit_kinds(self.model.columns, self.model.exponents, self.model.modulus, self.orbit)

    @cached_property
    def core(self) -> "MonomialAction":
        """The representation on one orbit of each kind. Every other orbit is an exact copy of one of these."""
        return MonomialAction(direct_sum(self.kinds, self.model.modulus), self.origin, self)

    @cached_property
    def copy_phases(self) -> Array | None:
        """For each coordinate, the phase with which it copies its point of the core. None if all are 1."""
        model, turns = self.model, np.zeros(self.n, np.intp)
        for kind in self.kinds:
            turns[kind.points] = kind.turns
        phases = roots_of_unity(model.modulus)[turns % model.modulus] if turns.any() else None
        if model.gauge is None:
            return phases
        return model.gauge if phases is None else phases * model.gauge

    @property
    def copy_error(self) -> float:
        """The relative error of a number that was multiplied by one of `copy_phases`."""
        model = self.model
        errors = [root_error(model.modulus), *([] if model.gauge is None else [phase_error(model.gauge)])]
        return product_of_phases(*errors) if any(errors) else 0.0

    @cached_property
    def group(self) -> MonomialGroup:
        """The group, which acts faithfully on the core."""
        if self._whole is not None:
            return self._whole.group
        return MonomialGroup(replace(self.core.model, projective=self.model.projective))

    @property
    def weight(self) -> float:
        """The supremum of ‖ρYρ† − Y‖ over the group is at most this times its maximum over the generators."""
        return self.group.weight()

    @property
    def entry_error(self) -> float:
        """A bound on the error of each phase in the model's images. It is 0 for ±1 and ±i."""
        return up(self.model.image_rounding / math.sqrt(self.n)) if self.model.image_rounding else 0.0

    @cached_property
    def inverses(self) -> list[Monomial]:
        """The adjoints of the model's images."""
        return [image.adjoint() for image in self.model.images]

    @cached_property
    def points(self) -> Array:
        """The coordinates, orbit by orbit."""
        return np.argsort(self.orbit, kind="stable")

    @cached_property
    def orbit_starts(self) -> Array:
        """Where each orbit starts in `points`."""
        return starts_of(self.orbit_sizes)

    @cached_property
    def place(self) -> Array:
        """For each coordinate, its number within its orbit."""
        place = np.empty(self.n, np.intp)
        place[self.points] = ranges(0, self.orbit_sizes)
        return place

    def on(self, points: Array) -> MonomialModel:
        """The model on these coordinates, which are sorted and make up whole orbits. The bounds on errors stay."""
        model = self.model
        columns = np.searchsorted(points, model.columns[:, points])
        images = [Monomial(own, image.phases[points]) for own, image in zip(columns, model.images, strict=True)]
        gauge = None if model.gauge is None else model.gauge[points]
        return replace(model, columns=columns, exponents=model.exponents[:, points], gauge=gauge, images=images)

    def assumptions(self) -> Assumptions:
        """What a report says of the source."""
        if self._whole is not None:
            return self._whole.assumptions()
        source, group, error = self.origin, self.group, self.model.error
        assert source is not None
        kind, notes = "proved" if error else "exact", source.judged(group)
        if source.image_error is not None and source.image_error >= error:
            kind, error = "given", source.image_error
        if group.projective and group.order is not None:
            notes.append(f"Up to phases, the group has order {whole_number(group.order)}")
        count = len(self.model.images)
        return Assumptions(source.kind, WorkedOut.promise, count, error, kind, order=group.order, notes=notes)


def exact_action(combined: Combined) -> MonomialAction | None:
    """The action of the first source, if that is monomial with nothing assumed, and covers every stored image."""
    source = combined.sources[0]
    if not isinstance(source, Generators | Transversals) or source.ball:
        return None
    search = source.examined(combined.checks)
    stored = [*combined.checks, *(image for each in combined.sources for image in each.stored())]
    if (model := search.exact_model) is None or not set(search.images).issuperset(stored):
        return None
    # These raise an error if a promised order, or a relation, is contradicted.
    source.error_seen()
    if combined.relations is not None:
        combined.relations.error_seen(source.image_error)
    return MonomialAction(model, source)
