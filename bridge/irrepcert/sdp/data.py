"""The data of a semidefinite program, and their checks."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..numerics import checks, foreign
from ..numerics.rounding import Array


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
        self.b = vector(b, "b")
        self.c = vector(c, "c")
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

    def mirror(self, places: Array) -> Array:
        """For places in x, those of the transposed entries. A place outside the matrices stays as it is."""
        blocks = [cone for cone in self.cones if cone.kind == "s"]
        result = np.array(places, np.int64)
        inside = np.flatnonzero(result >= self.matrix_start)
        starts = np.array([cone.span.start for cone in blocks], np.int64)
        block = np.searchsorted(starts, result[inside], side="right") - 1
        start, size = starts[block], np.array([cone.size for cone in blocks], np.int64)[block]
        row, column = np.divmod(result[inside] - start, size)
        result[inside] = start + column * size + row
        return result

    def __repr__(self) -> str:
        parts = ", ".join(f"{kind}={size}" for kind, size in self.K.items() if size)
        return f"<Problem: {len(self.b)} constraints, {parts}{', nonnegative' if self.nonnegative else ''}>"


def _refuse_rounding(value: Any, name: str) -> None:
    """Refuse a number that is no double, alone or in nested lists. NumPy rounds it silently if a float is beside it."""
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


def vector(value: Any, name: str, *, finite: bool = True) -> Array:
    """A row or a column, dense or sparse, as a vector of real doubles."""
    array = value if checks.is_sparse(value) or type(value) is np.ndarray else checks.numeric(value, name)
    if array.dtype.kind not in "biufc":
        array = checks.numeric(array, name)
    if sum(size > 1 for size in array.shape) > 1:
        raise InputError(f"{name} must be a vector, not of shape {array.shape}; flatten each matrix in it")
    if isinstance(value, list | tuple):
        _refuse_rounding(value, name)
    if checks.is_sparse(array):
        array = checks.dense(_sparse_doubles(_native(array), name), name)
    return _real(array, name, finite).ravel()


def _sparse_doubles(array: Any, name: str) -> Any:
    """Entries in one place must be added as doubles, since a small integer type would wrap round."""
    if array.dtype == np.float64:
        return array
    array = array.tocoo()
    return sparse.coo_array((_real(array.data, name), array.coords), shape=array.shape)


def _native(array: Any) -> Any:
    """SciPy's sparse routines refuse the other byte order, which scipy.io.loadmat hands over from some files."""
    if not checks.is_sparse(array) or array.dtype.isnative or array.format not in ("csr", "csc"):
        return array
    data = array.data.astype(array.dtype.newbyteorder("="))
    return type(array)((data, array.indices, array.indptr), shape=array.shape)


def _constraints(value: Any, rows: int, length: int) -> Any:
    """A as compressed rows of doubles, sorted, with no stored zero and no place twice."""
    array = _native(value) if checks.is_sparse(value) else foreign.as_array(value, "A")
    if not checks.is_sparse(array):
        array = np.atleast_2d(
            array if type(array) is np.ndarray and array.dtype.kind == "f" else checks.numeric(array, "A")
        )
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
    matrix = sparse.csr_array(_sparse_doubles(array, "A"))
    if not (matrix.has_canonical_format and matrix.data.all()):
        matrix = matrix.copy()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    checks.require_finite(matrix.data, "A")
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
        numbers = vector([] if value is None or _is_blank(value) else value, f"K[{key!a}]")
        # YALMIP limits the rank of each matrix to its size, which is no limit.
        if key in ("rank", "dualrank") and np.array_equal(numbers, vector(K.get("s", []), "K['s']")):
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
