"""Both tutorials run, print what they show, and reach the levels that are known in closed form."""

import copy
import re

import nbformat
import pytest
from nbclient import NotebookClient

from conftest import ROOT

NOTEBOOK = ROOT / "docs" / "tutorial-python.ipynb"
ROOT5 = 5**0.5
LEVELS = sorted([0, -1 - ROOT5, -1 + ROOT5, *[(1 - ROOT5) / 2, (1 + ROOT5) / 2] * 2])
# The Bethe ansatz gives −4.515446 for ten spins on a ring.
GROUND = "ground state: -4.5154"


def words(text):
    """Without the bounds, the signs and the witness's dimension, which may differ between machines."""
    return re.sub(r"\d\.\de-\d\d|-|(?<=part of dimension )\d", " ", text).split()


def assert_levels(printed):
    assert [float(x) for x in re.findall(r"-?\d\.\d*", re.search("levels:.*", printed)[0])] == pytest.approx(
        LEVELS, abs=1e-4
    )


def printed(notebook):
    return "".join(output.get("text", "") for cell in notebook.cells for output in cell.get("outputs", []))


def pictures(notebook):
    return [sum("image/png" in each.get("data", {}) for each in cell.get("outputs", [])) for cell in notebook.cells]


@pytest.mark.octave
def test_in_octave(run_octave):
    page = (ROOT / "docs" / "tutorial.md").read_text()
    blocks = re.findall(r"^```matlab\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", page, re.DOTALL | re.MULTILINE)
    run_octave("".join(code for code, _ in blocks))
    assert words(run_octave.stdout) == words("".join(shown for _, shown in blocks))
    assert_levels(run_octave.stdout)
    assert GROUND in run_octave.stdout


def test_the_notebook(tmp_path):
    stored = nbformat.read(NOTEBOOK, as_version=4)
    fresh = NotebookClient(copy.deepcopy(stored), timeout=600).execute(cwd=tmp_path)
    assert words(printed(fresh)) == words(printed(stored)), "make pictures stores the outputs again"
    assert (
        pictures(fresh)
        == pictures(stored)
        == [int(bool(re.search(r"\.(plot|show)\(\)", cell.source))) for cell in stored.cells]
    )
    assert_levels(printed(fresh))
    assert GROUND in printed(fresh)
    assert not re.search(r"/\w+/|\w:\\", printed(stored))


def test_a_notebook_shows_each_picture_once(tmp_path):
    calls = {
        "report.plot()": 1,
        "figure = report.plot()": 1,
        "figure": 1,
        "display(report.plot())": 1,
        "for _ in range(2): report.plot()": 2,
        "saved = report.plot('report.png')": 0,
    }
    cells = [
        ("import sys, irrepcert; report = irrepcert.certify(irrepcert.Permutations([[1, 0]]), [[[1], [1]]])", 0),
        ("report = irrepcert.Report.from_json(report.to_json())  # one panel is quicker", 0),
        *calls.items(),
        ("assert 'matplotlib.pyplot' not in sys.modules; import matplotlib.pyplot as plt", 0),
        ("report.plot()", 1),
        ("%matplotlib inline", 0),
        ("plt.figure().gca(); report.plot()", 2),
        ("figure = report.plot()", 1),
        ("assert isinstance(figure, plt.Figure)", 0),
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code, _ in cells])
    NotebookClient(notebook, timeout=600, kernel_name="python3").execute(cwd=tmp_path)
    assert pictures(notebook) == [count for _, count in cells]
    assert not printed(notebook)
