"""Holds `check.py` against the default method, and against the truth, on every case within its reach."""

import numpy as np

import cases
import irrepcert
from irrepcert import check

from . import truth


def _generators(source, bases):
    """The exact generators, or None if the case is out of reach. Most cases leave at the first test."""
    if not isinstance(source, irrepcert.Generators) or sum(basis.shape[1] for basis in bases) != len(bases[0]):
        return None
    try:
        return [check.monomial(image.dense()) for image in source.images]
    except check.UnprovedError:
        return None


def _proved(generators, bases, labels, real, epsilon):
    """The labels and the dimensions of the blocks' commutants, or None if the decomposition is not confirmed."""
    try:
        return check.prove(generators, bases, labels, real, epsilon)
    except (check.UnprovedError, np.linalg.LinAlgError):
        return None


def _spoiled(bases, labels, epsilon):
    """One way to make a decomposition wrong that is right within epsilon, with its bases and labels."""
    # The campaign's own generator is left alone, so that its cases stay the same.
    rng = np.random.default_rng(np.frombuffer(np.hstack(bases).tobytes()[:256], np.uint8))
    i, j = map(int, rng.permutation(len(bases))[:2])
    rest = [k for k in range(len(bases)) if k not in (i, j)]
    kept, named = [bases[k] for k in rest], [labels[k] for k in (i, j, *rest)]
    alike = labels[i] == labels[j]
    ways = {
        "merged": ([np.hstack([bases[i], bases[j]]), *kept], ["merged", *named[2:]]),
        "relabelled": ([bases[i], bases[j], *kept], ["apart" if alike else labels[j], *named[1:]]),
    }
    if bases[i].shape == bases[j].shape:
        ways["repeated"] = [bases[j], bases[j], *kept], [labels[j], *named[1:]]
    if not alike and epsilon < 0.01:
        own, other = (np.linalg.qr(bases[k])[0] for k in (i, j))
        ways["tilted"] = [cases.tilted(own, other, 3 * epsilon, rng), bases[j], *kept], named
    way = list(ways)[rng.integers(len(ways))]
    return way, *ways[way]


def faults(source, bases, report, labels=None, truths=(), whole=None):
    """What is certified must be confirmed, with the same classes and types. What is wrong must not be confirmed.

    labels, truths, whole: the claimed labels, and what the case's construction says, as in an `Experiment`.
    """
    if (generators := _generators(source, bases)) is None:
        return []
    real, epsilon = report.field == "R", report.options.epsilon
    if (proved := _proved(generators, bases, labels if isinstance(labels, list) else None, real, epsilon)) is None:
        # Blocks that are certified one by one need not be independent.
        expected = report and (report.decomposition or truth.least_singular_value(bases) > 1e-3)
        return ["the second proof does not confirm a certificate"] if expected else []
    found, (labels, ends) = [], proved
    if whole is False or any(max(own.distance or 0, own.as_given) > epsilon or not own.irreducible for own in truths):
        found.append("the second proof confirms a wrong decomposition")
    if any(each is not None and each.verdict == "refuted" for each in (*report.blocks, report.decomposition)):
        found.append("the second proof confirms what is refuted")
    if report.decomposition and truth.partition(report.decomposition.components) != truth.partition(labels):
        found.append("the two proofs find different classes")
    types = [{1: "real", 2: "complex", 4: "quaternionic"}[end] if real else None for end in ends]
    if any(block.type not in (None, own) for block, own in zip(report.blocks, types, strict=True)):
        found.append("the two proofs find different types")
    if len(bases) > 1:
        way, bases, labels = _spoiled(bases, labels, epsilon)
        if _proved(generators, bases, labels, real, epsilon):
            found.append(f"the second proof confirms blocks that were {way}")
    return found


def experiment_faults(experiment, report):
    labels = experiment.options.get("components")
    return faults(experiment.source, experiment.bases, report, labels, experiment.truths, experiment.whole)
