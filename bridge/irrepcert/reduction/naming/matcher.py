"""Finds the component to which each representation in `like` is equivalent. Nothing here is trusted."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...numerics.balancing import balancing, intertwiner
from ...numerics.rounding import Array, adjoint, norm
from .generators import Named
from .relations import broken_bracket, broken_word
from .wanted import Wanted

# The relative errors that are tried for matrices whose digits do not show how inexact they are.
_LEVELS = (1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2)


def misfit(ours: Array, theirs: Array, change: Array) -> float:
    """How far W is from RW = WA, against its size."""
    return norm(ours @ change - change @ theirs) * math.sqrt(len(change)) / norm(change)


class Matcher:
    """Compares given matrices with those on the components, both *balanced*: in the basis where their norms are least.

    smalls: for each component, the source's matrices on it.
    noise: their relative error.
    """

    def __init__(self, smalls: Sequence[Array], named: Named, field: str, noise: float, epsilon: float) -> None:
        self._named, self._field, self._noise, self._epsilon = named, field, noise, epsilon
        sizes = np.max([np.linalg.norm(stack, axis=(1, 2)) / math.sqrt(stack.shape[1]) for stack in smalls], axis=0)
        #: What to divide each matrix by, so that all count alike.
        self.scales = np.where(sizes > 0, sizes, 1.0)[:, None, None]
        self._smalls = [stack / self.scales for stack in smalls]
        self._rng = np.random.default_rng(0)

    def _over_field(self, stack: Array) -> Array:
        """Over ℝ, a real intertwiner is one of the real and of the imaginary parts."""
        if self._field == "C":
            return stack.astype(complex)
        return np.concatenate([stack.real, stack.imag]) if self._named.lie else stack.real

    def _start(self, d: int) -> Array:
        parts = self._rng.standard_normal((2, d, d))
        return np.asarray(parts[0] + 1j * parts[1] if self._field == "C" else parts[0])

    def _nearest(self, given: Array, frame: tuple[Array, Array], noise: float) -> tuple[int, Array] | None:
        """As `find`, allowing this relative noise. `frame` holds the F and F⁻¹ that balance the given matrices."""
        d, found = given.shape[1], []
        theirs = frame[0] @ self._over_field(given) @ frame[1]
        allowed = min(0.1, 1e-8 + 10 * noise * math.sqrt(len(theirs)))
        for c, stack in enumerate(self._smalls):
            if stack.shape[1] != d or np.abs(np.einsum("kii->k", stack - given)).max() > allowed * d:
                continue
            ours = self._over_field(stack)
            forth, back = balancing(ours) or (np.eye(d), np.eye(d))
            change = intertwiner(ours := forth @ ours @ back, theirs, self._start(d), noise)
            # Between balanced irreducibles it is a multiple of a unitary matrix.
            is_invertible = np.abs(change).max() > 1e-6 and np.linalg.cond(change) < 1e3
            if is_invertible and (gap := misfit(ours, theirs, change)) <= allowed:
                change = back @ change @ frame[0]
                found.append((gap, c, change * (math.sqrt(d) / np.linalg.norm(change))))
        return min(found, key=lambda each: each[:2])[1:] if found else None

    def _roughly(self, wanted: Wanted, frame: tuple[Array, Array], noise: float) -> tuple[int, Array] | None:
        """As `find`, for matrices with errors that their digits do not show, as from another computation."""
        for level in (each for each in _LEVELS if noise < each <= max(1e-4, self._epsilon)):
            if found := self._nearest(wanted.matrices / self.scales, frame, level):
                # Matrices that obey every relation are another representation, and no inexact copy. Charges obey no
                # relation that could tell, so they count as equal within ε.
                is_charge = bool(self._named.lie) and level <= self._epsilon
                tolerance = min(0.1, max(1e-6, 1e3 * self._noise))
                return found if is_charge or self._fault(wanted, tolerance, level / 100, level / 100) else None
        return None

    def find(self, wanted: Wanted) -> tuple[int, Array] | None:
        """The component, and W with RW = WA and ‖W‖² = d for its matrices R. None if it seems not to occur."""
        given = wanted.matrices / self.scales
        noise = max(self._noise, float((wanted.doubts / self.scales.ravel()).max()))
        if (frame := balancing(self._over_field(given))) is not None:
            noise *= float(np.linalg.cond(frame[0]))
            # Entries that look rounded may be exact.
            if found := self._nearest(given, frame, self._noise) or self._nearest(given, frame, noise):
                return found
            if found := self._roughly(wanted, frame, noise):
                return found
        tolerance = min(0.1, max(1e-6, 1e3 * noise))
        if fault := self._fault(wanted, tolerance, 100 * tolerance, tolerance):
            raise InputError(f"{wanted.name} is no representation of {fault}. If they are rounded, give more digits")
        self.require_irreducible(wanted)
        return None

    def require_irreducible(self, wanted: Wanted) -> None:
        """Raises an `InputError` if the matrices seem to be reducible. The source's errors have no bearing on that."""
        given = wanted.matrices / self.scales
        frame = balancing(self._over_field(given))
        own = 0.0 if frame is None else float((wanted.doubts / self.scales.ravel()).max() * np.linalg.cond(frame[0]))
        if frame is None or not self._is_irreducible(frame[0] @ self._over_field(given) @ frame[1], own):
            unsure = ", or has too few digits to tell" if own > 1e-3 else ""
            raise InputError(
                f"{wanted.name} is reducible over {self._field}{unsure}. Give its irreducible parts, which decompose "
                "finds"
            )

    def _is_irreducible(self, balanced: Array, noise: float) -> bool:
        """Whether only multiples of I seem to commute with it. However large the noise, a reducible one must fail."""
        d = balanced.shape[1]
        starts = (self._start(d) for _ in range(3))
        commuting = (intertwiner(balanced, balanced, start + adjoint(start), noise) for start in starts)
        allowed = min(0.1, 1e-4 + 100 * noise)
        return all(np.linalg.norm(each - np.trace(each) / d * np.eye(d)) <= allowed for each in commuting)

    def _fault(self, wanted: Wanted, tolerance: float, in_brackets: float, in_words: float) -> str:
        """The kind of relation that the matrices break by more than these amounts, or nothing."""
        count = len(self._named.lie)
        if count and broken_bracket(self._smalls, wanted.matrices / self.scales, count, tolerance, in_brackets):
            return (
                "the Lie algebra: its matrices do not have the source's brackets. Give them in the source's order and "
                "scale, with the same factors of i"
            )
        smalls = [stack[count:] * self.scales[count:] for stack in self._smalls]
        if self._named.images and broken_word(smalls, self._named.permutations, wanted.matrices[count:], in_words):
            return (
                "the group: some product of the generators is the identity, and the same product of its matrices is "
                "not. Check their order. If the source is not faithful, give Generators its permutations"
            )
        return ""
