"""`certify`: checks the arguments, runs a method on each source in turn, and writes the report."""

import numbers
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from .errors import InputError
from .hints import findings_and_hint
from .numerics import checks
from .numerics.blocks import Block, Label, as_blocks, as_labels, split_columns
from .numerics.images import Image
from .numerics.printed import exactly
from .numerics.rounding import Array, adjoint, any_complex
from .proof.claims import NAMES, as_claims
from .proof.problem import Findings, Problem, Progress
from .proof.progress import as_progress
from .report import Claim, Options, Verdict
from .sources import Combined, as_combined
from .views.report import Report

METHODS = ("spectral", "walk")
_REPLAB_FLAGS = "RepLAB's isUnitary, trivialDimension and modelIrrep were not examined"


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
        bases: a list of n×d arrays of full rank, one per block.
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
    further = {name: value for name, value in locals().items() if name in NAMES}
    digest, isotypic = None, checks.flag(isotypic, "isotypic")
    unexamined: list[str] = []
    if isinstance(source, Job):
        job, source = source, source.source
        if bases is None and projectors is None:
            bases, projectors, digest = job.bases, job.projectors, job.sha256
            if not (isotypic or job.isotypic or (isinstance(components, str) and components == "none")):
                further = {name: getattr(job, name) if own is None else own for name, own in further.items()}
            unexamined = _unexamined(job, further)
            sizes = job.sizes if sizes is None else sizes
            components, complete = job.components if components is None else components, complete or job.complete
            isotypic = isotypic or job.isotypic
        field = job.field if field is None else field
    options, generator = checked_options(epsilon, p, method, walk, rng)
    epsilon, p = options.epsilon, options.p
    field, complete = checks.field_name(field), checks.flag(complete, "complete")
    if isotypic and method == "walk":
        raise InputError("isotypic needs method='spectral': the walk method certifies irreducible blocks only")
    combined, blocks = (
        as_combined(source),
        as_blocks(bases if sizes is None else split_columns(bases, sizes), projectors),
    )
    require_real(field, blocks)
    labels = _components(components, len(blocks), complete)
    complete = complete and labels is not None
    claims = as_claims(blocks, further, labels is not None)
    if isotypic and claims.names:
        raise InputError(f"{claims.names[0]} is a claim about irreducible blocks, so it cannot go with isotypic")
    if claims.is_complex:
        if field == "R":
            raise InputError("the field is 'R', but a left inverse is complex; set field to 'C'")
        field = "C"
    options = replace(options, complete=complete, isotypic=isotypic)
    show = as_progress(progress)

    first = combined.sources[0]
    problem = Problem(first, combined.checks, 0.0, blocks, labels, complete, field, epsilon, p, generator, show)
    problem = replace(problem, isotypic=isotypic, claims=claims)
    best, hint = findings_and_hint(combined, problem, options, one_matrix=sizes is not None)
    report = _report(best, blocks, options, claims.names)
    reason = f"{report.reason.removesuffix('.')}. {hint}" if hint else report.reason
    assumptions = replace(report.assumptions, notes=[*report.assumptions.notes, *unexamined])
    return replace(report, reason=reason, assumptions=assumptions, input_sha256=digest)


def _unexamined(job: Job, further: Mapping[str, Any]) -> list[str]:
    """Notes on what the job claims and the report does not cover."""
    left_out = [name for name in NAMES if further[name] is None and getattr(job, name) is not None]
    notes = [f"These further claims were left out: {', '.join(left_out)}"] if left_out else []
    return notes + [_REPLAB_FLAGS] * job.from_replab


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
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(f"rng must be a non-negative whole number or a NumPy generator, not {rng!a:.60}") from error
    seed = int(rng) if isinstance(rng, numbers.Integral) else None
    return Options(epsilon, p, method, False, seed, dict(walk) if walk else None), generator


def require_real(field: str | None, blocks: Sequence[Block]) -> None:
    """Refuse complex blocks over ℝ."""
    if field == "R" and (found := [j for j, block in enumerate(blocks, 1) if any_complex(block.basis)]):
        raise InputError(f"the field is 'R', but block {found[0]} is complex; set field to 'C'")


def _components(components: object, count: int, complete: bool) -> list[Label] | Literal["auto"] | None:
    if components is None:
        return "auto" if complete else None
    if isinstance(components, str) and components == "none":
        return None
    return "auto" if isinstance(components, str) and components == "auto" else as_labels(components, count)


def _reason(findings: Findings, verdict: Verdict, options: Options) -> str:
    count = len(findings.blocks)
    if verdict is Verdict.CERTIFIED:
        subject = "the block is" if count == 1 else f"all {count} blocks are"
        alone = "; each was examined alone" * (findings.decomposition is None and count > 1)
        claim = f"{'a multiple of one ' * options.isotypic}irreducible over {findings.field}"
        return f"{subject} within {exactly(options.epsilon)} of an invariant subspace, {claim}{alone}"
    failed = [j for j, block in enumerate(findings.blocks) if block.verdict is verdict]
    if not failed and findings.decomposition is not None and findings.decomposition.verdict is verdict:
        return findings.decomposition.reason
    if not failed:
        return "; ".join(f"{claim.name}: {claim.reason}" for claim in findings.claims if claim.verdict is verdict)
    others = f" (and {len(failed) - 1} more)" if failed[1:] else ""
    return f"block {failed[0] + 1}{others}: {findings.blocks[failed[0]].reason}"


def _in_basis(image: Image, blocks: Sequence[Block]) -> Array:
    """An image in the basis of the blocks."""
    joint = np.hstack([block.basis for block in blocks])
    return np.asarray(np.linalg.lstsq(adjoint(joint) @ joint, adjoint(joint) @ image.apply(joint), rcond=1e-10)[0])


def _report(findings: Findings, blocks: Sequence[Block], options: Options, claimed: Sequence[str]) -> Report:
    unexamined = [Claim(name, Verdict.INCONCLUSIVE, "the blocks could not be examined") for name in claimed]
    verdict = Verdict.of_all(findings.verdicts)
    return Report(
        verdict=verdict,
        reason=_reason(findings, verdict, options),
        p=findings.p,
        field=findings.field,
        dimension=len(blocks[0].basis),
        blocks=findings.blocks,
        decomposition=findings.decomposition,
        assumptions=findings.assumptions,
        options=options,
        samples_needed=findings.samples_needed,
        picture=None if findings.sample is None else partial(_in_basis, findings.sample, blocks),
        claims=list(findings.claims) or unexamined,
    )
