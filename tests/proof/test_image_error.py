"""The image error: what is measured, what rounding hides, and what happens when no inner product is found."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from scipy.linalg import block_diag

import cases
import irrepcert
from irrepcert import Generators, certify
from irrepcert.numerics.blocks import from_basis, from_projector
from irrepcert.numerics.given_images import as_image
from irrepcert.numerics.leeway import rounding_of
from irrepcert.numerics.metric import Metric, fit_metric
from irrepcert.numerics.rounding import sharp_product
from irrepcert.proof import restarts
from irrepcert.spectral.invariance.frames import MetricFrame
from soundness.inexact import significant, simple_reflections, single

ANGLE = math.radians(43)
MIRROR = cases.rotation(ANGLE) * [1, -1]
AXIS = np.array([math.cos(ANGLE / 2), math.sin(ANGLE / 2)])
SWAP = Generators([[[0, 1], [1, 0]]], order=2)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_a_large_image_is_measured_whole(form):
    unit = np.eye(200)
    plane = np.column_stack([unit[4] - unit[35], unit[13] - unit[46]])
    report = certify(Generators([form(unit + plane @ [[0, 1], [0, -1]] @ plane.T)], order=2), [plane])
    assert (report.verdict, report.assumptions.unitary) == ("refuted", False)


@pytest.mark.parametrize("field", "RC")
def test_the_defect_of_a_large_image(field, rng):
    scales = 1 + 1e-3 * rng.standard_normal(140)
    matrix = cases.haar_unitary(rng, 140, field) * scales @ cases.haar_unitary(rng, 140, field)
    assert as_image(matrix, "M").unitarity_defect() == pytest.approx(np.linalg.norm(scales**2 - 1))


def test_an_unused_large_sample_raises_the_alarm(rng):
    images = [cases.haar_unitary(rng, 130, "R") for _ in range(40)]
    images[-1][:, 7] *= 1.5
    with pytest.raises(irrepcert.ImageError, match="determinant"):
        certify(irrepcert.Samples(images), [np.eye(130)], p=0.1, rng=rng)


@pytest.mark.parametrize("field", "RC")
@pytest.mark.parametrize(("method", "digits"), [*itertools.product((np.round, significant), (3, 6, 12)), (single, 7)])
def test_rounding_is_noticed_and_bounded(method, digits, field, rng):
    exact = [cases.haar_unitary(rng, 4, field) for _ in range(5)]
    rounded = [method(matrix, digits) for matrix in exact]
    found, bounds = rounding_of([*rounded, np.eye(4)])
    assert (found, bounds[-1]) == (digits, 0)
    for matrix, given, bound in zip(exact, rounded, bounds, strict=False):
        assert bound / 100 < np.linalg.norm(matrix - given) <= bound
    assert rounding_of(exact) == (None, [0] * 5)


@pytest.mark.parametrize(
    "exact", [[1, 2, 3], [0.5, 0.5], [0.6, 0.8], [0.352, 0.936], [0.125, 0.0625], [0.1, 0.25], [1, 1e-3], [123456, 7]]
)
def test_short_numbers_that_are_exact(exact):
    block = from_basis(exact, "basis")
    assert (block.digits, block.doubt) == (None, 0)


def test_exact_short_numbers_keep_their_verdicts():
    assert certify(SWAP, [[0.5, 0.5], [0.3, -0.3]])
    assert certify(SWAP, [[0.6, 0.8]]).verdict == "refuted"
    assert certify(Generators([[[0.6, 0.8], [0.8, -0.6]]], order=2), [[2, 1]])
    assert certify(Generators([[[0.352, 0.936], [0.936, -0.352]]], order=2), [[13, 9]])
    assert certify(Generators([[[1, 0.1], [0, -1]]], order=2), [[1, 0], [1, -20]])
    assert from_projector([[0.36, 0.48], [0.48, 0.64]], "projector").doubt == 0


@pytest.mark.parametrize("digits", [2, 3, 4, 6, 9])
def test_a_rounded_reflection_is_not_refuted(digits):
    rounded = MIRROR.round(digits)
    report = certify(Generators([rounded], order=2), [AXIS], epsilon=1e-12)
    assert report.verdict == "inconclusive"
    assert report.assumptions.image_error >= np.linalg.norm(rounded - MIRROR)
    assert certify(Generators([rounded], order=2), [AXIS], epsilon=10.0 ** (1 - digits))
    assert certify(Generators([rounded], order=2), [[1, 0]]).verdict == "refuted"


def test_a_tiny_angle_with_one_digit_left():
    angle = 2.4e-6
    source = Generators([(cases.rotation(angle) * [1, -1]).round(6)], order=2)
    assert certify(source, [cases.rotation(angle / 2)[:, 0]]).verdict == "inconclusive"


def test_short_numbers_in_single_precision():
    source = Generators([[[-0.28, 0.96], [0.96, 0.28]]], order=2)
    assert certify(source, [np.float32([0.6, 0.8])], epsilon=1e-10).verdict == "inconclusive"


def test_one_coarse_array_among_fine_ones():
    digits, (coarse, fine) = rounding_of([MIRROR.round(3), MIRROR.round(10)])
    assert (digits, coarse, fine) == (3, pytest.approx(1e-3), pytest.approx(1e-10, rel=1e-4))


def test_rounding_that_leaves_a_representation_is_noticed_too():
    slope = 1 / math.sqrt(3)
    report = certify(Generators([np.round([[1, slope], [0, -1]], 4)], order=2), [[-slope, 2]])
    assert report.verdict == "inconclusive"


@pytest.mark.parametrize("kind", ["sampler", "samples", "transversals"])
def test_images_with_three_digits(kind, rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard", "trivial"], "R", rng)
    assert certify(case.source(kind, rng, lambda g: case.image(g).round(3)), case.bases, epsilon=0.1, rng=rng)


@pytest.mark.parametrize(("method", "digits"), [(np.round, 2), (np.round, 4), (significant, 6), (single, 7)])
def test_a_rounded_block_is_not_refuted(method, digits):
    source, basis, projector = Generators([MIRROR], order=2), method(AXIS, digits), method(np.outer(AXIS, AXIS), digits)
    assert certify(source, [basis], epsilon=1e-12).verdict == "inconclusive"
    assert certify(source, projectors=[projector], epsilon=1e-12).verdict == "inconclusive"
    block = from_basis(basis, "basis")
    assert block.digits == digits
    assert cases.distance(block.given, AXIS[:, None]) <= block.doubt < 2 * 10.0**-digits
    assert certify(source, [method(cases.rotation(0.1) @ AXIS, digits)]).verdict == "refuted"


def test_no_fit_starts_where_rounding_explains_the_defect(rng, monkeypatch):
    monkeypatch.setattr(restarts, "fit_metric", None)
    change = cases.haar_unitary(rng, 300, "R")
    image = (change * np.repeat([1, -1], 150)) @ change.T
    assert certify(Generators([image.round(12)], order=2), [change[:, 0]], rng=rng)


def test_a_defect_is_remembered_after_a_new_start(rng):
    calls = itertools.count()

    def draw():
        return np.eye(4)[rng.permutation(4)] + (next(calls) == 3) * 1e-6 * rng.standard_normal((4, 4))

    report = certify(draw, [np.ones(4)], epsilon=1e-3, rng=rng)
    assert report.assumptions.image_error_kind == "estimated"
    assert report.blocks[0].distance > report.assumptions.image_error > 1e-6


def test_the_distance_covers_an_error_that_shows_late(rng):
    case, calls = cases.direct_sum(cases.unitary(2), ["defining", "trivial"], "R", rng), itertools.count()
    source = case.source("sampler", rng, lambda g: case.image(g) + (next(calls) > 30) * 5e-13 * rng.normal(size=(5, 5)))
    report = certify(source, case.bases, rng=rng)
    assert report
    assert min(block.distance for block in report.blocks) > report.assumptions.image_error > 2.5e-12


def test_whole_numbers_with_an_order_are_exact():
    report = certify(Generators(simple_reflections(3), order=6), [np.eye(2)])
    assert (report.assumptions.image_error, report.assumptions.image_error_kind) == (0, "exact")


@pytest.mark.parametrize("n", [17, 21, 31])
def test_simple_reflections(n, rng):
    source = Generators([block_diag(s, 1) for s in simple_reflections(n)], diameter=n * (n - 1) // 2)
    report = certify(source, np.split(np.eye(n), [n - 1], axis=1), complete=True, rng=rng)
    assert report
    assert report.decomposition.block_error < 1e-6


def test_a_symmetric_power_in_the_monomial_basis(rng):
    weights = np.sqrt([math.comb(12, k) for k in range(13)])

    def draw():
        return block_diag(cases.symmetric_power(cases.haar_unitary(rng, 2, "C"), 12) * weights[:, None] / weights, 1)

    assert certify(draw, np.split(np.eye(14), [13], axis=1), rng=rng)


@pytest.mark.parametrize("kind", ["sampler", "samples", "transversals", "generators"])
def test_condition_100(kind, rng):
    case = cases.direct_sum(cases.symmetric(5), ["standard", "standard", "trivial"], "R", rng).skewed(rng, 100)
    report = certify(case.source(kind, rng), case.bases, components=case.labels, rng=rng)
    assert report
    assert report.decomposition.block_error < 1e-5


@pytest.mark.parametrize("names", [["standard", "trivial"], ["trivial", "standard"], ["standard", "signed standard"]])
def test_distances_in_a_frame_are_bounds(names, rng):
    """With C₂ a bound is multiplied by 1 only, so it has little to spare."""
    for group, parts in [(cases.symmetric(4), names), (cases.cyclic(2), ["sign", "trivial"])] * 5:
        case = cases.direct_sum(group, parts, "C", rng).skewed(rng, 50)
        basis = np.linalg.qr(case.bases[0])[0]
        moved = basis + 1e-9 * cases.gaussian(rng, basis.shape, "C")
        block = certify(case.source("transversals", rng), [moved], rng=rng).blocks[0]
        assert block.evidence["distance_at_least"] <= cases.distance(moved, basis) <= block.distance < 1e-4


@pytest.mark.parametrize("method", ["spectral", "walk"])
def test_a_failed_fit_blames_nothing(method, monkeypatch):
    monkeypatch.setattr(restarts, "fit_metric", lambda images, rng: Metric(np.eye(4), 1.0, 1.0))
    source = Generators(simple_reflections(5), order=120)
    monkeypatch.setattr(source, "worked_out", lambda *_: source)
    report = certify(source, [np.eye(4)], complete=True, method=method)
    assert (report.verdict, report.decomposition.verdict) == ("inconclusive", "inconclusive")
    assert "no inner product was found" in report.reason


def test_a_condition_beyond_reach_blames_nothing():
    report = certify(Generators([[[1, 2**30], [0, -1]]], order=2), [[1, 0]])
    assert report.verdict == "inconclusive"


def test_reflections_that_generate_an_infinite_group_are_refused(rng):
    with pytest.raises(irrepcert.ImageError, match="unbounded"):
        certify(Generators([[[-1, 2], [0, 1]], [[1, 0], [2, -1]]], diameter=9), [np.eye(2)], rng=rng)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_the_defect_in_a_frame(form, rng):
    """Γ is a multiple of diag(1, 1/16, 1, …), so the second image is diag(2, 1, …) after a swap in that frame."""
    swap = block_diag([[0, 0.25], [4, 0]], np.eye(3))
    metric = fit_metric([as_image(form(swap), "M")], rng)
    computed, rounding = metric.defect(as_image(form(swap * [2, 1, 1, 1, 1]), "M"))
    assert computed == pytest.approx(3)
    assert rounding < 1e-12


@pytest.mark.parametrize("field", "RC")
def test_sharp_products(field, rng):
    left = cases.gaussian(rng, (3, 40), field) * 10.0 ** rng.integers(-2, 3, size=40)
    right = np.linalg.svd(left)[2][-2:].conj().T
    product, bound = sharp_product(left, right)
    exact = np.vectorize(Fraction)
    (a, b), (c, d) = ((exact(m.real), exact(m.imag)) for m in (left, right))
    errors = np.hstack([a @ c - b @ d - exact(product.real), a @ d + b @ c - exact(product.imag)])
    assert np.linalg.norm(errors.astype(float)) <= bound < 1e-19 * np.linalg.norm(left)


def test_probes_of_large_samples_are_charged_to_p_and_see_a_defect_of_rank_one(rng):
    def draw(shear=0.0):
        matrix = cases.haar_unitary(rng, 130, "R")
        return matrix + shear * np.outer(matrix[:, 4], np.eye(130)[35])

    report = certify(draw, [np.eye(130)], rng=rng)
    assert report
    assert 2.0**-25 < report.p < 2.0**-25 + 1e-10
    assert certify(lambda: draw(1e-11), [np.eye(130)], rng=rng).assumptions.image_error > 1e-11


@pytest.mark.parametrize("digits", [2, 4, 5, 6])
def test_decimals_stored_in_single_precision_are_still_rounded(digits):
    exact, rounded = Generators([MIRROR], order=2), Generators([np.float32(MIRROR.round(digits))], order=2)
    assert certify(rounded, [AXIS]).verdict == "inconclusive"
    assert certify(exact, [np.float32(AXIS.round(digits))]).verdict == "inconclusive"
    assert certify(exact, projectors=[np.float32(np.outer(AXIS, AXIS).round(digits))]).verdict == "inconclusive"
    assert digits == 2 or certify(exact, [np.float32((3 * AXIS).round(digits))]).verdict == "inconclusive"


def test_half_precision_is_rounding():
    assert certify(Generators([MIRROR], order=2), [np.float16(AXIS)]).verdict == "inconclusive"
    assert certify(Generators([np.float16(MIRROR)], order=2), [AXIS]).verdict == "inconclusive"


@pytest.mark.parametrize(("image", "line"), [([[0.6, 0.8], [0.8, -0.6]], [2, 1]), ([[1, 0.3], [0, -1]], [1, 0])])
def test_short_exact_decimals_lose_only_their_single_precision(image, line):
    assert certify(Generators([np.float32(image)], order=2), [np.array(line)], epsilon=1e-4)


def test_a_failed_fit_states_no_condition_and_assumes_no_unitary_representation(rng):
    turn = cases.haar_unitary(rng, 3, "R")
    skew = turn @ np.diag([1, 1e3, 1e7]) @ turn.T
    report = certify(lambda: skew @ np.eye(3)[rng.permutation(3)] @ np.linalg.inv(skew), [np.eye(3)], rng=rng)
    assert report.verdict == "inconclusive"
    assert report.assumptions.condition == math.inf
    assert "condition about" not in str(report)
    assert irrepcert.Report.from_json(report.to_json()).assumptions == report.assumptions
    assert not any("unitary" in sentence for sentence in report.assumptions.unproved)


@pytest.mark.parametrize(("dtype", "angle"), [("f2", 7.1e-4), ("f4", 1.234e-4)])
@pytest.mark.parametrize("form", ["bases", "projectors"])
def test_a_narrow_type_is_rounded_though_its_large_entries_are_short(dtype, angle, form):
    turn = cases.rotation(angle)
    block = turn[:, :1] if form == "bases" else turn[:, :1] @ turn[:, :1].T
    report = certify(Generators([turn @ np.diag([1, -1]) @ turn.T]), **{form: [block.astype(dtype)]}, epsilon=1e-13)
    assert report.verdict == "inconclusive"


@pytest.mark.parametrize("scale", [1, 2000])
def test_single_precision_is_noticed_however_the_columns_are_scaled(scale):
    basis = np.array([[scale, -scale, 0], [1 / 7, 1 / 3, -1 / 7 - 1 / 3]]).T.astype("f4").astype(float)
    report = certify(Generators([np.eye(3)[[1, 0, 2]], np.eye(3)[[1, 2, 0]]]), [basis], epsilon=1e-10)
    assert report.verdict == "inconclusive"


def test_what_is_left_when_doubles_cancel_is_no_sign_of_single_precision():
    residue = (1 + 4.3e-12) - 1
    assert np.float32(residue) == residue
    report = certify(lambda: np.diag([1, 1 + residue * 1j]), [[1, 0]])
    assert report
    assert report.assumptions.image_error < 1e-14


@pytest.mark.parametrize(("noise", "tilt"), [(0, 0), (1e-8, 0), (0, 1e-6)])
def test_restricted_matrices_in_a_frame_are_within_their_errors(noise, tilt, rng, monkeypatch):
    """Whatever its basis, the exact U(g) is unitary, has the character as its trace, and is a homomorphism."""
    case, seen = cases.direct_sum(cases.symmetric(4), ["standard", "sign"], "C", rng).skewed(rng, 20), []
    restrict = MetricFrame.restrict
    monkeypatch.setattr(MetricFrame, "restrict", lambda *arguments: seen.append(restrict(*arguments)) or seen[-1])
    first, second = case.group.generators
    elements = first, second, first[second]
    images = [case.image(g) + noise * rng.uniform(-0.25, 0.25, (4, 4)) for g in elements]
    source = Generators(images, diameter=6, image_error=noise + 1e-13)
    certify(source, [case.bases[0] + tilt * rng.standard_normal((4, 3))], rng=rng)
    matrices, errors = seen[-1].matrices, seen[-1].errors
    assert errors.max() < 1e-9 + 1e4 * (noise + tilt)
    for g, matrix, error in zip(elements, matrices, errors, strict=True):
        assert np.linalg.norm(np.linalg.svd(matrix)[1] - 1) <= error
        assert abs(np.trace(matrix) - np.trace(case.parts[0].image(g))) <= math.sqrt(3) * error
    assert np.linalg.norm(matrices[0] @ matrices[1] - matrices[2]) <= 1.01 * errors.sum()
