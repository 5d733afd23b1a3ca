"""Large monomial representations: each function gives our work, and the work that it is measured against."""

import itertools
import runpy
import sys
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import irrepcert

HEISENBERG = runpy.run_path(str(Path(__file__).resolve().parents[1] / "examples" / "heisenberg.py"))


def _ring(length, balanced):
    states, (bonds, sites) = HEISENBERG["spin_states"](length, balanced), HEISENBERG["ring"](length)
    return HEISENBERG["symmetries"](states, sites), HEISENBERG["hamiltonian"](states, bonds)


def _decomposed(permutations, **options):
    found = irrepcert.decompose(irrepcert.Permutations(permutations), **options)
    return found or sys.exit(f"not certified: {found}")


def small_ring(length):
    """Finding and proving, and the eigenvalues of the whole Hamiltonian."""
    permutations, hamiltonian = _ring(length, balanced=False)
    whole = hamiltonian.toarray()
    return lambda: _decomposed(permutations), lambda: np.linalg.eigvalsh(whole)


def large_ring(length):
    """All sectors with S_z = 0, from the bonds, by us and by QuSpin.

    QuSpin gets one sector for each of our components: momenta up to π, with parity at 0 and π, and spin flip.
    """
    from quspin.basis import spin_basis_1d
    from quspin.operators import hamiltonian

    def ours():
        permutations, matrix = _ring(length, balanced=True)
        return _decomposed(permutations).reduce(matrix)

    def theirs():
        terms = [[name, [[size, i, (i + 1) % length] for i in range(length)]] for name, size in _COUPLINGS.items()]
        quiet = {"check_symm": False, "check_herm": False, "check_pcon": False}
        for k, z in itertools.product(range(length // 2 + 1), (1, -1)):
            for p in (1, -1) if 2 * k % length == 0 else (1,):
                basis = spin_basis_1d(length, Nup=length // 2, pauli=False, kblock=k, pblock=p, zblock=z)
                hamiltonian(terms, [], basis=basis, dtype=np.float64, **quiet)

    return ours, theirs


_COUPLINGS = {"zz": 1.0, "+-": 0.5, "-+": 0.5}


def cyclic_orders(count):
    """Reducing the symmetrised orbitals of the cyclic orders of `count` items, and decomposing that action."""
    orders = np.array([(0, *rest) for rest in itertools.permutations(range(1, count))])
    places, n = count ** np.arange(count)[::-1], len(orders)

    def numbered(moved):
        start = (moved == 0).argmax(axis=1)[:, None]
        return np.searchsorted(
            orders @ places, np.take_along_axis(moved, (start + np.arange(count)) % count, 1) @ places
        )

    swap, cycle = np.r_[1, 0, 2:count], np.roll(np.arange(count), 1)
    permutations = np.array([numbered(swap[orders]), numbered(cycle[orders]), numbered(orders[:, ::-1])], np.int32)
    pairs = [(p[:, None] * n + p).ravel() for p in permutations] + [
        np.arange(n * n, dtype=np.int32).reshape(n, n).T.ravel()
    ]
    links = np.ones(4 * n * n), np.column_stack(pairs).ravel(), np.arange(0, 4 * n * n + 1, 4, dtype=np.int32)
    total, labels = connected_components(csr_array(links), directed=False)
    del pairs, links
    orbitals = [csr_array(labels.reshape(n, n) == label, dtype=float) for label in range(total)]
    found = _decomposed(permutations)
    return lambda: found.reduce(orbitals), lambda: _decomposed(permutations)
