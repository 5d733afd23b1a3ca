"""Prove that images generate a finite group, through its action on a set of lines. See docs/proofs/orbits.md."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from ...groups.lines import LineAction, side_by_side
from ...groups.trees import Base, tree_bound
from ...groups.words import DEFAULT, WordBound, group_order, shorter, word_bound
from ...numerics.images import Image, is_whole
from ...numerics.leeway import CHANCE, chance_of_fit
from ...numerics.printed import whole_number
from ...numerics.rounding import Array, adjoint, any_complex, up
from ...numerics.runs import ranges, starts_of
from ..given_permutations import check_claim, checked_permutations, relation_model
from ..group import Group, NoModel
from ..monomial.model import chance_clause, misfit_clause
from . import lattice
from .closure import NotFound, Space, has_few_vectors, permutations_of
from .fit import frame_within, invariant_basis, polar_decomposition, random_elements
from .preparing import NEAR, UnitaryForm, determinant_order, unitary_form, without_phases
from .proof import TOO_INEXACT, NearlyInvariant, compressions, image_error, normalised
from .scalars import modulo_scalars
from .search import Orbit, find_orbits

# The largest n, and the most real numbers in all images. Given permutations make a longer search worth while.
_LIMITS, _LIMITS_WITH_PERMUTATIONS = (1024, 8_000_000), (2048, 32_000_000)
# Determinants that generate a larger group are taken for arbitrary phases.
_MAX_DETERMINANTS = 240
# With no stated error, a group up to this many tolerances away is used, and listed as assumed.
_SLACK = 3
# A bound on the diameter that is above this is worth a slower method.
_SHORT_WORDS = 3000


class _TooFar(NotFound):
    """A finite group was found, further from the images than their error explains."""


def _is_long(words: WordBound) -> bool:
    return not words.exact and words.diameter > _SHORT_WORDS


class _LineChains:
    """Orders and diameters of groups that act on the orbits' lines, by whichever chain suits their number."""

    def __init__(self, orbits: list[Orbit], basis: Array, action: LineAction, rng: np.random.Generator) -> None:
        starts = starts_of(one.rows.shape[0] * one.rows.shape[1] for one in orbits).tolist()
        firsts = [slice(start, start + one.rows.shape[1]) for start, one in zip(starts, orbits, strict=True)]
        self.span = NearlyInvariant(basis, action, firsts)
        self._orbits, self._basis, self._rng = orbits, basis, rng

    @cached_property
    def _base(self) -> Base:
        """Independent rows of the basis, picked from a sample in which a row's chance is its squared length."""
        from scipy.linalg import qr

        basis, n = self._basis, self._basis.shape[1]
        weights = np.vecdot(basis, basis).real
        sample = np.unique(self._rng.choice(len(basis), 8 * n + 200, p=weights / weights.sum()))
        sizes = [one.rows.shape[1] for one in self._orbits]
        copies = [len(one.rows) for one in self._orbits]
        lines = ranges(np.repeat(starts_of(sizes), copies), np.repeat(sizes, copies))
        # Of equally good rows the earliest lines are taken. They are neighbours in the orbit, which keeps words short.
        tilted = basis[sample].T * (1 - 1e-6 * lines[sample] / sum(sizes))
        rows = sample[qr(tilted, mode="r", pivoting=True)[1][:n]]
        return self.span.base(rows, lines[rows])

    def bound(self, action: LineAction) -> WordBound | None:
        """The shortest bound of those tried. A slower method is tried only while the bound is missing or long."""
        rows = action.permutations() if has_few_vectors(action) else None
        best = None if rows is None else word_bound(rows, work=DEFAULT / 8)
        if best is None or (_is_long(best) and len(action.targets) > 2):
            best = shorter(best, tree_bound(action, self._base))
        if rows is not None and (best is None or _is_long(best)):
            best = shorter(best, word_bound(rows, work=DEFAULT))
        return best

    def order(self, action: LineAction) -> int | None:
        if has_few_vectors(action) and (order := group_order(action.permutations(), work=DEFAULT)):
            return order
        return words.order if (words := tree_bound(action, self._base)) else None


def _polished(
    images: Array, frame: UnitaryForm, rows: Array, action: LineAction, rng: np.random.Generator
) -> tuple[Array, Array]:
    """An orthonormal basis of the invariant subspace next to the span of the columns of `rows`, and a matrix T.

    If the generators act on that basis by the matrices A, then the images are nearly T·A·T⁻¹. For unitary images, the
    basis that is returned has been turned so that they are nearly A itself.
    """
    start, scale = polar_decomposition(rows)
    basis = invariant_basis(start, action, rng)
    matrix = (adjoint(basis) @ start @ scale).T
    # The vectors' Gram matrix commutes with the group, so it can be left out of the frame.
    matrix = polar_decomposition(matrix)[0]
    if frame.matrix is not None:
        matrix = frame.matrix @ matrix
    matrix = frame_within(images, compressions(basis, action), matrix, frame.tolerance, unitary=frame.matrix is None)
    return normalised(basis @ matrix.T if frame.matrix is None else basis), matrix


def _coincidence(action: LineAction, error: float, rng: np.random.Generator) -> str:
    """A clause to list as assumed, if the elements' orders are so high that arbitrary phases could fit as well."""
    if chance_of_fit(action.vectors, error) <= CHANCE:
        return ""
    order = max(one.longest_cycle() for one in (action, *itertools.islice(random_elements(action, rng), 16)))
    if order <= 2 or chance_of_fit(order, error) <= CHANCE:
        return ""
    return chance_clause(order)


def _model(
    images: Array,
    frame: UnitaryForm,
    rng: np.random.Generator,
    claimed: Array | None,
    *,
    projective: bool,
    stated: bool,
) -> Group:
    """Find orbits, prove an exact group from them, and accept it if it is near enough. Raises NotFound otherwise.

    claimed: the permutations that the caller says the images represent.
    projective: take the images only up to phases.
    stated: the caller gave the images' error.
    """
    n, phase_error = images.shape[1], 0.0
    if projective:
        images, frame, phase_error = without_phases(images, frame)
    space = Space(frame.unitaries, frame.noise, rng)
    axes = np.eye(n) if frame.matrix is None else np.linalg.inv(frame.matrix).T
    hints = [] if claimed is None else [claimed, np.argsort(claimed, axis=1)]
    orbits = find_orbits(space, axes / np.linalg.norm(axes, axis=1, keepdims=True), hints)
    orbits.sort(key=lambda one: one.rows.shape[1])
    # `short` acts on one copy of each orbit, and `action` on all copies.
    short = side_by_side([one.action for one in orbits])
    action = side_by_side([one.action for one in orbits for _ in one.rows])
    rows = np.concatenate([one.rows.reshape(-1, n) / np.sqrt(one.rows.shape[1]) for one in orbits])
    basis, matrix = _polished(images, frame, rows, action, rng)
    chains = _LineChains(orbits, basis, action, rng)
    if (words := chains.bound(short)) is None:
        raise NotFound(f"the generators permute {len(short.moduli)} lines, but their group is too large to work out")
    exact = chains.span.restriction(words.diameter)
    unitary = frame.matrix is None
    error, condition = image_error(images, exact, None if unitary else matrix)
    order, diameter = words.order, words.diameter
    # The rest of the proved error is the rounding of our own model.
    misfit = error - condition * float(exact.errors.max())
    fitted = exact.matrices if unitary else matrix @ exact.matrices @ np.linalg.inv(matrix)
    largest_entry = float(np.abs(images - fitted).max())
    if projective:
        error = up(error + phase_error)
        order, diameter, short = modulo_scalars(n, short, words, chains.order)
    elif lattice.is_exact(images, error, condition, diameter):
        misfit, error, unitary = 0.0, 0.0, lattice.is_exactly_unitary(images)
    if not misfit <= (1 if stated else _SLACK) * frame.tolerance:
        if not error < max(10 * NEAR, 100 * frame.tolerance):
            raise NotFound(TOO_INEXACT)
        size = f"{order} up to phases" if projective else order
        raise _TooFar(
            f"a finite group of order {size} lies {error:.1e} from the images, "
            f"more than their error explains: if that is your group, give image_error={1.1 * error:.1e}"
        )
    if claimed is not None:
        check_claim(claimed, permutations_of(short))
    inverse = None if unitary else np.linalg.inv(matrix)
    metric = None if inverse is None else adjoint(inverse) @ inverse
    assumed = _coincidence(short, error, rng)
    if misfit > frame.explained or (error and largest_entry > frame.entry_tolerance):
        assumed = misfit_clause(error)
    words = WordBound(order, diameter, False)
    return Group(error, unitary=unitary, metric=metric, projective=projective, assumed=assumed, known_words=words)


def _search(stack: Array, tolerance: float | None, rng: np.random.Generator, claimed: Array | None) -> Group:
    """The model of the images as they stand or, if their determinants speak for that, up to phases."""
    frame = unitary_form(stack, None if is_whole(stack) else tolerance, rng)
    determinants = determinant_order(frame) if any_complex(stack) else 1
    attempt = partial(_model, stack, frame, rng, claimed, stated=tolerance is not None)
    if determinants > _MAX_DETERMINANTS:
        return attempt(projective=True)
    nearly = any_complex(stack) and determinant_order(frame, near_miss=0) != determinants
    try:
        return attempt(projective=False)
    except NotFound as failure:
        # Phases may be slightly off, or have passed for roots of unity through noise or a near miss.
        if not (any_complex(stack) and (isinstance(failure, _TooFar) or frame.noise > 1e-7 or nearly)):
            raise
        with suppress(NotFound):
            return attempt(projective=True)
        raise


def orbit_model(
    images: Sequence[Image],
    *,
    tolerance: float | None,
    rng: np.random.Generator,
    permutations: Array | None = None,
    patient: bool = True,
) -> Group | NoModel:
    """The finite group that the images generate, to within `tolerance` (Frobenius; None for double precision).

    `permutations` (k, N), counted from 0, claims that each image represents its row. ImageError is raised if that is
    false. If no orbits are found, the images are tested on the relations of these permutations instead.
    `patient` lets larger images be searched when there are permutations.
    """
    claimed = None if permutations is None else checked_permutations(permutations, len(images))
    n, width = images[0].n, 1 + any(image.is_complex for image in images)
    bare, guided = (
        n <= most and len(images) * n * n * width <= numbers for most, numbers in (_LIMITS, _LIMITS_WITH_PERMUTATIONS)
    )
    if not (guided if claimed is not None and patient else bare):
        most, numbers = _LIMITS if guided else _LIMITS_WITH_PERMUTATIONS
        how = "without permutations" if guided else "even with permutations"
        return NoModel(
            f"{how}, orbits are sought only up to n = {most}, and {whole_number(numbers)} numbers in all images", guided
        )
    stack = np.array([image.dense() for image in images])
    with np.errstate(all="ignore"):
        try:
            return _search(stack, tolerance, rng, claimed)
        except NotFound as failure:
            reason = str(failure)
        except np.linalg.LinAlgError:
            reason = "the images are too ill-conditioned to search for orbits"
        if claimed is None:
            return NoModel(reason)
        reason += "; and the permutations' relations were too much work to test, or did not settle it"
        return relation_model(stack, claimed, tolerance) or NoModel(reason, False)
