"""The order of the proofs: invariance, irreducibility, the whole, the types, and last the further claims."""

from dataclasses import replace
from functools import partial

from ..numerics.images import Image
from ..proof.gauge import Gauge, Unsettled
from ..proof.problem import BlockProblem, Findings
from ..proof.restarts import gauged
from ..sources import Feed
from .irreducibility.isotypic import split_isotypic
from .irreducibility.parts import PartsView
from .irreducibility.real_type import real_type
from .irreducibility.splitting import Splitting, plainly_irreducible, split
from .observer import Observer
from .stored_images import contradictions
from .verdicts import block_verdict, too_few, with_type
from .whole import counting
from .whole.verdict import lengths, whole_verdict, with_bases

# A block is tested for irreducibility if it is this near to an invariant subspace. Any distance below 1 gives the two
# the same dimension, and every ε is below this.
_RESTRICTABLE = 0.5


def run(problem: BlockProblem) -> Findings:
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


def _splittings(observer: Observer, counted: bool) -> dict[int, Splitting]:
    """Test the irreducibility of the blocks that may be within ε of invariant. If `counted`, it is already proved."""
    problem, placer = observer.problem, observer.placer
    near = [j for j, lower in enumerate(placer.lower) if lower <= problem.epsilon and not observer.sweep.short]
    examined = [j for j in near if placer.placements[j].distance < _RESTRICTABLE or placer.supposes]
    plain = set(examined) if counted else plainly_irreducible(observer, examined)
    examine = split_isotypic if problem.isotypic else split
    tasks = {j: examine(observer, j) for j in examined if j not in plain}
    return dict.fromkeys(plain, Splitting(True, 1)) | observer.complete(tasks, "examining the other blocks")


def _prove(problem: BlockProblem, feed: Feed, gauge: Gauge) -> tuple[Findings, list[Image]]:
    """The findings of one start, and the stored images that contradict them."""
    indices = range(len(problem.blocks))
    sweep = feed.sweep(len(indices) + lengths(problem) + gauge.product.lengths)
    if sweep.count == 0:
        reason = too_few(feed, 1.0, problem.p)
        return problem.left_open(reason, gauge.freeze_field(), 1.0, gauge.assumptions(), feed.needed), []
    observer = Observer(problem, feed, gauge, sweep)
    classes = counting.classes(observer)
    splittings = _splittings(observer, counted=classes is not None)
    reports = [block_verdict(observer, j, splittings.get(j)) for j in indices]
    copies = {j: each.copy for j, each in splittings.items() if each.copy is not None}
    irreducibles = PartsView(observer, copies) if copies else observer
    whole, size = (None, 0.0) if problem.components is None else whole_verdict(observer, reports, irreducibles, classes)

    # Without a group, images that are not unitary have no frame in which to read a type.
    if observer.field == "R" and (observer.frame.is_identity or not problem.source.obstacle):
        tasks = {j: real_type(irreducibles, j, splittings[j].multiplicity) for j in indices if reports[j]}
        for j, name in irreducibles.complete(tasks, "proving types").items():
            reports[j] = with_type(observer, reports[j], name)

    further = None
    if problem.claims.names:
        from .claims.verdicts import ClaimsProver  # Most runs have no such claims, and save this import.

        further = ClaimsProver(observer, reports, whole)

    # A later sweep may have shown a leak that the first one missed. That is certain, so it overrules.
    if overruled := [j for j in indices if reports[j] and observer.placer.lower[j] > problem.epsilon]:
        for j in overruled:
            reports[j] = block_verdict(observer, j, None)
        whole, size = (None, size) if whole is None else whole_verdict(observer, reports, irreducibles, classes)
        further = ClaimsProver(observer, reports, whole) if further else None
    whole = None if whole is None else with_bases(observer, whole, reports, size)
    claims, whole = further.verdicts(whole, size) if further else ([], whole)
    contradicting, overlooked = contradictions([observer, *(further.kernels.observers if further else ())])
    p, sample = feed.spent + overlooked, observer.placer.sample
    return Findings(reports, whole, observer.field, p, gauge.assumptions(), feed.needed, sample, claims), contradicting
