"""The rule that fixes the phases and the choice among copies: the first columns of the copies are in echelon form.

The copies are orthonormal. Each one's first column starts with a positive entry, as early as it can, and those of the
later copies vanish there.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from ...numerics import scipy_sparse as sp
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import edges_of
from ...numerics.sparse import along_diagonal, product
from ..bases.encoding import units

_BATCH = 64
# An entry below this part of the largest is what rounding left of a zero.
_DUST = 1e-13


def _echelon(firsts: Array, width: int, floor: float) -> tuple[Array, Array]:
    """The coefficients of each new copy, as columns; and the row at which each starts.

    firsts: (rows, copies·width), the first column of each copy times each unit. An entry below `floor` counts as zero.
    """
    count, small = firsts.shape[1], units(width)
    # Multiplying a copy by a unit permutes its coefficients, with signs.
    table = np.einsum("uij,ajk,vik->avu", small, small, small) / width
    size = float(np.linalg.norm(firsts)) / np.sqrt(count)
    floor = size * min(floor, 0.1 / np.sqrt(len(firsts)))
    chosen = np.zeros((count, count), firsts.dtype)
    pivots: list[int] = []
    live = np.flatnonzero(np.linalg.norm(firsts, axis=1) > floor)
    for batch in np.array_split(live, -(-len(live) // _BATCH)):
        done = chosen[: len(pivots) * width]
        rows = firsts[batch].conj()
        rows = rows - (rows @ adjoint(done)) @ done
        while len(pivots) * width < count and len(found := np.flatnonzero(np.linalg.norm(rows, axis=1) > floor)):
            done = chosen[: len(pivots) * width]
            vector = rows[found[0]] - (done @ rows[found[0]].conj()).conj() @ done
            new = np.einsum("avu,ju->ajv", table, vector.reshape(-1, width) / np.linalg.norm(vector))
            chosen[len(done) : len(done) + width] = new = new.reshape(width, count)
            pivots.append(batch[found[0]])
            rows = rows - (rows @ adjoint(new)) @ new
        if len(pivots) * width == count:
            break
    return chosen[::width].T, np.array(pivots)


def _without_dust(values: Array) -> Array:
    least = _DUST * np.abs(values).max()
    parts = [np.where(np.abs(part) > least, part, 0) for part in (values.real, values.imag)]
    return np.asarray(parts[0] + 1j * parts[1] if values.dtype.kind == "c" else parts[0])


def settled_dense(copies: Array, width: int, turn: Array, first: Array, floor: float) -> Array:
    """The copies (m, n, d), mixed as the rule says and then times `turn`.

    first: the vector that a copy is multiplied by to give the first column, which the rule looks at.
    """
    m, n, d = copies.shape
    spanning = (copies[:, None] @ units(width, d) if width > 1 else copies).reshape(m * width, n, d)
    flat = spanning.reshape(m * width, -1)
    square, whitening = flat.conj() @ flat.T / d, np.eye(m * width)
    if np.abs(square - whitening).max() > 1e-13:
        values, vectors = np.linalg.eigh(square)
        whitening = (vectors / np.sqrt(values)) @ adjoint(vectors)
    mix = whitening @ _echelon((spanning @ first).T @ whitening, width, floor)[0]
    return _without_dust((mix.T @ flat).reshape(m, n, d) @ turn)


def settled_sparse(joint: Any, reading: Any, width: int, turn: Array, first: Array, floor: float) -> Any:
    """The same for orthonormal sparse copies side by side. The sparse `reading` puts their rows in the rule's order."""
    from scipy.sparse.csgraph import connected_components

    small = units(width, len(turn))
    m = joint.shape[1] // len(turn)
    firsts = product(reading @ joint, along_diagonal(_without_dust(small @ first).T, m))
    # Copies that share no row are settled apart.
    links = abs(firsts) @ along_diagonal(np.ones((width, 1)), m)
    parts = connected_components(sp.block_array([[None, links.T], [links, None]]), directed=False)[1][:m]
    order = np.argsort(parts, kind="stable")
    columns = (order[:, None] * width + np.arange(width)).ravel()
    firsts, edges = firsts.tocsc()[:, columns], width * edges_of(np.unique(parts, return_counts=True)[1])
    mixes, pivots = [], []
    for start, end in pairwise(edges.tolist()):
        ends = firsts.indptr[start : end + 1]
        rows, places = np.unique(firsts.indices[ends[0] : ends[-1]], return_inverse=True)
        own = np.zeros((len(rows), end - start), firsts.dtype)
        own[places, np.arange(end - start).repeat(np.diff(ends))] = firsts.data[ends[0] : ends[-1]]
        mix, found = _echelon(own, width, floor)
        mixes.append(mix)
        pivots.append(rows[found])
    whole = sp.csr_array(sp.block_diag(mixes, format="csr"))[np.argsort(columns)][:, np.argsort(np.concatenate(pivots))]
    right = sum(
        sp.kron(whole[u::width], sp.csr_array(_without_dust(unit @ turn)), "csr") for u, unit in enumerate(small)
    )
    result = product(joint, sp.csr_array(right)).tocsc()
    result.data = _without_dust(result.data)
    result.eliminate_zeros()
    return result
