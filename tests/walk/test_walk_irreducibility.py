"""Algorithms 3, 4 and 6, the exploratory phase, and the appendix's bounds."""

import itertools
import math
import tracemalloc

import mpmath
import numpy as np
import pytest

import cases
from irrepcert import Generators, Samples, walk
from irrepcert.numerics.given_images import as_image
from irrepcert.walk.cost import Arithmetic
from irrepcert.walk.irreducibility_3_4_6 import BlockWalker, GroupWalker
from irrepcert.walk.parameters import Rule, plan


def with_inverses(images, lazy=False):
    identity = [np.eye(len(images[0]))] if lazy else []
    return [*images, *(g.conj().T for g in images), *identity]


def exact_trace(steps, t):
    operator = np.mean([np.kron(g, g.conj()) for g in steps], axis=0)
    return float((np.linalg.eigvalsh(operator) ** (2 * t)).sum())


def assert_estimates(evidence, truth, d):
    """A term lies in [0, d^2], so its variance is at most mean * (d^2 - mean)."""
    assert abs(evidence.mean - truth) < 4 * math.sqrt(truth * (d * d - truth) / evidence.m)


def test_ideal_parameters(rng):
    case = cases.direct_sum(cases.su2(), ["spin 2"], "C", rng)
    evidence = walk.ideal_irreducibility(case.sampler(rng), p=1e-7, rng=rng)
    assert (bool(evidence), evidence.r, evidence.m, evidence.t) == (True, 8 * 21, 16 * 25 * 17, 5)
    assert evidence.theta == pytest.approx(5 * math.sqrt(math.log(1e7) / evidence.m))
    assert 1.5 <= evidence.threshold == pytest.approx(2 * (1 - evidence.theta))
    assert evidence.false_negative <= 2e-7
    wider = walk.ideal_irreducibility(case.sampler(rng), p=1e-2, p_prime=1e-2 + 1e-5, r_G=300, rng=rng)
    assert (wider.r, wider.m) == (300, 16 * 25 * 12)


def test_noisy_parameters(rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard", "sign"], "C", rng)
    n, d, t, epsilon, epsilon0, p = 4, 3, 4, 1e-4, 1e-6, 1e-3
    projector = cases.projector(case.bases[0])
    evidence = walk.noisy_irreducibility(case.sampler(rng), projector, epsilon=epsilon, epsilon0=epsilon0, p=p, rng=rng)
    x = epsilon + n * epsilon0
    c1 = 2 * x * (1 + x) + n * epsilon0 * (1 + x) ** 2
    largest = d * d * (1 + c1) ** (4 * t)
    e_t = ((1 + 2 * c1 * (1 + c1)) ** (2 * t) - 1) * largest
    m = 2 * math.ceil(largest / (2 - e_t) * 8 * math.log(1 / p))
    assert (bool(evidence), evidence.r, evidence.m, evidence.t) == (True, 12 * 11, m, t)
    assert evidence.e_t == pytest.approx(e_t)
    assert evidence.theta == pytest.approx(math.sqrt(2 * math.log(1 / p) * largest / (m * (2 - e_t))))
    assert evidence.estimate == pytest.approx(evidence.mean + e_t)


def test_delta_conf_only_ever_adds_walks(rng):
    case = cases.direct_sum(cases.dihedral(5), ["e1"], "C", rng)
    loose, default, strict = (
        walk.noisy_irreducibility(case.sampler(rng), np.eye(2), p=1e-4, delta_conf=delta, rng=rng)
        for delta in (0.9, None, 1e-4 + 1e-12)
    )
    assert loose.m == default.m == pytest.approx(strict.m / 3, rel=0.01)
    assert 1.29 < loose.threshold == default.threshold < strict.threshold


def test_too_much_noise_fails_without_walking(rng):
    case = cases.direct_sum(cases.dihedral(5), ["e1"], "C", rng)
    evidence = walk.noisy_irreducibility(case.sampler(rng), np.eye(2), epsilon=0.1, rng=rng)
    assert (bool(evidence), evidence.m) == (False, 0)
    assert "e_t" in evidence.reason


@pytest.mark.parametrize("c1", [math.nan, math.inf, 1e300])
def test_an_unknown_error_plans_no_test(c1):
    test = plan(3, Rule(4, 1e-3, 2e-3, noisy=True), c1)
    assert (test.m, test.threshold) == (0, 0)


def test_noise_cannot_pass_a_reducible_block(rng):
    # Images that shrink by 6% pull the mean of |tr|^2 from 2 to 1.23 and 0.95, below the thresholds.
    def shrunk():
        return 0.94 * np.diag([1.0, np.exp(2j * np.pi * rng.random())])

    assert not walk.generator_irreducibility([0.94 * np.diag([1.0, -1])], t=3, epsilon0=0.043, rng=rng)
    assert not walk.noisy_irreducibility(shrunk, np.eye(2), epsilon0=0.043, rng=rng)


def test_the_printed_bound_on_a_trace_is_too_small():
    d, k, c1 = 10, 12, 1e-3
    reached = (d * (1 + c1) ** k) ** 2  # by the word ((1 + c1) I)^k
    d_k = (1 + 2 * c1 * (1 + c1)) ** k - 1
    assert reached > d * d + d_k
    assert plan(d, Rule(k // 2, 1e-3, 2e-3, noisy=True), c1).e_t == pytest.approx(reached * d_k)


@pytest.mark.parametrize(
    ("group", "names", "irreducible"),
    [
        (cases.symmetric(5), ["exterior"], True),
        (cases.heisenberg(5), ["clock"], True),
        (cases.quaternion(), ["spinor"], True),
        (cases.cyclic(7), ["w1"], True),
        (cases.symmetric(4), ["standard", "signed standard"], False),
        (cases.symmetric(4), ["standard", "standard"], False),
        (cases.cyclic(7), ["w1", "w1*"], False),
        (cases.heisenberg(5), ["clock", "trivial"], False),
    ],
)
def test_all_three_decide(group, names, irreducible, rng):
    case = cases.direct_sum(group, names, "C", rng)
    larger = cases.direct_sum(group, [*names, "trivial"], "C", rng)
    projector = cases.projector(np.hstack(larger.bases[:-1]))
    answers = [
        walk.ideal_irreducibility(case.sampler(rng), rng=rng),
        walk.noisy_irreducibility(larger.sampler(rng), projector, rng=rng),
        walk.generator_irreducibility(case.source("generators", rng), t=40, rng=rng),
        walk.generator_irreducibility(larger.source("transversals", rng), projector, t=20, rng=rng),
    ]
    assert [bool(answer) for answer in answers] == [irreducible] * 4


@pytest.mark.parametrize("t", [1, 2, 5])
@pytest.mark.parametrize("names", [["standard"], ["standard", "sign"]])
def test_the_estimate_matches_the_exact_trace_on_generators(names, t, rng):
    case = cases.direct_sum(cases.symmetric(4), names, "C", rng)
    images = [case.image(g) for g in case.group.generators]
    evidence = walk.generator_irreducibility(images, t=t, p=1e-200, rng=rng)
    assert_estimates(evidence, exact_trace(with_inverses(images, lazy=True), t), len(images[0]))


def test_the_estimate_matches_the_exact_trace_on_a_short_list(rng):
    case = cases.direct_sum(cases.su2(), ["spin 3/2", "spin 1/2"], "C", rng)
    images, basis = case.samples(rng, 2), case.bases[0]
    truth = exact_trace(with_inverses([basis.conj().T @ g @ basis for g in images]), 4)
    evidence = walk.noisy_irreducibility(images, cases.projector(basis), p=1e-250, rng=rng)
    assert evidence.r == 2
    assert_estimates(evidence, truth, 4)


@pytest.mark.parametrize("phases", ["plain", "signs", "complex"])
@pytest.mark.parametrize("t", [1, 4])
def test_the_estimate_matches_the_exact_trace_in_the_group(phases, t, rng):
    generators = [cases.permutation_matrix(g) for g in cases.symmetric(5).generators]
    twist = np.diag({"plain": np.ones(5), "signs": [1, -1, 1, 1, -1], "complex": np.exp(1j * np.arange(5))}[phases])
    images, basis = [twist @ g @ twist.conj().T for g in generators], twist @ cases.standard_basis(5)
    evidence = walk.generator_irreducibility(images, cases.projector(basis), t=t, p=1e-200, rng=rng)
    assert evidence.in_group
    assert_estimates(evidence, exact_trace(with_inverses([basis.conj().T @ g @ basis for g in images], True), t), 4)


def test_a_small_block_of_large_monomial_images_is_walked_on_the_block(rng):
    n = 200
    evidence = walk.generator_irreducibility([np.roll(np.eye(n), 1, 0)], np.full((n, n), 1 / n), t=2, rng=rng)
    assert (bool(evidence), evidence.in_group) == (True, False)


def test_each_word_has_its_exact_trace_within_the_rounding_term(rng):
    images = [np.exp(1j * rng.random(5)) * cases.permutation_matrix(rng.permutation(5)) for _ in range(2)]
    basis = cases.haar_unitary(rng, 5, "C")[:, :3]
    small = [basis.conj().T @ g @ basis for g in images]
    on_block = BlockWalker(np.array(small), 0.0, False, Arithmetic(False, 9, 1.0))
    in_group = GroupWalker([as_image(g, "image") for g in images], basis, False, Arithmetic(True, 5, 1.0))
    words = np.array(list(itertools.product(range(4), repeat=3)))
    for walker, steps, frame in [(on_block, small, np.eye(3)), (in_group, images, basis)]:
        factors = [(walker._table(2), 4 * words[:, 0] + words[:, 1]), (walker._table(1), words[:, 2])]
        traces = walker._traces(iter(factors), 2)
        with mpmath.workdps(40):
            exact, b = [mpmath.matrix(g.tolist()) for g in with_inverses(steps)], mpmath.matrix(frame.tolist())
            products = [b.H * exact[i] * exact[j] * exact[k] * b for i, j, k in words.tolist()]
            errors = [abs(sum(w[a, a] for a in range(3)) - complex(z)) for w, z in zip(products, traces, strict=True)]
        assert 0 < max(errors) <= walker.trace_error(3, 1e-15) < 1e-13


def test_memory_does_not_grow_with_the_number_of_walks(rng):
    case = cases.direct_sum(cases.symmetric(5), ["exterior"], "C", rng)
    images = case.samples(rng, 50)
    tracemalloc.start()
    evidence = walk.ideal_irreducibility(images, p=1e-200, rng=rng)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16e6 < evidence.m * 36 * 16 / 8


def test_the_identity_is_added_because_walks_can_be_periodic(rng):
    i, j = cases.quaternion().generators
    assert exact_trace(with_inverses([i, j]), 1000) == pytest.approx(2)
    assert walk.generator_irreducibility([i, j], t=10, rng=rng)


def test_exploring_finds_a_delta_conf_for_a_block_that_the_default_rejects(rng):
    # So much noise that the estimate is near 1.37, between the default threshold and those of smaller delta_conf.
    case = cases.direct_sum(cases.su2(), ["spin 1/2"], "C", rng)
    shared = {"projector": np.eye(2), "epsilon": 3.5e-3, "p": 1e-7, "rng": rng}
    assert not walk.noisy_irreducibility(case.sampler(rng), **shared)
    delta_conf = walk.explore_delta_conf(case.sampler(rng), **shared)
    assert 1e-7 < delta_conf < 1.01e-7
    assert walk.noisy_irreducibility(case.sampler(rng), delta_conf=delta_conf, **shared)
    reducible = cases.direct_sum(cases.cyclic(5), ["w1", "w2"], "C", rng)
    assert walk.explore_delta_conf(reducible.sampler(rng), np.eye(2), rng=rng) is None


@pytest.mark.parametrize(
    ("group", "name", "k"),
    [(cases.dihedral(21), "e1", 11), (cases.quaternion(), "spinor", 2), (cases.symmetric(4), "standard", 6)],
)
def test_the_bound_on_t_suffices(group, name, k, rng):
    images = [group.irrep(name, "C").image(g) for g in group.generators]
    d, steps = len(images[0]), with_inverses(images, lazy=True)
    t = walk.t_bound(d, size=5, k=k)
    assert t == math.ceil(math.log(16 * (d * d - 1)) / (-2 * math.log(1 - 1 / (5 * k * k))))
    assert exact_trace(steps, t) <= 17 / 16
    evidence = walk.generator_irreducibility(Generators(images, diameter=k), t=t, rng=rng)
    numbers = {"size": 5, "k": k, "m": evidence.m, "theta": evidence.theta}
    alpha = evidence.threshold / (1 + (d * d - 1) * (1 - 1 / (5 * k * k)) ** (2 * t)) - 1
    bound = walk.false_negative_bound(d, t=t, **numbers)
    assert evidence
    assert evidence.false_negative <= bound == pytest.approx(math.exp(-evidence.m * alpha**2 / (3 * d * d)))
    # The appendix's own t only brings the trace below 2, which is above the threshold.
    assert walk.false_negative_bound(d, t=walk.t_bound(d, size=5, k=k, excess=1), **numbers) == 1


def test_no_bound_on_false_negatives_is_claimed_without_its_premise(rng):
    case = cases.direct_sum(cases.dihedral(5), ["e1"], "C", rng)
    images = [case.image(g) for g in case.group.generators]
    assert walk.generator_irreducibility(images, t=200, rng=rng).false_negative == 1
    assert walk.generator_irreducibility(images, t=200, k=3, rng=rng).false_negative < 1e-7
    closed = Samples(with_inverses(case.samples(rng, 200)), symmetrized=True)
    assert walk.ideal_irreducibility(closed, rng=rng).false_negative == 1
    assert walk.t_bound(2, size=5, k=3, delta=0.1, q=2) > walk.t_bound(2, size=5, k=3)
