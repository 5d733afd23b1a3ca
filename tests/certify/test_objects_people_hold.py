"""Index lists, SymPy's and QuTiP's objects, one matrix with sizes, and the hints after a slip."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from irrepcert import Generators, ImageError, InputError, LieAlgebra, Permutations, Samples, certify
from irrepcert.numerics.given_images import as_image
from irrepcert.numerics.images import Monomial, Sparse

# S4 permutes four coordinates: the line of ones, and the space of sum zero.
LISTS = [[1, 0, 2, 3], [1, 2, 3, 0]]
LINE, REST = np.ones((4, 1)), np.eye(4, 3) - np.eye(4, 3, -1)
SKEW = np.hstack([LINE, REST])
ORTHOGONAL = np.linalg.qr(SKEW)[0]
TURN = np.roll(np.eye(3), 1, axis=0)
PLANE = np.eye(3, 2) - np.eye(3, 2, -1)


def matrices(source):
    return [image.dense().tolist() for image in source.images]


@pytest.mark.parametrize(
    "lists",
    [[[1, 2, 0]], [1, 2, 0], (2, 3, 1), np.array([2.0, 3, 1]), np.array([[2], [3], [1]], np.uint8)],
)
def test_a_list_sends_each_basis_vector_to_the_one_it_names(lists):
    assert matrices(Permutations(lists)) == [[[0, 0, 1], [1, 0, 0], [0, 1, 0]]]


def test_signed_lists():
    assert matrices(Permutations([1, -3, 2])) == [[[1, 0, 0], [0, 0, 1], [0, -1, 0]]]
    report = certify(Permutations([[-1, 2, 3], [2, 3, 1], [2, 1, 3]]), np.eye(3))
    assert (bool(report), report.assumptions.order, report.assumptions.unproved) == (True, 48, [])


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        ([], "holds no lists"),
        ([[0, 1], [0, 1, 2]], "list 2 has 3 entries"),
        ([[1, 0, 2], [2, 3, 1]], "list 2 is no permutation.*0 to 2 once, as the first"),
        ([0, -1, 2], "list 1 is no permutation"),
        ([1, 1, 2], "list 1 is no permutation"),
        ([[2, 4]], "Cycles are not read"),
        ([1.5, 2], "no permutation"),
        ([1, np.nan], "NaN"),
        ([np.eye(2)], "Matrices are given as generators"),
        ("123", "must be a list"),
    ],
)
def test_bad_lists(lists, message):
    with pytest.raises(InputError, match=message):
        Permutations(lists)


def test_the_model_may_count_from_one_or_have_signs():
    images = [np.linalg.pinv(REST) @ image.dense() @ REST for image in Permutations(LISTS).images]
    assert certify(Generators(images, permutations=np.array(LISTS) + 1), np.eye(3)).assumptions.order == 24
    quarter = np.array([[0.0, -1], [1, 0]])
    assert certify(Generators([quarter], permutations=[2, -1]), np.eye(2))
    with pytest.raises(ImageError):
        certify(Generators([quarter], permutations=[2, 1]), np.eye(2))


@pytest.mark.parametrize("source", [[np.eye(4)], np.eye(4), LISTS])
def test_a_bare_list_is_told_its_choices(source):
    with pytest.raises(InputError, match=r"Generators\(.*Permutations\(.*LieAlgebra\(.*Samples\("):
        certify(source, LINE)


def test_sympy_permutations_and_groups():
    combinatorics = pytest.importorskip("sympy.combinatorics")
    swap, cycle = combinatorics.Permutation(0, 1), combinatorics.Permutation(0, 1, 2, 3)
    group, wanted = combinatorics.PermutationGroup(swap, cycle), matrices(Permutations(LISTS))
    for kind in (Permutations, Generators):
        assert matrices(kind([swap, cycle])) == matrices(kind(group)) == wanted
        assert matrices(kind(cycle)) == wanted[1:]
    for source in (group, Generators(np.array(wanted), permutations=group)):
        report = certify(source, [LINE, REST], complete=True)
        assert (bool(report), report.p, report.assumptions.order) == (True, 0, 24)


def test_sympy_matrices_with_exact_entries():
    sympy = pytest.importorskip("sympy")
    half, root = sympy.Rational(1, 2), sympy.sqrt(3) / 2
    turn, flip = sympy.Matrix([[-half, -root], [root, -half]]), sympy.diag(1, -1)
    report = certify(Generators([turn, flip]), sympy.eye(2))
    assert (bool(report), report.field, report.assumptions.order) == (True, "R", 6)
    assert certify(Generators(turn), sympy.Matrix([[1, 1], [sympy.I, -sympy.I]]), sizes=[1, 1], complete=True)
    assert certify(Permutations(LISTS), [sympy.ones(4, 1), sympy.ones(1, 4).nullspace()], complete=True)
    w = sympy.exp(2 * sympy.pi * sympy.I / 3)
    cancelled = as_image(sympy.Matrix([[w + 1 / w, 1 + w + w**2], [0, 1]]), "m")
    assert (cancelled.dense().tolist(), cancelled.declared_complex) == ([[-1, 0], [0, 1]], False)
    assert isinstance(as_image(sympy.SparseMatrix(turn), "m"), Sparse)
    with pytest.raises(InputError, match="matrix 1 has an entry that is no number: t"):
        Generators([sympy.Matrix([[sympy.Symbol("t")]])])


def test_qutip_operators_and_kets():
    qutip = pytest.importorskip("qutip")
    one = qutip.qeye(2)
    total = [qutip.tensor(j, one) + qutip.tensor(one, j) for j in qutip.jmat(0.5)]
    report = certify(LieAlgebra(total), [qutip.triplet_states(), qutip.singlet_state()], complete=True)
    assert (bool(report), report.p, [block.dimension for block in report.blocks]) == (True, 0, [3, 1])
    kets = sum(j * j for j in total).eigenstates()[1]
    assert certify(LieAlgebra(total), kets, sizes=[1, 3], complete=True)
    assert isinstance(as_image(qutip.jmat(50, "x"), "m"), Sparse)
    assert isinstance(as_image(qutip.sigmay(), "m"), Monomial)
    assert np.array_equal(as_image(qutip.jmat(1, "+").to("dense"), "m").dense(), np.sqrt(2) * np.eye(3, k=1))
    # A bra stands for its ket: (1, i) here, and not (1, -i).
    ket, sign = qutip.Qobj([[1], [1j]]), np.array([[1, 1], [1j, 0]])
    assert certify(Generators(sign @ np.diag([1, -1]) @ np.linalg.inv(sign)), ket.dag())


@pytest.mark.parametrize("matrix", [SKEW, [SKEW], SKEW.tolist(), csr_array(SKEW), [LINE, REST], list(SKEW.T)])
def test_sizes_cut_the_columns(matrix):
    report = certify(Permutations(LISTS), matrix, sizes=(1, 3), complete=True)
    assert (bool(report), [block.dimension for block in report.blocks]) == (True, [1, 3])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bases": SKEW, "sizes": [1, 2]}, "add up to 3, but the matrix has 4 columns"),
        ({"bases": SKEW, "sizes": [0, 4]}, "positive whole"),
        ({"bases": SKEW, "sizes": 4}, "sizes must be a list"),
        ({"projectors": np.eye(4), "sizes": [4]}, "one matrix"),
    ],
)
def test_bad_sizes(options, message):
    with pytest.raises(InputError, match=message):
        certify(Permutations(LISTS), **options)


def scrambled():
    """S4's generators in a complex orthonormal basis, and the unitary whose columns reduce them."""
    rng = np.random.default_rng(1)
    change = np.linalg.qr(rng.standard_normal((4, 4)) + 1j * rng.standard_normal((4, 4)))[0]
    images = [change @ image.dense() @ change.conj().T for image in Permutations(LISTS).images]
    return Generators(images), change @ ORTHOGONAL


@pytest.mark.parametrize(
    ("name", "slip"),
    [("transpose", np.transpose), ("complex conjugate", np.conj), ("adjoint", lambda u: u.conj().T)],
)
def test_a_slip_is_named(name, slip):
    source, right = scrambled()
    report = certify(source, slip(right), sizes=[1, 3])
    assert (report.verdict, report.p) == ("refuted", 0)
    assert f"The {name}" in report.reason
    assert f"The {name}" in str(report)


def test_the_inverse_is_named():
    shear = np.eye(4) + np.eye(4, k=1)
    source = Generators([shear @ image.dense() @ np.linalg.inv(shear) for image in Permutations(LISTS).images])
    assert "The inverse" in certify(source, np.linalg.inv(shear @ SKEW), sizes=[1, 3]).reason


@pytest.mark.parametrize(
    ("matrix", "sizes", "options"),
    [
        (ORTHOGONAL.T, [2, 2], {}),
        # The transpose has invariant blocks, but one is reducible, or the labels are wrong, or it is only close.
        (np.kron(ORTHOGONAL, np.eye(2)).T, [2, 6], {}),
        (ORTHOGONAL.T, [1, 3], {"components": [1, 1]}),
        (ORTHOGONAL.T + 1e-6 * np.eye(4), [1, 3], {}),
    ],
)
def test_no_hint_unless_the_other_matrix_is_certified(matrix, sizes, options):
    images = [np.kron(image.dense(), np.eye(len(matrix) // 4)) for image in Permutations(LISTS).images]
    report = certify(Generators(images), matrix, sizes=sizes, rng=1, **options)
    assert report.verdict == "refuted"
    assert "is certified" not in report.reason + str(report)


@pytest.mark.parametrize("stored", [False, True])
def test_a_hint_from_samples_counts_toward_p(stored):
    def run(count, *blocks, **options):
        rng = np.random.default_rng(0)
        draw = lambda: np.eye(4)[rng.permutation(4)]  # noqa: E731
        return certify(Samples([draw() for _ in range(count)]) if stored else draw, *blocks, rng=1, **options)

    hinted, plain = run(60, ORTHOGONAL.T, sizes=[1, 3]), run(60, np.split(ORTHOGONAL.T, [1], axis=1))
    assert "The transpose" in hinted.reason
    assert "transpose" not in plain.reason
    assert plain.p + 1e-7 / 64 == pytest.approx(hinted.p, rel=0.01)
    assert hinted.p <= 1e-7
    # Enough for the verdict, and too few for the hint.
    assert ("transpose" in run(27, ORTHOGONAL.T, sizes=[1, 3]).reason) != stored


@pytest.mark.parametrize(("image", "basis"), [(TURN + 0j, PLANE), (TURN, PLANE + 0j)])
def test_a_field_that_only_a_type_chose(image, basis):
    report = certify(Generators(image), basis)
    assert (report.verdict, report.field) == ("refuted", "C")
    assert "With field 'R' everything is certified" in report.reason
    assert "field 'R'" not in certify(Generators(image), basis, field="C").reason


def test_no_word_of_the_field_where_it_would_not_help():
    reducible = certify(Generators(np.diag([1 + 0j, -1])), np.eye(2))
    truly_complex = certify(Generators([TURN, 1j * np.eye(3)]), PLANE)
    for report in (reducible, truly_complex):
        assert report.verdict == "refuted"
        assert "field 'R'" not in report.reason
