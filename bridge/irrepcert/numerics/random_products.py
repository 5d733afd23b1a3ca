"""Random elements of a group, by product replacement. No claim rests on how evenly they are distributed."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

T = TypeVar("T")


class RandomProducts(Iterator[T]):
    """Keeps `size` ≥ 2 words in the generators. Each step multiplies the oldest by another, and yields the result.

    Lengths grow by a factor of about 2.7 in `size` steps, but not beyond `longest`, which must be at least 2.
    times: the multiplication. An element may be anything that it accepts, such as a whole stack of matrices.
    fresh: the chance that a step also multiplies by a generator, which brings in those that the words lack.
    """

    def __init__(
        self,
        generators: Sequence[T],
        times: Callable[[T, T], T],
        rng: np.random.Generator,
        size: int,
        *,
        fresh: float = 0.5,
        longest: float = math.inf,
    ) -> None:
        self._times, self._rng, self._fresh, self._longest = times, rng, fresh, longest
        self._letters = (generators[i] for i in itertools.cycle(rng.permutation(len(generators)).tolist()))
        self.words: list[T] = list(itertools.islice(self._letters, size))
        self.lengths = [1] * size
        #: The index of the word that was yielded last.
        self.last = -1

    def lengthen(self, i: int) -> None:
        """Multiply word i by the next generator."""
        self.words[i], self.lengths[i] = self._times(next(self._letters), self.words[i]), self.lengths[i] + 1

    def __next__(self) -> T:
        words, lengths, size = self.words, self.lengths, len(self.words)
        i = self.last = (self.last + 1) % size
        j = (i + 1 + int(self._rng.random() * (size - 1))) % size
        if restart := lengths[i] + lengths[j] >= self._longest:
            words[i], lengths[i] = next(self._letters), 1
        if restart or self._rng.random() < self._fresh:
            self.lengthen(i)
        if lengths[i] + lengths[j] <= self._longest:
            words[i], lengths[i] = self._times(words[i], words[j]), lengths[i] + lengths[j]
        return self.words[i]
