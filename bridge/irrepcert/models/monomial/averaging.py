"""The average P over a monomial group, orbital by orbital. The proofs are in docs/proofs/orbitals.md."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...groups.orbitals import Band, Orbitals
from ...groups.poincare import poincare_factor
from ...numerics import scipy_sparse as sp
from ...numerics.rounding import UNIT, Array, any_complex, down, gamma, norm, up
from .model import MonomialModel
from .roots import phase_error, product_of_phases, root_error, roots_of_unity

# The labels take 2 bytes a position, and their phases up to 2 more: 1.6 GB at this n.
LARGEST = 20_000
# A tile's height and its entries: a few arrays of this size stay in the cache.
_HEIGHT = 128
_TILE = 2**15


class Averaging:
    """PY is the mean of ρYρ† over the group. `dimension` is that of the commutant, over ℂ."""

    def __init__(self, model: MonomialModel) -> None:
        self._orbitals = orbitals = Orbitals(model.columns, model.exponents, model.modulus)
        self.n, self.dimension = orbitals.n, orbitals.dimension
        self._gauge = None if model.gauge is None else model.gauge[orbitals.order]
        self._unwind = roots_of_unity(model.modulus).conj()
        self._is_complex = model.modulus > 2 or model.gauge is not None
        # The relative errors of multiplying by one root of unity, and by the gauge on both sides.
        self._turning = product_of_phases(root_error(model.modulus)) if 4 % model.modulus else 0.0
        self._gauging = 0.0 if model.gauge is None else product_of_phases(*[phase_error(model.gauge)] * 2)

    @cached_property
    def factor(self) -> float:
        """For every Y, sup over the group of ‖ρYρ† − Y‖ is at most this times the maximum over the generators."""
        return poincare_factor(self._orbitals)

    def random(self, rng: np.random.Generator, is_complex: bool) -> Array:
        """A Gaussian element of the commutant. It is complex if asked for, or if the model is."""
        is_complex = is_complex or self._is_complex
        result = np.empty((self.n, self.n), complex if is_complex else float)
        for band in self._orbitals.bands:
            values = rng.standard_normal(band.count * (2 if is_complex else 1)).view(result.dtype)
            self._write(result, band, values / np.sqrt(band.sizes()))
        return result

    def root_vectors(self) -> Any:
        """An orthonormal sparse basis of the first columns of the commutant's elements, one for each live orbital.

        The model must have one orbit and no gauge.
        """
        band = self._orbitals.bands[0]
        places = np.flatnonzero(band.labels[0] < band.live)
        labels = band.labels[0, places].astype(np.intp)
        phases = 1.0 if band.shifts is None else self._unwind[band.shifts[0, places]]
        values = phases / np.sqrt(np.bincount(labels))[labels]
        return sp.csr_array((values, (self._orbitals.order[places], labels)), shape=(self.n, band.live))

    def remainder(self, left: Array, right: Array) -> tuple[float, float]:
        """Bounds (low, high) on ‖Y − PY‖ for the exact Y = left·right†, both n×d. Half the work if left is right."""
        if left.ndim != 2 or left.shape != right.shape or len(left) != self.n:
            raise ValueError(f"the factors must both be {self.n} x d, but have shapes {left.shape} and {right.shape}")
        same = left is right
        dtype = complex if self._gauge is not None or any_complex(left, right) else float
        left = np.asarray(left, dtype)
        right = left if same else np.asarray(right, dtype)
        relative = gamma(left.shape[1], dtype is complex)
        for further in (self._gauging, self._turning):
            relative += further * (1 + relative)
        error = relative * norm(left) * norm(right)
        with np.errstate(over="ignore", invalid="ignore"):
            left = self._inside(left)
            right = (left if same else self._inside(right)).conj()
            squares = sum(self._squares(band, left, right, same) for band in self._orbitals.bands)
            whole, invariant, guess = np.sqrt(squares).tolist()
        # `whole` is ‖E‖ and `invariant` is ‖PE‖, for the computed E = Y − Z. Both err by at most `doubt`.
        doubt = up(whole * (gamma(8 * self.n**2 + 32) + 2 * self._turning))
        error = up(error + 2 * UNIT * whole + 2 * self._turning * guess)
        if not math.isfinite(error + invariant):
            return 0.0, math.inf
        high = _leg(up(whole + doubt), down(max(0.0, invariant - 2 * doubt)))
        low = _leg(down(max(0.0, whole - 2 * doubt)), up(invariant + doubt))
        return float(max(0.0, down(down(low) - error))), float(up(high + error))

    def _inside(self, factor: Array) -> Array:
        """D†·factor for the model's diagonal D, with its rows in the order of the orbitals' points."""
        factor = factor.take(self._orbitals.order, axis=0)
        return factor if self._gauge is None else factor * self._gauge.conj()[:, None]

    def _unwound(self, part: Array, band: Band, rows: Array | slice, columns: slice = slice(None)) -> Array:
        """Entries divided by their positions' phases, so that a commuting matrix is constant on each orbital."""
        if band.shifts is None:
            return part
        phases = self._unwind.take(band.shifts[rows, columns], mode="clip")
        return np.asarray(np.multiply(part, phases, out=part if any_complex(part) else phases))

    def _squares(self, band: Band, left: Array, right: Array, same: bool) -> Array:
        """A band's share of ‖E‖², ‖PE‖² and ‖Z‖², where Y = left·rightᵀ, Z is a guess at PY, and E = Y − Z.

        If Y is Hermitian (`same`), only the tiles on and above the diagonal are computed, and stand for their mirrors.
        """
        left, live = left[band.start : band.stop], band.live
        sizes = band.sizes()[:live]
        values = _root_means(band, self._unwound(left[band.roots] @ right.T, band, band.roots))
        guess = np.vdot(values[:live], values[:live] * sizes).real if same else 0.0
        if same:
            inner, mirrors, phases = self._mirrors(band)
            values[inner] = (values[inner] + values[mirrors].conj() * phases) / 2
        sums, whole = np.zeros_like(values), 0.0
        for rows, columns, diagonal in self._tiles(band, same):
            tile = self._unwound(left[rows] @ right[columns].T, band, rows, columns)
            weight = 0.5 if diagonal else 1.0
            whole += weight * _subtract_and_sum(tile, band.labels[rows, columns], values, sums, weight)
        shares = 1 / sizes
        if same:
            sums[inner] += sums[mirrors].conj() * phases
            shares[inner] /= 2
        invariant = np.vdot(sums[:live], sums[:live] * shares).real
        return np.array([whole, invariant, guess]) * (2 if same else 1)

    def _mirrors(self, band: Band) -> tuple[Array, Array, Array]:
        """The live orbitals whose transposes are in the band; those; and w with z = w·conj(z of the transpose)."""
        rows, columns = (places[: band.live] for places in band.positions())
        inner = np.flatnonzero((columns >= band.start) & (columns < band.stop))
        here = rows[inner], columns[inner]
        there = here[1] - band.start, here[0] + band.start
        shifts = 0 if band.shifts is None else band.shifts[here].astype(np.intp) + band.shifts[there]
        return inner, band.labels[there], self._unwind[shifts % len(self._unwind)]

    def _tiles(self, band: Band, upper: bool) -> Iterator[tuple[slice, slice, bool]]:
        """Rows of the band, columns, and whether the tile is its own mirror image."""
        for first in range(band.start, band.stop, _HEIGHT):
            last = min(band.stop, first + _HEIGHT)
            rows, width = slice(first - band.start, last - band.start), _TILE // (last - first)
            if upper:
                yield rows, slice(first, last), True
            for column in range(last if upper else 0, self.n, width):
                yield rows, slice(column, column + width), False

    def _write(self, result: Array, band: Band, values: Array) -> None:
        """Fill a band's rows, in the caller's coordinates, with the commuting matrix that has these values."""
        values[band.live :] = 0
        size, height = band.stop - band.start, max(1, 2 * _TILE // self.n)
        for first in range(0, size, height):
            rows = np.arange(first, min(size, first + height))
            part = values.take(band.labels[rows], mode="clip")
            if band.shifts is not None:
                part *= roots_of_unity(len(self._unwind)).take(band.shifts[rows], mode="clip")
            if self._gauge is not None:
                part *= self._gauge[band.start + rows, None] * self._gauge.conj()
            result[self._orbitals.order[band.start + rows]] = part.take(self._orbitals.place, axis=1)


def averaging(model: MonomialModel) -> Averaging | None:
    """The average over the model's group, or None if n exceeds LARGEST."""
    return Averaging(model) if model.columns.shape[1] <= LARGEST else None


def _leg(hypotenuse: float, other: float) -> float:
    """√(hypotenuse² − other²) to a few roundings, or 0."""
    return math.sqrt(max(0.0, hypotenuse - other)) * math.sqrt(hypotenuse + other)


def _root_means(band: Band, rows: Array) -> Array:
    """The mean of the band's root rows on each live orbital, and 0 on each dead one."""
    labels, values = band.labels[band.roots].ravel().astype(np.intp), np.zeros(band.count, rows.dtype)
    np.add.at(values, labels, rows.ravel())
    values[band.live :] = 0
    return values / np.bincount(labels)


def _subtract_and_sum(tile: Array, labels: Array, values: Array, sums: Array, weight: float) -> float:
    """Take each orbital's value off a tile, add weight × the rest to its sum, and return the rest's squared norm."""
    index, rest = labels.astype(np.intp).ravel(), tile.ravel()
    rest -= values.take(index, mode="clip")
    np.add.at(sums, index, rest if weight == 1 else rest * weight)
    parts = rest.view(np.float64)
    return float(parts @ parts)
