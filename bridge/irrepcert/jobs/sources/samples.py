"""`samples`: stored Haar-random images."""

from ...errors import InputError
from ...numerics import checks
from ...sources import Samples
from ..given import Given

VARIABLES = ("samples", "symmetrized")


def read(given: Given) -> Samples | None:
    if not (images := given.images("samples")):
        if given.settings.symmetrized:
            raise InputError("--symmetrized is about samples, and this job has none")
        return None
    symmetrized = given.workspace.setting("symmetrized", given.settings.symmetrized, checks.flag)
    return Samples(images, given.image_error, given.gen_ims == "samples" if symmetrized is None else symmetrized)
