"""Ties a block to a leader that is already certified. See docs/proofs/orbitwise.md.

L is the leader's basis, and C the orthonormal basis next to it of its irreducible invariant subspace. For a block's
basis B, the generators bound the supremum of ‖[ρ(g), BL†]‖ over the group. The group average Z of BL† is within that
supremum of BL†. So T = ZC is near B, and carries exactly the matrices that C carries.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.images import Monomial
from ..numerics.rounding import ROOT2, Array, adjoint, any_complex, down, gamma, norms, sharp_product, up
from .action import MonomialAction
from .stacks import Stack

# From this dimension on, the rounding of an ordinary product would be most of a residual.
_SHARP = 8
#: A basis with ‖B†B − I‖ above this cannot be a leader.
SKEWED = 0.1


@dataclass(frozen=True)
class PreparedStack:
    """Blocks in the bases B that the proof uses: the caller's, or those times a d×d matrix that `matching` proposed.

    stack: the bases B.
    slack: bounds on the distance from B to a basis of the caller's block; 0 where B is the caller's basis.
    omega: bounds on ‖B†B − I‖.
    """

    stack: Stack
    slack: Array
    omega: Array

    def chosen(self, which: Array) -> "PreparedStack":
        """The blocks at these positions, or under this mask."""
        return PreparedStack(self.stack.chosen(which), self.slack[which], self.omega[which])


def _span_distances(gaps: Array, omega: Array, slack: Array | float) -> Array:
    """Bounds on the distance from each of the caller's blocks to the span of any matrix within this gap of B."""
    gaps, least = up(gaps + slack), down(1 - up(omega + slack))
    with np.errstate(all="ignore"):
        return np.where(gaps < least, up(ROOT2 * gaps / least), np.inf)


def tie_bounds(drift: Array, omega: Array, slack: Array | float, inner: Array | float) -> tuple[Array, Array]:
    """For each block, bounds on ‖B − T‖ and on the distance from the caller's block to the span of T.

    drift: bounds on the distance from BL† to its group average.
    omega, slack: as in `PreparedStack`.
    inner: bounds on ‖L†C − I‖.
    """
    # T is within `drift` of B·L†C, and L†C is invertible.
    gaps = np.where(inner < 0.9, up(drift / down(1 - np.minimum(inner, 0.9))), np.inf)
    return up(drift + (1 + omega) * inner), _span_distances(gaps, omega, slack)


def prepare(stack: Stack, mixes: Mapping[int, Array]) -> PreparedStack:
    """Each block times the d×d matrix that `mixes` holds under its number, if any. The bounds hold for any matrices."""
    values, slack, (_, h, d) = stack.values, np.zeros(len(stack.blocks)), stack.values.shape
    with np.errstate(all="ignore"):
        if mixed := [i for i, j in enumerate(stack.blocks.tolist()) if j in mixes] if mixes else []:
            own = np.array([mixes[j] for j in stack.blocks[mixed].tolist()])
            values = values.astype(np.result_type(values, own))
            # Column by column, so that the bound does not depend on how the caller scaled them.
            terms = norms(values[mixed].swapaxes(1, 2)[:, :, None]) * norms(own[:, :, None])
            slack[mixed] = up(gamma(d, any_complex(values)) * terms.sum(axis=1) * (1 + gamma(d + 1)))
            values[mixed] = values[mixed] @ own
        omega = up(norms(adjoint(values) @ values - np.eye(d)) + gamma(h, any_complex(values)) * norms(values) ** 2)
    return PreparedStack(Stack(stack.blocks, stack.rows, values), slack, omega)


def _residuals(stack: Stack, images: Sequence[Monomial], matrices: Array, action: MonomialAction) -> Array:
    """For each block, a bound on ‖ρ(s)B − BA(s)‖ over all generators s. `matrices` are the A(s), as (p, k, d, d)."""
    values, d, sizes = stack.values, stack.dimension, norms(stack.values)
    is_complex, worst = any_complex(values, matrices), np.zeros(len(values))
    for s, image in enumerate(images):
        own = matrices[:, s]
        if d >= _SHARP:
            back, error = sharp_product(values, own, always=True)
        else:
            back, error = values * own if d == 1 else values @ own, gamma(d, is_complex) * sizes * norms(own)
        # Each phase is within `entry_error` of the exact one, and multiplying by it may round.
        relative = action.entry_error + gamma(1, True) * (1 + action.entry_error) if action.entry_error else 0.0
        worst = np.maximum(worst, up(norms(stack.moved(image, action.place) - back) + error + relative * sizes))
    return worst


@dataclass(frozen=True)
class OrbitLeader:
    """A certified block.

    basis: L, as a stack of one.
    matrices: (k, d, d), any matrices A(s). The bounds are small if they are the generators on L.
    backward: a bound on ‖ρ(s)†L − LA(s)†‖ over all generators.
    inner, miss: bounds on ‖L†C − I‖ and on ‖L − C‖.
    """

    basis: PreparedStack
    matrices: Array
    backward: float
    inner: float
    miss: float


def orbit_leader(basis: PreparedStack, matrices: Array, distance: float, action: MonomialAction) -> OrbitLeader:
    """The leader whose block, as the caller gave it, is within this distance of its invariant subspace."""
    span = up(distance + float(_span_distances(np.zeros(1), basis.omega, basis.slack)[0]))
    omega = float(basis.omega[0])
    inner = up(omega + span * span) if span < 0.75 and omega < SKEWED else math.inf
    backward = _residuals(basis.stack, action.inverses, adjoint(matrices)[None], action)
    return OrbitLeader(basis, matrices, float(backward[0]), inner, up(span + inner))


def tie(
    blocks: PreparedStack, leaders: Sequence[OrbitLeader], which: Array, action: MonomialAction
) -> tuple[Array, Array]:
    """The `tie_bounds` of each block i, for the leader leaders[which[i]]."""
    matrices = np.array([each.matrices for each in leaders])[which]
    omega, backward, inner = np.array([(each.basis.omega[0], each.backward, each.inner) for each in leaders])[which].T
    forward = _residuals(blocks.stack, action.model.images, matrices, action)
    # ρBL† − BL†ρ = (ρB − BA)L† + B(AL† − L†ρ).
    drift = up(action.weight * (forward * (1 + omega) + (1 + blocks.omega) * backward))
    return tie_bounds(drift, blocks.omega, blocks.slack, inner)


def commutant_error(own: OrbitLeader, units: Array, action: MonomialAction) -> float:
    """For signed permutations J (u, d, d), a bound on (Σ‖J − J̄‖²)^½, where each J̄ commutes with C's matrices."""
    zeros = np.zeros(len(units), np.intp)
    copies = own.basis.chosen(zeros)
    turned = replace(copies, stack=replace(copies.stack, values=copies.stack.values @ units))
    misses = tie(turned, [own], zeros, action)[0]
    return up(math.hypot(*(misses + own.inner)))
