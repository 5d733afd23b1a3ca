"""`transversals`: a cell with the images of each."""

from ...sources import Transversals
from ..given import Given

VARIABLES = ("transversals",)


def read(given: Given) -> Transversals | None:
    sets = given.sets("transversals")
    return Transversals(sets, given.image_error) if sets else None
