"""The d×d matrices that an image, or a combination of images, has on each component."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...numerics import checks
from ...numerics.blocks import Label, label_numbers
from ...numerics.images import Image, Monomial, stored_matrix
from ...numerics.rounding import Array
from ...numerics.runs import edges_of, positions_of, ranges, starts_of
from ...numerics.sparse import as_dense, computed_norm
from ..bases.encoding import in_standard_form
from .base import Coordinates, NotInvariant


def image_matrix(image: Image) -> Any:
    """An image as a dense or "csr" matrix, whichever it is stored as. A small monomial one is dense."""
    return image.dense() if isinstance(image, Monomial) and image.n <= 128 else stored_matrix(image)


class Restrictor:
    """Reads matrices on the first copy of each component.

    labels: one for each block. dimensions, widths: one for each component.
    numbers, starts: for each block its component, counted from 0, and its first column in B.
    firsts: for each component, its first block.
    """

    def __init__(
        self, coordinates: Coordinates, labels: list[Label], dimensions: Sequence[int], widths: Sequence[int]
    ) -> None:
        self._coordinates, self._dimensions, self._widths = coordinates, np.array(dimensions), widths
        self.numbers = label_numbers(labels)
        self.starts, self._edges = starts_of(self._dimensions[self.numbers]), edges_of(dimensions)
        self.firsts = np.unique(self.numbers, return_index=True)[1]

    def blocks_of(self, component: int) -> Array:
        """The numbers of a component's blocks."""
        return np.flatnonzero(self.numbers == component)

    @cached_property
    def _copies(self) -> tuple[Array | None, Any, Any]:
        """The coordinates that the first copies touch, or None for all; and their columns of B and of Pᵀ there."""
        columns = ranges(self.starts[self.firsts], self._dimensions)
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

    def stacks(self, matrices: Sequence[Any]) -> list[Array]:
        """For each component, these matrices on its first copy, as one stack."""
        return [np.array(each) for each in zip(*map(self.matrices, matrices), strict=True)]

    def checked(self, matrix: Any, tolerance: float) -> list[Array]:
        """As `matrices`, but raises `NotInvariant` unless M acts alike on every copy, to this relative tolerance.

        That is tested on a vector of random phases, drawn after M is given. No certificate rests on the test.
        """
        smalls = [in_standard_form(*pair) for pair in zip(self.matrices(matrix), self._widths, strict=True)]
        n = matrix.shape[0]
        probe, image = np.exp(2j * np.pi * np.random.default_rng().random(n)), np.empty(n, complex)
        for small, blocks in zip(smalls, positions_of(self.numbers), strict=True):
            places = self.starts[blocks, None] + np.arange(len(small))
            image[places] = probe[places] @ small.T
        vector = self._coordinates.times(probe)
        length = float(np.linalg.norm(vector)) / math.sqrt(n)
        defect = float(np.linalg.norm(matrix @ vector - self._coordinates.times(image))) / length
        if not defect <= tolerance * computed_norm(matrix):
            raise NotInvariant(defect)
        return smalls
