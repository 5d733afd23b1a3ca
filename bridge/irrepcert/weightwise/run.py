"""The order of the proof: a leader for each group of blocks, the ties to it, and then the whole."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Label
from ..numerics.rounding import Array, up
from ..numerics.runs import clustered, ranges
from ..numerics.sparse import along_diagonal
from ..orbitwise.blocks import BlockVerdicts, with_distance
from ..orbitwise.leaders import Task
from ..orbitwise.run import SparseProof, conclude
from ..orbitwise.ties import tie_bounds
from ..proof.problem import Components
from ..report import BlockReport, Verdict
from .action import LieAction
from .leaders import WeightLeader, judge_restricted, too_far, weight_leader
from .residuals import orthonormality_defects, residuals

# Blocks are read in batches of at most about this many stored entries, and this many rows in all.
_ENTRIES, _ROWS = 2**19, 2**23
# Blocks that could not be tied get new leaders from among themselves, in at most `_ROUNDS` rounds. After `_FAILURES`
# leaders that are too far from invariant, no more are tried.
_ROUNDS, _FAILURES = 3, 16
# The most columns that the leaders of one dimension may have together.
_MOST_COLUMNS = 2048


def _batches(blocks: SparseBlocks, members: Array) -> Iterator[tuple[Array, Any]]:
    """Blocks of one dimension, a few at a time, with their columns."""
    ends, d = blocks.matrix.indptr, int(blocks.sizes[members[0]]) if len(members) else 0
    fullest = int((ends[blocks.starts[members] + d] - ends[blocks.starts[members]]).max(initial=1))
    step = max(1, min(_ENTRIES // fullest, _ROWS // blocks.n))
    for first in range(0, len(members), step):
        own = members[first : first + step]
        yield own, blocks.matrix[:, ranges(blocks.starts[own], blocks.sizes[own])]


def _groups(blocks: SparseBlocks, action: LieAction, rng: np.random.Generator) -> Array:
    """A guess at which blocks carry the same matrices, from one random number u†B†MBv for each."""
    mixed: Any = sum(each.matrix * (rng.standard_normal() / each.radius) for each in action.operators)
    marks = np.zeros(len(blocks))
    for d in np.unique(blocks.sizes).tolist():
        probes = rng.standard_normal((2, d, 2)).view(complex)
        for own, columns in _batches(blocks, np.flatnonzero(blocks.sizes == d)):
            left, right = (columns @ along_diagonal(probe, len(own), "csc") for probe in probes)
            marks[own] = (mixed @ right).multiply(left.conj()).sum(axis=0).real
    return clustered(blocks.sizes, marks, 1e-7)


def _tie(columns: Any, own: WeightLeader, action: LieAction) -> tuple[Array, Array, Array]:
    """For each block B in these columns, a bound on ‖B†B − I‖, and then its `tie_bounds`."""
    omega = orthonormality_defects(columns, own.dimension)
    forward = residuals(action.operators, own.matrices, columns, omega)
    drift = action.distances_to_average(up(forward * (1 + own.omega) + (1 + omega[:, None]) * own.backward))
    return omega, *tie_bounds(drift, omega, 0.0, own.inner)


class _Proof:
    """The verdicts on the blocks, as they are gathered. Leaders are numbered in the order in which they are tried.

    entry: for each block, the number of its leader, or −1.
    omega, misses: for each block, as in `BlockVerdicts`.
    leaders: those that are within ε of an invariant subspace.
    reports: those of the leaders that are not; and after `judge_leaders`, of all.
    furthest: for each leader, the largest distance that is proved for it or for a block tied to it.
    """

    def __init__(self, blocks: SparseBlocks, action: LieAction, task: Task) -> None:
        self.blocks, self.action, self.task = blocks, action, task
        self.entry, (self.omega, self.misses) = np.full(len(blocks), -1), np.full((2, len(blocks)), np.inf)
        self.reports: dict[int, BlockReport] = {}
        self.leaders: dict[int, WeightLeader] = {}
        self.furthest: list[float] = []
        self._is_leader = np.zeros(len(blocks), bool)
        self._columns_by_dimension = np.zeros(int(blocks.sizes.max()) + 1, int)

    def examine(self, members: Array) -> None:
        """Make the first of these blocks a leader, and tie to it those of the others that can be."""
        j, task, d = int(members[0]), self.task, int(self.blocks.sizes[members[0]])
        if len(self.reports) >= _FAILURES or self._columns_by_dimension[d] + d > _MOST_COLUMNS:
            return
        own, number = weight_leader(self.blocks.block(j), self.action), len(self.furthest)
        self.entry[j], self._is_leader[j] = number, True
        self.furthest.append(own.distance)
        if not own.distance <= task.epsilon:
            self.reports[number] = too_far(own, f"bases, block {j + 1}", self.action, task.epsilon)
            return
        self.leaders[number], self.omega[j], self.misses[j] = own, own.omega, up(own.distance + own.inner)
        self._columns_by_dimension[d] += d
        for others, columns in _batches(self.blocks, members[1:]):
            task.progress("proving the blocks", int(np.count_nonzero(self.entry >= 0)), len(self.blocks))
            self.omega[others], self.misses[others], distances = _tie(columns, own, self.action)
            near = distances <= task.epsilon
            self.entry[others[near]] = number
            self.furthest[number] = max(self.furthest[number], float(distances[near].max(initial=0)))

    def judge_leaders(self) -> list[Label] | None:
        """Give each leader its report. Returns labels that group the equivalent leaders, if that is proved of all."""
        labels: dict[int, Label] = {}
        dimensions = sorted({each.dimension for each in self.leaders.values()})
        for done, d in enumerate(dimensions):
            self.task.progress("proving irreducibility", done, len(dimensions))
            numbers = [e for e, each in self.leaders.items() if each.dimension == d]
            reports, own = judge_restricted([self.leaders[e] for e in numbers], self.action, self.task)
            for i, (e, report) in enumerate(zip(numbers, reports, strict=True)):
                self.reports[e] = with_distance(report, self.furthest[e]) if report else report
                if own is not None:
                    labels[e] = numbers[own.index(own[i])]
        self.task.progress("proving irreducibility", 1, 1)
        return [labels[e] for e in sorted(labels)] if len(labels) == len(self.furthest) else None

    def finished(self) -> BlockVerdicts:
        """The verdict on every block."""
        labels = self.judge_leaders()
        reports = [self.reports[e] for e in range(len(self.furthest))]
        # The report on a leader that is not certified may hold a witness, so the blocks tied to it cannot share that.
        self.entry[~self._is_leader & np.isin(self.entry, [e for e, report in enumerate(reports) if not report])] = -1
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
        return BlockVerdicts(reports, self.entry, labels, self.misses, self.omega, np.zeros(len(self.blocks)), [], {})


def prove_by_weights(
    blocks: SparseBlocks,
    action: LieAction,
    components: Components,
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
    return conclude(proof.finished(), blocks, components, complete, task, action.assumptions())
