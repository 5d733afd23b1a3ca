"""Monomial generators, and their groups by brute force."""

import itertools

import numpy as np

from irrepcert.models.monomial.model import monomial_model
from irrepcert.numerics.given_images import as_image
from irrepcert.numerics.images import Monomial


def matrix(columns, phases=1):
    return np.eye(len(columns))[np.asarray(columns)] * np.reshape(phases, (-1, 1))


def model_of(matrices, tolerance=None):
    return monomial_model([as_image(m, "image") for m in matrices], tolerance=tolerance)


def plain(*permutations):
    return [Monomial(np.asarray(p), np.ones(len(p))) for p in permutations]


def symmetric(m, power=1):
    """A cycle and a transposition of m points, acting on tuples."""
    grid = np.arange(m**power).reshape((m,) * power)
    return plain(*(grid[np.ix_(*[p] * power)].ravel() for p in (np.roll(np.arange(m), 1), [1, 0, *range(2, m)])))


def hypercube(m):
    grid = np.arange(2**m).reshape((2,) * m)
    return plain(grid[::-1].ravel(), grid.swapaxes(0, 1).ravel(), np.moveaxis(grid, 0, -1).ravel())


def weyl_heisenberg(n):
    return [*plain(np.roll(np.arange(n), 1)), Monomial(np.arange(n), np.exp(2j * np.pi * np.arange(n) / n))]


def disguised(matrices, rng, gauge=True, scalars=True):
    phases = np.exp(2j * np.pi * rng.random(len(matrices[0])) * gauge)
    return [np.exp(2j * np.pi * rng.random() * scalars) * phases[:, None] * m * phases.conj() for m in matrices]


def elements(generators, modulus):
    """The whole group of (columns, exponents) pairs, as matrices."""
    n = len(generators[0][0])
    found = [(tuple(range(n)), (0,) * n)]
    seen = set(found)
    for columns, exponents in found:
        for c, e in generators:
            product = (
                tuple(c[a] for a in columns),
                tuple((x + e[a]) % modulus for x, a in zip(exponents, columns, strict=True)),
            )
            if product not in seen:
                seen.add(product)
                found.append(product)
    return np.array([matrix(c, phases(e, modulus)) for c, e in found])


def phases(exponents, modulus):
    values = np.exp(2j * np.pi * np.asarray(exponents) / modulus)
    return values.real.round() if modulus <= 2 else values


def small_group(seed):
    """Random generators on a few small orbits, some of them copies, and all the elements that they generate."""
    rng = np.random.default_rng(seed)
    modulus = [1, 2, 3, 4, 6, 2][seed % 6]
    lengths = {1: [4, 3, 1], 2: [3, 2, 1], 3: [3, 1], 4: [2, 1, 1], 6: [2, 1]}[modulus]
    copies = [*range(len(lengths)), 0]
    starts = list(itertools.accumulate([lengths[c] for c in copies], initial=0))
    relabel, twist = rng.permutation(starts[-1]), rng.integers(modulus, size=starts[-1])
    generators = []
    for _ in range(rng.integers(1, 4)):
        parts = [(rng.permutation(m), rng.integers(modulus, size=m) * (rng.random() < 0.6)) for m in lengths]
        columns = np.concatenate([parts[c][0] + start for c, start in zip(copies, starts, strict=False)])
        exponents = (np.concatenate([parts[c][1] for c in copies]) + twist - twist[columns]) % modulus
        generators.append((np.argsort(relabel)[columns[relabel]].tolist(), exponents[relabel].tolist()))
    return [matrix(c, phases(e, modulus)) for c, e in generators], elements(generators, modulus)
