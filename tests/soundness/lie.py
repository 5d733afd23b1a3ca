"""Scenarios for `LieAlgebra`. An element of a group is given by its coordinates in the algebra."""

from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from scipy.linalg import expm

import cases
import irrepcert
from cases import block_diag, gaussian, haar_unitary, tilted

from .scenarios import Experiment, Truth, pick


def ladder(j):
    """J₊, J₋ and J_z of spin j."""
    m = np.arange(j, -j - 1, -1)
    up = np.diag(np.sqrt(j * (j + 1) - m[1:] * (m[1:] + 1)), 1)
    return [up, up.T, np.diag(m)]


def spin(j):
    """J_x, J_y and J_z."""
    up, down, z = ladder(j)
    return [(up + down) / 2, (up - down) / 2j, z]


def unit(n, i, j):
    return np.outer(np.eye(n)[i], np.eye(n)[j])


def rotations(n):
    """The turns in neighbouring planes, which generate so(n)."""
    return [unit(n, i, i + 1) - unit(n, i + 1, i) for i in range(n - 1)]


def _irreps(name, generators, kind):
    """One complex irrep, by its anti-Hermitian generators, with the real one that it makes: (name, field, type, X)."""
    real = [x.real if kind == "real" else cases.realify(x) for x in generators]
    return [(name, "C", None, generators), (name, "R", kind, real)]


def _scalars(*charges):
    return [np.array([[1j * q]]) for q in charges]


def _su2():
    found = _irreps("0", _scalars(0, 0, 0), "real")
    axes = [unit(3, (k + 2) % 3, (k + 1) % 3) for k in range(3)]
    found += _irreps("1", [x - x.T + 0j for x in axes], "real")
    for j in (0.5, 1.5, 3.5):
        found += _irreps(str(j), [-1j * x for x in spin(j)], "quaternionic")
    return found


def _u2():
    found = []
    for j, q in ((0, 1), (0, 2), (0.5, 1), (0.5, 3), (1, 2)):
        found += _irreps(f"{j},{q}", [1j * x for x in (*spin(j)[:2], q * np.eye(int(2 * j + 1)))], "complex")
    return found


def _su3():
    generators = [1j * (unit(3, 0, 1) + unit(3, 1, 0)), 1j * np.diag([1, -1, 0]), rotations(3)[1] + 0j]
    conjugate = ("3*", "C", None, [x.conj() for x in generators])
    return [*_irreps("1", _scalars(0, 0, 0), "real"), *_irreps("3", generators, "complex"), conjugate]


def _torus(*weights):
    return [irrep for weight in weights for irrep in _irreps(str(weight), _scalars(*weight), "complex")]


ALGEBRAS = {
    "su(2)": _su2(),
    "u(2)": _u2(),
    "su(3)": _su3(),
    "u(1)": _torus((1,), (2,), (3,), (7,)),
    "u(1)²": _torus((1, 0), (1, 2**0.5), (0, 1), (np.pi, 1)),
}


@dataclass
class Sum:
    """A direct sum in a random basis, and its anti-Hermitian generators."""

    case: cases.Case
    generators: list


def direct_sum(name, irreps, field, rng):
    count = len(irreps[0][3])

    def image(generators):
        return lambda g: expm(sum(t * x for t, x in zip(g, generators, strict=True)))

    known = {irrep[0]: cases.Irrep(irrep[0], image(irrep[3]), field, irrep[2]) for irrep in irreps}
    group = cases.Group(name, lambda rng: 3 * rng.standard_normal(count), list(known.values()))
    case = cases.direct_sum(group, [irrep[0] for irrep in irreps], field, rng)
    blocks = [block_diag(*(irrep[3][a] for irrep in irreps)) for a in range(count)]
    return Sum(case, [case.change @ x @ case.inverse for x in blocks])


def _dimension(generators):
    """Of the real Lie algebra that exact anti-Hermitian matrices generate. Those here close within three rounds."""
    span = stack = np.array(generators, complex)
    for _ in range(4):
        brackets = (stack[:, None] @ span - span @ stack[:, None]).reshape(-1, *stack.shape[1:])
        _, values, rows = np.linalg.svd(np.concatenate([span, brackets]).reshape(-1, stack[0].size).view(float), False)
        span = np.ascontiguousarray(rows[values > 1e-6]).view(complex).reshape(-1, *stack.shape[1:])
    return len(span)


def _sum(rng):
    """Two or more irreps, of which the first two are inequivalent."""
    name, field = pick(rng, list(ALGEBRAS)), pick(rng, "RC")
    irreps = [irrep for irrep in ALGEBRAS[name] if irrep[1] == field]
    chosen = [irreps[k] for k in rng.permutation(len(irreps))[: rng.integers(2, 4)]]
    return direct_sum(name, chosen + [pick(rng, chosen) for _ in range(rng.integers(2))], field, rng)


def _plain(rng, whole, noise=None):
    """The generators as they are, Hermitian, or with the first two as a ladder pair; then each at its own scale."""
    case, given = whole.case, whole.generators
    form = pick(rng, ("anti-Hermitian", "Hermitian", "ladder"))
    if form == "Hermitian":
        given = [1j * x for x in given]
    if form == "ladder" and given[1:]:
        given = [given[0] + 1j * given[1], given[0] - 1j * given[1], *given[2:]]
    if noise:
        errors = [gaussian(rng, given[0].shape, case.field) for _ in given]
        given = [x + e * (0.999 * noise / np.linalg.norm(e)) for x, e in zip(given, errors, strict=True)]
    else:
        given = [x * 10.0 ** rng.integers(-12, 12) for x in given]
    truths = [Truth(type=part.type) for part in case.parts]
    options = {"field": case.field, "epsilon": pick(rng, (1e-8, 1e-8, 1e-6, 1e-3))}
    source = irrepcert.LieAlgebra(given, image_error=noise)
    return Experiment(case, source, case.bases, truths, options, algebra=cache(partial(_dimension, whole.generators)))


def _labelled(experiment, rng):
    experiment.options |= {"components": pick(rng, (experiment.case.labels, "auto")), "complete": True}
    return replace(experiment, whole=True, harmonised=True, good=True)


def lie_clean(rng):
    return _labelled(_plain(rng, _sum(rng)), rng)


def lie_noise(rng):
    size = pick(rng, (1e-12, 1e-10))
    experiment = _labelled(_plain(rng, _sum(rng), size), rng)
    experiment.options["epsilon"] = 1e6 * size
    return experiment


def _tilt(experiment, rng):
    ratio = pick(rng, (0.001, 0.5, 0.999, 1.001, 1.001, 1.1, 2, 300))
    size = experiment.truths[0].distance = ratio * experiment.options["epsilon"]
    experiment.bases[0] = tilted(experiment.bases[0], experiment.bases[1], size, rng)
    return experiment


def lie_tilt(rng):
    experiment = _tilt(_plain(rng, _sum(rng)), rng)
    return replace(experiment, good=experiment.truths[0].distance < experiment.options["epsilon"] / 500)


def lie_not_unitary(rng):
    """In a basis that is not orthonormal: the right blocks, or one that is moved by a known amount."""
    whole = _sum(rng)
    case = whole.case.skewed(rng, pick(rng, (1.001, 2, 10)))
    forth, back = case.change @ whole.case.inverse, whole.case.change @ case.inverse
    experiment = _plain(rng, Sum(case, [forth @ x @ back for x in whole.generators]))
    experiment.algebra = cache(partial(_dimension, whole.generators))
    epsilon = experiment.options["epsilon"] = pick(rng, (1e-5, 1e-3))
    if case.labels.count(case.labels[0]) > 1 or rng.random() < 0.5:
        return _labelled(experiment, rng)
    basis = np.linalg.qr(case.bases[0])[0]
    noise = gaussian(rng, basis.shape, case.field)
    experiment.bases[0] = basis + noise * (epsilon * pick(rng, (1e-4, 0.8, 1.5, 30)) / np.linalg.norm(noise))
    experiment.truths[0].distance = cases.distance(experiment.bases[0], basis)
    return experiment


def lie_slow_tilt(rng):
    """A tilt between spins 0 and ½, which a large spin beside them makes the images barely move."""
    irreps = [(str(j), "C", None, [1j * x for x in spin(j)]) for j in (0, 0.5, pick(rng, (3, 4.5, 6)))]
    return _tilt(_plain(rng, direct_sum("su(2)", irreps, "C", rng)), rng)


def lie_close_charges(rng):
    """Charges that differ by little are still different: tilted or mixed lines are not invariant."""
    charges = (1, 1 + 10.0 ** -rng.integers(2, 12), -1)
    whole = direct_sum("u(1)", [(str(q), "C", None, _scalars(q)) for q in charges], "C", rng)
    experiment = _plain(rng, whole)
    # Rounding the generator turns its eigenvectors by its error over the gap, so the tilt must be well above that.
    experiment.options["epsilon"] = 1e-3
    size = experiment.truths[0].distance = pick(rng, (2e-3, 0.1, 0.39))
    experiment.bases[0] = tilted(*whole.case.bases[:2], size, rng)
    return experiment


def lie_faint_coupling(rng):
    """Two copies of a spin ½ that one generator tells apart faintly: the group is SU(2) × SU(2) or larger."""
    x, _, z = (1j * matrix for matrix in spin(0.5))
    irreps = [("a", "C", None, [x, z]), ("b", "C", None, [x, z * (1 + 10.0 ** -rng.integers(3, 11))])]
    whole = direct_sum("su(2)²", irreps, "C", rng)
    experiment = _plain(rng, whole)
    first, second = whole.case.bases
    return replace(experiment, bases=[0.99 * first + 0.1 * second], truths=[Truth(0.2)], algebra=lambda: 6, faint=True)


def lie_merged(rng):
    whole = _sum(rng)
    chosen = rng.permutation(len(whole.case.parts))[: rng.integers(2, len(whole.case.parts) + 1)]
    joint = np.hstack([whole.case.bases[j] for j in chosen])
    joint = joint @ haar_unitary(rng, joint.shape[1], whole.case.field)
    return replace(_plain(rng, whole), bases=[joint], truths=[Truth(irreducible=False)])


def lie_reflection(rng):
    """O(2) from its algebra and one reflection, with its irreps or with a line that only the rotations preserve."""
    case = cases.direct_sum(cases.orthogonal(2), ["defining", "trivial"], "C", rng)
    turn, mirror = (case.change @ block_diag(*x) @ case.inverse for x in ((rotations(2)[0], 0), (1, -1, 1)))
    source = irrepcert.LieAlgebra([turn], irrepcert.Transversals([[np.eye(3), mirror]]))
    experiment = Experiment(case, source, case.bases, [Truth(), Truth()], {"field": "C", "epsilon": 1e-8})
    experiment.algebra, experiment.orders = lambda: 1, (2, 2)
    if rng.random() < 0.5:
        return _labelled(experiment, rng)
    return replace(experiment, bases=[case.bases[0] @ np.array([[1], [1j]])], truths=[Truth(np.sqrt(2))])


SCENARIOS = [
    lie_clean,
    lie_noise,
    lie_tilt,
    lie_not_unitary,
    lie_slow_tilt,
    lie_close_charges,
    lie_faint_coupling,
    lie_merged,
    lie_reflection,
]
