"""The one pass over the images: for each block and image, A = B†MB and bounds on the residual ρB − BA."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.blocks import Block
from ...numerics.images import Dense, Image
from ...numerics.rounding import (
    SHARP_DIMENSION,
    Array,
    adjoint,
    any_complex,
    down,
    gamma,
    norm,
    norm_below,
    norms,
    sharp_product,
    up,
)
from ...numerics.runs import batches

_BATCH_ENTRIES = 2**15
# A block of at least this dimension gets a matrix product of its own. Smaller ones share one.
_WIDE = 40
# Up to this dimension, B†MB is quicker to compute entry by entry.
_NARROW = 6


@dataclass(frozen=True)
class Reading:
    """One block on r images. B̂ is the orthonormal polar factor of its basis B, and π = B̂B̂†.

    matrices: (r, d, d), the computed A(g).
    residual: (r,), upper bounds on ‖ρB − BA‖.
    leak: (r,), lower bounds on ‖(I − π)ρB̂‖.
    error: (r,), upper bounds on ‖A − B̂†ρB̂‖.
    """

    matrices: Array
    residual: Array
    leak: Array
    error: Array


class _Batch:
    """m blocks of one dimension d. Their basis vectors are the rows of one array, so that each block is contiguous."""

    def __init__(self, blocks: list[Block], rows: Array, count: int, sharp: bool) -> None:
        self.blocks, self.rows = blocks, rows
        self.n, self.d = blocks[0].basis.shape
        self._stack = rows.reshape(-1, self.d, self.n)
        self._conjugate = None if self.d <= _NARROW else adjoint(self._stack)
        self._matrices = np.empty((len(blocks), count, self.d, self.d), rows.dtype)
        self._residuals = np.empty((len(blocks), count))
        self._sharp = sharp
        self._sizes = norms(self._stack) if blocks[1:] else np.array([norm(rows)])
        # How far the computed MB and BA are from the exact products.
        self._moved_rounding, self._back_rounding = np.empty((2, len(blocks), count))

    def read(self, index: int, image: Image, moved: Array | None) -> float:
        """Record A and the residual of each block for this image, and return the largest residual.

        All arrays here are transposed. `moved` is image.apply_to_rows(rows), if that is at hand.
        """
        if self._sharp:
            moved, self._moved_rounding[:, index] = sharp_product(self._stack, image.dense().T)
        else:
            moved = (image.apply_to_rows(self.rows) if moved is None else moved).reshape(self._stack.shape)
            self._moved_rounding[:, index] = image.rounding(any_complex(self.rows)) * self._sizes
        if any_complex(moved) and not any_complex(self._matrices):
            self._matrices = self._matrices.astype(np.complex128)
        if self._conjugate is None:
            small = np.vecdot(self._stack[:, None], moved[:, :, None])
        elif self.rows.flags.c_contiguous:
            small = moved @ self._conjugate
        else:
            small = (self._conjugate[0].T @ moved[0].T).T[None]
        self._matrices[:, index] = small.swapaxes(1, 2)
        if self._sharp:
            residual, self._back_rounding[:, index] = sharp_product(small, self._stack)
        elif self.rows.flags.c_contiguous:
            residual = self._stack * small if self.d == 1 else small @ self._stack
        else:
            residual = (self.rows.T @ self._matrices[0, index]).T[None]
        residual -= moved
        self._residuals[:, index] = norms(residual) if self.blocks[1:] else norm(residual)
        return float(self._residuals[:, index].max())

    def reading(self, position: int, image_error: float, stretch: Array) -> Reading:
        """The bounds for one block of the batch, once all images are read. The arguments are as for `readings`."""
        block, matrices, computed = self.blocks[position], self._matrices[position], self._residuals[position]
        is_complex, omega = any_complex(matrices), block.omega
        size, sizes = self._sizes[position], norms(matrices)
        spectral = 1 + omega  # bounds ‖B‖₂ and ‖B‖₂²
        # How far the computed W = MB is from ρB, and the computed BA from BA.
        moved_error = image_error * spectral + self._moved_rounding[position]
        back_error = self._back_rounding[position] if self._sharp else gamma(self.d, is_complex) * size * sizes
        moved_size = spectral * sizes + computed + back_error
        inner_error = gamma(self.n, is_complex) * size * moved_size
        error = up(omega * (2 + omega) * stretch + spectral * moved_error + inner_error)
        # The part of ρB − BA inside the block comes only from A's error and from B not being orthonormal.
        inside = spectral * error + 2 * omega * stretch
        leak = norm_below(computed, self.n * self.d) - up(moved_error + back_error + inside)
        return Reading(matrices, up(computed + back_error + moved_error), down(leak / spectral), error)


class Reader:
    """Restricts `count` images to some blocks, one image at a time. It keeps no image.

    sharp: use slower products with less rounding, because the change to a unitary frame will amplify it.
    """

    def __init__(self, blocks: Mapping[int, Block], count: int, sharp: bool = False) -> None:
        n = len(next(iter(blocks.values())).basis)
        self._sharp = sharp and n <= SHARP_DIMENSION
        kinds: dict[bool, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        # For each wide block, for the other real ones, and for the other complex ones: the basis vectors as rows, and
        # the batches that they hold.
        self._parts: list[tuple[Array, list[tuple[Sequence[int], slice, _Batch]]]] = []
        for index, block in blocks.items():
            if block.dimension < _WIDE:
                kinds[any_complex(block.basis)][block.dimension].append(index)
            else:
                rows = np.ascontiguousarray(block.basis).T
                self._parts.append((rows, [([index], slice(None), _Batch([block], rows, count, self._sharp))]))
        for is_complex, by_dimension in kinds.items():
            rows = np.empty((sum(d * len(js) for d, js in by_dimension.items()), n), complex if is_complex else float)
            np.concatenate([blocks[j].basis.T for js in by_dimension.values() for j in js], out=rows)
            held, start = [], 0
            for d, js in by_dimension.items():
                for indices in batches(js, _BATCH_ENTRIES // (n * d)):
                    own, start = slice(start, start + d * len(indices)), start + d * len(indices)
                    held.append((indices, own, _Batch([blocks[j] for j in indices], rows[own], count, self._sharp)))
            self._parts.append((rows, held))

    def read(self, index: int, image: Image) -> float:
        """Restrict the image with this number to every block, and return its largest residual."""
        residuals = []
        for rows, held in self._parts:
            # A dense product is quickest in one piece, and any other in pieces that stay in the cache.
            moved = image.apply_to_rows(rows) if isinstance(image, Dense) and not self._sharp else None
            residuals += [batch.read(index, image, None if moved is None else moved[own]) for _, own, batch in held]
        return max(residuals)

    def readings(self, image_error: float, stretch: Array) -> Iterable[tuple[int, Reading]]:
        """Each block's reading, given δ and the bounds `stretch` on ‖ρ(g)‖₂ for each image."""
        for indices, _, batch in (each for _, held in self._parts for each in held):
            for position, index in enumerate(indices):
                yield index, batch.reading(position, image_error, stretch)
