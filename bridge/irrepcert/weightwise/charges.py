"""Diagonal charges beside monomial images, as a finite monomial group with the same commutant.

A *level* is a set of coordinates on which the whole algebra is a scalar, and which is as large as it can be. A matrix
commutes with the algebra exactly if it joins no two levels. The same holds for diagonal matrices of signs that
spell out the number of each level in binary.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..numerics import scipy_sparse as sp
from ..numerics.images import Image, Monomial, as_sparse
from ..numerics.printed import whole_number
from ..numerics.rounding import Array
from ..orbitwise.action import MonomialAction, exact_action
from ..report import Assumptions
from ..sources import Combined, Generators, LieAlgebra
from .action import LieAction, lone_algebra

_MOST_LEVELS = 4096


class ChargeAction(MonomialAction):
    """The finite group. Its `assumptions` describe the Lie algebra that it stands for.

    signs: the action of the matrices of signs, together with the discrete part.
    on_levels: the algebra on one coordinate of each level, where it has the same dimension.
    discrete: the action of the discrete part alone.
    """

    def __init__(self, signs: MonomialAction, on_levels: LieAlgebra, discrete: MonomialAction | None) -> None:
        super().__init__(signs.model, signs.origin)
        self._on_levels, self._discrete = on_levels, discrete

    def assumptions(self) -> Assumptions:
        promise, notes = self._on_levels.promise, self._on_levels.notes[:1]
        error = self.model.error
        own = Assumptions("lie", promise, len(self.model.images), error, "proved" if error else "exact", notes=notes)
        if self._discrete is None:
            return own
        other = self._discrete.assumptions()
        order = [] if other.order is None else [f"The discrete part has order {whole_number(other.order)}"]
        return replace(own, notes=[*notes, *order, *other.notes])


def _diagonal(image: Image) -> Array | None:
    if image.single or np.count_nonzero(image.values) > image.n:
        return None
    values = as_sparse(image).diagonal()
    return values if np.count_nonzero(values) == np.count_nonzero(image.values) else None


def _refined(levels: Array, values: Array) -> Array:
    """Numbers 0, 1, … that are equal exactly where both arrays are."""
    distinct, ranks = np.unique(values, return_inverse=True)
    return np.asarray(np.unique(levels * len(distinct) + ranks, return_inverse=True)[1])


def _levels(diagonals: Sequence[Array], permutations: Sequence[Array]) -> Array | None:
    """The level of each coordinate, for the diagonals and all their conjugates. None if there are too many."""
    levels, count = np.zeros(len(diagonals[0]), np.intp), 0
    for values in diagonals:
        levels = _refined(levels, values)
    while count <= levels.max() < _MOST_LEVELS:
        count = levels.max() + 1
        for columns in permutations:
            moved, image = levels[columns], np.empty(len(levels), np.intp)
            image[levels] = moved
            if not np.array_equal(image[levels], moved):
                levels = _refined(levels, moved)
    return levels if levels.max() < _MOST_LEVELS else None


def charge_action(combined: Combined) -> ChargeAction | None:
    """The action, if the source is a diagonal algebra with a monomial discrete part, and nothing has to be assumed."""
    source = lone_algebra(combined)
    if source is None or source.matrix_error:
        return None
    diagonals = [values for image in source.matrices if (values := _diagonal(image)) is not None]
    if len(diagonals) < len(source.matrices) or not any(values.any() for values in diagonals):
        return None
    given, discrete = source.given_discrete, None
    if given is not None and ((discrete := exact_action(Combined(given))) is None or discrete.n != source.n):
        return None
    permutations = [] if discrete is None else list(discrete.model.columns)
    if (levels := _levels(diagonals, permutations)) is None:
        return None
    firsts = np.unique(levels, return_index=True)[1]
    count = len(firsts)
    moves = [sp.csr_array((np.ones(count), levels[each[firsts]], np.arange(count + 1))) for each in permutations]
    small = LieAlgebra([sp.diags_array(values[firsts]) for values in diagonals], moves or None, source.matrix_error)
    # Charges that are close, or that look rounded, are left to the route that can list what it assumes.
    if small.obstacle or small.unproved or small.exact_parts()[0].note:
        return None
    bits = range(max(1, (count - 1).bit_length()))
    signs = [sp.diags_array(1.0 - 2 * (levels >> bit & 1), format="csr") for bit in bits]
    images = [*signs, *([] if given is None else [as_sparse(image) for image in given.images])]
    finite = exact_action(Combined(Generators(images, image_error=None if given is None else given.image_error)))
    return None if finite is None else ChargeAction(finite, small, discrete)


def images_for_field(combined: Combined, action: MonomialAction | LieAction | None) -> list[Image]:
    """The stored images, for reading off their size and field.

    The images of a Lie algebra are complex exponentials, which an action never forms. So i·I stands in for them.
    """
    if not isinstance(action, ChargeAction | LieAction):
        return [image for source in combined.sources for image in source.stored()]
    image = Monomial(np.arange(action.n), np.full(action.n, 1j))
    image.declared_complex = True
    return [image]
