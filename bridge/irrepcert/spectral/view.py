"""What the proofs of irreducibility and equivalence work with.

U is the exact unitary representation on the invariant subspace next to a block. A proof sees a few *elements* U(g), to
within known errors. It can also ask for a bound, over the whole group, on how far U is from commuting with a matrix.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..numerics.rounding import Array
from ..proof.problem import BlockProblem
from ..sources import Feed
from .invariance.placement import Elements
from .irreducibility.pool import Pool

Key = TypeVar("Key")
Result = TypeVar("Result")
# To prove a witness, a type or an equivalence, it is enough to bound its length by this.
COARSE = 0.05


@dataclass(frozen=True)
class Request:
    """Asks for bounds on the lengths ‖U_left·W − W·U_right‖, one for each W. With no W it asks for more elements.

    conjugate: U_right is replaced by its complex conjugate. Only the observer answers that.
    wanted: a bound that is small enough. The exact average is tried where words give a larger one.
    """

    left: int
    right: int
    matrices: Sequence[Array] = ()
    conjugate: bool = False
    wanted: float = COARSE


#: A proof that may need lengths bounded on fresh samples. It is sent their bounds, or None if the samples ran out.
Task = Generator[Request, list[float] | None, Result]


class View(ABC):
    """One invariant subspace for each block.

    elements: for each block, the group elements of the first sweep, restricted to its subspace.
    """

    problem: BlockProblem
    feed: Feed
    field: str
    elements: dict[int, Elements]

    @abstractmethod
    def seen(self, *indices: int) -> list[Elements]:
        """For each of these subspaces, every element that has been seen on all of them."""

    @abstractmethod
    def answer(self, requests: Sequence[Request]) -> Sequence[list[float] | None]:
        """The bounds asked for, from one further sweep."""

    def dimension(self, j: int) -> int:
        """The dimension of the j-th subspace."""
        return int(self.elements[j].matrices.shape[-1])

    def pool(self, *indices: int) -> Pool:
        """Every element that has been seen on all of these subspaces, which have one dimension."""
        sides = self.seen(*indices)
        matrices = np.stack([side.matrices for side in sides]) if sides[1:] else sides[0].matrices[None]
        return Pool(matrices, np.max([side.errors for side in sides], axis=0))

    def complete(self, tasks: Mapping[Key, Task[Result]], stage: str) -> dict[Key, Result]:
        """Run proofs side by side, so that one sweep answers a request from each."""
        results: dict[Key, Result] = {}
        answers: dict[Key, list[float] | None] = dict.fromkeys(tasks)
        while answers:
            requests = {}
            for i, answer in answers.items():
                self.problem.progress(stage, len(results), len(tasks))
                try:
                    requests[i] = tasks[i].send(answer)
                except StopIteration as stop:
                    results[i] = stop.value
            answers = dict(zip(requests, self.answer(list(requests.values())), strict=True)) if requests else {}
        if tasks:
            self.problem.progress(stage, len(tasks), len(tasks))
        return {i: results[i] for i in tasks}
