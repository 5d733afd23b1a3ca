"""`irrepcert sdp`."""

import json
import math

import numpy as np
import pytest
from scipy.io import savemat

from irrepcert import sdp
from irrepcert.cli import main
from known_programs import theta

TURN = np.roll(np.eye(5), 1, 0)


@pytest.fixture
def file(tmp_path):
    theta(TURN + TURN.T).save(tmp_path / "pentagon.dat-s")
    return str(tmp_path / "pentagon.dat-s")


def as_json(capsys, *arguments, status=0):
    assert main(["sdp", *map(str, arguments), "--json"]) == status
    return json.loads(capsys.readouterr().out)


def test_sizes_order_and_bounds_are_printed(file, capsys):
    assert main(["sdp", file]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[:3] == [
        "program:  6 constraints; a matrix of size 5",
        "symmetry: of order 10",
        "reduced:  2 constraints; 3 linear",
    ]
    assert [float(line.split()[1]) for line in lines[-2:]] == pytest.approx([math.sqrt(5)] * 2)


@pytest.mark.parametrize(("flags", "order"), [([], 10), (["--no-symmetry"], 1), (["--nonnegative"], 10)])
def test_json(file, flags, order, capsys):
    result = as_json(capsys, file, *flags)
    assert result["lower"] <= math.sqrt(5) <= result["upper"] < result["lower"] + 1e-6
    assert (result["order"], result["program"]["nonnegative"]) == (order, "--nonnegative" in flags)


@pytest.mark.parametrize(("name", "sign"), [("small.dat-s", 1), ("small.mat.gz", -1)])
def test_the_small_program_is_written(file, name, sign, tmp_path, capsys):
    assert main(["sdp", file, "--no-solve", "--output", str(tmp_path / name)]) == 0
    printed = capsys.readouterr()
    assert ("lower" in printed.out, "opposite sign" in printed.err) == (False, sign < 0)
    small = sdp.load(tmp_path / name)
    assert (len(small.b), sdp.solve(small).upper) == (2, pytest.approx(sign * math.sqrt(5)))


def test_the_input_is_not_replaced(file, capsys):
    assert main(["sdp", file, "--output", file]) == 2
    assert "it is an input" in capsys.readouterr().err


def test_a_group_from_a_job_file(file, tmp_path, capsys):
    savemat(tmp_path / "true.mat", {"generators": TURN})
    savemat(tmp_path / "false.mat", {"generators": np.eye(5)[[1, 0, 2, 3, 4]]})
    assert as_json(capsys, file, "--symmetry", tmp_path / "true.mat")["order"] == 5
    assert main(["sdp", file, "--symmetry", str(tmp_path / "false.mat")]) == 2
    assert "generator 1 breaks constraint" in capsys.readouterr().err


def test_a_bound_that_is_not_proved(tmp_path, capsys):
    """X₁₁ = 0 and X₁₂ = 1 is infeasible, but no ray shows it."""
    sdp.Problem([[1, 0, 0, 0], [0, 1, 1, 0]], [0, 2], [0, 0, 0, 1], {"s": [2]}).save(tmp_path / "weak.mat")
    result = as_json(capsys, tmp_path / "weak.mat", status=3)
    assert result["upper"] is None
    assert result["upper_reason"]
