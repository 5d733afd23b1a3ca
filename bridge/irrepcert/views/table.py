"""A report as a table, in plain ASCII or in HTML. Blocks are numbered from 1."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np

from ..numerics.printed import bound, exactly, whole_number
from ..report import Assumptions, PlainReport, Verdict
from .runs import Entries, distinct_entries

_WIDTH = 110
# Beyond this many blocks, those that were proved together share a row.
_MOST_ROWS = 100
#: The note on a refuted report of `repair` or `decompose`, which there is no point in repairing.
SEARCHED = "The search found no better blocks than these"
_REPAIR = (
    "To find the right blocks next to these, use irrepcert.repair in Python, Octave or MATLAB, "
    "or the command irrepcert repair."
)
_SIZES = "To cut a change-of-basis matrix into blocks, give their dimensions as sizes."
COLOURS = {Verdict.CERTIFIED: "#1a7f37", Verdict.REFUTED: "#cf222e", Verdict.INCONCLUSIVE: "#9a6700"}


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A line for each row, with the cells right-aligned in columns. An empty row becomes "-"."""
    widths = [max(len(row[i]) for row in rows if row) for i in range(max(map(len, rows)))]
    return ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=False)) or "-" for row in rows]


def _numbers(shown: Entries) -> list[str]:
    """For each row, the blocks that it stands for: "3", "3-7", or "5 from 3" if they are not consecutive."""
    firsts, counts = np.unique(shown.entry, return_index=True, return_counts=True)[1:]
    lasts = len(shown.entry) - np.unique(shown.entry[::-1], return_index=True)[1]
    return [
        str(last) if count == 1 else f"{first + 1}-{last}" if last - first == count else f"{count} from {first + 1}"
        for first, last, count in zip(firsts.tolist(), lasts.tolist(), counts.tolist(), strict=True)
    ]


def _columns(report: PlainReport, shown: Entries) -> dict[str, list[str]]:
    columns = {"block": _numbers(shown)}
    if shown.labels is not None:
        columns["component"] = [str(label) for label in shown.labels]
    columns["dimension"] = [str(block.dimension) for block in shown.blocks]
    if report.options.isotypic:
        columns["multiplicity"] = [str(block.multiplicity or "-") for block in shown.blocks]
    if any(block.type for block in shown.blocks):
        columns["type"] = [block.type or "-" for block in shown.blocks]
    columns["distance at most"] = [bound(block.distance) for block in shown.blocks]
    columns["verdict"] = [str(block.verdict) for block in shown.blocks]
    return columns


def headline(report: PlainReport) -> str:
    """The verdict and the options, in one line."""
    certified, claim = sum(map(bool, report.blocks)), " as isotypic" if report.options.isotypic else ""
    return (
        f"{report.verdict}: {certified} of {len(report.blocks)} blocks certified{claim} over {report.field} "
        f"(n = {report.dimension}, epsilon = {exactly(report.options.epsilon)}, p = {bound(report.p)}, "
        f"method {report.options.method})"
    )


def _block_error(report: PlainReport, form: str | None, error: float) -> str:
    scalar = report.field == "C" or all(block.type == "real" for block in report.blocks)
    tile = "is a multiple of the identity" if scalar else "commutes with the matrices of the component's first block"
    if not scalar and report.decomposition is not None and report.decomposition.standard_form:
        tile = "is kron(I, z) for a real number, complex number or quaternion z, as the type is, in its standard form"
    return (
        f"Block error: for every invariant X of norm 1, {form} is within {bound(error)} of a matrix whose tile for two "
        f"blocks is zero if their components differ, and otherwise {tile}."
    )


def _notes(report: PlainReport, shown: Entries) -> list[str]:
    """Why blocks failed, the verdict on the whole, and the assumptions."""
    reasons: dict[str, list[str]] = {}
    for numbers, block in zip(_numbers(shown), shown.blocks, strict=True):
        if not block:
            reasons.setdefault(block.reason, []).append(numbers)
    named = {reason: ", ".join(numbers) for reason, numbers in reasons.items()}
    notes = [f"{'Block' if numbers.isdigit() else 'Blocks'} {numbers}: {reason}." for reason, numbers in named.items()]
    if (whole := report.decomposition) is not None:
        notes.append(f"Decomposition {whole.verdict}: {whole.reason}{'' if whole.reason.endswith('?') else '.'}")
        if whole.block_error is not None:
            notes.append(_block_error(report, whole.block_form, whole.block_error))
    elif len(report.blocks) > 1 or report.blocks[0].dimension < report.dimension:
        notes.append(
            "Only the blocks were examined, each alone: not whether they overlap, fill the space or are equivalent. "
            "For that, set the option complete, or give components."
        )
    first = report.blocks[0]
    if len(report.blocks) == 1 and first.witness is not None and first.dimension == report.dimension:
        notes.append(_SIZES)
    for claim in report.claims:
        notes.append(f"Claim {claim.name} {claim.verdict}: {claim.reason}.")
    if report.verdict is Verdict.REFUTED and SEARCHED not in report.assumptions.notes:
        notes.append(_REPAIR)
    return notes + _assumed(report.assumptions)


def _assumed(assumed: Assumptions) -> list[str]:
    kind = assumed.image_error_kind
    error = "exact" if kind == "exact" else f"within {bound(assumed.image_error)} ({kind})"
    condition = f" (condition about {assumed.condition:.2g})" if math.isfinite(assumed.condition) else ""
    shape = "unitary" if assumed.unitary else f"not unitary{condition}"
    order = "" if assumed.order is None else f"The group has order {whole_number(assumed.order)}. "
    return [
        *(f"{note}." for note in assumed.notes),
        f"{order}Read {assumed.images} image{'' if assumed.images == 1 else 's'}: {shape}, {error}.",
        f"Assumed: {'; '.join(assumed.unproved)}." if assumed.unproved else "Assumed: nothing",
    ]


def as_text(report: PlainReport) -> str:
    """One row per block, between the verdict and the notes."""
    shown = distinct_entries(report, _MOST_ROWS)
    columns = _columns(report, shown)
    verdicts = ["verdict", *columns.pop("verdict")]
    lines = aligned([list(columns), *zip(*columns.values(), strict=True)])
    rows = [f"  {line}  {verdict}" for line, verdict in zip(lines, verdicts, strict=True)]
    notes = [
        textwrap.fill(note, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for note in _notes(report, shown)
    ]
    return "\n".join([headline(report), "", *rows, "", *notes])


def as_html(report: PlainReport) -> str:
    """The table and the notes of `as_text`, for a notebook."""
    from html import escape

    shown = distinct_entries(report, _MOST_ROWS)
    columns = _columns(report, shown)
    head = "".join(f"<th>{title}</th>" for title in columns)
    rows = []
    for block, cells in zip(shown.blocks, zip(*columns.values(), strict=True), strict=True):
        plain = "".join(f"<td>{escape(cell)}</td>" for cell in cells[:-1])
        style = f"color:{COLOURS[block.verdict]};font-weight:bold"
        rows.append(f'<tr>{plain}<td style="{style}" title="{escape(block.reason)}">{cells[-1]}</td></tr>')
    notes = "".join(f"<p>{escape(note)}</p>" for note in _notes(report, shown))
    return (
        f'<div><p style="color:{COLOURS[report.verdict]}"><b>{escape(headline(report))}</b></p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>{notes}</div>"
    )
