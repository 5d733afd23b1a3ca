"""All that the finder asks of a representation: random matrices that commute with it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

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


def by_gradients(words: Words) -> Commutant:
    """For any generators."""
    gradients = Gradients(words)
    return Commutant(gradients.random, [np.arange(words.n)], gradients.spectrum)
