"""Left inverses P of the bases B: PB = I, and the kernel of each block's rows is invariant.

Together with the invariance of the block, these give Pρ = (PρB)P: the left inverse is equivariant. That needs the
invariant subspace next to the kernel to be a complement of the block's, which may fail if the rows are huge.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...numerics.blocks import Block, from_basis
from ...numerics.checked_algebra import orthonormality_defect, singular_range
from ...numerics.leeway import doubts
from ...numerics.rounding import (
    ROOT2,
    Array,
    adjoint,
    any_complex,
    down,
    gamma,
    norm,
    product_error,
    residual_norm,
    times_power_of_two,
    unit_exponent,
    up,
)
from ...numerics.runs import starts_of
from ...proof.claims import Inverse
from ..observer import Observer

# The kernels that one sweep reads have about this many entries in their matrices, for each image.
_BATCH_ENTRIES = 2**21


def _tile_norms(matrix: Array, starts: Array) -> Array:
    squares = matrix.real**2 + matrix.imag**2 if any_complex(matrix) else matrix**2
    return np.asarray(np.sqrt(np.add.reduceat(np.add.reduceat(squares, starts, axis=0), starts, axis=1)))


@np.errstate(all="ignore")
def inversion(bases: Sequence[Array], rows: Sequence[Array], epsilon: float) -> tuple[Array, Array]:
    """Bounds (low, high) on the norm of each tile of PB − I, once the basis vectors are scaled to length 1.

    The lower ones hold for all that rounded entries may stand for. They are 0 if the upper ones are within ε.
    """
    sizes = np.array([basis.shape[1] for basis in bases])
    starts, right, left = starts_of(sizes), np.hstack(bases), np.vstack(rows)
    exponents = -unit_exponent(right, axis=0)
    right, left = times_power_of_two(right, -exponents), times_power_of_two(left, exponents[:, None])
    lengths = np.linalg.norm(right, axis=0)
    residual = left @ right
    residual[np.diag_indices(len(residual))] -= 1
    found = _tile_norms(residual * (lengths[:, None] / lengths), starts)

    def per_block(vectors: Array, scales: Array) -> Array:
        return np.asarray(np.sqrt(np.add.reduceat((np.linalg.norm(vectors, axis=1) * scales) ** 2, starts)))

    relative = gamma(8 * (len(right) + len(residual)) + 32)
    heights, widths = per_block(left, lengths), np.sqrt(sizes)
    error = gamma(len(right), any_complex(left, right)) * np.outer(heights, widths)
    high = up((found + error) * (1 + relative))
    if (high <= epsilon).all():
        return np.zeros(high.shape), high
    above = per_block(times_power_of_two(np.vstack([doubts(each.T).T for each in rows]), exponents[:, None]), lengths)
    beside = per_block(times_power_of_two(np.hstack([doubts(each) for each in bases]), -exponents).T, 1 / lengths)
    error = up((error + np.outer(above, widths + beside) + np.outer(heights, beside)) * (1 + relative))
    # The vectors that the data stand for have other lengths.
    stretch = up(beside * (1 + relative))
    return down((down(found * (1 - relative)) - error) * np.maximum(0, 1 - stretch)[:, None] / (1 + stretch)), high


@dataclass
class Kernel:
    """Bounds on the distance from the kernel of one block's rows to an invariant subspace.

    span: the span of their adjoints, which is as far from an invariant subspace's orthogonal complement.
    """

    j: int
    rows: Array
    span: Block | None = None
    low: float = 0.0
    high: float = math.inf


def _from_block(observer: Observer, j: int, span: Block) -> float:
    """Bound the kernel's distance by that to the orthogonal complement of K, which is invariant for a unitary ρ."""
    block = observer.problem.blocks[j]
    leak = residual_norm(block.basis, adjoint(block.basis) @ span.basis, span.basis)
    return up(ROOT2 * leak / math.sqrt(1 - span.omega) + span.slack + observer.placements[j].distance)


def _from_others(observer: Observer, j: int, span: Block, joint: Array) -> float:
    """Bound the kernel's distance by that to the sum of the other blocks' K, if the blocks fill the space."""
    blocks, reach = observer.problem.blocks, observer.placer.joint_reach
    overlap, start = adjoint(span.basis) @ joint, sum(block.dimension for block in blocks[:j])
    overlap[:, start : start + span.dimension] = 0
    size = math.hypot(*(math.sqrt(block.dimension) + block.omega for block in blocks))
    rounding = gamma(len(joint), any_complex(overlap)) * norm(span.basis) * size
    least = down(observer.placer.joint_range[0] - reach)
    leak = (norm(overlap) + rounding) / math.sqrt(1 - span.omega) + reach
    return up(ROOT2 * leak / least + span.slack) if least > 0 else math.inf


def _complement(span: Block) -> Block:
    basis = np.linalg.qr(span.basis, mode="complete")[0][:, span.dimension :]
    omega = orthonormality_defect(basis)
    overlap = residual_norm(adjoint(span.basis), basis) / math.sqrt((1 - omega) * (1 - span.omega))
    return Block(basis, omega, up(ROOT2 * overlap + span.slack), None, doubt=span.doubt)


class Kernels:
    """Bounds each kernel's distance from invariance: from the blocks' own, or else by reading it as a further block.

    observers: those that have read further blocks. Their bounds are still to be held against the stored images.
    """

    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        self._known: dict[int, list[Kernel]] = {}
        self.observers: list[Observer] = []

    def of(self, inverse: Inverse) -> list[Kernel]:
        """The kernel for each of its blocks. Equal rows share one."""
        found = []
        for j, rows in inverse.items():
            known = self._known.setdefault(j, [])
            if (kernel := next((each for each in known if np.array_equal(each.rows, rows)), None)) is None:
                known.append(kernel := Kernel(j, rows))
            found.append(kernel)
        return found

    def is_complement(self, kernel: Kernel) -> bool:
        """Prove that the invariant subspace next to a placed kernel meets the block's own K only in 0.

        The sine of the least angle between kernel and block must be twice what the two may move.
        """
        if (span := kernel.span) is None:
            # The rows are the adjoint of the basis, or the kernel is {0}.
            return True
        block, left = self._observer.problem.blocks[kernel.j], adjoint(span.basis)
        sine = singular_range(left @ block.basis)[0] - product_error(left, block.basis)
        moved = kernel.high + span.slack + self._observer.placements[kernel.j].distance
        return down(sine / ((1 + span.omega) * (1 + block.omega))) > up(2 * moved)

    def _open(self) -> list[Kernel]:
        epsilon = self._observer.problem.epsilon
        return [kernel for known in self._known.values() for kernel in known if not kernel.high <= epsilon]

    def _start(self, kernel: Kernel) -> None:
        """Find the kernel's `span`, and the bound on its distance that follows from its own block's."""
        observer, columns = self._observer, adjoint(kernel.rows)
        given, unitary = observer.problem.blocks[kernel.j].given, observer.frame.is_identity
        if unitary and given is not None and np.array_equal(columns, given):
            kernel.high = observer.placements[kernel.j].distance
            return
        try:
            span = from_basis(columns, "a left inverse")
        except InputError:
            return
        if len(columns) == span.dimension:
            kernel.high = 0.0
            return
        if (widths := doubts(columns)).any():
            hidden, least = norm(widths), singular_range(columns)[0]
            span = replace(span, doubt=max(span.doubt, up(ROOT2 * hidden / least) if least > 0 else math.inf))
        kernel.span = span
        if unitary:
            kernel.high = _from_block(observer, kernel.j, span)

    def _batches(self) -> Iterator[list[tuple[Kernel, Block]]]:
        """The kernels that are still unproved, each with the block to read for it, in batches that fit in memory.

        For a unitary ρ that block is the kernel's orthogonal complement, which is smaller and as far from invariant.
        """
        batch: list[tuple[Kernel, Block]] = []
        for kernel in self._open():
            if kernel.span is not None:
                batch.append((kernel, kernel.span if self._observer.frame.is_identity else _complement(kernel.span)))
            if sum(block.dimension**2 for _, block in batch) > _BATCH_ENTRIES:
                yield batch
                batch = []
        if batch:
            yield batch

    def place(self, complete: bool) -> None:
        """Bound every kernel that was asked for. `complete`: the blocks are proved to fill the space."""
        observer = self._observer
        for kernel in self._open():
            self._start(kernel)
        if complete and self._open():
            joint = np.hstack([block.basis for block in observer.problem.blocks])
            for kernel in self._open():
                if kernel.span is not None:
                    kernel.high = min(kernel.high, _from_others(observer, kernel.j, kernel.span, joint))
        for batch in self._batches():
            sweep = observer.feed.sweep(len(batch) + observer.gauge.product.lengths)
            if sweep.short:
                return
            problem = replace(observer.problem, blocks=[block for _, block in batch], components=None)
            self.observers.append(further := Observer(problem, observer.feed, observer.gauge, sweep))
            for i, (kernel, _) in enumerate(batch):
                kernel.low, kernel.high = further.placer.lower[i], min(kernel.high, further.placements[i].distance)
