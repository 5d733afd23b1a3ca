"""A decomposition from random elements of the group's algebra, which need no averaging.

The algebra and the commutant are each other's commutants. So the algebra cuts the space into *slices* that are
irreducible for the commutant, each with one vector from every copy of a component. Harmonised slices, read across, are
harmonised copies. This fails if the elements are not generic enough, so the caller must test the result.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...numerics.blocks import polar_factor
from ...numerics.images import Image
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import starts_of
from ...proof.problem import Progress
from ...proof.progress import single_step
from ..bases.encoding import standard_turn
from .subspaces import Component, finest_subspaces, imaginary_units, probes, sized
from .words import Words

_MAX_ELEMENTS = 12
_WORDS = 10
# A reflection exchanges the quaternions' action from the left with that from the right.
_MIRROR = {1: [1], 2: [1, 1], 4: [1, 1, 1, -1]}


class Algebra:
    """Random combinations of the words; or polynomials in a Lie algebra and its discrete images, which stay sparse."""

    def __init__(self, words: Words, lie: Sequence[Any], discrete: Sequence[Image]) -> None:
        self.words = words
        self._terms = [*map(sized, lie), *(image.dense() for image in discrete)] if lie else []
        if not lie:
            words.grow(_WORDS - len(words.elements))

    def _linear(self) -> Any:
        weights = self.words.gaussian(len(self._terms))
        return sized(sum(weight * term for weight, term in zip(weights, self._terms, strict=True)))

    def random(self) -> Any:
        """A dense or sparse element."""
        return self._linear() + self._linear() @ self._linear() if self._terms else self.words.combination()


def _harmonised(slices: list[Array], hermitian: Any, words: Words) -> list[Array]:
    """The classes of equivalent slices, as stacks. Each slice is turned to match the one most strongly linked to it."""
    sizes = np.array([each.shape[1] for each in slices])
    joint, starts = np.hstack(slices), starts_of(sizes)
    moved = hermitian @ joint
    links = np.add.reduceat(np.abs(adjoint(hermitian @ probes(slices, words)) @ joint) ** 2, starts, axis=1)
    links *= sizes[:, None] == sizes
    classes: list[list[Array]] = []
    turns: dict[int, Array] = {}
    strongest, parents = np.zeros(len(slices)), np.zeros(len(slices), int)
    for _ in slices:
        j = int(strongest.argmax())
        if strongest[j] > words.tolerance**2:
            k = parents[j]
            turns[j] = polar_factor(adjoint(slices[j]) @ moved[:, starts[k] : starts[k] + sizes[k]] @ turns[k])
        else:
            turns[j] = np.eye(sizes[j])
            classes.append([])
        classes[-1].append(slices[j] @ turns[j])
        strongest[j], links[:, j] = -1, -1
        parents[links[j] > strongest] = j
        strongest = np.maximum(strongest, links[j])
    return [np.array(each) for each in classes]


def _read_across(stack: Array, elements: list[Any], words: Words) -> Component:
    """The component of a class of harmonised slices. Its k-th copy takes the k-th vectors of every slice."""
    count, n, size = stack.shape
    width = 1
    if not words.is_complex and size % 2 == 0:
        left, right = np.tensordot(words.gaussian(2, count) / math.sqrt(count), stack, axes=1)
        tiles = np.array([left.T @ (each @ right) for each in elements])
        if len(imaginary := imaginary_units(tiles, words.tolerance)):
            stack, width = stack @ standard_turn(imaginary, words.rng), len(imaginary) + 1
    tiles = stack.reshape(count, n, -1, width) * _MIRROR[width]
    return Component(tiles.transpose(2, 1, 0, 3).reshape(-1, n, count * width), width)


def find_by_algebra(algebra: Algebra, progress: Progress) -> list[Component]:
    """Orthonormal bases that fill the space. They are those of all irreducible blocks, if they are invariant."""
    words = algebra.words
    slices, elements = finest_subspaces(algebra.random, [], _MAX_ELEMENTS, words, progress)
    with single_step(progress, "harmonising copies"):
        stacks = _harmonised(slices, elements[0] + elements[0].conj().T, words)
        return [_read_across(stack, elements, words) for stack in stacks]
