"""What one run has seen of the group, and the only way to see more."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.rounding import Array, any_complex, gamma, norm, norm_below, norms, up
from ..proof.gauge import Gauge
from ..proof.problem import Problem
from ..sources import Feed, Sweep
from .invariance.placement import Elements, averaged_length
from .invariance.placing import Placer
from .view import COARSE, Request, View


@dataclass(frozen=True)
class Bounded:
    """A run has bounded the length ‖U_left·W − W·U_right‖. No matrix stands for W = I, on the first sweep."""

    left: int
    right: int
    matrix: Array | None
    bound: float
    conjugate: bool = False


def commutation(left: Elements, right: Elements, matrix: Array | None, conjugate: bool = False) -> tuple[Array, Array]:
    """Bounds (low, high) on ‖U_left·W − W·U_right‖ at each element. No matrix stands for W = I."""
    errors = left.errors + right.errors
    if conjugate:
        right = replace(right, matrices=right.matrices.conj())
    if matrix is None:
        computed = norms(left.matrices - right.matrices)
    else:
        computed = norms(left.matrices @ matrix - matrix @ right.matrices)
        relative = gamma(max(matrix.shape), any_complex(left.matrices, right.matrices, matrix))
        errors = (relative * (norms(left.matrices) + norms(right.matrices)) + errors) * norm(matrix)
    return norm_below(computed, left.matrices.shape[-1] * right.matrices.shape[-1]) - up(errors), up(computed + errors)


class Observer(Placer, View):
    """Reads sweeps, keeps each block's restricted matrices, and bounds the lengths that proofs ask for.

    sweep, elements: the first sweep, which covers all blocks, and each block's elements on it.
    bounded: the lengths that have been bounded, beside invariance. Those with W = I are also in `mismatches`.
    """

    def __init__(self, problem: Problem, feed: Feed, gauge: Gauge, sweep: Sweep) -> None:
        super().__init__(problem, gauge, sweep)
        self.feed = feed
        self.bounded: list[Bounded] = []
        self.mismatches: dict[tuple[int, int], float] = {}
        self.elements = self._sweep(sweep, range(len(problem.blocks)), "testing invariance")
        self.field = gauge.field
        self._seen = [self.elements]

    def seen(self, *indices: int) -> list[Elements]:
        shared = [seen for seen in self._seen if all(j in seen for j in indices)]
        return [
            Elements(_joined([seen[j].matrices for seen in shared]), _joined([seen[j].errors for seen in shared]))
            for j in indices
        ]

    def answer(self, requests: Sequence[Request]) -> Sequence[list[float] | None]:
        sweep, elements = self.sweep, self.elements
        if not self.feed.repeats:
            sweep = self.feed.sweep(max(1, sum(len(request.matrices) for request in requests)))
            if sweep.short:
                return [None] * len(requests)
            indices = sorted({j for request in requests for j in (request.left, request.right)})
            elements = self._sweep(sweep, indices, "testing on fresh samples")
            self._seen.append(elements)
        return [
            [self.bound(sweep, elements, r.left, r.right, matrix, r.conjugate, r.wanted) for matrix in r.matrices]
            for r in requests
        ]

    def commutation(
        self, elements: dict[int, Elements], left: int, right: int, matrix: Array | None, conjugate: bool = False
    ) -> tuple[Array, Array]:
        """Bounds (low, high) on ‖U_left·W − W·U_right‖ at each element; with no matrix, on ‖V_left − V_right‖."""
        sides = [elements[j].own(self.placements[j]) if matrix is None else elements[j] for j in (left, right)]
        return commutation(sides[0], sides[1], matrix, conjugate)

    def bound(
        self,
        sweep: Sweep,
        elements: dict[int, Elements],
        left: int,
        right: int,
        matrix: Array | None,
        conjugate: bool = False,
        wanted: float = COARSE,
    ) -> float:
        """A bound on the supremum of ‖U_left·W − W·U_right‖, from the elements of a sweep that counted that length."""
        lows, values = self.commutation(elements, left, right, matrix, conjugate)
        size = 1.0 if matrix is None else norm(matrix)
        bound = float((self.problem.source.with_phases(sweep) if conjugate else sweep).sup(values, lipschitz=2 * size))
        wanted = self.problem.epsilon if matrix is None else wanted
        if (
            not (conjugate or bound <= wanted)
            and lows.max() < size
            and (averaging := self.problem.source.averaging) is not None
        ):
            first, second = ((self.problem.blocks[j], self.placements[j]) for j in (left, right))
            bound = min(bound, averaged_length(averaging, first, second, matrix))
        if matrix is None:
            # No two unitaries are further apart than this, whatever the source's weight.
            bound = min(bound, up(2 * self.dimension(left) ** 0.5))
            # ‖V_j − V_k‖ is within the two condition numbers of a length. A further one covers the product with V_k⁻¹.
            bound = up(bound * self.placements[left].condition * self.placements[right].condition ** 2)
        self.bounded.append(Bounded(left, right, matrix, bound, conjugate))
        return bound


def _joined(arrays: list[Array]) -> Array:
    return np.concatenate(arrays) if arrays[1:] else arrays[0]
