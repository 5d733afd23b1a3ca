"""The type of an irreducible real block: its commutant is ℝ, ℂ or ℍ, with 0, 1 or 3 antisymmetric dimensions."""

import math

import numpy as np

from ...numerics.rounding import Array, down, singular_range, up
from ..view import Request, Task, View
from .gap import Kind, trials
from .pool import Pool
from .splitting import rounds

# A matrix of norm 1 that commutes this well with the elements at hand is worth testing on the whole group.
_PROMISING = 0.05


def is_promising(pool: Pool, matrix: Array) -> bool:
    """Whether a matrix of norm about 1 nearly intertwines the pool's sides. Proves nothing."""
    defects = np.linalg.norm(pool.matrices[0] @ matrix - matrix @ pool.matrices[-1], axis=(1, 2))
    return bool(defects.max() <= _PROMISING * np.linalg.norm(matrix))


def _independent_averages(matrices: list[Array], bounds: list[float]) -> bool:
    """Whether the group averages of these matrices, each within its bound of the matrix, are linearly independent."""
    smallest = singular_range(np.stack([matrix.ravel() for matrix in matrices], axis=1))[0]
    return up(math.hypot(*bounds)) < down(smallest)


def real_type(view: View, j: int, multiplicity: int) -> Task[str | None]:
    """ "real", "complex" or "quaternionic"; None if no proof is found.

    Every eigenvalue of H has even multiplicity for complex type, and a multiple of 4 for quaternionic type. In the
    other direction, the average of an antisymmetric J lies in the commutant, within sup ‖[U, J]‖ of J.
    """
    if multiplicity % 2:
        return "real"
    has_complex_unit = False
    for more in rounds(view):
        asked = False
        for trial in trials(view.pool(j), "R", view.problem.rng):
            multiplicity = math.gcd(multiplicity, trial.multiplicity)
            if multiplicity % 2 or trial.excludes(Kind.ANTISYMMETRIC):
                return "real"
            wanted = 1 if multiplicity % 4 else 2
            units = [unit - unit.T for unit in trial.nearly_commuting(Kind.ANTISYMMETRIC, wanted)]
            units = [unit for unit in units if is_promising(trial.pool, unit)]
            if len(units) > has_complex_unit:
                bounds = yield Request(j, j, units)
                if bounds is None:
                    return None
                asked = True
                if len(units) == 2 and _independent_averages(units, bounds):
                    return "quaternionic"
                has_complex_unit |= _independent_averages(units[:1], bounds[:1])
            if has_complex_unit and multiplicity % 4:
                return "complex"
            if asked and not view.feed.repeats:
                break
        if not more or (not asked and (yield Request(j, j)) is None):
            break
    return None
