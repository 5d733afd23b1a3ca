"""Is the invariant subspace K next to a block a multiple of one irreducible?"""

import math

import numpy as np

from ...numerics.checked_algebra import orthonormality_defect
from ...numerics.rounding import ROOT2, Array, adjoint, product_error, up
from ..view import Request, Task, View
from .copies import copies
from .gap import Excluded, Trial, trials
from .parts import Part
from .pool import Pool
from .retrying import Attempt, retried
from .splitting import WITNESS_DISTANCE, Splitting
from .witness import distance_from_invariant, invariant_part


def _irreducible(view: View, pool: Pool, kind: Excluded) -> int:
    """`Trial.multiplicity` of a proof of irreducibility; 0 if none is found."""
    if pool.dimension == 1:
        return 1
    return next((t.multiplicity for t in trials(pool, view.field, view.problem.rng) if t.excludes(kind)), 0)


def _mixed(j: int, trial: Trial, basis: Array) -> Attempt[Splitting]:
    """The proof that K holds an irreducible which the part next to this basis does not."""
    part = Part(basis, orthonormality_defect(basis), (yield from distance_from_invariant(j, basis)))
    if part.distance <= WITNESS_DISTANCE and part.lacks_an_irreducible(trial):
        return Splitting(False, part=basis, part_distance=part.distance)
    return None


def _multiple(view: View, j: int, joint: Array, d: int, kind: Excluded) -> Attempt[Splitting]:
    """The proof that K is a multiple of the part K₁ next to the first d columns of the unitary [W₀ … W_{m−1}].

    Let the shift S take each W_i to the next, and be within b of the commutant. The projector Π on the irreducibles
    that K₁ lacks commutes with all of the commutant. So ‖ΠW_i‖ ≤ ‖ΠW₀‖ + b√i, which leaves no room for ‖Π‖ ≥ 1.
    """
    count, omega, first = len(joint) // d, orthonormality_defect(joint), joint[:, :d]
    factors = [(first, adjoint(first)), (np.roll(joint, -d, axis=1), adjoint(joint))]
    bounds = yield Request(j, j, [left @ right for left, right in factors])
    errors = [product_error(left, right) + omega * (2 + omega) for left, right in factors]
    distance, shift = up(bounds[0] + 2 * errors[0]), up(bounds[1] + errors[1])
    missed = up(math.sqrt(count) * distance * ROOT2 / 2 + math.sqrt(math.comb(count, 2)) * shift)
    if not (omega < 0.5 and distance <= WITNESS_DISTANCE and missed < 1):
        return None
    part = Part(first, omega, distance)
    multiplicity = _irreducible(view, part.pool(view.pool(j)), kind)
    return Splitting(True, multiplicity, copy=part) if multiplicity else None


def _suggested(view: View, j: int, trial: Trial, kind: Excluded) -> tuple[Attempt[Splitting], str] | None:
    """Search the trial's elements for a part of K. Returns the proof to try for it and a phrase for the report."""
    if (basis := invariant_part(trial)) is None:
        return None
    guess, d = Part.guessed(basis, trial.pool), basis.shape[1]
    if guess.lacks_an_irreducible(trial):
        return _mixed(j, trial, basis), "it seems to hold inequivalent irreducibles"
    if not _irreducible(view, guess.pool(trial.pool), kind) or (joint := copies(trial, basis)) is None:
        return None
    if not trial.pool.nearly_intertwines(np.roll(joint, -d, axis=1) @ adjoint(joint)):
        return None
    return _multiple(view, j, joint, d, kind), f"it seems to be {len(joint) // d} copies of one irreducible"


def split_isotypic(view: View, j: int) -> Task[Splitting]:
    """True if K is a multiple of one irreducible, and False if it holds two inequivalent ones."""
    kind = Excluded.self_adjoint(view.field)
    obstacle = "its restricted images are too inaccurate to tell its irreducible parts"

    def attempt(trial: Trial) -> Attempt[Splitting]:
        nonlocal obstacle
        if trial.excludes(kind):
            return Splitting(True, multiplicity=trial.multiplicity)
        if (suggested := _suggested(view, j, trial, kind)) is None:
            return None
        obstacle = f"{suggested[1]}, but that is not proved"
        return (yield from suggested[0])

    return (yield from retried(view, attempt, j)) or Splitting(None, obstacle=obstacle)
