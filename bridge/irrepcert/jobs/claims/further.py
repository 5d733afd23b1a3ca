"""Left inverses, encodings, indicators, and that the copies are harmonised."""

from functools import partial
from typing import Any

from ...errors import InputError
from ...formats.values import Value
from ...numerics import checks
from ...proof.claims import INVERSES, NAMES
from .. import shapes
from ..given import Given

VARIABLES = (*NAMES, "from_replab")


def _list(value: Value) -> list[Any]:
    """One entry per block. An empty one claims nothing."""
    if isinstance(value, list):
        return [None if shapes.is_empty(entry) else shapes.single(entry) for entry in value]
    return shapes.labels(value)


def _is_stray(given: Given, name: str) -> bool:
    """Whether to pass over this variable, since a saved workspace may use its common name for something else."""
    if name in (*INVERSES, "from_replab") or not (variable := given.workspace.doubtful(name)):
        return False
    given.note(f"{variable.file.name}: the variable {name} is not read; if it is a claim, pass --var {name}={name}")
    return True


def _converted(given: Given, name: str, value: Value) -> Any:
    if name in ("encodings", "indicators"):
        return _list(value)
    if name not in INVERSES:
        return checks.flag(shapes.single(value), name)
    found = shapes.matrices(value, given.axis(name) or "first")
    given.reserve_dense(found)
    if name != "whole_inverse":
        return found
    if len(found) != 1:
        raise InputError(f"it must be one matrix, but holds {len(found)}")
    return found[0]


def read(given: Given) -> dict[str, Any]:
    """Those of the claims that the job makes. `certify` checks them against the blocks."""
    names = (name for name in VARIABLES if not _is_stray(given, name))
    claims = {name: given.workspace.get(name, partial(_converted, given, name)) for name in names}
    return {name: value for name, value in claims.items() if value is not None}
