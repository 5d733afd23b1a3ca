"""`LieAlgebra` on representations whose decompositions are known by construction."""

import itertools
import math

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag, null_space

import cases
from irrepcert import Generators, ImageError, InputError, LieAlgebra, LimitError, Samples, Transversals, certify
from irrepcert.models.lie import span as lie_span
from soundness import judge
from soundness.lie import SCENARIOS, ladder, rotations, spin, unit


def total(*factors):
    """The generator on a tensor product."""
    result = sparse.csr_array((1, 1))
    for factor in factors:
        result = sparse.kronsum(sparse.csr_array(factor), result, format="csr")
    return result


def beside(*algebras):
    return [block_diag(*blocks) for blocks in zip(*algebras, strict=True)]


def columns(*sizes):
    return np.split(np.eye(sum(sizes)), np.cumsum(sizes)[:-1], axis=1)


def whole(source, bases, labels, **options):
    report = certify(source, bases, components=labels, complete=True, rng=0, **options)
    assert report, report.reason
    assert report.p == 0
    return report


def multiplets(count):
    """Total J₊, J₋, J_z of spins ½, and (j, basis) for each multiplet, by lowering the highest weights."""
    up, down, z = (total(*[matrix] * count) for matrix in ladder(0.5))
    found = []
    for j in np.arange(count / 2, -0.5, -1):
        sector = np.eye(2**count)[:, z.diagonal() == j]
        raised = (up @ sector)[z.diagonal() == j + 1]
        states = [sector @ null_space(raised) if len(raised) else sector]
        for m in np.arange(j, -j, -1):
            states.append(down @ states[-1] / math.sqrt(j * (j + 1) - m * (m - 1)))
        found += [(float(j), basis) for basis in np.transpose(states, (2, 1, 0))]
    return [up, down, z], found


def permutations(count):
    """A swap and a cycle of the spins."""
    index = np.arange(2**count).reshape((2,) * count)
    moved = (index.swapaxes(0, 1), np.moveaxis(index, 0, -1))
    return [sparse.eye_array(2**count, format="csr")[each.ravel()] for each in moved]


@pytest.fixture(scope="module")
def ten_spins():
    return multiplets(10)


def test_ten_spins(ten_spins):
    matrices, blocks = ten_spins
    source = LieAlgebra(matrices)
    report = whole(source, [basis for _, basis in blocks], [str(j) for j, _ in blocks])
    assert (len(blocks), report.field, report.decomposition.harmonised) == (252, "C", True)
    assert source.unproved == []
    assert all(sparse.issparse(matrix) for matrix in source.basis)


def test_ten_spins_with_their_permutations(ten_spins):
    """By Schur–Weyl duality, all multiplets of one spin are one irrep of SU(2) × S10, and one alone is not."""
    matrices, blocks = ten_spins
    source = LieAlgebra(matrices, permutations(10))
    joined = [np.hstack([basis for j, basis in blocks if j == wanted]) for wanted in range(6)]
    whole(source, joined, "auto")
    assert not any("Lie algebra" in sentence for sentence in source.unproved)
    assert certify(source, [blocks[1][1]]).verdict == "refuted"


def test_su3_on_three_times_three_times_antithree():
    units = [unit(3, 0, 1), unit(3, 1, 2), unit(3, 1, 0), unit(3, 2, 1)]
    eye = np.eye(3)
    first, second = (np.einsum(rule, eye, eye).reshape(27, 3) for rule in ("ik,jl->ijkl", "jk,il->ijkl"))
    swap = np.eye(27).reshape(3, 3, 3, 27).swapaxes(0, 1).reshape(27, 27)
    rest = [null_space(np.vstack([swap - sign * np.eye(27), first.T, second.T])) for sign in (1, -1)]
    bases = [(first + second) / 8**0.5, (first - second) / 2, *rest]
    assert [basis.shape[1] for basis in bases] == [3, 3, 15, 6]
    source = LieAlgebra([total(x, x, -x.T) for x in units])
    whole(source, bases, ["3", "3", "15", "6"])
    assert (len(source.basis), source.unproved) == (8, [])


def test_an_irrep_and_its_conjugate_differ_only_over_c():
    generators = [1j * (unit(3, 0, 1) + unit(3, 1, 0)), *rotations(3), 1j * np.diag([1, 1, -2]) / 3**0.5]
    source = LieAlgebra(beside(generators, [x.conj() for x in generators]))
    whole(source, columns(3, 3), ["3", "3*"])
    assert certify(source, columns(3, 3), components=[1, 1]).verdict == "refuted"
    assert source.unproved == []


@pytest.mark.parametrize(
    "charges",
    [[[0, 1, 1, -2, 5]], [[1, 1, 0, 0, 1], [0, 1, 1, 1, 0]], [[1, 2**0.5, 2**0.5, math.pi, 0]], [[0.1, 0.1, 0.7, 0.3]]],
)
def test_charges(charges):
    source = LieAlgebra([np.diag(row) for row in charges])
    n = len(charges[0])
    whole(source, columns(*[1] * n), [str(weight) for weight in zip(*charges, strict=True)])
    assert source.unproved == []
    assert certify(source, [np.eye(n)[:, :1] + np.eye(n)[:, 2:3]]).verdict == "refuted"


def test_repeated_charges_that_are_not_diagonal():
    source = LieAlgebra([total(*[spin(0.5)[0]] * 3)])
    hadamard = np.array([[1, 1], [1, -1]])
    lines = np.kron(np.kron(hadamard, hadamard), hadamard).T[:, :, None]
    whole(source, list(lines), [k.bit_count() for k in range(8)])
    assert source.unproved == []


def test_u2():
    source = LieAlgebra([block_diag(total(x, x).toarray(), 0) for x in (unit(2, 0, 0), unit(2, 0, 1), unit(2, 1, 0))])
    eye = np.eye(5)
    triplet, singlet = np.column_stack([eye[0], eye[1] + eye[2], eye[3]]), (eye[1] - eye[2])[:, None]
    whole(source, [triplet, singlet, eye[:, 4:]], ["symmetric", "determinant", "trivial"])
    assert (len(source.basis), source.unproved) == (4, [])


@pytest.mark.parametrize("matrices", [ladder(50), ladder(50)[:2], spin(50), [1.054e-34 * x for x in spin(50)]])
def test_spin_50(matrices):
    source = LieAlgebra(matrices)
    assert whole(source, [np.eye(101)], "auto").field == "C"
    assert source.unproved == []
    assert source.error_seen() == source.proved_error


def test_rounded_matrices_are_said_to_be_trusted(rng):
    turn = cases.haar_unitary(rng, 7, "C")
    source = LieAlgebra([turn @ x @ turn.conj().T for x in beside(ladder(1), ladder(1.5))])
    whole(source, [turn[:, :3], turn[:, 3:]], "auto")
    assert len(source.unproved) == 1
    assert "within rounding" in source.unproved[0]
    assert source.proved_error is None


@pytest.mark.parametrize(
    ("generators", "kind"),
    [
        (rotations(2), "complex"),
        (rotations(3), "real"),
        (rotations(8), "real"),
        ([cases.realify(1j * x) for x in spin(1.5)], "quaternionic"),
        ([cases.realify(x + 0j) for x in (*rotations(3), 1j * np.diag([1, -1, 0]))], "complex"),
    ],
)
def test_real_types(generators, kind):
    n = len(generators[0])
    report = whole(LieAlgebra(beside(generators, generators)), columns(n, n), [1, 1])
    assert (report.field, [block.type for block in report.blocks]) == ("R", [kind] * 2)


def test_the_real_form():
    hermitian = LieAlgebra([1j * x for x in rotations(3)])
    assert certify(hermitian, [np.eye(3)]).field == "C"
    assert certify(hermitian, [np.eye(3)], field="R").blocks[0].type == "real"
    with pytest.raises(InputError, match="set field to 'C'"):
        certify(LieAlgebra(ladder(1)), [np.eye(3)], field="R")


def test_o3_tells_vectors_from_axial_vectors():
    twice, parity = beside(rotations(3), rotations(3)), np.diag([-1, -1, -1, 1, 1, 1])
    whole(LieAlgebra(twice), columns(3, 3), [1, 1])
    whole(LieAlgebra(twice, Generators([parity], diameter=1)), columns(3, 3), [1, 2])


def test_the_algebra_is_closed_under_the_discrete_images():
    """Turns in one plane and the cyclic shift of the axes generate SO(3)."""
    source = LieAlgebra(rotations(3)[:1], Generators([np.roll(np.eye(3), 1, axis=0)], diameter=1))
    whole(source, [np.eye(3)], "auto")
    assert len(source.basis) == 3


def test_two_generic_matrices_generate_everything(rng):
    source = LieAlgebra([x + x.conj().T for x in cases.gaussian(rng, (2, 8, 8), "C")])
    whole(source, [np.eye(8)], "auto")
    flat = np.reshape(source.basis, (64, 64))
    assert np.allclose(flat.conj() @ flat.T, np.eye(64))
    assert all(np.allclose(x, -x.conj().T) for x in source.basis)
    assert source.unproved == []


def test_the_walk_method():
    source = LieAlgebra(beside(ladder(0.5), ladder(1)))
    assert certify(source, columns(2, 3), method="walk", rng=0)
    assert not certify(source, [np.eye(5)], method="walk", rng=0)


def test_the_trivial_group():
    whole(LieAlgebra([np.zeros((2, 2))]), columns(1, 1), [1, 1])


@pytest.mark.parametrize(
    ("matrices", "sizes"),
    [
        (beside(ladder(0), ladder(0.5), ladder(20)), (1, 2, 41)),
        (beside(ladder(10), ladder(10.5)), (21, 22)),
        ([np.diag([1, 1.001, -1])], (1, 1, 1)),
        ([np.diag([5, 5, -5]), np.diag([1, 1 + 2**-20, 40])], (1, 1, 1)),
    ],
)
def test_the_distance_is_never_below_the_tilt(matrices, sizes, rng):
    source, (first, second, *_) = LieAlgebra(matrices), columns(*sizes)
    for tilt, _ in itertools.product((1e-7, 1e-3), range(3)):
        block = certify(source, [cases.tilted(first, second, tilt, rng)], epsilon=0.99 * tilt, rng=rng).blocks[0]
        assert block.verdict != "certified"
        assert block.evidence["distance_at_least"] <= tilt <= block.distance


def test_merged_blocks_are_refuted():
    for j in (1, 2):
        block = certify(LieAlgebra(beside(ladder(1), ladder(j))), [np.eye(2 * j + 4)], rng=0).blocks[0]
        assert block.verdict == "refuted"
        assert block.witness.shape[1] in (3, 2 * j + 1)


def test_close_charges_are_not_merged():
    source = LieAlgebra([np.diag([1, 1 + 1e-12, 0])])
    assert source.unproved == []
    assert not certify(source, [np.array([[1], [1], [0]])], epsilon=0.1)
    assert certify(source, columns(1, 1, 1)).verdict == "inconclusive"


def test_charges_that_differ_by_rounding_are_said_to_be_merged():
    source = LieAlgebra([np.diag([0.3, 0.1 + 0.2, 1])])
    whole(source, columns(1, 1, 1), [1, 1, 2])
    assert len(source.unproved) == 1
    assert "2 distinct" in source.unproved[0]


def test_a_small_generator_counts_in_full():
    x, _, z = spin(2)
    whole(LieAlgebra([z, 1e-9 * x]), [np.eye(5)], "auto")
    assert certify(LieAlgebra([z, 1e-200 * x]), columns(1, 4)[:1]).verdict == "refuted"


@pytest.mark.parametrize("size", [1e-6, 1e-9, 1e-12])
def test_a_small_departure_counts_unless_image_error_covers_it(size):
    x, y, z = beside(spin(0.5), spin(1))
    matrices = [x, y, z + size * (unit(5, 0, 2) + unit(5, 2, 0))]
    assert not certify(LieAlgebra(matrices), columns(2, 3), epsilon=0.1)
    source = LieAlgebra(matrices, image_error=2 * size)
    whole(source, columns(2, 3), "auto", epsilon=1000 * size)
    assert f"{2 * size:.1e}" in source.unproved[0]


def test_single_precision():
    source = LieAlgebra([x.astype(np.float32) for x in ladder(1.5)])
    whole(source, [np.eye(4)], "auto", epsilon=1e-3)
    assert len(source.basis) == 3


@pytest.mark.parametrize(
    "matrices",
    [
        ladder(1)[:1],
        ladder(1)[::2],
        [np.diag([1, 1j])],
        [spin(1)[2], spin(1)[2] + 1e-9 * ladder(1)[0]],
    ],
)
def test_a_set_that_is_not_compact(matrices):
    with pytest.raises(ImageError, match="no compact algebra"):
        certify(LieAlgebra(matrices), [np.eye(len(matrices[0]))])


def test_adjoints_may_come_from_brackets():
    source = LieAlgebra([block_diag(unit(3, k, (k + 1) % 3), 0) for k in range(3)])
    whole(source, columns(3, 1), "auto")
    assert (len(source.basis), source.unproved) == (8, [])


def test_bad_input():
    for arguments, message in [
        (([],), "no matrices"),
        (([np.eye(2), np.eye(3)],), "matrix 2 is 3x3"),
        (([np.diag([1, np.nan])],), "NaN"),
        ((spin(0.5), None, -1), "image_error"),
        ((spin(0.5), Samples([np.eye(2)])), "finite group"),
        ((spin(0.5), Transversals([[np.eye(3)]])), "is 3x3"),
        (([np.diag([1, 0])], Transversals([[np.array([[1, 1], [0, -1]])]])), "not unitary"),
    ]:
        with pytest.raises(InputError, match=message):
            certify(LieAlgebra(*arguments), [np.eye(2)])


def test_limits_are_met_on_first_use(rng, monkeypatch):
    matrices = [x + x.T for x in rng.standard_normal((2, 20, 20))]
    for name, value, message in (("MAX_WORK", 1e6, "operations"), ("MAX_DIMENSION", 20, "dimensions")):
        with monkeypatch.context() as patch:
            patch.setattr(lie_span, name, value)
            source = LieAlgebra(matrices)
            with pytest.raises(LimitError, match=message):
                certify(source, [np.eye(20)])


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_scenarios(scenario):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        experiment = scenario(rng)
        report = judge.run(experiment, rng)
        assert judge.faults(experiment, report, rng) == []
        assert report or not experiment.good
