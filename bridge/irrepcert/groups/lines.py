"""Actions on lines: each generator permutes a list of vectors up to roots of unity."""

from dataclasses import dataclass

import numpy as np

from ..numerics.rounding import Array
from ..numerics.runs import starts_of
from .points import orbits


@dataclass(frozen=True)
class LineAction:
    """Generator s takes vector j to exp(2πi·turns[s, j]/moduli[j]) times vector targets[s, j].

    The modulus is the same throughout an orbit. Where it is 1, this is an action by permutations.
    """

    targets: Array
    turns: Array
    moduli: Array

    @staticmethod
    def of(permutations: Array) -> "LineAction":
        return LineAction(permutations, np.zeros(permutations.shape, np.intp), np.ones(permutations.shape[1], np.intp))

    @property
    def vectors(self) -> int:
        """The number of vectors, when each multiple by a root of unity counts as one more."""
        return int(self.moduli.sum())

    def permutations(self) -> Array:
        """The same group, as permutations of all those multiples."""
        starts, lines = starts_of(self.moduli), np.repeat(np.arange(len(self.moduli)), self.moduli)
        turns = (np.arange(len(lines)) - starts[lines] + self.turns[:, lines]) % self.moduli[lines]
        return np.asarray(starts[self.targets[:, lines]] + turns)

    def longest_cycle(self) -> int:
        """The longest cycle of vectors under one generator. No eigenvalue of a generator has a higher order."""
        longest = 1
        for targets, turns in zip(self.targets, self.turns, strict=True):
            firsts, cycles, lengths = np.unique(orbits(targets[None]), return_inverse=True, return_counts=True)
            around, moduli = np.bincount(cycles, turns).astype(np.intp), self.moduli[firsts]
            longest = max(longest, int((lengths * (moduli // np.gcd(around, moduli))).max()))
        return longest

    def __getitem__(self, generators: slice | list[int]) -> "LineAction":
        return LineAction(self.targets[generators], self.turns[generators], self.moduli)

    def then(self, other: "LineAction") -> "LineAction":
        """Each generator, followed by the first generator of the other action."""
        turns = (self.turns + other.turns[0, self.targets]) % self.moduli
        return LineAction(other.targets[0, self.targets], turns, self.moduli)


def side_by_side(actions: list[LineAction]) -> LineAction:
    """The action on the disjoint union."""
    starts = starts_of(len(action.moduli) for action in actions)
    targets = np.hstack([action.targets + start for action, start in zip(actions, starts, strict=True)])
    return LineAction(targets, np.hstack([one.turns for one in actions]), np.hstack([one.moduli for one in actions]))
