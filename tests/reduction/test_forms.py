"""`reduce(X, form=True)`: matrices with ρXρ† = X."""

import numpy as np
import pytest

import cases
import irrepcert

from .support import MIXED, invariant, mixed, spectrum


def inertia(values, tolerance=1e-7):
    return int((values > tolerance).sum()), int((values < -tolerance).sum())


def test_a_moment_matrix_in_collins_gisin_coordinates():
    found, X = irrepcert.decompose(irrepcert.Generators([[[1, 0], [1, -1]]]), rng=0), [[1, 0.5], [0.5, 0.5]]
    with pytest.raises(irrepcert.InputError, match=r"does not commute.*form=True"):
        found.reduce(X)
    blocks = found.reduce(X, form=True)
    assert all(block.item() > 0.1 for block in blocks)
    assert found.form_error < 1e-11
    assert np.allclose(found.expand(blocks, form=True), X, atol=1e-14)
    with pytest.raises(irrepcert.InputError, match="is not an invariant form"):
        found.reduce(np.eye(2), form=True)
    average = found.expand(found.reduce(np.eye(2), form=True, average=True), form=True)
    assert np.allclose(average, [[1, 0.5], [0.5, 1.5]])
    assert not np.any(found.reduce(np.zeros((2, 2)), form=True))


@pytest.mark.parametrize("field", "RC")
@pytest.mark.parametrize("name", MIXED)
def test_the_blocks_of_a_form_have_its_inertia(name, field):
    rng = np.random.default_rng(1)
    case = mixed(name, field, rng)
    plain = invariant(case, rng)
    # A multiple eigenvalue 0, so that all three numbers of the inertia count.
    plain = plain - np.linalg.eigvalsh(plain)[len(plain) // 2] * np.eye(len(plain))
    skew = np.eye(len(plain)) + 0.3 * np.triu(cases.gaussian(rng, plain.shape, field))
    samples = [skew @ g @ np.linalg.inv(skew) for g in case.samples(rng, 300)]
    found = irrepcert.decompose(irrepcert.Samples(samples), field=field, epsilon=1e-6, rng=2)
    X = skew @ plain @ skew.conj().T
    X = (X + X.conj().T) / 2
    blocks = found.reduce(X, form=True)
    values, bound = np.sort(spectrum(found, blocks).real), found.form_error * np.linalg.norm(X, 2)
    assert bound < 1e-3
    assert inertia(values) == inertia(np.linalg.eigvalsh(plain))
    assert np.abs(values - np.linalg.eigvalsh(found.projection @ X @ found.projection.conj().T)).max() <= bound
    assert np.allclose(found.expand(blocks, form=True), X, atol=1e-9)
    X[0, 0] += 1e-2
    with pytest.raises(irrepcert.InputError, match="is not an invariant form"):
        found.reduce(X, form=True)


def test_forms_in_bases_that_repair_keeps_although_they_are_skew():
    plane = np.array([[1, 0], [-1, 1], [0, -1]])
    found = irrepcert.repair(irrepcert.Permutations([[1, 0, 2], [1, 2, 0]]), [np.ones((3, 1)), plane], rng=0)
    X = np.ones((3, 3)) - np.eye(3)
    blocks = found.reduce(X, form=True)
    assert not found.changes
    assert blocks[0].item() > 0 > blocks[1].item()
    assert np.allclose(found.expand(blocks, form=True), X)


def test_forms_of_a_unitary_representation_stay_sparse():
    from scipy.sparse import eye_array

    found = irrepcert.decompose(irrepcert.Permutations(np.arange(30_000) ^ 1), rng=0)
    blocks = found.reduce(eye_array(30_000), form=True)
    assert found.form_error == found.error
    assert [block.nnz for block in blocks] == [15_000] * 2
