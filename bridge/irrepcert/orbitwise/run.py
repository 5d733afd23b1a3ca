"""The order of the proof: each block, then the whole."""

from dataclasses import dataclass

from ..numerics.block_lists import SparseBlocks
from ..proof.problem import Components, Findings
from ..proof.progress import single_step
from ..report import Assumptions
from .action import MonomialAction
from .blocks import BlockVerdicts, judge_blocks
from .leaders import Task
from .whole import Closeness, judge_whole


@dataclass(frozen=True)
class SparseProof:
    """The findings, and the details of their proof from which the error of reducing is bounded."""

    findings: Findings
    verdicts: BlockVerdicts
    closeness: Closeness | None


def conclude(
    verdicts: BlockVerdicts,
    blocks: SparseBlocks,
    components: Components,
    complete: bool,
    task: Task,
    assumptions: Assumptions,
) -> SparseProof:
    """The proof, from the verdicts on the single blocks. The whole is judged if `components` asks for that."""
    whole = closeness = None
    if components is not None:
        with single_step(task.progress, "testing independence"):
            whole, closeness = judge_whole(verdicts, blocks, components, complete, task.epsilon)
    reports = [verdicts.reports[e] for e in verdicts.entry.tolist()]
    return SparseProof(Findings(reports, whole, task.field, 0.0, assumptions), verdicts, closeness)


def prove_by_orbits(
    blocks: SparseBlocks, action: MonomialAction, components: Components, complete: bool, task: Task
) -> SparseProof:
    """Certify sparse blocks of doubles, which store no position twice. No chance is involved."""
    return conclude(judge_blocks(blocks, action, task), blocks, components, complete, task, action.assumptions())
