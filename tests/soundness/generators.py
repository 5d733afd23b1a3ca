"""Scenarios with a finite group as people hold it: monomial generators, all its elements, or gates up to a phase."""

from dataclasses import replace
from functools import cache

import numpy as np

import cases
import finite_groups
import irrepcert
from cases import block_diag

from . import truth
from .promises import FINITE, _bare, _regular
from .scenarios import Experiment, Truth, _case, _labelled, pick

_SMALL = [group for group in FINITE if group.order <= 32]


@cache
def _wreath(m, k):
    """All k×k monomial matrices whose entries are m-th roots of unity."""
    roots, basis = [1.0, -1.0] if m == 2 else np.exp(2j * np.pi * np.arange(m) / m), cases.standard_basis(k)
    field = "R" if m == 2 else "C"
    images = {"defining": lambda g: g, "trivial": lambda g: np.eye(1), "standard": lambda g: basis.T @ abs(g) @ basis}
    irreps = [cases.Irrep(name, image, field, "real" if m == 2 else None) for name, image in images.items()]
    phases = [[np.diag(np.where(np.arange(k) == i, root, 1)) for root in roots] for i in range(k)]
    swaps = [[cases.permutation_matrix(g) for g in coset] for coset in cases.symmetric(k).transversals]
    generators = [phases[0][1], swaps[0][1], np.roll(np.eye(k), 1, axis=0)]
    return cases._finite(f"G({m},1,{k})", irreps, generators, phases + swaps, np.matmul)


def _monomial(rng):
    """Copies of the matrices themselves beside their permutations, on shuffled points. At times zeros are dust."""
    m, k = pick(rng, ((2, 3), (2, 4), (3, 3), (4, 3), (5, 3)))
    group, copies, field = _wreath(m, k), int(rng.integers(1, 3)), "R" if m == 2 else "C"
    points = np.c_[np.full(k, k**-0.5), cases.standard_basis(k)]
    order = rng.permutation((copies + 1) * k)
    change = block_diag(np.kron(cases.haar_unitary(rng, copies, field), np.eye(k)), points)[order]
    case = cases.Case(group, group.irreps[:1] * copies + group.irreps[1:], field, change, change.conj().T)
    images = [block_diag(*[g] * copies, abs(g).round())[np.ix_(order, order)] for g in group.generators]
    if dusty := rng.random() < 0.5:
        images = [image + 1e-17 * cases.gaussian(rng, image.shape, field) for image in images]
    truths, options = [Truth(type=part.type) for part in case.parts], {"field": field, "epsilon": 1e-8}
    source = irrepcert.Generators(images)
    return Experiment(case, source, case.bases, truths, options, unconditional=True, exact=m == 2 and not dusty)


def monomial_generators(rng):
    return _labelled(_monomial(rng), rng)


def averaged_tilt(rng):
    """The exact average puts a block's distance within a factor 2."""
    experiment = _monomial(rng)
    epsilon, ratio = pick(rng, (1e-8, 1e-4)), pick(rng, (0.01, 0.49, 0.999, 1.001, 1.001, 3, 100))
    if ratio < 2 and rng.random() < 0.4:
        # Only a large tilt is visibly longer than its part outside the commutant.
        epsilon = 0.35
    bases = experiment.bases
    experiment.options["epsilon"], experiment.truths[0].distance = epsilon, ratio * epsilon
    bases[0] = cases.tilted(bases[0], bases[pick(rng, (-1, -2))], ratio * epsilon, rng)
    return replace(experiment, good=ratio * epsilon < min(epsilon / 2, 0.01), tight=True)


def all_elements(rng):
    case = _case(rng, groups=_SMALL)
    images = truth.all_images(case)
    source = irrepcert.Generators([images[i] for i in rng.permutation(len(images))])
    return _labelled(replace(_bare(rng, case), source=source), rng)


def _clifford(rng):
    """The gates H and S on two qubits at once. Up to phases they generate the 24 rotations of a cube."""
    gates = [np.array([[1, 1], [1, -1]]) / np.sqrt(2) + 0j, np.diag([1, 1j])]
    irreps = [
        cases.Irrep("triplet", lambda g: cases.symmetric_power(g, 2), "C"),
        cases.Irrep("singlet", lambda g: np.linalg.det(g).reshape(1, 1), "C"),
    ]
    group = cases.Group("Clifford", lambda rng: np.linalg.multi_dot(rng.choice(gates, 12)), irreps, gates)
    return cases.direct_sum(group, ["triplet", "singlet"], "C", rng)


def up_to_a_phase(rng):
    case = _clifford(rng) if rng.random() < 0.3 else _case(rng, groups=_SMALL, over="C")
    images = [np.exp(2j * np.pi * rng.random()) * case.image(g) for g in case.group.generators]
    truths, options = [Truth() for _ in case.parts], {"field": "C", "epsilon": 1e-8}
    experiment = Experiment(case, irrepcert.Generators(images), case.bases, truths, options, unconditional=True)
    return _labelled(replace(experiment, orders=(None, truth.order(experiment, True) or 24)), rng)


def false_order(rng):
    """An order that is too small or too large, beside a tilt that a small one would hide. It may be refused."""
    group = pick(rng, [cases.dihedral(40), cases.symmetric(4), cases.symmetric(5), cases.pauli(2), cases.heisenberg(3)])
    case = _case(rng, groups=[group], distinct=True)
    experiment = _bare(rng, case)
    order = pick(rng, (2, 3, 4, 12, 10, 40, 7 * group.order))
    source = irrepcert.Generators([case.image(g) for g in group.generators], order=order)
    size = experiment.truths[0].distance = pick(rng, (0.001, 1.001)) * experiment.options["epsilon"]
    experiment.bases[0] = cases.tilted(*case.bases[:2], size, rng)
    return replace(experiment, source=source, refusals=("OrderError",))


def _regular_dihedral(rng):
    """A dihedral group permuting itself. The columns of its irreps' matrices span all the blocks."""
    group, field = cases.dihedral(pick(rng, (3, 5, 7))), pick(rng, "RC")
    elements = [(k, s) for (k, _) in group.transversals[0] for s in (0, 1)]
    parts, columns = [], []
    for irrep in group.over(field):
        table = np.array([irrep.image(g) for g in elements])
        parts += [irrep] * table.shape[1]
        columns += list(np.moveaxis(table, 2, 0) * np.sqrt(table.shape[1] / len(table)))
    change = np.hstack(columns) + (0j if field == "C" else 0)
    case = cases.Case(group, parts, field, change, change.conj().T)
    return case, [case.image(g).real.round() for g in group.generators]


def many_blocks(rng):
    """A regular representation, whose blocks are proved irreducible by counting; or blocks that only seem to add up."""
    if rng.random() < 0.5:
        case, images = _regular_dihedral(rng)
        orders = None
    else:
        case, generator, order = _regular(rng, (6, 12))
        images, orders = [generator], (order, len(generator))
    truths, options = [Truth(type=part.type) for part in case.parts], {"field": case.field, "epsilon": 1e-8}
    source, bases = irrepcert.Generators(images), case.bases
    experiment = Experiment(case, source, bases, truths, options, unconditional=True, exact=True, orders=orders)
    if rng.random() < 0.4:
        return _labelled(experiment, rng)
    merged, reducible = np.hstack(bases[:2]), Truth(irreducible=False)
    if orders and rng.random() < 0.7:
        # Two equal planes count as much as the four lines that they replace.
        return replace(experiment, bases=[merged, merged, *bases[4:]], truths=[reducible, reducible, *truths[4:]])
    return replace(experiment, bases=[merged, *bases[2:]], truths=[reducible, *truths[2:]])


def _from_matrices(name, images, blocks, field, rng):
    """A representation that is known by its generators and its irreducible blocks."""
    bases = [np.linalg.qr(np.reshape(block, (len(block), -1)))[0] for block in blocks]
    kind = "real" if field == "R" else None
    irreps = [cases.Irrep(str(i), lambda g, b=b: b.conj().T @ g @ b, field, kind) for i, b in enumerate(bases)]

    def sample(rng):
        return np.linalg.multi_dot([images[i] for i in rng.integers(len(images), size=rng.integers(60, 62))])

    change = np.hstack(bases) + (0j if field == "C" else 0)
    return cases.Case(cases.Group(name, sample, irreps, images), irreps, field, change, change.conj().T)


def ordinary_groups(rng):
    """Groups with long orbits, many generators or a phase that nearly fits. At times a block is just too far."""
    kind, order = pick(rng, ("Clifford", "Weyl", "Weil", "twisted")), None
    if kind == "Weil":
        p = pick(rng, (43, 47, 53))
        (images, blocks), order = finite_groups.weil(p), p * (p * p - 1)
    elif kind == "twisted":
        images, blocks = finite_groups.twisted_cycle(-round(1 / pick(rng, (54, 42, 66)), pick(rng, (8, 9))))
    else:
        images, order = finite_groups.clifford_gates(3), finite_groups.clifford_order(3)
        if kind == "Weyl":
            images, order = finite_groups.simple_reflections(pick(rng, "AD"), int(rng.integers(26, 33)))
        images = [block_diag(images[i], 1) for i in rng.permutation(len(images))]
        blocks = np.split(np.eye(len(images[0])), [-1], axis=1)
    field = "R" if kind == "Weyl" else "C"
    case = _from_matrices(kind, images, blocks, field, rng)
    truths, options = [Truth(type=part.type) for part in case.parts], {"field": field, "epsilon": 1e-8}
    experiment = Experiment(case, irrepcert.Generators(images), case.bases, truths, options, unconditional=True)
    experiment.orders = order, (3 if kind == "twisted" else None)
    if rng.random() < 0.7:
        return replace(experiment, good=True)
    truths[0].distance = 1.001e-8
    experiment.bases[0] = cases.tilted(*case.bases[:2], 1.001e-8, rng)
    return experiment


SCENARIOS = [monomial_generators, averaged_tilt, all_elements, up_to_a_phase, false_order, many_blocks, ordinary_groups]
