"""What each source may claim, and for what probability."""

import itertools

import numpy as np
import pytest
from scipy.linalg import block_diag

import cases
import irrepcert
from irrepcert import Combined, Generators, Relations, Samples, certify
from irrepcert.groups.given_chain import GivenChain
from irrepcert.groups.torus import check_torus


def orthogonal(rng, count):
    return [cases.haar_unitary(rng, 3, "R") for _ in range(count)]


@pytest.mark.parametrize(("blocks", "p", "needed"), [(1, 1e-7, 24), (3, 1e-7, 25), (1, 2.0**-10, 10), (2, 1e-3, 11)])
def test_the_number_of_stored_samples_is_exactly_enough(blocks, p, needed, rng):
    images, bases = orthogonal(rng, needed), [np.eye(3)] * blocks
    enough, short = (certify(Samples(images[:count]), bases, p=p) for count in (needed, needed - 1))
    assert (enough.verdict, enough.p, enough.samples_needed) == ("certified", blocks * 2.0**-needed, None)
    assert (short.verdict, short.p, short.samples_needed) == ("inconclusive", 2 * enough.p, needed)
    assert f"needs {needed}" in short.reason
    assert certify(Samples(images[:-1]), bases, p=short.p)


def test_a_leak_is_refuted_however_few_the_samples(rng):
    assert certify(Samples(orthogonal(rng, 1)), [np.eye(3)[0]]).verdict == "refuted"


def test_the_chance_of_a_wrong_certificate_is_as_stated(rng):
    """A line that the rotations of O(2) preserve passes exactly when no reflection is drawn."""
    reports = [certify(lambda: cases.haar_unitary(rng, 2, "R"), [[1, 1j]], p=0.25, rng=rng) for _ in range(600)]
    assert {report.p for report in reports} == {0.125}
    assert 0.085 < np.mean([bool(report) for report in reports]) < 0.165


def test_what_is_computed_from_samples_is_tested_on_others(rng):
    """With 24 samples there is none left to confirm a witness or a complex structure."""
    images = [cases.rotation(angle) for angle in rng.uniform(0, 7, 60)]
    reducible = certify(Samples(images[:24]), [np.eye(2)], field="C")
    assert reducible.verdict == "inconclusive"
    assert certify(Samples(images[: reducible.samples_needed]), [np.eye(2)], field="C").verdict == "refuted"
    untyped = certify(Samples(images[:24]), [np.eye(2)])
    assert (untyped.verdict, untyped.blocks[0].type) == ("certified", None)
    typed = certify(Samples(images), [np.eye(2)])
    assert typed.blocks[0].type == "complex"
    assert typed.p == 2.0**-25 + 2.0**-26


def test_samples_from_a_subgroup_give_no_wrong_witness_or_type(rng):
    def after_rotations():
        calls = itertools.count()
        return lambda: cases.rotation(rng.uniform(0, 7)) if next(calls) < 25 else cases.haar_unitary(rng, 2, "R")

    assert certify(after_rotations(), [np.eye(2)], field="C")
    assert certify(after_rotations(), [np.eye(2)]).blocks[0].type == "real"
    assert certify(after_rotations(), [[1, 1j], [1, -1j]], components=[1, 1], p=2e-7).verdict == "refuted"


@pytest.mark.parametrize("layout", ["adjacent", "after"])
def test_inverses_do_not_count(layout, rng):
    def closed(count):
        images = orthogonal(rng, count)
        return [m for g in images for m in (g, g.T)] if layout == "adjacent" else images + [g.T for g in images]

    assert certify(Samples(closed(24), symmetrized=True), [np.eye(3)])
    short = certify(Samples(closed(23), symmetrized=True), [np.eye(3)])
    assert (short.verdict, short.samples_needed) == ("inconclusive", 48)


def test_undeclared_inverses_are_noticed(rng):
    with pytest.raises(irrepcert.SamplerError, match="symmetrized"):
        Samples([m for g in orthogonal(rng, 20) for m in (g, g.T)])


def test_a_closed_list_in_unknown_order_serves_once(rng):
    images = [cases.rotation(angle) for angle in rng.uniform(0, 7, 200)]
    report = certify(Samples(images + [g.T for g in images], symmetrized=True), [np.eye(2)], field="C")
    assert (report.verdict, report.samples_needed) == ("inconclusive", None)
    assert "right after its image" in report.reason


@pytest.mark.parametrize("method", ["spectral", "walk"])
@pytest.mark.parametrize("symmetrized", [False, True])
def test_a_sorted_list_that_starts_with_a_subgroup(symmetrized, method):
    images = [cases.permutation_matrix(list(g)) for g in itertools.permutations(range(7))]
    assert not certify(Samples(images, symmetrized=symmetrized), [np.eye(7)[0]], method=method, p=1e-3)


@pytest.mark.parametrize("method", ["spectral", "walk"])
def test_a_list_of_pairs_sorted_by_sign(method, rng):
    draws = [np.pad(np.eye(7)[rng.permutation(7)], (0, 1)) for _ in range(1000)]
    for image in draws:
        image[7, 7] = round(np.linalg.det(image[:7, :7]))
    draws.sort(key=lambda image: -image[7, 7])
    source = Samples([m for g in draws for m in (g, g.T)], symmetrized=True)
    assert not certify(source, [np.ones(8)], method=method)
    assert certify(source, [np.eye(8)[7]], method=method)


@pytest.mark.parametrize("count", [1, 2])
def test_generators_passed_off_as_samples(count, rng):
    images = [cases.permutation_matrix(g) for g in cases.symmetric(5).generators][-count:]
    with pytest.raises(irrepcert.SamplerError, match="not Haar-random"):
        certify(lambda: images[rng.integers(count)], [np.ones(5)])
    with pytest.raises(irrepcert.SamplerError, match="not Haar-random"):
        certify(Samples(images * 50), [np.ones(5)])


@pytest.mark.parametrize("n", [3, 4, 7])
def test_a_small_group_rounded_to_two_digits_raises_no_alarm(n, rng):
    case = cases.direct_sum(cases.dihedral(n), ["e1", "trivial"], "R", rng)
    assert certify(case.source("sampler", rng, lambda g: case.image(g).round(2), 0.015), case.bases, epsilon=0.2)


def test_the_image_error_is_marked(rng):
    def permutation():
        return np.eye(3)[rng.permutation(3)]

    sources = {
        "exact": permutation,
        "given": irrepcert.Sampler(permutation, 1e-12),
        "estimated": lambda: np.eye(3) * (1 + 2e-16),
    }
    for kind, source in sources.items():
        assumed = certify(source, [np.ones(3)]).assumptions
        assert (assumed.source, assumed.image_error_kind, assumed.image_error > 0) == ("haar", kind, kind != "exact")


def test_dense_generators_of_a_circle():
    """Up to 500 steps of 2π/1000 come within π/1000 of every angle, and the rotation of the plane is √2-bounded."""
    source = Generators(
        [block_diag(cases.rotation(2 * np.pi / 1000), 1)], diameter=500, delta=np.pi / 1000, q=np.sqrt(2)
    )
    ball = np.sqrt(2) * np.pi / 1000
    report = certify(source, [np.eye(3, 2)], epsilon=0.01)
    assert (report.verdict, report.p, report.blocks[0].type) == ("certified", 0, "complex")
    assert report.blocks[0].distance >= 2 * ball * np.exp(ball)
    assert "denser generators" in certify(source, [np.eye(3, 2)], epsilon=1e-3).reason


def test_a_wrong_order_is_noticed():
    for image in (cases.rotation(2 * np.pi / 12), cases.permutation_matrix([1, 2, 0])):
        with pytest.raises(irrepcert.ImageError, match="order 7"):
            certify(Generators([image], order=7), [np.eye(len(image))])


def test_a_rounded_angle_shows_in_the_estimated_error():
    report = certify(Generators([block_diag(cases.rotation(round(2 * np.pi / 7, 6)), 1)], order=7), [np.eye(3, 2)])
    assert report.verdict == "inconclusive"
    assert report.assumptions.image_error >= np.sqrt(2) * abs(round(2 * np.pi / 7, 6) - 2 * np.pi / 7)


@pytest.mark.parametrize("diameter", [None, 10**200, 10**400])
def test_generators_that_prove_too_little_fall_back_on_samples(diameter, rng):
    def draw():
        return block_diag(cases.haar_unitary(rng, 3, "R"), 1)

    weak = Generators([draw(), draw()], diameter=diameter)
    assert "Haar samples" in certify(weak, [np.eye(4, 3)]).reason
    report = certify(Combined(weak, draw), [np.eye(4, 3)])
    assert (report.verdict, report.assumptions.source) == ("certified", "haar")
    assert report.assumptions.unproved[0] == "the images are independent and Haar-random"


def test_checks_catch_samples_of_a_subgroup(rng):
    def draw():
        return np.eye(4)[[0, *1 + rng.permutation(3)]]

    assert certify(draw, [np.eye(4)[0]])
    assert certify(Combined(draw, checks=[np.eye(4)[::-1]]), [np.eye(4)[0]]).verdict == "refuted"


def test_relations_catch_a_map_that_is_no_representation():
    source, images = (
        Generators([cases.rotation(1)], diameter=3),
        [cases.rotation(1), cases.rotation(2), cases.rotation(3)],
    )
    assert certify(Combined(source, relations=Relations(images, [[0, 1, 2]])), [np.eye(2)])
    with pytest.raises(irrepcert.ImageError, match="not a representation"):
        certify(Combined(source, relations=Relations(images, [[0, 0, 2]])), [np.eye(2)])


def test_chains():
    group = cases.symmetric(5)
    generators, levels = np.array(group.generators) + 1, [np.array(coset) + 1 for coset in group.transversals]
    flat = np.concatenate(levels) - 1
    equations = GivenChain(generators, levels).presentation()
    assert len(equations) > 20
    for words in equations:
        left, right = (
            np.linalg.multi_dot([np.eye(5)] * 2 + [cases.permutation_matrix(flat[i]) for i in w]) for w in words
        )
        np.testing.assert_array_equal(left, right)
    assert GivenChain(levels[1], levels[1:]).sizes == [4, 3, 2]
    for short in (levels[1:], levels[:-1], [levels[0][:4], *levels[1:]]):
        with pytest.raises(irrepcert.GroupError):
            GivenChain(generators, short)


@pytest.mark.parametrize(
    ("equations", "injection", "fault"),
    [
        ([[2, -3]], [[3], [2]], None),
        (np.zeros((0, 2)), np.eye(2), None),
        ([[2, 3], [3, 5]], np.zeros((2, 0)), None),
        ([[2, 4]], [[2], [-1]], "2 connected"),
        ([[1, 1], [1, -2]], np.zeros((2, 0)), "3 connected"),
        ([[1, 0, 0]], [[0], [1], [0]], "does not cover"),
        (np.zeros((0, 2)), np.zeros((2, 0)), "does not cover"),
    ],
)
def test_tori(equations, injection, fault):
    if fault is None:
        assert check_torus(equations, injection) is None
    else:
        with pytest.raises(irrepcert.GroupError, match=fault):
            check_torus(equations, injection)


def test_relations_allow_for_rounded_images(rng):
    first, second = (cases.haar_unitary(rng, 12, "R") for _ in range(2))
    images = [np.round(image, 3) for image in (first, second, first @ second)]
    defect = np.linalg.norm(images[0] @ images[1] - images[2])
    assert defect > 1e-3
    assert Relations(images, [[0, 1, 2]]).error_seen(None) == pytest.approx(2 * defect, rel=0.01)
    with pytest.raises(irrepcert.ImageError, match="not a representation"):
        Relations(images, [[1, 0, 2]]).error_seen(None)


def test_relations_are_measured_again_after_the_caller_writes_to_an_image(rng):
    images = [cases.rotation(1), cases.rotation(2), cases.rotation(3)]
    source = Combined(lambda: cases.haar_unitary(rng, 2, "R"), relations=Relations(images, [[0, 1, 2]]))
    assert certify(source, [np.eye(2)])
    images[2][:] = cases.rotation(4)
    with pytest.raises(irrepcert.ImageError, match="not a representation"):
        certify(source, [np.eye(2)])
