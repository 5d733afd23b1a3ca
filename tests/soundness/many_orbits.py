"""Monomial groups with orbits that look alike and are not, and sparse blocks of them, right or spoiled.

The truth comes from the characters of the blocks on every element of the group.
"""

import numpy as np

import cases
import irrepcert
from reduction.monomial_groups import QUATERNIONS, elements, matrix_of, regular, scrambled

from .scenarios import pick
from .spoiled_sparse import SpoiledBlocks

# Two generators of the group of order 168, on the points of the Fano plane and on its lines.
_FANO = np.array([[0, 0, 1], [1, 0, 1], [0, 1, 0]]), np.array([[1, 1, 0], [0, 1, 0], [0, 0, 1]])
_VECTORS = np.arange(1, 8)[:, None] >> np.arange(3) & 1


def _with_flux(rng):
    """Rings that differ only in the phase of one link."""
    size, modulus = pick(rng, (3, 4, 6, 24)), pick(rng, (2, 2, 3, 4))
    fluxes = np.exp(2j * np.pi * np.arange(modulus) / modulus) if modulus > 2 else [1.0, -1.0]
    return [[matrix_of(np.roll(np.arange(size), 1), np.r_[flux, np.ones(size - 1)])] for flux in fluxes]


def _with_other_steps(rng):
    """Rings on which the second generator is another power of the first."""
    size = pick(rng, (5, 7, 8))
    return [[matrix_of(np.roll(np.arange(size), step)) for step in (1, power)] for power in (2, 3)]


def _with_reflections(rng):
    """Rings with a reflection through a site or through a link, with either sign."""
    sites = np.arange(size := pick(rng, (4, 5, 6, 20)))
    mirrors = [sign * matrix_of((offset - sites) % size) for offset in (0, 1) for sign in (1, -1)]
    return [[matrix_of(np.roll(sites, 1)), mirror] for mirror in mirrors]


def _points_and_lines(rng):
    """No bijection joins these two orbits, and yet they carry equivalent representations."""
    duals = [np.rint(np.linalg.inv(each).T).astype(int) for each in _FANO]
    return [[matrix_of(_VECTORS @ each.T % 2 @ [1, 2, 4] - 1) for each in pair] for pair in (_FANO, duals)]


def _quaternions(rng):
    """The regular representation, and the same with one generator's sign changed."""
    first, second = regular(QUATERNIONS)
    return [[first, second], [first, -second]]


def _drawn(rng):
    """Sparse generators, every element as a dense matrix, and the field."""
    orbits = pick(rng, (_with_flux, _with_other_steps, _with_reflections, _points_and_lines, _quaternions))(rng)
    orbits += [pick(rng, orbits) for _ in range(2)]
    phases = pick(rng, ([1.0], [1.0, -1.0], np.exp(2j * np.pi * rng.random(9))))
    images = scrambled(orbits, rng, phases)
    field = "C" if any(image.dtype.kind == "c" for image in images) else pick(rng, "RC")
    return images, np.array(elements([image.toarray() for image in images])), field


def _character_faults(found, group):
    bases = [basis.toarray() for basis in found.bases]
    characters = np.array([np.einsum("gab,ba->g", group, basis @ basis.conj().T) for basis in bases])
    products = np.rint((characters.conj() @ characters.T).real / len(group))
    widths = [{"complex": 2, "quaternionic": 4}.get(block.type, 1) for block in found.report.blocks]
    if not np.array_equal(products, np.equal.outer(found.components, found.components) * widths):
        yield "the labels, the types or irreducibility contradict the characters"
    for basis, block in zip(bases, found.report.blocks, strict=True):
        # A generator moves a block by at most √2 times its distance from an invariant subspace.
        if np.linalg.norm((moved := group[1] @ basis) - basis @ (basis.conj().T @ moved)) > 2 * block.distance + 1e-14:
            yield "the distance is below the true one"
    if found.report.assumptions.order not in (None, len(group)):
        yield "wrong order"


def look_alike_orbits(rng):
    images, group, field = _drawn(rng)
    found = irrepcert.decompose(irrepcert.Generators(images), field=field, sparse=True, rng=rng)
    if not found.error < 1e-8:
        return found.report, [f"left open: {found}"]
    faults = list(_character_faults(found, group))
    matrix = (group @ cases.gaussian(rng, group.shape[1:], field) @ group.conj().swapaxes(1, 2)).mean(axis=0)
    dropped = np.linalg.norm(found.expand(found.reduce(matrix)) - matrix)
    if dropped > found.error * np.linalg.norm(matrix, 2):
        faults.append("more is dropped than the error")
    return found.report, faults


def _nearest_other(bases, labels, j, image):
    """The inequivalent block of the same dimension on which a generator differs least, so that a tilt hides best."""
    others = [k for k, basis in enumerate(bases) if labels[k] != labels[j] and basis.shape == bases[j].shape]
    own = bases[j].conj().T @ image @ bases[j]
    return min(others, key=lambda k: np.linalg.norm(bases[k].conj().T @ image @ bases[k] - own), default=None)


def sparse_blocks(rng):
    images, group, field = _drawn(rng)
    source = irrepcert.Generators(images)
    found = irrepcert.decompose(source, field=field, sparse=True, rng=rng)
    if faults := list(_character_faults(found, group)):
        return found.report, faults
    case = SpoiledBlocks(found, "skew", rng)
    bases, j, d = case.bases, case.j, case.bases[case.j].shape[1]
    if case.spoil == "tilt" and (other := _nearest_other(bases, case.labels, j, images[0])) is not None:
        case.tilt_toward(other, least=0.01)
    elif case.spoil == "skew":
        bases[:] = [
            basis @ (cases.gaussian(rng, (basis.shape[1],) * 2, field) / 4 + np.eye(basis.shape[1])) for basis in bases
        ]
    elif case.spoil == "turn":
        step = pick(rng, (0.01, 3)) * case.epsilon * cases.gaussian(rng, (d, d), field)
        bases[j] = bases[j] @ (np.eye(d) + step - step.conj().T)
    else:
        case.spoil_the_whole()
    report = case.certified(source, field)
    faults = list(case.faults(report, may_stay_open=case.tilt > 0))
    if report and case.spoil == "turn" and case.copy is not None and report.decomposition.harmonised:
        mine, theirs = (np.linalg.pinv(bases[k]) @ group @ bases[k] for k in (j, case.copy))
        if np.linalg.norm(mine - theirs, axis=(1, 2)).max() > case.epsilon:
            faults.append("wrongly harmonised")
    return report, faults


CHECKS = {"look_alike_orbits": look_alike_orbits, "sparse_blocks": sparse_blocks}
