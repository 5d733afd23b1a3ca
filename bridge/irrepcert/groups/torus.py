"""An exact check that a host's parametrisation of a torus covers all of it. Otherwise its samples would miss a part."""

import math

import numpy as np

from ..errors import GroupError, InputError


def _integer_rows(value: object) -> list[list[int]]:
    matrix = np.atleast_2d(np.asarray(value))
    whole = matrix.dtype.kind in "iuf" and np.isfinite(matrix).all() and np.array_equal(matrix, np.round(matrix))
    if matrix.ndim != 2 or not whole:
        raise InputError("tori must hold matrices of whole numbers")
    return [[int(entry) for entry in row] for row in matrix]


def _diagonal(rows: list[list[int]]) -> list[int]:
    """The nonzero entries of a diagonal form under invertible integer row and column operations."""
    found = []
    while entries := [(abs(x), i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if x]:
        size, i, j = min(entries)
        pivot = rows[i]
        rows = [
            row if k == i else [x - row[j] // pivot[j] * y for x, y in zip(row, pivot, strict=True)]
            for k, row in enumerate(rows)
        ]
        steps = [0 if k == j else x // pivot[j] for k, x in enumerate(pivot)]
        rows = [[x - step * row[j] for x, step in zip(row, steps, strict=True)] for row in rows]
        if sum(map(bool, rows[i])) == 1 and sum(bool(row[j]) for row in rows) == 1:
            found.append(size)
            del rows[i]
    return found


def check_torus(equations: object, injection: object) -> None:
    """Prove that injection · (a uniform point of a full torus) is Haar on {x: equations · x = 0 mod 1}."""
    n = len(np.atleast_2d(np.asarray(injection)))
    rows, columns = _integer_rows(equations), _integer_rows(np.asarray(injection).T)
    rows, columns = [row for row in rows if row], [column for column in columns if column]
    if any(len(vector) != n for vector in rows + columns):
        raise InputError("tori: the equations and the injection are for tori of different dimensions")
    diagonal = _diagonal(rows)
    if math.prod(diagonal) != 1:
        raise GroupError(
            f"the group cannot be sampled in full: its torus has {math.prod(diagonal)} connected components, and "
            "RepLAB samples only one. Write it as a product of a finite group and a connected torus"
        )
    inside = all(sum(x * y for x, y in zip(row, column, strict=True)) == 0 for row in rows for column in columns)
    if not inside or len(diagonal) + len(_diagonal(columns)) != n:
        raise GroupError("the group cannot be sampled in full: RepLAB's parametrisation of its torus does not cover it")
