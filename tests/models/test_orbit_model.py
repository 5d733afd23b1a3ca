"""Finite groups found from their images. Orders come from construction, plain enumeration or GAP's data."""

import itertools
import math

import mpmath
import numpy as np
import pytest

import cases
import finite_groups as groups
from finite_groups import conjugated, direct_sum, haar, natural, rotation, standard, swap_and_cycle, with_phases, young
from irrepcert.errors import ImageError, InputError
from irrepcert.groups.lines import LineAction
from irrepcert.models.given_permutations import relation_model
from irrepcert.models.group import NoModel
from irrepcert.models.orbits import lattice
from irrepcert.models.orbits.closure import NotFound, Space, orbit
from irrepcert.models.orbits.model import orbit_model
from irrepcert.models.orbits.proof import NearlyInvariant
from irrepcert.numerics.given_images import as_images
from irrepcert.numerics.rounding import sharp_residual
from reduction import gap_groups


def model(images, rng, tolerance=None, permutations=None):
    return orbit_model(as_images(list(images), "images"), tolerance=tolerance, rng=rng, permutations=permutations)


def precise(matrix):
    return mpmath.matrix(np.asarray(matrix).tolist())


def true_diameter(images):
    steps = [*images, *map(np.linalg.inv, images)]
    reached, depth, order = [np.eye(len(images[0]))], 0, len(groups.all_elements(images))
    while len(reached) < order:
        products = [*reached, *(step @ element for step in steps for element in reached)]
        reached, depth = list({(np.round(p, 6) + 0.0).tobytes(): p for p in products}.values()), depth + 1
    return depth


def weyl_heisenberg(n):
    return [natural(swap_and_cycle(n))[1], np.diag(np.exp(2j * np.pi * np.arange(n) / n))]


SCALES = np.geomspace(1, 50, 7)
CASES = {
    "trivial": (lambda rng: [np.eye(3)], 1),
    "E8, dense": (lambda rng: conjugated(groups.weyl_e8(False), rng), 696729600),
    "S12, dense": (lambda rng: conjugated(standard(swap_and_cycle(12)), rng), math.factorial(12)),
    "S31": (lambda rng: standard(swap_and_cycle(31)), math.factorial(31)),
    "Young's form": (lambda rng: young((4, 3, 1)), 40320),
    "S5 cubed": (lambda rng: conjugated([np.kron(np.kron(a, a), a) for a in natural(swap_and_cycle(5))], rng), 120),
    "many copies": (lambda rng: conjugated([np.diag([1.0, -1.0] * 20)], rng, is_complex=True), 2),
    "long rotation": (lambda rng: [rotation(2 * np.pi / 20000)], 20000),
    "all elements": (lambda rng: standard(list(itertools.permutations(range(6)))), 720),
    "Clifford": (lambda rng: groups.clifford(2), 92160),
}


@pytest.mark.parametrize("name", CASES)
def test_unitary_groups(name, rng):
    build, order = CASES[name]
    found = model(build(rng), rng)
    assert (found.order, found.unitary, found.projective, found.metric) == (order, True, False, None)
    assert found.error * found.words().diameter < 1e-10


@pytest.mark.parametrize(
    ("build", "order"),
    [
        (lambda rng: conjugated(young((3, 2)), rng, 100), 120),
        (lambda rng: conjugated(groups.clifford(1), rng, 100, True), 192),
        (lambda rng: [a * SCALES[:, None] / SCALES for a in natural(swap_and_cycle(7))], 5040),
    ],
)
def test_groups_that_are_not_unitary(build, order, rng):
    images = build(rng)
    found = model(images, rng)
    assert (found.order, found.unitary) == (order, False)
    assert 0 < found.error < 1e-10
    for image in images:
        assert np.allclose(image.conj().T @ found.metric @ image, found.metric, atol=1e-9 * np.abs(found.metric).max())


def test_small_groups_are_polished_to_rounding_whatever_the_seed(rng):
    for _ in range(40):
        permuting = natural([rng.permutation(4) for _ in range(2)])
        found = model(conjugated([direct_sum(np.kron(np.eye(2), a), np.eye(2)) for a in permuting], rng, 5), rng)
        assert found.order == len(groups.all_elements(permuting))
        assert found.error < 2e-13


def test_irreducibles_from_gap(rng):
    for name, abstract, images in groups.gap_irreps(gap_groups.FOLDER):
        for built in (images, [direct_sum(a, a.conj()) for a in images], [np.kron(a, a) for a in images]):
            order = len(groups.all_elements(built))
            assert abstract % order == 0
            if len(built[0]) <= 9:
                found = model(conjugated(built, rng, 10, True), rng)
                assert (found.order, found.projective) == (order, False), name


@pytest.mark.parametrize("images", [young((3, 2)), standard(swap_and_cycle(5)), [rotation(2 * np.pi / 31)]])
def test_diameter_is_a_bound(images, rng):
    assert model(images, rng).words().diameter >= true_diameter(images)


@pytest.mark.parametrize(
    ("images", "order", "unitary"),
    [
        (groups.weyl_e8(True), 696729600, False),
        (groups.weyl_e8(False), 696729600, True),
        (standard(swap_and_cycle(6), whole=True), 720, False),
        ([np.array([[1 + 1j, 1 + 1j], [-1 + 1j, 1 - 1j]]) / 2, np.diag([1j, -1j])], 24, True),
        ([np.array([[0, 0.25], [4, 0]])], 2, False),
    ],
)
def test_whole_and_dyadic_images_are_exact(images, order, unitary, rng):
    found = model(images, rng)
    assert (found.order, found.error, found.unitary) == (order, 0.0, unitary)


def test_dyadic_images_that_are_only_near_a_group_are_not_exact(rng):
    rounded = np.round(rotation(2 * np.pi / 3) * 4096) / 4096
    assert lattice.word_spacing(rounded[None]) == 0
    assert model([rounded], rng, 1e-3).error >= np.linalg.norm(rounded - rotation(2 * np.pi / 3))


@pytest.mark.parametrize(
    ("images", "order"),
    [(groups.clifford(1), 24), (groups.clifford(2), 11520), (weyl_heisenberg(6), 36), ([np.diag([1, 1j, -1])], 4)],
)
def test_images_up_to_a_phase(images, order, rng):
    found = model(with_phases(images, rng), rng)
    assert (found.order, found.projective, found.unitary) == (order, True, True)
    assert found.error < 1e-13


def test_a_diagonal_group_is_not_taken_for_scalars(rng):
    """It fixes the lines of the basis, and still needs words of length 6."""
    assert model(with_phases([np.diag([1, np.exp(2j * np.pi / 12)])], rng), rng).words().diameter >= 6


@pytest.mark.parametrize("order", [3, 7, 360, 5000])
@pytest.mark.parametrize("offset", [0, 1e-13, 1e-10])
def test_error_bounds_the_distance_from_the_exact_rotation(order, offset, rng):
    """The only orthogonal matrix of that order nearby is the exact rotation."""
    image = rotation(2 * np.pi / order + offset)
    found = model([image], rng, 2 * offset or None)
    with mpmath.workdps(40):
        c, s = mpmath.cospi(mpmath.mpf(2) / order), mpmath.sinpi(mpmath.mpf(2) / order)
        truth = mpmath.mnorm(precise(image) - mpmath.matrix([[c, -s], [s, c]]), "f")
    assert (found.order, found.unitary) == (order, True)
    assert truth <= found.error <= truth + 2e-15


@pytest.mark.parametrize("noise", [0, 1e-12, 1e-7, 1e-3])
@pytest.mark.parametrize("condition", [1, 10])
def test_error_against_noise_of_known_size(noise, condition, rng):
    """A multiple of I is orthogonal to every change of basis, and it shows in the trace, which must be whole."""
    images = [a + noise * np.eye(5) / math.sqrt(5) for a in conjugated(young((3, 2)), rng, condition)]
    found = model(images, rng, noise or None)
    with mpmath.workdps(40):
        least = max(abs(mpmath.fsum(np.diagonal(a).tolist()) - 1) for a in images) / mpmath.sqrt(5)
    assert found.order == 120
    assert least <= found.error <= 1.01 * noise + 1e-12


@pytest.mark.parametrize("digits", [4, 6, 10])
def test_rounded_images(digits, rng):
    images = np.round(conjugated(young((3, 2, 1)), rng), digits)
    found = model(images, rng, 8 * 10.0**-digits)
    assert (found.order, found.unitary) == (720, True)
    assert found.error < 8 * 10.0**-digits


@pytest.mark.parametrize("is_complex", [False, True])
def test_residual_is_within_its_bound(is_complex, rng):
    left, right = haar(30, rng, is_complex)[:4] * 1e3, haar(30, rng, is_complex)[:, :3]
    target = left @ right
    gap, error = sharp_residual(left, right, target)
    with mpmath.workdps(60):
        truth = precise(left) * precise(right) - precise(target)
        assert mpmath.mnorm(truth - precise(gap), "f") <= error < 1e-3 * mpmath.mnorm(truth, "f")


def test_the_proof_refuses_false_vectors():
    cycle, whole = LineAction.of(np.roll(np.arange(1000), -1)[None]), [slice(0, 1000)]
    wave = np.cos(2 * np.pi * np.arange(1000) / 1000)[:, None] / math.sqrt(500)
    # The line leaks little at each step, and is far from every invariant line.
    with pytest.raises(NotFound):
        NearlyInvariant(wave, cycle, whole).restriction(500)
    flat = np.full((1000, 1), 1000**-0.5)
    with pytest.raises(NotFound):
        NearlyInvariant(flat, cycle, whole).restriction(500)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda rng: [rotation(1e-9)], "order 1 lies 1.4e-09"),
        (lambda rng: [rotation(2 * np.pi / 7 + 1e-9)], "order 7 lies 1.4e-09"),
        (lambda rng: [np.array([[1, 1e-9], [0, 1]])], "order 1 lies 1.0e-09"),
        (lambda rng: np.round(young((3, 2)), 6), "give image_error="),
        (lambda rng: [haar(2, rng, True), haar(2, rng, True)], "infinite order"),
        (lambda rng: [groups.clifford(1)[0], np.diag([1, np.exp(0.25j * np.pi)])], "infinite order"),
        (lambda rng: [np.array([[1, 1], [0, 1]])], "infinite order"),
        (lambda rng: [np.array([[0, -1], [1, 0]]), np.array([[0, -1], [1, 1]])], "infinite order"),
        (lambda rng: [2 * np.eye(2)], "determinant"),
        (lambda rng: [np.zeros((2, 2))], "determinant"),
        (lambda rng: [np.eye(1025)], "up to n = 1024"),
    ],
)
def test_no_model(build, words, rng):
    found = model(build(rng), rng)
    assert isinstance(found, NoModel)
    assert words in found.reason


def test_noise_does_not_make_a_dense_group_finite(rng):
    assert isinstance(model([haar(30, rng), haar(30, rng)], rng, 1e-3), NoModel)


THREE = np.array([[1, 0, 2, 3, 4], [1, 2, 3, 4, 0], [2, 0, 1, 4, 3]])


@pytest.mark.parametrize("claimed", [THREE, np.argsort(THREE, axis=1)])
def test_true_permutations_in_either_convention(claimed, rng):
    images = conjugated([np.kron(a, a) for a in standard(THREE)], rng, 3)
    found = model(images, rng, permutations=claimed)
    assert (found.order, found.faithful) == (120, True)
    relations = relation_model(np.array(images), claimed, None)
    assert (relations.words().order, relations.error, relations.faithful) == (120, None, False)
    assert 0 < relations.estimate < 1e-11
    whole = relation_model(np.array(standard(THREE, whole=True)), claimed, None)
    assert (whole.words(), whole.error, whole.estimate) == (relations.words(), 0.0, 0.0)


def test_an_unfaithful_representation_has_its_own_order(rng):
    assert model([-np.eye(1), np.eye(1)], rng, permutations=swap_and_cycle(5)).order == 2


@pytest.mark.parametrize(
    "build",
    [
        lambda rng: standard(THREE)[::-1],
        lambda rng: [-image for image in standard(THREE)],
        lambda rng: [haar(4, rng) for _ in THREE],
        lambda rng: [conjugated([image], rng)[0] for image in standard(THREE)],
        lambda rng: [*standard(THREE, whole=True)[:2], np.eye(4) + np.eye(4, k=1)],
    ],
)
def test_false_permutations(build, rng):
    with pytest.raises(ImageError, match="the map is not a representation"):
        model(build(rng), rng, permutations=THREE)


def test_relations_do_not_excuse_a_near_miss(rng):
    found = model([rotation(2 * np.pi / 7 + 1e-9)], rng, permutations=swap_and_cycle(7)[1:])
    assert isinstance(found, NoModel)


@pytest.mark.parametrize("claimed", [THREE[:2], THREE + 1])
def test_malformed_permutations(claimed, rng):
    with pytest.raises(InputError, match="permutation"):
        model(standard(THREE), rng, permutations=claimed)


@pytest.mark.parametrize("planes", [1, 2, 5])
def test_a_long_cycle_is_crossed_by_leaps_in_any_dimension(planes, rng):
    """Step by step, 2500 lines are charged about half a nominal second."""
    space = Space(np.kron(np.eye(planes), cases.rotation(2 * np.pi / 5000))[None], 1e-15, rng)
    rows, _ = orbit(space, np.eye(2 * planes)[0], 10_000)
    assert len(rows) == 2500
    assert space.spent < 0.1


@pytest.mark.parametrize("stated", [0.0, 1e-15, 1e-13, 1e-9, 1e-5])
def test_no_group_is_accepted_beyond_a_stated_error(stated, rng):
    """The rotation by 2π/7 is √2 times the offset away."""
    assert model([rotation(2 * np.pi / 7 + 0.7 * stated)], rng, stated).order == 7
    assert "give image_error=" in model([rotation(2 * np.pi / 7 + 0.8 * stated + 1e-14)], rng, stated).reason


def test_a_true_error_is_accepted_although_the_fit_in_the_mean_exceeds_it(rng):
    """Three mirrors are turned one way and the first the other, so the mean leaves that one 1.5 errors away."""
    angles = np.pi * np.arange(4) / 4 + 1e-6 * np.array([-1, 1, 1, 1])
    found = model([rotation(2 * angle) * [1, -1] for angle in angles], rng, 1.001 * math.sqrt(8) * 1e-6)
    assert found.order == 8


def test_one_entry_beyond_rounding_is_listed(rng):
    assert "more than rounding" in model([direct_sum(rotation(6e-13), np.eye(100))], rng).assumed
    assert model([direct_sum(rotation(5e-14), np.eye(100))], rng).assumed == ""


def test_a_fit_that_chance_may_explain_is_listed(rng):
    """About one angle in 10⁵ is as near a root of unity of such an order, and one in 10⁷ as near as rounding."""
    found = model([rotation(2 * np.pi / 40000 + 5e-14)], rng)
    assert "order 40,000 that they match, which could be chance" in found.assumed
    assert model([rotation(2 * np.pi / 20000)], rng).assumed == ""


def test_only_independent_rows_make_a_base():
    """The last two points of S4's natural action do not tell a swap of the first two from the identity."""
    span = NearlyInvariant(np.eye(4), LineAction.of(swap_and_cycle(4)), [slice(0, 4)])
    assert span.base(np.arange(4), np.arange(4)).length > 1e9
    for rows in ([2, 3, 2, 3], [2, 3]):
        assert span.base(np.array(rows), np.array(rows)).length < 1
