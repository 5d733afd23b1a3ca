"""The input and the result of a method of proof, spectral or walk."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..numerics.blocks import Block, Label
from ..numerics.images import Image
from ..numerics.rounding import Array
from ..report import Assumptions, BlockReport, Claim, Decomposition, Verdict
from ..sources import Source
from .claims import NO_CLAIMS, ClaimsMade
from .probes import Allowance

#: Called as progress(stage, done, total).
Progress = Callable[[str, int, int], None]
#: A label for each block; "auto" to have the proof choose them; or None to judge each block only on its own.
Components = list[Label] | Literal["auto"] | None


@dataclass(frozen=True)
class BlockProblem:
    """Checked input, with one source.

    checks: further images that every bound must cover.
    error_seen: the image error that failed relations suggest, for use where the source gives none.
    field: None leaves it to the data.
    stored: the images of all sources that are known in advance. None of them may contradict the findings.
    isotypic: each block is claimed to be a multiple of one irreducible.
    allowance: a chance of failure, in addition to p, that the gauge may spend on measuring images by probes.
    """

    source: Source
    checks: Sequence[Image]
    error_seen: float
    blocks: Sequence[Block]
    components: Components
    complete: bool
    field: str | None
    epsilon: float
    p: float
    rng: np.random.Generator
    progress: Progress
    stored: Sequence[Image] = ()
    isotypic: bool = False
    claims: ClaimsMade = NO_CLAIMS
    allowance: Allowance = dataclasses.field(default_factory=Allowance)

    @property
    def n(self) -> int:
        """The dimension of the representation."""
        return len(self.blocks[0].basis)

    @property
    def given_bases(self) -> list[Array]:
        """The bases as the caller gave them. The list is empty if projectors were given."""
        return [block.given for block in self.blocks if block.given is not None]

    def left_open(self, reason: str, field: str, p: float, assumed: Assumptions, needed: int | None) -> "Findings":
        """The answer that every block and the whole are inconclusive, for one reason."""
        blocks = [BlockReport(Verdict.INCONCLUSIVE, block.dimension, math.inf, reason) for block in self.blocks]
        whole = None if self.components is None else Decomposition(Verdict.INCONCLUSIVE, False, None, reason)
        return Findings(blocks, whole, field, p, assumed, needed)


@dataclass(frozen=True)
class Findings:
    """A method's answer.

    samples_needed: set if a stored list was too short for something.
    sample: one image, for `Report.plot` and for trying hints on.
    """

    blocks: list[BlockReport]
    decomposition: Decomposition | None
    field: str
    p: float
    assumptions: Assumptions
    samples_needed: int | None = None
    sample: Image | None = None
    claims: Sequence[Claim] = ()

    @property
    def verdicts(self) -> list[Verdict]:
        """The verdict on each block, on the whole if there is one, and on each further claim.

        After a refutation, the further claims that are left open do not count, so no other source is tried for them.
        """
        found = [block.verdict for block in self.blocks]
        found += [] if self.decomposition is None else [self.decomposition.verdict]
        further = [claim.verdict for claim in self.claims]
        return found + ([Verdict.REFUTED] if Verdict.REFUTED in found + further else further)
