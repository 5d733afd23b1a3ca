"""The group elements that the finder computes with."""

from collections.abc import Callable

import numpy as np

from ...numerics.images import Image
from ...numerics.random_products import RandomProducts
from ...numerics.rounding import Array

_MAX_PRODUCTS = 40
_PROBES = 4


class Words:
    """Unitary generators, followed by ever longer products of them, which are formed when mixing proves slow."""

    def __init__(self, generators: list[Image], noise: float, is_complex: bool, rng: np.random.Generator) -> None:
        self.generators, self.noise, self.is_complex, self.rng = generators, noise, is_complex, rng
        self.n = generators[0].n
        #: Entries of size 1 that differ by less than this are taken as equal.
        self.tolerance = min(max(1e-7, 20 * noise), 0.03)
        self.elements = list(generators)
        self._lengths = [1] * len(generators)
        # A word multiplies the noise by its length.
        longest = max(8.0, 1e-9 / max(noise, 1e-14))
        self._products = RandomProducts(generators, lambda a, b: a.times(b), rng, 2, fresh=0.8, longest=longest)

    def gaussian(self, *shape: int) -> Array:
        """Random entries from the field."""
        if self.is_complex:
            return self.rng.standard_normal((*shape, 2)).view(np.complex128)[..., 0]
        return self.rng.standard_normal(shape)

    def grow(self, count: int) -> None:
        """Add products, each about 1.6 times as long as the one before."""
        for _ in range(min(count, len(self.generators) + _MAX_PRODUCTS - len(self.elements))):
            self.elements.append(next(self._products))
            self._lengths.append(self._products.lengths[self._products.last])

    def within(self, defect: float) -> list[Image]:
        """The elements whose own error is small beside this relative defect, longest first."""
        longest = max(9.0, defect / max(self.noise / np.sqrt(self.n), 2e-16))
        order = sorted(range(len(self.elements)), key=lambda i: -self._lengths[i])
        return [self.elements[i] for i in order if self._lengths[i] <= longest]

    def combination(self) -> Array:
        """A random element of the group's algebra, of size about 1."""
        weights = self.gaussian(len(self.elements))
        total = np.zeros((self.n, self.n), weights.dtype)
        for weight, element in zip(weights / np.linalg.norm(weights), self.elements, strict=True):
            total += weight * element.dense()
        return total

    def defect(self, apply: Callable[[Array], Array]) -> float:
        """About the largest ‖[M, Y]‖/‖Y‖ over the generators M, given the map x ↦ Yx."""
        probes = self.gaussian(self.n, _PROBES)
        moved = apply(np.hstack([probes, *(image.apply(probes) for image in self.generators)]))
        plain, *others = np.hsplit(moved, len(self.generators) + 1)
        gaps = [
            np.linalg.norm(image.apply(plain) - other) for image, other in zip(self.generators, others, strict=True)
        ]
        return float(max(gaps) / np.linalg.norm(plain))
