"""`like`: components in the caller's own matrices."""

from itertools import permutations, product

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag

import irrepcert

from .test_names import UP, Z, matrix, ring, total

CUBE = [np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]), np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]])]
CORNERS = list(product([1, -1], repeat=3))
ON_CORNERS = [np.eye(8)[:, [CORNERS.index(tuple(g @ c)) for c in CORNERS]] for g in CUBE]


def spin(j):
    m = np.arange(j, -j - 1, -1)
    up = np.diag(np.sqrt(j * (j + 1) - m[1:] * (m[1:] + 1)), 1)
    return [up, up.T, np.diag(m)]


def mixed(matrices, skew=0.0, seed=0):
    rng, n = np.random.default_rng(seed), len(matrices[0])
    change = np.linalg.qr(rng.standard_normal((n, n)))[0] @ (np.eye(n) + skew * np.triu(rng.standard_normal((n, n))))
    return [change @ each @ np.linalg.inv(change) for each in matrices]


def assert_carries(found, given, like):
    assert found, found.report.reason
    assert found.error < 1e-6
    assert found.report.claims[-1].name == "like"
    for label, own in enumerate(like, 1):
        bases = [basis for basis, name in zip(found.bases, found.components, strict=True) if name == label]
        assert len(bases) == found.multiplicities[label - 1]
        for basis, (M, A) in product(bases, zip(given, own, strict=True)):
            assert np.allclose(M @ basis, basis @ np.atleast_2d(A), atol=1e-11)
            assert np.allclose(found.restrict(M, component=label - 1), A, atol=1e-11)
    assert np.allclose(found.projection @ found.basis, np.eye(len(given[0])), atol=1e-11)


def twice(source, like, **options):
    """The reduction, once another seed is seen to give the same bases."""
    found, other = (irrepcert.decompose(source, like=like, rng=seed, **options) for seed in (1, 2))
    count = sum(found.multiplicities[: len(like)])
    assert np.allclose(np.hstack(found.bases[:count]), np.hstack(other.bases[:count]), atol=1e-9)
    return found


def test_the_cubes_rotations_in_the_callers_matrices():
    found = twice(irrepcert.Generators(ON_CORNERS), like := [CUBE, [-1, 1], [1, 1]])
    assert_carries(found, ON_CORNERS, like)
    assert np.allclose(found.bases[0] * np.sqrt(8), CORNERS)
    assert np.allclose(found.bases[1].ravel() * np.sqrt(8), np.prod(CORNERS, axis=1))
    assert irrepcert.Report.from_json(found.report.to_json()) == found.report


@pytest.mark.parametrize("skew", [0, 0.15])
def test_the_copies_are_in_echelon_form(skew):
    given = mixed([block_diag(g, 1, g, g) for g in CUBE], skew)
    found = twice(irrepcert.Generators(given), [CUBE])
    assert_carries(found, given, [CUBE])
    top = np.array([basis[:3, 0] for basis in found.bases[:3]])
    assert not np.tril(top, -1).any()
    assert (np.diag(top) > 0).all()


@pytest.mark.parametrize(("j1", "j2"), [(0.5, 0.5), (1, 0.5), (1, 2), (2.5, 1.5)])
@pytest.mark.parametrize("is_sparse", [False, True])
def test_clebsch_gordan_coefficients_are_sympys(j1, j2, is_sparse):
    wigner = pytest.importorskip("sympy.physics.wigner")
    ones = np.eye(int(2 * j1 + 1)), np.eye(int(2 * j2 + 1))
    given = [np.kron(a, ones[1]) + np.kron(ones[0], b) for a, b in zip(spin(j1), spin(j2), strict=True)]
    spins = np.arange(j1 + j2, abs(j1 - j2) - 1, -1)
    found = irrepcert.decompose(irrepcert.LieAlgebra(given), like=[spin(j) for j in spins], sparse=is_sparse, rng=0)
    assert found
    basis = found.basis.toarray() if is_sparse else found.basis

    def coefficient(m1, m2, j, m):
        return float(wigner.clebsch_gordan(*map(float, (j1, j2, j, m1, m2, m)))) if m1 + m2 == m else 0.0

    pairs = list(product(np.diag(spin(j1)[2]), np.diag(spin(j2)[2])))
    expected = np.array([[coefficient(*pair, j, m) for j in spins for m in np.diag(spin(j)[2])] for pair in pairs])
    assert np.abs(basis - expected).max() < 1e-11
    assert not basis[[[sum(p) != m for j in spins for m in np.diag(spin(j)[2])] for p in pairs]].any()


def young(shape, orthogonal=True):
    """Young's orthogonal or seminormal form, on the neighbouring transpositions."""
    cells = [(r, c) for r, length in enumerate(shape) for c in range(length)]

    def is_standard(order):
        return all(a[0] > b[0] or a[1] > b[1] for i, a in enumerate(order) for b in order[:i])

    tableaux = [order for order in permutations(cells) if is_standard(order)]
    matrices = np.zeros((len(cells) - 1, len(tableaux), len(tableaux)))
    for k, (t, order) in product(range(len(cells) - 1), enumerate(tableaux)):
        a, b = order[k : k + 2]
        matrices[k, t, t] = x = 1 / ((b[1] - b[0]) - (a[1] - a[0]))
        if abs(x) < 1:
            other = tableaux.index((*order[:k], b, a, *order[k + 2 :]))
            matrices[k, other, t] = np.sqrt(1 - x * x) if orthogonal else 1 + x
    return list(matrices)


@pytest.mark.parametrize("orthogonal", [True, False])
def test_youngs_forms_for_s5(orthogonal):
    swaps = [np.eye(5)[[*range(k), k + 1, k, *range(k + 2, 5)]] for k in range(4)]
    given = [np.kron(s, s) for s in swaps]
    shapes = [(5,), (4, 1), (3, 2), (3, 1, 1), (2, 2, 1), (2, 1, 1, 1), (1,) * 5]
    found = twice(irrepcert.Generators(given), like := [young(shape, orthogonal) for shape in shapes])
    assert_carries(found, given, like)
    assert found.multiplicities == [2, 3, 1, 1, 0, 0, 0]
    assert "representation 5 does not occur" in found.report.claims[0].reason
    X = np.kron(np.ones((5, 5)), np.eye(5))
    blocks = found.reduce(X)
    assert [len(block) for block in blocks] == found.multiplicities
    assert np.allclose(found.expand(blocks), X)
    whole = block_diag(*(np.kron(block, np.eye(d)) for block, d in zip(blocks, found.dimensions, strict=True)))
    assert np.linalg.norm(found.projection @ X @ found.basis - whole, 2) <= 5 * found.error
    assert found.sector(4).shape == (25, 0)
    assert found.reduce(X, component=5).shape == (0, 0)


QUATERNIONS = [np.kron([[0, -1], [1, 0]], np.eye(2)), np.kron(np.diag([1, -1]), [[0, -1], [1, 0]])]
FIFTH = [np.array([[np.cos(a := 2 * np.pi / 5), np.sin(a)], [-np.sin(a), np.cos(a)]])]


@pytest.mark.parametrize("own", [QUATERNIONS, mixed(QUATERNIONS, 0.2), FIFTH, [[[0, -1], [1, -1]]]])
def test_real_blocks_of_complex_and_quaternionic_type(own):
    given = mixed([block_diag(g, 1, g) for g in own], seed=4)
    found = twice(irrepcert.Generators(given), [own])
    assert_carries(found, given, [own])
    assert np.allclose(found.expand(found.reduce(np.eye(len(given[0])))), np.eye(len(given[0])))


def test_signed_permutations_of_quaternionic_type():
    given = [block_diag(g, g, 1) for g in QUATERNIONS]
    assert_carries(twice(irrepcert.Generators(given), [QUATERNIONS]), given, [QUATERNIONS])


def test_many_spins_and_a_real_algebra():
    given = total([UP, UP.T, Z], 5)
    assert_carries(twice(irrepcert.LieAlgebra(given), like := [spin(0.5), spin(1), spin(1.5)]), given, like)
    vector = [1j * np.cross(np.eye(3), axis) for axis in np.eye(3)]
    given = total(vector, 2)
    assert_carries(twice(irrepcert.LieAlgebra(given), [vector], field="R"), given, [vector])


def test_a_large_ring_stays_sparse():
    given, k = [*map(matrix, ring(15))], 2 * np.pi / 15
    like = [[np.diag(np.exp([1j * k, -1j * k])), [[0, 1], [1, 0]]], [1, -1]]
    found = irrepcert.decompose(irrepcert.Generators(given), like=like, rng=0)
    assert (bool(found), found.sparse, found.report.field) == (True, True, "C")
    # One state for each necklace of full period: (2¹⁵ − 2⁵ − 2³ + 2)/15.
    assert found.multiplicities[0] == 2182
    sector = found.sector(0)
    assert sparse.linalg.norm(given[0] @ sector - np.exp(1j * k) * sector) < 1e-10
    assert sector.nnz == 15 * 2182


def test_repair_takes_it_too():
    plain = irrepcert.decompose(source := irrepcert.Generators(ON_CORNERS), rng=0)
    found = irrepcert.repair(source, plain.bases, ["a", "b", "c", "d"], like=[CUBE], rng=0)
    assert found.components[0] == "abcd"[c := plain.index([1, 0])]
    assert np.allclose(found.bases[0] * np.sqrt(8), CORNERS)
    assert f"block {c + 1} gave way to block 1" in found.changes[-1]


def test_rounded_matrices_are_recognised_but_not_certified():
    source, like = irrepcert.Permutations([1, 2, 3, 4, 0]), [np.round(FIFTH, 4)]
    found = irrepcert.decompose(source, like=like, rng=0)
    assert found.report.verdict == "inconclusive"
    assert "only to within" in found.report.reason
    assert irrepcert.decompose(source, like=like, epsilon=1e-3, rng=0)


@pytest.mark.parametrize(
    ("like", "message"),
    [
        ([ON_CORNERS], "representation 1 is reducible over R"),
        ([CUBE, [block_diag(1, -1), np.eye(2)]], "representation 2 is reducible"),
        ([CUBE[::-1]], "no representation of the group"),
        ([[1, -1]], "no representation of the group"),
        ([[[[1, 1], [0, 1]], np.eye(2)]], "no representation of the group"),
        ([CUBE, mixed(CUBE)], "1 and 2 are equivalent"),
        (CUBE, "representation 1"),
        ([CUBE[:1]], "has 1 matrices, but the source has 2"),
        ([[1j, 1]], "is complex; set field"),
        ("cube", "must be a list"),
    ],
)
def test_bad_representations(like, message):
    with pytest.raises(irrepcert.InputError, match=message):
        irrepcert.decompose(irrepcert.Generators(ON_CORNERS), like=like, field="R")


def test_bad_lie_matrices_and_sources():
    source = irrepcert.LieAlgebra(total([UP, UP.T, Z], 2))
    with pytest.raises(irrepcert.InputError, match="no representation of the Lie algebra"):
        irrepcert.decompose(source, like=[[UP, UP.T, 2 * Z]])
    with pytest.raises(irrepcert.InputError, match="like needs generators"):
        irrepcert.decompose(lambda: np.eye(2), like=[[1]])


def test_permutations_say_which_group_is_meant():
    source = irrepcert.Generators([-np.eye(2)], permutations=[[1, 2, 3, 0]])
    assert irrepcert.decompose(source, like=[[1j], [-1]]).multiplicities == [0, 2]


def test_the_sparse_routes_of_lie_algebras():
    given = total([UP, UP.T, Z], 4)
    axes = np.linalg.eigh(spin(1)[0] + spin(1)[1])[1]
    like = [[axes.T @ each @ axes for each in spin(1)], spin(0.5)]
    found = irrepcert.decompose(irrepcert.LieAlgebra(given), like=like, sparse=True, rng=0)
    assert (bool(found), found.multiplicities[:2]) == (True, [3, 0])
    assert np.allclose(given[2] @ found.bases[2].toarray(), found.bases[2].toarray() @ like[0][2])
    assert np.allclose(found.expand(found.reduce(np.eye(16))), np.eye(16))

    source = irrepcert.LieAlgebra(given[2:], discrete=[matrix(ring(4)[0])])
    found = irrepcert.decompose(source, like=[[0, -1], [1, 1j], [7, 1]], rng=0)
    assert (bool(found), found.multiplicities[:3]) == (True, [2, 1, 0])
    assert found.index(1j, charges=1) == 1
