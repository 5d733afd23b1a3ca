"""`decompose` for a Lie algebra with a diagonal Cartan subalgebra, with no dense matrix of size n."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ..models.lie.group import rough_basis
from ..numerics.block_lists import LARGEST_DENSE
from ..numerics.blocks import Label
from ..numerics.images import Sparse
from ..sources import Combined
from ..views.wording import as_report, in_basis
from ..weightwise.action import LARGEST_EXPONENTIAL, lie_action, lone_algebra
from ..weightwise.run import prove
from .coordinates.weights import WeightCoordinates
from .finding.by_weights import as_sparse_blocks, find_by_weights, require_room, weight_spaces
from .judge import Judge
from .layout import Layout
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
    blocks, shapes = as_sparse_blocks(found, source.n), np.array([(own[0].values.shape[1], len(own)) for own in found])
    del found
    groups = np.arange(1, len(shapes) + 1).repeat(shapes[:, 0])
    labels: list[Label] = groups.tolist()
    proof = prove(blocks, action, labels, True, judge.task, groups)
    generators = [each.matrix / each.radius for each in action.operators]
    coordinates = WeightCoordinates(blocks.matrix, shapes, spaces, generators, judge.rng.spawn(1)[0])
    report, error = as_report(proof.findings, source.n, judge.options), coordinates.error(proof.closeness)
    out_of_reach = any(judge.options.epsilon < each.distance < _FOUND for each in proof.judged.reports)
    if error == math.inf and source.n <= (_SMALL if out_of_reach else LARGEST_EXPONENTIAL):
        return None
    if source.n <= LARGEST_EXPONENTIAL:
        report = replace(report, picture=partial(in_basis, Sparse(sum(generators[1:], generators[0])), blocks))
    layout = Layout(blocks, labels, [1] * len(shapes), [])
    return judge.final(Reduction(layout, coordinates, report, error, combined, judge.sparse))
