"""`reduce`: the small program that a symmetry leaves, and the way back. Nothing here needs to be trusted."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError, LimitError
from ..numerics.rounding import Array
from .group.automorphisms import ProgramGraph
from .group.equations import Equations, independent_rows, reciprocal, row_norms, scaled_rows, symmetric_rows, violations
from .group.indices import Indices
from .group.invariants import ConePart, DenseInvariants, Invariants, OrbitInvariants
from .group.symmetry import Checker, Symmetry, found, given
from .problem import Problem, vector

_Map = Callable[[Array], Array]


class ReducedProgram:
    """A small program with the optimum of a larger one.

    problem: the small program.
    original: the large one.
    note: why no symmetry was used; empty if one was, or if there is none.
    """

    def __init__(
        self,
        original: Problem,
        problem: Problem,
        maps: tuple[_Map, _Map],
        order: Callable[[], int | None],
        note: str = "",
        shift: Array | float = 0.0,
    ) -> None:
        self.original, self.problem, self.note = original, problem, note
        self._maps, self._order, self._shift = maps, order, shift

    @cached_property
    def order(self) -> int | None:
        """The order of the group that was used: 1 for no symmetry, and None if it is infinite or not known."""
        return self._order()

    def lift(self, x: Any = None, y: Any = None, *, ray: bool = False) -> tuple[Any, Any]:
        """The original program's x and y for those of the small one. They have the same values c·x and b·y.

        Either may be None. With `nonnegative`, y ends with the multipliers of X ≥ 0, as `verify` takes them. Pass `ray`
        if y is a proof of infeasibility, and not a solution.
        """
        small = self.problem
        if x is not None:
            x = self._maps[0](_of_length(x, "x", len(small.c)))
        if y is not None:
            multipliers = (len(small.c) - small.matrix_start) * small.nonnegative
            y = self._maps[1](_of_length(y, "y", len(small.b), len(small.b) + multipliers))
            y = y if ray else y + self._shift
        return x, y

    def __repr__(self) -> str:
        group = {1: "none", None: "infinite, or of unknown order"}.get(self.order) or f"of order {_shown(self.order)}"
        lines = [f"program:  {_sizes(self.original)}", f"symmetry: {self.note or group}"]
        return "\n".join([*lines, f"reduced:  {_sizes(self.problem)}"])


def _shown(order: int | None) -> str:
    return str(order) if (order or 0) < 10**30 else f"about 10^{round((order or 1).bit_length() * np.log10(2))}"


def _sizes(problem: Problem) -> str:
    K, m = problem.K, len(problem.b)
    parts = [f"{K[key]} {name}" for key, name in (("f", "free"), ("l", "linear")) if K[key]]
    for key, one, several in (("q", "a second-order cone", "second-order cones"), ("s", "a matrix", "matrices")):
        sizes, counts = np.unique(K[key], return_counts=True)
        listed = [f"{size} ({k} times)" if k > 1 else str(size) for size, k in zip(sizes, counts, strict=True)][::-1]
        if listed:
            parts.append(f"{one if len(K[key]) == 1 else several} of size {', '.join(listed)}")
    return "; ".join([f"{m} constraint{'' if m == 1 else 's'}", *parts, *(["X >= 0"] if problem.nonnegative else [])])


def _of_length(value: Any, name: str, *lengths: int) -> Array:
    result = vector(value, name)
    if len(result) not in lengths:
        raise InputError(f"{name} has {len(result)} entries, but the reduced program's has {lengths[0]}")
    return result


def _spread(values: Array, places: Array, length: int) -> Array:
    result = np.zeros(length)
    result[places] = values
    return result


def _unreduced(problem: Problem, A: Any, note: str) -> ReducedProgram:
    """The program itself, less its dependent equations."""
    kept, m = independent_rows(A, problem.b), len(problem.b)
    options = {"factor": problem.factor, "offset": problem.offset}
    small = Problem(problem.A[kept], problem.b[kept], problem.c, problem.K, problem.nonnegative, **options)

    def lift_y(y: Array) -> Array:
        return np.concatenate([_spread(y[: len(kept)], kept, m), y[len(kept) :]])

    return ReducedProgram(problem, small, (np.copy, lift_y), lambda: 1, note)


def _open_signs(invariants: OrbitInvariants, A: Any, b: Array) -> Array:
    """The orbits whose entries must be told to be ≥ 0: neither on a diagonal, nor fixed at such a value by Ax = b."""
    equations = Equations(A, b)
    value = equations.solution()
    freedom = equations.without_rows(np.random.default_rng(0).standard_normal(A.shape[1]))
    settled = (np.abs(freedom) < 1e-11) & (value >= -1e-13 * np.abs(value).max())
    return np.flatnonzero(invariants.off_diagonal & ~settled)


def _without_rounding(A: Any) -> Any:
    A = sparse.csr_array(A)
    A.data[np.abs(A.data) <= 1e-15 * np.repeat(row_norms(A), np.diff(A.indptr))] = 0
    A.eliminate_zeros()
    return A


def _reduced(
    problem: Problem, equations: Equations, c: Array, invariants: Invariants, group: Symmetry
) -> ReducedProgram:
    folded = invariants.fold(equations.A)
    kept, count = independent_rows(folded, problem.b, invariants.error), folded.shape[1]
    # A merged row gets the length that it had before.
    norms = row_norms(folded[kept])
    scale = np.where(norms > 0, equations.norms[kept] * reciprocal(norms), 1.0)
    A, b = scaled_rows(folded[kept], scale), problem.b[kept] * scale

    # X ≥ 0 becomes a linear variable for each orbit of entries, and an equation that gives it the orbit's value.
    signs = (
        _open_signs(invariants, A, b) if problem.nonnegative and isinstance(invariants, OrbitInvariants) else kept[:0]
    )
    slack = ConePart("l", len(signs), sparse.csr_array((count, len(signs))))
    parts = sorted((part for part in [slack, *invariants.parts] if part.size), key=lambda part: "flqs".index(part.kind))
    K: dict[str, Any] = {kind: [part.size for part in parts if part.kind == kind] for kind in "flqs"}
    W = sparse.csr_array(sparse.hstack([part.columns for part in parts], format="csr"))
    values = W[signs] - sparse.eye_array(len(signs), W.shape[1], k=sum(K["f"]))
    small = Problem(
        _without_rounding(sparse.vstack([A @ W, values])),
        np.concatenate([b, np.zeros(len(signs))]),
        _without_rounding((invariants.restrict(c) @ W)[None]),
        K,
        factor=problem.factor,
        offset=problem.offset,
    )

    # The dual's c − Aᵀy is in the cone once it is averaged over the group. The lifted y is the one that gives it.
    def lift_y(y: Array) -> Array:
        combination = equations.A.T @ _spread(scale * y[: len(kept)], kept, len(problem.b))
        lifted = equations.coefficients(invariants.average(combination))
        if not problem.nonnegative:
            return lifted
        multipliers = invariants.unfold(_spread(y[len(kept) :], signs, count))
        return np.concatenate([lifted, multipliers[problem.matrix_start :]])

    moving, shift = c - invariants.average(c), np.zeros(1)
    if np.abs(moving).max() > 1e-11 * np.abs(c).max():
        shift = np.pad(equations.coefficients(moving), (0, (len(c) - problem.matrix_start) * problem.nonnegative))
    return ReducedProgram(problem, small, (lambda x: invariants.unfold(W @ x), lift_y), group.order, shift=shift)


def reduce(problem: Problem, symmetry: object = None) -> ReducedProgram:
    """Reduce a semidefinite program by its symmetry.

    Args:
        problem: a `Problem`.
        symmetry: any source, or a list of matrices that generate a group. An image ρ sends X to ρXρᵀ, where X is all
            the program's matrices along one diagonal. It may be preceded by the action on the other variables. Left
            out, the symmetry is the one that came with the program's file, or else it is looked for among the signed
            permutations. False uses none.

    Returns:
        A `ReducedProgram`. With no symmetry, its program is the given one, less dependent constraints.

    Raises:
        InputError: `symmetry` does not preserve the program.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be an irrepcert.sdp.Problem, not {type(problem).__name__}; a file needs `load`")
    indices = Indices(problem)
    A, c = symmetric_rows(problem.A, indices), indices.symmetric(problem.c)
    symmetry = problem.symmetry if symmetry is None else symmetry
    if symmetry is False:
        return _unreduced(problem, A, "not used, as asked")
    equations = Equations(A, problem.b)
    solution = equations.solution()
    if violations(A, problem.b, solution).max(initial=0) > 1e-6:
        return _unreduced(problem, A, "not used, since the equations seem to have no solution")

    def graph(signs: bool) -> ProgramGraph:
        return ProgramGraph(problem, indices, A, c, signs)

    if symmetry is not None:
        group = given(symmetry, indices, Checker(problem, indices, equations, solution), graph)
    else:
        try:
            group = found(graph(False), indices)
        except LimitError as limit:
            return _unreduced(problem, A, f"not known, since {limit}. You can give it yourself")
    if not group.elements:
        return _unreduced(problem, A, "")
    invariants = (DenseInvariants if group.permutations is None else OrbitInvariants)(indices, group)
    if not any(part.size for part in invariants.parts):
        return _unreduced(problem, A, "not used, since it would leave no variable")
    return _reduced(problem, equations, c, invariants, group)
