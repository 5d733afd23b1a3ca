"""The backend's part in irrepcert.decompose, irrepcert.repair and irrepcert.Reduction.

The backend keeps nothing between calls. So the host holds a reduction's data, and sends them with each request.
"""

import importlib
from typing import Any

import numpy as np

from ...certify import Job
from ...numerics.blocks import Label
from ...numerics.runs import cut
from ...reduction import coordinates
from ...reduction.api import decompose, repair
from ...reduction.bases.layout import Layout
from ...reduction.coordinates.base import Coordinates
from ...reduction.coordinates.dense import DenseCoordinates
from ...reduction.result import Reduction
from ...sources import Combined, Samples
from ...views.report import Report
from .replab import irreps
from .request import Stream

#: The attributes that Reduction.m has under the same names.
_COPIED = ("components", "dimensions", "multiplicities", "types", "changes", "error", "sparse")
_NAMES = ("characters", "highest_weights", "charges")
#: The fields of a `Layout` that hold a matrix for some components.
_BY_COMPONENT = ("frames", "turns")


def _kept(given: Combined, proof: Combined) -> list[float]:
    """The places, from 1, of the stored samples that the finder did not see."""
    own, left = (
        [image for each in both.sources if isinstance(each, Samples) for image in each.images]
        for both in (given, proof)
    )
    unseen = set(left)
    return [float(i) for i, image in enumerate(own, 1) if image in unseen]


def find_reduction(
    job: Job, options: dict[str, Any], task: dict[str, Any], replay: Stream
) -> tuple[Report, dict[str, Any]]:
    """Run `decompose` or `repair`, and return the report and the rest of the reply for Reduction.m.

    A sparse basis is left out: the host asks for it only if it needs it.
    """
    found = (repair if task["name"] == "repair" else decompose)(job, **options, **task["options"])
    assert found._source is not None
    own, kind = found._coordinates, type(found._coordinates)
    numbers = {label: i for i, label in enumerate(dict.fromkeys(found.components), 1)}
    layout = found._layout
    held = {
        # The state of dense coordinates is mostly the basis and the projection, which need not travel twice.
        "state": None if kind is DenseCoordinates and not (found.sparse or layout.turns) else own.state(),
        "kind": f"{kind.__module__.rpartition('.')[2]}.{kind.__name__}",
        "numbers": [numbers[label] for label in found.components],
        "widths": layout.widths,
    }
    for name in _BY_COMPONENT:
        matrices = getattr(layout, name)
        held |= {name: list(matrices.values()), f"{name}_of": [int(c) for c in matrices]}
    return found.report, {
        "attributes": {name: getattr(found, name) for name in (*_COPIED, *_NAMES)},
        "basis": None if found.sparse else found.basis,
        "projection": None if found.sparse or (own.orthonormal and not layout.turns) else found.projection,
        "summary": found._printed(first=1),
        "held": held,
        "kept": _kept(job.source, found._source),
        "irreps": irreps(found, job.source, replay) if task["replab"].item() and not found.sparse else None,
    }


def _restored(task: dict[str, Any]) -> Reduction:
    """The reduction that `find_reduction` sent to the host as "held", and that has come back in this task."""
    labels: list[Label] = task["numbers"].ravel().astype(int).tolist()
    widths: list[int] = task["widths"].ravel().astype(int).tolist()
    state, report = task["state"], Report.from_json(task["json"])
    module, _, name = task["kind"].partition(".")
    kind = getattr(importlib.import_module(f"{coordinates.__name__}.{module}"), name)
    if kind is DenseCoordinates:
        bases = cut(state[0], [block.dimension for block in report.blocks], axis=1)
        # The error was proved for the inverse that was computed then.
        own: Coordinates = DenseCoordinates(bases, labels, widths, *state[1:])
    else:
        own = kind.restored(state, widths, np.random.default_rng())
    error, sparse = float(task["error"].item()), bool(task["sparse"].item())
    rest = {name: dict(zip(map(int, np.ravel(task[f"{name}_of"])), task[name], strict=True)) for name in _BY_COMPONENT}
    return Reduction(Layout([], labels, widths, [], **rest), own, report, error, None, sparse)


def use_reduction(task: dict[str, Any]) -> Any:
    """An attribute of the reduction, or what one of its methods returns for the task's argument and options."""
    member, options = getattr(_restored(task), task["member"]), task["options"]
    if not callable(member):
        return member
    options = {name: value.ravel() if isinstance(value, np.ndarray) else value for name, value in options.items()}
    if "component" in options:
        options["component"] = int(options["component"]) - 1
    if "several" in task:
        return member(task["several"], **options)
    return member(*task.get("one", []), **options)
