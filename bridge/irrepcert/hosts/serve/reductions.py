"""The backend's part in irrepcert.decompose, irrepcert.repair and irrepcert.Reduction.

The backend keeps nothing between calls. So the host holds a reduction's data, and sends them with each request.
"""

from pathlib import Path
from typing import Any

import numpy as np

from ...certify import Job
from ...errors import InputError
from ...numerics.blocks import Label, by_label
from ...reduction import Reduction, decompose, repair
from ...reduction.coordinates.base import Coordinates
from ...reduction.coordinates.dense import DenseCoordinates
from ...reduction.coordinates.orbits import OrbitCoordinates
from ...reduction.layout import Layout
from ...sources import Combined, Samples
from ...views.report import Report
from .replab import irreps
from .request import Stream, read_list


def _kept(given: Combined, proof: Combined) -> list[float]:
    """The places, from 1, of the stored samples that the finder did not see."""
    own, left = (
        [image for each in both.sources if isinstance(each, Samples) for image in each.images]
        for both in (given, proof)
    )
    unseen = set(left)
    return [float(i) for i, image in enumerate(own, 1) if image in unseen]


def find(job: Job, options: dict[str, Any], task: dict[str, Any], replay: Stream) -> tuple[Report, dict[str, Any]]:
    """The report, and the rest of the reply, for Reduction.m."""
    found = (repair if task["name"] == "repair" else decompose)(job, **options)
    assert found._source is not None
    numbers = {label: i for i, label in enumerate(by_label(found.components), 1)}
    content = {
        name: getattr(found, name)
        for name in ("components", "dimensions", "multiplicities", "types", "changes", "error", "basis")
    }
    return found.report, content | {
        "projection": None if found._coordinates.orthonormal else found.projection,
        "state": None if isinstance(found._coordinates, DenseCoordinates) else found._coordinates.state(),
        "summary": repr(found),
        "sizes": [block.dimension for block in found.report.blocks],
        "numbers": [numbers[label] for label in found.components],
        "widths": found._widths,
        "kept": _kept(job.source, found._source),
        "irreps": irreps(found, job.source, replay) if task["replab"].item() else None,
    }


def _restored(folder: Path, task: dict[str, Any]) -> Reduction:
    sizes, numbers, widths = ([int(x) for x in task[name].ravel()] for name in ("sizes", "numbers", "widths"))
    labels: list[Label] = [*numbers]
    maps, report = read_list(folder, "maps"), Report.from_json(task["json"])
    if len(maps) > 2:
        coordinates: Coordinates = OrbitCoordinates.restored(maps, widths, np.random.default_rng())
    else:
        # The error was proved for the inverse that was computed then.
        coordinates = DenseCoordinates(np.hsplit(maps[0], np.cumsum(sizes)[:-1]), labels, widths, *maps[1:])
    return Reduction(Layout([], labels, widths, []), coordinates, report, float(task["error"].item()), None)


def use(folder: Path, task: dict[str, Any]) -> dict[str, Any]:
    """The reply to `reduce` or `expand`."""
    reduction, matrices = _restored(folder, task), read_list(folder, "matrices")
    if task["name"] == "expand":
        return {"result": reduction.expand(matrices)}
    try:
        given = matrices if task["many"].item() else matrices[0]
        return {"result": reduction.reduce(given, average=bool(task["average"].item()))}
    except InputError as error:
        message = str(error).replace("average=True", "'average', true").replace("field='C'", "'field', 'C'")
        raise type(error)(message) from error
