"""certify(..., method="walk")."""

import math
import re

import numpy as np
import pytest

import cases
from irrepcert import Combined, Generators, LimitError, Report, Samples, Verdict, certify
from irrepcert.walk import one_pass

KINDS = ["sampler", "samples", "generators", "transversals"]


def by_walks(source, bases, **options):
    return certify(source, bases, **{"method": "walk", "rng": 1, "p": 1e-5} | options)


@pytest.fixture
def case(rng):
    return cases.direct_sum(cases.symmetric(4), ["standard", "sign", "signed standard"], "C", rng)


@pytest.mark.parametrize("field", ["R", "C"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_right_decomposition_is_certified(kind, field, rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard", "sign", "standard"], field, rng)
    report = by_walks(case.source(kind, rng), case.bases)
    assert (report.verdict, report.field) == (Verdict.CERTIFIED, field)
    assert [block.type for block in report.blocks] == ["real" if field == "R" else None] * 3
    assert {"r", "m", "t", "theta", "estimate", "threshold"} <= set(report.blocks[0].evidence)
    spent = sum(block.evidence["p"] + block.evidence["invariance_p"] for block in report.blocks)
    assert 0 < report.p == pytest.approx(spent)
    assert spent <= 1e-5
    assert Report.from_json(report.to_json()) == report


@pytest.mark.parametrize("kind", KINDS)
def test_wrong_blocks_are_inconclusive(kind, case, rng):
    first, sign, last = case.bases
    blocks = [np.hstack([first, sign]), cases.tilted(first, last, 1.01e-8, rng), first[:, :2], last]
    report = by_walks(case.source(kind, rng), blocks)
    assert [str(block.verdict) for block in report.blocks] == ["inconclusive"] * 3 + ["certified"]
    assert [block.reason.split(":")[0] for block in report.blocks[:3]] == ["irreducibility", "invariance", "invariance"]
    assert report.blocks[1].distance > 1.01e-8
    assert str(report).isascii()


@pytest.mark.parametrize(("group", "name"), [(cases.cyclic(5), "w1"), (cases.quaternion(), "spinor")])
@pytest.mark.parametrize("kind", ["sampler", "generators"])
def test_a_real_block_may_split_over_c(group, name, kind, rng):
    case = cases.direct_sum(group, [name], "R", rng)
    report = by_walks(case.source(kind, rng), case.bases)
    assert report.verdict is Verdict.INCONCLUSIVE
    assert "split over C" in report.reason


def test_a_projectors_own_error_counts(case, rng):
    projector = cases.projector(case.bases[0]) * (1 + 1e-6)
    assert not certify(case.sampler(rng), projectors=[projector], method="walk", epsilon=1e-6, rng=1)
    report = certify(case.sampler(rng), projectors=[projector], method="walk", epsilon=1e-5, rng=1)
    assert report
    assert report.blocks[0].distance >= math.sqrt(3) * 1e-6


@pytest.mark.parametrize("given", [None, 1e-7])
@pytest.mark.parametrize("kind", KINDS)
def test_noisy_images(kind, given, case, rng):
    def source():
        return case.source(kind, rng, lambda g: case.image(g) + 1e-8 * rng.uniform(-1, 1, (7, 7)), given)

    report = by_walks(source(), case.bases, epsilon=1e-3)
    assert report
    assert report.assumptions.image_error_kind == ("given" if given else "estimated")
    assert report.assumptions.image_error > 4e-8
    assert "image error" in by_walks(source(), case.bases).reason


@pytest.mark.parametrize("kind", KINDS)
def test_a_representation_that_is_not_unitary_goes_to_the_default_method(kind, case, rng):
    skewed = case.skewed(rng, 5)
    report = by_walks(skewed.source(kind, rng), skewed.bases)
    assert [block.verdict for block in report.blocks] == [Verdict.INCONCLUSIVE] * 3
    assert re.search("not unitary.*default method", report.reason)


@pytest.mark.parametrize("kind", ["samples", "generators"])
def test_further_elements_must_keep_the_block(kind, case, rng):
    own = [case.image(g) for g in case.group.generators]
    assert by_walks(Combined(case.source(kind, rng), checks=own), case.bases)
    report = by_walks(Combined(case.source(kind, rng), checks=[cases.haar_unitary(rng, 7, "C")]), case.bases)
    assert not any(report.blocks)
    assert "image moves the block" in report.reason


@pytest.mark.parametrize("explore", [False, True])
@pytest.mark.parametrize("symmetrized", [False, True])
def test_a_short_list_says_what_would_do(symmetrized, explore, case, rng):
    draws = case.samples(rng, 200)
    images = [h for g in draws for h in (g, g.conj().T)] if symmetrized else draws

    def attempt(count, p=1e-5):
        return by_walks(Samples(images[:count], symmetrized=symmetrized), case.bases, p=p, walk={"explore": explore})

    count = 90 * (1 + symmetrized)
    short = attempt(count)
    assert not any(short.blocks)
    assert short.samples_needed == (math.ceil(8 * math.log(14 * 6 / 1e-5)) + 16 * explore) * (1 + symmetrized)
    assert f"needs {short.samples_needed}," in short.reason
    assert attempt(short.samples_needed)
    assert attempt(short.samples_needed - 1).samples_needed == short.samples_needed
    assert attempt(count, p=short.p).samples_needed is None
    assert attempt(1).p == 1


def test_a_closed_list_in_unknown_order_cannot_be_split_for_exploring(case, rng):
    draws = case.samples(rng, 200)
    source = Samples(draws + [g.conj().T for g in draws], symmetrized=True)
    assert by_walks(source, case.bases)
    with pytest.raises(ValueError, match="explore needs samples to set aside"):
        by_walks(source, case.bases, walk={"explore": True})


def test_the_p_that_a_short_list_supports_allows_for_the_whole(case, rng):
    source = Samples(case.samples(rng, 100))
    short = by_walks(source, case.bases, components="auto", p=1e-7)
    assert "p = 1e-07 needs" in short.reason
    assert by_walks(source, case.bases, components="auto", p=short.p)


def test_complex_images_that_are_not_unitary_keep_their_field():
    shear, root = np.array([[1.0, 1], [0, 1]]), np.exp(2j * np.pi / 3)
    source = Generators([shear @ np.diag([root, root**2]) @ np.linalg.inv(shear)], order=3)
    report = by_walks(source, list(shear.T), components="auto")
    assert (report.verdict, report.field) == ("inconclusive", "C")


def test_the_default_t_grows_until_the_walk_mixes():
    # A rotation by a small angle takes about k^2 steps to spread, so t = k fails.
    group = cases.dihedral(101)
    source = Generators([group.irrep("e1", "C").image(g) for g in group.generators], diameter=51)
    report = by_walks(source, [np.eye(2)])
    assert report
    assert report.blocks[0].evidence["t"] > 51
    assert "a larger t" in by_walks(source, [np.eye(2)], walk={"t": 51.0}).reason
    limited = by_walks(source, [np.eye(2)], walk={"max_flops": 1.5e8})
    assert (bool(limited), limited.blocks[0].evidence["t"]) == (False, 51)


def test_the_default_t_is_at_least_k_and_stays_there_for_a_reducible_block(case, rng):
    report = by_walks(case.source("generators", rng), [case.bases[0], np.hstack(case.bases[:2])])
    # A swap and a cycle reach all of S4 in 6 steps.
    assert report.blocks[0].evidence["t"] >= report.blocks[1].evidence["t"] == 6


def test_options_reach_the_tests(case, rng):
    options = {"t": 7.0, "r_G": 400.0, "delta_conf": 1e-5 + 1e-10, "max_flops": 1e11, "explore": 0.0}
    default = by_walks(case.sampler(rng), case.bases).blocks[0].evidence
    evidence = by_walks(case.sampler(rng), case.bases, walk=options).blocks[0].evidence
    assert (evidence["t"], evidence["r"]) == (7, 400)
    assert evidence["m"] / default["m"] == pytest.approx(math.log(6e10) / math.log(6e5), rel=0.01)


def test_the_cost_is_refused_before_any_sampling(case, rng):
    def sampler():
        pytest.fail("the sampler was called")

    with pytest.raises(LimitError, match=r"d = 100.*default method.*raise max_flops"):
        by_walks(sampler, [np.eye(100)])
    with pytest.raises(LimitError, match="max_flops = 1e"):
        by_walks(sampler, case.bases, walk={"max_flops": 1e6})
    with pytest.raises(LimitError, match="n = 9000"):
        by_walks(sampler, [np.ones(9000)])
    for order in (10**12, 10**200):
        with pytest.raises(LimitError, match="default method"):
            by_walks(Generators([cases.haar_unitary(rng, 7, "C")], diameter=order), case.bases)


@pytest.mark.parametrize("kind", ["sampler", "samples"])
def test_exploring_uses_samples_that_the_final_run_does_not(kind, rng, monkeypatch):
    case = cases.direct_sum(cases.su2(), ["spin 1/2"], "C", rng)
    used, walker = [], one_pass.HeldImages.walker

    def spy(self, j, part, lazy=False):
        used.append({matrix.tobytes() for matrix in self.restricted(j, part)})
        return walker(self, j, part, lazy)

    def twirl(self, j, original=one_pass.HeldImages.twirl):
        used.append({matrix.tobytes() for matrix in self.restricted(j, slice(self._averaged))})
        return original(self, j)

    monkeypatch.setattr(one_pass.HeldImages, "walker", spy)
    monkeypatch.setattr(one_pass.HeldImages, "twirl", twirl)
    assert by_walks(case.source(kind, rng), case.bases, walk={"explore": True})
    averaged, explored, walked = used
    assert len(explored) >= 16
    assert not explored & (averaged | walked)


@pytest.mark.parametrize("kind", ["sampler", "transversals"])
def test_exploring_rescues_a_noisy_block_but_no_reducible_one(kind, rng):
    case = cases.direct_sum(cases.dihedral(3), ["e1", "sign"], "C", rng)
    error, t = (1.9e-4, 3) if kind == "sampler" else (7e-5, 12)
    shared = {"epsilon": 0.1, "p": 1e-12}
    source = case.source(kind, rng, image_error=error)
    assert by_walks(source, case.bases[:1], walk={"t": t}, **shared).reason.startswith("block 1: irreducibility")
    assert by_walks(source, case.bases[:1], walk={"t": t, "explore": True}, **shared)
    assert not by_walks(case.source(kind, rng), [np.eye(3)], walk={"explore": True})


def test_streamed_images_give_the_same_evidence(case, monkeypatch):
    def evidence():
        report = by_walks(case.sampler(np.random.default_rng(3)), case.bases, walk={"explore": True})
        return [block.evidence for block in report.blocks]

    held, folds, fold = evidence(), [], one_pass.HeldImages._fold
    monkeypatch.setattr(one_pass, "_HELD_ENTRIES", 0)
    monkeypatch.setattr(one_pass.HeldImages, "_fold", lambda self: (folds.append(1), fold(self)))
    assert evidence() == held
    assert folds


def test_all_samples_are_taken_before_the_work_and_progress_is_shown(case, rng):
    events = []

    def sampler():
        events.append(("draw", 0, 0))
        return case.sampler(rng)()

    by_walks(sampler, case.bases, progress=lambda *event: events.append(event))
    stages = [stage for stage, _, _ in events]
    assert "draw" not in stages[stages.index("testing invariance") :]
    assert all(0 <= done <= total for _, done, total in events)
    assert events[-1][0] == "walking on block 3 of 3"
    assert events[-1][1] == events[-1][2] > 0


def test_the_whole_is_certified_too(case, rng):
    report = by_walks(case.sampler(rng), case.bases, components=case.labels, complete=True)
    assert report
    assert report.decomposition.complete
    assert report.p <= 1e-5
