"""Proved upper bounds on the quantum value of the Bell inequality I3322, from the NPA hierarchy.

Alice and Bob each have three observables with values ±1. The moment matrix Γ[u, v] = ⟨u†v⟩, over all products u and v
of at most `level` observables, is positive semidefinite, so the largest value that such a matrix allows is an upper
bound. The code only writes that program down: irrepcert finds its symmetry, reduces it, solves it and proves the bound.

Needs: pip install 'irrepcert[sdp]'. Run as: python i3322.py [level ...]
"""

import itertools
import sys

import numpy as np
from scipy.sparse import coo_array

from irrepcert import sdp

# 4·I3322 + 4, as the coefficient of each product (Alice's observables, Bob's).
BELL = {((i,), (j,)): -1 for i in range(3) for j in range(3) if (i, j) != (2, 2)}
BELL |= {((1,), (2,)): 1, ((2,), (1,)): 1, ((0,), ()): 1, ((1,), ()): 1, ((), (0,)): 1, ((), (1,)): 1}


def product(u, v):
    """u†v for one party, whose observables square to 1."""
    while u and v and u[0] == v[0]:
        u, v = u[1:], v[1:]
    return u[::-1] + v


def program(level):
    """max b·y with Γ = I + Σ yₖFₖ ⪰ 0, where Fₖ marks the entries that hold the k-th moment."""
    words = [w for k in range(level + 1) for w in itertools.product(range(3), repeat=k) if np.diff(w).all()]
    rows = [(a, b) for a in words for b in words if len(a) + len(b) <= level]
    moments, marks = {((), ()): 0}, []
    for (a, b), (c, d) in itertools.product(rows, repeat=2):
        moment = min((product(a, c), product(b, d)), (product(c, a), product(d, b)))
        marks.append(moments.setdefault(moment, len(moments)))
    F = coo_array((np.ones(len(marks)), (marks, np.arange(len(marks))))).tocsr()
    b = [BELL.get(moment, 0) for moment in moments]
    return sdp.Problem(-F[1:], b[1:], F[:1], {"s": [len(rows)]}, factor=1 / 4, offset=-1)


if __name__ == "__main__":
    for level in map(int, sys.argv[1:] or [2, 3]):
        print(f"level {level}", sdp.solve(program(level)), "", sep="\n")
