"""The matrices of a source that name the components, and for which `like` gives its own."""

from dataclasses import dataclass

from ...numerics.images import Image
from ...sources import Combined, Generators, LieAlgebra, Transversals


@dataclass(frozen=True)
class Named:
    """lie: the matrices of a Lie algebra. images: those of group elements. Either list may be empty."""

    lie: list[Image]
    images: list[Image]

    @property
    def all(self) -> list[Image]:
        """Both lists, in the order that `like` follows."""
        return [*self.lie, *self.images]


def named_matrices(combined: Combined) -> Named:
    """Those of the first source that has a fixed list, or else the checks."""
    for source in combined.sources:
        if isinstance(source, LieAlgebra):
            return Named(source.matrices, [] if source.given_discrete is None else source.given_discrete.images)
        if isinstance(source, Generators):
            return Named([], source.images)
    fixed = (source.images for source in combined.sources if isinstance(source, Transversals))
    return Named([], combined.checks or next(fixed, []))
