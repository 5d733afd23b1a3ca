"""Lie algebras without dense matrices. The truth comes from counting weights, and from dense diagonalisation."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.sparse import block_diag, csc_array, diags_array, eye_array, issparse, kron

import irrepcert
from irrepcert import InputError, LieAlgebra, LimitError
from irrepcert.models.lie import group, surds
from irrepcert.reduction import candidates
from irrepcert.reduction.coordinates.weights import WeightCoordinates
from irrepcert.reduction.finding import by_weights
from lie_models import exchange, hopping, ladder, multiplets, on_site, ring, total

HALF = ladder(0.5)


@pytest.fixture
def no_exponentials(monkeypatch):
    monkeypatch.setattr(group, "_exponentials", lambda _: pytest.fail("an exponential of size n was formed"))


pytestmark = pytest.mark.usefixtures("no_exponentials")


@pytest.fixture(scope="module")
def nine():
    source = LieAlgebra(total(HALF, 9))
    return source, irrepcert.decompose(source, sparse=True, rng=1)


def assert_reduces(found, matrix):
    assert found, found
    assert found.report.assumptions.unproved == []
    assert found.report.p == 0
    assert issparse(found.basis)
    values, blocks = np.linalg.eigvalsh(matrix.toarray()), found.reduce(matrix)
    own = [np.linalg.eigvalsh(block.toarray()).repeat(d) for block, d in zip(blocks, found.dimensions, strict=True)]
    allowed = found.error * np.abs(values).max()
    assert found.error < 1e-8
    assert np.abs(np.sort(np.concatenate(own)) - values).max() < allowed
    assert np.linalg.norm((found.expand(blocks) - matrix).data) < allowed
    sector, last = found.sector(len(blocks) - 1), found.reduce(matrix, component=len(blocks) - 1)
    assert abs(matrix @ sector - sector @ last).max() < allowed


def test_spins_have_the_multiplets_that_their_weights_count(nine):
    _, found = nine
    assert dict(zip(found.dimensions, found.multiplicities, strict=True)) == multiplets(2, 9)
    assert found.basis.nnz <= math.comb(18, 9)
    assert found.report.decomposition.harmonised
    assert_reduces(found, exchange(2, 9))


def test_translations_split_each_spin_by_momentum():
    found = irrepcert.decompose(LieAlgebra(total(ladder(1), 5), ring(3, 5)[:1]), sparse=True, rng=2)
    traces = [multiplets(3, 5, turned) for turned in range(5)]
    counts = {d: np.rint(np.fft.fft([each[d] for each in traces]).real / 5) for d in traces[0]}
    expected = sorted((d, int(m)) for d, own in counts.items() for m in own if m)
    assert sorted(zip(found.dimensions, found.multiplicities, strict=True)) == expected
    assert_reduces(found, exchange(3, 5))


def test_su3_has_its_young_diagrams():
    found = irrepcert.decompose(LieAlgebra(total(hopping(3), 5)), sparse=True, rng=3)
    assert list(zip(found.dimensions, found.multiplicities, strict=True)) == [(3, 5), (6, 6), (15, 5), (21, 1), (24, 4)]
    assert_reduces(found, exchange(3, 5))


def test_a_flip_that_lies_in_the_connected_group_splits_nothing():
    found = irrepcert.decompose(LieAlgebra(total(HALF, 5), ring(2, 5)[2:]), sparse=True, rng=4)
    assert dict(zip(found.dimensions, found.multiplicities, strict=True)) == multiplets(2, 5)
    assert_reduces(found, exchange(2, 5))


def test_a_swap_of_two_algebras_joins_their_components():
    left = [kron(each, np.eye(4), "csr") for each in total(HALF, 2)]
    swap = ring(4, 2)[0]
    found = irrepcert.decompose(LieAlgebra(left, [swap]), sparse=True, rng=5)
    # (0, 0), then (0, 1) with (1, 0), then (1, 1).
    assert (found.dimensions, found.multiplicities) == ([1, 6, 9], [1, 1, 1])
    assert_reduces(found, kron(exchange(2, 2), exchange(2, 2), "csr"))


def test_large_spins_are_lowered_without_loss():
    source = LieAlgebra(total(ladder(12), 2))
    found = irrepcert.decompose(source, rng=6)
    assert found.dimensions == list(range(1, 50, 2))
    assert max(block.distance for block in found.report.blocks) < 1e-10
    assert source.unproved == []
    assert isinstance(found.basis, np.ndarray)


@pytest.mark.parametrize("discrete", [0, 1, 3])
def test_a_charge_goes_orbit_by_orbit(discrete):
    found = irrepcert.decompose(LieAlgebra(total(HALF[2:], 7), ring(2, 7)[:discrete] or None), sparse=True, rng=7)
    # Each weight has C(7, k) states, which make free orbits unless all spins agree.
    sectors = {0: 8, 1: 2 + 6 * 7, 3: 1 + 4 + 4 + 5}
    assert len(found.dimensions) == sectors[discrete]
    assert found.report.assumptions.source == "lie"
    assert found.report.assumptions.notes[0].endswith("dimension 1")
    assert_reduces(found, exchange(2, 7))
    with pytest.raises(InputError, match="does not commute"):
        found.reduce(total([HALF[0] + HALF[1]], 7)[0])


def test_a_charge_on_one_site_brings_its_translates():
    found = irrepcert.decompose(LieAlgebra([on_site(HALF[2], 0, 4)], ring(2, 4)[:1]), sparse=True, rng=8)
    assert (found.dimensions, found.multiplicities) == ([1, 1, 2, 4, 4, 4], [1] * 6)
    assert found.report.assumptions.notes[0].endswith("dimension 4")


def test_charges_that_agree_to_rounding_are_listed():
    found = irrepcert.decompose(LieAlgebra([diags_array([0.3, 0.1 + 0.2, 1.0])]), sparse=True, rng=9)
    assert found.multiplicities == [1, 2]
    assert "are equal" in " ".join(found.report.assumptions.unproved)


def test_charges_have_no_real_form():
    with pytest.raises(InputError, match="field is 'R'"):
        irrepcert.decompose(LieAlgebra(total(HALF[2:], 3)), field="R")


def test_one_wrong_entry_of_a_matrix_is_seen(nine):
    _, found = nine
    matrix = exchange(2, 9).tolil()
    matrix[511, 511] += 1e-5
    with pytest.raises(InputError, match="does not commute"):
        found.reduce(matrix, component=0)
    # The last state belongs to the one multiplet of spin 9/2.
    assert found.reduce(matrix, average=True)[-1].toarray().item() == pytest.approx(9 + 1e-6, abs=1e-12)


def test_the_coordinates_are_restored_from_their_state(nine):
    again = WeightCoordinates.restored(nine[1]._coordinates.state(), [1] * 5, np.random.default_rng(0))
    assert again.reduce(exchange(2, 9), 4, None)[0].item() == pytest.approx(9)


def certified(nine, basis, **options):
    source, found = nine
    return irrepcert.certify(source, basis, sizes=found.bases.sizes, complete=True, rng=1, **options)


def test_one_wrong_entry_of_the_basis_is_refuted(nine):
    basis = nine[1].basis.copy()
    assert certified(nine, basis).decomposition.harmonised
    basis.data[basis.indptr[300]] += 1e-6
    report = certified(nine, basis)
    assert report.verdict == "refuted"
    assert [j for j, block in enumerate(report.blocks) if not block] == [(nine[1].bases.starts <= 300).sum() - 1]


def test_copies_with_their_own_phases_are_certified_but_not_harmonised(nine):
    signs = np.ones(512)
    signs[[0, 100]] = -1
    report = certified(nine, nine[1].basis @ diags_array(signs))
    assert report
    assert len(set(report.decomposition.components)) == 5
    assert not report.decomposition.harmonised


def test_merged_blocks_get_a_witness(nine):
    source, found = nine
    report = irrepcert.certify(source, found.basis, sizes=[4, *found.bases.sizes[2:]], rng=1)
    witness = report.blocks[0].witness
    assert report.verdict == "refuted"
    moved = total(HALF, 9)[0] @ witness
    assert witness.shape == (512, 2)
    assert np.linalg.norm(moved - witness @ (witness.conj().T @ moved)) < 1e-10


def test_a_block_that_is_too_wide_is_left_open():
    report = irrepcert.certify(LieAlgebra([diags_array(np.arange(4200.0))]), eye_array(4200), rng=1)
    assert report.verdict == "inconclusive"
    assert "give their sizes" in report.reason


@pytest.mark.parametrize("matrices", [HALF, HALF[2:]])
def test_a_saved_result_is_proved_again(tmp_path, matrices):
    found = irrepcert.decompose(LieAlgebra(total(matrices, 9), ring(2, 9)[1:2]), sparse=True, rng=1)
    found.save(tmp_path / "job.mat")
    report = irrepcert.load(tmp_path / "job.mat").certify(rng=2)
    assert report
    assert report.assumptions.unproved == []
    if len(matrices) > 1:
        command = [sys.executable, "-m", "irrepcert", "certify", tmp_path / "job.mat"]
        assert subprocess.run(command, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize("matrices", [HALF, HALF[2:]])
@pytest.mark.parametrize("error", [0, 1e-13])
def test_a_stated_error_is_saved_without_exponentials(tmp_path, matrices, error):
    found = irrepcert.decompose(LieAlgebra(total(matrices, 4), image_error=error), sparse=True, rng=1)
    found.save(tmp_path / "job.mat")
    assert irrepcert.load(tmp_path / "job.mat").source.sources[0].matrix_error == error


def test_matrices_that_changed_since_the_proof_are_not_saved(tmp_path):
    matrices = [each.toarray() for each in total(HALF, 3)]
    found = irrepcert.decompose(LieAlgebra(matrices), sparse=True, rng=1)
    matrices[0][1, 2] = 5
    with pytest.raises(InputError, match="was changed"):
        found.save(tmp_path / "job.mat")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["basis", "projection"])
def test_writing_to_the_basis_changes_no_block(name):
    found = irrepcert.decompose(LieAlgebra(total(HALF, 4)), sparse=True, rng=1)
    getattr(found, name).data[:] *= 2
    # Each of the four swaps is 1 on the multiplet of spin 2.
    assert found.reduce(exchange(2, 4))[-1].toarray().item() == pytest.approx(4)


@pytest.mark.parametrize(
    ("labels", "reason"), [([1, 4, 2, 2, 2, 3], "different components"), ([1] * 6, "one component")]
)
def test_wrong_labels_are_refuted(monkeypatch, labels, reason):
    monkeypatch.setattr(sys.modules["irrepcert.certify"], "DENSE_LIE_ENTRIES", 0)
    source = LieAlgebra(total(HALF, 4))
    found = irrepcert.decompose(source, sparse=True, rng=1)
    report = irrepcert.certify(source, found.basis, sizes=found.bases.sizes, components=labels, rng=1)
    assert report.verdict == "refuted"
    assert reason in report.reason


def test_an_epsilon_out_of_reach_ends_the_search(nine):
    stages = []
    found = irrepcert.decompose(nine[0], epsilon=1e-15, rng=1, progress=lambda stage, *_: stages.append(stage))
    assert found.report.verdict == "inconclusive"
    assert "within reach" in found.report.reason
    assert {"lowering the weights", "proving the blocks"} <= set(stages)


def test_the_dense_search_stops_too(monkeypatch):
    monkeypatch.undo()
    tried, candidate = [], candidates._candidate
    monkeypatch.setattr(candidates, "_candidate", lambda *given: tried.append(1) or candidate(*given))
    assert not irrepcert.decompose(LieAlgebra(total(ladder(2), 2)), epsilon=1e-14, rng=1)
    assert len(tried) == 1


def test_a_weight_space_that_is_too_large_is_refused(monkeypatch, nine):
    monkeypatch.setattr(by_weights, "LARGEST_SPACE", 100)
    with pytest.raises(LimitError, match="126 coordinates"):
        irrepcert.decompose(nine[0])


def test_only_a_diagonal_cartan_subalgebra_gives_weight_spaces():
    turn = np.linalg.qr(np.random.default_rng(0).standard_normal((4, 4)))[0]
    plain = [each.toarray() for each in total(HALF, 2)]
    assert by_weights.weight_spaces(LieAlgebra(plain).basis).tolist() == [0, 1, 1, 2]
    assert by_weights.weight_spaces(LieAlgebra([turn @ each @ turn.T for each in plain]).basis) is None
    crossed = [block_diag([HALF[2], 0 * HALF[2]]), block_diag([0 * HALF[2], HALF[0] + HALF[1]])]
    assert by_weights.weight_spaces(LieAlgebra([csc_array(each) for each in crossed]).basis) is None


@pytest.mark.parametrize("size", [7, 2**40])
def test_products_in_bulk_are_exact_or_declined(size):
    rng, n = np.random.default_rng(0), 60

    def drawn():
        entries = zip(*(rng.integers(1, top, 4000).tolist() for top in (2 * n * n, 3, size)), strict=True)
        return {(place, (2, 6)[r - 1]): value * (-1) ** place for place, r, value in entries}

    left, right = drawn(), drawn()
    bracket = surds.difference(surds.surd_product(left, right, n), surds.surd_product(right, left, n))
    assert surds.bulk_product(left, right, n, True) == (bracket if size < 100 else None)
    assert surds.bulk_product(left, right, n, False) == (surds.surd_product(left, right, n) if size < 100 else None)
