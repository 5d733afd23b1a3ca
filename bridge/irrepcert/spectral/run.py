"""The order of the proofs: invariance, irreducibility, the whole, the types, and last the further claims."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ..numerics.images import Image
from ..proof.gauge import Gauge, Unsettled
from ..proof.problem import Findings, Problem
from ..proof.restarts import gauged
from ..report import BlockReport, Decomposition, Verdict
from ..sources import Feed
from .irreducibility.isotypic import split_isotypic
from .irreducibility.parts import PartsView
from .irreducibility.real_type import real_type
from .irreducibility.splitting import Splitting, plainly_irreducible, split
from .observer import Observer
from .stored_images import contradictions
from .verdicts import block_verdict, too_few
from .whole import counting
from .whole import verdict as whole

if TYPE_CHECKING:
    from .claims.verdicts import Examination

# Restriction needs K to have the block's dimension, which any distance below 1 gives. Every ε is below this.
_RESTRICTABLE = 0.5


def run(problem: Problem) -> Findings:
    """Certify with the spectral method.

    A stored image that contradicts a bound from samples shows that its small chance of failing has come about, or that
    they are not Haar-random. Starting again, with every bound made to cover that image, costs no further p. A bound
    that cannot fail is contradicted only from outside its group, and that ends the attempt.
    """
    while True:
        feed = problem.source.open(problem.p)
        findings, contradicting = gauged(problem, feed, partial(_prove, problem, feed))
        if not contradicting:
            return findings
        if feed.repeats:
            reason = "an image from another source contradicts what holds for this one, so it lacks some generators"
            raise Unsettled(reason, findings.field, findings.assumptions)
        problem = replace(problem, checks=[*problem.checks, *contradicting])


def _without_samples(problem: Problem, feed: Feed, gauge: Gauge) -> Findings:
    reason = too_few(feed, 1.0, problem.p)
    blocks = [BlockReport(Verdict.INCONCLUSIVE, block.dimension, math.inf, reason) for block in problem.blocks]
    decomposition = None if problem.components is None else Decomposition(Verdict.INCONCLUSIVE, False, None, reason)
    return Findings(blocks, decomposition, gauge.field, 1.0, gauge.assumptions(), feed.needed)


def _examine(
    observer: Observer, reports: list[BlockReport], decomposition: Decomposition | None
) -> "Examination | None":
    """That of the further claims. Most runs have none, and need not import their proofs."""
    if not observer.problem.claims.names:
        return None
    from .claims.verdicts import Examination

    return Examination(observer, reports, decomposition)


def _prove(problem: Problem, feed: Feed, gauge: Gauge) -> tuple[Findings, list[Image]]:
    indices = range(len(problem.blocks))
    sweep = feed.sweep(len(indices) + whole.lengths(problem) + (gauge.metric is not None))
    if sweep.count == 0:
        return _without_samples(problem, feed, gauge), []
    observer = Observer(problem, feed, gauge, sweep)

    examined = [
        j
        for j in indices
        if not sweep.short
        and observer.lower[j] <= problem.epsilon
        and (observer.placements[j].distance < _RESTRICTABLE or observer.supposes)
    ]
    observer.classes = counting.classes(observer)
    plain = plainly_irreducible(observer, examined) if observer.classes is None else set(examined)
    examine, others = split_isotypic if problem.isotypic else split, [j for j in examined if j not in plain]
    found = observer.complete([examine(observer, j) for j in others], "examining the other blocks")
    splittings = dict.fromkeys(plain, Splitting(True, multiplicity=1)) | dict(zip(others, found, strict=True))
    reports = [block_verdict(observer, j, splittings.get(j)) for j in indices]
    copies = {j: each.copy for j, each in splittings.items() if each.copy is not None}
    irreducibles = PartsView(observer, copies) if copies else observer

    decomposition, size = (
        (None, 0.0) if problem.components is None else whole.decompose(observer, reports, irreducibles)
    )

    # Without a group, images that are not unitary have no frame in which to read a type.
    if observer.field == "R" and not (problem.source.obstacle and gauge.metric is not None):
        typed = [j for j in indices if reports[j]]
        tasks = [real_type(irreducibles, j, splittings[j].multiplicity) for j in typed]
        types = irreducibles.complete(tasks, "proving types")
        for j, name in zip(typed, types, strict=True):
            remedy = f": {problem.source.obstacle}" if problem.source.obstacle else ""
            note = (
                ""
                if name
                else "; its type is not proved" + (remedy or f". {feed.remedy or 'Give more accurate images'}")
            )
            reports[j] = replace(reports[j], type=name, reason=reports[j].reason + note)

    examination = _examine(observer, reports, decomposition)

    # A later sweep may have shown a leak that the first one missed. That is certain, so it overrules.
    overruled = [j for j in indices if reports[j] and observer.lower[j] > problem.epsilon]
    for j in overruled:
        reports[j] = block_verdict(observer, j, None)
    if overruled and decomposition is not None:
        decomposition, size = whole.decompose(observer, reports, irreducibles)
    if overruled:
        examination = _examine(observer, reports, decomposition)
    if decomposition is not None:
        decomposition = whole.with_bases(observer, decomposition, reports, size)
    claims, decomposition = examination.verdicts(decomposition, size) if examination else ([], decomposition)
    contradicting, overlooked = contradictions([observer, *(examination.kernels.observers if examination else ())])
    p, assumptions = feed.spent + overlooked, gauge.assumptions()
    findings = Findings(reports, decomposition, observer.field, p, assumptions, feed.needed, observer.sample, claims)
    return findings, contradicting
