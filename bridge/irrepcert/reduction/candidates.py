"""One candidate after another, until one is proved or no further one can be."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..models.group import MonomialGroup
from ..models.lie.group import rough_basis
from ..models.monomial.model import monomial_model
from ..numerics.block_lists import LARGEST_DENSE, SparseBlocks
from ..numerics.blocks import Block, Label
from ..numerics.rounding import gamma
from ..orbitwise.action import MonomialAction
from ..proof.progress import single_step
from ..report import Verdict
from ..sources import Combined, LieAlgebra
from ..weightwise.action import LARGEST_EXPONENTIAL, lie_action
from .bases.layout import Layout, block_labels
from .coordinates.dense import require_dense_room
from .finding.arranging import in_order, laid_out, without_dust
from .finding.by_algebra import Algebra, find_by_algebra
from .finding.by_commutant import sound_or_by_gradients
from .finding.by_kinds import as_components, find_by_kinds
from .finding.by_weights import dense_by_weights, find_by_weights, require_room, sparse_layout, weight_spaces
from .finding.polish import polish
from .finding.subspaces import Component
from .finding.unitary import UnitaryImages, unitary_images
from .finding.words import Words
from .proving.judge import Judge
from .proving.supply import SAMPLES, Supply, divide
from .repairing.by_orbits import repair_by_orbits
from .repairing.changes import described
from .repairing.nearest import next_to
from .result import Reduction

# The short cuts are tried on images with less noise than this.
_QUIET = 1e-9
# The relative defect to which blocks are polished at first, and in later attempts.
_GOAL, _FINEST = 3e-15, 1e-16
# Up to this n the dense proof of a Lie algebra is as quick as the sparse one, and its bound on the error is smaller.
_SMALL_LIE = 128
# A block that is proved to be this near was found well. No other candidate would be proved to be nearer.
_WELL_FOUND = 1e-6

#: The blocks that `repair` was given; an empty list for `decompose`.
Given = list[Block] | SparseBlocks


@dataclass(frozen=True)
class _Attempt:
    """How one candidate is looked for.

    noise: the least error that the images are taken to have.
    quick: take short cuts, and do not polish beyond what the proof's own rounding lets it show.
    """

    noise: float
    quick: bool = False


# `Judge.after_choosing` relies on there being at most four.
_ATTEMPTS = (_Attempt(0.0, quick=True), _Attempt(0.0), _Attempt(1e-7), _Attempt(1e-4))


def _components(judge: Judge, supply: Supply, frame: UnitaryImages, words: Words, quick: bool) -> list[Component]:
    """The components as dense arrays, by the cheapest search that works."""
    known = supply.group.model if isinstance(supply.group, MonomialGroup) and frame.forth is None else None
    if (model := known or monomial_model(words.generators, tolerance=None)) is not None:
        action = supply.action or MonomialAction(model, None)
        return as_components(
            *find_by_kinds(action, words.is_complex, _GOAL, judge.rng, judge.progress), np.arange(words.n)
        )
    components: list[Component] = []
    if quick and words.noise < _QUIET:
        lie = supply.lie if frame.forth is None else ()
        if words.is_complex:
            components = dense_by_weights(lie, supply.discrete, judge.rng, judge.progress)
        components = components or find_by_algebra(Algebra(words, lie, supply.discrete), judge.progress)
    return sound_or_by_gradients(components, words, judge.progress)


def _unseen(frame: UnitaryImages, words: Words) -> float:
    """A relative defect too small to show beside the proof's rounding terms; 0 for images that are not unitary.

    For those the proof uses products with far less rounding.
    """
    if frame.forth is not None:
        return 0.0
    return max(gamma(words.n), *(image.rounding(words.is_complex) / 2 for image in frame.images)) / 10


def _by_orbits(
    judge: Judge, action: MonomialAction, given: SparseBlocks | None, labels: list[Label] | None, quick: bool
) -> Layout:
    """A candidate that stays sparse."""
    bases, widths = find_by_kinds(action, judge.field == "C", _GOAL if quick else _FINEST, judge.rng, judge.progress)
    if given is not None:
        return repair_by_orbits(given, labels, bases, widths, action, judge.task)
    return Layout(bases, block_labels(np.bincount(bases.block_components)), widths, [])


def _candidate(judge: Judge, supply: Supply, blocks: Given, labels: list[Label] | None, attempt: _Attempt) -> Layout:
    sparse = blocks if isinstance(blocks, SparseBlocks) else None
    if supply.action is not None and (sparse is not None or not blocks):
        return _by_orbits(judge, supply.action, sparse, labels, attempt.quick)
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
        layout = laid_out(components, frame)
    return replace(layout, bases=[without_dust(basis) for basis in layout.bases]) if judge.sparse else layout


def _rank(reduction: Reduction) -> tuple[bool, bool, bool]:
    """Best is a reduction with a bound on its error, then a certified one, then one that is not refuted."""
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


def weight_supply(judge: Judge, combined: Combined, source: LieAlgebra) -> Supply | None:
    """The supply for `search_by_weights`; None if that does not apply to this algebra, or would not pay."""
    if judge.options.method != "spectral" or (source.n <= _SMALL_LIE and not judge.sparse):
        return None
    with single_step(judge.progress, "working out the group"):
        # This refuses a problem that is too large before the algebra is proved, which takes far longer.
        if source.n > LARGEST_DENSE and (rough := weight_spaces(rough_basis(source.matrices))) is not None:
            require_room(rough, source.given_discrete is not None)
        action = lie_action(combined)
    if action is None or (spaces := weight_spaces(source.basis)) is None:
        return None
    return Supply([], 0.0, combined, lie=source.basis, weights=(action, spaces))


def search_by_weights(judge: Judge, supply: Supply) -> Reduction | None:
    """The reduction of a Lie algebra over ℂ, with no dense matrix of size n. None leaves it to `search`."""
    assert supply.weights is not None
    action, spaces = supply.weights
    found = find_by_weights(supply.lie, [each.matrix for each in action.discrete], spaces, judge.rng, judge.progress)
    if found is None:
        return None
    layout = sparse_layout(found, action.n)
    del found
    reduction = judge.reduction(supply, layout)
    out_of_reach = any(judge.options.epsilon < each.distance < _WELL_FOUND for each in reduction.report.blocks)
    if reduction.error == math.inf and action.n <= (_SMALL_LIE if out_of_reach else LARGEST_EXPONENTIAL):
        return None
    return judge.final(reduction)
