"""The steps that both searches share: cutting subspaces by eigenvalues, and reading the type of a real one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.rounding import Array, adjoint
from ...numerics.sparse import as_dense, computed_norm
from ...proof.problem import Progress
from ...proof.progress import single_step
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


def sized(matrix: Any) -> Any:
    """A dense or sparse matrix, scaled to the norm of a unitary one."""
    size = computed_norm(matrix)
    return matrix * (math.sqrt(matrix.shape[0]) / size) if size else matrix


def _eigenspaces(values: Array, vectors: Array, tolerance: float) -> list[Array]:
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
        return _eigenspaces(*np.linalg.eigh(as_dense(hermitian)), words.tolerance)
    vectors = probes(bases, words)
    moved = hermitian @ vectors
    moved -= vectors * np.vecdot(vectors.T, moved.T)
    refined = []
    for basis, rest in zip(bases, moved.T, strict=True):
        if np.linalg.norm(rest.conj() @ basis) <= words.tolerance:
            refined.append(basis)
        else:
            values, turn = np.linalg.eigh(adjoint(basis) @ (hermitian @ basis))
            refined += _eigenspaces(values, basis @ turn, words.tolerance)
    return refined


def finest_subspaces(
    random: Callable[[], Any], bases: list[Array], most: int, words: Words, progress: Progress
) -> tuple[list[Array], list[Any]]:
    """Refines the subspaces by the Hermitian parts of at most so many random matrices, until two in a row cut nothing.

    Returns the subspaces and those two matrices, which had no part in choosing them; or else the last one.
    """
    idle: list[Any] = []
    for step in range(most):
        with single_step(progress, f"finding blocks, pass {step + 1}"):
            element, before = sized(random()), len(bases)
            bases = refine(bases, element + element.conj().T, words)
        idle = [*idle, element] if len(bases) == before else []
        if len(idle) == 2:
            break
    return bases, idle or [element]


def imaginary_units(tiles: Array, tolerance: float) -> Array:
    """A stack that is empty, or holds i, or i, j and k: from commutant elements on one real irreducible subspace."""
    d = tiles.shape[1]
    _, sizes, directions = np.linalg.svd((tiles - tiles.swapaxes(1, 2)).reshape(len(tiles), -1), full_matrices=False)
    found = directions[sizes > tolerance * math.sqrt(d)].reshape(-1, d, d) * math.sqrt(d)
    if len(found) == 2 and d % 4 == 0:
        return np.array([*found, found[0] @ found[1]])
    return np.asarray(found[: 1 - d % 2])
