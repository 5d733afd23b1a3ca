"""The matrices of a source that name the components, and for which `like` gives its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.images import Image, Monomial
from ...numerics.rounding import Array
from ...sources import Combined, Generators, LieAlgebra, Transversals
from ..coordinates.restricting import as_matrix


@dataclass(frozen=True)
class Named:
    """images: generators of a group, or the discrete part of `algebra`. permutations: those that they represent."""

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

    def basis(self) -> list[Any]:
        """Anti-Hermitian matrices that span the algebra, or at least its diagonal matrices; none if it is not known."""
        matrices = [as_matrix(image) for image in self.lie]
        is_diagonal = all((each != 0).sum() == np.count_nonzero(each.diagonal()) for each in matrices)
        if is_diagonal and all(isinstance(image, Monomial) for image in self.images):
            # The algebra is commutative, and may be too large to be worked out as one.
            parts = [part for each in matrices for part in (each.real, each.imag)]
            return [1j / size * part for part in parts if (size := abs(part).max())]
        return [] if self.algebra is None or self.algebra.obstacle else self.algebra.basis


def named_matrices(combined: Combined) -> Named:
    """Those of the first source that has a fixed list, or else the checks."""
    for source in combined.sources:
        if isinstance(source, LieAlgebra):
            return Named([] if source.given_discrete is None else source.given_discrete.images, source)
        if isinstance(source, Generators):
            return Named(source.images, permutations=source.permutations)
    fixed = (source.images for source in combined.sources if isinstance(source, Transversals))
    return Named(combined.checks or next(fixed, []))
