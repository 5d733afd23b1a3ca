"""Is the invariant subspace K next to a block irreducible?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

from ...numerics.rounding import Array, any_complex, up
from ..view import Request, Task, View
from .gap import Kind, trials
from .parts import Part
from .spectra import Spectra, random_coefficients
from .witness import invariant_part, projector_on

# Rounds of fresh samples that a proof may draw before it gives up.
_ROUNDS = 4
WITNESS_DISTANCE = 0.25
_STAGE = "testing irreducibility"
_STACK_ENTRIES = 2**18
# A stack has the errors of its worst block, so blocks with larger ones than this stay out.
_ACCURATE = 1e-3


@dataclass(frozen=True)
class Splitting:
    """irreducible: True or False if proved, else None, with the `obstacle`.

    multiplicity: of a proof of irreducibility, as in `Trial`.
    part: of a reducible K, a d×k basis within `part_distance` of an invariant subspace of K.
    seems_isotypic: of a reducible K, nothing showed that it holds inequivalent irreducibles.

    With the option `isotypic`, `irreducible` says instead whether K is a multiple of one irreducible.
    copy: that irreducible, unless it is K itself. `multiplicity` is then about the copy.
    """

    irreducible: bool | None
    multiplicity: int = 0
    part: Array | None = None
    part_distance: float = 0.0
    obstacle: str = ""
    seems_isotypic: bool = False
    copy: Part | None = None


def rounds(view: View) -> Iterator[bool]:
    """For each round that a proof may take, whether another may follow it. A fixed list has nothing new to show."""
    count = 1 if view.feed.repeats else _ROUNDS
    return (i + 1 < count for i in range(count))


def plainly_irreducible(view: View, indices: Sequence[int]) -> set[int]:
    """Those of the blocks that a simple spectrum proves irreducible, and of real type over ℝ. That is the usual case.

    Small blocks of one dimension are tried in one stack.
    """
    proved = {j for j in indices if view.dimension(j) == 1}
    alike: dict[tuple[int, bool], list[int]] = {}
    for j in indices:
        if j not in proved and view.elements[j].errors.max() < _ACCURATE:
            alike.setdefault((view.dimension(j), any_complex(view.elements[j].matrices)), []).append(j)
    done = len(proved)
    for (_, is_complex), blocks in alike.items():
        step = max(1, _STACK_ENTRIES // view.elements[blocks[0]].matrices.size)
        for stack in (blocks[i : i + step] for i in range(0, len(blocks), step)):
            view.problem.progress(_STAGE, done, len(indices))
            pool = view.pool(*stack)
            spectra = Spectra(pool, random_coefficients((1, len(pool)), is_complex, view.problem.rng))
            proved.update(compress(stack, spectra.irreducible_sides()))
            done += len(stack)
    if indices:
        view.problem.progress(_STAGE, len(indices), len(indices))
    return proved


def split(view: View, j: int) -> Task[Splitting]:
    """K is irreducible if no traceless self-adjoint matrix commutes with U, and reducible if a projector does."""
    kind = Kind.SYMMETRIC if view.field == "R" else Kind.TRACELESS
    trial, unconfirmed = None, False
    for more in rounds(view):
        request = Request(j, j)
        for trial in trials(view.pool(j), view.field, view.problem.rng):
            if trial.excludes(kind):
                return Splitting(True, multiplicity=trial.multiplicity)
            part = invariant_part(trial)
            if part is None:
                continue
            projector, error = projector_on(part)
            request, unconfirmed = Request(j, j, [projector]), True
            bounds = yield request
            if bounds is None:
                return Splitting(None, obstacle=f"it seems to have an invariant part of dimension {part.shape[1]}")
            distance = up(bounds[0] + 2 * error)
            if distance <= WITNESS_DISTANCE:
                mixed = Part.guessed(part, trial.pool).lacks_an_irreducible(trial)
                return Splitting(False, part=part, part_distance=distance, seems_isotypic=not mixed)
            if not view.feed.repeats:
                break  # The fresh samples broke the part, so they will help the proof.
        if trial is None or not more or (not request.matrices and (yield request) is None):
            break
    if trial is None:
        return Splitting(None, obstacle="its restricted images are too inaccurate to test")
    note = ", and a nearly invariant part could not be confirmed" if unconfirmed else ""
    return Splitting(None, obstacle=trial.shortfall(kind) + note)
