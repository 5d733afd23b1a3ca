"""An exact check that a host's stabiliser chain holds its whole group.

The host draws its samples and transversals from that chain, so they would miss any element that the chain lacks.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import GroupError, InputError
from ..numerics.rounding import Array
from ..numerics.runs import edges_of
from .points import apply, are_permutations, inverses, orbits

#: Two words, of indices into a list of group elements, with equal products.
Equation = tuple[list[int], list[int]]


def _permutations(value: object) -> Array:
    rows = np.atleast_2d(np.asarray(value))
    if not are_permutations(rows, 1):
        raise InputError("chains must hold one permutation of 1..n in each row")
    return rows.astype(np.intp) - 1


class GivenChain:
    """A stabiliser chain: generators and transversals T₁, …, T_k, with a permutation of 1..n in each row.

    Building it proves that the products t₁ ∘ … ∘ t_k are distinct, form a group, and include the generators.
    """

    def __init__(self, generators: object, transversals: Sequence[object]) -> None:
        given = _permutations(generators)
        self._levels = [_permutations(level) for level in transversals]
        self._identity = np.arange(given.shape[1])
        if any(level.shape[1] != given.shape[1] for level in self._levels):
            raise InputError("chains: the permutations of one chain differ in length")
        self.sizes = [len(level) for level in self._levels]
        self._starts = edges_of(self.sizes)
        self._base = [self._base_point(i) for i in range(len(self._levels))]
        self._inverses = [inverses(level) for level in self._levels]
        # The base points show that the products are distinct. If there are n! of them, nothing is left to check.
        if math.prod(self.sizes) != math.factorial(len(self._identity)):
            self._sift(given, 0)
            for _ in self._closure():
                pass

    def _base_point(self, i: int) -> int:
        """A point that all later transversals fix, and that the elements of this one send to different places."""
        level, fixed = self._levels[i], np.ones(len(self._identity), dtype=bool)
        for later in self._levels[i + 1 :]:
            fixed &= (later == self._identity).all(axis=0)
        points = np.flatnonzero(fixed & (np.diff(np.sort(level, axis=0), axis=0) != 0).all(axis=0))
        if not len(points) or not (level == self._identity).all(axis=1).any():
            raise InputError(f"chains: transversal {i + 1} is not one of a stabiliser chain")
        return int(points[0])

    def _sift(self, elements: Array, first: int) -> Array:
        """Write each element as a product of one factor from each transversal, from number `first` on.

        Returns the factors' indices in the list of all transversals. Raises GroupError if there is no such product.
        """
        words = np.empty((len(elements), len(self._levels) - first), dtype=np.intp)
        for i in range(first, len(self._levels)):
            # An element outside the orbit gets index 0, and so is not the identity in the end.
            position = np.zeros(len(self._identity), dtype=np.intp)
            position[self._levels[i][:, self._base[i]]] = np.arange(self.sizes[i])
            chosen = position[elements[:, self._base[i]]]
            elements = apply(self._inverses[i], chosen, elements)
            words[:, i - first] = self._starts[i] + chosen
        if not (elements == self._identity).all():
            raise GroupError(
                f"the group cannot be sampled in full: RepLAB holds {math.prod(self.sizes)} of its elements, but its "
                "generators give more. Was it built with a wrong 'order'? Build it without one"
            )
        return words

    def _closure(self) -> Iterator[tuple[int, int, Array]]:
        """Sims's test, from the last level up: (y, i, the factors of y·t for each t in Tᵢ) for each generator y."""
        flat = np.concatenate([np.empty((0, len(self._identity)), np.intp), *self._levels])
        chosen: list[int] = []
        least = self._identity
        for i in reversed(range(len(self._levels))):
            for index in range(self._starts[i], self._starts[i + 1]):
                if least[flat[index, self._base[i]]] != least[self._base[i]]:
                    chosen.append(index)
                    least = orbits(np.array([least, flat[index]]))
            for index in chosen:
                yield index, i, self._sift(flat[index][self._levels[i]], i)

    def presentation(self) -> list[Equation]:
        """Equations among the transversal elements. Matrices that satisfy them all extend to a representation."""
        trivial = np.concatenate([[], *((level == self._identity).all(axis=1) for level in self._levels)])
        equations: list[Equation] = [([int(index)], []) for index in np.flatnonzero(trivial)]
        for index, i, words in self._closure():
            for t, word in enumerate(words.tolist(), int(self._starts[i])):
                if not trivial[t]:
                    equations.append(([index, t], [factor for factor in word if not trivial[factor]]))
        return equations
