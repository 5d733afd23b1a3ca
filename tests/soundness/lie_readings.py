"""Families for the places where `LieAlgebra` decides what its matrices stand for. Each judges itself."""

import itertools
import re

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

import irrepcert
from cases import haar_unitary

from .lie import spin, unit
from .scenarios import pick


def nearly_parallel(small, large):
    """Two matrices that leave span(e₀, e₁) invariant, and whose difference is lost in their size."""
    first = 2.0**small * unit(3, 0, 1) + unit(3, 1, 2)
    return [first, 2.0**large * first + unit(3, 1, 0)]


def faint_column(rng, n, exponent):
    """Two matrices with a zero last row, so that the first n − 1 axes span an invariant subspace."""
    matrices = rng.integers(1, 10, (2, n, n)) * rng.choice([-1.0, 1.0], (2, n, n))
    matrices[:, -1] = 0
    matrices[:, :, -1] *= 2.0**-exponent
    return list(matrices)


def missing_adjoint(rng):
    """No report may deny the invariant subspace, unless it says that it assumes the adjoints."""
    if rng.random() < 0.5:
        matrices = nearly_parallel(rng.integers(8, 13), rng.integers(26, 33))
    else:
        matrices = faint_column(rng, rng.integers(3, 7), rng.integers(20, 41))
    n, spare = len(matrices[0]), rng.integers(2)
    source = irrepcert.LieAlgebra([block_diag(matrix, np.zeros((spare, spare))) for matrix in matrices])
    d = pick(rng, (n, n - 1))
    try:
        report = irrepcert.certify(source, [np.eye(n + spare, d)], rng=rng)
    except irrepcert.ImageError:
        return None, []
    listed = any("adjoints" in sentence for sentence in report.assumptions.unproved)
    if not listed and not source.unitary:
        # In another basis the matrices can be near Hermitian ones, as the report then says. The verdict must be true.
        wrong = "certified" if d == n else "refuted"
        return report, [f"wrongly {wrong}"] if report.verdict == wrong else []
    return report, [] if listed else [f"{report.verdict} for a group with adjoints that were neither shown nor listed"]


def assumed_distance(report):
    """How far the report says that the matrices are from exact ones; 0 if it gives no figure."""
    found = re.search(r"within (\d\S*) of exact", " ".join(report.assumptions.unproved))
    return float(found[1]) if found else 0.0


def nearly_scalar(rng):
    """Distinct charges may be taken as equal only under an assumption that reaches the nearest scalar matrix."""
    n, digits = rng.integers(3, 7), rng.integers(2, 9)
    charges = np.round(1 + 10.0**-digits * np.arange(1, n + 1), digits)
    distance = np.linalg.norm(charges - charges.mean())
    error = pick(rng, (None, 0.3 * distance, 0.6 * distance, 0.9 * distance))
    turn = haar_unitary(rng, n, "C") if error and rng.random() < 0.5 else np.eye(n)
    matrices = [turn @ np.diag(charges) @ turn.conj().T, np.eye(n)][: rng.integers(1, 3)]
    source = irrepcert.LieAlgebra(matrices[:: pick(rng, (1, -1))], image_error=error)
    report = irrepcert.certify(source, [turn @ np.ones((n, 1))], epsilon=0.3, rng=rng)
    merged = any("leaves 1 distinct" in sentence for sentence in report.assumptions.unproved)
    wrong = (merged or report) and assumed_distance(report) < distance
    return report, ["the charges are taken as equal, which the error does not allow"] if wrong else []


def hidden_coupling(rng):
    """A coupling above the stated error mixes two states, although a large charge makes its bracket look small."""
    error, turn = 10 ** -rng.uniform(8, 11), haar_unitary(rng, 3, "C")
    coupling = rng.uniform(3, 30) * error * (unit(3, 1, 2) + unit(3, 2, 1))
    matrices = [np.diag([rng.uniform(50, 200), 1, -1]), unit(3, 0, 0) + coupling]
    source = irrepcert.LieAlgebra([turn @ x @ turn.conj().T for x in matrices], image_error=error)
    report = irrepcert.certify(source, [turn[:, 1]], epsilon=0.1, rng=rng)
    return report, ["wrongly certified"] if report else []


def own_scale(rng):
    """Exact matrices are never refused, and none is taken for noise, however small it is or near to another."""
    if rng.random() < 0.5:
        x, _, z = spin(0.5)
        report = irrepcert.certify(irrepcert.LieAlgebra([z, 2.0 ** -rng.integers(12, 26) * x]), [np.eye(2)], rng=rng)
        return report, [] if report and not report.assumptions.unproved else ["su(2) is not certified outright"]
    matrices = [np.eye(3), np.diag([1, 1, 1 + 10 ** -rng.uniform(12.5, 13.5)])]
    try:
        report = irrepcert.certify(irrepcert.LieAlgebra(matrices), [np.ones((3, 1))], epsilon=0.3, rng=rng)
    except irrepcert.ImageError as error:
        return None, [f"valid input was refused: {error}"]
    return report, ["wrongly certified"] if report else []


def fock(modes, most, fixed):
    """a_i†a_j as computed, for `most` bosons or for any number up to that, and a basis for each particle number."""
    lower = sparse.diags_array(np.sqrt(np.arange(1, most + 1)), offsets=1)
    ones = [sparse.eye_array((most + 1) ** i) for i in range(modes)]
    a = [sparse.kron(sparse.kron(ones[i], lower), ones[-1 - i], format="csr") for i in range(modes)]
    counts = np.array([sum(state) for state in itertools.product(range(most + 1), repeat=modes)])
    kept = counts == most if fixed else counts <= most
    hops = {(i, j): (a[i].T @ a[j])[kept][:, kept] for i in range(modes) for j in range(modes)}
    return hops, [np.eye(kept.sum())[:, counts[kept] == count] for count in np.unique(counts[kept])]


def fock_generators(hops, form):
    """u(m) by all a_i†a_j, or by Hermitian matrices with the total number; or su(m) in Gell-Mann's form."""
    if form == "ladder":
        return list(hops.values())
    numbers, pairs = [hops[i, j] for i, j in hops if i == j], [(hops[i, j], hops[j, i]) for i, j in hops if i < j]
    diagonal = [(sum(numbers[:k]) - k * numbers[k]) / np.sqrt(2 * k * (k + 1)) for k in range(1, len(numbers))]
    traceless = [(up + down) / 2 for up, down in pairs] + [(up - down) / 2j for up, down in pairs] + diagonal
    return [*traceless, sum(numbers)] if form == "total number" else traceless


FOCK_FORMS = ("ladder", "total number", "Gell-Mann")


def bosons(rng):
    """The states of k bosons are the k-th symmetric power, which is irreducible and differs for each k."""
    modes = rng.integers(2, 4)
    hops, sectors = fock(modes, rng.integers(2, 9 if modes == 2 else 5), rng.random() < 0.5)
    source = irrepcert.LieAlgebra(fock_generators(hops, pick(rng, FOCK_FORMS)))
    report = irrepcert.certify(source, sectors, components=list(range(len(sectors))), complete=True, rng=rng)
    return report, [] if report and not report.assumptions.unproved else ["the sectors are not certified outright"]


CHECKS = {
    f"lie_{check.__name__}": check for check in (missing_adjoint, nearly_scalar, hidden_coupling, own_scale, bosons)
}
