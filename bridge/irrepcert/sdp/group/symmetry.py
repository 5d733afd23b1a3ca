"""A group that acts on a program's indices: read from a source or found, and checked against the program."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...certify import Job
from ...errors import InputError, LimitError
from ...groups.points import component_numbers
from ...numerics.given_images import as_image
from ...numerics.images import Image, Monomial, stored_matrix
from ...numerics.rounding import Array
from ...numerics.runs import positions_of
from ...sources import Generators, LieAlgebra, Sampler, Samples, Source, as_combined
from .automorphisms import ProgramGraph
from .equations import Equations, reciprocal
from .indices import HEAD, LINEAR, MATRIX, TAIL, IndexMap, Indices
from .orbits import thinned

# This many random elements almost surely generate a dense subgroup.
_DRAWS = 16


@dataclass(frozen=True)
class Symmetry:
    """A group that acts on the indices of a program.

    elements: they generate the group, or a dense part of it.
    order: counts the group's elements, or gives None.
    source: what the caller gave, if anything.
    transposed: the elements are the transposes of the source's images, which act on the dual's matrices.
    error: how far the elements may be from exact ones.
    """

    elements: list[IndexMap]
    order: Callable[[], int | None]
    source: Source | None = None
    transposed: bool = False
    error: float = 0.0

    @cached_property
    def permutations(self) -> list[Monomial] | None:
        """Signed permutations that generate the group, if it consists of such."""
        found = [each.as_signed_permutation() for each in self.elements]
        return None if None in found else thinned([each for each in found if each is not None])

    def families(self, indices: Indices) -> list[Array]:
        """The indices of each family, which is a set of cones that the group moves into each other."""
        pairs = [indices.cone[np.array(each.matrix.nonzero())] for each in self.elements]
        numbers = component_numbers(len(indices.cone_sizes), *np.hstack(pairs))
        # The cone of the free numbers is counted even if it is empty.
        return [family for family in positions_of(numbers[indices.cone]) if len(family)]

    def on(self, family: Array, indices: Indices) -> Source | None:
        """The action on a family of matrices, or None if that moves nothing.

        Negating one matrix's indices changes no variable. It is added to the group of a family of several, so that
        only block diagonal matrices commute with it.
        """
        n, cones = len(family), indices.cone[family] - indices.cone[family[0]]
        finite = [each.matrix for each in self.elements if not each.infinitesimal]
        if self.permutations is not None:
            finite = [stored_matrix(each) for each in self.permutations]
        finite = [part for each in finite if not _is_scalar(part := each[family][:, family])]
        lie = [part for each in self.elements if each.infinitesimal and (part := each.matrix[family][:, family]).nnz]
        if not finite and not lie:
            return None
        source, several = self.source, bool(cones.any())
        if several:
            finite.append(sparse.diags_array(np.where(cones == 0, -1.0, 1.0)))
        if source is None or self.permutations is not None:
            return Generators(finite)
        if n == indices.n - indices.numbers == _size(source) and not (several or self.transposed):
            return source
        if lie:
            return LieAlgebra(lie, finite or None, self.error or None)
        if not isinstance(source, Sampler | Samples):
            return Generators(finite, image_error=source.image_error)
        rng = np.random.default_rng(0)

        def part_of(image: Image) -> Any:
            own = family - (indices.n - image.n)
            matrix = _matrix(image).real[own][:, own]
            signs = rng.choice([-1.0, 1.0], cones.max() + 1)[cones] if several else np.ones(n)
            return sparse.diags_array(signs) @ (matrix.T if self.transposed else matrix)

        if isinstance(source, Samples):
            return Samples([part_of(image) for image in source.images], source.image_error)
        return Sampler(lambda: part_of(as_image(source.draw(), "the sampler's image")), source.image_error)


def _size(source: Source) -> int:
    return (source.stored() or source.open(0.5).spare(1))[0].n


def _is_scalar(matrix: Any) -> bool:
    diagonal = matrix.diagonal()
    return bool(matrix.nnz == len(diagonal) and abs(diagonal[0]) == 1 and (diagonal == diagonal[0]).all())


def _matrix(image: Image) -> Any:
    """An image as a sparse matrix, without the entries that are only rounding."""
    if isinstance(image, Monomial):
        return stored_matrix(image)
    dense = image.dense()
    return sparse.csr_array(np.where(np.abs(dense) > 1e-14 * np.abs(dense).max(), dense, 0))


def _elements(source: Source) -> list[IndexMap]:
    if isinstance(source, LieAlgebra):
        # A real representation's Lie algebra holds the real and the imaginary part of each of its operators.
        matrices = [(f"Lie matrix {i}", _matrix(image)) for i, image in enumerate(source.matrices, 1)]
        parts = [IndexMap(name, part.multiply(part != 0), True) for name, M in matrices for part in (M.real, M.imag)]
        return parts + ([] if source.given_discrete is None else _elements(source.given_discrete))
    word = {"haar": "sample", "transversals": "transversal element"}.get(source.kind, "generator")
    elements = []
    for i, image in enumerate(source.stored() or source.open(0.5).spare(_DRAWS), 1):
        matrix = _matrix(image)
        if np.abs(matrix.data.imag).max(initial=0) > 1e-12:
            raise InputError(f"symmetry: {word} {i} is complex, but the program is real")
        elements.append(IndexMap(f"{word} {i}", matrix.real.multiply(matrix.real != 0)))
    return elements


def _cone_fault(element: IndexMap, indices: Indices, tolerance: float) -> str:
    """How an element fails to keep the cone K; empty if it keeps it."""
    entries = element.matrix.tocoo()
    rows, columns, kind = entries.row, entries.col, indices.kind[entries.row]
    pairs = np.unique(indices.cone[rows].astype(np.int64) * indices.n * 2 + indices.cone[columns])
    targets, sources = np.divmod(pairs, indices.n * 2)
    if element.infinitesimal:
        mixes = (targets != sources).any() or np.isin(kind, [LINEAR, HEAD]).any()
    else:
        mixes = len(pairs) != len(np.unique(indices.cone)) or len(np.unique(sources)) != len(pairs)
    if (
        mixes
        or (kind != indices.kind[columns]).any()
        or (indices.cone_sizes[targets] != indices.cone_sizes[sources]).any()
    ):
        return "does not send each part of K onto one of the same kind and size"
    if (entries.data[kind == LINEAR] < 0).any():
        return "negates a variable that must be >= 0"
    if len(own := np.flatnonzero(np.isin(indices.kind, [HEAD, TAIL]))):
        part = element.matrix[own][:, own]
        defect = part + part.T if element.infinitesimal else part @ part.T - sparse.eye_array(len(own))
        if abs(defect).max() > tolerance or (entries.data[kind == HEAD] < 0).any():
            return "does not keep t and the length of u in a second-order cone (t, u)"
    if indices.problem.nonnegative:
        permutation = element.as_signed_permutation()
        if permutation is None or indices.negated(permutation.phases)[indices.numbers :].any():
            return "is not a permutation, as the constraint X >= 0 needs"
    return ""


def _if_rounded(miss: float) -> str:
    advice = f", by a relative {miss:.0e} only. If the images or the data are rounded, give the source an image_error"
    return advice if miss < 1e-4 else ""


class SymmetryTest:
    """Tests elements on a random solution x of the equations. A symmetry sends it to a solution of the same cost.

    So a symmetry need not permute the equations, and may change c by a combination of them.
    """

    def __init__(self, indices: Indices, equations: Equations, solution: Array) -> None:
        self._indices, self._equations = indices, equations
        noise = indices.problem.symmetric_part(np.random.default_rng(0).random(len(solution)) - 0.5)
        self._x = solution + (np.abs(solution).max() or 1.0) * equations.without_rows(noise)

    def fault(self, element: IndexMap, error: float) -> str:
        """What an element breaks, as a sentence; empty if it is a symmetry."""
        problem, tolerance = self._indices.problem, 1e-9 + 10 * error
        if fault := _cone_fault(element, self._indices, tolerance):
            return f"{element.name} {fault}"
        moved = self._indices.moved(self._x, element)
        size = max(np.abs(moved).max(), np.abs(self._x).max())
        if not element.infinitesimal:
            moved -= self._x
        misses = np.abs(problem.A @ moved) * reciprocal(self._equations.norms) / size
        if len(broken := np.flatnonzero(misses > tolerance)):
            others = f" and {len(broken) - 1} more" if len(broken) > 1 else ""
            return (
                f"{element.name} breaks constraint {broken[0] + 1} (counted from 1){others}: it sends a solution of "
                f"Ax = b to an x that fails there{_if_rounded(misses.max())}"
            )
        if (miss := float(abs(problem.c @ moved) / (np.linalg.norm(problem.c) * size or 1))) > tolerance:
            return f"{element.name} keeps the constraints, but changes the objective c.x{_if_rounded(miss)}"
        return ""

    def first_fault(self, symmetry: Symmetry) -> tuple[int, str]:
        """How many elements pass before one fails, and its fault; that is empty if all pass."""
        faults = ((i, self.fault(each, symmetry.error)) for i, each in enumerate(symmetry.elements))
        return next((each for each in faults if each[1]), (len(symmetry.elements), ""))


def _as_source(value: object) -> Source:
    if isinstance(value, list | tuple | np.ndarray):
        if len(value) and np.ndim(value[0]) < 2 and not sparse.issparse(value[0]):
            raise InputError("symmetry: give a list of matrices, or Permutations(lists) for lists of indices")
        return Generators(value)
    sources = as_combined(value.source if isinstance(value, Job) else value).sources
    return next((each for each in sources if each.kind != "haar"), sources[0])


def _padded(element: IndexMap, numbers: int) -> IndexMap:
    """An element that was given on the matrices alone, and leaves the other variables as they are."""
    rest = sparse.csr_array((numbers, numbers)) if element.infinitesimal else sparse.eye_array(numbers)
    return element._replace(matrix=sparse.csr_array(sparse.block_diag([rest, element.matrix])))


def given_symmetry(
    value: object, indices: Indices, test: SymmetryTest, graph: Callable[[bool], ProgramGraph]
) -> Symmetry:
    """The caller's symmetry, which may act on x or on the dual's c − Aᵀy, and on all indices or on the matrices'.

    Raises:
        InputError: it is no symmetry of the program.
    """
    source = _as_source(value)
    elements = own = _elements(source)
    n, in_matrices = elements[0].matrix.shape[0], indices.n - indices.numbers
    if n not in (indices.n, in_matrices):
        also = f", or {indices.n}x{indices.n} to act on the other variables too" if indices.numbers > 0 else ""
        wanted = f"{in_matrices}x{in_matrices}{also}" if in_matrices else f"{indices.n}x{indices.n}"
        raise InputError(f"symmetry: its matrices are {n}x{n}, but for this program they must be {wanted}")
    if n < indices.n:
        elements = [_padded(each, indices.numbers) for each in own]
    error = (source.matrix_error if isinstance(source, LieAlgebra) else source.image_error) or 0.0
    symmetry = Symmetry(elements, lambda: source.worked_out().group_order, source, error=error)
    passed, fault = test.first_fault(symmetry)
    if not fault:
        return symmetry
    # It fails as it stands. It may be meant to act on the dual's matrices, or need to move the other variables too.
    parts = [each.as_signed_permutation() for each in own]
    if None in parts:
        turned = [each._replace(matrix=sparse.csr_array(each.matrix.T)) for each in elements]
        symmetry = replace(symmetry, elements=turned, transposed=True)
    elif n < indices.n:
        drawn = graph(any(part is not None and (part.phases < 0).any() for part in parts))
        for i, part in enumerate(parts):
            if part is not None and test.fault(elements[i], error) and (whole := drawn.extended(part)):
                elements[i] = elements[i]._replace(matrix=stored_matrix(whole))
    passed_now, fault_now = test.first_fault(symmetry)
    if not fault_now:
        return symmetry
    fault = fault_now if passed_now > passed else fault
    if n < indices.n:
        fault += (
            f". If it also moves the {indices.numbers} variables outside the matrices, "
            f"give it on all {indices.n} indices"
        )
    raise InputError(f"symmetry: {fault}")


def found_symmetry(graph: ProgramGraph, indices: Indices) -> Symmetry:
    """The signed permutations that preserve the program.

    Raises:
        LimitError: the search took too long.
    """

    def moves(g: Monomial) -> bool:
        """Whether g changes any x. Negating all indices of a matrix does not."""
        reference = np.where(indices.kind == MATRIX, g.phases[np.arange(indices.n) - indices.offset], 1)
        return bool((g.columns != np.arange(indices.n)).any() or (g.phases != reference).any())

    def order() -> int | None:
        try:
            return graph.order() if generators else 1
        except LimitError:
            return None

    generators = thinned([g for g in graph.generators() if moves(g)])
    return Symmetry([IndexMap(f"generator {i}", stored_matrix(g)) for i, g in enumerate(generators, 1)], order)
