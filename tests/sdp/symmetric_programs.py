"""Programs that have a given symmetry and a known optimum by construction."""

import itertools

import numpy as np
from scipy.linalg import block_diag

from irrepcert import sdp


def closure(generators):
    """All elements of a finite matrix group."""
    elements = [np.eye(len(generators[0]))]
    seen = {(np.round(elements[0], 6) + 0.0).tobytes()}
    for element in elements:
        for product in (element @ g for g in generators):
            if (key := (np.round(product, 6) + 0.0).tobytes()) not in seen:
                seen.add(key)
                elements.append(product)
    return elements


def pieces(K, x):
    """The numbers of x, and its matrices along one diagonal."""
    numbers = K.get("f", 0) + K.get("l", 0) + sum(K.get("q", []))
    blocks = np.split(x[numbers:], np.cumsum([s * s for s in K.get("s", [])], dtype=int))
    return x[:numbers], block_diag(*(X.reshape(s, s) for X, s in zip(blocks, K.get("s", []), strict=False)))


def act(K, g, x):
    v, X = pieces(K, x)
    k, ends = len(v), np.cumsum([0, *K.get("s", [])])
    X = g[k:, k:] @ X @ g[k:, k:].T if len(ends) > 1 else X
    return np.concatenate([g[:k, :k] @ v, *(X[a:b, a:b].ravel() for a, b in itertools.pairwise(ends))])


def inside(K, rng):
    """A random point inside the cone."""
    parts = [rng.standard_normal(K.get("f", 0)), 0.1 + rng.random(K.get("l", 0))]
    parts += [np.r_[np.sqrt(q), rng.uniform(-1, 1, q - 1)] for q in K.get("q", [])]
    roots = [rng.standard_normal((s, 2 * s)) for s in K.get("s", [])]
    return np.concatenate([*parts, *((root @ root.T).ravel() / len(root) for root in roots)])


def margin(K, x, dual=False):
    """How far x is inside the cone, or its dual."""
    (v, X), f, linear = pieces(K, x), K.get("f", 0), K.get("l", 0)
    cones = np.split(v[f + linear :], np.cumsum(K.get("q", []), dtype=int))[:-1]
    values = [*v[f : f + linear], *(u[0] - np.linalg.norm(u[1:]) for u in cones), *(-abs(v[:f]) if dual else [])]
    return min([*values, *(np.linalg.eigvalsh((X + X.T) / 2) if X.size else [])])


def invariant_program(K, generators, rng, orbits=2, mixed=False):
    """A program with strictly feasible x and y, whose equations are whole orbits of random ones.

    mixed: take random combinations of the equations, and add one to c, so that the group permutes nothing.
    """
    group = closure(generators)
    x = np.mean([act(K, g, point) for point in [inside(K, rng)] for g in group], axis=0)
    z = np.mean([act(K, g.T, point) for point in [inside(K, rng)] for g in group], axis=0)
    z[: K.get("f", 0)] = 0
    seeds = [inside(K, rng) - inside(K, rng) for _ in range(orbits)]
    A = np.array([act(K, g.T, seed) for seed in seeds for g in group])
    c = z + A[: len(group)].mean(axis=0)
    if mixed:
        A = rng.standard_normal((len(A), len(A))) @ A / np.sqrt(len(A))
        c = c + A[0]
    return sdp.Problem(A, A @ x, c, K)


def permutation(*targets):
    return np.eye(len(targets))[:, list(targets)]


def rotation(turns):
    cosine, sine = np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)
    return np.array([[cosine, -sine], [sine, cosine]])


def copies(count, *matrices):
    return [np.kron(np.eye(count), matrix) for matrix in matrices]


def skewed(generators, rng):
    change = np.eye(len(generators[0])) + 0.2 * rng.standard_normal(generators[0].shape)
    return [change @ g @ np.linalg.inv(change) for g in generators]


S3 = [permutation(1, 0, 2), permutation(1, 2, 0)]
# Multiplication by i and by j on the quaternions.
Q8 = [permutation(1, 0, 3, 2) * [1, -1, 1, -1], permutation(2, 3, 0, 1) * [1, -1, -1, 1]]


def chsh_in_probabilities():
    """The moment matrix of 1, A₁, A₂, B₁, B₂ for projectors, and a symmetry that sends A₂ to 1 − A₂ and swaps the Bᵢ.

    The optimum is the quantum value of the CH inequality, (√2 − 1)/2.
    """
    F = np.zeros((11, 5, 5))
    F[0, 0, 0] = 1
    for i in range(1, 5):
        F[i, 0, i] = F[i, i, 0] = F[i, i, i] = 1
    for k, (i, j) in enumerate(itertools.combinations(range(1, 5), 2), 5):
        F[k, i, j] = F[k, j, i] = 1
    b = [-1, 0, -1, 0, 0, 1, 1, 1, -1, 0]
    flip = np.eye(5)[[0, 1, 2, 4, 3]]
    flip[2] = [1, 0, -1, 0, 0]
    return sdp.Problem(-F[1:].reshape(10, -1), b, F[0].ravel(), {"s": [5]}), [flip, np.eye(5)[[0, 3, 4, 1, 2]]]
