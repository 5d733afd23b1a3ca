"""An alarm for images that cannot be Haar-random: they repeat far more often than their own group allows."""

import math
from collections.abc import Sequence

import numpy as np

from ...numerics.images import Image
from ...numerics.rounding import Array
from .packing import MAX_POINTS, points_apart, stretch

# Images that move a unit vector to within this distance of each other count as one element.
_SAME = 1e-6
# Beyond this many different images nothing more is recorded.
_MAX_DISTINCT = 64
_MAX_HELD = 6


class Repeats:
    """Counts the different places to which images move one random vector.

    It holds an image only once it has repeated, and at most _MAX_HELD of them.
    """

    def __init__(self, vector: Array) -> None:
        self._vector = vector
        self._points: list[Array] = []
        self._marks: list[complex] = []  # one component of each point, to find it by
        self._repeated: dict[int, Image] = {}

    @property
    def full(self) -> bool:
        """Whether there are too many different images for an alarm."""
        return len(self._points) > _MAX_DISTINCT

    def add(self, image: Image) -> None:
        """Record where one more image moves the vector, and whether an earlier one did the same."""
        if self.full:
            return
        point = image.apply(self._vector)
        mark = complex((self._vector.T @ point).item())
        alike = (i for i, other in enumerate(self._marks) if abs(mark - other) <= _SAME)
        near = next((i for i in alike if np.linalg.norm(self._points[i] - point) <= _SAME), None)
        if near is None or (len(self._repeated) == _MAX_HELD and near not in self._repeated):
            self._points.append(point)
            self._marks.append(mark)
        else:
            self._repeated.setdefault(near, image)

    def fault(self, draws: int, error: float, chance: float, mixed: Sequence[Image] = ()) -> str | None:
        """A sentence if so many draws repeat too often. For Haar-random ones, that has at most this chance.

        mixed: all the images, if not every one is a draw.
        """
        distinct, held = len(self._points), list(self._repeated.values())
        if self.full or distinct >= draws:
            return None
        # All but d draws lie in hS for an h among those d, with chance at most C(r, d)(d/N)^(r − d). Each d gets 1/r.
        ways = math.log(draws * math.comb(draws, distinct)) - math.log(chance)
        wanted, t = distinct * math.exp(ways / (draws - distinct)), 2 * (_SAME + error)
        if wanted > MAX_POINTS or points_apart(held, [1.0] * len(held), self._vector, t, error, wanted) < wanted:
            return None
        # ‖ρ(g)v − ρ(h)v‖ ≤ t puts g in hS, with t‖ρ(h)⁻¹‖₂ in place of t.
        t *= max(stretch(image, error) for image in mixed or held)
        order = points_apart(held, [stretch(image, error) for image in held], self._vector, t, error, wanted)
        if order < wanted:
            return None
        return (
            f"{draws} draws gave only {distinct} different matri{'x' if distinct == 1 else 'ces'}, in a group of at "
            f"least {order} elements. Sample the whole group uniformly, or pass these as irrepcert.Generators"
        )
