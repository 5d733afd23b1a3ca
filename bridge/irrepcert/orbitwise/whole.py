"""The blocks together: their labels, their independence, and how near their bases are to exact ones."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..numerics import scipy_sparse as sp
from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Label, label_numbers
from ..numerics.printed import listed_blocks
from ..numerics.rounding import Array, norm, up
from ..numerics.runs import positions_of, ranges, starts_of
from ..proof import objections
from ..proof.objections import Objection
from ..report import Decomposition, Verdict
from .blocks import UNUSABLE, BlockVerdicts
from .independence import overlap

#: The bounds on bases hold where their misses and overlaps are below this.
SMALL = 1e-3


@dataclass(frozen=True)
class Closeness:
    """How near bases B are to bases T that are exactly invariant, with equal matrices in each component.

    miss: a bound on ‖B − T‖.
    omega: a bound on ‖B†B − I‖, with the tiles between different components left out.
    """

    miss: float
    omega: float

    @property
    def block_error(self) -> float | None:
        """A bound on ‖B†XB − T†XT‖ for ‖X‖₂ = 1. T's components are orthogonal, so ‖B‖₂ ≤ 1 + ω + 2·miss."""
        near = 1 + self.omega + 2 * self.miss
        return up(self.miss * (2 * near + self.miss)) if self.miss < SMALL and self.omega < SMALL else None


def _first_of_each(classes: Array) -> Array:
    """For each block, the first block of its class."""
    _, firsts, inverse = np.unique(classes, return_index=True, return_inverse=True)
    return np.asarray(firsts[inverse])


def _wrong_labels(labels: list[Label], firsts: Array) -> list[Objection]:
    """The first pair of inequivalent blocks with one label, and the first pair of equivalent ones with two."""
    claimed = _first_of_each(label_numbers(labels))
    return [
        objections.misfiled(one[wrong[0]], wrong[0], equivalent)
        for one, other, equivalent in ((claimed, firsts, False), (firsts, claimed, True))
        if len(wrong := np.flatnonzero(other[one] != other))
    ]


def _joint_basis(verdicts: BlockVerdicts, blocks: SparseBlocks) -> tuple[Any, Array]:
    """The bases that the proof used, side by side; and the column at which each block starts."""
    if not verdicts.new_bases:
        return blocks.matrix, blocks.starts
    order, starts = np.concatenate([stack.blocks for stack in verdicts.new_bases]), np.empty_like(blocks.starts)
    starts[order] = starts_of(blocks.sizes[order])
    return sp.hstack([stack.columns(blocks.n) for stack in verdicts.new_bases], format="csc"), starts


def _independence(
    verdicts: BlockVerdicts, blocks: SparseBlocks, classes: Array, epsilon: float
) -> tuple[list[Objection], float]:
    """The reasons, if any, why the blocks are not proved independent; and the bound `Closeness.omega`.

    classes: for each block, the number of its component.
    """
    matrix, starts = _joint_basis(verdicts, blocks)
    omegas = []
    for members in positions_of(classes):
        if len(members) == 1:
            omegas.append(verdicts.omega[members[0]])
            continue
        if len(unusable := members[~(verdicts.misses[members] < math.inf)]):
            return [(Verdict.INCONCLUSIVE, f"block {unusable[0] + 1} could not be proved independent: {UNUSABLE}")], 1
        reach, d = norm(verdicts.misses[members]), blocks.sizes[members[0]]
        found = overlap(matrix[:, ranges(starts[members], blocks.sizes[members])], reach)
        omegas.append(found.omega)
        if found.least > reach:
            continue
        involved = members if found.weakest is None else members[np.unique(found.weakest // d)]
        # An orthonormal basis of each of the caller's blocks is within this of the basis that the proof used.
        apart = norm(up(verdicts.omega[members] + 4 * verdicts.slack[members]))
        if up(found.short + apart) <= min(epsilon, objections.DEPENDENT):
            return [objections.dependent(involved)], 1
        reason = f"{listed_blocks(involved)} could not be proved independent. Make the copies orthogonal"
        return [(Verdict.INCONCLUSIVE, reason)], 1
    return [], norm(np.array(omegas))


def judge_whole(
    verdicts: BlockVerdicts,
    blocks: SparseBlocks,
    claimed: list[Label] | Literal["auto"],
    must_fill: bool,
    epsilon: float,
) -> tuple[Decomposition, Closeness | None]:
    """The verdict on the whole. With it comes the closeness of the caller's bases, if that bounds a block error."""
    labels, covered, n = None if isinstance(claimed, str) else claimed, int(blocks.sizes.sum()), blocks.n
    against: list[Objection] = []
    if covered > n:
        against.append(objections.too_many_dimensions(covered, n))
    if covered < n and must_fill:
        against.append(objections.too_few_dimensions(covered, n))
    complete, omega = False, math.inf
    if not all(verdicts.reports):
        verdict = Verdict.of_all(report.verdict for report in verdicts.reports)
        failed = [e for e, report in enumerate(verdicts.reports) if report.verdict is verdict]
        against.append((verdict, f"{listed_blocks(np.flatnonzero(np.isin(verdicts.entry, failed)))}: {verdict}"))
    elif verdicts.labels is None:
        reason = "the components could not be proved equivalent or inequivalent. Give more accurate bases"
        against.append((Verdict.INCONCLUSIVE, reason))
    else:
        firsts = _first_of_each(np.array(verdicts.labels)[verdicts.entry])
        classes = np.unique(firsts, return_inverse=True)[1]
        obstacles, omega = _independence(verdicts, blocks, classes, epsilon)
        complete, against = covered == n and not obstacles, against + obstacles
        if labels is None:
            # Through an array of objects, a million blocks share a few Python integers.
            numbers = np.arange(1, len(verdicts.reports) + 1).astype(object)
            labels = numbers[classes].tolist()
        else:
            against += _wrong_labels(labels, firsts)
    if against or labels is None:
        return objections.rejected(against, complete, labels), None

    whole = objections.accepted(covered, n, labels)
    count, closeness = len(set(labels)), Closeness(norm(verdicts.misses), omega)
    error = closeness.block_error if not verdicts.new_bases and count == len(verdicts.reports) else None
    # The matrices on any two copies differ by at most 2.1 times the sum of their misses.
    if count == len(labels) or (error is not None and up(5 * float(verdicts.misses.max())) <= epsilon):
        whole = replace(whole, harmonised=True)
    else:
        whole = replace(whole, reason=f"{whole.reason}. Whether the bases are harmonised is not settled")
    return (whole, None) if error is None else (replace(whole, block_error=error, block_form="B'*X*B"), closeness)
