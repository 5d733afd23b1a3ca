"""Holds what a run has proved against every image that the caller stored, in whatever order they came."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from ..numerics.images import Image
from ..numerics.rounding import down, norm, up
from ..proof.screening import Bound, Coordinates, suspects
from .invariance.placement import ROOT2
from .observer import Bounded, Observer
from .whole.equivalence import traces

# The part of p that the probes may spend.
_SHARE = 2.0**-10
# Suspects are read this many at a time, and the proof starts again after the first batch that contradicts it.
_BATCH = 16


def _limit(bound: float, size: float) -> float:
    """No commutator with a matrix within `bound` of the commutant exceeds twice that. Between inequivalent blocks,
    the commutator with W has the mean square 2‖W‖²."""
    return min(2 * bound, max(bound, size))


def _size(observer: Observer, each: Bounded) -> float:
    """‖W‖."""
    return math.sqrt(observer.dimension(each.left)) if each.matrix is None else norm(each.matrix)


def _equates(observer: Observer, each: Bounded) -> bool:
    """Whether this bound shows two blocks to be equivalent, and not just a part of each."""
    whole = each.matrix is None or not observer.problem.isotypic
    return whole and not each.conjugate and each.left != each.right and each.bound < _size(observer, each)


def _suspects(observer: Observer, blocks: Sequence[int], chance: float) -> tuple[dict[Image, set[int]], bool]:
    """The images that may contradict a bound, each with the blocks concerned; and whether probes were used."""
    problem, placements = observer.problem, observer.placements

    @cache
    def coordinates(j: int) -> Coordinates:
        return Coordinates.of(problem.blocks[j].basis, placements[j].mix)

    first: list[tuple[Bound, set[int]]] = []
    later: list[tuple[Bound, set[int]]] = []
    for j in blocks:
        # An invariant subspace at distance s allows a leak of √2·s·‖ρ(g)‖₂, and ‖ρ(g)‖₂ ≥ 1.
        first.append((Bound(ROOT2 * placements[j].distance, Coordinates.of(problem.blocks[j].basis)), {j}))
    for each in observer.bounded:
        limit = _limit(each.bound, _size(observer, each))
        if _equates(observer, each):
            # Well within a loose bound, an image may still show different traces, or that `harmonised` is false.
            limit = min(limit, problem.epsilon)
        bound = Bound(limit, coordinates(each.left), coordinates(each.right), each.matrix, each.conjugate)
        (first if each.matrix is None else later).append((bound, {each.left, each.right}))
    found: dict[Image, set[int]] = {}
    probed = False
    everywhere = set(problem.checks)
    for bounds, read in ((first, observer.first_read), (later, observer.first_read if observer.feed.repeats else ())):
        images = [image for image in problem.stored if image not in read and image not in everywhere]
        table, used = suspects(images, [bound for bound, _ in bounds], chance / 2, problem.rng)
        probed |= used
        for i, b in np.argwhere(table):
            found.setdefault(images[i], set()).update(bounds[b][1])
    return found, probed


def _contradicting(observer: Observer, images: list[Image], blocks: set[int]) -> list[Image]:
    """Those of the images on which some length provably exceeds its bound, or equivalent blocks differ in trace."""
    elements, lower = observer.look_at(images, sorted(blocks))
    wrong = np.zeros(len(images), dtype=bool)
    for j in blocks:
        wrong |= lower[j] > observer.placements[j].distance
    for each in observer.bounded:
        if {each.left, each.right} <= blocks:
            wrong |= observer.commutation(elements, each.left, each.right, each.matrix, each.conjugate)[0] > each.bound
            if _equates(observer, each):
                (left, first), (right, second) = traces(elements[each.left]), traces(elements[each.right])
                wrong |= down(np.abs(left - right)) > up(first + second)
    return [image for image, contradicts in zip(images, wrong, strict=True) if contradicts]


def contradictions(observers: Sequence[Observer]) -> tuple[list[Image], float]:
    """Stored images that prove a bound of the run false, if there are any; and the chance that one was overlooked."""
    overlooked = 0.0
    for observer in observers:
        wrong, chance = _contradictions(observer, overlooked)
        if wrong:
            return wrong, 0.0
        overlooked += chance
    return [], overlooked


def _contradictions(observer: Observer, overlooked: float) -> tuple[list[Image], float]:
    problem, spent = observer.problem, observer.feed.spent + overlooked
    if not problem.stored:
        return [], 0.0
    # A proof that cannot fail stays so, and reads every image whole.
    chance = max(0.0, min(problem.p * _SHARE, down(problem.p - up(spent)))) if spent else 0.0
    # {0} or the whole space is within √min(d, n − d) of a block, whatever the images.
    trivial = [math.sqrt(min(block.dimension, problem.n - block.dimension)) for block in problem.blocks]
    blocks = [j for j, placement in observer.placements.items() if placement.distance < trivial[j]]
    found, probed = _suspects(observer, blocks, chance)
    images = list(found)
    for start in range(0, len(images), _BATCH):
        batch = images[start : start + _BATCH]
        if wrong := _contradicting(observer, batch, set().union(*(found[image] for image in batch))):
            return wrong, 0.0
    return [], chance * probed
