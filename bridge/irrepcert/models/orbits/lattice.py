"""Proves that images with whole entries, or multiples of 2⁻¹², are exact.

If they preserve a lattice, a product of them cannot come near the identity without being it.
"""

import math

import numpy as np

from ...numerics.images import is_whole
from ...numerics.rounding import Array, adjoint, any_complex, up

_BITS = 12
_MAX_ENTRY = 2**14
_MAX_STEPS = 100_000


def _insert(basis: Array, vector: Array) -> bool:
    """Add a vector to the lattice of a triangular basis, which contains 2^_BITS·Zⁿ. Say whether the lattice grew."""
    grew = False
    for i in range(len(basis)):
        while vector[i]:
            vector = (vector - vector[i] // basis[i, i] * basis[i]) % 2**_BITS
            if vector[i]:
                basis[i], vector, grew = vector, basis[i].copy(), True
    return grew


def word_spacing(images: Array) -> float:
    """h such that the images preserve a lattice between Zⁿ and h·Zⁿ (over Z[i] if complex), or 0 if none is found."""
    if is_whole(images):
        return 1.0
    scale = 2**_BITS
    if not (is_whole(images * scale) and np.abs(images).max() < _MAX_ENTRY):
        return 0.0
    if any_complex(images):
        images = np.block([[images.real, -images.imag], [images.imag, images.real]])
    n = images.shape[1]
    numerators, basis = (images * scale).astype(np.int64), scale * np.eye(n, dtype=np.int64)
    waiting, steps = list(basis.copy()), 0
    while waiting:
        moved, remainder = np.divmod(numerators @ waiting.pop(), scale)
        vectors = np.unique(moved % scale, axis=0)
        steps += n * len(vectors)
        if remainder.any() or steps > _MAX_STEPS:
            return 0.0
        waiting += [vector for vector in vectors if _insert(basis, vector)]
    return float(np.gcd.reduce(basis, axis=None) / scale)


def is_exact(images: Array, error: float, condition: float, diameter: int) -> bool:
    """Prove that images within `error` of a representation T·U·T⁻¹ are one too. See docs/proofs/orbits.md."""
    step = up(condition * error)
    growth = up(2 * step * max(2 * diameter + 1, images.shape[1]))
    return growth < 0.1 and up(condition * math.expm1(growth)) < word_spacing(images)


def is_exactly_unitary(images: Array) -> bool:
    """For multiples of 2^−_BITS. Where entries are at most 1, the products are computed without rounding."""
    return bool(np.abs(images).max() <= 1 and (adjoint(images) @ images == np.eye(images.shape[1])).all())
