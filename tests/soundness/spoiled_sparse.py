"""A right sparse decomposition that is spoiled in one way, and what the report on it may say.

The families for monomial groups and for Lie algebras share this.
"""

import sys
from unittest import mock

import numpy as np
from scipy.sparse import csc_array

import cases
import irrepcert
from irrepcert.weightwise import action

from .scenarios import pick
from .truth import CONSTRUCTION


class SpoiledBlocks:
    """The dense bases and the labels of a reduction, for a family to spoil in place.

    spoil: the way that was drawn. `own_spoil` names one that only this family has.
    j, copy: the block to spoil, and another of its component, or None.
    tilt: the distance from block j to its invariant subspace.
    wrong: whether the claim has been made false.
    """

    def __init__(self, found, own_spoil, rng):
        self.bases, self.labels, self._rng = [basis.toarray() for basis in found.bases], list(found.components), rng
        self.j, self.epsilon = int(rng.integers(len(self.bases))), pick(rng, (1e-8, 1e-5))
        self.copy = next((k for k, own in enumerate(self.labels) if own == self.labels[self.j] and k != self.j), None)
        self.spoil = pick(rng, ("", "tilt", "tilt", "tilt", own_spoil, "turn", "merge", "label", "repeat"))
        self.tilt, self.wrong = 0.0, False

    def tilt_toward(self, other, least):
        """Tilt block j toward an inequivalent block, by between `least` and 300 times ε."""
        self.tilt = self.epsilon * pick(self._rng, (least, 0.3, 1.01, 3, 300))
        self.bases[self.j] = cases.tilted(self.bases[self.j], self.bases[other], self.tilt, self._rng)
        self.wrong = self.tilt > self.epsilon

    def spoil_the_whole(self):
        """Merge two blocks, mislabel block j, or put its copy in its place, if `spoil` asks for one of these."""
        bases, labels, j = self.bases, self.labels, self.j
        if self.spoil == "merge":
            bases[:2], labels[:] = [np.hstack(bases[:2])], labels[1:]
        elif self.spoil == "label" and self.copy is not None:
            labels[j] = pick(self._rng, (0, labels[j] % max(labels) + 1))
        elif self.spoil == "repeat" and self.copy is not None:
            bases[j] = bases[self.copy]
        else:
            return
        self.wrong = True

    def certified(self, source, field):
        """The report of the proof that large sparse blocks would get, with no dense proof behind it."""
        options = {"components": self.labels, "complete": True, "field": field, "epsilon": self.epsilon}
        with (
            mock.patch.multiple(
                sys.modules["irrepcert.certify"], DENSE_ENTRIES=0, DENSE_LIE_ENTRIES=0, LARGEST_DENSE=0
            ),
            mock.patch.object(action, "LARGEST_EXPONENTIAL", 0),
        ):
            return irrepcert.certify(source, [*map(csc_array, self.bases)], rng=self._rng, **options)

    def faults(self, report, may_stay_open):
        """Each way in which the report contradicts what was done to the blocks."""
        if report and self.wrong:
            yield "wrongly certified"
        if report.verdict == "refuted" and not self.wrong:
            yield "wrongly refuted"
        if report.verdict == "inconclusive" and not may_stay_open:
            yield f"left open: {report.reason}"
        if self.tilt and report.blocks[self.j].distance < self.tilt - CONSTRUCTION:
            yield "the distance is below the true one"
        # The projector on the other block's component is invariant, and the tilt puts it off the diagonal.
        error = report.decomposition.block_error if report and self.tilt else None
        if error is not None and error < self.tilt / 2 - CONSTRUCTION:
            yield "the block error is below the true one"
