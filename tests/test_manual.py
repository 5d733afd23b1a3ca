"""The manual's examples run, and its links lead somewhere."""

import json
import os
import re
import subprocess
import sys

import pytest

from conftest import REPLAB, ROOT
from irrepcert.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(language):
    """Each block of code, with the output shown right after it."""
    pattern = rf"^```{language}\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?"
    # The tutorial's blocks build on each other, and test_tutorial.py runs them together.
    for page in (page for page in PAGES if page.name != "tutorial.md"):
        for i, (code, shown) in enumerate(re.findall(pattern, page.read_text(), re.DOTALL | re.MULTILINE), 1):
            marks = [pytest.mark.replab] if "replab" in code else [pytest.mark.octave] * (language == "matlab")
            yield pytest.param(code, shown, id=f"{page.stem}-{i}", marks=marks)


def assert_shows(printed, shown):
    def lines(text):
        return [re.sub(r"\d\.\de-\d\d", "#", line) for line in text.splitlines() if line.strip() != "..."]

    assert set(lines(shown)) <= set(lines(printed))


@pytest.mark.parametrize(("code", "shown"), list(examples("python")))
def test_python_examples(code, shown, tmp_path):
    if REPLAB:
        (tmp_path / "replab").symlink_to(REPLAB)
    environment = os.environ | {"HOME": str(tmp_path)}
    result = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert_shows(result.stdout, shown)


@pytest.mark.parametrize(("code", "shown"), list(examples("matlab")))
def test_octave_examples(code, shown, run_octave):
    assert run_octave(code + "out.finished = 1;") == {"finished": 1}
    assert_shows(run_octave.stdout, shown)


@pytest.mark.replab
def test_the_chsh_example(run_octave):
    out = run_octave(
        "source(getenv('EXAMPLE')); out.ends = [result.lower, result.upper]; out.order = result.reduced.order;",
        EXAMPLE=ROOT / "examples" / "chsh.m",
    )
    lower, upper = out["ends"]
    assert upper - 1e-7 < lower <= 8**0.5 <= upper
    assert out["order"] == 16


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_program_in_the_readme(capsys):
    """The Lovász number of the Petersen graph is 4."""
    assert main(["sdp", str(ROOT / "examples" / "petersen.dat-s"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["upper"] - 1e-7 < result["lower"] <= 4 <= result["upper"]
