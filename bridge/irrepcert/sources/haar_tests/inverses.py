"""Inverses in a stored list: finding them, and an alarm for a list that holds more of them than chance allows."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import SamplerError
from ...numerics.images import Image, Monomial
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import batches
from ...numerics.stack import ImageStack
from ..products import PROBES, SLACK, gap, gaussian_probes, identity, image_product, product_cost
from .noise import Noise
from .packing import MAX_POINTS, points_apart, stretch, unit_vector

_FALSE_ALARM = 5e-11
# Two matrices count as inverse if their product is this near to I, relative to ‖I‖.
_INVERSE = 1e-4
# The most images among which every pair is tried.
_MAX_MATCHED = 1024
_ROWS = 32
_LETTERS = 8
_Pairs = list[tuple[int, int, float]]


def are_inverse(first: Image, second: Image) -> bool:
    """Whether the whole product is near I. Where it is costly, fresh probes settle the cases far from the limit."""
    n, limit = first.n, _INVERSE * math.sqrt(first.n)
    if isinstance(first, Monomial) and isinstance(second, Monomial):
        moves = np.count_nonzero(second.columns[first.columns] != np.arange(n))
        if moves or (first.is_permutation and second.is_permutation):
            return not moves
    with np.errstate(over="ignore", invalid="ignore"):
        if product_cost(second, first) > 4 * PROBES * n**2:
            vectors = gaussian_probes(n)
            shown = float(np.linalg.norm(second.apply(first.apply(vectors)) - vectors))
            if not limit / SLACK <= shown <= limit * SLACK:
                return shown < limit
        return gap(image_product(second, first), identity(n)) <= limit


def _miss(first: Image, second: Image, vector: Array) -> float:
    return float(np.linalg.norm(first.apply(second.apply(vector)) - vector))


def _misses(images: Sequence[Image], vector: Array) -> Iterator[Array]:
    """Estimates of ‖MᵢMⱼv − v‖ at [i, j], from three random components, a few rows at a time."""
    sides = np.random.default_rng().standard_normal((len(vector), 3))
    stacks = [ImageStack(batch) for batch in batches(images, _ROWS)]
    moved = np.hstack([stack.apply(vector)[:, :, 0] for stack in stacks])
    for stack in stacks:
        rows = adjoint(stack.apply_adjoint(sides).reshape(len(vector), -1))
        yield np.abs((rows @ moved).reshape(-1, 3, len(images)) - sides.T @ vector).max(axis=1)


def inverse_pairs(images: Sequence[Image], vector: Array) -> list[tuple[Image, Image]]:
    """The list as pairs of inverses, if each image has just one in it, and that is not itself; else no pairs."""
    if len(images) % 2 or len(images) > _MAX_MATCHED:
        return []
    partners: list[int] = []
    with np.errstate(over="ignore", invalid="ignore"):
        for rows in _misses(images, vector):
            if not ((near := rows <= 1e-3).sum(axis=1) == 1).all():
                return []
            partners += near.argmax(axis=1).tolist()
            if any(i == j for i, j in enumerate(partners)):
                return []
    pairs = [(images[i], images[j]) for i, j in enumerate(partners) if i < j and partners[j] == i]
    return pairs if 2 * len(pairs) == len(images) and all(are_inverse(*pair) for pair in pairs) else []


def _disjoint(images: Sequence[Image], vector: Array, tolerance: float) -> _Pairs:
    """Disjoint pairs (i, j, ‖MᵢMⱼv − v‖) within the tolerance."""
    table, pairs = np.vstack(list(_misses(images, vector))), []
    np.fill_diagonal(table, np.inf)
    best = table.min(axis=1)
    for i in np.argsort(best)[: np.count_nonzero(best <= 8 * tolerance)]:
        j = table[i].argmin()
        if table[i, j] <= 8 * tolerance and (miss := _miss(images[i], images[j], vector)) <= tolerance:
            pairs.append((int(i), int(j), miss))
            table[[i, j]] = table[:, [i, j]] = np.inf
    return pairs


def _in_halves(images: Sequence[Image], vector: Array, tolerance: float) -> _Pairs:
    """The pairs, if the second half of the list holds the inverses of the first, in order."""
    half, pairs = len(images) // 2, []
    for i in range(half):
        if not (miss := _miss(images[i], images[half + i], vector)) <= tolerance:
            return []
        pairs.append((i, half + i, miss))
    return pairs


def _in_turn(images: Sequence[Image], vector: Array, tolerance: float) -> _Pairs:
    """The pairs, if each image but the involutions is followed by its inverse."""
    pairs, i = [], 0
    while i + 1 < len(images):
        if not _miss(images[i], images[i], vector) <= tolerance:
            if not (miss := _miss(images[i], images[i + 1], vector)) <= tolerance:
                return []
            pairs.append((i, i + 1, miss))
            i += 1
        i += 1
    return pairs


def _too_many(images: Sequence[Image], pairs: _Pairs, ways: float, v: Array, error: float) -> bool:
    """Whether independent draws would very rarely hold these m pairs of inverses.

    ways: the logarithm of the number of ways to place the pairs in the list.
    The chance is at most e^ways · N⁻ᵐ, where N is as in packing.py.
    """
    if not pairs:
        return False
    # Three searches share the chance, and the case of m pairs gets 1/(m(m + 1)) of each share.
    exponent = (ways + math.log(3 * len(pairs) * (len(pairs) + 1) / _FALSE_ALARM)) / len(pairs)
    if exponent > math.log(MAX_POINTS):
        return False
    wanted, miss = math.exp(exponent), max(miss for _, _, miss in pairs)
    letters = [images[i] for i, _, _ in pairs[:: max(1, len(pairs) // _LETTERS)]][:_LETTERS]
    if points_apart(letters, [1.0] * len(letters), v, miss + 2 * error, error, wanted) < wanted:
        return False
    # ‖ρ(g)ρ(h)v − M(g)M(h)v‖ ≤ δ(‖ρ(g)‖₂ + ‖M(h)v‖).
    reach = max(stretch(images[i], error) + float(np.linalg.norm(images[j].apply(v))) for i, j, _ in pairs)
    stretches = [stretch(image, error) for image in letters]
    return points_apart(letters, stretches, v, miss + error * reach, error, wanted) >= wanted


def check_inverses(images: list[Image], image_error: float | None) -> None:
    """Raise if the images cannot be independent, because too many are inverses of each other."""
    rng, noise = np.random.default_rng(), Noise(image_error)
    some = [images[i] for i in rng.permutation(len(images))[:_MAX_MATCHED]]
    for image in some:
        noise.add(image)
    vector, error = unit_vector(rng, images[0].n), noise.error
    tolerance = min(0.1, _INVERSE + 2 * error)
    with np.errstate(over="ignore", invalid="ignore"):
        in_order = (layout(images, vector, tolerance) for layout in (_in_turn, _in_halves))
        found = any(_too_many(images, pairs, 0.0, vector, error) for pairs in in_order)
        pairs = [] if found else _disjoint(some, vector, tolerance)
        r, m = len(some), len(pairs)
        # A group about as large as the list gives many pairs by chance, and is costly to search in a high dimension.
        if pairs and (len(vector) <= 32 or 2 * m >= 0.8 * r * r / len(images)):
            ways = math.lgamma(r + 1) - math.lgamma(r - 2 * m + 1) - math.lgamma(m + 1) - m * math.log(2)
            found = _too_many(some, pairs, ways, vector, error)
    if found:
        raise SamplerError(
            "samples: the list holds the inverses of its own images far more often than chance allows, so they are "
            "not independent. Set symmetrized, or leave the inverses out. If none were added, the images are not "
            "Haar-random: they crowd into a small part of the group, as short random words do"
        )
