"""Projects on the commutant of any unitary matrices, by conjugate gradients on Σ‖[Z, Y]‖².

Whatever commutes with the group is block diagonal in the eigenbasis of a Hermitian element H of the group's algebra.
Only such Y are searched, which makes a step cost far less than n³ and removes most slow directions. The Z are a few
more elements of the algebra. If the result does not commute with every generator, longer words and more Z are taken.
"""

import itertools
from typing import Any

import numpy as np

from ...numerics.rounding import Array, adjoint
from ...numerics.runs import cut
from ...orbitwise.descent import descend
from .subspaces import eigenspaces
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

    def spectrum(self, flat: Array) -> tuple[Array, Array]:
        """The eigenvalues and eigenvectors of the matrix plus its adjoint, found tile by tile."""
        pairs = [np.linalg.eigh(tile + adjoint(tile)) for tile in self._tiles(flat)]
        values = np.concatenate([pair[0] for pair in pairs])
        vectors = np.hstack([self._vectors[:, run] @ pair[1] for run, pair in zip(self._runs, pairs, strict=True)])
        return np.sort(values), vectors[:, np.argsort(values)]

    def matrix(self, flat: Array) -> Array:
        """The n×n matrix in the original basis."""
        tiles = zip(self._runs, self._tiles(flat), strict=True)
        return np.asarray(np.hstack([self._vectors[:, run] @ tile for run, tile in tiles]) @ adjoint(self._vectors))


def _inner(one: Array, other: Array) -> Any:
    return np.vdot(one, other).real


class Gradients:
    """Random elements of the commutant of `words`."""

    def __init__(self, words: Words) -> None:
        self._words, self._round = words, 1
        self._form = _Form(words, 1)
        self._points: list[Array] = []

    def random(self) -> Array:
        """The projection of a Gaussian matrix, or a random polynomial in two such."""
        words = self._words
        # Two elements generate the commutant, but noise could hide what tells two blocks apart in both.
        if len(self._points) == 2 and words.noise < 1e-9:
            return self._form.matrix(self._form.polynomial(self._points, words))
        while True:
            form, last = self._form, self._round == _ROUNDS
            start = words.gaussian(len(form.mask)) * form.mask
            tolerance = max(4e-15, words.noise / 1000)
            floor, steps = (tolerance * np.linalg.norm(start)) ** 2, _STEPS * (10 if last else 1)
            point, error = descend(form.gradient, _inner, start, floor, tolerance / 10, steps)
            element, allowed = form.matrix(point), max(1e-9, 10 * words.noise)
            if last or (error / np.linalg.norm(point) <= allowed and words.defect(element.__matmul__) <= allowed):
                self._points.append(point)
                return element
            self._round, self._points = self._round + 1, []
            words.grow(6)
            self._form = _Form(words, self._round)

    def eigenspaces(self) -> list[Array]:
        """The eigenspaces of a first Hermitian element."""
        self.random()
        point = self._points[-1]
        values, vectors = self._form.spectrum(point * (np.sqrt(self._words.n) / np.linalg.norm(point)))
        return eigenspaces(values, vectors, self._words.tolerance)
