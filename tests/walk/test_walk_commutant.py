"""Algorithms 1, 2 and 5."""

import math

import mpmath
import numpy as np
import pytest

import cases
from irrepcert import Generators, Samples, walk
from irrepcert.numerics.given_images import as_image
from irrepcert.walk.invariance_1_2_5 import Operand, Twirl, commutator

X, Z = np.array([[0.0, 1], [1, 0]]), np.diag([1.0, -1])


def signs(rng):
    return lambda: np.diag([1.0, rng.choice([-1.0, 1.0])])


@pytest.fixture
def case(rng):
    return cases.direct_sum(cases.symmetric(4), ["standard", "sign", "signed standard"], "C", rng)


def test_closeness_follows_the_printed_formulas(case, rng):
    images = case.samples(rng, 80)  # 8 * ceil(log(1000) + log(14))
    matrix = 1e-3 * cases.gaussian(rng, (7, 7), "C")
    evidence = walk.closeness_to_commutant(images, matrix, epsilon=1e-4, p=1e-3)
    c = np.linalg.norm(np.mean([g @ matrix @ g.conj().T for g in images], axis=0) - matrix, 2)
    assert (evidence.r, evidence.norm, bool(evidence)) == (80, "spectral", False)
    assert c <= evidence.estimate == pytest.approx(c, rel=1e-9)
    assert evidence.threshold == pytest.approx(5e-5)
    assert evidence.p == pytest.approx(14 * math.exp(-10))


def test_the_spectral_norm_is_computed_only_when_needed():
    n = 32
    flip, matrix = np.kron(Z, np.eye(n // 2)), np.kron(X, np.eye(n // 2))
    source = [np.eye(n), flip] * 40  # c is exactly the norm of the matrix
    cheap = walk.closeness_to_commutant(source, 0.01 * matrix, epsilon=0.2, p=4e-3)
    exact = walk.closeness_to_commutant(source, 0.09 * matrix, epsilon=0.2, p=4e-3)
    assert (bool(cheap), cheap.norm, cheap.estimate) == (True, "frobenius", pytest.approx(0.01 * math.sqrt(n)))
    assert (bool(exact), exact.norm, exact.estimate) == (True, "spectral", pytest.approx(0.09))


def test_acceptance_is_promised_within_a_quarter_of_epsilon_not_half(rng):
    def rate(size):
        runs = [walk.closeness_to_commutant(signs(rng), size * 0.1 * X, epsilon=0.1, p=0.05) for _ in range(40)]
        return np.mean([bool(run) for run in runs])

    assert rate(0.249) == 1
    assert rate(0.499) < 0.9


def test_invariance_has_the_printed_error_term(case, rng):
    n, d, epsilon0 = 7, 3, 1e-6
    projector = cases.projector(case.bases[0]) + rng.uniform(-epsilon0, epsilon0, (n, n)) / 2

    def noisy():
        return case.sampler(rng)() + rng.uniform(-epsilon0, epsilon0, (n, n))

    evidence = walk.invariance(noisy, projector, epsilon=1e-3, p=1e-3, epsilon0=epsilon0)
    f_err = 8 * n * epsilon0 + 6 * (n * epsilon0) ** 2 + 2 * (n * epsilon0) ** 3
    assert evidence
    assert evidence.f_err == pytest.approx(f_err, rel=1e-9)
    assert evidence.threshold == pytest.approx((1e-3 / (2 * math.sqrt(2 * d)) - f_err) / 2, rel=1e-9)
    assert not walk.invariance(noisy, projector, epsilon=2e-4, p=1e-3, epsilon0=epsilon0)


@pytest.mark.parametrize("by", [1e-10, 1e-6, 1e-2])
def test_distances_bound_the_truth(case, rng, by):
    projector = cases.projector(cases.tilted(case.bases[0], case.bases[2], by, rng))
    for test, kind in [
        (walk.invariance, "sampler"),
        (walk.generator_invariance, "generators"),
        (walk.generator_invariance, "transversals"),
    ]:
        tight = test(case.source(kind, rng), projector, epsilon=0.99 * by)
        assert not tight
        assert by <= tight.distance < 200 * by
        assert by > 1e-3 or test(case.source(kind, rng), projector, epsilon=200 * by)


def test_a_list_with_inverses_counts_half_and_doubles_the_bound(case, rng):
    draws = case.samples(rng, 80)
    projector = cases.projector(cases.tilted(case.bases[0], case.bases[2], 1e-6, rng))
    closed = draws + [g.conj().T for g in draws]
    evidence = walk.invariance(Samples(closed, symmetrized=True), projector, epsilon=1e-4, p=1e-3)
    assert (bool(evidence), evidence.r) == (True, 80)
    assert evidence.distance == pytest.approx(2 * math.sqrt(6) * 4 * evidence.estimate, rel=1e-4)
    short = walk.invariance(Samples(closed[:100], symmetrized=True), projector, epsilon=1e-4, p=1e-3)
    assert (bool(short), short.samples_needed) == (False, 2 * math.ceil(8 * math.log(14e3)))
    assert short.p == pytest.approx(14 * math.exp(-50 / 8), rel=1e-5)


def test_generator_invariance_follows_the_corrected_formula(case, rng):
    n, d, k, delta, q, epsilon0 = 7, 3, 6, 1e-6, 3.0, 1e-7
    images = [case.image(g) for g in case.group.generators]
    projector = cases.projector(cases.tilted(case.bases[0], case.bases[2], 1e-5, rng))
    evidence = walk.generator_invariance(images, projector, epsilon=1e-2, k=k, delta=delta, q=q, epsilon0=epsilon0)
    x, noise = max(np.linalg.norm(g @ projector - projector @ g) for g in images), n * epsilon0
    inner = k * (x + 4 * noise + 2 * noise**2) + 2 * q * delta * math.exp(q * delta) + 2 * noise
    assert (bool(evidence), evidence.p) == (True, 0)
    assert evidence.distance == pytest.approx(2 * math.sqrt(2 * d) * inner, rel=1e-7)


def test_a_slow_drift_is_multiplied_by_the_diameter():
    # The generator moves the line by 0.009 only, yet no line is invariant over the reals.
    evidence = walk.generator_invariance(Generators([cases.rotation(math.tau / 1000)], order=1000), np.diag([1.0, 0]))
    assert evidence.estimate < 0.01
    assert evidence.distance > 1


def test_rounding_terms_cover_exact_arithmetic(rng):
    images = [cases.haar_unitary(rng, 4, "C") for _ in range(5)]
    matrix = cases.gaussian(rng, (4, 4), "C")
    twirl = Twirl(Operand.of_matrix(matrix))
    for image in images:
        twirl.add(as_image(image, "image"))
    difference, error = twirl.deviation(1e-14)
    with mpmath.workdps(50):
        x, exact = mpmath.matrix(matrix.tolist()), [mpmath.matrix(g.tolist()) for g in images]
        mean = sum((g * x * g.H for g in exact), mpmath.zeros(4)) / 5
        assert 0 < mpmath.mnorm(mean - x - mpmath.matrix(difference.tolist()), "f") <= error < 1e-11
        # An image commutes with its own square, up to the rounding of that square.
        square = images[0] @ images[0]
        y = mpmath.matrix(square.tolist())
        bound = commutator(as_image(images[0], "image"), Operand.of_matrix(square), 1e-14)
        assert 0 < mpmath.mnorm(exact[0] * y - y * exact[0], "f") <= bound < 1e-13


def test_the_evidence_says_when_k_was_replaced():
    # Adjacent swaps reach every permutation of 20 points in 190 steps. The bound that is proved is higher.
    swaps = [np.eye(20)[[*range(i), i + 1, i, *range(i + 2, 20)]] for i in range(19)]
    projector = np.full((20, 20), 1 / 20)
    evidence = walk.generator_invariance(swaps, projector, k=190, epsilon=1e-4, rng=0)
    assert evidence
    assert evidence.k > 190
    assert (
        f"uses k = {evidence.k:.15g}, which is proved for this group, in place of the given k = 190" in evidence.reason
    )
    kept = walk.generator_invariance(swaps, projector, k=10**6, epsilon=1e-4, rng=0)
    assert kept.k == 10**6
    assert "in place of" not in kept.reason


@pytest.mark.parametrize("j", [0.5, 1, 7.5])
def test_q_from_the_maximal_weight(j):
    # A turn about any axis at unit speed has the eigenvalues i·m, for m from −j to j. For spin 1/2 the bound is sharp.
    weights = np.arange(-j, j + 1)
    q = walk.q_bound(len(weights), weight_squared=j * j)
    assert np.linalg.norm(weights) <= q == pytest.approx(j * math.sqrt(2 * j + 1))
