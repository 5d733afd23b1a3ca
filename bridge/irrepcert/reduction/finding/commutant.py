"""All that the finder asks of a representation: random matrices that commute with it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...numerics.rounding import Array
from .gradients import Gradients
from .subspaces import cut
from .words import Words


@dataclass(frozen=True)
class Commutant:
    """random: returns a new, generic matrix that commutes with the group.
    parts: sets of coordinates that each span an invariant subspace.
    start: returns invariant subspaces that fill the space, or none, where there is a short cut to those. There is then
        one part.
    """

    random: Callable[[], Array]
    parts: list[Array]
    start: Callable[[], list[Array]] | None = None


def by_gradients(words: Words) -> Commutant:
    """For any generators."""
    gradients = Gradients(words)
    return Commutant(gradients.random, [np.arange(words.n)], lambda: cut(*gradients.spectrum(), words.tolerance))
