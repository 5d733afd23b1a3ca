"""The ground energy of the Heisenberg model H = Σ S_i·S_j, sector by sector.

    python examples/heisenberg.py 20           a ring of 20 spins ½, with S_z = 0
    python examples/heisenberg.py triangular   the 4×4 triangular torus, with its whole space group

A state is a whole number whose bits are the spins. A symmetry of the lattice permutes the states.
"""

import sys

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import eigsh

import irrepcert


def ring(length):
    """The bonds, and the permutations of the sites that generate the symmetries: a translation and a reflection."""
    sites = np.arange(length)
    return [(i, (i + 1) % length) for i in sites], [np.roll(sites, -1), sites[::-1]]


def triangular(side):
    """The same for a torus: a translation, a turn by 60 degrees and a reflection."""
    x, y = np.divmod(np.arange(side * side), side)

    def site(x, y):
        return x % side * side + y % side

    bonds = [pair for a, b in [(1, 0), (0, 1), (1, 1)] for pair in zip(site(x, y), site(x + a, y + b), strict=True)]
    return bonds, [site(x + 1, y), site(x - y, x), site(y, x)]


def spin_states(count, balanced=True):
    """All states of this many spins, or only those with S_z = 0."""
    states = np.arange(2**count)
    return states[np.bitwise_count(states) == count // 2] if balanced else states


def numbering(states):
    """The place of each state in the list."""
    places = np.zeros(states[-1] + 1, np.int32)
    places[states] = np.arange(len(states))
    return places


def symmetries(states, site_permutations):
    """The permutations of the states by these of the sites, and by flipping every spin."""
    moved = [sum((states >> i & 1) << int(j) for i, j in enumerate(sites)) for sites in site_permutations]
    return numbering(states)[np.array([*moved, states ^ (2 ** len(site_permutations[0]) - 1)])]


def hamiltonian(states, bonds):
    """H as a sparse matrix."""
    places, diagonal, rows, columns = numbering(states), np.zeros(len(states)), [], []
    for i, j in bonds:
        differ = (states >> i ^ states >> j) & 1
        diagonal += 0.25 - 0.5 * differ
        rows.append(np.flatnonzero(differ).astype(np.int32))
        columns.append(places[states[rows[-1]] ^ (1 << i | 1 << j)])
    rows, columns = np.concatenate(rows), np.concatenate(columns)
    return csr_array((np.full(len(rows), 0.5), (rows, columns)), shape=(len(states),) * 2) + diags_array(diagonal)


def lowest(block):
    """The least eigenvalue of a sparse Hermitian matrix."""
    if block.shape[0] < 200:
        return np.linalg.eigvalsh(block.toarray())[0]
    return eigsh(block, 1, which="SA", v0=np.random.default_rng(0).standard_normal(block.shape[0]))[0][0]


def ground_energy(bonds, site_permutations):
    """The least eigenvalue over all sectors, and the reduction."""
    states = spin_states(len(site_permutations[0]))
    found = irrepcert.decompose(irrepcert.Permutations(symmetries(states, site_permutations)), sparse=True)
    return min(map(lowest, found.reduce(hamiltonian(states, bonds)))), found


if __name__ == "__main__":
    choice = sys.argv[1] if sys.argv[1:] else "16"
    energy, reduction = ground_energy(*(triangular(4) if choice == "triangular" else ring(int(choice))))
    print(reduction, f"ground energy {energy:.12f}", sep="\n")
