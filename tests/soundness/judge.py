"""Holds a report's verdicts and fields against the truth. `sentences` does the same for its text."""

import numpy as np

from . import assumptions, sentences, truth
from .truth import CONSTRUCTION


def run(experiment, rng):
    return experiment.run(rng)


def _witness_faults(experiment, report, j, rng):
    """The stated distance holds in a frame where the images are unitary. Such frames differ by a bounded factor."""
    case, basis, block = experiment.case, experiment.bases[j], report.blocks[j]
    witness, span = block.witness, np.linalg.qr(basis)[0]
    if not 0 < witness.shape[1] < basis.shape[1] or np.linalg.norm(witness - span @ (span.conj().T @ witness)) > 1e-6:
        yield "the witness is no proper part of the block"
    image = case.inverse @ case.image(case.group.sample(rng)) @ case.change
    allowed = block.evidence["witness_distance"] + 2 * block.distance + CONSTRUCTION
    if truth.move([image], case.inverse @ witness) > 2 * allowed * truth.skew(case) * report.assumptions.condition:
        yield "the witness is less invariant than stated"


def _block_faults(experiment, own, block):
    epsilon, distance = experiment.options["epsilon"], own.distance or 0.0
    if block.verdict == "certified" and (max(distance, own.as_given) > epsilon or not own.irreducible):
        yield "wrongly certified"
    if block.verdict == "refuted" and distance <= epsilon and own.irreducible:
        yield "wrongly refuted"
    if block.distance < max(min(distance, 1), own.as_given) - CONSTRUCTION:
        yield "the distance is below the true one"
    if experiment.tight and not block.distance <= 2 * distance + 10 * CONSTRUCTION:
        yield "the distance is more than twice the true one"
    exact = own.distance is not None and own.distance < 0.4
    if exact and block.evidence.get("distance_at_least", 0) > distance + CONSTRUCTION:
        yield "the lower bound is above the true distance"
    if block.type not in (None, own.type):
        yield "wrong type"


def _whole_faults(experiment, whole):
    if experiment.whole is not None and whole.verdict == ("refuted" if experiment.whole else "certified"):
        yield f"the whole is wrongly {whole.verdict}"
    if experiment.whole and whole:
        if truth.partition(whole.components) != truth.partition(experiment.case.labels):
            yield "wrong components"
        if experiment.harmonised and not whole.harmonised:
            yield "harmonised bases are said not to be"
        if experiment.harmonised is False and whole.harmonised:
            yield "bases that are not harmonised are said to be"
        if experiment.block_error and not (whole.block_error or np.inf) < experiment.block_error:
            yield "the block error is too weak to use"


def faults(experiment, report, rng):
    """Everything that the report gets wrong."""
    found = []
    for j, (own, block) in enumerate(zip(experiment.truths, report.blocks, strict=True)):
        found += _block_faults(experiment, own, block)
        if block.witness is not None:
            found += _witness_faults(experiment, report, j, rng)
    if experiment.unconditional and (report.p or report.assumptions.unproved):
        found.append("something is assumed")
    found += _whole_faults(experiment, report.decomposition)
    return found + assumptions.faults(experiment, report) + sentences.faults(experiment, report, rng)
