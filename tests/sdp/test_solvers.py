"""Each solver that is installed, and solving again with a margin."""

import math
import os
import shutil

import numpy as np
import pytest

from conftest import DATA
from irrepcert.errors import InputError
from irrepcert.sdp import solvers
from irrepcert.sdp.bounds import verify
from irrepcert.sdp.files import load
from irrepcert.sdp.problem import Problem
from irrepcert.sdp.prove import solve_and_verify
from sdp_soundness import programs

SOLVERS = [
    pytest.param(name, marks=pytest.mark.skipif(name not in solvers.available(), reason=f"{name} is not installed"))
    for name in ("csdp", "sdpa", "clarabel", "cvxopt")
]
needs_a_solver = pytest.mark.skipif(solvers.available() == ["highs"], reason="needs the extra sdp")


def solved(problem, solver=None):
    return solve_and_verify(problem, problem, None, solver)


def assert_encloses(bounds, optimum, width=1e-5):
    assert bounds.lower <= optimum <= bounds.upper <= bounds.lower + width * max(1, abs(optimum))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kinds", ["flqs", "sn", "q"])
def test_every_kind_of_cone(solver, kinds, rng):
    built = programs.regular(rng, kinds)
    outcome = solved(built.problem(), solver)
    assert_encloses(outcome.bounds, built.optimum[0])
    assert_encloses(verify(built.problem(), outcome.x, outcome.y), built.optimum[0])


@needs_a_solver
@pytest.mark.parametrize("family", [programs.dependent, programs.one_triangle])
def test_awkward_rows(family, rng):
    built = family(rng)
    assert_encloses(solved(built.problem()).bounds, built.optimum[0])


@pytest.mark.parametrize("solver", SOLVERS)
def test_rays(solver):
    trace = np.eye(2).ravel()
    assert solved(Problem(trace, [-1], [0, 1, 1, 0], {"s": 2}), solver).bounds.infeasible == "primal"
    assert solved(Problem([0, 1, 1, 0], [1], -trace, {"s": 2}), solver).bounds.infeasible == "dual"


def test_linear_programs_need_no_extra(rng):
    built = programs.regular(rng, "fl")
    outcome = solved(built.problem())
    assert outcome.solver == "highs"
    assert_encloses(outcome.bounds, built.optimum[0], 1e-9)
    assert solved(Problem([[1, 1]], [-1], [1, 0], {"l": 2}), "highs").bounds.infeasible == "primal"
    assert solved(Problem([[1, -1]], [1], [-1, 0], {"l": 2}), "highs").bounds.infeasible == "dual"


@needs_a_solver
@pytest.mark.parametrize("scale", [2.0**-40, 2.0**60])
def test_extreme_scales(scale):
    """The least eigenvalue of [[2, 1], [1, 2]] is 1."""
    problem = Problem(np.eye(2).ravel() / scale, [1], scale * np.array([2, 1, 1, 2]), {"s": 2}, factor=scale**-2)
    assert_encloses(solved(problem).bounds, 1, 1e-8)


@needs_a_solver
def test_no_constraints_or_no_cone():
    assert_encloses(solved(Problem([], [], [2, 1, 1, 2], {"s": 2})).bounds, 0)
    assert_encloses(solved(Problem([[1, 1], [1, -1]], [3, 1], [1, 2], {"f": 2})).bounds, 4)


@needs_a_solver
def test_a_margin_mends_a_point_outside_the_cone(monkeypatch):
    """min X₁₁ + X₂₂ with X₁₂ = 1 and X₂₂ = 100·X₁₁ is 10.1. The identity is far from the feasible set."""
    problem, run = Problem([[0, 1, 0, 0], [100, 0, 0, -1]], [1, 0], [1, 0, 0, 1], {"s": 2}), solvers.run
    first = [solvers.Answer(np.array([0.1, 1, 1, -10]), np.array([10.1, 0.00495]), "solved")]
    monkeypatch.setattr(solvers, "run", lambda *arguments: first.pop() if first else run(*arguments))
    outcome = solved(problem, solvers.available()[1])
    assert outcome.solves > 1
    assert outcome.bounds.lower <= 10.1 <= outcome.bounds.upper < 10.101


@needs_a_solver
def test_a_false_lift_gives_no_false_bound(rng):
    built = programs.regular(rng, "s")
    problem = built.problem()

    def lift(x, y):
        return None if x is None else x - 0.1 * problem.c, None if y is None else y + 0.1 * problem.b

    bounds = solve_and_verify(problem, problem, lift).bounds
    assert bounds.lower <= built.optimum[0] <= bounds.upper


@needs_a_solver
def test_sdpa_gets_an_equivalent_program(rng, tmp_path):
    built = programs.regular(rng, "lqsn")
    built.problem(factor=-0.5, offset=3).save(tmp_path / "p.dat-s")
    assert_encloses(solved(load(tmp_path / "p.dat-s")).bounds, 3 - built.optimum[0] / 2)


@pytest.mark.skipif(os.name != "posix" or not shutil.which("csdp"), reason="needs csdp and symbolic links")
def test_the_path_of_a_solver_is_text(rng, tmp_path, monkeypatch):
    folder = tmp_path / "a b; $(c) 'd"
    folder.mkdir()
    (folder / "csdp").symlink_to(shutil.which("csdp"))
    monkeypatch.setenv("PATH", str(folder))
    built = programs.regular(rng, "s")
    assert_encloses(solved(built.problem(), "CSDP").bounds, built.optimum[0])


def test_solvers_that_cannot_be_used(monkeypatch):
    problem = Problem([1, 0, 0, 1], [1], [1, 0, 0, 2], {"s": 2})
    with pytest.raises(InputError, match="solver must be one of"):
        solvers.run(problem, "mosek")
    with pytest.raises(InputError, match="only linear programs"):
        solvers.run(problem, "highs")
    monkeypatch.setattr(solvers, "available", lambda: ["highs"])
    with pytest.raises(InputError, match="pip install sdpa-python"):
        solvers.run(problem)


@needs_a_solver
@pytest.mark.shared_data
@pytest.mark.parametrize(
    ("name", "optimum"),
    [("truss1.dat-s", -8.999996), ("control1.dat-s", 17.78463), ("CHSH_sedumi.mat", 2 * math.sqrt(2))],
)
def test_published_optima(name, optimum):
    bounds = solved(load(DATA / "sdp" / name)).bounds
    assert [bounds.lower, bounds.upper] == pytest.approx([optimum] * 2, rel=2e-6)
