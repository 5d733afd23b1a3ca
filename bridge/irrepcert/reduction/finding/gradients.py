"""Projects on the commutant of any unitary matrices, by conjugate gradients on Σ‖[Z, Y]‖².

Whatever commutes with the group is block diagonal in the eigenbasis of a Hermitian element H of the group's algebra.
Only such Y are searched, which makes a step cost far less than n³ and removes most slow directions. The Z are a few
more elements of the algebra. If the result does not commute with every generator, longer words and more Z are taken.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...numerics.rounding import Array, adjoint
from ...numerics.runs import cut
from ...orbitwise.matching import descend
from .words import Words

_ROUNDS = 7
_STEPS = 150
# Clusters of eigenvalues are handled together, in runs of at least this size, to keep the loops short.
_RUN = 24


class _Form:
    """The quadratic form, on the matrices that are block diagonal for one H. Such a matrix is held as a flat vector."""

    def __init__(self, words: Words, count: int) -> None:
        n, element = words.n, words.combination()
        values, self._vectors = np.linalg.eigh(element + adjoint(element))
        # An eigenvector errs by the noise over the gap, so close eigenvalues stay together.
        cluster = np.cumsum(np.diff(values, prepend=values[0]) > max(min(0.01, 0.2 / n), 30 * words.noise))
        edges = [0]
        for edge in np.flatnonzero(np.diff(cluster)) + 1:
            if edge - edges[-1] >= _RUN:
                edges.append(int(edge))
        self._runs = [slice(*pair) for pair in itertools.pairwise([*edges, n])]
        self.mask = np.concatenate([(cluster[run, None] == cluster[run]).ravel() for run in self._runs])
        # Each Z is a Hermitian or an anti-Hermitian part, so that Z†YZ = ZYZ†.
        turned = [adjoint(self._vectors) @ words.combination() @ self._vectors for _ in range(count)]
        self._terms = np.array([(each + sign * adjoint(each)) / 2 for each in turned for sign in (1, -1)])
        self._terms /= np.sqrt(count)
        self._columns = [adjoint(self._terms[:, :, run].reshape(-1, run.stop - run.start)) for run in self._runs]
        self._squares = [columns @ adjoint(columns) for columns in self._columns]
        self._work = np.empty_like(self._terms)

    def _tiles(self, flat: Array) -> list[Array]:
        sizes = [run.stop - run.start for run in self._runs]
        return [piece.reshape(size, size) for piece, size in zip(cut(flat, np.square(sizes)), sizes, strict=True)]

    def gradient(self, flat: Array) -> Array:
        """Half the gradient of the form."""
        tiles = self._tiles(flat)
        for run, tile in zip(self._runs, tiles, strict=True):
            np.matmul(tile, self._terms[:, run], out=self._work[:, run])
        work = self._work.reshape(-1, len(self._vectors))
        parts = [
            (square @ tile + tile @ square - 2 * (columns @ work[:, run])).ravel()
            for run, tile, square, columns in zip(self._runs, tiles, self._squares, self._columns, strict=True)
        ]
        return np.asarray(np.concatenate(parts) * self.mask)

    def polynomial(self, points: list[Array], words: Words) -> Array:
        """A random polynomial of degree 2 in these matrices and their adjoints."""
        weights, parts = words.gaussian(3, 2 * len(points)), []
        size = np.sqrt(sum(np.linalg.norm(point) ** 2 for point in points) * 2 / words.n)
        for tiles in zip(*map(self._tiles, points), strict=True):
            first, second, third = np.tensordot(weights / size, [*tiles, *map(adjoint, tiles)], axes=1)
            parts.append((first + second @ third / 2).ravel())
        return np.concatenate(parts)

    def matrix(self, flat: Array) -> Array:
        """The n×n matrix in the original basis."""
        tiles = zip(self._runs, self._tiles(flat), strict=True)
        return np.asarray(np.hstack([self._vectors[:, run] @ tile for run, tile in tiles]) @ adjoint(self._vectors))


def _inner(one: Array, other: Array) -> Any:
    return np.vdot(one, other).real


def commutant_elements(words: Words) -> Iterator[Array]:
    """Random elements of the commutant: projections of Gaussian matrices, or random polynomials in two such."""
    tolerance, allowed = max(4e-15, words.noise / 1000), max(1e-9, 10 * words.noise)
    for number in range(1, _ROUNDS + 1):
        form, points, last = _Form(words, number), list[Array](), number == _ROUNDS
        # Two elements generate the commutant, but noise could hide what tells two blocks apart in both.
        while len(points) < 2 or words.noise >= 1e-9:
            start = words.gaussian(len(form.mask)) * form.mask
            floor, steps = (tolerance * np.linalg.norm(start)) ** 2, _STEPS * (10 if last else 1)
            point, error = descend(form.gradient, _inner, start, floor, tolerance / 10, steps)
            element = form.matrix(point)
            if not (last or (error / np.linalg.norm(point) <= allowed and words.defect(element.__matmul__) <= allowed)):
                break
            points.append(point)
            yield element
        else:
            while True:
                yield form.matrix(form.polynomial(points, words))
        words.grow(6)
