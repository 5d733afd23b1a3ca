"""Irreducibility and inequivalence by counting, where the dimension of the commutant is known exactly.

Invariant subspaces that sum directly, in classes of m_c equivalent ones, give the commutant at least Σ m_c² dimensions.
It has more if one of them is reducible over ℂ, or if two classes share an irreducible part.
"""

import math

from ...numerics.rounding import up
from ..observer import Observer
from .equivalence import Characters, mismatch

# Blocks whose matrices differ by less on every generator are taken for harmonised copies, until that is proved.
_ALIKE = 0.5
# So few steps are not worth saving.
_SMALL = 10**6


def classes(observer: Observer) -> dict[int, int] | None:
    """For each block, the first one that is equivalent to it, if counting proves all of them irreducible over ℂ."""
    blocks, placements = observer.problem.blocks, observer.placements
    dimensions = [block.dimension for block in blocks]
    n = observer.problem.n
    # Labelling the orbitals takes about n² steps, and testing a block by eigenvalues d³.
    pays = observer.averaged or (
        observer.problem.components is not None and sum(d**3 for d in dimensions) > max(n * n, _SMALL)
    )
    if not pays or sum(dimensions) != n or max(dimensions) == 1:
        return None
    reach = up(math.hypot(*(placements[j].distance + block.omega for j, block in enumerate(blocks))))
    averaging = observer.problem.source.averaging
    if averaging is None or not reach < 0.5:
        return None
    characters, left = Characters(observer), list(range(len(blocks)))
    firsts: dict[int, int] = {}
    count = 0
    while left:
        first, others = left[0], characters.alike(left[0], left[1:])
        copies = [j for j in others if observer.commutation(observer.elements, j, first, None)[1].max() < _ALIKE]
        firsts |= dict.fromkeys([first, *copies], first)
        left, count = [j for j in left if j not in firsts], count + (1 + len(copies)) ** 2
    if count != averaging.dimension or not observer.joint_range[0] > reach:
        return None
    # The average of U_j·U_first⁻¹ intertwines. Within less than 1 of I, it is invertible.
    return firsts if all(j == first or mismatch(observer, j, first) < 1 for j, first in firsts.items()) else None
