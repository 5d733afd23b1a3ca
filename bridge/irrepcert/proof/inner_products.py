"""The inner product that a run takes its images to preserve. An image's *defect* is how far it fails to do so."""

from collections.abc import Iterable

import numpy as np

from ..numerics.images import Image
from ..numerics.leeway import ARITHMETIC, STORAGE, arithmetic_defect
from ..numerics.metric import Metric
from ..numerics.rounding import Array, up
from ..sources.relations import NOISE_LIMIT
from .probes import gaussian, shrinkage
from .problem import BlockProblem

_PROBES = 16


class StandardProduct:
    """The inner product of a unitary representation. If `noisy`, no other fits better, and defects count as error."""

    metric: Metric | None = None
    is_standard = True
    #: The condition number of the change of basis that makes the images unitary.
    condition = 1.0
    #: How many further lengths a sweep must bound, to prove that this inner product is nearly invariant.
    lengths = 0

    def __init__(self, problem: BlockProblem, noisy: bool = False) -> None:
        self._problem, self._noisy, self._given = problem, noisy, problem.source.image_error

    def tolerance(self, image: Image, hidden: float = 0.0) -> float:
        """The largest defect that is put down to error: the given one, or else `hidden`, that of rounded digits."""
        if (error := self._given) is None:
            return hidden * (2 + hidden) + (NOISE_LIMIT if self._noisy else arithmetic_defect(image.n, image.single))
        rounding = 2 * image.adjoint().rounding(image.is_complex) * image.norm
        return up(error * (2 + error) + rounding + STORAGE * image.norm)

    def defect(self, image: Image, spot_check: bool = False) -> tuple[float, float]:
        """The unitarity defect, and how much larger it may be. A `spot_check` accepts a rough estimate, if small."""
        rng = self._problem.rng
        if spot_check and (defect := image.sampled_defect(rng)) <= self.tolerance(image) / 4:
            return defect, 0.0
        if image.is_costly and not image.is_integral and (chance := self._problem.allowance.take()):
            defect = image.defect_on(gaussian(image.n, _PROBES, image.is_complex, rng)) / shrinkage(_PROBES, chance)
            if defect <= min(ARITHMETIC * image.norm, self.tolerance(image)):
                return defect, 0.0
        return image.unitarity_defect(), 0.0

    def proved_defect(self, image: Image, error: float) -> float | None:
        """The defect to allow for in an image whose error is proved; None if its group does not keep this product."""
        return 0.0 if self._problem.source.unitary else None

    def blames_rounding(self, image: Image, defect: float) -> bool:
        """Whether entries of only two digits count as rounded. They do not if another inner product may fit them."""
        return self._noisy or defect <= self.tolerance(image)

    def error_behind(self, image: Image, defect: float) -> float:
        """The error of an image that this defect suggests."""
        return defect

    def to_survey(self) -> Iterable[tuple[Image, bool]]:
        """The images to check before a proof, each with whether a spot check will do, as it will for samples."""
        source = self._problem.source
        yield from ((image, source.kind == "haar") for image in source.stored())
        yield from ((image, False) for image in self._problem.checks)

    def distortions(self, defects: Array, error: float) -> tuple[Array, Array]:
        """From the images' defects and error, bounds on the defects of the exact ρ(g), and on ‖ρ(g)‖₂."""
        return np.zeros(len(defects)), np.ones(len(defects))


class FittedProduct(StandardProduct):
    """An inner product Γ that was fitted to the images. Defects are those of Γ^½MΓ^−½."""

    metric: Metric
    is_standard, lengths = False, 1

    def __init__(self, problem: BlockProblem, metric: Metric) -> None:
        super().__init__(problem)
        self.metric, self.condition = metric, metric.condition

    def tolerance(self, image: Image, hidden: float = 0.0) -> float:
        # Γ is itself only as good as the images that it was fitted to.
        error = self.condition * ((hidden if self._given is None else self._given) + ARITHMETIC * image.norm)
        return 8 * error * (2 + error) + (NOISE_LIMIT if self._given is None else 0.0)

    def defect(self, image: Image, spot_check: bool = False) -> tuple[float, float]:
        return self.metric.defect(image)

    def proved_defect(self, image: Image, error: float) -> float | None:
        defect, rounding = self.defect(image)
        return up(defect + rounding) if defect <= self.tolerance(image, error) + rounding else None

    def blames_rounding(self, image: Image, defect: float) -> bool:
        return defect > 1e-6

    def error_behind(self, image: Image, defect: float) -> float:
        # The errors of arithmetic are spread evenly. Any others may lie where the frame shrinks them most.
        even = min(defect / self.metric.gain, ARITHMETIC * image.norm)
        return even + self.condition * max(0.0, defect - even * self.metric.gain)

    def to_survey(self) -> Iterable[tuple[Image, bool]]:
        for image in self._problem.source.stored() if self._problem.source.kind == "haar" else ():
            if not self.metric.sampled_defect(image, self._problem.rng) <= self.tolerance(image) / 4:
                yield image, False

    def distortions(self, defects: Array, error: float) -> tuple[Array, Array]:
        error = self.condition * error
        exact = up(defects + error * (2 * np.sqrt(1 + defects) + error))
        return exact, up(np.sqrt((self.metric.high + exact) / self.metric.low))
