"""The standard form of real blocks of complex and quaternionic type, which is RepLAB's.

A block's *width* is the dimension of its commutant: 1, or over ℝ also 2 (complex type) or 4 (quaternionic type). In
standard form the commutant is spanned by I ⊗ `units(width)`, and the block's matrices are made of width×width tiles
from the span of `tile_units(width)`.
"""

from typing import Any

import numpy as np

from ...numerics import scipy_sparse as sp
from ...numerics.blocks import polar_factor
from ...numerics.checks import is_sparse
from ...numerics.rounding import Array

WIDTHS: dict[str | None, int] = {"complex": 2, "quaternionic": 4}


#: The tile [a −b; b a] multiplies this vector by a + ib.
COMPLEX_COLUMNS = np.array([1, -1j])


def encode(block: Any, width: int) -> Any:
    """The matrix of tiles that a dense or sparse reduced block stands for. Above width 1, a + ib is [a −b; b a]."""
    if width == 1:
        return block
    kron = sp.kron if is_sparse(block) else np.kron
    return kron(block.real, np.eye(2)) + kron(block.imag, np.array([[0.0, -1], [1, 0]]))


def with_quaternion_tiles(matrix: Any, rows: Array) -> Any:
    """The nearest matrix whose 2×2 tiles are [a, b; −b̄, ā], on the consecutive pairs of rows that the mask marks.

    The matrix may be dense or sparse. It must not link those rows and columns to the others.
    """
    if not rows.any():
        return matrix
    first, second = np.flatnonzero(rows).reshape(-1, 2).T
    places = np.concatenate([first, second]), np.concatenate([second, first])
    turn = sp.csr_array((np.repeat([1.0, -1.0], len(first)), places), shape=matrix.shape)
    return sp.diags_array(np.where(rows, 0.5, 1.0)) @ (matrix + turn @ matrix.conj() @ turn.T)


_QUATERNIONS = np.array([[[1, 0], [0, 1]], [[1j, 0], [0, -1j]], [[0, 1], [-1, 0]], [[0, 1j], [1j, 0]]])
# By width, the units 1, i, j, k as they appear in a reduced block; and below, as real matrices.
_SMALL = {1: np.ones((1, 1, 1)), 2: np.array([[[1]], [[1j]]]), 4: _QUATERNIONS}
_UNITS = {width: encode(small, width) for width, small in _SMALL.items()}
# For each basis vector e_a, the matrix that commutes with the units and has e_a as its first column.
_TILE_UNITS = {width: np.einsum("bia,bj->aij", unit, unit[:, :, 0]) for width, unit in _UNITS.items()}


def units(width: int, d: int | None = None) -> Array:
    """1; or 1, i; or 1, i, j, k: as width×width matrices, or on a whole block of dimension d."""
    return np.asarray(np.kron(np.eye((d or width) // width), _UNITS[width]))


def tile_units(width: int) -> Array:
    """A basis of the width×width matrices that commute with the units."""
    return np.asarray(_TILE_UNITS[width])


def _tile_by_tile(matrix: Array, basis: Array, values: Array) -> Array:
    """Projects each tile of the matrix on the span of `basis`, and puts values[u] in the place of basis[u]."""
    width = len(basis)
    if width == 1:
        return matrix
    count = len(matrix) // width
    parts = np.einsum("jakb,uab->jku", matrix.reshape(count, width, count, width), basis) / width
    return np.asarray(np.einsum("jku,uab->jakb", parts, values).reshape(count * values.shape[1], -1))


def decode(matrix: Array, width: int) -> Array:
    """The reduced block whose encoding is nearest to a matrix of m×m tiles: m×m, or 2m×2m for width 4."""
    return _tile_by_tile(matrix, _UNITS[width], _SMALL[width])


def in_standard_form(matrix: Array, width: int) -> Array:
    """The nearest d×d matrix that commutes with the standard commutant."""
    return _tile_by_tile(matrix, _TILE_UNITS[width], _TILE_UNITS[width])


def standard_turn(imaginary: Array, rng: np.random.Generator) -> Array:
    """An orthogonal S, near I if possible, that brings a block to standard form.

    `imaginary` is (1, d, d) or (3, d, d): the block's i, or its i, j and k.
    """
    d = imaginary.shape[1]
    standard = units(len(imaginary) + 1, d)[1:]
    # −i is as good as i, and a rotated i, j, k as good as these. Take the nearest.
    left, _, right = np.linalg.svd(np.tensordot(standard, imaginary, axes=((1, 2), (1, 2))))
    if len(imaginary) == 3:
        left[:, -1] *= np.sign(np.linalg.det(left @ right))
    own = np.tensordot(left @ right, imaginary, axes=1)

    def intertwine(start: Array) -> Array:
        return np.asarray(start + (own @ start @ standard.swapaxes(1, 2)).sum(axis=0))

    turn = intertwine(np.eye(d))
    if np.linalg.svd(turn, compute_uv=False)[-1] < 1e-3:
        turn = intertwine(np.eye(d) + rng.standard_normal((d, d)) / d)
    return polar_factor(intertwine(polar_factor(turn)))
