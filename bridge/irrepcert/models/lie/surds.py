"""Exact sparse matrices whose entries are sums of whole multiples of square roots, such as those of spin operators.

A matrix maps (place, r) to the nonzero coefficient of √r, for square-free r. The place is 2(n·row + column) for a real
part, and that plus 1 for an imaginary part. Such roots are independent over ℚ, so a matrix is 0 only if it is empty.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from ...numerics import scipy_sparse as sp
from ...numerics.digits import fit_in_bits
from ...numerics.leeway import STORAGE, entry_rounding, is_plainly_exact
from ...numerics.rounding import UNIT, Array

Surds = dict[tuple[int, int], int]

_MAX_DENOMINATOR = 10**6
# What is left when nearly equal doubles cancel has at most this many bits.
_REMAINDER_BITS = 12
# `bulk_product` takes factors with at least this many entries for each pair of their square roots.
_BULK = 1000


def _square_free(number: int) -> tuple[int, int]:
    """(a, r) with number = a²r and r square-free."""
    roots = np.arange(1, math.isqrt(number) + 1)
    root = int(roots[number % roots**2 == 0][-1])
    return root, number // root**2


def _as_roots(sizes: list[float], cancelled: float) -> list[tuple[Fraction, int]] | None:
    """(a, r) for each of these ascending positive numbers, with number/largest = a·√r to within rounding; or None.

    cancelled: a further error in each, for numbers that may be differences of larger ones. Some may then stand for 0.
    """
    found, least = [], next(size for size in sizes if size > cancelled)
    for size in sizes:
        if size <= cancelled:
            # What is left when two numbers cancel is no smaller than their last digit.
            if size < UNIT * least / 16:
                return None
            found.append((Fraction(0), 1))
            continue
        square = (Fraction(size) / Fraction(sizes[-1])) ** 2
        near, ratio = square.limit_denominator(_MAX_DENOMINATOR), size / sizes[-1]
        if not near or not abs(square - near) <= 1.99 * ratio * (STORAGE * ratio + cancelled / sizes[-1]):
            return None
        (above, r), (below, s) = _square_free(near.numerator), _square_free(near.denominator)
        found.append((Fraction(above, below * s), r * s))
    # A tiny entry is a charge of its own, unless it has the few bits of a remainder or other entries show rounding.
    tiny, kept = np.array([size for size in sizes if size <= cancelled]), [pair for pair in found if pair[0]]
    return found if len(set(kept)) < len(kept) or fit_in_bits(tiny, _REMAINDER_BITS).all() else None


class Doubles:
    """The nonzero real and imaginary parts of a dense or sparse matrix, to be read as exact numbers."""

    def __init__(self, matrix: Any) -> None:
        self._n, (rows, columns) = matrix.shape[0], matrix.nonzero()
        self._diagonal = np.array_equal(rows, columns)
        places, values = 2 * (rows.astype(np.int64) * self._n + columns), np.zeros(0)
        if len(rows):
            values = matrix[rows, columns]
        places, values = np.concatenate([places, places + 1]), np.concatenate([values.real, values.imag])
        self._places: Array = places[values != 0]
        self._values: Array = values[values != 0]
        self._sizes, self._which = np.unique(np.abs(self._values), return_inverse=True)

    def literal(self) -> Surds:
        """A positive multiple of the matrix as it stands."""
        return self._surds([(Fraction(size), 1) for size in self._sizes.tolist()])

    def roots(self, computed: bool) -> tuple[Surds, bool] | None:
        """A positive multiple of a matrix of square roots of fractions that is within rounding of this one.

        Also whether different doubles were read as the same number, or one as 0. None if there is no such matrix.

        computed: allow for the caller's arithmetic, and not only for storing each entry as a double.
        """
        if is_plainly_exact(self._sizes):
            return self.literal(), False
        cancelled, largest = 0.0, float(self._sizes[-1])
        if computed and self._diagonal:
            # A difference of number operators, such as a†a − b†b, carries the rounding of its larger terms.
            spare = entry_rounding(self._values, self._n, single=False) - STORAGE
            cancelled = 0.99 * spare * largest * math.sqrt(np.mean(np.square(self._values / largest)))
        if (exact := _as_roots(self._sizes.tolist(), cancelled)) is None:
            return None
        return self._surds(exact), len(set(exact)) < len(exact) or not exact[0][0]

    def _surds(self, exact: list[tuple[Fraction, int]]) -> Surds:
        """The matrix with a·√r in place of each size, and with the denominators cleared."""
        scale = math.lcm(*(a.denominator for a, _ in exact))
        whole = [(a.numerator * (scale // a.denominator), r) for a, r in exact]
        entries = zip(self._places.tolist(), self._which.tolist(), np.sign(self._values).tolist(), strict=True)
        return {(place, whole[k][1]): int(sign) * whole[k][0] for place, k, sign in entries if whole[k][0]}


def multiplication_cost(left: Surds, right: Surds) -> int:
    """What multiplying a coefficient of each may cost: the product of their greatest lengths, in units of 256 bits."""
    return math.prod(1 + max(map(abs, matrix.values()), default=0).bit_length() // 256 for matrix in (left, right))


def difference(left: Surds, right: Surds) -> Surds:
    if left == right:
        return {}
    total = dict(left)
    for key, value in right.items():
        total[key] = total.get(key, 0) - value
    return {key: value for key, value in total.items() if value}


def times_i(matrix: Surds) -> Surds:
    return {(place ^ 1, r): -value if place & 1 else value for (place, r), value in matrix.items()}


def surd_adjoint(matrix: Surds, n: int) -> Surds:
    return {(2 * (p // 2 % n * n + p // 2 // n) + (p & 1), r): -v if p & 1 else v for (p, r), v in matrix.items()}


def multiple(scalar: dict[int, int], matrix: Surds) -> Surds:
    """The matrix times the real number Σ scalar[s]·√s."""
    if scalar.keys() == {1}:
        return matrix if scalar[1] == 1 else {key: scalar[1] * value for key, value in matrix.items()}
    total: Surds = defaultdict(int)
    for s, factor in scalar.items():
        for (place, r), value in matrix.items():
            common = math.gcd(r, s)
            total[place, r * s // common**2] += factor * value * common
    return {key: value for key, value in total.items() if value}


def surd_product(left: Surds, right: Surds, n: int) -> Surds:
    rows: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for (place, s), value in right.items():
        rows[place // (2 * n)].append((place % (2 * n), s, value))
    total: Surds = defaultdict(int)
    for (place, r), value in left.items():
        start, imaginary = place - place % (2 * n), place & 1
        for end, s, other in rows.get(place // 2 % n, ()):
            common = math.gcd(r, s)
            term = value * other * common
            total[start + (end ^ imaginary), r * s // common**2] += -term if imaginary & end else term
    return {key: value for key, value in total.items() if value}


def _by_roots(matrix: Surds, n: int) -> dict[int, Any]:
    """For each r, the coefficients of √r as a complex SciPy array."""
    places, roots = np.fromiter(chain.from_iterable(matrix), np.int64, 2 * len(matrix)).reshape(-1, 2).T
    values = np.fromiter(matrix.values(), float, len(matrix)) * np.where(places & 1, 1j, 1)
    own = {r: roots == r for r in np.unique(roots).tolist()}
    return {r: sp.csr_array((values[at], np.divmod(places[at] // 2, n)), shape=(n, n)) for r, at in own.items()}


def bulk_product(left: Surds, right: Surds, n: int, bracket: bool) -> Surds | None:
    """left · right, or their bracket, by SciPy. None where that is no quicker, or doubles might not hold every sum."""
    if len(left) + len(right) < _BULK or not (left and right):
        return None
    ours, theirs = ({r for _, r in matrix} for matrix in (left, right))
    pairs, root = len(ours) * len(theirs), max(ours | theirs)
    largest = max(map(abs, left.values())) * max(map(abs, right.values()))
    if len(left) + len(right) < _BULK * pairs or 4 * n * pairs * root * largest > 2**53:
        return None
    sums: dict[int, Any] = {}
    factors = _by_roots(right, n)
    for r, x in _by_roots(left, n).items():
        for s, y in factors.items():
            common = math.gcd(r, s)
            key, term = r * s // common**2, (x @ y - y @ x if bracket else x @ y) * common
            sums[key] = sums[key] + term if key in sums else term
    total: Surds = {}
    for r, term in sums.items():
        entries = term.tocoo()
        places = 2 * (entries.row.astype(np.int64) * n + entries.col)
        for at, values in ((places, entries.data.real), (places + 1, entries.data.imag)):
            filled = zip(at[values != 0].tolist(), values[values != 0].astype(np.int64).tolist(), strict=True)
            total |= {(place, r): value for place, value in filled}
    return total


def product_terms(left: Surds, right: Surds, n: int) -> int:
    """How many terms `surd_product` sums."""
    rows = np.bincount(np.fromiter((place // (2 * n) for place, _ in right), np.intp), minlength=n)
    return int(rows[np.fromiter((place // 2 % n for place, _ in left), np.intp)].sum())
