"""Repairs very many sparse blocks of a monomial group, and touches only the orbits that need it.

A *patch* is a set of orbits that the given blocks link. One that its blocks already fill, with orthogonal irreducible
subspaces, is kept. Any other is repaired as a small dense problem. Then all bases are turned to be harmonised.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...groups.points import component_numbers
from ...numerics import scipy_sparse as sp
from ...numerics.block_lists import SparseBlocks
from ...numerics.blocks import Label, from_basis, label_numbers
from ...numerics.memory import require_memory
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import ranges, starts_of
from ...orbitwise.action import MonomialAction
from ...orbitwise.leaders import Task
from ...orbitwise.matching import Survey, survey
from ...orbitwise.stacks import Stack, as_stacks
from ...orbitwise.ties import prepare
from ..bases.encoding import in_standard_form
from ..bases.layout import Layout, block_labels
from ..bases.orbit_basis import OrbitBasis
from ..finding.arranging import without_dust
from ..finding.by_kinds import as_components
from ..finding.unitary import UnitaryImages
from .changes import NOTICED, RECOMPUTED, REORDERED, added_sentences, blocks_were, distance_between
from .nearest import next_to

# A block that leaks less is kept as it is.
_SOUND = 1e-12


@dataclass
class _Changes:
    """The numbers of the given blocks to which each thing was done."""

    dropped: list[int] = field(default_factory=list)
    split: list[int] = field(default_factory=list)
    moved: list[int] = field(default_factory=list)
    furthest: float = 0.0

    def sentences(self, turned: Sequence[int]) -> list[str]:
        """What was done. `turned` are the given blocks that only got another basis."""
        said = {
            "dropped, as repeating others or as near no invariant subspace": self.dropped,
            "split": self.split,
            f"moved by up to {self.furthest:.1e}, to be invariant and orthogonal to the other copies": self.moved,
            "given another basis, to be orthonormal, harmonised and in standard form": turned,
        }
        return [f"Given {blocks_were(sorted(blocks))} {done}." for done, blocks in said.items() if blocks]


def _patches(stacks: Sequence[Stack], action: MonomialAction) -> Array:
    """For each orbit, the number of its patch."""
    links = [np.zeros((2, 0), np.intp)]
    for stack in stacks:
        orbits = action.orbit[stack.rows[action.orbit[stack.rows[:, 0]] != action.orbit[stack.rows[:, -1]]]]
        blocks, places = np.nonzero(np.diff(orbits, axis=1))
        links.append(np.array([orbits[blocks, 0], orbits[blocks, places + 1]]))
    these, those = np.hstack(links)
    return component_numbers(len(action.orbit_sizes), these, those)


def _faulty(
    stacks: Sequence[Stack], found: Survey, sound: Array, patch: Array, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Which patches need repair, and each block's patch. `patch` has that of each coordinate."""
    probe, homes = rng.standard_normal(len(patch)), np.empty(len(sound), np.intp)
    # Orthonormal blocks that fill a patch give the probe back.
    rest, columns = probe.astype(complex), np.zeros(patch.max() + 1, np.intp)
    for stack in stacks:
        homes[stack.blocks] = patch[stack.rows[:, 0]]
        own = prepare(stack.chosen(sound[stack.blocks]), found.mixes).stack
        np.subtract.at(rest, own.rows, (own.values @ (adjoint(own.values) @ probe[own.rows, None]))[:, :, 0])
        np.add.at(columns, homes[stack.blocks], stack.dimension)
    faulty = columns != np.bincount(patch)
    faulty[patch[np.abs(rest) > 1e-11]] = faulty[homes[~sound]] = True
    return faulty, homes


def _repaired(
    given: SparseBlocks,
    blocks: list[int],
    points: Array,
    ours: OrbitBasis,
    widths: list[int],
    changes: _Changes,
    task: Task,
) -> list[tuple[int, Array]]:
    """The new blocks of one patch, on its rows, each with the number of the given block that it came from, or −1."""
    require_memory(
        200.0 * len(points) ** 2,
        f"repairing blocks that link {len(points):,} coordinates",
        "Leave out the blocks that spread over many orbits, or use decompose",
    )
    components = as_components(ours, widths, points)
    origins: dict[tuple[int, int], int] = {}
    if blocks:
        own = []
        for j in blocks:
            entries, basis = given.block(j).tocoo(), np.zeros((len(points), given.sizes[j]), given.matrix.dtype)
            basis[np.searchsorted(points, entries.row), entries.col] = entries.data
            own.append(from_basis(basis, f"bases, block {j + 1}"))
        components, located = next_to(own, components, UnitaryImages([], 0.0), task.rng)
        for j, block, each in zip(blocks, own, located, strict=True):
            origins |= dict.fromkeys(each.places, j)
            if len(each.places) != 1:
                (changes.split if each.places else changes.dropped).append(j)
                continue
            c, k = each.places[0]
            if (far := distance_between(block.basis, components[c].copies[k])) > NOTICED:
                changes.moved.append(j)
                changes.furthest = max(changes.furthest, far)
    return [(origins.get((c, k), -1), copy) for c, own in enumerate(components) for k, copy in enumerate(own.copies)]


def _references(ours: OrbitBasis, first: int, action: MonomialAction) -> list[Stack]:
    """One of our blocks from each component, numbered from `first` on."""
    chosen = np.unique(ours.block_components, return_index=True)[1]
    blocks = SparseBlocks(sp.hstack([ours.block(j) for j in chosen.tolist()], format="csc"), ours.sizes[chosen])
    return [replace(stack, blocks=stack.blocks + first) for stack in as_stacks(blocks, action)]


def _harmonised(
    stacks: list[Stack], added: Array, ours: OrbitBasis, widths: list[int], action: MonomialAction, task: Task
) -> Survey:
    """The survey of these blocks, followed by one of ours for each component.

    A given block leads its component, unless it is not in standard form. `added` marks the blocks that are not given.
    """
    count = len(added)
    every, ranks = [*stacks, *_references(ours, count, action)], np.append(added, np.ones(len(widths), int))
    found = survey(every, action, _SOUND, task.rng, ranks)
    for c, width in enumerate(widths):
        for matrix in found.matrices.get(int(found.leaders[count + c]), ()) if width > 1 else ():
            if np.linalg.norm(matrix - in_standard_form(matrix, width)) > _SOUND:
                ranks[count + c] = -1
    return survey(every, action, _SOUND, task.rng, ranks) if ranks.min() < 0 else found


def _names(labels: list[Label], components: Array, came: Array) -> list[Label] | None:
    """The given label of each component, if labels and components match one to one.

    components, came: for each block of the result, its component, and the given block that it came from or −1.
    """
    pairs = set(zip(components[came >= 0].tolist(), (labels[j] for j in came[came >= 0].tolist()), strict=True))
    names = dict(pairs)
    if not len(pairs) == len(names) == len(set(names.values())) == components.max() + 1:
        return None
    return [names[c] for c in sorted(names)]


def repair_by_orbits(
    given: SparseBlocks,
    labels: list[Label] | None,
    ours: OrbitBasis,
    widths: list[int],
    action: MonomialAction,
    task: Task,
) -> Layout:
    """The right decomposition next to the given blocks. `ours` and `widths` are any right one, from `find_by_kinds`."""
    stacks, count, changes = as_stacks(given, action), len(given), _Changes()
    found = _harmonised(stacks, np.zeros(count, bool), ours, widths, action, task)
    patch = _patches(stacks, action)[action.orbit]
    faulty, homes = _faulty(stacks, found, np.isin(found.leaders[:count], found.leaders[count:]), patch, task.rng)
    stacks = [stack.chosen(kept) for stack in stacks if (kept := ~faulty[homes[stack.blocks]]).any()]
    origins, edges = list(range(count)), np.arange(len(faulty) + 1)
    points, blocks = np.argsort(patch, kind="stable"), np.argsort(homes, kind="stable")
    point_edges, block_edges = np.searchsorted(patch[points], edges), np.searchsorted(homes[blocks], edges)
    new: dict[tuple[int, ...], list[tuple[int, Array, Array]]] = {}
    for done, i in enumerate(np.flatnonzero(faulty).tolist()):
        task.progress("repairing orbits", done, int(faulty.sum()))
        rows, own = points[point_edges[i] : point_edges[i + 1]], blocks[block_edges[i] : block_edges[i + 1]].tolist()
        order = np.argsort(action.orbit[rows], kind="stable")
        for origin, basis in _repaired(given, own, rows, ours, widths, changes, task):
            new.setdefault(basis.shape, []).append((len(origins), rows[order], without_dust(basis)[order]))
            origins.append(origin)
    task.progress("repairing orbits", 1, 1)
    stacks += [Stack(*map(np.array, zip(*alike, strict=True))) for alike in new.values()]
    found = _harmonised(stacks, np.array(origins) < 0, ours, widths, action, task)
    stacks = [prepare(stack, found.mixes).stack for stack in stacks]
    matrix = sp.hstack([stack.columns(given.n) for stack in stacks], format="csc")
    matrix.eliminate_zeros()
    numbers = np.concatenate([stack.blocks for stack in stacks])
    sizes = np.concatenate([np.full(len(stack.blocks), stack.dimension) for stack in stacks])
    # Blocks keep the order of those that they came from, within components in the order of their first blocks.
    came = np.array(origins)[numbers]
    order = np.argsort(np.where(came < 0, count, came), kind="stable")
    components = label_numbers(found.leaders[numbers[order]].tolist())
    order, components = order[np.argsort(components, kind="stable")], np.sort(components)
    matrix = matrix[:, ranges(starts_of(sizes)[order], sizes[order])].sorted_indices()
    came, bases = came[order], OrbitBasis.plain(SparseBlocks(matrix, sizes[order]), components)
    touched = {*changes.split, *changes.moved, -1}
    turned = {origins[j] for j in found.mixes if j < len(origins)} - touched
    texts = changes.sentences(list(turned)) + added_sentences(np.flatnonzero(came < 0).tolist())
    if (np.diff(came[came >= 0]) < 0).any():
        texts.append(REORDERED)
    names = None if labels is None else _names(labels, components, came)
    if labels is not None and names is None:
        texts.append("The labels did not name the components, and were replaced by numbers.")
    counts, by_leader = np.bincount(components), dict(zip(found.leaders[len(origins) :].tolist(), widths, strict=True))
    leaders = found.leaders[numbers[order]][starts_of(counts)].tolist()
    return Layout(bases, block_labels(counts, names), [by_leader.get(j, 1) for j in leaders], texts or [RECOMPUTED])
