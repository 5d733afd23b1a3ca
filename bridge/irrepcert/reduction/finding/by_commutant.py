"""A decomposition of a unitary representation, from random elements of its commutant.

The eigenspaces of a Hermitian element are invariant. A subspace on which every such element is a scalar is irreducible.
An element's tile between two irreducible subspaces is zero, or else a multiple of a unitary that intertwines them.
"""

from collections.abc import Callable

import numpy as np

from ...numerics.blocks import polar_factor
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import cut
from ...proof.problem import Progress
from ..bases.encoding import standard_turn
from .gradients import commutant_elements
from .polish import defect_of
from .subspaces import Component, finest_subspaces, imaginary_units, probes
from .words import Words

_MAX_ELEMENTS = 40
# Blocks from a short cut are kept if their relative defect is below this.
_SOUND = 1e-7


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
    copies = np.empty((len(bases), *first.shape), moved.dtype)
    copies[0] = first if width == 1 else first @ turn
    for j, basis in enumerate(bases[1:], 1):
        copies[j] = basis @ (polar_factor(max(adjoint(basis) @ moved, key=lambda t: np.abs(t).max())) @ turn)
    return Component(copies, width)


def find_by_commutant(
    random: Callable[[], Array], start: list[Array], words: Words, progress: Progress
) -> list[Component]:
    """Orthonormal bases of all irreducible blocks, by component.

    random: returns a new, generic matrix that commutes with the group.
    start: invariant subspaces that fill the space, each of which is cut on its own; or none.
    """
    bases, elements = finest_subspaces(random, start, _MAX_ELEMENTS, words, progress)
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
    return find_by_commutant(commutant_elements(words).__next__, [], words, progress)
