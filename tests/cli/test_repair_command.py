"""`irrepcert repair` and `irrepcert decompose`, on S3's natural representation."""

import json
import os
from collections import Counter

import numpy as np
import pytest

import irrepcert
from irrepcert.cli import main
from job_writers import CYCLE, EYE, LINE, SWAP, s3_job, samples, write_mat

POINTER = "irrepcert.repair"


def command(capsys, *arguments):
    return main([*map(str, arguments), "--quiet"]), *capsys.readouterr()


def test_a_refuted_job_is_repaired(tmp_path, capsys):
    job = write_mat(tmp_path / "job.mat", s3_job(bases=EYE, component=None, samples=samples(120)))
    fixed, report, before = tmp_path / "fixed.mat", tmp_path / "report.json", job.read_bytes()
    status, table, _ = command(capsys, "certify", job)
    assert (status, POINTER in table) == (1, True)
    status, text, _ = command(capsys, "repair", job, "--output", fixed, "--report", report)
    assert (status, text.split("\n")[0]) == (0, "Given block 1 was split into blocks 1 and 2.")
    assert "certified: 2 of 2 blocks" in text
    assert POINTER not in text
    assert (json.loads(report.read_text())["verdict"], job.read_bytes()) == ("certified", before)
    assert command(capsys, "certify", fixed)[0] == 0


def test_decompose_needs_no_blocks_and_reads_none(tmp_path, capsys):
    images = write_mat(tmp_path / "images.mat", {"generators": [SWAP, CYCLE]})
    blocks, job = write_mat(tmp_path / "blocks.mat", {"bases": np.ones((7, 2))}), tmp_path / "job.mat"
    for files in ([images], [images, blocks]):
        status, text, _ = command(capsys, "decompose", *files, "--output", job, "--json")
        assert (status, [block["dimension"] for block in json.loads(text)["blocks"]]) == (0, [1, 2])
    assert irrepcert.load(job).certify().decomposition.complete


@pytest.mark.parametrize("name", ["repair", "decompose"])
def test_no_input_is_overwritten(name, tmp_path, capsys):
    job = write_mat(tmp_path / "job.mat", {"generators": [SWAP, CYCLE], "bases": LINE})
    before, new = job.read_bytes(), tmp_path / "new.mat"
    (tmp_path / "soft").symlink_to(job)
    os.link(job, tmp_path / "hard")
    for given, flags in [
        *((job, ["--output", tmp_path / alias]) for alias in ("job.mat", "soft", "hard")),
        (tmp_path / "soft", ["--output", job]),
        (tmp_path, ["--output", new]),
        (job, ["--output", new, "--report", tmp_path / "hard"]),
    ]:
        status, _, errors = command(capsys, name, given, *flags)
        assert (status, "it is an input" in errors) == (2, True)
    assert "both the job and the report" in command(capsys, name, job, "--output", new, "--report", new)[2]
    assert (job.read_bytes(), new.exists()) == (before, False)


def test_what_is_not_certified_is_not_written(tmp_path, capsys):
    job, old = write_mat(tmp_path / "job.mat", s3_job(samples=samples(24))), tmp_path / "old.mat"
    old.write_text("mine")
    status, text, _ = command(capsys, "decompose", job, "--output", old)
    assert (status, "was not written" in text, old.read_text()) == (3, True, "mine")


def test_the_job_is_not_named_as_a_report(tmp_path, capsys):
    write_mat(tmp_path / "job.mat", s3_job())
    assert main(["decompose", str(tmp_path / "job.mat"), "--output", str(tmp_path / "report.json")]) == 2
    assert "MAT file" in capsys.readouterr().err
    assert not (tmp_path / "report.json").exists()


def test_sparse_results_are_written_repaired_and_certified(tmp_path, capsys):
    # S3 permutes the three digits of a number to the base 17, so 17 orbits have one point, 272 three, and 680 six.
    digits = np.arange(17**3).reshape(17, 17, 17)
    lists = np.array([digits.transpose(order).ravel() + 1.0 for order in [(1, 0, 2), (1, 2, 0)]])
    group, job, again = (
        write_mat(tmp_path / "group.mat", {"permutations": lists}),
        tmp_path / "a.mat",
        tmp_path / "b.mat",
    )
    status, text, _ = command(capsys, "decompose", group, "--sparse", "--output", job, "--json")
    assert (status, len(text) < 10_000) == (0, True)
    assert "Nothing was changed" in command(capsys, "repair", job, "--sparse", "--output", again)[1]
    assert again.stat().st_size < 10**6
    status, text, _ = command(capsys, "certify", again, "--json")
    labels = irrepcert.Report.from_json(text).decomposition.components
    assert (status, sorted(Counter(labels).values())) == (0, [680, 17 + 272 + 680, 272 + 2 * 680])


def test_a_component_carries_the_matrices_in_another_file(tmp_path, capsys):
    plane = [np.array([[0.0, 1], [1, 0]]), np.array([[0.0, -1], [1, -1]])]
    group, job = write_mat(tmp_path / "group.mat", {"generators": [SWAP, CYCLE]}), tmp_path / "job.mat"
    like = write_mat(tmp_path / "plane.mat", {"generators": plane})
    status, text, _ = command(capsys, "decompose", group, "--like", like, "--output", job)
    assert (status, text.splitlines()[1].split()) == (0, ["1", "2", "1", "real", "0", "-1"])
    basis = irrepcert.load(job).bases[0]
    np.testing.assert_allclose(CYCLE @ basis, basis @ plane[1], atol=1e-12)
    assert command(capsys, "decompose", group, "--like", like, "--output", like)[0] == 2
