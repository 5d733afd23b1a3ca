"""The order of the proof: each block, then the whole."""

from dataclasses import dataclass
from typing import Literal

from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Label
from ..proof.problem import Findings
from .action import MonomialAction
from .blocks import Judged, judge_blocks
from .leaders import Task
from .whole import Closeness, judge_whole


@dataclass(frozen=True)
class SparseProof:
    """The findings, and what a bound on the error of reducing needs beside them."""

    findings: Findings
    judged: Judged
    closeness: Closeness | None


def prove(
    blocks: SparseBlocks,
    action: MonomialAction,
    components: list[Label] | Literal["auto"] | None,
    complete: bool,
    task: Task,
) -> SparseProof:
    """Certify sparse blocks of doubles, with no repeated places. No chance is involved."""
    judged = judge_blocks(blocks, action, task)
    whole = closeness = None
    if components is not None:
        task.progress("testing independence", 0, 1)
        whole, closeness = judge_whole(judged, blocks, components, complete, task.epsilon)
        task.progress("testing independence", 1, 1)
    reports = [judged.reports[e] for e in judged.entry.tolist()]
    return SparseProof(Findings(reports, whole, task.field, 0.0, action.assumptions()), judged, closeness)
