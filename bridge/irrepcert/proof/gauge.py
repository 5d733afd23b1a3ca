"""Checks every image that a run reads against what the run assumes: its size, field, unitarity and error."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..numerics.images import Image
from ..numerics.rounding import UNIT, up
from ..report import Assumptions
from .arguments import not_real, require_rows
from .image_error import ErrorEstimate
from .inner_products import StandardProduct
from .problem import BlockProblem


class Unsettled(Exception):
    """No inner product and image error were found that explain the images, and nothing proves that there are none."""

    def __init__(self, reason: str, field: str, assumptions: Assumptions) -> None:
        super().__init__(reason)
        self.reason, self.field, self.assumptions = reason, field, assumptions


class Distorted(Exception):
    """An image does not preserve the inner product in use."""

    def __init__(self, image: Image) -> None:
        self.image = image


class Gauge:
    """Checks the images of one start of a run, in one inner product, and estimates their error δ as it goes.

    single: some image is in single precision.
    digits: the digits to which the images were rounded, if the estimate of δ takes them to be; 7 for single precision.
    """

    def __init__(self, problem: BlockProblem, product: StandardProduct) -> None:
        self.product, self.single, self.digits = product, False, problem.source.digits
        self._problem, self.error, self._images_read = problem, ErrorEstimate(problem), 0
        # The images that the proved error is about. Any others have theirs estimated.
        self._own = set() if problem.source.proved_error is None else set(problem.source.stored())
        self._field, self._complex = problem.field, any(block.declared_complex for block in problem.blocks)

    def freeze_field(self) -> str:
        """The field. If it was left to the data, the first call decides it, so make it after the first images."""
        self._field = self._field or ("C" if self._complex else "R")
        return self._field

    def _note(self, images: Sequence[Image]) -> None:
        """Note whether these images have a complex type, and to how many digits they seem to be rounded."""
        self._complex |= any(image.declared_complex for image in images)
        self.error.note_digits(images)

    def _screen(self, image: Image, spot_check: bool = False) -> float:
        """Check one image, widen δ to cover it, and bound its defect. Raises `Distorted` if that is too large."""
        source, product = self._problem.source, self.product
        require_rows(image, self._problem.n)
        if image.is_complex and self._field == "R":
            raise not_real("an image")
        if image in self._own:
            self.single |= image.single
            if (proved := product.proved_defect(image, source.proved_error or 0.0)) is None:
                raise Distorted(image)
            return proved
        self._note([image])
        defect, rounding = product.defect(image, spot_check)
        digits, hidden = self.error.rounding(image, defect, product)
        if defect != 0 and not defect <= product.tolerance(image, hidden) + rounding:
            raise Distorted(image)
        if not image.is_integral:
            self.single |= image.single
            self.digits = min(filter(None, (self.digits, digits)), default=None)
            surveyed = product.is_standard and bool(source.stored())
            self.error.cover(image, product.error_behind(image, defect), hidden, surveyed)
        return up(defect + rounding)

    def inspect(self, image: Image) -> float:
        """Check an image that the proof is about to use. For a fitted inner product, returns a bound on its defect."""
        self._images_read += 1
        return self._screen(image)

    def survey(self) -> None:
        """Check the stored images before a proof, including those that it will not use."""
        self._note([*self._problem.source.stored(), *self._problem.checks])
        for image, spot_check in self.product.to_survey():
            self._screen(image, spot_check)

    def successor(self, product: StandardProduct, seen: Sequence[Image], widened: bool = False) -> "Gauge":
        """The gauge for a new start. It keeps what this one found, and checks the images that were `seen`.

        widened: δ has outgrown its estimate, and gets room to grow further.
        """
        gauge, same = Gauge(self._problem, product), product.metric is self.product.metric
        gauge._complex, gauge.single, gauge.digits = self._complex, self.single, (self if same else gauge).digits
        gauge.error.inherit(self.error, same, widened)
        gauge._note([*self._problem.source.stored(), *seen])
        for image in seen:
            gauge._screen(image)
        return gauge

    def assumptions(self) -> Assumptions:
        """What the run took on trust."""
        source, unitary = self._problem.source, self.product.is_standard
        kind, assumed = self.error.stated(unitary, not self._own.issuperset(self._problem.checks))
        figures = self._images_read, self.error.freeze(), kind, unitary, self.product.condition
        unproved = [*source.unproved, *assumed]
        return Assumptions(source.kind, source.promise, *figures, unproved, source.group_order, list(source.notes))

    def unsettled(self, reason: str, seen: Sequence[Image]) -> Unsettled:
        """The exception that ends a run without a proof. `seen`: any images for which no inner product was found."""
        self._note(seen)
        self.error.raise_to(max((2 * UNIT * image.norm for image in seen if not image.is_integral), default=0.0))
        assumptions = self.assumptions()
        if seen:
            # No inner product explains them, so nothing is known or assumed of a representation next to them.
            unproved = list(self._problem.source.unproved)
            assumptions = replace(assumptions, unitary=False, condition=math.inf, unproved=unproved)
        return Unsettled(reason, self.freeze_field(), assumptions)
