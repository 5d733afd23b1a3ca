"""The proof orbit by orbit on input that is unusual, or that changes afterwards."""

import sys

import numpy as np
import pytest
from scipy.sparse import block_diag, csc_array, diags_array, eye_array

import irrepcert
from irrepcert.groups import kinds
from irrepcert.numerics import memory
from irrepcert.numerics.sparse import index_type
from irrepcert.orbitwise import stacks
from irrepcert.reduction.bases import orbit_basis

PAIRS = 2520
N = 2 * PAIRS
SWAP = irrepcert.Permutations([np.arange(N) ^ 1])
ONES = np.ones(N, int)


@pytest.fixture(autouse=True)
def without_the_dense_proof(monkeypatch):
    monkeypatch.setattr(sys.modules["irrepcert.certify"], "LARGEST_DENSE", 0)


@pytest.fixture
def basis():
    """The even and then the odd combination of each pair."""
    values = np.r_[np.ones(N), np.tile([1, -1], PAIRS)] / np.sqrt(2)
    return csc_array((values, np.tile(np.arange(N), 2), np.arange(0, 2 * N + 1, 2)))


def with_entry(row, column, size):
    return eye_array(N) + csc_array(([size], ([row], [column])), shape=(N, N))


@pytest.mark.parametrize("bits", [np.random.Philox(key=3), np.random.RandomState(3)._bit_generator])
def test_any_generator_of_random_numbers_will_do(bits):
    found = irrepcert.decompose(irrepcert.Permutations([[1, 2, 0], [1, 0, 2]]), rng=np.random.Generator(bits))
    assert (bool(found), found.dimensions) == (True, [1, 2])


def test_a_reduction_does_not_follow_the_callers_matrix(basis):
    found = irrepcert.repair(SWAP, basis, sizes=ONES, sparse=True, rng=1)
    assert found.changes == []
    basis.data *= 2
    assert abs(found.reduce(eye_array(N), component=1) - eye_array(PAIRS)).max() < 1e-14
    assert abs(found.bases[0]).max() == pytest.approx(0.5**0.5)


def test_slightly_oblique_copies_are_made_orthogonal(basis):
    found = irrepcert.repair(SWAP, basis @ with_entry(0, 1, 1e-5), sizes=ONES, sparse=True, rng=1)
    assert "moved" in found.changes[0]
    assert abs(found.projection @ found.basis - eye_array(N)).max() < 1e-14


@pytest.mark.parametrize("scale", [1e200, 1e-155, 1e-200])
@pytest.mark.parametrize("count", [1, 100])
def test_an_extreme_scale_is_named_as_the_cause(scale, count, basis):
    scaled = basis @ diags_array(np.where(np.arange(N) >= N - count, scale, 1))
    report = irrepcert.certify(SWAP, scaled, sizes=ONES, complete=True, rng=1)
    assert report.verdict == "inconclusive"
    assert "extremely large or small" in report.reason


def test_a_block_that_was_not_examined_names_one_that_was(basis):
    basis.data[: 2 * 40 : 2] += 8e-9 + 2e-11 * np.arange(40)
    report = irrepcert.certify(SWAP, basis, sizes=ONES, rng=1)
    assert "See block 40" in report.blocks[0].reason
    assert "not examined" not in report.blocks[39].reason


def test_forgotten_sizes_are_suggested():
    with pytest.raises(irrepcert.LimitError, match="give their sizes"):
        irrepcert.certify(irrepcert.Permutations([np.arange(2**20) ^ 1]), eye_array(2**20))


def test_indices_do_not_overflow(monkeypatch):
    assert (index_type(2**31 - 1), index_type(2**31)) == (np.int32, np.int64)
    monkeypatch.setattr(orbit_basis, "index_type", lambda _: np.int64)
    wide = irrepcert.decompose(SWAP, sparse=True, rng=1).basis
    assert wide.indptr.dtype == np.int64
    assert abs(wide.T @ wide - eye_array(N)).max() < 1e-14
    monkeypatch.setattr(kinds, "_MOST_EDGES", 3 * N)
    with pytest.raises(irrepcert.LimitError, match="the limit is 2"):
        irrepcert.decompose(irrepcert.Permutations([np.arange(N) ^ i for i in (1, 2, 3)]))


def test_the_dense_proof_takes_over_where_only_it_fits(monkeypatch):
    def refuse(*_):
        raise irrepcert.LimitError("no room")

    module = sys.modules["irrepcert.certify"]
    monkeypatch.setattr(module, "DENSE_ENTRIES", 0)
    monkeypatch.setattr(stacks, "require_memory", refuse)
    given = irrepcert.Permutations([[1, 0]]), csc_array([[1.0, 1], [1, -1]])
    with pytest.raises(irrepcert.LimitError, match="no room"):
        irrepcert.certify(*given, sizes=[1, 1])
    monkeypatch.setattr(module, "LARGEST_DENSE", 2)
    assert irrepcert.certify(*given, sizes=[1, 1])


def test_expanding_full_blocks_is_refused_before_it_starts(monkeypatch):
    found = irrepcert.decompose(SWAP, sparse=True, rng=1)
    monkeypatch.setattr(memory, "free_memory", lambda: 1e8)
    with pytest.raises(irrepcert.LimitError, match=f"expanding blocks with {2 * PAIRS**2:,} entries"):
        found.expand([np.ones((PAIRS, PAIRS))] * 2)
    assert abs(found.expand([eye_array(PAIRS)] * 2) - eye_array(N)).max() < 1e-14


def test_added_blocks_are_turned_to_the_given_ones():
    triples = np.arange(N).reshape(-1, 3)
    source = irrepcert.Permutations([triples[:, order].ravel() for order in ([1, 2, 0], [1, 0, 2])])
    plane = np.linalg.qr([[1.0, 2], [2, -5], [-3, 3]])[0]
    given = csc_array(block_diag([plane] * (N // 3)))[:, 200:]
    found = irrepcert.repair(source, given, sizes=[2] * (N // 3 - 100), sparse=True, rng=1)
    assert ["added" in change for change in found.changes] == [True]
    assert abs(found.basis[:, : given.shape[1]] - given).max() < 1e-14


def test_badly_conditioned_bases_do_not_pass_for_leaks(rng):
    turn = irrepcert.Permutations([np.arange(N).reshape(-1, 3)[:, [1, 2, 0]].ravel()])
    plane = np.array([[1, 1], [-1, 1], [0, -2]])
    planes = block_diag([plane @ [[1, 1], [0, 1e-5]] @ np.linalg.qr(each)[0] for each in rng.random((N // 3, 2, 2))])
    report = irrepcert.certify(turn, planes, sizes=[2] * (N // 3), components="auto", rng=1)
    assert report
    assert report.decomposition.components == [1] * (N // 3)
