"""Orbits of lines under nearly unitary matrices. This is a search: proof.py checks whatever it finds.

Vectors are rows, so a matrix U acts as `rows @ U.T`. An orbit holds one unit vector of each line.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...groups.lines import LineAction
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import ranges
from ..monomial.roots import common_order, roots_of_unity

MAX_VECTORS = 200_000
MAX_ENTRIES = 12_000_000
# Lines are compared by this many random numbers each.
_SKETCH = 10
_CHUNK = 1_000_000


class NotFound(Exception):
    """No model. The argument is a plain clause that says why."""


def phases_of(action: LineAction) -> Array:
    """The roots of unity (k, N) of an action, each within `root_error` of its modulus. They are real if they can be."""
    phases = np.ones(action.turns.shape, complex if action.moduli.max() > 2 else float)
    for modulus in np.unique(action.moduli[action.moduli > 1]).tolist():
        phases[:, action.moduli == modulus] = roots_of_unity(modulus)[action.turns[:, action.moduli == modulus]]
    return phases


def translates(rows: Array, action: LineAction) -> Array:
    """The rows (N, n) as each generator moves them: (k, N, n)."""
    moved = rows[action.targets]
    if action.turns.any():
        moved *= phases_of(action)[:, :, None]
    return np.asarray(moved)


def has_few_vectors(action: LineAction) -> bool:
    """Whether all multiples of the vectors by their roots of unity can be listed."""
    return action.vectors <= 2 * MAX_VECTORS


def permutations_of(action: LineAction) -> Array:
    """Permutations of the vectors or, if those are too many, of the lines. The latter may not be faithful."""
    return action.permutations() if has_few_vectors(action) else action.targets


@dataclass
class Space:
    """The generators (k, n, n) in a frame where they are unitary to within `noise`, and the state of the search.

    Work is counted in nominal seconds, from operations and never from a clock, so that a seed fixes the result.
    """

    unitaries: Array
    noise: float
    rng: np.random.Generator
    spent: float = 0.0

    def __post_init__(self) -> None:
        self.k, self.n = self.unitaries.shape[:2]
        #: The real numbers in one entry.
        self.width = 2 if self.unitaries.dtype.kind == "c" else 1
        #: Vectors this close count as equal. It is about the geometric mean of the noise and of 1.
        self.radius = min(0.1, 2 * math.sqrt(self.noise))
        #: The most lines in one orbit.
        self.most = min(MAX_VECTORS, MAX_ENTRIES // max(self.n * self.width, self.k))
        #: The work, in nominal seconds, that the search for one orbit should take.
        self.allowance: float = 0.9 + 6 * self.width * (min(self.n, 600) / 500) ** 3
        self._sketch = self.rng.standard_normal((self.n, 2 * _SKETCH * self.width)).view(self.unitaries.dtype)

    def charge(self, calls: float, products: float = 0, entries: float = 0) -> None:
        """Count calls of NumPy, multiplications within matrix products, and entries moved."""
        self.spent += 3e-6 * calls + 7e-11 * self.width**2 * products + 5e-9 * entries

    def has_spent(self, allowances: float) -> bool:
        """Whether the search for the present orbit has done more than this multiple of the work allowed."""
        return self.spent > allowances * self.allowance

    def random_in(self, basis: Array, count: int = 1) -> Array:
        """Random unit vectors in the span of the rows; real ones if the generators are."""
        rows = self.rng.standard_normal((count, len(basis))) @ basis
        if self.width == 1 and rows.dtype.kind == "c":
            rows = (rows * np.exp(2j * np.pi * self.rng.random())).real
        return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))

    def sketch(self, rows: Array) -> Array:
        """A few random numbers for each vector, which depend only on its line."""
        left, right = np.split(rows @ self._sketch, 2, axis=-1)
        return np.asarray((left * right.conj()).real / (2 * self.width * np.vecdot(rows, rows).real[..., None]))

    def match(self, known: Array, asked: Array) -> Array:
        """For each asked sketch, the index of the first known one of the same line, or len(known) if there is none."""
        order = np.argsort(known[:, 0])
        keys = known[order, 0]
        place = np.searchsorted(keys, asked[:, 0] - self.radius)
        end = np.searchsorted(keys, asked[:, 0] + self.radius)
        found = np.full(len(asked), len(known))
        self.charge(8, entries=15 * len(known) + 40 * len(asked))
        pairs = int((end - place).sum())
        self.charge(8, entries=3 * _SKETCH * pairs)
        if self.has_spent(2):
            return found
        step = max(1, len(asked) * _CHUNK // (4 * pairs + 1))
        for start in range(0, len(asked), step):
            first, counts = place[start : start + step], (end - place)[start : start + step]
            who = np.repeat(np.arange(len(counts)), counts)
            other = order[ranges(first, counts)]
            gaps = known[other] - asked[start + who]
            same = np.vecdot(gaps, gaps) < _SKETCH * self.radius**2
            np.minimum.at(found, start + who[same], other[same])
        return found


def _grow(space: Space, seed: Array, cap: int) -> Array | None:
    """The orbit of a line, breadth first. None if it has more than `cap` lines, or the work runs out.

    If it grows slowly, as along one long cycle, the word that reaches its newest line is added to the generators.
    """
    movers = space.unitaries.swapaxes(1, 2)
    if space.k > 16:
        movers = movers[space.rng.choice(space.k, 4, replace=False)]
    rows, known = [seed[None]], space.sketch(seed[None])
    came = [(0, 0)]
    front, thin = rows[0], 0
    while True:
        if len(movers) * front.size > 2 * MAX_ENTRIES:
            return None
        moved = (front @ movers).reshape(-1, space.n)
        sketches = space.sketch(moved)
        space.charge(15, moved.size * (space.n + 50) + 10 * movers.size, moved.size)
        start, count = len(known) - len(front), len(known)
        first = space.match(np.concatenate([known, sketches]), sketches)
        fresh = np.flatnonzero(first == count + np.arange(len(moved)))
        if count + len(fresh) > cap or space.has_spent(2):
            return None
        came += [(start + i % len(front), i // len(front)) for i in fresh.tolist()]
        front, known = moved[fresh], np.concatenate([known, sketches[fresh]])
        rows.append(front)
        thin = thin + 1 if 8 * len(fresh) < count else 0
        if len(fresh) and thin >= 8 and count > 4 * space.n and len(movers) < 24:
            leap, point = np.eye(space.n), len(came) - 1
            while point:
                point, mover = came[point]
                leap = movers[mover] @ leap
                space.charge(1, space.n**3)
            front, thin, movers = np.concatenate(rows), 0, np.concatenate([movers, leap[None]])
        elif not len(fresh):
            front = np.concatenate(rows)
            if space.k <= 16:
                return front
            # Of a long list, a few generators move the vectors, and one more is taken up whenever it leads outside.
            for part in _batches(space, front):
                found = space.match(known, space.sketch((front @ part.swapaxes(1, 2)).reshape(-1, space.n)))
                if found.max() == count:
                    movers = np.concatenate([movers, part[found.argmax() // count].T[None]])
                    break
            else:
                return front


def _batches(space: Space, rows: Array) -> list[Array]:
    """The generators, in batches whose images of these vectors take little memory."""
    step = max(1, _CHUNK // (len(rows) * max(space.n, _SKETCH)))
    return [space.unitaries[start : start + step] for start in range(0, space.k, step)]


def orbit(space: Space, seed: Array, cap: int) -> tuple[Array, LineAction] | None:
    """The vectors and the action of the seed's orbit, if it closes within `cap` lines."""
    rows = _grow(space, seed, min(cap, space.most))
    if rows is None:
        return None
    known, targets, angles = space.sketch(rows), [], []
    for part in _batches(space, rows):
        moved = rows @ part.swapaxes(1, 2)
        targets.append(space.match(known, space.sketch(moved.reshape(-1, space.n))).reshape(-1, len(rows)))
        if (np.sort(targets[-1], axis=1) != np.arange(len(rows))).any():
            return None
        angles.append(np.angle(np.vecdot(rows[targets[-1]], moved)))
    turns = np.concatenate(angles) / (2 * np.pi)
    if (modulus := common_order(turns, lambda _: space.radius / (2 * np.pi), MAX_VECTORS)) is None:
        return None
    whole = np.round(turns * modulus).astype(np.intp) % modulus
    return rows, LineAction(np.concatenate(targets), whole, np.full(len(rows), modulus))


class Tree:
    """Shortest words from line 0 to the others of a transitive action."""

    def __init__(self, space: Space, lines: LineAction) -> None:
        action = lines.targets
        self.space, self.action, self.phases = space, action, phases_of(lines)
        size = action.shape[1]
        self.parent, self.letter = np.full(size, -1), np.zeros(size, dtype=np.intp)
        self.parent[0] = 0
        self.steps: list[tuple[int, Array]] = []
        front = np.zeros(1, dtype=np.intp)
        while len(front):
            points, first = np.unique(action[:, front], return_index=True)
            fresh = self.parent[points] < 0
            points, (letters, places) = points[fresh], np.divmod(first[fresh], len(front))
            self.parent[points], self.letter[points] = front[places], letters
            self.steps += [(letter, points[letters == letter]) for letter in set(letters.tolist())]
            front = points
        space.charge(12 * len(self.steps), entries=20 * action.size)

    def spread(self, seeds: Array) -> Array:
        """The images (N, b, n) of b vectors under every word."""
        space = self.space
        rows = np.empty((len(self.parent), *seeds.shape), dtype=space.unitaries.dtype)
        rows[0] = seeds
        for letter, points in self.steps:
            moved = rows[self.parent[points]].reshape(-1, space.n) @ space.unitaries[letter].T
            back = self.phases[letter, self.parent[points], None, None].conj()
            rows[points] = moved.reshape(len(points), *seeds.shape) * back
        space.charge(3 * len(self.steps), (rows.size + 10 * space.n * len(self.steps)) * space.n, rows.size)
        return rows

    def _carry(self, rows: Array, point: int) -> Array:
        """The images of some vectors under the word for one line."""
        letters = []
        while point:
            rows = rows * self.phases[self.letter[point], self.parent[point]].conj()
            letters.append(self.letter[point])
            point = self.parent[point]
        for letter in reversed(letters):
            rows = rows @ self.space.unitaries[letter].T
        self.space.charge(len(letters), len(letters) * rows.size * self.space.n)
        return rows

    def fixed(self, basis: Array) -> Array:
        """The part of a subspace on which each element that fixes line 0 acts by the same phase as on that line.

        Both are given by orthonormal rows. The part is empty if the work runs out.
        """
        space = self.space
        while len(basis) and not space.has_spent(2):
            rows = self.spread(space.random_in(basis))[:, 0]
            moves = zip(space.unitaries, self.action, self.phases, strict=True)
            misfit = np.array([np.linalg.norm(rows @ u.T - rows[p] * z[:, None], axis=1) for u, p, z in moves])
            space.charge(5 * space.k, space.k * rows.size * space.n, space.k * rows.size)
            if misfit.max() < space.radius:
                return basis
            letter, point = divmod(int(misfit.argmax()), len(rows))
            there = self._carry(basis, self.action[letter, point]) * self.phases[letter, point]
            gap = self._carry(basis, point) @ space.unitaries[letter].T - there
            basis = null_part(space, gap, basis)
        return basis[:0]


def null_part(space: Space, values: Array, basis: Array) -> Array:
    """The subspace on which a linear map vanishes, from its values on a basis."""
    squares, mixes = np.linalg.eigh(values @ adjoint(values))
    space.charge(15 + len(basis), len(basis) ** 2 * (2 * space.n + 10 * len(basis) + 1000))
    return np.asarray(adjoint(mixes[:, squares < space.radius**2]) @ basis)
