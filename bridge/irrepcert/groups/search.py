"""Breadth-first search of the images of a list of points. The generators given here include their inverses."""

import math

import numpy as np

from ..numerics.rounding import Array
from .work import Work

#: Layers with fewer products than this are quicker without NumPy.
NARROW = 40


class _Moved(Exception):
    """An element fixes the first `named` points of the list, but moves a later one, whose index is the argument."""


def small_group(generators: Array, products: int) -> tuple[int, int] | None:
    """The order and the Cayley diameter, from a list of all elements, if that takes no more than these products."""
    n = generators.shape[1]
    if n > 256:
        return None
    steps = [row.tobytes().ljust(256) for row in generators.astype(np.uint8)]
    front, before, order, depth = {bytes(range(n))}, set[bytes](), 0, -1
    while front:
        order, depth = order + len(front), depth + 1
        if order * len(steps) > products:
            return None
        front, before = {element.translate(step) for element in front for step in steps} - front - before, front
    return order, depth


def _keys(rows: Array, n: int) -> Array:
    """Sortable values that are equal exactly when the rows are."""
    if n ** rows.shape[1] < 2**63:
        return np.asarray(rows @ n ** np.arange(rows.shape[1], dtype=np.int64))
    return np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()


def _new(known: Array, reached: Array, named: int, n: int) -> Array:
    """The rows reached that are not known, each once."""
    rows = np.concatenate([known, reached])
    keys = _keys(rows[:, :named], n)
    order = np.argsort(keys)
    keys = keys[order]
    same = keys[1:] == keys[:-1]
    if named < rows.shape[1]:
        ordered = rows.take(order, axis=0)
        if (differ := (ordered[1:] != ordered[:-1]) & same[:, None]).any():
            raise _Moved(int(differ.any(axis=0).argmax()))
    first = np.minimum.reduceat(order, np.flatnonzero(np.concatenate([[True], ~same])))
    return rows.take(first[first >= len(known)], axis=0)


def _narrow(steps: list[memoryview], layers: list[Array], named: int, work: Work) -> tuple[int, int]:
    """Advance the last two layers in place for as long as they are narrow. Returns the rows and layers added."""
    before, front = ({tuple(row[:named]): row for row in layer.tolist()} for layer in layers)
    width, size, depth = layers[0].shape[1], 0, 0
    while 0 < len(front) * len(steps) < NARROW:
        work.spend(len(front) * len(steps) * (150 + 15 * width) + 200)
        new: dict[tuple[int, ...], list[int]] = {}
        for row in front.values():
            for step in steps:
                image = [step[point] for point in row]
                key = tuple(image[:named])
                if (old := before.get(key) or front.get(key) or new.setdefault(key, image)) != image:
                    raise _Moved(next(i for i in range(width) if old[i] != image[i]))
        before, front, size, depth = front, new, size + len(new), depth + 1
    layers[:] = (np.array(list(layer.values()), layers[0].dtype).reshape(-1, width) for layer in (before, front))
    return size, depth


def reach(generators: Array, points: list[int], work: Work, size: float = math.inf, named: int = 0) -> tuple[int, int]:
    """How many images the list of points has under the group, and the longest word that is needed to reach one.

    size: the number of images, if it is known. The search can then stop early.
    named: if not 0, images count as equal when their first `named` points are. `_Moved` is raised if two such images
        differ in a later point.
    """
    (k, n), width, named = generators.shape, len(points), named or len(points)
    start = np.array([points], generators.dtype)
    layers, found, depth = [start[:0], start], 1, 0
    each = (8 if n**named < 2**63 else 60) + 2 * width
    steps = [row.data for row in np.ascontiguousarray(generators[:NARROW])]
    # With inverses among the generators, a step leads only to the last layer, this one or the next.
    while found < size and len(layers[1]):
        if len(layers[1]) * k < NARROW:
            added, deeper = _narrow(steps, layers, named, work)
            found, depth = found + added, depth + deeper
            continue
        known, front = np.concatenate(layers), layers[1]
        old, batch = len(known), max(1, 2**22 // (k * (width + 4)))
        for first in range(0, len(front), batch):
            part = front[first : first + batch]
            rows = len(known) + k * len(part)
            work.spend(rows * each, 25, held=rows * (12 + 4 * width))
            known = np.concatenate([known, _new(known, generators.take(part, axis=1).reshape(-1, width), named, n)])
            if found + len(known) - old == size:
                break
        layers, found, depth = [front, known[old:]], found + len(known) - old, depth + 1
    return found, depth - (not len(layers[1]))


def whole_group(generators: Array, least: Array, work: Work) -> tuple[int, int]:
    """The order and the Cayley diameter, with no table of whole permutations. `least` labels the orbits.

    If what fixes a list of points fixes its images under the generators too, it is a normal subgroup. If it also fixes
    a point of each orbit, it is trivial, and the images of the list name the elements.
    """
    base, leaders = [int(np.bincount(least).argmax())], np.unique(least).tolist()
    while True:
        points = list(dict.fromkeys(base + leaders + generators[:, base].ravel().tolist()))
        try:
            return reach(generators, points, work, named=len(base))
        except _Moved as moved:
            base.append(points[moved.args[0]])
