"""Upper bounds, in exact arithmetic, on an algebra's dimension and on the number of its centre's weights."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ...groups.work import OverLimit, Work
from .surds import (
    Doubles,
    Surds,
    bulk_product,
    difference,
    multiple,
    multiplication_cost,
    product_terms,
    surd_adjoint,
    surd_product,
    times_i,
)

#: Operations on small whole numbers. Beyond this nothing is proved.
MAX_WORK = 8_000_000
# Large matrices get this many more for each entry, up to this many entries.
_PER_ENTRY, _MOST_ENTRIES = 100, 600_000


class ExactAlgebra:
    """The Lie algebra that matrices of doubles generate, in exact arithmetic.

    roots: read the entries as rounded square roots of fractions, and not as they stand.
    computed: the doubles may carry the errors of the caller's arithmetic.
    merged: doubles that differ, such as 2 and √2·√2, were read as the same number.
    """

    def __init__(self, n: int, roots: bool, computed: bool) -> None:
        self.merged, self._computed = False, computed
        self._n, self._roots, self._work, self._grants = n, roots, Work(MAX_WORK), _MOST_ENTRIES
        self._generators: list[Surds] = []
        self._basis: list[Surds] = []

    def has_dimension(self, dimension: int, matrices: Sequence[Any], discrete: Sequence[Any], real: bool) -> bool:
        """Prove that the matrices generate a compact algebra of at most this dimension, and a real one if asked.

        The algebra is closed under the discrete images too, which must be unitary, with whole-number entries.
        """
        try:
            given = self._as_roots(matrices) if self._roots else [self._read(each).literal() for each in matrices]
            images = [
                (image, surd_adjoint(image, self._n)) for image in (self._read(each).literal() for each in discrete)
            ]
            turned = [*given, *map(times_i, given)]
            parts = self._span((difference(matrix, surd_adjoint(matrix, self._n)) for matrix in turned), dimension)
            if real and any(place & 1 for part in parts for place, _ in part):
                return False
            self._generators, self._basis = self._algebra(parts, images, dimension)
            # The complex algebra of the matrices lies in that of their parts. It holds the adjoints if it is all of it.
            spanning = self._span(turned, 2 * dimension)
            if len(spanning) == 2 * len(parts):
                return True
            return len(self._algebra(spanning, images, 2 * dimension)[1]) == 2 * len(self._basis)
        except OverLimit:
            return False

    def has_weights(self, count: int) -> bool:
        """Prove that the centre has at most this many joint eigenvalues. `has_dimension` must have succeeded."""
        n = self._n
        try:
            centre = self._centre()
            if all(place // 2 % (n + 1) == 0 for matrix in centre for place, _ in matrix):
                weights: list[set[tuple[int, int, int]]] = [set() for _ in range(n)]
                for j, matrix in enumerate(centre):
                    for (place, r), value in matrix.items():
                        weights[place // 2 // n].add((j, r, value))
                return len(set(map(frozenset, weights))) <= count
            # Commuting Hermitian matrices generate an associative algebra with one dimension for each joint eigenvalue.
            factors = [times_i(matrix) for matrix in centre]
            self._span([self._identity()], count, lambda _, x: (self._product(factor, x) for factor in factors))
        except OverLimit:
            return False
        return True

    def _read(self, matrix: Any) -> Doubles:
        """Pay for reading a matrix. Its entries also raise the limit of work, up to `_MOST_ENTRIES` in all."""
        entries = int(np.sum(matrix != 0))
        granted = min(entries, self._grants)
        self._grants -= granted
        self._work.spend(16 * entries - _PER_ENTRY * granted)
        return Doubles(matrix)

    def _as_roots(self, matrices: Sequence[Any]) -> list[Surds]:
        """Each matrix as square roots of fractions, or as it stands if it has no such reading."""
        doubles = [self._read(matrix) for matrix in matrices]
        readings = [each.roots(self._computed) or (each.literal(), False) for each in doubles]
        given = [matrix for matrix, _ in readings]
        for i, (_, merged) in enumerate(readings):
            if not merged:
                continue
            # In a matrix that commutes with the others as it stands, nothing speaks for two close charges being equal.
            literal = doubles[i].literal()
            if any(self._bracket(literal, other) for j, other in enumerate(given) if j != i):
                self.merged = True
            else:
                given[i] = literal
        return given

    def _identity(self) -> Surds:
        return {(2 * (self._n + 1) * i, 1): 1 for i in range(self._n)}

    def _in_bulk(self, left: Surds, right: Surds, bracket: bool) -> Surds | None:
        if (result := bulk_product(left, right, self._n, bracket)) is not None:
            self._work.spend(len(left) + len(right) + len(result))
        return result

    def _product(self, left: Surds, right: Surds) -> Surds:
        if (result := self._in_bulk(left, right, False)) is not None:
            return result
        self._work.spend(
            (product_terms(left, right, self._n) + len(left) + len(right)) * multiplication_cost(left, right)
        )
        return surd_product(left, right, self._n)

    def _bracket(self, left: Surds, right: Surds) -> Surds:
        if (result := self._in_bulk(left, right, True)) is not None:
            return result
        return difference(self._product(left, right), self._product(right, left))

    def _span(
        self, start: Iterable[Surds], most: int, more: Callable[[int, Surds], Iterable[Surds]] = lambda *_: ()
    ) -> list[Surds]:
        """An echelon basis over ℝ of the least span that holds `start`, and more(i, x) for its i-th element x.

        Raises OverLimit if it has more than `most` elements.
        """
        pivots: dict[int, tuple[dict[int, int], Surds]] = {}
        basis: list[Surds] = []

        def take(vectors: Iterable[Surds]) -> None:
            for vector in vectors:
                while vector:
                    common, first = math.gcd(*vector.values()), min(vector)[0]
                    if common > 1:
                        vector = {key: value // common for key, value in vector.items()}
                    lead = {r: value for (place, r), value in vector.items() if place == first}
                    if first not in pivots:
                        pivots[first] = lead, vector
                        basis.append(vector)
                        break
                    factor, pivot = pivots[first]
                    self._work.spend(
                        2 * (len(factor) * len(vector) + len(lead) * len(pivot)) * multiplication_cost(vector, pivot)
                    )
                    vector = difference(multiple(factor, vector), multiple(lead, pivot))
                if len(basis) > most:
                    raise OverLimit

        take(start)
        for i, vector in enumerate(basis):  # It grows on the way.
            take(more(i, vector))
        return basis

    def _algebra(
        self, given: list[Surds], images: list[tuple[Surds, Surds]], most: int
    ) -> tuple[list[Surds], list[Surds]]:
        """Generators of the algebra, closed under the images (g, g†), and a basis of it.

        A span that holds the generators, and its own brackets with them, holds all that they generate.
        """
        first = self._span(given, most, lambda _, x: (self._product(self._product(g, x), h) for g, h in images))
        return first, self._span(first, most, lambda i, x: (self._bracket(y, x) for y in first[:i]))

    def _centre(self) -> list[Surds]:
        """A basis of the centre.

        Each element is extended, at negative places, by its brackets with the generators. Elimination clears those
        places first, so the combinations that are left without any commute with every generator.
        """
        block, rows = 2 * self._n**2, []
        for x in self._basis:
            rows.append(dict(x))
            for i, y in enumerate(self._generators, 1):
                if y != x:
                    rows[-1] |= {(place - i * block, r): value for (place, r), value in self._bracket(y, x).items()}
        return [row for row in self._span(rows, len(rows)) if min(row)[0] >= 0]


def exact_algebra(
    dimension: int, matrices: Sequence[Any], discrete: Sequence[Any], real: bool, computed: bool = True
) -> ExactAlgebra | None:
    """An exact compact algebra of at most this dimension, generated by the matrices or within rounding of them."""
    # Images that commute with the matrices add nothing. They are monomial in ±1 and ±i, so the products are exact.
    if not any(np.sum(image @ matrix != matrix @ image) for image in discrete for matrix in matrices):
        discrete = []
    for roots in (False, True):
        algebra = ExactAlgebra(matrices[0].shape[0], roots, computed)
        if algebra.has_dimension(dimension, matrices, discrete, real):
            return algebra
    return None
