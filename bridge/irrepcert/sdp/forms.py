"""Rewrites a program with fewer kinds of cone, for the solvers and the file format that do not know them all."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..numerics.rounding import Array
from .data import ProgramData


def symmetric_rows(problem: ProgramData, rows: Any) -> Any:
    """Rows laid out like x, with each matrix replaced by its symmetric part."""
    rows = sparse.csr_array(rows)
    mirror = problem.transposed(np.arange(rows.shape[1], dtype=rows.indices.dtype))
    mirrored = sparse.csr_array((rows.data.copy(), mirror[rows.indices], rows.indptr), shape=rows.shape)
    mirrored.sort_indices()
    return (rows + mirrored) / 2


def cone_centre(problem: ProgramData) -> Array:
    """The x that has 0 for a free number, 1 for a linear one, (1, 0) for each (t, u), and I for each matrix."""
    centre = np.zeros(len(problem.c))
    for kind, size, span in problem.cones:
        if kind != "f":
            centre[span][:: {"l": 1, "q": size, "s": size + 1}[kind]] = 1
    return centre


def selection(chosen: Array, length: int) -> Any:
    """The chosen columns of the identity of this size. It puts a short vector into the chosen places of a long one."""
    return sparse.csc_array((np.ones(len(chosen)), chosen, np.arange(len(chosen) + 1)), (length, len(chosen)))


class Rewritten(NamedTuple):
    """A program with the same optimum. For its solutions x and y, the original's are `spread @ x` and `gather @ y`."""

    problem: ProgramData
    spread: Any
    gather: Any


def _arrow(size: int) -> Any:
    """The map X → (tr X, 2·X[0, 1:]), which takes the positive semidefinite matrices onto the second-order cone."""
    rest = np.arange(1, size)
    columns = np.concatenate([np.arange(size) * (size + 1), rest, rest * size])
    rows = np.concatenate([np.zeros(size, int), rest, rest])
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(size, size * size))


def rewritten(problem: ProgramData, kinds: str) -> Rewritten:
    """The program without `nonnegative`, and with cones of these kinds only. They must include "l".

    An entry ≥ 0 is set equal to a new linear variable, a free number is a difference of two, a matrix of size 1 is a
    linear variable, and a second-order cone is the image of a matrix.
    """
    length, count = len(problem.c), len(problem.b)
    # The places of the entries above the diagonals, each of which gets a new linear variable, its slack.
    places = np.arange(length)
    places = places[places < problem.transposed(places)] if problem.nonnegative else places[:0]
    parts: dict[str, list[Any]] = {kind: [] for kind in "flqs"}
    K: dict[str, list[int]] = {kind: [] for kind in "flqs"}
    for kind, size, span in problem.cones:
        part = selection(np.arange(span.start, span.stop), length)
        if kind == "f" and "f" not in kinds:
            kind, size, part = "l", 2 * size, sparse.hstack([part, -part])
        elif kind != "f" and size == 1:
            kind = "l"
        elif kind == "q" and "q" not in kinds:
            kind, part = "s", part @ _arrow(size)
        parts[kind].append(sparse.csc_array(part))
        K[kind].append(size)
    slacks = sum(K["f"] + K["l"]) + np.arange(len(places))
    parts["l"].append(sparse.csc_array((length, len(places))))
    K["l"].append(len(places))
    spread = sparse.hstack([part for kind in "flqs" for part in parts[kind]], format="csc")

    entries = symmetric_rows(problem, selection(places, length).T)
    links = entries @ spread - selection(slacks, spread.shape[1]).T
    A = sparse.vstack([symmetric_rows(problem, problem.A) @ spread, links])
    c = symmetric_rows(problem, problem.c[None]) @ spread
    gather = sparse.eye_array(count)
    if problem.nonnegative:
        gather = sparse.block_diag([gather, entries[:, problem.matrix_start :].T])
    b = np.concatenate([problem.b, np.zeros(len(places))])
    return Rewritten(ProgramData(A, b, c, K, factor=problem.factor, offset=problem.offset), spread, gather)
