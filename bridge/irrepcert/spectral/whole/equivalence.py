"""Are the irreducible subspaces next to two blocks equivalent?"""

import math
from collections.abc import Sequence

import numpy as np

from ...numerics.rounding import UNIT, Array, any_complex, down, gamma, norm, norm_below, up
from ..invariance.placement import Elements
from ..irreducibility.gap import Kind, trials
from ..irreducibility.real_type import is_promising
from ..irreducibility.splitting import rounds
from ..observer import Observer
from ..view import Request, Task, View


def traces(elements: Elements) -> tuple[Array, Array]:
    """The character at each element, and bounds on its error."""
    d, errors = elements.matrices.shape[-1], elements.errors
    rounding = gamma(d, any_complex(elements.matrices)) * (math.sqrt(d) + errors)
    return np.trace(elements.matrices, axis1=1, axis2=2), up(math.sqrt(d) * (errors + rounding))


class Characters:
    """The blocks' traces on the first sweep. Where two differ by more than their errors, the characters differ."""

    def __init__(self, view: View) -> None:
        found = [traces(view.elements[j]) for j in range(len(view.problem.blocks))]
        self._dimensions = np.array([view.dimension(j) for j in range(len(found))])
        self._traces, self._errors = (np.array(column) for column in zip(*found, strict=True))

    def crowded(self, indices: Sequence[int]) -> list[int]:
        """These blocks, less those that the first image's trace alone tells from all the others."""
        traces, error = self._traces[indices, 0], float(self._errors[indices, 0].max())
        # No direction stretches a difference. This one parts complex conjugates too.
        shadows = 0.8 * traces.real + 0.59 * traces.imag
        order = np.argsort(shadows)
        close = ~(np.diff(shadows[order]) > up(2 * error + 16 * UNIT * float(np.abs(traces).max())))
        return sorted(indices[i] for i in order[np.r_[close, False] | np.r_[False, close]])

    def alike(self, j: int, others: Sequence[int]) -> list[int]:
        """Those of `others` that dimensions and traces do not prove inequivalent to j."""
        index = np.array(others, dtype=np.intp)
        differ = down(np.abs(self._traces[index] - self._traces[j])) > up(self._errors[index] + self._errors[j])
        return list(map(int, index[(self._dimensions[index] == self._dimensions[j]) & ~differ.any(axis=1)]))


def mismatch(observer: Observer, j: int, k: int) -> float:
    """A bound on the supremum of ‖V_j − V_k‖ and of ‖V_j·V_k⁻¹ − I‖. The pair must be counted in the first sweep."""
    if (j, k) not in observer.mismatches:
        observer.mismatches[j, k] = observer.bound(observer.sweep, observer.elements, j, k, None)
    return observer.mismatches[j, k]


def compare(view: View, j: int, k: int, *, counted: bool) -> Task[bool | None]:
    """True if equivalent, False if not, None if no proof is found. Both blocks are irreducible, of one dimension.

    The average of U_j·W·U_k† intertwines, and is within sup ‖U_j·W − W·U_k‖ of W. If that leaves it nonzero, Schur's
    lemma applies. For a pair that was `counted` among the first sweep's lengths, W = I needs no fresh samples.
    """
    if view.classes is not None:
        return view.classes[j] == view.classes[k]
    if counted and isinstance(view, Observer) and mismatch(view, j, k) < down(math.sqrt(view.dimension(j))):
        return True
    for more in rounds(view):
        asked = False
        for trial in trials(view.pool(j, k), view.field, view.problem.rng):
            if trial.spectra_differ or trial.excludes(Kind.ANY):
                return False
            maps = [matrix for matrix in trial.nearly_commuting(Kind.ANY, 1) if is_promising(trial.pool, matrix)]
            if not maps:
                continue
            bounds, asked = (yield Request(j, k, maps)), True
            if bounds is None:
                return None
            if bounds[0] < norm_below(norm(maps[0]), maps[0].size):
                return True
            if not view.feed.repeats:
                break
        if not more or (not asked and (yield Request(j, k)) is None):
            break
    return None
