"""Generators of matrix groups whose orders are known from their construction."""

import itertools
import json
import math
from fractions import Fraction

import numpy as np


def rotation(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def haar(n, rng, is_complex=False):
    matrix = rng.standard_normal((n, n)) + (1j * rng.standard_normal((n, n)) if is_complex else 0)
    return np.linalg.qr(matrix)[0]


def conjugated(images, rng, condition=1, is_complex=False):
    n = len(images[0])
    frame = haar(n, rng, is_complex)
    if condition == 1:
        return [frame @ image @ frame.conj().T for image in images]
    frame = frame * np.geomspace(1, condition, n) @ haar(n, rng, is_complex)
    return [frame @ image @ np.linalg.inv(frame) for image in images]


def direct_sum(a, b):
    return np.block([[a, np.zeros((len(a), len(b)))], [np.zeros((len(b), len(a))), b]])


def swap_and_cycle(n):
    return np.array([[1, 0, *range(2, n)], [*range(1, n), 0]])


def natural(permutations):
    return [np.eye(len(row))[:, row] for row in permutations]


def standard(permutations, whole=False):
    """On the vectors that sum to zero, in the basis of simple roots or in an orthonormal one."""
    n = len(permutations[0])
    roots = np.eye(n, n - 1) - np.eye(n, n - 1, -1)
    if whole:
        return [np.tri(n - 1, n) @ image @ roots for image in natural(permutations)]
    basis = np.linalg.qr(roots)[0]
    return [basis.T @ image @ basis for image in natural(permutations)]


def weyl_e8(whole):
    roots = np.zeros((8, 8))
    roots[0], roots[1, :2] = np.array([1, -1, -1, -1, -1, -1, -1, 1]) / 2, 1
    roots[2:] = np.eye(6, 8, 1) - np.eye(6, 8)
    if whole:
        return [np.eye(8) - np.outer(np.eye(8)[i], roots @ roots[i]) for i in range(8)]
    return [np.eye(8) - np.outer(root, root) for root in roots]


def young(shape):
    """Young's orthogonal form of the adjacent transpositions."""
    tableaux = [()]
    for _ in range(sum(shape)):
        tableaux = [
            (*rows, r)
            for rows in tableaux
            for r in range(len(shape))
            if rows.count(r) < shape[r] and (r == 0 or rows.count(r) < rows.count(r - 1))
        ]
    index = {rows: i for i, rows in enumerate(tableaux)}
    images = np.zeros((sum(shape) - 1, len(index), len(index)))
    for (rows, i), s in itertools.product(index.items(), range(len(images))):
        here, there = (rows[:t].count(rows[t]) - rows[t] for t in (s, s + 1))
        images[s, i, i] = 1 / (there - here)
        if abs(there - here) > 1:
            images[s, index[(*rows[:s], rows[s + 1], rows[s], *rows[s + 2 :])], i] = np.sqrt(1 - images[s, i, i] ** 2)
    return list(images)


def clifford(qubits):
    h, s, one = np.array([[1, 1], [1, -1]]) / np.sqrt(2), np.diag([1, 1j]), np.eye(2)
    if qubits == 1:
        return [h, s]
    return [np.kron(h, one), np.kron(one, h), np.kron(s, one), np.kron(one, s), np.diag([1.0, 1, 1, -1])]


def with_phases(images, rng):
    return [image * np.exp(2j * np.pi * rng.random()) for image in images]


def all_elements(images):
    """By plain multiplication."""

    def key(matrix):
        return (np.round(matrix + 0j, 6) + 0.0 + 0j).tobytes()

    found = [np.eye(len(images[0]))]
    seen = {key(found[0])}
    for element in found:
        for product in (image @ element for image in images):
            if key(product) not in seen:
                seen.add(key(product))
                found.append(product)
    return found


def gap_irreps(folder):
    """(name, order of the abstract group, images) from groups.jsonl."""

    def number(terms):
        value = sum(float(Fraction(c)) * np.exp(2j * np.pi * k / len(terms)) for k, c in enumerate(terms))
        return value.real if abs(value.imag) < 1e-13 else value

    records = map(json.loads, (folder / "groups.jsonl").read_text().splitlines())
    return [
        (one["name"], one["order"], [np.array([[number(c) for c in row] for row in image]) for image in one["gens"]])
        for one in records
        if one["kind"] == "irrep"
    ]


def clifford_gates(qubits):
    """H and S on each qubit, and CZ on neighbours. With the eighth roots of unity, `clifford_order` elements."""

    def on(gate, first):
        return np.kron(np.kron(np.eye(2**first), gate), np.eye(2**qubits // (2**first * len(gate))))

    singles = [on(gate, i) for gate in clifford(1) for i in range(qubits)]
    return singles + [on(np.diag([1.0, 1, 1, -1]), i) for i in range(qubits - 1)]


def clifford_order(qubits):
    return 8 * 2 ** (qubits**2 + 2 * qubits) * math.prod(4**j - 1 for j in range(1, qubits + 1))


def simple_reflections(family, rank):
    """The Weyl group of type A or D in an orthonormal basis made from its Cartan matrix, and its order."""
    cartan = 2 * np.eye(rank) - np.eye(rank, k=1) - np.eye(rank, k=-1)
    if family == "D":
        cartan[-1, -3:-1] = cartan[-3:-1, -1] = -1, 0
    order = math.factorial(rank + 1) if family == "A" else 2 ** (rank - 1) * math.factorial(rank)
    return [np.eye(rank) - np.outer(root, root) for root in np.linalg.cholesky(cartan)], order


def weil(p):
    """The Weil representation of SL(2, p) on functions modulo p, and its two blocks: the even and the odd functions."""
    x = np.arange(p)
    chirp = np.exp(2j * np.pi * (x * x % p) / p)
    fourier = np.exp(2j * np.pi * (2 * np.outer(x, x) % p) / p) / chirp.sum().conj()
    one, mirror = np.eye(p), np.eye(p)[-x]
    return [np.diag(chirp), fourier], [(one + mirror)[:, : (p + 1) // 2], (one - mirror)[:, 1 : (p + 1) // 2]]


CONWAY_ORDER = 8_315_553_613_086_720_000


def conway():
    """Co0 in the usual coordinates of the Leech lattice, which are the projective line over 23, with ∞ last."""
    squares = {x * x % 23 for x in range(1, 23)}
    shift = [*((x + 1) % 23 for x in range(23)), 23]
    invert = [23, *(-pow(x, -1, 23) % 23 for x in range(1, 23)), 0]
    cube = [*((x**3 * (pow(9, -1, 23) if x in squares else 9)) % 23 for x in range(23)), 23]
    word = np.array([x not in squares and x != 0 for x in range(24)])
    code = np.zeros((1, 24), bool)
    for _ in range(23):
        code, word = np.unique(np.vstack([code, code ^ word]), axis=0), word[shift]
    octads = code[(code.sum(axis=1) == 8) & code[:, :4].all(axis=1)]
    tetrads = np.vstack([np.arange(24) < 4, octads & (np.arange(24) >= 4)]).astype(float)
    mixing = (np.eye(24) - tetrads.T @ tetrads / 2) * (1 - 2 * tetrads[0])
    return [*natural([shift, invert, cube]), mixing]


def twisted_cycle(turn, length=3):
    """R(2π/3) ⊗ a cycle with one entry exp(2πi·turn), and its eigenvectors. Up to a phase its order is finite."""
    cycle = np.roll(np.eye(length, dtype=complex), 1, axis=0)
    cycle[0, -1] = np.exp(2j * np.pi * turn)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(length), np.arange(length) + turn) / length)
    return [np.kron(rotation(2 * np.pi / 3), cycle)], list(np.kron([[1, 1], [1j, -1j]], waves).T)
