"""What `decompose` and `repair` return."""

import math
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics import checks, foreign
from ..numerics.blocks import Label, by_label
from ..numerics.rounding import Array, adjoint, any_complex, times_power_of_two
from ..report import Verdict
from ..sources import Combined
from ..views.report import Report
from ..views.table import SEARCHED
from .coordinates import Coordinates
from .encoding import WIDTHS, decode, encode
from .layout import Layout


class Reduction:
    """A complete decomposition, with its proof. It is truthy only if that is certified.

    report: what `certify` said of `bases` and `components`. Its `p` covers every attempt, and `error`.
    bases, components: a basis and a label for each block.
    dimensions, multiplicities, types: one for each component, in the order in which the labels first appear.
        A type is "real", "complex" or "quaternionic"; None over ℂ, or if it is not proved.
    error: for an invariant X, B⁻¹XB is within error·‖X‖₂ of the matrix that `reduce(X)` stands for. Infinite if that
        is not proved.
    changes: what `repair` did, in sentences.
    """

    def __init__(self, layout: Layout, coordinates: Coordinates, report: Report, error: float, source: Combined | None):
        groups = by_label(layout.labels).values()
        if report.verdict is Verdict.REFUTED:
            assumed = report.assumptions
            report = replace(report, assumptions=replace(assumed, notes=[*assumed.notes, SEARCHED]))
        self.report, self.error, self.changes = report, error, layout.changes
        self.bases: list[Array] = layout.bases
        self.components: list[Label] = layout.labels
        self.dimensions = [report.blocks[group[0]].dimension for group in groups]
        self.multiplicities = [len(group) for group in groups]
        self.types = [report.blocks[group[0]].type for group in groups]
        self._widths, self._coordinates, self._source = layout.widths, coordinates, source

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

    @property
    def basis(self) -> Array:
        """B, all bases side by side: n×n."""
        return self._coordinates.basis

    @property
    def projection(self) -> Array:
        """B⁻¹, as computed. It is B† if B is orthonormal."""
        return self._coordinates.projection

    def _require_proof(self) -> None:
        if not self:
            raise InputError(f"the decomposition is {self.report.verdict}, so it reduces nothing: {self.report.reason}")
        if self.error == math.inf:
            needed = self.report.samples_needed
            advice = f"Give {needed} samples" if needed else "Give more accurate images, or better conditioned ones"
            raise InputError(f"the blocks are certified, but no bound on the error of reducing is proved. {advice}")

    def _matrix(self, value: object, name: str) -> tuple[Any, int]:
        """A checked n×n matrix with its entries scaled to about 1, and the power of two that undoes the scaling."""
        array, n = checks.numeric(value, name), self.report.dimension
        if array.shape != (n, n):
            raise InputError(f"{name} must be {n}x{n}, but has shape {array.shape}")
        sparse = array.tocsr(copy=True) if checks.is_sparse(array) else None
        if sparse is not None:
            sparse.sum_duplicates()
        values = checks.doubles(array if sparse is None else sparse.data, name)
        if self.report.field == "R" and any_complex(values):
            raise InputError(f"{name} is complex, but the decomposition is over R; decompose with field='C'")
        exponent = int(np.frexp(np.abs(values).max(initial=0))[1])
        values = times_power_of_two(values, -exponent)
        return values if sparse is None else type(sparse)((values, sparse.indices, sparse.indptr), (n, n)), exponent

    def _reduce(self, value: object, name: str, average: bool) -> list[Array]:
        matrix, exponent = self._matrix(value, name)
        blocks, moved = self._coordinates.reduce(matrix)
        # In badly conditioned coordinates `error` is far above what is really dropped, and would let anything pass.
        limit = math.inf
        if not self._coordinates.orthonormal:
            size = float(np.linalg.norm(matrix.data if checks.is_sparse(matrix) else matrix))
            limit = 10 * math.sqrt(len(self.bases)) * max(self.report.options.epsilon, 1e-9) * size
        if not average and (excess := self._coordinates.excess(blocks, moved, self.error, limit)) is not None:
            raise InputError(
                f"{name} does not commute with the representation: reducing would drop a part of size about "
                f"{math.ldexp(excess, min(exponent, 1000)):.2g}. Pass average=True to reduce its average over the group"
            )
        if self._coordinates.orthonormal and abs(matrix - matrix.conj().T).max() == 0:
            blocks = [(block + adjoint(block)) / 2 for block in blocks]
        return [times_power_of_two(block, exponent) for block in blocks]

    def reduce(self, X: object, *, average: bool = False) -> list[Any]:
        """The small blocks of a matrix that commutes with the representation, one for each component.

        Args:
            X: an n×n matrix, dense or sparse; or a list or stack (r, n, n) of them.
            average: reduce the average of ρXρ⁻¹ over the group, so that X need not be invariant.

        Returns:
            A list of blocks; for a list of matrices, one such list for each. A component of m copies has an m×m
            block, which is complex over ℂ and for complex type. For quaternionic type it is 2m×2m and complex.

        Raises:
            InputError: X is not invariant, or the decomposition is not certified.
        """
        self._require_proof()
        average = checks.flag(average, "average")
        plain = isinstance(X, np.ndarray) and X.ndim < 3 and X.dtype != object
        if not (plain or checks.is_sparse(X) or foreign.is_matrix(X)):
            X = checks.items(X, "X")
            if not X or checks.numeric(X[0], "X").ndim != 1:
                return [self._reduce(entry, f"X, matrix {i}", average) for i, entry in enumerate(X, 1)]
        return self._reduce(X, "X", average)

    def _block(self, value: object, name: str, m: int, width: int) -> Array:
        block, size = np.atleast_2d(checks.dense(checks.numeric(value, name), name)), m * (2 if width == 4 else 1)
        if block.shape != (size, size):
            raise InputError(f"{name} must be {size}x{size}, but has shape {block.shape}")
        if self.report.field == "R" and width == 1 and any_complex(block):
            raise InputError(f"{name} is complex, but its component is of real type")
        nearest = decode(encode(block, width), width)
        if not np.abs(nearest - block).max() <= 1e-6 * np.abs(block).max():
            raise InputError(f"{name} is of quaternionic type, so its 2x2 tiles must be [[a, b], [-conj(b), conj(a)]]")
        return nearest

    def expand(self, blocks: object) -> Array:
        """The invariant n×n matrix with these blocks, one for each component: the inverse of `reduce`."""
        self._require_proof()
        entries = checks.items(blocks, "blocks")
        if len(entries) != len(self._widths):
            raise InputError(f"blocks has {len(entries)} entries for {len(self._widths)} components")
        shapes = enumerate(zip(entries, self.multiplicities, self._widths, strict=True), 1)
        return self._coordinates.expand([self._block(entry, f"block {i}", m, w) for i, (entry, m, w) in shapes])

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a job file (MAT) that `irrepcert certify` proves again. An existing file needs `overwrite`."""
        from .saving import save

        assert self._source is not None, "only the backend of Octave and MATLAB has none, and they save for themselves"
        save(path, self._source, self.bases, self.components, self.report, checks.flag(overwrite, "overwrite"))
