"""`decompose` for a Lie algebra with a diagonal Cartan subalgebra, with no dense matrix of size n."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from ..models.lie.group import rough_basis
from ..numerics.block_lists import LARGEST_DENSE, SparseBlocks
from ..numerics.blocks import Label
from ..numerics.images import Sparse
from ..numerics.rounding import Array
from ..sources import Combined
from ..views.wording import as_report, in_basis
from ..weightwise.action import LARGEST_EXPONENTIAL, LieAction, lie_action, lone_algebra
from ..weightwise.run import prove_by_weights
from .bases.layout import Layout
from .coordinates.weights import WeightCoordinates
from .finding.by_weights import as_sparse_blocks, find_by_weights, require_room, weight_spaces
from .proving.judge import Judge
from .result import Reduction

# Up to this n the dense proof is as quick, and its bound on the error is smaller.
_SMALL = 128
# A block that is proved to be this near was found well. No other candidate would be proved to be nearer.
_FOUND = 1e-6


def by_weights(judge: Judge, combined: Combined) -> Reduction | None:
    """The reduction over ℂ; None leaves the source to the dense route."""
    source = lone_algebra(combined)
    if source is None or judge.options.method != "spectral" or (source.n <= _SMALL and not judge.sparse):
        return None
    judge.progress("working out the group", 0, 1)
    # This refuses a problem that is too large before the algebra is proved, which takes far longer.
    if source.n > LARGEST_DENSE and (rough := weight_spaces(rough_basis(source.matrices))) is not None:
        require_room(rough, source.given_discrete is not None)
    action = lie_action(combined)
    judge.progress("working out the group", 1, 1)
    if action is None or (spaces := weight_spaces(source.basis)) is None:
        return None
    found = find_by_weights(source.basis, [each.matrix for each in action.discrete], spaces, judge.rng, judge.progress)
    if found is None:
        return None
    blocks, counts = as_sparse_blocks(found, source.n), [own[0].values.shape[1] for own in found]
    del found
    labels: list[Label] = np.arange(1, len(counts) + 1).repeat(counts).tolist()
    reduction = _proved(judge, combined, action, spaces, Layout(blocks, labels, [1] * len(counts), []))
    out_of_reach = any(judge.options.epsilon < each.distance < _FOUND for each in reduction.report.blocks)
    if reduction.error == math.inf and source.n <= (_SMALL if out_of_reach else LARGEST_EXPONENTIAL):
        return None
    return judge.final(reduction)


def proved_by_weights(judge: Judge, combined: Combined, layout: Layout) -> Reduction:
    """The proof of other blocks for a source that `by_weights` has decomposed. Each column lies in a weight space."""
    source, action = lone_algebra(combined), lie_action(combined)
    assert source is not None
    assert action is not None
    spaces = weight_spaces(source.basis)
    assert spaces is not None
    return _proved(judge, combined, action, spaces, layout)


def _proved(judge: Judge, combined: Combined, action: LieAction, spaces: Array, layout: Layout) -> Reduction:
    blocks, counts = layout.bases, np.array(list(Counter(layout.labels).values()))
    assert isinstance(blocks, SparseBlocks)
    shapes = np.column_stack([counts, blocks.sizes[np.cumsum(counts) - 1]])
    proof = prove_by_weights(
        blocks, action, layout.labels, True, judge.task, np.arange(1, len(counts) + 1).repeat(counts)
    )
    generators = [each.matrix / each.radius for each in action.operators]
    rng = np.random.default_rng(judge.rng.integers(2**63, size=2))
    coordinates = WeightCoordinates(blocks.matrix, shapes, spaces, generators, rng)
    report, error = as_report(proof.findings, blocks.n, judge.options), coordinates.error(proof.closeness)
    if blocks.n <= LARGEST_EXPONENTIAL:
        report = replace(report, picture=partial(in_basis, Sparse(sum(generators[1:], generators[0])), blocks))
    return Reduction(layout, coordinates, report, error, combined, judge.sparse)
