"""Multiplies every copy of some components by one d×d matrix S for each."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...numerics import checks
from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import BlockList, SparseBlocks
from ...numerics.rounding import Array
from ...numerics.sparse import along_diagonal, product
from ..bases.layout import as_column
from .restricting import Restrictor


def in_turned_basis(turn: Array, matrix: Array) -> Array:
    """S⁻¹·matrix·S: what a copy's d×d matrix becomes when its basis is multiplied by S."""
    return np.asarray(np.linalg.solve(turn, matrix @ turn))


def turned(joint: Any, blocks: Restrictor, turns: Mapping[int, Array]) -> Any:
    """All bases side by side, dense or sparse, with the copies of component c times turns[c]."""
    places = {c: blocks.starts[blocks.numbers == c, None] + np.arange(len(turn)) for c, turn in turns.items()}
    if not checks.is_sparse(joint):
        result = joint.astype(np.result_type(joint, *turns.values()))
        for c, columns in places.items():
            result[:, columns] = joint[:, columns] @ turns[c]
        return result
    order = np.concatenate([columns.ravel() for columns in places.values()])
    rest = np.setdiff1d(np.arange(joint.shape[1]), order, assume_unique=True)
    parts = [along_diagonal(turn, len(places[c])) for c, turn in turns.items()]
    middle, order = sp.block_diag([*parts, sp.eye_array(len(rest))], format="coo"), np.concatenate([order, rest])
    return product(joint, sp.csr_array((middle.data, (order[middle.row], order[middle.col])), shape=middle.shape))


def turned_list(bases: Sequence[Any], blocks: Restrictor, turns: Mapping[int, Array]) -> Sequence[Any]:
    """The same for a list of bases, with the same rounding."""
    if isinstance(bases, BlockList):
        return SparseBlocks(turned(bases.joint(), blocks, turns), bases.sizes)
    joint = turned(np.hstack([as_column(basis) for basis in bases]), blocks, turns)
    return [np.ascontiguousarray(part) for part in np.hsplit(joint, blocks.starts[1:])]
