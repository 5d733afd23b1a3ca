"""The steps that both searches share: cutting subspaces by eigenvalues, and reading the type of a real one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.rounding import Array, adjoint
from .words import Words

# An eigenvector errs by the rounding error over the gap. Smaller gaps than this part of the spread are left uncut.
_GAP = 1 / 200


@dataclass(frozen=True)
class Component:
    """All copies of one irreducible representation.

    copies: (m, n, d), bases that carry the same matrices, in standard form.
    width: the dimension of the commutant of one copy: 1, 2 or 4, as `encoding` explains.
    """

    copies: Array
    width: int


def eigenspaces(values: Array, vectors: Array, tolerance: float) -> list[Array]:
    """The eigenvectors, by clusters of eigenvalues."""
    gaps = np.diff(values)
    widest = gaps.max(initial=0)
    least = max(min(_GAP * (values[-1] - values[0]), widest / 4), tolerance)
    return np.hsplit(vectors, np.flatnonzero(gaps > least) + 1)


def probes(bases: list[Array], words: Words) -> Array:
    """A random unit vector from each subspace, side by side."""
    vectors = np.stack([basis @ words.gaussian(basis.shape[1]) for basis in bases], axis=1)
    return np.asarray(vectors / np.linalg.norm(vectors, axis=0))


def refine(bases: list[Array], hermitian: Any, words: Words) -> list[Array]:
    """Cuts each subspace into the eigenspaces that this element has on it. With no subspaces, cuts the whole space."""
    if not bases:
        return eigenspaces(*np.linalg.eigh(hermitian), words.tolerance)
    vectors = probes(bases, words)
    moved = hermitian @ vectors
    moved -= vectors * np.vecdot(vectors.T, moved.T)
    refined = []
    for basis, rest in zip(bases, moved.T, strict=True):
        if np.linalg.norm(rest.conj() @ basis) <= words.tolerance:
            refined.append(basis)
        else:
            values, turn = np.linalg.eigh(adjoint(basis) @ (hermitian @ basis))
            refined += eigenspaces(values, basis @ turn, words.tolerance)
    return refined


def imaginary_units(tiles: Array, tolerance: float) -> Array:
    """A stack that is empty, or holds i, or i, j and k: from commutant elements on one real irreducible subspace."""
    d = tiles.shape[1]
    _, sizes, directions = np.linalg.svd((tiles - tiles.swapaxes(1, 2)).reshape(len(tiles), -1), full_matrices=False)
    found = directions[sizes > tolerance * math.sqrt(d)].reshape(-1, d, d) * math.sqrt(d)
    if len(found) == 2 and d % 4 == 0:
        return np.array([*found, found[0] @ found[1]])
    return np.asarray(found[: 1 - d % 2])
