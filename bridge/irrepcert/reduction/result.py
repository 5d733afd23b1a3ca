"""What `decompose` and `repair` return."""

import math
import numbers
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics import checks, foreign
from ..numerics.block_lists import LARGEST_DENSE, BlockList
from ..numerics.blocks import Label
from ..numerics.memory import limited
from ..numerics.rounding import Array, adjoint, any_complex, times_power_of_two
from ..numerics.sparse import as_dense, in_doubles
from ..report import Verdict
from ..sources import Combined
from ..views.report import Report
from ..views.table import SEARCHED
from .coordinates.base import Allowed, Coordinates, NotInvariant
from .encoding import WIDTHS, with_quaternion_tiles
from .layout import Layout, as_column


class Reduction:
    """A complete decomposition, with its proof. It is truthy only if that is certified.

    report: what `certify` said of `bases` and `components`. Its `p` covers every attempt, and `error`.
    components: a label for each block.
    dimensions, multiplicities, types: one for each component, in the order in which the labels first appear.
        A type is "real", "complex" or "quaternionic"; None over ℂ, or if it is not proved.
    error: for an invariant X, B⁻¹XB is within error·‖X‖₂ of the matrix that `reduce(X)` stands for. Infinite if that
        is not proved.
    changes: what `repair` did, in sentences.
    sparse: whether `bases`, `basis`, `projection` and `sector` are SciPy sparse arrays.
    """

    def __init__(
        self,
        layout: Layout,
        coordinates: Coordinates,
        report: Report,
        error: float,
        source: Combined | None,
        sparse: bool = False,
    ) -> None:
        if report.verdict is Verdict.REFUTED:
            assumed = report.assumptions
            report = replace(report, assumptions=replace(assumed, notes=[*assumed.notes, SEARCHED]))
        self.report, self.error, self.changes, self.sparse = report, error, layout.changes, sparse
        self.components: list[Label] = layout.labels
        # Going backwards leaves each label with its first block.
        firsts, counts = dict(zip(layout.labels[::-1], report.blocks[::-1], strict=True)), Counter(layout.labels)
        self.dimensions = [firsts[label].dimension for label in counts]
        self.multiplicities = list(counts.values())
        self.types = [firsts[label].type for label in counts]
        self._bases, self._widths, self._coordinates, self._source = layout.bases, layout.widths, coordinates, source

    def __bool__(self) -> bool:
        return bool(self.report)

    def __repr__(self) -> str:
        report, kinds = self.report, (f" ({name})" if name in WIDTHS else "" for name in self.types)
        parts = [f"{m} x {d}{kind}" for m, d, kind in zip(self.multiplicities, self.dimensions, kinds, strict=True)]
        shown = " + ".join(parts if len(parts) <= 24 else [*parts[:20], f"{len(parts) - 20} more"])
        head = f"{report.verdict} over {report.field}: {report.dimension} = {shown} (copies x dimension)"
        return "\n".join(
            [head, f"error {self.error:.1e}, p = {report.p:.2g}" if self else report.reason, *self.changes]
        )

    @cached_property
    def bases(self) -> Sequence[Any]:
        """A basis for each block. Very many sparse ones are made only as they are read."""
        if isinstance(self._bases, BlockList):
            return self._bases if self.sparse else self._bases.dense()
        return [_as_kind(as_column(basis), True) for basis in self._bases] if self.sparse else self._bases

    @cached_property
    def basis(self) -> Any:
        """B, all bases side by side: n×n."""
        return _as_kind(self._coordinates.basis(), self.sparse)

    @cached_property
    def projection(self) -> Any:
        """B⁻¹, as computed. It is B† if B is orthonormal."""
        if self._coordinates.orthonormal:
            return self.basis.conj(copy=False).T if self.sparse else adjoint(self.basis)
        return _as_kind(self._coordinates.projection(), self.sparse)

    def _require_proof(self) -> None:
        if not self:
            raise InputError(f"the decomposition is {self.report.verdict}, so it reduces nothing: {self.report.reason}")
        if self.error == math.inf:
            needed = self.report.samples_needed
            advice = f"Give {needed} samples" if needed else "Give more accurate images, or better conditioned ones"
            raise InputError(f"the blocks are certified, but no bound on the error of reducing is proved. {advice}")

    def _matrix(self, value: object, name: str) -> tuple[Any, int]:
        """A checked n×n matrix with entries of moderate size, and the power of two that undoes its scaling."""
        array, n = checks.numeric(value, name), self.report.dimension
        if array.shape != (n, n):
            raise InputError(f"{name} must be {n}x{n}, but has shape {array.shape}")
        matrix: Any = in_doubles(array, name, "csr") if checks.is_sparse(array) else checks.doubles(array, name)
        values: Array = matrix.data if checks.is_sparse(matrix) else matrix
        if self.report.field == "R" and any_complex(values):
            raise InputError(f"{name} is complex, but the decomposition is over R; decompose with field='C'")
        if 1e-100 < abs(np.vdot(values, values)) < 1e100:
            return matrix, 0
        exponent = int(np.frexp(np.abs(values).max(initial=0))[1])
        return _scaled(matrix, -exponent), exponent

    def _component(self, component: object) -> int:
        count = len(self._widths)
        if (
            isinstance(component, bool)
            or not isinstance(component, numbers.Integral)
            or not 0 <= int(component) < count
        ):
            raise InputError(f"component must be a whole number from 0 to {count - 1}, not {component!a:.60}")
        return int(component)

    def _reduce(self, value: object, name: str, average: bool, component: int | None) -> Any:
        matrix, exponent = self._matrix(value, name)
        allowed = None if average else Allowed(self.error, self.report.options.epsilon)
        try:
            with limited(f"reducing {name}"):
                blocks = self._coordinates.reduce(matrix, component, allowed)
        except NotInvariant as excess:
            raise InputError(
                f"{name} does not commute with the representation: reducing would drop a part of size about "
                f"{math.ldexp(excess.size, min(exponent, 1000)):.2g}. Check that every generator is a symmetry of it. "
                "average=True would reduce its average over the group, which is another matrix: its eigenvalues, and "
                "the optimum of a program that holds it, are in general not yours"
            ) from None
        blocks = [_scaled(_as_kind(block, self.sparse and checks.is_sparse(matrix)), exponent) for block in blocks]
        return blocks if component is None else blocks[0]

    def reduce(self, X: object, *, average: bool = False, component: int | None = None) -> Any:
        """The small blocks of a matrix that commutes with the representation, one for each component.

        Args:
            X: an n×n matrix, dense or sparse; or a list or stack (r, n, n) of them.
            average: reduce the average of ρXρ⁻¹ over the group. Unless X is invariant, that is another matrix.
            component: give only this component's block. Components count from 0, in the order of `dimensions`.

        Returns:
            A list of blocks, or the one block; for a list of matrices, one such result for each. A component of m
            copies has an m×m block, which is complex over ℂ and for complex type. For quaternionic type it is 2m×2m
            and complex. The blocks are sparse if X and the reduction are.

        Raises:
            InputError: X is not invariant, or the decomposition is not certified.
        """
        self._require_proof()
        chosen = checks.flag(average, "average"), None if component is None else self._component(component)
        plain = isinstance(X, np.ndarray) and X.ndim < 3 and X.dtype != object
        if not (plain or checks.is_sparse(X) or foreign.is_matrix(X)):
            X = checks.items(X, "X")
            if not X or checks.numeric(X[0], "X").ndim != 1:
                return [self._reduce(entry, f"X, matrix {i}", *chosen) for i, entry in enumerate(X, 1)]
        return self._reduce(X, "X", *chosen)

    def sector(self, component: int) -> Any:
        """The matrix V with XV = V·X_i for every invariant X, where X_i is `reduce(X, component=i)`.

        If v is an eigenvector of X_i, then Vv is one of X. For an orthonormal basis V†V = I, so X_i = V†XV, which needs
        only products with X. Components count from 0, in the order of `dimensions`.
        """
        self._require_proof()
        return _as_kind(self._coordinates.sector(self._component(component)), self.sparse)

    def _block(self, value: object, name: str, m: int, width: int) -> Any:
        array, size = checks.numeric(value, name), m * (2 if width == 4 else 1)
        block = in_doubles(array, name, "csr") if checks.is_sparse(array) else np.atleast_2d(checks.dense(array, name))
        if block.shape != (size, size):
            raise InputError(f"{name} must be {size}x{size}, but has shape {block.shape}")
        if self.report.field == "R" and width == 1 and any_complex(block):
            raise InputError(f"{name} is complex, but its component is of real type")
        nearest = with_quaternion_tiles(block, np.full(size, width == 4))
        if width == 4 and not abs(nearest - block).max() <= 1e-6 * abs(block).max():
            raise InputError(f"{name} is of quaternionic type, so its 2x2 tiles must be [[a, b], [-conj(b), conj(a)]]")
        return nearest

    def expand(self, blocks: object) -> Any:
        """The invariant n×n matrix with these blocks, one for each component: the inverse of `reduce`.

        In a sparse reduction it is sparse if a block is, or if n is above 20,000.
        """
        self._require_proof()
        entries = checks.items(blocks, "blocks")
        if len(entries) != len(self._widths):
            raise InputError(f"blocks has {len(entries)} entries for {len(self._widths)} components")
        shapes = enumerate(zip(entries, self.multiplicities, self._widths, strict=True), 1)
        checked = [self._block(entry, f"block {i}", m, w) for i, (entry, m, w) in shapes]
        sparse = self.sparse and (self.report.dimension > LARGEST_DENSE or any(map(checks.is_sparse, checked)))
        with limited("expanding"):
            return _as_kind(self._coordinates.expand(checked), sparse)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a job file (MAT) that `irrepcert certify` proves again. An existing file needs `overwrite`."""
        from .saving import save

        assert self._source is not None, "only the backend of Octave and MATLAB has none, and they save for themselves"
        with limited("saving"):
            save(path, self._source, self.bases, self.components, self.report, checks.flag(overwrite, "overwrite"))


def _as_kind(matrix: Any, sparse: bool) -> Any:
    """The matrix as a SciPy sparse array, or as a dense one."""
    if not sparse:
        return as_dense(matrix)
    from scipy.sparse import csr_array

    return matrix if checks.is_sparse(matrix) else csr_array(matrix)


def _scaled(matrix: Any, exponent: int) -> Any:
    """A dense or "csr" matrix times a power of two."""
    if not exponent:
        return matrix
    if not checks.is_sparse(matrix):
        return times_power_of_two(matrix, exponent)
    return type(matrix)((times_power_of_two(matrix.data, exponent), matrix.indices, matrix.indptr), matrix.shape)
