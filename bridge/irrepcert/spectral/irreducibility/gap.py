"""One attempt to prove that no matrix of some kind commutes with a block, or intertwines two, in O(d³).

Such a matrix X commutes with a random Hermitian combination H of the elements. In the eigenbasis of H it is therefore
nearly block diagonal, on clusters of close eigenvalues. On those entries, the *pattern*, the quadratic form
Σ‖T_k·Y − Y·T_k‖² of further combinations T_k is written out. If it is large enough on every such Y, no X exists.
"""

import math
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from itertools import islice

import numpy as np

from ...numerics.checked_algebra import eigenvalues_exceed
from ...numerics.rounding import UNIT, Array, adjoint, any_complex, down, gamma, norm, norms, up
from .pool import Combinations, Pool
from .spectra import Spectra, random_coefficients

# The pattern has at most 4d entries for an irreducible block. Beyond that it is this large at most.
_PATTERN_ROOM = 1024
# Each of the r elements is a T_k of its own, which tolerates the most noise, while r·d³ stays below this.
_SEPARATE_WORK = 64 * 200**3
_DOUBLINGS = 5


class Excluded(Enum):
    """A kind of matrix X. A trial tries to prove that no nonzero X of this kind commutes with the group."""

    ANY = "any"
    TRACELESS = "traceless"
    SYMMETRIC = "traceless symmetric"
    ANTISYMMETRIC = "antisymmetric"

    @classmethod
    def self_adjoint(cls, field: str) -> "Excluded":
        """The kind that commutes with every reducible block over this field, and with no irreducible one."""
        return cls.SYMMETRIC if field == "R" else cls.TRACELESS


class Trial(Spectra):
    """One random H on a pool with one side or two, and its clusters of eigenvalues.

    values: (d,), the computed eigenvalues on the first side.
    spectra_differ: the two sides' exact spectra differ, which proves them inequivalent.
    sizes: the sizes of the clusters. Each exact eigenspace of H lies within one cluster.
    """

    def __init__(self, pool: Pool, coefficients: Array, tests: Combinations, separation: float) -> None:
        super().__init__(pool, coefficients)
        self._tests, self.values, self._valid = tests, self.spectra[0], self.error < math.inf
        apart = float(np.abs(self.spectra[-1] - self.values).max())
        self.spectra_differ = down(apart) > 2 * self.error
        error = up(self.error + apart)
        gaps = down(self.values[1:] - self.values[:-1])
        cuts = np.flatnonzero(gaps >= separation * error)
        ends = np.concatenate([[0], cuts + 1, [pool.dimension]])
        self.sizes = ends[1:] - ends[:-1]
        # The part of a commuting X of norm 1 that lies outside the clusters has norm at most τ.
        self._tau = up(2 * error / float(gaps[cuts].min())) if len(cuts) else 0.0

    @property
    def multiplicity(self) -> int:
        """The gcd of the clusters' sizes. If m divides the multiplicity of each exact eigenvalue, it divides this."""
        return int(np.gcd.reduce(self.sizes)) if self._valid else 0

    @property
    def is_tractable(self) -> bool:
        """Whether the pattern is small enough to write the form out."""
        return self._valid and int(self.sizes @ self.sizes) <= 4 * self.pool.dimension + _PATTERN_ROOM

    @cached_property
    def _pattern(self) -> tuple[Array, Array]:
        cluster = np.repeat(np.arange(len(self.sizes)), self.sizes)
        rows, columns = np.nonzero(cluster[:, None] == cluster)
        return rows, columns

    @cached_property
    def _form(self) -> tuple[Array, float]:
        """The form's matrix on the pattern, and the value that it must exceed for a proof."""
        tests, d, omega = self._tests, self.pool.dimension, self._omega
        turned = adjoint(self.vectors)[:, None] @ (tests.matrices @ self.vectors[:, None])
        is_complex = any_complex(turned)
        relative = gamma(d, is_complex)
        rounding = relative * (2 + relative) * self._size * norms(tests.matrices).max(axis=0)
        rounding = rounding * max(self._size, 1 + omega)
        # Each turned matrix is within this of the exact Q†ZQ, in ‖·‖₂.
        errors = (1 + omega) ** 2 * tests.errors + omega * (2 + omega) * tests.sizes + rounding
        allowed = norm(np.atleast_2d(up(2 * tests.sizes * self._tau + 2 * errors)))

        left, right = turned[0], turned[-1]
        rows, columns = self._pattern
        by_row, by_column = (rows[:, None], rows), (columns[:, None], columns)
        tall, wide = left.reshape(-1, d), right.swapaxes(0, 1).reshape(d, -1)
        form = (adjoint(tall) @ tall)[by_row] * (columns[:, None] == columns)
        form += (wide.conj() @ wide.T)[by_column] * (rows[:, None] == rows)
        cross = np.zeros_like(form)
        for first, second in zip(left, right, strict=True):
            cross += first[by_row] * second[by_column].conj()
        form -= cross + adjoint(cross)
        form_error = 2 * gamma(len(tall) + 4, is_complex) * (norm(tall) ** 2 + norm(wide) ** 2)
        return form, up(allowed**2 / down(1 - self._tau**2) + form_error) if self._tau < 0.9 else math.inf

    def _confined(self, kind: Excluded) -> tuple[Array, float]:
        """The form, with a large penalty added for matrices of other kinds; and the value that it must exceed."""
        form, needed = self._form
        rows, columns = self._pattern
        weight = 4 * float(self._tests.sizes @ self._tests.sizes)
        form = form.copy()
        if kind in (Excluded.TRACELESS, Excluded.SYMMETRIC):
            diagonal = np.flatnonzero(rows == columns)
            form[diagonal[:, None], diagonal] += weight / len(diagonal)
        if kind in (Excluded.SYMMETRIC, Excluded.ANTISYMMETRIC):
            entries = np.arange(len(rows))
            form[entries, entries] += weight / 2
            form[entries, np.lexsort((rows, columns))] += weight / 2 * (-1 if kind is Excluded.SYMMETRIC else 1)
        return form, up(needed + 8 * UNIT * (norm(form) + weight * len(form)))

    def excludes(self, kind: Excluded) -> bool:
        """Prove that no nonzero X of this kind has U_left·X = X·U_right for all elements."""
        return self.is_tractable and eigenvalues_exceed(*self._confined(kind))

    def shortfall(self, kind: Excluded) -> str:
        """Why `excludes` failed, in words."""
        if not self.is_tractable:
            return f"{self.sizes.max()} eigenvalues of a random element could not be told apart"
        form, needed = self._confined(kind)
        scale = float(self._tests.sizes @ self._tests.sizes)
        gap = max(0.0, float(np.linalg.eigvalsh(form)[0]))
        return f"the spectral gap is {gap / scale:.2g} and must exceed {needed / scale:.2g}"

    def nearly_commuting(self, kind: Excluded, count: int) -> list[Array]:
        """Up to `count` orthonormal matrices of this kind that nearly commute with the elements. Proves nothing."""
        if not self.is_tractable:
            return []
        found = []
        for vector in np.linalg.eigh(self._confined(kind)[0])[1].T[:count]:
            matrix = np.zeros((self.pool.dimension,) * 2, vector.dtype)
            matrix[self._pattern] = vector
            found.append(self.vectors[0] @ matrix @ adjoint(self.vectors[-1]))
        return found


def trials(pool: Pool, field: str, rng: np.random.Generator) -> Iterator[Trial]:
    """Trials, the cheapest first.

    The later ones add ever longer products of the elements. That is needed if there are few elements, or if they
    anticommute as Pauli matrices do, which gives every combination of them only a few distinct eigenvalues.
    """

    def trial(elements: Pool, is_complex: bool, tests: int | None, separation: float) -> Trial:
        r = len(elements)
        if tests is None and r * elements.dimension**3 > _SEPARATE_WORK:
            tests = 8
        if tests is None or r <= tests:
            chosen = elements.each()
        else:
            chosen = elements.combine(random_coefficients((tests, r), False, rng))
        return Trial(elements, random_coefficients((1, r), is_complex, rng), chosen, separation)

    if not pool.is_usable:
        return
    yield trial(pool, any_complex(pool.matrices), 2, 1000)
    yield trial(pool, field == "C", None, 40)
    for longer in islice(pool.with_products(rng), _DOUBLINGS):
        yield trial(longer, field == "C", None, 40)
