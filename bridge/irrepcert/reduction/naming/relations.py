"""Looks for a relation that the source obeys and the caller's matrices break. It only chooses the message."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...numerics import scipy_sparse as sp
from ...numerics.rounding import Array
from ...numerics.runs import cut

# So many group elements are compared one by one. A larger group is tried on the powers of some words too.
_ELEMENTS, _WORDS, _POWERS = 3000, 24, 120


def broken_bracket(smalls: Sequence[Array], given: Array, count: int, tolerance: float, allowed: float) -> bool:
    """Whether a combination of brackets vanishes on every component, and not in the given stack.

    The first `count` matrices of each stack are the algebra's. The others are images, which act by conjugation.
    A combination vanishes below `tolerance` on the components, and below `allowed` in the given stack.
    """
    stacks = [*smalls, given]
    sizes = [stack[0].size for stack in stacks]
    # An element is one row, with its matrices on the components in the first `own` entries, and then the given one.
    rows, own = np.zeros((0, sum(sizes)), complex), sum(sizes[:-1])
    inverses = [np.linalg.pinv(stack[count:]) for stack in stacks]
    queue = [np.concatenate([stack[i].ravel() for stack in stacks]) for i in range(count)]
    for row in queue:
        size = max(1.0, float(np.linalg.norm(row)))
        for _ in range(2):
            row = row - (rows[:, :own].conj() @ row[:own]) @ rows
        if (length := np.linalg.norm(row[:own])) <= tolerance * size:
            if np.linalg.norm(row[own:]) > allowed * size:
                return True
            continue
        rows = np.vstack([rows, row / length])
        moved = []
        for part, stack, inverse in zip(cut(rows[-1], sizes), stacks, inverses, strict=True):
            matrix = part.reshape(stack.shape[1:])
            lie, images = stack[:count], stack[count:]
            moved.append(np.concatenate([lie @ matrix - matrix @ lie, images @ matrix @ inverse]))
        queue += list(np.hstack([each.reshape(len(given), -1) for each in moved]))
    return False


def broken_word(smalls: Sequence[Array], permutations: Array | None, given: Array, tolerance: float) -> bool:
    """Whether two words agree on every component, or as permutations if there are any, and not in the given stack."""
    ours: list[Any] = [sp.block_diag([stack[i] for stack in smalls], format="csr") for i in range(len(given))]
    if permutations is not None:
        ours = [sp.eye_array(len(row), format="csc")[:, row] for row in permutations]
    rng = np.random.default_rng(0)
    # Each word is known by what it does to one vector in general position.
    probe, vector = rng.standard_normal((2, ours[0].shape[0], 2)).view(complex)[..., 0] / ours[0].shape[0] ** 0.25
    start: tuple[Array, Array] = vector, np.asarray(rng.standard_normal(given.shape[1]))
    seen: dict[complex, Array] = {}
    gaps = [0.0]

    def is_new(pair: tuple[Array, Array]) -> bool:
        earlier = seen.setdefault(complex(np.round(probe @ pair[0], 7)), pair[1])
        gaps.append(float(np.linalg.norm(earlier - pair[1])))
        return earlier is pair[1]

    with np.errstate(all="ignore"):
        queue = list(filter(is_new, [start]))
        for left, right in queue:
            moved = ((matrix @ left, other @ right) for matrix, other in zip(ours, given, strict=True))
            queue += filter(is_new, moved if len(queue) < _ELEMENTS else ())
        for _ in range(_WORDS if len(queue) >= _ELEMENTS else 0):
            (left, right), word = start, rng.integers(len(given), size=rng.integers(2, 12))
            for _ in range(_POWERS):
                for i in word:
                    left, right = ours[i] @ left, given[i] @ right
                if not is_new((left, right)):
                    break
    return not np.max(gaps) <= tolerance * np.linalg.norm(start[1])
