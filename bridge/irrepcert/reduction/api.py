"""`decompose` and `repair`: their arguments, and whether there is anything to find."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..certify import Job, checked_options, require_real
from ..errors import InputError
from ..numerics import checks
from ..numerics.blocks import Block, as_blocks, as_labels, split_columns
from ..proof.problem import Progress
from ..proof.progress import as_progress
from ..sources import as_combined
from .candidates import search
from .judge import LEAST_P, Judge
from .repairing.unchanged import unchanged
from .result import Reduction
from .supply import SAMPLES, Supply, divide


def decompose(
    source: object,
    *,
    field: str | None = None,
    epsilon: float = 1e-8,
    p: float = 1e-7,
    method: str = "spectral",
    walk: Mapping[str, Any] | None = None,
    rng: int | np.random.Generator | None = None,
    progress: Progress | bool | None = None,
) -> Reduction:
    """Find all irreducible blocks of a representation, and prove them.

    The arguments are those of `certify`. Of a `Job`, the source and the field are used.

    Returns:
        A `Reduction`, truthy only if it is certified.

    Raises:
        InputError: an argument is malformed, or the images are those of no compact group.
    """
    if isinstance(source, Job):
        field, source = source.field if field is None else field, source.source
    options, generator = checked_options(epsilon, p, method, walk, rng, LEAST_P)
    field, show, combined = checks.field_name(field), as_progress(progress), as_combined(source)
    supply = divide(combined, SAMPLES, show)
    return search(Judge(_field(field, supply, []), options, generator, show), combined, supply, [], None)


def repair(
    source: object,
    bases: object = None,
    components: object = None,
    *,
    sizes: object = None,
    projectors: object = None,
    field: str | None = None,
    epsilon: float = 1e-8,
    p: float = 1e-7,
    method: str = "spectral",
    walk: Mapping[str, Any] | None = None,
    rng: int | np.random.Generator | None = None,
    progress: Progress | bool | None = None,
) -> Reduction:
    """Find the right decomposition next to the given blocks, and prove it.

    The arguments are those of `certify`, and a `Job` brings its blocks, field and components. The blocks may leak, be
    reducible, repeat each other, or leave part of the space out.

    Returns:
        A `Reduction`, truthy only if it is certified. Its `changes` say what was done.

    Raises:
        InputError: an argument is malformed, or the images are those of no compact group.
    """
    if isinstance(source, Job):
        job, source = source, source.source
        if bases is None and projectors is None:
            bases, projectors = job.bases, job.projectors
            sizes = job.sizes if sizes is None else sizes
            components = job.components if components is None else components
        field = job.field if field is None else field
    options, generator = checked_options(epsilon, p, method, walk, rng, LEAST_P)
    field, show, combined = checks.field_name(field), as_progress(progress), as_combined(source)
    bases = bases if sizes is None else split_columns(bases, sizes)
    entries = None if bases is None else checks.matrices(bases, "bases", square=False)
    blocks = as_blocks(entries, projectors)
    unlabelled = components is None or (isinstance(components, str) and components in ("auto", "none"))
    labels = None if unlabelled else as_labels(components, len(blocks))
    supply = divide(combined, SAMPLES, show)
    judge = Judge(_field(field, supply, blocks), options, generator, show)
    # The given blocks depend on no sample, so their proof has them all.
    undivided = replace(supply, proof=combined, reserved=0)
    if entries is not None and (same := unchanged(judge, undivided, entries, blocks, labels)) is not None:
        return judge.final(same)
    return search(judge, combined, supply, blocks, labels)


def _field(field: str | None, supply: Supply, blocks: Sequence[Block]) -> str:
    """The field, once images and blocks are seen to fit it and each other."""
    n = supply.images[0].n
    if blocks and len(blocks[0].basis) != n:
        raise InputError(f"the images are {n}x{n}, but the blocks have {len(blocks[0].basis)} rows")
    if field == "R" and any(image.is_complex for image in supply.images):
        raise InputError("the field is 'R', but an image is complex; set field to 'C'")
    require_real(field, blocks)
    images = [*supply.images, *(image for source in supply.proof.sources for image in source.stored())]
    declared = any(image.declared_complex for image in images) or any(block.declared_complex for block in blocks)
    return field or ("C" if declared else "R")
