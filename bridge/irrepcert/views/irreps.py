"""The components of a reduction as a table: their sizes, and the numbers that name them."""

from collections.abc import Sequence

from ..report import Irrep
from .table import aligned

_MOST_ROWS, _MOST_NUMBERS = 60, 12


def _number(value: complex, digits: int) -> str:
    """A number as text, with `digits` digits after the first. A real or imaginary part too small for them is cut."""
    value = complex(value)
    floor = max(abs(value) * 10.0**-digits / 2, 1e-300)
    real, imaginary = (f"{part:.{digits + 1}g}" if abs(part) >= floor else "" for part in (value.real, value.imag))
    imaginary = imaginary and {"1": "", "-1": "-"}.get(imaginary, imaginary) + "i"
    return real + ("+" if real and imaginary and imaginary[0] != "-" else "") + imaginary or "0"


def _listed(values: Sequence[complex], digits: int) -> list[str]:
    shown = [_number(value, digits) for value in values[:_MOST_NUMBERS]]
    return [*shown, "..."] if len(values) > _MOST_NUMBERS else shown


def _names(irrep: Irrep) -> dict[str, Sequence[complex] | None]:
    # Characters are of size 1, so what is far below that is noise.
    characters = irrep.characters and [value if abs(value) > 5e-5 else 0 for value in irrep.characters]
    return {"highest weight": irrep.highest_weight, "charges": irrep.charges, "characters": characters}


def short_name(irrep: Irrep) -> str:
    """The numbers that name a component, for a picture; empty if it has none."""
    return "; ".join(", ".join(_listed(values, 2)) for values in _names(irrep).values() if values)


def name_kinds(irreps: Sequence[Irrep]) -> list[str]:
    """The kinds of number that these components have, in the order of `short_name`."""
    rows = [_names(irrep) for irrep in irreps]
    return [kind for kind in (rows[0] if rows else ()) if any(row[kind] for row in rows)]


def as_rows(irreps: Sequence[Irrep], first: int = 1) -> list[str]:
    """The lines of the table. Its first column is the number by which a component is asked for, counted from `first`.

    A report speaks of components by their labels. Where those are other than these numbers, they get a column too.
    """
    shown = irreps if len(irreps) <= _MOST_ROWS else irreps[: _MOST_ROWS - 10]
    places, labels = [str(first + c) for c in range(len(shown))], [str(irrep.label) for irrep in shown]
    columns = {
        **({"component": places} if first and places == labels else {"index": places, "label": labels}),
        "dimension": [str(irrep.dimension) for irrep in shown],
        "copies": [str(irrep.multiplicity) for irrep in shown],
    }
    if any(irrep.type for irrep in shown):
        columns["type"] = [irrep.type or "-" for irrep in shown]
    for kind in name_kinds(shown):
        columns[kind] = aligned([_listed(_names(irrep)[kind] or [], 4) for irrep in shown])
    lines = aligned([list(columns), *zip(*columns.values(), strict=True)])
    more = [f"and {len(irreps) - len(shown)} more, in report.irreps"] if len(shown) < len(irreps) else []
    return ["  " + line for line in lines + more]
