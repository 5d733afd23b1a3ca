"""Haar-random images from the host, as a source for `irrepcert.certify`."""

from collections import deque
from collections.abc import Callable
from typing import Any

from ...numerics import checks
from ...sources import Combined, Sampler
from .values import typed_for

_MAX_BATCH = 256
_BATCH_BYTES = 2**26


class HostSampler(Combined):
    """Call it for one n×n image, dense or sparse; or pass it to `irrepcert.certify`.

    For a RepLAB representation it also carries the images of the generators, and of products, for the proof to check.

    field: the representation's "R" or "C", or None for a function handle. Over "C" every image has a complex type.
    """

    def __init__(
        self,
        evidence: Combined,
        first: list[Any],
        fetch: Callable[[int], list[Any]],
        field: str | None,
        image_error: float | None,
    ) -> None:
        self.field = field
        self._batches = _Batches(first, fetch, field)
        source = Sampler(self._batches, image_error)
        super().__init__(source, checks=evidence.checks or None, relations=evidence.relations)
        # This raises if the relations fail. Do it now, since the caller may draw images and never run a proof.
        if self.relations is not None:
            self.relations.error_seen(source.image_error)

    def __call__(self) -> Any:
        """One image. No image is handed out twice."""
        return self._batches()

    def draw(self, count: int) -> list[Any]:
        """A list of independent images."""
        return [self() for _ in range(checks.count(count, "count"))]


class _Batches:
    """Fetches images in batches that double, up to a limit on their number and their size."""

    def __init__(self, first: list[Any], fetch: Callable[[int], list[Any]], field: str | None) -> None:
        self._held, self._fetch, self._field = deque(first), fetch, field
        self._batch = 16

    def __call__(self) -> Any:
        if not self._held:
            self._held.extend(self._fetch(self._batch))
            self._batch = min(2 * self._batch, _MAX_BATCH)
        image = self._held.popleft()
        size = (image.data if checks.is_sparse(image) else image).nbytes
        self._batch = max(1, min(self._batch, _BATCH_BYTES // max(1, size)))
        return typed_for(self._field, image)
