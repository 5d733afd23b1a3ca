"""What a search for the finite group behind some images returns."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..groups.words import DEFAULT, SMALL_DEFAULT, WordBound, group_order, word_bound
from ..numerics.rounding import Array
from .monomial.averaging import Averaging, averaging
from .monomial.model import MonomialModel


@dataclass(frozen=True)
class NoModel:
    """No finite group was found. `reason` is a plain clause.

    permutations_help: none were given, and they would be used if they were.
    """

    reason: str
    permutations_help: bool = True


@dataclass(eq=False)
class Group:
    """A finite group with an exact representation ρ next to the images.

    ρ is real if the images are.

    error: the proved distance of each image from ρ, in the Frobenius norm; None if there is only the `estimate`.
    unitary: ρ is proved to be unitary. Otherwise `metric` may hold a computed Γ with M†ΓM ≈ Γ, which proves nothing.
    projective: ρ is a representation only up to phases, which cancel in ρYρ†. Order and words then hold up to scalars.
    assumed: a clause for the report, if the images do not by themselves single out this group.
    known_words: the order and the bound on words' lengths, if they have been found.
    faithful: ρ has as many matrices as that order says. Otherwise it may represent a quotient of the group.
    """

    error: float | None
    estimate: float = 0.0
    unitary: bool = False
    metric: Array | None = None
    projective: bool = False
    assumed: str = ""
    known_words: WordBound | None = None
    faithful: bool = True

    def words(self, *, quick: bool = False) -> WordBound | None:
        """A proved bound on the length of words, if one is found within the limit on work, which `quick` lowers."""
        return self.known_words

    @property
    def order(self) -> int | None:
        """The number of matrices in the group (up to phases if `projective`), if that is cheap to find."""
        return self.known_words.order if self.known_words and self.faithful else None

    @property
    def averaging(self) -> Averaging | None:
        """The exact average over the group, for monomial images."""
        return None

    def weight(self) -> float:
        """w, such that sup ‖ρYρ† − Y‖ is at most w times its maximum on the generators; infinite if none is found."""
        if (words := self.words()) is not None and words.weight < math.inf:
            return words.weight
        return math.inf if self.averaging is None else self.averaging.factor


class MonomialGroup(Group):
    """The group of monomial images. Its average and its words are found on first use: few proofs need both."""

    def __init__(self, model: MonomialModel) -> None:
        super().__init__(model.error, unitary=True, projective=model.projective, assumed=model.assumed)
        self.model = model
        #: The largest limit of work under which words have been sought.
        self._tried = 0.0

    @cached_property
    def action(self) -> Array | None:
        """Permutations that generate the same group; None if they would be too large."""
        return self.model.permutations()

    def words(self, *, quick: bool = False) -> WordBound | None:
        for work in (SMALL_DEFAULT,) if quick else (SMALL_DEFAULT, DEFAULT):
            if self.known_words is None and self._tried < work and self.action is not None:
                self.known_words, self._tried = word_bound(self.action, work=work), work
        return self.known_words

    @cached_property
    def order(self) -> int | None:
        # The phases that were taken out of projective images were ours to choose, and the order depends on them.
        if self.projective or self.action is None:
            return None
        return self.known_words.order if self.known_words else group_order(self.action)

    @cached_property
    def averaging(self) -> Averaging | None:
        return averaging(self.model)
