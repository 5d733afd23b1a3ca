"""The invariant x of a program, as the image of a small cone under a linear map.

That map is a product F·W. W takes the small program's x to coordinates on the invariant x, such as one for each orbit
of variables, and F takes those to the large x. Equations that the group makes equal are merged as rows of A·F, where
they are sparsest.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...errors import LimitError
from ...numerics.images import stored_matrix
from ...numerics.rounding import Array
from ...numerics.runs import cut
from ..forms import selection
from .components import isotypic_components
from .equations import row_norms, scaled_rows
from .indices import FREE, HEAD, LINEAR, MATRIX, IndexMap, Indices
from .orbits import orbit_sums
from .symmetry import Symmetry

#: The most entries that the reduced equations may have before they are merged, where they are dense.
MOST_DENSE = 250_000_000


class ConePart(NamedTuple):
    """A part of the small cone: its kind and size as in K, and its columns of W."""

    kind: str
    size: int
    columns: Any


def _part(kind: int, size: int, columns: Any) -> ConePart:
    """The part for a family of indices of this kind. A second-order cone or a matrix of size 1 is a linear variable."""
    return ConePart("f" if kind == FREE else "l" if size == 1 else "s" if kind == MATRIX else "q", size, columns)


class Invariants(ABC):
    """The maps F and W for one group.

    parts: those of the small cone, in any order.
    error: the relative error of `fold`.
    """

    parts: list[ConePart]
    error: float

    @abstractmethod
    def fold(self, A: Any) -> Any:
        """A·F, with the entries that are only rounding left out."""

    @abstractmethod
    def unfold(self, coordinates: Array) -> Array:
        """F·coordinates."""

    @abstractmethod
    def restrict(self, z: Array) -> Array:
        """Fᵀz."""

    @abstractmethod
    def average(self, z: Array) -> Array:
        """The average over the group of a vector of the dual's, such as c."""


class OrbitInvariants(Invariants):
    """For signed permutations. F's columns are the sums over the orbits of variables, scaled to length 1.

    off_diagonal: which of the orbits lie in a matrix, off its diagonal.
    """

    error = 1e-12

    def __init__(self, indices: Indices, symmetry: Symmetry) -> None:
        assert symmetry.permutations is not None
        self._sums, places, few = orbit_sums(indices, symmetry.permutations)
        symmetry = Symmetry([IndexMap("", stored_matrix(g)) for g in few], symmetry.order)
        count = self._sums.shape[1]
        self._lengths = np.sqrt(np.maximum(np.bincount(self._sums.indices, np.abs(self._sums.data), count), 1))
        rows, columns = indices.pair(places)
        self.off_diagonal = rows != columns
        families = symmetry.families(indices)
        label, position = np.empty(indices.n, np.intp), np.empty(indices.n, np.intp)
        for i, family in enumerate(families):
            label[family], position[family] = i, np.arange(len(family))
        # Within a family the orbits are in the order of their places, so a second-order cone's head comes first.
        order = np.lexsort((places, label[rows]))
        bounds = np.searchsorted(label[rows][order], np.arange(1, len(families)))
        linear = np.flatnonzero(indices.kind[rows] == LINEAR)
        self.parts = [ConePart("l", len(linear), selection(linear, count))]
        for family, own in zip(families, np.split(order, bounds), strict=True):
            kind = indices.kind[family[0]]
            if kind in (FREE, HEAD):
                self.parts.append(_part(kind, len(own), selection(own, count)))
            elif kind == MATRIX:
                for each in isotypic_components(symmetry.on(family, indices), len(family)):
                    entries = scaled_rows(each.entries(position[rows[own]], position[columns[own]]), self._lengths[own])
                    self.parts.append(_part(kind, each.size, selection(own, count) @ entries))

    def fold(self, A: Any) -> Any:
        folded = A @ self._sums
        if min(A.data.min(initial=0), self._sums.data.min()) < 0:
            folded = folded.multiply(abs(folded) > 1e-13 * (abs(A) @ abs(self._sums)))
        return sparse.csr_array(folded @ sparse.diags_array(1 / self._lengths))

    def unfold(self, coordinates: Array) -> Array:
        return np.asarray(self._sums @ (coordinates / self._lengths))

    def restrict(self, z: Array) -> Array:
        return np.asarray(self._sums.T @ z / self._lengths)

    def average(self, z: Array) -> Array:
        return self.unfold(self.restrict(z))


def _fixed_vectors(symmetry: Symmetry, family: Array, dual: bool) -> Array:
    """An orthonormal basis of the vectors on these indices that the elements fix, or else their transposes."""
    identity = np.eye(len(family))
    parts = [(each.matrix[family][:, family].toarray(), each.infinitesimal) for each in symmetry.elements]
    moves = np.vstack(
        [(part.T if dual else part) - (0 if infinitesimal else identity) for part, infinitesimal in parts]
    )
    _, values, rows = np.linalg.svd(moves, full_matrices=False)
    return np.asarray(rows[values <= (1e-9 + 10 * symmetry.error) * max(values[0], 1)].T)


class _Numbers:
    """F on a family of variables outside the matrices. It has the attributes that `_Matrices` describes."""

    def __init__(self, symmetry: Symmetry, family: Array, indices: Indices) -> None:
        self._family, kinds = family, indices.kind[family]
        # One invariant vector is positive on the heads, or on the linear variables. It comes first, with that sign.
        leading, columns, duals = np.isin(kinds, [LINEAR, HEAD]), [], []
        for chosen in (leading, ~leading):
            if chosen.any():
                basis, dual = (_fixed_vectors(symmetry, family[chosen], side) for side in (False, True))
                basis = np.abs(basis) if chosen is leading else basis
                columns.append(np.eye(len(family))[:, chosen] @ basis)
                duals.append(np.eye(len(family))[:, chosen] @ dual @ np.linalg.pinv(basis.T @ dual))
        self._bases = np.hstack(columns), np.hstack(duals)
        self.count = self._bases[0].shape[1]
        self.shapes = [(int(kinds[0]), self.count, self.count)]
        self.gain = 1.0

    def fold(self, A: Any) -> Any:
        return sparse.csr_array(A[:, self._family] @ self._bases[0])

    def unfold(self, coordinates: Array, x: Array, dual: bool) -> None:
        x[self._family] = self._bases[dual] @ coordinates


class _Matrices:
    """F on a family of matrices.

    shapes: for each part of the small cone, the kind of its indices, its size, and its number of coordinates.
    count: the number of coordinates in all.
    gain: about the most by which F lengthens a vector.
    """

    def __init__(self, symmetry: Symmetry, family: Array, indices: Indices) -> None:
        self._family, self._indices = family, indices
        self._components = isotypic_components(symmetry.on(family, indices), len(family))
        self._stacks = [[each.stack(dual) for each in self._components] for dual in (False, True)]
        self._places = np.concatenate([indices.start[i] + np.arange(indices.length[i]) for i in family])
        self._rows, self._columns = (np.searchsorted(family, each) for each in indices.pair(self._places))
        self.shapes = [(MATRIX, each.size, each.size**2) for each in self._components]
        self.count = sum(count for _, _, count in self.shapes)
        self.gain = max(float((stack**2).sum(axis=0).max()) for stack in self._stacks[0])

    def fold(self, A: Any) -> Any:
        A, n = sparse.csr_array(A[:, self._places]), len(self._family)
        used = np.flatnonzero(np.diff(A.indptr))
        if len(used) * self.count > MOST_DENSE:
            raise LimitError(
                f"symmetry: it is not made of signed permutations, so the {len(used)} constraints become dense rows of "
                f"{self.count} entries, more than {MOST_DENSE} in all. Use a basis in which it permutes the indices"
            )
        result = np.empty((len(used), self.count))
        adjoints = [sparse.csr_array(each.embedding.T) for each in self._components]
        for k, row in enumerate(used):
            own = slice(A.indptr[row], A.indptr[row + 1])
            rows, i = np.unique(self._rows[A.indices[own]], return_inverse=True)
            columns, j = np.unique(self._columns[A.indices[own]], return_inverse=True)
            matrix, pieces = np.zeros((len(rows), len(columns))), []
            matrix[i, j] = A.data[own]
            for adjoint, V in zip(adjoints, self._stacks[0], strict=True):
                right = (matrix @ V.reshape(n, -1)[columns]).reshape(-1, V.shape[2])
                pieces.append(adjoint @ (V[rows].reshape(-1, V.shape[2]).T @ right).ravel())
            result[k] = np.concatenate(pieces)
        return selection(used, A.shape[0]).tocsr() @ sparse.csr_array(result)

    def unfold(self, coordinates: Array, x: Array, dual: bool) -> None:
        n = len(self._family)
        total, pieces = np.zeros((n, n)), cut(coordinates, (count for _, _, count in self.shapes))
        for each, V, piece in zip(self._components, self._stacks[dual], pieces, strict=True):
            Y = (each.embedding @ piece).reshape(V.shape[2], -1)
            total += (V @ Y).reshape(n, -1) @ V.reshape(n, -1).T
        x[self._places] = ((total + total.T) / 2)[self._rows, self._columns]


class DenseInvariants(Invariants):
    """For any other group. F is the whole map, through the bases of the components, and W only sorts the parts."""

    def __init__(self, indices: Indices, symmetry: Symmetry) -> None:
        self._length, self.error = int(indices.length.sum()), 1e-11 + 10 * symmetry.error
        self._families = [
            (_Matrices if indices.kind[family[0]] == MATRIX else _Numbers)(symmetry, family, indices)
            for family in symmetry.families(indices)
        ]
        kinds, sizes, counts = zip(*(shape for family in self._families for shape in family.shapes), strict=True)
        total = sum(counts)
        columns = [selection(own, total) for own in cut(np.arange(total), counts)]
        self.parts = list(map(_part, kinds, sizes, columns))

    def _folded(self, A: Any) -> Any:
        return sparse.csr_array(sparse.hstack([family.fold(A) for family in self._families], format="csr"))

    def fold(self, A: Any) -> Any:
        folded, noise = self._folded(A), self.error * max(family.gain for family in self._families) * row_norms(A)
        folded = scaled_rows(folded, (row_norms(folded) > noise).astype(float))
        folded.eliminate_zeros()
        return folded

    def unfold(self, coordinates: Array, dual: bool = False) -> Array:
        x, pieces = np.zeros(self._length), cut(coordinates, (family.count for family in self._families))
        for family, piece in zip(self._families, pieces, strict=True):
            family.unfold(piece, x, dual)
        return x

    def restrict(self, z: Array) -> Array:
        return np.asarray(self._folded(sparse.csr_array(z[None])).toarray()[0])

    def average(self, z: Array) -> Array:
        return self.unfold(self.restrict(z), dual=True)
