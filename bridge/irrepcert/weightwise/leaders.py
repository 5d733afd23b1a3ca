"""The proof of one block on its own: its distance from the Casimir gap, and the rest from its small matrices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..models.lie.element import Element, product_rounding
from ..models.lie.group import weight_of
from ..numerics import scipy_sparse as sp
from ..numerics.blocks import from_basis
from ..numerics.given_images import as_image
from ..numerics.images import Image
from ..numerics.printed import bound, exactly, lower_bound
from ..numerics.rounding import ROOT2, Array, adjoint, down, norm, norm_below, product_error, up
from ..numerics.sparse import as_dense
from ..orbitwise.leaders import Task, by_default_method
from ..proof.progress import silent
from ..report import BlockReport, Verdict
from ..sources.base import FiniteSource
from .action import LieAction
from .residuals import orthonormality_defects, residuals

# The blocks of the small problem are exactly invariant, so its ε only has to be below 1.
_LOOSE = 0.01
# Entries of a small matrix that are below this part of the radius are set to 0, which keeps its products sparse.
_DUST = 2e-15


@dataclass(frozen=True)
class WeightLeader:
    """A block with the basis L. C is the orthonormal basis next to L of its invariant subspace.

    matrices: for each operator M, any matrix A. The bounds are small if it is L†ML.
    forward, backward: for each operator, bounds on ‖ML − LA‖ and on ‖M†L − LA†‖.
    omega, distance: bounds on ‖L†L − I‖, and on the distance from the block to that subspace.
    inner: a bound on ‖L†C − I‖.
    """

    columns: Any
    matrices: list[Array]
    forward: Array
    backward: Array
    omega: float
    distance: float
    inner: float

    @property
    def dimension(self) -> int:
        return int(self.columns.shape[1])


def weight_leader(columns: Any, action: LieAction) -> WeightLeader:
    """The block with this sparse basis, as a leader. Its distance is infinite if no bound is proved."""
    omega, matrices, count = orthonormality_defects(columns, columns.shape[1]), [], len(action.algebra)
    for a, each in enumerate(action.operators):
        small = (columns.conj().T @ (each.matrix @ columns)).toarray()
        if a < count:
            # The exact M† is ±M. With A† = ±A as well, the two residuals are equal.
            small = (small + adjoint(small) * (-1 if each.phase == 1 else 1)) / 2
        matrices.append(np.where(np.abs(small) > _DUST * each.radius, small, 0))
    inverses, backs = [each.adjoint for each in action.discrete], [adjoint(small) for small in matrices[count:]]
    (found,), own = residuals(action.operators + inverses, matrices + backs, columns, omega), float(omega[0])
    forward, backward = found[: len(matrices)], np.append(found[:count], found[len(matrices) :])
    # [M, LL†] = (ML − LA)L† + L(AL† − L†M), and LL† is within ω of the block's projector.
    distance = up(ROOT2 * (float(action.distances_to_average(up((1 + own) * (forward + backward))[None])[0]) + own))
    if not (distance < 0.5 and own < 0.1):
        return WeightLeader(columns, matrices, forward, backward, own, math.inf, math.inf)
    return WeightLeader(columns, matrices, forward, backward, own, distance, up(own + distance**2))


def too_far(own: WeightLeader, name: str, action: LieAction, epsilon: float) -> BlockReport:
    """The report on a block that is not proved to be within ε."""
    block, lower = from_basis(as_dense(own.columns), name), 0.0
    for each in action.operators:
        moved = each.matrix @ block.basis
        small = adjoint(block.basis) @ moved
        lost = 3 * each.radius * block.omega + 2 * each.error + product_rounding(each.matrix)[1] * norm(block.basis)
        lost += 2 * product_error(block.basis.T, moved) + product_error(block.basis, small)
        leak = norm_below(norm(moved - block.basis @ small), moved.size) - up(lost)
        # √2·leak = ‖[M, π]‖, which is at most 2‖M‖₂ times the distance to any invariant subspace.
        lower = max(lower, down(down(leak / (ROOT2 * each.radius)) - up(block.slack + block.doubt)))
    distance = min(own.distance, up(math.sqrt(2 * own.dimension)))
    if lower > epsilon:
        verdict, reason = Verdict.REFUTED, f"the block is at least {lower_bound(lower)} from every invariant subspace"
        reason += f", more than epsilon = {exactly(epsilon)}. Recompute or refine it"
    else:
        verdict, reason = Verdict.INCONCLUSIVE, f"the proven distance ({bound(distance)}) exceeds epsilon = "
        reason += exactly(epsilon)
        if 4 * own.omega > distance or not own.omega < 0.1:
            reason += ", because its basis is not orthonormal. Sparse blocks of a Lie algebra need one that is"
        elif distance < 0.3:
            reason += f". As it is, epsilon = {1.5 * distance:.1e} is within reach"
    return BlockReport(verdict, own.dimension, distance, f"invariance: {reason}", evidence={"distance_at_least": lower})


class _Restricted(FiniteSource):
    """The group on the direct sum of the leaders' invariant subspaces, in their bases C."""

    kind, promise, unitary = "lie", "", True

    def __init__(self, leaders: Sequence[WeightLeader], action: LieAction) -> None:
        super().__init__(None)
        self.images: list[Image] = []
        elements, errors = [], []
        inner = np.array([each.inner for each in leaders])
        for a, operator in enumerate(action.operators):
            forward = np.array([each.forward[a] for each in leaders])
            # With U = C†MC and S = C†L: U − A = C†(ML − LA) − U(S − I) + (S − I)A.
            error = norm(up((forward + 2 * operator.radius * inner) / down(1 - inner)))
            matrix = sp.csr_array(
                sp.block_diag([sp.csr_array(each.matrices[a]) for each in leaders], format="csr") * operator.phase
            )
            if a < len(action.algebra):
                whole = matrix if len(leaders) > 1 else matrix.toarray()
                elements.append(Element(whole, error, up(operator.radius + error)))
                matrix, error = elements[-1].exponential(matrix.shape[0] ** 2)
            self.images.append(as_image(matrix, "a restricted image"))
            errors.append(error)
        self.proved_error = max(errors)
        self.parts = [(len(elements), weight_of(elements, action.gap)), *action.parts]


def judge_restricted(
    leaders: Sequence[WeightLeader], action: LieAction, task: Task
) -> tuple[list[BlockReport], list[Any] | None]:
    """The reports on leaders of one dimension, all within ε; and labels that group the equivalent ones, if proved."""
    source, count = _Restricted(leaders, action), len(leaders)
    blocks = [from_basis(part, "a leader") for part in np.hsplit(np.eye(count * leaders[0].dimension), count)]
    findings, reports = by_default_method(source, blocks, count > 1, Task("C", _LOOSE, task.rng, silent)), []
    for i, (own, report) in enumerate(zip(leaders, findings.blocks, strict=True)):
        d, evidence, witness = own.dimension, {"distance_at_least": 0.0}, None
        if report:
            reason = f"within {bound(own.distance)} of an invariant subspace, irreducible over C"
        elif report.witness is not None:
            reason, witness = report.reason, np.linalg.qr(own.columns @ report.witness[i * d : (i + 1) * d])[0]
        else:
            reason = "irreducibility: it could not be decided. Give a more accurate basis"
        verdict = report.verdict if report or witness is not None else Verdict.INCONCLUSIVE
        reports.append(BlockReport(verdict, d, own.distance, reason, None, witness, evidence))
    whole = findings.decomposition
    if whole is None:
        return reports, [1]
    return reports, whole.components if whole else None
