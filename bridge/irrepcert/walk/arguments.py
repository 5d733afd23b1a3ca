"""The arguments of the six algorithms and the options of `method="walk"`, checked."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError, LimitError
from ..numerics import checks
from ..numerics.blocks import Block
from ..numerics.rounding import Array, norm, up
from ..proof.arguments import as_generator
from ..proof.problem import BlockProblem, Progress
from ..proof.progress import as_progress
from ..sources import Generators, Sampler, Samples, Source
from ..sources.base import FiniteSource
from .cost import MAX_FLOPS

AnySource = TypeVar("AnySource", bound=Source)
Seed = int | np.random.Generator | None
_NAMES = ("t", "delta_conf", "r_G", "max_flops", "explore")
_MAX_COUNT = 2**53


def probability(p: object) -> float:
    """The checked p: the bound on the chance of accepting wrongly."""
    return checks.between(p, "p", 1e-300, 1)


def precision(epsilon: object) -> float:
    """The checked ε: the distance to prove."""
    return checks.between(epsilon, "epsilon", 0, 0.5)


def square(value: object, name: str) -> Array:
    """A dense square matrix."""
    matrix = np.atleast_2d(checks.dense(checks.numeric(value, name), name))
    if matrix.shape != (len(matrix),) * 2 or matrix.size == 0:
        raise InputError(f"{name} must be a square matrix, but has shape {matrix.shape}")
    if not norm(matrix) < 1e50:
        raise InputError(f"{name} has entries too large to compute with")
    return np.ascontiguousarray(matrix)


def haar_source(value: object) -> Source:
    """A sampler, or a list of independent Haar-random images."""
    if isinstance(value, FiniteSource):
        raise InputError(
            f"this algorithm needs Haar-random images, not {value.kind}; "
            "use generator_invariance or generator_irreducibility"
        )
    if isinstance(value, Source):
        value.forget()
        return value
    return Sampler(value) if callable(value) else Samples(value)


def finite_source(value: object, k: int | None, delta: float, q: float | None) -> FiniteSource:
    """Generators or transversals; or a list of generators' images, with (δ, k, q)."""
    if isinstance(value, FiniteSource):
        if k is not None or q is not None or checks.non_negative(delta, "delta"):
            raise InputError(f"the {value.kind} bring their own k, delta and q; give these only with a list of images")
        value.forget()
        return value
    if isinstance(value, Source) or callable(value):
        raise InputError("this algorithm needs generators or transversals, not Haar-random images")
    if k is None:
        raise InputError("a list of generators needs k, the length of the words that reach every group element")
    return Generators(value, diameter=checks.count(k, "k"), delta=delta, q=q)


def confirmed(source: FiniteSource) -> FiniteSource:
    """The source with the caller's own k, unless the group is worked out and needs a larger one."""
    found = source.worked_out()
    if found.obstacle:
        raise InputError(found.obstacle)
    # The group's weight is for the largest commutator of all, so it confirms no sum over transversals.
    return source if len(source.parts) == 1 and found.factor <= source.factor < math.inf else found


def dimension(source: Source) -> int:
    """The dimension n of the images. To learn it, a sampler is called once, and that image is not used."""
    return (source.stored() or source.open(0.5).spare(1))[0].n


def with_entry_error(source: AnySource, n: int, epsilon0: float | None) -> tuple[AnySource, float]:
    """A copy of the source whose image error is at least n·ε₀, and n·ε₀. Without ε₀, the source itself and 0."""
    if epsilon0 is None:
        return source, 0.0
    error = n * checks.non_negative(epsilon0, "epsilon0")
    if not error < 0.5:
        raise InputError(f"epsilon0 must be below 1/(2n) = {0.5 / n:.3g}, not {epsilon0:g}")
    source = copy.copy(source)
    # A Lie algebra's images are our own exponentials, for whose error the caller cannot vouch.
    own = source.error_seen() if source.kind == "lie" else 0.0
    source.image_error = max(up(error), source.image_error or 0.0, own)
    return source, up(error)


def as_problem(source: Source, block: Block, p: float, rng: Seed, progress: Progress | bool | None) -> BlockProblem:
    """The problem of testing one block on one source."""
    generator, show = as_generator(rng), as_progress(progress)
    return BlockProblem(source, (), source.error_seen(), [block], None, False, None, 0.0, p, generator, show)


@dataclass(frozen=True)
class WalkOptions:
    """The checked options of the walk method. t is None unless the caller chose it."""

    t: int | None
    delta_conf: float
    r_g: int
    max_flops: float
    explore: bool


def bounded_count(value: object, name: str) -> int:
    """A positive whole number that a double still holds."""
    result = checks.count(value, name)
    if result > _MAX_COUNT:
        raise LimitError(f"{name} is {result:.3g}; the walk method's limit is 2^53. Use the default method")
    return result


def flop_limit(max_flops: object) -> float:
    """The checked limit on the estimated work. None stands for the default."""
    limit = MAX_FLOPS if max_flops is None else checks.number(max_flops, "max_flops")
    if not limit > 0:
        raise InputError(f"max_flops must be positive, not {limit:g}")
    return limit


def as_options(options: Mapping[str, Any], p: float) -> WalkOptions:
    """The options by name. None stands for the default."""
    for name in options:
        if name not in _NAMES:
            raise InputError(f"unknown walk option {name!a:.60}; the options are {', '.join(_NAMES)}")
    t, delta_conf, r_g, max_flops, explore = (options.get(name) for name in _NAMES)
    limit = flop_limit(max_flops)
    return WalkOptions(
        None if t is None else bounded_count(t, "t"),
        2 * p if delta_conf is None else checks.between(delta_conf, "delta_conf", p, 1),
        1 if r_g is None else bounded_count(r_g, "r_G"),
        limit,
        explore is not None and checks.flag(explore, "explore"),
    )
