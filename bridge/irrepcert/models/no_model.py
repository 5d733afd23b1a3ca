"""The answer of a search for a finite group that fails."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NoModel:
    """No finite group was found. `reason` is a plain clause.

    permutations_help: none were given, and they would be used if they were.
    """

    reason: str
    permutations_help: bool = True
