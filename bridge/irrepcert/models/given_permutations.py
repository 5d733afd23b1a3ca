"""Tests the caller's claim that each image represents a given permutation. Either order of composition is accepted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import ImageError, InputError
from ..groups.points import checked, inverses
from ..groups.program import Presentation, power
from ..groups.relations import is_homomorphism, presentation
from ..groups.words import group_order, word_bound
from ..numerics.checked_algebra import orthonormality_defect
from ..numerics.images import is_whole
from ..numerics.leeway import allowed_misfit
from ..numerics.rounding import UNIT, Array, gamma, norm, norm_below, up
from .group import Group
from .orbits.preparing import NEAR

# The most multiplications spent on the relations: a minute or two.
_MAX_PRODUCTS = 1e12
_FALSE = (
    "the map is not a representation: the images break a relation that the permutations satisfy, in either order of "
    "composition. Check that the two lists correspond. For images up to a phase, leave out the permutations"
)


def checked_permutations(permutations: Array, count: int) -> Array:
    """The permutations as rows. Raises InputError unless there is one for each of `count` images."""
    rows = checked(permutations).astype(np.intp)
    if len(rows) != count or not rows.size:
        raise InputError(f"there are {count} images, but {len(rows) if rows.size else 0} permutations")
    return rows


def check_claim(claimed: Array, action: Array) -> None:
    """Raise ImageError if it is proved that no homomorphism takes the claimed permutations to those of `action`."""
    if all(is_homomorphism(source, action) is False for source in (claimed, inverses(claimed))):
        raise ImageError(_FALSE)


@dataclass(frozen=True)
class _Word:
    """A computed product of `length` images, within `error` of the exact product of any matrices that they stand for.

    size: a bound on its spectral norm. An error of 0 means whole numbers that were never rounded.
    """

    matrix: Array
    error: float
    size: float
    length: int

    @staticmethod
    def of(matrix: Array, error: float, length: int) -> "_Word":
        return _Word(matrix, error, up(math.sqrt(1 + orthonormality_defect(matrix))), length)

    def times(self, other: "_Word") -> "_Word":
        sizes = up(norm(self.matrix) * norm(other.matrix))
        error = 0.0
        if not (self.error == other.error == 0 and sizes < 2.0**52):
            carried = self.error * other.size + (self.size + self.error) * other.error
            error = up(carried + gamma(len(self.matrix), True) * sizes)
        return _Word.of(self.matrix @ other.matrix, error, self.length + other.length)


def _defects(images: Array, relations: Presentation, orders: list[int], error: float) -> list[tuple[float, ...]] | None:
    """Evaluate the relations on images that are within `error` of exact ones. None if one is proved to fail.

    orders: the order of each generator, by which its inverse is computed as a power.
    Returns for each relation the distance between its sides, a bound on the error of that, the number of its factors,
    and a bound on the spectral norms of its sides.
    """
    one = _Word.of(np.eye(images.shape[1]), 0.0, 0)
    letters = [_Word.of(image, error, 1) for image in images]
    backs = [power(letter, order - 1, one, _Word.times) for letter, order in zip(letters, orders, strict=True)]
    cycles = ((letter.times(back), one) for letter, back in zip(letters, backs, strict=True))
    found: list[tuple[float, ...]] = []
    for pairs in (cycles, relations.sides([one, *letters, *backs].__getitem__, _Word.times)):
        for left, right in pairs:
            gap, bound = left.matrix - right.matrix, left.error + right.error
            if gap.any() if bound == 0 else norm_below(norm(gap), gap.size) > up(bound):
                return None
            found.append((norm(gap), bound, left.length + right.length, max(left.size, right.size)))
    return found


def relation_model(images: Array, claimed: Array, tolerance: float | None) -> Group | None:
    """Test the claim on the whole matrices (k, n, n). None if that is too much work, or settles nothing.

    Returns the permutations' group, of which the images may represent a quotient. Whole numbers that satisfy its
    relations exactly are proved to represent it. For other images the error is only estimated.
    """
    whole, n, refuted = is_whole(images), images.shape[1], 0
    orders = [group_order(row[None]) or 0 for row in claimed]
    for rows in (claimed, inverses(claimed)):
        relations = presentation(rows)
        if relations is None or not all(orders):
            return None
        steps = len(relations.steps) + 2 * sum(order.bit_length() for order in orders)
        if steps * (n + 80) ** 3 * (images.itemsize / 8) ** 2 > _MAX_PRODUCTS:
            return None
        found = _defects(images, relations, orders, 0.0 if whole else max(tolerance or 0.0, NEAR))
        if found is None:
            refuted += 1
            continue
        defects, bounds, lengths, sizes = np.array(found).T
        size = max(sizes.max(), *(math.sqrt(1 + orthonormality_defect(image)) for image in images))
        allowed = allowed_misfit(math.sqrt(n) * size, tolerance)
        exact = not bounds.any()
        holds = not whole and (defects <= np.minimum(0.1, lengths * allowed * size**2)).all()
        if (exact or holds) and (words := word_bound(rows)):
            # The images' own group may be a quotient, which can have a smaller diameter.
            words = replace(words, exact=False)
            if exact:
                return Group(0.0, known_words=words, faithful=False)
            # Independent errors add up like the steps of a random walk.
            estimate = 2 * float((defects / np.sqrt(np.maximum(lengths, 1))).max()) + UNIT * math.sqrt(n) * size
            return Group(None, float(estimate), known_words=words, faithful=False)
    if refuted == 2:
        raise ImageError(_FALSE)
    return None
