"""Symmetric semidefinite programs whose optima are published. Run this file to prove them all, the long ones too."""

import argparse
import itertools
import os
import runpy
import sys
from functools import partial

import numpy as np
from scipy import sparse

import irrepcert
from conftest import DATA, ROOT
from irrepcert import sdp

i3322 = runpy.run_path(str(ROOT / "examples" / "i3322.py"))["program"]


def theta(adjacent, nonnegative=False):
    """Lovász's number of a graph, or with `nonnegative` Schrijver's θ′."""
    n, (i, j) = len(adjacent), np.nonzero(np.triu(adjacent, 1))
    edges = sparse.coo_array((np.ones(len(i)), (np.arange(len(i)), i * n + j)), (len(i), n * n))
    A = sparse.vstack([sparse.coo_array(np.eye(n).reshape(1, -1)), edges])
    return sdp.Problem(A, [1] + [0] * len(i), -np.ones(n * n), {"s": [n]}, nonnegative, factor=-1)


def polarity(q):
    """The Erdős–Rényi graph: the points of the projective plane modulo a prime, joined if they are orthogonal."""
    points = np.array([p for p in itertools.product(range(q), repeat=3) if next(filter(None, p), 0) == 1])
    return points @ points.T % q == 0


def crossing(m):
    """α_m of de Klerk, Maharry, Pasechnik, Richter and Salazar, and its symmetry S_m × Z₂.

    The indices are the cyclic orders of m points. The cost of two is the least number of swaps of neighbours that
    turn one into the reverse of the other.
    """
    orders = [(0, *rest) for rest in itertools.permutations(range(1, m))]
    number = {order[k:] + order[:k]: i for i, order in enumerate(orders) for k in range(m)}
    turns = ([order[k:] + order[:k] for k in range(m)] for order in orders)
    swapped = np.array([[number[(each[1], each[0], *each[2:])] for each in row] for row in turns])
    n = len(orders)
    distance, near = np.zeros((n, n), np.int8), np.eye(n, dtype=bool)
    while not near.all():
        distance += ~near
        near = near | np.logical_or.reduce([near[column] for column in swapped.T])
    reverse = [number[order[::-1]] for order in orders]
    renamings = [[1, 0, *range(2, m)], [*range(1, m), 0]]
    moves = [[number[tuple(g[x] for x in order)] for order in orders] for g in renamings]
    ones = sparse.csr_array((np.ones(n * n), np.arange(n * n, dtype=np.int32), np.array([0, n * n], np.int32)))
    return sdp.Problem(ones, [1], distance[reverse].ravel(), {"s": [n]}, True), irrepcert.Permutations(
        [*moves, reverse]
    )


def hamming(name, value):
    result = sdp.solve(sdp.load(DATA / "sdp" / f"hamming_{name}.mat.gz"))
    return result, result.lower <= value <= result.upper <= result.lower + 1e-8 * abs(value)


def bell(level, most):
    """A state attains 0.25087538."""
    result = sdp.solve(i3322(level))
    return result, 0.25087538 <= result.upper <= most


def crossing_number(m, value):
    result = sdp.solve(*crossing(m))
    return result, value - 1e-6 <= result.lower <= value + 1e-7 <= result.upper + 2e-7


def schrijver(q, value):
    result = sdp.solve(theta(polarity(q), nonnegative=True))
    return result, value - 2e-6 <= result.lower <= value + 1e-6 and value - 1e-6 <= result.upper <= value + 2e-6


HAMMING = {"7_5_6": -128 / 3, "8_3_4": -25.6, "9_8": -224, "9_5_6": -256 / 3, "10_2": -102.4}
#: Each gives the solution, and whether it agrees with the published value.
ROWS = {
    **{f"hamming_{name}": partial(hamming, name, value) for name, value in HAMMING.items()},
    **{f"i3322_{k}": partial(bell, k, most) for k, most in {2: 0.2509398, 3: 0.2508757, 4: 0.2508755}.items()},
    **{f"alpha_{m}": partial(crossing_number, m, a) for m, a in {5: 1.9472136, 7: 4.3593155, 8: 5.8599856}.items()},
    **{f"polarity_{q}": partial(schrijver, q, value) for q, value in {3: 5, 5: 10.066926, 7: 15.743402}.items()},
    "i3322_5": partial(bell, 5, 0.2508755),
}
# It takes minutes, and runs only when it is named.
LONG = ("i3322_5",)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)} (default: all but {', '.join(LONG)})")
    failures = 0
    for name in parser.parse_args().rows or [name for name in ROWS if name not in LONG]:
        if name.startswith("hamming") and not DATA.is_dir():
            print(f"{name}: skipped, needs IRREPCERT_DATA\n")
            continue
        start = sum(os.times()[:4])
        result, agrees = ROWS[name]()
        failures += not agrees
        verdict = "as published" if agrees else "NOT AS PUBLISHED"
        print(f"{name}: {verdict}, in {sum(os.times()[:4]) - start:.1f} s of CPU time\n{result}\n", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
