"""Finds the component that has given characters, or a given highest weight and charges."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...numerics import checks
from ...numerics.rounding import Array
from ...report import Irrep

# Numbers match if they agree to about three decimals, and no other component fits ten times better.
_NEAR, _EQUAL = 2e-3, 1e-7
_ABSENT = {
    "characters": "the source has no generators, or is a Lie algebra with no discrete part",
    "highest_weight": "the source is no Lie algebra, or a commutative one",
    "charges": "the source is no Lie algebra, or one without a centre",
}


def _misfits(irreps: Sequence[Irrep], name: str, value: object) -> Array:
    """How far each component is from the wanted numbers."""
    rows = [getattr(irrep, name) for irrep in irreps]
    if not (known := [row for row in rows if row is not None]):
        raise InputError(f"the components have no {name.replace('_', ' ')}: {_ABSENT[name]}")
    entries = [value] if np.isscalar(value) else checks.entries(value, name)
    try:
        wanted = np.array([np.nan if entry is None else complex(entry) for entry in entries])  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numbers, or None where any will do, not {value!a:.60}") from None
    if len(wanted) != len(known[0]):
        raise InputError(f"{name} has {len(wanted)} entries, but each component has {len(known[0])}")
    table = np.array([[np.inf] * len(wanted) if row is None else row for row in rows], complex)
    return np.asarray(np.abs(table - wanted)[:, ~np.isnan(wanted)].max(axis=1, initial=0))


def index_of(
    irreps: Sequence[Irrep], characters: object = None, highest_weight: object = None, charges: object = None
) -> int:
    """The place of the one component that fits all that is given. An entry None or NaN fits anything."""
    asked = {"characters": characters, "highest_weight": highest_weight, "charges": charges}
    if not (asked := {name: value for name, value in asked.items() if value is not None}):
        raise InputError("give characters, highest_weight or charges")
    misfits = np.max([_misfits(irreps, name, value) for name, value in asked.items()], axis=0)
    fitting = np.flatnonzero(misfits <= min(_NEAR, 10 * misfits.min() + _EQUAL)).tolist()
    what = " and ".join(asked).replace("_", " ")
    if not fitting:
        raise InputError(
            f"no component has the given {what}. Print the reduction to see those that occur. Over R a complex "
            "character is joined with its conjugate, and field='C' separates them"
        )
    if fitting[1:]:
        places = ", ".join(map(str, fitting[:8])) + (", ..." if fitting[8:] else "")
        raise InputError(
            f"{len(fitting)} components have the given {what}: those with index {places}. Give all that the printed "
            "reduction shows of one. If that is not enough, tell them apart by the traces of restrict(M) for a product "
            "M of generators, or give the matrices of the one you want as like"
        )
    return int(fitting[0])
