"""The orbitals of monomial generators: the orbits of conjugation on the positions of a matrix. All in whole numbers.

Generator s is the matrix with ω^exponents[s, a] at (a, columns[s, a]), where ω = exp(2πi/modulus). Z commutes with it
exactly when Z[columns[s, a], columns[s, b]] = Z[a, b]·ω^(exponents[s, b] − exponents[s, a]).
See docs/proofs/orbitals.md.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..numerics.rounding import Array
from .points import inverses, spanning_forest

# Labels and shifts take two bytes each, which limits the labels of one band, the points and the modulus.
MOST_LABELS = 2**16
# The positions compared at a time, and what a mismatch and a merge cost, counted in positions relabelled.
_CHUNK = 2**16
_MISMATCH_COST = 16
_MERGE_COST = 2**14


def reduced(values: Array, modulus: int) -> Array:
    """values % modulus, by a route that NumPy vectorises."""
    return np.asarray(values - values // modulus * modulus)


class Classes:
    """Unknowns z, in classes within which they differ by known phases: z[x] = ω^shift[x]·z[leader[x]].

    If the equations force an unknown to be 0, it is marked `dead`. Its whole class is then 0.
    """

    def __init__(self, count: int, modulus: int) -> None:
        self.modulus, self.leader = modulus, np.arange(count)
        self.shift, self.dead = np.zeros(count, np.intp), np.zeros(count, bool)

    def merge(self, x: Array, y: Array, shifts: Array) -> None:
        """Impose z[x] = ω^shifts·z[y]."""
        modulus = self.modulus
        while True:
            shifts = reduced(shifts + self.shift[y] - self.shift[x], modulus)
            x, y = self.leader[x], self.leader[y]
            apart = x != y
            self.dead[x[~apart & (shifts != 0)]] = True
            if not apart.any():
                return
            x, y, shifts = x[apart], y[apart], shifts[apart]
            x, y, shifts = np.maximum(x, y), np.minimum(x, y), reduced(np.where(x > y, shifts, -shifts), modulus)
            # Each leader joins the least one that it is tied to. Its other ties wait for the next round.
            links = self.leader * modulus + self.shift
            np.minimum.at(links, x, y * modulus + shifts)
            leader = links // modulus
            shift = links - leader * modulus
            while ((above := leader[leader]) != leader).any():
                leader, shift = above, shift + shift[leader]
            self.leader, self.shift = leader, reduced(shift, modulus)


@dataclass
class Band:
    """The rows `start` to `stop` of a matrix. They are whole orbits of points, and so they hold whole orbitals.

    `labels` numbers the orbital of each position, from 0 to `count` − 1. On these rows, the commutant consists of all
    z[labels]·ω^shifts with z = 0 from `live` on. The orbitals below `live` are called live, and the others dead.
    """

    start: int
    stop: int
    roots: Array  # the first row of each orbit, counted from `start`
    labels: Array
    shifts: Array | None  # None if all are 0
    count: int
    live: int

    def sizes(self) -> Array:
        """The number of positions in each orbital, as floats. All rows of an orbit hold a label equally often."""
        lengths = np.append(self.roots[1:], self.stop - self.start) - self.roots
        return np.bincount(self.labels[self.roots].ravel(), lengths.repeat(self.labels.shape[1]), self.count)

    def positions(self) -> tuple[Array, Array]:
        """One position of each orbital: its row, counted from `start`, and its column."""
        labels = self.labels[self.roots]
        places = np.empty(self.count, np.intp)
        places[labels.ravel()] = np.arange(labels.size)
        orbits, columns = np.divmod(places, labels.shape[1])
        return self.roots[orbits], columns


class Orbitals:
    """The orbitals of (k, n) generators, on points renumbered so that orbits are runs: point a was `order[a]`."""

    def __init__(self, columns: Array, exponents: Array, modulus: int) -> None:
        self.n, self.modulus = columns.shape[1], modulus
        if max(self.n, modulus) > MOST_LABELS:
            raise ValueError(f"the number of points and the modulus must be at most {MOST_LABELS}")
        self.order, parents, steps = spanning_forest(columns)
        self.place = np.argsort(self.order)
        self.columns = np.ascontiguousarray(self.place[columns[:, self.order]])
        self.exponents = np.ascontiguousarray(exponents[:, self.order], dtype=np.int32)
        self.inverses = inverses(self.columns)
        parents, steps = parents[self.order], steps[self.order]
        roots, together = np.flatnonzero(parents < 0), MOST_LABELS // self.n
        parents = np.where(parents < 0, -1, self.place[parents])
        edges = [*roots[::together].tolist(), self.n]
        self.bands = [self._carried(a, b, parents[a:b], steps[a:b]) for a, b in pairwise(edges)]
        for band in self.bands:
            self._close(band)
        self.dimension = sum(band.live for band in self.bands)

    def _carried(self, start: int, stop: int, parents: Array, steps: Array) -> Band:
        """Give each position of a root row its own label, and carry the labels along the forest to the other rows."""
        n, roots = self.n, np.flatnonzero(parents < 0)
        labels = np.empty((stop - start, n), np.uint16)
        labels[roots] = np.arange(len(roots) * n).reshape(-1, n)
        shifts = np.zeros(labels.shape, np.min_scalar_type(self.modulus - 1)) if self.modulus > 1 else None
        for row, (parent, step) in enumerate(zip(parents.tolist(), steps.tolist(), strict=True)):
            if parent >= 0:
                labels[parent - start].take(self.inverses[step], out=labels[row], mode="clip")
                if shifts is not None:
                    moved = shifts[parent - start] + (self.exponents[step] - self.exponents[step, parent])
                    shifts[row] = reduced(moved, self.modulus).take(self.inverses[step])
        return Band(start, stop, roots, labels, shifts, len(roots) * n, len(roots) * n)

    def _close(self, band: Band) -> None:
        """Merge labels until every generator preserves them. An equation that holds is kept by later merges."""
        height, rows = max(1, _CHUNK // self.n), band.stop - band.start
        chunks = -(-rows // height)
        jobs = len(self.columns) * chunks
        classes, debt = Classes(band.count, self.modulus), 0
        # Scattered jobs show most merges early, so that the rest find nothing to do. Any order gives the same result.
        for job in np.argsort(np.arange(jobs) * 0.6180339887 % 1).tolist():
            step, chunk = divmod(job, chunks)
            ties = self._broken_ties(band, step, chunk * height, min(rows, (chunk + 1) * height))
            if ties is not None:
                classes.merge(*ties)
                debt += _MERGE_COST + _MISMATCH_COST * len(ties[0])
                if debt >= band.labels.size:
                    self._relabel(band, classes, height)
                    classes, debt = Classes(band.count, self.modulus), 0
        if debt:
            self._relabel(band, classes, height)

    def _broken_ties(self, band: Band, step: int, first: int, last: int) -> tuple[Array, Array, Array] | None:
        """The equations z[x] = ω^shift·z[y] that one generator imposes on these rows, and that do not hold yet.

        Returns the arrays x, y and shift, or None if all hold.
        """
        columns, exponents = self.columns[step], self.exponents[step]
        rows = slice(band.start + first, band.start + last)
        targets = columns[rows] - band.start
        here, there = band.labels[first:last], band.labels[targets].take(columns, axis=1, mode="clip")
        broken = here != there
        if band.shifts is not None:
            moved = band.shifts[targets].take(columns, axis=1, mode="clip")
            shifts = reduced(moved + (exponents[rows, None] - exponents) - band.shifts[first:last], self.modulus)
            broken |= (shifts != 0) & (here < band.live)
        if not broken.any():
            return None
        x, y = here[broken].astype(np.intp), there[broken].astype(np.intp)
        return x, y, np.zeros_like(x) if band.shifts is None else shifts[broken]

    def _relabel(self, band: Band, classes: Classes, height: int) -> None:
        """Give each class one label, the live ones first."""
        leads, dead = classes.leader == np.arange(band.count), np.zeros(band.count, bool)
        dead[classes.leader[classes.dead]] = dead[classes.leader[band.live :]] = True
        live = np.flatnonzero(leads & ~dead)
        names = np.empty(band.count, np.uint16)
        band.count, band.live = int(leads.sum()), len(live)
        names[np.concatenate([live, np.flatnonzero(dead)])] = np.arange(band.count)
        names, gains = names[classes.leader], classes.shift.astype(np.int32)
        for first in range(0, len(band.labels), height):
            rows = slice(first, first + height)
            old = band.labels[rows].astype(np.intp)
            names.take(old, out=band.labels[rows], mode="clip")
            if band.shifts is not None:
                band.shifts[rows] = reduced(band.shifts[rows] + gains.take(old, mode="clip"), self.modulus)
