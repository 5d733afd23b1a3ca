"""`verify`: bounds from anyone's solution."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from irrepcert.errors import InputError
from irrepcert.sdp.bounds import verify
from irrepcert.sdp.problem import Problem
from sdp_soundness.campaign import run_case
from sdp_soundness.mutants import MUTANTS, first_catch


def pentagon(nonnegative=False, copies=1):
    """Lovász's number of the 5-cycle, which is √5, and its optimal X and y."""
    edges = np.roll(np.eye(5), 1, axis=0)
    A = [np.eye(5).ravel(), *np.eye(25)[np.flatnonzero(edges)].repeat(copies, axis=0)]
    x = (np.eye(5) + (5**0.5 - 1) / 2 * (edges @ edges + edges.T @ edges.T)) / 5
    y = [-(5**0.5), *[(5**0.5 - 5) / copies] * (5 * copies)]
    return Problem(A, np.eye(len(A))[0], -np.ones(25), {"s": 5}, nonnegative, factor=-1), x.ravel(), np.array(y)


@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize("copies", [1, 3])
def test_a_solution_on_the_boundary_gives_tight_bounds(nonnegative, copies):
    bounds = verify(*pentagon(nonnegative, copies))
    assert Fraction(bounds.lower) ** 2 < 5 < Fraction(bounds.upper) ** 2
    assert bounds.upper - bounds.lower < 1e-11
    assert (bounds.lower_reason, bounds.upper_reason, bounds.infeasible) == ("", "", None)


def test_a_solution_that_claims_too_much_gives_true_bounds():
    problem, x, y = pentagon()
    bounds = verify(problem, x + 1e-3, y * 0.999)
    assert 2.2 < bounds.lower < 5**0.5 < bounds.upper < 2.3


def test_each_point_gives_one_bound():
    problem, x, y = pentagon()
    assert (verify(problem, x).upper, verify(problem, x).upper_reason) == (math.inf, "no y was given")
    bounds = verify(problem, x * np.nan, y)
    assert (bounds.lower, bounds.lower_reason) == (-math.inf, "x contains NaN or Inf")
    assert bounds.upper == pytest.approx(5**0.5)


def test_the_multipliers_of_nonnegative_entries_travel_in_y():
    """With the sum of X fixed, a cost of 1 within two halves and 2 between them has the optimum 1."""
    same = np.kron(np.eye(2), np.ones((3, 3))).ravel()
    problem = Problem(np.ones(36), [1], 2 - same, {"s": 6}, nonnegative=True)
    bounds = verify(problem, same / 18, np.append(1, 1 - same))
    assert 1 - 1e-12 < bounds.lower <= 1 <= bounds.upper < 1 + 1e-12


def test_a_vertex_with_free_variables_and_a_cone():
    """min t + u with u = 2 − v, v ≥ 0, v ≤ 1 and t ≥ ‖(3, 4)‖ is 6."""
    A = [[1, 1, 0, 0, 0, 0], [0, 1, 1, 0, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]
    problem = Problem(A, [2, 1, 3, 4], [1, 0, 0, 1, 0, 0], {"f": 1, "l": 2, "q": 3})
    bounds = verify(problem, [1, 1, 0, 5, 3, 4], [1, -1, 0.6, 0.8])
    assert 6 - 1e-9 < bounds.lower <= 6 <= bounds.upper < 6 + 1e-9


def test_rows_that_depend_only_after_rounding_are_not_dropped():
    rows = np.array([[0.1, 0.2, 0.7, 0.3], [0.3, 0.9, 0.4, 0.1]])
    A = np.vstack([rows, rows.sum(axis=0)])
    bounds = verify(Problem(A, A @ np.ones(4), np.ones(4), {"l": 4}), np.ones(4))
    assert bounds.upper == math.inf
    assert "nearly depends on others" in bounds.upper_reason


def test_rows_may_depend_with_coefficients_that_are_no_simple_fractions():
    problem = Problem([[0.1, 0.1], [0.7, 0.7]], [0.1, 0.7], [1, 2], {"l": 2})
    assert 1.5 <= verify(problem, [0.5, 0.5]).upper < 1.5 + 1e-12


def test_many_equalities_between_entries():
    """All entries off the diagonal are equal and the diagonal is 1, so their sum is at least 0."""
    n = 100
    off = np.flatnonzero(np.triu(np.ones((n, n)), 1))
    unit = sparse.eye_array(n * n, format="csr")
    A = sparse.vstack([unit[:: n + 1], unit[off[1:]] - unit[off[:-1]], unit[off[:1]] - unit[off[-1:]]])
    problem = Problem(A, np.arange(A.shape[0]) < n, np.ones(n * n), {"s": n})
    assert 0 <= verify(problem, ((n * np.eye(n) - 1) / (n - 1)).ravel()).upper < 1e-6


def test_a_small_diagonal_entry_that_many_rows_cancel_in():
    """z is a singular block and a 0, plus y₀·I, plus Σyₖ in the corner. The least y₀ is 0."""
    corner, c = np.eye(9)[8], np.array([1, 1, 0, 1, 1, 0, 0, 0, 0])
    problem = Problem([-np.eye(3).ravel(), *[-corner] * 1000], -np.eye(1001)[0], c, {"s": 3})
    assert -1e-8 < verify(problem, None, [0, *[1, -1] * 500]).lower <= 0


def test_rays():
    trace = np.eye(2).ravel()
    bounds = verify(Problem(trace, [-1], [0, 1, 1, 0], {"s": 2}), None, [-1])
    assert (bounds.infeasible, bounds.lower, bounds.upper) == ("primal", math.inf, math.inf)
    bounds = verify(Problem([0, 1, 1, 0], [1], -trace, {"s": 2}), trace)
    assert (bounds.infeasible, bounds.lower, bounds.upper) == ("dual", -math.inf, -math.inf)
    assert "no y" in bounds.upper_reason


def test_a_ray_alone_bounds_nothing_if_both_sides_may_be_infeasible():
    bounds = verify(Problem([[1, 0]], [-1], [0, -1], {"l": 2}), None, [-1])
    assert (bounds.infeasible, bounds.lower, bounds.upper) == ("primal", -math.inf, math.inf)


def test_equations_that_contradict_each_other():
    A = [[0, 1, 0, 0], [0, 0, 1, 0]]
    bounds = verify(Problem(A, [1, 2], [1, 0, 0, 1], {"s": 2}), [3, 1, 2, 3])
    assert (bounds.infeasible, bounds.upper) == ("primal", math.inf)
    assert "contradict" in bounds.upper_reason
    bounds = verify(Problem(A, [0.3, 0.1 + 0.2], [1, 0, 0, 1], {"s": 2}), [3, 0.3, 0.3, 3])
    assert (bounds.infeasible, bounds.upper) == (None, math.inf)
    assert "do not agree exactly" in bounds.upper_reason


def test_a_ray_whose_tiny_entries_stand_for_zeros():
    A = [[1, 0, 0, 0, 0, 0, 0, 0, 0], [0, 1, 0, 1, 0, 0, 0, 0, 1]]
    assert verify(Problem(A, [-1, 1], np.eye(3).ravel(), {"s": 3}), None, [-1, -1e-9]).infeasible == "primal"


def test_bad_arguments():
    problem, x, y = pentagon(True)
    with pytest.raises(InputError, match="y has 2 entries, but the program needs 6 or 31"):
        verify(problem, x, y[:2])
    with pytest.raises(InputError, match="x is complex"):
        verify(problem, x * 1j)
    with pytest.raises(InputError, match=r"load\(path\)"):
        verify("program.mat", x, y)


def test_a_slice_of_the_campaign():
    results = [run_case(number) for number in range(27)]
    assert [fault for _, _, faults in results for fault in faults] == []
    assert sum(finite for _, finite, _ in results) > 20


#: Where the search for a mutant's fault starts, to save time. `python -m sdp_soundness --mutants` starts at 0.
CATCHES = {
    "products are exact": 2,
    "the last subtraction is exact": 2,
    "plain summation": 33,
    "the floor is believed": 9,
    "the residual is exact": 2,
    "the rows are orthonormal": 5,
    "no weights in the radius": 15,
    "second-order cone, no radius": 3,
    "second-order cone, no radius for t": 7,
    "matrix, no radius": 2,
    "matrix, half the radius": 12,
    "matrix, a computed eigenvalue": 12,
    "a zero diagonal hides its row": 4,
    "z is exact": 29,
    "multipliers may be negative": 25,
}


@pytest.mark.parametrize("name", MUTANTS)
def test_the_campaign_catches_each_mutant(name):
    assert first_catch(name, range(CATCHES.get(name, 0), 500)) is not None
