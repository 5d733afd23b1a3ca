"""A Lie algebra in a basis that is not orthonormal: finds one that is, and works the group out there.

The search for the change of basis F proves nothing. See docs/proofs/lie.md for what is bounded afterwards.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import ImageError, LimitError
from ...numerics.balancing import balancing
from ...numerics.checked_algebra import distance_from_identity, singular_range
from ...numerics.given_images import as_image
from ...numerics.images import Dense, Image
from ...numerics.leeway import ARITHMETIC, STORAGE
from ...numerics.rounding import SHARP_DIMENSION, UNIT, Array, adjoint, down, norm, sharp_product, up
from ...numerics.sparse import as_dense
from .group import ConnectedGroup, connected_group
from .span import AMPLIFIED, Inexact, complex_span

#: Multiplied by this, the weights for the lengths ‖ρYρ† − Y‖ also bound how far the group is from keeping an inner
#: product.
SLACK = 4.0
# Each term of the product F·M·F⁻¹ may be off by so many roundings. The least that gives the same algebra is taken.
_ALLOWANCES = (2**14, 2**9, 2**4)
_PREFIX = "in a basis in which the group is unitary, "


class _Change:
    """The change of basis X → F·X·F⁻¹. `forth` is F, `back` its computed inverse G, and `condition` ≥ ‖F‖₂‖F⁻¹‖₂."""

    def __init__(self, forth: Array, back: Array) -> None:
        self.forth, self.back = forth, back
        products = sharp_product(forth, back), sharp_product(back, forth)
        self._residual = up(max(distance_from_identity(product) + float(error) for product, error in products))
        self._sizes = singular_range(forth)[1], singular_range(back)[1]
        self.condition = up(math.prod(self._sizes) / down(1 - self._residual)) if self._residual < 0.1 else math.inf

    def _between(self, left: Array, matrix: Array, right: Array, size: float) -> tuple[Array, float]:
        half, first = sharp_product(left, matrix)
        whole, second = sharp_product(half, right)
        rounding = float(first) * size + float(second)
        # G is F⁻¹ times a matrix near I, on whichever side it stands.
        return whole, up(rounding + 1.2 * self._residual * (norm(whole) + rounding))

    def moved(self, matrix: Array) -> tuple[Array, float]:
        """F·X·F⁻¹, and a bound on its error."""
        return self._between(self.forth, matrix, self.back, self._sizes[1])

    def returned(self, matrix: Array) -> tuple[Array, float]:
        """F⁻¹·X·F, and a bound on its error."""
        return self._between(self.back, matrix, self.forth, self._sizes[0])


@dataclass(frozen=True)
class SkewGroup:
    """A connected group that was worked out in another basis than the caller's, and the way back from that basis.

    group: the connected group in the new basis.
    matrix_errors, discrete_error: the distances of the caller's matrices and images from the exact ones.
    """

    group: ConnectedGroup
    matrix_errors: list[float]
    discrete_error: float
    _change: _Change

    @property
    def inner_product(self) -> Array:
        """F†F, the inner product in the caller's coordinates that the group keeps."""
        return np.asarray(adjoint(self._change.forth) @ self._change.forth)

    @cached_property
    def basis(self) -> list[Array]:
        """The basis of the algebra of `group`, in the caller's coordinates."""
        return [self._change.returned(as_dense(matrix))[0] for matrix in self.group.basis]

    def exponentials(self) -> tuple[list[Image], float]:
        """The images of `group` in the caller's coordinates, and a bound on their distance from exact ones."""
        found = [self._change.returned(image.dense()) for image in self.group.images]
        error = self._change.condition * self.group.error + max(error for _, error in found)
        return [Dense(matrix) for matrix, _ in found], up(error)


def _with_conjugates(stack: Array, images: Array) -> Array:
    """An orthonormal basis of the least span that holds the stack and is kept by these unitary images."""
    count = 0
    while True:
        rows = np.concatenate([stack, *(image @ stack @ adjoint(image) for image in images)])
        _, values, vectors = np.linalg.svd(rows.reshape(len(rows), -1), full_matrices=False)
        stack = vectors[values > 1e-8 * values[0]].reshape(-1, *stack.shape[1:])
        if len(stack) <= count or len(stack) > 256:
            return np.asarray(stack)
        count = len(stack)


def _directions(matrices: Sequence[Array]) -> Array:
    """The traceless parts that are more than rounding, each of norm 1. They are real if that spans no more."""
    n = len(matrices[0])
    parts = [(matrix - np.trace(matrix) / n * np.eye(n), norm(matrix)) for matrix in matrices]
    stack = np.array([part / norm(part) for part, size in parts if norm(part) > 10 * ARITHMETIC * size and part.any()])
    if stack.dtype.kind != "c":
        return stack
    real = np.array([part for part in (*stack.real, *stack.imag) if norm(part) > 1e-8])
    ranks = [np.linalg.matrix_rank(each.reshape(len(each), -1), 1e-8) for each in (stack, real)]
    return real if ranks[0] == ranks[1] else stack


def _find_change(matrices: Sequence[Array], discrete: Sequence[Array]) -> _Change | None:
    """A change of basis that should make the group unitary. None if none is found, or if it changes next to nothing."""
    n = len(matrices[0])
    forth = back = np.eye(n)
    stack = _directions(matrices)
    if discrete:
        if (first := balancing(np.array(discrete))) is None:
            return None
        forth, back = first
        # The sum of squares over this basis is kept by the images, and so they stay unitary.
        stack = _with_conjugates(forth @ stack @ back, forth @ np.array(discrete) @ back) if len(stack) else stack
    if len(stack):
        if (second := balancing(stack)) is None:
            return None
        forth = second[0] @ forth
    change = _Change(forth, np.linalg.inv(forth))
    return change if 1 + 1e-9 < change.condition < math.inf else None


def _complex_dimension(
    matrices: Sequence[Array], errors: Sequence[float], discrete: Sequence[Inexact] = ()
) -> int | None:
    """Twice the dimension of the complex algebra. None if closing it neglects more than these errors can grow to."""
    sizes = [norm(matrix) if matrix.any() else 1.0 for matrix in matrices]
    relative = [error / size + 16 * UNIT for error, size in zip(errors, sizes, strict=True)]
    given = [
        Inexact(1 / size * matrix, error + ARITHMETIC)
        for matrix, error, size in zip(matrices, relative, sizes, strict=True)
    ]
    span = complex_span(given, discrete)
    return len(span) if span.close() and span.defect <= AMPLIFIED * max(relative) else None


def _attempt(
    change: _Change, given: Sequence[Array], errors: Sequence[float], count: int, allowance: float
) -> SkewGroup | None:
    """Work the group out in the new basis, where each matrix may be off by `allowance` more roundings. None on failure.

    The first `count` of the given matrices are the algebra's, and the others are discrete images.
    """
    images, totals = [], []
    for matrix, error in zip(given, errors, strict=True):
        moved, rounding = change.moved(matrix)
        terms = norm(np.abs(change.forth) @ np.abs(matrix) @ np.abs(change.back))
        images.append(as_image(moved, "a matrix of the Lie algebra"))
        totals.append(up(change.condition * error + rounding + allowance * UNIT * terms))
    discrete_error = max(totals[count:], default=0.0)
    if not all(image.unitarity_defect() <= 2 * discrete_error for image in images[count:]):
        return None
    try:
        # F can shrink a part that has no adjoint, or enlarge an error. So the algebra must be the same in both bases.
        own = [image.dense() for image in images[:count]]
        dimension = _complex_dimension(own, totals[:count])
        if dimension is None or dimension != _complex_dimension(given[:count], errors[:count]):
            return None
        if conjugators := [Inexact(image.dense(), discrete_error) for image in images[count:]]:
            dimension = _complex_dimension(own, totals[:count], conjugators)
        group = connected_group(images[:count], totals[:count], True, images[count:], discrete_error)
    except (ImageError, LimitError):
        return None
    # A compact algebra that is larger than the complex one has had adjoints added.
    if not group.weight < math.inf or 2 * len(group.elements) != dimension:
        return None
    totals[count:] = [discrete_error] * (len(given) - count)
    back = [
        up(change.condition * (2 * total + STORAGE * image.norm)) for total, image in zip(totals, images, strict=True)
    ]
    group = replace(group, unproved=[_PREFIX + group.unproved[0], *group.unproved[1:]])
    return SkewGroup(group, back[:count], max(back[count:], default=0.0), change)


def skew_group(matrices: Sequence[Image], discrete: Sequence[Image], errors: Sequence[float]) -> SkewGroup | None:
    """The group, if an inner product is found that makes it unitary. errors: one for each matrix and each image."""
    if matrices[0].n > SHARP_DIMENSION or any(image.n != matrices[0].n for image in discrete):
        return None
    given = [image.dense() for image in (*matrices, *discrete)]
    with np.errstate(all="ignore"):
        change = _find_change(given[: len(matrices)], given[len(matrices) :])
    if change is None:
        return None
    best = None
    for allowance in _ALLOWANCES:
        found = _attempt(change, given, errors, len(matrices), allowance)
        if found is not None and (best is None or len(found.group.elements) == len(best.group.elements)):
            best = found
    return best
