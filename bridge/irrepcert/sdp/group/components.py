"""Block-diagonalises the matrices that a group leaves invariant: each isotypic component gives one small matrix."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...numerics.rounding import Array
from ...numerics.runs import edges_of
from ...orbitwise.action import MonomialAction, exact_action
from ...proof.progress import as_progress
from ...reduction.bases.encoding import WIDTHS, units
from ...reduction.finding.by_kinds import find_by_kinds
from ...sources import Source, as_combined

# The tolerance in telling a block's type. It is loose enough for rounded images.
_LOOSE = 1e-3
# The relative leak to which blocks are polished. It is far below any solver's accuracy.
_DEFECT = 1e-13


@dataclass(frozen=True)
class Isotypic:
    """An isotypic component. An invariant X is the sum over the components of Σₜ VₜYVₜᵀ/√tiles, with one Y for each.

    Y has size copies·width, where the width is 1, 2 or 4 for real, complex or quaternionic type, and a copy's
    dimension is tiles·width. Vₜ holds the t-th `width` columns of each copy's basis. X ⪰ 0 exactly when every Y is.

    basis: the copies' bases side by side, dense or sparse.
    dual: the matching rows of the inverse of all bases, transposed. It serves the dual's matrices as `basis` serves X.
    """

    basis: Any
    dual: Any
    copies: int
    width: int

    @property
    def tiles(self) -> int:
        """The number of the Vₜ."""
        return int(self.basis.shape[1] // (self.copies * self.width))

    @property
    def size(self) -> int:
        """The size of the small program's matrix. One copy needs only a number, whatever its type."""
        return 1 if self.copies == 1 else self.copies * self.width

    @cached_property
    def embedding(self) -> Any:
        """The sparse matrix that sends the small program's entries to those of Y/√tiles.

        For a width above 1, it projects on the real forms of complex or quaternionic matrices, which keeps Y ⪰ 0.
        """
        w, full = self.width, self.copies * self.width
        if self.copies == 1:
            return sparse.csr_array(np.eye(w).reshape(-1, 1) / np.sqrt(w * self.tiles))
        tile = np.einsum("euv,exy->uvxy", units(w), units(w)) / (w * np.sqrt(self.tiles))
        u, v, x, y = np.nonzero(tile)
        a, b = (w * each.reshape(-1, 1) for each in np.indices((self.copies, self.copies)))
        rows, values = ((a + u) * full + b + v).ravel(), np.tile(tile[u, v, x, y] / 2, len(a))
        columns = [((a + x) * full + b + y).ravel(), ((b + y) * full + a + x).ravel()]
        return sparse.csr_array((np.tile(values, 2), (np.tile(rows, 2), np.concatenate(columns))), (full**2, full**2))

    def stack(self, dual: bool = False) -> Array:
        """V[i, t, a] = Vₜ[i, a], as a dense array."""
        basis = self.dual if dual else self.basis
        basis = basis.toarray() if sparse.issparse(basis) else basis
        shaped = basis.reshape(len(basis), self.copies, self.tiles, self.width)
        return np.asarray(shaped.swapaxes(1, 2).reshape(len(basis), self.tiles, -1))

    def entries(self, rows: Array, columns: Array) -> Any:
        """The sparse matrix that sends the small program's entries to this component's part of X[rows, columns].

        Only the copies that do not vanish on a row are worked on, and those of signed permutations lie in one orbit.
        """
        w, basis = self.width, sparse.csr_array(self.basis)
        basis = basis.multiply(abs(basis) > 1e-15).tocoo()
        copy, place = np.divmod(basis.col, self.tiles * w)
        present, slot = np.unique(basis.row.astype(np.int64) * self.copies + copy, return_inverse=True)
        owner, n = present // self.copies, basis.shape[0]
        rank = np.arange(len(present)) - np.searchsorted(owner, owner)
        most = int(rank.max()) + 1
        values, numbers = np.zeros((n, most * w, self.tiles)), np.zeros((n, most, w), np.int64)
        values[basis.row, rank[slot] * w + place % w, place // w] = basis.data
        numbers[owner, rank] = (present % self.copies)[:, None] * w + np.arange(w)
        numbers, full = numbers.reshape(n, -1), self.copies * w
        parts, step = [], max(1, 2**22 // (most * w * max(most * w, self.tiles)))
        for start in range(0, len(rows), step):
            i, j = rows[start : start + step], columns[start : start + step]
            products = values[i] @ values[j].swapaxes(1, 2)
            k, a, b = np.nonzero(np.abs(products) > 1e-16)
            places = numbers[i[k], a] * full + numbers[j[k], b]
            parts.append(sparse.csr_array((products[k, a, b], (k, places)), (len(i), full**2)) @ self.embedding)
        return sparse.vstack(parts, format="csr")


def _seen_width(source: Source, basis: Any, dual: Any) -> int | None:
    """The width of a block whose type is not proved, from the stored images on it; None if it is not invariant."""
    basis, dual = (each.toarray() if sparse.issparse(each) else each for each in (basis, dual))
    moved = np.array([image.apply(basis) for image in source.stored()])
    if not len(moved) or np.abs(basis @ (blocks := dual.T @ moved) - moved).max() > _LOOSE * np.abs(moved).max():
        return None
    d = basis.shape[1]
    commutants = ((w, units(w, d)[:, None]) for w in (4, 2, 1) if d % w == 0)
    return next(w for w, unit in commutants if np.abs(unit @ blocks - blocks @ unit).max() <= _LOOSE)


def _of_signed_permutations(action: MonomialAction) -> list[Isotypic]:
    """The components and their types from the search of `decompose`, without its proof, which would take as long."""
    bases, widths = find_by_kinds(action, False, _DEFECT, np.random.default_rng(0), as_progress(False))
    basis, owners = bases.joint().tocsc(), bases.components[bases.originals]
    edges = edges_of(np.bincount(owners, bases.sizes).astype(int))
    parts = (basis[:, first:last] for first, last in pairwise(edges))
    return [Isotypic(part, part, int(m), w) for part, m, w in zip(parts, np.bincount(owners), widths, strict=True)]


def isotypic_components(source: Source | None, n: int) -> list[Isotypic]:
    """The components of a real representation of dimension n; None is the trivial one.

    The decomposition need not be certified, since no bound rests on it.
    """
    if source is None:
        identity = sparse.eye_array(n, format="csr")
        return [Isotypic(identity, identity, n, 1)]
    action = exact_action(as_combined(source))
    if action is not None and not any(image.is_complex for image in action.model.images):
        return _of_signed_permutations(action)
    from ...reduction.api import decompose

    reduction = decompose(source, field="R", sparse=True, rng=0, progress=False)
    basis, dual, result, start = reduction.basis, reduction.projection.T, [], 0
    for d, m, kind in zip(reduction.dimensions, reduction.multiplicities, reduction.types, strict=True):
        first, own = slice(start, start + d), slice(start, start + d * m)
        start = own.stop
        width = WIDTHS.get(kind, 1) if kind else _seen_width(source, basis[:, first], dual[:, first])
        if width is None:
            raise InputError(f"symmetry: its representation could not be decomposed: {reduction.report.reason}")
        result.append(Isotypic(basis[:, own], dual[:, own], m, width))
    return result
