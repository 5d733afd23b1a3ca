"""The data of a semidefinite program, and their checks."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import groupby
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..numerics import checks
from ..numerics.rounding import Array
from ..numerics.sparse import in_doubles


class Cone(NamedTuple):
    """One part of x: its kind ("f", "l", "q" or "s"), its size (n for an n×n matrix), and its place in x."""

    kind: str
    size: int
    span: slice


class ProgramData:
    """The arguments of `Problem`, which describes them, checked and in one form."""

    #: Whether A, b and c are copied, so that later changes to the caller's arrays leave the program as it is.
    _copies = False

    def __init__(
        self,
        A: Any,
        b: Any,
        c: Any,
        K: Mapping[str, Any],
        nonnegative: bool = False,
        *,
        factor: float = 1.0,
        offset: float = 0.0,
        symmetry: Any = None,
    ) -> None:
        self.K = _sizes(K)
        length = self.cones[-1].span.stop
        self.b = real_vector(b, "b")
        self.c = real_vector(c, "c")
        if len(self.c) != length:
            raise InputError(f"c has {len(self.c)} entries, but K describes {length}; a matrix of size n counts n*n")
        self.A = _constraints(A, len(self.b), length)
        if self._copies:
            self.A, self.b, self.c = self.A.copy(), self.b.copy(), self.c.copy()
        self.nonnegative = checks.flag(nonnegative, "nonnegative")
        self.factor, self.offset = checks.number(factor, "factor"), checks.number(offset, "offset")
        _refuse_rounding(factor, "factor")
        _refuse_rounding(offset, "offset")
        if self.factor == 0:
            raise InputError("factor must not be 0")
        self.symmetry = symmetry
        #: The permutations G of a SedumiData file, whose images are `symmetry`. They are kept only to be saved again.
        self.permutations: Any = None

    def checked(self) -> "ProgramData":
        """The program as it is now, in the form that the proof assumes, even if attributes were set since."""
        return ProgramData(self.A, self.b, self.c, self.K, self.nonnegative, factor=self.factor, offset=self.offset)

    @property
    def cones(self) -> list[Cone]:
        """The parts of x, in order. All free numbers are one part, and so are all linear ones."""
        cones, start = [], 0
        for kind in "flqs":
            for size in filter(None, self.K[kind] if kind in "qs" else [self.K[kind]]):
                stop = start + (size * size if kind == "s" else size)
                cones.append(Cone(kind, size, slice(start, stop)))
                start = stop
        return cones

    @property
    def matrix_start(self) -> int:
        """The place in x where the matrices begin."""
        return int(self.K["f"] + self.K["l"] + sum(self.K["q"]))

    @property
    def multiplier_count(self) -> int:
        """How many multipliers of X ≥ 0 may follow in y: one for each entry of a matrix, if `nonnegative` is set."""
        return len(self.c) - self.matrix_start if self.nonnegative else 0

    def transposed(self, x: Array) -> Array:
        """A vector that is laid out like x, with each of its matrices transposed."""
        result: Array = x.copy()
        start = self.matrix_start
        # Neighbouring matrices of one size are done together, as there may be thousands.
        for size, run in groupby(self.K["s"]):
            span = slice(start, start + len(list(run)) * size * size)
            result[span].reshape(-1, size, size)[:] = x[span].reshape(-1, size, size).swapaxes(1, 2)
            start = span.stop
        return result

    def symmetric_part(self, x: Array) -> Array:
        """A vector that is laid out like x, with each of its matrices replaced by its symmetric part."""
        half = x / 2
        return np.asarray(half + self.transposed(half))

    def __repr__(self) -> str:
        parts = ", ".join(f"{kind}={size}" for kind, size in self.K.items() if size)
        return f"<Problem: {len(self.b)} constraints, {parts}{', nonnegative' if self.nonnegative else ''}>"


def _refuse_rounding(value: Any, name: str) -> None:
    """Refuse a number that no double equals, alone or in nested lists.

    This must look at the lists themselves, since NumPy silently rounds a large integer that stands beside a float.
    """
    if isinstance(value, list | tuple):
        for item in value:
            if not isinstance(item, float):
                _refuse_rounding(item, name)
    elif isinstance(value, np.ndarray | np.number):
        checks.doubles(np.atleast_1d(value), name, finite=False)
    elif isinstance(value, Rational) and float(value) != Fraction(int(value.numerator), int(value.denominator)):
        raise InputError(f"{name} has the number {value}, which double precision cannot hold; round it first")


def _real(values: Array, name: str, finite: bool = True) -> Array:
    result = checks.doubles(values, name, finite=finite)
    if result.dtype.kind == "c":
        raise InputError(f"{name} is complex; write each Hermitian matrix P + iQ as the real one [[P, -Q], [Q, P]]")
    return result


def real_vector(value: Any, name: str, *, finite: bool = True) -> Array:
    """A row or a column, dense or sparse, as a vector of real doubles."""
    # x may be longer than `checks.numeric` allows, so an array of numbers does not go through it.
    is_array = checks.is_sparse(value) or type(value) is np.ndarray
    array = value if is_array and value.dtype.kind in "biufc" else checks.numeric(value, name)
    if sum(size > 1 for size in array.shape) > 1:
        raise InputError(f"{name} must be a vector, not of shape {array.shape}; flatten each matrix in it")
    if isinstance(value, list | tuple):
        _refuse_rounding(value, name)
    if checks.is_sparse(array):
        array = checks.dense(in_doubles(_native(array).reshape(1, -1), name, "csr"), name)
    return _real(array, name, finite).ravel()


def _native(array: Any) -> Any:
    """A sparse matrix in this machine's byte order. scipy.io.loadmat may give the other one, which SciPy refuses."""
    if array.dtype.isnative or array.format not in ("csr", "csc"):
        return array
    data = array.data.astype(array.dtype.newbyteorder("="))
    return type(array)((data, array.indices, array.indptr), shape=array.shape)


def _constraints(value: Any, rows: int, length: int) -> Any:
    """A as compressed rows of doubles, sorted, with no stored zero and no place twice."""
    if checks.is_sparse(value):
        array = _native(value)
    else:
        array = value if type(value) is np.ndarray and value.dtype.kind == "f" else checks.numeric(value, "A")
        array = array if checks.is_sparse(array) else np.atleast_2d(array)
    if isinstance(value, list | tuple):
        _refuse_rounding(value, "A")
    if rows == 0 and 0 in array.shape:
        return sparse.csr_array((0, length))
    if array.shape not in ((rows, length), (length, rows)):
        raise InputError(f"A has shape {array.shape}, but b has {rows} entries and K describes {length}")
    if array.shape != (rows, length):
        array = array.T
    if not checks.is_sparse(array):
        return sparse.csr_array(_real(array, "A"))
    matrix = in_doubles(array, "A", "csr")
    if not _real(matrix.data, "A", finite=False).all():
        matrix = matrix.copy()
        matrix.eliminate_zeros()
    return matrix


def _is_blank(value: Any) -> bool:
    """Whether this is a struct, or a list of them, with nothing in any field."""
    if isinstance(value, Mapping | list):
        return all(map(_is_blank, value.values() if isinstance(value, Mapping) else value))
    return isinstance(value, np.ndarray) and value.size == 0


def _sizes(K: Mapping[str, Any]) -> dict[str, Any]:
    """K with exactly the keys f and l (numbers), and q and s (tuples). As in SeDuMi, 0 or [] means none."""
    if not isinstance(K, Mapping):
        raise InputError(f"K must be a dict such as {{'l': 2, 's': [3, 4]}}, not {type(K).__name__}")
    sizes: dict[str, tuple[int, ...]] = {}
    for key, value in K.items():
        numbers = real_vector([] if value is None or _is_blank(value) else value, f"K[{key!a}]")
        # YALMIP limits the rank of each matrix to its size, which is no limit.
        if key in ("rank", "dualrank") and np.array_equal(numbers, real_vector(K.get("s", []), "K['s']")):
            continue
        if key not in ("f", "l", "q", "s") and numbers.any():
            raise InputError(
                f"K[{key!a}] is not supported: K may have only f (free), l (linear), q (second-order) and s (matrices)"
            )
        if (numbers < 0).any() or (numbers != np.rint(numbers)).any():
            raise InputError(f"K[{key!a}] must hold whole numbers that are not negative")
        sizes[key] = tuple(int(size) for size in numbers if size)
    if not any(sizes.values()):
        raise InputError("K describes no variable")
    return {kind: sum(sizes.get(kind, ())) for kind in "fl"} | {kind: sizes.get(kind, ()) for kind in "qs"}
