"""No image of a list that the caller hands over may contradict the report."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import cases
import irrepcert
from irrepcert import Combined, Generators, Samples, certify
from irrepcert.numerics.given_images import as_image
from irrepcert.proof.screening import BlockBasis, Inequality, suspects


def in_pairs(draws):
    return Samples([m for g in draws for m in (g, np.linalg.inv(g))], symmetrized=True)


def natural_and_sign(rng, count):
    draws = [np.eye(5)[rng.permutation(5)] for _ in range(count)]
    return sorted((block_diag(g, round(np.linalg.det(g))) for g in draws), key=lambda g: -g[5, 5])


@pytest.mark.parametrize("method", ["spectral", "walk"])
def test_even_permutations_first_do_not_make_trivial_and_sign_equivalent(method, rng):
    source = in_pairs(natural_and_sign(rng, 100 if method == "spectral" else 1000))
    bases = [np.r_[np.ones(5), 0], np.eye(6)[5]]
    assert certify(source, bases, components=[1, 1], method=method, rng=rng).verdict == "refuted"
    assert certify(source, bases, components="auto", method=method, rng=rng).decomposition.components == [1, 2]


@pytest.mark.parametrize("change", [np.eye(2), np.array([[1.0, 2], [0, 1]])])
def test_rotations_first_give_no_witness_and_no_wrong_type(change, rng):
    draws = sorted((cases.haar_unitary(rng, 2, "R") for _ in range(300)), key=lambda g: -np.linalg.det(g).round())
    source = in_pairs([change @ g @ np.linalg.inv(change) for g in draws])
    assert certify(source, [np.eye(2)], field="C", rng=rng)
    assert certify(source, [np.eye(2)], rng=rng).blocks[0].type == "real"


@pytest.mark.parametrize("moved", range(1, 41))
def test_a_block_that_one_coxeter_generator_moves_is_refuted(moved):
    swaps = [np.eye(41)[[*range(i), i + 1, i, *range(i + 2, 41)]] for i in range(40)]
    try:
        report = certify(Samples(swaps), [np.arange(41) < moved])
    except irrepcert.SamplerError:
        return
    assert report.verdict == "refuted"


@pytest.mark.parametrize("size", [1e-10, 1e-6])
def test_one_image_that_moves_a_large_block_is_found_by_probes(size, rng):
    images = [block_diag(cases.haar_unitary(rng, 40, "R"), 1) for _ in range(60)]
    clean = certify(Samples(images), [np.eye(41, 40)], rng=rng)
    assert clean
    assert 2.0**-25 < clean.p <= 1e-7
    turn = block_diag(np.eye(39), cases.rotation(size))
    for place in (0, 17, 31, 59):
        report = certify(Samples([*images[:place], turn @ images[place], *images[place + 1 :]]), [np.eye(41, 40)])
        assert report.blocks[0].distance >= size / np.sqrt(2)
        assert report.verdict == ("certified" if size < 1e-8 else "refuted")


def test_samples_beside_generators_show_a_forgotten_generator(rng):
    source = Generators([np.eye(3)[[0, 2, 1]]], order=2)
    samples = Samples([np.eye(3)[rng.permutation(3)] for _ in range(40)])
    assert certify(source, [np.eye(3)[0]])
    assert certify(Combined(source, samples), [np.eye(3)[0]]).verdict == "refuted"
    assert certify(Combined(source, samples), [np.ones(3)]).p == 0


@pytest.mark.parametrize("phase", [1.0, 1j])
def test_probes_overlook_a_leak_of_rank_one_no_more_often_than_stated(phase, rng):
    """The images that choose the number of probes leak nothing, so that the fewest are used."""
    images = [as_image(np.eye(21), "image")] * 16
    images[1] = as_image(block_diag(np.eye(19), cases.rotation(0.1)), "image")
    bounds = [Inequality(np.sin(0.1) * 0.999, BlockBasis.of(phase * np.eye(21, 20)))] * 2000
    found, probed = suspects(images, bounds, 0.1, rng)
    assert probed
    assert 0.9 < found[1].mean() < 1
    assert found.sum() == found[1].sum()
    assert suspects(images, bounds[:1], 0.0, rng)[0][1].all()


@pytest.mark.parametrize("conjugate", [False, True])
def test_complex_probes_clear_an_intertwiner_and_no_other_matrix(conjugate, rng):
    """The second block carries W†UW, or its complex conjugate."""
    turn, other = (cases.haar_unitary(rng, 30, "C") for _ in range(2))
    frame, images = cases.haar_unitary(rng, 60, "C"), []
    for first in (cases.haar_unitary(rng, 30, "C") for _ in range(5)):
        second = turn.conj().T @ first @ turn
        images.append(as_image(frame @ block_diag(first, second.conj() if conjugate else second) @ frame.conj().T, ""))
    sides = [BlockBasis.of(basis) for basis in np.hsplit(frame, 2)]
    found, probed = suspects(
        images, [Inequality(1e-8, *sides, matrix, conjugate) for matrix in (turn, other)], 1e-10, rng
    )
    assert probed
    assert found.tolist() == [[False, True]] * 5


def test_an_array_that_was_written_to_is_measured_again(rng):
    natural = np.array([np.eye(3)[rng.permutation(3)] for _ in range(100)])
    turn, shear = cases.haar_unitary(rng, 3, "R"), np.eye(3) + 0.3 * np.triu(np.ones((3, 3)), 1)
    images = turn @ natural @ turn.T
    source = Samples(images)
    assert certify(source, [np.eye(3)], rng=rng).verdict == "refuted"
    images[:] = shear @ natural @ np.linalg.inv(shear)
    report = certify(source, [np.eye(3)], rng=rng)
    assert not report.assumptions.unitary
    assert report.verdict == "refuted"


def test_the_exact_average_does_not_overrule_a_check_from_outside_its_group():
    swap, tilt = np.array([[0, 1], [1, 0]]), 0.004
    check = cases.rotation(tilt) @ swap @ cases.rotation(-tilt)
    source = Combined(Generators([swap], permutations=[[1, 0]]), checks=[check])
    # The check turns the line by twice the tilt, so no line within √2·sin(tilt) of it is invariant.
    assert certify(source, [np.ones(2)], epsilon=0.01).blocks[0].distance >= 2**0.5 * np.sin(tilt)


@pytest.mark.parametrize("place", range(4))
def test_no_stored_image_shows_harmonised_copies_to_differ(place, rng):
    def about_z(angle):
        return block_diag(cases.rotation(angle), 1)

    def image(tilt):
        g = about_z(rng.uniform(0, 7)) @ block_diag(1, cases.rotation(tilt)) @ about_z(rng.uniform(0, 7))
        return block_diag(g, about_z(1e-3) @ g @ about_z(-1e-3))

    # The copies differ by √8·sin(tilt/2)/1000: by 0.0007 on most images, and by 0.0024 on one.
    source = Samples([image(2.0 if i == place else 0.5) for i in range(35)])
    report = certify(source, np.eye(6), sizes=[3, 3], components=[1, 1], epsilon=2e-3, p=0.01, rng=rng)
    assert report.decomposition.harmonised is False


@pytest.mark.parametrize("place", range(4))
def test_no_stored_trace_contradicts_an_equivalence_with_a_loose_bound(place, rng):
    turn = cases.rotation(0.1)
    images = [block_diag(g, turn @ g @ turn.T) for g in (cases.haar_unitary(rng, 2, "R") for _ in range(35))]
    images[place] = block_diag(cases.rotation(1.0), cases.rotation(1.1))
    report = certify(Samples(images), np.eye(4), sizes=[2, 2], components=[1, 1], p=0.01, rng=rng)
    assert report.decomposition.verdict == "refuted"
