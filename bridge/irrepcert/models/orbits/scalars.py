"""The scalars in a finite group of n×n matrices of determinant 1, and the group without them."""

import math
from collections.abc import Callable

import numpy as np

from ...groups.lines import LineAction
from ...groups.words import DEFAULT, WordBound, word_bound
from .closure import NotFound, permutations_of


def modulo_scalars(
    n: int, action: LineAction, words: WordBound, order_of: Callable[[LineAction], int | None]
) -> tuple[int, int, LineAction]:
    """The order and a diameter up to scalars, and an action of the group in which the scalars act trivially."""
    moduli = action.moduli
    common = math.gcd(n, words.order, *np.unique(moduli).tolist())
    for count in (count for count in range(common, 1, -1) if common % count == 0):
        targets, turns = np.vstack([action.targets, np.arange(len(moduli))]), np.vstack([action.turns, moduli // count])
        if (order := order_of(LineAction(targets, turns, moduli))) is None:
            raise NotFound("the group is too large to tell which scalars it contains")
        if order == words.order:
            classes = LineAction(action.targets, action.turns % (moduli // count), moduli // count)
            order //= count
            # Diagonal matrices may fix the classes too, so their group serves only if it is as large as the quotient.
            short = word_bound(permutations_of(classes), work=DEFAULT / 4)
            diameter = min(words.diameter, short.diameter) if short and short.order == order else words.diameter
            return order, diameter, classes
    return words.order, words.diameter, action
