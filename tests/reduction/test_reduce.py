"""Reducing and expanding, the bound on their error, and saving."""

import numpy as np
import pytest
from scipy.sparse import coo_array, csr_matrix

import cases
import irrepcert
from irrepcert.cli import main
from irrepcert.reduction.bases.layout import Layout
from irrepcert.reduction.proving.judge import Judge
from irrepcert.reduction.proving.supply import divide

from .support import MIXED, invariant, mixed, spectrum

SWAP, CYCLE = np.eye(4)[[1, 0, 2, 3]], np.eye(4)[[1, 2, 3, 0]]


@pytest.fixture(scope="module")
def natural():
    return irrepcert.decompose(irrepcert.Generators([SWAP, CYCLE], order=24), rng=0)


@pytest.mark.parametrize("field", "RC")
@pytest.mark.parametrize("name", MIXED)
def test_the_blocks_have_the_eigenvalues_of_the_whole(name, field, rng):
    case = mixed(name, field, rng)
    found, matrix = irrepcert.decompose(case.sampler(rng), rng=1), invariant(case, rng)
    blocks, allowed = found.reduce(matrix), found.error * np.linalg.norm(matrix, 2)
    for block, m, kind in zip(blocks, found.multiplicities, found.types, strict=True):
        assert block.shape == (m * (1 + (kind == "quaternionic")),) * 2
        assert np.iscomplexobj(block) == (kind != "real")
        assert np.array_equal(block, block.conj().T)
    assert np.abs(np.sort(spectrum(found, blocks)) - np.linalg.eigvalsh(matrix)).max() <= allowed < 1e-9
    assert np.linalg.norm(found.expand(blocks) - matrix) <= allowed


@pytest.mark.parametrize("name", MIXED)
def test_reducing_keeps_products_when_the_representation_is_not_unitary(name, rng):
    plain = mixed(name, "R", rng)
    case = plain.skewed(rng, 5)
    change = case.change @ plain.inverse
    x, y = (change @ invariant(plain, rng, hermitian=False) @ np.linalg.inv(change) for _ in range(2))
    found = irrepcert.decompose(case.sampler(rng), rng=2)
    for a, b, product in zip(*found.reduce([x, y, x @ y]), strict=True):
        assert np.allclose(a @ b, product, atol=1e-10)
    assert np.allclose(found.expand(found.reduce(x)), x, atol=1e-10)
    # An invariant form is positive exactly when the blocks of B·B'·form are.
    hermitian = invariant(plain, rng)
    form = np.linalg.inv(change).T @ hermitian @ np.linalg.inv(change)
    blocks = found.reduce(found.basis @ found.basis.T @ form)
    assert all(np.allclose(block, block.conj().T, atol=1e-10) for block in blocks)
    assert sum(spectrum(found, blocks) > 0) == sum(np.linalg.eigvalsh(hermitian) > 0)


@pytest.mark.parametrize("name", ["complex", "continuous"])
@pytest.mark.parametrize("condition", [1, 3])
def test_the_error_covers_a_departure_from_the_standard_form(name, condition, rng):
    """All copies are turned alike, so they stay invariant and harmonised, and the report sees nothing."""
    case = mixed(name, "R", rng)
    case = case.skewed(rng, condition) if condition > 1 else case
    source = irrepcert.Combined(case.sampler(rng))
    right = irrepcert.decompose(source, epsilon=1e-6, rng=3)
    d = right.dimensions[-1]
    turn = np.linalg.qr(np.eye(d) + 1e-6 * rng.standard_normal((d, d)))[0]
    bases = [basis @ (turn * np.sign(np.diag(turn))) if basis.shape[1] == d else basis for basis in right.bases]
    layout = Layout(bases, right.components, right._widths, [])
    found = Judge("R", right.report.options, rng, lambda *_: None).reduction(
        divide(source, 16, lambda *_: None), layout
    )
    matrix = invariant(case, rng, hermitian=False)
    kept = found.expand(found.reduce(matrix))
    dropped = np.linalg.norm(found.projection @ (matrix - kept) @ found.basis) / np.linalg.norm(matrix, 2)
    assert 10 * found.report.decomposition.block_error < dropped <= found.error < 1e-2


def test_sparse_matrices_and_lists(natural):
    matrix = np.ones((4, 4), int) + 2 * np.eye(4, dtype=int)
    for given in (matrix, matrix.tolist(), csr_matrix(matrix), coo_array(matrix), matrix.astype(complex)):
        assert np.allclose(natural.reduce(given), [[[6]], [[2]]])
    for given in ([matrix, coo_array((4, 4))], np.stack([matrix, 0 * matrix]), (x for x in (matrix, 0 * matrix))):
        assert np.allclose(natural.reduce(given), [[[[6]], [[2]]], [[[0]], [[0]]]])
    for scale in (1e-300, 1e300):
        assert np.allclose(np.array(natural.reduce(scale * matrix)) / scale, [[[6]], [[2]]])
    assert natural.reduce([]) == []
    assert np.allclose(natural.expand([6, 2]), matrix)


@pytest.mark.parametrize("name", ["real", "complex", "quaternionic"])
def test_a_matrix_that_is_not_invariant_needs_average(name, rng):
    case = mixed(name, "R", rng).skewed(rng, 2)
    found = irrepcert.decompose(case.source("generators", rng), rng=4)
    mean = matrix = rng.standard_normal(case.change.shape)
    for coset in reversed(case.group.transversals):
        mean = np.mean([g @ mean @ np.linalg.inv(g) for g in map(case.image, coset)], axis=0)
    assert np.allclose(found.expand(found.reduce(matrix, average=True)), mean, atol=1e-10)
    with pytest.raises(irrepcert.InputError, match=r"X, matrix 2 does not commute.*average=True"):
        found.reduce([mean, mean + 1e-6 * matrix])


def test_a_large_error_does_not_let_every_matrix_pass(rng):
    plain = mixed("continuous", "R", rng)
    case = plain.skewed(rng, 300)
    found = irrepcert.decompose(case.sampler(rng), epsilon=1e-4, rng=5)
    matrix = case.change @ plain.inverse @ invariant(plain, rng) @ plain.change @ case.inverse
    assert np.allclose(found.expand(found.reduce(matrix)), matrix, atol=1e-6)
    with pytest.raises(irrepcert.InputError, match="does not commute"):
        found.reduce(rng.standard_normal(matrix.shape))


def test_bad_input(natural, rng):
    spinor = irrepcert.decompose(cases.direct_sum(cases.quaternion(), ["spinor"], "R", rng).sampler(rng), rng=5)
    for call, argument, message in [
        (natural.reduce, np.eye(3), "must be 4x4"),
        (natural.reduce, np.full((4, 4), np.nan), "NaN"),
        (natural.reduce, 1j * np.eye(4), "field='C'"),
        (natural.reduce, "X", "must be a list"),
        (natural.expand, [1], "1 entries for 2 components"),
        (natural.expand, [1, np.eye(2)], "block 2 must be 1x1"),
        (natural.expand, [1, 1j], "of real type"),
        (spinor.expand, [np.diag([1, 2])], "quaternionic type"),
    ]:
        with pytest.raises(irrepcert.InputError, match=message):
            call(argument)


@pytest.mark.parametrize("kind", ["sampler", "samples", "transversals", "generators"])
def test_a_saved_reduction_is_proved_again(kind, rng, tmp_path):
    case, path = mixed("quaternionic", "R", rng).skewed(rng, 2), tmp_path / "job.mat"
    found = irrepcert.repair(case.source(kind, rng, image_error=1e-14), case.bases, case.labels, rng=6)
    found.save(path)
    assert main(["certify", str(path), "--quiet"]) == 0
    job = irrepcert.load(path)
    assert (job.field, job.complete, job.components) == ("R", True, case.labels)
    assert (job.source.sources[0].image_error, job.source.sources[0].kind) == (1e-14, found.report.assumptions.source)
    assert all(map(np.array_equal, job.bases, found.bases))
    if kind == "samples":
        # Blocks that come back unchanged were found from no sample.
        assert (found.changes, len(job.source.sources[0])) == ([], 200)
        irrepcert.decompose(job, rng=8).save(tmp_path / "found.mat")
        assert len(irrepcert.load(tmp_path / "found.mat").source.sources[0]) == 200 - 16
    assert irrepcert.repair(job, rng=7).changes == []
    assert irrepcert.decompose(job, rng=8).dimensions == [1, 1, 4]


def test_saving_keeps_relations_and_replaces_no_file_unasked(tmp_path):
    relations = irrepcert.Relations([SWAP, CYCLE, SWAP @ CYCLE, np.eye(4)], [[0, 1, 2], [1, 1, 1, 1, 3]])
    source = irrepcert.Combined(irrepcert.Generators([SWAP, CYCLE], diameter=6), relations=relations)
    found, path = irrepcert.decompose(source, rng=0), tmp_path / "job.mat"
    path.write_text("mine")
    with pytest.raises(irrepcert.FileError, match="overwrite=True"):
        found.save(path)
    assert path.read_text() == "mine"
    found.save(path, overwrite=True)
    job = irrepcert.load(path)
    assert (job.source.relations.equations, job.source.sources[0].diameter) == (relations.equations, 6)
    assert job.certify()
