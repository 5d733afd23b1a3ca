"""Has the default method judge a few blocks, on the orbits that hold them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..attempts import best_findings
from ..models.group import MonomialGroup
from ..models.monomial.averaging import LARGEST, Averaging
from ..models.monomial.model import MonomialModel
from ..numerics.blocks import Block, from_basis
from ..numerics.memory import require_memory
from ..proof.problem import BlockProblem, Components, Findings, Progress
from ..report import BlockReport, Options
from ..sources import Combined
from ..sources.base import FiniteSource
from .action import MonomialAction
from .stacks import Stack

# Up to this many blocks get their distances from the exact group average, which gives the smallest bounds. For more
# blocks that would take too long.
_AVERAGED = 64
# A witness has n rows, so only this many are kept.
_WITNESSES = 4


@dataclass(frozen=True)
class Task:
    """The options of a proof of sparse blocks."""

    field: str
    epsilon: float
    rng: np.random.Generator
    progress: Progress


class _OnOrbits(FiniteSource):
    """A model on some of its orbits, as a source. A `MonomialAction.weight` of the whole holds here too."""

    kind, promise, unitary = "generators", "", True

    def __init__(self, model: MonomialModel, weight: float) -> None:
        super().__init__(None)
        self._model, self.proved_error = model, model.error
        self.images, self.parts = [*model.images], [(len(model.images), weight)]

    @cached_property
    def averaging(self) -> Averaging | None:
        return MonomialGroup(self._model).averaging


def without_witness(report: BlockReport) -> BlockReport:
    """The same verdict, with no witness and no mention of one."""
    return replace(report, witness=None, reason=report.reason.replace(" (the witness)", ""))


def by_default_method(source: FiniteSource, blocks: list[Block], find_labels: bool, task: Task) -> Findings:
    """The default method's verdicts on a few dense blocks; if asked, also on which of them are equivalent."""
    labels: Components = "auto" if find_labels else None
    # The source draws no samples, so the chance that is allowed plays no part.
    asked = blocks, labels, False, task.field, task.epsilon, 0.5, task.rng, task.progress
    return best_findings(Combined(source), BlockProblem(source, (), 0.0, *asked), Options(task.epsilon, 0.5))


def judge_on_orbits(singles: Sequence[Stack], action: MonomialAction, task: Task) -> Findings:
    """The verdicts on these stacks of one block each, with labels that the proof chooses."""
    points = np.unique(np.concatenate([single.rows[0] for single in singles]))
    columns = sum(single.dimension for single in singles)
    require_memory(
        100.0 * len(points) * columns,
        f"proving one block of each of {len(singles):,} components, on orbits of {len(points):,} coordinates,",
        "Give a subgroup, or fewer components at a time",
    )
    blocks = []
    for single in singles:
        basis = np.zeros((len(points), single.dimension), single.values.dtype)
        basis[np.searchsorted(points, single.rows[0])] = single.values[0]
        blocks.append(from_basis(basis, f"bases, block {single.blocks[0] + 1}"))
    averaged = len(singles) <= _AVERAGED and len(points) <= LARGEST
    source = _OnOrbits(action.on(points), math.inf if averaged else action.weight)
    findings = by_default_method(source, blocks, True, task)
    reports: list[BlockReport] = []
    for report in findings.blocks:
        if report.witness is not None and sum(each.witness is not None for each in reports) < _WITNESSES:
            witness = np.zeros((action.n, report.witness.shape[1]), report.witness.dtype)
            witness[points] = report.witness
            report = replace(report, witness=witness)
        elif report.witness is not None:
            report = without_witness(report)
        reports.append(report)
    return replace(findings, blocks=reports)
