"""The type of an irreducible complex block: is U equivalent to Ū, and by a symmetric or an antisymmetric matrix?"""

from ...numerics.rounding import norm, norm_below
from ..irreducibility.gap import Excluded, Trial
from ..irreducibility.retrying import Attempt, retried
from ..observer import Observer
from ..view import Request, Task


def complex_type(observer: Observer, j: int) -> Task[str | None]:
    """The type, "real", "complex" or "quaternionic"; None if no proof is found.

    The average of U·W·Uᵀ intertwines Ū with U, has the symmetry of W, and is within sup ‖UW − WŪ‖ of W.
    """

    def attempt(trial: Trial) -> Attempt[str]:
        if trial.spectra_differ or trial.excludes(Excluded.ANY):
            return "complex"
        for matrix in filter(trial.pool.nearly_intertwines, trial.nearly_commuting(Excluded.ANY, 1)):
            parts = {"real": (matrix + matrix.T) / 2, "quaternionic": (matrix - matrix.T) / 2}
            name = max(parts, key=lambda each: norm(parts[each]))
            bounds = yield Request(j, j, [parts[name]], conjugate=True)
            if bounds[0] < norm_below(norm(parts[name]), parts[name].size):
                return name
        return None

    return retried(observer, attempt, j, conjugate=True)
