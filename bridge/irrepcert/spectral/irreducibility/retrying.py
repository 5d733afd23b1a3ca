"""Repeats an attempt at a proof, on new random elements and then on fresh samples, until one succeeds."""

from collections.abc import Callable, Generator

from ..view import Request, Result, Task, View
from .gap import Trial, trials

# Rounds of fresh samples that a proof may draw before it gives up.
_ROUNDS = 4

#: A `Task` that is always sent the bounds that it asks for. It returns None if it has proved nothing.
Attempt = Generator[Request, list[float], Result | None]


def retried(
    view: View, attempt: Callable[[Trial], Attempt[Result]], *blocks: int, conjugate: bool = False
) -> Task[Result | None]:
    """The first result of attempt(trial) on one block or two; None if the trials or the samples run out.

    conjugate: each trial pairs the block with its complex conjugate.
    """
    # A source without samples shows the same elements every time, so one round is enough.
    for rounds_left in reversed(range(1 if view.feed.repeats else _ROUNDS)):
        pool, asked = view.pool(*blocks), False
        for trial in trials(pool.with_conjugates() if conjugate else pool, view.field, view.problem.rng):
            steps = attempt(trial)
            try:
                request, asked = next(steps), True
                while (bounds := (yield request)) is not None:
                    request = steps.send(bounds)
                return None
            except StopIteration as stop:
                result: Result | None = stop.value
            if result is not None:
                return result
            if asked and not view.feed.repeats:
                break  # The fresh samples disproved a guess, so the next round, which has them, will guess better.
        if not rounds_left or (not asked and (yield Request(blocks[0], blocks[-1])) is None):
            break
    return None
