"""Haar-random images, drawn on demand or stored.

A length's supremum is at most twice its maximum on r such images, except with probability 2⁻ʳ.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ..errors import InputError, IrrepcertError, SamplerError
from ..numerics.checks import flag
from ..numerics.given_images import as_image, as_images
from ..numerics.images import Image
from .base import Feed, Source, Sweep
from .haar_tests.alarms import Watch, check_closed, check_list
from .haar_tests.inverses import are_inverse, check_inverses


def samples_for(lengths: int, p: float) -> int:
    """The least r with lengths · 2⁻ʳ ≤ p."""
    r = max(1, math.floor(math.log2(lengths) - math.log2(p)) - 1)
    while math.ldexp(lengths, -r) > p:
        r += 1
    return r


class HaarFeed(Feed):
    """Independent draws, each handed out once. The k-th sweep may spend p/2ᵏ, so that any number of them stay within p.

    remaining: the draws left; infinite for a sampler.
    """

    remaining: float = math.inf
    #: Whether a part of the draws can be taken, and the rest kept.
    divisible = True
    #: How many entries a stored list needs for each draw: 2 if it also holds the inverses.
    _per_draw = 1

    def __init__(self, p: float) -> None:
        self._share = p
        self._asked = 0

    @abstractmethod
    def take(self, count: int) -> Iterator[Image]:
        """Images that hold `count` fresh independent draws, which must not exceed `remaining`."""

    def entries(self, draws: int) -> int:
        """How many images `take` yields for this many draws."""
        return draws

    def list_length(self, draws: int) -> int:
        """How long a stored list must be to hold this many draws."""
        return self._per_draw * draws

    def sweep(self, lengths: int) -> Sweep:
        # The last draws of a list may spend all that is left, as no sweep can follow them.
        least = samples_for(lengths, self._share)
        self._share /= 2
        draws = int(min(least + 1, self.remaining))
        short = draws < least
        first = self.spent == 0
        if short:
            self.needed = self.list_length(self._asked + least)
            self.remedy = f"Give {self.needed} samples"
            if not first:
                draws = 0
        self._asked += least + 1
        if draws or first:
            self.spent = min(1.0, self.spent + math.ldexp(lengths, -draws))
        return Sweep(self.take(draws), [(self.entries(draws), 2.0)], short=short)

    def spare(self, count: int) -> list[Image]:
        self._asked += count
        return list(self.take(int(min(count, self.remaining))))


class _Haar(Source):
    kind = "haar"
    promise = "the images are independent and Haar-random"


class Sampler(_Haar):
    """A function that returns one n×n Haar-random image per call, dense or sparse. Images are streamed."""

    def __init__(self, draw: Callable[[], object], image_error: float | None = None) -> None:
        if not callable(draw):
            raise InputError(f"the sampler must be callable, not {type(draw).__name__}")
        super().__init__(image_error)
        self.draw = draw

    def __call__(self) -> object:
        """One image."""
        return self.draw()

    def open(self, p: float) -> HaarFeed:
        return _SamplerFeed(self.draw, p, self.image_error)


class _SamplerFeed(HaarFeed):
    def __init__(self, draw: Callable[[], object], p: float, image_error: float | None) -> None:
        super().__init__(p)
        self._watch = Watch("the sampler", image_error)
        self._draw = draw
        self._calls = 0
        self._n = 0

    def _next(self) -> Image:
        self._calls += 1
        try:
            value = self._draw()
        except (IrrepcertError, MemoryError):
            raise
        except Exception as error:
            raise SamplerError(f"the sampler failed on call {self._calls}: {type(error).__name__}: {error}") from error
        image = as_image(value, f"the sampler's image {self._calls}", copy=True)
        self._n = self._n or image.n
        if image.n != self._n:
            raise SamplerError(
                f"the sampler changed size: image {self._calls} is {image.n}x{image.n}, "
                f"but the first was {self._n}x{self._n}"
            )
        return image

    def _watched(self, count: int) -> Iterator[Image]:
        for _ in range(count):
            image = self._next()
            self._watch.add(image)
            yield image

    def spare(self, count: int) -> list[Image]:
        # These draws are tested only with the next sweep's. If they belong to no compact group, the search that asked
        # for them says so first, which is more useful than "not Haar-random".
        self._asked += count
        return list(self._watched(count))

    def take(self, count: int) -> Iterator[Image]:
        yield from self._watched(count)
        self._watch.check(iter(self._next, None))


class Samples(_Haar):
    """A stored list of independent Haar-random images: a list of n×n matrices, or an array (r, n, n) or (n, n, r).

    With `symmetrized`, the list also holds the inverses of its draws, so it counts for half its length.
    """

    def __init__(self, images: object, image_error: float | None = None, symmetrized: bool = False) -> None:
        super().__init__(image_error)
        self.images = as_images(images, "samples")
        self.symmetrized = flag(symmetrized, "symmetrized")
        self._checked = False
        if not self.symmetrized:
            check_inverses(self.images, self.image_error)

    def __len__(self) -> int:
        return len(self.images)

    @cached_property
    def _pairs(self) -> tuple[list[Image], int] | None:
        """The list without its added inverses, and how many of those differ from the image before them.

        None unless each image is its own inverse or is followed by its inverse.
        """
        draws, pairs, i = [], 0, 0
        while i < len(self.images):
            image = self.images[i]
            involution = are_inverse(image, image)
            paired = i + 1 < len(self.images) and are_inverse(image, self.images[i + 1])
            if not (paired or involution or i + 1 == len(self.images)):
                return None
            draws.append(image)
            pairs += paired and not involution
            i += 1 + paired
        return draws, pairs

    def stored(self) -> Sequence[Image]:
        return self.images

    def forget(self) -> None:
        super().forget()
        self._checked = False
        vars(self).pop("_pairs", None)

    def open(self, p: float) -> HaarFeed:
        if not self._checked:
            (check_closed if self.symmetrized else check_list)(self.images, self.image_error)
            self._checked = True
        if not self.symmetrized:
            # Any fixed order keeps independent draws independent. This one also spreads a sweep over a sorted list.
            order = np.random.default_rng(len(self)).permutation(len(self))
            return _ListFeed([self.images[i] for i in order], p)
        # An independent draw is the inverse of a given non-involution with probability at most 1/3.
        if self._pairs is not None and self._pairs[1] >= 12:
            return _PairedFeed(self._pairs[0][: len(self) // 2], p)
        return _ClosedFeed(self.images, p, reorder=self._pairs is None)


class _ListFeed(HaarFeed):
    def __init__(self, images: list[Image], p: float) -> None:
        super().__init__(p)
        self._images = images
        self.remaining = len(images)

    def _cut(self, count: int) -> list[Image]:
        taken, self._images = self._images[:count], self._images[count:]
        self.remaining = len(self._images)
        return taken

    def take(self, count: int) -> Iterator[Image]:
        return iter(self._cut(count))


class _PairedFeed(_ListFeed):
    """The draws of a list in which each is followed by its inverse.

    An involution that was drawn twice in a row looks like one draw with its inverse. Counting it once changes no
    maximum, but makes the next image depend on it. So one image is dropped between any two uses.
    """

    _per_draw = 2

    def take(self, count: int) -> Iterator[Image]:
        images = super().take(count)
        self._cut(1)
        self._asked += 1
        return images


class _ClosedFeed(_ListFeed):
    """A list closed under inverses, in an unknown order, which may depend on the values as sorting does.

    Only the whole of it is known to hold half as many independent draws. So it is read whole, and serves once.
    """

    divisible, _per_draw = False, 2

    def __init__(self, images: list[Image], p: float, reorder: bool) -> None:
        super().__init__(images, p)
        self._reorder = reorder
        self.remaining = len(images) // 2

    def entries(self, draws: int) -> int:
        return len(self._images) if draws else 0

    def take(self, count: int) -> Iterator[Image]:
        if count:
            self.remaining = 0
        return iter(self._images if count else [])

    def sweep(self, lengths: int) -> Sweep:
        used = self.remaining == 0 and len(self._images) > 1
        sweep = super().sweep(lengths)
        if used:
            self.needed = None
            self.remedy = "Leave the inverses out" + (", or put each right after its image" if self._reorder else "")
        return sweep
