"""Monomial representations with many orbits, and invariant matrices for them that are known by construction."""

import itertools
import runpy

import numpy as np
from scipy.sparse import block_diag, csr_array, diags_array, random_array

from conftest import ROOT

HEISENBERG = runpy.run_path(str(ROOT / "examples" / "heisenberg.py"))


def matrix_of(targets, phases=None):
    """The matrix that sends basis vector i to phases[i] times basis vector targets[i]."""
    n = len(targets)
    return csr_array((np.ones(n) if phases is None else phases, (targets, np.arange(n))), shape=(n, n))


def spin_ring(length, balanced=False):
    """Translation, reflection and spin flip; and the Heisenberg Hamiltonian."""
    states, (bonds, sites) = HEISENBERG["spin_states"](length, balanced), HEISENBERG["ring"](length)
    return [*map(matrix_of, HEISENBERG["symmetries"](states, sites))], HEISENBERG["hamiltonian"](states, bonds)


def fermion_ring(length, particles):
    """Translation and reflection of spinless fermions, with their signs; and the hopping Hamiltonian."""
    states = list(itertools.combinations(range(length), particles))
    place = {state: i for i, state in enumerate(states)}

    def ordered(sites):
        return place[tuple(sorted(sites))], (-1.0) ** sum(a > b for a, b in itertools.combinations(sites, 2))

    maps = lambda i: (i + 1) % length, lambda i: -i % length
    images = [matrix_of(*zip(*(ordered([*map(f, state)]) for state in states), strict=True)) for f in maps]
    hops = [
        (*ordered([(i + 1) % length if i == site else i for i in state]), column)
        for column, state in enumerate(states)
        for site in state
        if (site + 1) % length not in state
    ]
    rows, signs, columns = zip(*hops, strict=True)
    hopping = csr_array((signs, (rows, columns)), shape=(len(states),) * 2)
    return images, -(hopping + hopping.T)


def elements(generators):
    """All elements of a small group of matrices."""
    key = lambda matrix: (np.round(matrix, 6) + 0.0).tobytes()  # noqa: E731
    found = {key(first := np.eye(len(generators[0]), dtype=np.result_type(*generators))): first}
    for element in (queue := [first]):
        for product in (generator @ element for generator in generators):
            if key(product) not in found:
                queue.append(found.setdefault(key(product), product))
    return queue


def regular(generators):
    """The generators acting on their own group."""
    group = np.array(elements(generators))
    places = lambda products: np.abs(products[:, None] - group).sum(axis=(2, 3)).argmin(axis=1)  # noqa: E731
    return [matrix_of(places(generator @ group)) for generator in generators]


def scrambled(summands, rng, phases=(1.0,)):
    """The direct sum of representations, with its coordinates shuffled and multiplied by these phases."""
    sums = [block_diag(parts, format="csr") for parts in zip(*summands, strict=True)]
    n = sums[0].shape[0]
    change = matrix_of(rng.permutation(n)) @ diags_array(rng.choice(phases, n))
    return [csr_array(change @ image @ change.conj().T) for image in sums]


def averaged(images, rng, is_complex=False, hermitian=True):
    """A sparse invariant matrix: the sum of a random one over the whole group."""
    n = images[0].shape[0]
    start = random_array((n, n), density=min(1, 3 / n), rng=rng, dtype=complex if is_complex else float)
    total = sum((each := csr_array(g)) @ start @ each.conj().T for g in elements([g.toarray() for g in images]))
    return csr_array(total + total.conj().T if hermitian else total)


#: The quaternion group Q8, and the Frobenius group of order 21, which has real blocks of complex type.
QUATERNIONS = [np.diag([1j, -1j]), np.array([[0j, 1], [-1, 0]])]
FROBENIUS = [np.eye(7)[(np.arange(7) + 1) % 7], np.eye(7)[2 * np.arange(7) % 7]]
