"""Holds every image that a run reads against what the run assumes: its size, field, unitarity and error."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..errors import InputError
from ..numerics.digits import Precision, pooled
from ..numerics.images import Image
from ..numerics.leeway import ARITHMETIC, STORAGE, arithmetic_defect, storage_error
from ..numerics.metric import Metric
from ..numerics.printed import bound
from ..numerics.rounding import UNIT, up
from ..report import Assumptions
from ..sources.relations import NOISE_LIMIT
from .probes import gaussian, shrinkage
from .problem import Problem

# An error δ shows as a unitarity defect of up to 2δ, and part of it does not show at all.
_ESTIMATE_FACTOR = 2.0
_PROBES = 16


class Unsettled(Exception):
    """No inner product and image error were found that explain the images, and nothing proves that there are none."""

    def __init__(self, reason: str, field: str, assumptions: Assumptions) -> None:
        super().__init__(reason)
        self.reason, self.field, self.assumptions = reason, field, assumptions


class Distorted(Exception):
    """An image does not preserve the inner product in use."""

    def __init__(self, image: Image) -> None:
        self.image = image


class Outgrown(Exception):
    """An image shows more error than the δ that bounds have already used."""


class Gauge:
    """The image error δ of one start of a run, given or estimated, and the inner product that its images preserve.

    metric: None for the standard inner product, that is for a unitary representation.
    noisy: no inner product explains the unitarity defects, so they count as image error.
    digits: the digits to which the images were rounded, if the estimate of δ takes them to be; 7 for single precision.
    """

    def __init__(self, problem: Problem, metric: Metric | None = None, noisy: bool = False) -> None:
        self.metric = metric
        self.images_read = 0
        self.single = False
        self.digits = problem.source.digits
        self._problem, self._noisy = problem, noisy
        self._given = problem.source.image_error
        self._fixed = self._given
        self._proved = problem.source.proved_error
        # The images that the proved error is about. Any others have theirs estimated.
        self._own = set() if self._proved is None else set(problem.source.stored())
        self._estimate = problem.error_seen if self._proved is None else self._proved
        # The part of the estimate that holds whatever the inner product.
        self._storage = 0.0
        self._precision: Precision | None = None
        self._field = problem.field
        self._complex = any(block.declared_complex for block in problem.blocks)

    @property
    def error(self) -> float:
        """δ. An estimate is fixed on first use, so read it after the first images."""
        if self._fixed is None:
            self._fixed = self._estimate
        return self._fixed

    @property
    def field(self) -> str:
        """The field. Left to the data, it is fixed on first use, so read it after the first images."""
        if self._field is None:
            self._field = "C" if self._complex else "R"
        return self._field

    def _tolerance(self, image: Image, hidden: float) -> float:
        """The largest defect that the assumptions explain, where rounding may hide this much in the image."""
        error = hidden if self._given is None else self._given
        if self.metric is not None:
            # Γ is itself only as good as the images that it was fitted to.
            error = self.metric.condition * (error + ARITHMETIC * image.norm)
            return 8 * error * (2 + error) + NOISE_LIMIT * (self._given is None)
        explained = error * (2 + error)
        if self._given is None:
            return explained + (NOISE_LIMIT if self._noisy else arithmetic_defect(image.n, image.single))
        return up(explained + 2 * image.adjoint().rounding(image.is_complex) * image.norm + STORAGE * image.norm)

    def _learn(self, images: Sequence[Image]) -> None:
        """Take in what these images show of the field and of the digits."""
        self._complex |= any(image.declared_complex for image in images)
        if self._given is None and (found := [image.precision for image in images if image.precision]):
            self._precision = pooled([*found, self._precision or found[0]])

    def _rounded(self, image: Image, defect: float) -> tuple[int | None, float]:
        """The digits to which the image is taken to be rounded, and what that may hide."""
        own, common = image.precision, self._precision
        if own is None or common is None:
            return None, 0.0
        # Two digits count as rounded only where no inner product explains the defect, or none is looked for.
        unexplained = (self._noisy or defect <= self._tolerance(image, 0.0)) if self.metric is None else defect > 1e-6
        if (common := common if unexplained else common.evident) is None:
            return None, 0.0
        digits, hidden = own.among(common, image.values)
        if own.telling and not defect <= 3 * hidden * (1.0 if self.metric is None else 8 * self.metric.condition):
            return own.digits, own.hidden(image.values)
        return digits, hidden

    def _shown(self, image: Image, defect: float) -> float:
        """The error that a defect points to."""
        if self.metric is None:
            return defect
        # The errors of arithmetic are spread evenly. Any others may lie where the frame shrinks them most.
        even = min(defect / self.metric.gain, ARITHMETIC * image.norm)
        return even + self.metric.condition * max(0.0, defect - even * self.metric.gain)

    def _screen(self, image: Image, whole: bool = True) -> float:
        """Check one image. Returns a bound on its unitarity defect in the frame Γ^½, if there is a metric."""
        n = self._problem.n
        if image.n != n:
            raise InputError(f"the images are {image.n}x{image.n}, but the blocks have {n} rows")
        if image.is_complex and self._field == "R":
            raise InputError("the field is 'R', but an image is complex; set field to 'C'")
        if image in self._own:
            return self._screen_own(image)
        self._learn([image])
        rounding = 0.0
        if self.metric is not None:
            defect, rounding = self.metric.defect(image)
        elif whole or not (defect := image.sampled_defect(self._problem.rng)) <= self._tolerance(image, 0.0) / 4:
            defect = self._defect(image)
        digits, hidden = self._rounded(image, defect)
        if defect != 0 and not defect <= self._tolerance(image, hidden) + rounding:
            raise Distorted(image)
        if not image.is_integral:
            self.single |= image.single
            self.digits = min(filter(None, (self.digits, digits)), default=None)
            self._cover(image, self._shown(image, defect), hidden)
        return up(defect + rounding)

    def _defect(self, image: Image) -> float:
        """The unitarity defect; or a bound on it from fresh probes, if that is at the level of rounding."""
        if image.is_costly and not image.is_integral and (chance := self._problem.allowance.take()):
            shown = image.defect_on(gaussian(image.n, _PROBES, image.is_complex, self._problem.rng))
            defect = shown / shrinkage(_PROBES, chance)
            if defect <= min(ARITHMETIC * image.norm, self._tolerance(image, 0.0)):
                return defect
        return image.unitarity_defect()

    def _screen_own(self, image: Image) -> float:
        """The same for an image whose error is proved. Only the inner product is left to judge."""
        self.single |= image.single
        if self.metric is None:
            if not self._problem.source.unitary:
                raise Distorted(image)
            return 0.0
        defect, rounding = self.metric.defect(image)
        if not defect <= self._tolerance(image, self._proved or 0.0) + rounding:
            raise Distorted(image)
        return up(defect + rounding)

    def _cover(self, image: Image, shown: float, hidden: float) -> None:
        """Raise the estimate of δ to cover an image. Its factor is the headroom for images read after δ is fixed."""
        if self._given is not None:
            return
        storage = storage_error(image.norm, image.single)
        self._storage = max(self._storage, _ESTIMATE_FACTOR * storage)
        surveyed = self.metric is None and self._problem.source.stored()
        self._estimate = max(
            self._estimate, _ESTIMATE_FACTOR * (shown + storage), hidden * (1 if surveyed else _ESTIMATE_FACTOR)
        )
        if self._fixed is not None and not max(shown + storage, hidden) <= self._fixed:
            raise Outgrown

    def inspect(self, image: Image) -> float:
        """Check an image that the proof is about to use. With a metric, returns a bound on its defect in that frame."""
        self.images_read += 1
        return self._screen(image)

    def survey(self) -> None:
        """Check the stored images, used or not.

        A proof uses only some of a list of samples, and inspects those. For the others an alarm is enough.
        """
        source, checks = self._problem.source, self._problem.checks
        self._learn([*source.stored(), *checks])
        if self.metric is None:
            for image in source.stored():
                self._screen(image, whole=source.kind != "haar")
            for image in checks:
                self._screen(image)
        elif source.kind == "haar":
            for image in source.stored():
                if not self.metric.sampled_defect(image, self._problem.rng) <= self._tolerance(image, 0.0) / 4:
                    self._screen(image)

    def follow(self, earlier: "Gauge", seen: Sequence[Image]) -> "Gauge":
        """This gauge, knowing what an earlier one found and what these images show, though no bound may read them."""
        self._complex |= earlier._complex
        self._precision, self._storage, self.single = earlier._precision, earlier._storage, earlier.single
        self._estimate = max(self._estimate, self._storage)
        if self.metric is earlier.metric:
            self._estimate, self.digits = max(self._estimate, earlier._estimate), earlier.digits
        self._learn([*self._problem.source.stored(), *seen])
        for image in seen:
            self._screen(image)
        return self

    def widened(self) -> "Gauge":
        """The gauge to start again with when δ has grown, with room for it to grow further."""
        gauge = Gauge(self._problem, self.metric, self._noisy).follow(self, ())
        gauge._estimate *= _ESTIMATE_FACTOR
        return gauge

    def assumptions(self) -> Assumptions:
        """What the run took on trust."""
        source, unitary = self._problem.source, self.metric is None
        kind = "estimated" if self._proved is None else "proved"
        kind = "given" if self._given is not None else kind if self.error else "exact"
        unproved = list(source.unproved)
        if self._proved is None:
            near = f"within {bound(self.error)} of" if self.error else "exactly"
            unproved.append(f"the images are {near} those of a {'unitary ' * unitary}representation")
        elif not self._own.issuperset(self._problem.checks):
            unproved.append(f"the further images are within {bound(self.error)} of elements of that group")
        condition = 1.0 if self.metric is None else self.metric.condition
        figures = self.images_read, self.error, kind, unitary, condition
        return Assumptions(source.kind, source.promise, *figures, unproved, source.group_order, list(source.notes))

    def unsettled(self, reason: str, seen: Sequence[Image]) -> Unsettled:
        """The failure of a run that ended with this gauge, and could not explain these images."""
        self._learn(seen)
        if self._given is None:
            self._fixed = max([self._estimate, *(2 * UNIT * image.norm for image in seen if not image.is_integral)])
        assumptions = self.assumptions()
        if seen:
            # No inner product explains them, so nothing is known or assumed of a representation next to them.
            unproved = list(self._problem.source.unproved)
            assumptions = replace(assumptions, unitary=False, condition=math.inf, unproved=unproved)
        return Unsettled(reason, self.field, assumptions)
