"""Finds the stored images that may contradict a bound, at less cost than reading them.

Each bound is on ‖E(M)‖ for a matrix E(M) of d columns that is linear in the image M. Probes of E clear most
images. The images may choose how many probes there are, as these are drawn afterwards.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.images import Image
from ..numerics.rounding import Array, adjoint, any_complex
from ..numerics.runs import batches
from ..numerics.stack import ImageStack
from .probes import gaussian, shrinkage

# A few images on a few probes show how far below its limit a bound's E lies, and so how many probes will clear it.
_PILOT, _PILOT_PROBES = 8, 8
_HEADROOM = 1.2
# Up to this many columns, E is always computed whole.
_NARROW = 6
_CHUNK_ENTRIES = 2**18


@dataclass(frozen=True)
class BlockBasis:
    """An n×d basis Z, and a left inverse of it. An image M has the matrix inverse·M·Z there."""

    basis: Array
    inverse: Array

    @classmethod
    def of(cls, orthonormal: Array, mix: Array | None = None) -> "BlockBasis":
        """The basis orthonormal·mix, with its left inverse."""
        if mix is None:
            return cls(orthonormal, adjoint(orthonormal))
        return cls(orthonormal @ mix, np.linalg.solve(mix, adjoint(orthonormal)))


@dataclass(frozen=True)
class Inequality:
    """‖MZ − ZA‖ ≤ limit for the matrix A of M in `left`; with `right` and W = `matrix`, ‖AW − WA_right‖ ≤ limit.

    conjugate: A_right is replaced by its complex conjugate.
    """

    limit: float
    left: BlockBasis
    right: BlockBasis | None = None
    matrix: Array | None = None
    conjugate: bool = False

    @property
    def dimension(self) -> int:
        """The number of columns of E."""
        return int((self.right or self.left).basis.shape[1])

    @property
    def is_complex(self) -> bool:
        """Whether E is complex in any case, so that complex probes cost no more than real ones."""
        return any_complex((self.right or self.left).basis)

    def columns(self, probes: int | None, rng: np.random.Generator) -> Array:
        """The vectors to which an image must be applied, for so many fresh probes. None stands for the whole of E."""
        left = self.left.basis if self.matrix is None else self.left.basis @ self.matrix
        if probes is None:
            return np.ascontiguousarray(left if self.right is None else np.hstack([left, self.right.basis]))
        vectors = gaussian(self.dimension, probes, self.is_complex, rng)
        if self.right is None:
            return np.asarray(left @ vectors)
        return np.hstack([left @ vectors, self.right.basis @ (vectors.conj() if self.conjugate else vectors)])

    def probes_for(self, size: float, chance: float) -> int | None:
        """The fewest probes that are likely to clear an E of this norm; None if it is about as quick to compute E."""
        probes = _PILOT_PROBES
        while probes <= self.dimension * (1 + self.is_complex) * 0.75:
            if _HEADROOM * size * math.sqrt(probes) <= self.limit * shrinkage(probes, chance):
                return probes
            probes += 2 * (1 + probes // 16)
        return None

    def sizes(self, moved: Array) -> Array:
        """‖E(M)·probes‖ for each image, from moved[:, i] = M·columns. One product serves all images."""
        n, count, _ = moved.shape
        if self.right is None:
            columns = moved.reshape(n, -1)
            difference = self.left.basis @ (self.left.inverse @ columns)
            difference -= columns
        else:
            first, second = (side.reshape(n, -1) for side in np.split(moved, 2, axis=2))
            second = (self.right.inverse @ second).conj() if self.conjugate else self.right.inverse @ second
            difference = self.left.inverse @ first - (second if self.matrix is None else self.matrix @ second)
        parts = difference.view(np.float64)
        return np.asarray(np.sqrt(np.einsum("ij,ij->j", parts, parts).reshape(count, -1).sum(axis=1)))


def _sizes(images: Sequence[Image], bounds: Sequence[Inequality], columns: list[Array]) -> Array:
    rows = []
    for batch in batches(images, _CHUNK_ENTRIES // sum(each.size for each in columns)):
        parts = ImageStack(batch).apply_each(columns)
        rows.append(np.array([bound.sizes(part) for bound, part in zip(bounds, parts, strict=True)]).T)
    return np.concatenate(rows)


def suspects(
    images: Sequence[Image], bounds: Sequence[Inequality], chance: float, rng: np.random.Generator
) -> tuple[Array, bool]:
    """Which image (row) may exceed which bound (column); and whether probes were used.

    An image that exceeds a bound by more than rounding is overlooked with at most this chance. It may be 0.
    """
    if not (images and bounds):
        return np.zeros((len(images), len(bounds)), dtype=bool), False
    probes: list[int | None] = [None] * len(bounds)
    if wide := [b for b, bound in enumerate(bounds) if chance > 0 and bound.dimension > _NARROW]:
        pilot, chosen = images[:: -(-len(images) // _PILOT)], [bounds[b] for b in wide]
        seen = _sizes(pilot, chosen, [bound.columns(_PILOT_PROBES, rng) for bound in chosen]).max(axis=0)
        for b, size in zip(wide, seen / math.sqrt(_PILOT_PROBES), strict=True):
            probes[b] = bounds[b].probes_for(float(size), chance)
    limits = [bound.limit * (shrinkage(k, chance) if k else 1) for bound, k in zip(bounds, probes, strict=True)]
    columns = [bound.columns(k, rng) for bound, k in zip(bounds, probes, strict=True)]
    return ~(_sizes(images, bounds, columns) <= limits), any(probes)
