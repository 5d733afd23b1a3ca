"""Lie algebras in a basis that is not orthonormal."""

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

import irrepcert
from soundness.lie_readings import faint_column, nearly_parallel


def monomials(degree):
    """sl(2) on x^degree, ..., y^degree, in whole numbers."""
    k = np.arange(degree + 1)
    return [np.diag(k[1:], 1), np.diag(k[:0:-1], -1), np.diag(degree - 2 * k)]


def test_rotations_of_quadratics():
    turn = np.array([[0, -2, 0], [1, 0, -1], [0, 2, 0]])
    source = irrepcert.LieAlgebra([turn])
    found = irrepcert.decompose(source, rng=0)
    assert (found.report.field, found.dimensions, found.types) == ("R", [1, 2], ["real", "complex"])
    assert np.allclose(found.charges.ravel(), [0, 2j])
    assert not found.report.assumptions.unitary
    assert found.report.assumptions.unproved[0].startswith("in a basis in which the group is unitary, the matrices lie")
    assert irrepcert.certify(source, [np.array([1, 0, 1])])
    assert irrepcert.certify(source, [np.array([1, 0, -1])]).verdict == "refuted"
    # The image is an element of the group, to within the error that the proof uses.
    (image,), (element,) = source.images, source.basis
    step = np.arccos((np.trace(image.dense()) - 1) / 2) / 2
    assert np.linalg.norm(image.dense() - expm(step * np.sign(element[1, 0]) * turn)) <= source.error_seen()


def test_sl2_on_products_of_monomials():
    product = [np.kron(a, np.eye(3)) + np.kron(np.eye(4), b) for a, b in zip(monomials(3), monomials(2), strict=True)]
    found = irrepcert.decompose(irrepcert.LieAlgebra(product), rng=0)
    assert found
    assert found.highest_weights.tolist() == [[1], [3], [5]]
    assert irrepcert.certify(irrepcert.LieAlgebra(monomials(6)[:2]), [np.eye(7)])


@pytest.mark.parametrize("seed", range(3))
def test_spins_and_a_swap_in_a_random_basis(seed):
    skew = np.eye(4) + 0.4 * np.random.default_rng(seed).standard_normal((4, 4))
    up, down, z = (np.kron(j, np.eye(2)) for j in monomials(1))
    moved = [skew @ each @ np.linalg.inv(skew) for each in (up, 3 * down, z, np.eye(4)[[0, 2, 1, 3]])]
    alone = irrepcert.decompose(irrepcert.LieAlgebra(moved[:3]), epsilon=1e-5, rng=0)
    assert (bool(alone), alone.dimensions, alone.multiplicities) == (True, [2], [2])
    both = irrepcert.LieAlgebra(moved[:3], discrete=moved[3:])
    assert len(both.basis) == 6
    assert irrepcert.certify(both, [np.eye(4)], field="C", epsilon=1e-5)


@pytest.mark.parametrize(
    "matrices",
    [
        monomials(2)[:1],
        monomials(2)[::2],
        [[[1, 1], [0, 1]]],
        [[[10**9, 1], [0, 10**9]]],
        [[[1, -4], [1, 1]]],
        [block_diag([[0, -4], [1, 0]], [[0, 1], [4, 0]])],
        nearly_parallel(8, 26),
        faint_column(np.random.default_rng(0), 9, 30),
    ],
    ids=[
        "raising",
        "triangular",
        "Jordan",
        "faint Jordan",
        "spiral",
        "turn and boost",
        "nearly parallel",
        "faint column",
    ],
)
def test_an_algebra_with_no_inner_product_is_refused(matrices):
    with pytest.raises(irrepcert.ImageError, match="adjoint was not found"):
        irrepcert.decompose(irrepcert.LieAlgebra(matrices))
