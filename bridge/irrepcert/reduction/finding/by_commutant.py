"""A decomposition of a unitary representation, from random elements of its commutant.

The eigenspaces of a Hermitian element are invariant. A subspace on which every such element is a number is irreducible.
An element's tile between two irreducible subspaces is zero, or else a multiple of a unitary that intertwines them.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.blocks import polar_factor
from ...numerics.rounding import Array, adjoint
from ...proof.problem import Progress
from ..encoding import standard_turn
from .commutant import Commutant
from .words import Words

_MAX_ELEMENTS = 40
# An eigenvector errs by the rounding error over the gap. Smaller gaps than this part of the spread are left uncut.
_GAP = 1 / 200
_STAGE = "finding blocks"


@dataclass(frozen=True)
class Component:
    """copies: (m, n, d), bases that carry the same matrices, in the standard form for this width."""

    copies: Array
    width: int


def cut(values: Array, vectors: Array, tolerance: float) -> list[Array]:
    """The eigenvectors, by clusters of eigenvalues."""
    gaps = np.diff(values)
    widest = gaps.max(initial=0)
    least = max(min(_GAP * (values[-1] - values[0]), widest / 4), tolerance)
    return np.hsplit(vectors, np.flatnonzero(gaps > least) + 1)


def probes(bases: list[Array], words: Words) -> Array:
    """A random unit vector from each subspace, side by side."""
    vectors = np.stack([basis @ words.gaussian(basis.shape[1]) for basis in bases], axis=1)
    return np.asarray(vectors / np.linalg.norm(vectors, axis=0))


def refine(bases: list[Array], hermitian: Any, tolerance: float, words: Words) -> list[Array]:
    """The subspaces of one part, with those cut on which this element is not a number."""
    if not bases:
        return cut(*np.linalg.eigh(hermitian), tolerance)
    vectors = probes(bases, words)
    moved = hermitian @ vectors
    moved -= vectors * np.vecdot(vectors.T, moved.T)
    refined = []
    for basis, rest in zip(bases, moved.T, strict=True):
        if np.linalg.norm(rest.conj() @ basis) <= tolerance:
            refined.append(basis)
        else:
            values, turn = np.linalg.eigh(adjoint(basis) @ (hermitian @ basis))
            refined += cut(values, basis @ turn, tolerance)
    return refined


def _split(source: Commutant, tolerance: float, words: Words, progress: Progress) -> tuple[list[Array], list[Array]]:
    """Irreducible subspaces, and two elements of the commutant that had no part in choosing them."""
    found: list[list[Array]] = [[] for _ in source.parts]
    if source.spectrum is not None:
        found = [cut(*source.spectrum(), tolerance)]
    idle: list[Array] = []
    for step in range(_MAX_ELEMENTS):
        element, before = source.random(), sum(map(len, found))
        element *= math.sqrt(words.n) / np.linalg.norm(element)
        done = 0
        for i, rows in enumerate(source.parts):
            progress(f"{_STAGE}, pass {step + 1}", done, words.n)
            own = element if len(rows) == words.n else element[np.ix_(rows, rows)]
            found[i], done = refine(found[i], own + adjoint(own), tolerance, words), done + len(rows)
        progress(f"{_STAGE}, pass {step + 1}", done, words.n)
        idle = [*idle, element] if sum(map(len, found)) == before else []
        if len(idle) == 2:
            break
    bases = []
    for rows, local in zip(source.parts, found, strict=True):
        for basis in local:
            bases.append(np.zeros((words.n, basis.shape[1]), element.dtype))
            bases[-1][rows] = basis
    return bases, idle or [element]


def _groups(bases: list[Array], elements: list[Array], tolerance: float, words: Words) -> list[list[int]]:
    """The classes of equivalent subspaces."""
    vectors = probes(bases, words)
    moved = np.hstack([element @ vectors for element in elements])
    links = np.array([(np.abs(adjoint(basis) @ moved) ** 2).sum(axis=0) for basis in bases])
    links = links.reshape(len(bases), len(elements), -1).sum(axis=1)
    dimensions = np.array([basis.shape[1] for basis in bases])
    linked = (links + links.T > 4 * tolerance**2) & (dimensions[:, None] == dimensions)
    groups, left = [], np.ones(len(bases), bool)
    for j in range(len(bases)):
        if left[j]:
            left[j] = False
            groups.append([j, *map(int, np.flatnonzero(linked[j] & left))])
            left[groups[-1]] = False
    return groups


def imaginary_units(tiles: Array, tolerance: float) -> Array:
    """None, or i, or i, j and k, from the tiles of commutant elements on one real irreducible subspace."""
    d = tiles.shape[1]
    _, sizes, directions = np.linalg.svd((tiles - tiles.swapaxes(1, 2)).reshape(len(tiles), -1), full_matrices=False)
    found = directions[sizes > tolerance * math.sqrt(d)].reshape(-1, d, d) * math.sqrt(d)
    if len(found) == 2 and d % 4 == 0:
        return np.array([*found, found[0] @ found[1]])
    return np.asarray(found[: 1 - d % 2])


def _component(bases: list[Array], moved: Array, tolerance: float, words: Words) -> Component:
    """Harmonise equivalent subspaces. `moved` holds each commutant element times the first basis."""
    first, turn, width = bases[0], np.eye(bases[0].shape[1]), 1
    if not words.is_complex and len(imaginary := imaginary_units(first.T @ moved, tolerance)):
        turn, width = standard_turn(imaginary, words.rng), len(imaginary) + 1
    copies = np.empty((len(bases), *first.shape), first.dtype)
    copies[0] = first if width == 1 else first @ turn
    for j, basis in enumerate(bases[1:], 1):
        copies[j] = basis @ (polar_factor(max(adjoint(basis) @ moved, key=lambda t: np.abs(t).max())) @ turn)
    return Component(copies, width)


def find(source: Commutant, words: Words, progress: Progress) -> list[Component]:
    """Orthonormal bases of all irreducible blocks, by component."""
    tolerance = words.tolerance
    bases, elements = _split(source, tolerance, words, progress)
    groups = _groups(bases, elements, tolerance, words)
    firsts = np.hstack([bases[group[0]] for group in groups])
    edges = np.cumsum([bases[group[0]].shape[1] for group in groups])[:-1]
    moved = np.split(np.array([element @ firsts for element in elements]), edges, axis=2)
    del elements
    components = []
    for group, own in zip(groups, moved, strict=True):
        components.append(_component([bases[j] for j in group], own, tolerance, words))
        progress("harmonising copies", len(components), len(groups))
    return components
