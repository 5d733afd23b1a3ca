"""The branches for MATLAB and Windows, run in Octave with mocks of what differs there."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from conftest import ROOT

pytestmark = pytest.mark.octave

MOCKS = Path(__file__).with_name("mock_matlab")
SWAP = "draw = @() [0 1; 1 0] ^ randi(2); bases = {[1; 1], [1; -1]};\n"
CANDIDATES = """
listed = irrepcert.internal.backend.pythonCandidates(irrepcert.internal.backend.layout());
out.listed = strjoin(cellfun(@(words) strjoin(words, ' '), listed, 'UniformOutput', false), '|');
"""


def function(folder, name, body):
    (folder / f"{name}.m").write_text(f"function answer = {name}(varargin)\n{body}\nend\n")


@pytest.fixture
def run_matlab(run_octave, tmp_path):
    """As run_octave, with .m files that believe they are in MATLAB."""
    checkout = tmp_path / "a $checkout! 'é'"
    shutil.copytree(ROOT / "matlab_side", checkout / "matlab_side")
    (checkout / "bridge").symlink_to(ROOT / "bridge")
    function(checkout / "matlab_side" / "+irrepcert" / "+internal", "isOctave", "answer = false;")

    # Two mocks hide built-in functions, which the linter allows in no .m file.
    (tmp_path / "mocks").mkdir()
    for file in MOCKS.iterdir():
        shutil.copy(file, tmp_path / "mocks" / f"{file.stem}.m")

    def run(code, **environment):
        start = "confirm_recursive_rmdir(false); addpath(getenv('MOCKS'));\n"
        defaults = {"MATLAB_SIDE": checkout / "matlab_side", "MOCKS": tmp_path / "mocks", "MATLAB_SHELL": "sh"}
        return run_octave(start + code, **defaults | environment)

    return run


@pytest.mark.parametrize("shell", ["tcsh", "bash"])
def test_any_login_shell(run_matlab, shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    code = """
        r = irrepcert.certify(draw, bases); out.verdict = r.verdict;
        setenv('IRREPCERT_PYTHON', '/no/such $python!'); out.missing = failure(@() irrepcert.certify(draw, bases));
    """
    out = run_matlab(SWAP + code, MATLAB_SHELL=shell)
    assert out["verdict"] == "certified"
    assert out["missing"].count("/no/such $python!") == 2, "the shell's complaint is quoted"


def test_every_entry_point_takes_strings(run_matlab, tmp_path):
    (tmp_path / "replab" / "src" / "+replab").mkdir(parents=True)
    for name in ("replab_init", "vpi"):
        function(tmp_path / "replab", name, "")
    code = """
        s = @string; swap = [0 1; 1 0];
        out.replab = failure(@() irrepcert.engine.startReplab(s('replab')));
        r = irrepcert.certify(draw, bases, s('field'), s('C'), s('components'), {s('a'), s('b')});
        out.report = [r.verdict r.field r.decomposition.components{:}];
        irrepcert.save(s('job.mat'), irrepcert.Sampler(draw, s('image_error'), 0), bases, s('components'), s('none'));
        irrepcert.Samples({swap}, s('image_error'), 0);
        irrepcert.Transversals({{swap}}, s('image_error'), 0);
        irrepcert.Generators({swap}, s('order'), 2);
        irrepcert.Permutations({[2 1]}, s('order'), 2);
        irrepcert.LieAlgebra({swap}, s('image_error'), 0);
        irrepcert.setup(s('python'), s(getenv('IRREPCERT_PYTHON')), s('dry_run'), true);
    """
    assert run_matlab(SWAP + code) == {"replab": "no error", "report": "certifiedCab"}
    assert (tmp_path / "job.mat").exists()


def test_finding_and_exports_take_strings(run_matlab, tmp_path):
    code = """
        s = @string; swap = irrepcert.Permutations([2 1]);
        r = irrepcert.repair(swap, bases, s('components'), s({'even', 'odd'}), s('field'), s('C'));
        out.labels = [r.components{:}]; out.reduced = cell2mat(r.reduce([3 0; 0 1], s('average'), true));
        r.save(s('job.mat'), s('overwrite'), true);
        part = struct('irrepDimension', 1, 'multiplicity', 1, 'frobeniusSchurIndicator', 1, 'isUnitary', false);
        part.divisionAlgebraName = s('');
        data = struct('dimension', 2, 'injection', [1 1; 1 -1], 'projection', [1 1; 1 -1] / 2);
        data.components = [part, part]; data.field = s('R');
        r = irrepcert.certify(swap, data); out.verdict = r.verdict;
    """
    out = run_matlab(SWAP + code)
    assert (out["labels"], out["verdict"]) == ("evenodd", "certified")
    assert list(out["reduced"]) == pytest.approx([2, 2])
    assert (tmp_path / "job.mat").exists()


def test_a_samplers_method_needs_no_value(run_octave):
    run_octave(SWAP + "s = irrepcert.Sampler(draw); s.disp(); out.done = 1;")
    assert "irrepcert.Sampler of" in run_octave.stdout


def test_a_script_runs_beside_a_variable_named_run(run_matlab, tmp_path):
    (tmp_path / "mine.m").write_text("out.seen = run;\n")
    code = "run = 7; irrepcert.engine.runScript(struct('file', [pwd '/mine.m'], 'session', pwd));"
    assert run_matlab(code) == {"seen": 7}


def test_the_private_python_gets_no_other_pythons_home(run_matlab, tmp_path):
    python = tmp_path / "irrepcert-venv" / "bin" / "python"
    python.parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    code = "[~, ~, out.python] = irrepcert.engine.tryBackend(); out.after = getenv('PYTHONHOME');"
    out = run_matlab(code, IRREPCERT_PYTHON="", IRREPCERT_HOME=tmp_path, PYTHONHOME="/no/such")
    assert out["python"].startswith(f"{python}, ")
    assert out["after"] == "/no/such"


def test_windows_gets_a_last_backslash_twice(run_matlab, tmp_path):
    function(tmp_path, "ispc", "answer = true;")
    function(tmp_path, "system", "answer = getenv('IRREPCERT_WORD2');")
    assert run_matlab(r"out.word = irrepcert.internal.backend.runProgram({'pip', 'D:\'}, 'log');") == {"word": r"D:\\"}


def test_the_engine_side_in_matlab(run_matlab):
    code = """
        mkdir('session'); restore = irrepcert.engine.shadow([pwd '/session']);
        try
            code = sprintf('x = 1;\\n\\nerror(''no'');');
            irrepcert.engine.runCode(struct('session', [pwd '/session'], 'code', code));
        catch problem
            out.found = [x, problem.stack(1).line];
        end
    """
    assert list(run_matlab(code)["found"]) == [1, 3]


FRESH = """
function x = drawn()
    restore = irrepcert.internal.seedRandom([]);
    x = [rand(), randn()];
end
for i = 1:2
    %s; x{i} = drawn(); after = [rand(), randn()];
    %s; out.kept(i) = isequal(after, [rand(), randn()]);
end
out.same = any(x{1} == x{2});
"""


@pytest.mark.parametrize("case", ["octave", "old generators", "matlab", "windows"])
def test_samples_are_fresh_in_sessions_that_start_alike(case, run_octave, run_matlab, tmp_path):
    start = "rand('{0}', 1); randn('{0}', 2)".format("seed" if case == "old generators" else "state")
    if case == "windows":
        function(tmp_path, "ispc", "answer = true;")
    out = (run_matlab if case in ("matlab", "windows") else run_octave)(FRESH % (start, start), SEEDING="")
    assert (list(out["kept"]), out["same"]) == ([1, 1], 0)


def test_cells_as_options_never_crash_the_backend(run_octave):
    code = """
        r = irrepcert.certify(draw, bases, 'components', {1, 2}); out.labels = r.verdict; out.errors = {};
        for name = {'components', 'epsilon', 'field', 'complete', 'image_error', 'method', 't'}
            for value = {{1, 2, 3}, {[1 2], 3}, {{1, 2}, {2}}, {struct(), 1}}
                out.errors{end + 1} = failure(@() irrepcert.certify(draw, bases, name{1}, value{1}));
            end
        end
    """
    out = run_octave(SWAP + code)
    assert out["labels"] == "certified"
    assert [text for text in out["errors"] if not text.startswith("irrepcert:input:")] == []


def test_windows_tries_the_launcher_and_matlabs_python(run_matlab, tmp_path):
    function(tmp_path, "ispc", "answer = true;")
    function(tmp_path, "pyenv", "answer.Executable = string(getenv('PYENV'));")
    function(tmp_path, "system", "answer = {varargin{1}, getenv('IRREPCERT_WORD1')};")
    code = r"out.call = irrepcert.internal.backend.runProgram({'C:\Program Files\a&b.exe', '-3'}, 'log');"
    out = run_matlab(CANDIDATES + code, IRREPCERT_PYTHON="", PYENV=sys.executable, IRREPCERT_HOME=tmp_path)
    assert out["listed"].split("|") == [sys.executable, "py -3", "python", "python3"]
    assert list(out["call"]) == [
        '<nul "%IRREPCERT_WORD1%" -3 2>"%IRREPCERT_LOG%"',
        r"C:\Program Files\a&b.exe",
    ]


@pytest.mark.parametrize(
    ("library", "windows", "first"),
    [
        (".local/lib/python3.12", False, [os.path.realpath(sys.executable), "python3.12"]),
        ("Library/Python/3.12/lib/python", False, ["python3.12"]),
        ("Roaming/Python/Python312", True, ["py -3.12"]),
    ],
)
def test_an_install_for_one_user_leads_to_its_python(run_octave, tmp_path, library, windows, first):
    package = tmp_path / library / "site-packages" / "irrepcert"
    shutil.copytree(ROOT / "matlab_side", package / "matlab_side")
    (package / "hosts").symlink_to(ROOT / "bridge" / "irrepcert" / "hosts")
    (tmp_path / ".local" / "bin").mkdir(parents=True, exist_ok=True)
    (tmp_path / ".local" / "bin" / "irrepcert").write_text(f"#!{os.path.realpath(sys.executable)}\n")
    function(tmp_path, "ispc", f"answer = {int(windows)};")
    out = run_octave(CANDIDATES, MATLAB_SIDE=package / "matlab_side", IRREPCERT_PYTHON="", IRREPCERT_HOME=tmp_path)
    assert out["listed"].split("|")[: len(first)] == first
