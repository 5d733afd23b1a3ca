"""The struct that RepLAB's `dec.export` returns: the blocks, and all that its decomposition claims of them."""

from functools import cache
from typing import Any

import numpy as np

from ...errors import InputError
from ...formats.cyclotomic import cyclotomic
from ...formats.values import Value, printable
from ...numerics import checks
from ...numerics.rounding import Array
from ...numerics.runs import cut
from .. import shapes
from ..given import Given
from ..workspace import Variable

VARIABLES = ("export",)
FIELDS = ("field", "dimension", "injection", "projection", "components")

# Over ℝ, RepLAB takes the commutant's form from the indicator, even where a component names no encoding.
_IMPLIED = {0: "C->R", -2: "H->R:rep"}
# Evaluating a real cyclotomic number leaves no larger imaginary part than this, next to the largest entry.
_REAL = 1e-11


def find(given: Given) -> tuple[Variable, dict[str, Value]] | None:
    """The one struct with an export's fields, whatever it is called."""
    workspace = given.workspace
    candidates = workspace.find_all("export")
    if "export" not in workspace.names and not workspace.from_host:
        candidates = workspace.every()
    found = []
    for variable in candidates:
        with variable.blamed():
            if (record := workspace.record(variable, FIELDS)) is not None:
                found.append((variable, record))
            elif "export" in workspace.names:
                raise InputError(f"it is no export of RepLAB's, which is a struct of {', '.join(FIELDS)}")
    if len(found) > 1:
        names = " and ".join(printable(variable.name) for variable, _ in found[:2])
        raise workspace.error(f"{names} are both exports of a decomposition; choose with --var export=NAME")
    return found[0] if found else None


def _matrix(value: Value, name: str, shape: tuple[int, int], field: str | None) -> Array:
    """A matrix of the export, which holds numbers, or for an exact decomposition a cell of cyclotomic numbers."""
    wrong = InputError(f"its {name} must be {shape[0]}x{shape[1]}, but is {shapes.describe(value)}")
    if not isinstance(value, list):
        if isinstance(value, str) or value.shape != shape:
            raise wrong
        return np.asfortranarray(value.toarray() if checks.is_sparse(value) else value)
    if len(value) != shape[0] * shape[1] or not all(isinstance(entry, str) for entry in value):
        raise wrong
    matrix = np.array(list(map(cache(cyclotomic), value))).reshape(shape, order="F")
    if field == "R" and not np.abs(matrix.imag).max() <= _REAL * np.abs(matrix).max():
        raise InputError(f"its field is 'R', but its {name} is complex")
    return np.asfortranarray(matrix.real if field == "R" else matrix)


def _indicator(value: Value, copies: int, field: str | None) -> float | None:
    """The indicator of one copy. RepLAB exports the sum over the copies, but the value for one copy is accepted too."""
    if shapes.is_empty(value):
        return None
    total = checks.number(shapes.single(value), "frobeniusSchurIndicator")
    return total if total in (1, -2 if field == "R" else -1) else total / copies


def _components(value: Value, n: int, field: str | None) -> dict[str, list[Any]]:
    """For each block its dimension, label, encoding and indicator."""
    # A host sends a struct array as a cell of single structs.
    entries = (
        [each[0] if isinstance(each, list) and each else each for each in value] if isinstance(value, list) else []
    )
    if not entries or not all(isinstance(e, dict) and {"irrepDimension", "multiplicity"} <= e.keys() for e in entries):
        raise InputError("its components must be structs with irrepDimension and multiplicity")
    rows = []
    for label, entry in enumerate(entries, 1):
        d, copies = (checks.count(shapes.single(entry[name]), name) for name in ("irrepDimension", "multiplicity"))
        if d * copies > 2 * n:
            raise InputError(f"component {label} has {d * copies} dimensions, but the whole has {n}")
        indicator = _indicator(entry.get("frobeniusSchurIndicator", ""), copies, field)
        name = entry.get("divisionAlgebraName", "")
        encoding = None if shapes.is_empty(name) else shapes.single(name)
        if field == "R" and encoding is None and indicator in _IMPLIED:
            encoding = _IMPLIED[int(indicator or 0)]
        rows += [(d, label, encoding, indicator)] * copies
    names = "sizes", "components", "encodings", "indicators"
    return {name: [row[i] for row in rows] for i, name in enumerate(names)}


def read(given: Given, variable: Variable, record: dict[str, Value]) -> dict[str, Any]:
    """The fields of the `Job`."""
    with variable.blamed():
        field = checks.field_name(shapes.single(record["field"]))
        covered = checks.count(shapes.single(record["dimension"]), "its dimension")
        n = given.n or covered
        given.budget.array((covered, n), field == "C")
        claims = _components(record["components"], covered, field)
        sizes = claims.pop("sizes")
        if sum(sizes) != covered:
            raise InputError(f"its components have {sum(sizes)} dimensions in all, but its dimension is {covered}")
        if getattr(record["injection"], "shape", (n,))[0] != n:
            raise InputError(f"its injection is {shapes.describe(record['injection'])}, but the images are {n}x{n}")
        injection = _matrix(record["injection"], "injection", (n, covered), field)
        projection = _matrix(record["projection"], "projection", (covered, n), field)
    claims["origins"] = [variable.file.name] * len(sizes)
    whole = {"whole_inverse": projection, "harmonised": True, "complete": True, "field": field, "from_replab": True}
    return {"bases": cut(injection, sizes, axis=1), **claims, **whole}
