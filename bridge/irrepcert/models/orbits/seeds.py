"""Vectors whose orbits are likely to be short, because many elements fix them. Subspaces are orthonormal rows."""

import itertools
import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...groups.lines import LineAction
from ...numerics.random_products import RandomProducts
from ...numerics.rounding import Array, adjoint
from ..monomial.roots import convergents
from .closure import MAX_VECTORS, NotFound, Space, Tree, null_part

NEAR_MISS = 1e-7
_WORDS = 12
_PRIMES = (2, 3, 5, 7)


def fraction(turn: float, error: float, near_miss: float = NEAR_MISS) -> tuple[int, int] | None:
    """The first convergent p/q within `error` of a number, with q at most the longest orbit."""
    for p, q in convergents(turn):
        if q > MAX_VECTORS:
            break
        # A near miss of a small denominator is let through, so that the proof can say how far off it is.
        if abs(turn - p / q) <= max(error, near_miss if q <= 100 else 0):
            return p % q, q
    return None


def _spectrum(space: Space, word: Array, length: int) -> tuple[Array, list[tuple[int, int]]]:
    """The eigenvectors (rows) of a product of generators, and its eigenvalues as fractions of a turn."""
    turned = word * np.exp(2j * np.pi * space.rng.random())
    vectors = np.linalg.eigh(turned + adjoint(turned))[1].T
    turns = np.angle(np.vecdot(vectors, vectors @ word.T)) / (2 * np.pi)
    space.charge(20 + 3 * space.n, (25 * space.n + 2000) * space.n**2 / space.width**2)
    fractions = [fraction(turn, length * space.noise / 4) for turn in turns.tolist()]
    if None in fractions:
        raise NotFound(f"a product of the generators has infinite order, or an order above {MAX_VECTORS}")
    return vectors, [pair for pair in fractions if pair]


def screen(space: Space) -> None:
    """Refuse most infinite groups at once, by the eigenvalues of two short words."""
    word = np.eye(space.n)
    for length, letter in enumerate([*space.rng.permutation(space.k)[:8], *space.rng.integers(space.k, size=3)], 1):
        word = word @ space.unitaries[letter]
        if length - min(space.k, 8) in (0, 3):
            _spectrum(space, word, length)


def _pair_action(action: Array, other: Array, point: int, cap: int) -> Array | None:
    """The action on the orbit of the pair (0, point), whose entries move by the two actions. None above `cap` pairs."""
    size, codes, seen = other.shape[1], [np.array([point])], {point}
    while len(codes[-1]):
        left, right = np.divmod(codes[-1], size)
        fresh = set((action[:, left] * size + other[:, right]).ravel().tolist()) - seen
        seen |= fresh
        if len(seen) > cap:
            return None
        codes.append(np.array(sorted(fresh), dtype=np.intp))
    listed = np.concatenate(codes)
    order = np.argsort(listed)
    left, right = np.divmod(listed, size)
    return np.asarray(order[np.searchsorted(listed[order], action[:, left] * size + other[:, right])])


class Seeds:
    """The ways to propose a *seed*, a vector whose orbit is then tried. They share random words and their eigenvectors.

    axes: the caller's basis vectors. In each method, `rest` is the invariant subspace that no orbit spans yet.
    """

    def __init__(self, space: Space, axes: Array) -> None:
        self.space, self.axes = space, axes
        self._spectra: list[tuple[Array, list[Array]]] = []

    @cached_property
    def _products(self) -> RandomProducts[Array]:
        """Random words, no longer than the noise allows."""
        space, longest = self.space, min(1000, max(12, 0.03 / self.space.noise))
        products = RandomProducts(list(space.unitaries), np.matmul, space.rng, _WORDS, fresh=0.2, longest=longest)
        # Every generator of a long list enters some word, as each simple reflection of a Weyl group must.
        for i in range(_WORDS, min(space.k, space.n)):
            products.lengthen(i % _WORDS)
        for _ in itertools.islice(products, 6 * _WORDS if space.n < 300 else 4 * _WORDS):
            space.charge(6, 1.2 * space.n**3)
        return products

    def size(self, seed: Array, *, thorough: bool = False) -> float:
        """An estimate of the orbit's length, from how often random images of the seed coincide."""
        space, words = self.space, self._products.words
        once = np.array([word @ seed for word in words])
        twice = np.concatenate([once @ word.T for word in words])
        if thorough and space.n < 128:
            twice = np.concatenate([twice @ word.T for word in words[:3]])
        rows = space.sketch(np.concatenate([twice @ word.T for word in words[: _WORDS if thorough else 3]]))
        space.charge(40, (3 * len(twice) + 30 * _WORDS) * space.n**2)
        distinct = len(np.unique(space.match(rows, rows)))
        if distinct == len(rows) or space.has_spent(2):
            return math.inf
        return distinct * len(rows) / (len(rows) - distinct)

    def _add_spectrum(self) -> None:
        """Diagonalise one more element. Note which of its eigenvectors span an eigenspace of it or of a power."""
        space = self.space
        if len(self._spectra) < min(space.k, 3):
            vectors, fractions = _spectrum(space, space.unitaries[len(self._spectra)], 1)
        elif len(self._spectra) == min(space.k, 3):
            vectors, fractions = _spectrum(space, space.unitaries[0] @ space.unitaries[-1], 2)
        else:
            space.charge(6, 1.2 * space.n**3)
            vectors, fractions = _spectrum(space, next(self._products), self._products.lengths[self._products.last])
        order = math.lcm(*(q for _, q in fractions))
        sets = []
        for power in {1, *(order // prime for prime in _PRIMES if order % prime == 0)}:
            turns = [p * (order // q) * power % order for p, q in fractions]
            values = {turn for turn in turns if space.width == 2 or 2 * turn % order == 0}
            sets += [np.array([turn == value for turn in turns]) for value in sorted(values)[:4]]
        self._spectra.append((vectors, sets))

    def _eigenspaces(self, rest: Array, vectors: Array, sets: list[Array]) -> list[tuple[int, Array]]:
        """Each eigenspace that cuts the invariant subspace `rest`: its dimension there, and its complement."""
        weights = np.linalg.norm(vectors @ adjoint(rest), axis=1) ** 2
        self.space.charge(5 + 5 * len(sets), 2 * rest.size * self.space.n)
        sized = ((round(weights[chosen].sum()), chosen) for chosen in sets)
        return [(size, adjoint(vectors[~chosen])) for size, chosen in sized if 0 < size < len(rest)]

    def _meet(self, basis: Array, moved: Array, complement: Array) -> Array:
        """The part of a subspace whose image, given as `moved`, lies in an eigenspace."""
        values = moved @ complement
        self.space.charge(8, 4 * basis.size * self.space.n)
        return null_part(self.space, values if self.space.width == 2 else np.hstack([values.real, values.imag]), basis)

    def _descend(self, basis: Array, eigenspaces: list[tuple[int, Array]]) -> Array:
        """Cut a subspace down by conjugates of these eigenspaces, for as long as something is left."""
        space, misses = self.space, 0
        while len(basis) > 1 and misses < 5 and not space.has_spent(1):
            moved = basis
            for i in space.rng.integers(_WORDS, size=2):
                moved = moved @ self._products.words[i]
            part = self._meet(basis, moved, eigenspaces[space.rng.integers(len(eigenspaces))][1])
            basis, misses = (part, 0) if 0 < len(part) < len(basis) else (basis, misses + 1)
        return basis

    def _of_generators(self, basis: Array) -> Array:
        """Cut a subspace down to an eigenspace for ±1 of one generator after another, where that leaves something."""
        space = self.space
        for letter in space.rng.permutation(space.k)[:64]:
            moved = basis @ space.unitaries[letter].T
            parts = (null_part(space, moved - sign * basis, basis) for sign in (1, -1))
            basis = next((part for part in parts if len(part)), basis)
            if len(basis) == 1 or space.has_spent(1):
                break
        return basis

    def fixed_by_all_but_one(self, rest: Array) -> Iterator[Array]:
        """For each generator, a vector that only it moves, if there is one. Fundamental weights are such vectors."""
        space = self.space
        if not 3 < space.k <= len(rest) + 1:
            return
        gaps = rest @ space.unitaries.swapaxes(1, 2) - rest
        squares = gaps @ adjoint(gaps)
        total = squares.sum(axis=0)
        still = np.count_nonzero(np.linalg.eigvalsh(total) < space.radius**2)
        # A generator that commutes with most others, as at the end of a Dynkin diagram, tends to give a short orbit.
        moved = space.random_in(rest)[0] @ space.unitaries.swapaxes(1, 2)
        twice = moved @ space.unitaries.swapaxes(1, 2)
        clashes = (np.linalg.norm(twice - twice.swapaxes(0, 1), axis=2) > space.radius).sum(axis=1)
        for letter in np.argsort(clashes, kind="stable")[:8]:
            values, mixes = np.linalg.eigh(total - squares[letter])
            if np.count_nonzero(values < space.radius**2) > still:
                yield space.random_in(adjoint(mixes[:, values < space.radius**2]) @ rest)[0]

    def stabilised(self, rest: Array, action: Array) -> Iterator[Array]:
        """A vector that the stabiliser of some points of an action fixes. Points are added until there is one."""
        space = self.space
        tuples = np.zeros((space.k, 1), dtype=np.intp)
        for point in space.rng.permutation(action.shape[1])[:24].tolist():
            longer = _pair_action(tuples, action, point, space.most // 4)
            space.charge(30, entries=30 * space.k * (space.most // 4 if longer is None else longer.shape[1]))
            if longer is None or space.has_spent(1):
                return
            if longer.shape != tuples.shape:
                tuples = longer
                if len(fixed := Tree(space, LineAction.of(tuples)).fixed(rest)):
                    yield space.random_in(fixed)[0]
                    return

    def axis(self, rest: Array, *indices: int) -> Iterator[Array]:
        """The part in `rest` of a sum of the caller's basis vectors, unless it has next to none."""
        part = (self.axes[list(indices)].sum(axis=0) @ adjoint(rest)) @ rest
        if (size := np.linalg.norm(part)) > 0.1:
            yield part / size

    def rounds(self, rest: Array, actions: list[Array]) -> Iterator[list[Array]]:
        """Batches of seeds in an invariant subspace, without end. Actions are of the same group, or claimed to be."""
        space = self.space
        yield [seed for action in actions for seed in self.stabilised(rest, action)]
        indices = list(dict.fromkeys([0, space.n - 1, *space.rng.permutation(space.n)[:6].tolist()]))
        sums = [*zip(indices), *itertools.pairwise(indices[-4:])]
        yield [seed for terms in sums for seed in self.axis(rest, *terms)]
        yield [space.random_in(self._of_generators(rest))[0]]
        largest: list[tuple[int, Array]] = []
        for count in itertools.count():
            if count == len(self._spectra):
                self._add_spectrum()
            eigenspaces = sorted(self._eigenspaces(rest, *self._spectra[count]), key=lambda entry: entry[0])
            largest = sorted(largest + eigenspaces[-1:], key=lambda entry: entry[0])[-2:]
            starts = [self._meet(rest, rest, complement) for _, complement in eigenspaces[:1]]
            if largest and count % 2:
                starts.append(rest)
            parts = [self._descend(start, largest) for start in starts]
            if space.k > 3 and count % 2:
                parts.append(self._of_generators(rest))
            yield [space.random_in(part)[0] for part in parts if len(part)]
