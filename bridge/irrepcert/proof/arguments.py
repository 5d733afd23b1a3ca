"""Checks the arguments that `certify`, `decompose`, `repair` and the walk's algorithms share."""

import numbers
import secrets
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics import checks
from ..numerics.blocks import Block
from ..numerics.images import Image
from ..numerics.rounding import any_complex
from ..report import Options

METHODS = ("spectral", "walk")


def as_generator(rng: Any) -> np.random.Generator:
    """The generator of random numbers that an `rng` argument stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(f"rng must be a non-negative whole number or a NumPy generator, not {rng!a:.60}") from error


def checked_options(
    epsilon: float, p: float, method: str, walk: Mapping[str, Any] | None, rng: Any, least_p: float = 1e-300
) -> tuple[Options, np.random.Generator]:
    """The arguments that say how to prove, checked; and the generator that `rng` stands for."""
    if checks.number(p, "p") == 0:
        raise InputError("p must lie above 0. Transversals and generators achieve p = 0 whatever p is accepted")
    epsilon, p = checks.between(epsilon, "epsilon", 0, 0.5), checks.between(p, "p", least_p, 1)
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"method must be 'spectral' or 'walk', not {method!a:.60}")
    if walk is not None and not isinstance(walk, Mapping):
        raise InputError(f"walk must be a dict of options, not {type(walk).__name__}")
    if walk and method != "walk":
        raise InputError("walk options need method='walk'")
    rng = secrets.randbits(32) if rng is None else rng
    seed = int(rng) if isinstance(rng, numbers.Integral) else None
    return Options(epsilon, p, method, False, seed, dict(walk) if walk else None), as_generator(rng)


def not_real(what: str) -> InputError:
    """The error for something complex that is given with the field ℝ."""
    return InputError(f"the field is 'R', but {what} is complex; set field to 'C'")


def require_real(field: str | None, blocks: Sequence[Block]) -> None:
    """Refuse complex blocks over ℝ."""
    if field == "R" and (found := [j for j, block in enumerate(blocks, 1) if any_complex(block.basis)]):
        raise not_real(f"block {found[0]}")


def require_rows(image: Image, rows: int) -> None:
    """Refuse an image that cannot act on blocks with this many rows."""
    if image.n != rows:
        raise InputError(f"the images are {image.n}x{image.n}, but the blocks have {rows} rows")


def field_of(field: str | None, images: Sequence[Image], rows: int, declared: bool, is_complex: bool) -> str:
    """The field, once the images are seen to fit it and blocks with this many rows.

    declared, is_complex: whether the blocks came in a complex type, and whether they have an imaginary part.
    """
    require_rows(images[0], rows)
    if field == "R" and (is_complex or any(image.is_complex for image in images)):
        raise not_real("a block" if is_complex else "an image")
    return field or ("C" if declared or any(image.declared_complex for image in images) else "R")
