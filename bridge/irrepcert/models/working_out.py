"""Works out the finite group that some images generate, by whichever model fits them."""

from collections.abc import Sequence

import numpy as np

from ..numerics.images import Image
from ..numerics.rounding import Array
from .group import Group, MonomialGroup, NoModel
from .monomial.model import monomial_model

# Orbits are not sought in images that may be further off than this.
MOST_TOLERANCE = 1e-3


def work_out(images: Sequence[Image], tolerance: float | None, permutations: Array | None) -> Group | NoModel:
    """The group of images that may be off by `tolerance`, or by rounding if that is None.

    Raises ImageError if they are proved not to represent the given permutations.
    """
    model = monomial_model(images, tolerance=tolerance)
    group = None if model is None else MonomialGroup(model)
    if group is not None and (permutations is None or not group.projective):
        if permutations is not None and group.action is not None:
            from .given_permutations import check_claim

            check_claim(permutations, group.action)
        return group
    # Only orbits can check permutations against images up to a phase. Failing that, the monomial group will do.
    if tolerance is not None and tolerance > MOST_TOLERANCE:
        return group or NoModel(f"the images may be off by more than {MOST_TOLERANCE}", False)
    # Imported here, as monomial images, the usual case, need none of it.
    from .orbits.model import orbit_model

    # The search proves nothing, so a fixed seed costs no claim, and makes its answer repeatable.
    rng = np.random.default_rng(0)
    found = orbit_model(images, tolerance=tolerance, rng=rng, permutations=permutations, patient=group is None)
    return (group or found) if isinstance(found, NoModel) else found
