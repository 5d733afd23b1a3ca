"""The program that is proved is the one that the user stated."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from irrepcert.errors import FileError, InputError
from irrepcert.sdp import Problem, load, solve, verify

ODD = 2**53 + 1


def test_later_changes_to_the_given_arrays_leave_the_program():
    A, b, c = sparse.csr_array([[1.0]]), np.ones(1), np.ones(1)
    problem = Problem(A, b, c, {"l": 1})
    A.data[0], b[0], c[0] = 2, 5, 7
    bounds = verify(problem, [1], [1])
    assert 0.999 < bounds.lower <= 1 <= bounds.upper < 1.001


def test_attributes_that_were_set_are_checked_again():
    problem = Problem([[1, 1]], [1], [1, 2], {"f": 2})
    problem.K = problem.K | {"f": 0, "l": 2}
    assert verify(problem, [2, -1]).upper >= 1
    problem = Problem([[1, 2], [0, 1]], [5, 1], [1, 0], {"f": 2})
    problem.A = problem.A.tocsc()
    assert 3 <= verify(problem, [3, 1]).upper < 3.001
    problem.b[0] = math.nan
    with pytest.raises(InputError, match="b contains NaN"):
        verify(problem, [3, 1])


def test_a_cone_that_was_set_is_the_one_that_is_saved(tmp_path):
    problem = Problem([[1, 0, 0, 1]], [1], [1, 2, 2, 1], {"l": 4})
    problem.K = problem.K | {"l": 0, "s": (2,)}
    problem.save(tmp_path / "program.dat-s")
    assert load(tmp_path / "program.dat-s").K == problem.K


@pytest.mark.parametrize(
    "change",
    [
        {"c": [ODD, 0.5]},
        {"c": (np.int64(ODD), 0.5)},
        {"A": [[ODD, 0.5], [0, 1]]},
        {"A": [np.array([ODD, 0]), np.array([0.5, 1])]},
        {"offset": ODD},
        {"factor": Fraction(1, 3)},
    ],
)
def test_a_number_that_is_no_double_is_refused(change):
    given = {"A": np.eye(2), "b": [2**60, 0.5], "c": [1, 1], "K": {"l": 2}, "factor": Fraction(1, 4)}
    assert Problem(**given).b[0] == 2**60
    with pytest.raises(InputError, match=f"{next(iter(change))} has .* cannot hold"):
        Problem(**given | change)


def test_repeated_entries_of_a_small_type_do_not_wrap_round():
    row = sparse.coo_array((np.int8([100, 100]), ([0, 0], [0, 0])), (1, 1))
    problem = Problem(row, row, row, {"l": 1})
    assert problem.A[0, 0] == problem.b[0] == problem.c[0] == 200


@pytest.mark.parametrize("word", ["1.#INF", "-1.#IND00", "1.#QNAN", "2*3", "2*-3", "2**3"])
def test_a_comment_mark_does_not_cut_a_number_short(tmp_path, word):
    path, template = tmp_path / "program.dat-s", "1=m\n1\n1\n{}\n0 1 1 1 {}\n1 1 1 1 1\n"
    for line, text in (4, template.format(word, 1)), (5, template.format(1, word)):
        path.write_text(text)
        with pytest.raises(FileError, match=f"line {line} "):
            load(path)
    path.write_text(template.format("4* was 2*3", "2#two"))
    assert (load(path).b[0], load(path).c[0]) == (4, -2)


def test_an_infeasible_model_is_not_called_unbounded():
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable(2)
    model = cp.Problem(cp.Minimize(x[0]), [cp.bmat([[x[1], 1], [1, 0]]) >> 0])
    solve(model)
    assert model.status in ("infeasible", "infeasible_or_unbounded")


def test_a_model_keeps_no_status_from_an_earlier_solve():
    """A row of size 1e-100 is beyond the range of the proof, so the second solve proves nothing."""
    cp = pytest.importorskip("cvxpy")
    x, scale = cp.Variable(), cp.Parameter(value=1.0)
    model = cp.Problem(cp.Minimize(x), [scale * x == scale])
    solve(model)
    assert model.status == "optimal"
    scale.value = 1e-100
    solve(model)
    assert (model.status, model.value, x.value) == ("solver_error", None, None)
