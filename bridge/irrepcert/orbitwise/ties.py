"""Ties a block to a leader that is already certified. See docs/proofs/orbitwise.md.

L is the leader's basis, and C the orthonormal basis next to it of its irreducible invariant subspace. For a block's
basis B, ‖[ρ(g), BL†]‖ is a length, and the average Z of BL† over the group is within its supremum of BL†. So T = ZC is
near B, and carries exactly the matrices that C carries.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.images import Monomial
from ..numerics.rounding import Array, adjoint, any_complex, down, gamma, norms, sharp_product, up
from .action import MonomialAction
from .stacks import Stack

_ROOT2 = up(math.sqrt(2))
# From this dimension on, the rounding of an ordinary product would be most of a residual.
_SHARP = 8
#: A basis with a larger ω than this cannot lead.
SKEWED = 0.1


@dataclass(frozen=True)
class Prepared:
    """Blocks in the bases B that the proof uses.

    stack: the bases B.
    slack: bounds on the distance from B to a basis of the caller's block; 0 where B is the caller's basis.
    omega: bounds on ‖B†B − I‖.
    """

    stack: Stack
    slack: Array
    omega: Array

    def chosen(self, which: Array) -> "Prepared":
        """The blocks at these positions, or under this mask."""
        return Prepared(self.stack.chosen(which), self.slack[which], self.omega[which])

    def distances(self, gaps: Array) -> Array:
        """Bounds on the distance from each of the caller's blocks to the span of any matrix within this gap of B."""
        gaps, least = up(gaps + self.slack), down(1 - up(self.omega + self.slack))
        with np.errstate(all="ignore"):
            return np.where(gaps < least, up(_ROOT2 * gaps / least), np.inf)


def prepared(stack: Stack, mixes: Mapping[int, Array]) -> Prepared:
    """Each block times its mix, if it has one. Any matrices will do as mixes."""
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
    return Prepared(Stack(stack.blocks, stack.rows, values), slack, omega)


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
class Leader:
    """A certified block.

    basis: L, as a stack of one.
    matrices: (k, d, d), any matrices A(s). The bounds are small if they are the generators on L.
    backward: a bound on ‖ρ(s)†L − LA(s)†‖ over all generators.
    inner, miss: bounds on ‖L†C − I‖ and on ‖L − C‖.
    """

    basis: Prepared
    matrices: Array
    backward: float
    inner: float
    miss: float


def leader(basis: Prepared, matrices: Array, distance: float, action: MonomialAction) -> Leader:
    """The leader whose block, as the caller gave it, is within this distance of its invariant subspace."""
    span, omega = up(distance + float(basis.distances(np.zeros(1))[0])), float(basis.omega[0])
    inner = up(omega + span * span) if span < 0.75 and omega < SKEWED else math.inf
    backward = _residuals(basis.stack, action.inverses, adjoint(matrices)[None], action)
    return Leader(basis, matrices, float(backward[0]), inner, up(span + inner))


def tied(blocks: Prepared, leaders: Sequence[Leader], which: Array, action: MonomialAction) -> tuple[Array, Array]:
    """For block i and leaders[which[i]], bounds on ‖B − T‖ and on the distance from the caller's block to T's span."""
    matrices = np.array([each.matrices for each in leaders])[which]
    omega, backward, inner = np.array([(each.basis.omega[0], each.backward, each.inner) for each in leaders])[which].T
    forward = _residuals(blocks.stack, action.model.images, matrices, action)
    # ρBL† − BL†ρ = (ρB − BA)L† + B(AL† − L†ρ).
    drift = up(action.weight * (forward * (1 + omega) + (1 + blocks.omega) * backward))
    # T is within `drift` of B·L†C, and L†C is invertible.
    gaps = np.where(inner < 0.9, up(drift / down(1 - np.minimum(inner, 0.9))), np.inf)
    return up(drift + (1 + blocks.omega) * inner), blocks.distances(gaps)


def commutant_error(own: Leader, units: Array, action: MonomialAction) -> float:
    """For signed permutations J (u, d, d), a bound on (Σ‖J − J̄‖²)^½, where each J̄ commutes with C's matrices."""
    turned = own.basis.chosen(np.zeros(len(units), np.intp))
    stack = Stack(turned.stack.blocks, turned.stack.rows, turned.stack.values @ units)
    misses = tied(Prepared(stack, turned.slack, turned.omega), [own], np.zeros(len(units), np.intp), action)[0]
    return up(math.hypot(*(misses + own.inner)))
