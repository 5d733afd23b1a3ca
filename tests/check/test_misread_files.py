"""Files that SciPy would read as other numbers than they hold. None of them may be confirmed."""

import struct

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

import irrepcert
from irrepcert import check

# The only invariant lines of the swap are (1, 1) and (1, −1).
SWAP = {"permutations": [[2, 1]], "sizes": [1, 1]}


def complex_basis(real, imaginary):
    """The variable `basis` as MATLAB may store it, with a type of its own for each part."""

    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    head = element(6, struct.pack("<II", 0x806, 0)) + element(5, struct.pack("<ii", *real.shape)) + element(1, b"basis")
    parts = (element(5 if part.dtype == np.int32 else 9, part.tobytes("F")) for part in (real, imaginary))
    return element(14, head + b"".join(parts))


def test_a_complex_basis_stored_in_whole_numbers_is_not_rounded(tmp_path):
    """The line (2²⁴ + 1 + i, 2²⁴ + i) is 4.2e-8 from invariant, and exactly invariant in single precision."""
    path = tmp_path / "job.mat"
    savemat(path, SWAP)
    real, imaginary = np.array([[2**24 + 1, 1], [2**24, -1]], np.int32), np.array([[1, 0], [1, 0]], np.int32)
    path.write_bytes(path.read_bytes() + complex_basis(real, imaginary))
    with pytest.raises(check.UnprovedError, match="stored in 32 bits"):
        check.theorem(path, 1e-8)
    assert irrepcert.load(path).certify().verdict == "refuted"


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"basis": [[1, 1], [1, -1]], "component": [np.nan, np.nan]}, "label is not usable"),
        ({"basis": csc_array(([1e20, 5, -1e20, 1, 1, 1, -1], [0, 0, 0, 0, 1, 0, 1], [0, 5, 7]))}, "repeated"),
    ],
)
def test_ambiguous_contents_are_bad_input(variables, message, tmp_path):
    savemat(tmp_path / "job.mat", SWAP | variables)
    with pytest.raises(ValueError, match=message):
        check.theorem(tmp_path / "job.mat", 1e-8)
