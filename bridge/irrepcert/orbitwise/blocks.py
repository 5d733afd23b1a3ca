"""The verdict on each block: leaders by the default method, and the others by their ties."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.block_lists import SparseBlocks
from ..numerics.printed import bound, exactly
from ..numerics.rounding import Array
from ..report import BlockReport, Decomposition, Verdict
from . import ties
from .action import MonomialAction
from .leaders import Task, judged
from .matching import Survey, survey
from .stacks import Stack, as_stacks

# Of the blocks that leak, this many of the worst are examined.
_LEAKING = 16
#: Why a block has no bound on its miss.
UNUSABLE = "its columns are nearly dependent, or their entries are extremely large or small. Give an orthonormal basis"


@dataclass(frozen=True)
class Judged:
    """reports, entry: block j has the report reports[entry[j]]. The certified copies of one leader share theirs.
    leaders: by the number of that report, each certified leader.
    of_leaders: the default method's verdict on the leaders together, whose labels follow the reports.
    prepared: all blocks, in the bases B that the proof used. `as_given` says that these are the caller's.
    misses: for each certified block, a bound on the distance from B to a basis that carries its leader's matrices.
    """

    reports: list[BlockReport]
    entry: Array
    leaders: dict[int, ties.Leader]
    of_leaders: Decomposition | None
    prepared: list[ties.Prepared]
    as_given: bool
    misses: Array


def with_distance(report: BlockReport, distance: float) -> BlockReport:
    """A certified block's report, for blocks that are at most this far from their invariant subspaces."""
    reason = report.reason.replace(bound(report.distance), bound(distance), 1)
    return replace(report, distance=distance, reason=reason, evidence={"distance_at_least": 0.0})


def _examined(found: Survey) -> Array:
    """The blocks for the default method: every leader, and those that leak most."""
    leaking = np.setdiff1d(np.flatnonzero(found.leaders == np.arange(len(found.leaders))), list(found.matrices))
    return np.sort(np.append(leaking[np.argsort(-found.leaks[leaking])[:_LEAKING]], list(found.matrices))).astype(int)


def _positions(stacks: list[Stack], blocks: Array) -> list[tuple[int, Array]]:
    """For each of these blocks, its stack and its position there."""
    where = {
        int(stack.blocks[i]): (number, np.array([i]))
        for number, stack in enumerate(stacks)
        for i in np.flatnonzero(np.isin(stack.blocks, blocks))
    }
    return [where[j] for j in blocks.tolist()]


def _left_open(
    reports: list[BlockReport],
    entry: Array,
    found: Survey,
    distances: Array,
    skews: Array,
    sizes: Array,
    epsilon: float,
) -> None:
    """Give an inconclusive report to every block that has none. Blocks with one leader and cause share it."""
    left = np.flatnonzero(entry < 0)
    alone, unread = found.leaders[left] == left, ~(found.leaks[left] < np.inf) | ~(skews[left] < ties.SKEWED)
    # A cause is the block's leader; or else it is negative, even for a leak and odd for a basis that cannot be used.
    causes = np.where(alone | unread, -2 * sizes[left] - unread, found.leaders[left])
    for cause in np.unique(causes).tolist():
        own = left[causes == cause]
        d, distance = int(sizes[own[0]]), float(distances[own].max())
        if cause < 0 and cause % 2:
            reason = f"it was not examined: {UNUSABLE}"
        elif cause < 0:
            reason = (
                f"it was not examined: it seems to leak, and only the {_LEAKING} worst blocks are examined. "
                f"See block {int(found.leaks.argmax()) + 1}, or have repair recompute them"
            )
        elif not reports[entry[cause]]:
            verdict = reports[entry[cause]].verdict
            reason = f"it was not examined: it seems to be a copy of block {cause + 1}, which is {verdict}"
        else:
            reason = (
                f"invariance: the proven distance ({bound(distance)}) exceeds epsilon = {exactly(epsilon)}. Sparse "
                "blocks lose a factor of the group's diameter. Raise epsilon, refine the basis, or give more generators"
            )
        entry[own] = len(reports)
        reports.append(BlockReport(Verdict.INCONCLUSIVE, d, min(distance, math.sqrt(2 * d)), reason))


def judge_blocks(blocks: SparseBlocks, action: MonomialAction, task: Task) -> Judged:
    """Prove or refute each block."""
    task.progress("reading the blocks", 0, 1)
    stacks = as_stacks(blocks, action)
    found = survey(stacks, action, task.epsilon, task.rng)
    task.progress("reading the blocks", 1, 1)
    examined = _examined(found)
    positions = _positions(stacks, examined)
    findings = judged([stacks[number].chosen(i) for number, i in positions], action, task)
    reports, prepared = list(findings.blocks), [ties.prepared(stack, found.mixes) for stack in stacks]
    entry, (misses, distances) = np.full(len(blocks), -1), np.full((2, len(blocks)), np.inf)
    entry[examined], leaders, skews = np.arange(len(examined)), {}, np.empty(len(blocks))
    for each in prepared:
        skews[each.stack.blocks] = each.omega + each.slack
    for e, (j, (number, i)) in enumerate(zip(examined.tolist(), positions, strict=True)):
        if reports[e] and j in found.matrices:
            leaders[e] = ties.leader(prepared[number].chosen(i), found.matrices[j], reports[e].distance, action)
            misses[j] = leaders[e].miss
    for number, each in enumerate(prepared):
        task.progress("tying copies to their leaders", number, len(prepared))
        own = each.stack.blocks
        follows = (entry[own] < 0) & np.isin(entry[found.leaders[own]], list(leaders))
        if follows.any():
            own, each = own[follows], each if follows.all() else each.chosen(follows)
            used, which = np.unique(entry[found.leaders[own]], return_inverse=True)
            misses[own], distances[own] = ties.tied(each, [leaders[e] for e in used.tolist()], which, action)
    task.progress("tying copies to their leaders", 1, 1)
    near = np.flatnonzero(distances <= task.epsilon)
    entry[near], furthest = entry[found.leaders[near]], np.zeros(len(reports))
    np.maximum.at(furthest, entry[near], distances[near])
    for e in np.flatnonzero(furthest).tolist():
        reports[e] = with_distance(reports[e], max(reports[e].distance, float(furthest[e])))
    distances = np.nan_to_num(distances, nan=np.inf, posinf=np.inf)
    _left_open(reports, entry, found, distances, skews, blocks.sizes, task.epsilon)
    return Judged(reports, entry, leaders, findings.decomposition, prepared, not found.mixes, misses)
