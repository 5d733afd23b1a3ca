"""Orbits of signed permutations on the variables of a program."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from scipy import sparse

from ...groups.points import component_numbers, spanning_forest
from ...numerics.images import Image, Monomial
from ...numerics.random_products import RandomProducts
from ...numerics.rounding import Array
from .indices import Indices

# Each generator costs a pass over all of x, so a longer list is replaced by this many random elements.
_MOST_GENERATORS = 32
# Decomposing takes time for each generator, and for most groups this many random elements have the same orbits.
_FEW = 2


def _random_elements(generators: Sequence[Monomial]) -> list[Monomial]:
    """Long random words, in which every generator takes part."""
    products = RandomProducts[Image](generators, lambda g, h: g.times(h), np.random.default_rng(0), _MOST_GENERATORS)
    for _ in range(4 * len(generators) + 10 * _MOST_GENERATORS):
        next(products)
    return cast(list[Monomial], products.words)


def thinned(generators: Sequence[Monomial]) -> list[Monomial]:
    """A short list that almost surely has the same orbits. If it does not, the program is only reduced less."""
    return list(generators) if len(generators) <= _MOST_GENERATORS else _random_elements(generators)


def _spread_from_roots(indices: Indices, generators: Sequence[Monomial]) -> tuple[Array, Array]:
    """Number the variables in the row of one index of each orbit, and carry the numbers to the other rows along a tree.

    Returns a label for each place in x, and the place of each numbered variable. The label is 2k if a group element
    takes variable k to that place, and 2k + 1 if it also changes its sign.
    """
    labels = np.empty(int(indices.length.sum()), np.int32 if indices.length.sum() < 2**30 else np.int64)
    start, length, offset = indices.start.tolist(), indices.length.tolist(), indices.offset.tolist()
    order, parents, steps = spanning_forest(np.array([g.columns for g in generators]))
    roots, count = [], 0
    for j, i in zip(order.tolist(), parents[order].tolist(), strict=True):
        size = length[j]
        if i < 0:
            labels[start[j] : start[j] + size] = 2 * np.arange(count, count + size)
            roots.append(np.arange(start[j], start[j] + size))
            count += size
        else:
            g, block = generators[steps[j]], slice(i - offset[i], i - offset[i] + size)
            negative = g.phases[block] != (g.phases[i] if i >= indices.numbers else 1)
            labels[start[j] + indices.offset[g.columns[block]]] = labels[start[i] : start[i] + size] ^ negative
    return labels, np.concatenate(roots)


def _join_labels(classes: Array, labels: Array, moved: Array) -> Array:
    """Join the class of each place's label with that of its moved label, and likewise for their negatives."""
    # Most pairs of labels repeat, so a sample of them is joined first, and then whatever that has missed.
    sample = np.random.default_rng(0).integers(len(labels), size=min(len(labels), 2 * len(classes)))
    for chosen in (sample, slice(None)):
        these, those = labels[chosen], moved[chosen]
        apart = classes[these] != classes[those]
        pairs = (np.concatenate([classes[ends], classes[ends ^ 1]]) for ends in (these[apart], those[apart]))
        classes = component_numbers(classes.max() + 1, *pairs)[classes]
    return classes


def orbit_sums(indices: Indices, generators: Sequence[Monomial]) -> tuple[Any, Array, list[Monomial]]:
    """The signed sum over each orbit of variables, which together span the invariant x with symmetric matrices.

    An orbit that holds a variable and its negative has no sum.

    Returns:
        The sums as the columns of a sparse matrix of 0, 1 and −1, for each a place at which it is 1, and a few
        elements of the group that have the same orbits.
    """
    needed, others = list(generators), list[Monomial]()
    if len(generators) > _FEW + 1:
        needed, others = _random_elements(generators)[:_FEW], needed
    labels, places = _spread_from_roots(indices, needed)
    classes = _join_labels(np.arange(2 * len(places)), labels, indices.problem.transposed(labels))
    for g in [*needed, *others]:
        count = classes.max()
        classes = _join_labels(classes, labels, indices.gathered(labels, g.columns) ^ indices.negated(g.phases))
        if classes.max() < count and g not in needed:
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
