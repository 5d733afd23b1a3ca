"""Brings a decomposition that is nearly right to rounding error.

With σ(g) the matrices of a component's first copy, each step replaces every copy B by the mean of B and ρ(g)Bσ(g)†.
That shrinks leaks, differences between copies and departures from the standard form, whatever the gaps between
eigenvalues were.
"""

import math

import numpy as np

from ...numerics.blocks import towards_unitary
from ...numerics.images import Image
from ...numerics.rounding import Array, adjoint
from ...numerics.runs import edges_of
from ...proof.problem import Progress
from ..bases.encoding import decode, encode, in_standard_form
from .subspaces import Component
from .words import Words

_MAX_PASSES = 30
_NOISY = 1e-6
_STAGE = "sharpening blocks"


class _Joint:
    """All bases side by side, with a view (m, n, d) of each component."""

    def __init__(self, components: list[Component]) -> None:
        self.matrix = np.hstack([copy for component in components for copy in component.copies])
        self.widths = [component.width for component in components]
        self._shapes = [component.copies.shape for component in components]
        self._edges = edges_of(m * d for m, _, d in self._shapes)[1:-1]

    def views(self, matrix: Array) -> list[Array]:
        """A view (m, rows, d) of each component's columns, in any matrix with n columns."""
        parts = zip(np.hsplit(matrix, self._edges), self._shapes, strict=True)
        return [part.reshape(len(matrix), m, d).swapaxes(0, 1) for part, (m, _, d) in parts]

    def average(self, image: Image) -> None:
        """Replace each copy B by the mean of B and ρ(g)Bσ(g)†, for this image ρ(g)."""
        moved = self.views(image.apply(self.matrix))
        for own, other, width in zip(self.views(self.matrix), moved, self.widths, strict=True):
            small = in_standard_form(adjoint(own[0]) @ other[0], width)
            own += other @ adjoint(towards_unitary(small))
        self.matrix /= 2

    def orthonormalise(self) -> None:
        """Within each component only, since different components are as orthogonal as they are invariant."""
        for part in np.hsplit(self.matrix, self._edges):
            part[:] = towards_unitary(part)

    def defect(self, words: Words) -> float:
        """How far a random matrix of the form that these bases promise is from commuting with the group."""
        blocks = [
            encode(decode(words.gaussian(m * width, m * width), width), width).reshape(m, width, m, width)
            for (m, _, _), width in zip(self._shapes, self.widths, strict=True)
        ]

        def apply(vectors: Array) -> Array:
            rows = adjoint(vectors) @ self.matrix
            for view, block in zip(self.views(rows), blocks, strict=True):
                tiles = view.reshape(*view.shape[:2], -1, block.shape[1])
                mixed = np.tensordot(block, tiles, axes=((2, 3), (0, 3))) / np.sqrt(len(block))
                view[:] = np.moveaxis(mixed, 1, 3).reshape(view.shape)
            return np.asarray(self.matrix @ adjoint(rows))

        return words.defect(apply)


def defect_of(components: list[Component], words: Words) -> float:
    """About the relative distance of these bases from invariant, harmonised ones in standard form."""
    return _Joint(components).defect(words)


def polish(components: list[Component], words: Words, goal: float, progress: Progress) -> list[Component]:
    """The same decomposition, with a relative defect of `goal`, or as near to that as the images allow."""
    joint = _Joint(components)
    defect = joint.defect(words)
    # Far from any decomposition, the steps have no meaning.
    if not goal < defect < 0.1:
        return components
    # With noisy images the steps may diverge, so the start is kept to fall back on.
    start = components if words.noise > _NOISY else None
    del components
    words.grow(8 - len(words.elements))
    stalled = 0
    for number in range(1, _MAX_PASSES + 1):
        # Short words come last, and remove the rounding errors of the long ones.
        images = words.within(defect)
        # A random element halves the squared defect, so a few of many may do.
        if number == 1 and len(images) > (enough := 3 + round(2 * math.log2(defect / goal))):
            images = [images[i] for i in np.sort(words.rng.choice(len(images), enough, replace=False))]
        for done, image in enumerate(images):
            progress(f"{_STAGE}, pass {number}", done, len(images))
            joint.average(image)
        progress(f"{_STAGE}, pass {number}", 1, 1)
        joint.orthonormalise()
        defect, before = joint.defect(words), defect
        stalled = 0 if defect < before / 2 else stalled + 1
        if not defect > goal or stalled > (2 if defect > max(1e-14, words.noise) else 0):
            break
        if defect > before / 8:
            words.grow(4)
    # Orthonormal columns have a squared norm of n in all. One that has collapsed takes 1 from that.
    if start is not None and not abs(np.linalg.norm(joint.matrix) ** 2 - words.n) < 0.5:
        return start
    return [Component(*pair) for pair in zip(joint.views(joint.matrix), joint.widths, strict=True)]
