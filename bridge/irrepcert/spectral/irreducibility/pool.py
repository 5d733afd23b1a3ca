"""Group elements restricted to one or more blocks, called *sides*, and their products and linear combinations."""

import math
from dataclasses import dataclass

import numpy as np

from ...numerics.rounding import Array, any_complex, gamma, up

_PRODUCTS = 24
# A matrix of norm 1 that commutes this well with the elements at hand is worth testing on the whole group.
_PROMISING = 0.05


@dataclass(frozen=True)
class Combinations:
    """matrices[s, k] is within errors[k] of an exact Z_k = Σᵢ c_ki·U(gᵢ) on side s, and ‖Z_k‖₂ ≤ sizes[k]."""

    matrices: Array
    errors: Array
    sizes: Array


@dataclass(frozen=True)
class Pool:
    """matrices[s, i] is within errors[i] of the exact unitary U(gᵢ) on side s. Shape (sides, r, d, d)."""

    matrices: Array
    errors: Array

    def __len__(self) -> int:
        return len(self.errors)

    @property
    def dimension(self) -> int:
        """The size d of each matrix."""
        return int(self.matrices.shape[-1])

    @property
    def norms(self) -> Array:
        """A bound on the norm of each element's matrices."""
        return np.asarray(math.sqrt(self.dimension) + self.errors)

    @property
    def is_usable(self) -> bool:
        """Whether the elements are accurate enough to try a proof with."""
        return bool(self.errors.max() < 0.5)

    def nearly_intertwines(self, matrix: Array) -> bool:
        """Whether a matrix nearly intertwines the first side with the last. This only selects what to test."""
        defects = np.linalg.norm(self.matrices[0] @ matrix - matrix @ self.matrices[-1], axis=(1, 2))
        return bool(defects.max() <= _PROMISING * np.linalg.norm(matrix))

    def with_conjugates(self) -> "Pool":
        """This pool of one side, with the complex conjugate matrices as a second side."""
        return Pool(np.concatenate([self.matrices, self.matrices.conj()]), self.errors)

    def each(self) -> Combinations:
        """The elements themselves, each as a combination with one term."""
        return Combinations(self.matrices, self.errors, np.ones(len(self)))

    def combine(self, coefficients: Array) -> Combinations:
        """The linear combinations with these coefficients, of shape (k, r)."""
        sides, r, d, _ = self.matrices.shape
        flat = self.matrices.reshape(sides, r, d * d)
        if any_complex(coefficients) and not any_complex(flat):
            sums = coefficients.real @ flat + 1j * (coefficients.imag @ flat)
        else:
            sums = coefficients @ flat
        weights = np.abs(coefficients) * (1 + gamma(r + 4))
        errors = weights @ (self.errors + gamma(r, any_complex(sums)) * self.norms)
        return Combinations(sums.reshape(sides, -1, d, d), up(errors), up(weights.sum(axis=1)))

    def joined(self, other: "Pool") -> "Pool":
        """The elements of both."""
        matrices = np.concatenate([self.matrices, other.matrices], axis=1)
        return Pool(matrices, np.concatenate([self.errors, other.errors]))

    def _pick(self, rng: np.random.Generator) -> "Pool":
        chosen = rng.integers(len(self), size=_PRODUCTS)
        return Pool(self.matrices[:, chosen], self.errors[chosen])

    def _times(self, other: "Pool") -> "Pool":
        rounding = gamma(self.dimension, any_complex(self.matrices)) * self.norms * other.norms
        errors = self.errors + other.errors + self.errors * other.errors + rounding
        return Pool(self.matrices @ other.matrices, up(errors))

    def products(self, words: "Pool", rng: np.random.Generator) -> "Pool":
        """Random products of two or three of `words` and of these elements. Mixed lengths reach every coset."""
        factors = words.joined(self._pick(rng))
        pairs = words._pick(rng)._times(factors._pick(rng))
        return pairs.joined(pairs._times(self._pick(rng)))._pick(rng)
