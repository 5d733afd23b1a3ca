"""Proofs that images lie in no compact group. Every element of one has |det| = 1, and |trace| ≤ n, with equality only
for a multiple of the identity."""

import math
from collections.abc import Sequence

import numpy as np

from .checked_algebra import orthonormality_defect
from .images import Image
from .rounding import UNIT, Array, adjoint, down, gamma, norm, product_error, residual_norm, up

_MAX_DIMENSION = 2048
_MAX_IMAGES = 32
_POWERS = 12
_WORD = 64
# The search stops after about this many operations.
_BUDGET = 1e11


def _determinant_is_off(matrix: Array, error: float) -> bool:
    """Whether |det| ≠ 1 for every matrix within `error`, by a checked singular value decomposition."""
    left, values, right = np.linalg.svd(matrix)
    scaled = left * values
    lean = orthonormality_defect(left) + orthonormality_defect(adjoint(right))
    residual = residual_norm(scaled, right, matrix) + 4 * UNIT * norm(scaled)
    # By Mirsky's theorem, the vector of singular values is within this of `values`.
    reach = up(error + residual + 2 * lean * float(values.max()))
    if not (lean < 0.1 and values.min() >= 0):
        return False
    logs = np.log(values + reach)
    slack = gamma(len(values) + 8) * float(np.abs(logs).sum() + len(values))
    if float(logs.sum()) < -slack:
        return True
    if not values.min() > 2 * reach:
        return False
    return abs(float(np.log(values).sum())) > up(reach * norm(1 / (values[None] - reach)) + 2 * slack)


def _trace_is_off(matrix: Array, error: float) -> bool:
    n = len(matrix)
    trace = abs(complex(np.trace(matrix)))
    if error == 0 and np.trace(matrix) in (n, -n, n * 1j, -n * 1j):
        return not np.array_equal(matrix * n, np.trace(matrix) * np.eye(n))
    return down(trace) > up(n + math.sqrt(n) * (error + gamma(n, True) * norm(matrix)))


def _word_is_off(letters: Sequence[tuple[Array, float]]) -> bool:
    """Whether some initial part of this word has an impossible trace. An error of 0 marks a matrix of whole numbers."""
    word, error = np.eye(len(letters[0][0])), 0.0
    for matrix, own in letters:
        size = norm(word)
        if not size + error < 1e100:
            return False
        if error or own or not size * norm(matrix) < 2.0**50:
            error = up(error * (norm(matrix) + own) + size * own + product_error(word, matrix))
        word = word @ matrix
        if _trace_is_off(word, error):
            return True
    return False


def unboundedness(images: Sequence[Image], errors: Sequence[float], rng: np.random.Generator) -> str | None:
    """Why no matrices within `errors` of these images lie in one compact group; None if no proof was found."""
    n = images[0].n
    if n > _MAX_DIMENSION:
        return None
    count = max(1, min(_MAX_IMAGES, int(_BUDGET / (50 * n**3))))
    letters = [
        (image.dense(), error if image.is_integral and image.norm < 2.0**40 else up(error))
        for image, error in zip(images[:count], errors, strict=False)
    ]
    if any(_determinant_is_off(*letter) for letter in letters):
        return "the determinant of one is not of modulus 1"
    words = [[letter] * _POWERS for letter in letters]
    words += [[letters[i] for i in rng.integers(len(letters), size=_WORD)] for _ in range(count // 8)]
    if any(_word_is_off(word) for word in words):
        return "one of them, or a product of some, has a trace that only a matrix with unbounded powers can have"
    return None
