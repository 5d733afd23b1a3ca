"""All that the finder asks of a representation: random matrices that commute with it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...models.group import Group
from ...models.monomial.averaging import averaging
from ...models.monomial.model import monomial_model
from ...numerics.images import Monomial
from ...numerics.rounding import Array
from .gradients import Gradients
from .words import Words


@dataclass(frozen=True)
class Commutant:
    """random: returns a new, generic matrix that commutes with the group.
    parts: sets of coordinates that each span an invariant subspace.
    spectrum: diagonalises a first Hermitian element with entries of size n^−½, where that has a short cut. There is
        then one part.
    """

    random: Callable[[], Array]
    parts: list[Array]
    spectrum: Callable[[], tuple[Array, Array]] | None = None


def _point_orbits(columns: Array) -> list[Array]:
    """The orbits of permutations, one to a row."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count, n = columns.shape
    edges = np.tile(np.arange(n), count), columns.ravel()
    labels = connected_components(coo_array((np.ones(len(edges[0])), edges), shape=(n, n)), directed=False)[1]
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def by_orbitals(words: Words, group: Group | None) -> Commutant | None:
    """For monomial generators. If their group has been worked out, its orbitals serve the finder and the proof."""
    if group is not None:
        orbitals = group.averaging
    else:
        model = monomial_model(words.generators, tolerance=None)
        orbitals = None if model is None else averaging(model)
    if orbitals is None:
        return None

    def random() -> Array:
        element = orbitals.random(words.rng, words.is_complex)
        return element if words.is_complex else np.ascontiguousarray(element.real)

    columns = [image.columns for image in words.generators if isinstance(image, Monomial)]
    whole = len(columns) < len(words.generators)
    return Commutant(random, [np.arange(words.n)] if whole else _point_orbits(np.array(columns)))


def by_gradients(words: Words) -> Commutant:
    """For any generators."""
    gradients = Gradients(words)
    return Commutant(gradients.random, [np.arange(words.n)], gradients.spectrum)
