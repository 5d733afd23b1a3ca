"""A decomposition in the caller's coordinates, before it is proved."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics.blocks import Label
from ..numerics.rounding import Array
from .finding.subspaces import Component
from .finding.unitary import UnitaryImages


@dataclass(frozen=True)
class Layout:
    """bases, labels: one for each block.
    widths: one for each component, in the order in which the labels first appear.
    changes: how this differs from the blocks that were given, in sentences.
    """

    bases: list[Any]
    labels: list[Label]
    widths: list[int]
    changes: list[str]


def in_order(components: list[Component], frame: UnitaryImages) -> list[Component]:
    """By dimension, type and multiplicity, and then by a fixed linear function of the isotypic projector.

    That projector depends on the representation alone, so no seed or sample changes the order.
    """
    index = np.arange(1.0, components[0].copies.shape[1] + 1)
    left, right = np.exp(1j * np.sqrt(2) * index**2) / np.sqrt(index), np.exp(1j * np.sqrt(3) * index**2) / index**0.25
    if frame.forth is not None and frame.back is not None:
        left, right = left @ frame.back, frame.forth @ right

    def key(component: Component) -> tuple[int, int, int, float]:
        m, _, d = component.copies.shape
        values = np.vdot(_times(right.conj(), component.copies), _times(left, component.copies))
        return d, component.width, m, float(values.real)

    return sorted(components, key=key)


def _times(vector: Array, matrix: Array) -> Array:
    """vector @ matrix, with no complex copy of a real matrix or stack."""
    return np.asarray(vector.real @ matrix + 1j * (vector.imag @ matrix))


def laid_out(
    components: list[Component], frame: UnitaryImages, labels: list[Label] | None, changes: list[str]
) -> Layout:
    """The components one after the other, with these labels, or else numbered from 1."""
    names = labels or range(1, len(components) + 1)
    copies = [copy for component in components for copy in component.copies]
    return Layout(
        [np.ascontiguousarray(copy if frame.back is None else frame.back @ copy) for copy in copies],
        [name for name, component in zip(names, components, strict=True) for _ in component.copies],
        [component.width for component in components],
        changes,
    )
