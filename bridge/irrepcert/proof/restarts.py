"""Starts a run again, with another inner product or a larger image error δ, until all its images fit them."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..numerics.images import Image
from ..numerics.metric import as_metric, fit_metric
from ..numerics.rounding import UNIT
from ..sources import Feed
from ..sources.haar_tests.noise import refuse_if_unbounded
from ..sources.relations import NOISE_LIMIT
from .gauge import Distorted, Gauge
from .image_error import Outgrown
from .inner_products import FittedProduct, StandardProduct
from .problem import BlockProblem

Result = TypeVar("Result")

# An inner product is fitted to this many spare images, the *pilot* images.
_PILOT = 16
_MAX_FITS = 3
_MAX_GROWTHS = 4
_MAX_CONDITION = 1e6


def gauged(problem: BlockProblem, feed: Feed, body: Callable[[Gauge], Result]) -> Result:
    """Run body(gauge), starting again whenever an image distorts the inner product in use or outgrows δ.

    Raises `ImageError` on a proof that the images are those of no compact group, and else `Unsettled` if it gives up.
    """
    guess = problem.source.inner_product
    gauge = Gauge(problem, StandardProduct(problem) if guess is None else FittedProduct(problem, as_metric(guess)))
    pilot: list[Image] = []
    suspects: list[Image] = []
    growths = 0
    while True:
        surveyed = False
        try:
            gauge.survey()
            surveyed = True
            return body(gauge)
        except Outgrown:
            gauge, growths = gauge.successor(gauge.product, (), widened=True), growths + 1
            if growths <= _MAX_GROWTHS:
                continue
            reason = "the images' error kept growing from one sample to the next. Give a bound on it as image_error"
            raise gauge.unsettled(reason, ()) from None
        except Distorted as distorted:
            suspects.append(distorted.image)
            # An image of a stored list may still come up in a sweep, so the fit must not depend on it.
            if surveyed and distorted.image not in problem.source.stored():
                pilot.append(distorted.image)
        following = None
        if len(suspects) <= _MAX_FITS:
            problem.progress("finding an invariant inner product", 0, 1)
            # First look at stored samples without using them up. That is allowed only if their defects turn out to be
            # noise: then no inner product is kept, so nothing in the proof depends on them.
            peek = list(problem.source.stored()[:_PILOT])
            if peek and not feed.repeats and _may_be_noise(problem, suspects):
                following = _refit(problem, gauge, peek, suspects)
            if following is None or not following.product.is_standard:
                pilot += feed.spare(_PILOT)
                following = _refit(problem, gauge, pilot, suspects)
        if following is None:
            refuse_if_unbounded([*suspects, *pilot], problem.source.image_error, problem.rng)
            raise gauge.unsettled(_no_fit(problem, [*suspects, *pilot]), [*suspects, *pilot])
        gauge = following


def _may_be_noise(problem: BlockProblem, images: Sequence[Image]) -> bool:
    return problem.source.image_error is None and all(
        image.unitarity_defect() <= NOISE_LIMIT + image.hidden * (2 + image.hidden) for image in images
    )


def _refit(problem: BlockProblem, earlier: Gauge, pilot: list[Image], suspects: list[Image]) -> Gauge | None:
    """The gauge that explains the pilot images: as a non-unitary representation, or else as noise."""
    seen = [*suspects, *pilot]
    before = max((image.unitarity_defect() for image in pilot), default=0.0)
    may_be_noise = _may_be_noise(problem, seen)
    try:
        # Noise in a single-precision image is expected, and a fit for a large noisy one is not worth its cost.
        if before > UNIT and not (may_be_noise and (any(image.single for image in pilot) or problem.n > 2048)):
            metric = fit_metric(pilot, problem.rng)
            after = max(metric.defect(image)[0] for image in pilot)
            given = metric.condition * (problem.source.image_error or 0)
            explained = after < before / 16 or after < min(before / 2, 4 * given)
            if explained and after < 0.1 and metric.condition < _MAX_CONDITION:
                if after > 1e-9:
                    # A nearly singular Γ can make a shear look almost unitary.
                    refuse_if_unbounded(seen, problem.source.image_error, problem.rng)
                return earlier.successor(FittedProduct(problem, metric), pilot)
        return earlier.successor(StandardProduct(problem, noisy=True), seen) if may_be_noise else None
    except Distorted:
        return None


def _no_fit(problem: BlockProblem, images: Sequence[Image]) -> str:
    defect, given = max(image.unitarity_defect() for image in images), problem.source.image_error
    advice = "If they are only noisy, give image_error"
    if given is not None:
        advice = (
            f"If they are meant to be unitary, they contradict image_error = {given:.2g}: raise it, or leave it out "
            "to have it estimated"
        )
    return (
        f"the images are not unitary (one is off by {defect:.2g}), and no inner product was found that they preserve. "
        f"{advice}. Otherwise use better conditioned coordinates, or give more samples, or check that the images "
        "represent a compact group"
    )
