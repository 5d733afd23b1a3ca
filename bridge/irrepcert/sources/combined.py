"""Several sources for one representation, with further images and relations to check it on."""

from ..errors import InputError
from ..numerics.foreign import is_matrix, is_permutation_group
from ..numerics.given_images import as_images
from ..numerics.images import Image
from .base import Source
from .haar import Sampler
from .permutations import Permutations
from .relations import Relations


class Combined:
    """Sources of the same representation, tried in turn until one leaves nothing inconclusive.

    checks: images of further group elements, such as generators, that every bound must cover as well.
    relations: products to measure the homomorphism defect on.
    """

    def __init__(self, *sources: object, checks: object = None, relations: Relations | None = None) -> None:
        if not sources:
            raise InputError("no source of images: give samples, transversals, or generators")
        self.sources = [_as_source(source) for source in sources]
        self.checks: list[Image] = [] if checks is None else as_images(checks, "generators")
        self.relations = relations


def _as_source(value: object) -> Source:
    if isinstance(value, Source):
        return value
    if is_permutation_group(value):
        return Permutations(value)
    # SymPy's permutations and QuTiP's operators can be called, and are no samplers.
    if callable(value) and not is_matrix(value):
        return Sampler(value)
    raise InputError(
        f"source must be a function that returns a Haar-random image, or say what its matrices are, not "
        f"{type(value).__name__}. Pass Generators(images) for generators or all elements of a finite group, "
        "Permutations(lists) for index lists, LieAlgebra(matrices) for spin operators or charges, Samples(images) for "
        "Haar-random images, or irrepcert.load(path) for a job file"
    )


def as_combined(value: object) -> Combined:
    """Any `source` argument, in the general form, for a run that relies on no earlier measurement."""
    combined = value if isinstance(value, Combined) else Combined(value)
    for source in combined.sources:
        source.forget()
    for image in combined.checks:
        image.forget()
    if combined.relations is not None:
        combined.relations.forget()
    return combined
