"""What `decompose` and `repair` return."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from os import PathLike
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics import checks
from ..numerics.block_lists import LARGEST_DENSE, BlockList
from ..numerics.blocks import Label
from ..numerics.images import Image
from ..numerics.memory import limited
from ..numerics.rounding import Array, adjoint
from ..numerics.sparse import as_dense
from ..report import Verdict
from ..sources import Combined
from ..views.irreps import as_rows
from ..views.report import Report
from ..views.table import SEARCHED
from .arguments import as_kind, checked_block, checked_component, checked_matrix, for_each, scaled
from .bases.encoding import WIDTHS
from .bases.layout import Layout, as_column
from .coordinates.base import Allowed, Coordinates, NotInvariant
from .coordinates.forms import Forms
from .coordinates.restricting import Restrictor, image_matrix
from .coordinates.turning import in_turned_basis, turned, turned_list
from .naming.picking import index_of

_AVERAGE = (
    "average=True would reduce its average over the group, which is another matrix: its eigenvalues, and the optimum "
    "of a program that holds it, are in general not yours"
)


class Reduction:
    """A complete decomposition, with its proof. It is truthy only if that is certified, and prints as a table.

    report: what `certify` said of `bases` and `components`. Its `p` covers every attempt, and `error`.
    components: a label for each block.
    dimensions, multiplicities, types: one for each component, in the order in which the labels first appear.
        A type is "real", "complex" or "quaternionic"; None over ℂ, or if it is not proved. A representation in `like`
        that does not occur keeps its place, with multiplicity 0 and empty blocks.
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
        if report.verdict is Verdict.REFUTED and SEARCHED not in (assumed := report.assumptions).notes:
            report = replace(report, assumptions=replace(assumed, notes=[*assumed.notes, SEARCHED]))
        self.report, self.error, self.changes, self.sparse = report, error, layout.changes, sparse
        self.components: list[Label] = layout.labels
        # Going backwards leaves each label with its first block.
        firsts, counts = dict(zip(layout.labels[::-1], report.blocks[::-1], strict=True)), Counter(layout.labels)
        rows = [(firsts[label].dimension, count, firsts[label].type) for label, count in counts.items()]
        #: For each component, its number in the layout and the coordinates; None for one of `like` that does not occur.
        self._places: list[int | None] = list(range(len(rows)))
        for c, irrep in enumerate(report.irreps):
            if not irrep.multiplicity:
                rows.insert(c, (irrep.dimension, 0, irrep.type))
                self._places.insert(c, None)
        self.dimensions = [row[0] for row in rows]
        self.multiplicities = [row[1] for row in rows]
        self.types = [row[2] for row in rows]
        self._layout, self._widths, self._coordinates, self._source = layout, layout.widths, coordinates, source

    def __bool__(self) -> bool:
        return bool(self.report)

    def __repr__(self) -> str:
        return self._printed(first=0)

    def _printed(self, first: int) -> str:
        """The table, for a language that counts from `first`."""
        report, kinds = self.report, (f" ({name})" if name in WIDTHS else "" for name in self.types)
        parts = [f"{m} x {d}{kind}" for m, d, kind in zip(self.multiplicities, self.dimensions, kinds, strict=True)]
        shown = " + ".join(parts if len(parts) <= 24 else [*parts[:20], f"{len(parts) - 20} more"])
        head = f"{report.verdict} over {report.field}: {report.dimension} = {shown} (copies x dimension)"
        table = as_rows(report.irreps, first) if report.irreps else []
        last = f"error {self.error:.1e}, p = {report.p:.2g}" if self else report.reason
        return "\n".join([head, *table, last, *self.changes])

    @cached_property
    def _restrictor(self) -> Restrictor:
        dimensions = [d for d, m in zip(self.dimensions, self.multiplicities, strict=True) if m]
        return Restrictor(self._coordinates, self.components, dimensions, self._widths)

    @cached_property
    def bases(self) -> Sequence[Any]:
        """A basis for each block. Very many sparse ones are made only as they are read."""
        bases = self._layout.bases
        if turns := self._layout.turns:
            bases = turned_list(bases, self._restrictor, turns)
        if isinstance(bases, BlockList):
            return bases if self.sparse else bases.dense()
        return [as_kind(as_column(basis), True) for basis in bases] if self.sparse else bases

    @cached_property
    def basis(self) -> Any:
        """B, all bases side by side: n×n."""
        basis, turns = self._coordinates.basis(), self._layout.turns
        return as_kind(turned(basis, self._restrictor, turns) if turns else basis, self.sparse)

    @cached_property
    def projection(self) -> Any:
        """B⁻¹, as computed. It is B† if B is orthonormal."""
        if turns := self._layout.turns:
            inverses = {c: np.linalg.inv(turn).T for c, turn in turns.items()}
            return as_kind(turned(self._coordinates.projection().T, self._restrictor, inverses).T, self.sparse)
        if self._coordinates.orthonormal:
            return self.basis.conj(copy=False).T if self.sparse else adjoint(self.basis)
        return as_kind(self._coordinates.projection(), self.sparse)

    def _restricted(self, images: Sequence[Image]) -> list[Array]:
        """For each component that occurs, these images on its first copy, as a stack. Nothing is tested."""
        stacks = self._restrictor.stacks([image_matrix(image) for image in images])
        return [
            in_turned_basis(turn, each) if (turn := self._layout.turns.get(c)) is not None else each
            for c, each in enumerate(stacks)
        ]

    def _table(self, name: str) -> Array | None:
        rows = [getattr(irrep, name) for irrep in self.report.irreps]
        length = max((len(row) for row in rows if row is not None), default=0)
        return np.array([[math.nan] * length if row is None else row for row in rows]) if length else None

    @property
    def characters(self) -> Array | None:
        """A row for each component: the traces of the generators, or of a Lie algebra's discrete images; or None."""
        return self._table("characters")

    @property
    def highest_weights(self) -> Array | None:
        """For a Lie algebra that is not commutative, a row for each component: its Dynkin labels, [2j] for spin j."""
        return self._table("highest_weight")

    @property
    def charges(self) -> Array | None:
        """For a Lie algebra with a centre, a row for each component: the value of each matrix's part in the centre."""
        return self._table("charges")

    def index(self, characters: object = None, *, highest_weight: object = None, charges: object = None) -> int:
        """The component that has these numbers, to three decimals. An entry None fits anything.

        Components count from 0, as `reduce`, `restrict` and `sector` take them: the printed table's column "index".

        Raises:
            InputError: no component fits, or several do.
        """
        return index_of(self.report.irreps, characters, highest_weight, charges)

    def _require_proof(self) -> None:
        if not self:
            raise InputError(f"the decomposition is {self.report.verdict}, so it reduces nothing: {self.report.reason}")
        if self.error == math.inf:
            needed = self.report.samples_needed
            advice = f"Give {needed} samples" if needed else "Give more accurate images, or better conditioned ones"
            raise InputError(f"the blocks are certified, but no bound on the error of reducing is proved. {advice}")

    @property
    def _is_unitary(self) -> bool:
        return self._coordinates.orthonormal and self.report.assumptions.unitary

    @cached_property
    def _forms(self) -> Coordinates | Forms:
        if self._is_unitary:
            return self._coordinates
        basis = turned(as_dense(self._coordinates.basis()), self._restrictor, self._layout.frames)
        # The caller's own bases may be off by ε. Ours are as good as the images.
        assumed, epsilon = self.report.assumptions, self.report.options.epsilon
        noise = epsilon if self._layout.frames else min(epsilon, assumed.image_error * assumed.condition)
        allowed = Allowed(self.error, noise)
        forms = Forms(np.hsplit(basis, self._restrictor.starts[1:]), self.components, self._widths, allowed)
        if not forms.error < math.inf:
            raise InputError("the bases are too badly conditioned to reduce forms")
        return forms

    @property
    def form_error(self) -> float:
        """`reduce(X, form=True)` has, to within form_error·‖X‖₂, the eigenvalues of a matrix with X's inertia."""
        return self._forms.error if self.error < math.inf and isinstance(self._forms, Forms) else self.error

    def _chosen(self, component: object) -> list[int | None]:
        """The places of all components, or of the one that is asked for."""
        return self._places if component is None else [self._places[checked_component(component, len(self._places))]]

    def _reduce(self, average: bool, form: bool, component: int | None, value: object, name: str) -> Any:
        places = self._chosen(component)
        matrix, exponent = checked_matrix(value, name, self.report.dimension, self.report.field)
        allowed = None if average else Allowed(self.error, self.report.options.epsilon)
        try:
            with limited(f"reducing {name}"):
                reducer = self._forms if form else self._coordinates
                blocks = iter(reducer.reduce(matrix, None if component is None else places[0] or 0, allowed))
        except NotInvariant as excess:
            fault = "is not an invariant form, with M X M' = X" if form else "does not commute with the representation"
            other = "" if form or self._is_unitary else "If M X M' = X for each image M, give form=True. "
            raise InputError(
                f"{name} {fault}: reducing would drop a part of size about {_size(excess, exponent)}. Check that every "
                f"generator is a symmetry of it. {other}{_AVERAGE}"
            ) from None
        found = [np.zeros((0, 0)) if place is None else next(blocks) for place in places]
        found = [scaled(as_kind(block, self.sparse and checks.is_sparse(matrix)), exponent) for block in found]
        return found if component is None else found[0]

    def reduce(self, X: object, *, average: bool = False, component: int | None = None, form: bool = False) -> Any:
        """The small blocks of a matrix that commutes with the representation, one for each component.

        Args:
            X: an n×n matrix, dense or sparse; or a list or stack (r, n, n) of them.
            average: reduce the average of ρXρ⁻¹ over the group, or of ρXρ† for a form. Unless X is invariant, that is
                another matrix.
            component: give only this component's block. Components count from 0, in the order of `dimensions`.
            form: X has ρXρ† = X instead, as a moment matrix has. The blocks then have its inertia: see `form_error`.

        Returns:
            A list of blocks, or the one block; for a list of matrices, one such result for each. A component of m
            copies has an m×m block, which is complex over ℂ and for complex type. For quaternionic type it is 2m×2m
            and complex. The blocks are sparse if X and the reduction are.

        Raises:
            InputError: X is not invariant, or the decomposition is not certified.
        """
        self._require_proof()
        self._chosen(component)
        flags = checks.flag(average, "average"), checks.flag(form, "form")
        return for_each(X, "X", partial(self._reduce, *flags, component))

    def _restrict(self, component: int | None, value: object, name: str) -> Any:
        matrix, exponent = checked_matrix(value, name, self.report.dimension, "C")
        tolerance = 4 * max(min(self.error, 5 * self.report.options.epsilon), 1e-10)
        try:
            with limited(f"restricting {name}"):
                smalls = self._restrictor.checked(matrix, tolerance)
        except NotInvariant as excess:
            raise InputError(
                f"{name} is no image, and no combination of products of images: it is off by about "
                f"{_size(excess, exponent)}. For a matrix that commutes with the images, use reduce"
            ) from None
        for c, turn in self._layout.turns.items():
            smalls[c] = in_turned_basis(turn, smalls[c])
        found = [np.zeros((0, 0)) if c is None else scaled(smalls[c], exponent) for c in self._chosen(component)]
        return found if component is None else found[0]

    def restrict(self, M: object, *, component: int | None = None) -> Any:
        """The d×d matrix that M has on every copy of a component, for each component.

        Args:
            M: an image, a matrix of the Lie algebra, or a combination of products of these; or a list of such.
            component: give only this component's matrix.

        Raises:
            InputError: M is no such combination, or the decomposition is not certified.
        """
        self._require_proof()
        self._chosen(component)
        return for_each(M, "M", partial(self._restrict, component))

    def sector(self, component: int) -> Any:
        """The matrix V with XV = V·X_i for every invariant X, where X_i is `reduce(X, component=i)`.

        If v is an eigenvector of X_i, then Vv is one of X. For an orthonormal basis V†V = I, so X_i = V†XV, which needs
        only products with X. Components count from 0, in the order of `dimensions`.
        """
        self._require_proof()
        place = self._places[checked_component(component, len(self._places))]
        if place is None:
            return as_kind(np.zeros((self.report.dimension, 0)), self.sparse)
        if (turn := self._layout.turns.get(place)) is None or self._widths[place] > 1:
            return as_kind(self._coordinates.sector(place), self.sparse)
        # With `like`, take the first columns of the turned bases that the caller gets, which no seed changes.
        starts, first = self._restrictor.starts[self._restrictor.blocks_of(place)], turn[:, 0]
        first = first / np.linalg.norm(first)
        parts = (first[t] * self._coordinates.columns(starts + t)[0] for t in np.flatnonzero(np.abs(first) > 1e-15))
        return as_kind(sum(parts), self.sparse)

    def expand(self, blocks: object, *, form: bool = False) -> Any:
        """The invariant n×n matrix, or form, with these blocks, one for each component: the inverse of `reduce`.

        In a sparse reduction it is sparse if a block is, or if n is above 20,000.
        """
        self._require_proof()
        entries, form = checks.items(blocks, "blocks"), checks.flag(form, "form")
        if len(entries) != len(self._places):
            raise InputError(f"blocks has {len(entries)} entries for {len(self._places)} components")
        checked = []
        for i, (entry, m, place) in enumerate(zip(entries, self.multiplicities, self._places, strict=True), 1):
            block = checked_block(entry, f"block {i}", m, self._widths[place or 0], self.report.field)
            checked += [block] if m else []
        sparse = self.sparse and (self.report.dimension > LARGEST_DENSE or any(map(checks.is_sparse, checked)))
        with limited("expanding"):
            return as_kind((self._forms if form else self._coordinates).expand(checked), sparse)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a job file (MAT) that `irrepcert certify` proves again. An existing file needs `overwrite`."""
        from .saving import save

        assert self._source is not None, "only the backend of Octave and MATLAB has none, and they save for themselves"
        with limited("saving"):
            save(path, self._source, self.bases, self.components, self.report, checks.flag(overwrite, "overwrite"))


def _size(excess: NotInvariant, exponent: int) -> str:
    return f"{math.ldexp(excess.size, min(exponent, 1000)):.2g}"
