"""A compact group given by its Lie algebra, and by a finite group for its other components. p = 0."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..errors import ImageError, InputError, LimitError
from ..numerics.given_images import as_images
from ..numerics.images import Image
from ..numerics.leeway import ARITHMETIC, arithmetic_defect, entry_rounding, rounding_of
from ..numerics.printed import whole_number
from ..numerics.rounding import Array
from .base import FiniteSource, Source, Sweep, on_first_use
from .finite import Generators, fingerprint

if TYPE_CHECKING:
    from ..models.lie.any_basis import SkewGroup
    from ..models.lie.group import ConnectedGroup


class LieAlgebra(FiniteSource):
    """Matrices that generate the Lie algebra of a compact group.

    Each is anti-Hermitian, or Hermitian (H stands for iH), or a ladder operator whose adjoint the others generate.
    If that is so only in another inner product, it is found, for n up to 512.

    Args:
        matrices: dense or sparse n×n matrices.
        discrete: images that generate a finite group, or `Generators` or `Transversals`. The group is then the
            one that both generate.
        image_error: a bound on each given matrix's distance from an exact one. The attribute of this name is the
            error of `images` that follows from it.

    The work is done on first use.
    """

    kind = "lie"

    def __init__(self, matrices: object, discrete: object = None, image_error: float | None = None) -> None:
        self.matrices = as_images(matrices, "matrices")
        super().__init__(image_error)
        self.matrix_error = self._stated_error
        if isinstance(discrete, LieAlgebra) or (
            isinstance(discrete, Source) and (not isinstance(discrete, FiniteSource) or discrete.ball)
        ):
            raise InputError("discrete must be a finite group: a list of images, Generators or Transversals")
        if discrete is not None and not isinstance(discrete, FiniteSource):
            images = as_images(discrete, "discrete")
            whole = all(image.is_integral for image in images)
            discrete = Generators(images, image_error=None if whole else self.matrix_error)
        self.given_discrete: FiniteSource | None = discrete
        self._given = [*self.matrices, *([] if self.given_discrete is None else self.given_discrete.images)]
        self._fingerprint = fingerprint(self._given)

    def worked_out(self, further: Sequence[Image] = (), dimensions: Sequence[int] | None = None) -> FiniteSource:
        if fingerprint(self._given) != self._fingerprint:
            raise InputError("a matrix was changed after it was given to LieAlgebra; make a new LieAlgebra")
        return self

    def forget(self) -> None:
        self.worked_out()  # Refuses matrices that have changed.
        # `images` holds the exponentials, which are costly. If they have not been formed, there is nothing to forget.
        for image in [*self._given, *vars(self).get("images", ())]:
            image.forget()

    @cached_property
    def discrete(self) -> FiniteSource | None:
        """The finite group, worked out."""
        if self.given_discrete is None:
            return None
        self.given_discrete.error_seen()
        return self.given_discrete.worked_out()

    @property
    def _discrete_images(self) -> list[Image]:
        return [] if self.discrete is None else self.discrete.images

    @cached_property
    def _discrete_errors(self) -> tuple[float, float]:
        """The stated error of the discrete images; and the larger of that and the error found with their group."""
        if self.discrete is None:
            return 0.0, 0.0
        stated = max(self.discrete.image_error or 0.0, self.matrix_error or 0.0)
        return stated, max(stated, self.discrete.error_seen(), self.discrete.proved_error or 0.0)

    @cached_property
    def _discrete_error(self) -> float:
        """The error of the discrete images, which must be unitary to within it."""
        if self.discrete is None:
            return 0.0
        (stated, error), n = self._discrete_errors, self.n
        for i, image in enumerate(self.discrete.images, 1):
            if image.n != n:
                raise InputError(f"discrete, matrix {i} is {image.n}x{image.n}, but the Lie algebra's are {n}x{n}")
            defect = image.unitarity_defect()
            unexplained = max(0.0, defect - stated * (2 + stated))
            if not (defect < math.inf and unexplained <= arithmetic_defect(n, image.single)):
                raise ImageError(
                    f"discrete, matrix {i} is not unitary: it is off by {defect:.2g}, and no inner product was found "
                    "that the whole group keeps. Give image_error if it is only noisy"
                )
            if defect or not image.is_integral:
                error = max(error, entry_rounding(image.values, n, image.single) * math.sqrt(n) + 2 * unexplained)
        return error

    def _closed(self, errors: Sequence[float] = ()) -> "ConnectedGroup":
        """The connected group, if the matrices have these errors; by default the stated one."""
        from ..models.lie.group import connected_group

        errors = errors or [self.matrix_error or 0.0] * len(self.matrices)
        stated = self.matrix_error is not None
        return connected_group(self.matrices, errors, stated, self._discrete_images, self._discrete_error)

    @cached_property
    def _rounding(self) -> tuple[int | None, list[float]]:
        """The digits to which the matrices look rounded, and the error that this may hide in each.

        Nothing is guessed if their error is stated, or if they came in single precision.
        """
        told = self.matrix_error is not None or any(matrix.single for matrix in self.matrices)
        # Each matrix has its own scale, so each is judged alone.
        each = [] if told else [rounding_of([matrix.values]) for matrix in self.matrices]
        return min((digits for digits, _ in each if digits), default=None), [hidden[0] for _, hidden in each]

    def _as_rounded(self) -> "ConnectedGroup":
        """The group of matrices that look rounded.

        Rounding spoils the commutation relations, which makes the algebra larger. So a smaller algebra is taken if
        there is one within the rounding, and otherwise the entries are taken as they stand.
        """
        digits, errors = self._rounding
        near = self._decided(errors)
        if near is not None:
            literal = self._decided()
            return literal if literal is not None and len(literal.basis) <= len(near.basis) else near
        literal, doubt = self._closed(), f"the matrices are exact, although they look rounded to {digits} digits"
        return replace(literal, unproved=literal.unproved or [doubt])

    def _decided(self, errors: Sequence[float] = ()) -> "ConnectedGroup | None":
        """As `_closed`, but None if the algebra cannot be worked out."""
        try:
            group = self._closed(errors)
        except (ImageError, LimitError):
            return None
        return group if group.weight < math.inf else None

    @cached_property
    def _worked(self) -> "tuple[ConnectedGroup, SkewGroup | None]":
        """The connected group. If the caller's basis is not orthonormal, also the change to one that is."""
        others = self._discrete_images
        try:
            return self._closed() if self._rounding[0] is None else self._as_rounded(), None
        except ImageError:
            from ..models.lie.any_basis import skew_group

            skew = skew_group(self.matrices, others, self._given_errors + [self._discrete_errors[1]] * len(others))
            if skew is None:
                raise
            return skew.group, skew

    @property
    def _group(self) -> "ConnectedGroup":
        return self._worked[0]

    @property
    def _skew(self) -> "SkewGroup | None":
        return self._worked[1]

    @property
    def _given_errors(self) -> list[float]:
        """For each matrix, the error that was stated, or that its digits or single precision may hide."""
        if self.matrix_error is not None:
            return [self.matrix_error] * len(self.matrices)
        singles = [each.single * entry_rounding(each.values, self.n, True) * each.norm for each in self.matrices]
        return self._rounding[1] or singles

    @property
    def matrix_errors(self) -> list[float]:
        """For each given matrix, a bound on its distance from the exact one that a report is about."""
        # If the algebra has not been worked out, the matrices are diagonal charges, whose basis is orthonormal.
        if "_worked" in vars(self) and self._skew is not None:
            return self._skew.matrix_errors
        relative = [2 * (ARITHMETIC + entry_rounding(each.values, self.n, False)) for each in self.matrices]
        return [2 * e + r * each.norm for e, r, each in zip(self._given_errors, relative, self.matrices, strict=True)]

    @on_first_use
    def unitary(self) -> bool:
        return self._skew is None

    @on_first_use
    def inner_product(self) -> Array | None:
        return None if self._skew is None else self._skew.inner_product

    @cached_property
    def _exponentials(self) -> tuple[list[Image], float]:
        """The images of the connected group; and the error of these and of the discrete ones."""
        if self._skew is None:
            return self._group.images, max(self._group.error, self._discrete_error)
        images, error = self._skew.exponentials()
        return images, max(error, self._skew.discrete_error)

    @property
    def n(self) -> int:
        """The dimension of the representation."""
        return self.matrices[0].n

    @property
    def basis(self) -> list[Any]:
        """An orthonormal basis of the algebra: anti-Hermitian arrays, or sparse ones if the matrices mostly vanish.

        If the caller's basis is not orthonormal, both hold in the inner product that was found.
        """
        return self._group.basis if self._skew is None else self._skew.basis

    def exact_parts(self) -> tuple["ConnectedGroup", float]:
        """The connected group of a `unitary` source, and the error of `discrete`'s images. No exponential is formed."""
        return self._group, self._discrete_error

    @on_first_use
    def obstacle(self) -> str:
        """Why no block can be certified, if the algebra could not be worked out; else empty."""
        if self.discrete is not None and self.discrete.obstacle:
            return f"for the discrete part, {self.discrete.obstacle}"
        return self._group.note if math.isinf(self._group.weight) else ""

    @on_first_use
    def notes(self) -> list[str]:
        if self.obstacle:
            return []
        remark = f" ({self._group.note})" if self._group.note else ""
        notes = [f"The matrices generate a Lie algebra of dimension {len(self.basis)}{remark}"]
        if self.discrete is not None and self.discrete.group_order is not None:
            notes.append(f"The discrete part has order {whole_number(self.discrete.group_order)}")
        return notes + ([] if self.discrete is None else self.discrete.notes)

    @property
    def unproved(self) -> list[str]:
        """One sentence for each thing that is taken on trust."""
        return self._group.unproved + ([] if self.discrete is None else self.discrete.unproved)

    @on_first_use
    def proved_error(self) -> float | None:
        """The whole image error, if it rests on nothing that is unproved."""
        proved = not self._group.unproved and (self.discrete is None or self.discrete.proved_error is not None)
        return self.error_seen() if proved else None

    def error_seen(self) -> float:
        """The whole image error: that of the exponentials, and what the errors of the matrices add to it."""
        return self._exponentials[1]

    @on_first_use
    def image_error(self) -> float | None:
        return None if self.matrix_error is None else self.error_seen()

    @on_first_use
    def images(self) -> list[Image]:
        for image in self._exponentials[0]:
            image.declared_complex = image.is_complex or any(matrix.declared_complex for matrix in self.matrices)
        return [*self._exponentials[0], *self._discrete_images]

    @on_first_use
    def parts(self) -> list[tuple[int, float]]:
        """The images' weights for the lengths ‖ρYρ† − Y‖. `with_phases` gives those for ‖ρYρᵀ − Y‖."""
        from ..models.lie.any_basis import SLACK

        parts = [(len(self._group.images), self._group.weight), *([] if self.discrete is None else self.discrete.parts)]
        return parts if self._skew is None else [(count, SLACK * weight) for count, weight in parts]

    def with_phases(self, sweep: Sweep) -> Sweep:
        parts = [(len(self._group.images), self._group.weight if self._group.semisimple else math.inf)]
        if self.discrete is not None:
            parts += self.discrete.with_phases(replace(sweep, parts=self.discrete.parts)).parts
        return replace(sweep, parts=parts)

    @on_first_use
    def promise(self) -> str:
        rest = "" if self.discrete is None else f"; for the discrete part, {self.discrete.promise}"
        return f"the matrices generate the group's Lie algebra{rest}"
