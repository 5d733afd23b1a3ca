"""check.py confirms what is right and nothing that is wrong, and these tests notice each mutant of its inequalities.

Each trial takes the module, so that it can be run on a mutant. Honest guesses hide most mutants, so some trials lie.
"""

import ast
import math
import types
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import arb

import cases
from cases import block_diag
from irrepcert import check

SOURCE = Path(check.__file__).read_text(encoding="utf-8")
QUARTER = np.array([[0.0, -1], [1, 0]])


def loaded(source=SOURCE):
    module = types.ModuleType("copy_of_check")
    exec(source, vars(module))
    return module


def proved(module, images, bases, labels=None, real=True, epsilon=1e-8):
    """The labels and the dimensions of the blocks' commutants, or None."""
    try:
        return module.prove([module.monomial(image) for image in images], bases, labels, real, epsilon)
    except (module.UnprovedError, np.linalg.LinAlgError):
        return None


def points(copies=2):
    """S3 on copies of its points, with the trivial blocks first."""
    mix = cases.haar_unitary(np.random.default_rng(1), copies, "R")
    images = [np.kron(np.eye(copies), cases.permutation_matrix(p)) for p in ([1, 0, 2], [1, 2, 0])]
    parts = np.full((3, 1), 3**-0.5), cases.standard_basis(3)
    return images, [np.kron(mix[:, [copy]], part) for part in parts for copy in range(copies)]


def lie(module, true, claimed):
    """Make the module guess the H of the true blocks, but `claimed` as its eigenspaces."""
    honest = module.guess_subspaces
    module.guess_subspaces = lambda commutant, _, sizes: (honest(commutant, true, sizes)[0], np.hstack(claimed))


def the_three_real_types(module):
    spinor = [cases.realify(g).round() for g in cases.quaternion().generators]
    images = [block_diag(g, g, np.eye(2), np.eye(2), 1, 1) for g in spinor]
    images.append(block_diag(np.eye(8), QUARTER, QUARTER, 1, -1))
    bases = np.hsplit(np.eye(14), [4, 8, 10, 12, 13])
    assert proved(module, images, bases) == ([1, 1, 2, 2, 3, 4], [4, 4, 2, 2, 1, 1])
    assert not proved(module, images, bases, real=False)


def roots_of_unity(module):
    group = cases.heisenberg(5)
    clock = [group.irrep("clock", "C").image(g) for g in group.generators]
    phases = np.diag(np.exp(2j * np.pi * np.arange(15) ** 2 / 7))
    images = [phases @ block_diag(g, g.conj(), g) @ phases.conj() for g in clock]
    bases = np.hsplit(phases @ np.kron([[1, 0, 1], [0, 1, 0], [1, 0, -1]], np.eye(5)), 3)
    assert proved(module, images, bases, real=False) == ([1, 2, 1], [1, 1, 1])
    assert not proved(module, images, bases, [1, 1, 1], real=False)
    with pytest.raises(ValueError, match="not real"):
        proved(module, [np.diag([1j, 1])], np.hsplit(np.eye(2), 2))


def oblique_and_scaled_bases(module):
    images, (one, two, plane, other) = points()
    bases = [one, 1e30 * (one + 0.1 * two), plane @ [[1, 1e-20], [1, 1.001e-20]], plane + other]
    assert proved(module, images, bases, ["a", "a", "b", "b"])


def the_distance_is_between_projectors(module):
    """With no two copies, the true block is the nearest invariant subspace."""
    images, (line, plane) = points(1)
    for epsilon in (1e-10, 1e-8, 1e-3):
        for ratio in (0.99, 1.001):
            block = cases.tilted(plane, line, ratio * epsilon, np.random.default_rng(2))
            assert cases.distance(block, plane) == pytest.approx(ratio * epsilon, rel=1e-4)
            assert bool(proved(module, images, [line, block], epsilon=epsilon)) == (ratio < 1)


def wrong_wholes(module):
    images, (one, two, plane, other) = points()
    assert not proved(module, images, [np.hstack([one, two]), plane, other])
    assert not proved(module, images, [one, one, plane, other])
    assert not proved(module, images, [one, two, plane, other], [1, 2, 3, 3])
    assert not proved(module, [QUARTER], [np.eye(2)], real=False)
    with pytest.raises(ValueError, match="empty"):
        proved(module, [np.diag([1, -1])], [np.eye(2), np.zeros((2, 0))], [1, 2])


def false_labels_with_the_right_count(module):
    images, true = [np.diag([1, 1, -1])], np.hsplit(np.eye(3), 3)
    lie(module, true, np.hsplit(np.eye(3) + 1e-6, 3))
    assert proved(module, images, true, [1, 1, 2], epsilon=0.1)
    assert not proved(module, images, true, [1, 2, 1], epsilon=0.1)


def a_block_that_contains_another(module):
    """The commutant has dimension 2 + 4 + 1 + 1, as it has for two copies of complex type."""
    images = [block_diag(QUARTER, 1, -1, 1, 1), np.diag([1, 1, 1, 1, -1, 1])]
    assert not proved(module, images, np.hsplit(np.eye(6), [5]), [1, 1])


def two_lines_that_borrow_a_complex_structure(module):
    true = np.hsplit(np.eye(4), 2)
    lie(module, true, [true[0] + 1e-4 * true[1], true[1]])
    assert not proved(module, [block_diag(1, -1, QUARTER)], true, [1, 2], epsilon=0.1)


def a_guess_that_is_not_invariant(module):
    images, (line, plane) = points(1)
    bases = [cases.tilted(line, plane, 1.001e-8, np.random.default_rng(3)), plane]
    lie(module, [line, plane], bases)
    assert not proved(module, images, bases)
    assert proved(module, images, bases, epsilon=1e-7)


def singular_values(module):
    for values in ([1 - 1e-8, 1 + 1e-8], [0.5, 3.0]):
        low, high = module.singular_range(module.balls(np.diag(values)))
        assert 0.99 * values[0] < low <= values[0]
        assert high >= values[1]
    module.guess_root = lambda gram: (1.0, np.zeros_like(gram))
    assert not module.singular_range(module.balls(np.diag([0.5, 1])))[0] > 0.5


def the_commutant_of_signs(module):
    commutant = module.ExactCommutant([([0, 1], [Fraction(0), Fraction(1, 2)])], 2, True)
    assert commutant.dimension == 2
    assert commutant.element(np.full(4, 1 + 1j)) == module.balls(np.eye(2))


def the_bound_of_step_1(module):
    def delta(corner):
        return float(module.invariance(module.balls(np.array([[0, corner], [0, 1]])), 2 * np.eye(2), [1, 1])[0])

    # s = 2, S² = 1 + ‖3I‖, and ‖R‖ is twice the corner.
    assert delta(0.1) == pytest.approx(math.sqrt(1 + 18**0.5) * 0.2 / (1 - 0.2))
    for corner in (0.3, 0.6):
        with pytest.raises(module.UnprovedError):
            delta(corner)


def the_bound_of_step_2(module):
    B, Q, bound = np.array([[5.0], [0]]), np.array([[0.48], [0.14]]), 2**0.5 * (0.14 + 0.01) / (0.5 - 0.01)
    assert module.is_near(B, Q, arb(0.01), arb(1.001 * bound))
    assert not module.is_near(B, Q, arb(0.01), arb(0.999 * bound))


def the_bound_of_step_3(module):
    L = module.balls(np.array([[0, 3j], [4, 0]]))
    (tile,), error = module.tiles(L, np.hsplit(1j * np.eye(2), 2), [(0, 1)], arb(0.5), arb(3))
    assert complex(tile[0, 0]) == 3j
    assert float(error) == pytest.approx(5 * 0.5 * 6.5)


def generators_out_of_reach(module):
    assert module.monomial(np.array([[1e-17, -1], [np.exp(2j * np.pi / 3), 0]])) == (
        [1, 0],
        [Fraction(1, 3), Fraction(1, 2)],
    )
    for matrix in ([[1, 1e-11], [0, 1]], [[1, 1], [0, 0]], [[0, 2], [0.5, 0]], [[np.exp(1j)]], [[1], [0]]):
        with pytest.raises(module.UnprovedError, match="out of reach"):
            module.monomial(np.array(matrix))


# For each trial: what is there, and what a careless change would leave.
MUTANTS = {
    the_three_real_types: [("for a in (1, 3):", "for a in (1,):"), ("L - L.transpose()", "L")],
    roots_of_unity: [("+ k[a] - k[b]", "- k[a] + k[b]"), ("N <= 2 or not real", "True")],
    oblique_and_scaled_bases: [("if not spread < 1e-6:", "if False:")],
    the_distance_is_between_projectors: [("arb(2).sqrt() * ", ""), ("(miss + delta)", "delta")],
    wrong_wholes: [
        ("count == commutant.dimension", "count <= commutant.dimension"),
        ("if real and sum(", "if sum("),
        ("min(sizes) > 0", "True"),
    ],
    false_labels_with_the_right_count: [("singular_range(tile)[0] > error", "singular_range(tile)[0] > 0")],
    a_block_that_contains_another: [("sizes[i] == sizes[j] and ", "")],
    two_lines_that_borrow_a_complex_structure: [("> sum(error for _, error in skew[:a])", "> 0")],
    a_guess_that_is_not_invariant: [("(miss + delta)", "miss")],
    singular_values: [
        ("least = 1 - spread", "least = arb(1)"),
        ("least = w - norm(", "least = w - 0 * norm("),
        ("(1 + spread).sqrt()", "arb(1)"),
    ],
    the_commutant_of_signs: [
        ("agree and power[image] == phase", "True"),
        (" if live[o] else acb(0)", ""),
        ("numbers.real if self.real else numbers", "numbers"),
    ],
    the_bound_of_step_1: [
        ("residual < s / 2 and ", ""),
        (" and delta < s", ""),
        ("delta = S * residual", "delta = residual"),
        ("(s / 2 - residual)", "(s - residual)"),
        ("(s / 2 - residual)", "(s / 2)"),
    ],
    the_bound_of_step_2: [("[0] - delta)", "[0])"), ("singular_range(balls(Q))[0]", "1")],
    the_bound_of_step_3: [
        ("norm(L) * delta", "delta"),
        ("2 * S + delta", "S + delta"),
        ("2 * S + delta", "2 * S"),
        ("Q[i].conj().T", "Q[i].T"),
        ("x * x for x", "x for x"),
    ],
    generators_out_of_reach: [("abs(rest).max() < 1e-12", "True"), ("len(set(p)) == ", ""), (" == len(matrix)", "")],
}


@pytest.mark.parametrize("trial", MUTANTS)
def test_the_proof(trial):
    trial(loaded())


@pytest.mark.parametrize(("trial", "old", "new"), [(trial, *each) for trial in MUTANTS for each in MUTANTS[trial]])
def test_a_mutant_is_caught(trial, old, new):
    assert SOURCE.count(old) == 1
    with pytest.raises((AssertionError, pytest.fail.Exception)):
        trial(loaded(SOURCE.replace(old, new)))


def test_it_is_short_and_stands_alone():
    assert len(SOURCE.splitlines()) <= 300
    nodes = list(ast.walk(ast.parse(SOURCE)))
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {"." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)}
    assert names == {"argparse", "math", "sys", "fractions", "typing", "numpy", "flint", "scipy.io", "scipy.sparse"}
