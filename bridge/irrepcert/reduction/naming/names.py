"""Completes a reduction with what names its components."""

from dataclasses import replace

import numpy as np

from ...numerics.images import Dense
from ...numerics.metric import unitarising
from ...numerics.rounding import Array
from ...report import Irrep, Verdict
from ..coordinates.restricting import as_matrix
from ..proving.supply import Supply
from ..result import Reduction
from .generators import Named
from .weights import weights_and_charges


def tidy(values: Array, scale: float = 1.0) -> list[complex]:
    """Numbers without the dust of rounding: a part that is this near to a whole number is that number."""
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
        table = np.array([found._restrictor.traces(as_matrix(image)) for image in named.images]).T
        irreps = [replace(irrep, characters=tidy(row)) for irrep, row in zip(irreps, table, strict=True)]
    if basis := named.basis():
        pairs = weights_and_charges(found._restrictor, basis, [as_matrix(each) for each in named.lie])
        scale = min(1.0, *(float(np.abs(each.values).max(initial=0)) or 1.0 for each in named.lie))
        irreps = [
            replace(irrep, highest_weight=weight, charges=None if charges is None else tidy(np.array(charges), scale))
            for irrep, (weight, charges) in zip(irreps, pairs, strict=True)
        ]
    return irreps


def frames(found: Reduction, supply: Supply) -> dict[int, Array]:
    """By component, the F for which its bases times F carry unitary matrices, unless B is orthonormal."""
    if found._coordinates.orthonormal and found.report.assumptions.unitary:
        return {}
    result = {}
    for c, stack in enumerate(found._restricted([as_matrix(image) for image in supply.images])):
        if change := unitarising([Dense(each) for each in stack], np.random.default_rng(0), scale=np.mean):
            result[c] = change[1]
    return result


def with_names(found: Reduction, named: Named) -> Reduction:
    """The reduction, with `irreps` in its report."""
    found.report = replace(found.report, irreps=_irreps(found, named))
    return found
