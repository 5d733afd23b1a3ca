"""Small exact representations, on which every reported bound is checked in 50-digit arithmetic."""

import itertools

import mpmath
import numpy as np

import cases
import irrepcert

from . import second_proof
from .scenarios import pick


def _exact(matrix):
    return mpmath.matrix(matrix.tolist())


def _projector(basis):
    basis = _exact(basis)
    return basis * mpmath.inverse(basis.T * basis) * basis.T


def _norm(matrix):
    return mpmath.mnorm(matrix, "f")


def _average(group, matrix):
    return sum((g * matrix * g.T for g in group[1:]), group[0] * matrix * group[0].T) / len(group)


def _distance(group, projector):
    """To the nearest invariant orthogonal projector: the spectral projector of the average, above 1/2."""
    mean = _average(group, projector)
    values, vectors = mpmath.eigsy((mean + mean.T) / 2)
    return _norm(projector - vectors * mpmath.diag([int(value > 0.5) for value in values]) * vectors.T)


def _setting(rng):
    """S3 on two copies of its points, or on one in a dense, exactly orthogonal basis. Returns images, bases, labels."""
    images = [cases.permutation_matrix(list(g)) for g in itertools.permutations(range(3))]
    parts = [np.ones((3, 1)) / np.sqrt(3), cases.standard_basis(3)]
    if rng.random() < 0.5:
        mix = cases.haar_unitary(rng, 2, "R")
        bases = [np.kron(mix[:, [copy]], part) for part in parts for copy in range(2)]
        return [np.kron(np.eye(2), g) for g in images], bases, [1, 1, 2, 2]
    turn = np.eye(4) - 0.5 * np.outer(*[np.array([1, 1, 1, -1])] * 2)
    images = [turn @ np.pad(g, (0, 1)) @ turn + np.outer(turn[3], turn[3]) for g in images]
    return images, [turn[:, :3] @ parts[0], turn[:, 3:], turn[:, :3] @ parts[1]], [1, 1, 2]


def _block_error(group, bases, labels, rng):
    """The distance of BᵀXB from ⊕ X_c ⊗ I, for a random invariant X of spectral norm 1."""
    invariant = _average(group, _exact(rng.standard_normal((len(bases[0]),) * 2)))
    invariant /= max(mpmath.svd_r(invariant, compute_uv=False))
    squares = 0
    for (left, a), (right, b) in itertools.product(zip(bases, labels, strict=True), repeat=2):
        tile = _exact(left).T * invariant * _exact(right)
        if a == b:
            tile -= mpmath.eye(tile.rows) * sum(tile[i, i] for i in range(tile.rows)) / tile.rows
        squares += _norm(tile) ** 2
    return mpmath.sqrt(squares)


def check(rng):
    """Certify one case, and return the report and its faults. No tolerance enters."""
    images, bases, labels = _setting(rng)
    size = pick(rng, (0, 1e-16, 1e-15, 1e-12, 1e-9))
    form = pick(rng, ("whole", "whole", "conditioned", "projectors", "merged"))
    if form != "projectors" or rng.random() < 0.5:
        bases = [basis + size * rng.standard_normal(basis.shape) for basis in bases]
    sources = (
        irrepcert.Transversals([images], 0),
        irrepcert.Generators(images[1:3], diameter=3, image_error=0),
        irrepcert.Sampler(lambda: pick(rng, images), 0),
    )
    source = pick(rng, sources)
    if form == "conditioned":
        bases[-1] = bases[-1] @ np.array([[1, 1], [1, 1 + 10.0 ** -rng.integers(3, 12)]])
    if form == "merged":
        bases = [np.hstack(bases[1:])]
    projectors = [cases.projector(basis) + size * rng.standard_normal((len(basis),) * 2) for basis in bases]
    if form == "projectors" and rng.random() < 0.5:
        # This has the right range, and is still no projector.
        projectors = [(1 + 1e-9) * projector for projector in projectors]
    blocks = {"projectors": projectors} if form == "projectors" else {"bases": bases}
    report = irrepcert.certify(source, **blocks, components=labels if form == "whole" else None, epsilon=1e-6, rng=rng)

    found = [] if form == "projectors" else second_proof.faults(source, bases, report)
    with mpmath.workdps(50):
        group = [_exact(image) for image in images]
        for basis, projector, block in zip(bases, projectors, report.blocks, strict=True):
            true = _distance(group, _exact(projector) if form == "projectors" else _projector(basis))
            if not block.evidence.get("distance_at_least", 0) <= true + mpmath.mpf(10) ** -45:
                found.append("the lower bound is above the true distance")
            if not true <= block.distance:
                found.append("the distance is below the true one")
            if block.witness is not None:
                allowed = block.evidence["witness_distance"] + block.distance * 2
                if not _distance(group, _projector(block.witness)) <= allowed:
                    found.append("the witness is less invariant than stated")
        if form == "whole" and not (
            report and _block_error(group, bases, labels, rng) <= report.decomposition.block_error
        ):
            found.append("the off-block error exceeds block_error")
    return report, found
