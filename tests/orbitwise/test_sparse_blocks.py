"""`certify` and `repair` on very many sparse blocks that were made elsewhere."""

import sys

import numpy as np
import pytest
from scipy.sparse import block_diag, csc_array, csr_array, diags_array, eye_array, hstack

import irrepcert
from irrepcert.numerics.block_lists import large_sparse
from reduction.monomial_groups import HEISENBERG, matrix_of, spin_ring

SITES = 13
N = 2**SITES


@pytest.fixture(autouse=True)
def without_the_dense_proof(monkeypatch):
    monkeypatch.setattr(sys.modules["irrepcert.certify"], "LARGEST_DENSE", 0)


def test_the_dense_proof_supplies_a_block_error_where_it_fits(monkeypatch):
    module, swap = sys.modules["irrepcert.certify"], irrepcert.Permutations([[1, 0, 3, 2]])
    lines = csc_array(np.kron(np.eye(2), [[1, 1], [1, -1]]))
    monkeypatch.setattr(module, "large_sparse", lambda bases, sizes, _: large_sparse(bases, sizes, least=0))
    assert certify(swap, lines, complete=True).decomposition.block_error is None
    monkeypatch.setattr(module, "LARGEST_DENSE", 4)
    assert certify(swap, lines, complete=True).decomposition.block_error < 1e-12


@pytest.fixture(scope="module")
def momenta():
    """The translation of a ring, its Bloch states side by side, and the momentum of each."""
    states = np.arange(N)
    shifts = np.array([(states << t | states >> (SITES - t)) & (N - 1) for t in range(SITES)])
    orbits, steps = shifts[:, shifts.min(axis=0) == states].T, np.arange(SITES)
    columns, labels = [], []
    for k in range(SITES):
        own = orbits[1:-1] if k else orbits
        waves = np.tile(np.exp(2j * np.pi * (k * steps % SITES) / SITES), len(own))
        matrix = csc_array((waves, (own.ravel(), np.arange(len(own)).repeat(SITES))), shape=(N, len(own)))
        columns.append(matrix @ diags_array(1 / np.sqrt(abs(matrix).power(2).sum(axis=0))))
        labels += [k] * len(own)
    return irrepcert.Generators([matrix_of(shifts[1])]), csc_array(hstack(columns)), labels


def certify(source, matrix, **options):
    return irrepcert.certify(source, matrix, **{"sizes": np.ones(matrix.shape[1], int), "rng": 1, **options})


def test_bloch_states_are_certified(momenta):
    source, matrix, labels = momenta
    for components in (labels, "auto"):
        report = certify(source, matrix, components=components, complete=True)
        assert report
        assert (report.decomposition.harmonised, report.assumptions.unproved) == (True, [])
        assert report.decomposition.block_error < 1e-10
    assert report.decomposition.components == [k + 1 for k in labels]
    assert certify(source, matrix @ diags_array(np.arange(1.0, N + 1)), components=labels)


@pytest.mark.parametrize("row", [None, 77])
@pytest.mark.parametrize(("size", "verdict"), [(1e-3, "refuted"), (3e-7, "refuted"), (1e-13, "certified")])
def test_one_wrong_entry_is_refuted(row, size, verdict, momenta):
    source, matrix, _ = momenta
    row = matrix.indices[matrix.indptr[5000]] if row is None else row
    report = certify(source, matrix + csc_array(([size], ([row], [5000])), shape=(N, N)), complete=True)
    assert report.verdict == verdict
    assert [j for j, block in enumerate(report.blocks) if not block] == ([5000] if verdict == "refuted" else [])
    # The tilt is at least this far from every invariant line.
    assert report.blocks[5000].distance >= size / 2


def test_faults_of_the_whole_are_refuted(momenta):
    source, matrix, labels = momenta
    twice = matrix[:, [*range(N - 1), N - 2]]
    for given, options, text in [
        (matrix[:, 1:], {"complete": True}, f"they cover {N - 1} of {N}"),
        (twice, {"complete": True}, f"blocks {N - 1} and {N} overlap"),
        (hstack([matrix, matrix[:, :1]]), {"components": "auto"}, f"add up to {N + 1}"),
        (matrix, {"components": [*labels[:-1], 0]}, f"blocks 1 and {N} are inequivalent"),
        (matrix, {"components": [*labels[:-1], 99]}, f"and {N} are equivalent"),
        (matrix, {"sizes": [1] * 631 + [2] + [1] * (N - 633)}, "block 632: irreducibility"),
    ]:
        report = certify(source, given, **options)
        assert report.verdict == "refuted"
        assert text in report.reason
    witness = report.blocks[631].witness
    assert np.linalg.norm(witness - matrix[:, 631:633] @ (matrix[:, 631:633].conj().T @ witness)) < 1e-12


def test_oblique_copies_and_blocks_over_several_orbits(momenta):
    source, matrix, labels = momenta
    alike = np.flatnonzero(np.diff(labels) == 0)[::2]
    mixed = matrix @ (eye_array(N) + csr_array((np.full(len(alike), 3.0), (alike, alike + 1)), shape=(N, N)))
    report = certify(source, mixed, components=labels, complete=True)
    assert report
    assert report.decomposition.block_error is None


def test_bad_input(momenta):
    source, matrix, _ = momenta
    hole = matrix @ diags_array(1.0 * (np.arange(N) != 7))
    for given, options, message in [
        (hole, {}, "block 8 is rank-deficient"),
        (matrix * np.nan, {}, "NaN"),
        (matrix[1:], {}, f"the blocks have {N - 1} rows"),
        (matrix, {"field": "R"}, "a block is complex"),
        (matrix, {"sizes": [1, 2]}, "sizes add up to 3"),
    ]:
        with pytest.raises(irrepcert.InputError, match=message):
            certify(source, given, **options)


@pytest.fixture(scope="module")
def ring():
    images, hamiltonian = spin_ring(SITES)
    source = irrepcert.Generators(images)
    found = irrepcert.decompose(source, sparse=True, rng=2)
    sizes = np.repeat(found.dimensions, found.multiplicities)
    return source, found, sizes, hamiltonian, min(map(HEISENBERG["lowest"], found.reduce(hamiltonian)))


def test_copies_need_not_be_harmonised(ring, rng):
    source, found, sizes, hamiltonian, energy = ring
    turned = found.basis @ block_diag([rng.standard_normal((d, d)) + 2 * np.eye(d) for d in sizes])
    report = irrepcert.certify(source, turned, sizes=sizes, complete=True, rng=3)
    assert report
    assert (report.decomposition.components, report.decomposition.harmonised) == (found.components, None)
    repaired = irrepcert.repair(source, turned, found.components, sizes=sizes, sparse=True, rng=4)
    assert (repaired.components, len(repaired.changes)) == (found.components, 1)
    assert "given another basis" in repaired.changes[0]
    assert min(map(HEISENBERG["lowest"], repaired.reduce(hamiltonian))) == pytest.approx(energy, abs=1e-10)


def test_repair_touches_only_the_orbits_that_need_it(ring):
    source, found, sizes, hamiltonian, energy = ring
    matrix = csc_array(found.basis)
    spoiled = matrix + csc_array(([1e-4], ([matrix.indices[-1]], [N - 1])), shape=(N, N))
    merged = [2, *sizes[3:]]
    repaired = irrepcert.repair(source, spoiled[:, 1:], sizes=merged, sparse=True, rng=5)
    assert repaired
    assert (repaired.dimensions, repaired.multiplicities) == (found.dimensions, found.multiplicities)
    text = " ".join(repaired.changes)
    assert "Given block 1 was split" in text
    assert "was added" in text
    assert min(map(HEISENBERG["lowest"], repaired.reduce(hamiltonian))) == pytest.approx(energy, abs=1e-10)
    moved = abs(csc_array(repaired.basis) - matrix).max(axis=0).toarray().ravel()
    assert moved[found.multiplicities[0] :].max() < 1e-3
    assert np.count_nonzero(moved > 1e-12) < 2 * found.multiplicities[0]
