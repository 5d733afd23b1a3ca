"""A decomposition for a Lie algebra with a diagonal Cartan subalgebra, one weight space at a time.

Going down from the highest weight, lowering the vectors found so far fills part of each weight space. The rest holds
highest-weight vectors. The same lowering is applied to all copies, which keeps them harmonised. The discrete part then
acts on the copies alone, where it is decomposed with dense matrices. Nothing here is trusted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import LimitError
from ...groups.points import orbit_numbers
from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import SparseBlocks
from ...numerics.images import Dense, Image, as_sparse
from ...numerics.memory import require_memory
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import clustered, edges_of, positions_of, ranges
from ...numerics.sparse import times_array
from ...proof.problem import Progress
from ...proof.progress import silent
from ..bases.layout import Layout, block_labels
from .arranging import order_key, order_probes
from .by_algebra import Algebra, find_by_algebra
from .by_commutant import sound_or_by_gradients
from .polish import polish
from .subspaces import Component
from .words import Words

#: The most coordinates in one weight space, and the most copies that the discrete part may mix.
LARGEST_SPACE, MOST_COPIES = 8192, 4096
# At its peak, finding and proving takes this many bytes for each entry of a real basis.
_BYTES = 56
# Weights that differ by less than this part of the largest are one. A lowered vector shorter than `_VANISHES` is 0.
_SAME, _VANISHES = 1e-11, 1e-7
_ADVICE = (
    "Give only the diagonal matrices, such as S_z, with the discrete part, which reaches millions of dimensions; or "
    "restrict the matrices to an invariant set of coordinates"
)


@dataclass(frozen=True)
class Slab:
    """One column of every copy in a component. They vanish outside the weight space `rows`; values is (rows, m)."""

    rows: Array
    values: Array


#: A component, as one slab for each column of its blocks.
Slabs = list[Slab]


def weight_spaces(basis: Sequence[Any]) -> Array | None:
    """For each coordinate, the number of its weight, the highest first. None unless a Cartan subalgebra is diagonal.

    basis: an orthonormal basis of the algebra.
    """
    weights = np.array([matrix.diagonal().imag for matrix in basis])
    # This is a projector exactly if the diagonal of each element is in the algebra.
    square = weights @ weights.T
    if not weights.any() or not np.abs(square @ square - square).max() < 1e-9 or np.trace(square) < 0.5:
        return None
    spaces, tolerance = np.zeros(weights.shape[1], np.intp), _SAME * np.abs(weights).max()
    for values in weights:
        spaces = clustered(spaces, clustered(0 * spaces, -values, tolerance), 0)
    for entries in map(sp.coo_array, basis):
        inside = (spaces[entries.row] == spaces[entries.col]) & (entries.row != entries.col)
        if np.abs(entries.data[inside]).max(initial=0) > tolerance:
            return None
    return spaces


def require_room(spaces: Array, is_complex: bool) -> None:
    """Raise a LimitError if these weight spaces are too large to decompose."""
    sizes = np.bincount(spaces).astype(float)
    if (largest := int(sizes.max())) > LARGEST_SPACE:
        raise LimitError(f"one weight space has {largest:,} coordinates, and the limit is {LARGEST_SPACE:,}. {_ADVICE}")
    work = f"decomposing weight spaces of up to {largest:,} coordinates"
    require_memory(_BYTES * (1 + is_complex) * float(sizes @ sizes), work, _ADVICE)


def _lowering(basis: Sequence[Any], spaces: Array) -> list[list[tuple[int, Any]]]:
    """For each weight space, the higher ones that a root joins to it, each with that root's operator between them."""
    count, parts = int(spaces.max()) + 1, [sp.coo_array(matrix) for matrix in basis]
    rows, columns, values = (np.concatenate([getattr(x, name) for x in parts]) for name in ("row", "col", "data"))
    owners = np.arange(len(parts)).repeat([x.nnz for x in parts])
    kept = np.flatnonzero((spaces[rows] > spaces[columns]) & (np.abs(values) > _SAME * np.abs(values).max()))
    pairs, sizes, places = spaces[rows[kept]] * count + spaces[columns[kept]], np.bincount(spaces), 0 * spaces
    places[np.argsort(spaces, kind="stable")] = ranges(0, sizes)
    order = np.argsort(pairs, kind="stable")
    found: list[list[tuple[int, Any]]] = [[] for _ in range(count)]
    for own in np.split(kept[order], np.flatnonzero(np.diff(pairs[order])) + 1) if len(kept) else ():
        # Between two weight spaces every element is a multiple of one operator, so the largest will do.
        top = own[np.abs(values[own]).argmax()]
        own, lower, higher = own[owners[own] == owners[top]], spaces[rows[top]], spaces[columns[top]]
        data = values[own] / values[top]
        data = data.real if np.abs(data.imag).max() < 1e-15 else data
        shape = sizes[lower], sizes[higher]
        found[lower].append((higher, sp.csr_array((data, (places[rows[own]], places[columns[own]])), shape=shape)))
    return found


def _without(vectors: Array, earlier: Array) -> Array:
    return np.asarray(vectors - earlier @ (adjoint(earlier) @ vectors))


def _connected(basis: Sequence[Any], spaces: Array, rng: np.random.Generator, show: Progress) -> list[Slabs] | None:
    """The components of the connected group; None if the lowered vectors do not fit in a weight space."""
    lowering, sizes = _lowering(basis, spaces), np.bincount(spaces)
    kind = np.result_type(float, *{operator.dtype for links in lowering for _, operator in links})
    components: list[Slabs] = []
    filled: list[list[tuple[int, Array]]] = []
    for space, rows in enumerate(positions_of(spaces)):
        show("lowering the weights", space, len(sizes))
        sources: dict[int, list[tuple[Any, Array]]] = {}
        for higher, operator in lowering[space]:
            for c, values in filled[higher]:
                sources.setdefault(c, []).append((operator, values))
        square, used = np.empty((len(rows),) * 2, kind, order="F"), 0
        filled.append([])
        for c in sorted(sources):
            lowered = np.array([operator @ values for operator, values in sources[c]])
            _, lengths, mixes = np.linalg.svd(lowered[:, :, 0].T, full_matrices=False)
            for mix in mixes[lengths > _VANISHES].conj() / lengths[lengths > _VANISHES, None]:
                if used + (m := lowered.shape[2]) > len(rows):
                    return None
                # Lowering amplifies what has leaked into components of higher weight, so that is taken out.
                square[:, used : used + m] = _without(np.tensordot(mix, lowered, 1), square[:, :used])
                filled[-1].append((c, square[:, used : used + m]))
                used += m
        if used < len(rows):
            fresh = rng.standard_normal((len(rows), len(rows) - used)) if used else np.eye(len(rows))
            for _ in range(2 if used else 0):
                fresh = np.linalg.qr(_without(fresh, square[:, :used]))[0]
            square[:, used:] = fresh
            filled[-1].append((len(components), square[:, used:]))
            components.append([])
        for c, values in filled[-1]:
            components[c].append(Slab(rows, values))
    show("lowering the weights", len(sizes), len(sizes))
    return components


def _on_copies(components: list[Slabs], image: Any) -> list[tuple[int, Array]]:
    """For each component, the one to which the sparse image takes it, and its action on the copies up to a phase."""
    firsts = np.zeros((image.shape[0], len(components)), complex)
    for c, (slab, *_) in enumerate(components):
        firsts[slab.rows, c] = slab.values[:, 0]
    moved, slabs = image @ firsts, [(c, slab) for c, own in enumerate(components) for slab in own]
    shares = np.array([np.linalg.norm(adjoint(moved[slab.rows]) @ slab.values, axis=1) for _, slab in slabs])
    found = []
    for (first, *_), best, share in zip(components, shares.argmax(axis=0), shares.max(axis=0), strict=True):
        c, slab = slabs[best]
        found.append((c, adjoint(slab.values) @ (image[slab.rows][:, first.rows] @ first.values) / share))
    return found


def _decomposed(images: list[Image], rng: np.random.Generator) -> list[Component]:
    words = Words(images, 0.0, True, rng)
    found = sound_or_by_gradients(find_by_algebra(Algebra(words, (), ()), silent), words, silent)
    return polish(found, words, 2e-14, silent)


def _with_discrete(
    components: list[Slabs], discrete: Sequence[Any], rng: np.random.Generator, show: Progress
) -> list[Slabs] | None:
    """The components of the whole group. None if the images do not permute those of the connected one."""
    count, copies = len(components), np.array([own[0].values.shape[1] for own in components])
    actions = [_on_copies(components, image.tocsr()) for image in discrete]
    targets = np.array([[target for target, _ in action] for action in actions])
    if not ((np.sort(targets) == np.arange(count)).all() and (copies[targets] == copies).all()):
        return None
    orbits, found, work = orbit_numbers(targets), [], copies.astype(float) ** 3
    if (most := int(np.bincount(orbits, copies).max())) > MOST_COPIES:
        raise LimitError(f"the discrete part mixes {most:,} copies, and the limit is {MOST_COPIES:,}. {_ADVICE}")
    for orbit, members in enumerate(positions_of(orbits)):
        show("decomposing the discrete part", int(work[orbits < orbit].sum()), int(work.sum()))
        owners = np.arange(len(members)).repeat(copies[members])
        images = np.zeros((len(actions) + 1, len(owners), len(owners)), complex)
        for matrix, action in zip(images, actions, strict=False):
            for c in members:
                matrix[np.ix_(members[owners] == action[c][0], members[owners] == c)] = action[c][1]
        # The members are inequivalent under the connected group. A last image, with a phase for each, stands for that.
        images[-1] = np.diag(np.exp(2j * np.pi * owners / len(members)))
        for small in _decomposed([Dense(matrix) for matrix in images[: len(actions) + (len(members) > 1)]], rng):
            homes, turn = np.linalg.eigh(adjoint(small.copies[0]) @ (owners[:, None] * small.copies[0]))
            mixes, slabs = (small.copies @ turn).T, []
            for home, mix in zip(np.rint(homes).astype(int), mixes, strict=True):
                slabs += [
                    Slab(each.rows, times_array(each.values, mix[owners == home])) for each in components[members[home]]
                ]
            found.append(slabs)
    show("decomposing the discrete part", 1, 1)
    return found


def find_by_weights(
    basis: Sequence[Any], discrete: Sequence[Any], spaces: Array, rng: np.random.Generator, progress: Progress
) -> list[Slabs] | None:
    """Orthonormal bases of all irreducible blocks over ℂ, in the order of `arranging.in_order`; None if that fails.

    discrete: sparse images. spaces: from `weight_spaces`.
    """
    require_room(spaces, bool(discrete))
    components = _connected(basis, spaces, rng, progress)
    if components is not None and discrete:
        components = _with_discrete(components, discrete, rng, progress)
    left, right = order_probes(len(spaces))

    def key(own: Slabs) -> tuple[int, int, float]:
        value = sum(order_key(left[slab.rows], right[slab.rows], slab.values) for slab in own)
        return len(own), own[0].values.shape[1], value

    return None if components is None else sorted(components, key=key)


def sparse_layout(components: list[Slabs], n: int) -> Layout:
    """The blocks as one sparse matrix, component by component."""
    copies = [own[0].values.shape[1] for own in components]
    heights = np.concatenate(
        [np.tile([len(x.rows) for x in own], m) for own, m in zip(components, copies, strict=True)]
    )
    kind = np.result_type(*{own[0].values.dtype for own in components})
    data, rows, start = np.empty(heights.sum(), kind), np.empty(heights.sum(), np.int32), 0
    for own, m in zip(components, copies, strict=True):
        values = np.vstack([slab.values for slab in own]).T
        values[np.abs(values) < 2e-16] = 0
        data[start : start + values.size].reshape(m, -1)[:] = values
        rows[start : start + values.size].reshape(m, -1)[:] = np.concatenate([slab.rows for slab in own])
        start += values.size
    matrix = sp.csc_array((data, rows, edges_of(heights).astype(np.int32)), shape=(n, n))
    matrix.eliminate_zeros()
    blocks = SparseBlocks(matrix, np.repeat([len(own) for own in components], copies))
    return Layout(blocks, block_labels(copies), [1] * len(copies), [])


def dense_by_weights(
    basis: Sequence[Any], discrete: Sequence[Image], rng: np.random.Generator, progress: Progress
) -> list[Component]:
    """The blocks as dense arrays; none if they cannot be found in this way."""
    if not basis or (spaces := weight_spaces(basis)) is None:
        return []
    found = []
    for own in find_by_weights(basis, [as_sparse(image) for image in discrete], spaces, rng, progress) or ():
        copies = np.zeros((own[0].values.shape[1], len(spaces), len(own)), complex)
        for t, slab in enumerate(own):
            copies[:, slab.rows, t] = slab.values.T
        found.append(Component(copies, 1))
    return found
