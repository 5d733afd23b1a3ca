"""A decomposition of a unitary representation, from random elements of its commutant.

The eigenspaces of a Hermitian element are invariant. A subspace on which every such element is a scalar is irreducible.
An element's tile between two irreducible subspaces is zero, or else a multiple of a unitary that intertwines them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...numerics.blocks import polar_factor
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import cut
from ...proof.problem import Progress
from ..bases.encoding import standard_turn
from .gradients import commutant_elements
from .polish import defect_of
from .subspaces import Component, imaginary_units, probes, refine
from .words import Words

_MAX_ELEMENTS = 40
_STAGE = "finding blocks"
# Blocks from a short cut are kept if their relative defect is below this.
_SOUND = 1e-7


@dataclass(frozen=True)
class Commutant:
    """All that this search asks of a representation.

    random: returns a new, generic matrix that commutes with the group.
    parts: sets of coordinates that each span an invariant subspace.
    start: returns invariant subspaces that fill the space, from a short cut; or none. With several parts, always none.
    """

    random: Callable[[], Array]
    parts: list[Array]
    start: Callable[[], list[Array]]


def _split(source: Commutant, words: Words, progress: Progress) -> tuple[list[Array], list[Array]]:
    """Irreducible subspaces, and two elements of the commutant that had no part in choosing them."""
    found = [source.start() for _ in source.parts]
    idle: list[Array] = []
    for step in range(_MAX_ELEMENTS):
        element, before = source.random(), sum(map(len, found))
        element *= math.sqrt(words.n) / np.linalg.norm(element)
        done = 0
        for i, rows in enumerate(source.parts):
            progress(f"{_STAGE}, pass {step + 1}", done, words.n)
            own = element if len(rows) == words.n else element[np.ix_(rows, rows)]
            found[i], done = refine(found[i], own + adjoint(own), words), done + len(rows)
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


def _groups(bases: list[Array], elements: list[Array], words: Words) -> list[list[int]]:
    """The classes of equivalent subspaces."""
    vectors = probes(bases, words)
    moved = np.hstack([element @ vectors for element in elements])
    links = np.array([(np.abs(adjoint(basis) @ moved) ** 2).sum(axis=0) for basis in bases])
    links = links.reshape(len(bases), len(elements), -1).sum(axis=1)
    dimensions = np.array([basis.shape[1] for basis in bases])
    linked = (links + links.T > 4 * words.tolerance**2) & (dimensions[:, None] == dimensions)
    groups, left = [], np.ones(len(bases), bool)
    for j in range(len(bases)):
        if left[j]:
            left[j] = False
            groups.append([j, *map(int, np.flatnonzero(linked[j] & left))])
            left[groups[-1]] = False
    return groups


def _component(bases: list[Array], moved: Array, words: Words) -> Component:
    """Harmonises equivalent subspaces. `moved` holds each commutant element times the first basis."""
    first, turn, width = bases[0], np.eye(bases[0].shape[1]), 1
    if not words.is_complex and len(imaginary := imaginary_units(first.T @ moved, words.tolerance)):
        turn, width = standard_turn(imaginary, words.rng), len(imaginary) + 1
    copies = np.empty((len(bases), *first.shape), first.dtype)
    copies[0] = first if width == 1 else first @ turn
    for j, basis in enumerate(bases[1:], 1):
        copies[j] = basis @ (polar_factor(max(adjoint(basis) @ moved, key=lambda t: np.abs(t).max())) @ turn)
    return Component(copies, width)


def find_by_commutant(source: Commutant, words: Words, progress: Progress) -> list[Component]:
    """Orthonormal bases of all irreducible blocks, by component."""
    bases, elements = _split(source, words, progress)
    groups = _groups(bases, elements, words)
    firsts = np.hstack([bases[group[0]] for group in groups])
    moved = cut(np.array([element @ firsts for element in elements]), (bases[g[0]].shape[1] for g in groups), axis=2)
    del elements
    components = []
    for group, own in zip(groups, moved, strict=True):
        components.append(_component([bases[j] for j in group], own, words))
        progress("harmonising copies", len(components), len(groups))
    return components


def sound_or_by_gradients(components: list[Component], words: Words, progress: Progress) -> list[Component]:
    """What a short cut has found, if it is sound. Otherwise the result of a search that works for any generators."""
    if components and defect_of(components, words) < _SOUND:
        return components
    source = Commutant(commutant_elements(words).__next__, [np.arange(words.n)], list)
    return find_by_commutant(source, words, progress)
