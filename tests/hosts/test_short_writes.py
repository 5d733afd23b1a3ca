"""Writes that fall short, because of a limit on the size of files. Each is an error, and no good file is lost."""

import resource
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest

import irrepcert
from conftest import ROOT
from irrepcert.hosts.drive.values import write_value

pytestmark = pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="limits on another process need Linux")

# limit(bytes) lowers Octave's own limit, which the backend then inherits.
LIMIT = f"""
function limit(bytes)
    call = sprintf('import resource as r; r.prlimit(%d, r.RLIMIT_FSIZE, (%d, -1))', getpid(), bytes);
    assert(system(['"{sys.executable}" -c "' call '"']) == 0);
end
"""


@contextmanager
def limited(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.octave
def test_octave_keeps_the_good_file_and_says_so(run_octave, tmp_path):
    out = run_octave(
        LIMIT
        + """
        reduction = irrepcert.decompose(irrepcert.Permutations([2:40 1]), 'seed', 1);
        reduction.save('job.mat'); good = fileread('job.mat');
        [Q, ~] = qr(randn(40)); source = irrepcert.Generators({Q * diag([1, -ones(1, 39)]) * Q'});
        limit(2000);
        out.save = failure(@() irrepcert.save('job.mat', source, {Q(:, 1)}));
        out.reduction = failure(@() reduction.save('job.mat', 'overwrite', true));
        out.request = failure(@() irrepcert.certify(source, {Q(:, 1)}));
        out.task = failure(@() reduction.reduce(eye(40)));
        out.code = failure(@() irrepcert.engine.runCode(struct('session', pwd(), 'code', ['x = 1;' blanks(3000)])));
        limit(-1);
        out.kept = isequal(fileread('job.mat'), good);
        """
    )
    assert out.pop("kept")
    for message in out.values():
        assert message.startswith("irrepcert:input:file Cannot write")
    assert "job.mat" in out["save"]
    assert {file.name for file in tmp_path.glob("*.mat")} == {"job.mat", "out.mat"}


@pytest.mark.octave
@pytest.mark.parametrize("version", ["-v6", "-v7"])
def test_a_cut_is_noticed_wherever_it_falls(run_octave, version):
    out = run_octave(
        LIMIT
        + f"""
        write = @(variables) irrepcert.internal.backend.writeFile('cut.mat', variables, '{version}');
        write(struct('a', 1)); first = stat('cut.mat').size;
        both = struct('a', 1, 'b', sparse([1 0 2i])); write(both); whole = stat('cut.mat').size;
        out.errors = {{}};
        for bytes = [0, 128, first, first + 6, whole - 1, whole]
            limit(bytes); out.errors{{end + 1}} = strtok(failure(@() write(both)));
        end
        limit(-1);
        """
    )
    assert list(out["errors"]) == ["irrepcert:input:file"] * 5 + ["no"]


@pytest.mark.octave
def test_a_reply_that_does_not_fit_is_a_file_error(run_octave):
    out = run_octave(
        LIMIT
        + """
        limit(20000);
        out.reply = failure(@() irrepcert.decompose(irrepcert.Permutations([2:80 1]), 'seed', 1));
        limit(-1);
        """
    )
    assert out["reply"].startswith("irrepcert:input:file cannot write")


def test_python_keeps_the_good_file_and_says_so(tmp_path):
    found = irrepcert.decompose(irrepcert.Permutations([np.roll(np.arange(40), 1)]), rng=1)
    (tmp_path / "job.mat").write_bytes(b"good")
    with limited(2000), pytest.raises(irrepcert.FileError, match=r"cannot write .*job\.mat"):
        found.save(tmp_path / "job.mat", overwrite=True)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"good"]


def test_a_value_for_the_host_that_does_not_fit(tmp_path):
    with limited(2000), pytest.raises(irrepcert.FileError, match="cannot write"):
        write_value(tmp_path / "value.mat", np.eye(40), "x")


def test_the_command_says_that_its_output_did_not_fit(tmp_path):
    command = [sys.executable, "-m", "irrepcert", "certify", ROOT / "fixtures" / "files" / "job_v1.mat", "--json"]
    with (tmp_path / "report.json").open("wb") as output, limited(100):
        done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "irrepcert: cannot write the output: File too large\n")
