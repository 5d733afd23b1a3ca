"""The type of an irreducible real block: its commutant is ℝ, ℂ or ℍ, with 0, 1 or 3 antisymmetric dimensions."""

import math

import numpy as np

from ...numerics.checked_algebra import singular_range
from ...numerics.rounding import Array, down, up
from ..view import Request, Task, View
from .gap import Excluded, Trial
from .retrying import Attempt, retried


def _independent_averages(matrices: list[Array], bounds: list[float]) -> bool:
    """Whether the group averages of these matrices, each within its bound of the matrix, are linearly independent."""
    smallest = singular_range(np.stack([matrix.ravel() for matrix in matrices], axis=1))[0]
    return up(math.hypot(*bounds)) < down(smallest)


def real_type(view: View, j: int, multiplicity: int) -> Task[str | None]:
    """The type, "real", "complex" or "quaternionic"; None if no proof is found. `multiplicity` is as in `Trial`.

    Every eigenvalue of H has even multiplicity for complex type, and a multiple of 4 for quaternionic type. In the
    other direction, the average of an antisymmetric J lies in the commutant, within sup ‖[U, J]‖ of J.
    """
    if multiplicity % 2:
        return "real"
    has_complex_unit = False

    def attempt(trial: Trial) -> Attempt[str]:
        nonlocal multiplicity, has_complex_unit
        multiplicity = math.gcd(multiplicity, trial.multiplicity)
        if multiplicity % 2 or trial.excludes(Excluded.ANTISYMMETRIC):
            return "real"
        units = [unit - unit.T for unit in trial.nearly_commuting(Excluded.ANTISYMMETRIC, 1 if multiplicity % 4 else 2)]
        units = [unit for unit in units if trial.pool.nearly_intertwines(unit)]
        if len(units) > (1 if has_complex_unit else 0):
            bounds = yield Request(j, j, units)
            if len(units) == 2 and _independent_averages(units, bounds):
                return "quaternionic"
            has_complex_unit |= _independent_averages(units[:1], bounds[:1])
        return "complex" if has_complex_unit and multiplicity % 4 else None

    return (yield from retried(view, attempt, j))
