"""The sparse images of a request are read as the matrices that they are, and monomial ones without SciPy."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

from irrepcert import FileError, InputError
from irrepcert.formats.mat5 import as_cell
from irrepcert.hosts.serve.request import read_list
from irrepcert.numerics.given_images import as_image

CYCLE = np.eye(3)[[1, 2, 0]]


def written(folder, matrix):
    savemat(folder / "generators_1.mat", {"items": as_cell([csc_array(matrix)])})
    return folder


@pytest.mark.parametrize(
    "matrix", [CYCLE, CYCLE * [2, -1, 1j], CYCLE + 0j, CYCLE + np.eye(3), np.eye(3)[:, [0, 0, 1]], np.zeros((3, 3))]
)
def test_the_entries_and_the_field_are_kept(matrix, tmp_path):
    image = as_image(read_list(written(tmp_path, matrix), "generators")[0], "image")
    np.testing.assert_array_equal(image.dense(), matrix)
    assert image.declared_complex == np.iscomplexobj(matrix)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [(np.diag([1, np.nan]), "NaN or Inf"), (np.diag([1, 1e120]), "too large"), (np.eye(3)[:, :2], "square")],
)
def test_a_bad_one_is_refused_by_name(matrix, cause, tmp_path):
    with pytest.raises(InputError, match=f"image 7.*{cause}"):
        as_image(read_list(written(tmp_path, matrix), "generators")[0], "image 7")


@pytest.mark.parametrize("row", [3, -1])
def test_a_damaged_one_is_refused(row, tmp_path):
    file = written(tmp_path, CYCLE) / "generators_1.mat"
    rows, content = np.array([2, 0, 1], np.int32).tobytes(), file.read_bytes()
    assert content.count(rows) == 1
    file.write_bytes(content.replace(rows, np.array([row, 0, 1], np.int32).tobytes()))
    with pytest.raises(FileError, match="outside its rows"):
        read_list(tmp_path, "generators")


def test_a_monomial_one_needs_no_scipy(tmp_path):
    code = "import sys, pathlib; from irrepcert.hosts.serve.request import read_list;"
    code += "print(read_list(pathlib.Path(sys.argv[1]), 'generators')[0].n, 'scipy' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", code, written(tmp_path, CYCLE)], capture_output=True, text=True)
    assert result.stdout.split() == ["3", "False"]
