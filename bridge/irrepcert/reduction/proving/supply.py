"""Divides a source between the finder and the proof, so that they share no random sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...attempts import is_tentative
from ...errors import InputError
from ...models.group import Group
from ...numerics.images import Image
from ...numerics.rounding import Array
from ...orbitwise.action import MonomialAction, exact_action
from ...proof.problem import Progress
from ...proof.progress import single_step
from ...sources import Combined, Generators, LieAlgebra, Samples, Source, Transversals
from ...sources.haar import HaarFeed
from ...sources.haar_tests.inverses import are_inverse
from ...weightwise.action import LieAction, lone_algebra
from ...weightwise.charges import charge_action

# With a chance of only about 2⁻¹⁶ does a matrix commute with this many Haar samples and not with the whole group.
SAMPLES = 16


@dataclass(frozen=True)
class Supply:
    """What the search and the proof each get of a source.

    images: group elements for the finder, which should generate a dense subgroup.
    error: their error, as far as it is stated or relations show it.
    proof: what `certify` gets.
    reserved: how many entries of a stored list to count for the finder.
    group: the finite group, if it has been worked out.
    action: the exact monomial representation, if the source is one and nothing is assumed of it.
    lie, discrete: a basis of the Lie algebra, if that is the source, and the images beside it.
    weights: for the sparse route of a Lie algebra, its action and the number of each coordinate's weight space.
    """

    images: list[Image]
    error: float
    proof: Combined
    reserved: int = 0
    group: Group | None = None
    lie: Sequence[Any] = ()
    discrete: Sequence[Image] = ()
    action: MonomialAction | None = None
    weights: tuple[LieAction, Array] | None = None


def _split_list(source: Samples, count: int) -> tuple[list[Image], Samples, int]:
    """The finder's draws, the rest, and the entries that `count` draws take up. A short list is cut in half."""
    images = source.images
    if len(images) < 2:
        raise InputError(f"samples: one is too few. Finding takes {count}, and the proof at least 26 others")
    if not source.symmetrized:
        # Any fixed positions keep the two parts independent. These also spread over a sorted list.
        taken = min(count, len(images) // 2)
        chosen = {i * len(images) // taken for i in range(taken)}
        rest = [image for i, image in enumerate(images) if i not in chosen]
        return [images[i] for i in sorted(chosen)], Samples(rest, source.image_error), count
    feed = source.open(0.5)
    if not (isinstance(feed, HaarFeed) and feed.divisible):
        raise InputError(
            "samples: the finder and the proof must share none, and this symmetrized list cannot be divided. "
            "Leave the inverses out, or put each right after its image"
        )
    starts = [0]
    while (start := starts[-1]) < len(images):
        starts.append(start + 1 + (start + 1 < len(images) and are_inverse(images[start], images[start + 1])))
    # The first draws, and the last in case the list is sorted. Where a pair ends can depend on the next draw, so one
    # more is dropped at each cut.
    taken, reserved = min(count - 1, len(images) // 4), 2 * (count + 2)
    if len(starts) < taken + 5:
        raise InputError(
            f"samples: {len(images)} are too few. Finding takes {reserved}, and the proof at least 52 others"
        )
    middle = Samples(images[starts[taken + 1] : starts[-3]], source.image_error, symmetrized=True)
    return [*(images[start] for start in starts[:taken]), images[-1]], middle, reserved


def _fixed(source: Source, error: float, combined: Combined) -> Supply:
    """For a source that draws nothing at random. The finder gets all its images, and the group that the proof needs."""
    images = list(dict.fromkeys([*source.stored(), *combined.checks]))
    if isinstance(source, LieAlgebra):
        discrete = [*([] if source.discrete is None else source.discrete.images), *combined.checks]
        return Supply(images, error, combined, lie=() if source.obstacle else source.basis, discrete=discrete)
    if isinstance(source, Generators | Transversals) and not source.ball:
        group = source.examined(combined.checks).group
        if isinstance(group, Group):
            error = max(error, group.error or group.estimate)
            return Supply(images, error, combined, group=group, action=exact_action(combined))
    return Supply(images, error, combined)


def charge_supply(combined: Combined, progress: Progress) -> Supply | None:
    """For a diagonal Lie algebra beside monomial images, the finite group that stands for it; else None."""
    if lone_algebra(combined) is None:
        return None
    with single_step(progress, "working out the group"):
        action = charge_action(combined)
    if action is None:
        return None
    return Supply([*action.model.images], action.model.error, combined, action=action)


def divide(combined: Combined, count: int, progress: Progress) -> Supply:
    """A fixed list that generates the group serves both sides. Otherwise the finder gets `count` samples."""
    # Generators that may be only checks get the first attempt, and the samples beside them the others.
    sources = [each for each in combined.sources if count == SAMPLES or not is_tentative(each, combined)]
    source = next((each for each in sources if each.kind != "haar"), sources[0])
    error = max(source.image_error or 0.0, source.error_seen())
    if combined.relations is not None:
        error = max(error, combined.relations.error_seen(source.image_error))
    if source.kind != "haar":
        with single_step(progress, "working out the group"):
            return _fixed(source, error, combined)
    if not isinstance(source, Samples):
        return Supply(source.open(0.5).spare(count), error, combined)
    others = [each for each in combined.sources if each is not source]
    if any(isinstance(each, Samples) for each in others):
        raise InputError("samples: a second list may hold the draws that find the blocks. Join the two into one")
    images, rest, reserved = _split_list(source, count)
    proof = Combined(rest, *others, checks=combined.checks or None, relations=combined.relations)
    return Supply(images, error, proof, reserved)
