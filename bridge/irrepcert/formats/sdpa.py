"""SDPA's sparse format for semidefinite programs (.dat-s).

After comments it has the number m of constraints, the number of blocks, their sizes (negative for a diagonal block),
and m costs. Each further line is `matrix block row column value`, and sets an entry and its mirror image.
"""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..errors import FileError
from ..numerics.rounding import Array
from .values import printable

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d)")
# A mark inside a number starts no comment: 2*3 is not 2, and 1.#INF, as Windows prints infinity, is not 1.
_COMMENT = re.compile(r'["*#%=!](?!(?<=[\d.]\*)\**[-+(]?\.?\d|(?<=[\d.]#)(?i:INF|IND|[QS]NAN)).*')
_PLAIN = str.maketrans({**dict.fromkeys(",{}()[]\x1a\ufeff", " "), "\u2212": "-"})
_LARGEST = 2**31

_Line = tuple[int, str]


class SdpaData(NamedTuple):
    """What a file holds. A row of `places` is (matrix, block, row, column), as in the file, with row ≤ column."""

    sizes: list[int]
    costs: Array
    places: Array
    values: Array


def _lines(content: bytes) -> Iterator[_Line]:
    """The lines that hold more than comments and punctuation, with their numbers."""
    # Only comments can have letters outside ASCII, so a wrong code page does no harm.
    text = content.decode(json.detect_encoding(content), "replace").replace("\r\n", "\n").replace("\r", "\n")
    text = _FORTRAN_EXPONENT.sub("e", _COMMENT.sub("", text).translate(_PLAIN))
    return ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())


def _fault(line: _Line, cause: str) -> FileError:
    return FileError(f"line {line[0]} ({printable(' '.join(line[1].split()))}): {cause}")


def _header(lines: Iterator[_Line], count: int, what: str, least: float | None = None) -> list[float]:
    """The next numbers, on one line or several. Words may follow the last. With `least`, they must be whole."""
    found: list[float] = []
    while len(found) < count:
        line = next(lines, None)
        if line is None:
            raise FileError(f"the file ends before it has given {what}")
        for word in line[1].split():
            if not _NUMBER.fullmatch(word):
                if len(found) < count or word[0].isdigit():
                    raise _fault(line, f"expected {what}, but {printable(word)} is not a number")
                break
            found.append(value := float(word))
            if not np.isfinite(value):
                raise _fault(line, f"{printable(word)} is too large")
            if least is not None and not (value.is_integer() and least <= value < _LARGEST):
                raise _fault(line, f"{printable(word)} is impossible for {what}")
        if len(found) > count:
            raise _fault(line, f"expected {what}, but found {len(found)} numbers by the end of this line")
    return found


def _table(lines: list[_Line]) -> Array:
    """Five numbers for each line."""
    try:
        table = np.loadtxt([text for _, text in lines], ndmin=2, comments=None) if lines else np.empty((0, 5))
        if table.shape == (len(lines), 5):
            return table
    except ValueError:
        pass
    for line in lines:
        words = line[1].split()
        if len(words) != 5 or not all(map(_NUMBER.fullmatch, words)):
            raise _fault(line, "expected five numbers: matrix, block, row, column and value (with a decimal point)")
    return np.array([text.split() for _, text in lines], float)


def read(content: bytes) -> SdpaData:
    """The program in a file. An error names the line of the fault."""
    lines = _lines(content)
    count = int(_header(lines, 1, "the number of constraints", 0)[0])
    blocks = int(_header(lines, 1, "the number of blocks", 1)[0])
    sizes = [int(size) for size in _header(lines, blocks, f"the sizes of {blocks} blocks", -_LARGEST)]
    costs = np.array(_header(lines, count, f"the costs of {count} constraints"))
    body = list(lines)
    table = _table(body)

    def require(holds: Array | np.bool_, cause: str) -> None:
        if not holds.all():
            raise _fault(body[int(np.argmin(holds))], cause)

    require(np.isfinite(table).all(axis=1), "a number is not finite")
    require((table[:, :4] == np.rint(table[:, :4])).all(axis=1), "the first four numbers must be whole")
    matrix, block, row, column, values = table.T
    require((matrix >= 0) & (matrix <= count), f"the matrices are numbered from 0 to {count}")
    require((block >= 1) & (block <= blocks), f"the blocks are numbered from 1 to {blocks}")
    size = np.array(sizes)[block.astype(int) - 1]
    low, high = np.minimum(row, column), np.maximum(row, column)
    require((low >= 1) & (high <= abs(size)), "the entry is outside its block, whose rows are numbered from 1")
    require((size > 0) | (row == column), "the block is diagonal, and the entry is not on its diagonal")

    # Some writers list both triangles. Any other repeat is added by some solvers and refused by others.
    order = np.lexsort((row, high, low, block, matrix))
    places = np.column_stack([matrix, block, low, high]).astype(np.int64)[order]
    repeats = 1 + np.flatnonzero((places[1:] == places[:-1]).all(axis=1))
    first, second = order[repeats - 1], order[repeats]
    if len(clashes := np.flatnonzero((row[first] == row[second]) | (values[first] != values[second]))):
        earlier, later = sorted((first[clashes[0]], second[clashes[0]]))
        raise _fault(body[later], f"line {body[earlier][0]} has already set this entry or its mirror image")
    return SdpaData(sizes, costs, np.delete(places, repeats, axis=0), np.delete(values[order], repeats))


def write(data: SdpaData) -> bytes:
    """A file that reads back as the same doubles."""
    head = [[len(data.costs)], [len(data.sizes)], data.sizes, data.costs.tolist()]
    lines = [" ".join(map(repr, numbers)) for numbers in head]
    lines += map("{} {} {} {} {!r}".format, *data.places.T.tolist(), data.values.tolist())
    return "\n".join([*lines, ""]).encode()
