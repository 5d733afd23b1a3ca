"""The highest weight and the charges of each component, for a Lie algebra. No certificate rests on them.

Everything is computed from the components' small matrices. An element of the algebra is a vector of coefficients in
an orthonormal basis, with i taken out, so that real coefficients give a Hermitian matrix.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...numerics.rounding import Array, adjoint
from ..coordinates.restricting import Restrictor

# Relative sizes below this count as zero.
_ZERO = 1e-7


def _fixed(count: int, number: int) -> Array:
    """Coefficients in general position, which no seed changes."""
    return np.asarray(np.sin(np.sqrt(number + 2.5) * np.arange(1, count + 1) ** 2))


def _first_entry(matrix: Any) -> tuple[int, int]:
    """The first row in which the matrix is not zero, and minus the last column in which that row is not."""
    sizes = abs(matrix)
    rows, columns = (sizes > 1e-5 * sizes.max()).nonzero()
    return int(rows.min()), -int(columns[rows == rows.min()].max())


class _SmallAlgebra:
    """The algebra on one copy of each component. smalls: for each component, the basis elements on it as a stack."""

    def __init__(self, smalls: list[Array], multiplicities: Sequence[int]) -> None:
        self.smalls, self._scales = smalls, np.sqrt(multiplicities)
        self._dual = np.linalg.pinv(self._flat(smalls))

    def _flat(self, stacks: Sequence[Array]) -> Array:
        # With these scales, the inner product is the trace on the whole space.
        return np.hstack([s * stack.reshape(len(stack), -1) for s, stack in zip(self._scales, stacks, strict=True)])

    def coefficients(self, stacks: Sequence[Array]) -> Array:
        """The coefficients, as columns, of the elements that have these matrices on the components."""
        return np.asarray((self._flat(stacks) @ self._dual).T)

    def matrices(self, element: Array) -> list[Array]:
        """An element on each component."""
        return [np.tensordot(element, stack, 1) for stack in self.smalls]

    def bracket(self, element: Array) -> Array:
        """The matrix of Y → [X, Y]."""
        pairs = zip(self.matrices(element), self.smalls, strict=True)
        return self.coefficients([matrix @ stack - stack @ matrix for matrix, stack in pairs])


def _kernel(matrix: Array, scale: float) -> Array:
    """The real projector on the vectors that the matrix takes to zero."""
    _, values, vectors = np.linalg.svd(matrix, full_matrices=False)
    null = vectors[values <= _ZERO * scale]
    return np.asarray((adjoint(null) @ null).real)


def _unit(vector: Array) -> Array:
    size = float(np.linalg.norm(vector))
    return vector / size if size > _ZERO else 0 * vector


def _simple_roots(algebra: _SmallAlgebra, height: Array) -> list[tuple[Array, Array]]:
    """For each simple root its raising operator E, and the H ∝ [E, E†] with [H, E] = 2E."""
    values, vectors = np.linalg.eig(algebra.bracket(height))
    order = np.argsort(values.real)
    simple: list[tuple[Array, Array]] = []
    brackets: list[Array] = []
    for raising in vectors.T[order[values.real[order] > _ZERO * np.abs(values).max()]]:
        # A positive root is simple unless it has a positive product with a lower simple one.
        if any(np.vdot(raising, lower @ raising).real > 0.5 for lower in brackets):
            continue
        coroot = algebra.bracket(raising) @ raising.conj()
        bracket = algebra.bracket(coroot)
        factor = 2 / np.vdot(raising, bracket @ raising).real
        simple.append((raising, factor * coroot))
        brackets.append(factor * bracket)
    return simple


def weights_and_charges(
    restrictor: Restrictor, basis: Sequence[Any], given: Sequence[Any]
) -> list[tuple[list[int] | None, list[complex] | None]]:
    """For each component its Dynkin labels, and the value on it of each given matrix's part in the centre.

    basis: anti-Hermitian matrices that span the algebra. The labels are None if it is commutative, and the charges if
    it has no centre. A component that holds several weights, as over ℝ or with a discrete part, gets its highest.
    """
    count, n = len(basis), basis[0].shape[0]
    algebra = _SmallAlgebra(
        [1j * stack for stack in restrictor.stacks(basis)], np.bincount(restrictor.numbers).tolist()
    )
    scale = max(float(np.abs(stack).max()) for stack in algebra.smalls)
    centre = _kernel(np.vstack([algebra.bracket(_fixed(count, k)) for k in range(3)]), scale)
    rest = np.eye(count) - centre
    # Positive roots raise towards the first coordinates, as far as the algebra's diagonal matrices tell them apart.
    falling = np.linspace(1, -1, n) / np.sqrt(n)
    diagonal = _unit(rest @ np.array([(1j * each.diagonal() @ falling).real for each in basis]))
    height = diagonal + 1e-2 * _unit(rest @ _kernel(algebra.bracket(diagonal), scale) @ _fixed(count, 3))
    roots = _simple_roots(algebra, height) if np.trace(rest) > 0.5 else []
    roots.sort(key=lambda root: _first_entry(sum(c * each for c, each in zip(root[0], basis, strict=True))))
    central = centre @ algebra.coefficients(restrictor.stacks(given))
    # Of opposite charges, the one is taken whose first entry that is not zero is positive, or positive imaginary.
    tilt = sum(_unit(column.real + column.imag) * 0.03**i for i, column in enumerate(central.T))
    found: list[tuple[list[int] | None, list[complex] | None]] = []
    for stack, matrix in zip(algebra.smalls, algebra.matrices(height + tilt), strict=True):
        values, vectors = np.linalg.eig(matrix)
        top = vectors[:, np.argmax(values.real)]
        means = stack @ top @ top.conj()
        weight = [round(float((coroot @ means).real)) for _, coroot in roots]
        found.append((weight or None, (means @ central).tolist() if np.trace(centre) > 0.5 else None))
    return found
