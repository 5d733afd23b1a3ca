"""Spin chains and their symmetries, as sparse matrices."""

import itertools

import numpy as np
from scipy.sparse import csr_array, eye_array, kron


def ladder(j):
    """J₊, J₋ and J_z of spin j."""
    m = j - np.arange(2 * j + 1.0)
    up = np.diag(np.sqrt(j * (j + 1) - m[1:] * (m[1:] + 1)), 1)
    return [up, up.T, np.diag(m)]


def hopping(d):
    """The matrices |i⟩⟨i ± 1|, which generate su(d)."""
    ups = [np.outer(np.eye(d)[i], np.eye(d)[i + 1]) for i in range(d - 1)]
    return ups + [up.T for up in ups]


def on_site(matrix, site, sites):
    d = len(matrix)
    return csr_array(kron(kron(eye_array(d**site), csr_array(matrix)), eye_array(d ** (sites - 1 - site)), "csr"))


def total(matrices, sites):
    """Each matrix, summed over the sites."""
    return [sum(on_site(matrix, site, sites) for site in range(sites)) for matrix in matrices]


def _permutation(places):
    return csr_array((np.ones(places.size), places.ravel(), np.arange(places.size + 1)))


def ring(d, sites):
    """The translation, the reflection, and the flip m → −m."""
    states = np.arange(d**sites).reshape((d,) * sites)
    return [_permutation(each) for each in (np.moveaxis(states, 0, -1), states.T, np.flip(states))]


def exchange(d, sites):
    """The sum over a ring of the swaps of neighbours. For spins ½ it is 2·Σ S_i·S_{i+1} + sites/2."""
    states = np.arange(d**sites).reshape((d,) * sites)
    return sum(_permutation(states.swapaxes(i, (i + 1) % sites)) for i in range(sites))


def multiplets(d, sites, turned=0):
    """By dimension 2j + 1, the trace of a translation by `turned` sites on the copies of spin j: from the weights."""
    period = np.gcd(turned, sites)
    counts = np.zeros((d - 1) * sites + 2, int)
    for digits in itertools.product(range(d), repeat=period):
        counts[sum(digits) * sites // period + 1] += 1
    top = (d - 1) * sites
    return {top - 2 * k + 1: int(counts[k + 1] - counts[k]) for k in range(top // 2 + 1)}
