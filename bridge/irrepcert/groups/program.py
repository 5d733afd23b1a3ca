"""Lists of products (straight-line programs) that evaluate many words in the generators with few multiplications."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .work import OverLimit, Work

T = TypeVar("T")


def power(element: T, exponent: int, identity: T, multiply: Callable[[T, T], T]) -> T:
    """An element to a power of 0 or more, by repeated squaring."""
    result = identity
    for bit in f"{exponent:b}":
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, element)
    return result


@dataclass(frozen=True)
class Presentation:
    """Equations that define a group, with the list of products that evaluates their sides.

    The *values* are numbered: the identity, the k generators, their k inverses, and then one for each step.

    Matrices that satisfy the equations extend to a representation with ρ(p)ρ(q) = ρ(p∘q), where p∘q is p[q]. The
    permutation matrices with ρ(p)eᵢ = e_p[i] are an example.
    """

    order: int
    generators: int
    #: (a, b) is the product of value a, on the left, and value b.
    steps: tuple[tuple[int, int], ...]
    #: Pairs of values that must be equal, by increasing larger number.
    equations: tuple[tuple[int, int], ...]

    def sides(self, start: Callable[[int], T], multiply: Callable[[T, T], T]) -> Iterator[tuple[T, T]]:
        """Both sides of each equation in turn. `start(i)` is value i ≤ 2k. Values are held only while in use."""
        first = 2 * self.generators + 1
        tasks = [(value, False, pair) for value, pair in enumerate(self.steps, first)]
        tasks = sorted(tasks + [(max(pair), True, pair) for pair in self.equations], key=lambda task: task[:2])
        last = {value: i for i, (_, _, pair) in enumerate(tasks) for value in pair}
        values: dict[int, T] = {}
        for i, (number, equation, (a, b)) in enumerate(tasks):
            values.update({value: start(value) for value in {a, b} if value not in values})
            if equation:
                yield values[a], values[b]
            else:
                values[number] = multiply(values[a], values[b])
            for value in {a, b}:
                if last[value] == i:
                    del values[value]


class Program:
    """Builds a `Presentation`. Its methods take and return the numbers of values, and never repeat a product."""

    def __init__(self, generators: int) -> None:
        self._generators = generators
        self._steps: dict[tuple[int, int], int] = {}

    def product(self, a: int, b: int) -> int:
        """Value a times value b. Value 0 is the identity."""
        if not a or not b:
            return a or b
        return self._steps.setdefault((a, b), 1 + 2 * self._generators + len(self._steps))

    def words(self, words: Sequence[Sequence[int]], work: Work) -> list[int]:
        """The value of each word of values. The commonest pair of neighbours is multiplied first, again and again."""
        text = np.array([value for word in words for value in (*word, -1)], np.int64)
        work.spend(150 * len(text))
        share = work.share(0.3, 1e8)
        with suppress(OverLimit):
            while True:
                share.spend(6 * len(text), 25)
                pairs = np.where((text[:-1] < 0) | (text[1:] < 0), -1, text[:-1] << 32 | text[1:])
                # In a run of one value, every second pair overlaps the one before it.
                index = np.arange(len(pairs))
                pairs[(index - np.maximum.accumulate(index * (np.diff(pairs, prepend=-2) != 0))) % 2 == 1] = -1
                kinds, counts = np.unique(pairs[pairs >= 0], return_counts=True)
                if counts.max(initial=0) < 2:
                    break
                at = np.flatnonzero(pairs == kinds[counts.argmax()])
                text[at] = self.product(*text[at[0] : at[0] + 2].tolist())
                text = np.delete(text, at + 1)
        values: list[int] = []
        for value in reversed(text.tolist()):
            values.append(0 if value < 0 else self.product(value, values.pop()))
        return values[::-1]

    def finish(self, order: int, equations: Sequence[tuple[int, int]]) -> Presentation:
        kept = sorted(dict.fromkeys((a, b) for a, b in equations if a != b), key=max)
        return Presentation(order, self._generators, tuple(self._steps), tuple(kept))
