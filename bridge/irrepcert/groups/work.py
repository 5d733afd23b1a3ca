"""A limit on work that is counted, not timed, so that the same question always gets the same answer."""

import math

#: One operation moves one array entry, which takes a few nanoseconds. Starting a NumPy call costs about this many.
CALL = 400
#: The most bytes that one table of permutations may hold. Two are alive at once, and each is copied as it grows.
MEMORY = 200_000_000


class OverLimit(Exception):
    """The limit of work or memory would be passed."""


class Work:
    """A number of operations that are left. `spend` raises OverLimit when they run out."""

    def __init__(self, operations: float, whole: "Work | None" = None) -> None:
        self.left, self._whole = operations, whole

    def spend(self, operations: float, calls: int = 0, *, held: float = 0) -> None:
        """Pay in advance for a step, after which `held` bytes are in use."""
        operations += calls * CALL
        if not (operations <= self.left and held <= MEMORY):
            raise OverLimit
        self.left -= operations
        if self._whole:
            self._whole.spend(operations)

    def share(self, fraction: float, most: float = math.inf) -> "Work":
        """A smaller limit, whose spending counts against this one too."""
        return Work(min(self.left * fraction, most), self)
