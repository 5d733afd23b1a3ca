"""Representations that are not unitary, and images that are no representation."""

import numpy as np
import pytest
import scipy.sparse
from scipy.linalg import block_diag

import cases
import irrepcert
from irrepcert import certify
from irrepcert.numerics.given_images import as_image
from irrepcert.numerics.metric import as_metric
from irrepcert.proof import restarts

ROOTS = np.eye(4)[:, :3] - np.eye(4)[:, 1:]


def on_roots(g):
    return np.round(np.linalg.pinv(ROOTS) @ cases.permutation_matrix(g) @ ROOTS)


@pytest.mark.parametrize("kind", ["sampler", "samples", "transversals", "generators"])
@pytest.mark.parametrize("field", "RC")
def test_distances_are_in_the_callers_coordinates(kind, field, rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard", "sign", "trivial"], field, rng).skewed(rng, 10)
    source = case.source(kind, rng)
    report = certify(source, case.bases, components="auto", complete=True)
    assert report
    assert not report.assumptions.unitary
    for size in (1e-10, 1e-7, 1e-4):
        moved = case.bases[0] + size * rng.standard_normal((5, 3))
        block, true = certify(source, [moved]).blocks[0], cases.distance(moved, case.bases[0])
        assert block.evidence["distance_at_least"] <= true <= block.distance
    assert block.verdict == "refuted"
    witness = certify(source, [np.hstack(case.bases[:2])]).blocks[0].witness
    assert min(cases.distance(witness, basis) for basis in case.bases[:2]) < 1e-10


def test_copies_with_the_same_integer_matrices_are_harmonised():
    sets = [
        [scipy.sparse.csr_array(block_diag(on_roots(g), cases.permutation_matrix(g))) for g in coset]
        for coset in cases.symmetric(4).transversals
    ]
    bases = [np.eye(7)[:, :3], np.vstack([np.zeros((3, 3)), ROOTS]), np.r_[0, 0, 0, 1, 1, 1, 1]]
    report = certify(irrepcert.Transversals(sets), bases, components=[1, 1, 2])
    assert (report.verdict, report.assumptions.image_error_kind) == ("certified", "exact")
    assert report.decomposition.harmonised
    assert report.decomposition.block_error < 1e-7


def test_the_inner_product_is_not_fitted_to_a_spot_check(rng, monkeypatch):
    """The last image of a list in pairs is only spot-checked, so a later sweep could still draw it."""
    case = cases.direct_sum(cases.orthogonal(3), ["defining"], "R", rng).skewed(rng, 2)
    images = [m for g in case.samples(rng, 200) for m in (g, np.linalg.inv(g))]
    images[-2:] = images[-2] * 2, images[-1] / 2
    source, pilots, fit = irrepcert.Samples(images, symmetrized=True), [], restarts.fit_metric
    monkeypatch.setattr(restarts, "fit_metric", lambda pilot, rng: pilots.extend(pilot) or fit(pilot, rng))
    with pytest.raises(irrepcert.ImageError):
        certify(source, case.bases, rng=rng)
    assert pilots
    assert source.images[-1] not in pilots


def test_a_long_cycle(rng):
    case = cases.direct_sum(cases.cyclic(1000), ["w1", "w2"], "R", rng).skewed(rng, 3)
    assert certify(case.source("generators", rng), case.bases, epsilon=1e-6, rng=rng)


def test_noise_that_the_inner_product_hides_refutes_nothing(rng):
    direction = cases.haar_unitary(rng, 100, "R")[:, :1]
    change = (np.eye(100) - 0.8 * direction @ direction.T) @ cases.haar_unitary(rng, 100, "R")

    def draw():
        exact = block_diag(*(cases.haar_unitary(rng, 50, "R") for _ in range(2)))
        return change @ exact @ np.linalg.inv(change) + 1e-7 * rng.standard_normal((100, 100))

    report = certify(draw, np.split(change, 2, axis=1), rng=rng)
    assert report.verdict == "inconclusive"
    assert report.assumptions.image_error >= 1e-5


def test_slightly_skew_images_with_a_given_error(rng):
    case = cases.direct_sum(cases.symmetric(5), ["standard", "trivial"], "R", rng).skewed(rng, 1.0001)
    source = case.source("sampler", rng, lambda g: case.image(g) + 2e-6 * rng.uniform(-1, 1, (5, 5)), 1e-5)
    assert certify(source, case.bases, epsilon=0.01, rng=rng)


@pytest.mark.parametrize("matrix", [[[1, 1], [0, 1]], [[2, 0], [0, 0.5]], 1.01 * cases.rotation(1), [[0, 0], [0, 0]]])
def test_an_unbounded_group_is_refused(matrix, rng):
    with pytest.raises(irrepcert.ImageError, match="unbounded"):
        certify(irrepcert.Generators([matrix], diameter=5), [np.eye(2)])
    # Such a group has no Haar-random elements either.
    with pytest.raises((irrepcert.ImageError, irrepcert.SamplerError), match=r"unbounded|not Haar-random"):
        certify(lambda: np.linalg.matrix_power(matrix, rng.integers(1, 30)), [np.eye(2)])


@pytest.mark.parametrize("n", [5, 130])
def test_images_that_contradict_the_stated_error(n, rng):
    def draw():
        return cases.haar_unitary(rng, n, "R") + 1e-8 / n * rng.standard_normal((n, n))

    # The determinants prove it for small n. For large n the noise hardly moves them, and only the fit fails.
    if n == 5:
        with pytest.raises(irrepcert.ImageError, match="contradict image_error = 1e-09"):
            certify(irrepcert.Sampler(draw, image_error=1e-9), [np.eye(n)], rng=rng)
    else:
        report = certify(irrepcert.Sampler(draw, image_error=1e-9), [np.eye(n)], rng=rng)
        assert report.verdict == "inconclusive"
        assert "If they are meant to be unitary, they contradict image_error = 1e-09" in report.reason


@pytest.mark.parametrize("place", [0, 57, 99])
def test_one_bad_image_anywhere_in_a_list_is_caught(place, rng):
    images = [cases.haar_unitary(rng, 3, "R") for _ in range(100)]
    images[place] = images[place] * 1.1
    with pytest.raises(irrepcert.ImageError):
        certify(irrepcert.Samples(images), [np.eye(3)])


@pytest.mark.parametrize("excess", [0, 2.0**-36, 2.0**-10])
@pytest.mark.parametrize("shear", [0, 1])
def test_the_defect_of_a_large_sparse_image_is_bounded(excess, shear):
    """M = (1 + x)·S⁻¹PS multiplies Γ = SᵀS by (1 + x)², for a permutation P. Every entry here is exact."""
    count = 300
    skew, back = np.array([[1.0, shear], [0, 2]]), np.array([[1.0, -shear / 2], [0, 0.5]])
    metric = as_metric(np.kron(np.eye(count), skew.T @ skew))
    small = (1 + excess) * back @ np.array([[0.0, 1], [1, 0]]) @ skew
    image = as_image(scipy.sparse.kron(np.roll(np.eye(count), 1, axis=0), small, format="csr"), "M")
    true = excess * (2 + excess) * np.sqrt(2 * count)
    assert true <= sum(metric.defect(image)) <= 10 * true + 1e-9
