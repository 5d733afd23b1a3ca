"""Proves a complete sparse basis, and bounds the error of reducing with it.

The proofs are in docs/proofs/orbitwise.md for a monomial group, and in docs/proofs/lie.md for a Lie algebra.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...numerics.block_lists import SparseBlocks
from ...numerics.blocks import Label, label_numbers
from ...numerics.images import Sparse
from ...numerics.rounding import Array, up
from ...numerics.runs import starts_of
from ...orbitwise.action import MonomialAction
from ...orbitwise.blocks import with_distance
from ...orbitwise.leaders import Task, without_witness
from ...orbitwise.run import SparseProof, prove_by_orbits
from ...orbitwise.ties import commutant_error
from ...orbitwise.whole import Closeness
from ...proof.problem import Findings
from ...report import Decomposition, Verdict
from ...weightwise.action import LARGEST_EXPONENTIAL, LieAction
from ...weightwise.run import prove_by_weights
from ..bases.encoding import WIDTHS, units
from ..bases.orbit_basis import OrbitBasis
from ..coordinates.base import Coordinates
from ..coordinates.orbits import OrbitCoordinates
from ..coordinates.weights import WeightCoordinates

# The largest n for which the report of a monomial group can be plotted.
_LARGEST_PICTURE = 5000


@dataclass(frozen=True)
class ProvedBasis:
    """A sparse basis with its proof.

    widths: one for each component, as the proved types give them.
    error: the bound on the error of reducing; infinite if there is none.
    form: how far the real blocks are from the standard form, as `OrbitCoordinates.error` takes it.
    """

    findings: Findings
    coordinates: Coordinates
    widths: list[int]
    error: float
    form: float = 0.0


def _own_rng(task: Task) -> np.random.Generator:
    """Random numbers for the tests of later matrices. Not every generator of random numbers can `spawn` another."""
    return np.random.default_rng(task.rng.integers(2**63, size=2))


def _form(proof: SparseProof, action: MonomialAction) -> float:
    worst = 0.0
    for number, own in proof.verdicts.leaders.items() if proof.findings.field == "R" else ():
        report = proof.verdicts.reports[number]
        if report.type is None:
            return math.inf
        if width := WIDTHS.get(report.type):
            error = commutant_error(own, units(width, report.dimension)[1:], action)
            worst = max(worst, up(error / math.sqrt(report.dimension))) if error < math.inf else math.inf
    return worst


def _whole(own: Decomposition, near: Closeness | None, labels: list[Label]) -> Decomposition:
    """The template's verdict, for all blocks. A reason that numbers the template's blocks would mislead."""
    if not own:
        return Decomposition(Verdict.INCONCLUSIVE, False, labels, "the blocks that were found could not be certified")
    error = None if near is None else near.block_error
    return replace(own, components=labels, block_error=error, block_form=None if error is None else own.block_form)


def proved_by_orbits(
    bases: OrbitBasis, labels: list[Label], action: MonomialAction, task: Task, proof: SparseProof | None = None
) -> ProvedBasis | None:
    """Proves the template alone, as every other block is an exact copy of one of its blocks, up to rounded phases.

    Returns None if the rounding of those phases leaves no room within ε.
    The tables of the basis are those of `action.kinds`, with `action.copy_phases`; or else it repeats nothing.
    `proof` is that of the template, if it has been made.
    """
    is_plain = bases.is_plain
    core, rounding = (action, 0.0) if is_plain else (action.core, action.copy_error)
    slack = up(rounding * math.sqrt(bases.sizes.max())) if rounding else 0.0
    if not 12 * slack <= task.epsilon:
        return None
    own_labels: list[Label] = bases.components.tolist()
    proof = proof or prove_by_orbits(
        bases.template, core, own_labels, True, replace(task, epsilon=task.epsilon - 6 * slack)
    )
    near, reports, found = proof.closeness, proof.verdicts.reports, proof.findings
    assert found.decomposition is not None
    if near is not None:
        times, everywhere = math.sqrt(bases.repeats), rounding * math.sqrt(bases.n)
        near = Closeness(up(times * near.miss + 1.01 * everywhere), up(times * near.omega + 2.1 * everywhere))
    if slack:
        # Only for bases near orthonormal ones does the rounding of their entries move their spans so little.
        if near is None:
            return None
        reports = [with_distance(report, up(report.distance + 1.5 * slack)) for report in reports]
    if not is_plain:
        # A witness of the template has the rows of the core, which the caller has never seen.
        reports = [without_witness(report) for report in reports]
    # Through an array of objects, a million blocks share a few reports.
    shared = np.empty(len(reports), object)
    shared[:] = reports
    whole = found.decomposition if is_plain and not found.decomposition else _whole(found.decomposition, near, labels)
    whole = replace(whole, components=labels)
    findings = replace(found, blocks=shared[proof.verdicts.entry[bases.originals]].tolist(), decomposition=whole)
    firsts = np.unique(bases.components, return_index=True)[1]
    widths = [WIDTHS.get(reports[e].type, 1) if whole else 1 for e in proof.verdicts.entry[firsts].tolist()]
    roots = action.points[action.orbit_starts], action.orbit_sizes * 1.0
    coordinates = OrbitCoordinates(bases, widths, action.model.images, roots, _own_rng(task))
    form = _form(proof, core) if whole else math.inf
    if action.n <= _LARGEST_PICTURE:
        findings = replace(findings, sample=action.model.images[-1])
    return ProvedBasis(findings, coordinates, widths, coordinates.error(near, form), form)


def proved_by_weights(
    blocks: SparseBlocks, labels: list[Label], action: LieAction, spaces: Array, task: Task
) -> ProvedBasis:
    """Proves blocks over ℂ that come component by component, and whose columns each lie in one weight space."""
    numbers = label_numbers(labels)
    proof = prove_by_weights(blocks, action, labels, True, task, numbers)
    findings, counts = proof.findings, np.bincount(numbers)
    shapes = np.column_stack([counts, blocks.sizes[starts_of(counts)]])
    generators = [each.matrix / each.radius for each in action.operators]
    coordinates = WeightCoordinates(blocks.matrix, shapes, spaces, generators, _own_rng(task))
    if blocks.n <= LARGEST_EXPONENTIAL:
        findings = replace(findings, sample=Sparse(sum(generators[1:], generators[0])))
    return ProvedBasis(findings, coordinates, [1] * len(counts), coordinates.error(proof.closeness))
