"""Prove that images generate a finite group, through permutations of a set of vectors. See docs/proofs/orbits.md."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..groups.words import DEFAULT, WordBound, word_bound
from ..numerics.images import Image
from ..numerics.rounding import Array, adjoint, any_complex, up
from . import lattice
from .given_permutations import RelationModel, check_claim, checked_permutations, relation_model
from .no_model import NoModel
from .orbit_closure import NotFound, Space
from .orbit_fit import best_frame, invariant_basis, orthonormalised
from .orbit_frame import NEAR, Frame, determinant_order, unitary_frame, without_phases
from .orbit_proof import check_faithful, compressions, image_error, normalised, restrict
from .orbit_search import find_orbits, side_by_side
from .scalars import modulo_scalars

__all__ = ["NoModel", "OrbitModel", "RelationModel", "orbit_model"]

MAX_DIMENSION = 1024
MAX_IMAGE_NUMBERS = 8_000_000
# Determinants that generate a larger group are taken for arbitrary phases.
_MAX_DETERMINANTS = 240
# The fitted representation is nearest in the mean, so one generator may be further from it than from the true one.
_SLACK = 3
_SHORT_WORDS = 3000


@dataclass(frozen=True)
class OrbitModel:
    """A finite group with an exact representation ρ, real if the images are, within `error` of each image.

    order, diameter: of the group of ρ; words of that length in the generators and their inverses reach all of it.
    projective: the images are near ρ times phases of modulus 1, and `order` and `diameter` hold up to scalars.
    error: in the Frobenius norm; 0 if the images are themselves ρ.
    unitary: ρ is exactly unitary. Otherwise `metric` is a computed Γ with M†ΓM ≈ Γ, of which nothing is claimed.
    vectors: how many vectors the generators were seen to permute.
    """

    order: int
    projective: bool
    diameter: int
    error: float
    unitary: bool
    metric: Array | None
    vectors: int = 0


class _TooFar(NotFound):
    """A finite group was found, further from the images than their error explains."""


def _words(action: Array) -> WordBound | None:
    """A quick bound, or a slower one where that is missing or long."""
    quick = word_bound(action, work=DEFAULT / 8)
    if quick and (quick.exact or quick.diameter <= _SHORT_WORDS):
        return quick
    return min(filter(None, (quick, word_bound(action))), key=lambda words: words.diameter, default=None)


def _polished(images: Array, frame: Frame, rows: Array, action: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """An orthonormal basis of the invariant subspace next to the vectors' coordinates, and its frame."""
    start, scale = orthonormalised(rows)
    basis = invariant_basis(start, action, rng)
    matrix = (adjoint(basis) @ start @ scale).T
    # The vectors' Gram matrix commutes with the group, so it can be left out of the frame.
    matrix = orthonormalised(matrix)[0]
    if frame.matrix is not None:
        matrix = frame.matrix @ matrix
    matrix = best_frame(images, compressions(basis, action), matrix, unitary=frame.matrix is None)
    return normalised(basis @ matrix.T if frame.matrix is None else basis), matrix


def _model(
    images: Array, frame: Frame, rng: np.random.Generator, claimed: Array | None, *, projective: bool
) -> OrbitModel:
    n, phase_error = images.shape[1], 0.0
    if projective:
        images, frame, phase_error = without_phases(images, frame)
    space = Space(frame.unitaries, frame.noise, rng)
    axes = np.eye(n) if frame.matrix is None else np.linalg.inv(frame.matrix).T
    hints = [] if claimed is None else [claimed, np.argsort(claimed, axis=1)]
    orbits = find_orbits(space, axes / np.linalg.norm(axes, axis=1, keepdims=True), hints)
    short = side_by_side([one.action for one in orbits])
    if (words := _words(short)) is None:
        raise NotFound(f"the generators permute {short.shape[1]} vectors, but their group is too large to work out")
    action = side_by_side([one.action for one in orbits for _ in one.rows])
    rows = np.concatenate([one.rows.reshape(-1, n) / np.sqrt(one.rows.shape[1]) for one in orbits])
    basis, matrix = _polished(images, frame, rows, action, rng)
    exact, start = restrict(basis, action, words.diameter), 0
    for one in orbits:
        copies, size = one.rows.shape[:2]
        check_faithful(basis[start : start + size], exact.drift)
        start += copies * size
    unitary = frame.matrix is None
    error, condition = image_error(images, exact, None if unitary else matrix)
    order, diameter = words.order, words.diameter
    if projective:
        error = up(error + phase_error)
        order, diameter, short = modulo_scalars(space, orbits, basis, exact.drift, words)
    elif lattice.is_exact(images, error, condition, diameter):
        error, unitary = 0.0, lattice.is_exactly_unitary(images)
    if not error <= _SLACK * frame.tolerance:
        if not error < max(10 * NEAR, 100 * frame.tolerance):
            raise NotFound("the orbits that were found are too inexact to prove that the group is finite")
        raise _TooFar(
            f"a finite group of order {order}{' up to phases' * projective} lies {error:.1e} from the images, "
            f"more than their error explains: if that is your group, give image_error={1.1 * error:.1e}"
        )
    if claimed is not None:
        check_claim(claimed, short)
    inverse = None if unitary else np.linalg.inv(matrix)
    metric = None if inverse is None else adjoint(inverse) @ inverse
    return OrbitModel(order, projective, diameter, error, unitary, metric, len(rows))


def _search(stack: Array, tolerance: float | None, rng: np.random.Generator, claimed: Array | None) -> OrbitModel:
    frame = unitary_frame(stack, None if lattice.is_whole(stack) else tolerance, rng)
    determinants = determinant_order(frame) if any_complex(stack) else 1
    if determinants > _MAX_DETERMINANTS:
        return _model(stack, frame, rng, claimed, projective=True)
    try:
        return _model(stack, frame, rng, claimed, projective=False)
    except NotFound as failure:
        # Phases may be slightly off, or noise may have passed them off as roots of unity.
        if not (any_complex(stack) and (isinstance(failure, _TooFar) or frame.noise > 1e-7)):
            raise
        with suppress(NotFound):
            return _model(stack, frame, rng, claimed, projective=True)
        raise


def orbit_model(
    images: Sequence[Image], *, tolerance: float | None, rng: np.random.Generator, permutations: Array | None = None
) -> OrbitModel | RelationModel | NoModel:
    """The finite group that the images generate, to within `tolerance` (Frobenius; None for double precision).

    `permutations` (k, N), counted from 0, claims that each image represents its row. ImageError is raised if that is
    false, and a RelationModel is returned only if it is given.
    """
    claimed = None if permutations is None else checked_permutations(permutations, len(images))
    n, width = images[0].n, 1 + any(image.is_complex for image in images)
    if n > MAX_DIMENSION or len(images) * n * n * width > MAX_IMAGE_NUMBERS:
        return NoModel(
            f"orbits are sought only up to n = {MAX_DIMENSION}, and {MAX_IMAGE_NUMBERS} numbers in all images"
        )
    stack = np.array([image.dense() for image in images])
    with np.errstate(all="ignore"):
        try:
            return _search(stack, tolerance, rng, claimed)
        except NotFound as failure:
            reason = str(failure)
        except np.linalg.LinAlgError:
            reason = "the images are too ill-conditioned to search for orbits"
        return (None if claimed is None else relation_model(stack, claimed, tolerance)) or NoModel(reason)
