"""The verdict on the blocks together, in words. Every proof of the whole, dense or sparse, reports through these."""

from collections.abc import Sequence

from ..numerics.blocks import Label
from ..numerics.printed import listed_blocks
from ..numerics.rounding import Array
from ..report import Decomposition, Verdict

#: Blocks with a combination of unit norm that is shorter than this, and than ε, are dependent.
DEPENDENT = 1e-8
# A reason names at most this many objections.
_NAMED = 4

#: Something that stands against a claim: whether it refutes the claim or leaves it open, and the sentence for it.
Objection = tuple[Verdict, str]


def too_many_dimensions(covered: int, n: int) -> Objection:
    """The blocks' dimensions add up to more than n."""
    return Verdict.REFUTED, f"the blocks overlap: their dimensions add up to {covered}, not {n}"


def too_few_dimensions(covered: int, n: int) -> Objection:
    """The blocks were claimed to fill the space, and their dimensions add up to less than n."""
    return Verdict.REFUTED, f"a block is missing: they cover {covered} of {n} dimensions"


def dependent(blocks: Sequence[int] | Array) -> Objection:
    """These blocks are linearly dependent, in the sense of `DEPENDENT`."""
    return Verdict.REFUTED, f"{listed_blocks(blocks)} overlap: they are linearly dependent. Is a block given twice?"


def misfiled(j: int, k: int, equivalent: bool, verb: str = "are") -> Objection:
    """Two blocks are proved to be equivalent, or inequivalent, and their labels say the opposite."""
    if equivalent:
        return Verdict.REFUTED, f"{listed_blocks([j, k])} {verb} equivalent, but are filed in different components"
    return Verdict.REFUTED, f"{listed_blocks([j, k])} {verb} inequivalent, but are filed in one component"


def strongest(objections: Sequence[Objection]) -> tuple[Verdict, list[str]]:
    """The verdict that follows from some objections, and the sentences of those that have this verdict."""
    verdict = Verdict.of_all(own for own, _ in objections)
    return verdict, [text for own, text in objections if own is verdict and text]


def rejected(objections: Sequence[Objection], complete: bool, labels: list[Label] | None) -> Decomposition:
    """The verdict on a decomposition against which there are objections."""
    verdict, texts = strongest(objections)
    more = f"; and {len(texts) - _NAMED} more" if len(texts) > _NAMED else ""
    return Decomposition(verdict, complete, labels, "; ".join(texts[:_NAMED]) + more)


def accepted(covered: int, n: int, labels: list[Label]) -> Decomposition:
    """The verdict on independent blocks that are rightly labelled, and cover so many of the n dimensions."""
    count = len(set(labels))
    extent = "fill the space" if covered == n else f"are independent but cover only {covered} of {n} dimensions"
    reason = f"the blocks {extent}, in {count} inequivalent component{'s' if count > 1 else ''}"
    return Decomposition(Verdict.CERTIFIED, covered == n, labels, reason)
