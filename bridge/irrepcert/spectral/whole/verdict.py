"""The decomposition as a whole: the blocks are independent, fill the space, and are grouped by equivalence."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...numerics.blocks import by_label
from ...numerics.checked_algebra import singular_range
from ...numerics.printed import bound, listed_blocks, lower_bound
from ...numerics.rounding import adjoint, norm, norm_below, residual_norm, up
from ...numerics.runs import starts_of
from ...proof import objections as wording
from ...proof.objections import DEPENDENT, Objection
from ...proof.problem import BlockProblem
from ...report import BlockReport, Decomposition, Verdict
from ..observer import Observer
from ..view import View
from .block_error import block_error
from .equivalence import Characters, compare
from .harmonised import mismatches


def lengths(problem: BlockProblem) -> int:
    """How many lengths ‖U_j − U_k‖ the first sweep must bound: the pairs that may turn out to share a component."""
    if problem.components is None:
        return 0
    if problem.components == "auto":
        return sum(math.comb(count, 2) for count in Counter(block.dimension for block in problem.blocks).values())
    return len(problem.components) - len(set(problem.components))


def _size_by_components(observer: Observer, reports: Sequence[BlockReport], groups: list[list[int]]) -> float | None:
    """A bound on ‖[B₁ … B_m]‖₂, if the copies in each proved component are independent and ρ is unitary.

    Inequivalent components are then exactly orthogonal, so that no product of all bases is needed.
    """
    blocks, size = observer.problem.blocks, 0.0
    if not observer.frame.is_identity:
        return None
    # Each K has an orthonormal basis within distance + ω of B.
    offsets = [report.distance + block.omega for report, block in zip(reports, blocks, strict=True)]
    for group in groups:
        high = reach = 0.0
        if group[1:]:
            if sum(blocks[j].dimension for j in group) > observer.problem.n:
                return None
            low, high = singular_range(np.hstack([blocks[j].basis for j in group]))
            if not low > (reach := up(math.hypot(*(offsets[j] for j in group)))):
                return None
        size = max(size, 1.0, high + reach)
    return up(size + math.hypot(*offsets))


def _independence(observer: Observer, reports: Sequence[BlockReport]) -> tuple[Objection | None, float]:
    """The objection to a direct sum of the invariant subspaces, if there is one; and a bound on ‖[B₁ … B_m]‖₂."""
    problem = observer.problem
    blocks, n = problem.blocks, problem.n
    dimensions = [block.dimension for block in blocks]
    if sum(dimensions) > 2 * n:
        return wording.too_many_dimensions(sum(dimensions), n), math.inf
    (low, high), reach = observer.placer.joint_range, observer.placer.joint_reach
    if low > reach:
        return None, high
    joint = np.hstack([block.basis for block in blocks])
    vector = adjoint(np.linalg.svd(joint, full_matrices=sum(dimensions) > n)[2][-1:])
    short = up(residual_norm(joint, vector) / norm_below(norm(vector), vector.size))
    weights = np.add.reduceat(np.abs(vector[:, 0]) ** 2, starts_of(dimensions))
    involved = np.flatnonzero(weights > 0.01 * weights.max())
    if sum(dimensions) > n or short <= min(problem.epsilon, DEPENDENT):
        return wording.dependent(involved), high
    if not all(reports):
        return (Verdict.INCONCLUSIVE, ""), high
    least = f"the smallest singular value of all bases, at least {lower_bound(low)}, must exceed {bound(reach)}"
    reason = f"{listed_blocks(involved)} are nearly dependent: {least}. Make the copies orthogonal"
    return (Verdict.INCONCLUSIVE, reason), high


@dataclass
class _Grouping:
    """Groups of blocks, and what is known of pairs of them: equivalent (True), inequivalent (False) or undecided."""

    view: View
    characters: Characters
    classes: dict[int, int] | None
    known: dict[tuple[int, int], bool | None]

    def _decide(self, pairs: Sequence[tuple[int, int]], counted: bool) -> None:
        tasks = {pair: compare(self.view, *pair, self.classes, counted) for pair in pairs if pair not in self.known}
        self.known |= self.view.complete(tasks, "comparing blocks")

    def within(self, groups: Sequence[Sequence[int]]) -> dict[tuple[int, int], bool | None]:
        """Whether each copy is equivalent to the first of its group."""
        pairs = [(j, group[0]) for group in groups for j in group[1:]]
        alike = [(j, group[0]) for group in groups if group[1:] for j in self.characters.alike(group[0], group[1:])]
        self._decide(alike, counted=True)
        return {pair: self.known.get(pair, False) for pair in pairs}

    def between(self, groups: Sequence[Sequence[int]]) -> dict[tuple[int, int], bool | None]:
        """Whether the first copies of different groups are equivalent. Pairs that differ in trace are left out."""
        firsts = self.characters.crowded(sorted(group[0] for group in groups))
        pairs = [(j, k) for i, k in enumerate(firsts) for j in self.characters.alike(k, firsts[i + 1 :])]
        self._decide(pairs, counted=False)
        return {pair: self.known[pair] for pair in pairs}

    def find(self) -> list[list[int]]:
        """Group by traces, then move out every copy that proves inequivalent to the first of its group."""
        indices = list(range(len(self.view.problem.blocks)))
        left = self.characters.crowded(indices)
        settled = [[j] for j in set(indices) - set(left)]
        while left:
            groups = []
            while left:
                groups.append([left[0], *self.characters.alike(left[0], left[1:])])
                left = sorted(set(left) - set(groups[-1]))
            left = sorted(j for (j, _), same in self.within(groups).items() if same is False)
            settled += [[j for j in group if j not in left] for group in groups]
        return sorted(settled)

    def judge(self, groups: Sequence[Sequence[int]]) -> list[Objection]:
        """The objections to this grouping: pairs that are filed wrongly, or are undecided."""
        objections = []
        remedy = self.view.feed.remedy
        advice = f"That takes fresh samples. {remedy}" if remedy else "Give more accurate images and bases"
        undecided = f"could not be proved equivalent or inequivalent. {advice}"
        verb = "hold irreducibles that are" if self.view.problem.isotypic else "are"
        for results, wrong in ((self.within(groups), False), (self.between(groups), True)):
            for (j, k), same in results.items():
                if same is wrong:
                    objections.append(wording.misfiled(k, j, same, verb))
                elif same is None:
                    objections.append((Verdict.INCONCLUSIVE, f"{listed_blocks([k, j])} {undecided}"))
        return objections


def _harmonised(ranges: dict[int, tuple[float, float]], epsilon: float) -> tuple[bool | None, str]:
    """Whether the copies are harmonised, from bounds (low, high) on their mismatches; and the sentence to add."""
    if apart := {j: low for j, (low, _) in ranges.items() if low > epsilon}:
        return False, (
            f". The bases are not harmonised: {listed_blocks(sorted(apart))} and the first copy in the same component "
            f"carry matrices that differ by at least {lower_bound(min(apart.values()))}, so one block per component "
            "does not describe an invariant matrix"
        )
    if unsettled := [j for j, (_, high) in ranges.items() if not high <= epsilon]:
        return None, (
            f". Whether the bases are harmonised is not settled: {listed_blocks(sorted(unsettled))} and the first "
            "copy in the same component could not be proved to carry the same matrices, to within epsilon"
        )
    return True, ""


def whole_verdict(
    observer: Observer, reports: Sequence[BlockReport], view: View, classes: dict[int, int] | None
) -> tuple[Decomposition, float]:
    """The verdict on the whole, given the verdicts on the blocks; and a bound on ‖[B₁ … B_m]‖₂.

    view: one irreducible from each block. classes: the result of `counting.classes`.
    """
    problem = observer.problem
    labels = problem.components if isinstance(problem.components, list) else None
    covered = sum(block.dimension for block in problem.blocks)
    groups: list[list[int]] = []
    to_labels: list[Objection] = []
    if all(reports):
        grouping = _Grouping(view, Characters(view), classes, {})
        groups = grouping.find() if labels is None else list(by_label(labels).values())
        to_labels = grouping.judge(groups)
    size = _size_by_components(observer, reports, groups) if groups and not to_labels and classes is None else None
    obstacle, size = _independence(observer, reports) if size is None else (None, size)
    complete = obstacle is None and covered == problem.n and all(reports)
    objections = [obstacle] if obstacle else []
    if covered < problem.n and problem.complete:
        objections.append(wording.too_few_dimensions(covered, problem.n))
    if not all(reports):
        verdict = Verdict.of_all(report.verdict for report in reports)
        failed = listed_blocks([j for j, report in enumerate(reports) if report.verdict is verdict])
        objections.append((verdict, f"{failed}: {verdict}"))
    elif labels is None:
        # The grouping is our own guess, so its failure refutes nothing.
        to_labels = [(Verdict.INCONCLUSIVE, text) for _, text in to_labels]
        number = {j: label for label, group in enumerate(groups, 1) for j in group}
        labels = None if to_labels else [number[j] for j in range(len(reports))]
    if objections or to_labels or labels is None:
        return wording.rejected(objections + to_labels, complete, labels), size
    return wording.accepted(covered, problem.n, labels), size


def with_bases(observer: Observer, whole: Decomposition, reports: Sequence[BlockReport], size: float) -> Decomposition:
    """Add `harmonised` and the block error to a certified decomposition, if the caller gave a basis of each copy."""
    given = observer.problem.given_bases
    if not given or not whole or whole.components is None or any((each.multiplicity or 1) > 1 for each in reports):
        return whole
    groups = list(by_label(whole.components).values())
    ranges = {j: found for group in groups for j, found in mismatches(observer, group, given).items()}
    harmonised, remark = _harmonised(ranges, observer.problem.epsilon)
    error, form = block_error(observer, groups, reports, size, whole.complete)
    return replace(whole, reason=whole.reason + remark, harmonised=harmonised, block_error=error, block_form=form)
