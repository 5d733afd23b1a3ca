"""Group elements restricted to one or more blocks, called *sides*, and their products and linear combinations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...numerics.random_products import RandomProducts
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

    def with_products(self, rng: np.random.Generator) -> Iterator["Pool"]:
        """These elements and some random products of them, which are longer each time. It ends if they get inexact."""
        root, relative = math.sqrt(self.dimension), gamma(self.dimension, any_complex(self.matrices))

        def times(left: tuple[Array, float], right: tuple[Array, float]) -> tuple[Array, float]:
            (a, a_error), (b, b_error) = left, right
            return a @ b, up(a_error + b_error + a_error * b_error + relative * (root + a_error) * (root + b_error))

        elements = list(zip(self.matrices.swapaxes(0, 1), self.errors.tolist(), strict=True))
        products = RandomProducts(elements, times, rng, _PRODUCTS)
        while True:
            matrices, errors = zip(*islice(products, _PRODUCTS), strict=True)
            if not np.max(errors) < 0.1:
                return
            yield Pool(np.hstack([self.matrices, np.stack(matrices, axis=1)]), np.append(self.errors, errors))
