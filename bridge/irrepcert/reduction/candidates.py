"""One candidate after another, until one is proved or no further one can be."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..numerics.blocks import Block, Label
from ..numerics.rounding import gamma
from ..report import Verdict
from ..sources import Combined
from .finding.by_algebra import Algebra, find_by_algebra
from .finding.by_commutant import find_by_commutant
from .finding.commutant import by_gradients, by_orbitals
from .finding.polish import defect_of, polish
from .finding.subspaces import Component
from .finding.unitary import UnitaryImages, unitary_frame
from .finding.words import Words
from .judge import Judge
from .layout import Layout, in_order, laid_out
from .repairing.changes import described
from .repairing.nearest import next_to
from .result import Reduction
from .supply import SAMPLES, Supply, divide

# The algebra is tried on images with less noise than this, and its blocks are kept if their defect is below this.
_QUIET, _SOUND = 1e-9, 1e-7


@dataclass(frozen=True)
class _Attempt:
    """noise: the least that is assumed of the images. quick: take short cuts, and polish only what a proof can see."""

    noise: float
    quick: bool = False


_ATTEMPTS = (_Attempt(0.0, quick=True), _Attempt(0.0), _Attempt(1e-7), _Attempt(1e-4))


def _components(judge: Judge, supply: Supply, frame: UnitaryImages, words: Words, quick: bool) -> list[Component]:
    """By the cheapest route that works."""
    judge.progress("finding the commutant", 0, 1)
    orbitals = by_orbitals(words, supply.group if frame.forth is None else None)
    judge.progress("finding the commutant", 1, 1)
    if orbitals is None and quick and words.noise < _QUIET:
        algebra = Algebra(words, supply.lie if frame.forth is None else (), supply.discrete)
        components = find_by_algebra(algebra, judge.progress)
        if defect_of(components, words) < _SOUND:
            return components
    return find_by_commutant(orbitals or by_gradients(words), words, judge.progress)


def _unseen(frame: UnitaryImages, words: Words) -> float:
    """A relative defect that the proof's own rounding terms hide. It uses sharper products where there is a frame."""
    if frame.forth is not None:
        return 0.0
    return max(gamma(words.n), *(image.rounding(words.is_complex) / 2 for image in frame.images)) / 10


def _candidate(
    judge: Judge, supply: Supply, blocks: Sequence[Block], labels: list[Label] | None, attempt: _Attempt
) -> Layout:
    frame = unitary_frame(supply, judge.rng, attempt.quick)
    words = Words(frame.images, max(frame.noise, attempt.noise), judge.field == "C", judge.rng)
    goal = max(3e-15, _unseen(frame, words)) if attempt.quick else 1e-16
    components = polish(_components(judge, supply, frame, words, attempt.quick), words, goal, judge.progress)
    components = in_order(components, frame)
    if not blocks:
        return laid_out(components, frame, None, [])
    components, located = next_to(blocks, components, frame, judge.rng)
    return described(components, frame, blocks, labels, located)


def _rank(reduction: Reduction) -> tuple[bool, bool, bool]:
    return reduction.error < math.inf, bool(reduction), reduction.report.verdict is not Verdict.REFUTED


def _is_final(reduction: Reduction, proof: Combined, attempt: _Attempt, epsilon: float) -> bool:
    """Whether no other candidate would do better."""
    report = reduction.report
    if reduction.error < math.inf or report.samples_needed:
        return True
    if report.verdict is Verdict.REFUTED:
        return False
    # Blocks that are polished to the end, and still too far for ε, do not get nearer.
    if not attempt.quick and any(block.distance > epsilon for block in report.blocks):
        return True
    dimensions = [block.dimension for block in report.blocks]
    return all(source.worked_out(proof.checks, dimensions).obstacle for source in proof.sources)


def search(
    judge: Judge, combined: Combined, supply: Supply, blocks: Sequence[Block], labels: list[Label] | None
) -> Reduction:
    """The first candidate that is proved, or else the best."""
    best: Reduction | None = None
    for number, attempt in enumerate(_ATTEMPTS, 1):
        if number > 1:
            supply = divide(combined, SAMPLES * number, judge.progress)
        latest = judge.reduction(supply, _candidate(judge, supply, blocks, labels, attempt))
        if best is None or _rank(latest) > _rank(best):
            best = latest
        if _is_final(latest, supply.proof, attempt, judge.options.epsilon):
            break
    assert best is not None
    return judge.final(best)
