"""What a `Reduction` asks of its basis."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.rounding import Array, adjoint


@dataclass(frozen=True)
class Allowed:
    """What may excuse a matrix that is not quite invariant: the error of reducing, and the proof's tolerance ε."""

    error: float
    epsilon: float


class NotInvariant(Exception):
    """A matrix is further from invariant than is allowed, by about this much."""

    def __init__(self, size: float) -> None:
        self.size = size


def hermitian_as(matrix: Any, blocks: list[Array]) -> list[Array]:
    """The blocks of this matrix, made exactly Hermitian if it is."""
    if abs(matrix - matrix.conj().T).max() == 0:
        return [(block + adjoint(block)) / 2 for block in blocks]
    return blocks


class Coordinates(ABC):
    """The joint basis of a complete decomposition. Any matrix that it returns may be dense or sparse.

    orthonormal: the inverse of B is taken to be B†. Otherwise a subclass must replace `projection` and `sizes`.
    """

    orthonormal = True

    @abstractmethod
    def basis(self) -> Any:
        """B."""

    def projection(self) -> Any:
        """B⁻¹, as computed."""
        return self.basis().conj(copy=False).T

    def sizes(self) -> tuple[float, float]:
        """Bounds on ‖B‖₂ and on ‖B⁻¹‖₂. They hold only if the error of reducing is finite."""
        return 1.01, 1.01

    def columns(self, indices: Array) -> tuple[Any, Any]:
        """These columns of B, and these rows of its inverse: both dense, or both sparse."""
        return self.basis()[:, indices], self.projection()[indices]

    def times(self, vector: Array) -> Array:
        """B @ vector."""
        return np.asarray(self.basis() @ vector)

    @abstractmethod
    def sector(self, component: int) -> Any:
        """V, with XV = V·X_c for every invariant X."""

    @abstractmethod
    def reduce(self, matrix: Any, component: int | None, allowed: Allowed | None) -> list[Any]:
        """The blocks of a dense or "csr" matrix of doubles: all, or that of one component.

        Raises `NotInvariant` unless `allowed` is None, which asks for the blocks of the matrix's average.
        """

    @abstractmethod
    def expand(self, blocks: list[Any]) -> Any:
        """B·A·B⁻¹ for the A in 𝒜 with these blocks."""

    @abstractmethod
    def state(self) -> list[Array]:
        """Matrices of doubles from which a later process can make these coordinates again."""
