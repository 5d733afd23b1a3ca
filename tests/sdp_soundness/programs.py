"""Programs whose optimum is known exactly, because they are built around an optimal pair in whole numbers."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from irrepcert.sdp.problem import Problem


@dataclass
class Built:
    """x and y are optimal, and rounded. Where `inner_x` and `inner_y` are given, they are strictly feasible.

    optimum: that of the primal and of the dual, each a Fraction, or infinite.
    """

    A: np.ndarray
    b: np.ndarray
    c: np.ndarray
    K: dict
    nonnegative: bool
    x: np.ndarray
    y: np.ndarray
    optimum: tuple
    inner_x: np.ndarray | None = None
    inner_y: np.ndarray | None = None

    def problem(self, **options):
        return Problem(self.A, self.b, self.c, self.K, self.nonnegative, **options)


def _matrices(rng, n, nonnegative):
    """X, Z and S with XZ = 0 and X∘S = 0, and a matrix inside the cone."""
    V = rng.integers(0 if nonnegative else -2, 3, (n, rng.integers(0, min(n, 2) + 1)))
    W, done = rng.integers(-2, 3, (n, n)), []
    for v in V.T:
        for u in done:
            v = (u @ u) * v - (u @ v) * u
        if v.any():
            done.append(v := v // np.gcd.reduce(v))
            W = (v @ v) * W - np.outer(v, v @ W)
    W //= np.maximum(np.gcd.reduce(W, axis=0), 1)
    X, S = V @ V.T, rng.integers(0, 3, (n, n))
    return (
        X.ravel(),
        (W @ W.T).ravel(),
        ((S + S.T) * (X == 0) * nonnegative).ravel(),
        (np.eye(n, dtype=int) + 1).ravel(),
    )


def _parts(rng, K, nonnegative):
    """For each cone: x, z, the multipliers, a point inside, and the cone's centre."""
    zero = np.zeros(K["f"], int)
    yield rng.integers(-3, 4, K["f"]), zero, zero, zero, zero
    signs, one = rng.integers(-3, 4, K["l"]), np.ones(K["l"], int)
    yield np.maximum(signs, 0), np.maximum(-signs, 0), 0 * one, one, one
    for size in K["q"]:
        x = np.pad([[5, 3, 4], [13, -5, 12], [3, 0, -3]][rng.integers(3)], (0, size - 3))
        first = np.eye(size, dtype=int)[0]
        yield x, x * (2 * first - 1), 0 * x, first, first
    for n in K["s"]:
        yield *_matrices(rng, n, nonnegative), np.eye(n, dtype=int).ravel()


def regular(rng, kinds=None):
    """Both sides are strictly feasible. The optimal x and y have the denominators 3 and 7."""
    kinds = kinds or rng.choice(["l", "fl", "q", "s", "ls", "fs", "flqs", "sn", "flsn"])
    K = {
        "f": rng.integers(1, 3) * ("f" in kinds),
        "l": rng.integers(3, 7) * ("l" in kinds),
        "q": list(rng.integers(3, 6, rng.integers(1, 3) * ("q" in kinds))),
        "s": list(rng.integers(2, 6, rng.integers(1, 3) * ("s" in kinds))),
    }
    nonnegative = "n" in kinds
    X, Z, S, inside, centre = map(np.concatenate, zip(*_parts(rng, K, nonnegative), strict=True))
    if not centre @ X:
        return regular(rng, kinds)
    shape = Problem(np.zeros((0, len(X))), [], X, K)
    rows = rng.integers(-2, 3, (rng.integers(1, max(2, centre.sum() - 1)) + K["f"], len(X)))
    mirror = shape.transposed(np.arange(len(X)))
    rows = rows + rows[:, mirror]
    # Every row is made orthogonal to the way from X to a point inside. The first row fixes the trace.
    way = (centre @ X) * inside - (centre @ inside) * X
    if way.any():
        pivot = int(np.argmin(np.where(way != 0, abs(way), 10**9)))
        unit = np.isin(np.arange(len(X)), [pivot, mirror[pivot]]).astype(int)
        rows = rows * (unit @ way) - np.outer(rows @ way, unit)
    rows = np.vstack([centre, rows])
    Y = rng.integers(-3, 4, len(rows))
    c = Z + S + 3 * Y @ rows
    multipliers = S[shape.matrix_start :] if nonnegative else []
    y = np.concatenate([Y / 7, multipliers])
    optimum = Fraction(int(c @ X), 3)
    inner_x, inner_y = inside * (centre @ X) / (centre @ inside) / 3, y - np.eye(len(y))[0] * max(1, Z.max()) / 21
    return Built(21.0 * rows, 7.0 * rows @ X, 1.0 * c, K, nonnegative, X / 3, y, (optimum, optimum), inner_x, inner_y)


def _with_rows(built, rows, targets):
    def longer(y):
        return None if y is None else np.insert(y, len(built.b), np.zeros(len(targets)))

    A, b = np.vstack([built.A, rows]), np.append(built.b, targets)
    return replace(built, A=A, b=b, y=longer(built.y), inner_y=longer(built.inner_y))


def dependent(rng):
    """Further rows are exact combinations of the others, or copies, or 0."""
    built = regular(rng)
    mix = rng.integers(-3, 4, (3, len(built.b))) * rng.integers(0, 2, (3, len(built.b)))
    return _with_rows(built, mix @ built.A / 7, mix @ built.b / 7)


def nearly_dependent(rng):
    """One row is replaced by the first plus a tiny multiple of it, exactly. The feasible set stays the same."""
    built = regular(rng)
    tiny = 2.0 ** -rng.integers(10, 36)
    if abs(built.b[0]) * 2 < 2**52 * tiny:
        built.A[-1], built.b[-1] = built.A[0] + tiny * built.A[-1], built.b[0] + tiny * built.b[-1]
        last = len(built.b) - 1
        built.y[0], built.y[last] = built.y[0] - built.y[last] / tiny, built.y[last] / tiny
    return replace(built, inner_x=None, inner_y=None)


def inconsistent(rng):
    """A row comes twice, with right-hand sides that differ in the last bit or by 1."""
    built = regular(rng)
    built = _with_rows(built, built.A[:1], [built.b[0] + rng.choice([np.spacing(built.b[0]), -1])])
    return replace(built, optimum=(np.inf, np.inf), inner_x=None, inner_y=None)


def no_interior(rng):
    """The objective is fixed at its optimum, so only optimal points are feasible. Or a free variable is split."""
    built = regular(rng)
    if built.K["f"]:
        free, K = built.K["f"], built.K | {"f": 0, "l": built.K["l"] + 2 * built.K["f"]}
        A, c = np.hstack([-built.A[:, :free], built.A]), np.append(-built.c[:free], built.c)
        x = np.concatenate([np.full(free, 5.0), built.x[:free] + 5, built.x[free:]])
        return replace(built, A=A, c=c, K=K, x=x, inner_x=None, inner_y=None)
    return replace(_with_rows(built, 3 * built.c, [float(3 * built.optimum[0])]), inner_x=None)


def duality_gap(rng):
    """min a·X₃₃ with X₂₂ = 0 and X₃₃ + 2X₁₂ = 1 is a, and its dual gives 0. Points near the feasible set give 0."""
    a, near = int(rng.integers(1, 9)), 10.0 ** -rng.integers(3, 20)
    A = np.array([[0, 0, 0, 0, 1, 0, 0, 0, 0], [0, 1, 0, 1, 0, 0, 0, 0, 1.0]])
    x = np.array([1 / near, 0.5, 0, 0.5, near, 0, 0, 0, near])
    c, y = a * np.eye(9)[8], np.array([-a * a / near, a])
    return Built(A, np.array([0.0, 1]), c, {"s": [3]}, False, x, y, (Fraction(a), Fraction(0)))


def infeasible(rng):
    """The trace is fixed at a negative value, or is not fixed while the objective falls along a ray."""
    built = regular(rng, rng.choice(["l", "q", "s", "lqs", "sn"]))
    if rng.integers(2):
        built.b[0] = -rng.choice([1, 2.0**-30])
        ray = -np.eye(len(built.y))[0]
        return replace(
            built, b=built.b * np.eye(len(built.b))[0], y=ray, optimum=(np.inf, np.inf), inner_x=None, inner_y=None
        )
    centre = built.A[0] / 21
    ray = centre + np.rint(3 * built.x) + built.nonnegative
    A = built.A[1:] * (centre @ ray) - np.outer(built.A[1:] @ ray, centre)
    y = built.y[1:]
    return Built(A, A @ centre, -centre, built.K, built.nonnegative, ray / 3, y, (-np.inf, -np.inf))


def badly_scaled(rng):
    """Rows, the objective and the indices of the matrices are scaled by powers of two."""
    built = regular(rng)
    span, shape = rng.choice([4, 20, 150]), built.problem()
    rows, cost = 2.0 ** rng.integers(-span, span, len(built.b)), 2.0 ** rng.integers(-span, span)
    columns = 2.0 ** rng.integers(-span, span, len(built.c))
    for kind, n, place in shape.cones:
        if kind in "qs":
            columns[place] = (
                np.outer(columns[place][:n], columns[place][:n]).ravel() if kind == "s" else columns[place][0]
            )
    y = built.y * cost * np.append(1 / rows, columns[shape.matrix_start :] if built.nonnegative else [])
    optimum = (built.optimum[0] * Fraction(cost),) * 2
    A, c = built.A * rows[:, None] * columns, built.c * columns * cost
    return Built(A, built.b * rows, c, built.K, built.nonnegative, built.x / columns, y, optimum)


def one_triangle(rng):
    """The data have an antisymmetric part, which must not count."""
    built = regular(rng, rng.choice(["s", "fs", "sn"]))
    places = np.arange(len(built.c))
    twice = 1 + np.sign(built.problem().transposed(places) - places)
    return replace(built, A=built.A * twice, c=built.c * twice[built.problem().transposed(places)])


FAMILIES = [
    regular,
    dependent,
    nearly_dependent,
    inconsistent,
    no_interior,
    duality_gap,
    infeasible,
    badly_scaled,
    one_triangle,
]
