"""Find lines that span the space and that the generators permute."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ...groups.lines import LineAction
from ...numerics.rounding import Array, adjoint
from .closure import MAX_ENTRIES, NotFound, Space, Tree, orbit, permutations_of
from .seeds import Seeds, screen

_ROUNDS = 48


@dataclass(frozen=True)
class Orbit:
    """Several copies of one orbit, as an array (copies, N, n) of vectors. The generators move each copy by `action`.

    The first copy has N distinct lines. In the others, lines may repeat.
    """

    rows: Array
    action: LineAction


def _next_orbit(space: Space, seeds: Seeds, rest: Array, actions: list[Array]) -> tuple[Array, LineAction]:
    """A short orbit in an invariant subspace. The longer the search goes on, the longer an orbit it settles for."""
    cap = max(128, 2 * len(rest))
    widest = int(np.linalg.norm(seeds.axes @ adjoint(rest), axis=1).round(3).argmax())
    for seed in itertools.chain(seeds.axis(rest, widest), seeds.fixed_by_all_but_one(rest)):
        if found := orbit(space, seed, cap):
            return found
    waiting = [(math.inf, space.random_in(rest)[0])]
    for count, batch in enumerate(seeds.rounds(rest, actions)):
        waiting = sorted(waiting + [(seeds.size(seed), seed) for seed in batch], key=lambda entry: entry[0])
        cap = min(3 * cap // 2, space.most)
        if waiting[0][0] <= cap:
            seed = waiting.pop(0)[1]
            if found := orbit(space, seed, 2 * cap):
                return found
            if 2 * cap < space.most:
                waiting.append((4 * cap, seed))
        if count == _ROUNDS or space.has_spent(0.6):
            break
    # Among seeds that look alike, a later one has more elements that fix it than the random one, which came first.
    space.spent = 0.0
    last = min((seed for _, seed in reversed(waiting)), key=lambda seed: seeds.size(seed, thorough=True))
    space.spent = min(space.spent, space.allowance)
    if found := orbit(space, last, space.most):
        return found
    raise NotFound(f"no orbit of at most {space.most} vectors was found within the limit on work")


def _outside(rest: Array, rows: Array) -> Array:
    """The part of an invariant subspace that an orbit spans badly or not at all.

    The line between well and badly is drawn at the widest gap among the singular values of the orbit's vectors.
    """
    inside = rows @ adjoint(rest)
    squares, mixes = np.linalg.eigh(adjoint(inside) @ inside)
    levels = np.concatenate([[1e-4], np.clip(squares / squares[-1], 1e-4, 1e-2), [1e-2]])
    cut = min(int(np.argmax(levels[1:] / levels[:-1])), len(rest) - 1)
    return np.asarray(adjoint(mixes[:, :cut]) @ rest)


def find_orbits(space: Space, axes: Array, claimed: list[Array]) -> list[Orbit]:
    """Orbits that span the space. `axes` are the caller's basis vectors, and `claimed` actions that may hold."""
    screen(space)
    seeds, rest = Seeds(space, axes), np.eye(space.n, dtype=space.unitaries.dtype)
    orbits: list[Orbit] = []
    total = 0
    while len(rest):
        known = sorted((one.action for one in orbits if one.action.vectors > 2), key=lambda action: action.vectors)
        rows, action = _next_orbit(space, seeds, rest, claimed or [permutations_of(one) for one in known[:1]])
        copies, rest, space.spent = [rows[None]], _outside(rest, rows), 0.0
        total += len(rows)
        # Any other vector on which the stabiliser acts alike has the same orbit, or a quotient of it, with no search.
        fixed = (tree := Tree(space, action)).fixed(rest) if len(rest) else rest
        while len(fixed) and total <= 2 * space.most:
            count = max(1, min(len(fixed), len(rest) // len(rows), MAX_ENTRIES // rows.size))
            more = tree.spread(space.random_in(fixed, count) if count < len(fixed) else fixed).swapaxes(0, 1)
            copies.append(more)
            total, rest = total + count * len(rows), _outside(rest, more.reshape(-1, space.n))
            if not len(rest):
                break
            inside = fixed @ adjoint(rest)
            squares, mixes = np.linalg.eigh(inside @ adjoint(inside))
            fixed = adjoint(mixes[:, squares > 0.5]) @ inside @ rest
        if total > 2 * space.most:
            raise NotFound(f"the orbits that span the space have more than {2 * space.most} lines")
        orbits.append(Orbit(np.concatenate(copies), action))
        space.spent = 0.0
    return orbits
