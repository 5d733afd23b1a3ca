"""Checks the bounds that a run has proved on every image that the caller stored, whether the proof read it or not."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from ..numerics.images import Image
from ..numerics.rounding import ROOT2, down, up
from ..numerics.runs import batches
from ..proof.screening import BlockBasis, Inequality, suspects
from .observer import BoundedLength, Observer
from .whole.equivalence import traces

# The part of p that the probes may spend.
_SHARE = 2.0**-10
# Suspects are read this many at a time, and the proof starts again after the first batch that contradicts it.
_BATCH = 16


def _equates(observer: Observer, each: BoundedLength) -> bool:
    """Whether this bound shows two blocks to be equivalent, and not just a part of each."""
    whole = each.matrix is None or not observer.problem.isotypic
    return whole and not each.conjugate and each.left != each.right and each.bound < each.size


def _suspects(observer: Observer, blocks: Sequence[int], chance: float) -> tuple[dict[Image, set[int]], bool]:
    """The images that may contradict a bound, each with the blocks concerned; and whether probes were used."""
    problem, placements = observer.problem, observer.placements
    basis_of = cache(lambda j: BlockBasis.of(problem.blocks[j].basis, placements[j].mix))
    # An invariant subspace at distance s allows a leak of √2·s·‖ρ(g)‖₂, and ‖ρ(g)‖₂ ≥ 1.
    first = [(Inequality(ROOT2 * placements[j].distance, BlockBasis.of(problem.blocks[j].basis)), {j}) for j in blocks]
    later: list[tuple[Inequality, set[int]]] = []
    for each in observer.bounded:
        # Within b of the commutant, no commutator with W exceeds 2b. Between inequivalent blocks, some exceed ‖W‖.
        limit = min(2 * each.bound, max(each.bound, each.size))
        if _equates(observer, each):
            # Well within a loose bound, an image may still show different traces, or that `harmonised` is false.
            limit = min(limit, problem.epsilon)
        bound = Inequality(limit, basis_of(each.left), basis_of(each.right), each.matrix, each.conjugate)
        (first if each.matrix is None else later).append((bound, {each.left, each.right}))
    found: dict[Image, set[int]] = {}
    probed = False
    everywhere, first_read = set(problem.checks), observer.placer.first_read
    for bounds, read in ((first, first_read), (later, first_read if observer.feed.repeats else ())):
        images = [image for image in problem.stored if image not in read and image not in everywhere]
        table, used = suspects(images, [bound for bound, _ in bounds], chance / 2, problem.rng)
        probed |= used
        for i, b in np.argwhere(table):
            found.setdefault(images[i], set()).update(bounds[b][1])
    return found, probed


def _contradicting(observer: Observer, images: Sequence[Image], blocks: set[int]) -> list[Image]:
    """Those of the images on which some length provably exceeds its bound, or equivalent blocks differ in trace."""
    elements, lower = observer.placer.look_at(images, sorted(blocks))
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
        problem, spent = observer.problem, observer.feed.spent + overlooked
        if not problem.stored:
            continue
        # A proof that cannot fail must stay so. It uses no probes, and reads every image whole.
        chance = max(0.0, min(problem.p * _SHARE, down(problem.p - up(spent)))) if spent else 0.0
        # {0} or the whole space is within √min(d, n − d) of a block, whatever the images.
        trivial = [math.sqrt(min(block.dimension, problem.n - block.dimension)) for block in problem.blocks]
        blocks = [j for j, placement in observer.placements.items() if placement.distance < trivial[j]]
        found, probed = _suspects(observer, blocks, chance)
        for batch in batches(list(found), _BATCH):
            if wrong := _contradicting(observer, batch, set().union(*(found[image] for image in batch))):
                return wrong, 0.0
        overlooked += chance if probed else 0.0
    return [], overlooked
