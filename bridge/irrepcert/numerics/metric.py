"""An inner product Γ that a non-unitary representation nearly preserves: M†ΓM ≈ Γ.

In the *frame* of Γ, an image M becomes Γ^½MΓ^−½, which is nearly unitary.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from ..errors import LimitError
from .checked_algebra import distance_from_identity, eigenvalue_range
from .images import Dense, Image, Monomial, stored_matrix
from .random_products import RandomProducts
from .rounding import (
    SHARP_DIMENSION,
    UNIT,
    Array,
    adjoint,
    any_complex,
    gamma,
    norm,
    sharp_product,
    times_power_of_two,
    up,
)
from .sparse import line_counts

_MAX_DIMENSION = 8192
_MAX_ROUNDS = 400
_PRODUCTS = 8
_PROBES = 4
# Averaging stops at this relative defect, and conjugate gradients go on from there.
_ROUGH = 1e-6
# The most changes of frame for conjugate gradients, the most steps in each frame, and the most operations in all.
_FRAMES, _STEPS, _BUDGET = 8, 2000, 1e11


def _pull_back(image: Image, matrix: Array) -> Array:
    """M† · matrix · M for a Hermitian matrix, by products with M† alone, so that a sparse M stays sparse."""
    back = image.adjoint()
    return back.apply(np.ascontiguousarray(adjoint(back.apply(matrix))))


@dataclass(frozen=True)
class Metric:
    """An exactly Hermitian Γ with its spectrum proven to lie in [low, high], and high ≤ 1."""

    matrix: Array
    low: float
    high: float

    @property
    def condition(self) -> float:
        """A bound on the condition number κ of Γ^½."""
        return up(math.sqrt(self.high / self.low)) if self.low > 0 else math.inf

    @cached_property
    def axes(self) -> Array:
        """W, with W†ΓW ≈ I."""
        values, vectors = np.linalg.eigh(self.matrix)
        return np.asarray(vectors / np.sqrt(np.maximum(values, self.low)))

    @cached_property
    def _unit(self) -> tuple[Array, float]:
        """W†ΓW, and a bound on its error."""
        return self.gram(self.axes)

    @cached_property
    def gain(self) -> float:
        """By how much an error grows in the frame Γ^½, if it is spread evenly over the entries. It lies in [1, κ]."""
        return math.sqrt(float(np.trace(self.matrix).real)) * norm(self.axes) / len(self.matrix)

    def gram(self, matrix: Array, error: float = 0.0) -> tuple[Array, float]:
        """X†ΓX, and a bound on its error, for any X within `error` of the matrix."""
        weighted, first = sharp_product(self.matrix, matrix)
        square, second = sharp_product(adjoint(matrix), weighted)
        rounding = up(float(first) * norm(matrix) + float(second))
        # ‖Γ^½X‖₂, which is near 1 wherever this is used.
        size = math.sqrt(1 + distance_from_identity(square) + rounding)
        return square, up(rounding + error * (2 * size + error))

    def sampled_defect(self, image: Image, rng: np.random.Generator) -> float:
        """An estimate of `defect` on a few fresh vectors. It serves as an alarm only."""
        vectors = self.axes @ rng.standard_normal((image.n, _PROBES))
        moved = image.apply(vectors)
        return norm(adjoint(moved) @ (self.matrix @ moved) - adjoint(vectors) @ (self.matrix @ vectors)) / _PROBES

    def _sparse_defect(self, image: Image) -> tuple[float, float]:
        computed = norm(_pull_back(image, self.matrix) - self.matrix)
        # Two products in a row err by at most γ(2 + γ)·|M|†|Γ||M|, entry by entry.
        terms = 1 if isinstance(image, Monomial) else int(line_counts(stored_matrix(image), 0).max())
        relative = gamma(terms, image.is_complex or any_complex(self.matrix))
        sizes = norm(_pull_back(image.absolute(), np.abs(self.matrix))) * (1 + gamma(2 * image.n + 8))
        return up(computed / self.low), up(relative * (2 + relative) * sizes / self.low)

    def defect(self, image: Image) -> tuple[float, float]:
        """The unitarity defect of Γ^½MΓ^−½ as computed, and how much larger it may be."""
        if not self.low > 0:
            return math.inf, math.inf
        if image.n > SHARP_DIMENSION and not isinstance(image, Dense):
            # This keeps a sparse image sparse, but may lose a factor κ².
            computed, rounding = self._sparse_defect(image)
            if computed + rounding < 1e-9:
                return computed, rounding
        unit, unit_error = self._unit
        moved, error = sharp_product(image.dense(), self.axes)
        square, square_error = self.gram(moved, float(error))
        # With V = Γ^½W, the defect D has V†DV = (MW)†Γ(MW) − W†ΓW, and V†V is at least `least`.
        least = 1 - up(distance_from_identity(unit) + unit_error)
        if not least > 0.5:
            return math.inf, math.inf
        return up(norm(square - unit) / least), up((square_error + unit_error) / least)


def _average(matrix: Array, images: Sequence[Image]) -> tuple[Array, float]:
    """One round of averaging with each image in turn, and the largest relative defect met on the way."""
    worst = 0.0
    for image in images:
        moved = _pull_back(image, matrix)
        worst = max(worst, float(np.linalg.norm(moved - matrix) / np.linalg.norm(matrix)))
        matrix = matrix + moved
        matrix = matrix + adjoint(matrix)
        matrix = matrix / np.abs(matrix).max()
    return matrix, worst


def _averaged(images: Sequence[Image], rng: np.random.Generator, goal: float) -> Array:
    """Iterated averaging, which keeps Γ positive however far it is from invariant, but may be slow."""
    matrix = best = np.eye(images[0].n)
    least, stalled, mixes = math.inf, 0, 0
    pool: list[Image] = []
    words = RandomProducts(images, lambda left, right: left.times(right), rng, _PRODUCTS)
    for _ in range(_MAX_ROUNDS):
        matrix, defect = _average(_average(matrix, pool)[0], images)
        if not np.isfinite(matrix).all():
            break
        slow = not defect < least / 2
        if defect < least:
            best, least = matrix, defect
        stalled = stalled + 1 if slow else 0
        if least < goal or stalled > (2 if least < 1e-14 else 12):
            break
        if slow and least > 1e-14 and mixes < 10:
            # Longer words spread the average over a group of large diameter. Those that blow up are dropped.
            pool, mixes = [word for word in islice(words, _PRODUCTS) if word.norm < 1e12], mixes + 1
    return best


def _squared(array: Array) -> float:
    return float(np.vdot(array, array).real)


def _correction(stack: Array, residual: Array, steps: int) -> tuple[Array, int]:
    """X that makes Σ‖N†(I + X)N − (I + X)‖² small, by conjugate gradients from residual = I − N†N; and their steps."""
    back, n = adjoint(stack), stack.shape[-1]
    correction = direction = np.zeros_like(stack[0])
    previous = math.inf
    for step in range(steps):
        gradient = (stack @ residual @ back - residual).sum(axis=0)
        slope, left = _squared(gradient), _squared(residual)
        # Once only the images' noise is left, further steps would shrink Γ instead of making it invariant.
        if not (left > UNIT**2 and slope > left * max(1e-14, 16 * left / n if step else 0.0)):
            return correction, step
        direction = gradient + slope / previous * direction
        moved = back @ direction @ stack - direction
        length = slope / _squared(moved)
        correction, residual, previous = correction + length * direction, residual - length * moved, slope
    return correction, steps


def _polished(matrix: Array, images: Sequence[Image], steps: int) -> Array:
    """Improve Γ by least squares. Each round works in the latest Γ's frame, where the images are nearly unitary."""
    stack = np.array([image.dense() for image in images])
    best, least = matrix, math.inf
    for _ in range(_FRAMES):
        values, vectors = np.linalg.eigh(matrix)
        if not values[0] > 16 * UNIT * values[-1]:
            break
        axes, frame = vectors / np.sqrt(values), adjoint(vectors * np.sqrt(values))
        moved = sharp_product(stack, axes)[0]
        unit = adjoint(axes) @ sharp_product(matrix, axes)[0]
        residual = unit - adjoint(moved) @ sharp_product(matrix, moved)[0]
        defect = math.sqrt(_squared(residual))
        settled = not defect < least / 2
        if defect < least:
            best, least = matrix, defect
        if settled or steps <= 0:
            break
        correction, used = _correction(frame @ moved, residual, min(steps, _STEPS))
        if not np.isfinite(correction).all():
            break
        # A shorter step keeps Γ positive.
        correction = correction * (0.9 / max(0.9, -float(np.linalg.eigvalsh(correction)[0])))
        change = adjoint(frame) @ correction @ frame
        matrix, steps = matrix + (change + adjoint(change)) / 2, steps - used
    return best


def fit_metric(images: Sequence[Image], rng: np.random.Generator) -> Metric:
    """The best Γ that could be found. Nothing relies on its quality: defects are measured afterwards."""
    n = images[0].n
    if n > _MAX_DIMENSION:
        raise LimitError(f"the images are not unitary and n = {n}; the limit for such images is n = {_MAX_DIMENSION}")
    steps = int(_BUDGET / (8 * len(images) * n**3))
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        matrix = _averaged(images, rng, _ROUGH if steps >= _STEPS else 4 * UNIT)
        if steps >= 20:
            matrix = _polished(matrix, images, steps)
    return as_metric(matrix)


def unitarising(
    images: Sequence[Image],
    rng: np.random.Generator,
    limit: float = math.inf,
    known: Array | None = None,
    scale: Callable[[Array], float] = lambda values: 1.0,
) -> tuple[Array, Array, float] | None:
    """F = Γ^½ that makes F·M·F⁻¹ nearly unitary, F⁻¹, and their condition number; None if that is not below `limit`.

    This serves searches only. None of it is a proved bound: a proof uses the `Metric` itself.
    known: Γ, if it need not be fitted to the images.
    scale: from Γ's eigenvalues, the number that Γ is divided by first.
    """
    values, axes = np.linalg.eigh(fit_metric(images, rng).matrix if known is None else known)
    if not values[0] > values[-1] / limit**2:
        return None
    roots = np.sqrt(values / scale(values))
    return (axes * roots) @ adjoint(axes), (axes / roots) @ adjoint(axes), math.sqrt(values[-1] / values[0])


def as_metric(matrix: Array) -> Metric:
    """A guess at Γ, made exactly Hermitian, with its spectrum verified."""
    matrix = (matrix + adjoint(matrix)) / 2
    low, high = eigenvalue_range(matrix)
    # A power of two scales without rounding.
    shift = -math.frexp(high)[1]
    return Metric(times_power_of_two(matrix, shift), math.ldexp(low, shift), math.ldexp(high, shift))
