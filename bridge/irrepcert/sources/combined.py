"""Several sources for one representation, with evidence that it is one."""

import math
from collections.abc import Sequence

import numpy as np

from ..errors import ImageError, InputError
from ..images import Image, as_images, probes
from .base import Source
from .haar import Sampler

#: A relative defect above this, of unitarity or of a relation, is no longer taken for noise unless the caller says so.
NOISE_LIMIT = 1e-3


class Relations:
    """Products that a representation must respect.

    Each word [i₁, …, i_k, j] of indices into `images` says that images[i₁] ⋯ images[i_k] = images[j].
    """

    def __init__(self, images: object, words: Sequence[Sequence[int]]) -> None:
        self.images = as_images(images, "relation_images")
        self.words = [[int(index) for index in word] for word in words]
        for word in self.words:
            if len(word) < 2 or not all(0 <= index < len(self.images) for index in word):
                raise InputError(f"relations: each needs two or more indices of the {len(self.images)} relation_images")

    def _defect(self, word: list[int]) -> float:
        """The norm by which one relation fails: computed for small images, estimated for large ones."""
        n = self.images[0].n
        vectors = np.eye(n) if n <= 32 else probes(n)
        product = vectors
        with np.errstate(over="ignore", invalid="ignore"):
            for index in reversed(word[:-1]):
                product = self.images[index].apply(product)
            difference = product - self.images[word[-1]].apply(vectors)
            return float(np.linalg.norm(difference) * math.sqrt(n) / np.linalg.norm(vectors))

    def error_seen(self, given: float | None) -> float:
        """An estimate of the image error: twice the worst defect. Raises if the map is no representation."""
        n = self.images[0].n
        # 1 for unitary images. Others amplify an error on its way through a product.
        growth = max(1.0, max(image.norm for image in self.images) / math.sqrt(n))
        worst = 0.0
        for word in self.words:
            defect = self._defect(word)
            allowed = NOISE_LIMIT
            if given is not None:
                amplified = 1.0 if growth < 1.001 else growth**2 * n
                allowed = 4 * len(word) * amplified * (given + 1e-14 * n)
            if not defect <= allowed:
                against = "" if given is None else f" within image_error = {given:.2g}"
                raise ImageError(
                    f"the map is not a representation{against}: the image of a product differs from the product of "
                    f"the images by {defect:.2g}. Check the generators' images against the group's relations"
                )
            worst = max(worst, defect)
        return 2 * worst / growth


class Combined:
    """Sources of the same representation, tried in turn until one leaves nothing inconclusive.

    checks: images of further group elements, such as generators, that every bound must cover as well.
    relations: products to measure the homomorphism defect on.
    """

    def __init__(self, *sources: object, checks: object = None, relations: Relations | None = None) -> None:
        if not sources:
            raise InputError("no source of images: give samples, transversals, or generators with their order")
        self.sources = [_as_source(source) for source in sources]
        self.checks: list[Image] = [] if checks is None else as_images(checks, "generators")
        self.relations = relations


def _as_source(value: object) -> Source:
    if isinstance(value, Source):
        return value
    if callable(value):
        return Sampler(value)
    raise InputError(
        f"source must be a function that returns a Haar-random image, or a Sampler, Samples, Transversals or "
        f"Generators, not {type(value).__name__}. Wrap stored random images as Samples(images)"
    )


def as_combined(value: object) -> Combined:
    """Any `source` argument, in the general form."""
    return value if isinstance(value, Combined) else Combined(value)
