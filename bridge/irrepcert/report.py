"""What `certify` returns, as plain data. `views.report.Report` adds the ways to show it."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from .numerics.blocks import Label
from .numerics.rounding import Array
from .version import __version__


class Verdict(str, Enum):
    """Proved, disproved, or neither. Only "certified" is truthy."""

    CERTIFIED = "certified"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"

    def __bool__(self) -> bool:
        return self is Verdict.CERTIFIED

    def __str__(self) -> str:
        return self.value

    @classmethod
    def of_all(cls, verdicts: Iterable["Verdict"]) -> "Verdict":
        """The verdict on a conjunction of claims."""
        found = set(verdicts)
        return cls.REFUTED if cls.REFUTED in found else cls.CERTIFIED if found == {cls.CERTIFIED} else cls.INCONCLUSIVE


@dataclass(frozen=True)
class BlockReport:
    """The verdict on "this block is within ε of an invariant, irreducible subspace".

    distance: the proven bound on ‖π − π_K‖ (Frobenius) for an invariant K; infinite if there is none.
    reason: which test failed, by how much, and what to try; or what was proved.
    type: "real", "complex" or "quaternionic" for a certified block over ℝ; None if not proved.
    witness: for a reducible block, an n×k orthonormal basis of a proper, nearly invariant part.
    evidence: the numbers behind the verdict, by name.
    multiplicity: with the option `isotypic`, the claim is "… of an invariant multiple of one irreducible". This is how
        many copies a certified block holds, and `type` is that of one copy. Otherwise None.
    """

    verdict: Verdict
    dimension: int
    distance: float
    reason: str
    type: str | None = None
    witness: Array | None = dataclasses.field(default=None, compare=False, repr=False)
    evidence: dict[str, float] = dataclasses.field(default_factory=dict, repr=False)
    multiplicity: int | None = None

    def __bool__(self) -> bool:
        return bool(self.verdict)


@dataclass(frozen=True)
class Decomposition:
    """The verdict on "the blocks are independent, and the labels group exactly the equivalent ones".

    complete: the blocks are proved to fill the space.
    components: one label per block, as given or as found; None if none could be found.
    harmonised: the copies in each component carry the same matrices, to within ε; None if neither is proved.
    block_error: for every invariant X with ‖X‖₂ = 1, `block_form` is within this of a matrix whose tile for two blocks
        is zero if their components differ, and otherwise commutes with the matrices of the component's first block.
        Over ℂ, or for real type, such a tile is a multiple of I. None if not proved.
    block_form: "B'*X*B" for orthonormal bases of a unitary representation, else "inv(B)*X*B". Where left
        inverses are claimed, it is "P*X*B" for the widest of them.
    standard_form: `block_error` is for "P*X*B" and tiles I ⊗ z, where z is a number in the standard encoding.
    """

    verdict: Verdict
    complete: bool
    components: list[Label] | None
    reason: str
    harmonised: bool | None = None
    block_error: float | None = None
    block_form: str | None = None
    standard_form: bool = False

    def __bool__(self) -> bool:
        return bool(self.verdict)


@dataclass(frozen=True)
class Claim:
    """The verdict on a further claim. `name` is the argument of `certify` that made it.

    error: the bound, at most ε, to within which it is proved; None if it is not proved, or has no tolerance.
    """

    name: str
    verdict: Verdict
    reason: str
    error: float | None = None

    def __bool__(self) -> bool:
        return bool(self.verdict)


@dataclass(frozen=True)
class Irrep:
    """One component of a reduction. The numbers that name it are computed on its first copy, and are not proved.

    label: that of its blocks.
    multiplicity: how many copies there are. It is 0 for a representation in `like` that does not occur.
    type: as in `BlockReport`.
    characters: the trace of each generator, or of each discrete image of a Lie algebra; None if there are none.
    highest_weight: its Dynkin labels, such as [2j] for spin j; None unless a Lie algebra has brackets that are not 0.
    charges: for each matrix of a Lie algebra, the value of its part in the centre; None if there is no centre.
    """

    label: Label
    dimension: int
    multiplicity: int
    type: str | None = None
    characters: list[complex] | None = dataclasses.field(default=None, hash=False)
    highest_weight: list[int] | None = dataclasses.field(default=None, hash=False)
    charges: list[complex] | None = dataclasses.field(default=None, hash=False)


@dataclass(frozen=True)
class Assumptions:
    """What the certificate takes on trust, and what it found out about the group.

    unproved: one sentence for each thing that is taken on trust.
    order: the number of matrices in the group, if it was proved.
    notes: sentences on the group, and on promises that were set aside.
    source: "haar", "transversals", "generators" or "lie"; `promise` says in words which group is meant.
    images: how many images the proof read.
    image_error: δ, the Frobenius distance of each image from the exact one.
    image_error_kind: "exact" (it is 0), "proved", "given" (by the caller) or "estimated" (from measured defects).
    unitary: the exact representation is taken to be unitary. If not, `condition` is that of the change of basis that
        makes it so, or infinite if none was found.
    """

    source: str
    promise: str
    images: int
    image_error: float
    image_error_kind: str
    unitary: bool = True
    condition: float = 1.0
    unproved: list[str] = dataclasses.field(default_factory=list, hash=False)
    order: int | None = None
    notes: list[str] = dataclasses.field(default_factory=list, hash=False)


@dataclass(frozen=True)
class Options:
    """The options in force.

    epsilon, p, method, complete, walk, isotypic: the arguments of `certify`.
    seed: as `rng`, it repeats the random choices; None if a generator was passed.
    """

    epsilon: float
    p: float
    method: str = "spectral"
    complete: bool = False
    seed: int | None = None
    walk: dict[str, Any] | None = None
    isotypic: bool = False


@dataclass(frozen=True, repr=False)
class PlainReport:
    """The fields of a `Report`, which documents them. It is truthy only when certified."""

    verdict: Verdict
    reason: str
    p: float
    field: str
    dimension: int
    blocks: list[BlockReport]
    decomposition: Decomposition | None
    assumptions: Assumptions
    options: Options
    samples_needed: int | None = None
    version: str = __version__
    input_sha256: str | None = None
    picture: Callable[[], Array] | None = dataclasses.field(default=None, compare=False)
    claims: list[Claim] = dataclasses.field(default_factory=list)
    irreps: list[Irrep] = dataclasses.field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.verdict)
