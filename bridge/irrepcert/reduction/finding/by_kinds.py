"""A decomposition of a monomial representation, from one orbit of each kind.

The kinds are decomposed a few at a time, by their commutant. Components of different batches are then matched, and
turned so that they carry the same matrices.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...errors import LimitError
from ...models.monomial.averaging import LARGEST, Averaging
from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import SparseBlocks
from ...numerics.memory import require_memory
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import edges_of
from ...orbitwise.action import MonomialAction, direct_sum
from ...orbitwise.matching import match
from ...orbitwise.stacks import Stack
from ...proof.problem import Progress
from ...proof.progress import silent, single_step
from ..bases.orbit_basis import OrbitBasis
from .arranging import order_key, order_probes
from .by_commutant import find_by_commutant
from .from_root import subspaces_from_root
from .polish import polish
from .subspaces import Component
from .words import Words

# Small kinds are decomposed together, up to this many points.
_BATCH = 200
# The most kinds of orbit, each of which costs a few milliseconds and at least one block of the template.
_MOST_KINDS = 20_000
# At its peak, finding and proving takes this many bytes for each entry of a real template.
_BYTES = 64


@dataclass(frozen=True)
class _Found:
    """A component of one batch. copies: by kind, its (m, size, d) bases there. matrices: the generators on them."""

    copies: dict[int, Array]
    width: int
    matrices: Array


def _require_room(action: MonomialAction, is_complex: bool) -> None:
    largest = int(action.orbit_sizes.max())
    advice = "Give a subgroup with smaller orbits, or restrict the images to the orbits that you need"
    if largest > LARGEST:
        raise LimitError(f"one orbit of coordinates has {largest:,} points, and the limit is {LARGEST:,}. {advice}")
    if len(action.kinds) > _MOST_KINDS:
        raise LimitError(f"there are {len(action.kinds):,} kinds of orbit, and the limit is {_MOST_KINDS:,}. {advice}")
    entries = sum(kind.size**2 for kind in action.kinds)
    require_memory(entries * _BYTES * (1 + is_complex), f"decomposing orbits of up to {largest:,} points", advice)


def _batches(action: MonomialAction) -> Iterator[list[int]]:
    batch: list[int] = []
    size = 0
    for number, kind in enumerate(action.kinds):
        if batch and size + kind.size > _BATCH:
            yield batch
            batch, size = [], 0
        batch, size = [*batch, number], size + kind.size
    yield batch


def _decomposed(
    action: MonomialAction, batch: list[int], is_complex: bool, goal: float, rng: np.random.Generator, show: Progress
) -> list[_Found]:
    kinds = [action.kinds[number] for number in batch]
    model, edges = direct_sum(kinds, action.model.modulus), edges_of(kind.size for kind in kinds)
    words, orbitals = Words([*model.images], 0.0, is_complex, rng), Averaging(model)
    start: list[Array] = []
    if len(kinds) > 1:
        # Each block must lie in one orbit.
        start = np.hsplit(np.eye(words.n), edges[1:-1])
    elif words.n > max(_BATCH, 4 * orbitals.dimension):
        start = subspaces_from_root(orbitals, words)
    random = partial(orbitals.random, rng, is_complex)
    found = []
    for component in polish(find_by_commutant(random, start, words, show), words, goal, show):
        copies, first = component.copies, component.copies[0]
        homes = np.searchsorted(edges, np.abs(copies[:, :, 0]).argmax(axis=1), side="right") - 1
        by_kind = {batch[i]: copies[homes == i, edges[i] : edges[i + 1]] for i in np.unique(homes).tolist()}
        matrices = np.array([adjoint(first) @ image.apply(first) for image in model.images])
        found.append(_Found(by_kind, component.width, matrices))
    return found


def _joined(found: list[_Found], rng: np.random.Generator) -> list[_Found]:
    """Joins the equivalent components of different batches, in bases that carry the same matrices."""
    joined = []
    for shape in sorted({(each.matrices.shape[1], each.width) for each in found}):
        own = [each for each in found if (each.matrices.shape[1], each.width) == shape]
        leaders, turns = match(np.array([each.matrices for each in own]), np.zeros(len(own)), rng)
        for i, leader in enumerate(leaders.tolist()):
            for kind, copies in own[i].copies.items() if i != leader else ():
                turned, earlier = copies @ turns[i] if i in turns else copies, own[leader].copies.get(kind)
                own[leader].copies[kind] = turned if earlier is None else np.concatenate([earlier, turned])
        joined += [own[i] for i in np.unique(leaders)]
    return joined


def _in_order(found: list[_Found], action: MonomialAction) -> list[_Found]:
    """As `arranging.in_order` would sort the components."""
    phases = 1.0 if action.copy_phases is None else action.copy_phases
    left, right = (probe * phases for probe in order_probes(action.n))
    probes = []
    for kind in action.kinds:
        pair = left[kind.points], right[kind.points]
        # Only the sum of their outer products counts, which a square pair gives as well.
        probes.append(pair if len(kind.points) <= kind.size else (adjoint(pair[1]) @ pair[0], np.eye(kind.size)))

    def key(own: _Found) -> tuple[int, int, int, float]:
        count = sum(len(action.kinds[kind].points) * len(copies) for kind, copies in own.copies.items())
        value = sum(order_key(*probes[kind], copies) for kind, copies in own.copies.items())
        return own.matrices.shape[1], own.width, count, value

    return sorted(found, key=key)


def find_by_kinds(
    action: MonomialAction, is_complex: bool, goal: float, rng: np.random.Generator, progress: Progress
) -> tuple[OrbitBasis, list[int]]:
    """Orthonormal bases of all irreducible blocks, component by component, and the width of each component."""
    with single_step(progress, "sorting the orbits"):
        _require_room(action, is_complex)
    batches, found = list(_batches(action)), []
    for number, batch in enumerate(batches):
        progress("decomposing the orbits", number, len(batches))
        # A small batch is over too soon to report its own steps.
        is_shown = len(batches) == 1 or action.kinds[batch[0]].size > _BATCH
        found += _decomposed(action, batch, is_complex, goal, rng, progress if is_shown else silent)
    progress("decomposing the orbits", 1, 1)
    found = _in_order(_joined(found, rng), action)
    starts, columns, shapes = edges_of(kind.size for kind in action.kinds), [], []
    for c, own in enumerate(found):
        for kind in sorted(own.copies):
            m, size, d = (copies := own.copies.pop(kind)).shape
            rows = np.broadcast_to(np.arange(starts[kind], starts[kind] + size, dtype=np.int32), (m, size))
            columns.append(Stack(np.arange(m), rows, copies).columns(starts[-1]))
            shapes += [(d, c)] * m
    sizes, components = np.array(shapes).T
    template = SparseBlocks(sp.hstack(columns, format="csc"), sizes)
    tables = [kind.points for kind in action.kinds]
    return OrbitBasis(template, tables, action.copy_phases, components), [own.width for own in found]


def as_components(bases: OrbitBasis, widths: list[int], points: Array) -> list[Component]:
    """The blocks that lie in these coordinates, which make up whole orbits, as dense arrays with only those rows."""
    rows = bases.rows(bases.all_columns, points)
    columns = np.unique(rows.indices)
    blocks = np.unique(np.searchsorted(bases.starts, columns, side="right") - 1)
    values, components = rows[:, columns].toarray(), bases.components[bases.originals[blocks]]
    owners, found = components.repeat(bases.sizes[blocks]), []
    for c, first, count in zip(*np.unique(components, return_index=True, return_counts=True), strict=True):
        own = values[:, owners == c].reshape(len(points), count, bases.sizes[blocks[first]])
        found.append(Component(np.ascontiguousarray(own.swapaxes(0, 1)), widths[c]))
    return found
