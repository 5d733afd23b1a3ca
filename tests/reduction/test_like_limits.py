"""`like` with inexact, badly scaled and skew matrices, and the numbers by which components are asked for."""

import re

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag, expm

import irrepcert
from irrepcert.reduction.proving.judge import Judge

RING = [np.roll(np.eye(7), 1, 0), np.eye(7)[::-1]]
HALF = [np.array([[0.0, 1], [0, 0]]), np.array([[0.0, 0], [1, 0]]), np.diag([0.5, -0.5])]
THREE = [sum(np.kron(np.kron(np.eye(2**i), a), np.eye(4 >> i)) for i in range(3)) for a in HALF]


def plane(k):
    return [expm(2 * np.pi * k / 7 * np.array([[0, -1], [1, 0]])), np.diag([1.0, -1])]


@pytest.mark.parametrize("noise", [3e-8, 1e-6, 3e-5])
@pytest.mark.parametrize(
    ("source", "exact", "copies"), [(irrepcert.Generators(RING), plane(1), 1), (irrepcert.LieAlgebra(THREE), HALF, 2)]
)
def test_an_inexact_copy_is_not_said_to_be_absent(source, exact, copies, noise):
    like = [list(exact + noise * np.random.default_rng(0).standard_normal((len(exact), 2, 2)))]
    strict, loose = (irrepcert.decompose(source, like=like, epsilon=epsilon, rng=0) for epsilon in (1e-8, 1e-3))
    assert not strict
    assert "only to within" in strict.report.reason
    assert loose
    assert loose.multiplicities[0] == strict.multiplicities[0] == copies


def test_a_charge_within_epsilon_occurs_and_one_beyond_does_not():
    source, like = irrepcert.LieAlgebra([np.diag([1, 2, np.pi])]), [[np.pi + np.sqrt(2) * 1e-6]]
    for epsilon, copies in ((1e-4, 1), (1e-8, 0)):
        found = irrepcert.decompose(source, like=like, epsilon=epsilon, rng=0)
        assert found
        assert found.multiplicities[0] == copies


@pytest.mark.parametrize("digits", [2, 3])
def test_a_reducible_one_is_refused_beside_a_rounded_source(digits):
    turn = expm(np.triu(np.ones((7, 7))) - np.tril(np.ones((7, 7))))
    source = irrepcert.Generators([(turn @ each @ turn.T).round(digits) for each in RING])
    with pytest.raises(irrepcert.InputError, match="reducible"):
        irrepcert.decompose(source, like=[list(map(block_diag, plane(1), plane(2)))], epsilon=0.1, rng=0)


def test_the_claim_says_how_lie_matrices_are_scaled():
    found = irrepcert.decompose(irrepcert.LieAlgebra([1e8 * a for a in THREE]), like=[[1e8 * a for a in HALF]], rng=0)
    assert found
    assert "to a largest entry of 1" in found.report.claims[0].reason


@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize(
    ("kind", "matrices", "small"),
    [
        (irrepcert.Generators, [np.kron(np.eye(2), each) for each in RING], plane(1)),
        (irrepcert.Generators, [np.kron(np.eye(60), each) for each in RING], plane(1)),
        (irrepcert.LieAlgebra, THREE, HALF),
    ],
)
def test_skew_matrices_give_sectors_of_their_first_columns(kind, matrices, small, is_sparse):
    skew = np.array([[1, 0.5], [0.25, 2]])
    like = [[np.linalg.solve(skew, each @ skew) for each in small]]
    found = irrepcert.decompose(kind(matrices), like=like, sparse=is_sparse, rng=0)
    basis, sector = (sparse.csr_array(each).toarray() for each in (found.basis, found.sector(0)))
    firsts = basis[:, : 2 * found.multiplicities[0] : 2]
    assert found
    assert np.allclose(sector, firsts / np.linalg.norm(firsts, axis=0))
    assert np.allclose(matrices[0] @ basis[:, :2], basis[:, :2] @ like[0][0])
    rng = np.random.default_rng(0)
    blocks = [rng.standard_normal((m, m)) for m in found.multiplicities]
    assert np.allclose(found.expand(blocks) @ sector, sector @ blocks[0])


def test_the_proofs_of_like_fit_in_what_four_attempts_leave(monkeypatch):
    shares, real = [], Judge._certify

    def noting(self, *arguments):
        shares.append(2.0 ** -(self.candidates + 1))
        return real(self, *arguments)

    monkeypatch.setattr(Judge, "_certify", noting)
    turn = expm(np.triu(np.ones((7, 7))) - np.tril(np.ones((7, 7))))
    source = irrepcert.Generators([turn @ each @ turn.T for each in RING])
    assert irrepcert.decompose(source, rng=0)
    before = len(shares)
    assert irrepcert.decompose(source, like=[plane(1)], rng=0)
    assert 0 < 4 * sum(shares[2 * before :]) <= 1 / 16


def test_the_table_shows_the_number_that_the_methods_take():
    found = irrepcert.decompose(irrepcert.Generators(RING), like=[[1, -1], plane(2)], rng=0)
    header, *rows = (re.split(r"\s+", line.strip()) for line in repr(found).splitlines()[1:-1])
    assert header[:3] == ["index", "label", "dimension"]
    assert [row[:2] for row in rows] == [[str(c), str(c + 1)] for c in range(5)]
    assert found.index([2 * np.cos(4 * np.pi / 7), 0]) == 1
    assert rows[1][2] == "2"


def test_polishing_that_diverges_does_not_blame_bases_that_nobody_gave():
    turn = expm(np.triu(np.ones((7, 7))) - np.tril(np.ones((7, 7))))
    found = irrepcert.decompose(irrepcert.Generators([(turn @ each @ turn.T).round(3) for each in RING]), rng=0)
    assert not found
    assert np.linalg.matrix_rank(found.basis, tol=0.1) == 7
