"""Monomial groups with orbits that look alike and are not, and sparse blocks of them, right or spoiled.

The truth comes from the characters of the blocks on every element of the group.
"""

import sys
from unittest import mock

import numpy as np
from scipy.sparse import csc_array

import cases
import irrepcert
from reduction.monomial_groups import QUATERNIONS, elements, matrix_of, regular, scrambled

from .scenarios import pick
from .truth import CONSTRUCTION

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
    return found.report, faults + ["more is dropped than the error"] * int(
        dropped > found.error * np.linalg.norm(matrix, 2)
    )


def _certify_sparse(source, bases, **options):
    """Small blocks, by the proof that very many would get."""
    module = sys.modules["irrepcert.certify"]
    with mock.patch.multiple(module, DENSE_ENTRIES=0, LARGEST_DENSE=0):
        return irrepcert.certify(source, [*map(csc_array, bases)], **options)


def _nearest_other(bases, labels, j, image):
    """The inequivalent block of the same dimension on which a generator differs least, so that a tilt hides best."""
    others = [k for k, basis in enumerate(bases) if labels[k] != labels[j] and basis.shape == bases[j].shape]
    own = bases[j].conj().T @ image @ bases[j]
    return min(others, key=lambda k: np.linalg.norm(bases[k].conj().T @ image @ bases[k] - own), default=None)


def spoil_the_whole(spoil, bases, labels, j, copy, rng):
    """Merge two blocks, mislabel block j, or put its copy in its place. Says whether it changed these lists."""
    if spoil == "merge":
        bases[:2], labels[:] = [np.hstack(bases[:2])], labels[1:]
    elif spoil == "label" and copy is not None:
        labels[j] = pick(rng, (0, labels[j] % max(labels) + 1))
    elif spoil == "repeat" and copy is not None:
        bases[j] = bases[copy]
    else:
        return False
    return True


def sparse_blocks(rng):
    images, group, field = _drawn(rng)
    source = irrepcert.Generators(images)
    found = irrepcert.decompose(source, field=field, sparse=True, rng=rng)
    if faults := list(_character_faults(found, group)):
        return found.report, faults
    bases, labels = [basis.toarray() for basis in found.bases], list(found.components)
    j, epsilon, tilt, wrong = int(rng.integers(len(bases))), pick(rng, (1e-8, 1e-5)), 0.0, False
    copy = next((k for k, label in enumerate(labels) if label == labels[j] and k != j), None)
    spoil, d = pick(rng, ("", "tilt", "tilt", "tilt", "skew", "turn", "merge", "label", "repeat")), bases[j].shape[1]
    if spoil == "tilt" and (other := _nearest_other(bases, labels, j, images[0])) is not None:
        tilt = epsilon * pick(rng, (0.01, 0.3, 1.01, 3, 300))
        bases[j] = cases.tilted(bases[j], bases[other], tilt, rng)
    elif spoil == "skew":
        bases = [
            basis @ (cases.gaussian(rng, (basis.shape[1],) * 2, field) / 4 + np.eye(basis.shape[1])) for basis in bases
        ]
    elif spoil == "turn":
        step = pick(rng, (0.01, 3)) * epsilon * cases.gaussian(rng, (d, d), field)
        bases[j] = bases[j] @ (np.eye(d) + step - step.conj().T)
    else:
        wrong = spoil_the_whole(spoil, bases, labels, j, copy, rng)
    options = {"components": labels, "complete": True, "field": field, "epsilon": epsilon, "rng": rng}
    report = _certify_sparse(source, bases, **options)
    wrong = wrong or tilt > epsilon
    faults = ["wrongly certified"] * (bool(report) and wrong)
    faults += ["wrongly refuted"] * (report.verdict == "refuted" and not wrong)
    faults += [f"left open: {report.reason}"] * (report.verdict == "inconclusive" and not tilt)
    faults += ["the distance is below the true one"] * bool(tilt and report.blocks[j].distance < tilt - CONSTRUCTION)
    if report and spoil == "turn" and copy is not None:
        mine, theirs = (np.linalg.pinv(bases[k]) @ group @ bases[k] for k in (j, copy))
        apart = np.linalg.norm(mine - theirs, axis=(1, 2)).max()
        faults += ["wrongly harmonised"] * bool(report.decomposition.harmonised and apart > epsilon)
    if report and (error := report.decomposition.block_error) is not None and tilt:
        # The projector on the other block's component is invariant, and the tilt puts it off the diagonal.
        faults += ["the block error is below the true one"] * bool(error < tilt / 2 - CONSTRUCTION)
    return report, faults


CHECKS = {"look_alike_orbits": look_alike_orbits, "sparse_blocks": sparse_blocks}
