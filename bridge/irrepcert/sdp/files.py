"""Reads programs. A value has the sign of its file's format: SeDuMi minimises, and SDPA maximises."""

from os import PathLike

import numpy as np
from scipy import sparse

from ..errors import FileError
from ..formats import sdpa
from ..formats.detect import about
from ..formats.programs import ProgramBudget, read_program
from ..formats.values import Budget, Value, printable
from ..numerics import checks
from ..numerics.rounding import Array
from ..numerics.runs import starts_of
from .data import real_vector
from .problem import Problem
from .saving import file_name


def load(path: str | PathLike[str], *, max_gib: float | None = None) -> Problem:
    """Read a program from a SeDuMi MAT file or a file in SDPA's sparse format, gzipped or not.

    The images `rho` in a file of RepLAB's SedumiData become `.symmetry`.
    max_gib: the most memory that the data may unpack to.
    """
    budget, path = ProgramBudget(max_gib), file_name(path)
    with about(printable(path, 1000)):
        content = read_program(path, budget)
        return _from_sedumi(content, budget) if isinstance(content, dict) else _from_sdpa(content, budget)


def sdpa_places(sizes: list[int], block: Array, row: Array, column: Array) -> Array:
    """The places in x of entries that are numbered as in SDPA. The diagonal blocks come first in x."""
    size = np.array(sizes, np.int64)
    order = np.argsort(size > 0, kind="stable")
    lengths = np.where(size > 0, size * size, -size)[order]
    starts = np.empty_like(size)
    starts[order] = starts_of(lengths)
    return np.asarray(starts[block - 1] + (row - 1) * np.maximum(size, 0)[block - 1] + column - 1)


def _from_sdpa(data: sdpa.SdpaData, budget: Budget) -> Problem:
    linear, blocks = -sum(size for size in data.sizes if size < 0), [size for size in data.sizes if size > 0]
    length = linear + sum(size * size for size in blocks)
    budget.take(8 * length)
    matrix, block, row, column = data.places.T
    off = row != column
    places = np.concatenate(
        [sdpa_places(data.sizes, block, row, column), sdpa_places(data.sizes, block, column, row)[off]]
    )
    entries = np.concatenate([data.values, data.values[off]]), (np.concatenate([matrix, matrix[off]]), places)
    rows = sparse.csr_array(entries, shape=(len(data.costs) + 1, length))
    return Problem(rows[1:], data.costs, -rows[:1], {"l": linear, "s": blocks}, factor=-1)


def _one_of(found: dict[str, Value], *names: str) -> Value:
    for name in names:
        if name in found:
            if isinstance(found[name], list | str):
                raise FileError(f"{name} must be an array of numbers, as in SeDuMi, not a cell or text")
            return found[name].T if name == "At" else found[name]
    raise FileError(f"it has no variable {' or '.join(names)}")


def _factor_and_offset(found: dict[str, Value]) -> Array:
    """The factor and the offset by which the file turns c·x into the value to report."""
    if "irrepcertValue" in found:
        if len(pair := real_vector(found["irrepcertValue"], "irrepcertValue")) != 2:
            raise FileError("irrepcertValue must hold a factor and an offset")
        return pair
    factor = checks.number(found.get("objFactor", 1), "objFactor")
    shift = checks.number(found.get("objShift", 0), "objShift")
    if factor != 1 and shift != 0:
        raise FileError(
            "it has both an objFactor and an objShift, and does not say which applies first. Add the variable "
            "irrepcertValue = [factor, offset], for the value factor * c'*x + offset"
        )
    return np.array([factor, shift])


def _from_sedumi(found: dict[str, Value], budget: Budget) -> Problem:
    if not isinstance(found["K"], dict):
        raise FileError("K must be a struct with one of the fields f, l, q and s")
    A, b, c = _one_of(found, "A", "At"), _one_of(found, "b"), _one_of(found, "c", "C")
    budget.take(8 * (max(b.shape) + max(c.shape)))
    factor, offset = _factor_and_offset(found)
    nonnegative = _one_of(found, "nonnegative") if "nonnegative" in found else 0
    # Multiplying by 1 turns a logical array into numbers.
    nonnegative = checks.flag(checks.number(np.asarray(nonnegative) * 1, "nonnegative"), "nonnegative")
    problem = Problem(A, b, c, found["K"], nonnegative, factor=factor, offset=offset)
    if isinstance(found.get("rho"), list) and found["rho"]:
        problem.symmetry, problem.permutations = found["rho"], found.get("G")
    return problem
