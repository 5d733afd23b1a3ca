"""The argument `like`, and its checks."""

from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...numerics import checks
from ...numerics.given_images import as_images
from ...numerics.leeway import ARITHMETIC, rounding_of
from ...numerics.rounding import Array
from ...proof.arguments import not_real
from .generators import Named


@dataclass(frozen=True)
class Wanted:
    """An entry of `like`. matrices: (k, d, d). doubts: the error that rounded entries may hide in each."""

    name: str
    matrices: Array
    doubts: Array

    @property
    def dimension(self) -> int:
        return int(self.matrices.shape[1])


def as_wanted(like: object, named: Named, field: str | None) -> tuple[list[Wanted], str | None]:
    """The checked entries; and the field, which complex ones beside real generators make "C" if it was left out."""
    entries, own = [] if like is None else checks.items(like, "like"), named.all
    if entries and not own:
        raise InputError("like needs generators or a Lie algebra. Beside samples, give generators as Combined's checks")
    result = []
    for i, entry in enumerate(entries, 1):
        name = f"like, representation {i}"
        # A flat list of numbers is a representation of dimension 1.
        is_flat = isinstance(entry, np.ndarray) and entry.ndim == 1
        images = as_images(list(entry) if is_flat else entry, name)
        if len(images) != len(own):
            raise InputError(
                f"{name} has {len(images)} matrices, but the source has {len(own)}. like is a list of representations, "
                "and each is a list with one matrix for each generator, or each Lie matrix and then each discrete one"
            )
        beside_real = [image for image, other in zip(images, own, strict=True) if not other.is_complex]
        if field == "R" and any(image.is_complex for image in beside_real):
            raise not_real(name)
        hidden = [rounding_of([image.values])[1][0] for image in images]
        doubts = np.array(hidden) + ARITHMETIC * np.array([image.norm for image in images])
        matrices = np.array([image.dense() for image in images])
        result.append(Wanted(name, matrices, doubts))
        field = field or ("C" if any(image.declared_complex for image in beside_real) else None)
    return result, field
