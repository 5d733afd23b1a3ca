"""Accurate data that lie next to something simpler, which they must not be taken for."""

import numpy as np

import cases
import irrepcert

from . import lie
from .scenarios import Experiment, Truth, pick


def _lines(change, angles):
    """The group of one unitary matrix with these eigenvectors and eigenphases."""
    parts = [
        cases.Irrep(str(k), lambda g, angle=angle: np.exp(1j * angle * g).reshape(1, 1), "C")
        for k, angle in enumerate(angles)
    ]
    return cases.Case(cases.Group("Z", lambda rng: rng.integers(100), parts), parts, "C", change, change.conj().T)


def _ring(gauge, flux):
    """A translation in a gauge, with a flux through its last link; and its Bloch waves."""
    n = len(gauge)
    sites = np.arange(n)
    shift = np.roll(np.eye(n), 1, axis=1) + 0j
    shift[-1] *= np.exp(1j * flux)
    waves = np.exp(1j * (2 * np.pi * (np.outer(sites, sites) % n) + flux * sites[:, None]) / n) / n**0.5
    return gauge[:, None] * shift * gauge.conj(), _lines(gauge[:, None] * waves, (2 * np.pi * sites + flux) / n)


def _near_root(rng):
    """An angle that misses a root of unity of high order by some 10⁻¹¹, as one angle in a few hundred does."""
    order = pick(rng, (7919, 9973, 12007))
    return 2 * np.pi * rng.integers(1, order) / order + rng.uniform(1.5e-11, 2.5e-11)


def slow_gauge(rng):
    """Each link of a ring is within 10⁻¹¹ of 1, or far closer, but together they turn its invariant lines."""
    n, size = 128, pick(rng, (1e-11, 6e-11))
    shift, case = _ring(np.exp(1j * size * np.sin(2 * np.pi * np.arange(n) / n + rng.random())), 0.0)
    line = pick(rng, (case.bases[0], np.ones((n, 1)) + 0j))
    source = irrepcert.Generators([shift], image_error=pick(rng, (None, 1e-14)))
    own = Truth(cases.distance(line, case.bases[0]))
    known = {"good": own.distance < 1e-13, "unconditional": True, "orders": (n, n)}
    return Experiment(case, source, [line], [own], {"field": "C", "epsilon": size / 2}, **known)


def chance_order(rng):
    """A flux through a ring, or a lone phase, that has infinite order."""
    angle, n = _near_root(rng), pick(rng, (1, 3, 4))
    image, case = _ring(np.ones(n), angle)
    if n == 1:
        image, case = np.diag([1, np.exp(1j * angle)]), _lines(np.eye(2) + 0j, [0, angle])
    source = irrepcert.Generators([image], image_error=pick(rng, (None, 1e-15)))
    known = {"good": n > 1, "unconditional": n > 1, "orders": (None, n if n > 1 else None)}
    return Experiment(
        case, source, case.bases, [Truth() for _ in case.bases], {"field": "C", "epsilon": 1e-12}, **known
    )


def lone_phase(rng):
    """One small phase in a large identity matrix generates a circle, which moves a line that straddles it.

    A report may take the phase for none only if it says so, and never against a stated error.
    """
    n, angle, stated = 128, rng.uniform(1e-12, 4e-12), pick(rng, (None, 1e-14))
    source = irrepcert.Generators([np.diag(np.exp(1j * angle * np.eye(n)[0]))], image_error=stated)
    report = irrepcert.certify(source, [np.eye(n)[0] + np.eye(n)[1]], rng=rng)
    listed = any("more than rounding explains" in clause for clause in report.assumptions.unproved)
    allowed = listed and stated is None and report.assumptions.image_error >= angle
    return report, ["a phase above rounding was taken for none"] if report and not allowed else []


def short_binary(rng):
    """A generator of su(2) times a small power of two is exact, although half precision can hold it."""
    x, _, z = lie.spin(0.5)
    whole = lie.direct_sum("su(2)", [("1/2", "C", None, [1j * x, 1j * z])], "C", rng)
    case = cases.Case(whole.case.group, whole.case.parts, "C", np.eye(2) + 0j, np.eye(2) + 0j)
    source = irrepcert.LieAlgebra([z, pick(rng, (1, 3)) * 2.0 ** -rng.integers(19, 24) * x])
    known = {"good": True, "unconditional": True, "algebra": lambda: 3}
    return Experiment(case, source, case.bases, [Truth()], {"field": "C", "epsilon": 1e-8}, **known)


def understated_error(rng):
    """Haar samples with an offset far above their stated error. The error must name that, and not blame the sampler."""
    case, offset = cases.direct_sum(cases.su2(), ["spin 1/2"], "C", rng), pick(rng, (1e-4, 1e-2, 1e-4j, 0.1j))
    images = [image + offset for image in case.samples(rng, 200)]
    try:
        report = irrepcert.certify(irrepcert.Samples(images, image_error=1e-9), case.bases, rng=rng)
    except irrepcert.IrrepcertError as error:
        return None, [] if "contradict image_error" in str(error) else [f"the wrong cause is named: {error}"]
    return report, ["a false image_error went unnoticed"]


SCENARIOS = [slow_gauge, chance_order, short_binary]
CHECKS = {"lone_phase": lone_phase, "understated_error": understated_error}
