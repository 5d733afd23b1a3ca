"""Decomposing and reducing orbit by orbit."""

import itertools
import json
import math

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.sparse import csr_array, diags_array, eye_array, issparse

import irrepcert
from irrepcert.cli import main
from irrepcert.numerics import memory
from irrepcert.reduction.finding import by_kinds

from .monomial_groups import (
    FROBENIUS,
    HEISENBERG,
    QUATERNIONS,
    averaged,
    fermion_ring,
    matrix_of,
    regular,
    scrambled,
    spin_ring,
)
from .support import parts, spectrum

ROOTS = np.exp(2j * np.pi * np.arange(6) / 6)


def quaternions(rng):
    return scrambled([regular(QUATERNIONS)] * 5, rng, (1.0, -1.0))


def frobenius(rng):
    return scrambled([regular(FROBENIUS)] * 3 + [[*map(csr_array, FROBENIUS)]] * 4, rng)


def with_phases(rng):
    return scrambled([regular(FROBENIUS)] * 3 + [[*map(csr_array, FROBENIUS)]] * 4, rng, ROOTS)


def with_gauge(rng):
    return scrambled(
        [[*map(csr_array, QUATERNIONS)]] * 9 + [regular(QUATERNIONS)] * 2, rng, np.exp(7j * rng.random(50))
    )


# From the character tables: Q8 has four lines and one plane; the group of order 21 has 1, ω, ω², 3 and its conjugate.
CASES = [
    (quaternions, "R", [(1, 5, "real")] * 4 + [(4, 5, "quaternionic")]),
    (quaternions, "C", [(1, 5, None)] * 4 + [(2, 10, None)]),
    (frobenius, "R", [(1, 7, "real"), (2, 3, "complex"), (6, 13, "complex")]),
    (with_phases, "C", [(1, 3, None), (1, 3, None), (1, 7, None), (3, 13, None), (3, 13, None)]),
    (with_gauge, "C", [(1, 2, None)] * 4 + [(2, 13, None)]),
]


@pytest.mark.parametrize(("make", "field", "expected"), CASES)
def test_every_type_is_reduced_sector_by_sector(make, field, expected, rng):
    images = make(rng)
    found, n = irrepcert.decompose(irrepcert.Generators(images), field=field, sparse=True, rng=1), images[0].shape[0]
    assert parts(found) == expected
    assert (found.report.assumptions.unproved, found.report.p, found.report.decomposition.harmonised) == ([], 0, True)
    assert len(found._layout.bases.tables) <= 2, "scrambled copies of an orbit are of one kind"
    assert all(map(issparse, (found.basis, found.projection, found.bases[-1], found.sector(0))))
    assert np.array_equal(np.hstack([basis.toarray() for basis in found.bases]), found.basis.toarray())
    assert abs(found.projection @ found.basis - eye_array(n)).max() < 1e-13
    matrix = averaged(images, rng, field == "C")
    blocks, size = found.reduce(matrix), np.linalg.norm(matrix.toarray(), 2)
    assert all(issparse(block) and not (block != block.conj().T).nnz for block in blocks)
    values = np.sort(spectrum(found, [block.toarray() for block in blocks]))
    assert np.abs(values - np.linalg.eigvalsh(matrix.toarray())).max() <= found.error * size < 1e-9 * size
    other = averaged(images, rng, field == "C", hermitian=False)
    for i, block in enumerate(found.reduce(other)):
        sector = found.sector(i)
        assert abs(found.reduce(other, component=i) - block).max() < 1e-12
        assert abs(other @ sector - sector @ block).max() < 1e-12
        assert abs(sector.conj().T @ sector - eye_array(block.shape[0])).max() < 1e-13
    assert abs(found.expand(found.reduce(other)) - other).max() < 1e-12
    assert np.allclose(found.expand(found.reduce(other.toarray())), other.toarray(), atol=1e-12, rtol=0)


@pytest.mark.parametrize(("make", "field"), [case[:2] for case in CASES])
def test_the_error_bounds_what_is_dropped_and_the_dense_proof_agrees(make, field, rng):
    images = make(rng)
    source, matrix = irrepcert.Generators(images), averaged(images, rng, field == "C", hermitian=False).toarray()
    found = irrepcert.decompose(source, field=field, rng=2)
    assert not any(map(issparse, (found.basis, found.bases[0], found.sector(0), *found.reduce(csr_array(matrix)))))
    dropped = np.linalg.solve(found.basis, (matrix - found.expand(found.reduce(matrix))) @ found.basis)
    assert 0 < np.linalg.norm(dropped) <= found.error * np.linalg.norm(matrix, 2)
    again = irrepcert.certify(source, found.bases, components=found.components, complete=True, field=field, rng=3)
    assert again.decomposition.harmonised
    assert [block.type for block in again.blocks] == [block.type for block in found.report.blocks]


@pytest.mark.parametrize(("make", "field"), [case[:2] for case in CASES])
def test_the_order_of_components_is_that_of_the_dense_search(make, field, rng):
    images = make(rng)
    ours, theirs = (
        irrepcert.decompose(irrepcert.Generators(images, image_error=error), field=field, epsilon=1e-4, rng=4)
        for error in (None, 1e-10)
    )
    assert theirs.report.assumptions.unproved
    for i in range(len(ours.dimensions)):
        one, other = (
            np.hstack([b for b, c in zip(f.bases, f.components, strict=True) if c == i + 1]) for f in (ours, theirs)
        )
        assert np.allclose(one @ one.conj().T, other @ other.conj().T, atol=1e-8)


def test_the_average_is_reduced_on_request(rng):
    images = frobenius(rng)
    found, start = irrepcert.decompose(irrepcert.Generators(images), sparse=True, rng=5), rng.standard_normal((91, 91))
    shift, double = (image.toarray() for image in images)
    group = [np.linalg.matrix_power(shift, a) @ np.linalg.matrix_power(double, b) for a in range(7) for b in range(3)]
    mean = np.mean([g @ start @ g.T for g in group], axis=0)
    assert np.allclose(found.expand(found.reduce(start, average=True)), mean, atol=1e-13)


@pytest.fixture(scope="module")
def sixteen():
    images, hamiltonian = spin_ring(16)
    source = irrepcert.Generators(images)
    return source, irrepcert.decompose(source, rng=6), hamiltonian


def test_sixteen_spins_have_their_ground_energy(sixteen):
    _, found, hamiltonian = sixteen
    assert found.sparse
    assert found.report.assumptions.order == 64
    assert min(map(HEISENBERG["lowest"], found.reduce(hamiltonian))) == pytest.approx(-7.142296360617, abs=1e-11)


def test_the_triangular_torus_has_its_ground_energy():
    energy, found = HEISENBERG["ground_energy"](*HEISENBERG["triangular"](4))
    assert (energy, found.report.assumptions.order) == (pytest.approx(-8.555515, abs=1e-6), 16 * 12 * 2)


@pytest.mark.parametrize("particles", [3, 4])
def test_fermions_keep_their_signs(particles):
    """The energies of free fermions are sums of distinct one-particle energies."""
    images, hamiltonian = fermion_ring(10, particles)
    found = irrepcert.decompose(irrepcert.Generators(images), sparse=True, rng=7)
    sums = [*map(sum, itertools.combinations(-2 * np.cos(2 * np.pi * np.arange(10) / 10), particles))]
    assert np.allclose(np.sort(spectrum(found, found.reduce(hamiltonian.toarray()))), np.sort(sums), atol=1e-12)


@pytest.mark.parametrize("size", [1.0, 1e-6])
@pytest.mark.parametrize("place", [(1, 1), (40_000, 123), (65_534, 65_535)])
def test_one_wrong_entry_is_noticed(place, size, sixteen):
    _, found, hamiltonian = sixteen
    spoiled = hamiltonian + csr_array(([size], ([place[0]], [place[1]])), shape=hamiltonian.shape)
    with pytest.raises(irrepcert.InputError, match=r"does not commute.*another matrix"):
        found.reduce(spoiled, component=0)


def test_many_blocks_make_a_short_report(sixteen):
    report = sixteen[1].report
    assert len(report.blocks) > 30_000
    assert len(set(map(id, report.blocks))) == len(sixteen[1].dimensions)
    assert len(str(report).splitlines()) < 40
    assert len(report.to_json()) < 20_000
    assert irrepcert.Report.from_json(report.to_json()) == report
    for runs in ("0*5", "0*99999999999", "x", "-1"):
        with pytest.raises(irrepcert.FileError, match="damaged"):
            irrepcert.Report.from_json(json.dumps(json.loads(report.to_json()) | {"block_runs": runs}))


def test_a_saved_sparse_reduction_is_proved_again(sixteen, tmp_path, capsys):
    sixteen[1].save(tmp_path / "job.mat")
    assert main(["certify", str(tmp_path / "job.mat"), "--quiet", "--json"]) == 0
    report = irrepcert.Report.from_json(capsys.readouterr().out)
    assert report.decomposition.components == sixteen[1].components
    assert (report.decomposition.complete, report.decomposition.harmonised) == (True, True)
    again = irrepcert.repair(irrepcert.load(tmp_path / "job.mat"), rng=8)
    assert (again.changes, again.dimensions) == ([], sixteen[1].dimensions)
    assert abs(again.reduce(sixteen[2], component=3) - sixteen[1].reduce(sixteen[2], component=3)).max() < 1e-12


def test_a_dense_reduction_has_sectors_too(rng):
    turn = np.linalg.qr(rng.standard_normal((16, 16)))[0]
    images = [turn @ block_diag(g.toarray(), g.toarray()) @ turn.T for g in regular(QUATERNIONS)]
    matrix = averaged([*map(csr_array, images)], rng, hermitian=False)
    found = irrepcert.decompose(irrepcert.Generators(images), sparse=True, rng=9)
    assert all(map(issparse, (found.basis, found.projection, *found.bases)))
    for i in range(5):
        assert abs(matrix @ found.sector(i) - found.sector(i) @ found.reduce(matrix, component=i)).max() < 1e-11
    for wrong in (5, -1, 1.0, True, "1"):
        with pytest.raises(irrepcert.InputError, match="from 0 to 4"):
            found.sector(wrong)


def test_limits_are_named(monkeypatch):
    with pytest.raises(irrepcert.LimitError, match=r"one orbit of coordinates has 100,000 points.*subgroup"):
        irrepcert.decompose(irrepcert.Permutations(np.roll(np.arange(100_000), 1)))
    signs = [diags_array(np.exp(2j * np.pi * (np.arange(2**15) >> shift & 255) / 256)) for shift in (0, 8)]
    with pytest.raises(irrepcert.LimitError, match="32,768 kinds of orbit"):
        irrepcert.decompose(irrepcert.Generators(signs))
    swap = matrix_of(np.arange(30_000) ^ 1)
    with pytest.raises(irrepcert.LimitError, match="dimension 30,000 with dense matrices is beyond the limit"):
        irrepcert.decompose(irrepcert.Generators([swap], image_error=1e-6))
    monkeypatch.setattr(memory, "free_memory", lambda: 1e8)
    with pytest.raises(irrepcert.LimitError, match=r"orbits of up to 5,000 points needs about .* GB"):
        irrepcert.decompose(irrepcert.Permutations(np.roll(np.arange(5000), 1)))
    found = irrepcert.decompose(irrepcert.Generators([swap]), sparse=False)
    with pytest.raises(irrepcert.LimitError, match=r"a dense 30,000 x 30,000 matrix.*sparse=True"):
        _ = found.basis


def test_a_tolerance_below_rounding_is_not_certified(sixteen):
    found = irrepcert.decompose(sixteen[0], epsilon=1e-17, rng=10)
    assert (found.report.verdict, found.error) == ("inconclusive", math.inf)


@pytest.mark.parametrize("phase", [1, -1, 1j])
def test_a_large_orbit_is_decomposed_from_its_root(phase, monkeypatch):
    """S7 on ordered triples has 34 orbitals. A sign, or a phase on both generators, changes no multiplicity."""
    triples = list(itertools.permutations(range(7), 3))
    place = {triple: i for i, triple in enumerate(triples)}
    generators = [1, 0, *range(2, 7)], [*range(1, 7), 0]
    images = [matrix_of([place[tuple(g[i] for i in triple)] for triple in triples]) for g in generators]
    started, original = [], by_kinds.subspaces_from_root
    monkeypatch.setattr(by_kinds, "subspaces_from_root", lambda *given: started.append(original(*given)) or started[-1])
    found = irrepcert.decompose(irrepcert.Generators([phase * images[0], images[1]]), rng=11)
    assert (bool(found), sum(m * m for m in found.multiplicities)) == (True, 34)
    assert [len(each) for each in started] == [14]


def test_components_whose_characters_mostly_vanish():
    """Clock and shift matrices of order 23 have 22 faithful irreducibles, which only the centre tells apart."""
    steps = np.arange(23)
    shift, phases = matrix_of(np.roll(steps, 1)), np.exp(2j * np.pi * steps / 23)
    summands = [[shift, diags_array(phases[k * steps % 23])] for k in range(1, 23)] * 2
    found = irrepcert.decompose(irrepcert.Generators(scrambled(summands, np.random.default_rng(1))), rng=12)
    assert parts(found) == [(23, 2, None)] * 22
    assert len(set(map(id, found.report.blocks))) == 22
