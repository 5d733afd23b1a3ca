"""The Lovász number of a Kneser graph, proved: with the symmetry that is found, with a given one, and through CVXPY.

The vertices of K(v, k) are the k-subsets of v points, and two are joined if they are disjoint. Its Lovász number is the
largest sum of entries of a matrix X ⪰ 0 that has trace 1 and vanishes on the edges. It is known to be C(v − 1, k − 1).

Needs: pip install 'irrepcert[sdp,examples]'
"""

import itertools
import math

import cvxpy as cp
import numpy as np
from scipy.sparse import coo_array, vstack

import irrepcert
from irrepcert import sdp


def program(n, edges):
    """In SeDuMi's form, which minimises: `factor` turns the sign of the value back."""
    i, j = edges
    vanish = coo_array((np.ones(len(i)), (np.arange(len(i)), i * n + j)), (len(i), n * n))
    A = vstack([coo_array(np.eye(n).reshape(1, -1)), vanish])
    return sdp.Problem(A, [1] + [0] * len(i), -np.ones(n * n), {"s": [n]}, factor=-1)


def main(v=11, k=2):
    number = {frozenset(subset): i for i, subset in enumerate(itertools.combinations(range(v), k))}
    edges = np.array([(number[a], number[b]) for a, b in itertools.combinations(number, 2) if not a & b]).T
    n = len(number)
    print(f"K({v}, {k}) has {n} vertices, and its Lovasz number is {math.comb(v - 1, k - 1)}")

    print("\nWith the symmetry that is found:", sdp.solve(program(n, edges)), sep="\n")

    # x ↦ x + 1 and x ↦ 4x modulo v. For v = 7 or 11, this group has blocks of complex type.
    moves = [lambda x: (x + 1) % v, lambda x: 4 * x % v]
    group = irrepcert.Permutations([[number[frozenset(map(move, subset))] for subset in number] for move in moves])
    print("\nWith an affine group:", sdp.solve(program(n, edges), group), sep="\n")

    X = cp.Variable((n, n), PSD=True)
    model = cp.Problem(cp.Maximize(cp.sum(X)), [cp.trace(X) == 1, X[edges[0], edges[1]] == 0])
    print("\nThrough CVXPY:", sdp.solve(model), f"X[0, 0] = 1/{1 / X.value[0, 0]:.3f}", sep="\n")


if __name__ == "__main__":
    main()
