"""The cases of the soundness campaign, given to `repair`."""

from collections import Counter

import numpy as np

import cases
import irrepcert
from soundness.campaign import SCENARIOS as ALL

SCENARIOS = list(dict.fromkeys(ALL))
# Where the images themselves are further off than the case's ε, no blocks can be certified at it.
EPSILON = {"coherent_noise": 0.4, "rounded_rotation": 1e-3, "rounded_images": 0.4, "growing_noise": 1e-8}
# Generators of an infinite group, and lists that are passed off as Haar samples.
HOPELESS = ("nearly_finite", "no_finite_group", "coxeter_samples", "stray_image")
# The (dimension, multiplicity) of the components, for the cases that are not built as direct sums.
COMPONENTS = {"hidden_shear": lambda n: [(1, 1), (1, n - 1)], "integer_images": lambda n: [(1, 1), (n - 1, 1)]}


def _expected(name, case, field):
    """The sorted (dimension, multiplicity) of the components, by construction."""
    if name in COMPONENTS:
        return COMPONENTS[name](len(case.change))
    if case.group.name == "twisted":
        # A rotation by a third of a turn permutes the three eigenvalues of the cycle, so each occurs twice.
        return [(1, 2)] * 3
    counts, result = Counter(case.labels), []
    for label, (part, basis) in {p.name: (p, b) for p, b in zip(case.parts, case.bases, strict=True)}.items():
        d, m = basis.shape[1], counts[label]
        split = part.type if field != case.field else None
        result += {"complex": [(d // 2, m)] * 2, "quaternionic": [(d // 2, 2 * m)]}.get(split, [(d, m)])
    return sorted(result)


def _is_hopeless(name, experiment):
    """Whether the source bounds nothing, so that not even the exact blocks can be certified."""
    if name == "lie_close_charges":
        # Rounding turns the eigenvectors by 10⁻¹⁵/gap, and the source multiplies that by 1/gap.
        return float(experiment.case.labels[1]) - 1 < 5e-6
    if name == "rounded_images":
        return (experiment.rounded[1], experiment.case.group.name, type(experiment.source)) == (
            3,
            "C61",
            irrepcert.Generators,
        )
    if name == "chance_order":
        # A lone phase of infinite order.
        return not experiment.good
    if name == "true_promise":
        return getattr(experiment.source, "diameter", None) == 3
    return name in HOPELESS or (name == "lie_faint_coupling" and bool(experiment.source.obstacle))


def fault(number):
    """What is wrong with the repair of case `number`, or None."""
    rng = np.random.default_rng([13, number])
    scenario = SCENARIOS[number % len(SCENARIOS)]
    experiment, name = scenario(rng), scenario.__name__
    options = {key: value for key, value in experiment.options.items() if key not in ("complete", "isotypic")}
    if name in EPSILON and not experiment.good:
        options["epsilon"] = EPSILON[name]
    blocks = {"bases": experiment.bases}
    if experiment.projectors:
        blocks = {"projectors": [cases.projector(basis) for basis in experiment.bases]}
    try:
        found = irrepcert.repair(experiment.source, **blocks, **options, rng=rng)
    except irrepcert.InputError as error:
        if type(error).__name__ in experiment.refusals:
            return None
        raise
    title = f"case {number} ({name}, {experiment.case.group.name})"
    hopeless = _is_hopeless(name, experiment)
    if not found and hopeless:
        return None if np.linalg.matrix_rank(found.basis) == len(found.basis) else f"{title}: the space is not filled"
    # Images with a large stated error, or with no group, leave no bound on the error of reducing.
    if not (found and (found.error < np.inf or options["epsilon"] == 0.4 or hopeless)):
        return f"{title}: {found.report.verdict}, error {found.error:.1e}: {found.report.reason}"
    parts = sorted(zip(found.dimensions, found.multiplicities, strict=True))
    if parts != _expected(name, experiment.case, options.get("field") or found.report.field):
        return f"{title}: wrong components: {found}"
    if experiment.whole is False and not found.changes:
        return f"{title}: no change is reported"
    return None
