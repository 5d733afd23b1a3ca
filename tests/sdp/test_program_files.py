"""`Problem`, `load` and `save`."""

import gzip
import os

import numpy as np
import pytest
from scipy import sparse
from scipy.io import loadmat, savemat

from conftest import DATA
from irrepcert.errors import FileError, InputError, LimitError
from irrepcert.sdp.files import load
from irrepcert.sdp.problem import Problem

TEXT = """\
"A matrix block, then a diagonal one
2 = mDIM
2 = nBLOCK
2 -2
1.5 -20
0 1 1 2 3
0 2 2 2 0.25
1 1 1 1 1
2 1 1 2 -7
2 2 1 1 100
"""
A, B, C = np.array([[0, 0, 1, 0, 0, 0], [100, 0, 0, -7, -7, 0.0]]), [1.5, -20], [0, -0.25, 0, -3, -3, 0]
K = {"f": 0, "l": 2, "q": (), "s": (2,)}


def assert_is_the_sample(problem, factor):
    assert (problem.K, problem.factor, problem.offset) == (K, factor, 0)
    assert (problem.A.toarray().tolist(), problem.b.tolist(), problem.c.tolist()) == (A.tolist(), B, C)


def loaded(tmp_path, content):
    (tmp_path / "program").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(tmp_path / "program")


SPELLINGS = {
    "plain": TEXT,
    "gzip": gzip.compress(TEXT.encode()),
    "windows": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": TEXT.replace("\n", "\r"),
    "utf-16": TEXT.encode("utf-16"),
    "code page": ("* Lovász\n" + TEXT).encode("latin-1"),
    "braces": TEXT.replace("2 -2", "(2, -2) = bLOCKsTRUCT").replace("1.5 -20", "{+1.5,-20}"),
    "words": TEXT.replace("= mDIM", "constraints"),
    "costs on two lines": TEXT.replace("1.5 -20", "1.5\n\n -20"),
    "fortran": TEXT.replace("100", "1.0D+02"),
    "tabs and comments": TEXT.replace(" ", "\t").replace("-7", "-7 * a note").rstrip(),
    "lower triangle": TEXT.replace("1 2 -7", "2 1 -7"),
    "both triangles": TEXT + "2 1 2 1 -7\n",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_sdpa_as_people_write_it(name, tmp_path):
    assert_is_the_sample(loaded(tmp_path, SPELLINGS[name]), -1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.25", "0,25", "line 7 .*five numbers"),
        ("0.25", "nan", "line 7 .*not finite"),
        ("1.5 -20", "1.5", "line 6 .*costs of 2 constraints"),
        ("1.5 -20", "1,5 -20", "line 5 .*found 3 numbers"),
        ("2 = mDIM", "2.5", "line 2 .*impossible"),
        ("1 1 1 1 1", "3 1 1 1 1", "line 8 .*from 0 to 2"),
        ("1 1 1 1 1", "1 0 1 1 1", "line 8 .*from 1 to 2"),
        ("1 1 1 1 1", "1 1 1 3 1", "line 8 .*outside its block"),
        ("1 1 1 1 1", "1 2 1 2 1", "line 8 .*not on its diagonal"),
        ("1 1 1 1 1", "1 1 1.5 1 1", "line 8 .*whole"),
        ("1 1 1 1 1", "2 1 1 2 -7", "line 9 .*line 8 has already set"),
        ("1 1 1 1 1", "2 1 2 1 7", "line 9 .*line 8 has already set"),
        (TEXT, "", "ends before"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message, tmp_path):
    with pytest.raises(FileError, match="program: .*" + message):
        loaded(tmp_path, TEXT.replace(old, new))


def test_sizes_beyond_memory_and_damage(tmp_path):
    with pytest.raises(LimitError):
        loaded(tmp_path, TEXT.replace("2 -2", "2000000000 -2"))
    with pytest.raises(FileError, match="gzip data are corrupt"):
        loaded(tmp_path, SPELLINGS["gzip"][:-20])
    with pytest.raises(FileError, match="cannot read"):
        load(tmp_path / "missing")


CONE = {"l": 2, "s": 2, "q": [], "r": 0}


@pytest.mark.parametrize(
    "variables",
    [
        {"A": A, "b": B, "c": C, "K": CONE, "note": {"unrelated": 1}},
        {"At": sparse.csc_array(A.T), "b": sparse.csc_array([B]), "c": sparse.csc_array([C]).T, "K": CONE},
        {"A": A.T.astype(np.int8), "b": B, "C": C, "K": CONE},
        {"model": {"A": A, "b": B, "C": C, "K": CONE}},
    ],
)
def test_sedumi_as_people_write_it(variables, tmp_path):
    savemat(tmp_path / "program.mat", variables)
    assert_is_the_sample(load(tmp_path / "program.mat"), 1)


@pytest.mark.octave
def test_sedumi_from_octave(run_octave, tmp_path):
    code = f"A = sparse([0 0 1 0 0 0; 100 0 0 -7 -7 0]); b = {B}; c = {C}; K.l = 2; K.s = 2; K.q = [];"
    code += "cd(getenv('FOLDER')); save -text text A b c K; save -v7 binary A b c K; out.done = 1;"
    run_octave(code, FOLDER=tmp_path)
    for name in "text", "binary":
        assert_is_the_sample(load(tmp_path / name), 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"K": 3}, "K must be a struct"),
        ({"K": CONE | {"r": 3}}, "'r'.* is not supported"),
        ({"K": CONE | {"l": 1.5}}, "whole numbers"),
        ({"K": {"s": 2}}, "c has 6 entries, but K describes 4"),
        ({"b": [1, 2, 3]}, "A has shape"),
        ({"b": [1, np.inf]}, "b contains NaN or Inf"),
        ({"A": A * 1j}, "A is complex"),
        ({"c": "text"}, "c must be an array of numbers"),
        ({"objShift": 1, "objFactor": 2}, "which applies first"),
    ],
)
def test_bad_sedumi_data(change, message, tmp_path):
    savemat(tmp_path / "program.mat", {"A": A, "b": B, "c": C, "K": CONE} | change)
    with pytest.raises(InputError, match=message):
        load(tmp_path / "program.mat")


@pytest.mark.parametrize(("name", "factor"), [("p.mat", 1), ("p.MAT.gz", 1), ("p.dat-s", -1), ("p.dat-s.gz", -1)])
def test_a_saved_program_has_the_sign_of_its_format(name, factor, tmp_path):
    loaded(tmp_path, TEXT).save(tmp_path / name)
    assert_is_the_sample(load(tmp_path / name), factor)
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="a pipe has no name here")
@pytest.mark.parametrize(("name", "factor"), [("p.mat", 1), ("p.mat.gz", 1), ("p.dat-s", -1), ("p.dat-s.gz", -1)])
def test_a_program_from_a_pipe(name, factor, tmp_path):
    loaded(tmp_path, TEXT).save(tmp_path / name)
    read, write = os.pipe()
    with open(write, "wb") as pipe:
        pipe.write((tmp_path / name).read_bytes())
    with open(read, "rb"):
        assert_is_the_sample(load(f"/dev/fd/{read}"), factor)


def test_a_mat_file_keeps_everything(tmp_path):
    swap = np.eye(2)[::-1]
    Problem(A, B, C, K, True, factor=-0.25, offset=3, symmetry=[swap]).save(tmp_path / "p.mat")
    problem = load(tmp_path / "p.mat")
    assert (problem.nonnegative, problem.factor, problem.offset) == (True, -0.25, 3)
    assert np.array_equal(problem.symmetry, [swap])
    assert np.array_equal(loadmat(tmp_path / "p.mat")["A"].toarray(), A)


def test_an_unknown_ending_loses_nothing(tmp_path):
    (tmp_path / "p.txt").write_text("mine")
    with pytest.raises(FileError, match=r"must end in \.mat"):
        Problem(A, B, C, K).save(tmp_path / "p.txt")
    assert (tmp_path / "p.txt").read_text() == "mine"


def test_small_integers_in_one_place_do_not_wrap_round():
    twice = sparse.coo_array((np.array([200, 200], np.uint8), ([0, 0], [0, 0])))
    assert Problem(twice, [1], [1], {"l": 1}).A.toarray() == 400


@pytest.mark.shared_data
def test_public_files():
    problems = {file.name.partition(".")[0]: load(file) for file in (DATA / "sdp").iterdir()}
    assert problems["hamming_10_2"].A.shape == (23041, 2**20)
    assert problems["copo14"].K == {"f": 0, "l": 364, "q": (), "s": (14,) * 14}
    assert problems["arch0"].K == {"f": 0, "l": 174, "q": (), "s": (161,)}
    chsh = problems["CHSH_sedumi"]
    assert ([image.shape for image in chsh.symmetry], chsh.factor, chsh.offset) == ([(5, 5)], 1, 0)
