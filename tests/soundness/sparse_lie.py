"""Sparse blocks of Lie algebras, with or without a discrete part, right or spoiled.

The truth comes from dense linear algebra on the given matrices: the dimension of the space of intertwiners.
"""

import numpy as np
from scipy.sparse import diags_array

import cases
import irrepcert
from lie_models import hopping, ladder, ring, total

from .scenarios import pick
from .spoiled_sparse import SpoiledBlocks
from .truth import CONSTRUCTION

# The matrices of one site, and the number of sites.
_CHAINS = (
    (ladder(0.5), 3),
    (ladder(0.5), 4),
    (ladder(0.5), 5),
    (ladder(1), 3),
    (ladder(2), 2),
    (ladder(0.5)[2:], 4),
    (ladder(1)[2:], 3),
    (hopping(3), 3),
    ([*hopping(3)[::2], np.diag([0.0, 0, 1])], 3),
)


def _drawn(rng):
    """The source, and all its matrices as arrays. The coordinates are shuffled, and get phases ±1 and ±i."""
    site, sites = pick(rng, _CHAINS)
    d, n = len(site[0]), len(site[0]) ** sites
    change = diags_array(rng.choice(pick(rng, ([1.0], [1.0, -1.0], [1, 1j, -1])), n)).tocsr()[rng.permutation(n)]
    parts = total(site, sites), [each for each in ring(d, sites) if rng.random() < 0.4]
    lie, discrete = ([change @ each @ change.conj().T for each in part] for part in parts)
    source = irrepcert.LieAlgebra([each * 2.0 ** rng.integers(-30, 30) for each in lie], discrete or None)
    return source, np.array([each.toarray() for each in lie + discrete])


def _intertwiners(one, other):
    equations = [np.kron(a, np.eye(len(b))) - np.kron(np.eye(len(a)), b.T) for a, b in zip(one, other, strict=True)]
    return int(np.sum(np.linalg.svd(np.vstack(equations), compute_uv=False) < 1e-6))


def _faults(found, matrices):
    if not found.error < 1e-8 or found.report.assumptions.unproved:
        yield f"left open: {found}, {found.report.assumptions.unproved}"
        return
    firsts = {}
    for basis, label, block in zip(found.bases, found.components, found.report.blocks, strict=True):
        small = (basis := basis.toarray()).conj().T @ matrices @ basis
        leaks = np.linalg.norm(matrices @ basis - basis @ small, axis=(1, 2)) / np.linalg.norm(matrices, 2, (1, 2))
        if leaks.max() > 2 * block.distance + 1e-14:
            yield "the distance is below the true one"
        if np.abs(firsts.setdefault(label, small) - small).max() > 1e-8:
            yield "copies carry different matrices"
    for j, one in firsts.items():
        if any(_intertwiners(one, other) != (j == k) for k, other in firsts.items() if one.shape == other.shape):
            yield "a block is reducible, or two components are equivalent"


def weight_by_weight(rng):
    source, matrices = _drawn(rng)
    found = irrepcert.decompose(source, sparse=True, rng=rng)
    if faults := list(_faults(found, matrices)):
        return found.report, faults
    blocks = [cases.gaussian(rng, (m, m), "C") for m in found.multiplicities]
    matrix, basis = found.expand(blocks), found.basis.toarray()
    if np.abs(matrices @ matrix - matrix @ matrices).max() > 1e-9:
        faults.append("what is expanded is not invariant")
    form = cases.block_diag(*map(np.kron, found.reduce(matrix), map(np.eye, found.dimensions)))
    dropped = np.linalg.norm(np.linalg.solve(basis, matrix @ basis) - form) / np.linalg.norm(matrix, 2)
    if dropped > found.error:
        faults.append("more is dropped than the error")
    return found.report, faults


def sparse_lie_blocks(rng):
    source, matrices = _drawn(rng)
    found = irrepcert.decompose(source, sparse=True, rng=rng)
    if faults := list(_faults(found, matrices)):
        return found.report, faults
    case = SpoiledBlocks(found, "entry", rng)
    bases, labels, j, d = case.bases, case.labels, case.j, case.bases[case.j].shape[1]
    if case.spoil == "tilt":
        # The nearest dimensions have the nearest Casimir values, where a tilt hides best.
        others = [k for k in rng.permutation(len(bases)) if labels[k] != labels[j]]
        case.tilt_toward(min(others, key=lambda k: abs(bases[k].shape[1] - d)), least=0.003)
    elif case.spoil == "entry":
        # The coordinate with the least weight in the component, if most of it lies outside.
        weights = sum(np.abs(basis) ** 2 @ np.ones(d) for basis, k in zip(bases, labels, strict=True) if k == labels[j])
        if weights.min() < 0.5:
            bases[j][weights.argmin(), 0] += 1000 * case.epsilon
            case.wrong = True
    elif case.spoil == "turn":
        bases[j] = bases[j] @ cases.haar_unitary(rng, d, "C")
    else:
        case.spoil_the_whole()
    report = case.certified(source, None)
    faults = list(case.faults(report, may_stay_open=case.epsilon / 9 < case.tilt < 9 * case.epsilon))
    if case.tilt and report.blocks[j].evidence.get("distance_at_least", 0) > case.tilt + CONSTRUCTION:
        faults.append("the least distance is above the true one")
    if report and case.spoil == "turn" and case.copy is not None and d > 1 and report.decomposition.harmonised:
        faults.append("wrongly harmonised")
    return report, faults


CHECKS = {"weight_by_weight": weight_by_weight, "sparse_lie_blocks": sparse_lie_blocks}
