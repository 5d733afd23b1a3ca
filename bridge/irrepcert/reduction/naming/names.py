"""Completes a reduction with what names its components."""

from dataclasses import replace

import numpy as np

from ...numerics.rounding import Array
from ...report import Irrep, Verdict
from ..coordinates.restricting import image_matrix
from ..result import Reduction
from .generators import Named
from .weights import weights_and_charges


def tidy(values: Array, scale: float = 1.0) -> list[complex]:
    """The numbers, with each real or imaginary part that is within 10⁻¹¹·scale of a whole number rounded to it."""
    parts = np.array([np.real(values), np.imag(values)])
    whole = np.rint(parts) + 0.0
    real, imaginary = np.where(np.abs(parts - whole) <= 1e-11 * scale, whole, parts)
    return list((real + 1j * imaginary if imaginary.any() else real).tolist())


def _irreps(found: Reduction, named: Named) -> list[Irrep]:
    shapes = zip(dict.fromkeys(found.components), found.dimensions, found.multiplicities, found.types, strict=True)
    irreps = [Irrep(*shape) for shape in shapes]
    if found.report.verdict is Verdict.REFUTED:
        return irreps
    if named.images:
        table = np.array([found._restrictor.traces(image_matrix(image)) for image in named.images]).T
        irreps = [replace(irrep, characters=tidy(row)) for irrep, row in zip(irreps, table, strict=True)]
    if basis := named.basis():
        pairs = weights_and_charges(found._restrictor, basis, [image_matrix(each) for each in named.lie])
        scale = min(1.0, *named.scales)
        irreps = [
            replace(irrep, highest_weight=weight, charges=None if charges is None else tidy(np.array(charges), scale))
            for irrep, (weight, charges) in zip(irreps, pairs, strict=True)
        ]
    return irreps


def with_names(found: Reduction, named: Named) -> Reduction:
    """The reduction, with `irreps` in its report."""
    found.report = replace(found.report, irreps=_irreps(found, named))
    return found
