"""A Lie algebra and its discrete part as sparse matrices, and the bound that they give for the whole group."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics import scipy_sparse as sp
from ..numerics.images import as_sparse
from ..numerics.printed import bound
from ..numerics.rounding import Array, norms, up
from ..numerics.sparse import absolute_norm, line_counts
from ..report import Assumptions
from ..sources import Combined, LieAlgebra

#: Up to this n, what these matrices leave open is tried again with the group's dense exponentials.
LARGEST_EXPONENTIAL = 4096
# Beyond this relative error, the matrices are too noisy for the test that a matrix commutes with them.
_QUIET = 1e-9


@dataclass(frozen=True)
class Operator:
    """A "csc" matrix M, such that phase·M is within `error` of an exact element of the algebra or the group.

    radius: a bound on the spectral norms of both.
    phase: i where that makes M real, else 1. No commutator's norm depends on it.
    """

    matrix: Any
    error: float
    radius: float
    phase: complex = 1

    @cached_property
    def spread(self) -> tuple[int, float]:
        """The most entries in a row of M, and a bound on the spectral norm of |M|."""
        return int(line_counts(self.matrix, 1).max()), absolute_norm(self.matrix)

    @cached_property
    def adjoint(self) -> "Operator":
        """M†."""
        return Operator(self.matrix.conj().T.tocsc(), self.error, self.radius, self.phase.conjugate())


def _operator(matrix: Any, error: float, radius: float) -> Operator:
    matrix = sp.csc_array(matrix)
    if matrix.dtype.kind == "c" and not matrix.data.real.any():
        return Operator(matrix.imag.copy(), error, radius, 1j)
    return Operator(matrix, error, radius)


class LieAction:
    """A `LieAlgebra` that has been worked out, as sparse operators.

    algebra, discrete: the operators of a basis of the algebra, and of the discrete part's images.
    gap: a lower bound on the non-zero eigenvalues of that basis's Casimir operator, acting on matrices by commutators.
    parts: the number of images and the weight of each set of discrete images, as in `Sweep`.
    """

    def __init__(self, source: LieAlgebra) -> None:
        group, error = source.exact_parts()
        self.source, self.n, self.gap = source, source.n, group.gap
        more = group.estimate
        self.algebra = [_operator(x.matrix, up(x.error + more), up(x.radius + more)) for x in group.elements]
        images, self.parts = ([], []) if source.discrete is None else (source.discrete.images, source.discrete.parts)
        self.discrete = [_operator(as_sparse(image), error, up(1 + error)) for image in images]
        self.operators = self.algebra + self.discrete

    @property
    def error(self) -> float:
        """The largest error of an operator that is scaled to the radius 1."""
        return up(max(each.error / each.radius for each in self.operators))

    def distances_to_average(self, commutators: Array) -> Array:
        """Bounds on the distance from each of p matrices Y to its average, from bounds (p, operators) on ‖[M, Y]‖."""
        start = len(self.algebra)
        total = up(norms(commutators[:, None, :start]) / math.sqrt(self.gap))
        for size, weight in self.parts:
            total, start = up(total + weight * commutators[:, start : start + size].max(axis=1)), start + size
        return np.asarray(total)

    def assumptions(self) -> Assumptions:
        """What a report says of the source."""
        source, unproved = self.source, list(self.source.unproved)
        kind = "proved" if not unproved else "estimated" if source.matrix_error is None else "given"
        if kind == "estimated":
            unproved.append(f"the matrices, at spectral norm 1, are within {bound(self.error)} of exact ones")
        count, notes = len(self.operators), list(source.notes)
        return Assumptions(source.kind, source.promise, count, self.error, kind, unproved=unproved, notes=notes)


def lone_algebra(combined: Combined) -> LieAlgebra | None:
    """The source, if it is a Lie algebra with no other images beside it, which a proof would have to cover."""
    source, *others = combined.sources
    is_alone = not (others or combined.checks or combined.relations)
    return source if isinstance(source, LieAlgebra) and is_alone else None


def lie_action(combined: Combined) -> LieAction | None:
    """The action of a lone Lie algebra that is worked out, and has accurate matrices that are not all real."""
    source = lone_algebra(combined)
    if source is None or source.obstacle or not source.unitary or not any(x.dtype.kind == "c" for x in source.basis):
        return None
    action = LieAction(source)
    return action if action.error <= _QUIET else None
