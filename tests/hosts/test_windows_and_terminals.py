"""What the backend meets under MATLAB: files that Windows holds open, and a terminal that is none."""

import io
import os
import sys

import pytest
from scipy.io import loadmat

from irrepcert.errors import FileError
from irrepcert.formats import writing
from irrepcert.hosts.serve.__main__ import State, write_reply
from irrepcert.proof import progress


@pytest.fixture
def refusals(monkeypatch):
    """As on Windows, a file cannot be renamed until this list of errors is used up."""
    left, replace = [], os.replace

    def locked(*names):
        if left:
            raise left.pop()
        replace(*names)

    monkeypatch.setattr(os, "replace", locked)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(writing.time, "sleep", lambda seconds: None)
    return left


def test_a_reply_waits_for_a_virus_scanner(refusals, tmp_path):
    refusals += [PermissionError(13, "Access is denied")] * 3
    write_reply(tmp_path, State.ANSWERED)
    assert (refusals, loadmat(tmp_path / "reply.mat")["state"]) == ([], 2)


def test_a_file_that_stays_locked_is_kept(refusals, tmp_path):
    refusals += [PermissionError(13, "Access is denied")] * 100
    (tmp_path / "job").write_text("old")
    with pytest.raises(FileError, match="Access is denied"):
        writing.write_atomically(tmp_path / "job", b"new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_plain_progress_has_no_control_codes(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    line = progress.ProgressLine(stream := Terminal(), plain=True)
    line("stage", 1, 2)
    line("stage", 2, 2)
    assert stream.getvalue() == "irrepcert: stage: 1/2\n"
