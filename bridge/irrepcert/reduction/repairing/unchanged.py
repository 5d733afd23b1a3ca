"""Whether the given blocks can be returned as they are."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...numerics.block_lists import SparseBlocks
from ...numerics.blocks import Block, Label, by_label
from ...numerics.images import Image
from ...numerics.rounding import Array, adjoint
from ...orbitwise.run import prove_by_orbits
from ..bases.encoding import WIDTHS, in_standard_form
from ..bases.layout import Layout
from ..bases.orbit_basis import OrbitBasis
from ..proving.judge import Judge
from ..proving.sparse import proved
from ..proving.supply import Supply
from ..result import Reduction

_TESTED = 4


def _leaks(blocks: Sequence[Block], image: Image, allowed: float) -> bool:
    """Whether an image shows that a proof is not worth trying."""
    moved = image.apply(np.hstack([block.basis for block in blocks]))
    parts = np.hsplit(moved, np.cumsum([block.dimension for block in blocks])[:-1])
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


def unchanged(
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
    reduction = judge.reduction(supply, Layout(bases, list(whole.components), widths, []), report)
    return reduction if reduction.error < math.inf or reduction.report.samples_needed else None


def unchanged_sparse(
    judge: Judge, supply: Supply, blocks: SparseBlocks, labels: list[Label] | None
) -> Reduction | None:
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
    numbers = {label: c for c, label in enumerate(dict.fromkeys(whole.components))}
    bases = OrbitBasis.plain(blocks, np.array([numbers[label] for label in whole.components]))
    found = proved(bases, whole.components, supply.action, judge.task, proof)
    if found is None or not (found.error < math.inf and found.form <= judge.options.epsilon):
        return None
    return judge.from_orbits(supply, Layout(bases, whole.components, found.widths, []), found)
