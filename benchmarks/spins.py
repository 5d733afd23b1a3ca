"""SU(2) on large spaces, found and proved from J₊, J₋ and J_z. `ROWS` has the form of the table in run.py."""

import math
import resource
import sys
import time
from functools import partial

import numpy as np
from scipy.sparse import diags_array, eye_array, kron

import irrepcert


def _total_spin(j, sites):
    m, d = j - np.arange(2 * j + 1.0), round(2 * j + 1)
    up = diags_array(np.sqrt(j * (j + 1) - m[1:] * (m[1:] + 1)), offsets=1, shape=(d, d))
    return [
        sum(kron(kron(eye_array(d**i), one), eye_array(d ** (sites - 1 - i)), "csr") for i in range(sites))
        for one in (up, up.T, diags_array(m))
    ]


def _seconds(j, sites, commutant):
    """The time to find and prove the blocks, which must have a commutant of this dimension."""
    matrices, start = _total_spin(j, sites), time.perf_counter()
    found = irrepcert.decompose(irrepcert.LieAlgebra(matrices), sparse=True)
    seconds = time.perf_counter() - start
    if not found or found.report.assumptions.unproved or sum(m * m for m in found.multiplicities) != commutant:
        sys.exit(f"not the right decomposition, or something is assumed: {found}")
    return seconds


def _catalan(sites):
    return math.comb(2 * sites, sites) // (sites + 1)


def beside_eigh(sites, target):
    """What was measured, the target, and whether it is met."""
    matrix = np.random.default_rng(0).standard_normal((2**sites,) * 2)
    ours, start = min(_seconds(0.5, sites, _catalan(sites)) for _ in range(2)), time.perf_counter()
    np.linalg.eigh(matrix + matrix.T)
    theirs = time.perf_counter() - start
    return f"{ours / theirs:.2g} of eigh ({ours:.3g} s, {theirs:.3g} s)", f"at most {target}", ours <= target * theirs


def within_memory(sites, gigabytes):
    """The peak is that of the whole process, so run this row alone."""
    seconds = _seconds(0.5, sites, _catalan(sites))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return f"{seconds:.0f} s; {peak:.1f} GB", f"{gigabytes} GB", peak < gigabytes


def two_spins(j):
    return f"certified in {_seconds(j, 2, 2 * j + 1):.2g} s", "certified", True


ROWS = {
    "su2-12": ("SU(2) on 12 spins, found and proved", partial(beside_eigh, 12, 1)),
    "spin30": ("Spin 30 ⊗ spin 30 at the default ε", partial(two_spins, 30)),
    "su2-14": ("SU(2) on 14 spins", partial(within_memory, 14, 8)),
}

if __name__ == "__main__":
    for row in sys.argv[1:] or ROWS:
        print("", row, ROWS[row][0], *ROWS[row][1]()[:2], "", sep=" | ")
