"""Sorts the orbits of monomial generators into kinds, in whole numbers. See docs/proofs/orbitwise.md.

Generator s is the matrix with ω^exponents[s, a] at (a, columns[s, a]), where ω = exp(2πi/modulus). Two orbits of
coordinates are of one *kind* if a bijection, with phases, carries the action on one to the action on the other.
Only `_check` is trusted. If the search overlooks such a bijection, there are merely more kinds.
"""

from dataclasses import dataclass

import numpy as np

from ..errors import LimitError
from ..numerics import scipy_sparse as sp
from ..numerics.rounding import Array

# Looking for a bijection that moves an orbit's first point takes size² steps, and is given up beyond this many in all.
_JOINING_WORK = 2 * 10**7
_BATCH = 2**20
# SciPy's graph routines count edges in 32 bits.
_MOST_EDGES = 2**31 - 1


@dataclass(frozen=True)
class Kind:
    """Orbits on which the generators act alike.

    columns, exponents: (k, size), the generators on one such orbit, whose points are numbered from 0.
    points, turns: (orbits, size). In the i-th orbit, point t stands for ω^turns[i, t] times coordinate points[i, t].
    """

    columns: Array
    exponents: Array
    points: Array
    turns: Array

    @property
    def size(self) -> int:
        """The number of points in one orbit."""
        return int(self.points.shape[1])


def _check(kinds: list[Kind], columns: Array, exponents: Array, modulus: int) -> None:
    """Every coordinate is listed once, and every generator acts at every point as its kind says."""
    listed = np.concatenate([kind.points.ravel() for kind in kinds])
    right = len(listed) == columns.shape[1] and np.bincount(listed, minlength=len(listed)).all()
    for kind in kinds:
        # These arrays are indexed by orbit, generator and point.
        right &= (columns[:, kind.points].swapaxes(0, 1) == kind.points[:, kind.columns]).all()
        if modulus > 1:
            own = exponents[:, kind.points].swapaxes(0, 1) + kind.turns[:, kind.columns] - kind.turns[:, None]
            right &= not ((own - kind.exponents) % modulus).any()
    if not right:
        raise AssertionError("the orbits were sorted into kinds wrongly")


def _graph(columns: Array, roots: Array) -> object:
    """An edge from each point to its images, in the order of the generators; and from one more point to the roots."""
    k, n = columns.shape
    if (k + 1) * n > _MOST_EDGES:
        raise LimitError(
            f"{k:,} generators on {n:,} coordinates are too many: the limit is {_MOST_EDGES // n - 1:,}. Give fewer"
        )
    targets = np.concatenate([columns.T.ravel(), roots]).astype(np.int32)
    starts = np.append(np.arange(0, k * n + 1, k), len(targets)).astype(np.int32)
    return sp.csr_array((np.ones(len(targets)), targets, starts), shape=(n + 1, n + 1))


def _numbered(columns: Array, exponents: Array, modulus: int, orbit: Array, roots: Array) -> list[Kind]:
    """Each orbit numbered breadth first from its root, with phase 1 on the tree. Those that then agree are one kind."""
    from scipy.sparse.csgraph import breadth_first_order

    k, n = columns.shape
    order, parents = breadth_first_order(_graph(columns, roots), n)
    order, sizes = order[1:], np.bincount(orbit)
    order = order[np.argsort(sizes[orbit[order]] * len(sizes) + orbit[order], kind="stable")]
    turns = np.zeros(n, np.int32)
    if modulus > 1:
        parents = parents[:n]
        parents[roots] = roots
        for step, exponent in zip(columns, exponents, strict=True):
            reached = step[parents] == np.arange(n)
            turns[reached] = -exponent[parents[reached]]
        turns[roots] = 0
        # Each round doubles the part of the path to the root that has been added up.
        while ((above := parents[parents]) != parents).any():
            turns, parents = (turns + turns[parents]) % modulus, above
    kinds, place, start = [], np.empty(n, np.int32), 0
    for size, count in zip(*np.unique(sizes, return_counts=True), strict=True):
        points, start = order[start : start + size * count].reshape(count, size), start + size * count
        place[points] = np.arange(size)
        tables, own = np.empty((count, 2, k, size), np.int32), turns[points]
        for s in range(k):
            targets = columns[s][points]
            tables[:, 0, s] = place[targets]
            tables[:, 1, s] = (exponents[s][points] + turns[targets] - own) % modulus if modulus > 1 else 0
        alike: dict[bytes, list[int]] = {}
        for i, table in enumerate(tables):
            alike.setdefault(table.tobytes(), []).append(i)
        for members in alike.values():
            steps, phases = tables[members[0]].astype(np.intp)
            kinds.append(Kind(steps, phases, points[members], own[members]))
    return kinds


def _from_every_root(kind: Kind, modulus: int) -> Kind:
    """The same orbits, numbered from the root that gives the least table. Any two of one kind then agree."""
    size, found = kind.size, []
    for first in range(0, size, step := max(1, _BATCH // size)):
        roots = np.arange(first, min(size, first + step))
        offsets = size * np.arange(len(roots))
        columns = (kind.columns[:, None] + offsets[:, None]).reshape(len(kind.columns), -1)
        orbit = np.arange(len(roots)).repeat(size)
        found += _numbered(columns, np.tile(kind.exponents, len(roots)), modulus, orbit, roots + offsets)
        found = [min(found, key=lambda each: (each.columns.tobytes(), each.exponents.tobytes()))]
    order, turns = found[0].points[0] % size, found[0].turns[0]
    return Kind(found[0].columns, found[0].exponents, kind.points[:, order], (kind.turns[:, order] + turns) % modulus)


def orbit_kinds(columns: Array, exponents: Array, modulus: int, orbit: Array) -> list[Kind]:
    """The kinds, those of the largest orbits first. `orbit` is what `orbit_numbers` gives."""
    roots = np.empty(orbit.max() + 1, np.intp)
    roots[orbit[::-1]] = np.arange(len(orbit))[::-1]
    by_size: dict[int, list[Kind]] = {}
    for kind in _numbered(columns, exponents, modulus, orbit, roots):
        by_size.setdefault(kind.size, []).append(kind)
    kinds, work = [], 0
    for size, alike in by_size.items():
        if size > 1 and len(alike) > 1 and (work := work + len(alike) * size * size) <= _JOINING_WORK:
            joined: dict[bytes, list[Kind]] = {}
            for kind in (_from_every_root(each, modulus) for each in alike):
                joined.setdefault(kind.columns.tobytes() + kind.exponents.tobytes(), []).append(kind)
            alike = [_together(parts) for parts in joined.values()]
        kinds += alike
    _check(kinds, columns, exponents, modulus)
    return kinds[::-1]


def _together(parts: list[Kind]) -> Kind:
    points, turns = np.vstack([part.points for part in parts]), np.vstack([part.turns for part in parts])
    return Kind(parts[0].columns, parts[0].exponents, points, turns)
