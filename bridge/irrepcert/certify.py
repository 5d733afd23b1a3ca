"""`certify`: checks the arguments, runs a method on each source in turn, and writes the report."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .errors import InputError, LimitError
from .hints import findings_and_hint
from .numerics import checks
from .numerics.block_lists import DENSE_ENTRIES, DENSE_LIE_ENTRIES, LARGEST_DENSE, SparseBlocks, large_sparse
from .numerics.blocks import Block, Label, as_blocks, as_labels, split_columns
from .numerics.memory import fits, limited, require_memory
from .numerics.rounding import any_complex
from .proof.arguments import checked_options, field_of, not_real, require_real
from .proof.claims import NAMES, as_claims
from .proof.problem import BlockProblem, Components, Progress
from .proof.progress import as_progress, single_step
from .report import Claim, Options, Verdict
from .sources import Combined, as_combined
from .views.report import Report
from .views.wording import as_report, in_basis

_REPLAB_FLAGS = "RepLAB's isUnitary, trivialDimension and modelIrrep were not examined"
# The dense proof holds about this many copies of the bases.
_DENSE_COPIES = 6
_SPARSE_NEEDS = (
    "Blocks stay sparse only for exact monomial generators or a Lie algebra over C, with the default method, no "
    "further claims and without isotypic. Otherwise give fewer blocks at a time, without complete"
)


@dataclass(frozen=True, repr=False, eq=False)
class Job:
    """The data arguments of `certify`, which also takes the job itself. `sha256` is the hash of its files.

    `sizes` is set if the bases were cut from the columns of one matrix, and `from_replab` if they are RepLAB's.
    """

    source: Combined
    bases: Sequence[Any] | None = None
    projectors: Sequence[Any] | None = None
    field: str | None = None
    components: list[Label] | None = None
    complete: bool = False
    sha256: str | None = None
    sizes: list[int] | None = None
    isotypic: bool = False
    left_inverses: Sequence[Any] | None = None
    component_inverses: Sequence[Any] | None = None
    whole_inverse: Any = None
    encodings: Sequence[str | None] | None = None
    indicators: Sequence[float | str | None] | None = None
    harmonised: bool | None = None
    from_replab: bool = False

    def certify(self, **options: Any) -> Report:
        """`irrepcert.certify(job, **options)`."""
        return certify(self, **options)


def certify(
    source: object,
    bases: object = None,
    *,
    projectors: object = None,
    sizes: object = None,
    field: str | None = None,
    epsilon: float = 1e-8,
    p: float = 1e-7,
    components: object = None,
    complete: bool = False,
    left_inverses: object = None,
    component_inverses: object = None,
    whole_inverse: object = None,
    encodings: object = None,
    indicators: object = None,
    harmonised: bool | None = None,
    isotypic: bool = False,
    method: str = "spectral",
    walk: Mapping[str, Any] | None = None,
    rng: int | np.random.Generator | None = None,
    progress: Progress | bool | None = None,
) -> Report:
    """Prove that each block is within `epsilon` of an invariant, irreducible subspace.

    Args:
        source: `Generators`, `Permutations`, `LieAlgebra` or a SymPy permutation group; or a function that returns one
            Haar-random n×n image, a `Sampler`, `Samples`, `Transversals` or `Combined`.
            A `Job` also brings its blocks, field and components.
        bases: a list of n×d arrays of full rank, one per block. They may be sparse.
        projectors: instead of `bases`, a list of n×n orthogonal projectors.
        sizes: with one change-of-basis matrix as `bases`, how many consecutive columns each block has.
        field: "R" or "C", over which irreducibility is meant. Left out, it is "C" if any array is stored as complex.
        epsilon: the distance to prove, between orthogonal projectors in the Frobenius norm; below 1/2.
        p: the largest acceptable chance that anything in the report is wrong.
        components: one label per block, or "auto", to certify the decomposition as a whole. "none" ignores a job's
            labels, `complete` and further claims.
        complete: also require that the blocks fill the space. It implies components="auto" if none are given.
        left_inverses: claims that these d×n matrices, one per block, are equivariant and invert the bases.
        component_inverses, whole_inverse: the same for one matrix per run of consecutive blocks, or one for all.
        encodings: claims for each block "C->R" or "H->R:rep" (over C, "R->C" or "H->C"); None claims nothing.
        indicators: claims each block's Frobenius-Schur indicator, or the name of its type; None claims nothing.
        harmonised: claims that the copies in each component carry the same matrices.
        isotypic: prove instead that each block is near a multiple of one irreducible, and find the multiplicity.
        method: "spectral", or "walk" for the algorithms of Montealegre-Mora, Rosset, Bancal and Gross.
        walk: options of the walk method, by name.
        rng: a seed or a NumPy generator for the backend's own random choices.
        progress: True for a line on standard error, or a function progress(stage, done, total).

    Returns:
        A `Report`, truthy only if everything is certified.

    Raises:
        InputError: an argument is malformed, or the images contradict what is assumed of them.
    """
    values = left_inverses, component_inverses, whole_inverse, encodings, indicators, harmonised
    further = dict(zip(NAMES, values, strict=True))
    digest, isotypic = None, checks.flag(isotypic, "isotypic")
    unexamined: list[str] = []
    if isinstance(source, Job):
        job, source = source, source.source
        if bases is None and projectors is None:
            bases, projectors, digest = job.bases, job.projectors, job.sha256
            if not (isotypic or job.isotypic or _says(components, "none")):
                further = {name: getattr(job, name) if own is None else own for name, own in further.items()}
            unexamined = _unexamined(job, further)
            sizes = job.sizes if sizes is None else sizes
            components, complete = job.components if components is None else components, complete or job.complete
            isotypic = isotypic or job.isotypic
        field = job.field if field is None else field
    options, generator = checked_options(epsilon, p, method, walk, rng)
    field, complete = checks.field_name(field), checks.flag(complete, "complete")
    if isotypic and method == "walk":
        raise InputError("isotypic needs method='spectral': the walk method certifies irreducible blocks only")
    complete = complete and not _says(components, "none")
    options, combined = replace(options, complete=complete, isotypic=isotypic), as_combined(source)
    call = _Call(combined, components, field, further, options, generator, as_progress(progress))
    with limited("the proof"):
        least = DENSE_LIE_ENTRIES if combined.sources[0].kind == "lie" else DENSE_ENTRIES
        sparse = large_sparse(bases, sizes, least) if projectors is None else None
        report = None if sparse is None else _sparse_report(call, sparse)
        if report is None:
            blocks = as_blocks(bases if sizes is None else split_columns(bases, sizes), projectors)
            report = _dense_report(call, blocks, one_matrix=sizes is not None)
    assumptions = replace(report.assumptions, notes=[*report.assumptions.notes, *unexamined])
    return replace(report, assumptions=assumptions, input_sha256=digest)


@dataclass(frozen=True)
class _Call:
    """The arguments of `certify` beside the blocks. `components` and the further claims are not checked yet."""

    combined: Combined
    components: object
    field: str | None
    further: dict[str, Any]
    options: Options
    rng: np.random.Generator
    progress: Progress


def _dense_report(call: _Call, blocks: list[Block], one_matrix: bool) -> Report:
    """The report on dense blocks. `one_matrix` says that they were cut from the columns of one."""
    field, options, combined = call.field, call.options, call.combined
    require_real(field, blocks)
    labels = _components(call.components, len(blocks), options.complete)
    claims = as_claims(blocks, call.further, labels is not None)
    if options.isotypic and claims.names:
        raise InputError(f"{claims.names[0]} is a claim about irreducible blocks, so it cannot go with isotypic")
    if claims.is_complex:
        if field == "R":
            raise not_real("a left inverse")
        field = "C"
    asked = blocks, labels, options.complete, field, options.epsilon, options.p, call.rng, call.progress
    problem = BlockProblem(combined.sources[0], combined.checks, 0.0, *asked, isotypic=options.isotypic, claims=claims)
    best, hint = findings_and_hint(combined, problem, options, one_matrix)
    unexamined = [Claim(name, Verdict.INCONCLUSIVE, "the blocks could not be examined") for name in claims.names]
    picture = None if best.sample is None else partial(in_basis, best.sample, [block.basis for block in blocks])
    report = replace(as_report(best, problem.n, options), picture=picture, claims=list(best.claims) or unexamined)
    return replace(report, reason=f"{report.reason.removesuffix('.')}. {hint}") if hint else report


def _sparse_report(call: _Call, blocks: SparseBlocks) -> Report | None:
    """The report on very many sparse blocks. None leaves them to the dense proof, which then fits in memory."""
    from .orbitwise.action import exact_action
    from .orbitwise.leaders import Task
    from .orbitwise.run import prove_by_orbits
    from .weightwise.action import LARGEST_EXPONENTIAL, LieAction, lie_action
    from .weightwise.charges import charge_action, images_for_field
    from .weightwise.run import prove_by_weights

    options, size = call.options, _DENSE_COPIES * blocks.matrix.dtype.itemsize * math.prod(blocks.matrix.shape)
    plain = options.method == "spectral" and not options.isotypic and all(v is None for v in call.further.values())
    combined = call.combined
    with single_step(call.progress, "working out the group"):
        action = (exact_action(combined) or charge_action(combined) or lie_action(combined)) if plain else None
    if action is None:
        require_memory(size, f"certifying {len(blocks):,} blocks with {blocks.n:,} rows as dense ones", _SPARSE_NEEDS)
        return None
    images = images_for_field(combined, action) + combined.checks
    field = field_of(call.field, images, blocks.n, blocks.declared_complex, any_complex(blocks.matrix.data))
    labels = _components(call.components, len(blocks), options.complete)
    task = Task(field, options.epsilon, call.rng, call.progress)
    dense_fits = blocks.n <= (LARGEST_EXPONENTIAL if isinstance(action, LieAction) else LARGEST_DENSE) and fits(size)
    try:
        if isinstance(action, LieAction):
            proof = prove_by_weights(blocks, action, labels, options.complete, task)
        else:
            proof = prove_by_orbits(blocks, action, labels, options.complete, task)
    except LimitError:
        # Blocks that are sparse only in name take less memory as dense ones.
        if dense_fits:
            return None
        raise
    report = as_report(proof.findings, blocks.n, options)
    # Only the dense proof bounds the block error of bases that are not orthonormal, or not harmonised.
    lacks_bound = bool(report) and report.decomposition is not None and report.decomposition.block_error is None
    return None if dense_fits and (lacks_bound or report.verdict is Verdict.INCONCLUSIVE) else report


def _unexamined(job: Job, further: Mapping[str, Any]) -> list[str]:
    """Notes on what the job claims and the report does not cover."""
    left_out = [name for name in NAMES if further[name] is None and getattr(job, name) is not None]
    notes = [f"These further claims were left out: {', '.join(left_out)}"] if left_out else []
    return [*notes, _REPLAB_FLAGS] if job.from_replab else notes


def _says(components: object, word: str) -> bool:
    """Whether the argument is this word. It may also be an array, for which == gives no single answer."""
    return isinstance(components, str) and components == word


def _components(components: object, count: int, complete: bool) -> Components:
    if _says(components, "auto") or (components is None and complete):
        return "auto"
    return None if components is None or _says(components, "none") else as_labels(components, count)
