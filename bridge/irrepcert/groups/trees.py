"""A stabiliser chain for a group that permutes very many lines. See docs/proofs/words.md.

To save memory, it holds each transversal element as a path in a tree, and compares elements only on a few lines.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..numerics.rounding import Array
from .lines import LineAction
from .words import WordBound
from .work import CALL, OverLimit, Work

#: The limit of work, in operations: about 15 s.
_WORK = 4e9
# A vector is one whole number: its line in the low bits, and its power of the root of unity above them.
# Powers are reduced only now and then. `tree_bound` checks that the limit on work keeps their sums from overflowing.
_BITS = 20
_LINE = 2**_BITS - 1
# A level adds this many new generators at once. More of them give shorter paths, but more products to test.
_AT_ONCE = 6


@dataclass(frozen=True)
class Base:
    """Lines such that a word of at most `length` factors that fixes their vectors is proved to be the identity."""

    lines: Array
    length: float


class _StoredElements:
    """The images of all vectors under each stored element, and its length. Element e ^ 1 is the inverse of e."""

    def __init__(self, moduli: Array, base: Base, work: Work) -> None:
        self.moduli, self.base, self.work = moduli, base, work
        self.table = np.empty((0, len(moduli)), np.int64)
        self.lengths: list[float] = []

    def store(self, images: Array, length: float) -> int:
        """Keep an element whose word has this length, and its inverse. Returns the element's number."""
        count = len(self.lengths)
        self.work.spend(10 * len(images), 10, held=count * images.nbytes)
        if count == len(self.table):
            self.table = np.resize(self.table, (count + 2 + count // 4 * 2, len(images)))
        self.table[count] = self.reduced(images)
        self.table[count + 1] = self.inverse(images)
        self.lengths += [length, length]
        return count

    def inverse(self, images: Array) -> Array:
        result = np.empty_like(images)
        result[images & _LINE] = np.arange(len(images)) + (-(images >> _BITS) % self.moduli << _BITS)
        return result

    def apply(self, elements: Array, vectors: Array) -> Array:
        """Row i of the vectors, moved by elements[i]."""
        self.work.spend(2 * vectors.size, 8)
        lines = vectors & _LINE
        return np.asarray(self.table.ravel().take(lines + elements[:, None] * self.table.shape[1]) + (vectors - lines))

    def reduced(self, vectors: Array) -> Array:
        """The same vectors, each with its power taken modulo its line's modulus."""
        self.work.spend(3 * vectors.size, 6)
        lines = vectors & _LINE
        return np.asarray(lines + ((vectors >> _BITS) % self.moduli[lines] << _BITS))


class _TreeLevel:
    """One level of the chain: the orbit of one line of the base or, once that line is fixed, of its vector's phase.

    A *place* is a point that the orbit may hold: a line or, if `of_phase`, a power of the root of unity.
    column: the index of the line in the base.
    """

    def __init__(self, elements: _StoredElements, column: int, of_phase: bool) -> None:
        self.elements, self.column, self.of_phase = elements, column, of_phase
        self.line = int(elements.base.lines[column])
        self.root = 0 if of_phase else self.line
        self.size = int(elements.moduli[self.line]) if of_phase else len(elements.moduli)
        self.generators: list[int] = []
        self.next: _TreeLevel | None = None
        #: For each place, the length of the shortest path from the root, and that path's last element.
        self.costs, self.last = np.full(self.size, np.inf), np.zeros(self.size, np.intp)
        self.costs[self.root] = 0
        #: The size of the orbit, and the length of its longest path.
        self.count, self.longest = 1, 0.0

    def chain(self) -> list["_TreeLevel"]:
        return [self, *(self.next.chain() if self.next else [])]

    def _step(self, elements: Array | int, places: Array) -> Array:
        """Where the elements take these places."""
        table = self.elements.table
        if self.of_phase:
            return np.asarray((places + (table[elements, self.line] >> _BITS)) % self.size)
        return np.asarray(table[elements, places] & _LINE)

    def _grow(self) -> tuple[Array, Array]:
        """Find the shortest paths. Return the orbit, and the image of the base under each path."""
        elements, front = self.elements, np.flatnonzero(self.costs < np.inf)
        while len(front):
            elements.work.spend(12 * len(front) * len(self.generators) + self.size, 20 * len(self.generators))
            before = self.costs.copy()
            for element in (generator ^ back for generator in self.generators for back in (0, 1)):
                places, costs = self._step(element, front), before[front] + elements.lengths[element]
                better = costs < self.costs[places]
                self.costs[places[better]], self.last[places[better]] = costs[better], element
            front = np.flatnonzero(self.costs < before)
        orbit = np.flatnonzero(self.costs < np.inf)
        self.count, self.longest = len(orbit), float(self.costs[orbit].max())
        elements.work.spend(0, held=8 * len(orbit) * len(elements.base.lines))
        images, done = np.tile(elements.base.lines, (len(orbit), 1)), orbit == self.root
        parents = np.searchsorted(orbit, np.where(done, self.root, self._step(self.last[orbit] ^ 1, orbit)))
        while len(due := np.flatnonzero(~done & done[parents])):
            elements.work.spend(len(orbit))
            images[due], done[due] = elements.apply(self.last[orbit[due]], images[parents[due]]), True
        return orbit, images

    def _places(self, images: Array) -> Array:
        """Where each element takes this level's root, read from its images of the base."""
        return (images[:, self.column] >> _BITS) % self.size if self.of_phase else images[:, self.column] & _LINE

    def _back(self, vectors: Array, places: Array) -> Array:
        """Each row, moved along the path from its place to the root. A place outside the orbit has no path."""
        vectors, active = vectors.copy(), np.flatnonzero(self.costs[places] < np.inf)
        places = places[active]
        while (away := places != self.root).any():
            active, places = active[away], places[away]
            steps = self.last[places] ^ 1
            vectors[active], places = self.elements.apply(steps, vectors[active]), self._step(steps, places)
        return vectors

    def _schreier(self, generator: int, place: Array, length: float) -> int:
        """Store the element that goes from the root to a place, takes one step, and returns to the root."""
        elements = self.elements
        if place == self.root == self._step(generator, place):
            return generator
        forward = elements.inverse(self._back(np.arange(len(elements.moduli))[None], place)[0])
        moved = elements.apply(np.array([generator]), forward[None])
        return elements.store(self._back(moved, self._step(generator, place))[0], length)

    def add(self, generators: list[int]) -> None:
        """Add generators, and extend the later levels until Sims's test passes. Short products go first."""
        elements, base = self.elements, self.elements.base
        self.generators += generators
        orbit, images = self._grow()
        steps, starts = np.repeat(self.generators, len(orbit)), np.tile(np.arange(len(orbit)), len(self.generators))
        elements.work.spend(40 * len(steps), held=50 * len(steps))
        ends = self._step(steps, orbit[starts])
        lengths = self.costs[orbit[starts]] + np.array(elements.lengths)[steps] + self.costs[ends]
        due, batch = np.argsort(lengths, kind="stable"), 256
        due = due[(self.last[ends[due]] != steps[due]) | (ends[due] == self.root)]
        while len(due):
            part, later = due[:batch], [level for level in self.chain()[1:] if level.count > 1]
            left = products = self._back(elements.apply(steps[part], images[starts[part]]), ends[part])
            for level in later:
                left = level._back(left, level._places(left))
            if not lengths[part].max() + sum(level.longest for level in later) <= base.length:
                raise OverLimit
            failed = np.flatnonzero((elements.reduced(left) != base.lines).any(axis=1))
            if not len(failed):
                due, batch = due[batch:], min(2 * batch, 1 + 2**17 // len(base.lines))
                continue
            products = elements.reduced(products[failed])
            # Of equal products, only the first, which is the shortest, is kept.
            distinct = list({row.tobytes(): i for i, row in reversed(list(enumerate(products)))}.values())
            chosen = part[failed[sorted(distinct)]]
            # Every generator that fixes the root is passed down. For simple reflections, the next level needs no more.
            inherited = (orbit[starts[chosen]] == self.root) & (ends[chosen] == self.root)
            chosen = chosen[inherited | (np.arange(len(chosen)) < (0 if inherited.sum() >= _AT_ONCE else _AT_ONCE))]
            if self.next is None:
                column = int((products != base.lines).any(axis=0).argmax()) if self.of_phase else self.column
                self.next = _TreeLevel(elements, column, not self.of_phase)
            self.next.add([self._schreier(steps[i], orbit[starts[[i]]], lengths[i]) for i in chosen.tolist()])


def tree_bound(action: LineAction, base: Base) -> WordBound | None:
    """The order and a bound on the diameter, both proved, or None if that is too much work."""
    if len(action.moduli) > _LINE or int(action.moduli.max()) * _WORK / CALL >= 2 ** (63 - _BITS):
        return None
    elements = _StoredElements(action.moduli, base, Work(_WORK))
    first = _TreeLevel(elements, 0, of_phase=False)
    try:
        first.add([elements.store(row, 1) for row in action.targets + (action.turns.astype(np.int64) << _BITS)])
    except (OverLimit, RecursionError):
        return None
    levels = first.chain()
    diameter = int(sum(level.longest for level in levels))
    return WordBound(math.prod(level.count for level in levels), max(1, diameter), False)
