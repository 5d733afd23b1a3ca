"""`decompose` and `repair`: their arguments, and whether there is anything to find."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..certify import Job
from ..numerics import checks
from ..numerics.block_lists import DENSE_ENTRIES, LARGEST_DENSE, SparseBlocks, joined, large_sparse
from ..numerics.blocks import as_blocks, as_labels, split_columns
from ..numerics.memory import limited
from ..numerics.rounding import any_complex
from ..proof.arguments import checked_options, field_of, require_real
from ..proof.problem import Progress
from ..proof.progress import as_progress
from ..report import Options
from ..sources import as_combined
from ..weightwise.action import lone_algebra
from ..weightwise.charges import images_for_field
from .candidates import Given, search, search_by_weights, weight_supply
from .coordinates.dense import require_dense_room
from .naming.generators import named_matrices
from .naming.like import made_like
from .naming.wanted import as_wanted
from .proving.judge import LEAST_P, Judge
from .proving.supply import SAMPLES, Supply, charge_supply, divide
from .repairing.unchanged import unchanged
from .result import Reduction


class _Arguments:
    """The arguments that `decompose` and `repair` share, checked. `proof` is what `checked_options` returned."""

    def __init__(
        self,
        proof: tuple[Options, np.random.Generator],
        source: object,
        field: str | None,
        progress: Progress | bool | None,
        sparse: bool | None,
        like: object,
    ) -> None:
        field, self.progress, self.combined = checks.field_name(field), as_progress(progress), as_combined(source)
        self._proof, self._sparse = proof, None if sparse is None else checks.flag(sparse, "sparse")
        self.named = named_matrices(self.combined)
        self.wanted, self.field = as_wanted(like, self.named, field)

    def judge(self, field: str, n: int) -> Judge:
        """A judge with the whole of p to spend, for a representation of dimension n."""
        return Judge(field, *self._proof, self.progress, n > LARGEST_DENSE if self._sparse is None else self._sparse)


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
    sparse: bool | None = None,
    like: object = None,
) -> Reduction:
    """Find all irreducible blocks of a representation, and prove them.

    The arguments are those of `certify`. Of a `Job`, the source and the field are used.

    Args:
        sparse: give the basis, and the blocks of sparse matrices, as SciPy sparse arrays. Left out, it is true only
            above n = 20,000.
        like: irreducible representations, each as the list of its matrices for the generators, or for the Lie matrices
            and then the discrete ones. Their components come first and carry these matrices, in bases that no seed
            changes. One that does not occur has multiplicity 0.

    Returns:
        A `Reduction`, truthy only if it is certified.

    Raises:
        InputError: an argument is malformed, or the images are those of no compact group.
        LimitError: the work would exceed a stated limit, or the memory.
    """
    if isinstance(source, Job):
        field, source = source.field if field is None else field, source.source
    call = _Arguments(checked_options(epsilon, p, method, walk, rng, LEAST_P), source, field, progress, sparse, like)
    combined, show = call.combined, call.progress
    with limited("the decomposition"):
        charges = charge_supply(combined, show)
        if charges is None and call.field != "R" and (algebra := lone_algebra(combined)) is not None:
            judge = call.judge("C", algebra.n)
            supply = weight_supply(judge, combined, algebra)
            if supply is not None and (found := search_by_weights(judge, supply)) is not None:
                return made_like(judge, supply, found, call.named, call.wanted)
        supply = charges or divide(combined, SAMPLES, show)
        judge = call.judge(_field(call.field, supply, []), supply.images[0].n)
        return made_like(judge, supply, search(judge, combined, supply, [], None), call.named, call.wanted)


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
    sparse: bool | None = None,
    like: object = None,
) -> Reduction:
    """Find the right decomposition next to the given blocks, and prove it.

    The arguments are those of `certify`, and a `Job` brings its blocks, field and components. The blocks may leak, be
    reducible, repeat each other, or leave part of the space out. `sparse` and `like` are as for `decompose`.

    Returns:
        A `Reduction`, truthy only if it is certified. Its `changes` say what was done.

    Raises:
        InputError: an argument is malformed, or the images are those of no compact group.
        LimitError: the work would exceed a stated limit, or the memory.
    """
    if isinstance(source, Job):
        job, source = source, source.source
        if bases is None and projectors is None:
            bases, projectors = job.bases, job.projectors
            sizes = job.sizes if sizes is None else sizes
            components = job.components if components is None else components
        field = job.field if field is None else field
    call = _Arguments(checked_options(epsilon, p, method, walk, rng, LEAST_P), source, field, progress, sparse, like)
    combined, show = call.combined, call.progress
    with limited("the repair"):
        supply = charge_supply(combined, show) or divide(combined, SAMPLES, show)
        blocks, entries = _checked_blocks(supply, bases, sizes, projectors, stay_sparse=method == "spectral")
        unlabelled = components is None or (isinstance(components, str) and components in ("auto", "none"))
        labels = None if unlabelled else as_labels(components, len(blocks))
        judge = call.judge(_field(call.field, supply, blocks), supply.images[0].n)
        # The given blocks depend on no sample, so their proof may use all samples.
        undivided = replace(supply, proof=combined, reserved=0)
        found = None if call.wanted else unchanged(judge, undivided, blocks, entries, labels)
        if found is None:
            found = search(judge, combined, supply, blocks, labels)
        return made_like(judge, supply, found, call.named, call.wanted)


def _checked_blocks(
    supply: Supply, bases: object, sizes: object, projectors: object, stay_sparse: bool
) -> tuple[Given, list[Any] | None]:
    """The checked blocks; and the caller's own bases, one for each block, unless they stay sparse."""
    n = supply.images[0].n
    stay_sparse = stay_sparse and supply.action is not None and projectors is None and n * n > DENSE_ENTRIES
    if stay_sparse and (large := large_sparse(bases, sizes, least=0)) is not None:
        return large, None
    if not stay_sparse:
        require_dense_room(n, "R")
    bases = bases if sizes is None else split_columns(bases, sizes)
    entries = None if bases is None else checks.matrices(bases, "bases", square=False)
    blocks = as_blocks(entries, projectors)
    if stay_sparse and n > LARGEST_DENSE:
        return joined([block.given for block in blocks], None), None
    return blocks, entries


def _field(field: str | None, supply: Supply, blocks: Given) -> str:
    """The field, once images and blocks are seen to fit it and each other."""
    images = [*supply.images, *images_for_field(supply.proof, supply.action)]
    if isinstance(blocks, SparseBlocks):
        return field_of(field, images, blocks.n, blocks.declared_complex, any_complex(blocks.matrix.data))
    rows = len(blocks[0].basis) if blocks else images[0].n
    found = field_of(field, images, rows, any(block.declared_complex for block in blocks), False)
    require_real(field, blocks)
    return found
