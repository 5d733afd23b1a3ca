"""A decomposition in the caller's coordinates, before it is proved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...numerics import checks
from ...numerics.blocks import Label
from ...numerics.rounding import Array
from ..finding.subspaces import Component
from ..finding.unitary import UnitaryImages


@dataclass(frozen=True)
class Layout:
    """bases, labels: one for each block.
    widths: one for each component, in the order in which the labels first appear.
    changes: how this differs from the blocks that were given, in sentences.
    frames: by component, an F for which its bases times F carry unitary matrices. Only the caller's bases need one.
    turns: by component, an S for which its bases times S are those that the caller gets, if S is not I.
    """

    bases: Sequence[Any]
    labels: list[Label]
    widths: list[int]
    changes: list[str]
    frames: dict[int, Array] = field(default_factory=dict)
    turns: dict[int, Array] = field(default_factory=dict)


def order_probes(n: int) -> tuple[Array, Array]:
    """Two fixed vectors, l and r. The real part of l·Π·r̄ tells apart components with the isotypic projectors Π."""
    index = np.arange(1.0, n + 1)
    return np.exp(1j * np.sqrt(2) * index**2) / np.sqrt(index), np.exp(-1j * np.sqrt(3) * index**2) / index**0.25


def order_key(left: Array, right: Array, copies: Array) -> float:
    """The real part of l·Π·r̄ for the projector on these copies. It is summed over rows, if l and r have several."""
    # Real copies are not made complex.
    first, second = (probe.real @ copies + 1j * (probe.imag @ copies) for probe in (right, left))
    return float(np.vdot(first, second).real)


def in_order(components: list[Component], frame: UnitaryImages) -> list[Component]:
    """By dimension, type and multiplicity, and then by a fixed linear function of the isotypic projector.

    That projector depends on the representation alone, so no seed or sample changes the order.
    """
    left, right = order_probes(components[0].copies.shape[1])
    if frame.forth is not None and frame.back is not None:
        left, right = left @ frame.back, frame.forth.conj() @ right

    def key(component: Component) -> tuple[int, int, int, float]:
        m, _, d = component.copies.shape
        return d, component.width, m, order_key(left, right, component.copies)

    return sorted(components, key=key)


def without_dust(basis: Array) -> Array:
    """The basis with zeros in place of the entries that are mere rounding, so that it is as sparse as it can be."""
    sizes = np.abs(basis)
    return np.where(sizes > 2e-15 * sizes.max(), basis, 0)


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


def as_column(basis: object) -> Array:
    """A basis that `certify` has accepted, as an n×d array of doubles."""
    array = checks.dense(checks.numeric(basis, "bases"), "bases")
    return array.reshape(-1, 1) if array.ndim < 2 or len(array) == 1 else array
