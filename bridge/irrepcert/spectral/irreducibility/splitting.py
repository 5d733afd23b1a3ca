"""Is the invariant subspace K next to a block irreducible?"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from ...numerics.rounding import Array, any_complex
from ...numerics.runs import batches
from ..view import Task, View
from .gap import Excluded, Trial
from .parts import Part
from .retrying import Attempt, retried
from .spectra import Spectra, random_coefficients
from .witness import distance_from_invariant, invariant_part

# A part counts as a witness of reducibility once it is proved this close to an invariant subspace.
WITNESS_DISTANCE = 0.25
_STAGE = "testing irreducibility"
_STACK_ENTRIES = 2**18
# A stack has the errors of its worst block, so blocks with larger ones than this stay out.
_ACCURATE = 1e-3


@dataclass(frozen=True)
class Splitting:
    """What is known of K. `irreducible` is True or False if proved; else it is None, and `obstacle` says why.

    multiplicity: for an irreducible K, `Trial.multiplicity` of the trial that proved it.
    part: for a reducible K, a d×k basis within `part_distance` of an invariant subspace of K.
    seems_isotypic: K is reducible, but nothing showed that it holds inequivalent irreducibles.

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
        for stack in batches(blocks, _STACK_ENTRIES // view.elements[blocks[0]].matrices.size):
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
    if not view.pool(j).is_usable:
        return Splitting(None, obstacle="its restricted images are too inaccurate to test")
    kind, note, untested = Excluded.self_adjoint(view.field), "", ""
    last: Trial | None = None

    def attempt(trial: Trial) -> Attempt[Splitting]:
        nonlocal last, note, untested
        last = trial
        if trial.excludes(kind):
            return Splitting(True, multiplicity=trial.multiplicity)
        if (part := invariant_part(trial)) is None:
            return None
        untested = f"it seems to have an invariant part of dimension {part.shape[1]}"
        distance = yield from distance_from_invariant(j, part)
        untested, note = "", ", and a nearly invariant part could not be confirmed"
        if not distance <= WITNESS_DISTANCE:
            return None
        mixed = Part.guessed(part, trial.pool).lacks_an_irreducible(trial)
        return Splitting(False, part=part, part_distance=distance, seems_isotypic=not mixed)

    found = yield from retried(view, attempt, j)
    assert last is not None  # A usable pool has trials.
    return found or Splitting(None, obstacle=untested or last.shortfall(kind) + note)
