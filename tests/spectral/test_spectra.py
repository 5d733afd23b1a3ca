"""A simple spectrum proves irreducibility, and no error within the stated one can fake that."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import cases
from irrepcert.spectral.irreducibility.pool import Pool
from irrepcert.spectral.irreducibility.spectra import Spectra, random_coefficients


def elements(rng, dimensions, field, count=6):
    """Haar-random ones of a product of unitary groups, in a random basis."""
    turn = cases.haar_unitary(rng, sum(dimensions), field)
    parts = [block_diag(*(cases.haar_unitary(rng, d, field) for d in dimensions)) for _ in range(count)]
    return turn @ np.array(parts) @ turn.conj().T


def proved(sides, error, coefficients):
    return Spectra(Pool(np.array(sides), np.full(len(sides[0]), error)), coefficients).irreducible_sides().tolist()


@pytest.mark.parametrize("field", ["R", "C"])
def test_each_side_of_a_stack_is_judged_alone(field, rng):
    sides = [elements(rng, dimensions, field) for dimensions in ([6], [5, 1], [6], [3, 3])]
    sides.append(np.kron(np.eye(2), elements(rng, [3], field)))
    assert proved(sides, 1e-13, random_coefficients((1, 6), field == "C", rng)) == [True, False, True, False, False]


@pytest.mark.parametrize("error", [1e-12, 1e-6, 1e-3])
def test_noise_that_links_two_parts_proves_nothing(error, rng):
    for _ in range(30):
        noise = cases.gaussian(rng, (6, 3, 3), "C")
        noise *= 0.99 * error / np.linalg.norm(noise, axis=(1, 2), keepdims=True)
        assert proved([elements(rng, [2, 1], "C") + noise], error, random_coefficients((1, 6), True, rng)) == [False]


@pytest.mark.parametrize("coefficients", [[1.0, 0.0], [1.0, 1e-9]])
def test_noise_that_turns_close_eigenvectors_proves_nothing(coefficients):
    """Two characters. The first element nearly confuses them, so its noise turns the eigenvectors by 1000 times more
    than itself, and the second element then seems to link them."""
    close = np.diag(np.exp([1j, 1.001j])) + 7e-7 * np.array([[0, 1], [1, 0]])
    assert proved([[close, np.diag([1.0, -1.0])]], 1e-6, np.array([coefficients])) == [False]


def test_noise_in_an_element_outside_the_combination_proves_nothing():
    exact, noisy = np.diag([1.0, -1.0]), np.eye(2) + 7e-7 * np.array([[0, 1], [1, 0]])
    pool = Pool(np.array([[exact, noisy]]), np.array([0.0, 1e-6]))
    assert Spectra(pool, np.array([[1.0, 0.0]])).irreducible_sides().tolist() == [False]
