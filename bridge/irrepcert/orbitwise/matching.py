"""Guesses which blocks are equivalent, and the bases in which they carry the same matrices. Nothing here is trusted."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from ..numerics.blocks import towards_unitary
from ..numerics.random_products import RandomProducts
from ..numerics.rounding import Array, adjoint, norms
from ..numerics.runs import clustered, positions_of
from .action import MonomialAction
from .stacks import Stack

# Blocks that find no leader are tried this many times, each time with so many new products of the generators.
_ROUNDS, _PRODUCTS = 4, 10
_MAX_STEPS = 300
_FLAT = 1e-10
# Matrices that differ by less than this, for each of their rows, are equal to rounding.
_EQUAL = 2e-14
_BATCH = 2**21


def _times(left: Array, right: Array) -> Array:
    return np.asarray(left * right if right.shape[-2:] == (1, 1) else left @ right)


def _words(matrices: Array, seed: int) -> list[Array]:
    """The generators' matrices (…, k, d, d), and then products of them that depend on the seed alone."""
    generators = list(np.moveaxis(matrices, -3, 0))
    products = RandomProducts(generators, _times, np.random.default_rng(seed), 3, fresh=1.0)
    return [*generators, *islice(products, _PRODUCTS)]


def _batches(matrices: Array, members: Array) -> list[Array]:
    size = (len(matrices[0]) + _PRODUCTS) * matrices.shape[-1] ** 2
    return np.array_split(members, min(len(members), math.ceil(len(members) * size / _BATCH)))


def _signatures(matrices: Array, seed: int) -> Array:
    """Three numbers for each block that depend only on its character, and on the seed.

    Most single words may have trace 0, so these are traces of products of random sums of words and their inverses.
    """
    words = np.array([np.broadcast_to(np.eye(matrices.shape[-1]), matrices[:, 0].shape), *_words(matrices, seed)])
    sums = np.tensordot(np.random.default_rng(seed).standard_normal((4, len(words))) / math.sqrt(len(words)), words, 1)
    first, second = _times(sums[0], sums[1]), _times(sums[2], sums[3])
    mixed = np.einsum("pij,pij->p", first, second.conj())
    return np.array([mixed.real, mixed.imag, np.einsum("pii->p", first).real])


def _by_characters(matrices: Array, members: Array, noise: float, rng: np.random.Generator) -> list[Array]:
    """The members in classes whose characters seem to agree. Each class keeps their order."""
    seed, classes = int(rng.integers(2**32)), np.zeros(len(members), np.intp)
    for values in np.hstack([_signatures(matrices[own], seed) for own in _batches(matrices, members)]):
        classes = clustered(classes, values, 1e-9 + 1e3 * noise**2)
    return [members[own] for own in positions_of(classes)]


def _misfits(theirs: Array, ours: Array, turns: Array) -> Array:
    return np.asarray(norms(theirs @ turns[:, None] - turns[:, None] @ ours).max(axis=1))


def descend(
    gradient: Callable[[Array], Array],
    inner: Callable[[Array, Array], Any],
    points: Array,
    floor: Any,
    flat: float,
    steps: int,
) -> tuple[Array, Any]:
    """Projects on the null space of a quadratic form, by so many conjugate gradients; and estimates the error left.

    gradient: half the gradient of the form, which is positive semidefinite.
    inner: the real inner product. It may give one number for each point of a stack, and each then descends on its own.
    floor: the squared gradient at which a point stops.
    flat: a point also stops at a direction with less curvature. That lies in the null space, and only noise bends it.
    """
    residual = direction = -gradient(points)
    size = inner(residual, residual)
    active, flattest = size > floor, np.ones_like(size)
    for _ in range(steps):
        if not active.any():
            break
        image = gradient(direction)
        curvature, length = inner(direction, image), inner(direction, direction)
        active &= curvature > flat * length
        flattest = np.minimum(flattest, np.divide(curvature, length, out=np.ones_like(size), where=active))
        step = np.divide(size, curvature, out=np.zeros_like(size), where=active)
        points, residual = points + step * direction, residual - step * image
        size, before = inner(residual, residual), size
        direction = residual + np.divide(size, before, out=np.zeros_like(size), where=active) * direction
        active &= size > floor
    return points, np.sqrt(size) / flattest


def _descended(turns: Array, pairs: Sequence[tuple[Array, Array]]) -> Array:
    """Each Q, moved by conjugate gradients to the nearest one with A′Q = QA for all these pairs (A′, A)."""
    backs = [(adjoint(theirs), adjoint(ours)) for theirs, ours in pairs]

    def half_gradient(points: Array) -> Array:
        gaps = (theirs @ points - points @ ours for theirs, ours in pairs)
        return np.asarray(sum(theirs @ gap - gap @ ours for gap, (theirs, ours) in zip(gaps, backs, strict=True)))

    def inner(one: Array, other: Array) -> Array:
        return np.asarray(np.einsum("pij,pij->p", one.conj(), other).real[:, None, None])

    floor = (2e-16 * len(pairs)) ** 2 * inner(turns, turns)
    turns = descend(half_gradient, inner, turns, floor, _FLAT, _MAX_STEPS)[0]
    flat = turns.reshape(len(turns), -1)
    sizes = np.maximum(np.sqrt(np.vecdot(flat, flat).real), 1e-300)
    return np.asarray(turns * (math.sqrt(turns.shape[-1]) / sizes)[:, None, None])


def _intertwiners(theirs: Array, ours: Array, rng: np.random.Generator) -> Array:
    """For each set of matrices A′ (p, k, d, d), a unitary Q with A′Q = QA for ours (k, d, d), if there is one."""
    (p, k, d, _), seed = theirs.shape, int(rng.integers(2**32))
    pairs = list(zip(_words(theirs, seed), _words(ours, seed), strict=True))
    start = np.tile(np.eye(d) + rng.standard_normal((d, d)) / math.sqrt(d), (p, 1, 1))
    # Long words speed up the descent. The generators alone then remove what the rounding of those words left.
    turns = _descended(_descended(start, pairs[:k] + pairs[k + 1 :: 2]), pairs[:k])
    # A multiple of an irreducible has intertwiners that are not unitary. Otherwise this changes only the rounding.
    return towards_unitary(turns)


def match(matrices: Array, leaks: Array, rng: np.random.Generator) -> tuple[Array, dict[int, Array]]:
    """For each block, the first that seems equivalent to it; and by block, the unitary that makes their matrices equal.

    matrices: (p, k, d, d), the generators on each block. A block whose matrices agree as they are gets no unitary.
    leaks: (p,), about how far each block is from invariant.
    """
    d, leaders, left = matrices.shape[-1], np.arange(len(matrices)), np.arange(len(matrices))
    turns: dict[int, Array] = {}
    for number in range(1, _ROUNDS + 1):
        if len(left) < 2:
            break
        unmatched = [left[:0]]
        for members in _by_characters(matrices, left, float(leaks[left].max()), rng):
            first, others = members[0], members[1:]
            misfits = norms(matrices[others] - matrices[first]).max(axis=1)
            equal = misfits <= _EQUAL * d + 10 * (leaks[others] + leaks[first])
            leaders[others[equal]], others = first, others[~equal]
            for own in _batches(matrices, others) if len(others) else ():
                found = _intertwiners(matrices[own], matrices[first], rng)
                allowed = (1e-9 if number == _ROUNDS else 10 * _EQUAL * d) + 100 * (leaks[own] + leaks[first])
                fit = _misfits(matrices[own], matrices[first], found) <= allowed
                leaders[own[fit]] = first
                turns.update(zip(own[fit].tolist(), found[fit], strict=True))
                # Other words get another try, at these blocks and their leader.
                if not fit.all():
                    unmatched += [own[~fit], members[:1]]
        left = np.unique(np.concatenate(unmatched))
    return leaders, turns


@dataclass(frozen=True)
class Survey:
    """A guess, with no proof, at which blocks are invariant and which are equivalent.

    leaks: for each block, about how far a generator moves it; infinite if its columns seem dependent.
    leaders: for each block, the one that it is to be tied to. A leader, or a block that leaks, names itself.
    mixes: by block, the matrix Q for which BQ is orthonormal and carries its leader's matrices, unless Q = I.
    matrices: by leader, the generators (k, d, d) on its basis BQ.
    """

    leaks: Array
    leaders: Array
    mixes: dict[int, Array]
    matrices: dict[int, Array]


def _orthonormalising(stack: Stack) -> tuple[Array, Array]:
    """Which blocks are not orthonormal, and for each of them the matrix that makes it so."""
    d = stack.dimension
    squares = adjoint(stack.values) @ stack.values
    skewed = ~(norms(squares - np.eye(d)) <= 1e-12 * d)
    squares = np.nan_to_num(squares[skewed], nan=0, posinf=0, neginf=0)
    scales = 1 / np.sqrt(np.maximum(np.einsum("pii->pi", squares).real, 1e-300))[:, :, None]
    values, vectors = np.linalg.eigh(squares * scales * scales.swapaxes(1, 2))
    roots = np.sqrt(np.where(values > 1e-12, values, np.nan))
    mixes = scales * (vectors / roots[:, None]) @ adjoint(vectors)
    # That leaves an error that grows as the square of the condition number, and would pass for a leak. Newton's steps
    # toward the polar factor remove it.
    for _ in range(2 if d > 1 else 0):
        mixed = stack.values[skewed] @ mixes
        mixes = mixes - mixes @ (adjoint(mixed) @ mixed - np.eye(d)) / 2
    return skewed, mixes


def survey(
    stacks: Sequence[Stack],
    action: MonomialAction,
    allowed: float,
    rng: np.random.Generator,
    ranks: Array | None = None,
) -> Survey:
    """Match the blocks that leak no more than is allowed.

    ranks: a number for each block. Among equivalent blocks, one with the least number becomes the leader.
    """
    count = max(int(stack.blocks.max()) for stack in stacks) + 1
    ranks = np.zeros(count) if ranks is None else ranks
    leaks, heights, firsts = np.zeros(count), np.zeros(count, np.intp), np.zeros(count, np.intp)
    found = Survey(leaks, np.arange(count), {}, {})
    by_dimension: dict[int, list[tuple[Array, Array]]] = {}
    with np.errstate(all="ignore"):
        for stack in stacks:
            skewed, mixes = _orthonormalising(stack)
            if skewed.any():
                stack = replace(stack, values=stack.values.copy())
                stack.values[skewed] = stack.values[skewed] @ mixes
                found.mixes.update(zip(stack.blocks[skewed].tolist(), mixes, strict=True))
            back, matrices = adjoint(stack.values), []
            for image in action.model.images:
                moved = stack.moved(image, action.place)
                matrices.append(back @ moved)
                leak = norms(moved - _times(stack.values, matrices[-1]))
                leaks[stack.blocks] = np.maximum(leaks[stack.blocks], np.nan_to_num(leak, nan=np.inf, posinf=np.inf))
            heights[stack.blocks], firsts[stack.blocks] = stack.rows.shape[1], stack.rows[:, 0]
            by_dimension.setdefault(stack.dimension, []).append((stack.blocks, np.stack(matrices, axis=1)))
    for parts in by_dimension.values():
        blocks, stacked = (np.concatenate(each) for each in zip(*parts, strict=True))
        # A leader should leak little, and share few orbits with the other leaders.
        rough = np.ceil(np.log10(np.clip(leaks[blocks], 1e-12, 1)))
        order = np.lexsort((firsts[blocks], heights[blocks], rough, ranks[blocks]))
        order = order[leaks[blocks[order]] <= allowed]
        blocks, stacked = blocks[order], stacked[order]
        leaders, turns = match(stacked, leaks[blocks], rng)
        found.leaders[blocks] = blocks[leaders]
        found.matrices.update((int(blocks[i]), stacked[i].copy()) for i in np.unique(leaders))
        for i, turn in turns.items():
            mix = found.mixes.get(j := int(blocks[i]))
            found.mixes[j] = turn if mix is None else mix @ turn
    return found
