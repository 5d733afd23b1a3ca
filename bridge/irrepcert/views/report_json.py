"""The report format: strict JSON with the field names of `Report`. A bound that does not exist is null."""

import dataclasses
import json
import math
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np

from ..errors import FileError
from ..numerics.checks import MAX_DIMENSION
from ..numerics.printed import bound
from ..numerics.rounding import Array
from ..report import Assumptions, BlockReport, Claim, Decomposition, Irrep, Options, PlainReport, Verdict
from .runs import MOST_LISTED, distinct_entries, from_runs

AnyReport = TypeVar("AnyReport", bound=PlainReport)

FORMAT = "irrepcert-report"
FORMAT_VERSION = 3
# The fields of an `Irrep` that may hold complex numbers, and are written as arrays are.
_COMPLEX = ("characters", "charges")


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.name != "picture"]
        data = {name: _plain(getattr(value, name)) for name in names}
        if isinstance(value, Assumptions) and (value.order or 0) > 2**53:
            data["order"] = str(Decimal(data["order"]))  # Many readers of JSON would round the number.
        if isinstance(value, Irrep):
            data |= {name: _plain(np.array(own)) for name in _COMPLEX if (own := getattr(value, name)) is not None}
        return data
    if isinstance(value, np.ndarray):
        return {"real": value.real.tolist(), "imag": value.imag.tolist() if np.iscomplexobj(value) else None}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(report: PlainReport) -> str:
    """The report as text. If blocks share entries, each is written once, and "block_runs" says whose it is."""
    shown, runs = distinct_entries(report, MOST_LISTED), None
    if len(shown.blocks) < len(report.blocks):
        whole = report.decomposition
        whole = None if whole is None else dataclasses.replace(whole, components=shown.labels)
        report, runs = dataclasses.replace(report, blocks=shown.blocks, decomposition=whole), shown.runs
    data = {"format": FORMAT, "format_version": FORMAT_VERSION, **_plain(report), "block_runs": runs}
    return json.dumps(data, indent=1, allow_nan=False)


def _finite_or_inf(value: float | None) -> float:
    return math.inf if value is None else value


def _assumptions(data: dict[str, Any]) -> Assumptions:
    order = data.get("order")
    changed = {
        "order": int(Decimal(order)) if isinstance(order, str) else order,
        "condition": _finite_or_inf(data.get("condition", 1.0)),
    }
    return Assumptions(**data | changed)


def _array(data: dict[str, Any]) -> Array:
    real = np.array(data["real"], dtype=float)
    return real if data["imag"] is None else real + 1j * np.array(data["imag"], dtype=float)


def _irrep(data: dict[str, Any]) -> Irrep:
    return Irrep(**data | {name: _array(data[name]).tolist() for name in _COMPLEX if data[name] is not None})


def _block(data: dict[str, Any]) -> BlockReport:
    changed = {
        "verdict": Verdict(data["verdict"]),
        "distance": _finite_or_inf(data["distance"]),
        "witness": None if data["witness"] is None else _array(data["witness"]),
        "evidence": {name: _finite_or_inf(value) for name, value in data["evidence"].items()},
    }
    return BlockReport(**data | changed)


def _report(kind: type[AnyReport], data: dict[str, Any]) -> AnyReport:
    whole, blocks = data["decomposition"], [_block(block) for block in data["blocks"]]
    if (runs := data.pop("block_runs", None)) is not None:
        entry = from_runs(runs, 2 * MAX_DIMENSION)
        if set(entry) != set(range(len(blocks))):
            raise ValueError("its runs of blocks do not fit its blocks")
        blocks = [blocks[e] for e in entry]
        if whole and whole["components"] is not None:
            whole["components"] = [whole["components"][e] for e in entry]
    changed = {
        "verdict": Verdict(data["verdict"]),
        "blocks": blocks,
        "decomposition": whole and Decomposition(**whole | {"verdict": Verdict(whole["verdict"])}),
        "assumptions": _assumptions(data["assumptions"]),
        "options": Options(**data["options"]),
        "picture": None,
        "claims": [Claim(**claim | {"verdict": Verdict(claim["verdict"])}) for claim in data.get("claims", [])],
        "irreps": [_irrep(irrep) for irrep in data.get("irreps", [])],
    }
    report = kind(**data | changed)
    verdicts = [block.verdict for block in report.blocks] + [claim.verdict for claim in report.claims]
    if report.decomposition is not None:
        verdicts.append(report.decomposition.verdict)
    if report.verdict is not Verdict.of_all(verdicts):
        raise ValueError("its verdict does not follow from the verdicts of its parts")
    return report


def _migrate(assumptions: dict[str, Any]) -> None:
    """Version 1 has no list of what is unproved. It always trusted the promise and the image error."""
    error = assumptions["image_error"]
    near = f"within {bound(error)} of" if error else "exactly"
    images = f"the images are {near} those of a {'unitary ' if assumptions['unitary'] else ''}representation"
    assumptions["unproved"] = [assumptions["promise"], images]


def from_json(kind: type[AnyReport], text: str | bytes) -> AnyReport:
    """The report that `to_json` wrote."""
    try:
        data = json.loads(text)
    except (ValueError, TypeError, RecursionError) as error:
        raise FileError(f"the report is not JSON: {error}") from error
    if not isinstance(data, dict) or data.pop("format", None) != FORMAT:
        raise FileError(f'this is not an irrepcert report: it lacks "format": "{FORMAT}"')
    version = data.pop("format_version", None)
    if version not in (1, 2, FORMAT_VERSION):
        raise FileError(
            f"the report has format version {version!a:.20}; this release reads {FORMAT_VERSION}. Upgrade irrepcert"
        )
    try:
        if version == 1:
            _migrate(data["assumptions"])
        return _report(kind, data)
    except KeyError as error:
        raise FileError(f"the report is damaged: it lacks the field {error}") from error
    except (TypeError, ValueError, AttributeError, ArithmeticError, IndexError) as error:
        raise FileError(f"the report is damaged: {error}") from error
