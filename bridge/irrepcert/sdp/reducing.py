"""`reduce`: the small program that a symmetry leaves, and the way back. Nothing here needs to be trusted."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError, LimitError
from ..numerics.rounding import Array
from .data import real_vector
from .forms import selection, symmetric_rows
from .group.automorphisms import ProgramGraph
from .group.equations import Equations, independent_rows, reciprocal, row_norms, scaled_rows, violations
from .group.indices import Indices
from .group.invariants import ConePart, DenseInvariants, Invariants, OrbitInvariants
from .group.symmetry import Symmetry, SymmetryTest, found_symmetry, given_symmetry
from .problem import Problem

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
        lift_x: _Map,
        lift_y: _Map,
        order: Callable[[], int | None],
        note: str = "",
        shift: Array | float = 0.0,
    ) -> None:
        self.original, self.problem, self.note = original, problem, note
        self._lift_x, self._lift_y, self._order, self._shift = lift_x, lift_y, order, shift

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
            x = self._lift_x(_of_length(x, "x", len(small.c)))
        if y is not None:
            y = self._lift_y(_of_length(y, "y", len(small.b), len(small.b) + small.multiplier_count))
            y = y if ray else y + self._shift
        return x, y

    def __repr__(self) -> str:
        group = self.note or _group_of_order(self.order)
        return f"program:  {_sizes(self.original)}\nsymmetry: {group}\nreduced:  {_sizes(self.problem)}"


def _group_of_order(order: int | None) -> str:
    if order is None:
        return "infinite, or of unknown order"
    if order >= 10**30:
        return f"of order about 10^{round(order.bit_length() * np.log10(2))}"
    return "none" if order == 1 else f"of order {order}"


def _sizes(problem: Problem) -> str:
    K, m = problem.K, len(problem.b)
    parts = [f"{K[key]} {name}" for key, name in (("f", "free"), ("l", "linear")) if K[key]]
    for key, one, several in (("q", "a second-order cone", "second-order cones"), ("s", "a matrix", "matrices")):
        sizes, counts = np.unique(K[key], return_counts=True)
        listed = [f"{size} ({k} times)" if k > 1 else str(size) for size, k in zip(sizes, counts, strict=True)][::-1]
        if listed:
            parts.append(f"{one if len(K[key]) == 1 else several} of size {', '.join(listed)}")
    if problem.nonnegative:
        parts.append("X >= 0")
    return "; ".join([f"{m} constraint{'' if m == 1 else 's'}", *parts])


def _of_length(value: Any, name: str, *lengths: int) -> Array:
    result = real_vector(value, name)
    if len(result) not in lengths:
        raise InputError(f"{name} has {len(result)} entries, but the reduced program's has {lengths[0]}")
    return result


def _with_symmetric_rows(problem: Problem) -> Any:
    """A with symmetric matrices in its rows. It usually has them already, which a random vector shows quickly."""
    A, probe = problem.A, np.random.default_rng(0).random(len(problem.c)) - 0.5
    is_symmetric = (np.abs(A @ probe - A @ problem.transposed(probe)) <= 1e-13 * row_norms(A)).all()
    return A if is_symmetric else symmetric_rows(problem, A)


def _unreduced(problem: Problem, A: Any, note: str) -> ReducedProgram:
    """The program itself, less its dependent equations."""
    kept = independent_rows(A, problem.b)
    options = {"factor": problem.factor, "offset": problem.offset}
    small = Problem(problem.A[kept], problem.b[kept], problem.c, problem.K, problem.nonnegative, **options)

    def lift_y(y: Array) -> Array:
        return np.concatenate([selection(kept, len(problem.b)) @ y[: len(kept)], y[len(kept) :]])

    return ReducedProgram(problem, small, np.copy, lift_y, lambda: 1, note)


def _open_signs(invariants: OrbitInvariants, A: Any, b: Array) -> Array:
    """The orbits of entries that need a constraint to be ≥ 0: those off the diagonals, unless Ax = b fixes them so."""
    equations = Equations(A, b)
    value = equations.solution()
    freedom = equations.without_rows(np.random.default_rng(0).standard_normal(A.shape[1]))
    settled = (np.abs(freedom) < 1e-11) & (value >= -1e-13 * np.abs(value).max())
    return np.flatnonzero(invariants.off_diagonal & ~settled)


def _without_rounding(A: Any) -> Any:
    """A without the entries that are at the level of rounding next to the rest of their row."""
    A = sparse.csr_array(A)
    A.data[np.abs(A.data) <= 1e-15 * np.repeat(row_norms(A), np.diff(A.indptr))] = 0
    A.eliminate_zeros()
    return A


def _reduced(
    problem: Problem, equations: Equations, c: Array, invariants: Invariants, group: Symmetry
) -> ReducedProgram:
    folded = invariants.fold(equations.A)
    kept, count = independent_rows(folded, problem.b, invariants.error), folded.shape[1]
    # Each row that is kept is scaled back to the length that it had in the large program.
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

    # With the small program's y, c − Aᵀy is in the cone only once it is averaged over the group. So the lifted y is
    # the one whose Aᵀy is that average, plus a constant shift if the group changes c by a combination of the rows.
    def lift_y(y: Array) -> Array:
        combination = equations.A.T @ (selection(kept, len(problem.b)) @ (scale * y[: len(kept)]))
        lifted = equations.coefficients(invariants.average(combination))
        if not problem.nonnegative:
            return lifted
        multipliers = invariants.unfold(selection(signs, count) @ y[len(kept) :])
        return np.concatenate([lifted, multipliers[problem.matrix_start :]])

    moving, shift = c - invariants.average(c), np.zeros(1)
    if np.abs(moving).max() > 1e-11 * np.abs(c).max():
        shift = np.pad(equations.coefficients(moving), (0, problem.multiplier_count))
    return ReducedProgram(problem, small, lambda x: invariants.unfold(W @ x), lift_y, group.order, shift=shift)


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
    A, c = _with_symmetric_rows(problem), problem.symmetric_part(problem.c)
    symmetry = problem.symmetry if symmetry is None else symmetry
    if symmetry is False:
        return _unreduced(problem, A, "not used, as asked")
    equations = Equations(A, problem.b)
    solution = equations.solution()
    if violations(A, problem.b, solution).max(initial=0) > 1e-6:
        return _unreduced(problem, A, "not used, since the equations seem to have no solution")
    graph = partial(ProgramGraph, indices, A, c)
    if symmetry is not None:
        group = given_symmetry(symmetry, indices, SymmetryTest(indices, equations, solution), graph)
    else:
        try:
            group = found_symmetry(graph(signs=False), indices)
        except LimitError as limit:
            return _unreduced(problem, A, f"not known, since {limit}. You can give it yourself")
    if not group.elements:
        return _unreduced(problem, A, "")
    invariants = (DenseInvariants if group.permutations is None else OrbitInvariants)(indices, group)
    if not any(part.size for part in invariants.parts):
        return _unreduced(problem, A, "not used, since it would leave no variable")
    return _reduced(problem, equations, c, invariants, group)
