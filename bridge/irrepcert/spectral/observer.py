"""Holds the group elements that one run has read, and reads more when a proof asks for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.rounding import Array, any_complex, gamma, norm, norm_below, norms, up
from ..proof.gauge import Gauge
from ..proof.problem import BlockProblem
from ..sources import Feed, Sweep
from .invariance.placement import Elements, averaged_length
from .invariance.placer import Placer
from .view import Request, View


@dataclass(frozen=True)
class BoundedLength:
    """A proved bound on sup ‖U_left·W − W·U_right‖. `matrix` is W, or None for W = I on the first sweep."""

    left: int
    right: int
    matrix: Array | None
    size: float  # ‖W‖
    bound: float
    conjugate: bool


def commutation(left: Elements, right: Elements, matrix: Array | None, conjugate: bool = False) -> tuple[Array, Array]:
    """Bounds (low, high) on ‖U_left·W − W·U_right‖ at each element. `matrix` is W, or None for W = I."""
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


class Observer(View):
    """Reads sweeps, keeps each block's restricted matrices, and bounds the lengths that proofs ask for.

    sweep: the first sweep, which covers all blocks.
    placer: reads the images, and knows how far each block is from invariant.
    bounded: every length that has been bounded, other than those for invariance.
    """

    def __init__(self, problem: BlockProblem, feed: Feed, gauge: Gauge, sweep: Sweep) -> None:
        self.problem, self.feed, self.gauge, self.sweep = problem, feed, gauge, sweep
        self.placer = Placer(problem, gauge, sweep)
        self.elements = self.placer.read_sweep(sweep, range(len(problem.blocks)), "testing invariance")
        self.frame, self.placements, self.field = self.placer.frame, self.placer.placements, gauge.freeze_field()
        self.bounded: list[BoundedLength] = []
        self._mismatches: dict[tuple[int, int], float] = {}
        self._seen = [self.elements]

    def seen(self, *indices: int) -> list[Elements]:
        shared = [seen for seen in self._seen if all(j in seen for j in indices)]
        return [_joined([seen[j] for seen in shared]) for j in indices]

    def answer(self, requests: Sequence[Request]) -> Sequence[list[float] | None]:
        sweep, elements = self.sweep, self.elements
        if not self.feed.repeats:
            sweep = self.feed.sweep(max(1, sum(len(request.matrices) for request in requests)))
            if sweep.short:
                return [None] * len(requests)
            indices = sorted({j for request in requests for j in (request.left, request.right)})
            elements = self.placer.read_sweep(sweep, indices, "testing on fresh samples")
            self._seen.append(elements)
        return [[self._bound(sweep, elements, request, matrix) for matrix in request.matrices] for request in requests]

    def commutation(
        self, elements: dict[int, Elements], left: int, right: int, matrix: Array | None, conjugate: bool = False
    ) -> tuple[Array, Array]:
        """Bounds (low, high) on ‖U_left·W − W·U_right‖ at each element; with no matrix, on ‖V_left − V_right‖."""
        sides = [elements[j].own(self.placements[j]) if matrix is None else elements[j] for j in (left, right)]
        return commutation(sides[0], sides[1], matrix, conjugate)

    def mismatch(self, j: int, k: int) -> float:
        """A bound on the supremum of ‖V_j − V_k‖ and ‖V_j·V_k⁻¹ − I‖. V is as in `Elements.own`.

        The pair must be among the lengths that the first sweep was drawn for, as in `whole.verdict.lengths`.
        """
        if (j, k) not in self._mismatches:
            self._mismatches[j, k] = self._bound(self.sweep, self.elements, Request(j, k), None)
        return self._mismatches[j, k]

    def _bound(self, sweep: Sweep, elements: dict[int, Elements], request: Request, matrix: Array | None) -> float:
        """A bound on the supremum of ‖U_left·W − W·U_right‖, from the elements of a sweep that was drawn for it."""
        left, right, conjugate = request.left, request.right, request.conjugate
        lows, values = self.commutation(elements, left, right, matrix, conjugate)
        size = 1.0 if matrix is None else norm(matrix)
        bound = float((self.problem.source.with_phases(sweep) if conjugate else sweep).sup(values, lipschitz=2 * size))
        wanted = self.problem.epsilon if matrix is None else request.wanted
        worth_averaging = not (conjugate or bound <= wanted) and lows.max() < size
        if worth_averaging and (averaging := self.problem.source.averaging) is not None:
            first, second = ((self.problem.blocks[j], self.placements[j]) for j in (left, right))
            bound = min(bound, averaged_length(averaging, first, second, matrix))
        if matrix is None:
            # No two unitaries are further apart than this, whatever the source's weight.
            bound = min(bound, up(2 * self.dimension(left) ** 0.5))
            # ‖V_j − V_k‖ is within the two condition numbers of a length. A further one covers the product with V_k⁻¹.
            bound = up(bound * self.placements[left].condition * self.placements[right].condition ** 2)
        full_size = math.sqrt(self.dimension(left)) if matrix is None else size
        self.bounded.append(BoundedLength(left, right, matrix, full_size, bound, conjugate))
        return bound


def _joined(parts: list[Elements]) -> Elements:
    if not parts[1:]:
        return parts[0]
    return Elements(np.concatenate([part.matrices for part in parts]), np.concatenate([part.errors for part in parts]))
