"""Which images have a monomial model, and whether its errors are true bounds."""

import math

import mpmath
import numpy as np
import pytest
import scipy.sparse
from monomial_cases import disguised, elements, matrix, model_of, plain, small_group, symmetric, weyl_heisenberg

from irrepcert import Generators, certify
from irrepcert.models.monomial.averaging import averaging
from irrepcert.models.monomial.roots import common_order, root_error, roots_of_unity
from irrepcert.numerics.images import Monomial


def dense(images):
    return [image.dense() for image in images]


def check_errors(model, given):
    """The exact ρ(s), in 50 digits. Its scalar, which the model does not keep, is the one nearest to `images`."""
    with mpmath.workdps(50):
        n = len(given[0])
        frame = [1] * n if model.gauge is None else [mpmath.sign(mpmath.mpc(g)) for g in model.gauge]
        for s, image in enumerate(dense(model.images)):
            rho = mpmath.zeros(n)
            for a, (b, e) in enumerate(zip(model.columns[s].tolist(), model.exponents[s].tolist(), strict=True)):
                rho[a, b] = frame[a] * mpmath.expjpi(mpmath.mpf(2 * e) / model.modulus) / frame[b]
            rounded = mpmath.matrix(image.tolist())
            if model.projective:
                rho *= mpmath.sign(sum(x * mpmath.conj(y) for x, y in zip(rounded, rho, strict=True)))
            assert mpmath.mnorm(rounded - rho, "f") <= model.image_rounding
            assert mpmath.mnorm(mpmath.matrix(given[s].tolist()) - rho, "f") <= model.error


@pytest.mark.parametrize("modulus", [1, 2, 3, 4, 8, 101, 1024, 1025, 10_000, 65_536])
def test_roots_are_within_their_bound(modulus, rng):
    table = roots_of_unity(modulus)
    with mpmath.workdps(50):
        for j in {modulus - 1, *rng.integers(modulus, size=200).tolist()}:
            assert abs(mpmath.mpc(complex(table[j])) - mpmath.expjpi(mpmath.mpf(2 * j) / modulus)) <= root_error(
                modulus
            )


@pytest.mark.parametrize(("phases", "modulus"), [([1, 1, 1], 1), ([1, -1, 1], 2), ([1j, -1, -1j], 4)])
def test_whole_entries_are_exact(phases, modulus):
    given = matrix([1, 2, 0], phases)
    model = model_of([given])
    assert (model.modulus, model.error, model.image_rounding) == (modulus, 0.0, 0.0)
    assert model.gauge is None
    assert not model.projective
    assert np.array_equal(model.images[0].dense(), given)
    assert model.images[0].is_complex == (modulus == 4)


@pytest.mark.parametrize("form", [np.array, np.asfortranarray, scipy.sparse.csr_array])
@pytest.mark.parametrize("m", [3, 10])
def test_dust(form, m, rng):
    exact = dense(symmetric(m, 2))
    given = [e + 1e-17 * rng.standard_normal(e.shape) for e in exact]
    model = model_of([form(g) for g in given])
    truth = max(np.linalg.norm(g - e) for g, e in zip(given, exact, strict=True))
    assert truth * (1 - 1e-14) <= model.error <= 1.001 * truth
    assert np.array_equal(dense(model.images), exact)


@pytest.mark.parametrize("n", [3, 12, 101, 2000, 10_000])
def test_phases_as_people_compute_them(n):
    j, omega = np.arange(n), np.exp(2j * np.pi / n)
    for phases, k in [
        (np.exp(2j * np.pi * (n - 1) * j / n), n - 1),
        (omega**j, 1),
        (np.cumprod([1, *[omega] * (n - 1)]), 1),
    ]:
        model = model_of([Monomial(j, phases)])
        assert (model.modulus, model.gauge, model.projective) == (n, None, False)
        assert np.array_equal(model.exponents[0], k * j % n)


@pytest.mark.parametrize(("gauge", "scalars"), [(False, False), (True, False), (False, True), (True, True)])
@pytest.mark.parametrize("tolerance", [None, 1e-7])
def test_gauges_and_scalars(gauge, scalars, tolerance, rng):
    for n in (5, 12):
        given = disguised(dense(weyl_heisenberg(n)), rng, gauge, scalars)
        if tolerance:
            noises = rng.standard_normal((2, n, n)) * (1j * np.array(given) + 0.01)
            given = [
                g + 0.7 * tolerance * noise / np.linalg.norm(noise) for g, noise in zip(given, noises, strict=True)
            ]
            assert model_of(given) is None
        model = model_of(given, tolerance)
        assert (model.gauge is not None, model.projective) == (gauge, scalars)
        assert model.error <= (tolerance or 1e-13)
        assert averaging(model).dimension == 1
        check_errors(model, given)


@pytest.mark.parametrize("tolerance", [None, 1e-6])
def test_a_gauge_along_long_loops(tolerance, rng):
    n = 1000
    gauge = np.exp(2j * np.pi * rng.random(n))
    phases = [(s.columns, np.exp(1j * rng.random()) * gauge * gauge[s.columns].conj()) for s in symmetric(n)]
    given = [Monomial(c, p.round(8) if tolerance else p) for c, p in phases]
    assert averaging(model_of(given, tolerance)).dimension == 2


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
@pytest.mark.parametrize(
    "given",
    [
        np.diag([1, np.exp(1e-9j)]),
        np.diag([1, np.exp(2j * np.pi / 3 + 1e-11j)]),
        np.diag([1, np.exp(1j)]),
        np.diag([1, 1 + 1e-12]),
        matrix([1, 0], [2, 0.5]),
        np.array([[1, 1e-12], [-1e-12, 1]]),
        np.array([[1, 1], [1, -1]]) / math.sqrt(2),
        np.array([[1.0, 0], [1, 0]]),
        np.zeros((2, 2)),
        np.eye(100) + 1e-9 * np.eye(100, k=-99),
    ],
)
def test_nothing_is_snapped_beyond_rounding(given, form):
    assert model_of([form(given)]) is None


def test_one_bad_entry_cannot_hide_in_a_large_matrix():
    n = 10_000
    for value in (np.exp(1e-9j), 1 + 1e-9):
        assert model_of([Monomial(np.arange(n), np.r_[value, np.ones(n - 1)])]) is None
    assert model_of([scipy.sparse.eye_array(n) + 1e-9 * scipy.sparse.eye_array(n, k=n - 1)]) is None


def test_chance_fits_are_rare(rng):
    for tolerance in (None, 1e-7, 1e-4):
        fits = [model_of([np.diag([1, np.exp(1j * angle)])], tolerance) for angle in rng.uniform(0, 6, 200)]
        assert sum(fit is not None for fit in fits) <= 3


def test_a_tolerance_is_used_only_where_it_is_needed():
    assert model_of(weyl_heisenberg(101), 1e-2).modulus == 101
    assert model_of([np.round(m, 4) for m in dense(weyl_heisenberg(3))], 2e-4).modulus == 3
    assert model_of([np.diag([1, np.exp(1e-9j)])], 2e-9).modulus == 1
    assert model_of([np.diag([1, np.exp(1e-9j)])], 5e-10) is None


@pytest.mark.parametrize("seed", range(12))
def test_the_permutations_are_a_faithful_action(seed):
    generators, group = small_group(seed)
    action = model_of(generators).permutations().tolist()
    assert len(elements([(p, [0] * len(p)) for p in action], 1)) == len(group)
    # Side by side they generate no more, so each is a homomorphic image of the other.
    model = model_of(generators)
    m = len(action[0])
    both = zip(action, (model.columns + m).tolist(), model.exponents.tolist(), strict=True)
    assert len(elements([(p + c, [0] * m + e) for p, c, e in both], model.modulus)) == len(group)


def test_the_limit_on_permutations():
    assert model_of(weyl_heisenberg(3000)).permutations() is None
    assert model_of(plain([1, 2, 0])).permutations().tolist() == [[1, 2, 0]]


@pytest.mark.parametrize("size", [1.5e-8, 5e-11])
@pytest.mark.parametrize("error", [None, 1e-13])
def test_a_slow_gauge_is_not_taken_for_rounding(size, error):
    n = 5000
    k = np.arange(n)
    d = np.exp(1j * size * np.sin(2 * np.pi * k / n))
    source = Generators([scipy.sparse.csr_array((d * np.roll(d, -1).conj(), (k, (k + 1) % n)))], image_error=error)
    report = certify(source, [d, np.ones(n)], epsilon=size / 1.5)
    assert [block.verdict for block in report.blocks] == ["certified", "refuted"]
    assert report.assumptions.unproved == []


@pytest.mark.parametrize("error", [None, 0, 1e-15])
def test_the_bloch_waves_of_a_ring_with_any_flux(error):
    waves = np.exp(1j * np.outer(range(4), 1.975 + 2 * np.pi * np.arange(4)) / 4)
    source = Generators([matrix([1, 2, 3, 0], [1, 1, 1, np.exp(1.975j)])], image_error=error)
    report = certify(source, waves, sizes=[1] * 4, epsilon=1e-11)
    assert (report.verdict, report.assumptions.unproved, report.assumptions.order) == ("certified", [], None)


def test_whole_thousandths_of_a_radian_have_no_order():
    assert not [k for k in range(1, 6284, 2) if model_of([Monomial(np.arange(2), np.exp([0, 1e-3j * k]))])]
    report = certify(Generators([np.diag([1, np.exp(0.395j)])]), [[1, 0]])
    assert (report.verdict, report.assumptions.order) == ("inconclusive", None)


def test_a_true_order_is_not_called_wrong():
    source = Generators([np.diag([1, np.exp(2j * np.pi * 717 / 10**7)])], order=10**7)
    report = certify(source, [[1, 0]], epsilon=1e-4)
    assert (report.verdict, report.assumptions.notes) == ("certified", [])


@pytest.mark.parametrize(("n", "angle"), [(10_000, 3e-11), (10_000, 1e-12), (30, 3e-11), (30, 1e-12)])
def test_a_small_phase_is_not_taken_for_none_in_silence(n, angle):
    image = scipy.sparse.diags_array(np.r_[np.exp(1j * angle), np.ones(n - 1)])
    assert model_of([image]) is None
    report = certify(Generators([image]), [np.r_[1, 1, np.zeros(n - 2)]])
    assert not report or report.assumptions.unproved


def test_no_model_is_beyond_a_stated_error():
    given = [np.diag([1, np.exp(2j * np.pi / 3 + 5e-14j)])]
    assert [model_of(given, error) is None for error in (None, 1e-13, 1e-15, 0)] == [False, False, True, True]
    assert model_of(weyl_heisenberg(12), 0).modulus == 12


def test_a_fit_that_could_be_chance_is_listed():
    for order, listed in [(9000, False), (20_000, True)]:
        found = certify(Generators([np.diag([1, np.exp(2j * np.pi / order)])]), [[1, 0]]).assumptions
        assert (found.order, any("could be chance" in clause for clause in found.unproved)) == (order, listed)


def test_a_misfit_above_rounding_is_listed_and_enters_the_bounds():
    misfit = 1e-12
    image = scipy.sparse.diags_array(np.r_[np.exp(1j * misfit), np.ones(99), -np.ones(100)])
    report = certify(Generators([image]), [np.eye(200)[0]])
    assert any("more than rounding explains" in clause for clause in report.assumptions.unproved)
    assert report.blocks[0].distance >= report.assumptions.image_error >= misfit


@pytest.mark.parametrize(("last", "order"), [(1 / 6, 12), (math.nan, None), (math.inf, None)])
def test_the_common_order_of_phases(last, order):
    assert common_order(np.array([1 / 4, last]), lambda order: 1e-12 * order, 1000) == order
