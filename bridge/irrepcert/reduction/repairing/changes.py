"""What a repair did, in sentences. Blocks are numbered from 1: "given block" in the input, "block" in the result."""

import math
from collections.abc import Sequence

import numpy as np

from ...numerics.blocks import Block, Label, by_label
from ...numerics.printed import listed_blocks
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import starts_of
from ..bases.encoding import WIDTHS
from ..bases.layout import Layout
from ..finding.arranging import laid_out
from ..finding.subspaces import Component
from ..finding.unitary import UnitaryImages
from .nearest import GivenBlock

# A smaller change is rounding.
NOTICED = 1e-11
REORDERED = "The blocks were reordered, so that the copies in a component follow each other."
RECOMPUTED = f"The blocks were recomputed, and none moved by more than {NOTICED:.0e}."


def blocks_were(blocks: list[int]) -> str:
    """The start of a sentence about these blocks, such as "blocks 1 and 3 were"."""
    return f"{listed_blocks(blocks)} {'were' if blocks[1:] else 'was'}"


def added_sentences(added: list[int]) -> list[str]:
    """The sentence on these blocks of the result, which came from no given block; none if there are none."""
    return [f"{blocks_were(added).capitalize()} added, to fill the space."] if added else []


def distance_between(orthonormal: Array, other: Array) -> float:
    """About the distance between the spans of two bases."""
    other = np.linalg.qr(other)[0]
    return math.sqrt(2) * float(np.linalg.norm(other - orthonormal @ (adjoint(orthonormal) @ other)))


def _kept(block: Block, given: GivenBlock, component: Component, basis: Array) -> list[str]:
    """What was done to a block that is still one block."""
    done, moved = [], distance_between(block.basis, basis)
    if moved > NOTICED:
        leaks = given.miss > max(NOTICED, moved / 1000) or moved < 1000 * NOTICED
        done.append(f"moved by {moved:.1e}, to " + ("be invariant" if leaks else "be orthogonal to the other copies"))
    if block.given is None:
        return done
    copy, size = component.copies[given.places[0][1]], np.linalg.norm(basis)
    noticed = 10 * max(NOTICED, moved, given.miss)
    turned = np.linalg.norm(copy * (math.sqrt(basis.shape[1]) / np.linalg.norm(copy)) - given.basis) > noticed
    square = adjoint(block.given) @ block.given if np.abs(block.given).max() < 1e100 else np.inf
    if turned:
        aims = ["carry the same matrices as the other copies"] if len(component.copies) > 1 else []
        aims += [f"be in the standard form of {name} type" for name, w in WIDTHS.items() if w == component.width]
        done.append(f"had its basis turned, to {' and to '.join(aims)}" if aims else "had its basis turned")
    elif not np.linalg.norm(square - adjoint(basis) @ basis) <= noticed * size**2:
        done.append("was made orthonormal")
    return done


def _grouping(labels: list[Label], located: list[GivenBlock], count: int) -> tuple[list[Label] | None, list[str]]:
    """The given labels of the components, if they still serve; and what was wrong with them."""
    homes = {j: given.places[0][0] for j, given in enumerate(located) if len(given.places) == 1}
    members = by_label(homes.get(j, -1) for j in range(len(located)))
    members.pop(-1, None)
    texts = [
        f"Given {listed_blocks(group)} are equivalent, and were put in one component."
        for group in members.values()
        if len({labels[j] for j in group}) > 1
    ]
    for group in by_label(labels).values():
        if len({homes[j] for j in group if j in homes}) > 1:
            texts.append(f"Given {listed_blocks(group)} are not all equivalent, and were put in different components.")
    return None if texts or len(members) < count else [labels[members[c][0]] for c in range(count)], texts


def described(
    components: list[Component],
    frame: UnitaryImages,
    blocks: Sequence[Block],
    labels: list[Label] | None,
    located: list[GivenBlock],
) -> Layout:
    """The repaired decomposition, with its changes."""
    names, regrouped = (None, []) if labels is None else _grouping(labels, located, len(components))
    layout = laid_out(components, frame, names)
    starts = starts_of(len(component.copies) for component in components)
    changes, used = layout.changes, []
    for j, (block, given) in enumerate(zip(blocks, located, strict=True)):
        new = [int(starts[c]) + k for c, k in given.places]
        used += new
        if not new:
            cause = "it repeats other blocks" if given.spaces else "it is near no invariant subspace"
            changes.append(f"Given block {j + 1} was dropped: {cause}.")
        elif len(new) > 1:
            changes.append(f"Given block {j + 1} was split into {listed_blocks(sorted(new))}.")
        elif layout.bases[new[0]].shape != block.basis.shape:
            sizes = f"of dimension {layout.bases[new[0]].shape[1]} instead of {block.dimension}"
            changes.append(f"Given block {j + 1} was replaced by {listed_blocks(new)}, {sizes}.")
        elif done := _kept(block, given, components[given.places[0][0]], layout.bases[new[0]]):
            now = "" if new[0] == j else f" It is now {listed_blocks(new)}."
            changes.append(f"Given block {j + 1} {', and '.join(done)}.{now}")
    changes += added_sentences(sorted(set(range(len(layout.bases))) - set(used))) + regrouped
    if used != sorted(used):
        changes.append(REORDERED)
    if blocks[0].given is None:
        changes.append("The projectors were replaced by bases.")
    if not changes:
        changes.append(RECOMPUTED)
    return layout
