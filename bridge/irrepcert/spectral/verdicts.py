"""From bounds to the verdict on one block, with its reason."""

from dataclasses import replace

import numpy as np

from ..numerics.printed import bound, exactly, lower_bound
from ..numerics.rounding import up
from ..proof.problem import BlockProblem
from ..report import BlockReport, Verdict
from ..sources import Feed
from .irreducibility.splitting import Splitting
from .observer import Observer

# The largest number of two digits that epsilon may be.
_LARGEST_EPSILON = 0.49
# The digits of single precision. Data that were rounded to fewer gain nothing from a wider type.
_SINGLE = 7


def too_few(feed: Feed, supported: float, p: float) -> str:
    """The reason for every claim that a short list of samples leaves open."""
    if feed.needed is None:
        return f"too few samples: the proof needs fresh ones after the first. {feed.remedy}"
    shortfall = f"p = {exactly(p)} needs {feed.needed}, and these support only p = {bound(supported)}"
    return f"too few samples: {shortfall}. Give more"


def within_reach(epsilon: float, problem: BlockProblem) -> str:
    """Says which larger ε would be certified. With samples that holds for this run only, as the next reads others."""
    return f"epsilon = {epsilon:.1e} is within reach{' in this run' if problem.source.kind == 'haar' else ''}"


def _not_close_enough(observer: Observer, j: int) -> str:
    problem, placement, gauge = observer.problem, observer.placements[j], observer.gauge
    block, distance = problem.blocks[j], placement.distance
    reason = f"invariance: the proven distance ({bound(distance)}) exceeds epsilon = {exactly(problem.epsilon)}"
    reach = min(1.5 * distance, _LARGEST_EPSILON)
    larger = within_reach(reach, problem) if distance < reach else "no epsilon is within reach"
    if (gauge.single or block.single) and min(gauge.digits or _SINGLE, block.digits or _SINGLE) >= _SINGLE:
        return f"{reason}. The data are in single precision: {larger}, or compute them in double precision"
    for what, digits in (("images are", gauge.digits), ("block is", block.digits)):
        if digits is not None and digits == min(filter(None, (gauge.digits, block.digits))):
            return f"{reason}. The {what} rounded to {digits} digits: {larger}, or give more digits"
    if block.slack > distance / 2:
        cause = "is badly conditioned" if block.given is not None else "is not quite a projector"
        return f"{reason}, because the block {cause}. Give an orthonormal basis; as it is, {larger}"
    remedies = ["refine the basis"]
    if placement.floor >= distance / 2:
        error = gauge.error.freeze()
        reason += f", mostly from the image error ({error:.2g}) and rounding" if error > 0 else ", mostly from rounding"
        remedies = ["give more accurate images"] if error > 0 else []
    if observer.sweep.ball > distance / 4:
        remedies.append("give denser generators")
    elif observer.sweep.factor > 2 and not observer.placer.averaged:
        remedies.append(f"give Haar samples (this source multiplies errors by {observer.sweep.factor:.3g})")
    if not observer.frame.is_identity:
        remedies.append("use coordinates in which the images are unitary")
    return f"{reason}. As it is, {larger}" + "".join(f"; or {remedy}" for remedy in remedies)


def _without_group(observer: Observer, j: int, splitting: Splitting | None) -> str:
    """What was proved although no length could be bounded."""
    reason, block = observer.problem.source.obstacle, observer.problem.blocks[j]
    proved = []
    if block.dimension == observer.problem.n:
        proved.append("the block is the whole space, so it is invariant")
    elif observer.frame.is_identity:
        proved.append(f"no generator moves the block by more than {bound(observer.placer.moves[j] + 2 * block.slack)}")
    else:
        proved.append("no generator shows the block to be further than epsilon from invariant")
    if splitting is not None and splitting.irreducible and splitting.copy is None:
        proved.append("any invariant subspace within epsilon of it is irreducible")
    return f"{reason}. Proved all the same: {', and '.join(proved)}"


def _reducible(observer: Observer, j: int, splitting: Splitting) -> BlockReport | None:
    """The refutation by a proper invariant part of K, unless ε leaves room for some other, irreducible subspace."""
    block, placement, part = observer.problem.blocks[j], observer.placements[j], splitting.part
    reach = up(observer.frame.condition * (observer.problem.epsilon + placement.distance))
    if part is None or not (reach < 1 or block.dimension == observer.problem.n):
        return None
    witness = np.linalg.qr(block.basis @ (part if placement.mix is None else placement.mix @ part))[0]
    reason = (
        f"irreducibility: the block is reducible over {observer.field}, with an invariant part of dimension "
        f"{part.shape[1]} (the witness). Split it further"
    )
    if observer.problem.isotypic:
        reason = (
            f"isotypy: the block holds inequivalent irreducibles over {observer.field}. An invariant part of dimension "
            f"{part.shape[1]} (the witness) lacks one of them. Split it further"
        )
    elif splitting.seems_isotypic:
        reason += "; or, if it is meant to be a multiple of one irreducible, set the option isotypic"
    evidence = {"witness_distance": splitting.part_distance}
    return BlockReport(Verdict.REFUTED, block.dimension, placement.distance, reason, None, witness, evidence)


def with_type(observer: Observer, report: BlockReport, name: str | None) -> BlockReport:
    """The report on a certified real block, with its type, or else with the reason why that is not proved."""
    obstacle = observer.problem.source.obstacle
    remedy = f": {obstacle}" if obstacle else f". {observer.feed.remedy or 'Give more accurate images'}"
    return replace(report, type=name, reason=report.reason + ("" if name else f"; its type is not proved{remedy}"))


def block_verdict(observer: Observer, j: int, splitting: Splitting | None) -> BlockReport:
    """The verdict on block j. `splitting` is None if irreducibility was not examined."""
    problem, lower = observer.problem, observer.placer.lower[j]
    block, distance = problem.blocks[j], observer.placements[j].distance

    def report(verdict: Verdict, reason: str) -> BlockReport:
        return BlockReport(verdict, block.dimension, distance, reason, evidence={"distance_at_least": lower})

    if lower > problem.epsilon:
        return report(
            Verdict.REFUTED,
            f"invariance: the block is at least {lower_bound(lower)} from every invariant subspace, more than "
            f"epsilon = {exactly(problem.epsilon)}. Recompute or refine it",
        )
    if observer.sweep.short:
        return report(Verdict.INCONCLUSIVE, too_few(observer.feed, observer.feed.spent, problem.p))
    if splitting is not None and (refutation := _reducible(observer, j, splitting)) is not None:
        return refutation
    if problem.source.obstacle and not (distance <= problem.epsilon and splitting and splitting.irreducible):
        return report(Verdict.INCONCLUSIVE, _without_group(observer, j, splitting))
    if splitting is None or not distance <= problem.epsilon:
        return report(Verdict.INCONCLUSIVE, _not_close_enough(observer, j))
    within = f"within {bound(distance)} of an invariant subspace"
    if splitting.irreducible and problem.isotypic:
        d = block.dimension if splitting.copy is None else splitting.copy.basis.shape[1]
        count = block.dimension // d
        reason = f"{within}, {count} cop{'y' if count == 1 else 'ies'} of an irreducible of dimension {d}"
        return replace(report(Verdict.CERTIFIED, f"{reason} over {observer.field}"), multiplicity=count)
    if splitting.irreducible:
        return report(Verdict.CERTIFIED, f"{within}, irreducible over {observer.field}")
    test = "isotypy" if problem.isotypic else "irreducibility"
    if splitting.irreducible is False:
        fault = "holds inequivalent irreducibles" if problem.isotypic else "is reducible"
        return report(Verdict.INCONCLUSIVE, f"{test}: the nearest invariant subspace {fault}. Lower epsilon")
    advice = "Give more accurate images and bases, or other elements"
    if observer.feed.remedy:
        advice = f"Deciding that takes fresh samples. {observer.feed.remedy}"
    return report(Verdict.INCONCLUSIVE, f"{test}: {splitting.obstacle}. {advice}")
