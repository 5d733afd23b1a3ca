"""The backend that stays between calls. A wrapper notes the number of each Python that is started."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from conftest import ROOT

pytestmark = pytest.mark.octave

PRELUDE = """
function verdict = prove()
    report = irrepcert.certify(irrepcert.Generators({[0 1; 1 0]}, 'order', 2), {[1; 1], [1; -1]});
    verdict = report.verdict;
end
function pids = started()
    pids = load('started');
end
"""
# A backend that answers as told, and needs no time to import.
FAKE = """
import os, time
def answer(folder):
    from irrepcert.formats.mat5_writer import mat_bytes
    (folder / "reply.mat").write_bytes(mat_bytes({"state": 1}))
    print("irrepcert: working", flush=True)
    if os.environ["FATE"] == "crash":
        raise RuntimeError("a bug")
    time.sleep(600)
"""


@pytest.fixture
def python(tmp_path):
    file = tmp_path / "python"
    refusal = '[ "$2" = resident ] && [ -n "$REFUSE" ] && exit 1'
    file.write_text(f'#!/bin/sh\n{refusal}\necho $$ >> "{tmp_path}/started"\nexec "{sys.executable}" "$@"\n')
    file.chmod(0o755)
    return file


@pytest.fixture
def checkout(tmp_path):
    for folder in ("matlab_side", "bridge"):
        shutil.copytree(ROOT / folder, tmp_path / "checkout" / folder)
    return tmp_path / "checkout"


def until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def all_gone(folder):
    pids = ",".join((folder / "started").read_text().split())
    states = subprocess.run(["ps", "-o", "stat=", "-p", pids], capture_output=True, text=True).stdout.split()
    return all(state.startswith("Z") for state in states)


def test_one_python_serves_until_something_changes(run_octave, python, checkout, tmp_path):
    steps = {
        "": 1,
        "clear all; source('prelude.m');": 1,
        "try, irrepcert.certify(@() 1, {1}, 'p', 2); end": 1,
        "kill(started()(end), 9); pause(0.2);": 2,
        "fclose('all'); mine = [fopen('a', 'w'), fopen('b', 'w'), fopen('c', 'w'), fopen('d', 'w')];": 3,
        "arrayfun(@fclose, mine); fclose(fopen('checkout/bridge/irrepcert/hosts/__init__.py', 'w'));": 4,
        "symlink('python', 'other'); setenv('IRREPCERT_PYTHON', './other');": 5,
    }
    (tmp_path / "prelude.m").write_text("1;" + PRELUDE)
    code = "".join(f"{step}\nfprintf('%s %d\\n', prove(), numel(started()));\n" for step in steps)
    run_octave(PRELUDE + code + "out.done = 1;", IRREPCERT_PYTHON=python, MATLAB_SIDE=checkout / "matlab_side")
    assert run_octave.stdout.splitlines() == [f"certified {count}" for count in steps.values()]
    assert "warning" not in run_octave.stderr
    assert [(tmp_path / name).read_text() for name in "abcd"] == [""] * 4
    until(lambda: all_gone(tmp_path))


@pytest.mark.parametrize("setting", [{"IRREPCERT_IDLE": 0.05}, {"IRREPCERT_IDLE": 0}, {"REFUSE": 1}], ids=str)
def test_calls_work_with_no_resident(run_octave, python, setting):
    code = "out.first = prove(); pause(0.5); out.second = prove(); out.count = numel(started());"
    out = run_octave(PRELUDE + code, IRREPCERT_PYTHON=python, **setting)
    assert out == {"first": "certified", "second": "certified", "count": 2}


@pytest.mark.parametrize("fate", ["crash", signal.SIGINT, signal.SIGKILL], ids=str)
def test_a_call_that_is_cut_short_gives_no_verdict_and_leaves_no_process(run_octave, python, checkout, tmp_path, fate):
    (checkout / "bridge" / "irrepcert" / "hosts" / "serve" / "__main__.py").write_text(FAKE)
    # The clean-up runs while Octave still lives.
    code = """
        unwind_protect
            disp(failure(@prove));
        unwind_protect_cleanup
            fprintf('alive: %d\\n', kill(started(), 0) == 0);
        end
    """
    settings = {"MATLAB_SIDE": checkout / "matlab_side", "FATE": fate}
    process = run_octave.start(PRELUDE + code, IRREPCERT_PYTHON=python, **settings)
    assert process.stdout.readline() == "irrepcert: working\n"
    if fate != "crash":
        os.killpg(process.pid, fate)
    printed = process.stdout.read()
    process.communicate(timeout=60)
    assert ("irrepcert:backend:crashed" in printed and "a bug" in printed) == (fate == "crash")
    if fate != signal.SIGKILL:
        assert printed.endswith("alive: 0\n")
        assert list(run_octave.scratch.iterdir()) == []
    until(lambda: all_gone(tmp_path))


def test_a_short_run_does_not_import_scipy(run_octave, tmp_path):
    (tmp_path / "blocked").mkdir()
    (tmp_path / "blocked" / "scipy.py").write_text("raise SystemExit('SciPy was imported')")
    code = "r = irrepcert.certify(@() [0 1; 1 0] ^ randi(2), {[1; 1], [1; -1]}); out.verdict = r.verdict;"
    assert run_octave(code, PYTHONPATH=tmp_path / "blocked") == {"verdict": "certified"}


def test_a_plain_kill_ends_the_resident(run_octave, python):
    # A shell may clear the blocked signals that it inherits, which would hide the fault.
    python.write_text(
        f"#!{sys.executable}\nimport os, sys\nprint(os.getpid(), file=open('started', 'a'), flush=True)\n"
        "os.execv(sys.executable, [sys.executable, *sys.argv[1:]])\n"
    )
    code = """
        prove(); pid = started(); kill(pid, SIG().TERM); waited = tic();
        do
            pause(0.02); [~, state] = system(sprintf('ps -o stat= -p %d', pid));
            out.ended = isempty(state) || any(state == 'Z');
        until out.ended || toc(waited) > 10
        out.next = prove();
    """
    assert run_octave(PRELUDE + code, IRREPCERT_PYTHON=python) == {"ended": True, "next": "certified"}


def test_a_relative_temporary_folder_keeps_one_python(run_octave, python):
    code = "prove(); prove(); out.verdict = prove(); out.count = numel(started());"
    out = run_octave(PRELUDE + code, IRREPCERT_PYTHON=python, TMPDIR=run_octave.scratch.name)
    assert out == {"verdict": "certified", "count": 1}
