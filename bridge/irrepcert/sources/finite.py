"""Sources that cover the whole group by words in a fixed list. Their bounds cannot fail: p = 0."""

import hashlib
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, OrderError
from ..numerics import checks
from ..numerics.foreign import generators_of
from ..numerics.given_images import as_images
from ..numerics.images import Image, Monomial
from ..numerics.index_lists import permutation_rows
from ..numerics.printed import whole_number
from ..numerics.rounding import Array, up
from .base import FiniteSource
from .products import gap, identity
from .promise_test import is_broken

if TYPE_CHECKING:
    from ..models.group import Group
    from .worked_out import GroupSearch

# sᵒʳᵈᵉʳ = 1 is tested where that is cheap and rounding cannot hide the answer. No claim rests on the test: the
# order is either set aside, or listed as unproved.
_MAX_TESTED_ORDER = 2**53
_MAX_TESTED_DIMENSION = 256


def fingerprint(images: Sequence[Image]) -> list[bytes]:
    """A digest of each image. A dense one shares its memory with the caller's array, which may be written to."""
    return [hashlib.sha256(image.values.ravel("K").data).digest() for image in images]


class _Promised(FiniteSource):
    """Images that generate the group, with the caller's promise about it.

    If the group can be worked out, a proved bound replaces the promise. `GroupSearch` says when inexact images keep it.
    """

    permutations: Array | None = None
    _search: "GroupSearch | None" = None
    _key: object = None

    def examined(self, further: Sequence[Image] = ()) -> "GroupSearch":
        """The search for the group. It is made again only if the images have changed."""
        from .worked_out import GroupSearch

        if odd := [image.n for image in further if image.n != self.images[0].n]:
            n = self.images[0].n
            raise InputError(f"one of the further images is {odd[0]}x{odd[0]}, but the {self.kind} are {n}x{n}")
        images = self.images if self.permutations is not None else list(dict.fromkeys([*self.images, *further]))
        key = list(images), fingerprint(images), self.image_error
        if self._search is None or self._key != key:
            self._search, self._key = GroupSearch(self, images, self.permutations), key
        return self._search

    def worked_out(self, further: Sequence[Image] = (), dimensions: Sequence[int] | None = None) -> FiniteSource:
        # The exact average covers the group that is found and no more, so further images outside it need words.
        averages = self.permutations is None or set(self.images).issuperset(further)
        return self if self.ball else self.examined(further).source(dimensions if averages else None, averages)


class Transversals(_Promised):
    """Lists of images T₁, …, T_k such that every group element is a product t₁t₂…t_k, as in a stabiliser chain."""

    kind = "transversals"
    promise = "every group element is a product of one element from each transversal"

    def __init__(self, sets: object, image_error: float | None = None) -> None:
        super().__init__(image_error)
        entries = checks.items(sets, "transversals")
        if not entries:
            raise InputError("transversals holds no sets; for the trivial group, give one set with the identity")
        if any(checks.is_sparse(entry) or _is_matrix(entry) for entry in entries):
            raise InputError("transversals must be a list of lists of matrices, not a list of matrices")
        self.sets = [as_images(entry, f"transversals, set {i}") for i, entry in enumerate(entries, 1)]
        self.images = as_images([image for images in self.sets for image in images], "transversals")
        self.parts = [(len(images), 1.0) for images in self.sets]

    def judged(self, group: "Group") -> list[str]:
        products = math.prod(map(len, self.sets))
        if group.order is None or products >= group.order:
            return []
        return [
            f"The transversals have {whole_number(products)} products, but their elements generate a group of order "
            f"{whole_number(group.order)}. They were used as generators"
        ]


def _is_matrix(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype != object and value.ndim == 2


class Generators(_Promised):
    """Images of generators. The group is the one that they generate, and is worked out if it is finite.

    Args:
        images: dense or sparse n×n matrices. They may be given up to phases, and may be all of the group.
        diameter, order: promises, which are used only if the group cannot be worked out. Words of length `diameter`,
            inverses allowed, reach every element; `order` − 1 always bounds that length.
        delta, q: for a continuous group, the words come within `delta` of every element in the norm of the Lie
            algebra, and the representation is q-bounded: ‖dρ(X)‖ ≤ q‖X‖.
        image_error: a bound on each image's error.
        permutations: the permutation that each image represents, as `Permutations` takes them.
            It helps to find the group, and is checked.
    """

    kind = "generators"

    def __init__(
        self,
        images: object,
        diameter: int | None = None,
        order: int | None = None,
        delta: float = 0.0,
        q: float | None = None,
        image_error: float | None = None,
        permutations: object = None,
    ) -> None:
        super().__init__(image_error)
        self.images = as_images(generators_of(images), "generators")
        self.order = None if order is None else checks.count(order, "order")
        bounds = [] if diameter is None else [checks.count(diameter, "diameter")]
        if self.order is not None:
            bounds.append(max(1, self.order - 1))
        self._given_diameter = bounds[0] if diameter is not None else None
        self.diameter = min(bounds, default=None)
        if permutations is not None:
            from ..models.given_permutations import checked_permutations

            self.permutations = checked_permutations(permutation_rows(permutations, "permutations"), len(self.images))
        self.delta = checks.non_negative(delta, "delta")
        self.q = 0.0 if q is None else checks.non_negative(q, "q")
        if self.delta > 0 and q is None:
            raise InputError("generators with delta > 0 need q, a bound on the derivative of the representation")
        if self.delta > 0 and (self.order is not None or permutations is not None):
            finite = "order" if permutations is None else "permutations"
            raise InputError(f"generators take delta for a continuous group or {finite} for a finite one, not both")
        if self.delta > 0 and diameter is None:
            raise InputError("generators with delta > 0 need diameter, the length of the words that come within delta")
        reach = self.q * self.delta
        if reach > 100:
            raise InputError(f"q * delta is {reach:.3g}; it must be far below 1 to prove anything")
        self.ball = up(reach * math.exp(reach)) if reach else 0.0
        weight = float(self.diameter) if self.diameter is not None and self.diameter < 1e300 else math.inf
        self.parts = [(len(self.images), weight)]
        self.promise = f"words of length at most {weight:.15g} in the generators reach every group element"
        if self.delta:
            self.promise += f" to within {self.delta:g}, and the representation is {self.q:g}-bounded"

    def has_order(self, group: "Group") -> bool:
        return self.order is not None and self.order == group.order and not group.projective

    def broken_promise(self) -> str:
        tests = ("order", self.order, "more elements"), ("diameter", self._given_diameter, "longer words")
        for role, bound, found in tests:
            if bound is not None and is_broken(self.images, self.image_error, role, bound):
                return (
                    f"The {role} given, {whole_number(bound)}, is wrong and was set aside: the generators give {found}"
                )
        return ""

    def judged(self, group: "Group") -> list[str]:
        notes = []
        words = group.words(quick=True) if self.diameter is not None else None
        if self.order is not None and not self.has_order(group):
            given = f"The order given, {whole_number(self.order)},"
            if group.order is None or group.projective:
                notes.append(f"{given} was not used")
            elif self.order % group.order:
                notes.append(
                    f"{given} is wrong and was set aside: the generators give {whole_number(group.order)} elements"
                )
            else:
                notes.append(
                    f"{given} is more than the {whole_number(group.order)} matrices that the generators give: one is "
                    "missing, or the representation is not faithful"
                )
        if self._given_diameter is not None and (words is None or self._given_diameter < words.diameter):
            given = f"The diameter given, {whole_number(self._given_diameter)},"
            if words is not None and words.exact and not group.projective:
                notes.append(f"{given} is wrong and was set aside: some elements need words of length {words.diameter}")
            else:
                notes.append(f"{given} could not be confirmed, and was set aside")
        return notes

    def error_seen(self) -> float:
        """The error that shows when each generator is raised to the order given. Raises if that is far from I."""
        if self.order is None or self.order > _MAX_TESTED_ORDER:
            return 0.0
        worst = 0.0
        for i, image in enumerate(self.images, 1):
            if not isinstance(image, Monomial) and image.n > _MAX_TESTED_DIMENSION:
                continue
            defect, largest = _power_defect(image, self.order)
            # Whole numbers multiply without rounding while they stay small.
            exact = image.is_integral and not self.image_error and largest < 2**26
            error = max(image.hidden if self.image_error is None else self.image_error, 1e-5)
            # An error δ in a unitary image moves its k-th power by up to (1 + δ)ᵏ − 1.
            drift = 0.0 if exact else self.order * error * image.norm**2
            if drift < 1 and not defect <= max(0.1, 2 * drift):
                found = getattr(self.examined().group, "order", None)
                raise OrderError(
                    f"generators, matrix {i}: its power {self.order} is not the identity, so the generators do not "
                    f"represent a group of order {self.order}"
                    + (f"; they give {whole_number(found)} elements" if found else "")
                )
            if math.isfinite(defect) and not image.is_integral:
                # The powers on either side of an error amplify it, unless they are unitary.
                growth = max(1.0, image.norm**2 / image.n)
                worst = max(worst, 2 * min(defect / growth, 2 * image.norm) / self.order)
        return worst


def _power_defect(image: Image, exponent: int) -> tuple[float, float]:
    """‖Mᵉ − I‖ as computed, and the largest norm of a factor on the way."""
    power, largest = image, image.norm
    with np.errstate(over="ignore", invalid="ignore"):
        for bit in bin(exponent)[3:]:
            power = power.times(power)
            largest = max(largest, power.norm)
            if bit == "1":
                power = image.times(power)
                largest = max(largest, power.norm)
        return gap(power, identity(image.n)), largest
