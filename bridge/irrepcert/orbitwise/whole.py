"""The blocks together: their labels, their independence, and how near their bases are to exact ones."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Label
from ..numerics.printed import listed_blocks
from ..numerics.rounding import Array, norm, up
from ..numerics.runs import ranges
from ..report import Decomposition, Verdict
from .blocks import UNUSABLE, Judged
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
    numbers = {label: i for i, label in enumerate(dict.fromkeys(labels))}
    claimed = _first_of_each(np.array([numbers[label] for label in labels]))
    findings = []
    for one, other, text in (
        (claimed, firsts, "are inequivalent, but are filed in one component"),
        (firsts, claimed, "are equivalent, but are filed in different components"),
    ):
        if len(wrong := np.flatnonzero(other[one] != other)):
            findings.append((Verdict.REFUTED, f"{listed_blocks([one[wrong[0]], wrong[0]])} {text}"))
    return findings


def _component_columns(judged: Judged, blocks: SparseBlocks) -> tuple[Any, Array]:
    """The prepared bases side by side, and where each block starts."""
    from scipy.sparse import hstack

    if judged.as_given:
        return blocks.matrix, blocks.starts
    order, starts = np.concatenate([each.stack.blocks for each in judged.prepared]), np.empty_like(blocks.starts)
    starts[order] = np.cumsum(blocks.sizes[order]) - blocks.sizes[order]
    return hstack([each.stack.columns(blocks.n) for each in judged.prepared], format="csc"), starts


def _independence(judged: Judged, blocks: SparseBlocks, firsts: Array, epsilon: float) -> tuple[list[Finding], float]:
    """What stands against a direct sum; and the bound `Closeness.omega`."""
    matrix, starts = _component_columns(judged, blocks)
    own_omega, slack = np.empty((2, len(blocks)))
    for each in judged.prepared:
        own_omega[each.stack.blocks], slack[each.stack.blocks] = each.omega, each.slack
    order, omegas = np.argsort(firsts, kind="stable"), []
    for members in np.split(order, np.flatnonzero(np.diff(firsts[order])) + 1):
        if len(members) == 1:
            omegas.append(own_omega[members[0]])
            continue
        if len(unusable := members[~(judged.misses[members] < math.inf)]):
            return [(Verdict.INCONCLUSIVE, f"block {unusable[0] + 1} could not be proved independent: {UNUSABLE}")], 1
        reach, d = norm(judged.misses[members]), blocks.sizes[members[0]]
        found = overlap(matrix[:, ranges(starts[members], blocks.sizes[members])], reach)
        omegas.append(found.omega)
        if found.least > reach:
            continue
        involved = listed_blocks(members if found.weakest is None else members[np.unique(found.weakest // d)])
        # An orthonormal basis of each of the caller's blocks is within this of the prepared one.
        apart = norm(up(own_omega[members] + 4 * slack[members]))
        if up(found.short + apart) <= min(epsilon, _DEPENDENT):
            return [(Verdict.REFUTED, f"{involved} overlap: they are linearly dependent. Is a block given twice?")], 1
        return [(Verdict.INCONCLUSIVE, f"{involved} could not be proved independent. Make the copies orthogonal")], 1
    return [], norm(np.array(omegas))


def judge_whole(
    judged: Judged, blocks: SparseBlocks, claimed: list[Label] | Literal["auto"], must_fill: bool, epsilon: float
) -> tuple[Decomposition, Closeness | None]:
    """The verdict on the whole. With it comes the closeness of the caller's bases, if that bounds a block error."""
    labels, covered, n = None if isinstance(claimed, str) else claimed, int(blocks.sizes.sum()), blocks.n
    findings: list[Finding] = []
    if covered > n:
        findings.append((Verdict.REFUTED, f"the blocks overlap: their dimensions add up to {covered}, not {n}"))
    if covered < n and must_fill:
        findings.append((Verdict.REFUTED, f"a block is missing: they cover {covered} of {n} dimensions"))
    complete, omega = False, math.inf
    if not all(judged.reports):
        verdict = Verdict.of_all(report.verdict for report in judged.reports)
        failed = [e for e, report in enumerate(judged.reports) if report.verdict is verdict]
        findings.append((verdict, f"{listed_blocks(np.flatnonzero(np.isin(judged.entry, failed)))}: {verdict}"))
    elif not judged.of_leaders or judged.of_leaders.components is None:
        reason = "the components could not be proved equivalent or inequivalent. Give more accurate bases"
        findings.append((Verdict.INCONCLUSIVE, reason))
    else:
        firsts = _first_of_each(np.array(judged.of_leaders.components)[judged.entry])
        obstacles, omega = _independence(judged, blocks, firsts, epsilon)
        complete, findings = covered == n and not obstacles, findings + obstacles
        if labels is None:
            numbers = np.arange(1, len(judged.reports) + 1).astype(object)
            labels = numbers[np.unique(firsts, return_inverse=True)[1]].tolist()
        else:
            findings += _wrong_labels(labels, firsts)
    if findings or labels is None:
        verdict = Verdict.of_all(verdict for verdict, _ in findings)
        reason = "; ".join(text for found, text in findings if found is verdict)
        return Decomposition(verdict, complete, labels, reason), None

    count, closeness = len(set(labels)), Closeness(norm(judged.misses), omega)
    extent = "fill the space" if complete else f"are independent but cover only {covered} of {n} dimensions"
    reason = f"the blocks {extent}, in {count} inequivalent component{'s' if count > 1 else ''}"
    error = closeness.block_error if judged.as_given and count == len(judged.reports) else None
    # The matrices on any two copies differ by at most 2.1 times the sum of their misses.
    harmonised = count == len(labels) or (error is not None and up(5 * float(judged.misses.max())) <= epsilon)
    if not harmonised:
        reason += ". Whether the bases are harmonised is not settled"
    form = None if error is None else "B'*X*B"
    whole = Decomposition(Verdict.CERTIFIED, complete, labels, reason, harmonised or None, error, form)
    return whole, None if error is None else closeness
