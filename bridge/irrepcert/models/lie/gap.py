"""The Casimir gap: Σ‖[X_a, Y]‖² ≥ λ‖R‖², where R is the part of Y that is orthogonal to the commutant."""

import math
from dataclasses import dataclass

import numpy as np

from ...errors import LimitError
from ...numerics.checked_algebra import orthonormality_defect, singular_range
from ...numerics.rounding import UNIT, Array, down, gamma, norm, product_error, residual_norm, up
from ...numerics.runs import clustered
from ...numerics.sparse import as_dense
from .element import Element, product_rounding, size
from .span import MAX_SKEW, Inexact, Span

MAX_DIAGONALISED = 4096


@dataclass(frozen=True)
class Gap:
    """A proved Casimir gap.

    value: λ, for the exact elements of a span. It is infinite if they are all scalars.
    weights: how many joint eigenvalues of the centre were told apart; None if none were taken as equal.
    merged: how far the centre's matrices must move, as computed, for those taken as equal to be so.
    semisimple: the algebra has no centre, so that λ is a gap for each of its representations.
    """

    value: float
    weights: int | None = None
    merged: float = 0.0
    semisimple: bool = False


def fills_unitary_algebra(span: Span) -> bool:
    """Prove that the algebra contains su(n), the only subalgebra of u(n) with one dimension fewer."""
    return span.n > 1 and len(span) >= span.n**2 - 1 and span.skew() <= MAX_SKEW


def gap_of_unitary_algebra(span: Span) -> Gap | None:
    """The gap of su(n) or u(n), which is 2n.

    Every (traceless) anti-Hermitian matrix is in this algebra, so each element's error is replaced by its distance from
    the nearest such matrix.
    """
    n = span.n
    for a, element in enumerate(span.elements):
        matrix = as_dense(element.matrix)
        trace = abs(np.trace(matrix)) / math.sqrt(n) + 2 * gamma(n, True) if len(span) < n * n else 0.0
        span.elements[a] = Element(element.matrix, up(norm(matrix + matrix.conj().T) / 2 + float(trace)))
    return Gap(down(2 * n * (1 - span.skew()))) if span.skew() <= MAX_SKEW else None


def casimir_gap(span: Span) -> Gap | None:
    """The gap of a closed span of anti-Hermitian matrices, or None if its errors are too large to prove one."""
    d, omega = len(span), span.skew()
    if not omega <= MAX_SKEW:
        return None
    constants, miss = span.structure()
    # The map T: v ↦ ([X_a, v])_a gives the Killing form as T†T. `action` is within `error` of its matrix in the
    # exactly orthonormal basis next to ours.
    action = constants.transpose(0, 2, 1).reshape(d * d, d)
    error = up(1.1 * miss + 4 * omega * norm(action))
    values, vectors = np.linalg.eigh(action.T @ action)
    # No nonzero eigenvalue of the Killing form is below floor², that of the spin (n − 1)/2.
    floor = down(math.sqrt(24 / span.n**3))
    z = int(np.count_nonzero(values < floor**2 / 4))
    centre, rest = vectors[:, :z], vectors[:, z:]
    slant = orthonormality_defect(vectors)
    if not slant <= MAX_SKEW:
        return None
    root = math.inf
    if z < d:
        root = down(down(singular_range(action @ rest)[0] - product_error(action, rest)) / (1 + slant) - error)
    if not root > 0:
        return None
    semisimple = down(3 / 8 * root**2 * (1 - omega))
    if z == 0:
        return Gap(semisimple, semisimple=True)
    # This bounds ‖TZ‖ for the combinations Z of the exact elements, with the coefficients `centre`, taken together.
    leak = up(1.1 * (residual_norm(action, centre) + miss))
    if not up(1.1 * leak) < min(floor, root / 2):
        return None
    # The rows are within `error` of a basis of the exact centre, whose Gram matrix is at most (1 + ω)(1 + slant).
    flat = span.rows.view(float)
    error = leak / root + norm(span.errors) * (1 + slant) + product_error(centre.T, flat)
    weights, error, eigenvectors = _joint_weights(span, (centre.T @ flat).view(complex), up(error))
    if not error < math.inf:
        return None
    clusters = _clusters(weights, error)
    # Charges are taken as equal only if the errors allow for moving all of them at once.
    if not _spread(weights, clusters) <= span.slack * error:
        return None
    if z == d and not all(_is_constant(each, eigenvectors, clusters, span.slack) for each in span.given):
        return None
    gap = _separation(weights, clusters, error)
    if not gap.value > 0:
        return None
    return Gap(min(semisimple, down(gap.value * (1 - omega) / (1 + omega) / (1 + slant))), gap.weights, gap.merged)


def _joint_weights(span: Span, rows: Array, error: float) -> tuple[Array, float, Array | None]:
    """Diagonalise the centre, whose flattened basis `rows` is within `error` of an exact one.

    Returns its n weights (joint eigenvalues) as rows, a bound on their distance from the exact ones, all together, and
    the eigenvectors, or None if the centre is diagonal already.
    """
    n, (row, column) = span.n, np.divmod(span.support, span.n)
    weights = np.zeros((n, len(rows)))
    outside = norm(rows[:, row != column])
    if outside <= error:
        weights[row[row == column]] = rows[:, row == column].imag.T
        return weights, up(error + outside), None
    if n > MAX_DIAGONALISED:
        raise LimitError(
            f"the Lie algebra's centre is not diagonal, and n = {n} is above the limit of {MAX_DIAGONALISED} for "
            "diagonalising it. Use a basis in which the charges are diagonal"
        )
    # Any combination will do that tells the weights apart: the residuals judge the result.
    mixed = span.matrix(-1j * (np.random.default_rng(0).uniform(1, 2, len(rows)) @ rows))
    vectors = np.linalg.eigh(as_dense(mixed))[1]
    omega, length = orthonormality_defect(vectors), norm(vectors)
    misses = []
    for j, flat in enumerate(rows):
        hermitian = span.matrix(-1j * flat)
        moved = hermitian @ vectors
        weights[:, j] = np.vecdot(vectors.T, moved.T).real
        top = float(np.abs(weights[:, j]).max())
        rounding = (product_rounding(hermitian)[1] + 2 * UNIT * top) * length
        # For the exact H and the polar factor Q of the vectors V, ‖HQ − QΛ‖ ≤ ‖HV − VΛ‖ / σ_min(V).
        misses.append(norm(moved - vectors * weights[:, j]) + rounding)
    error = up((norm(np.array(misses)) + error * (1 + omega)) / (1 - omega)) if omega < 0.5 else math.inf
    return weights, error, vectors


def _clusters(weights: Array, error: float) -> Array:
    """A number 0, 1, … for each weight. Weights that the error does not tell apart get the same number."""
    together = np.zeros(len(weights), np.intp)
    labels = np.column_stack([clustered(together, values, 4 * error) for values in weights.T])
    return np.unique(labels, axis=0, return_inverse=True)[1].ravel()


def _spread(values: Array, clusters: Array) -> float:
    """The distance from these rows to the nearest ones that are equal within each cluster."""
    offsets = values - values[np.unique(clusters, return_index=True)[1][clusters]]
    means = np.array([np.bincount(clusters, column) for column in offsets.T]) / np.bincount(clusters)
    return float(np.linalg.norm(offsets - means.T[clusters]))


def _is_constant(given: Inexact, eigenvectors: Array | None, clusters: Array, slack: float) -> bool:
    """Whether a given element of a commutative algebra is, to within its error, a scalar on each cluster's space."""
    matrix, allowed = given.matrix, slack * given.error
    if eigenvectors is None:
        rows, columns = matrix.nonzero()
        inside = (rows != columns) & (clusters[rows] == clusters[columns])
        diagonal = matrix.diagonal()
        coupling = float(np.linalg.norm(matrix[rows[inside], columns[inside]])) if inside.any() else 0.0
    else:
        moved, diagonal, coupling = matrix @ eigenvectors, np.zeros(len(clusters), complex), 0.0
        for cluster in np.flatnonzero(np.bincount(clusters) > 1):
            inside = clusters == cluster
            block = eigenvectors[:, inside].conj().T @ moved[:, inside]
            diagonal[inside] = block.diagonal()
            coupling = math.hypot(coupling, float(np.linalg.norm(block - np.diag(block.diagonal()))))
        allowed += 4 * gamma(len(clusters), True) * size(matrix)
    return math.hypot(_spread(diagonal.imag[:, None], clusters), coupling) <= allowed


def _separation(weights: Array, cluster: Array, error: float) -> Gap:
    """The least squared distance between exact weights of different clusters; 0 if that cannot be bounded."""
    from scipy.spatial import KDTree

    firsts = np.unique(cluster, return_index=True)[1]
    offsets = weights - weights[firsts[cluster]]
    radius = up(float(np.linalg.norm(offsets, axis=1).max()))
    nearest = down(float(KDTree(weights[firsts]).query(weights[firsts], k=2)[0][:, 1].min()))
    distance = max(0.0, nearest - up(2 * (radius + error)))
    return Gap(down(distance**2), len(firsts) if len(firsts) < len(weights) else None, norm(offsets))
