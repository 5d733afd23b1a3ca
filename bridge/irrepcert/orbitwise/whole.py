"""The blocks together: their labels, their independence, and how near their bases are to exact ones."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Label, label_numbers
from ..numerics.printed import listed_blocks
from ..numerics.rounding import Array, norm, up
from ..numerics.runs import positions_of, ranges, starts_of
from ..report import Decomposition, Verdict
from .blocks import UNUSABLE, BlockVerdicts
from .independence import overlap

# Blocks with a combination of unit norm that is shorter than this, and than ε, are dependent.
_DEPENDENT = 1e-8
#: The bounds on bases hold where their misses and overlaps are below this.
SMALL = 1e-3

Finding = tuple[Verdict, str]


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


def _wrong_labels(labels: list[Label], firsts: Array) -> list[Finding]:
    claimed = _first_of_each(label_numbers(labels))
    findings = []
    for one, other, text in (
        (claimed, firsts, "are inequivalent, but are filed in one component"),
        (firsts, claimed, "are equivalent, but are filed in different components"),
    ):
        if len(wrong := np.flatnonzero(other[one] != other)):
            findings.append((Verdict.REFUTED, f"{listed_blocks([one[wrong[0]], wrong[0]])} {text}"))
    return findings


def _joint_basis(verdicts: BlockVerdicts, blocks: SparseBlocks) -> tuple[Any, Array]:
    """The bases that the proof used, side by side; and the column at which each block starts."""
    from scipy.sparse import hstack

    if not verdicts.new_bases:
        return blocks.matrix, blocks.starts
    order, starts = np.concatenate([stack.blocks for stack in verdicts.new_bases]), np.empty_like(blocks.starts)
    starts[order] = starts_of(blocks.sizes[order])
    return hstack([stack.columns(blocks.n) for stack in verdicts.new_bases], format="csc"), starts


def _independence(
    verdicts: BlockVerdicts, blocks: SparseBlocks, classes: Array, epsilon: float
) -> tuple[list[Finding], float]:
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
        involved = listed_blocks(members if found.weakest is None else members[np.unique(found.weakest // d)])
        # An orthonormal basis of each of the caller's blocks is within this of the basis that the proof used.
        apart = norm(up(verdicts.omega[members] + 4 * verdicts.slack[members]))
        if up(found.short + apart) <= min(epsilon, _DEPENDENT):
            return [(Verdict.REFUTED, f"{involved} overlap: they are linearly dependent. Is a block given twice?")], 1
        return [(Verdict.INCONCLUSIVE, f"{involved} could not be proved independent. Make the copies orthogonal")], 1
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
    findings: list[Finding] = []
    if covered > n:
        findings.append((Verdict.REFUTED, f"the blocks overlap: their dimensions add up to {covered}, not {n}"))
    if covered < n and must_fill:
        findings.append((Verdict.REFUTED, f"a block is missing: they cover {covered} of {n} dimensions"))
    complete, omega = False, math.inf
    if not all(verdicts.reports):
        verdict = Verdict.of_all(report.verdict for report in verdicts.reports)
        failed = [e for e, report in enumerate(verdicts.reports) if report.verdict is verdict]
        findings.append((verdict, f"{listed_blocks(np.flatnonzero(np.isin(verdicts.entry, failed)))}: {verdict}"))
    elif verdicts.labels is None:
        reason = "the components could not be proved equivalent or inequivalent. Give more accurate bases"
        findings.append((Verdict.INCONCLUSIVE, reason))
    else:
        firsts = _first_of_each(np.array(verdicts.labels)[verdicts.entry])
        classes = np.unique(firsts, return_inverse=True)[1]
        obstacles, omega = _independence(verdicts, blocks, classes, epsilon)
        complete, findings = covered == n and not obstacles, findings + obstacles
        if labels is None:
            # Through an array of objects, a million blocks share a few Python integers.
            numbers = np.arange(1, len(verdicts.reports) + 1).astype(object)
            labels = numbers[classes].tolist()
        else:
            findings += _wrong_labels(labels, firsts)
    if findings or labels is None:
        verdict = Verdict.of_all(verdict for verdict, _ in findings)
        reason = "; ".join(text for found, text in findings if found is verdict)
        return Decomposition(verdict, complete, labels, reason), None

    count, closeness = len(set(labels)), Closeness(norm(verdicts.misses), omega)
    extent = "fill the space" if complete else f"are independent but cover only {covered} of {n} dimensions"
    reason = f"the blocks {extent}, in {count} inequivalent component{'s' if count > 1 else ''}"
    error = closeness.block_error if not verdicts.new_bases and count == len(verdicts.reports) else None
    # The matrices on any two copies differ by at most 2.1 times the sum of their misses.
    harmonised = count == len(labels) or (error is not None and up(5 * float(verdicts.misses.max())) <= epsilon)
    if not harmonised:
        reason += ". Whether the bases are harmonised is not settled"
    form = None if error is None else "B'*X*B"
    whole = Decomposition(Verdict.CERTIFIED, complete, labels, reason, harmonised or None, error, form)
    return whole, None if error is None else closeness
