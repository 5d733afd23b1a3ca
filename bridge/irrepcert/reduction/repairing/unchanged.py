"""Whether the given blocks can be returned as they are."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...numerics.block_lists import SparseBlocks
from ...numerics.blocks import Block, Label, by_label, label_numbers
from ...numerics.images import Dense, Image
from ...numerics.metric import unitarising
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import cut
from ...orbitwise.run import prove_by_orbits
from ..bases.encoding import WIDTHS, in_standard_form
from ..bases.layout import Layout
from ..bases.orbit_basis import OrbitBasis
from ..proving.judge import Judge
from ..proving.sparse import proved_by_orbits
from ..proving.supply import Supply
from ..result import Reduction

# So many images are tried on the blocks before a proof is started.
_TESTED = 4


def _leaks(blocks: Sequence[Block], image: Image, allowed: float) -> bool:
    """Whether an image shows that a proof is not worth trying."""
    moved = image.apply(np.hstack([block.basis for block in blocks]))
    parts = cut(moved, (block.dimension for block in blocks), axis=1)
    return any(
        np.linalg.norm(part - block.basis @ (adjoint(block.basis) @ part)) > allowed * image.norm
        for block, part in zip(blocks, parts, strict=True)
    )


def _is_standard(basis: Array, width: int, images: list[Image], allowed: float) -> bool:
    if width == 1:
        return True
    inverse = np.linalg.pinv(basis)
    smalls = (inverse @ image.apply(basis) for image in images)
    return all(
        np.linalg.norm(each - in_standard_form(each, width)) <= allowed * np.linalg.norm(each) for each in smalls
    )


def _are_orthogonal(copies: list[Array], allowed: float) -> bool:
    """Whether harmonised copies are orthogonal and of one size, without which a Hermitian X has no Hermitian block."""
    joint = np.hstack(copies)
    joint = joint / np.abs(joint).max()
    square, d = adjoint(joint) @ joint, copies[0].shape[1]
    return bool(np.abs(square - np.kron(np.eye(len(copies)), square[:d, :d])).max() <= allowed * np.abs(square).max())


def _dense(
    judge: Judge, supply: Supply, bases: list[Any], blocks: Sequence[Block], labels: list[Label] | None
) -> Reduction | None:
    """The reduction by the given bases, if they are certified, harmonised and in standard form."""
    given = [block.given for block in blocks if block.given is not None]
    allowed = 4 * (judge.options.epsilon + supply.error)
    if sum(basis.shape[1] for basis in given) != supply.images[0].n:
        return None
    if any(_leaks(blocks, image, allowed) for image in supply.images[:_TESTED]):
        return None
    report = judge.report(supply, bases, labels or "auto")
    whole = report.decomposition
    if not report or whole is None or whole.components is None or not whole.harmonised:
        return None
    groups = list(by_label(whole.components).values())
    widths = [WIDTHS.get(report.blocks[group[0]].type, 1) for group in groups]
    for group, width in zip(groups, widths, strict=True):
        if not _is_standard(given[group[0]], width, supply.images, allowed):
            return None
        if group[1:] and report.assumptions.unitary and not _are_orthogonal([given[j] for j in group], allowed):
            return None
    reduction = judge.from_report(supply, Layout(bases, list(whole.components), widths, []), report)
    return reduction if reduction.error < math.inf or reduction.report.samples_needed else None


def _sparse(judge: Judge, supply: Supply, blocks: SparseBlocks, labels: list[Label] | None) -> Reduction | None:
    """The same for very many sparse blocks of a monomial group, which must also be orthonormal."""
    assert supply.action is not None
    if blocks.sizes.sum() != blocks.n:
        return None
    proof = prove_by_orbits(blocks, supply.action, labels or "auto", True, judge.task)
    whole = proof.findings.decomposition
    if proof.closeness is None or whole is None or whole.components is None or not whole.harmonised:
        return None
    if not proof.closeness.omega <= 4 * judge.options.epsilon:
        return None
    # The matrix may be the caller's own, who may write to it later.
    blocks = SparseBlocks(blocks.matrix.copy(), blocks.sizes, blocks.declared_complex)
    bases = OrbitBasis.plain(blocks, label_numbers(whole.components))
    found = proved_by_orbits(bases, whole.components, supply.action, judge.task, proof)
    if found is None or not (found.error < math.inf and found.form <= judge.options.epsilon):
        return None
    return judge.from_sparse_proof(supply, Layout(bases, whole.components, found.widths, []), found)


def _frames(found: Reduction, supply: Supply) -> dict[int, Array]:
    """By component, the F for which its bases times F carry unitary matrices, unless B is orthonormal."""
    if found._is_unitary:
        return {}
    result = {}
    for c, stack in enumerate(found._restricted(supply.images)):
        if change := unitarising([Dense(each) for each in stack], np.random.default_rng(0), scale=np.mean):
            result[c] = change[1]
    return result


def unchanged(
    judge: Judge,
    supply: Supply,
    blocks: list[Block] | SparseBlocks,
    bases: list[Any] | None,
    labels: list[Label] | None,
) -> Reduction | None:
    """The reduction by the given blocks, or None if they need repair.

    bases: the caller's own matrices for dense blocks; None if they were given as projectors.
    """
    if isinstance(blocks, SparseBlocks):
        found = _sparse(judge, supply, blocks, labels)
    else:
        found = None if bases is None else _dense(judge, supply, bases, blocks, labels)
    if found is None:
        return None
    found._layout.frames.update(_frames(found, supply))
    return judge.final(found)
