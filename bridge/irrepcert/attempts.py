"""Runs a method on each source in turn, within one budget for p."""

from dataclasses import replace
from functools import partial

from . import spectral
from .errors import LimitError
from .numerics import checks
from .numerics.images import CHEAP_DIMENSION
from .proof.gauge import Gauge, Unsettled
from .proof.probes import Allowance
from .proof.problem import BlockProblem, Findings
from .proof.progress import single_step
from .proof.restarts import gauged
from .report import Options, Verdict
from .sources import Combined, Generators, Relations, Source

# This part of p is set aside for probing samples that are costly to measure.
_PROBED = 2.0**-10


def _give_up(reason: str, gauge: Gauge) -> Findings:
    """Stands for a proof that cannot start. By then the gauge has checked the images, so bad ones get their error."""
    raise gauge.unsettled(reason, ())


def _walk(problem: BlockProblem, options: Options) -> Findings:
    """The walk method on each block, with the spectral method for all that the paper does not cover."""
    from .walk.all_blocks import run

    if problem.source.obstacle:
        return gauged(problem, problem.source.open(problem.p), partial(_give_up, problem.source.obstacle))
    # The paper has no certificate for the whole or for further claims, so the spectral one does. The two share p.
    alone = problem.components is None and not problem.claims.names
    part = problem if alone else replace(problem, p=problem.p / 2)
    chosen = dict(options.walk or {})
    if chosen.get("delta_conf") is not None:
        chosen["delta_conf"] = checks.between(chosen["delta_conf"], "delta_conf", options.p, 1) * (part.p / options.p)
    findings = run(replace(part, components=None), chosen, shares=options.p / part.p)
    if alone:
        return findings
    whole = spectral.run(replace(part, field=findings.field))
    needed = max(findings.samples_needed or 0, whole.samples_needed or 0) or None
    return replace(
        findings, decomposition=whole.decomposition, claims=whole.claims, p=findings.p + whole.p, samples_needed=needed
    )


def _rank(findings: Findings) -> tuple[bool, int]:
    """A refutation is never given up for another source's answer; otherwise the one with less left open wins."""
    return Verdict.REFUTED in findings.verdicts, -findings.verdicts.count(Verdict.INCONCLUSIVE)


def _posed(problem: BlockProblem, given: Source, relations: Relations | None, walks: bool) -> BlockProblem:
    """The problem for one source, with its group worked out where that can be done."""
    seen = max(given.error_seen(), 0.0 if relations is None else relations.error_seen(given.image_error))
    if given.kind == "haar":
        aside = problem.p * _PROBED if problem.n > CHEAP_DIMENSION else 0.0
        return replace(problem, source=given, error_seen=seen, p=problem.p - 2 * aside, allowance=Allowance(aside))
    with single_step(problem.progress, "working out the group"):
        source = given.worked_out(problem.checks, None if walks else [block.dimension for block in problem.blocks])
    own = set(source.stored())
    further = [image for image in problem.checks if image not in own]
    return replace(problem, source=source, checks=further, error_seen=max(seen, source.error_seen()))


def is_tentative(source: Source, combined: Combined) -> bool:
    """Whether these are generators without a promise, beside stored samples. They may generate only a subgroup."""
    bare = isinstance(source, Generators) and source.diameter is None
    return bare and any(other.kind == "haar" and other.stored() for other in combined.sources)


def best_findings(combined: Combined, problem: BlockProblem, options: Options) -> Findings:
    """The answer from the first source that leaves nothing open, or else the best answer."""
    walks = options.method == "walk"
    sources = [source for source in combined.sources if not (walks and is_tentative(source, combined))]
    share = problem.p / max(1, sum(walks or source.kind == "haar" for source in sources))
    attempts: list[Findings] = []
    spent = 0.0
    stored = [image for source in combined.sources for image in source.stored()]
    for source in sources:
        own = replace(problem, p=share, stored=stored)
        try:
            own = _posed(own, source, combined.relations, walks)
            findings = _walk(own, options) if walks else spectral.run(own)
        except Unsettled as failure:
            # This answer claims nothing, so it has p = 0.
            findings = own.left_open(failure.reason, failure.field, 0.0, failure.assumptions, None)
        except LimitError:
            # The work depends on the source, so another may stay within the limit.
            if source is sources[-1] and not attempts:
                raise
            continue
        findings = replace(findings, p=findings.p + own.allowance.spent)
        attempts.append(replace(findings, p=min(1.0, spent + findings.p)))
        if Verdict.INCONCLUSIVE not in findings.verdicts:
            break
        # An attempt with too few samples certifies nothing, so it spends no more than its share.
        spent += min(findings.p, share)
    return max(reversed(attempts), key=_rank)
