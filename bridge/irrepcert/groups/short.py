"""Transversals with short words, by Minkwitz's method: sift many short words, and keep the best for each place."""

from contextlib import suppress

import numpy as np

from ..numerics.rounding import Array
from .chain import Chain
from .points import apply, inverses, restricted
from .work import OverLimit, Work

#: The length of a word not yet found. Longer words are dropped, so sums of lengths cannot overflow.
MISSING = 2**50


class Table:
    """For each level of a chain and each point of its orbit, a short word that takes the base point there.

    Elements are numbered: 0 is the identity, 2 + 2i is generator i, and e ^ 1 is the inverse of e.

    Only the orbits of the chain's base are kept, on which the group acts faithfully. `least` labels the orbits.
    """

    def __init__(self, generators: Array, chain: Chain, least: Array, work: Work) -> None:
        base = [level.point for level in chain.levels]
        points = np.flatnonzero(np.isin(least, least[base]))
        self.base = np.searchsorted(points, base)
        self.places = [level.place[points] for level in chain.levels]
        self.elements = np.empty((0, len(points)), generators.dtype)
        self.lengths = np.empty(0, np.int64)
        #: factors[i] lists the elements whose product is element 2i, in the order in which they act.
        self.factors: list[list[int]] = []
        self._store(np.arange(len(points), dtype=generators.dtype)[None], np.zeros(1, int), [[]])
        self._store(restricted(generators, points), np.ones(len(generators), int), [[]] * len(generators))
        self._letters = np.arange(2, 2 + 2 * len(generators))
        #: For each level and place in its orbit, the best element so far and its length.
        self.best = [np.zeros(len(level.orbit), np.intp) for level in chain.levels]
        self._costs = [np.where(np.arange(len(best)), MISSING, 0) for best in self.best]
        self._rng, self._work = np.random.default_rng(0), work
        self._fill()

    def longest(self) -> list[int]:
        return [int(costs.max()) for costs in self._costs]

    def spell(self, element: int, work: Work) -> list[int]:
        """The element as a product of generators and inverses, from left to right."""
        work.spend(300 * int(self.lengths[element]), held=100 * int(self.lengths[element]))
        word: list[int] = []
        stack = [element]
        while stack:
            if (top := stack.pop()) >= 2 + len(self._letters):
                factors = self.factors[top // 2]
                stack += [factor ^ 1 for factor in reversed(factors)] if top % 2 else factors
            elif word and word[-1] == top ^ 1:
                word.pop()
            elif top > 1:
                word.append(top)
        return word

    def _store(self, elements: Array, lengths: Array, factors: list[list[int]]) -> Array:
        """Keep these elements and their inverses. Returns the elements' numbers."""
        start = 2 * len(self.factors)
        end = start + 2 * len(elements)
        if end > len(self.lengths):
            grown = np.empty((end * 3 // 2, self.elements.shape[1]), self.elements.dtype)
            grown[:start] = self.elements[:start]
            self.elements, self.lengths = grown, np.resize(self.lengths, len(grown))
        self.elements[start:end:2], self.elements[start + 1 : end : 2] = elements, inverses(elements)
        self.lengths[start:end] = np.repeat(lengths, 2)
        self.factors += factors
        return np.arange(start, end, 2)

    def _images(self, words: Array, points: Array) -> Array:
        """Where each word, a row of element numbers in the order in which they act, takes the points."""
        self._work.spend(words.size * (len(points) + 2) * 0.7, 4 * words.shape[1])
        for letters in words.T:
            points = apply(self.elements, letters, points)
        return points

    def _sift(self, words: Array) -> None:
        """Pass each word, a row of element numbers, down the levels, and keep it wherever it is the shortest so far.

        At each level it is divided by that level's word for the same point, so that the rest fixes the base point.
        """
        images, lengths = self._images(words, self.base), self.lengths[words].sum(axis=1)
        longest, n = self.longest(), self.elements.shape[1]
        for i, (best, costs) in enumerate(zip(self.best, self._costs, strict=True)):
            useful = np.flatnonzero(lengths < max(longest[i:]))
            if not len(useful):
                return
            self._work.spend(len(useful) * (10 + images.shape[1] + words.shape[1] / 3), 20)
            words, images, lengths = words.take(useful, axis=0), images.take(useful, axis=0), lengths[useful]
            place = self.places[i].take(images[:, 0])
            old, old_costs = best[place], costs[place]
            if (better := np.flatnonzero(lengths < old_costs)).size:
                better = better[np.argsort(lengths[better], kind="stable")]
                better = better[np.unique(place[better], return_index=True)[1]]
                held = 1.5 * (2 * len(self.factors) + 2 * len(better)) * self.elements[0].nbytes
                self._work.spend(len(better) * (2 * n + 100), 30, held=held)
                chosen = words[better]
                elements = self._images(chosen[:, chosen.any(axis=0)], np.arange(n))
                best[place[better]] = self._store(elements, lengths[better], chosen.tolist())
                costs[place[better]] = lengths[better]
            # A new best word is divided by the previous best, since dividing it by itself would leave the identity.
            divisor = np.where(best[place] == 0, 0, best[place] ^ 1)
            divisor[better] = np.where(old[better] == 0, divisor[better], old[better] ^ 1)
            images, lengths = apply(self.elements, divisor, images[:, 1:]), lengths + self.lengths[divisor]
            lengths[(images == self.base[i + 1 :]).all(axis=1)] = MISSING
            words = np.column_stack([words, divisor])

    def _fill(self) -> None:
        """Search the first orbit breadth first, then try products until no place is empty."""
        self._sift(self._letters[:, None])
        depth = 1
        while self._costs[0].max() == MISSING:
            front = self.best[0][self._costs[0] == depth]
            self._work.spend(0, held=64 * len(front) * len(self._letters))
            self._sift(np.column_stack([np.repeat(front, len(self._letters)), np.tile(self._letters, len(front))]))
            depth += 1
        while max(self.longest()) == MISSING:
            self._round()

    def _round(self) -> None:
        """Sift random short words, and products and conjugates of the best elements."""
        rng, entries = self._rng, np.concatenate(self.best)
        entries = entries[entries > 0]
        count = min(max(16 * len(entries), 500), 6000)
        self._work.spend(30 * count, 30)
        # Neighbours in the list share a level, so that their product starts deep in the chain.
        near = rng.integers(len(entries), size=count)
        spread = rng.integers(-1, 2, (2, count)) * rng.geometric(min(0.5, len(self.best) / len(entries)), (2, count))
        a, b, c = entries[np.clip([near, *(near + spread)], 0, len(entries) - 1)] ^ rng.integers(2, size=(3, count))
        x, y = rng.choice(self._letters, (2, count))
        far, none = rng.choice(entries, count) ^ rng.integers(2, size=count), np.zeros(count, np.intp)
        kinds = np.array([[a, b, none], [a, b, none], [a, b, c], [a, far, none], [x, a, x ^ 1], [x, a, y]])
        words = np.zeros((count + len(entries), 3), int)
        words[:count], words[count:, 0] = kinds[np.arange(count) % len(kinds), :, np.arange(count)], entries ^ 1
        self._sift(words)
        self._sift(rng.choice(self._letters, (count // 2, rng.integers(2, 2 * self.longest()[0] + 12) % 40 + 1)))

    def shorten(self, work: Work, patience: int) -> None:
        """Go on until the work runs out, or so many rounds in a row gain under 1% together."""
        self._work, totals = work, [sum(self.longest())]
        with suppress(OverLimit):
            while len(totals) <= patience or totals[-1] < 0.99 * totals[-1 - patience]:
                self._round()
                totals.append(sum(self.longest()))
