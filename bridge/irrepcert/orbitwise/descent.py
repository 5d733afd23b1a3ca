"""Conjugate gradients toward the null space of a quadratic form. Only searches use this, and nothing is proved."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..numerics.rounding import Array


def descend(
    gradient: Callable[[Array], Array],
    inner: Callable[[Array, Array], Any],
    points: Array,
    floor: Any,
    flat: float,
    steps: int,
) -> tuple[Array, Any]:
    """The projection of the points on the null space, as far as so many steps reach; and an estimate of its error.

    gradient: half the gradient of the form, which is positive semidefinite.
    inner: the real inner product. It may give one number for each point of a stack, and each then descends on its own.
    floor: the squared gradient at which a point stops.
    flat: a point also stops at a direction with less curvature. That lies in the null space, and only noise bends it.
    """
    residual = direction = -gradient(points)
    size = inner(residual, residual)
    active, flattest = size > floor, np.ones_like(size)
    for _ in range(steps):
        if not active.any():
            break
        image = gradient(direction)
        curvature, length = inner(direction, image), inner(direction, direction)
        active &= curvature > flat * length
        flattest = np.minimum(flattest, np.divide(curvature, length, out=np.ones_like(size), where=active))
        step = np.divide(size, curvature, out=np.zeros_like(size), where=active)
        points, residual = points + step * direction, residual - step * image
        size, before = inner(residual, residual), size
        direction = residual + np.divide(size, before, out=np.zeros_like(size), where=active) * direction
        active &= size > floor
    return points, np.sqrt(size) / flattest
