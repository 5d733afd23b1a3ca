"""Haar-random images from the host, as a source for `irrepcert.certify`."""

from typing import Any

from ...certify import Job
from ...numerics import checks
from ...sources import Combined, Sampler
from .values import typed_for


class HostSampler(Combined):
    """Call it for one n×n image, dense or sparse; or pass it to `irrepcert.certify`.

    For a RepLAB representation it also carries the images of the generators, and of products, for the proof to check.

    field: the representation's "R" or "C", or None for a function handle. Over "C" every image has a complex type.
    """

    def __init__(self, job: Job, live: Sampler) -> None:
        self.field = field = job.field
        self._source = Sampler(lambda: typed_for(field, live()), live.image_error)
        super().__init__(self._source, checks=job.source.checks or None, relations=job.source.relations)
        # This raises if the relations fail. Do it now, since the caller may draw images and never run a proof.
        if self.relations is not None:
            self.relations.error_seen(live.image_error)

    def __call__(self) -> Any:
        """One image. No image is handed out twice."""
        return self._source()

    def draw(self, count: int) -> list[Any]:
        """A list of independent images."""
        return [self() for _ in range(checks.count(count, "count"))]
