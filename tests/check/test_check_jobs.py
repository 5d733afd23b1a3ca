"""check.py on job files: who wrote them, what it prints, and its exit status."""

import importlib.util
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy.io import loadmat, savemat
from scipy.sparse import csc_array, eye_array

import cases
import irrepcert
from conftest import DATA
from irrepcert import check, cli

LISTS = [[1, 0, 2], [1, 2, 0]]
IMAGES = [cases.permutation_matrix(p) for p in LISTS]
U = np.array([[1, 1, 1], [1, -1, 1], [1, 0, -2]])


def cell(*entries):
    result = np.empty((1, len(entries)), object)
    for i, entry in enumerate(entries):
        result[0, i] = entry
    return result


@pytest.fixture
def job(tmp_path):
    """Writes S3 on its points, with these changes. None leaves a variable out."""

    def write(**changes):
        variables = {"generators": cell(*IMAGES), "bases": cell(U[:, :1], U[:, 1:])} | changes
        savemat(tmp_path / "job.mat", {name: value for name, value in variables.items() if value is not None})
        return str(tmp_path / "job.mat")

    return write


@pytest.fixture
def run(monkeypatch, capsys):
    """The script's exit status and all that it prints."""

    def main(*arguments):
        monkeypatch.setattr(sys, "argv", ["check.py", *map(str, arguments)])
        return check.main(), "".join(capsys.readouterr())

    return main


def test_a_copy_runs_in_another_folder_without_the_package(job, tmp_path, capsys):
    assert cli.main(["check", "--script"]) == 0
    shutil.copy(capsys.readouterr().out.strip(), tmp_path)
    (tmp_path / "irrepcert.py").write_text("raise ImportError")
    job(component=cell("flat", "plane"), samples=np.ones((3, 3)), harmonised=True)
    result = subprocess.run([sys.executable, "-E", "check.py", "job.mat"], cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.isascii()
    for part in (
        "p1 = [2, 1, 3]\n  t1 = 0\n  p2 = [2, 3, 1]",
        "each irreducible over R",
        "less than 1e-08 in the Frobenius norm",
        "K_2: dimension 2, label 'plane', real type",
        "not examined: ['samples', 'harmonised']",
    ):
        assert part in result.stdout


@pytest.mark.parametrize(
    "changes",
    [
        {"generators": np.dstack(IMAGES).astype(bool)},
        {"generators": None, "permutations": np.array(LISTS)},
        {"generators": np.zeros((0, 0)), "permutations": cell(*(np.array(LISTS) + 1.0))},
        {"generators": cell(*map(csc_array, IMAGES)), "bases": csc_array(U), "sizes": [1.0, 2.0]},
        {"bases": cell(csc_array(U)), "sizes": [1, 2], "components": [7, 3]},
        {"bases": None, "basis": U.astype(np.float32), "sizes": cell(1, 2)},
        {"bases": cell(np.ones((1, 3)), U[:, 1:] + 0j), "field": "R", "irrepcert_job": 1.0},
    ],
)
def test_the_forms_of_a_job(changes, job, run):
    status, text = run(job(**changes))
    assert status == 0
    assert "p2 = [2, 3, 1]" in text
    assert "K_2: dimension 2" in text
    assert "not examined: []" in text


def test_the_field_and_the_phases_are_printed(job, run):
    status, text = run(job(generators=np.diag([1j, np.exp(-2j * np.pi / 3), 1]), bases=np.eye(3), sizes=[1, 1, 1]))
    assert status == 0
    assert "t1 = [1/4, 2/3, 0]" in text
    assert "irreducible over C" in text
    assert "the file has none" in text
    assert "type" not in text


@pytest.mark.parametrize(
    ("changes", "status", "reason"),
    [
        ({"component": [1, 1]}, 3, "blocks 1 and 2 were not shown to be equivalent"),
        ({"bases": U}, 3, "may be reducible"),
        ({"generators": IMAGES[1], "field": "C"}, 3, "may be reducible"),
        ({"bases": cell(U[:, :1], U[:, 1:] + 1e-6)}, 3, "block 2 was not shown to be within 1e-08"),
        ({"bases": cell(0 * U[:, :1], U[:, 1:])}, 3, "Not confirmed"),
        ({"bases": cell(U[:, :1], U[:, [1, 1]])}, 3, "Not confirmed"),
        ({"bases": U[:, 1:]}, 3, "out of reach"),
        ({"generators": U}, 3, "out of reach"),
        ({"generators": None, "samples": cell(*IMAGES)}, 3, "out of reach"),
        ({"bases": None, "projectors": np.eye(3)}, 3, "out of reach"),
        ({"lie_algebra": np.eye(3)}, 3, "out of reach"),
        ({"isotypic": True}, 3, "out of reach"),
        ({"irrepcert_job": 2}, 3, "out of reach"),
        ({"generators": None, "permutations": [0, 0, 1]}, 3, "out of reach"),
        ({"bases": U * np.nan, "sizes": [1, 2]}, 2, "no finite number"),
        ({"bases": U, "sizes": [1.5, 1.5]}, 2, "sizes do not fit"),
        ({"bases": U, "sizes": [4, -1]}, 2, "sizes do not fit"),
        ({"bases": np.eye(4)}, 2, "3 rows"),
        ({"generators": cell(IMAGES[0], np.eye(2))}, 2, "3 rows"),
        ({"component": [1, 2, 3]}, 2, "3 labels for 2 blocks"),
        ({"bases": 1j * U, "sizes": [1, 2], "field": "R"}, 2, "real bases"),
        ({"field": "H"}, 2, "field"),
    ],
)
def test_what_is_not_confirmed(changes, status, reason, job, run):
    found, text = run(job(**changes))
    assert (found, "Theorem" in text) == (status, False)
    assert reason in text


@pytest.mark.parametrize("n", [2000, 300_000])
def test_a_large_sparse_job_is_out_of_reach(n, job, run):
    status, text = run(job(generators=cell(eye_array(n).tocsc()), bases=eye_array(n).tocsc(), sizes=np.ones(n)))
    assert status == 3
    assert "out of reach" in text
    assert "memory" not in text


def test_the_command(job, tmp_path, capfd, monkeypatch):
    path = job(bases=cell(U[:, :1], U[:, 1:] + 1e-6))
    assert cli.main(["check", path, "--epsilon", "1e-5"]) == 0
    assert "less than 1e-05" in capfd.readouterr().out
    assert cli.main(["check", path]) == 3
    assert cli.main(["check", str(tmp_path / "missing.mat")]) == 2
    assert "missing.mat" in capfd.readouterr().err
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert cli.main(["check", path]) == 2
    assert "pip install python-flint" in capfd.readouterr().err


def test_a_crash_of_the_script_is_not_a_verdict(job, tmp_path, capfd, monkeypatch):
    (tmp_path / "crash.py").write_text("print('Theorem'); raise SystemExit(1)")
    monkeypatch.setattr("irrepcert.cli.check.SCRIPT", tmp_path / "crash.py")
    assert cli.main(["check", job()]) == 2
    assert capfd.readouterr().out == ""


def test_bad_arguments(job, run, tmp_path):
    (tmp_path / "text.mat").write_text("# Created by Octave\n" * 20)
    assert run(tmp_path / "text.mat")[0] == 2
    assert [run(job(), "--epsilon", epsilon)[0] for epsilon in ("0", "0.5", "nan")] == [2, 2, 2]


@pytest.mark.parametrize(("field", "blocks"), [("R", 1), ("C", 2)])
def test_a_saved_reduction(field, blocks, tmp_path, run):
    images = [cases.realify(g).round() for g in cases.quaternion().generators]
    irrepcert.decompose(irrepcert.Generators(images), field=field, rng=1).save(tmp_path / "job.mat")
    status, text = run(tmp_path / "job.mat")
    assert status == 0
    assert text.count(f"dimension {4 // blocks}, label 1") == blocks
    assert ("quaternionic type" in text) == (field == "R")


@pytest.mark.octave
def test_jobs_saved_in_octave(run_octave, tmp_path, run):
    run_octave("""
        U = [1 1 1; 1 -1 1; 1 0 -2]; I = eye(3);
        irrepcert.save('lists.mat', irrepcert.Permutations({[2 1 3], [2 3 1]}), U, 'sizes', [1 2]);
        source = irrepcert.Generators({I(:, [2 1 3]), sparse(I(:, [2 3 1]))});
        irrepcert.save('images.mat', source, {U(:, 1), U(:, 2:3)}, 'components', {'a', 'b'}, 'field', 'C');
        out.done = 1;""")
    for name, line in ("lists.mat", "dimension 2, label 2, real type"), ("images.mat", "dimension 2, label 'b'\n"):
        status, text = run(tmp_path / name)
        assert (status, line in text, "p2 = [2, 3, 1]" in text) == (0, True, True)


@pytest.mark.replab
def test_a_replab_object_saved_in_octave(run_octave, tmp_path, run):
    run_octave("G = replab.S(4); rep = kron(G.naturalRep, G.naturalRep); irrepcert.save('job.mat', rep.decomposition);")
    status, text = run(tmp_path / "job.mat")
    assert (status, text.count("real type")) == (0, 7)
    assert "'harmonised'" in text.splitlines()[-1]


@pytest.mark.shared_data
def test_replabs_stored_decompositions(run):
    """All are right. Bell342 is left out, because it takes seconds."""
    paths = [path for path in sorted((DATA / "replab").glob("*.mat")) if not path.name.startswith("Bell")]
    assert len(paths) > 10
    for path in paths:
        status, text = run(path)
        if "generators" in loadmat(path, variable_names=["generators"]) and "nonunitary" not in path.name:
            assert status == 0, path
        else:
            assert (status, "out of reach" in text) == (3, True), path
