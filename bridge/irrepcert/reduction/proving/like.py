"""Proves the claim `like`: that blocks carry the caller's matrices, or that none does. See docs/proofs/reduction.md."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...numerics import checks
from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import BlockList
from ...numerics.checked_algebra import singular_range
from ...numerics.images import Image
from ...numerics.printed import bound
from ...numerics.rounding import Array, down, gamma, norm, norms, product_error, up
from ...numerics.sparse import along_diagonal, as_dense, line_counts
from ...report import Claim, Verdict
from ..bases.orbit_basis import OrbitBasis
from ..coordinates.restricting import image_matrix
from ..naming.generators import Named
from ..naming.wanted import Wanted
from ..result import Reduction

# Copies are read in batches of about this many entries.
_BATCH = 2**23
# So many products of the generators are tried in the search for one whose traces differ.
_WORDS = 300


def _batches(bases: Sequence[Any], blocks: Array) -> Iterator[Any]:
    """These blocks, which are all the copies of one component, side by side and some at a time."""
    if not isinstance(bases, BlockList):
        yield np.hstack([as_dense(bases[j]) for j in blocks.tolist()])
        return
    inside = np.arange(bases.sizes[blocks[0]])
    if not isinstance(bases, OrbitBasis):
        yield bases.joint()[:, (bases.starts[blocks, None] + inside).ravel()]
        return
    template, own = bases.template, np.unique(bases.originals[blocks], return_counts=True)
    entries = line_counts(template.matrix, 0)[template.starts[own[0]]] * len(inside) * own[1]
    for batch in np.split(own[0], np.flatnonzero(np.diff(np.cumsum(entries) // _BATCH)) + 1):
        joint = bases.rows(bases.chosen((template.starts[batch, None] + inside).ravel()), np.arange(bases.n))
        yield joint[:, (bases.starts[np.isin(bases.originals, batch), None] + inside).ravel()]


def _block_norms(joint: Any, d: int) -> tuple[Array, float]:
    """The norm of each block as computed, and its relative error, which covers one rounding of each entry."""
    squares = np.asarray((abs(joint) ** 2).sum(axis=0)).reshape(-1, d).sum(axis=1)
    return np.sqrt(squares), gamma(joint.shape[0] + d + 12)


def _residual(image: Image, joint: Any, small: Array) -> float:
    """A bound on ‖MB − BA‖/‖B‖ for each of these blocks B."""
    d = len(small)
    if checks.is_sparse(joint):
        back = joint @ along_diagonal(small, joint.shape[1] // d)
        gap = sp.csr_array(image_matrix(image)) @ joint - back
    else:
        gap = image.apply(np.ascontiguousarray(joint)) - (joint.reshape(len(joint), -1, d) @ small).reshape(joint.shape)
    (gaps, error), sizes = _block_norms(gap, d), _block_norms(joint, d)[0]
    computed = float((up(gaps * (1 + error)) / down(sizes * (1 - error))).max())
    return up(computed + image.rounding(True) + gamma(d, True) * norm(small))


def _carried(found: Reduction, named: Named, place: int, wanted: Wanted) -> float:
    """A bound on ‖MB − BA‖ for blocks scaled to ‖B‖² = d, and Lie matrices scaled to a largest entry of 1."""
    bases = found.bases if found._layout.turns else found._layout.bases
    residuals = [
        _residual(image, joint, small) / scale
        for joint in _batches(bases, found._restrictor.blocks_of(place))
        for image, small, scale in zip(named.all, wanted.matrices, named.scales, strict=True)
    ]
    return up(math.sqrt(wanted.dimension) * float(np.max(residuals)))


def _exact_errors(found: Reduction, named: Named, block: int, smalls: Array) -> Array:
    """Bounds on how far these matrices are from the exact ones on a block's invariant subspace, in some basis of it."""
    d, distance = smalls.shape[1], found.report.blocks[block].distance
    joint = found._coordinates.columns(found._restrictor.starts[block] + np.arange(d))[0]
    if found._layout.turns:
        joint = found.bases[block]
    low, high = singular_range(
        as_dense(joint.tocsr()[np.unique(joint.nonzero()[0])]) if checks.is_sparse(joint) else joint
    )
    if not (distance < 0.5 and low > 0):
        return np.full(len(smalls), math.inf)
    errors = [*([] if named.algebra is None else named.algebra.matrix_errors)]
    errors += [found.report.assumptions.image_error] * len(named.images)
    totals = [
        math.sqrt(d) * _residual(image, joint, small) + error + distance * (image.norm + norm(small))
        for image, small, error in zip(named.all, smalls, errors, strict=True)
    ]
    return np.asarray(up(np.array(totals) * high / down(low * (1 - distance))))


def _traces_differ(stacks: tuple[Array, Array], errors: tuple[Array, Array]) -> bool:
    """Whether some product has different traces in any two lists of matrices that are within these errors."""
    d, rng = stacks[0].shape[1], np.random.default_rng(0)
    # For each word, on each side: its matrix as computed, and a bound on the error.
    words = [
        [(stack[i], float(error[i])) for stack, error in zip(stacks, errors, strict=True)]
        for i in range(len(stacks[0]))
    ]
    for step in range(len(stacks[0]) + _WORDS):
        if step == len(words):
            # One factor is an early word, so that most words stay short.
            factors = words[rng.integers(step)], words[rng.integers(min(step, len(stacks[0]) + step // 16))]
            words.append([_product(*left, *right) for left, right in zip(*factors, strict=True)])
        (first, first_error), (second, second_error) = words[step]
        rounding = gamma(d + 2, True) * (norm(first) + norm(second))
        if down(abs(np.trace(first) - np.trace(second))) > up(math.sqrt(d) * (first_error + second_error + rounding)):
            return True
    return False


def _product(left: Array, left_error: float, right: Array, right_error: float) -> tuple[Array, float]:
    sizes = singular_range(left)[1], singular_range(right)[1]
    error = sizes[0] * right_error + left_error * (sizes[1] + right_error) + product_error(left, right)
    return left @ right, up(error)


def _is_absent(found: Reduction, named: Named, wanted: Wanted, smalls: Sequence[Array]) -> bool:
    """Whether every component is proved to be inequivalent to the representation, and to any within ε of it."""
    doubts = up(wanted.doubts + found.report.options.epsilon * np.array(named.scales))
    # Powers of two scale without rounding.
    scales = np.ldexp(1.0, -np.frexp(np.max([norms(stack) for stack in [*smalls, wanted.matrices]], axis=0))[1])
    scales[len(named.lie) :] = 1
    with np.errstate(all="ignore"):
        return bool(found) and all(
            _traces_differ(
                (stack * scales[:, None, None], wanted.matrices * scales[:, None, None]),
                (_exact_errors(found, named, block, stack) * scales, doubts * scales),
            )
            for block, stack in zip(found._restrictor.firsts.tolist(), smalls, strict=True)
            if stack.shape[1] == wanted.dimension
        )


def turned_error(inner: Reduction, turns: Sequence[Array]) -> float:
    """The error of reducing for the computed product B·S, where S multiplies some components by these matrices."""
    ranges = np.array([(1.0, 1.0), *map(singular_range, turns)])
    if not (inner.error < math.inf and ranges.min() > 0):
        return math.inf
    size, inverse = inner._coordinates.sizes()
    rounding = max(gamma(len(turn), True) * norm(turn) for turn in turns) * math.sqrt(inner.report.dimension)
    moved = up(rounding * size * inverse / float(ranges.min()))
    whole = float(ranges.max() / ranges.min())
    return up(whole * (inner.error + 4 * moved * size * inverse)) if moved < 0.5 else math.inf


def like_claim(found: Reduction, named: Named, wanted: Sequence[Wanted], occurs: Sequence[bool]) -> Claim:
    """The verdict on a reduction whose first components are those of the representations that seem to occur."""
    epsilon, proved, open_ = found.report.options.epsilon, [], []
    present = [each for each, is_there in zip(wanted, occurs, strict=True) if is_there]
    errors = [_carried(found, named, place, each) for place, each in enumerate(present)]
    for each, error in zip(present, errors, strict=True):
        if not error <= epsilon:
            open_.append(
                f"the blocks carry the matrices of {each.name.removeprefix('like, ')} only to within {bound(error)}. "
                "Give more accurate matrices, or a larger epsilon"
            )
    if present:
        scaling = "B scaled to columns of mean square length 1"
        scaling += ", and each Lie matrix M, with its A, to a largest entry of 1" if named.lie else ""
        proved.append(
            f"each block B carries its given matrices A: M*B is within {bound(float(np.max(errors)))} of B*A, "
            f"with {scaling}"
        )
    smalls = [] if all(occurs) else found._restricted(named.all)
    for number, (each, is_there) in enumerate(zip(wanted, occurs, strict=True), 1):
        if not is_there and _is_absent(found, named, each, smalls):
            proved.append(f"representation {number} does not occur as a component")
        elif not is_there:
            open_.append(
                f"representation {number} seems not to occur, which could not be proved. Give more accurate "
                "matrices, or a smaller epsilon"
            )
    if open_:
        return Claim("like", Verdict.INCONCLUSIVE, "; ".join(open_))
    return Claim("like", Verdict.CERTIFIED, "; ".join(proved), max(errors, default=None))
