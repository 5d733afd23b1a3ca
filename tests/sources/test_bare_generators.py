"""Generators need no promise, and a false one does no harm."""

import itertools
import math

import numpy as np
import pytest
from scipy.linalg import block_diag

import cases
import finite_groups as groups
import irrepcert
import large_groups
import permutation_groups
from irrepcert import Generators, Transversals, certify
from irrepcert.models.monomial.averaging import Averaging
from irrepcert.models.orbits import model as orbit_model
from irrepcert.spectral.whole import counting
from reduction import gap_groups


def proved(report, order=None):
    assert report, report.reason
    assert (report.p, report.assumptions.unproved) == (0, [])
    assert report.assumptions.image_error_kind in ("exact", "proved")
    assert str(report).endswith("Assumed: nothing")
    assert order is None or report.assumptions.order == order
    return report


def answers(monkeypatch, owner, name):
    """A list that gains what each call of this function returns."""
    seen, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: seen.append(original(*given)) or seen[-1])
    return seen


def natural(permutations):
    n = len(permutations[0])
    return groups.natural(permutations), [np.ones(n), cases.standard_basis(n)]


def with_trivial(images):
    n = len(images[0])
    return [block_diag(image, 1) for image in images], np.split(np.eye(n + 1), [n], axis=1)


def clock_and_shift(n):
    return [np.roll(np.eye(n), 1, axis=0), np.diag(np.exp(2j * np.pi * np.arange(n) / n))]


LARGE = {
    **{f"S{n}": (lambda n=n: natural(groups.swap_and_cycle(n)), math.factorial(n)) for n in (10, 12, 20, 200)},
    "M24": (lambda: natural(permutation_groups.m24()), 244823040),
    "E8, roots": (lambda: with_trivial(groups.weyl_e8(True)), 696729600),
    "E8, orthonormal": (lambda: with_trivial(groups.weyl_e8(False)), 696729600),
    "Weyl-Heisenberg": (lambda: with_trivial(clock_and_shift(101)), None),
    "S31, roots": (lambda: with_trivial(groups.standard(permutation_groups.coxeter(31), True)), math.factorial(31)),
    "all elements": (lambda: with_trivial(groups.all_elements(groups.young((3, 2)))), 120),
    "Clifford": (lambda: with_trivial(groups.clifford(1)), 192),
}


@pytest.mark.parametrize("name", LARGE)
def test_groups_are_certified_whole_with_nothing_assumed(name, rng):
    build, order = LARGE[name]
    images, bases = build()
    report = proved(certify(Generators(images), bases, components=[1, 2], complete=True, rng=rng), order)
    assert report.decomposition.block_error < 1e-7
    assert irrepcert.Report.from_json(report.to_json()) == report


def test_one_block_of_a_large_group_needs_no_counting(monkeypatch, rng):
    counts = answers(monkeypatch, counting, "classes")
    images, bases = natural(groups.swap_and_cycle(60))
    assert proved(certify(Generators(images), bases[1:], rng=rng)).blocks[0].type == "real"
    assert counts == [None]


@pytest.mark.parametrize("qubits", [1, 2])
def test_gates_up_to_a_phase(qubits, rng):
    """The Clifford group is a 2-design: U ⊗ U has only the symmetric and the antisymmetric part."""
    n, images = 2**qubits, [np.kron(g, g) for g in groups.with_phases(groups.clifford(qubits), rng)]
    vectors = np.linalg.eigh(np.eye(n * n).reshape(n, n, -1).swapaxes(0, 1).reshape(n * n, -1))[1]
    bases = np.split(vectors, [n * (n - 1) // 2], axis=1)
    report = proved(certify(Generators(images), bases, complete=True, rng=rng))
    assert f"Up to phases, the group has order {(24, '11,520')[qubits - 1]}" in report.assumptions.notes


def test_dust_in_place_of_zeros(rng):
    images, bases = natural(groups.swap_and_cycle(7))
    dusty = [image + 1e-17 * rng.standard_normal((7, 7)) for image in images]
    assert proved(certify(Generators(dusty), bases, complete=True), 5040).assumptions.image_error_kind == "proved"


def test_rounded_generators_say_so():
    images, bases = with_trivial([np.round(image, 6) for image in groups.young((3, 1))])
    report = certify(Generators(images), bases)
    assert report.verdict == "inconclusive"
    assert "rounded to 6 digits" in report.reason
    report = certify(Generators(images), bases, epsilon=1e-3)
    assert (report.verdict, report.assumptions.order, len(report.assumptions.unproved)) == ("certified", 24, 1)
    assert report.assumptions.image_error > 1e-6


def test_a_guessed_diameter_certifies_nothing_false():
    cycle, line = np.roll(np.eye(1000), 1, axis=0), 1 + 2e-7 * np.cos(2 * np.pi * np.arange(1000) / 1000)
    report, true = certify(Generators([cycle], diameter=3), [line]), cases.distance(line[:, None], np.ones((1000, 1)))
    assert report.verdict == "refuted"
    assert true / 2 <= report.blocks[0].evidence["distance_at_least"] <= true <= report.blocks[0].distance <= 2 * true
    assert "The diameter given, 3, is wrong" in str(report)
    assert "length 500" in report.assumptions.notes[0]


@pytest.mark.parametrize("method", ["spectral", "walk"])
def test_a_guessed_diameter_in_a_dense_basis(method, rng):
    case = cases.direct_sum(cases.cyclic(1000), ["w1", "w2"], "C", rng)
    source, block = Generators([case.image(1)], diameter=3), cases.tilted(*case.bases, 2e-8, rng)
    report = certify(source, [block], method=method)
    assert report.verdict != "certified"
    assert report.blocks[0].distance >= 2e-8
    assert not irrepcert.walk.generator_invariance(source, cases.projector(block), epsilon=1e-8)


def test_a_false_order_is_set_aside_or_refused():
    swaps, line = groups.natural(permutation_groups.coxeter(40)), 1 + 3e-8 * np.linspace(-1, 1, 40)
    report = certify(Generators(swaps, order=2), [line])
    assert report.verdict == "refuted"
    assert report.assumptions.notes[0].startswith("The order given, 2, is wrong")
    assert report.assumptions.order == math.factorial(40)
    with pytest.raises(irrepcert.GroupError, match="they give 120 elements"):
        certify(Generators(groups.natural(groups.swap_and_cycle(5)), order=2), [np.ones(5)])


def test_a_forgotten_generator_shows_in_the_order():
    report = proved(certify(Generators([np.eye(4)[[1, 2, 3, 0]]], order=24), [np.ones(4)]), 4)
    assert "one is missing" in report.assumptions.notes[0]


def test_transversals_that_lack_a_level():
    cycle = np.roll(np.eye(1000), 1, axis=0)
    line = 1 + 2e-7 * np.cos(2 * np.pi * np.arange(1000) / 1000)
    report = certify(Transversals([[np.eye(1000), cycle]]), [line])
    assert report.verdict == "refuted"
    assert "2 products" in report.assumptions.notes[0]


def test_a_promise_stands_where_a_larger_group_could_hide_in_the_error():
    """Within its stated error, this generator is also the identity."""
    source = Generators([cases.rotation(2 * np.pi / 20000)], order=20000, image_error=5e-4)
    assert not certify(source, [[1, 0]], epsilon=0.01)


@pytest.mark.parametrize("angle", [1e-9, 2 * np.pi / 7 + 1e-9, 1])
def test_an_infinite_group_is_inconclusive_and_says_what_holds(angle):
    report = certify(Generators([block_diag(cases.rotation(angle), 1)]), [np.eye(3)[2]])
    assert report.verdict == "inconclusive"
    assert all(words in report.reason for words in ("could not be worked out", "Lie algebra", "Proved all the same"))


@pytest.mark.parametrize("condition", [1, 5])
def test_refutations_and_the_whole_space_need_no_model(condition, rng):
    case = cases.direct_sum(cases.orthogonal(3), ["defining"], "R", rng).skewed(rng, condition)
    source = Generators(case.samples(rng, 2))
    report = certify(source, [np.eye(3)], rng=rng)
    assert (report.verdict, report.blocks[0].distance, len(report.assumptions.unproved)) == ("certified", 0, 1)
    assert certify(source, [np.eye(3, 2)]).verdict == "refuted"
    double = cases.direct_sum(cases.orthogonal(3), ["defining"] * 2, "R", rng).skewed(rng, condition)
    source = Generators(double.samples(rng, 2))
    assert certify(source, [np.eye(6)], rng=rng).verdict == "inconclusive"
    assert ("is irreducible" in certify(source, double.bases[:1], rng=rng).reason) == (condition == 1)
    assert certify(source, double.bases[:1], method="walk").verdict == "inconclusive"


def test_given_permutations_are_checked():
    permutations = groups.swap_and_cycle(5)
    for images in (groups.standard(permutations), groups.natural(permutations)):
        line = [np.eye(4)] if len(images[0]) == 4 else [np.ones(5)]
        proved(certify(Generators(images, permutations=permutations), line), 120)
        with pytest.raises(irrepcert.ImageError, match="not a representation"):
            certify(Generators(images, permutations=permutations[::-1]), line)


def test_the_walk_method_gets_the_proved_diameter(rng):
    images, bases = natural(groups.swap_and_cycle(5))
    report = certify(Generators(images), bases, method="walk", rng=rng)
    assert report
    assert report.assumptions.unproved == []
    assert report.blocks[1].evidence["t"] >= 10


def test_many_lines_take_the_diameter_and_average_only_where_that_is_too_weak(monkeypatch):
    n, averages = 600, answers(monkeypatch, Averaging, "remainder")
    lines = list(np.exp(2j * np.pi * (np.outer(np.arange(n), np.arange(n)) % n) / n))
    source = Generators([np.roll(np.eye(n), 1, axis=0)])
    proved(certify(source, lines, complete=True), n)
    assert averages == []
    lines[0] = lines[0] + 1e-9 * lines[n // 2]
    assert proved(certify(source, lines)).blocks[0].distance < 3e-9
    assert len(averages) == 1


def test_counting_is_not_fooled(monkeypatch):
    """S4 on pairs of points has the commutant's dimension 15 = 2² + 3² + 1 + 1."""
    images = [np.kron(g, g) for g in groups.natural(groups.swap_and_cycle(4))]
    elements = [np.kron(g, g) for g in groups.natural(list(itertools.permutations(range(4))))]
    bases = sorted(cases.decomposed([elements], np.random.default_rng(0)), key=lambda basis: basis.shape[1])
    counts = answers(monkeypatch, counting, "classes")
    labels = proved(certify(Generators(images), bases, complete=True)).decomposition.components
    assert sorted(map(labels.count, set(labels))) == [1, 1, 2, 3]
    merged = certify(Generators(images), [np.hstack(bases[:2]), *bases[2:]], complete=True)
    assert [bool(block) for block in merged.blocks] == [False] + [True] * 5
    twice = certify(Generators(images), [bases[0], bases[0], *bases[2:]], complete=True)
    assert "overlap" in twice.decomposition.reason
    assert [count is not None for count in counts] == [True, False, False]


def test_the_irreducible_representations_of_gap(rng):
    records = gap_groups.entries("irrep")
    for record, (name, order, images) in zip(records, groups.gap_irreps(gap_groups.FOLDER), strict=True):
        d = len(images[0])
        doubled = [np.kron(np.eye(2), image) for image in images]
        proved(certify(Generators(images), [np.eye(d)], field="C", rng=rng))
        halves = np.split(np.eye(2 * d), 2, axis=1)
        report = certify(Generators(doubled), halves, field="C", complete=True, rng=rng)
        assert proved(report).decomposition.components == [1, 1], name
        assert order % report.assumptions.order == 0
        if record["indicator"] != 1:
            real = certify(Generators([cases.realify(image + 0j) for image in images]), [np.eye(2 * d)], rng=rng)
            assert proved(real).blocks[0].type == {0: "complex", -1: "quaternionic"}[record["indicator"]], name


@pytest.mark.parametrize("promise", [{"order": 2}, {"diameter": 3}])
def test_a_false_promise_about_an_infinite_group_is_set_aside(promise):
    mirrors = [block_diag(cases.rotation(angle) * [1, -1], 1) for angle in (0, 1)]
    report = certify(Generators(mirrors, **promise), [np.eye(3)[2]])
    assert report.verdict == "inconclusive"
    assert "is wrong and was set aside" in report.assumptions.notes[0]


@pytest.mark.parametrize("source", [Generators([np.eye(3)], order=1), Transversals([[np.eye(3)]])])
def test_samples_of_a_larger_group_overrule_a_proved_distance(source, rng):
    line, samples = np.array([1, 1, 1 + 3e-9]), irrepcert.Samples([np.eye(3)[rng.permutation(3)] for _ in range(40)])
    report = certify(irrepcert.Combined(source, samples), [line])
    assert report.assumptions.source == "haar"
    assert report.blocks[0].distance >= cases.distance(line[:, None], np.ones((3, 1)))


ORDINARY = {
    "too many vectors to store a chain": large_groups.CASES["Clifford3"],
    "simple reflections": lambda: large_groups.with_trivial(*groups.simple_reflections("A", 30)),
    "simple reflections with signs": lambda: large_groups.with_trivial(*groups.simple_reflections("D", 26)),
    "few lines with many phases": lambda: large_groups.weil(47),
    "tensor powers": lambda: large_groups.clifford_cubed(2),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_groups_with_long_orbits(name, rng):
    """The larger members of these kinds are in `python -m large_groups`."""
    source, bases, order = ORDINARY[name]()
    proved(certify(source, bases, complete=True, rng=rng), order)


@pytest.mark.parametrize("turn", [-0.01851852, 0.14285715, 0.3])
def test_a_phase_that_nearly_fits_is_taken_out(turn, rng):
    images, lines = groups.twisted_cycle(turn)
    report = proved(certify(Generators(images), lines, rng=rng))
    assert turn == 0.3 or "Up to phases, the group has order 3" in report.assumptions.notes


def test_permutations_are_advised_only_where_they_are_used(monkeypatch, rng):
    monkeypatch.setattr(orbit_model, "_LIMITS", (8, 1e6))
    monkeypatch.setattr(orbit_model, "_LIMITS_WITH_PERMUTATIONS", (16, 1e6))
    source, bases, order = large_groups.affine(11, 2)
    assert "Give the permutations" in certify(Generators(source.images), bases, rng=rng).reason
    proved(certify(source, bases, rng=rng), order)
    source, bases, _ = large_groups.affine(19, 2)
    for too_large in (source, Generators(source.images)):
        reason = certify(too_large, bases, rng=rng).reason
        assert "even with permutations" in reason
        assert "Give Haar samples" in reason
