"""`decompose` finds what was put in, from every kind of source."""

import functools

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.sparse import csr_array, kron

import cases
import irrepcert
from irrepcert.reduction import candidates

from . import gap_groups
from .support import MIXED, mixed, parts, quaternion_tiles


@pytest.mark.parametrize("kind", ["sampler", "samples", "transversals", "generators"])
@pytest.mark.parametrize(
    ("name", "field", "expected"),
    [
        ("real", "R", [(1, 1, "real"), (1, 2, "real"), (3, 3, "real")]),
        ("complex", "R", [(1, 1, "real"), (6, 2, "complex")]),
        ("quaternionic", "R", [(1, 1, "real"), (1, 1, "real"), (4, 2, "quaternionic")]),
        ("quaternionic", "C", [(1, 1, None), (1, 1, None), (2, 2, None)]),
    ],
)
def test_every_source(name, field, expected, kind, rng):
    found = irrepcert.decompose(mixed(name, field, rng).source(kind, rng), rng=1)
    assert found, found
    assert (parts(found), found.report.field, found.changes) == (expected, field, [])
    assert found.report.decomposition.complete
    assert found.report.decomposition.harmonised
    assert found.components == sorted(found.components)
    assert found.error < 1e-9
    assert (0 < found.report.p <= 1e-7) if kind.startswith("sample") else found.report.p == 0
    assert (found.report.options.p, found.report.options.seed) == (1e-7, 1)


@pytest.mark.parametrize("condition", [1, 10])
@pytest.mark.parametrize("name", MIXED)
def test_blocks_are_unitary_equal_and_in_replabs_encoding(name, condition, rng):
    case = mixed(name, "R", rng).skewed(rng, condition)
    found = irrepcert.decompose(case.sampler(rng), rng=2)
    small = found.projection @ case.samples(rng, 1)[0] @ found.basis
    start, expected = 0, []
    for d, m, kind in parts(found):
        first = small[start : start + d, start : start + d]
        start, expected = start + m * d, expected + [first] * m
        assert np.allclose(first.T @ first, np.eye(d), atol=1e-11, rtol=0)
        if kind == "complex":
            unit = np.kron(np.eye(d // 2), [[0, -1], [1, 0]])
            assert np.abs(first @ unit - unit @ first).max() < 1e-11
        if kind == "quaternionic":
            assert np.abs(first - quaternion_tiles(first)).max() < 1e-11
    assert np.abs(small - block_diag(*expected)).max() < 1e-11


@pytest.mark.parametrize("field", "RC")
def test_the_order_does_not_depend_on_the_seed(field, rng):
    case = cases.direct_sum(cases.cyclic(12), ["w1", "w2", "w3", "w4", "sign", "trivial"], field, rng).skewed(rng, 3)
    runs = [irrepcert.decompose(case.sampler(rng), rng=seed) for seed in range(4)]
    for run in runs[1:]:
        assert max(map(cases.distance, run.bases, runs[0].bases)) < 1e-9


def test_a_tensor_power_of_permutations_leaks_only_rounding():
    images = [functools.reduce(kron, [csr_array(np.eye(6)[g])] * 3) for g in ([1, 0, 2, 3, 4, 5], [1, 2, 3, 4, 5, 0])]
    found = irrepcert.decompose(irrepcert.Generators(images), rng=3)
    assert found, found
    assert [part[:2] for part in parts(found)] == [(1, 5), (5, 1), (5, 10), (9, 6), (10, 1), (10, 6), (16, 2)]
    assert max(np.linalg.norm(g @ b - b @ (b.T @ (g @ b))) for g in images for b in found.bases) < 2e-14


@pytest.mark.parametrize(("steps", "order"), [(range(1, 40), 79), (range(1, 9), 10**5)])
def test_a_long_cycle_in_a_dense_basis(steps, order, rng):
    turn = cases.haar_unitary(rng, 2 * len(steps), "R")
    image = turn @ block_diag(*(cases.rotation(2 * np.pi * k / order) for k in steps)) @ turn.T
    found = irrepcert.decompose(irrepcert.Generators([image], order=order), epsilon=1e-10 * order, rng=4)
    assert parts(found) == [(2, 1, "complex")] * len(steps)


def test_a_group_that_needs_many_generators(rng):
    case = cases.direct_sum(cases.pauli(4), ["pauli", "pauli"], "R", rng)
    assert parts(irrepcert.decompose(case.source("generators", rng), rng=5)) == [(16, 2, "real")]


def test_the_trivial_representation():
    assert parts(irrepcert.decompose(lambda: np.eye(3), rng=6)) == [(1, 3, "real")]
    assert parts(irrepcert.decompose(lambda: np.eye(1, dtype=complex), rng=6)) == [(1, 1, None)]


def test_a_second_attempt_gets_more_samples_and_stays_within_p(rng):
    """The finder's first samples all lie in a subgroup, so its first blocks leak."""
    case = mixed("real", "R", rng)
    draws = iter([case.image(np.r_[rng.permutation(3), 3]) for _ in range(16)] + case.samples(rng, 500))
    found = irrepcert.decompose(lambda: next(draws), rng=7)
    once = irrepcert.decompose(case.sampler(rng), rng=7)
    assert parts(found) == parts(once)
    assert once.report.p < found.report.p <= 1e-7


@pytest.mark.parametrize("symmetrized", [False, True])
def test_the_finder_and_the_proof_share_no_stored_sample(symmetrized, rng, monkeypatch):
    case, seen = cases.direct_sum(cases.unitary(2), ["defining", "defining", "trivial"], "C", rng), []
    images = [h for g in case.samples(rng, 80) for h in ((g, g.conj().T) if symmetrized else (g,))]
    frame = candidates.unitary_images
    monkeypatch.setattr(candidates, "unitary_images", lambda own, *rest: seen.extend(own.images) or frame(own, *rest))
    found = irrepcert.decompose(irrepcert.Samples(images, symmetrized=symmetrized), rng=8)
    assert found
    (proof,) = found._source.sources
    assert (len(seen), proof.symmetrized) == (16, symmetrized)
    for mine in (image.dense() for image in seen):
        assert not any(np.allclose(g.dense(), h) for g in proof.images for h in (mine, mine.conj().T))


@pytest.mark.parametrize("symmetrized", [False, True])
def test_too_few_samples_say_how_many_are_needed(symmetrized, rng):
    case = cases.direct_sum(cases.unitary(2), ["defining", "defining", "trivial"], "C", rng)
    images = [h for g in case.samples(rng, 80) for h in ((g, g.conj().T) if symmetrized else (g,))]

    def run(count):
        return irrepcert.decompose(irrepcert.Samples(images[:count], symmetrized=symmetrized), rng=9)

    short = run(30)
    assert short.report.verdict == "inconclusive"
    assert f"give {short.report.samples_needed} samples in all" in short.report.reason
    with pytest.raises(irrepcert.InputError, match="inconclusive, so it reduces nothing"):
        short.reduce(np.eye(5))
    assert run(short.report.samples_needed)
    assert not run(short.report.samples_needed - 2)


def test_progress_is_shown(rng):
    stages = set()
    irrepcert.decompose(mixed("real", "R", rng).sampler(rng), progress=lambda stage, *_: stages.add(stage))
    assert {"finding blocks, pass 1", "harmonising copies", "testing irreducibility"} <= stages


def test_bad_input(rng):
    draws = [cases.haar_unitary(rng, 2, "C") for _ in range(50)]
    for source, options, message in [
        (irrepcert.Samples(draws + [g.conj().T for g in draws], symmetrized=True), {}, "cannot be divided"),
        (irrepcert.Samples(draws[:1]), {}, "one is too few"),
        (irrepcert.Samples(draws), {"field": "R"}, "an image is complex"),
        (irrepcert.Samples(draws), {"epsilon": 1}, "epsilon must lie"),
        (irrepcert.Samples(draws), {"rng": -1}, "rng must be"),
        (irrepcert.Generators([np.array([[1, 1], [0, 1]])], diameter=5), {}, "not unitary"),
        (draws, {}, "source must be"),
    ]:
        with pytest.raises(irrepcert.InputError, match=message):
            irrepcert.decompose(source, **options)


@pytest.mark.parametrize("field", "RC")
def test_agrees_with_gap(field):
    entries = gap_groups.entries()
    assert len(entries) > 30
    faults = {entry["name"]: gap_groups.fault(entry, field, 0) for entry in entries[field == "C" :: 2]}
    assert not any(faults.values()), faults


def test_a_second_stored_list_is_not_dropped_in_silence(rng):
    lists = [irrepcert.Samples([cases.haar_unitary(rng, 2, "R") for _ in range(80)]) for _ in range(2)]
    with pytest.raises(irrepcert.InputError, match="Join the two"):
        irrepcert.decompose(irrepcert.Combined(*lists))
