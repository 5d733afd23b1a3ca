"""Whether the complex Lie algebra that some matrices generate holds their adjoints.

The compact algebra is built from each matrix's Hermitian and anti-Hermitian parts. If an adjoint is missing, those
parts generate a larger group than the matrices do, and a certificate for it would be wrong.
"""

from collections.abc import Sequence

import numpy as np

from ...errors import ImageError
from ...numerics.rounding import UNIT, gamma, norm, up
from .span import AMPLIFIED, MAX_SKEW, Inexact, Span, complex_span


def _adjoints(given: Sequence[Inexact]) -> list[Inexact]:
    return [Inexact(each.matrix.conj().T, each.error) for each in given]


def without_partner(given: Sequence[Inexact]) -> list[int]:
    """The indices of the matrices whose adjoint is no multiple of a given matrix.

    A Hermitian matrix is its own partner, and J₋ is that of J₊. The difference may be twice the matrix's error: its
    Hermitian and anti-Hermitian parts are then within that error of the given matrices' complex span.
    """
    both = Span(given).flatten([each.matrix for each in (*given, *_adjoints(given))])
    rows, adjoints = np.split(both, 2)
    lengths = np.maximum(np.linalg.norm(rows, axis=1), UNIT)
    overlaps = adjoints @ rows.conj().T / lengths

    def has_partner(i: int) -> bool:
        # Overlaps cannot rank matrices that are almost parallel, so all that come near the largest are tried.
        sizes = np.abs(overlaps[i])
        candidates = np.flatnonzero(sizes >= (1 - 1e-9) * sizes.max())
        multiples = (overlaps[i, j] / lengths[j] * rows[j : j + 1] for j in candidates)
        return any(up(norm(adjoints[i] - each) + 4 * UNIT * norm(each)) <= 2 * given[i].error for each in multiples)

    return [i for i in range(len(given)) if not has_partner(i)]


def require_adjoints(given: Sequence[Inexact], discrete: Sequence[Inexact], indices: Sequence[int]) -> None:
    """Raise ImageError unless these matrices' adjoints are close to the algebra. Closeness is no proof."""
    for brackets in (False, True):
        span = complex_span(given, discrete)
        span.close(brackets)
        distances, explained = span.distances(_adjoints([given[i] for i in indices]))
        # The error bounds of a badly conditioned span would explain almost any distance.
        allowed = np.minimum(2 * explained, AMPLIFIED * max(each.error for each in (*given, *discrete)))
        if not len(missing := np.flatnonzero(~(distances <= allowed))):
            return
    raise ImageError(
        f"matrices, matrix {indices[missing[0]] + 1}: its adjoint was not found in the Lie algebra that the matrices "
        "generate, for any inner product that was tried, and no compact algebra lacks one. Give each ladder operator "
        "with its adjoint, and a unitary such as a translation as discrete. Above n = 512 the basis must be "
        "orthonormal. If the matrices are only noisy, give image_error"
    )


def generate_all_traceless(given: Sequence[Inexact], discrete: Sequence[Inexact]) -> bool:
    """Prove that the complex algebra of these dense matrices is sl(n) or gl(n), both of which hold every adjoint."""
    n, traceless = given[0].matrix.shape[0], []
    for each in given:
        matrix = each.matrix - np.trace(each.matrix) / n * np.eye(n)
        traceless.append(Inexact(matrix, up(each.error + gamma(n + 3, True) * norm(each.matrix))))
    span, dimension = complex_span(traceless, discrete), 2 * (n * n - 1)
    span.close(enough=dimension)
    return len(span) >= dimension and span.skew() <= MAX_SKEW
