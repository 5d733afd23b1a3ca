"""The rounding terms, against exact rational arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import cases
from irrepcert.numerics import checked_algebra, rounding
from irrepcert.numerics.given_images import as_image
from irrepcert.numerics.images import Dense, Monomial, Sparse

exact = np.vectorize(Fraction, otypes=[object])


def squared_error(computed, left, right):
    a, b, c, d = exact(left.real), exact(left.imag), exact(right.real), exact(right.imag)
    return ((exact(computed.real) - (a @ c - b @ d)) ** 2 + (exact(computed.imag) - (a @ d + b @ c)) ** 2).sum()


@pytest.mark.parametrize("fields", ["RR", "RC", "CR", "CC"])
@pytest.mark.parametrize("kind", [Dense, Sparse, Monomial])
def test_an_image_multiplies_within_its_stated_error(kind, fields, rng):
    matrix, vectors = cases.gaussian(rng, (12, 12), fields[0]), cases.gaussian(rng, (12, 3), fields[1])
    if kind is not Dense:
        matrix *= np.eye(12)[rng.permutation(12)] + (kind is Sparse) * np.eye(12)
    image = as_image(scipy.sparse.coo_array(matrix) if kind is Sparse else np.asfortranarray(matrix), "M")
    assert type(image) is kind
    bound = image.rounding(fields[1] == "C") * rounding.norm(vectors)
    assert 0 < squared_error(image.apply(vectors), matrix, vectors) <= Fraction(bound) ** 2
    assert squared_error(matrix @ vectors, matrix, vectors) <= Fraction(rounding.product_error(matrix, vectors)) ** 2
    np.testing.assert_array_equal(image.adjoint().dense(), matrix.conj().T)


def test_signed_permutations_multiply_exactly(rng):
    matrix, vectors = np.eye(6)[rng.permutation(6)] * [1, -1, 1j, -1j, 1, 1], cases.gaussian(rng, (6, 2), "C")
    for form in (np.asarray, scipy.sparse.csr_array, scipy.sparse.csc_matrix, scipy.sparse.lil_array):
        image = as_image(form(matrix), "M")
        assert image.rounding(True) == 0 == squared_error(image.apply(vectors), matrix, vectors)


@pytest.mark.parametrize("scale", [1, 1e-170, 1e100])
def test_norms_bracket_the_exact_norm(scale, rng):
    for _ in range(20):
        matrix = rng.standard_normal((7, 9)) * scale
        upper = rounding.norm(matrix)
        lower = max(0, rounding.norm_below(upper, matrix.size))
        assert Fraction(lower) ** 2 <= (exact(matrix) ** 2).sum() <= Fraction(upper) ** 2


def test_an_eigenvalue_bound_is_never_proved_of_a_singular_matrix(rng):
    for _ in range(200):
        factor = rng.integers(-9, 10, size=(6, 5)).astype(float)
        singular = factor @ factor.T
        assert not checked_algebra.eigenvalues_exceed(singular, 0)
        assert checked_algebra.eigenvalues_exceed(singular, -1e-9)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_nan_passes_no_test(bad):
    matrix = np.eye(3)
    assert not checked_algebra.eigenvalues_exceed(matrix, bad)
    matrix[0, 2] = bad
    assert not checked_algebra.eigenvalues_exceed(matrix, 0)
    assert checked_algebra.eigenvalue_range(matrix) == (0, np.inf)


def test_singular_range_brackets_known_values(rng):
    matrix = cases.haar_unitary(rng, 9, "C")[:, :3] * [1e-3, 1, 7] @ cases.haar_unitary(rng, 3, "C")
    low, high = checked_algebra.singular_range(matrix)
    assert 0.999e-3 < low <= 1e-3
    assert 7 <= high < 7.001
