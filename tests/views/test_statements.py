"""What a report prints and records is true as it stands."""

import re

import numpy as np
import pytest
from scipy.linalg import block_diag

import cases
from irrepcert import Generators, Transversals, certify
from irrepcert.numerics.printed import bound, exactly, lower_bound


def printed(report):
    return " ".join(str(report).split())


@pytest.mark.parametrize("scale", [1, 1e8, 1e-8])
def test_harmonised_is_never_true_for_copies_that_drift_apart(scale):
    turn = cases.rotation(2 * np.pi / 20000)
    planes = np.split(scale * np.eye(4), 2, axis=1)
    for second, allowed in ((turn.T, (None, False)), (turn, (True,))):
        report = certify(Generators([block_diag(turn, second)], order=20000), planes, components=[1, 1], epsilon=1e-3)
        assert report
        assert report.decomposition.harmonised in allowed


@pytest.mark.parametrize("scale", [1, 1e8])
@pytest.mark.parametrize(("angle", "answer"), [(1e-8, True), (1e-4, False), (2.5e-7, None)])
def test_harmonised_has_three_answers(angle, answer, scale, rng):
    """Turning a copy by an angle makes its reflections differ from the first copy's by √8 times that."""
    case = cases.direct_sum(cases.dihedral(5), ["e1", "e1"], "R", rng)
    bases = [scale * case.bases[0], scale * case.bases[1] @ cases.rotation(angle)]
    whole = certify(case.source("sampler", rng), bases, components=[1, 1], epsilon=1e-6).decomposition
    assert whole.harmonised is answer


@pytest.mark.parametrize(
    ("group", "name"), [(cases.symmetric(4), "standard"), (cases.cyclic(7), "w1"), (cases.quaternion(), "spinor")]
)
@pytest.mark.parametrize("condition", [1, 5])
def test_the_block_error_holds_as_printed(group, name, condition, rng):
    """The labels are interleaved, and the copies share a basis that is in no standard form."""
    case = cases.direct_sum(group, [name, "trivial", name, "trivial"], "R", rng).skewed(rng, condition)
    common = cases.haar_unitary(rng, case.bases[0].shape[1], "R")
    bases = [basis @ common if j % 2 == 0 else basis for j, basis in enumerate(case.bases)]
    bases = [basis + 1e-9 * rng.standard_normal(basis.shape) for basis in bases]
    report = certify(case.source("transversals", rng), bases, components=case.labels, epsilon=1e-4)
    form, error, tile = re.search(r"(\S+) is within (\S+) of a matrix.* otherwise (.*?)\.", printed(report)).groups()
    assert (tile == "is a multiple of the identity") == (name == "standard")

    invariant = rng.standard_normal((len(case.change),) * 2)
    for coset in reversed(group.transversals):
        invariant = np.mean([case.image(g) @ invariant @ np.linalg.inv(case.image(g)) for g in coset], axis=0)
    joint, ends = np.hstack(bases), np.cumsum([basis.shape[1] for basis in bases])[:-1]
    reduced = (joint.T if form == "B'*X*B" else np.linalg.inv(joint)) @ invariant @ joint / np.linalg.norm(invariant, 2)
    squares = 0
    for j, row in enumerate(np.split(reduced, ends)):
        for k, piece in enumerate(np.split(row, ends, axis=1)):
            if j % 2 == k % 2 == 0:
                nearest = piece
                for coset in reversed(group.transversals):
                    elements = [common.T @ case.parts[0].image(g) @ common for g in coset]
                    nearest = np.mean([m @ nearest @ m.T for m in elements], axis=0)
                piece = piece - nearest
            squares += 0 if j % 2 == k % 2 == 1 else np.linalg.norm(piece) ** 2
    assert 1e-10 < np.sqrt(squares) <= float(error) < 1e-4


def test_the_block_error_is_of_use_for_a_tensor_power_in_the_root_basis(rng):
    """S5's standard representation cubed has the condition number 11."""
    group, roots = cases.symmetric(5), np.eye(5, 4) - np.eye(5, 4, -1)

    def cubed(matrix):
        return np.kron(matrix, np.kron(matrix, matrix))

    sets = [
        [cubed(np.round(np.linalg.pinv(roots) @ cases.permutation_matrix(g) @ roots)) for g in coset]
        for coset in group.transversals
    ]
    change = cubed(np.linalg.pinv(roots) @ cases.standard_basis(5))
    unitary = [[np.linalg.solve(change, m @ change) for m in coset] for coset in sets]
    bases = [change @ basis for basis in cases.decomposed(unitary, rng)]
    whole = certify(Transversals(sets), bases, components="auto", complete=True, rng=rng).decomposition
    assert sorted(basis.shape[1] for basis in bases) == [1] + [4] * 5 + [5] * 5 + [6] * 3
    assert whole.harmonised
    assert whole.block_error < 1e-6


def test_bounds_are_rounded_outward():
    assert (bound(1.01e-9), lower_bound(1.09e-9), lower_bound(-1), exactly(1.2345e-8)) == (
        "1.1e-09",
        "1.0e-09",
        "0",
        "1.2345e-08",
    )


def test_a_printed_lower_bound_is_below_the_truth():
    """A line at this angle from the mirror of a reflection is √2·sin(angle) from it, and the bound is sharp."""
    for angle in np.geomspace(1e-6, 1e-5, 30):
        report = certify(Generators([np.diag([1.0, -1])], order=2), [cases.rotation(angle)[:, 0]])
        assert float(re.search(r"at least (\S+)", report.reason)[1]) <= np.sqrt(2) * np.sin(angle)


def test_the_distance_is_an_upper_bound_and_says_so(rng):
    """O(6) keeps only {0} and the whole space, and the nearer of the two is √2 from a plane."""
    report = certify(lambda: cases.haar_unitary(rng, 6, "R"), [np.eye(6, 2)])
    assert np.sqrt(2) <= report.blocks[0].distance <= 2
    assert "distance at most" in str(report)


def test_blocks_that_were_examined_alone_are_said_to_be():
    source = Generators([np.eye(3)[[1, 2, 0]]], order=3)
    report = certify(source, [np.ones(3)] * 2)
    assert "Only the blocks were examined" in str(report)
    assert "examined alone" in report.reason
    assert "Only the blocks" not in str(certify(source, [np.ones(3)], components="auto"))


@pytest.mark.parametrize("kind", ["sampler", "samples", "transversals", "generators"])
@pytest.mark.parametrize("method", ["spectral", "walk"])
def test_the_whole_space_has_distance_zero(kind, method, rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard"], "R", rng)
    case = case.skewed(rng, 30) if method == "spectral" else case
    source = case.source("sampler" if (kind, method) == ("samples", "walk") else kind, rng)
    report = certify(source, [rng.standard_normal((3, 3))], epsilon=1e-15, method=method, rng=rng)
    assert (report.verdict, report.blocks[0].distance) == ("certified", 0)


@pytest.mark.parametrize("tilt", [0.09, 0.11])
def test_an_epsilon_is_within_reach_for_any_distance_below_the_largest(tilt, rng):
    case = cases.direct_sum(cases.orthogonal(2), ["trivial", "determinant"], "R", rng)
    block = cases.tilted(*case.bases, tilt, rng)
    report = certify(case.source("sampler", rng), [block], epsilon=1.1 * tilt)
    assert 0.3 < report.blocks[0].distance < 0.49
    assert "epsilon = 4.9e-01 is within reach" in report.reason
    assert certify(case.source("sampler", rng), [block], epsilon=0.49)
