"""A stabiliser chain by the deterministic Schreier–Sims method."""

import bisect
import math

import numpy as np

from ..numerics.rounding import Array
from .points import apply, inverses
from .work import Work


class Level:
    """Generators that fix every point before `point`, and an element that takes it to each point of its orbit."""

    def __init__(self, point: int, identity: Array) -> None:
        self.point, self.generators = point, identity[:0]
        self.orbit = np.array([point])
        #: Each point's place in the orbit; 0, the identity's, for those outside.
        self.place = np.zeros(identity.shape[1], np.intp)
        self.forward = self.backward = identity
        #: Pairs (generator, place) whose Schreier generator has yet to pass Sims's test.
        self.untested = np.empty((0, 2), np.intp)

    def extend(self, generators: Array, work: Work) -> None:
        """Add generators, and extend the orbit and the list of untested pairs to match."""
        old, size, n = len(self.generators), len(self.orbit), len(self.place)
        work.spend(n * (old + len(generators)), 15)
        self.generators = np.concatenate([self.generators, generators])
        untested = np.ones((len(self.generators), size), bool)
        untested[:old] = False
        untested[tuple(self.untested.T)] = True
        orbit, seen, edges = self.orbit.tolist(), set(self.orbit.tolist()), []
        steps = list(enumerate(row.data for row in self.generators))
        for place, point in enumerate(orbit):
            for s, step in steps[old if place < size else 0 :]:
                if step[point] not in seen:
                    seen.add(step[point])
                    orbit.append(step[point])
                    edges.append((s, place))
        work.spend(20 * len(orbit) * len(steps))
        if edges:
            work.spend(2 * n * len(edges) + n * size / 4, 2 * len(edges), held=2 * len(orbit) * self.forward[0].nbytes)
            self.forward = np.concatenate([self.forward, np.empty((len(edges), n), generators.dtype)])
            for new, (s, place) in enumerate(edges, size):
                self.forward[new] = self.generators[s].take(self.forward[place])
            self.backward = np.concatenate([self.backward, inverses(self.forward[size:])])
            self.orbit = np.array(orbit)
            self.place[self.orbit] = np.arange(len(orbit))
            untested = np.concatenate([untested, np.ones((len(steps), len(edges)), bool)], axis=1)
            untested[tuple(np.array(edges).T)] = False
        # The far end of the orbit first: its Schreier generators are the likeliest to be new.
        self.untested = np.argwhere(untested.T)[::-1, ::-1]


class Chain:
    """The levels of the group, by increasing point. `ceiling` is a proved upper bound on its order, if one is known."""

    def __init__(self, generators: Array, work: Work, ceiling: int | None = None) -> None:
        self._identity = np.arange(generators.shape[1], dtype=generators.dtype)[None]
        self._work, self._ceiling = work, ceiling
        self.levels: list[Level] = []
        # A few generators start the chain together. Of a long list, most turn out to be in it already.
        batch = 4
        while self.order != ceiling and len(generators := self._residues(generators, 0)):
            for generator in generators[:batch]:
                self._add(generator, 0)
            generators, batch = generators[batch:], 4 * batch if len(generators) < 300 else 1
            self._complete()

    @property
    def order(self) -> int:
        return math.prod(len(level.orbit) for level in self.levels)

    def _residues(self, elements: Array, first: int) -> Array:
        """Divide each element, level by level from `first` on, by the one that moves the level's point as it does.

        Returns the results that are not the identity. Those elements are missing from the chain.
        """
        levels = self.levels[first:]
        self._work.spend(elements.size * (len(levels) + 1) * 0.6, 4 * len(levels) + 4)
        for level in levels:
            elements = apply(level.backward, level.place.take(elements[:, level.point]), elements)
        return np.asarray(elements[(elements != self._identity).any(axis=1)])

    def _add(self, element: Array, first: int) -> None:
        """Make the element a generator of the levels from `first` to that of the first point that it moves."""
        point = int((element != self._identity[0]).argmax())
        last = bisect.bisect_left(self.levels, point, key=lambda level: level.point)
        if last == len(self.levels) or self.levels[last].point != point:
            self.levels.insert(last, Level(point, self._identity))
            if last + 1 < len(self.levels):
                self.levels[last].extend(self.levels[last + 1].generators, self._work)
        for level in self.levels[first : last + 1]:
            level.extend(element[None], self._work)
        self._work.spend(0, held=sum(2 * level.forward.nbytes for level in self.levels))

    def _complete(self) -> None:
        """Add elements until each level's Schreier generators lie in the later levels (Sims's test), the last first."""
        n, entries = self._identity.size, 2**13
        while self.order != self._ceiling and (due := [i for i, at in enumerate(self.levels) if len(at.untested)]):
            level, count = self.levels[due[-1]], max(1, entries // n)
            s, place = level.untested[:count].T
            self._work.spend(n * len(s), 8 + len(self.levels) // 4)
            residues = self._residues(apply(level.generators, s, level.forward[place]), due[-1])
            if len(residues):
                self._add(residues[0], due[-1] + 1)
                entries = 2**13
            else:
                level.untested, entries = level.untested[count:], min(2 * entries, 2**16)
