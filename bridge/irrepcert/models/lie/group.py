"""From generators of a Lie algebra to a few elements of its connected group. See docs/proofs/lie.md.

A matrix that nearly commutes with these elements is proved to commute nearly with the whole group.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...errors import ImageError
from ...numerics.checks import is_sparse
from ...numerics.given_images import as_image
from ...numerics.images import Image, Monomial, as_sparse
from ...numerics.leeway import STORAGE, entry_rounding, is_rounding
from ...numerics.printed import bound
from ...numerics.rounding import UNIT, Array, norm, times_power_of_two, unit_exponent, up
from .adjoints import generate_all_traceless, require_adjoints, without_partner
from .element import TERMS, Element, size
from .exact import ExactAlgebra, exact_algebra
from .gap import Gap, casimir_gap, fills_unitary_algebra, gap_of_unitary_algebra
from .span import AMPLIFIED, SPARSE_COST, Inexact, Span, check_entries, check_work

# The exponentials together hold at most this many entries.
_MAX_ENTRIES = 2**27
# Up to this dimension dense arithmetic is the quicker.
_SMALL = 32
# A direction that comes from a residual below this is pointed out, since it may be noise.
_FAINT = 1e-6
# The largest algebra in which exact arithmetic looks for an adjoint that floating point has not found.
_RESCUED = 64
_ADJOINTS = "the Lie algebra that the exact matrices generate holds their adjoints"


@dataclass(frozen=True)
class ConnectedGroup:
    """A few elements of a connected group, such that sup f ≤ weight · max f(image) for every length f = ‖ρYρ† − Y‖.

    elements: a nearly orthonormal basis of the Lie algebra.
    exponentiate: gives the images, and a bound on their distance from the exponentials of the exact elements.
    gap: the Casimir gap λ of the exact elements; 0 if the algebra could not be worked out.
    unproved: one sentence for each thing that is taken on trust.
    note: why the weight is infinite, if it is; or else a remark on how the matrices were read.
    semisimple: the algebra has no centre, so the weight also holds for ‖ρYρᵀ − Y‖.
    estimate: what to add to each element's error, for the things that are taken on trust.
    """

    elements: list[Element]
    exponentiate: Callable[[], tuple[list[Image], float]]
    gap: float
    unproved: list[str]
    note: str
    semisimple: bool = False
    estimate: float = 0.0

    @property
    def basis(self) -> list[Any]:
        """The elements as matrices."""
        return [element.matrix for element in self.elements]

    @property
    def weight(self) -> float:
        """The factor from the images to the whole group. It is infinite if the algebra could not be worked out."""
        return weight_of(self.elements, self.gap)

    @cached_property
    def _exponentials(self) -> tuple[list[Image], float]:
        return self.exponentiate()

    @property
    def images(self) -> list[Image]:
        """The exponentials. They are mostly dense, so they are formed only when they are asked for."""
        return self._exponentials[0]

    @property
    def error(self) -> float:
        """A bound on each image's distance from an exact group element, if `unproved` holds."""
        total = self._exponentials[1]
        return up(total + self.estimate * max(each.step for each in self.elements)) if self.estimate else total


def weight_of(elements: Sequence[Element], gap: float) -> float:
    """`ConnectedGroup.weight`, for a basis with this Casimir gap."""
    steps = np.array([element.step for element in elements])
    # On exp(tX), ‖[X, Y]‖ ≤ π/(2t) · f. The walk method takes the weight for a diameter, so it is a whole number.
    return float(np.ceil(up(2 * norm(math.pi / 2 / steps) / math.sqrt(gap)))) if gap > 0 else math.inf


def _scaled(matrix: Any, relative: float, absolute: float) -> Inexact:
    """The matrix times the power of 2 that brings its largest entry near 1, so that a small one counts in full.

    Its error is `relative` times its norm, plus `absolute` before the scaling.
    """
    values: Array = matrix.data if is_sparse(matrix) else matrix
    exponent = unit_exponent(values)
    values = times_power_of_two(values, exponent)
    if is_sparse(matrix):
        matrix = matrix.copy()
        matrix.data = values
    else:
        matrix = values
    with np.errstate(over="ignore"):
        return Inexact(matrix, up(relative * size(matrix) + min(1e30, float(np.ldexp(absolute, exponent)))))


def _parts(given: Sequence[Inexact]) -> list[Inexact]:
    """The anti-Hermitian A and B with M = A − iB, for each M. All are made real if their errors allow for that."""
    parts = [
        Inexact(part, up(each.error + UNIT * size(part)))
        for each in given
        for part in ((each.matrix - each.matrix.conj().T) / 2, (each.matrix + each.matrix.conj().T) * 0.5j)
    ]
    if not all(size(part.matrix.imag) <= part.error for part in parts):
        return parts
    return [Inexact(part.matrix.real, up(part.error + size(part.matrix.imag))) for part in parts]


def _exponentials(span: Span) -> tuple[list[Image], float]:
    """The exponential of each basis element, and a bound on their distance from those of the exact elements."""
    n, images, largest = span.n, [], 0.0
    if not len(span):
        return [Monomial(np.arange(n), np.ones(n))], 0.0
    if span.sparse:
        # A diagonal matrix stays so, and any other is taken to fill in, as far as the limit on entries lets it.
        filled = [
            x.matrix.nnz for x in span.elements if x.matrix.count_nonzero() > np.count_nonzero(x.matrix.diagonal())
        ]
        check_work(8 * TERMS * SPARSE_COST * sum(filled) * min(n, _MAX_ENTRIES / len(span) / n) / 4, len(span), n)
    else:
        check_work(8 * TERMS * len(span) * n**3, len(span), n)
    for element in span.elements:
        matrix, error = element.exponential(_MAX_ENTRIES // len(span))
        images.append(as_image(matrix, "an exponential"))
        largest = max(largest, error)
    return images, largest


def _gap(span: Span) -> Gap | None:
    """The gap of a closed span, or None if none can be proved."""
    if not len(span):
        return Gap(math.inf)
    return gap_of_unitary_algebra(span) if fills_unitary_algebra(span) else casimir_gap(span)


def _near(error: float) -> str:
    return f"within {bound(error) if error else 'rounding'} of exact ones"


def rough_basis(matrices: Sequence[Image]) -> list[Any]:
    """A sparse basis of the algebra that the matrices seem to generate. It is quick to find, and nothing is proved."""
    _check_size(matrices)
    # A bracket of two sparse matrices has about this many terms.
    check_entries(4 * max(int(np.count_nonzero(image.values)) for image in matrices) ** 2 // matrices[0].n)
    span = Span(_parts([_scaled(as_sparse(image), 1e-10, 0.0) for image in matrices]))
    span.close()
    return [element.matrix for element in span.elements]


def _check_size(matrices: Sequence[Image]) -> None:
    """Refuse at once what `Span` would refuse after long work."""
    check_entries(2 * len(matrices) * max(int(np.count_nonzero(image.values)) for image in matrices))


def connected_group(
    matrices: Sequence[Image], errors: Sequence[float], stated: bool, discrete: Sequence[Image], discrete_error: float
) -> ConnectedGroup:
    """The group of the least compact algebra that holds the matrices and that the discrete images normalise.

    errors: how far each matrix may be from an exact one, beside the rounding of doubles.
    stated: the caller gave these errors, so nothing more is put down to the caller's arithmetic.
    """
    _check_size(matrices)
    n, error = matrices[0].n, max(errors)
    sparse = n > _SMALL and all(8 * np.count_nonzero(image.values) <= n * n for image in matrices)
    plain, others = (
        [as_sparse(image) if sparse else image.dense() for image in images] for images in (matrices, discrete)
    )
    roundings = [STORAGE if stated else entry_rounding(image.values, n, image.single) for image in matrices]
    given = [_scaled(*each) for each in zip(plain, roundings, errors, strict=True)]
    conjugators = [Inexact(matrix, discrete_error) for matrix in others]
    unpaired = without_partner(given)
    if unpaired:
        try:
            require_adjoints(given, conjugators, unpaired)
        except ImageError:
            # Floating point loses an adjoint among ill-conditioned matrices, where exact arithmetic still shows it.
            # Only whole numbers qualify: rounded entries, taken as they stand, generate all traceless matrices.
            whole = not (error or discrete_error) and all(image.is_integral for image in matrices)
            if not whole or exact_algebra(_RESCUED, plain, others, False, computed=not stated) is None:
                raise
    # What must be taken on trust about adjoints, unless the algebra is proved to be exact.
    adjoints = [_ADJOINTS] if unpaired else []

    span = Span(_parts(given), conjugators, slack=1.0 if error or stated else 2.0)
    if not span.close() or (gap := _gap(span)) is None:
        return _undecided(given, span, error, adjoints)
    exact, real = None, not span.rows.imag.any()
    is_exact = (
        not error and fills_unitary_algebra(span) and (not unpaired or generate_all_traceless(given, conjugators))
    )
    if not (is_exact or error or discrete_error):
        exact = exact_algebra(len(span), plain, others, real, computed=not stated)
        is_exact = exact is not None
    unproved = (
        [] if is_exact else [_assumed_algebra(span, real, error, discrete_error if discrete else None), *adjoints]
    )
    estimate = 0.0
    if not is_exact and not error:
        if not span.defect <= AMPLIFIED * max(discrete_error, *roundings):
            return _undecided(given, span, error, adjoints)
        estimate = 2 * span.defect / math.sqrt(min(gap.value, 1.0))
    if gap.weights is not None and not (exact and exact.has_weights(gap.weights)):
        unproved.append(
            "the charges (joint eigenvalues of the algebra's centre) that agree to within their error are equal, "
            f"which leaves {gap.weights} distinct"
        )
        estimate += gap.merged

    later, remarks = partial(_exponentials, span), _remarks(span, exact)
    return ConnectedGroup(
        span.elements, later, gap.value, unproved, remarks, gap.semisimple, estimate if span.elements else 0.0
    )


def _assumed_algebra(span: Span, real: bool, error: float, discrete_error: float | None) -> str:
    """The assumption that an exact algebra lies next to the matrices. Without discrete images, their error is None."""
    if discrete_error is None:
        claim = f"the matrices lie {_near(error)}"
    elif discrete_error > error and not is_rounding(discrete_error, math.sqrt(span.n)):
        claim = f"the matrices lie {_near(error)}, and the discrete images {_near(discrete_error)},"
    else:
        claim = f"the matrices and discrete images lie {_near(error)}"
    size_of = f"real matrices, of dimension {len(span)}" if real else f"dimension {len(span)}"
    return f"{claim} that generate a compact Lie algebra of {size_of}"


def _remarks(span: Span, exact: ExactAlgebra | None) -> str:
    """What the caller should know about how the matrices were read; empty if there is nothing."""
    remarks = []
    if span.faintest < _FAINT:
        remarks.append(
            f"part of it comes from a term of relative size {span.faintest:.1g}; if that is noise, give image_error"
        )
    if exact is not None and exact.merged:
        remarks.append("entries that differ only by rounding were read as equal")
    return "; ".join(remarks)


def _one_by_one(given: Sequence[Inexact]) -> tuple[list[Image], float]:
    """As `_exponentials`, for each part of the given matrices alone."""
    images: list[Image] = []
    total = 0.0
    for part in _parts(given):
        line = Span([part])
        line.close(brackets=False)
        found, own_error = _exponentials(line)
        images, total = images + found, max(total, own_error)
    return images, total


def _undecided(given: Sequence[Inexact], span: Span, error: float, adjoints: list[str]) -> ConnectedGroup:
    """The result when the algebra is not known. The given matrices' exponentials can still refute a block."""
    obstacle = (
        "the Lie algebra could not be worked out: a bracket, or a difference of charges, is too large to be an error "
        "and too small to compute with. Give more accurate matrices, or an image_error that covers it"
    )
    unproved = [f"the matrices lie {_near(error)}", *adjoints] if error or adjoints else []
    return ConnectedGroup(span.elements, partial(_one_by_one, given), 0.0, unproved, obstacle)
