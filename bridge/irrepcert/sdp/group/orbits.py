"""Orbits of signed permutations on the variables of a program."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ...numerics.random_products import RandomProducts
from ...numerics.rounding import Array
from .indices import Indices, SignedPermutation

# Each generator costs a pass over all of x, so a longer list is replaced by this many random elements.
_MOST_GENERATORS = 32
# This many random elements have the orbits of most groups, and decomposing takes time for each generator.
_FEW = 2


def connected(n: int, these: Array, those: Array) -> Array:
    """The connected components of a graph on n points, numbered in the order of their first points."""
    least = np.arange(n)
    while len(these):
        these, those = least[these], least[those]
        apart = these != those
        these, those = np.minimum(these[apart], those[apart]), np.maximum(these[apart], those[apart])
        np.minimum.at(least, those, these)
        while not np.array_equal(jumped := least[least], least):
            least = jumped
    return np.asarray((np.cumsum(least == np.arange(n)) - 1)[least])


def _random_elements(generators: Sequence[SignedPermutation]) -> list[SignedPermutation]:
    """Long random words, in which every generator takes part."""
    products = RandomProducts(generators, SignedPermutation.times, np.random.default_rng(0), _MOST_GENERATORS)
    for _ in range(4 * len(generators) + 10 * _MOST_GENERATORS):
        next(products)
    return products.words


def thinned(generators: Sequence[SignedPermutation]) -> list[SignedPermutation]:
    """A short list that almost surely has the same orbits. A subgroup would only reduce less."""
    return list(generators) if len(generators) <= _MOST_GENERATORS else _random_elements(generators)


def _spread_from_roots(indices: Indices, generators: Sequence[SignedPermutation]) -> tuple[Array, Array]:
    """Number the variables of one index of each orbit, and carry the numbers to the other indices along a tree.

    Returns 2k for each place that is variable k's image, and 2k + 1 for its negative's; and the place of each k.
    """
    labels = np.empty(int(indices.length.sum()), np.int32 if indices.length.sum() < 2**30 else np.int64)
    start, length, offset = indices.start.tolist(), indices.length.tolist(), indices.offset.tolist()
    targets, seen = [g.columns.tolist() for g in generators], [False] * indices.n
    roots, count = [], 0
    for root in range(indices.n):
        if seen[root]:
            continue
        size, seen[root], orbit = length[root], True, [root]
        labels[start[root] : start[root] + size] = 2 * np.arange(count, count + size)
        roots.append(np.arange(start[root], start[root] + size))
        count += size
        for i in orbit:
            for g, target in zip(generators, targets, strict=True):
                if not seen[j := target[i]]:
                    seen[j], block = True, slice(i - offset[i], i - offset[i] + size)
                    negative = g.signs[block] != (g.signs[i] if i >= indices.numbers else 1)
                    labels[start[j] + indices.offset[g.columns[block]]] = labels[start[i] : start[i] + size] ^ negative
                    orbit.append(j)
    return labels, np.concatenate(roots)


def orbit_sums(indices: Indices, generators: Sequence[SignedPermutation]) -> tuple[Any, Array, list[SignedPermutation]]:
    """The signed sum over each orbit of variables, which together span the invariant x with symmetric matrices.

    An orbit that holds a variable and its negative has no sum.

    Returns:
        The sums as the columns of a sparse matrix of 0, 1 and −1, for each a place at which it is 1, and a few
        elements of the group that have the same orbits.
    """
    needed, others = list(generators), list[SignedPermutation]()
    if len(generators) > _FEW + 1:
        needed, others = _random_elements(generators)[:_FEW], needed
    labels, places = _spread_from_roots(indices, needed)
    classes, rng = np.arange(2 * len(places)), np.random.default_rng(0)
    first_other = 1 + len(needed)
    for i, g in enumerate([None, *needed, *others]):
        count = classes.max()
        moved = indices.transposed(labels) if g is None else indices.gathered(labels, g.columns)
        if g is not None:
            moved ^= indices.negated(g.signs)
        # Most pairs of labels repeat, so a sample of them is joined first, and then whatever that has missed.
        for chosen in (rng.integers(len(labels), size=min(len(labels), 4 * len(places))), slice(None)):
            these, those = labels[chosen], moved[chosen]
            apart = classes[these] != classes[those]
            these, those = these[apart], those[apart]
            pairs = (np.concatenate([classes[ends], classes[ends ^ 1]]) for ends in (these, those))
            classes = connected(classes.max() + 1, *pairs)[classes]
        if g is not None and i >= first_other and classes.max() < count:
            needed.append(g)
    plus, minus = classes[0::2], classes[1::2]
    live = np.flatnonzero(plus != minus)
    _, first, orbit = np.unique(np.minimum(plus, minus)[live], return_index=True, return_inverse=True)
    column, sign = np.zeros(len(classes), labels.dtype), np.zeros(len(classes))
    column[2 * live] = column[2 * live + 1] = orbit
    sign[2 * live] = np.where(plus[live] == plus[live[first]][orbit], 1, -1)
    sign[2 * live + 1] = -sign[2 * live]
    pointers = np.arange(len(labels) + 1, dtype=labels.dtype)
    sums = sparse.csr_array((sign[labels], column[labels], pointers), shape=(len(labels), max(len(first), 1)))
    return sums, places[live[first]], needed
