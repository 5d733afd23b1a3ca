"""The same program with fewer kinds of cone, for the solvers and the file format that know only those."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..numerics.rounding import Array
from .data import ProgramData


def symmetric_rows(problem: ProgramData, rows: Any) -> Any:
    """Rows laid out like x, with each matrix replaced by its symmetric part."""
    rows = sparse.csr_array(rows)
    mirrored = sparse.csr_array((rows.data.copy(), problem.mirror(rows.indices), rows.indptr), shape=rows.shape)
    mirrored.sort_indices()
    return (rows + mirrored) / 2


def identity(problem: ProgramData) -> Array:
    """The centre of the cone: 0 for a free number, 1 for a linear one, (1, 0), and the identity matrix."""
    centre = np.zeros(len(problem.c))
    for kind, size, span in problem.cones:
        if kind != "f":
            centre[span][:: {"l": 1, "q": size, "s": size + 1}[kind]] = 1
    return centre


class Rewritten(NamedTuple):
    """A program with the same optimum. Its x gives `spread @ x`, and its y gives `gather @ y`."""

    problem: ProgramData
    spread: Any
    gather: Any


def _ones(rows: Array, columns: Array, shape: tuple[int, int]) -> Any:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)


def _arrow(size: int) -> Any:
    """The map X → (tr X, 2·X[0, 1:]), which takes the positive semidefinite matrices onto the second-order cone."""
    rest = np.arange(1, size)
    columns = np.concatenate([np.arange(size) * (size + 1), rest, rest * size])
    return _ones(np.concatenate([np.zeros(size, int), rest, rest]), columns, (size, size * size))


def rewritten(problem: ProgramData, kinds: str) -> Rewritten:
    """The program without `nonnegative`, and with cones of these kinds only. They must include "l".

    An entry ≥ 0 is set equal to a new linear variable, a free number is a difference of two, a matrix of size 1 is a
    linear variable, and a second-order cone is the image of a matrix.
    """
    length, count = len(problem.c), len(problem.b)
    places = np.arange(problem.matrix_start, length) if problem.nonnegative else np.arange(0)
    places = places[places < problem.mirror(places)]
    parts: dict[str, list[Any]] = {kind: [] for kind in "flqs"}
    K: dict[str, list[int]] = {kind: [] for kind in "flqs"}
    for kind, size, span in problem.cones:
        width = span.stop - span.start
        part = sparse.coo_array((np.ones(width), (np.arange(span.start, span.stop), np.arange(width))), (length, width))
        if kind == "f" and "f" not in kinds:
            kind, size, part = "l", 2 * size, sparse.hstack([part, -part])
        elif kind != "f" and size == 1:
            kind = "l"
        elif kind == "q" and "q" not in kinds:
            kind, part = "s", part @ _arrow(size)
        parts[kind].append(sparse.csc_array(part))
        K[kind].append(size)
    first_slack, slacks = sum(K["f"] + K["l"]), np.arange(len(places))
    parts["l"].append(sparse.csc_array((length, len(places))))
    K["l"].append(len(places))
    spread = sparse.hstack([part for kind in "flqs" for part in parts[kind]], format="csc")

    entries = symmetric_rows(problem, _ones(slacks, places, (len(places), length)))
    links = entries @ spread - _ones(slacks, first_slack + slacks, (len(places), spread.shape[1]))
    A = sparse.vstack([symmetric_rows(problem, problem.A) @ spread, links])
    c = symmetric_rows(problem, problem.c[None]) @ spread
    gather = sparse.eye_array(count)
    if problem.nonnegative:
        gather = sparse.block_diag([gather, entries[:, problem.matrix_start :].T])
    b = np.concatenate([problem.b, np.zeros(len(places))])
    return Rewritten(ProgramData(A, b, c, K, factor=problem.factor, offset=problem.offset), spread, gather)
