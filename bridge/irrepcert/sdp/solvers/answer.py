"""What a solver hands back."""

from typing import NamedTuple

from ...numerics.rounding import Array


class Answer(NamedTuple):
    """Approximate solutions or rays, or None where there is none. The status is the solver's word, and proves nothing.

    status: "solved", "primal infeasible", "dual infeasible", or why it stopped.
    """

    x: Array | None
    y: Array | None
    status: str
