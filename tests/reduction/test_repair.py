"""`repair` mends each kind of fault, says so, and leaves alone what is right."""

import numpy as np
import pytest

import cases
import irrepcert

from . import spoiled
from .support import MIXED, invariant, mixed, spectrum


@pytest.mark.parametrize("number", range(len(spoiled.SCENARIOS)))
def test_the_campaigns_cases_are_repaired(number):
    assert spoiled.fault(number) is None


@pytest.mark.parametrize("condition", [1, 5])
@pytest.mark.parametrize(("name", "field"), [("real", "R"), ("continuous", "C")])
def test_a_right_decomposition_comes_back_as_it_was(name, field, condition, rng):
    case = mixed(name, field, rng)
    matrix = invariant(case, rng)
    common = {d: cases.gaussian(rng, (d, d), field) / 4 + np.eye(d) for d in range(1, 5)}
    skewed = case.skewed(rng, condition) if condition > 1 else case
    bases = [basis @ common[basis.shape[1]] for basis in skewed.bases]
    found = irrepcert.repair(skewed.sampler(rng), bases, case.labels, rng=1)
    assert found
    assert (found.changes, found.components) == ([], case.labels)
    assert all(new is old for new, old in zip(found.bases, bases, strict=True))
    blocks = found.reduce(skewed.change @ case.inverse @ matrix @ case.change @ skewed.inverse)
    assert np.allclose(np.sort(spectrum(found, blocks)), np.linalg.eigvalsh(matrix), atol=1e-9)


@pytest.mark.parametrize("condition", [1, 5])
@pytest.mark.parametrize("name", MIXED)
def test_a_slightly_wrong_block_moves_slightly_and_the_others_stay(name, condition, rng):
    source = mixed(name, "R", rng).skewed(rng, condition).sampler(rng)
    right = irrepcert.decompose(source, rng=2)
    assert irrepcert.repair(source, right.bases, rng=3).changes == []
    bases = [*right.bases[:-1], right.bases[-1] + 1e-5 * rng.standard_normal(right.bases[-1].shape)]
    found = irrepcert.repair(source, bases, right.components, rng=4)
    assert found
    assert found.components == right.components
    assert all(np.abs(new - old).max() < 1e-10 for new, old in zip(found.bases[:-1], bases[:-1], strict=True))
    assert np.linalg.norm(found.bases[-1] - bases[-1]) < 2 * condition * np.linalg.norm(right.bases[-1] - bases[-1])
    (change,) = found.changes
    assert change.startswith(f"Given block {len(bases)} moved by")
    assert change.endswith("to be invariant.")


def test_each_fault_is_named(rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard", "standard", "sign", "trivial"], "R", rng)
    a, b, sign, trivial = case.bases
    turned, stray = b @ cases.haar_unitary(rng, 3, "R"), a[:, :1]
    for bases, labels, changes in [
        ([a, b, sign], None, ["Block 4 was added, to fill the space."]),
        ([a, b, sign, trivial, b], None, ["Given block 5 was dropped: it repeats other blocks."]),
        ([a, b, sign, trivial, stray], None, ["Given block 5 was dropped: it is near no invariant subspace."]),
        ([a, b, np.hstack([sign, trivial])], None, ["Given block 3 was split into blocks 3 and 4."]),
        ([a, b[:, :2], sign, trivial], None, ["Given block 2 was replaced by block 2, of dimension 3 instead of 2."]),
        ([a, b, sign, trivial], [1, 2, 3, 4], ["Given blocks 1 and 2 are equivalent, and were put in one component."]),
        (
            [a, b, sign, trivial],
            [1, 1, 2, 2],
            ["Given blocks 3 and 4 are not all equivalent, and were put in different components."],
        ),
        (
            [a, turned, sign, trivial],
            None,
            ["Given block 2 had its basis turned, to carry the same matrices as the other copies."],
        ),
        (
            [a, (a + b) / np.sqrt(2), sign, trivial],
            None,
            ["Given block 2 moved by 1.7e+00, to be orthogonal to the other copies."],
        ),
        ([a, 2 * b, sign, trivial], None, ["Given block 2 was made orthonormal."]),
        (
            [a, sign, b],
            None,
            [
                "Block 4 was added, to fill the space.",
                "The blocks were reordered, so that the copies in a component follow each other.",
            ],
        ),
    ]:
        found = irrepcert.repair(case.source("generators", rng), bases, labels, rng=5)
        assert found
        assert (found.changes, found.components) == (changes, [1, 1, 2, 3])
        assert np.allclose(np.abs(np.hstack(found.bases[:2]).T @ np.hstack([a, b])), np.eye(6), atol=1e-12)


@pytest.mark.parametrize(("group", "name"), [("complex", "complex"), ("continuous", "quaternionic")])
def test_a_right_block_in_another_encoding_is_turned_within_its_span(group, name, rng):
    case = cases.direct_sum(MIXED[group][0], MIXED[group][1][:2], "R", rng)
    bases = [basis @ cases.haar_unitary(rng, basis.shape[1], "R") for basis in case.bases]
    found = irrepcert.repair(case.sampler(rng), bases, rng=6)
    assert found.changes == [f"Given block 1 had its basis turned, to be in the standard form of {name} type."]
    assert max(map(cases.distance, found.bases, bases)) < 1e-13
    assert found.error < 1e-10


@pytest.mark.parametrize("height", [1 / 8, 2**-10, 2**-20])
@pytest.mark.parametrize("change", [np.eye(3), np.array([[1.0, 0, 1], [0, 2, 0], [0, 0, 1]])])
def test_a_copy_that_is_close_to_another_is_no_repeat(height, change):
    source = irrepcert.Generators([change @ np.eye(3)[[1, 0, 2]] @ np.linalg.inv(change)])
    lines = [change @ line for line in ([1.0, 1, 0], [1, 1, height], [1, -1, 0])]
    assert irrepcert.certify(source, lines, complete=True, rng=1).verdict != "refuted"
    found = irrepcert.repair(source, lines, rng=1)
    assert found
    assert found.components == [1, 1, 2]
    assert not any("dropped" in change or "added" in change for change in found.changes)


def test_a_close_copy_displaces_no_distinct_one():
    lines = [np.array(line) for line in ([1.0, 1, 0], [1, 1, 1 / 128], [0.0, 0, 1], [1.0, -1, 0])]
    found = irrepcert.repair(irrepcert.Permutations([[1, 0, 2]]), lines, rng=1)
    assert "Given block 2 was dropped: it repeats other blocks." in found.changes


def test_bad_input(rng):
    case = mixed("real", "R", rng)
    for arguments, options, message in [
        ((), {}, "give the blocks"),
        (([np.ones((3, 1))],), {}, "the blocks have 3 rows"),
        ((case.bases, [1]), {}, "1 labels for 6 blocks"),
        (([1j * case.bases[0]],), {"field": "R"}, "block 1 is complex"),
    ]:
        with pytest.raises(irrepcert.InputError, match=message):
            irrepcert.repair(case.sampler(rng), *arguments, **options)


def test_blocks_come_back_unchanged_only_if_no_stored_sample_refutes_them(rng):
    """Sample 100 is one that a finder would take, and it moves the constant vector."""
    images = [np.eye(4)[rng.permutation(4)] for _ in range(160)]
    bases = np.hsplit(np.linalg.qr(np.column_stack([np.ones(4), np.eye(4)[:, 1:]]))[0], [1])
    assert irrepcert.repair(irrepcert.Samples(images), bases, rng=1).changes == []
    images[100] = np.diag([1.0, 1, 1, -1])
    found = irrepcert.repair(irrepcert.Samples(images), bases, rng=1)
    assert not found or found.dimensions == [4]


def test_noise_near_epsilon_leaves_a_bound_for_blocks_of_complex_type():
    assert spoiled.fault(1094) is None
