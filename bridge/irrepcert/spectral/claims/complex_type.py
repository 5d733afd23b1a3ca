"""The type of an irreducible complex block: is U equivalent to Ū, and by a symmetric or an antisymmetric matrix?"""

import numpy as np

from ...numerics.rounding import norm, norm_below
from ..irreducibility.gap import Kind, trials
from ..irreducibility.pool import Pool
from ..irreducibility.real_type import is_promising
from ..irreducibility.splitting import rounds
from ..observer import Observer
from ..view import Request, Task


def complex_type(observer: Observer, j: int) -> Task[str | None]:
    """ "real", "complex" or "quaternionic"; None if no proof is found.

    The average of U·W·Uᵀ intertwines Ū with U, has the symmetry of W, and is within sup ‖UW − WŪ‖ of W.
    """
    for more in rounds(observer):
        own, asked = observer.pool(j), False
        pair = Pool(np.concatenate([own.matrices, own.matrices.conj()]), own.errors)
        for trial in trials(pair, "C", observer.problem.rng):
            if trial.spectra_differ or trial.excludes(Kind.ANY):
                return "complex"
            maps = [matrix for matrix in trial.nearly_commuting(Kind.ANY, 1) if is_promising(trial.pool, matrix)]
            if not maps:
                continue
            parts = {"real": (maps[0] + maps[0].T) / 2, "quaternionic": (maps[0] - maps[0].T) / 2}
            name = max(parts, key=lambda each: norm(parts[each]))
            bounds, asked = (yield Request(j, j, [parts[name]], conjugate=True)), True
            if bounds is None:
                return None
            if bounds[0] < norm_below(norm(parts[name]), parts[name].size):
                return name
            if not observer.feed.repeats:
                break
        if not more or (not asked and (yield Request(j, j)) is None):
            break
    return None
