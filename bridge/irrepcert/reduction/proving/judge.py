"""Has `certify` judge one candidate after another, within one budget for p."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...certify import certify
from ...numerics.block_lists import BlockList, SparseBlocks
from ...numerics.blocks import by_label
from ...numerics.rounding import Array
from ...orbitwise.leaders import Task
from ...proof.problem import Progress
from ...report import Options
from ...views.report import Report
from ...views.wording import as_report, in_basis
from ..bases.layout import Layout, as_column
from ..bases.orbit_basis import OrbitBasis
from ..coordinates.dense import DenseCoordinates, has_dense_room, require_dense_room
from ..result import Reduction
from .sparse import ProvedBasis, proved_by_orbits, proved_by_weights
from .supply import Supply

# The least p that `decompose` and `repair` accept. Each candidate's share of it is still one that `certify` accepts.
LEAST_P = 1e-290
_ENCODINGS = {2: "C->R", 4: "H->R:rep"}


@dataclass
class Judge:
    """Proves candidates. The k-th may be wrongly certified with a chance of p/2ᵏ.

    Half of that goes to its report, and half to the proof of its standard form. No candidate depends on the samples
    that prove it, so the chances add even where the proofs share a stored list.

    sparse: the reduction is to give sparse matrices.
    spent: the chance, so far, that some proof is wrong.
    candidates: how many have had their share of p.
    """

    field: str
    options: Options
    rng: np.random.Generator
    progress: Progress
    sparse: bool = False
    spent: float = 0.0
    candidates: int = 0

    def _certify(self, supply: Supply, bases: Sequence[Any], labels: object, other: Mapping[str, Any]) -> Report:
        share = self.options.p / 2 ** (self.candidates + 1)
        chosen = {"field": self.field, "epsilon": self.options.epsilon, "complete": True, "p": share, **other}
        report = certify(supply.proof, bases, components=labels, rng=self.rng, progress=self.progress, **chosen)
        # A list that is too short for its share certifies nothing.
        self.spent += min(report.p, share)
        return report

    def report(self, supply: Supply, bases: Sequence[Any], labels: object) -> Report:
        """The ordinary proof of a new candidate."""
        self.candidates += 1
        return self._certify(supply, bases, labels, {"method": self.options.method, "walk": self.options.walk})

    def _in_standard_form(self, supply: Supply, bases: Sequence[Any], layout: Layout, inverse: Array) -> Report:
        """The proof of the encodings and of the inverse, which gives a block error in the standard form."""
        widths = dict(zip(by_label(layout.labels), layout.widths, strict=True))
        claims = {"encodings": [_ENCODINGS.get(widths[label]) for label in layout.labels], "whole_inverse": inverse}
        # Only the block error is used, and that does not depend on ε. These claims gather more error than a distance.
        epsilon = max(self.options.epsilon, min(30 * self.options.epsilon, 0.1), 1e-3)
        return self._certify(supply, bases, layout.labels, claims | {"epsilon": epsilon})

    @property
    def task(self) -> Task:
        """The options for a proof of sparse blocks."""
        return Task(self.field, self.options.epsilon, self.rng, self.progress)

    def from_sparse_proof(self, supply: Supply, layout: Layout, proof: ProvedBasis) -> Reduction:
        """The reduction by a sparse basis that has this proof."""
        assert isinstance(layout.bases, BlockList)
        report, sample = as_report(proof.findings, layout.bases.n, self.options), proof.findings.sample
        if sample is not None:
            report = replace(report, picture=partial(in_basis, sample, layout.bases))
        layout = replace(layout, widths=proof.widths)
        return Reduction(layout, proof.coordinates, report, proof.error, supply.proof, self.sparse)

    def reduction(self, supply: Supply, layout: Layout) -> Reduction:
        """The candidate with its proof and its bound on the error of reducing, by the route that suits its bases."""
        bases, labels = layout.bases, layout.labels
        if isinstance(bases, SparseBlocks):
            assert supply.weights is not None
            return self.from_sparse_proof(supply, layout, proved_by_weights(bases, labels, *supply.weights, self.task))
        if isinstance(bases, OrbitBasis):
            assert supply.action is not None
            is_default = self.options.method == "spectral"
            proof = proved_by_orbits(bases, labels, supply.action, self.task) if is_default else None
            # The dense proof reaches a smaller ε for groups of large diameter.
            if proof is not None and (proof.error < math.inf or not has_dense_room(bases.n, self.field)):
                return self.from_sparse_proof(supply, layout, proof)
            require_dense_room(bases.n, self.field)
            layout = replace(layout, bases=bases.dense())
        return self.from_report(supply, layout, self.report(supply, layout.bases, labels))

    def from_report(self, supply: Supply, layout: Layout, report: Report) -> Reduction:
        """The reduction by dense bases on which `report` is the verdict."""
        bases = [as_column(basis) for basis in layout.bases]
        plain = self.field == "C" or (max(layout.widths) == 1 and all(block.type == "real" for block in report.blocks))
        coordinates = DenseCoordinates(bases, layout.labels, layout.widths)
        whole = (
            report if plain or not report else self._in_standard_form(supply, bases, layout, coordinates.projection())
        )
        error = coordinates.error(whole.decomposition) if report and whole else math.inf
        if needed := max(report.samples_needed or 0, whole.samples_needed or 0):
            total = needed + supply.reserved
            reason = report.reason
            if supply.reserved and not report:
                reason += f". Finding takes {supply.reserved} others, so give {total} samples in all"
            report = replace(report, samples_needed=total, reason=reason)
        return Reduction(layout, coordinates, report, error, supply.proof, self.sparse)

    @contextmanager
    def after_choosing(self) -> Iterator[None]:
        """For proofs of a candidate that is built from the one that the search kept. Their chances count four times.

        That candidate depends on the earlier proofs only through which of at most four attempts was kept. Those may
        spend all but p/16, and four times the share of these proofs must fit in that, whichever was kept.
        """
        self.candidates, spent = max(self.candidates, 4) + 2, self.spent
        yield
        self.spent += 3 * (self.spent - spent)

    def final(self, reduction: Reduction) -> Reduction:
        """The reduction, with the caller's options and all of the chance spent in its report."""
        own = reduction.report
        p = min(1.0, self.spent + own.p) if own.samples_needed and not own else self.spent
        reduction.report = replace(own, p=p, options=replace(self.options, complete=True))
        return reduction
