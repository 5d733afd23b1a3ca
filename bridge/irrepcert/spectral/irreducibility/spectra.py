"""A random Hermitian combination H of the elements, diagonalised with a proved error; and what a simple spectrum shows.

Luck decides only whether a proof is found. No outcome depends on the elements or the coefficients being random.
"""

import math

import numpy as np

from ...numerics.rounding import UNIT, Array, adjoint, any_complex, down, gamma, largest_norm, up
from .pool import Pool


def random_coefficients(shape: tuple[int, int], is_complex: bool, rng: np.random.Generator) -> Array:
    """Independent Gaussian numbers."""
    values = rng.standard_normal(shape)
    return values + 1j * rng.standard_normal(shape) if is_complex else values


class Spectra:
    """H on each side of a pool. Every bound holds for all sides.

    vectors: (sides, d, d), the computed eigenvectors V. Q is the exactly unitary polar factor of V.
    spectra: (sides, d), the computed eigenvalues Λ, ascending.
    error: a bound on ‖Q†H*Q − Λ‖₂ for the exact combination H*, hence on each eigenvalue's error. It may be infinite.
    """

    def __init__(self, pool: Pool, coefficients: Array) -> None:
        self.pool, self.coefficients = pool, coefficients
        half = pool.combine(coefficients)
        hermitian = half.matrices[:, 0] + adjoint(half.matrices[:, 0])
        values, vectors = self.spectra, self.vectors = np.linalg.eigh(hermitian)
        relative = gamma(pool.dimension, any_complex(hermitian))
        # These bound ‖V‖, and ‖V†V − I‖ and so ‖V − Q‖.
        self._size = largest_norm(vectors)
        self._omega = up(largest_norm(adjoint(vectors) @ vectors - np.eye(pool.dimension)) + relative * self._size**2)

        size, top = largest_norm(hermitian), float(np.abs(values).max())
        summing = 2 * float(half.errors[0]) + 2 * UNIT * size
        rounding = relative * (size + top) * self._size
        residual = largest_norm(hermitian @ vectors - vectors * values[:, None, :]) + rounding
        error = up(summing + residual + self._omega * (2 * float(half.sizes[0]) + summing + top))
        valid = self._omega < 0.5 and (values[:, 1:] >= values[:, :-1]).all() and error < math.inf
        self.error = error if valid else math.inf

    def irreducible_sides(self) -> Array:
        """For each side, whether it is proved irreducible over ℂ. The dimension must exceed 1.

        If H* has a simple spectrum, each of its eigenvectors lies in a given invariant subspace or is orthogonal to it.
        Elements have no matrix entry between the two kinds. So if the first eigenvector has an entry (a *link*) with
        every other, the subspace holds all of them or none.
        """
        pool, omega, vectors = self.pool, self._omega, self.vectors
        gaps = down(np.diff(self.spectra))
        simple = np.asarray(gaps.min(axis=1) > 4 * self.error)
        if not simple.any():
            return simple
        # Each column of Q is at an angle with at most this sine from its exact eigenvector.
        gaps = np.where(simple[:, None], gaps, math.inf)
        nearest = np.minimum(np.hstack([gaps[:, :1], gaps]), np.hstack([gaps, gaps[:, -1:]]))
        sines = up(self.error / (nearest - self.error))

        first = np.ascontiguousarray(adjoint(vectors[:, None, :, :1]))
        links = np.abs((first @ pool.matrices)[:, :, 0] @ vectors[:, :, 1:])
        relative = gamma(pool.dimension, any_complex(vectors, pool.matrices))
        # Each link is within this of the modulus of the exact entry of Q†UQ.
        errors = (1 + omega) ** 2 * (pool.errors + relative * (2 + relative) * pool.norms) + omega * (2 + omega)
        linked = down(links) > up(errors[:, None] + (sines[:, :1] + sines[:, 1:])[:, None])
        return np.asarray(simple & linked.any(axis=1).all(axis=1))
