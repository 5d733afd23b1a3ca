"""How far any group element can move a matrix that the generators hardly move. See docs/proofs/orbitals.md."""

import math
from dataclasses import dataclass

import numpy as np

from ..numerics.rounding import Array, gamma, up
from ..numerics.runs import starts_of
from .orbitals import Band, Orbitals, reduced

# The trees take about 18 bytes a position.
MOST_POSITIONS = 2**27


@dataclass
class _Layer:
    """The matrix positions at one depth of the trees.

    parents: for each position, the index of its parent in the layer above.
    runs: pairs (generator, count), which say that the next so many positions are reached by this generator.
    """

    parents: Array
    runs: list[tuple[int, int]]


def poincare_factor(orbitals: Orbitals) -> float:
    """F with sup over the group of ‖ρYρ† − Y‖ ≤ F · max over generators, for all Y. Infinite above MOST_POSITIONS."""
    if any(band.labels.size > MOST_POSITIONS for band in orbitals.bands):
        return math.inf
    loads, used = np.zeros(len(orbitals.columns)), np.zeros(len(orbitals.columns), bool)
    loops, loop_edges = 0.0, 0
    for band in orbitals.bands:
        levels, loop = _trees(orbitals, band, used)
        _add_loads(levels, loads)
        loops, loop_edges = max(loops, loop), loop_edges + (band.count - band.live) * (2 * len(levels) + 2)
    total = 2 * (math.sqrt(loads.sum()) + math.sqrt(loops * min(int(used.sum()), loop_edges)))
    return up(total * (1 + gamma(4 * orbitals.n**2 + len(loads))))


def _chord_squared(shifts: Array, modulus: int) -> Array:
    """A lower bound on min(2, |1 − ω^shifts|²), from sin x ≥ x − x³/6."""
    half = np.minimum(shifts, modulus - shifts) * (math.pi / modulus)
    return np.asarray(np.minimum(2.0, (2 * half - half**3 / 3) ** 2))


def _trees(orbitals: Orbitals, band: Band, used: Array) -> tuple[list[_Layer], float]:
    """A breadth-first tree of each orbital, as layers; and the proof's K. Marks the generators taken in `used`.

    Each dead orbital has a loop whose phase is not 1. K is the largest, over these orbitals, of the orbital's size
    times that loop's length, divided by `_chord_squared` of its phase.
    """
    n, modulus, labels = orbitals.n, orbitals.modulus, band.labels.ravel()
    rows, columns = band.positions()
    seen, left = np.zeros(labels.size, bool), labels.size - band.count
    seen[rows * n + columns] = True
    # Each position's phase relative to its root, along the tree. Only dead orbitals need it.
    loops = np.full(band.count - band.live, math.inf)
    phases = np.zeros(labels.size if len(loops) else 0, np.uint16)
    is_involution = (orbitals.columns == orbitals.inverses).all(axis=1)
    moves = [(s, back) for s in range(len(is_involution)) for back in (False, True) if not (back and is_involution[s])]
    levels: list[_Layer] = []
    rows, open_loops = rows + band.start, len(loops) > 0
    while len(rows) and (left or open_loops):
        found, runs = [], []
        if len(loops):
            own = phases[(rows - band.start) * n + columns]
        for step, back in moves:
            move, exponents = (orbitals.inverses if back else orbitals.columns)[step], orbitals.exponents[step]
            a, b = move[rows], move[columns]
            places = (a - band.start) * n + b
            new = np.flatnonzero(~seen[places])
            seen[places[new]] = True
            if len(loops):
                carried = own + (exponents[a] - exponents[b] if back else exponents[columns] - exponents[rows])
                phases[places[new]] = reduced(carried[new], modulus)
                gaps = reduced(carried - phases[places], modulus)
                closing = np.flatnonzero(gaps)
                dead = labels[places[closing]].astype(np.intp) - band.live
                costs = (2 * len(levels) + 2) / _chord_squared(gaps[closing], modulus)
                if (costs < loops[dead]).any():
                    np.minimum.at(loops, dead, costs)
                    used[step], open_loops = True, bool(np.isinf(loops).any())
            if len(new):
                used[step], left = True, left - len(new)
                found.append((new.astype(np.int32), a[new], b[new]))
                runs.append((step, len(new)))
            if not (left or open_loops):
                break
        if not found:
            break
        parents, rows, columns = (np.concatenate(part) for part in zip(*found, strict=True))
        levels.append(_Layer(parents, runs))
    return levels, math.inf if left else float((loops * band.sizes()[band.live :]).max(initial=0))


def _add_loads(levels: list[_Layer], loads: Array) -> None:
    """Raise each generator's entry in `loads` to the largest load of its edges in these trees.

    An edge's load is the sum of the weighted depths of the positions below it, divided by its own weight. Any positive
    weights are valid. The one used is the square root of the number of positions below the edge.
    """

    def summed(values: Array, depth: int) -> Array:
        return np.bincount(levels[depth].parents, values, len(levels[depth - 1].parents))

    weights: list[Array] = []
    below: Array = np.zeros(1)
    for depth in reversed(range(len(levels))):
        sizes = np.ones(len(levels[depth].parents)) + below
        weights.append(np.sqrt(sizes).astype(np.float32))
        below = summed(sizes, depth) if depth else below
    weights.reverse()
    lengths: list[Array] = []
    for level, weight in zip(levels, weights, strict=True):
        lengths.append(lengths[-1][level.parents] + weight if lengths else weight.astype(float))
    below = np.zeros(1)
    for depth in reversed(range(len(levels))):
        totals = lengths.pop() + below
        steps, counts = np.array(levels[depth].runs).T
        np.maximum.at(loads, steps, np.maximum.reduceat(totals / weights[depth], starts_of(counts)))
        below = summed(totals, depth) if depth else below
