"""`solve` on programs with published optima, on infeasible ones, and through CVXPY."""

import math
import runpy
from fractions import Fraction

import numpy as np
import pytest
from symmetric_programs import chsh_in_probabilities

import irrepcert
from conftest import DATA, ROOT
from irrepcert import InputError, sdp
from known_programs import ROWS, polarity, theta

cp = pytest.importorskip("cvxpy")
HAMMING = [pytest.param(name, marks=pytest.mark.shared_data) for name in ("hamming_7_5_6", "hamming_8_3_4")]
PENTAGON = np.roll(np.eye(5), 1, 0) + np.roll(np.eye(5), -1, 0)


@pytest.mark.parametrize("name", [*HAMMING, "i3322_2", "i3322_3", "alpha_5", "polarity_3", "polarity_5", "polarity_7"])
def test_published_optima(name):
    result, agrees = ROWS[name]()
    assert agrees, result
    assert result.reduced.order > 1


@pytest.mark.shared_data
def test_the_group_in_a_file_of_replab_is_used():
    result = sdp.solve(sdp.load(DATA / "sdp" / "CHSH_sedumi.mat"))
    assert result.reduced.order == 2
    assert result.lower <= 2 * math.sqrt(2) <= result.upper < result.lower + 1e-6


@pytest.mark.parametrize("symmetry", [None, False])
def test_the_solutions_prove_the_bounds_again(symmetry):
    problem = theta(polarity(3), nonnegative=True)
    result = sdp.solve(problem, symmetry)
    again = sdp.verify(problem, result.x, result.y)
    assert 5 - 1e-5 < again.lower <= 5 <= again.upper < 5 + 1e-5


def test_printed_bounds_are_rounded_outwards():
    result = sdp.solve(theta(PENTAGON))
    lower, upper = (Fraction(line.split()[1]) for line in str(result).splitlines()[-2:])
    assert result.lower - 1e-10 < lower <= result.lower <= math.sqrt(5) <= result.upper <= upper < result.upper + 1e-10


def test_rays_are_lifted():
    problem = theta(PENTAGON)
    assert sdp.solve(sdp.Problem(problem.A, -problem.b, problem.c, problem.K)).infeasible == "primal"
    result = sdp.solve(sdp.Problem(problem.A[1:], problem.b[1:], problem.c, problem.K))
    assert (result.infeasible, result.reduced.order) == ("dual", 10)


def test_a_ray_is_lifted_where_the_group_moves_c():
    """x₁ + x₂ = −1 in disguise: c differs from an invariant one by a multiple of the equation x₁ = x₂."""
    result = sdp.solve(sdp.Problem([[1, 1], [1, -1]], [-1, 0], [1000, -998], {"l": 2}), [np.eye(2)[::-1]])
    assert (result.infeasible, result.reduced.order) == ("primal", 2)


def test_equations_that_contradict_each_other():
    result = sdp.solve(sdp.Problem([[1, 1], [1, 1]], [1, 2], [1, 1], {"l": 2}))
    assert "no solution" in result.reduced.note
    assert result.upper == math.inf


@pytest.mark.parametrize("symmetry", [None, irrepcert.Permutations([[1, 2, 3, 4, 0]])])
def test_cvxpy_gets_its_variables(symmetry):
    X = cp.Variable((5, 5), PSD=True)
    constraints = [cp.trace(X) == 1, X[np.nonzero(np.triu(PENTAGON))] == 0]
    model = cp.Problem(cp.Maximize(cp.sum(X) + 3), constraints)
    result = sdp.solve(model, symmetry)
    assert result.lower <= math.sqrt(5) + 3 <= result.upper < result.lower + 1e-6
    assert (result.reduced.order, model.status) == (5 if symmetry else 10, "optimal")
    assert (model.value, constraints[0].dual_value) == pytest.approx((math.sqrt(5) + 3, math.sqrt(5)), abs=1e-6)
    assert np.diag(X.value) == pytest.approx(0.2)


def test_cvxpy_constraints_that_repeat_add_no_symmetry():
    X = cp.Variable((5, 5), symmetric=True)
    constraints = [cp.multiply(PENTAGON, X) == 0, X >= 0, X == X.T, cp.trace(X) == 1, X >> 0]
    result = sdp.solve(cp.Problem(cp.Maximize(cp.sum(X)), constraints))
    assert (result.reduced.order, result.upper) == (10, pytest.approx(math.sqrt(5)))
    assert constraints[3].dual_value == pytest.approx(math.sqrt(5))


def test_cvxpy_with_other_cones_and_complex_matrices():
    v, t = cp.Variable(3), cp.Variable()
    model = cp.Problem(
        cp.Minimize(cp.norm(v) + t - 1), [cp.sum(v) >= 3, t * np.eye(2) >> np.array([[0, 1j], [-1j, 0]])]
    )
    result = sdp.solve(model)
    assert result.lower <= math.sqrt(3) <= result.upper < result.lower + 1e-6
    assert v.value == pytest.approx(1, abs=1e-5)


def test_cvxpy_with_a_moment_matrix_of_projectors():
    problem, generators = chsh_in_probabilities()
    y = cp.Variable(10)
    model = cp.Problem(cp.Maximize(problem.b @ y), [cp.reshape(problem.c - problem.A.T @ y, (5, 5), order="C") >> 0])
    result = sdp.solve(model, generators)
    assert result.lower <= (math.sqrt(2) - 1) / 2 <= result.upper < result.lower + 1e-6
    assert y.value[:4] == pytest.approx(0.5)


def test_cvxpy_infeasible_and_unbounded():
    v = cp.Variable(2)
    infeasible, unbounded = (
        cp.Problem(cp.Minimize(cp.sum(v)), [v >= 1, cp.sum(v) <= 1]),
        cp.Problem(cp.Maximize(cp.sum(v)), [v >= 1]),
    )
    assert (sdp.solve(infeasible).infeasible, infeasible.status) == ("dual", "infeasible")
    assert (sdp.solve(unbounded).infeasible, unbounded.status) == ("primal", "unbounded")


def test_what_cannot_be_solved():
    v, k = cp.Variable(), cp.Variable(integer=True)
    for model in (
        cp.Problem(cp.Minimize(cp.exp(v))),
        cp.Problem(cp.Minimize(k), [k >= 0.5]),
        cp.Problem(cp.Maximize(v**2)),
    ):
        with pytest.raises(InputError, match="CVXPY says"):
            sdp.solve(model)
    with pytest.raises(InputError, match="a file needs `load`"):
        sdp.solve("theta1.dat-s")


def test_the_lovasz_example(capsys):
    runpy.run_path(str(ROOT / "examples" / "lovasz.py"))["main"](7, 2)
    bounds = [float(line.split()[1]) for line in capsys.readouterr().out.splitlines() if line.endswith("(proved)")]
    assert bounds == pytest.approx([6] * 6, abs=1e-6)
