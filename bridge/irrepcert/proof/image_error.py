"""The image error δ: given by the caller, proved by the source, or estimated from the images that a run reads."""

from collections.abc import Sequence

from ..numerics.digits import Precision, pooled
from ..numerics.images import Image
from ..numerics.leeway import storage_error
from ..numerics.printed import bound
from .inner_products import StandardProduct
from .problem import BlockProblem

# An error δ shows as a unitarity defect of up to 2δ, and part of it does not show at all.
_ESTIMATE_FACTOR = 2.0


class Outgrown(Exception):
    """An image shows more error than the δ that bounds have already used."""


class ErrorEstimate:
    """δ for one start of a run. It grows with each image until `freeze` is called."""

    def __init__(self, problem: BlockProblem) -> None:
        self._given, self._proved = problem.source.image_error, problem.source.proved_error
        self._frozen = self._given
        self._estimate = problem.error_seen if self._proved is None else self._proved
        # The part of the estimate that is due to the images' type, and so does not depend on the inner product.
        self._storage = 0.0
        self._precision: Precision | None = None

    def freeze(self) -> float:
        """δ, for a bound to use. After the first call, an image that shows more error raises `Outgrown`."""
        if self._frozen is None:
            self._frozen = self._estimate
        return self._frozen

    def raise_to(self, least: float) -> None:
        """Make an estimated δ at least this, even if it was frozen. Only for a run that has given up."""
        if self._given is None:
            self._frozen = max(self._estimate, least)

    def note_digits(self, images: Sequence[Image]) -> None:
        """Update the number of digits that all images seem to be rounded to."""
        if self._given is None and (found := [image.precision for image in images if image.precision]):
            self._precision = pooled([*found, self._precision or found[0]])

    def rounding(self, image: Image, defect: float, product: StandardProduct) -> tuple[int | None, float]:
        """The digits to which the image is taken to be rounded, and the error that this may hide."""
        own, common = image.precision, self._precision
        if own is not None and common is not None and not product.blames_rounding(image, defect):
            common = common.evident
        if own is None or common is None:
            return None, 0.0
        digits, hidden = own.among(common, image.values)
        if own.telling and not defect <= 3 * hidden * (1.0 if product.is_standard else 8 * product.condition):
            return own.digits, own.hidden(image.values)
        return digits, hidden

    def cover(self, image: Image, shown: float, hidden: float, surveyed: bool) -> None:
        """Raise the estimate to cover the error that an image shows or may hide, with room for later images.

        shown: the error that its defect suggests. hidden: the error that its rounded digits may hide.
        surveyed: the digits of all images have been seen, so no later image can hide more.
        """
        if self._given is not None:
            return
        storage = storage_error(image.norm, image.single)
        self._storage = max(self._storage, _ESTIMATE_FACTOR * storage)
        room = 1 if surveyed else _ESTIMATE_FACTOR
        self._estimate = max(self._estimate, _ESTIMATE_FACTOR * (shown + storage), room * hidden)
        if self._frozen is not None and not max(shown + storage, hidden) <= self._frozen:
            raise Outgrown

    def inherit(self, earlier: "ErrorEstimate", same_product: bool, widened: bool) -> None:
        """Keep what an earlier start found. Defects that it measured in another inner product say nothing here."""
        self._precision, self._storage = earlier._precision, earlier._storage
        self._estimate = max(self._estimate, self._storage, earlier._estimate if same_product else 0.0)
        self._estimate *= _ESTIMATE_FACTOR if widened else 1

    def stated(self, unitary: bool, further_images: bool) -> tuple[str, list[str]]:
        """For the report: where δ comes from, and what is assumed with it. No proved error covers `further_images`."""
        error = self.freeze()
        kind = "estimated" if self._proved is None else "proved"
        kind = "given" if self._given is not None else kind if error else "exact"
        if self._proved is None:
            near = f"within {bound(error)} of" if error else "exactly"
            return kind, [f"the images are {near} those of a {'unitary ' if unitary else ''}representation"]
        further = f"the further images are within {bound(error)} of elements of that group"
        return kind, [further] if further_images else []
