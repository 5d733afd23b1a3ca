"""The matrices of a source that name the components, and for which `like` gives its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.images import Image, Monomial
from ...numerics.rounding import Array
from ...sources import Combined, Generators, LieAlgebra, Transversals
from ..coordinates.restricting import image_matrix


@dataclass(frozen=True)
class Named:
    """The matrices by whose traces or weights the components are named.

    images: generators of a group, or the discrete part of `algebra`.
    permutations: the permutations that the generators represent, if they were given.
    """

    images: list[Image]
    algebra: LieAlgebra | None = None
    permutations: Array | None = None

    @property
    def lie(self) -> list[Image]:
        """The matrices of the algebra."""
        return [] if self.algebra is None else self.algebra.matrices

    @property
    def all(self) -> list[Image]:
        """All matrices, in the order that `like` follows."""
        return [*self.lie, *self.images]

    @property
    def scales(self) -> list[float]:
        """What the errors in each matrix are measured against: a Lie matrix's largest entry, and 1 for an image."""
        return [float(np.abs(image.values).max(initial=0)) or 1.0 for image in self.lie] + [1.0] * len(self.images)

    def basis(self) -> list[Any]:
        """Anti-Hermitian matrices that span the algebra, or at least its diagonal matrices; none if it is not known."""
        matrices = [image_matrix(image) for image in self.lie]
        is_diagonal = all((each != 0).sum() == np.count_nonzero(each.diagonal()) for each in matrices)
        if is_diagonal and all(isinstance(image, Monomial) for image in self.images):
            # The algebra is commutative, and may be too large to be worked out as one.
            parts = [part for each in matrices for part in (each.real, each.imag)]
            return [1j / size * part for part in parts if (size := abs(part).max())]
        return [] if self.algebra is None or self.algebra.obstacle else self.algebra.basis


def named_matrices(combined: Combined) -> Named:
    """The matrices of the first `LieAlgebra` or `Generators`; or else the checks, or else the transversals."""
    for source in combined.sources:
        if isinstance(source, LieAlgebra):
            return Named([] if source.given_discrete is None else source.given_discrete.images, source)
        if isinstance(source, Generators):
            return Named(source.images, permutations=source.permutations)
    fixed = (source.images for source in combined.sources if isinstance(source, Transversals))
    return Named(combined.checks or next(fixed, []))
