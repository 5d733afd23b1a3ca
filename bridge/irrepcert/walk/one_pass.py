"""The images are read once, since a sampler cannot repeat them.

They are kept whole while that is cheap. After that, only what the tests need is kept: the running sums for the tests
of invariance, and each image's matrix on each block.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..numerics.images import Image, Monomial
from ..numerics.rounding import Array, adjoint, any_complex, gamma, norm, up
from ..proof.gauge import Gauge
from ..proof.problem import BlockProblem
from . import cost
from .invariance_1_2_5 import Operand, Twirl
from .irreducibility_3_4_6 import BlockWalker, GroupWalker, Walker

# Images with this many entries in all are held in any case, so that a sampler is done before the long work starts.
_HELD_ENTRIES = 2**24


class HeldImages:
    """Reads `count` images, checks each against the gauge, and keeps what the tests of the blocks need.

    operands: the matrices to average, over the first `averaged` images.
    sample: one of the images.
    """

    sample: Image

    def __init__(
        self,
        problem: BlockProblem,
        gauge: Gauge,
        images: Iterable[Image],
        count: int,
        operands: Sequence[Operand] = (),
        averaged: int = 0,
    ) -> None:
        self._gauge, self._operands, self._averaged = gauge, operands, averaged
        self._bases = [np.ascontiguousarray(block.basis) for block in problem.blocks]
        self._held: list[Image] = []
        self._twirls = [Twirl(operand) for operand in operands]
        self._restricted: list[list[Array]] = [[] for _ in self._bases]
        self._folded = 0
        self._applied = 0.0
        room = max(_HELD_ENTRIES, len(operands) * problem.n**2 + count * sum(b.shape[1] ** 2 for b in self._bases))
        stored = bool(problem.source.stored())
        for i, image in enumerate(images):
            problem.progress("reading images", i, count)
            gauge.inspect(image)
            self.sample = image
            self._applied = max(self._applied, image.rounding(True))
            self._held.append(image)
            room -= image.values.size
            if room < 0 and not stored:
                self._fold()
        problem.progress("reading images", count, count)

    def _fold(self) -> None:
        """Replace the images that are held whole by what the tests need of them."""
        for image in self._held:
            if self._folded < self._averaged:
                for twirl in self._twirls:
                    twirl.add(image)
            for basis, matrices in zip(self._bases, self._restricted, strict=True):
                matrices.append(adjoint(basis) @ image.apply(basis))
            self._folded += 1
        self._held.clear()

    def twirl(self, j: int) -> Twirl:
        """The sum of MXM† over the averaged images M, where X is operand j."""
        if self._folded:
            return self._twirls[j]
        twirl = Twirl(self._operands[j])
        for image in self._held[: self._averaged]:
            twirl.add(image)
        return twirl

    def restricted(self, j: int, part: slice) -> Array:
        """The matrices B†MB of this part of the images M on block j, whose basis is B. The shape is (r, d, d)."""
        if self._folded:
            return np.array(self._restricted[j][part])
        basis, back = self._bases[j], adjoint(self._bases[j])
        return np.array([back @ image.apply(basis) for image in self._held[part]])

    def arithmetic(self, j: int, part: slice) -> cost.Arithmetic:
        """The cheaper way to multiply these images on block j."""
        basis, images = self._bases[j], self._held[part]
        n, d = basis.shape
        return cost.arithmetic(n, d, any_complex(basis) or any(image.is_complex for image in images), images)

    def walker(self, j: int, part: slice, lazy: bool = False) -> Walker:
        """The walks on block j whose steps are these images, their inverses and, if `lazy`, the identity."""
        basis, images, way = self._bases[j], self._held[part], self.arithmetic(j, part)
        if way.in_group:
            return GroupWalker([image for image in images if isinstance(image, Monomial)], basis, lazy, way)
        # ‖MB‖ ≤ (1 + δ)‖B‖, and B† then stretches the error of MB by at most ‖B‖.
        size = norm(basis)
        image_error = self._gauge.error.freeze()
        error = size * size * (self._applied + gamma(len(basis), True) * (1 + image_error + self._applied))
        return BlockWalker(self.restricted(j, part), up(error), lazy, way)
