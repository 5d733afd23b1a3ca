"""Whole products of images, in the cheapest form: monomial ones stay monomial, and sparse ones sparse."""

import math

import numpy as np

from ..numerics.images import Dense, Image, Monomial, Sparse, stored_matrix
from ..numerics.rounding import Array

#: On this many Gaussian probes, ‖EX‖/√PROBES falls below ‖E‖/SLACK with probability under 10⁻²⁰, whatever E is.
PROBES, SLACK = 32, 8


def gaussian_probes(n: int) -> Array:
    """A fresh n×k matrix X with ‖EX‖ ≈ ‖E‖. It is unseeded, so use it only to choose what to measure in full."""
    return np.random.default_rng().standard_normal((n, PROBES)) / math.sqrt(PROBES)


def identity(n: int) -> Image:
    """The empty product."""
    return Monomial(np.arange(n), np.ones(n))


def image_product(left: Image, right: Image) -> Image:
    """The product, as computed."""
    if isinstance(right, Dense) or (isinstance(left, Monomial) and isinstance(right, Monomial)):
        return left.times(right)
    if isinstance(left, Dense) and isinstance(right, Monomial):
        return Dense((left.dense() * right.phases)[:, np.argsort(right.columns)])
    matrix = stored_matrix(left) @ stored_matrix(right)
    if isinstance(matrix, np.ndarray):
        return Dense(matrix)
    return Dense(matrix.toarray()) if 4 * matrix.nnz > left.n**2 else Sparse(matrix)


def product_cost(left: Image, right: Image) -> float:
    """The rough cost of `image_product`, in dense multiplications. A monomial factor only moves entries, at no cost."""
    if isinstance(left, Monomial) or isinstance(right, Monomial):
        return 0.0
    dense = isinstance(left, Dense) and isinstance(right, Dense)
    return (1 if dense else 20) * left.values.size * right.values.size / left.n


def gap(left: Image, right: Image) -> float:
    """‖left − right‖, as computed."""
    if isinstance(left, Monomial) and isinstance(right, Monomial):
        apart = np.hypot(np.abs(left.phases), np.abs(right.phases))
        return float(np.linalg.norm(np.where(left.columns == right.columns, np.abs(left.phases - right.phases), apart)))
    if isinstance(left, Dense) or isinstance(right, Dense):
        return float(np.linalg.norm(left.dense() - right.dense()))
    return float(np.linalg.norm((stored_matrix(left) - stored_matrix(right)).data))


def trace(image: Image) -> complex:
    """tr M."""
    if isinstance(image, Monomial):
        return complex(image.phases[image.columns == np.arange(image.n)].sum())
    return complex(stored_matrix(image).trace())


def crosswise(image: Image) -> Image:
    """The same image, stored so that `product_trace` with one that is stored like the original transposes nothing."""
    if not isinstance(image, Dense):
        return image
    return Dense(image.dense().copy(order="C" if image.dense().flags.f_contiguous else "F"))


def product_trace(left: Image, right: Image) -> complex:
    """The trace of the product, in one pass over the entries."""
    if isinstance(left, Dense) and isinstance(right, Dense):
        first, second = left.dense(), right.dense()
        first, second = (first, second.T) if second.flags.f_contiguous else (first.T, second)
        return complex(np.dot(first.ravel(), second.ravel()))
    if isinstance(left, Dense) or (isinstance(right, Monomial) and not isinstance(left, Monomial)):
        left, right = right, left
    if isinstance(left, Monomial) and isinstance(right, Monomial):
        return trace(left.times(right))
    if isinstance(left, Monomial) and isinstance(right, Dense):
        return complex(left.phases @ right.dense()[left.columns, np.arange(left.n)])
    return complex(stored_matrix(left).multiply(stored_matrix(right).T).sum())
