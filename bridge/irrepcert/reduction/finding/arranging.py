"""Puts the components that were found in an order that no seed changes, and in the caller's coordinates."""

import numpy as np

from ...numerics.blocks import Label
from ...numerics.rounding import Array
from ..bases.layout import Layout, block_labels
from .subspaces import Component
from .unitary import UnitaryImages


def order_probes(n: int) -> tuple[Array, Array]:
    """Two fixed vectors, l and r. The real part of l·Π·r̄ tells apart components with the isotypic projectors Π."""
    index = np.arange(1.0, n + 1)
    return np.exp(1j * np.sqrt(2) * index**2) / np.sqrt(index), np.exp(-1j * np.sqrt(3) * index**2) / index**0.25


def order_key(left: Array, right: Array, copies: Array) -> float:
    """The real part of l·Π·r̄ for the projector on these copies. It is summed over rows, if l and r have several."""
    # The parts of a probe are multiplied apart, so that real copies need no complex copy.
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


def laid_out(components: list[Component], frame: UnitaryImages, labels: list[Label] | None = None) -> Layout:
    """The components one after the other, with these labels, or else numbered from 1."""
    copies = [copy for component in components for copy in component.copies]
    return Layout(
        [np.ascontiguousarray(copy if frame.back is None else frame.back @ copy) for copy in copies],
        block_labels((len(component.copies) for component in components), labels),
        [component.width for component in components],
        [],
    )
