"""Samplers that are not Haar-random are refused, honest ones are left alone, and no fixed probe can be fooled."""

import copy
import itertools
import math

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.sparse import csr_array

import cases
from irrepcert import ImageError, Relations, Sampler, SamplerError, Samples, certify
from irrepcert.numerics.given_images import as_image
from irrepcert.sources import relations
from irrepcert.sources.haar_tests.inverses import are_inverse
from irrepcert.sources.haar_tests.law import Law
from irrepcert.sources.haar_tests.noise import Noise
from irrepcert.sources.haar_tests.packing import points_apart, unit_vector
from irrepcert.sources.products import crosswise, gap, image_product, product_trace, trace
from soundness import misleading

BLOCKS = np.split(np.eye(5), [3, 4], axis=1)


def read(source):
    return list(source.open(1e-7).sweep(3).images)


@pytest.mark.parametrize("method", ["spectral", "walk"])
def test_qr_without_the_sign_fix(method, rng):
    for source in (lambda: misleading.raw_qr(rng), Samples([misleading.raw_qr(rng) for _ in range(150)])):
        with pytest.raises(SamplerError, match=r"not Haar-random.*sign fix"):
            certify(source, BLOCKS, components=[1, 2, 2], method=method, rng=rng)


def test_qr_with_the_sign_fix(rng):
    def draw():
        matrix = cases.haar_unitary(rng, 3, "R")
        return block_diag(matrix, 1, np.linalg.det(matrix))

    assert certify(draw, BLOCKS, components=[1, 2, 3], rng=rng)
    assert certify(draw, BLOCKS, components=[1, 2, 2], rng=rng).verdict == "refuted"


@pytest.mark.parametrize("draw", [*misleading.GROSS, misleading.short_word])
def test_mistakes_like_it(draw, rng):
    with pytest.raises(SamplerError, match="not Haar-random"):
        read(Sampler(lambda: draw(rng)))
    with pytest.raises(SamplerError, match="not Haar-random"):
        read(Samples([draw(rng) for _ in range(300)]))


def test_a_faint_mistake_shows_in_a_long_list(rng):
    with pytest.raises(SamplerError, match="Euler"):
        read(Samples([misleading.euler_angles(rng) for _ in range(2000)]))


def test_the_mistake_in_disguise(rng):
    skew = np.eye(5) + 0.3 * rng.standard_normal((5, 5))
    for draw in (
        lambda: skew @ misleading.raw_qr(rng) @ np.linalg.inv(skew),
        lambda: misleading.raw_qr(rng).round(4),
        lambda: csr_array(np.kron(np.eye(8), misleading.raw_qr(rng))),
        lambda: misleading.raw_complex_qr(rng, 40),
        lambda: np.kron(np.eye(87), misleading.raw_complex_qr(rng)),
    ):
        with pytest.raises(SamplerError, match="not Haar-random"):
            read(Sampler(draw))


def test_declared_inverses_do_not_hide_the_mistake(rng):
    images = [misleading.raw_complex_qr(rng) for _ in range(200)]
    with pytest.raises(SamplerError, match="sign fix"):
        read(Samples(images + [image.conj().T for image in images], symmetrized=True))


def test_honest_samples_raise_no_alarm(rng):
    for _ in range(60):
        assert len(read(misleading.honest(rng)[0]())) == 26


def test_honest_samplers_are_seldom_asked_for_more_and_a_seed_repeats_that():
    def calls(seed):
        rng, counter = np.random.default_rng(seed), itertools.count()
        read(Sampler(lambda: (next(counter), cases.haar_unitary(rng, 10, "R"))[1]))
        return next(counter)

    counts = [calls(seed) for seed in range(60)]
    assert counts.count(26) >= 54
    assert counts == [calls(seed) for seed in range(60)]


def test_a_bias_within_the_image_error_is_no_evidence(rng):
    """Every image of the trivial group is 1.0005, so every product is larger than every draw."""
    law = Law(rng, 1)
    for _ in range(100):
        law.add(as_image(1.0005, ""))
    assert law.evidence(0.0, 1.0005) > 30
    assert law.evidence(0.0005, 1.0005) < 0


@pytest.mark.parametrize(("copies", "large"), [(2, False), (3, False), (12, True)])
def test_every_bet_is_fair(copies, large, rng, monkeypatch):
    """After one past, a statistic takes the same values on the draws M as on the products HM, for each H."""
    turn = np.eye(3 * copies)
    if large:
        turn = cases.haar_unitary(rng, 3 * copies, "R")
        monkeypatch.setattr("irrepcert.sources.haar_tests.law._LARGE", 35)
    group = [turn @ np.kron(np.eye(copies), np.eye(3)[list(p)]) @ turn.T for p in itertools.permutations(range(3))]
    group = [as_image(matrix, "") for matrix in group]
    past, bets = Law(rng, 3 * copies), []
    for i in rng.integers(6, size=20):
        past.add(group[i])
    monkeypatch.setattr(
        "irrepcert.sources.haar_tests.law._log_wealth",
        lambda own, moved, _: bets.append((own[-1], moved[-1])) or np.zeros(1),
    )
    for image in group:
        law = copy.deepcopy(past)
        law.add(image)
        law.evidence(0.0, 3.0)
    for kind in (bets[::2], bets[1::2]):
        own, moved = (np.sort(side, axis=0) for side in zip(*kind, strict=True))
        assert np.ptp(own, axis=0).max() > 1e-3
        assert np.abs(moved - own[:, None]).max() < 1e-9


@pytest.mark.parametrize("form", ["%.2f", "%.4f", "%.3g", "%.6e"])
def test_the_allowance_covers_rounding(form, rng):
    exact, noise = 30 * cases.haar_unitary(rng, 12, "R"), Noise(None)
    rounded = np.char.mod(form, exact).astype(float)
    noise.add(as_image(rounded, ""))
    assert np.linalg.norm(rounded - exact) <= noise.error


@pytest.mark.parametrize("order", [2, 7, 24])
def test_no_more_points_than_elements(order, rng):
    noisy = [as_image(cases.rotation(2 * math.pi * k / order) * (1 + 5e-4), "") for k in (1, 5)]
    assert points_apart(noisy, [1.0, 1.0], unit_vector(rng, 2), 1e-3, 1e-3, 100) == order


@pytest.mark.parametrize("layout", ["in turn", "after", "reversed", "shuffled"])
@pytest.mark.parametrize("group", [cases.unitary(3), cases.symmetric(7)], ids=["U3", "S7"])
def test_undeclared_inverses(group, layout, rng):
    case = cases.direct_sum(group, [group.over("C")[-1].name] * 2, "C", rng)
    draws = [block_diag(image, np.eye(2)) for image in case.skewed(rng, 3).samples(rng, 30)]
    inverses = [np.linalg.inv(image) for image in draws]
    images = {
        "in turn": [image for pair in zip(draws, inverses, strict=True) for image in pair],
        "after": draws + inverses,
        "reversed": draws + inverses[::-1],
        "shuffled": rng.permutation(draws + inverses),
    }[layout]
    with pytest.raises(SamplerError, match="Set symmetrized"):
        Samples(images)
    assert len(Samples(images, symmetrized=True)) == 60


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_inverses_that_a_small_group_gives_by_chance(n, rng):
    draws = [np.eye(n)[rng.permutation(n)] for _ in range(200)]
    assert len(read(Samples(draws))) == 26
    if n > 1:
        with pytest.raises(SamplerError, match="Set symmetrized"):
            Samples(draws + [image.T for image in draws])


@pytest.mark.parametrize("n", [40, 200])
def test_a_defect_that_fixed_probes_miss(n, rng):
    image, _ = misleading.hidden_defect(rng, n)
    with pytest.raises(ImageError, match="by 2"):
        Relations([image, np.eye(n)], [[0, 0, 0, 1]]).error_seen(None)
    turn = cases.haar_unitary(rng, n, "R")
    assert are_inverse(as_image(turn, ""), as_image(turn.T, ""))
    assert not are_inverse(as_image(turn, ""), as_image(image @ turn.T, ""))


def test_relations_beyond_the_budget(monkeypatch, rng):
    """The last relation is screened by probes, and its defect is still that of the whole matrices."""
    monkeypatch.setattr(relations, "_BUDGET", 0)
    turn, (image, vector) = cases.haar_unitary(rng, 40, "R"), misleading.hidden_defect(rng, 40)
    powers = [np.linalg.matrix_power(turn, k) for k in range(9)]
    words = [[1, k, k + 1] for k in range(8)]
    off = 1e-6 * np.outer(vector, vector) / (vector @ vector)
    assert Relations(powers, words).error_seen(None) < 1e-12
    assert Relations([*powers[:-1], powers[-1] + off], words).error_seen(None) == pytest.approx(2e-6, rel=1e-4)
    with pytest.raises(ImageError, match="not a representation"):
        Relations([*powers[:-1], powers[-1] @ image], words).error_seen(None)


def test_products_of_every_form(rng):
    monomials = [np.eye(20)[rng.permutation(20)] * cases.gaussian(rng, 20, "C") for _ in range(2)]
    matrices = [*monomials, csr_array(sum(monomials)), cases.gaussian(rng, (20, 20), "C")]
    matrices.append(matrices[-1].T)
    for left, right in itertools.product([as_image(matrix, "") for matrix in matrices], repeat=2):
        true = left.dense() @ right.dense()
        np.testing.assert_allclose(image_product(left, right).dense(), true, atol=1e-12)
        assert product_trace(left, right) == pytest.approx(np.trace(true))
        assert product_trace(crosswise(left), right) == pytest.approx(np.trace(true))
        assert trace(left) == pytest.approx(np.trace(left.dense()))
        assert gap(left, right) == pytest.approx(np.linalg.norm(left.dense() - right.dense()))


@pytest.mark.parametrize("condition", [1, 1e3, 1e5])
@pytest.mark.parametrize(("form", "dtype"), [("%.1f", "f4"), ("%.3f", "f8"), ("%.3g", "f8"), ("%.8g", "f8")])
def test_rounded_samples_in_skew_coordinates_raise_no_alarm(condition, form, dtype, rng):
    case = cases.direct_sum(cases.symmetric(3), ["standard", "sign"], "R", rng).skewed(rng, condition)
    rounded = [np.char.mod(form, image).astype(dtype) for image in case.samples(rng, 60)]
    assert Samples(rounded).open(1e-7).remaining == 60
