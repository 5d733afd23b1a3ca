"""An exact monomial representation next to the given images, if there is one. See docs/proofs/orbitals.md."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...groups.lines import LineAction
from ...groups.orbitals import MOST_LABELS
from ...groups.points import orbits, restricted, spanning_forest
from ...numerics import scipy_sparse as sp
from ...numerics.images import Image, Monomial, Sparse
from ...numerics.leeway import ARITHMETIC, CHANCE, allowed_misfit, chance_of_fit, is_rounding
from ...numerics.printed import bound, whole_number
from ...numerics.rounding import UNIT, Array, norm, norms, up
from .roots import common_order, phase_error, product_of_phases, root_error, roots_of_unity

# The most entries that `permutations` works on: generators × n × modulus.
MOST_ENTRIES = 2**23
# With no stated error, no entry is taken to be further off than this.
_MOST_DRIFT = 2e-10
# A stated error of an image counts only up to this.
_MOST_TOLERANCE = 0.1
# What computations may leave in place of a zero, as a root mean square over the matrix.
_DUST = 64 * UNIT
# Even as a listed assumption, a fit is not used if arbitrary phases would reach it with a greater chance.
_MOST_CHANCE = 1e-3
# The least-squares fit of a gauge stops after about this many operations.
_SPREAD_WORK = 2 * 10**7
_TURN = 2 * math.pi


@dataclass(frozen=True)
class MonomialModel:
    """ρ(s) = c_s·D·σ(s)·D†, where σ(s)[a, columns[s, a]] = exp(2πi·exponents[s, a]/modulus).

    D is diag(gauge/|gauge|), or I without a gauge. The phase c_s is 1 unless `projective`. `error` bounds the distance
    of each given image from ρ(s). `images` are the ρ(s) as doubles, each within `image_rounding`.

    assumed: a clause that a report must list, if rounding does not explain the error or chance may explain the fit.
    """

    columns: Array
    exponents: Array
    modulus: int
    gauge: Array | None
    projective: bool
    error: float
    images: list[Monomial]
    image_rounding: float
    assumed: str = ""

    def permutations(self) -> Array | None:
        """A faithful action of the σ(s), one row each, that multiplies as `columns` does. None above MOST_ENTRIES.

        The points are row vectors ω^j·e_a: the orbit of one e_a for each orbit of coordinates.
        """
        (k, n), modulus = self.columns.shape, self.modulus
        if modulus == 1:
            return self.columns
        if k * n * modulus > MOST_ENTRIES:
            return None
        action = LineAction(self.columns, self.exponents, np.full(n, modulus)).permutations()
        # An orbit's least point is ω^j·e_a for the least coordinate a that it meets. Those with j = 0 are kept.
        return restricted(action, np.flatnonzero(orbits(action) % modulus == 0))


def chance_clause(order: int) -> str:
    """The assumption to list for phases that match roots of unity of so high an order that any phases might."""
    return (
        f"the phases stand for the roots of unity of order {whole_number(order)} that they match, which could be chance"
    )


def misfit_clause(error: float) -> str:
    """The assumption to list for a model that is further from the images than their rounding explains."""
    return (
        f"the group is the finite one that was found within {bound(error)} of the images, "
        "which is more than rounding explains"
    )


def exact_model(columns: Array, exponents: Array, modulus: int) -> MonomialModel:
    """The model of the matrices σ(s) themselves. Its only error is that of writing roots of unity as doubles."""
    rounding = up(root_error(modulus) * math.sqrt(columns.shape[1])) if root_error(modulus) else 0.0
    images = [Monomial(*image) for image in zip(columns, roots_of_unity(modulus)[exponents], strict=True)]
    return MonomialModel(columns, exponents, modulus, None, False, rounding, images, rounding)


@dataclass(frozen=True)
class _RowPeaks:
    """Nearly monomial images, split into the one large entry of each row and the rest.

    columns, values: (k, n), the place and the value of each large entry.
    dust, speck: for each image, a bound on the norm of the rest, and its largest modulus.
    """

    columns: Array
    values: Array
    dust: Array
    speck: Array


class _Rephasing(NamedTuple):
    """A guess at the phases of the gauge D and of the scalars c_s, as fractions of a turn; None where there are none.

    The images fix the scalars only up to multiples of 1/`ambiguity` of a turn.
    """

    gauge: Array | None = None
    scalars: Array | None = None
    ambiguity: int = 1


def monomial_model(images: Sequence[Image], *, tolerance: float | None) -> MonomialModel | None:
    """The model of images that are monomial and unitary, with roots of unity for phases, up to a gauge and scalars.

    `tolerance` is the stated error of each image in norm, which may be 0. No model is further off than that and the
    rounding to doubles. With None, each image may be off by what ordinary computations leave.
    """
    n = images[0].n
    stated = None if tolerance is None else min(tolerance, _MOST_TOLERANCE)
    reach = max(ARITHMETIC, n * _DUST) if stated is None else allowed_misfit(math.sqrt(n), stated)
    parts = []
    for image in images:
        if (part := _peaks(image, reach)) is None:
            return None
        parts.append(part)
    entries = _RowPeaks(*(np.array(field) for field in zip(*parts, strict=True)))
    if not entries.dust.any() and ((negative := entries.values == -1) | (entries.values == 1)).all():
        return exact_model(entries.columns, negative.astype(np.intp), 2 if negative.any() else 1)
    if not np.abs(np.abs(entries.values) - 1).max() <= max(reach, _MOST_DRIFT):
        return None
    return _best_fit(entries, stated)


def _best_fit(entries: _RowPeaks, stated: float | None) -> MonomialModel | None:
    """The model of the simplest rephasing, unless a later one fits clearly better.

    A tiny misfit in each entry can add up along a long cycle to a gauge that moves the invariant subspaces.
    """
    turns, size = np.angle(entries.values) / _TURN, math.sqrt(entries.values.shape[1])
    # A stated error above rounding enters the bounds whichever model is taken, so there the simplest will do.
    rough = stated is not None and not is_rounding(stated, size)
    slacks = [ARITHMETIC, _MOST_DRIFT, *([stated] if stated is not None and stated > ARITHMETIC else [])]
    best = None
    for rephasing in _rephasings(entries, turns):
        model = next(filter(None, (_fit(entries, turns, rephasing, slack, stated) for slack in slacks)), None)
        if model is not None and (best is None or _is_better(model, best)):
            best = model
        if best is not None and (rough or (not best.assumed and _is_within(best, 0.0))):
            break
    return best


def _is_within(model: MonomialModel, stated: float) -> bool:
    """Whether a stated error and the rounding to doubles explain the misfit. Our own rounding is allowed."""
    return model.error <= allowed_misfit(math.sqrt(model.columns.shape[1]), stated) + 2 * model.image_rounding


def _is_better(model: MonomialModel, simpler: MonomialModel) -> bool:
    """Whether a model assumes less than a simpler one, or has a gauge that halves the misfit."""
    if bool(model.assumed) != bool(simpler.assumed):
        return not model.assumed
    halved = 2 * (model.error - model.image_rounding) < simpler.error - simpler.image_rounding
    return halved and model.gauge is not None and bool((model.gauge != 1).any())


def _peaks(image: Image, reach: float) -> tuple[Array, Array, float, float] | None:
    """One image's part of `_RowPeaks`, if its large entries form a monomial matrix and the rest has norm ≤ reach."""
    if isinstance(image, Monomial):
        return image.columns.astype(np.intp, copy=False), image.phases, 0.0, 0.0
    n = image.n
    if isinstance(image, Sparse):
        matrix = image.matrix
        if not matrix.has_canonical_format:
            matrix = matrix.copy()
            matrix.sum_duplicates()
        large = np.abs(matrix.data) > 0.5
        if not np.array_equal(np.searchsorted(np.flatnonzero(large), matrix.indptr), np.arange(n + 1)):
            return None
        columns, values, rest = matrix.indices[large].astype(np.intp), matrix.data[large], matrix.data[~large]
        dust, speck = (norm(rest), float(np.abs(rest).max())) if rest.any() else (0.0, 0.0)
    else:
        columns, values = np.empty(n, np.intp), np.empty(n, image.values.dtype)
        dust, speck, first = 0.0, 0.0, 0
        while first < n and dust <= reach:
            # One row at first, which is enough to refuse most matrices.
            last = min(n, first + max(1, min(8 * first, 2**16 // n))) if n > 64 else n
            rest = image.values[first:last].copy()
            places = np.arange(last - first), np.abs(rest).argmax(axis=1)
            columns[first:last], values[first:last] = places[1], rest[places]
            rest[places] = 0
            if rest.any():
                dust, speck = up(math.hypot(dust, norm(rest))), max(speck, float(np.abs(rest).max()))
            first = last
    return (columns, values, dust, speck) if dust <= reach and np.bincount(columns).max() == 1 else None


def _rephasings(entries: _RowPeaks, turns: Array) -> Iterator[_Rephasing]:
    """The rephasings to try, the simplest first. Real images get no gauge and no scalars, so that ρ is real."""
    yield _Rephasing()
    if not entries.values.imag.any():
        return
    columns = entries.columns
    order, parents, steps = spanning_forest(columns)

    def flattening(turns: Array) -> Array:
        """The gauge in which the forest's edges have phase 1. The other edges then show the phases of loops."""
        gauge = [0.0] * len(order)
        edges = zip(order.tolist(), parents[order].tolist(), turns[steps, parents][order].tolist(), strict=True)
        for point, parent, turn in edges:
            if parent >= 0:
                gauge[point] = math.remainder(gauge[parent] - turn, 1)
        return np.array(gauge)

    yield _Rephasing(scalars=turns[:, 0])
    yield _Rephasing(flattening(turns))
    scalars, lengths = _cycle_scalars(columns, turns)
    yield _Rephasing(flattening(turns - scalars[:, None]), scalars, math.lcm(*lengths.tolist()))


def _cycle_scalars(columns: Array, turns: Array) -> tuple[Array, Array]:
    """For each generator, a scalar that leaves phase 1 around its shortest cycle in any gauge; and that length."""
    k, n = columns.shape
    cycles = orbits((columns + n * np.arange(k)[:, None]).reshape(1, -1))
    lengths = np.bincount(cycles)[cycles].reshape(k, n)
    shortest = cycles[lengths.argmin(axis=1) + n * np.arange(k)]
    around = np.where(cycles.reshape(k, n) == shortest[:, None], turns, 0).sum(axis=1)
    return (around - np.round(around)) / lengths.min(axis=1), lengths.min(axis=1)


def _drift(n: int, modulus: int) -> float:
    """The error to allow in a root of unity that the caller computed from an unreduced angle, or as a power."""
    size = max(n, modulus) if modulus > 1 else 0
    return min(_MOST_DRIFT, ARITHMETIC + UNIT * (32 * size + min(2 * size**2, 2**15)))


def _fit(
    entries: _RowPeaks, turns: Array, rephasing: _Rephasing, slack: float, stated: float | None
) -> MonomialModel | None:
    """The model with this rephasing, and with roots of unity of the lowest order that is found within `slack`.

    None if there are no such roots, if the images' error does not explain the misfit, or if the fit may well be chance.
    """
    columns, n = entries.columns, turns.shape[1]
    gauge, scalars, ambiguity = rephasing
    if gauge is not None:
        turns = turns - gauge + gauge[columns]
    if scalars is not None:
        turns = turns - scalars[:, None]
    # After a rephasing, one entry carries the errors of several, so it gets twice the slack.
    each = slack * (1 if gauge is None and scalars is None else 2) / _TURN
    modulus = common_order(turns, lambda order: each * order, MOST_LABELS)
    if modulus is None:
        return None
    nearest = np.round(turns * modulus)
    exponents, misfits = nearest.astype(np.intp) % modulus, turns - nearest / modulus
    # The chance is judged before `_spread` shrinks the misfits, which would make a coincidence look less likely.
    seen = max(ARITHMETIC, slack if slack == stated else _TURN * float(np.abs(misfits).max()))
    chance = _chance(exponents, modulus, ambiguity, seen)
    if chance > _MOST_CHANCE:
        return None
    if scalars is not None and gauge is None:
        scalars = scalars + misfits.mean(axis=1)
    model = _measured(entries, exponents, modulus, gauge, scalars)
    if gauge is not None and not _is_within(model, 0.0):
        model = _measured(entries, exponents, modulus, *_spread(columns, misfits, gauge, scalars))

    off = max(float(np.abs(row - image.phases).max()) for row, image in zip(entries.values, model.images, strict=True))
    if not (off <= _drift(n, modulus) if stated is None else _is_within(model, stated)):
        return None
    if is_rounding(max(off, entries.speck.max()), 1.0) and is_rounding(entries.dust.max(), math.sqrt(n)):
        return model if chance <= CHANCE else replace(model, assumed=chance_clause(modulus))
    if chance > CHANCE and slack != stated:
        return None
    return replace(model, assumed=misfit_clause(model.error))


def _chance(exponents: Array, modulus: int, ambiguity: int, misfit: float) -> float:
    """About the chance that arbitrary phases fit as well. Signs are taken to be meant.

    A factor of the modulus that the choice of scalars explains is no coincidence. Many distinct phases lower the
    chance: at worst they are the powers ±1, ±2, … ±m of one phase, which must then fit m times better.
    """
    if modulus <= 2:
        return 0.0
    distinct = int(np.count_nonzero(np.bincount(exponents.ravel())))
    return chance_of_fit(modulus, misfit) / math.gcd(modulus, ambiguity) / max(1.0, distinct / 2)


def _spread(columns: Array, misfits: Array, gauge: Array, scalars: Array | None) -> tuple[Array, Array | None]:
    """The gauge and scalars that fit best, by least squares.

    They improve on a gauge that was chosen along a spanning forest, which puts a loop's whole error on one entry.
    """
    from scipy.sparse.linalg import lsqr

    k, n = columns.shape
    steps, points = np.divmod(np.arange(k * n), n)
    weight = 0.0 if scalars is None else n**-0.5
    places = np.tile(np.arange(k * n), 3), np.concatenate([points, columns.ravel(), n + steps])
    system = sp.coo_array((np.repeat([1.0, -1.0, weight], k * n), places), shape=(k * n, n + k)).tocsr()
    change = lsqr(system, misfits.ravel(), atol=1e-6, btol=1e-6, iter_lim=max(50, _SPREAD_WORK // (k * n)))[0]
    return gauge + change[:n], None if scalars is None else scalars + weight * change[n:]


def _measured(
    entries: _RowPeaks, exponents: Array, modulus: int, gauge: Array | None, scalars: Array | None
) -> MonomialModel:
    """The model with these exponents and this rephasing, and its proved errors. Nothing that came before is trusted."""
    columns = entries.columns
    phases, errors = roots_of_unity(modulus)[exponents], []
    if gauge is not None:
        gauge = np.exp(1j * _TURN * gauge)
        phases = phases * gauge * gauge[columns].conj()
        errors += [phase_error(gauge)] * 2
    if scalars is not None:
        scalars = np.exp(1j * _TURN * scalars)
        phases = phases * scalars[:, None]
        errors.append(phase_error(scalars))
    each = root_error(modulus)
    if errors:
        each += product_of_phases(*errors) * (1 + each)
    rounding = up(each * math.sqrt(columns.shape[1])) if each else 0.0
    differences, error = entries.values - phases, rounding
    if differences.any() or entries.dust.any():
        error = up(float(np.hypot(norms(differences[:, None]), entries.dust).max()) + rounding)
    images = [Monomial(*image) for image in zip(columns, phases, strict=True)]
    return MonomialModel(columns, exponents, modulus, gauge, scalars is not None, error, images, rounding)
