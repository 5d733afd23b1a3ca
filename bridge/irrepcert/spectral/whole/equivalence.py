"""Are the irreducible subspaces next to two blocks equivalent?"""

import math
from collections.abc import Sequence

import numpy as np

from ...numerics.rounding import UNIT, Array, any_complex, down, gamma, norm, norm_below, up
from ..invariance.placement import Elements
from ..irreducibility.gap import Excluded, Trial
from ..irreducibility.retrying import Attempt, retried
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
        """Those of the blocks whose trace on the first image is too close to another's to prove them inequivalent."""
        traces, error = self._traces[indices, 0], float(self._errors[indices, 0].max())
        # Projecting on a line cannot enlarge a difference. A slanted line also separates complex conjugates.
        shadows = 0.8 * traces.real + 0.59 * traces.imag
        order = np.argsort(shadows)
        close = ~(np.diff(shadows[order]) > up(2 * error + 16 * UNIT * float(np.abs(traces).max())))
        return sorted(indices[i] for i in order[np.r_[close, False] | np.r_[False, close]])

    def alike(self, j: int, others: Sequence[int]) -> list[int]:
        """Those of `others` that dimensions and traces do not prove inequivalent to j."""
        index = np.array(others, dtype=np.intp)
        differ = down(np.abs(self._traces[index] - self._traces[j])) > up(self._errors[index] + self._errors[j])
        return list(map(int, index[(self._dimensions[index] == self._dimensions[j]) & ~differ.any(axis=1)]))


def compare(view: View, j: int, k: int, classes: dict[int, int] | None, counted: bool) -> Task[bool | None]:
    """True if equivalent, False if not, None if no proof is found. Both blocks are irreducible, of one dimension.

    The average of U_j·W·U_k† intertwines, and is within sup ‖U_j·W − W·U_k‖ of W. If that leaves it nonzero, Schur's
    lemma applies. If the first sweep was drawn for this pair (`counted`), W = I needs no fresh samples.
    `classes` is the result of `counting.classes`, which settles the question if there is one.
    """
    if classes is not None:
        return classes[j] == classes[k]
    if counted and isinstance(view, Observer) and view.mismatch(j, k) < down(math.sqrt(view.dimension(j))):
        return True

    def attempt(trial: Trial) -> Attempt[bool]:
        if trial.spectra_differ or trial.excludes(Excluded.ANY):
            return False
        for matrix in filter(trial.pool.nearly_intertwines, trial.nearly_commuting(Excluded.ANY, 1)):
            if (yield Request(j, k, [matrix]))[0] < norm_below(norm(matrix), matrix.size):
                return True
        return None

    return (yield from retried(view, attempt, j, k))
