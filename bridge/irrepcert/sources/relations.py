"""The homomorphism defect: how far the images of products are from the products of images."""

import math
from collections.abc import Sequence

import numpy as np

from ..errors import ImageError, InputError
from ..groups.given_chain import Equation
from ..numerics.given_images import as_images
from ..numerics.images import Image
from ..numerics.rounding import UNIT, Array
from .products import SLACK, gap, gaussian_probes, identity, image_product, product_cost

#: A defect above this, of unitarity or of a relation, is no longer taken for noise unless the caller says so.
NOISE_LIMIT = 1e-3
# Relations are multiplied out until they have cost this many multiplications, and never fewer than _LEAST of them.
_BUDGET = 4e9
_LEAST = 4
# A relation beyond that budget counts only if its defect is above this many times the worst one within it.
_STANDS_OUT = 16
# The most prefixes of a word that are kept for the next.
_KEPT = 6


class _Multiplier:
    """Multiplies words out, reusing the prefix that each shares with the one before."""

    def __init__(self, images: list[Image]) -> None:
        self.cost = 0.0
        self._images = images
        self._prefixes: list[tuple[int, Image]] = []

    def __call__(self, word: list[int]) -> Image:
        shared = 0
        while shared < min(len(word), len(self._prefixes)) and self._prefixes[shared][0] == word[shared]:
            shared += 1
        del self._prefixes[shared:]
        value = self._prefixes[-1][1] if shared else None
        for index in word[shared:]:
            factor = self._images[index]
            self.cost += 0 if value is None else product_cost(value, factor)
            value = factor if value is None else image_product(value, factor)
            if len(self._prefixes) < _KEPT:
                self._prefixes.append((index, value))
        return identity(self._images[0].n) if value is None else value


class Relations:
    """Products that a representation must respect.

    Each word [i₁, …, i_k, j] of indices into `images` says that images[i₁] ⋯ images[i_k] = images[j]. Each of the
    `equations` is a pair of words with equal products.
    """

    def __init__(self, images: object, words: Sequence[Sequence[int]], equations: Sequence[Equation] = ()) -> None:
        self.images = as_images(images, "relation_images")
        self.equations = [([int(i) for i in word[:-1]], [int(i) for i in word[-1:]]) for word in words]
        self.equations += equations
        for left, right in self.equations:
            if not left or not all(0 <= index < len(self.images) for index in left + right):
                raise InputError(f"relations: each needs two or more indices of the {len(self.images)} images")
        self._seen: dict[float | None, float] = {}

    def forget(self) -> None:
        """Drop all that was measured. The images may be the caller's own arrays, and may have changed."""
        self._seen.clear()
        for image in self.images:
            image.forget()

    def _apply(self, word: list[int], vectors: Array) -> Array:
        for index in reversed(word):
            vectors = self.images[index].apply(vectors)
        return vectors

    def _worst(self, given: float | None, growth: float) -> float:
        """The worst defect, measured on whole matrices. Random probes serve only to skip relations that hold well."""
        n = self.images[0].n
        amplified = 1.0 if growth < 1.001 else growth**2 * n
        lefts, rights = _Multiplier(self.images), _Multiplier(self.images)
        worst = floor = 0.0
        vectors = None
        for count, (left, right) in enumerate(sorted(self.equations)):
            # Each factor may add the error once.
            if given is None:
                allowed = NOISE_LIMIT + 2 * amplified * sum(self.images[i].hidden for i in left + right)
            else:
                allowed = 4 * len(left + right) * amplified * (given + 1e-15 * n)
            if vectors is None and count >= _LEAST and lefts.cost + rights.cost > _BUDGET:
                vectors, floor = gaussian_probes(n), _STANDS_OUT * max(worst, UNIT * n * growth**2)
            if vectors is not None:
                shown = np.linalg.norm(self._apply(left, vectors) - self._apply(right, vectors))
                if SLACK * shown <= min(floor, allowed):
                    continue
            defect = gap(lefts(left), rights(right))
            if not defect <= allowed:
                against = "" if given is None else f" within image_error = {given:.2g}"
                raise ImageError(
                    f"the map is not a representation{against}: the image of a product differs from the product of "
                    f"the images by {defect:.2g}. Check the generators' images against the group's relations"
                )
            # Which defects below the floor get measured is left to chance, so they must not reach the report.
            if defect > floor:
                worst = max(worst, defect)
        return worst

    def error_seen(self, given: float | None) -> float:
        """An estimate of the image error: twice the worst defect. Raises if the map is no representation."""
        if given not in self._seen:
            # 1 for unitary images. Others amplify an error on its way through a product.
            growth = max(1.0, max(image.norm for image in self.images) / math.sqrt(self.images[0].n))
            with np.errstate(over="ignore", invalid="ignore"):
                self._seen[given] = 2 * self._worst(given, growth) / growth
        return self._seen[given]
