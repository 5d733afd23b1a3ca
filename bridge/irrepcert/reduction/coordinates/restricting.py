"""The d×d matrices that an image, or a combination of images, has on each component."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...numerics import checks
from ...numerics.blocks import Label
from ...numerics.images import Image, Monomial, stored_matrix
from ...numerics.rounding import Array
from ...numerics.sparse import as_dense
from ..bases.encoding import in_standard_form
from .base import Coordinates, NotInvariant


def as_matrix(image: Image) -> Any:
    """An image as a dense or "csr" matrix, whichever it is stored as."""
    return image.dense() if isinstance(image, Monomial) and image.n <= 128 else stored_matrix(image)


class Restrictor:
    """Reads matrices on the first copy of each component.

    labels: one for each block. dimensions, widths: one for each component.
    numbers, starts: for each block its component, counted from 0, and its first column in B.
    """

    def __init__(
        self, coordinates: Coordinates, labels: list[Label], dimensions: Sequence[int], widths: Sequence[int]
    ) -> None:
        self._coordinates, self._dimensions, self._widths = coordinates, np.array(dimensions), widths
        order = {label: c for c, label in enumerate(dict.fromkeys(labels))}
        self.numbers = np.fromiter(map(order.__getitem__, labels), np.intp, len(labels))
        sizes = self._dimensions[self.numbers]
        self.starts, self._edges = np.cumsum(sizes) - sizes, np.cumsum([0, *dimensions])

    @cached_property
    def _copies(self) -> tuple[Array | None, Any, Any]:
        """The coordinates that the first copies touch, or None for all; and their columns of B and of Pᵀ there."""
        firsts = self.starts[np.unique(self.numbers, return_index=True)[1]]
        columns = np.arange(self._edges[-1]) + (firsts - self._edges[:-1]).repeat(self._dimensions)
        right, left = self._coordinates.columns(columns)
        if not checks.is_sparse(right):
            return None, right, left.T
        right, left = right.tocsc(), left.T.tocsc()
        rows = np.union1d(right.indices, left.indices)
        right, left = (
            type(each)((each.data, np.searchsorted(rows, each.indices), each.indptr), (len(rows), len(columns)))
            for each in (right, left)
        )
        # Sparse products gain nothing on copies that fill much of their rows.
        is_full = 8 * right.nnz > math.prod(right.shape)
        return (rows, right.toarray(), left.toarray()) if is_full else (rows, right, left)

    def _moved(self, matrix: Any) -> Any:
        rows, right, _ = self._copies
        moved = (matrix if rows is None else matrix[rows][:, rows]) @ right
        return moved.tocsc() if checks.is_sparse(moved) else np.asarray(moved)

    def traces(self, matrix: Any) -> Array:
        """The trace on each component's first copy."""
        diagonal = np.asarray((self._copies[2] * self._moved(matrix)).sum(axis=0))
        return np.asarray(np.add.reduceat(diagonal, self._edges[:-1]))

    def matrices(self, matrix: Any) -> list[Array]:
        """The matrix on each component's first copy."""
        left, moved = self._copies[2], self._moved(matrix)
        spans = map(slice, self._edges[:-1], self._edges[1:])
        return [as_dense(left[:, span]).T @ as_dense(moved[:, span]) for span in spans]

    def checked(self, matrix: Any, tolerance: float) -> list[Array]:
        """The same, if M acts so on every copy, to this relative tolerance. Raises `NotInvariant` if it does not.

        That is tested on a vector of random phases, drawn after M is given. No certificate rests on the test.
        """
        smalls = [in_standard_form(*pair) for pair in zip(self.matrices(matrix), self._widths, strict=True)]
        n = matrix.shape[0]
        probe, image = np.exp(2j * np.pi * np.random.default_rng().random(n)), np.empty(n, complex)
        order = np.argsort(self.numbers, kind="stable")
        for small, blocks in zip(smalls, np.split(order, np.cumsum(np.bincount(self.numbers))[:-1]), strict=True):
            places = self.starts[blocks, None] + np.arange(len(small))
            image[places] = probe[places] @ small.T
        vector = self._coordinates.times(probe)
        length = float(np.linalg.norm(vector)) / math.sqrt(n)
        defect = float(np.linalg.norm(matrix @ vector - self._coordinates.times(image))) / length
        if not defect <= tolerance * np.linalg.norm(matrix.data if checks.is_sparse(matrix) else matrix):
            raise NotInvariant(defect)
        return smalls
