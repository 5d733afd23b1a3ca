"""What a group that was worked out may hide is either covered by the bounds or listed as assumed."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag

import cases
import finite_groups as groups
from irrepcert import Generators, InputError, LieAlgebra, certify
from irrepcert.models.orbits import model as orbit_model
from irrepcert.sources import Combined
from soundness.lie import ladder


@pytest.mark.parametrize("block", [np.eye(2), np.eye(2, 1)])
def test_the_group_behind_rounded_images_is_assumed(block):
    """To three digits this rotation is also the identity, which has other invariant subspaces."""
    report = certify(Generators([np.array([[1, -0.000123], [0.000123, 1]])]), [block], epsilon=0.05)
    assert "rounding to 3 digits" in report.assumptions.unproved[0]


def test_given_permutations_stand_where_their_group_could_hide_in_the_error():
    """Within its stated error, this generator is also the identity."""
    cycle = np.roll(np.arange(20000), 1)
    source = Generators([cases.rotation(2 * np.pi / 20000)], permutations=[cycle], image_error=5e-4)
    assert not certify(source, [[1, 0]], epsilon=0.01)


def test_a_diameter_beyond_the_doubles():
    primes = [p for p in range(2, 780) if all(p % d for d in range(2, p))]
    columns = np.concatenate([sum(primes[:i]) + np.roll(np.arange(p), 1) for i, p in enumerate(primes)])
    n = len(columns)
    image = sparse.csr_array((np.ones(n), columns, np.arange(n + 1)))
    assert "too large" in certify(Generators([image]), [np.ones(n)]).reason


def test_relations_that_nearly_hold_prove_no_group(monkeypatch):
    def no_orbits(*_):
        raise orbit_model.NotFound("none")

    monkeypatch.setattr(orbit_model, "find_orbits", no_orbits)
    permutations = groups.swap_and_cycle(4)
    basis = cases.standard_basis(4)
    images = [basis.T @ image @ basis for image in groups.natural(permutations)]
    report = certify(Generators(images, permutations=permutations), [np.eye(3)])
    assert report
    assert "represent the permutations' group" in report.assumptions.unproved[0]


def test_a_matrix_that_is_overwritten_is_not_judged_by_its_old_group():
    image = np.eye(2) + 1e-17
    source = Generators([image])
    assert certify(source, [[1, 0]])
    image[:] = cases.rotation(1e-9)
    assert not certify(source, [[1, 0]])
    charge = np.diag([1.0, 0.0])
    source = LieAlgebra([charge])
    assert certify(source, [[1, 0]])
    charge[:] = 1
    with pytest.raises(InputError, match="was changed"):
        certify(source, [[1, 0]])


def test_further_images_of_another_size():
    with pytest.raises(InputError, match="3x3"):
        certify(Combined(Generators([np.eye(4)]), checks=[np.eye(3)]), [np.ones(4)])


@pytest.mark.parametrize("digits", [3, 6, 10])
def test_rounded_spin_matrices_are_not_taken_for_a_larger_algebra(digits):
    """3/2 ⊗ 1/2 = 2 ⊕ 1, but as they stand the rounded matrices generate sp(4) ⊕ su(2), which is irreducible."""
    pairs = zip(ladder(1.5), ladder(0.5), strict=True)
    source = LieAlgebra([np.round(np.kron(a, np.eye(2)) + np.kron(np.eye(4), b), digits) for a, b in pairs])
    report = certify(source, [np.eye(8)])
    assert report.assumptions.unproved
    assert (len(source.basis), report.verdict) == (3, "refuted")


def test_short_decimal_charges():
    charges = [np.diag([0.123, 0.456])]
    report = certify(LieAlgebra(charges), list(np.eye(2)))
    assert (report.verdict, report.assumptions.unproved) == ("certified", [])


def test_rounding_too_coarse_to_tell_the_algebra():
    matrices = [np.diag([1.01, -1.01]), np.array([[1.01, 0.09], [0.09, -1.01]])]
    assert "look rounded" in LieAlgebra(matrices).unproved[0]
    assert LieAlgebra(matrices, image_error=0).unproved == []


def test_one_rounded_matrix_does_not_hide_a_small_one():
    matrices = [np.diag([0.123, -0.123]), 1e-9 * np.array([[0, 1], [1, 0]]), sparse.csr_array((2, 2))]
    assert certify(LieAlgebra(matrices), [np.eye(2)])


def test_image_error_covers_the_discrete_images(rng):
    flip = np.eye(3)[[1, 0, 2]] + 1e-9 * rng.standard_normal((3, 3))
    assert certify(LieAlgebra([np.diag([1, -1, 0])], [flip], image_error=1e-8), [np.eye(3, 2)], epsilon=1e-4)


def test_permutations_do_not_cost_a_monomial_group_its_proof():
    cycle = np.roll(np.arange(1100), 1)
    assert certify(Generators([np.exp(0.3j) * np.eye(1100)[cycle]], permutations=[cycle]), [np.ones(1100)])


@pytest.mark.parametrize("stated", [None, 1e-13])
@pytest.mark.parametrize("detuning", [0, 3e-10])
def test_an_ill_conditioned_basis_hides_no_misfit(rng, stated, detuning):
    """Detuned rotations are inequivalent, so their diagonal is invariant only without the detuning."""
    frame = cases.haar_unitary(rng, 4, "R") @ np.diag([1, 1, 300, 300]) @ cases.haar_unitary(rng, 4, "R")
    pair = block_diag(cases.rotation(2 * np.pi / 7), cases.rotation(2 * np.pi / 7 + detuning))
    source = Generators([frame @ pair @ np.linalg.inv(frame)], image_error=stated)
    report = certify(source, [frame @ np.vstack([np.eye(2)] * 2)], epsilon=1e-4)
    if detuning:
        assert not report or report.assumptions.unproved
    else:
        # Computing in this basis can err by more than the stated error, and the group is then listed as assumed.
        assert report
        assert stated or not report.assumptions.unproved
