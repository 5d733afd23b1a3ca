"""Reads a job's `lie_algebra`, and the finite group (`discrete`) for its symmetries that are not continuous."""

from ...sources import Generators, LieAlgebra
from ..given import Given
from .generators import one_for_each

VARIABLES = ("lie_algebra", "discrete", "discrete_permutations")


def read(given: Given) -> LieAlgebra | None:
    """The job's Lie algebra as a source; None if it gives its group in another way."""
    workspace = given.workspace
    if not given.gives_the_group("lie_algebra") or not (matrices := given.images("lie_algebra")):
        return None
    for role, other in (("generators", "discrete"), ("permutations", "discrete_permutations")):
        if given.has(role):
            raise workspace.error(
                f"there are both lie_algebra and {role}. If these are for the group's other components, pass "
                f"--var {other}={role}; otherwise choose with --ignore {role} or --ignore lie_algebra"
            )
    permutations = None
    if images := given.images("discrete"):
        permutations = workspace.get("discrete_permutations", lambda value: one_for_each(value, len(images)))
    else:
        images = given.permutation_images("discrete_permutations")
    discrete = Generators(images, image_error=given.image_error, permutations=permutations) if images else None
    return LieAlgebra(matrices, discrete, given.image_error)
