"""Are the copies in one component independent? Different components are exactly orthogonal, so that is enough."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics import scipy_sparse as sp
from ..numerics.checked_algebra import eigenvalue_range
from ..numerics.rounding import Array, any_complex, down, gamma, norm, norm_below, up
from ..numerics.runs import cut
from ..numerics.sparse import absolute_norm, line_counts, product

# The most columns, linked by overlaps, whose least singular value is bounded.
_LARGEST_CLUSTER = 4000
# `_gram` looks for dense tiles if the rows have more than `_FULL` entries on average, and uses at most `_MOST_TILES`.
_FULL, _MOST_TILES = 30, 1000


@dataclass(frozen=True)
class Overlap:
    """What is proved of some columns B.

    omega: a bound on ‖B†B − I‖.
    least: a lower bound on the least singular value of B.
    weakest: if `least` is not above what was wanted, the columns that have a short linear combination.
    short: a bound on the length of that combination, whose coefficients have norm 1.
    """

    omega: float
    least: float
    weakest: Array | None = None
    short: float = math.inf


def _shortest(columns: Any, square: Array, members: Array, omega: float) -> Overlap:
    """The shortest combination of the columns numbered `members`, whose Gram matrix is `square`."""
    vector = np.linalg.eigh(square)[1][:, :1]
    own = columns[:, members]
    error = gamma(len(members), any_complex(own.data, vector)) * norm(own.data) * norm(vector)
    short = up((norm(own @ vector) + error) / norm_below(norm(vector), len(vector)))
    weights = np.abs(vector[:, 0])
    return Overlap(omega, 0.0, members[weights > 0.1 * weights.max()], short)


def _gram(columns: Any) -> Any:
    """B†B. Where B falls into a few full tiles that share no row or column, they are multiplied as dense ones."""
    from scipy.sparse.csgraph import connected_components

    (n, width), counts = columns.shape, line_counts(columns, 1).astype(float)
    if counts @ counts > _FULL * max(columns.nnz, 10**4):
        starts = np.append(columns.indptr, np.full(n, columns.nnz, columns.indptr.dtype))
        graph = sp.csr_array((np.ones(columns.nnz), columns.indices + width, starts), shape=(width + n,) * 2)
        tile = connected_components(graph, directed=False)[1]
        order, widths = np.argsort(tile[:width], kind="stable"), np.bincount(tile[:width])
        if (
            len(widths) <= _MOST_TILES
            and widths @ np.bincount(tile[width:], minlength=len(widths))[: len(widths)] <= 4 * columns.nnz
        ):
            parts = (columns[:, own] for own in cut(order, widths))
            full = (part[np.flatnonzero(line_counts(part, 1))].toarray() for part in parts)
            square, back = sp.block_diag([sp.csr_array(x.conj().T @ x) for x in full], format="csr"), np.argsort(order)
            return square[back][:, back]
    return product(columns.conj().T, columns)


def overlap(columns: Any, wanted: float) -> Overlap:
    """Bounds for a sparse matrix in columns. The search for a better `least` stops where it cannot exceed `wanted`."""
    from scipy.sparse.csgraph import connected_components

    square = _gram(columns)
    terms = int(line_counts(columns, 0).max())
    error = up(gamma(terms, any_complex(columns.data)) * absolute_norm(columns) * norm(columns.data))
    omega = up(norm((square - sp.eye_array(square.shape[0])).data) + error)
    if omega < 0.5:
        return Overlap(omega, down(math.sqrt(1 - omega)))
    # The computed product is exactly block diagonal in these clusters.
    cluster = connected_components(abs(square), directed=False)[1]
    order = np.argsort(cluster, kind="stable")
    square, sizes, least = square[order][:, order], np.bincount(cluster), math.inf
    for size, end in zip(sizes.tolist(), np.cumsum(sizes).tolist(), strict=True):
        if size > _LARGEST_CLUSTER:
            return Overlap(omega, 0.0)
        tile = square[end - size : end, end - size : end].toarray()
        least = min(least, down(math.sqrt(max(0.0, eigenvalue_range(tile, error)[0] - up(2 * error)))))
        if not least > wanted:
            return _shortest(columns, tile, order[end - size : end], omega)
    return Overlap(omega, least)
