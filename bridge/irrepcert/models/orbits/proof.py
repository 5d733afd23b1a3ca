"""From permuted lines to an exact representation near the images. docs/proofs/orbits.md has the proof."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...groups.lines import LineAction
from ...groups.points import orbits as orbit_leaders
from ...groups.trees import Base
from ...numerics.checked_algebra import singular_range
from ...numerics.rounding import UNIT, Array, adjoint, any_complex, down, gamma, norm, norms, sharp_residual, up
from ..monomial.roots import root_error
from .closure import NotFound, translates

_CHUNK = 1_000_000
TOO_INEXACT = "the orbits that were found are too inexact to prove that the group is finite"


def _translates(basis: Array, action: LineAction) -> Iterator[tuple[slice, Array]]:
    """The generators in batches that take little memory, each with its translates of the basis."""
    step = max(1, _CHUNK // basis.size)
    for start in range(0, len(action.targets), step):
        yield slice(start, start + step), translates(basis, action[start : start + step])


def _inverse_defect(left: Array, right: Array) -> float:
    """An upper bound on ‖left·right − I‖."""
    gap, error = sharp_residual(left, right, np.eye(len(left)))
    return up(norm(gap) + float(error))


def normalised(basis: Array) -> Array:
    """Nearly orthonormal columns, made so to the last digit."""
    return np.asarray(basis - basis @ sharp_residual(adjoint(basis), basis, np.eye(basis.shape[1]))[0] / 2)


def compressions(basis: Array, action: LineAction) -> Array:
    """The matrices A_s with basis · A_sᵀ nearest to its translate by generator s, for orthonormal columns."""
    back, parts = adjoint(basis), []
    for _, moved in _translates(basis, action):
        rough = back @ moved
        # Long inner products lose digits, which one step of refinement wins back.
        parts.append((rough + back @ (moved - basis @ rough)).swapaxes(1, 2))
    return np.concatenate(parts)


@dataclass(frozen=True)
class Restriction:
    """Matrices A_s within errors[s] of the group's exact, unitary action on an invariant subspace."""

    matrices: Array
    errors: Array


class NearlyInvariant:
    """Nearly orthonormal columns (N, n) whose span the generators hardly move, with proved bounds on how far they do.

    action: on the N rows, one for each line.
    orbits: the rows of one copy of each orbit.
    """

    def __init__(self, basis: Array, action: LineAction, orbits: list[slice]) -> None:
        omega = _inverse_defect(adjoint(basis), basis)
        leaders = orbit_leaders(action.targets)
        if not (omega < 0.01 and all((leaders[rows] == rows.start).all() for rows in orbits)):
            raise NotFound(TOO_INEXACT)
        self._basis, self._polar = basis, up(omega / (2 - omega))
        self._matrices, self._leaks = compressions(basis, action), np.empty(len(action.targets))
        roots = max(map(root_error, np.unique(action.moduli).tolist()))
        turning = up((roots + gamma(1, True) * (1 + roots)) * norm(basis)) if roots else 0.0
        for part, moved in _translates(basis, action):
            gap, error = sharp_residual(basis, self._matrices[part].swapaxes(1, 2), moved)
            self._leaks[part] = up((norms(gap) + error + turning + 2 * self._polar) / down(1 - self._polar))
        #: How far one generator moves the projector onto the span.
        self._step = up(math.sqrt(2) * float(self._leaks.max()))
        self._apart = min(_separation(basis[rows], int(action.moduli[rows.start])) for rows in orbits)

    def restriction(self, diameter: int) -> Restriction:
        """Prove that an invariant subspace lies next to the span, and that the group acts faithfully on it."""
        distance = up(max(1, diameter) * self._step)
        if not (distance < 0.5 and 2 * up(distance + self._polar) < self._apart):
            raise NotFound(TOO_INEXACT)
        return Restriction(self._matrices, up(self._leaks + 1.5 * distance**2))

    def base(self, rows: Array, lines: Array) -> Base:
        """Prove that a word which fixes n independent rows is the identity, unless it is very long.

        lines: the line of each of these rows, in the action that has one copy of each orbit.
        """
        enough = len(rows) >= self._basis.shape[1]
        low = down(singular_range(self._basis[rows])[0] - self._polar) if enough else 0.0
        room = down(self._apart - up(2 * self._polar + 2 * len(self._basis) * self._step))
        length = down(0.5 * max(low, 0.0) * min(max(room, 0.0), 1.0) / max(self._step, UNIT))
        # Lengths are summed as doubles, which hold whole numbers of this size exactly.
        return Base(np.unique(lines), min(length, 2.0**50))


def _separation(rows: Array, modulus: int) -> float:
    """A lower bound on the distance from the first row to any unit multiple of another, and to its other multiples."""
    squares, overlaps = np.vecdot(rows, rows).real, np.abs(rows[1:] @ rows[0].conj())
    slack = 4 * gamma(rows.shape[1] + 4, True)
    gaps = (squares[0] + squares[1:]) * (1 - slack) - 2 * overlaps
    # Different roots of unity of order m are at least 4/m apart.
    own = squares[0] * (1 - slack) * (4 / modulus) ** 2 if modulus > 1 else math.inf
    return down(math.sqrt(max(0.0, float(gaps.min(initial=own)))))


def image_error(images: Array, exact: Restriction, frame: Array | None) -> tuple[float, float]:
    """Bounds on max ‖M_s − T·U_s·T⁻¹‖ and on the condition number of T. No frame stands for T = I."""
    if frame is None:
        return float(up(norms(images - exact.matrices) + exact.errors).max()), 1.0
    low, high = singular_range(frame)
    inverse = np.linalg.inv(frame)
    slip = _inverse_defect(frame, inverse)
    if not slip < 0.5:
        raise NotFound(TOO_INEXACT)
    low = max(low, down((1 - slip) / norm(inverse)))
    common = images @ frame
    left, left_error = sharp_residual(images, frame, common)
    right, right_error = sharp_residual(frame, exact.matrices, common)
    misfit = left - right
    sizes = norms(misfit)
    rounding = gamma(len(frame), any_complex(misfit, inverse)) * sizes * norm(inverse)
    seen = (norms(misfit @ inverse) + rounding) / down(1 - slip)
    unseen = (left_error + right_error + 2 * UNIT * sizes + high * exact.errors) / low
    return float(up(seen + unseen).max()), up(high / low)
