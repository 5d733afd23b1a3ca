"""Proved bounds on Gram matrices, eigenvalues and singular values. LAPACK proposes them, and is not trusted.

Norms and the model of rounding are those of rounding.py. Every test is written so that NaN fails it.
"""

import math

import numpy as np

from .rounding import UNIT, Array, adjoint, any_complex, down, gamma, norm, product_error, up


def gram(matrix: Array, metric: Array | None = None) -> tuple[Array, float]:
    """matrix† · metric · matrix, and a bound on its rounding error. The metric defaults to the identity."""
    if metric is None:
        return adjoint(matrix) @ matrix, product_error(matrix.T, matrix)
    weighted = metric @ matrix
    error = product_error(metric, matrix) * norm(matrix) + product_error(matrix.T, weighted)
    return adjoint(matrix) @ weighted, up(error)


def distance_from_identity(square: Array) -> float:
    """An upper bound on ‖square − I‖."""
    difference = square.astype(np.result_type(square, np.float64))
    difference.flat[:: len(square) + 1] -= 1
    return norm(difference)


def orthonormality_defect(matrix: Array) -> float:
    """An upper bound ω on ‖B†B − I‖. It also bounds the distance from B to its orthonormal polar factor."""
    square, error = gram(matrix)
    return up(distance_from_identity(square) + error)


def eigenvalues_exceed(hermitian: Array, bound: float) -> bool:
    """Prove Re x†Nx > bound·‖x‖² for all x ≠ 0, by a shifted Cholesky factorisation and its residual."""
    size = len(hermitian)
    diagonal = float(np.abs(np.diagonal(hermitian)).sum()) + size * abs(bound)
    slack = up(4 * gamma(size + 2, any_complex(hermitian)) * diagonal)
    if not math.isfinite(slack):
        return False
    shifted = hermitian.copy()
    shifted.flat[:: size + 1] -= bound + slack
    try:
        factor = np.linalg.cholesky(shifted)
    except np.linalg.LinAlgError:
        return False
    square, error = gram(adjoint(factor))
    shift_error = 3 * UNIT * (diagonal + slack)
    return up(norm(square - shifted) + error + shift_error) < slack


def eigenvalue_range(hermitian: Array, error: float = 0.0) -> tuple[float, float]:
    """Bounds (low, high) on the spectrum of any positive semidefinite matrix within `error` of this one."""
    near = up(distance_from_identity(hermitian) + error)
    if near < 1e-3:
        return down(1 - near), up(1 + near)
    size = norm(hermitian)
    if not math.isfinite(size):
        return 0.0, math.inf
    # A computed product is Hermitian only up to its rounding, which a Cholesky factor would be blamed for.
    hermitian, error = (hermitian + adjoint(hermitian)) / 2, up(error + 2 * UNIT * size)
    values = np.linalg.eigvalsh(hermitian)
    room = 32 * gamma(len(values) + 2, True) * len(values) * size
    low, high = float(values[0]) - room, float(values[-1]) + room
    if not (low > error and eigenvalues_exceed(hermitian, low)):
        low = error
    if not eigenvalues_exceed(-hermitian, -high):
        high = size
    return down(low - error), up(high + error)


def singular_range(matrix: Array, metric: Array | None = None) -> tuple[float, float]:
    """Bounds (low, high) on the singular values of a tall matrix, or of metric^½ · matrix."""
    low, high = eigenvalue_range(*gram(matrix, metric))
    return down(math.sqrt(low)), up(math.sqrt(high))
