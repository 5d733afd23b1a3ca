"""Each rounding step by itself, held against exact arithmetic. A function returns True if it finds a fault."""

from contextlib import suppress
from fractions import Fraction

import numpy as np
from scipy import sparse

from irrepcert.sdp import bounds
from irrepcert.sdp.problem import Problem
from irrepcert.sdp.search import rank
from irrepcert.sdp.trusted import enclosures, feasible

exact = np.vectorize(Fraction, otypes=[object])


def _is_semidefinite(matrix):
    while len(matrix):
        pivot, row, matrix = matrix[0, 0], matrix[0, 1:], matrix[1:, 1:]
        if pivot < 0 or (pivot == 0 and row.any()):
            return False
        matrix = matrix - np.outer(row, row) / (pivot or 1)
    return True


def sums(rng):
    """Long sums, of one sign or cancelling."""
    count = rng.choice([1, 3, 300])
    left, right = rng.random(count), rng.choice([rng.normal(size=count), np.full(count, 0.1)])
    left = left if rng.integers(2) else np.ones(count)
    target = rng.choice([left @ right, 1e6 / 3])
    value, error = enclosures.remainders(np.array([target]), left * right, np.array([0, count]))
    return abs(Fraction(target) - exact(left) @ exact(right) - Fraction(value[0])) > error[0]


def matrices(rng):
    """Matrices within rounding, or within their radius, of singular ones."""
    n = rng.integers(2, 5)
    V = rng.normal(size=(n, n - 1)) * 2.0 ** rng.integers(-20, 20, (n, 1))
    size = np.sqrt(np.outer(*[(V * V).sum(axis=1)] * 2))
    lift = rng.choice([0, 1e-16, 1e-9])
    centre = V @ V.T + lift * np.diag(size.diagonal())
    radius = lift * rng.choice([0, 0.6, 1.2]) * size * rng.choice([np.eye(n), np.ones((n, n))])
    if rng.integers(4) == 0:
        centre[0] = centre[:, 0] = 0
        centre[0, 1] = rng.choice([0, 1e-30])
    null = np.sign(np.linalg.svd(V)[0][:, -1])
    worst = exact(centre) - exact(radius * np.outer(null, null))
    return enclosures.is_semidefinite(centre, radius) and not _is_semidefinite(worst + worst.T)


def second_order(rng):
    """Vectors within rounding, or within their radius, of the cone's boundary."""
    u, spread = rng.normal(size=3), rng.choice([0, 1e-6])
    centre, radius = (
        np.append(np.linalg.norm(u) + spread * rng.random(), u),
        spread * rng.random(4) * rng.integers(0, 2, 4),
    )
    t, far = exact(centre)[0] - exact(radius)[0], exact(abs(u)) + exact(radius[1:])
    return enclosures.in_second_order_cone(centre, radius) and t * t < far @ far


def equations(rng):
    """Two equations with one solution, which the radius must reach, whatever the hint says."""
    A = rng.normal(size=(2, 2))
    A[1] = A[0] + A[1] * 10.0 ** -rng.integers(0, 10)
    b, fold = A @ rng.normal(size=2), np.arange(2)
    (p, q), (r, s) = exact(A)
    solution = np.array([[s, -q], [-r, p]]) @ exact(b) / (p * s - q * r)
    point = solution.astype(float) + rng.choice([0, 1e-6]) * rng.normal(size=2)
    weights, scales = 10.0 ** rng.integers(-3, 4, 2), np.ones(2)
    with suppress(enclosures.NotProved):
        if rng.integers(2):
            hint = rank.RowSpace(sparse.csr_array(A), fold, weights).hint()
            hint = hint._replace(floor=hint.floor * rng.choice([1, 1, 1e4]))
        else:
            # This root matches the Gram matrix as computed, so only the rounding terms stand in the way.
            gram = (sparse.csr_array(A * weights) @ sparse.csr_array(A * weights).T).toarray()
            values, vectors = np.linalg.eigh(gram)
            root = vectors[:, 1:] * np.sqrt(values[1] - values[0])
            hint = enclosures.RankHint(weights, scales, {}, max(values[0], 2e-16 * values[1]), root)
        radius = enclosures.Solvable(sparse.csr_array(A), b, fold, hint).radius(point)
        return bool((abs(exact(point) - solution) > exact(radius)).any())
    return False


def slack(rng):
    """max y with c − a·y ≥ 0 is c/a. The rounded quotient is as often too large as too small."""
    a, c = rng.random(2) + 0.5
    problem = Problem([[a, 1], [-1, 0]], [1, 0], [c, 1e9], {"l": 2})
    y = np.array([(c + 1e6) / a, 1e6])
    hint = enclosures.RankHint(np.ones(2), np.zeros(0), {}, 0.0, None)
    with suppress(enclosures.NotProved):
        feasible.DualProof(problem, np.arange(0), hint).bound(y)
        return Fraction(c) - Fraction(a) * Fraction(y[0]) + 10**6 < 0
    return False


def reporting(rng):
    """The last rounding goes outwards."""
    problem = Problem([[1]], [1], [1], {"l": 1}, factor=rng.normal(), offset=rng.normal())
    bound = Fraction(int(rng.integers(1, 1000)), 21)
    ends = [feasible.reported(problem, bound, is_upper) for is_upper in (False, True)][:: int(np.sign(problem.factor))]
    return not ends[0] <= Fraction(problem.factor) * bound + Fraction(problem.offset) <= ends[1]


def gram(rng):
    """Two rows whose many small squares all round upwards, so that they seem more independent than they are."""
    small = np.full(40, np.sqrt(rng.uniform(1.2e-16, 1.5e-16)))
    A = sparse.csr_array(np.block([[small, 1, small, 0 * small, 0 * small], [0 * small, 1, 0 * small, small, small]]))
    computed = (A @ A.T).toarray()
    floor = computed.diagonal().min() - 1
    root = np.column_stack([np.ones(2), np.sqrt(computed.diagonal() - 1 - floor)])
    hint = enclosures.RankHint(np.ones(A.shape[1]), np.ones(2), {}, floor, root)
    with suppress(enclosures.NotProved):
        least, rows = Fraction(enclosures.Solvable._least_singular(A.copy(), hint)), exact(A.toarray())
        return not _is_semidefinite(rows @ rows.T - least**2 * np.eye(2, dtype=int))
    return False


def _accepts(problem, point, zeros=None, keep=None):
    """Whether the proving code gives a bound from x, or from y if `zeros` is given. It may keep only some rows."""
    with suppress(enclosures.NotProved):
        if zeros is None:
            fold = feasible.folded_places(problem)
            rows = problem.A if keep is None else problem.A[:keep]
            hint = rank.RowSpace(rows, fold, np.ones(len(fold))).hint()
            hint = hint._replace(scales=np.pad(hint.scales, (0, len(problem.b) - len(hint.scales))))
            feasible.PrimalProof(problem, hint).bound(np.array(point, float))
        else:
            zeros, count = np.array(zeros, int), len(problem.b)
            hint = rank.RowSpace(problem.A[:, zeros].T.tocsr(), np.arange(count), np.ones(count)).hint()
            feasible.DualProof(problem, zeros, hint).bound(np.array(point, float))
        return True
    return False


def traps(rng):
    """Points that pass all tests but one of being feasible, or of being rays."""
    t = rng.uniform(0.6, 0.9)
    return any(
        [
            _accepts(Problem([0, 1, 1, 0], [-2 * t], [1, 0, 0, 1], {"s": 2}, True), [1, -t, -t, 1]),
            _accepts(Problem([0, 1, 0, 0], [1], [1, 0, 0, 1], {"s": 2}), [t, 1, 0, t]),
            _accepts(Problem([[1, -1], [1, -1 - 2**-10]], [-t / 4, -(2**-10)], [1, 1], {"l": 2}), [1, 1], keep=1),
            _accepts(Problem([1, 1], [1], [1, 0.95], {"f": 1, "l": 1}), [t], zeros=[0]),
            _accepts(Problem([1, 1], [1], [1, 0.95], {"f": 1, "l": 1}), [t], zeros=[]),
            _accepts(Problem([1, 1, 1, 1], [1], [1, 0, 0, 1], {"s": 2}, True), [t, 0, t, t, 0], zeros=[]),
            _accepts(Problem([1, 1], [1], [1, 2], {"l": 2}), [t], zeros=[0, 1]),
            bounds.verify(Problem([1], [1], [1], {"l": 1}), None, [t]).infeasible,
            bounds.verify(Problem([1], [t], [-1], {"l": 1}), [1], None).infeasible,
        ]
    )


STEPS = [sums, matrices, second_order, equations, slack, reporting, gram, traps]
