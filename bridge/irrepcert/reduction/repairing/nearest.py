"""Of all right decompositions, one that lies next to the given blocks.

Any two differ only by a mixing of the copies in each component, and by one change of basis common to these copies. A
component of m copies of width w has a *multiplicity space* of dimension mw. A copy is a subspace of dimension w in it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...numerics.blocks import Block, polar_factor
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import cut, edges_of
from ..bases.encoding import standard_turn, tile_units, units
from ..finding.subspaces import Component
from ..finding.unitary import UnitaryImages

# Copies at this angle or more to those already chosen are chosen first.
_DISTINCT = 0.1
# A copy repeats the others if its angle to them is below the one at which `certify` calls blocks dependent, or if the
# blocks' own leaks, times this factor, explain the angle.
_DEPENDENT, _LEAKS = 1e-8, 10


@dataclass
class GivenBlock:
    """One of the caller's blocks, in the coordinates in which the images are unitary, and what became of it.

    basis: orthonormal, and next to the given columns if there are any.
    scale: the common length of the given columns, if they are nearly orthogonal and of one length.
    spaces: by component, its part of the nearest invariant subspace, in the multiplicity space.
    miss: the distance to that subspace.
    places: (component, copy) for each block of the result that came from it.
    """

    basis: Array
    has_columns: bool
    scale: float | None
    spaces: dict[int, Array] = field(default_factory=dict)
    miss: float = 0.0
    places: list[tuple[int, int]] = field(default_factory=list)


def _in_frame(block: Block, frame: UnitaryImages) -> GivenBlock:
    if frame.forth is None:
        return GivenBlock(block.basis, block.given is not None, None)
    basis = np.linalg.qr(frame.forth @ block.basis)[0]
    if block.given is None:
        return GivenBlock(basis, False, None)
    left, sizes, right = np.linalg.svd(adjoint(basis) @ frame.forth @ block.given)
    return GivenBlock(basis @ left @ right, True, float(sizes.mean()) if sizes[-1] > 0.9 * sizes[0] else None)


def _locate(located: list[GivenBlock], components: list[Component]) -> None:
    """Fills in each block's `spaces` and `miss`.

    The nearest invariant subspace is spanned by the eigenvectors above ½ of the group average of the block's projector.
    """
    joint = np.hstack([copy for component in components for copy in component.copies])
    edges = edges_of(len(each.copies) * each.copies.shape[2] for each in components)
    dimensions = np.array([each.copies.shape[2] for each in components])
    overlaps = adjoint(joint) @ np.hstack([given.basis for given in located])
    columns = cut(overlaps, (given.basis.shape[1] for given in located), axis=1)
    for given, overlap in zip(located, columns, strict=True):
        weights = np.add.reduceat((np.abs(overlap) ** 2).sum(axis=1), edges[:-1])
        excess = -given.basis.shape[1]
        for c in map(int, np.flatnonzero(weights > dimensions / 2)):
            (m, _, d), width = components[c].copies.shape, components[c].width
            own = overlap[edges[c] : edges[c + 1]].reshape(m, d // width, width, -1)
            flat = own.swapaxes(1, 2).reshape(m * width, -1)
            spread = np.hstack([_on_tiles(unit, flat) for unit in tile_units(width)])
            vectors, sizes, _ = np.linalg.svd(spread, full_matrices=False)
            count = int((sizes**2 > 0.501 * d).sum()) // width
            if count:
                space = given.spaces[c] = vectors[:, : count * width]
                inside = (space @ (adjoint(space) @ flat)).reshape(m, width, d // width, -1)
                own -= inside.swapaxes(1, 2)
                overlap[edges[c] : edges[c + 1]] = own.reshape(m * d, -1)
                excess += count * d
        given.miss = math.sqrt(max(0.0, 2 * float(np.linalg.norm(overlap)) ** 2 + excess))


def _on_tiles(unit: Array, matrix: Array) -> Array:
    """(I ⊗ unit) @ matrix."""
    return np.asarray((unit @ matrix.reshape(-1, len(unit), matrix.shape[1])).reshape(matrix.shape))


class _ChosenCopies:
    """The copies chosen so far in one multiplicity space."""

    def __init__(self, component: Component) -> None:
        self._width = component.width
        self.size = len(component.copies) * component.width
        self._taken = np.empty((self.size, 0), component.copies.dtype)
        self.chosen: list[Array] = []

    def _copy(self, vector: Array) -> Array:
        """The copy that holds a vector."""
        return np.hstack([_on_tiles(unit, vector / np.linalg.norm(vector)) for unit in tile_units(self._width)])

    def take(self, space: Array, oblique: bool, angle: float = _DISTINCT) -> range:
        """Choose the copies in a subspace that lie at more than this angle to the earlier ones, and return their
        numbers. Each is made orthogonal to the earlier ones, unless it may stay `oblique`."""
        start, rest = len(self.chosen), space - self._taken @ (adjoint(self._taken) @ space)
        while np.linalg.norm(rest) > angle * math.sqrt(self._width):
            vector = rest[:, [np.linalg.norm(rest, axis=0).argmax()]]
            copy = self._copy(vector - self._taken @ (adjoint(self._taken) @ vector))
            self._taken, rest = np.hstack([self._taken, copy]), rest - copy @ (adjoint(copy) @ rest)
            self.chosen.append(self._copy(space[:, :1]) if oblique and space.shape[1] == self._width else copy)
        return range(start, len(self.chosen))


def _mixed(component: Component, chosen: list[Array]) -> Array:
    """The bases (m, n, d) of the copies that were chosen in the multiplicity space."""
    (m, n, d), width = component.copies.shape, component.width
    mixing = np.array(chosen).reshape(m, m, width, width)
    mixed = np.tensordot(mixing, component.copies.reshape(m, n, d // width, width), axes=((1, 2), (0, 3)))
    return np.moveaxis(mixed, 1, 3).reshape(m, n, d)


def _turned(copies: Array, width: int, located: dict[int, GivenBlock], rng: np.random.Generator) -> Array:
    """The copies with the columns of the first given block, as far as the standard form allows, and each with its own
    given block's sign or phase."""
    if not located:
        return copies
    d = copies.shape[2]
    commutant = units(width, d)
    lead, given = next(iter(located.items()))
    turn = polar_factor(adjoint(copies[lead]) @ given.basis)
    if width > 1:
        turn = turn @ standard_turn(turn.T @ commutant[1:] @ turn, rng)
    copies = copies @ turn
    for j, given in located.items():
        parts = np.tensordot(commutant, adjoint(copies[j]) @ given.basis, axes=2)
        if np.linalg.norm(parts) > 1e-6:
            copies[j] = copies[j] @ np.tensordot(parts / np.linalg.norm(parts), commutant, axes=1)
        copies[j] *= given.scale or 1.0
    return copies


def next_to(
    blocks: Sequence[Block], components: list[Component], frame: UnitaryImages, rng: np.random.Generator
) -> tuple[list[Component], list[GivenBlock]]:
    """The decomposition in the order of the given blocks, with what is new last; and what became of each block."""
    located = [_in_frame(block, frame) for block in blocks]
    _locate(located, components)
    mixings = [_ChosenCopies(component) for component in components]
    columns: list[dict[int, GivenBlock]] = [{} for _ in components]

    def is_single(given: GivenBlock) -> bool:
        """Whether the block's invariant subspace holds at most one irreducible copy."""
        return [space.shape[1] for space in given.spaces.values()] == [components[c].width for c in given.spaces][:1]

    # Good blocks choose first, so that a bad one displaces none. Every invariant inner product is as good as another,
    # so the copies of a representation that is not unitary need not be orthogonal in ours.
    ranked = sorted(located, key=lambda given: (round(math.log10(given.miss + 1e-11)), not is_single(given)))
    leaks = [0.0] * len(components)
    for given in ranked:
        for c, space in given.spaces.items():
            taken = mixings[c].take(space, oblique=frame.forth is not None)
            given.places += [(c, j) for j in taken]
            leaks[c] = max(leaks[c], given.miss) if taken else leaks[c]
    # A copy that is close to the others, but independent of them, gets a place that is still free.
    for given in ranked:
        for c, space in given.spaces.items():
            angle = min(_DISTINCT, max(_DEPENDENT, _LEAKS * max(leaks[c], given.miss)))
            given.places += [(c, j) for j in mixings[c].take(space, oblique=False, angle=angle)]
        if given.has_columns and given.places and is_single(given):
            c, j = given.places[0]
            if given.basis.shape[1] == components[c].copies.shape[2]:
                columns[c][j] = given
    for mixing in mixings:
        mixing.take(np.eye(mixing.size), oblique=False)

    taken_places = [place for given in located for place in given.places]
    order: dict[int, list[int]] = {}
    for c, j in dict.fromkeys(
        taken_places + [(c, j) for c, each in enumerate(mixings) for j in range(len(each.chosen))]
    ):
        order.setdefault(c, []).append(j)
    result: list[Component] = []
    moved: dict[tuple[int, int], tuple[int, int]] = {}
    for c, copies in order.items():
        width = components[c].width
        moved |= {(c, j): (len(result), k) for k, j in enumerate(copies)}
        turned = _turned(_mixed(components[c], mixings[c].chosen), width, columns[c], rng)
        result.append(Component(turned[copies], width))
    for given in located:
        given.places = [moved[place] for place in given.places]
    return result, located
