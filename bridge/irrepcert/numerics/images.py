"""One image of a group element, stored in the cheapest form that holds it exactly."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from . import scipy_sparse as sp
from .checked_algebra import distance_from_identity
from .digits import Precision
from .leeway import image_doubt, image_precision
from .rounding import Array, any_complex, gamma, norm, up
from .sparse import absolute_norm, times_array

# Up to this dimension a dense image's unitarity defect costs no more than an estimate of it.
CHEAP_DIMENSION = 128
_PROBES = 8


def is_whole(values: Array) -> bool:
    """Whether all entries are whole (Gaussian) numbers."""
    first = values.flat[:8]
    return bool(np.array_equal(first, np.round(first)) and np.array_equal(values, np.round(values)))


class Image(ABC):
    """An n×n matrix M. `declared_complex` and `single` say whether it came in a complex or single-precision type."""

    n: int
    #: The stored entries.
    values: Array
    declared_complex = False
    single = False
    #: Whether it is a `Monomial` whose entries are all 1.
    is_permutation = False
    _defect: float | None = None

    @abstractmethod
    def apply(self, matrix: Array) -> Array:
        """M @ matrix, for a dense n×k matrix."""

    @abstractmethod
    def adjoint(self) -> "Image":
        """M†."""

    @abstractmethod
    def absolute(self) -> "Image":
        """The matrix of |M[a, b]|."""

    @abstractmethod
    def rounding(self, is_complex: bool) -> float:
        """c with ‖apply(X) − MX‖ ≤ c‖X‖, for real or for complex X."""

    @abstractmethod
    def _measure_defect(self) -> float: ...

    def apply_to_rows(self, rows: Array) -> Array:
        """The transpose of M @ rows.T, with the rounding of `apply`, and laid out in memory as `rows` is."""
        moved = self.apply(np.ascontiguousarray(rows.T)).T
        return np.ascontiguousarray(moved) if rows.flags.c_contiguous else moved

    def apply_adjoint(self, matrix: Array) -> Array:
        """M† @ matrix."""
        return self.adjoint().apply(matrix)

    @property
    def is_costly(self) -> bool:
        """Whether measuring the unitarity defect would take far longer than probing it."""
        return False

    def defect_on(self, vectors: Array) -> float:
        """‖(M†M − I)·vectors‖, as computed."""
        return float(np.linalg.norm(self.apply_adjoint(self.apply(vectors)) - vectors))

    def unitarity_defect(self) -> float:
        """‖M†M − I‖, as computed. It is measured once."""
        if self._defect is None:
            self._defect = self._measure_defect()
        return self._defect

    def sampled_defect(self, rng: np.random.Generator) -> float:
        """`unitarity_defect`, or an estimate on fresh random vectors where it would cost O(n³). For alarms only."""
        if self.n <= CHEAP_DIMENSION or self._defect is not None or isinstance(self, Monomial):
            return self.unitarity_defect()
        return self.defect_on(rng.standard_normal((self.n, _PROBES))) / math.sqrt(_PROBES)

    def forget(self) -> None:
        """Drop all that was measured on the entries. They may be the caller's own array, and may have changed."""
        for name in ("_defect", "norm", "is_integral", "precision", "hidden"):
            vars(self).pop(name, None)

    def dense(self) -> Array:
        """M as an array."""
        return self.apply(np.eye(self.n))

    def times(self, other: "Image") -> "Image":
        """The product, as computed."""
        return Dense(self.apply(other.dense()))

    @cached_property
    def norm(self) -> float:
        """An upper bound on ‖M‖."""
        return norm(self.values)

    @cached_property
    def is_integral(self) -> bool:
        """Whether all entries are whole (Gaussian) numbers, so that no rounding has touched them."""
        return self.is_permutation or is_whole(self.values)

    @cached_property
    def precision(self) -> Precision | None:
        """How the entries may have been rounded. Short ones that make M unitary, such as 0.6 and 0.8, are exact."""
        return None if self.is_integral else image_precision(self.values, self.n, self.single, self.unitarity_defect)

    @cached_property
    def hidden(self) -> float:
        """The error that rounded entries may hide. It is 0 unless they look rounded, for which two digits suffice."""
        return image_doubt(self.values, self.precision)

    @property
    def is_complex(self) -> bool:
        """Whether an entry has an imaginary part."""
        return any_complex(self.values)


class Monomial(Image):
    """One entry in each row and column: M[a, columns[a]] = phases[a]."""

    def __init__(self, columns: Array, phases: Array) -> None:
        self.n, self.columns, self.phases = len(columns), columns, phases
        self.values = phases
        self.is_permutation = not np.count_nonzero(phases != 1)

    def apply(self, matrix: Array) -> Array:
        moved = matrix.take(self.columns, axis=0)
        return moved if self.is_permutation else moved * self.phases[:, None]

    def apply_to_rows(self, rows: Array) -> Array:
        if not rows.flags.c_contiguous:
            return super().apply_to_rows(rows)
        moved = rows.take(self.columns, axis=1, mode="clip")
        return moved if self.is_permutation else moved * self.phases

    def adjoint(self) -> "Monomial":
        rows = np.empty_like(self.columns)
        rows[self.columns] = np.arange(self.n)
        return Monomial(rows, self.phases[rows].conj())

    def absolute(self) -> "Monomial":
        return Monomial(self.columns, np.abs(self.phases))

    def rounding(self, is_complex: bool) -> float:
        largest = 1.0 if self.is_permutation else float(np.abs(self.phases).max())
        if self.is_permutation or (largest == 1 and self.is_integral):
            return 0.0
        return up(gamma(1, is_complex or self.is_complex) * largest)

    def _measure_defect(self) -> float:
        return 0.0 if self.is_permutation else float(np.linalg.norm(np.abs(self.phases) ** 2 - 1))

    def times(self, other: Image) -> Image:
        if isinstance(other, Monomial):
            return Monomial(other.columns[self.columns], self.phases * other.phases[self.columns])
        return super().times(other)


class _General(Image):
    """A dense or sparse matrix with no further structure."""

    def __init__(self, matrix: Any) -> None:
        self.n, self.matrix = matrix.shape[0], matrix
        self.values = matrix if isinstance(matrix, np.ndarray) else matrix.data

    def apply(self, matrix: Array) -> Array:
        return times_array(self.matrix, matrix)

    def adjoint(self) -> Image:
        return type(self)(self.matrix.conj().T)

    def absolute(self) -> Image:
        return type(self)(abs(self.matrix))

    def apply_adjoint(self, matrix: Array) -> Array:
        # This copies the vectors, where `adjoint` would copy M.
        return np.asarray((self.matrix.T @ matrix.conj()).conj())


class Dense(_General):
    """A dense matrix."""

    def dense(self) -> Array:
        return self.values

    @property
    def is_costly(self) -> bool:
        return self.n > CHEAP_DIMENSION and self._defect is None

    def apply_to_rows(self, rows: Array) -> Array:
        if not rows.flags.c_contiguous or (any_complex(rows) and not self.is_complex):
            return super().apply_to_rows(rows)
        return np.asarray(rows @ self.matrix.T)

    def rounding(self, is_complex: bool) -> float:
        return up(gamma(self.n, is_complex or self.is_complex) * self.norm)

    def _measure_defect(self) -> float:
        if self.n <= CHEAP_DIMENSION:
            return distance_from_identity(self.matrix.conj().T @ self.matrix)
        # NumPy forms AᵀA for a real A at half the cost. With M = A + iB, M†M = AᵀA + BᵀB + i(AᵀB − BᵀA).
        parts = np.vstack([self.matrix.real, self.matrix.imag]) if self.is_complex else self.matrix
        square = parts.T @ parts
        square[np.diag_indices(self.n)] -= 1
        if not self.is_complex:
            return norm(square)
        mixed = parts[: self.n].T @ parts[self.n :]
        return math.hypot(norm(square), norm(mixed - mixed.T))


class Sparse(_General):
    """A sparse matrix, in rows."""

    def __init__(self, matrix: Any) -> None:
        super().__init__(matrix.tocsr())

    @cached_property
    def _absolute_norm(self) -> float:
        """A bound on the spectral norm of |M|, by the largest row and column sums."""
        return min(self.norm, absolute_norm(self.matrix))

    def rounding(self, is_complex: bool) -> float:
        terms = int(np.diff(self.matrix.indptr).max())
        return up(gamma(terms, is_complex or self.is_complex) * self._absolute_norm)

    def _measure_defect(self) -> float:
        return float(np.linalg.norm((self.matrix.conj().T @ self.matrix - sp.eye_array(self.n)).data))


def stored_matrix(image: Image) -> Any:
    """A dense image as an array, and any other as a sparse matrix in rows."""
    if isinstance(image, Monomial):
        return sp.csr_array((image.phases, image.columns, np.arange(image.n + 1)), shape=(image.n, image.n))
    return image.matrix if isinstance(image, Sparse) else image.dense()


def as_sparse(image: Image) -> Any:
    """Any image as a sparse matrix in rows."""
    return sp.csr_array(stored_matrix(image))
