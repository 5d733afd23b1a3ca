"""Many images of one size, applied together. For small monomial ones, that saves most of the time."""

from collections.abc import Iterator, Sequence

import numpy as np

from .images import Image, Monomial
from .rounding import Array
from .runs import cut


class ImageStack:
    """r images. Every result has the rounding of `Image.apply`."""

    def __init__(self, images: Sequence[Image]) -> None:
        self._images = images
        self._columns: Array | None = None
        self._phases: Array | None = None
        monomials = [image for image in images if isinstance(image, Monomial)]
        if len(monomials) == len(images):
            self._columns = np.array([image.columns for image in monomials]).T
            if not all(image.is_permutation for image in monomials):
                self._phases = np.array([image.phases for image in monomials]).T[:, :, None]

    def apply(self, matrix: Array) -> Array:
        """M @ matrix for each image, side by side: (n, r, k)."""
        if self._columns is None:
            return np.stack([image.apply(matrix) for image in self._images], axis=1)
        moved = matrix.take(self._columns, axis=0)
        return moved if self._phases is None else moved * self._phases

    def apply_each(self, matrices: Sequence[Array]) -> Iterator[Array]:
        """The same for several matrices. Monomial images are quickest on one at a time, and others on all at once."""
        if self._columns is not None:
            return map(self.apply, matrices)
        return iter(cut(self.apply(np.hstack(matrices)), [matrix.shape[1] for matrix in matrices], axis=2))

    def apply_adjoint(self, matrix: Array) -> Array:
        """M† @ matrix for each image, side by side: (n, r, k)."""
        if self._columns is None:
            return np.stack([image.apply_adjoint(matrix) for image in self._images], axis=1)
        rows, places = np.empty_like(self._columns), np.arange(len(self._images))
        rows[self._columns, places] = np.arange(len(matrix))[:, None]
        moved = matrix.take(rows, axis=0)
        return moved if self._phases is None else moved * self._phases[rows, places].conj()
