"""Irreducibility and inequivalence by counting, where the dimension of the commutant is known exactly.

Invariant subspaces that sum directly, in classes of m_c equivalent ones, give the commutant at least Σ m_c² dimensions.
It has more if one of them is reducible over ℂ, or if two classes share an irreducible part.
"""

from ..observer import Observer
from .equivalence import Characters

# Blocks whose matrices differ by less than this on every generator are guessed to be copies. The guess is then proved.
_ALIKE = 0.5
# Counting is not worth setting up to save fewer operations than this.
_SMALL = 10**6


def classes(observer: Observer) -> dict[int, int] | None:
    """For each block, the first one that is equivalent to it, if counting proves all of them irreducible over ℂ."""
    blocks, placer = observer.problem.blocks, observer.placer
    dimensions = [block.dimension for block in blocks]
    n = observer.problem.n
    # Labelling the orbitals takes about n² steps, and testing a block by eigenvalues d³.
    pays = observer.problem.components is not None and sum(d**3 for d in dimensions) > max(n * n, _SMALL)
    if not (pays or placer.averaged) or sum(dimensions) != n or max(dimensions) == 1:
        return None
    reach, averaging = placer.joint_reach, observer.problem.source.averaging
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
    if count != averaging.dimension or not placer.joint_range[0] > reach:
        return None
    # The average of U_j·U_first⁻¹ intertwines. Within less than 1 of I, it is invertible.
    return firsts if all(j == first or observer.mismatch(j, first) < 1 for j, first in firsts.items()) else None
