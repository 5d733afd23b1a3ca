"""The order of the proof: a leader for each group of blocks, the ties to it, and then the whole."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Label
from ..numerics.rounding import Array, down, up
from ..numerics.runs import ranges
from ..orbitwise.blocks import Judged, with_distance
from ..orbitwise.leaders import Task
from ..orbitwise.run import SparseProof
from ..orbitwise.stacks import Stack
from ..orbitwise.ties import Prepared
from ..orbitwise.whole import judge_whole
from ..proof.problem import Findings
from ..report import BlockReport, Decomposition, Verdict
from .action import LieAction
from .leaders import WeightLeader, judged, leader, too_far
from .residuals import orthonormality_defects, residuals

# Blocks are read in runs of at most about this many stored entries, and this many rows in all.
_ENTRIES, _ROWS = 2**19, 2**23
# The blocks that no leader could take get one of their own this many times. So many of them may fail.
_ROUNDS, _FAILURES = 3, 16
# The most columns that the leaders of one dimension may have together.
_MOST_COLUMNS = 2048


def _runs(blocks: SparseBlocks, members: Array) -> Iterator[tuple[Array, Any]]:
    """Blocks of one dimension, a few at a time, with their columns."""
    ends, d = blocks.matrix.indptr, int(blocks.sizes[members[0]]) if len(members) else 0
    fullest = int((ends[blocks.starts[members] + d] - ends[blocks.starts[members]]).max(initial=1))
    step = max(1, min(_ENTRIES // fullest, _ROWS // blocks.n))
    for first in range(0, len(members), step):
        own = members[first : first + step]
        yield own, blocks.matrix[:, ranges(blocks.starts[own], blocks.sizes[own])]


def _groups(blocks: SparseBlocks, action: LieAction, rng: np.random.Generator) -> Array:
    """A guess at which blocks carry the same matrices, from one random number u†B†MBv for each."""
    from scipy.sparse import eye_array, kron

    mixed: Any = sum(each.matrix * (rng.standard_normal() / each.radius) for each in action.operators)
    marks = np.zeros(len(blocks))
    for d in np.unique(blocks.sizes).tolist():
        probes = rng.standard_normal((2, d, 2)).view(complex)
        for own, columns in _runs(blocks, np.flatnonzero(blocks.sizes == d)):
            left, right = (columns @ kron(eye_array(len(own)), probe, format="csc") for probe in probes)
            marks[own] = (mixed @ right).multiply(left.conj()).sum(axis=0).real
    order, groups = np.lexsort((marks, blocks.sizes)), np.zeros(len(blocks), np.intp)
    groups[order[1:]] = np.cumsum(~(np.abs(np.diff(marks[order])) < 1e-7) | (np.diff(blocks.sizes[order]) != 0))
    return groups


def _as_given(members: Array, omega: Array) -> Prepared:
    """What `orbitwise` needs to know of blocks that are used in the caller's bases. It does not read their entries."""
    return Prepared(Stack(members, np.zeros((0, 0)), np.zeros((0, 0, 0))), np.zeros(len(members)), omega)


def _tied(members: Array, columns: Any, own: WeightLeader, action: LieAction) -> tuple[Array, Array, Array]:
    """For each block B, bounds on ‖B†B − I‖, on ‖B − T‖ and on the distance to the span of T.

    T is the average of BL† times C, which carries exactly the matrices that C does.
    """
    omega = orthonormality_defects(columns, own.dimension)
    forward = residuals(action.operators, own.matrices, columns, omega)
    drift = action.remainders(up(forward * (1 + own.omega) + (1 + omega[:, None]) * own.backward))
    # T is within `drift` of B·L†C, and L†C is invertible.
    distances = _as_given(members, omega).distances(up(drift / down(1 - own.inner)))
    return omega, up(drift + (1 + omega) * own.inner), distances


class _Proof:
    """entry: for each block, the number of its report, or −1. leaders: by that number, those that are within ε."""

    def __init__(self, blocks: SparseBlocks, action: LieAction, task: Task) -> None:
        self.blocks, self.action, self.task = blocks, action, task
        self.entry, (self.omega, self.misses) = np.full(len(blocks), -1), np.full((2, len(blocks)), np.inf)
        self.reports: dict[int, BlockReport] = {}
        self.leaders: dict[int, WeightLeader] = {}
        self.furthest: list[float] = []
        self._led = np.zeros(len(blocks), bool)
        self._taken = np.zeros(int(blocks.sizes.max()) + 1, int)

    def examine(self, members: Array) -> None:
        """Make the first of these blocks a leader, and tie to it those of the others that can be."""
        j, task, d = int(members[0]), self.task, int(self.blocks.sizes[members[0]])
        if len(self.reports) >= _FAILURES or self._taken[d] + d > _MOST_COLUMNS:
            return
        own, number = leader(self.blocks.block(j), self.action), len(self.furthest)
        self.entry[j], self._led[j] = number, True
        self.furthest.append(own.distance)
        if not own.distance <= task.epsilon:
            self.reports[number] = too_far(own, f"bases, block {j + 1}", self.action, task.epsilon)
            return
        self.leaders[number], self.omega[j], self.misses[j] = own, own.omega, up(own.distance + own.inner)
        self._taken[d] += d
        for others, columns in _runs(self.blocks, members[1:]):
            task.progress("proving the blocks", int(np.count_nonzero(self.entry >= 0)), len(self.blocks))
            self.omega[others], self.misses[others], distances = _tied(others, columns, own, self.action)
            near = distances <= task.epsilon
            self.entry[others[near]] = number
            self.furthest[number] = max(self.furthest[number], float(distances[near].max(initial=0)))

    def judge_leaders(self) -> Decomposition | None:
        """Give each leader its report. The result has a label for each report, if all are proved."""
        labels: dict[int, Label] = {}
        dimensions = sorted({each.dimension for each in self.leaders.values()})
        for done, d in enumerate(dimensions):
            self.task.progress("proving irreducibility", done, len(dimensions))
            numbers = [e for e, each in self.leaders.items() if each.dimension == d]
            reports, own = judged([self.leaders[e] for e in numbers], self.action, self.task)
            for i, (e, report) in enumerate(zip(numbers, reports, strict=True)):
                self.reports[e] = with_distance(report, self.furthest[e]) if report else report
                if own is not None:
                    labels[e] = numbers[own.index(own[i])]
        self.task.progress("proving irreducibility", 1, 1)
        if len(labels) < len(self.furthest):
            return None
        return Decomposition(Verdict.CERTIFIED, False, [labels[e] for e in sorted(labels)], "")

    def finished(self) -> Judged:
        """The verdict on every block."""
        of_leaders = self.judge_leaders()
        reports = [self.reports[e] for e in range(len(self.furthest))]
        # A witness belongs to its leader alone.
        self.entry[~self._led & np.isin(self.entry, [e for e, report in enumerate(reports) if not report])] = -1
        for d in np.unique(self.blocks.sizes[self.entry < 0]).tolist():
            self.entry[(self.entry < 0) & (self.blocks.sizes == d)] = len(reports)
            reason = (
                "it was not examined: it is no copy of a certified block. Mend the blocks that fail, and give the "
                "copies in each component orthonormal bases that carry the same matrices"
            )
            if d > _MOST_COLUMNS:
                reason = (
                    f"it was not examined: a sparse block of a Lie algebra may have {_MOST_COLUMNS} columns. If one "
                    "matrix holds several blocks, give their sizes"
                )
            reports.append(BlockReport(Verdict.INCONCLUSIVE, d, up(float(np.sqrt(2 * d))), reason))
        prepared = [_as_given(np.arange(len(self.blocks)), self.omega)]
        return Judged(reports, self.entry, {}, of_leaders, prepared, True, self.misses)


def prove(
    blocks: SparseBlocks,
    action: LieAction,
    components: list[Label] | Literal["auto"] | None,
    complete: bool,
    task: Task,
    groups: Array | None = None,
) -> SparseProof:
    """Certify sparse blocks of doubles over ℂ. No chance is involved.

    groups: a guess at which blocks carry the same matrices, as a number for each. Those of a group have one dimension.
    """
    proof = _Proof(blocks, action, task)
    with np.errstate(all="ignore"):
        groups = _groups(blocks, action, task.rng) if groups is None else groups
        for _ in range(_ROUNDS):
            left = np.flatnonzero(proof.entry < 0)
            # The block that was furthest from its leader is the likeliest to be refuted.
            left = left[np.lexsort((-proof.misses[left], groups[left]))]
            for members in np.split(left, np.flatnonzero(np.diff(groups[left])) + 1) if len(left) else ():
                task.progress("proving the blocks", int(np.count_nonzero(proof.entry >= 0)), len(blocks))
                proof.examine(members)
    task.progress("proving the blocks", len(blocks), len(blocks))
    found, whole, closeness = proof.finished(), None, None
    if components is not None:
        task.progress("testing independence", 0, 1)
        whole, closeness = judge_whole(found, blocks, components, complete, task.epsilon)
        task.progress("testing independence", 1, 1)
    reports = [found.reports[e] for e in found.entry.tolist()]
    return SparseProof(Findings(reports, whole, "C", 0.0, action.assumptions()), found, closeness)
