"""From a method's findings to a report, with the sentence that sums them up."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..numerics.images import Image
from ..numerics.printed import exactly
from ..numerics.rounding import Array, adjoint
from ..numerics.sparse import as_dense
from ..proof.problem import Findings
from ..report import Options, Verdict
from .report import Report


def _reason(findings: Findings, verdict: Verdict, options: Options) -> str:
    count = len(findings.blocks)
    if verdict is Verdict.CERTIFIED:
        subject = "the block is" if count == 1 else f"all {count} blocks are"
        alone = "; each was examined alone" if findings.decomposition is None and count > 1 else ""
        claim = f"{'a multiple of one ' if options.isotypic else ''}irreducible over {findings.field}"
        return f"{subject} within {exactly(options.epsilon)} of an invariant subspace, {claim}{alone}"
    failed = [j for j, block in enumerate(findings.blocks) if block.verdict is verdict]
    if not failed and findings.decomposition is not None and findings.decomposition.verdict is verdict:
        return findings.decomposition.reason
    if not failed:
        return "; ".join(f"{claim.name}: {claim.reason}" for claim in findings.claims if claim.verdict is verdict)
    others = f" (and {len(failed) - 1} more)" if failed[1:] else ""
    return f"block {failed[0] + 1}{others}: {findings.blocks[failed[0]].reason}"


def in_basis(image: Image, bases: Sequence[Any]) -> Array:
    """An image in these bases, for the picture."""
    joint = np.hstack([as_dense(basis) for basis in bases])
    return np.asarray(np.linalg.lstsq(adjoint(joint) @ joint, adjoint(joint) @ image.apply(joint), rcond=1e-10)[0])


def as_report(findings: Findings, n: int, options: Options) -> Report:
    """The report on a representation of dimension n, with no picture."""
    verdict = Verdict.of_all(findings.verdicts)
    return Report(
        verdict=verdict,
        reason=_reason(findings, verdict, options),
        p=findings.p,
        field=findings.field,
        dimension=n,
        blocks=findings.blocks,
        decomposition=findings.decomposition,
        assumptions=findings.assumptions,
        options=options,
        samples_needed=findings.samples_needed,
        claims=list(findings.claims),
    )
