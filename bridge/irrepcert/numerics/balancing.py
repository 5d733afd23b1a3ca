"""Searches for the basis that makes some matrices smallest, and for intertwiners in it. Nothing here is a proof.

Matrices are *balanced* if Σ[M, M†] = 0, which is where Σ‖FMF⁻¹‖² is least. Balanced generators of a compact group are
unitary, and balanced generators of its complex Lie algebra have their adjoints in that algebra.
"""

from collections.abc import Callable

import numpy as np

from .rounding import Array, adjoint

_MAX_CONDITION = 1e6
_NEWTON_STEPS, _GRADIENT_STEPS = 60, 2000
_OPERATIONS = 2e11


def _solve(apply: Callable[[Array], Array], target: Array, floor: float, steps: int) -> tuple[Array, int]:
    """The X with apply(X) = target to within `floor`, by conjugate gradients; and the steps that they took."""
    from scipy.sparse.linalg import LinearOperator, cg

    used: list[None] = []
    operator = LinearOperator((target.size,) * 2, lambda x: apply(x.reshape(target.shape)).ravel(), dtype=target.dtype)
    found = cg(operator, target.ravel(), rtol=1e-12, atol=floor, maxiter=steps, callback=lambda _: used.append(None))[0]
    return found.reshape(target.shape), len(used)


def _laplacian(left: Array, right: Array) -> Callable[[Array], Array]:
    """Half the gradient of Σ‖LX − XR‖² + ‖L†X − XR†‖², for two stacks."""
    left, right = np.concatenate([left, adjoint(left)]), np.concatenate([right, adjoint(right)])
    left_back, right_back = adjoint(left), adjoint(right)

    def apply(matrix: Array) -> Array:
        gap = left @ matrix - matrix @ right
        return np.asarray((left_back @ gap - gap @ right_back).sum(axis=0))

    return apply


def balancing(stack: Array) -> tuple[Array, Array] | None:
    """F and F⁻¹ that balance a stack (k, n, n), by Newton's method. None if none is found, as for a Jordan block."""
    k, n, _ = stack.shape
    forth = back = np.eye(n)
    stack = stack - np.einsum("kii->k", stack)[:, None, None] / n * np.eye(n)
    steps = int(_OPERATIONS / (16 * k * n**3))
    for _ in range(_NEWTON_STEPS):
        moved = forth @ stack @ back
        moment = (adjoint(moved) @ moved - moved @ adjoint(moved)).sum(axis=0)
        floor = 1e-15 * float(np.linalg.norm((adjoint(moved) @ moved).sum(axis=0)))
        if np.linalg.norm(moment) <= floor:
            return forth, back
        if steps <= 0:
            break
        step, used = _solve(_laplacian(moved, moved), moment, floor, min(steps, _GRADIENT_STEPS))
        if not np.isfinite(step).all():
            break
        values, vectors = np.linalg.eigh((step + adjoint(step)) / 2)
        size, steps = float(np.abs(values).max()), steps - used - 1
        factors = np.exp(values / max(1.0, size))
        forth, back = (vectors * factors) @ adjoint(vectors) @ forth, back @ (vectors / factors) @ adjoint(vectors)
        if not np.linalg.cond(forth) <= _MAX_CONDITION:
            break
        if size < 1e-8:
            return forth, back
    return None


def intertwiner(left: Array, right: Array, start: Array, noise: float) -> Array:
    """The X nearest to `start` with LX = XR, for two balanced stacks with this relative noise."""
    apply = _laplacian(left, right)
    scale = float(np.linalg.norm(left) ** 2 + np.linalg.norm(right) ** 2) / len(start)
    for _ in range(2):
        floor = (2e-15 * scale + 100 * noise**2) * float(np.linalg.norm(start))
        start = start - _solve(apply, apply(start), floor, _GRADIENT_STEPS)[0]
    return start
