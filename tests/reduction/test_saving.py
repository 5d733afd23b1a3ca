"""Each kind of source, saved with its reduction and proved again."""

import numpy as np
import pytest

import irrepcert
from irrepcert.reduction.bases.layout import Layout
from irrepcert.reduction.proving.judge import Judge
from irrepcert.reduction.proving.supply import Supply
from irrepcert.sources import Combined

LISTS = [[1, 0, 2, 3], [1, 2, 3, 0]]
SWAP, CYCLE = (np.eye(4)[:, row] for row in LISTS)
TURN = np.linalg.qr(np.random.default_rng(0).standard_normal((4, 4)))[0]
DENSE = [TURN @ image @ TURN.T for image in (SWAP, CYCLE)]
PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
SPINS = [np.kron(pauli, np.eye(2)) + np.kron(np.eye(2), pauli) for pauli in PAULIS]
FLIP = np.kron(PAULIS[0], PAULIS[0])

SOURCES = {
    "bare": (lambda: irrepcert.Generators(DENSE), [1, 3]),
    "order": (lambda: irrepcert.Generators(DENSE, order=24), [1, 3]),
    "with permutations": (lambda: irrepcert.Generators(DENSE, permutations=LISTS), [1, 3]),
    "permutations": (lambda: irrepcert.Permutations(LISTS), [1, 3]),
    "lie": (lambda: irrepcert.LieAlgebra(SPINS, image_error=1e-15), [1, 3]),
    "lie and discrete": (lambda: irrepcert.LieAlgebra(SPINS[2:], [FLIP]), [1, 1, 2]),
    "checks": (lambda: Combined(irrepcert.Generators(DENSE, permutations=LISTS), checks=[DENSE[0] @ DENSE[1]]), [1, 3]),
    "lie and checks": (lambda: Combined(irrepcert.LieAlgebra(SPINS), checks=[FLIP]), [1, 3]),
}


@pytest.mark.parametrize("name", SOURCES)
def test_every_source_is_saved(name, tmp_path):
    make, dimensions = SOURCES[name]
    source = make()
    found = irrepcert.decompose(source, rng=1)
    found.save(tmp_path / "job.mat")
    job = irrepcert.load(tmp_path / "job.mat")
    report, given = job.certify(rng=2), source.sources[0] if isinstance(source, Combined) else source
    assert (bool(report), report.p, found.dimensions) == (True, 0, dimensions)
    assert report.assumptions.notes == found.report.assumptions.notes
    for attribute in ("kind", "order", "matrix_error", "permutations"):
        assert np.array_equal(getattr(job.source.sources[0], attribute, None), getattr(given, attribute, None))
    if isinstance(source, Combined):
        assert np.array_equal(job.source.checks[-1].dense(), source.checks[0].dense())


def test_a_refuted_search_does_not_point_to_repair():
    source, options = Combined(irrepcert.Permutations(LISTS)), irrepcert.Options(1e-8, 1e-7)
    judge = Judge("R", options, np.random.default_rng(0), lambda *_: None)
    report = judge.reduction(Supply([], 0.0, source), Layout([np.eye(4)], [1], [1], [])).report
    assert report.verdict == "refuted"
    assert "irrepcert.repair" not in str(irrepcert.Report.from_json(report.to_json()))
    assert "irrepcert.repair" in str(irrepcert.certify(source, [np.eye(4)]))
