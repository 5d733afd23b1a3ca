"""An alarm for images that cannot be Haar-random: they repeat far more often than their own group allows."""

import math
from collections.abc import Iterator

import numpy as np

from ..errors import SamplerError
from ..images import Image, probes
from ..rounding import Array

# True Haar samples raise the alarm with about this probability, at most.
_FALSE_ALARM = 1e-6
# Matrices that agree to this relative precision on a probe count as one element.
_SAME = 1e-4
_MAX_HELD = 24
_MAX_ORBIT = 200


def _probe(n: int) -> Array:
    """A vector with distinct entries, so that distinct permutations move it differently."""
    return np.asarray(probes(n)[:, :1] * np.linspace(1, 2, n)[:, None])


def are_inverse(first: Image, second: Image) -> bool:
    """Whether the two matrices look inverse to each other."""
    vector = _probe(first.n)
    return bool(np.linalg.norm(second.apply(first.apply(vector)) - vector) <= _SAME * np.linalg.norm(vector))


class _Points:
    """A set of vectors, up to a tolerance. Only a short sketch of each is kept."""

    def __init__(self, n: int, tolerance: float) -> None:
        self._sketch = np.eye(n) if n <= 8 else probes(n).T / math.sqrt(8)
        self._tolerance = tolerance * math.sqrt(n)
        self._points = np.empty((0, len(self._sketch)))

    def __len__(self) -> int:
        return len(self._points)

    def add(self, vector: Array) -> int | None:
        """Add a vector, or return the index of the one that it equals."""
        point = (self._sketch @ vector).T
        near = np.flatnonzero(np.linalg.norm(self._points - point, axis=1) <= self._tolerance)
        if len(near):
            return int(near[0])
        self._points = np.concatenate([self._points, point])
        return None


def _order_at_least(images: list[Image]) -> int:
    """A lower bound on the order of the group that the images generate: the size of one orbit, up to a cap."""
    n = images[0].n
    seen, queue = _Points(n, 100 * _SAME), [_probe(n)]
    seen.add(queue[0])
    while queue and len(seen) < _MAX_ORBIT:
        vector = queue.pop(0)
        for image in images:
            moved = image.apply(vector)
            if not np.abs(moved).max() < 1e100:
                return _MAX_ORBIT
            if seen.add(moved) is None:
                queue.append(moved)
    return len(seen)


class RepeatWatch:
    """Passes images through, and raises once they have all passed if they took too few different values."""

    def __init__(self, name: str) -> None:
        self._name = name

    def watch(self, images: Iterator[Image], draws: int) -> Iterator[Image]:
        """The same images, which hold `draws` independent draws. Only those seen twice are held."""
        seen: _Points | None = None
        repeated: dict[int, Image] = {}
        for image in images:
            if seen is None:
                seen, vector = _Points(image.n, _SAME), _probe(image.n)
            index = seen.add(image.apply(vector))
            if index is not None and len(repeated) < _MAX_HELD:
                repeated.setdefault(index, image)
            yield image
        if seen is not None and repeated:
            self._judge(list(repeated.values()), len(seen), draws)

    def _judge(self, repeated: list[Image], distinct: int, draws: int) -> None:
        order = _order_at_least(repeated)
        if order <= distinct:
            return
        # Uniform draws from a group of at least this order fall into some `distinct` elements with at most this chance.
        chance = math.comb(order, distinct) * (distinct / order) ** draws
        if chance < _FALSE_ALARM:
            raise SamplerError(
                f"{self._name}: the images are not Haar-random. {draws} draws gave only {distinct} different "
                f"matri{'x' if distinct == 1 else 'ces'}, in a group of at least {order} elements. "
                "Sample the whole group uniformly, or pass these as generators with the group's order or diameter"
            )
