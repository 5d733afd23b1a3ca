"""One candidate after another, until one is proved or no further one can be."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..models.group import MonomialGroup
from ..models.monomial.model import monomial_model
from ..numerics.block_lists import SparseBlocks
from ..numerics.blocks import Block, Label
from ..numerics.rounding import gamma
from ..orbitwise.action import MonomialAction
from ..report import Verdict
from ..sources import Combined, LieAlgebra
from .bases.layout import Layout, in_order, laid_out, without_dust
from .coordinates.dense import require_dense_room
from .finding.by_algebra import Algebra, find_by_algebra
from .finding.by_commutant import find_by_commutant
from .finding.by_kinds import as_components, find_by_kinds
from .finding.by_weights import dense_by_weights
from .finding.commutant import by_gradients
from .finding.polish import defect_of, polish
from .finding.subspaces import Component
from .finding.unitary import UnitaryImages, unitary_images
from .finding.words import Words
from .proving.judge import Judge
from .proving.supply import SAMPLES, Supply, divide
from .repairing.by_orbits import repair_by_orbits
from .repairing.changes import described
from .repairing.nearest import next_to
from .result import Reduction

# The algebra is tried on images with less noise than this, and its blocks are kept if their defect is below this.
_QUIET, _SOUND = 1e-9, 1e-7
# The relative defect to which blocks are polished at first, and in later attempts.
_GOAL, _FINEST = 3e-15, 1e-16

#: The blocks that `repair` was given; an empty list for `decompose`.
Given = list[Block] | SparseBlocks


@dataclass(frozen=True)
class _Attempt:
    """noise: the least that is assumed of the images. quick: take short cuts, and polish only what a proof can see."""

    noise: float
    quick: bool = False


_ATTEMPTS = (_Attempt(0.0, quick=True), _Attempt(0.0), _Attempt(1e-7), _Attempt(1e-4))


def _components(judge: Judge, supply: Supply, frame: UnitaryImages, words: Words, quick: bool) -> list[Component]:
    """By the cheapest route that works."""
    known = supply.group.model if isinstance(supply.group, MonomialGroup) and frame.forth is None else None
    if (model := known or monomial_model(words.generators, tolerance=None)) is not None:
        action = supply.action or MonomialAction(model, None)
        return as_components(
            *find_by_kinds(action, words.is_complex, _GOAL, judge.rng, judge.progress), np.arange(words.n)
        )
    if quick and words.noise < _QUIET:
        lie = supply.lie if frame.forth is None else ()
        components = dense_by_weights(lie, supply.discrete, judge.rng, judge.progress) if words.is_complex else None
        components = components or find_by_algebra(Algebra(words, lie, supply.discrete), judge.progress)
        if defect_of(components, words) < _SOUND:
            return components
    return find_by_commutant(by_gradients(words), words, judge.progress)


def _unseen(frame: UnitaryImages, words: Words) -> float:
    """A relative defect that the proof's own rounding terms hide. It uses sharper products where there is a frame."""
    if frame.forth is not None:
        return 0.0
    return max(gamma(words.n), *(image.rounding(words.is_complex) / 2 for image in frame.images)) / 10


def _by_orbits(
    judge: Judge, action: MonomialAction, given: SparseBlocks | None, labels: list[Label] | None, quick: bool
) -> Layout:
    """A candidate that stays sparse."""
    bases, widths = find_by_kinds(action, judge.field == "C", _GOAL if quick else _FINEST, judge.rng, judge.progress)
    counts = np.bincount(bases.components[bases.originals]).tolist()
    ours = Layout(bases, [label for label, count in enumerate(counts, 1) for _ in range(count)], widths, [])
    return ours if given is None else repair_by_orbits(given, labels, ours, action, judge.task)


def _candidate(judge: Judge, supply: Supply, blocks: Given, labels: list[Label] | None, attempt: _Attempt) -> Layout:
    if supply.action is not None and (isinstance(blocks, SparseBlocks) or not blocks):
        return _by_orbits(
            judge, supply.action, blocks if isinstance(blocks, SparseBlocks) else None, labels, attempt.quick
        )
    assert isinstance(blocks, list)
    require_dense_room(supply.images[0].n, judge.field)
    frame = unitary_images(supply, judge.rng, attempt.quick)
    words = Words(frame.images, max(frame.noise, attempt.noise), judge.field == "C", judge.rng)
    goal = max(_GOAL, _unseen(frame, words)) if attempt.quick else _FINEST
    components = polish(_components(judge, supply, frame, words, attempt.quick), words, goal, judge.progress)
    components = in_order(components, frame)
    if blocks:
        components, located = next_to(blocks, components, frame, judge.rng)
        layout = described(components, frame, blocks, labels, located)
    else:
        layout = laid_out(components, frame, None, [])
    return replace(layout, bases=[without_dust(basis) for basis in layout.bases]) if judge.sparse else layout


def _rank(reduction: Reduction) -> tuple[bool, bool, bool]:
    return reduction.error < math.inf, bool(reduction), reduction.report.verdict is not Verdict.REFUTED


def _is_final(reduction: Reduction, supply: Supply, attempt: _Attempt, epsilon: float) -> bool:
    """Whether no other candidate would do better."""
    report, proof = reduction.report, supply.proof
    if reduction.error < math.inf or report.samples_needed:
        return True
    if supply.action is not None:
        # The later attempts are for noisy images.
        return not attempt.quick
    if report.verdict is Verdict.REFUTED:
        return False
    # Blocks that are polished to the end, and still too far for ε, do not get nearer.
    if not attempt.quick and any(block.distance > epsilon for block in report.blocks):
        return True
    # A Lie algebra's bound on any distance is at least what the error of its exponentials makes it.
    if any(isinstance(each, LieAlgebra) and each.factor * each.error_seen() > epsilon for each in proof.sources):
        return len(proof.sources) == 1
    dimensions = [block.dimension for block in report.blocks]
    return all(source.worked_out(proof.checks, dimensions).obstacle for source in proof.sources)


def search(judge: Judge, combined: Combined, supply: Supply, blocks: Given, labels: list[Label] | None) -> Reduction:
    """The first candidate that is proved, or else the best."""
    best: Reduction | None = None
    for number, attempt in enumerate(_ATTEMPTS, 1):
        if number > 1 and supply.action is None:
            supply = divide(combined, SAMPLES * number, judge.progress)
        latest = judge.reduction(supply, _candidate(judge, supply, blocks, labels, attempt))
        if best is None or _rank(latest) > _rank(best):
            best = latest
        if _is_final(latest, supply, attempt, judge.options.epsilon):
            break
    assert best is not None
    return judge.final(best)
