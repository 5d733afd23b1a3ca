"""What `LieAlgebra` takes its matrices to stand for: no adjoint is added, and no assumption contradicts the data."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import cases
from irrepcert import Generators, ImageError, LieAlgebra, certify
from irrepcert.models.lie.adjoints import generate_all_traceless
from irrepcert.models.lie.span import Inexact
from soundness.lie import ladder, spin, unit
from soundness.lie_readings import CHECKS, FOCK_FORMS, faint_column, fock, fock_generators, nearly_parallel


def cycle(n):
    """Ladder operators whose adjoints come only from brackets. They generate sl(n)."""
    return [unit(n, k, (k + 1) % n) for k in range(n)]


def test_adjoints_are_not_added(rng):
    for matrices in (nearly_parallel(10, 30), faint_column(rng, 9, 30)):
        with pytest.raises(ImageError, match="adjoint was not found"):
            certify(LieAlgebra(matrices), [np.eye(len(matrices[0]))])


def test_adjoints_that_are_not_shown_are_listed(rng):
    turn = cases.haar_unitary(rng, 4, "C")
    source = LieAlgebra([turn @ block_diag(x, 0) @ turn.conj().T for x in cycle(3)])
    assert certify(source, [turn[:, :3]], rng=rng)
    assert "holds their adjoints" in source.unproved[1]


def test_adjoints_are_listed_when_the_algebra_is_not_worked_out():
    charges = [np.diag([0, 0, 0, 1, last]) for last in (1, 1 + 1e-13)]
    source = LieAlgebra([*(block_diag(x, 0, 0) for x in cycle(3)), *charges])
    assert source.obstacle
    assert "holds their adjoints" in source.unproved[1]


def test_generic_matrices_show_their_adjoints(rng):
    source = LieAlgebra(list(cases.gaussian(rng, (2, 6, 6), "C")))
    assert (len(source.basis), source.unproved) == (36, [])


def test_triangular_matrices_have_the_dimension_of_sl2_but_are_not_it():
    triangular = [unit(2, 0, 0), unit(2, 0, 1), unit(2, 1, 1)]
    assert not generate_all_traceless([Inexact(x, 1e-15) for x in triangular], [])
    assert generate_all_traceless([Inexact(x, 1e-15) for x in cycle(2)], [])


def test_a_power_of_two_is_no_sign_of_rounding():
    x, _, z = spin(0.5)
    source = LieAlgebra([z, 2**-23 * x])
    assert certify(source, [np.eye(2)], rng=0)
    assert (len(source.basis), source.unproved) == (3, [])


def test_short_decimals_that_no_scalar_matrix_rounds_to():
    source = LieAlgebra([np.diag([1.01, 1.02, 1.03]), np.eye(3)])
    assert certify(source, [np.ones(3)], rng=0).verdict == "refuted"
    assert len(source.basis) == 2


@pytest.mark.parametrize("others", [[], [np.eye(3)]])
@pytest.mark.parametrize(("error", "merged"), [(0.8e-6, False), (1.4e-6, False), (1.5e-6, True)])
def test_charges_are_merged_only_within_the_stated_error(others, error, merged):
    """The nearest scalar matrix is √2·10⁻⁶ away."""
    source = LieAlgebra([*others, np.diag([1 - 1e-6, 1, 1 + 1e-6])], image_error=error)
    assert certify(source, [np.ones(3)], epsilon=0.1, rng=0).verdict == ("certified" if merged else "inconclusive")


@pytest.mark.parametrize("form", [np.asarray, lambda x: block_diag(x, np.zeros((40, 40)))])
@pytest.mark.parametrize(("coupling", "commute"), [(5e-10, True), (1e-8, False)])
def test_a_large_eigenvalue_hides_no_coupling_between_small_ones(coupling, commute, form):
    """The nearest pair that commutes is √2·coupling away, however large the first charge is."""
    matrices = [np.diag([100, 1, -1]), unit(3, 0, 0) + coupling * (unit(3, 1, 2) + unit(3, 2, 1))]
    source = LieAlgebra(list(map(form, matrices)), image_error=1e-9)
    assert bool(certify(source, [np.eye(source.n)[1]], epsilon=0.1, rng=0)) == commute


def test_hermitian_matrices_that_are_nearly_parallel():
    source = LieAlgebra([np.eye(3), np.diag([1, 1, 1 + 1e-13])])
    report = certify(source, [np.ones(3)], rng=0)
    assert (report.verdict, source.unproved) == ("inconclusive", [])


@pytest.mark.parametrize("form", FOCK_FORMS)
@pytest.mark.parametrize(("modes", "most", "fixed"), [(2, 12, False), (3, 4, True), (3, 5, False), (4, 4, True)])
def test_bosons(modes, most, fixed, form):
    hops, sectors = fock(modes, most, fixed)
    source = LieAlgebra(fock_generators(hops, form))
    assert certify(source, sectors, components=list(range(len(sectors))), complete=True, rng=0)
    assert (len(source.basis), source.unproved) == (modes**2 - (form == "Gell-Mann"), [])


def test_the_report_says_that_entries_were_read_as_equal():
    assert "read as equal" in LieAlgebra(fock_generators(fock(2, 5, False)[0], "ladder")).notes[0]
    assert "read as equal" not in LieAlgebra(ladder(2.5)).notes[0]


def test_close_charges_beside_square_roots_are_not_merged_in_silence():
    twice = [block_diag(x, x) for x in ladder(1.5)]
    source = LieAlgebra([*twice, np.diag([1.0] * 4 + [1 + 2**-52] * 4)])
    assert "charges" in source.unproved[-1]


def test_a_tiny_entry_is_not_read_as_zero_in_silence():
    hop = unit(3, 1, 2) + unit(3, 2, 1)
    assert LieAlgebra([np.diag([1, 1e-20, 0]), hop]).unproved
    assert LieAlgebra([np.diag([1, 0, 0]) + 1e-16 * (unit(3, 0, 1) + unit(3, 1, 0)), hop]).unproved


def test_incommensurate_charges_beside_square_roots():
    source = LieAlgebra([*(block_diag(x, x) for x in ladder(1.5)), np.diag([1.0] * 4 + [np.pi] * 4)])
    assert (len(source.basis), source.unproved) == (4, [])


@pytest.mark.parametrize("name", CHECKS)
def test_families(name):
    for seed in range(12):
        assert CHECKS[name](np.random.default_rng(seed))[1] == []


@pytest.mark.parametrize(("large", "small"), [(2.0**52, 1), (2.0**51, 0.5), (1, 1e-16), (1e16, 1 / 3)])
def test_a_small_charge_is_not_read_as_rounding(large, small):
    """The last two charges differ, so the block is not invariant. That can only be assumed away."""
    matrices = [np.diag([large, -large, small, 0]), unit(4, 0, 1) + unit(4, 1, 0)]
    report = certify(LieAlgebra(matrices), [[0, 0, 1, 1]], field="C")
    assert not report or report.assumptions.unproved


def test_noisy_discrete_images_are_not_said_to_be_within_rounding(rng):
    flip = Generators([np.eye(3)[::-1] + 1e-7 * rng.normal(size=(3, 3))], image_error=1e-6)
    source = LieAlgebra([np.diag([1.0, 0, -1])], discrete=flip)
    assert "the discrete images within 1.0e-06 of exact ones" in source.unproved[0]


def test_a_stated_error_of_zero_allows_no_more_than_a_tiny_one():
    noise = np.random.default_rng(0).normal(size=(21, 21))
    noise += noise.T
    x, y, z = (block_diag(a, b) for a, b in zip(spin(5), spin(4.5), strict=True))
    matrices = [x + 3e-13 * noise / np.linalg.norm(noise), y, z]
    assert len(LieAlgebra(matrices, image_error=3e-13).basis) == 3
    for stated in (0, 1e-15):
        assert not certify(LieAlgebra(matrices, image_error=stated), [np.eye(21, 11)])


@pytest.mark.parametrize("scale", [1e4, 1e6, 2.0**30])
def test_exact_arithmetic_shows_an_adjoint_that_floating_point_loses(scale):
    raising = np.array([[0.0, 1], [0, 0]])
    report = certify(LieAlgebra([raising, scale * raising + raising.T]), [np.eye(2)], field="C")
    assert (report.verdict, report.assumptions.unproved) == ("certified", [])
