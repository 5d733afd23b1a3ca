"""Turns a reduction into one whose first components carry the caller's matrices, and has that proved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...errors import InputError
from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import BlockList, SparseBlocks
from ...numerics.blocks import Label, polar_factor
from ...numerics.printed import listed_blocks
from ...numerics.rounding import Array, norm
from ...report import Irrep, Verdict
from ..bases.encoding import in_standard_form
from ..bases.layout import Layout, block_labels
from ..bases.orbit_basis import OrbitBasis
from ..proving.judge import Judge
from ..proving.like import like_claim, turned_error
from ..proving.supply import Supply
from ..result import Reduction
from .echelon import settled_dense, settled_sparse
from .generators import Named
from .matcher import Matcher, misfit
from .names import tidy, with_names
from .wanted import Wanted


@dataclass(frozen=True)
class _Match:
    """A component whose copies, times `turn` and then times `rest`, carry the caller's matrices.

    turn: unitary, and such that the standard form is kept. rest: None for the identity.
    """

    component: int
    turn: Array
    rest: Array | None

    @property
    def first(self) -> Array:
        """The vector that a copy is multiplied by to give the first column of the caller's basis."""
        return np.asarray(self.turn[:, 0] if self.rest is None else self.turn @ self.rest[:, 0])


def _split(component: int, change: Array, ours: Array, theirs: Array, width: int, keep_columns: bool) -> _Match:
    """The match for this change of basis: as a `turn` if its unitary factor will do, and else as a `rest`.

    keep_columns: the proof needs each column to stay in its weight space, so a turn may only permute them.
    """
    turn = polar_factor(change)
    allowed = max(3 * misfit(ours, theirs, change), 2e-14 * norm(theirs))
    fits = misfit(ours, theirs, turn) <= allowed
    fits &= all(np.linalg.norm(in_standard_form(each, width) - each) <= allowed for each in theirs)
    if fits and not (keep_columns and np.count_nonzero(np.abs(turn) > 1e-13) > len(turn)):
        return _Match(component, turn, None)
    return _Match(component, np.eye(len(turn)), change)


def _matches(found: Reduction, named: Named, wanted: Sequence[Wanted], noise: float) -> list[_Match | None]:
    smalls = found._restricted(named.all)
    matcher = Matcher(smalls, named, found.report.field, noise, found.report.options.epsilon)
    taken: dict[int, int] = {}
    result: list[_Match | None] = []
    for number, each in enumerate(wanted, 1):
        if (pair := matcher.find(each)) is None:
            result.append(None)
            continue
        if not found:
            # It may have matched a block that is reducible itself.
            matcher.require_irreducible(each)
        c, change = pair
        if taken.setdefault(c, number) != number:
            raise InputError(f"like, representations {taken[c]} and {number} are equivalent. Give only one of them")
        ours, theirs = smalls[c] / matcher.scales, each.matrices / matcher.scales
        result.append(_split(c, change, ours, theirs, found._widths[c], isinstance(found._layout.bases, SparseBlocks)))
    return result


def _reading(bases: BlockList) -> Any:
    """The sparse matrix that takes a template's rows to those of the first orbit of each kind, in their order."""
    if not isinstance(bases, OrbitBasis):
        return sp.eye_array(bases.n, format="csr")
    points = np.concatenate([table[0] for table in bases.tables])
    order = np.lexsort((points, np.arange(len(bases.tables)).repeat([table.shape[1] for table in bases.tables])))
    phases = np.ones(len(order)) if bases.phases is None else bases.phases[points[order]]
    return sp.csr_array((phases, order, np.arange(len(order) + 1)), shape=(len(order),) * 2)


def _new_bases(found: Reduction, order: list[int], matches: dict[int, _Match], floor: float) -> Sequence[Any]:
    """The components in this order, with the rule of `echelon` applied to those that are matched."""
    bases, numbers, widths = found._layout.bases, found._restrictor.numbers, found._widths
    parts = []
    if not isinstance(bases, BlockList):
        for c in order:
            copies = np.array([bases[j] for j in found._restrictor.blocks_of(c).tolist()])
            parts += list(
                settled_dense(copies, widths[c], own.turn, own.first, floor) if (own := matches.get(c)) else copies
            )
        return parts
    assert isinstance(bases, OrbitBasis | SparseBlocks)
    blocks, numbers = (bases.template, bases.components) if isinstance(bases, OrbitBasis) else (bases, numbers)
    owners, reading, counts = numbers.repeat(blocks.sizes), _reading(bases), np.bincount(numbers)[order]
    for c in order:
        joint = blocks.matrix[:, np.flatnonzero(owners == c)]
        parts.append(
            settled_sparse(joint, reading, widths[c], own.turn, own.first, floor) if (own := matches.get(c)) else joint
        )
    blocks = SparseBlocks(
        sp.hstack(parts, format="csc").sorted_indices(), np.array(found.dimensions)[order].repeat(counts)
    )
    if isinstance(bases, SparseBlocks):
        return blocks
    return OrbitBasis(blocks, bases.tables, bases.phases, np.arange(len(order)).repeat(counts), bases.is_plain)


def _changes(found: Reduction, matches: Sequence[_Match | None]) -> list[str]:
    """The sentences that `like` adds to the `changes` of a repair."""
    texts, start = [], 0
    for number, match in enumerate(matches, 1):
        if match is not None:
            old = found._restrictor.blocks_of(match.component)
            new, start = np.arange(start, start + len(old)), start + len(old)
            texts.append(
                f"After that, {listed_blocks(old)} gave way to {listed_blocks(new)}, with the matrices of "
                f"representation {number}."
            )
    return texts


def made_like(judge: Judge, supply: Supply, found: Reduction, named: Named, wanted: Sequence[Wanted]) -> Reduction:
    """The reduction with its names, and the wanted components first."""
    if not wanted:
        return with_names(found, named)
    assert found._source is not None
    # The new blocks are proved on the samples that proved the blocks they come from.
    supply = replace(supply, proof=found._source)
    assumed = found.report.assumptions
    noise = assumed.image_error * (assumed.condition if assumed.condition < math.inf else 1.0)
    matches = _matches(found, named, wanted, noise)
    matched = {match.component: match for match in matches if match is not None}
    order = [*matched, *(c for c in range(len(found.dimensions)) if c not in matched)]
    absent = [i for i, match in enumerate(matches) if match is None]
    # Labels that only count the components go on doing so. The caller's own are kept.
    old = list(dict.fromkeys(found.components))
    is_numbered = old == list(range(1, len(old) + 1))
    numbers = [i + 1 for i in range(len(order) + len(absent)) if i not in absent]
    names: Sequence[Label] = numbers if is_numbered else [old[c] for c in order]
    labels = block_labels((found.multiplicities[c] for c in order), names)
    changes = found.changes and [*found.changes, *_changes(found, matches)]
    bases = _new_bases(found, order, matched, max(1e-6, 100 * noise))
    turns = {place: match.rest for place, match in enumerate(matched.values()) if match.rest is not None}

    with judge.after_choosing():
        inner = judge.reduction(supply, Layout(bases, labels, [found._widths[c] for c in order], changes))
        report, error = inner.report, inner.error
        with_turns = partial(Reduction, replace(inner._layout, turns=turns), inner._coordinates, source=supply.proof)
        if turns:
            outer = with_turns(report, error, sparse=isinstance(inner._layout.bases, BlockList))
            report = judge.report(supply, outer.bases, labels)
            error = turned_error(inner, list(turns.values())) if report else math.inf

    result = with_names(with_turns(report, error, sparse=judge.sparse), named)
    claim, irreps = like_claim(result, named, wanted, [match is not None for match in matches]), result.report.irreps
    for i in absent:
        traces = tidy(np.einsum("kii->k", wanted[i].matrices[len(named.lie) :])) if named.images else None
        irreps.insert(i, Irrep(i + 1 if is_numbered else f"like {i + 1}", wanted[i].dimension, 0, characters=traces))
    report = replace(report, claims=[*report.claims, claim], irreps=irreps)
    if report and not claim:
        report = replace(report, verdict=Verdict.INCONCLUSIVE, reason=f"like: {claim.reason}")
    return judge.final(with_turns(report, error, sparse=judge.sparse))
