"""The indices that a symmetry acts on, and where their variables lie in x.

A program has one *index* for each number outside the matrices, and then one for each row of each matrix. A matrix M on
the indices sends the numbers v to Mv, and the matrices, as one block diagonal X, to MXMᵀ.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...numerics.images import Monomial
from ...numerics.rounding import Array
from ...numerics.runs import starts_of
from ..problem import Problem

#: What an index stands for. A second-order cone (t, u) has the head t and the tail u.
FREE, LINEAR, HEAD, TAIL, MATRIX = range(5)


class IndexMap(NamedTuple):
    """A sparse real matrix on the indices, and what to call it. An infinitesimal one is in the Lie algebra."""

    name: str
    matrix: Any
    infinitesimal: bool = False

    def as_signed_permutation(self) -> Monomial | None:
        """The same group element with entries that are exactly ±1, if it is a signed permutation up to rounding."""
        matrix, n = self.matrix, self.matrix.shape[0]
        if self.infinitesimal or not np.array_equal(matrix.indptr, np.arange(n + 1)):
            return None
        if np.abs(np.abs(matrix.data) - 1).max() > 1e-13 or len(np.unique(matrix.indices)) < n:
            return None
        return Monomial(matrix.indices.astype(np.intp), np.sign(matrix.data))


class Indices:
    """The n indices of a program. These arrays have one entry for each:

    kind: FREE, LINEAR, HEAD, TAIL or MATRIX.
    cone: the number of its cone. The free numbers share one, and each linear number is one.
    start, length: its variables are x[start : start + length], which is a row of a matrix or a single number.
    offset: its position within its matrix; 0 for a number.

    `numbers` is how many indices come before those of the matrices, and `matrices` lists the cones that are matrices.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, K = problem, problem.K
        sizes = np.array([K["f"], *[1] * K["l"], *K["q"], *K["s"]], np.intp)
        kinds = np.repeat([FREE, LINEAR, TAIL, MATRIX], [1, K["l"], len(K["q"]), len(K["s"])])
        self.n, self.numbers = int(sizes.sum()), problem.matrix_start
        self.cone_sizes, self.cone_starts = sizes, starts_of(sizes)
        self.cone, self.kind = np.repeat(np.arange(len(sizes)), sizes), np.repeat(kinds, sizes)
        self.kind[self.cone_starts[kinds == TAIL]] = HEAD
        in_matrix = self.kind == MATRIX
        self.length = np.where(in_matrix, sizes[self.cone], 1)
        self.start = starts_of(self.length)
        self.offset = np.where(in_matrix, np.arange(self.n) - self.cone_starts[self.cone], 0)
        self.matrices = [int(cone) for cone in np.flatnonzero(kinds == MATRIX)]

    def of_cone(self, cone: int) -> slice:
        """The indices of one cone."""
        return slice(self.cone_starts[cone], self.cone_starts[cone] + self.cone_sizes[cone])

    def block(self, x: Array, cone: int) -> Array:
        """A view of one matrix of x."""
        start, size = self.start[self.cone_starts[cone]], self.cone_sizes[cone]
        return x[start : start + size * size].reshape(size, size)

    def pair(self, places: Array) -> tuple[Array, Array]:
        """The row and column index of places in x. Both are its own index for a number."""
        rows = np.searchsorted(self.start, places, side="right") - 1
        return rows, rows - self.offset[rows] + places - self.start[rows]

    @cached_property
    def _by_size(self) -> list[tuple[Array, Array | slice]]:
        """For each size of matrix: the indices (k, size) of the k matrices of that size, and their places in x."""
        matrices, groups = np.array(self.matrices, np.intp), []
        for size in np.unique(self.cone_sizes[matrices]):
            first = self.cone_starts[matrices[self.cone_sizes[matrices] == size]]
            starts, places = self.start[first], slice(self.start[first[0]], self.start[first[-1]] + size * size)
            adjacent = places.stop - places.start == len(first) * size * size
            groups.append(
                (first[:, None] + np.arange(size), places if adjacent else np.add.outer(starts, range(size**2)).ravel())
            )
        return groups

    def gathered(self, x: Array, columns: Array) -> Array:
        """x moved by the permutation matrix with M[i, columns[i]] = 1, which must send matrices to matrices."""
        result = np.empty_like(x)
        result[: self.numbers] = x[columns[: self.numbers]]
        for rows, places in self._by_size:
            sources = columns[rows]
            if len(rows) == 1:
                order = self.offset[sources[0]]
                result[places] = x[places].reshape(len(order), -1).take(order, axis=0).take(order, axis=1).ravel()
            else:
                result[places] = x[self.start[sources][:, :, None] + self.offset[sources][:, None, :]].ravel()
        return result

    def negated(self, signs: Array) -> Array:
        """For each place in x, whether the diagonal matrix with these signs negates it."""
        negative, result = signs < 0, np.zeros(int(self.length.sum()), bool)
        result[: self.numbers] = negative[: self.numbers]
        if negative[self.numbers :].any():
            for rows, places in self._by_size:
                result[places] = (negative[rows][:, :, None] ^ negative[rows][:, None, :]).ravel()
        return result

    def moved(self, x: Array, element: IndexMap) -> Array:
        """The image of x under an element that keeps the cone, or the velocity of x if the element is infinitesimal."""
        if (permutation := element.as_signed_permutation()) is not None:
            result = self.gathered(x, permutation.columns)
            result[self.negated(permutation.phases)] *= -1
            return result
        matrix, result = element.matrix, np.zeros_like(x)
        result[: self.numbers] = matrix[: self.numbers, : self.numbers] @ x[: self.numbers]
        for cone in self.matrices:
            rows = matrix[self.of_cone(cone)]
            source = int(self.cone[rows.indices[0]]) if rows.nnz else cone
            part = rows[:, self.of_cone(source)].toarray()
            half = part @ self.block(x, source)
            self.block(result, cone)[:] = half + half.T if element.infinitesimal else half @ part.T
        return result
