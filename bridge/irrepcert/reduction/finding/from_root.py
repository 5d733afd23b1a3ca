"""A short cut to the irreducible subspaces of one large orbit whose commutant is small.

Each irreducible subspace holds a vector that the stabiliser of one point, the *root*, only multiplies by its phase.
Such vectors make a space of the commutant's dimension, on which the commutant acts. So that small space is cut by
eigenvalues, and the group carries one vector from each piece through the whole of its irreducible subspace.
"""

from itertools import islice

import numpy as np

from ...models.monomial.averaging import Averaging
from ...numerics.blocks import towards_unitary
from ...numerics.random_products import RandomProducts
from ...numerics.rounding import Array, adjoint
from .subspaces import refine
from .words import Words

_ELEMENTS = 3
_WARM_UP = 200
_SUMS = 4


def _spanned(vectors: Array, dimension: int) -> Array | None:
    """An orthonormal basis of the span of these columns, if that clearly has this dimension."""
    values, turn = np.linalg.eigh(adjoint(vectors) @ vectors)
    if not (values[-dimension] > 1e-4 * values[-1] and values[-dimension - 1] < 1e-10 * values[-1]):
        return None
    return towards_unitary(vectors @ (turn[:, -dimension:] / np.sqrt(values[-dimension:])))


def subspaces_from_root(orbitals: Averaging, words: Words) -> list[Array]:
    """Orthonormal bases that fill the space, and are likely to be irreducible. None are returned if this fails."""
    fixed, pieces = orbitals.root_vectors(), list[Array]()
    for _ in range(_ELEMENTS):
        small = fixed.conj().T @ (orbitals.random(words.rng, words.is_complex) @ fixed)
        small *= np.sqrt(len(small)) / np.linalg.norm(small)
        pieces = refine(pieces, small + adjoint(small), words)
    # The projector on an invariant subspace of dimension d has d/n on its diagonal.
    dimensions = [round(words.n * float(np.linalg.norm(fixed[[0]] @ piece)) ** 2) for piece in pieces]
    if sum(dimensions) != words.n or min(dimensions) < 1:
        return []
    starts = fixed @ np.column_stack([piece[:, 0] for piece in pieces])
    products = RandomProducts(words.generators, lambda one, other: one.times(other), words.rng, 10)
    for _ in range(_WARM_UP):
        next(products)
    images, bases = list(islice(products, 3 * max(dimensions) // 2 + 20)), []
    for j, d in enumerate(dimensions):
        vectors = np.array([image.apply(starts[:, [j]])[:, 0] for image in images[: 3 * d // 2 + 20]]).T
        # Single images of one vector cover the subspace unevenly, and sums of many do not.
        for image in islice(products, _SUMS):
            vectors = vectors + image.apply(vectors.take(words.rng.permutation(vectors.shape[1]), axis=1))
            vectors *= words.rng.choice([-1.0, 1.0], vectors.shape[1])
        if (basis := _spanned(vectors, d)) is None:
            return []
        bases.append(basis)
    return bases
