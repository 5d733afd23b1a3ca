"""After a refutation, tries the usual mistakes: the wrong version of a change of basis, and the wrong field.

A hint says that other input is certified, so it rests on a whole run on that input, and its chance of being wrong
counts toward p. The alternatives depend on no sample, so a union bound over all of them holds even where they read the
stored samples again, provided that their share of p was set aside before. Fresh draws may spend what is left of p.
"""

import copy
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .attempts import best_findings
from .errors import InputError
from .numerics.blocks import as_blocks, split_columns
from .numerics.images import Image
from .numerics.rounding import Array, adjoint, any_complex
from .proof.problem import BlockProblem, Findings
from .report import Options, Verdict
from .sources import Combined

# The part of p that is set aside for the hints.
_SHARE = 2.0**-6
# The most alternatives that one refutation can lead to: four versions of the matrix, or else one other field.
_ALTERNATIVES = 4
_LEAST_P = 1e-300


def _may_be_real(problem: BlockProblem, images: list[Image]) -> bool:
    blocks_are_real = not any(any_complex(block.basis) for block in problem.blocks)
    return problem.field is None and blocks_are_real and not any(image.is_complex for image in images)


def _commutes(image: Image | None, matrix: Array, inverse: Array, problem: BlockProblem) -> bool:
    """Whether the image seems to respect the blocks of this matrix. This only chooses what to run."""
    if image is None:
        return True
    sizes = [block.dimension for block in problem.blocks]
    weights = np.repeat(problem.rng.standard_normal(len(sizes)), sizes)[:, None]
    vectors = matrix @ problem.rng.standard_normal((matrix.shape[1], 4))
    one = image.apply(matrix @ (weights * (inverse @ vectors)))
    other = matrix @ (weights * (inverse @ image.apply(vectors)))
    return bool(np.linalg.norm(one - other) <= (1e-3 + 10 * problem.epsilon) * np.linalg.norm(one))


def _other_matrices(problem: BlockProblem, image: Image | None) -> Iterator[tuple[str, BlockProblem]]:
    matrix = np.hstack(problem.given_bases)
    square = matrix.shape[0] == matrix.shape[1]
    inverse = np.linalg.inv(matrix) if square else np.linalg.pinv(matrix)
    versions = {
        "transpose": (matrix.T, inverse.T),
        "complex conjugate": (matrix.conj(), inverse.conj()),
        "adjoint (conjugate transpose)": (adjoint(matrix), adjoint(inverse)),
        "inverse": (inverse, matrix),
    }
    tried = [matrix]
    for name, (version, back) in versions.items():
        if version.shape != matrix.shape or any(np.allclose(version, each, rtol=0, atol=1e-12) for each in tried):
            continue
        tried.append(version)
        if _commutes(image, version, back, problem):
            blocks = as_blocks(split_columns(version, [block.dimension for block in problem.blocks]), None)
            pairs = zip(blocks, problem.blocks, strict=True)
            blocks = [replace(new, declared_complex=old.declared_complex) for new, old in pairs]
            sentence = f"The {name} of the matrix is certified with the same sizes: pass that instead"
            yield sentence, replace(problem, blocks=blocks)


def _alternatives(problem: BlockProblem, findings: Findings, one_matrix: bool) -> Iterator[tuple[str, BlockProblem]]:
    """The problems that the caller may have meant, each with the sentence to report if it is certified."""
    failed = [block for block in findings.blocks if not block]
    if not all(block.distance <= problem.epsilon for block in failed):
        if one_matrix:
            yield from _other_matrices(problem, findings.sample)
    elif (
        failed
        and findings.field == "C"
        and all(block.dimension % 2 == 0 for block in failed)
        and _may_be_real(problem, [] if findings.sample is None else [findings.sample])
    ):
        sentence = "The field is C only because some data have a complex type. With field 'R' everything is certified"
        yield sentence, replace(problem, field="R")


def _hint(
    combined: Combined, tries: Iterator[tuple[str, BlockProblem]], budget: float, options: Options
) -> tuple[str, Findings] | None:
    """The sentence of the first alternative that is certified, and the findings that it rests on."""
    share = max(budget / _ALTERNATIVES, _LEAST_P)
    if share == _LEAST_P:
        combined = copy.copy(combined)
        combined.sources = [source for source in combined.sources if source.kind != "haar"]
    try:
        for sentence, other in tries if combined.sources else ():
            found = best_findings(combined, replace(other, p=share), Options(options.epsilon, share))
            if all(found.verdicts) and found.p <= max(0.0, budget / _ALTERNATIVES):
                return sentence, found
    except (InputError, np.linalg.LinAlgError):
        pass  # The alternative is no valid input. The caller's was, and has its answer.
    return None


def findings_and_hint(
    combined: Combined, problem: BlockProblem, options: Options, one_matrix: bool
) -> tuple[Findings, str]:
    """The findings, and a hint, which may be empty. `one_matrix`: the blocks are columns of one matrix."""
    samples = [image for source in combined.sources if source.kind == "haar" for image in source.stored()]
    typed = any(block.declared_complex for block in problem.blocks) or any(each.declared_complex for each in samples)
    reserve = bool(samples) and (one_matrix or (typed and _may_be_real(problem, samples)))
    findings = best_findings(combined, replace(problem, p=problem.p * (1 - _SHARE)) if reserve else problem, options)
    if Verdict.REFUTED not in findings.verdicts:
        return findings, ""
    budget = problem.p * _SHARE
    if (samples and not reserve) or not findings.p + budget <= problem.p:
        budget = 0.0
    if (hint := _hint(combined, _alternatives(problem, findings, one_matrix), budget, options)) is None:
        return findings, ""
    (sentence, found), own = hint, findings.assumptions
    further = [] if found.assumptions.source == own.source else found.assumptions.unproved
    assumptions = replace(own, notes=[*own.notes, sentence], unproved=list(dict.fromkeys([*own.unproved, *further])))
    return replace(findings, p=findings.p + (budget if found.p else 0.0), assumptions=assumptions), sentence
