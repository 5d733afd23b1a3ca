"""An invariant part K₁ of the subspace K next to a block, and the representation on it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.rounding import ROOT2, Array, adjoint, any_complex, down, gamma, norm, norms, product_error, up
from ..invariance.placement import Elements
from ..view import Request, View
from .gap import Trial
from .pool import Pool


@dataclass(frozen=True)
class Part:
    """K₁, in the coordinates of K.

    basis: within `omega` of an orthonormal basis, whose span is within `distance` < 1 of K₁.
    """

    basis: Array
    omega: float
    distance: float

    @classmethod
    def guessed(cls, basis: Array, pool: Pool) -> "Part":
        """The part with this basis, at the distance that the pool's elements suggest. That distance is not proved."""
        moved = pool.matrices[0] @ basis
        return cls(basis, 0.0, 2 * float(norms(moved - basis @ (adjoint(basis) @ moved)).max()))

    @property
    def offset(self) -> float:
        """A bound on the distance from `basis` to the orthonormal basis of K₁ that carries U₁."""
        return up(self.omega + self.distance * ROOT2 / 2 + self.distance**2)

    def elements(self, whole: Elements) -> Elements:
        """The same elements on K₁. The compression of U to the orthonormal basis is within 1.5·distance² of U₁."""
        basis, omega = self.basis, self.omega
        moved = whole.matrices @ basis
        relative = gamma(len(basis), any_complex(moved)) * norm(basis)
        rounding = relative * ((1 + omega) * norms(whole.matrices) + norms(moved))
        errors = (1 + omega) ** 2 * whole.errors + omega * (2 + omega) + rounding + 1.5 * self.distance**2
        return Elements(adjoint(basis) @ moved, up(errors))

    def pool(self, whole: Pool) -> Pool:
        """The elements of a pool with one side, restricted to K₁."""
        elements = self.elements(Elements(whole.matrices[0], whole.errors))
        return Pool(elements.matrices[None], elements.errors)

    def lacks_an_irreducible(self, trial: Trial) -> bool:
        """Prove that K holds an irreducible that K₁ does not: H has an eigenvalue on K that it lacks on K₁."""
        if not self.distance < 1:
            return False
        pool = self.pool(trial.pool)
        own = Trial(pool, trial.coefficients, pool.each(), math.inf)
        apart = float(np.abs(trial.values[:, None] - own.values).min(axis=1).max())
        return down(apart) > up(trial.error + own.error)


class PartsView(View):
    """A view in which some blocks are replaced by a part of them, so that the same proofs can run on the parts."""

    def __init__(self, whole: View, parts: Mapping[int, Part]) -> None:
        self.problem, self.feed, self.field = whole.problem, whole.feed, whole.field
        self._whole, self._parts = whole, parts
        self.elements = {j: self._restricted(j, elements) for j, elements in whole.elements.items()}

    def _restricted(self, j: int, elements: Elements) -> Elements:
        return self._parts[j].elements(elements) if j in self._parts else elements

    def seen(self, *indices: int) -> list[Elements]:
        return [self._restricted(j, each) for j, each in zip(indices, self._whole.seen(*indices), strict=True)]

    def _lifted(self, request: Request, matrix: Array) -> tuple[Array, float]:
        """C·W·C′† for the bases that carry the parts, as computed, and its error. It has the same length as W."""
        left, right = (
            self._parts.get(j) or Part(np.eye(self.dimension(j)), 0.0, 0.0) for j in (request.left, request.right)
        )
        half, back = left.basis @ matrix, adjoint(right.basis)
        error = (left.offset * norm(matrix) + product_error(left.basis, matrix)) * (1 + right.omega)
        return half @ back, up(error + right.offset * norm(matrix) + product_error(half, back))

    def answer(self, requests: Sequence[Request]) -> Sequence[list[float] | None]:
        lifted = [[self._lifted(request, matrix) for matrix in request.matrices] for request in requests]
        asked = [Request(r.left, r.right, [m for m, _ in each]) for r, each in zip(requests, lifted, strict=True)]
        return [
            None if bounds is None else [up(b + 2 * error) for b, (_, error) in zip(bounds, each, strict=True)]
            for bounds, each in zip(self._whole.answer(asked), lifted, strict=True)
        ]
