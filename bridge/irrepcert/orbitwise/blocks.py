"""The verdict on each block: leaders by the default method, and the others by their ties."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Label
from ..numerics.printed import bound, exactly
from ..numerics.rounding import Array
from ..proof.progress import single_step
from ..report import BlockReport, Verdict
from . import ties
from .action import MonomialAction
from .leaders import Task, judge_on_orbits
from .matching import Survey, survey
from .stacks import Stack, as_stacks

# Of the blocks that leak, this many of the worst are examined.
_LEAKING = 16
#: Why a block could not be tied to a leader at all.
UNUSABLE = "its columns are nearly dependent, or their entries are extremely large or small. Give an orthonormal basis"


@dataclass(frozen=True)
class BlockVerdicts:
    """What is proved of each block on its own. B is the basis that the proof used for it.

    reports, entry: block j has the report reports[entry[j]]. The certified copies of one leader share theirs.
    labels: for each report, a label that is equal exactly for equivalent blocks; None if that is not proved.
    misses: for each certified block, a bound on the distance from B to a basis that carries its leader's matrices.
    omega, slack: for each block, as in `PreparedStack`.
    new_bases: the B of all blocks, if any is not the caller's own; else empty.
    leaders: for a monomial group, each certified leader by the number of its report.
    """

    reports: list[BlockReport]
    entry: Array
    labels: list[Label] | None
    misses: Array
    omega: Array
    slack: Array
    new_bases: list[Stack]
    leaders: dict[int, ties.OrbitLeader]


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
    """Give an inconclusive report to every block that has none. Blocks with the same cause share a report.

    skews: bounds on how far each basis is from orthonormal.
    """
    left = np.flatnonzero(entry < 0)
    alone, unread = found.leaders[left] == left, ~(found.leaks[left] < np.inf) | ~(skews[left] < ties.SKEWED)
    # Each cause is coded as one number: that of the block's leader, if it has one. Otherwise it is −2d for a block of
    # dimension d that leaks, and −2d − 1 for one whose basis cannot be used.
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


def judge_blocks(blocks: SparseBlocks, action: MonomialAction, task: Task) -> BlockVerdicts:
    with single_step(task.progress, "reading the blocks"):
        stacks = as_stacks(blocks, action)
        found = survey(stacks, action, task.epsilon, task.rng)
    examined = _examined(found)
    positions = _positions(stacks, examined)
    findings = judge_on_orbits([stacks[number].chosen(i) for number, i in positions], action, task)
    reports, prepared = list(findings.blocks), [ties.prepare(stack, found.mixes) for stack in stacks]
    entry, (misses, distances) = np.full(len(blocks), -1), np.full((2, len(blocks)), np.inf)
    entry[examined], leaders = np.arange(len(examined)), {}
    omega, slack = np.empty((2, len(blocks)))
    for each in prepared:
        omega[each.stack.blocks], slack[each.stack.blocks] = each.omega, each.slack
    for e, (j, (number, i)) in enumerate(zip(examined.tolist(), positions, strict=True)):
        if reports[e] and j in found.matrices:
            leaders[e] = ties.orbit_leader(prepared[number].chosen(i), found.matrices[j], reports[e].distance, action)
            misses[j] = leaders[e].miss
    for number, each in enumerate(prepared):
        task.progress("tying copies to their leaders", number, len(prepared))
        own = each.stack.blocks
        follows = (entry[own] < 0) & np.isin(entry[found.leaders[own]], list(leaders))
        if follows.any():
            own, each = own[follows], each if follows.all() else each.chosen(follows)
            used, which = np.unique(entry[found.leaders[own]], return_inverse=True)
            misses[own], distances[own] = ties.tie(each, [leaders[e] for e in used.tolist()], which, action)
    task.progress("tying copies to their leaders", 1, 1)
    near = np.flatnonzero(distances <= task.epsilon)
    entry[near], furthest = entry[found.leaders[near]], np.zeros(len(reports))
    np.maximum.at(furthest, entry[near], distances[near])
    for e in np.flatnonzero(furthest).tolist():
        reports[e] = with_distance(reports[e], max(reports[e].distance, float(furthest[e])))
    distances = np.nan_to_num(distances, nan=np.inf, posinf=np.inf)
    _left_open(reports, entry, found, distances, omega + slack, blocks.sizes, task.epsilon)
    labels = findings.decomposition.components if findings.decomposition else None
    new_bases = [each.stack for each in prepared] if found.mixes else []
    return BlockVerdicts(reports, entry, labels, misses, omega, slack, new_bases, leaders)
