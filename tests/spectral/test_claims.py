"""Left inverses, encodings, indicators and harmonised copies, with every kind of source."""

import re
from functools import partial

import numpy as np
import pytest
from scipy.linalg import block_diag

import cases
import irrepcert
from job_writers import WRITERS
from soundness.claims import TURN, standard_case, true_claims
from soundness.lie import spin


def verdicts(report):
    return {claim.name: claim.verdict for claim in report.claims}


def rows_of(case):
    return np.split(case.inverse, np.cumsum([basis.shape[1] for basis in case.bases])[:-1])


@pytest.fixture(params=[1, 10])
def spinors(request, rng):
    return standard_case(cases.quaternion(), ["spinor", "spinor", "sign"], "R", rng).skewed(rng, request.param)


def test_rows_that_invert_each_copy_need_not_annihilate_the_other(spinors, rng):
    rows = rows_of(spinors)
    rows[0] = rows[0] + 0.7 * rows[1]
    options = {"components": spinors.labels, "rng": rng, **true_claims(spinors)}
    source = spinors.source("samples", rng)
    report = irrepcert.certify(source, spinors.bases, left_inverses=rows, **options)
    assert report, report
    assert report.p <= 1e-7
    assert report.decomposition.block_error < 1e-8
    assert "kron(I, z)" in str(report)
    assert irrepcert.Report.from_json(report.to_json()) == report
    joint = irrepcert.certify(source, spinors.bases, whole_inverse=np.vstack(rows), **options)
    assert "rows for block 1 times the basis of block 2 differ from 0" in joint.reason
    rows[0] = rows[0] + np.diag([0.5, 0, 0, 0]) @ rows[1]
    twisted = irrepcert.certify(source, spinors.bases, left_inverses=rows, **options)
    assert twisted.verdict == "refuted"
    assert "block 1 is not equivariant" in twisted.reason


def test_the_pseudoinverse_is_equivariant_only_for_a_unitary_representation(spinors, rng):
    basis = spinors.bases[0] * 1e30
    for method in ("spectral", "walk") if np.allclose(spinors.inverse, spinors.change.T) else ("spectral",):
        source = spinors.source("transversals", rng)
        line = spinors.bases[2]
        for block in [line] if method == "walk" else [line, basis]:
            report = irrepcert.certify(source, [block], left_inverses=[np.linalg.pinv(block)], method=method, rng=rng)
            assert (
                report.verdict == report.claims[0].verdict == ("certified" if report.assumptions.unitary else "refuted")
            )


def test_a_stored_image_that_breaks_an_encoding_is_not_overlooked(rng):
    """Among rotations, one reflection."""
    images = [cases.rotation(angle) for angle in rng.uniform(0, 7, 400)] + [np.diag([1.0, -1])]
    for seed in range(3):
        report = irrepcert.certify(irrepcert.Samples(images), [np.eye(2)], encodings=["C->R"], rng=seed)
        assert report.verdict == "refuted"


def test_too_few_samples_leave_a_claim_open(rng):
    images = [cases.rotation(angle) for angle in rng.uniform(0, 7, 26)]
    report = irrepcert.certify(irrepcert.Samples(images), [np.eye(2)], encodings=["C->R"], rng=rng)
    assert all(report.blocks)
    assert report.verdict == "inconclusive"
    assert "That takes fresh samples" in report.reason
    assert report.samples_needed > 26


def test_with_the_exact_average(rng):
    angles = 2 * np.pi * np.arange(61) / 61
    plane, source = np.column_stack([np.cos(angles), np.sin(angles)]), np.roll(np.eye(61), 1, axis=0)
    source = irrepcert.Generators([source])
    report = irrepcert.certify(source, [plane], left_inverses=[plane.T * 2 / 61], encodings="C->R", indicators=0)
    assert report, report
    assert irrepcert.certify(source, [plane * [1, 2]], encodings="C->R").verdict == "refuted"
    assert irrepcert.certify(source, [np.ones(61)], indicators="real", field="C")


def test_with_a_lie_algebra():
    one = np.eye(4)
    charges = irrepcert.LieAlgebra([block_diag(TURN, 2 * TURN)])
    assert irrepcert.certify(charges, [one[:, :2]], left_inverses=[one[:2]], encodings="C->R", indicators=0)
    assert irrepcert.certify(charges, [one[:, :2]], left_inverses=[one[:2] + one[2:]]).verdict == "refuted"
    for j, kind, wrong in ((1, "real", -1), (1.5, "quaternionic", 1)):
        source, whole = irrepcert.LieAlgebra(spin(j)), [np.eye(int(2 * j + 1))]
        assert irrepcert.certify(source, whole, indicators=kind)
        assert irrepcert.certify(source, whole, indicators=wrong).verdict == "refuted"


def test_a_bound_up_to_phases_proves_no_real_type():
    """Each generator is within 1e-3 of a real matrix, and the group holds every phase."""
    phase = np.exp(1e-3j * np.sqrt(2))
    source = irrepcert.Generators([phase * np.diag([1.0, -1]), np.array([[0.0, 1], [1, 0]])])
    assert irrepcert.certify(source, [np.eye(2)], epsilon=0.1)
    assert not irrepcert.certify(source, [np.eye(2)], epsilon=0.1, indicators=1)
    assert not irrepcert.certify(source, [np.eye(2)], epsilon=0.1, encodings="R->C")


def test_encodings_over_the_complex_numbers(rng):
    case = cases.direct_sum(cases.su2(), ["spin 1", "spin 1/2"], "C", rng).skewed(rng, 3)
    claims = {"encodings": ["R->C", "H->C"], "rng": rng}
    assert irrepcert.certify(case.sampler(rng), case.bases, **claims)
    for j, d in enumerate((3, 2)):
        bases = case.bases
        bases[j] = bases[j] * np.linspace(1, 1j, d) * np.arange(1, d + 1)
        assert f"block {j + 1} is not in the encoding" in irrepcert.certify(case.sampler(rng), bases, **claims).reason


@pytest.mark.parametrize("kind", ["v7", "v7.3", "text"])
def test_a_job_file_makes_the_same_claims(kind, tmp_path, rng):
    case = standard_case(cases.cyclic(3), ["w1", "trivial"], "R", rng)
    job = {"generators": [case.image(1)], "bases": case.bases, "component": np.array([1.0, 2]), "harmonised": 1.0}
    job |= {"left_inverses": rows_of(case), "component_inverses": rows_of(case), "whole_inverse": case.inverse}
    job |= {"encodings": ["C->R", "none"], "indicators": np.array([1.0, np.nan])}
    loaded = irrepcert.load(WRITERS[kind](tmp_path / "job", job))
    found = verdicts(loaded.certify())
    assert found.pop("indicators") == "refuted"
    assert list(found.values()) == ["certified"] * 5
    assert loaded.certify(indicators=[0, 1])
    assert loaded.certify(components="none").claims == []


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ({"left_inverses": [np.ones((2, 1))]}, "must have 2 columns.*transpose it"),
        ({"left_inverses": [np.eye(2)]}, "has 2 rows"),
        ({"whole_inverse": np.ones((1, 2))}, "only 1 of the 2 blocks"),
        ({"whole_inverse": np.full((2, 2), np.nan)}, "NaN"),
        ({"whole_inverse": 1j * np.eye(2), "field": "R"}, "a left inverse is complex"),
        ({"encodings": ["C->R"]}, "1 entries for 2 blocks"),
        ({"encodings": ["C", None]}, "each of the encodings"),
        ({"indicators": ["R", 1]}, "each of the indicators"),
        ({"harmonised": True}, "a claim about components"),
    ],
)
def test_malformed_claims(claims, message):
    with pytest.raises(irrepcert.InputError, match=message):
        irrepcert.certify(irrepcert.Generators([np.diag([1, -1])]), list(np.eye(2)), **claims)


@pytest.mark.parametrize(("size", "epsilon"), [(2e3, 1e-3), (1.23456789e7, 1e-6)])
def test_a_kernel_next_to_the_block_itself_proves_no_equivariance(size, epsilon):
    """P = [1, size] inverts the first axis, and is equivariant only if the group acts alike on both."""
    options = {"left_inverses": [np.array([[1, size]])], "epsilon": epsilon}
    assert not irrepcert.certify(irrepcert.Generators([np.diag([1.0, -1])]), [np.eye(2)[:, :1]], **options)
    options["epsilon"] = 1e-6
    assert irrepcert.certify(irrepcert.Generators([-np.eye(2)]), [np.eye(2)[:, :1]], **options)


@pytest.mark.parametrize("phase", [-1, 1j])
def test_real_images_need_no_bound_on_words_for_their_types(monkeypatch, phase):
    """The signed permutations of 5 points. With phases i, the type is complex."""
    monkeypatch.setattr("irrepcert.models.group.word_bound", lambda *_, **__: None)
    source = irrepcert.Generators(
        [np.eye(5)[[1, 0, 2, 3, 4]], np.eye(5)[[1, 2, 3, 4, 0]], np.diag([phase, 1, 1, 1, 1])]
    )
    for indicator in (1, 0, -1):
        report = irrepcert.certify(source, [np.eye(5)], field="C", indicators=indicator)
        assert report.verdict == ("certified" if indicator == (phase == -1) else "refuted")


@pytest.mark.parametrize("seed", range(6))
def test_the_epsilon_offered_for_a_claim_settles_it_for_every_block(seed):
    rng = np.random.default_rng(seed)
    case = cases.direct_sum(cases.symmetric(4), ["sign", "standard", "trivial"], "R", rng).skewed(rng, 30)
    rows = [each + 1e-9 * rng.standard_normal(each.shape) for each in rows_of(case)[:2]]
    run = partial(irrepcert.certify, case.source("generators", rng), case.bases[:2], left_inverses=rows, rng=0)
    reasons = " ".join(run(epsilon=epsilon).claims[0].reason for epsilon in np.geomspace(1e-8, 1e-4, 9))
    offers = set(re.findall(r"epsilon = (\S+) is within reach", reasons))
    assert offers
    assert all(run(epsilon=float(offer)) for offer in offers)


def test_copies_in_different_bases_refute_the_claim_that_they_are_harmonised(rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard", "standard"], "R", rng)
    source, turn = case.source("generators", rng), block_diag(cases.rotation(1e-3), 1)
    assert irrepcert.certify(source, case.bases, components=[1, 1], harmonised=True)
    report = irrepcert.certify(source, [case.bases[0], case.bases[1] @ turn], components=[1, 1], harmonised=True)
    assert all(report.blocks)
    assert verdicts(report) == {"harmonised": "refuted"}
    # The two sets of matrices are U and TᵀUT, which differ by at most 2‖T − I‖.
    least = float(re.search(r"differ by at least (\S+),", report.claims[0].reason)[1])
    assert 1e-8 < least <= 2 * np.linalg.norm(turn - np.eye(3))
