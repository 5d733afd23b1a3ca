"""True and spoiled left inverses, encodings, indicators and harmonised copies. The truth comes from construction."""

import re
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag, null_space

import cases
import irrepcert
from cases import gaussian, haar_unitary

from . import second_proof
from .scenarios import pick

GROUPS = [
    *map(cases.cyclic, (3, 7)),
    cases.dihedral(4),
    cases.symmetric(4),
    cases.heisenberg(3),
    cases.unitary(2),
    *[cases.quaternion()] * 2,
    cases.su2(),
]
ENCODINGS = {"real": None, "complex": "C->R", "quaternionic": "H->R:rep"}
TURN = np.array([[0.0, -1], [1, 0]])
# The commutant of each type, as RepLAB's manual writes it: the entry ±k stands for ± the k-th coordinate.
TILES = {
    "real": np.array([[1]]),
    "complex": np.array([[1, -2], [2, 1]]),
    "quaternionic": np.array([[1, -2, 3, -4], [2, 1, 4, 3], [-3, -4, 1, 2], [4, -3, -2, 1]]),
}
CONSTRUCTION = 1e-12


def units(kind, d):
    """An orthogonal basis of the standard commutant, I first."""
    index = TILES[kind]
    return [np.kron(np.eye(d // len(index)), np.sign(index) * (abs(index) == k + 1)) for k in range(len(index))]


def _standard(part, group, rng):
    """The same irrep, in an orthonormal basis in which the commutant has the standard form."""
    if part.type in (None, "real"):
        return part
    images = [part.image(group.sample(rng)) for _ in range(4)] + [part.image(g) for g in group.generators or ()]
    d = len(images[0])
    i = np.kron(TURN, np.eye(d // 2))
    own = [np.eye(d), i]
    if part.type == "quaternionic":
        rows = [np.kron(m, np.eye(d)) - np.kron(np.eye(d), m.T) for m in images]
        rows.append(np.kron(i, np.eye(d)) + np.kron(np.eye(d), i.T))
        j = np.linalg.svd(np.vstack(rows), full_matrices=False)[2][-1].reshape(d, d) * np.sqrt(d)
        own += [j, i @ j]
    wanted, change = units(part.type, d), np.zeros((d, 0))
    # The a-th unit sends the first vector of a tile to ± the a-th.
    while change.shape[1] < d:
        start = null_space(change.T)[:, 0] if change.size else np.eye(d)[0]
        change = np.column_stack([change, *(wanted[a][a, 0] * unit @ start for a, unit in enumerate(own))])
    return replace(part, image=lambda g: change.T @ part.image(g) @ change)


def standard_case(group, names, field, rng):
    case = cases.direct_sum(group, names, field, rng)
    parts = {part.name: part for part in case.parts}
    parts = {name: _standard(part, group, rng) for name, part in parts.items()}
    return replace(case, parts=[parts[name] for name in names])


def type_of(case, part):
    """Over ℂ, that of the real irrep of the same name. The one without such a twin is an integer spin."""
    twins = [irrep.type for irrep in case.group.over("R") if irrep.name == part.name.rstrip("*")]
    return twins[0] if twins else "real"


def true_claims(case):
    kinds = [type_of(case, part) for part in case.parts]
    numbers = {"real": 1, "complex": 0, "quaternionic": -2 if case.field == "R" else -1}
    encodings = [ENCODINGS[kind] if case.field == "R" else None for kind in kinds]
    return {"encodings": encodings, "indicators": [numbers[kind] for kind in kinds], "harmonised": True}


def _spoil(rng, case, bases, rows, claims, size):
    """Changes the data by about this much. Returns the claim that is then false, if the size is large."""
    how, d = pick(rng, ("scale", "kernel", "encoding", "indicator", "copy")), bases[0].shape[1]
    copies = [j for j, label in enumerate(case.labels) if label == case.labels[0]]
    if how == "kernel":
        # The last irrep is inequivalent, and is left out of the list, so that the rows still invert the bases.
        other = pick(rng, rows[-1])
        rows[0] = rows[0] + np.outer(np.eye(d)[0], other) * size * np.linalg.norm(rows[0], 2) / np.linalg.norm(other)
        del bases[-1], rows[-1], claims["encodings"][-1], claims["indicators"][-1]
        return "inverse"
    if how == "indicator" and size > 1e-6:
        claims["indicators"][0] = pick(rng, [each for each in (1, 0, -1, -2) if each != claims["indicators"][0]])
        return "indicators"
    if (how == "encoding" and claims["encodings"][0]) or (how == "copy" and d > 1):
        change = np.eye(d) + size * np.diag(np.arange(d) == 0)
        for j in copies if how == "encoding" else copies[1:]:
            bases[j], rows[j] = bases[j] @ change, np.linalg.solve(change, rows[j])
        return "encodings" if how == "encoding" else "harmonised"
    rows[0] = rows[0] * (1 + size)
    return "inverse"


def _invariant(case, rng):
    """A random matrix of norm 1 from the whole commutant."""
    sizes = [basis.shape[1] for basis in case.bases]

    def tile(j, k):
        if case.labels[j] != case.labels[k]:
            return np.zeros((sizes[j], sizes[k]))
        return sum(gaussian(rng, (), case.field) * unit for unit in units(case.parts[j].type or "real", sizes[j]))

    matrix = case.change @ np.block([[tile(j, k) for k in range(len(sizes))] for j in range(len(sizes))]) @ case.inverse
    return matrix / np.linalg.norm(matrix, 2)


def off_form(case, reduced, count):
    """The distance from the standard form, for the first `count` blocks."""
    ends = np.cumsum([basis.shape[1] for basis in case.bases[:count]])[:-1]
    total = 0.0
    for j, strip in enumerate(np.split(reduced, ends)):
        for k, tile in enumerate(np.split(strip, ends, axis=1)):
            if case.labels[j] == case.labels[k]:
                parts = units(case.parts[j].type or "real", len(tile))
                tile = tile - sum(np.vdot(unit, tile) / len(tile) * unit for unit in parts)
            total += np.linalg.norm(tile) ** 2
    return np.sqrt(total)


def _mixed(rng, case):
    """Bases and their inverse's rows, with scaled copies of the first irrep that are not orthogonal."""
    sizes = [basis.shape[1] for basis in case.bases]
    mix = np.eye(2) + pick(rng, (0, 0.5)) * haar_unitary(rng, 2, case.field)
    mix = block_diag(np.kron(mix * pick(rng, (1, 1, 7)), np.eye(sizes[0])), np.eye(sum(sizes[2:])))
    ends = np.cumsum(sizes)[:-1]
    return np.split(case.change @ mix, ends, axis=1), np.split(np.linalg.solve(mix, case.inverse), ends)


def _sentences(case, bases, rows, level, size, truths):
    """Each reason that a claim may have, with the test of its figures. `size` is that of the spoiling."""

    def tile(j, k):
        left, right = (np.linalg.norm(bases[i], axis=0) for i in (j, k))
        product = rows[j] @ bases[k]
        return np.linalg.norm((product - np.eye(len(product)) if j == k else product) * left[:, None] / right)

    def kernel(j):
        """From the kernel of the true rows, which is invariant."""
        return cases.distance(rows[j].conj().T, truths[j].conj().T)

    indices = range(len(bases))
    runs = {"left_inverses": list(indices), "component_inverses": case.labels, "whole_inverse": [0] * 3}[level]
    worst = max(tile(j, k) for j in indices for k in indices if runs[j] == runs[k])
    inverse = r"the left inverse of (?:block \d|the component that starts with block \d|the whole)"
    least, more = r"at least (\S+)", ", more than epsilon = 1e-06"
    return {
        r".* is equivariant and inverts .*, to within (\S+)": lambda x: worst <= x + CONSTRUCTION,
        rf"{inverse} is false: .* for block (\d) times the basis of block (\d) differ from [I0] by {least}{more}": (
            lambda j, k, x: x <= tile(int(j) - 1, int(k) - 1)
        ),
        rf"{inverse} is not equivariant: .* for block (\d) to any invariant subspace is {least}{more}": (
            lambda j, x: x <= kernel(int(j) - 1)
        ),
        # A change of basis within `size` of I moves no matrix by more than this.
        rf"block [12] is not in the encoding '\S+': its matrices miss it by {least}{more}": lambda x: x <= 5 * size,
        rf"blocks 1 and 2 are not harmonised: their matrices differ by {least}{more}": lambda x: x <= 2.5 * size,
        r"block 1 has \w+ type, with the Frobenius-Schur indicator (\S+), not (\S+)": (
            lambda true, given: given != true == true_claims(case)["indicators"][0]
        ),
        r"the matrices of the blocks are in the encodings claimed, to within (\S+)": lambda x: x <= 1.1e-6,
        r"the copies in each component carry the same matrices, to within (\S+)": lambda x: x == 1e-6,
        r"the blocks have the Frobenius-Schur indicators claimed": lambda: True,
    }


def _misprints(report, sentences):
    for claim in report.claims:
        text = re.sub(r" \(and \d+ more\)$", "", claim.reason)
        found = [(match, test) for pattern, test in sentences.items() if (match := re.fullmatch(pattern, text))]
        if claim.verdict != "inconclusive" and not (found and found[0][1](*map(float, found[0][0].groups()))):
            yield f"{'false' if found else 'unknown'}: {text!r}"


def check(rng):
    """The report, and its faults."""
    group, field = pick(rng, GROUPS), pick(rng, "RRC")
    names = [irrep.name for irrep in group.over(field) if irrep.name != "spin 5/2"]
    first, last = map(str, rng.permutation(names)[:2])
    case = standard_case(group, [first, first, last], field, rng).skewed(rng, pick(rng, (1, 1, 3)))
    (bases, rows), claims = _mixed(rng, case), true_claims(case)
    epsilon, size = 1e-6, pick(rng, (0, 0, 1e-10, 1e-4, 0.3))
    truths = list(rows)
    false = _spoil(rng, case, bases, rows, claims, size)
    if digits := pick(rng, (0, 0, 0, 0, 4)):
        bases, rows = ([np.round(each, digits) for each in part] for part in (bases, rows))
    level = pick(rng, ("left_inverses", "component_inverses", "whole_inverse"))
    by_level = {"left_inverses": rows, "component_inverses": [np.vstack(rows[:2]), *rows[2:]]}
    claims[level] = by_level.get(level) or np.vstack(rows)
    source = case.source(
        pick(rng, ("sampler", *["transversals", "transversals", "generators"] * 2 * bool(group.order))), rng
    )
    labels = case.labels[: len(bases)]
    options = {"components": labels, "field": field, "epsilon": epsilon, "p": 1e-4, "rng": rng}
    report = irrepcert.certify(source, bases, **options, **claims)

    faults = list(_misprints(report, _sentences(case, bases, rows, level, size, truths)))
    faults += second_proof.faults(source, bases, report, labels)
    verdicts = {claim.name: claim.verdict for claim in report.claims}
    false = level if false == "inverse" else false
    if size < epsilon and "refuted" in verdicts.values():
        faults.append(f"a true claim is refuted: {report.reason}")
    if size < epsilon and not digits and not report:
        faults.append(f"true claims are not proved: {report.reason}")
    if size > epsilon and verdicts[false] == "certified" and not digits:
        faults.append(f"{false} is wrongly certified")
    if size > 0.1 and not digits and (verdicts[false], report.verdict) != ("refuted", "refuted"):
        faults.append(f"{false} is not refuted: {report.reason}")
    whole = report.decomposition
    if report and not whole.standard_form:
        faults.append("there is no block error in the standard form")
    if whole.standard_form:
        reduced = np.vstack(rows) @ _invariant(case, rng) @ np.hstack(bases)
        if not off_form(case, reduced, len(bases)) <= whole.block_error + CONSTRUCTION:
            faults.append("P*X*B is further from the standard form than block_error")
    return report, faults
