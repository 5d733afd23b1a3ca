"""Faults put into the proving code on purpose, to show that the campaign finds them."""

import inspect
from contextlib import contextmanager

from irrepcert.sdp import bounds
from irrepcert.sdp.search import nudging, rank
from irrepcert.sdp.trusted import enclosures, feasible

from .campaign import run_case

#: For each mutant: the module, a piece of its source, and what replaces that.
MUTANTS = {
    "products are exact": (enclosures, "2 * size + 3 * abs(result)", "3 * abs(result)"),
    "the last subtraction is exact": (enclosures, "2 * size + 3 * abs(result)", "2 * size"),
    "plain summation": (enclosures, "heads = (units + products) - units", "heads = products"),
    "the floor is believed": (enclosures, "error = norm((shifted - row_products(root)).data) +", "error ="),
    "the Gram matrix is exact": (enclosures, "gamma(longest_row(each) + 8)", "0"),
    "relations are believed": (enclosures, "if hint.weights[list(left)].any() or not", "if not"),
    "a row may depend on itself": (enclosures, "hint.scales[other] > 0 for", "True for"),
    "any mismatch is a contradiction": (enclosures, "if not left and abs(right)", "if abs(right)"),
    "chosen zeros may contradict": (feasible, "if (zeros < free).all():", "if True:"),
    "dependent rows agree": (enclosures, "in left.items()) != right:", "in left.items()) is None:"),
    "the residual is exact": (enclosures, "up(abs(residual) + error)", "abs(residual)"),
    "the rows are orthonormal": (enclosures, "/ self._singular)", ")"),
    "no weights in the radius": (enclosures, "up(step * self._weights)", "up(step)"),
    "second-order cone, no radius": (enclosures, " + norm(radius[1:])", ""),
    "second-order cone, no radius for t": (enclosures, "up(radius[0] + ", "up("),
    "matrix, no radius": (enclosures, "2 * spread + UNIT", "UNIT"),
    "matrix, half the radius": (enclosures, "2 * spread + UNIT", "spread + UNIT"),
    "matrix, a computed eigenvalue": (
        enclosures,
        "if eigenvalues_exceed(twice, ",
        "if np.linalg.eigvalsh(twice)[0] > 0.5 * (",
    ),
    "a zero diagonal hides its row": (enclosures, "nonzero.any(axis=0) | nonzero.any(axis=1)", "nonzero.diagonal()"),
    "linear part, no radius": (feasible, "centre[span] >= radius[span]", "centre[span] >= 0"),
    "entries may be negative": (feasible, "if problem.nonnegative and not (x", "if False and not (x"),
    "x may be asymmetric": (feasible, "if not np.array_equal(x, x[self._fold]):", "if False:"),
    "the value ignores the radius": (feasible, "(abs(cost) @ radius)", "0"),
    "z is exact": (feasible, "gamma(self._terms) * size + ", ""),
    "z ignores the radius of y": (feasible, "size + sizes @ radius", "size"),
    "multipliers may be negative": (feasible, "np.maximum(y[count:], 0)", "y[count:]"),
    "multipliers are added": (
        feasible,
        "z[problem.matrix_start :] -= multipliers",
        "z[problem.matrix_start :] += multipliers",
    ),
    "free variables need no equation": (feasible, "np.isin(np.arange(free), zeros).all()", "True"),
    "rounding to nearest": (feasible, "else math.nextafter(nearest, outward)", "else nearest"),
    "a ray for b": (bounds, "homogeneous.b = np.zeros_like(problem.b)", "pass"),
    "a ray for c": (bounds, "homogeneous.c = np.zeros_like(problem.c)", "pass"),
}
_MODULES = enclosures, feasible, rank, nudging, bounds


@contextmanager
def _mutated(module, old, new):
    assert inspect.getsource(module).count(old) == 1, f"{old!r} is not once in {module.__name__}"
    before = [dict(vars(each)) for each in _MODULES]
    try:
        for each in _MODULES:
            source = inspect.getsource(each)
            exec(source.replace(old, new) if each is module else source, vars(each))
        yield
    finally:
        for each, names in zip(_MODULES, before, strict=True):
            vars(each).update(names)


def first_catch(name, numbers):
    """The first of these cases in which the mutant says something false, or None."""
    with _mutated(*MUTANTS[name]):
        for number in numbers:
            try:
                if any(not fault.startswith("undecided") for fault in run_case(number)[2]):
                    return number
            except enclosures.Contradiction:
                # Only the checks of single steps let this through, and their equations are all consistent.
                return number
    return None
