"""A second proof of a decomposition, in one file: `python check.py job.mat [--epsilon 1e-8]`.

It needs numpy, scipy and python-flint. The exit status is 0 if the printed theorem is proved, 2 for bad input, and 3
otherwise. It never refutes. Each inequality is decided in FLINT's ball arithmetic, which encloses the exact values.
Floating point only proposes: the proof holds whatever finite numbers the functions named `guess_…` return.

Each generator is rounded to a matrix g with g e_a = exp(2πi t_a) e_p(a), for a permutation p and fractions t. So the
group is finite and unitary. The blocks are n×d_j matrices B_j, with Σ d_j = n. ‖·‖ is the Frobenius norm, ‖·‖₂ the
spectral norm, and σ the least singular value. Over ℝ we take H, Q and L below real, and then the K_j are real.
0. The commutant. X commutes with g exactly if X[p(a), p(b)] = exp(2πi(t_a − t_b)) X[a, b] for all a, b. So on an orbit
   of pairs one entry fixes the others. The orbit is live if these rules agree, and otherwise X vanishes on it. The
   commutant's dimension D is the number of live orbits, and any number for each of them gives an element.
1. Invariance. Take any H in the commutant, and any Q = [Q_0 Q_1 …] with blocks as wide as the B_j. Let Λ be diagonal,
   with j on block j, and R = HQ − QΛ. Let s ≤ σ(Q), S ≥ ‖Q‖₂, and ‖R‖ < s/2. On the circle |z − j| = ½ we have
   (z − H)Q = Q(z − Λ) − R and σ(z − Λ) = ½, so ‖(z − H)⁻¹‖₂ ≤ S/(s/2 − ‖R‖). The projector P_j = ∮ (z − H)⁻¹ dz/2πi
   commutes with the group, so its range K_j is invariant. The open discs are disjoint, so the K_j are independent. As
   (z − H)⁻¹Q_j = (Q_j + (z − H)⁻¹R_j)/(z − j), V_j = P_j Q_j is Q_j plus the mean of (z − H)⁻¹R_j over the circle. So
   ‖V − Q‖ ≤ δ = S‖R‖/(s/2 − ‖R‖). If δ < s then V is invertible: V_j is a basis of K_j, and the K_j fill the space.
2. Distance. Let π and π' project orthogonally on the span of B_j and on K_j. For any square T, (I − π)B_j T = 0, so
   ‖(I − π)π'‖ ≤ ‖(I − π)V_j‖/σ(V_j) ≤ (‖B_j T − Q_j‖ + δ)/(σ(Q_j) − δ). If that is below 1, π is injective on K_j, so
   B_j has rank d_j, and ‖π − π'‖² = 2d_j − 2 tr ππ' = 2‖(I − π)π'‖². We check that √2 times the quotient is < ε < ½.
3. Equivalence. For L in the commutant, call V_i†LV_j a tile. It is within ‖L‖δ(2S + δ) of Q_i†LQ_j, so a square one is
   invertible if σ(Q_i†LQ_j) exceeds that. Then L followed by the orthogonal projection on K_i is an equivalence of K_j
   with K_i. So we link each block to the first that has its label. Let m_c blocks have the label c.
4. Counting. Over ℝ, let a_c tiles V_j†(L − L†)V_j of the first such block be linearly independent; over ℂ put a_c = 0.
   Each L − L†, projected back on K_j, is an antisymmetric element of End(K_j), the commutant on K_j. These and the
   identity are independent. So D = Σ dim Hom(K_j, K_i) ≥ Σ m_c²(1 + a_c), from the pairs (i, j) with equal labels. If
   equality holds, no map joins different labels, and those elements span End(K_j), so its self-adjoint ones are
   multiples of the identity. The orthogonal projector on an invariant part of K_j is one, so K_j is irreducible. Over
   ℝ, its type is real, complex or quaternionic as dim End(K_j) = 1 + a_c is 1, 2 or 4 (Schur and Frobenius).
"""

import argparse
import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, ctx
from scipy.io import loadmat, whosmat
from scipy.sparse import coo_array, issparse

Array = Any  # From NumPy, of numbers or of balls
Generator = tuple[list[int], list[Fraction]]  # p and t
MAX_N, MAX_STEPS = 1500, 2 * 10**8  # The time grows as n³, and as n² for each generator


class UnprovedError(Exception):
    """The job is out of reach, or the proof does not close. The decomposition may still be right."""


def require(condition: object, reason: str, error: type[Exception] = UnprovedError) -> None:
    if not condition:  # A comparison of balls is true only if it holds for all their points
        raise error(reason)


def balls(array: Array) -> Any:
    return acb_mat(array.tolist())


def norm(matrix: Any) -> Any:
    """An upper bound on the Frobenius norm."""
    return sum((x * x for x in map(acb.abs_upper, matrix.entries())), arb(0)).upper().sqrt().upper()


def singular_range(matrix: Any) -> tuple[Any, Any]:
    """Bounds on the least and the largest singular value. The first may be NaN, which fails every comparison."""
    gram, one = matrix.conjugate().transpose() * matrix, balls(np.eye(matrix.ncols()))
    spread = norm(gram - one)
    least = 1 - spread  # Each eigenvalue of the Gram matrix is within the spread of 1
    if not spread < 1e-6:  # For real w and any C, gram = wI + C†C + E has no eigenvalue below w − ‖E‖
        w, C = guess_root(np.array(gram.tolist(), complex))
        least = w - norm(gram - one * w - balls(C.conj().T) * balls(C))
    return least.sqrt(), (1 + spread).sqrt()


class ExactCommutant:
    """Step 0, in whole numbers. The pair (a, b) has the index an + b, and its phase is exp(2πi power/N)."""

    def __init__(self, generators: list[Generator], n: int, real: bool) -> None:
        N = math.lcm(*(t.denominator for _, turns in generators for t in turns))
        require(N <= 2 or not real, "the field is R, but a generator is not real", ValueError)
        moves = [(p, [int(t * N) for t in turns]) for p, turns in generators]
        orbit, power, live = [-1] * n**2, [0] * n**2, list[bool]()
        for start in (pair for pair in range(n**2) if orbit[pair] < 0):
            orbit[start], queue, agree = len(live), [start], True
            for pair in queue:
                a, b = divmod(pair, n)
                for p, k in moves:
                    image, phase = p[a] * n + p[b], (power[pair] + k[a] - k[b]) % N
                    if orbit[image] < 0:
                        orbit[image], power[image] = len(live), phase
                        queue.append(image)
                    agree = agree and power[image] == phase
            live.append(agree)
        roots = {k: (acb(2 * k) / N).exp_pi_i() for k in set(power)}
        self.real, self.dimension, self.orbit = real, sum(live), np.reshape(orbit, (n, n))
        self.phases = np.array([roots[k] if live[o] else acb(0) for o, k in zip(orbit, power, strict=True)])
        self.rounded = self.phases.astype(complex)  # For guesses only

    def element(self, numbers: Array) -> Any:
        """The element that has these numbers, one for each orbit."""
        values = np.array([acb(number) for number in (numbers.real if self.real else numbers).tolist()])
        return balls(values[self.orbit] * self.phases.reshape(self.orbit.shape))


def invariance(H: Any, Q: Array, sizes: list[int]) -> tuple[Any, Any]:
    """Step 1. Returns δ and S."""
    exact, diagonal = balls(Q), np.repeat(range(len(sizes)), sizes).astype(object)
    s, S = singular_range(exact)
    residual = norm(H * exact - balls(np.array(exact.tolist()) * diagonal))
    delta = S * residual / (s / 2 - residual)
    require(residual < s / 2 and delta < s, "no independent invariant subspaces were found near the blocks")
    return delta, S


def is_near(B: Array, Q: Array, delta: Any, epsilon: Any) -> bool:
    """Step 2, for one block."""
    miss = norm(balls(B) * balls(guess_coordinates(B, Q)) - balls(Q))
    return bool(arb(2).sqrt() * (miss + delta) < epsilon * (singular_range(balls(Q))[0] - delta))


def tiles(L: Any, Q: list[Array], pairs: list[tuple[int, int]], delta: Any, S: Any) -> tuple[list[Any], Any]:
    """Step 3: Q_i†LQ_j for these pairs (i, j), and a bound on their distance from the tiles of V."""
    moved = np.array((L * balls(np.hstack([Q[j] for _, j in pairs]))).tolist())
    parts = np.hsplit(moved, np.cumsum([Q[j].shape[1] for _, j in pairs])[:-1])
    found = [balls(Q[i].conj().T) * balls(part) for (i, _), part in zip(pairs, parts, strict=True)]
    return found, norm(L) * delta * (2 * S + delta)


@ctx.workprec(64)
@np.errstate(all="ignore")
def prove(generators: list[Generator], B: list[Array], labels: Any, real: bool, epsilon: float) -> tuple[Any, Any]:
    """Steps 0 to 4. Returns each block's label and dim End(K_j), or raises UnprovedError."""
    require(0 < epsilon < 0.5, "epsilon must lie between 0 and 1/2", ValueError)
    n, sizes, rng = len(B[0]), [block.shape[1] for block in B], np.random.default_rng(0)
    require(min(sizes) > 0, "a block is empty", ValueError)
    commutant = ExactCommutant(generators, n, real)
    numbers, joint = guess_subspaces(commutant, B, sizes)
    joint = joint.real if real else joint
    delta, S = invariance(commutant.element(numbers), joint, sizes)
    Q = np.hsplit(joint, np.cumsum(sizes)[:-1])
    for j in range(len(B)):
        require(is_near(B[j], Q[j], delta, arb(str(epsilon))), f"block {j + 1} was not shown to be within {epsilon}")
    draws = (rng.normal(size=len(numbers)) + 1j * rng.normal(size=len(numbers)) for _ in range(5))
    labels = labels or guess_labels(commutant, next(draws), joint, sizes)
    first = [labels.index(label) for label in labels]  # For each block, the first with its label
    if links := [(i, j) for j, i in enumerate(first) if i != j]:
        found, error = tiles(commutant.element(next(draws)), Q, links, delta, S)
        for (i, j), tile in zip(links, found, strict=True):
            linked = sizes[i] == sizes[j] and singular_range(tile)[0] > error
            require(linked, f"blocks {i + 1} and {j + 1} were not shown to be equivalent")
    ends = dict.fromkeys(first, 1)  # 1 + a_c, for the first block with each label
    if real and sum(first.count(i) ** 2 for i in ends) < commutant.dimension:
        elements = (commutant.element(next(draws)) for _ in range(3))
        skew = [tiles(L - L.transpose(), Q, [(i, i) for i in ends], delta, S) for L in elements]
        for c, i in enumerate(ends):
            for a in (1, 3):  # With a tiles as its columns, a matrix has σ > 0 exactly if they are independent
                columns = acb_mat([found[c].entries() for found, _ in skew[:a]]).transpose()
                if singular_range(columns)[0] > sum(error for _, error in skew[:a]):
                    ends[i] = 1 + a
    count = sum(first.count(i) ** 2 * ends[i] for i in ends)
    require(count == commutant.dimension, "a block may be reducible, or equivalent blocks may have different labels")
    return labels, [ends[i] for i in first]


def guess_root(gram: Array) -> tuple[float, Array]:
    values, vectors = np.linalg.eigh(gram)
    return float(values[0]), np.sqrt(values - values[0])[:, None] * vectors.conj().T


def guess_coordinates(B: Array, Q: Array) -> Array:
    scale = abs(B * np.ones(1)).max(axis=0)
    return np.linalg.lstsq(B / scale, Q, rcond=1e-16)[0] / scale[:, None]


def guess_subspaces(commutant: ExactCommutant, B: list[Array], sizes: list[int]) -> tuple[Array, Array]:
    """H's numbers and Q. In turn, average QΛQ⁻¹ over the group, and move Q towards the eigenspaces of that."""
    orbit, phases = commutant.orbit.ravel(), commutant.rounded.real if commutant.real else commutant.rounded
    index, Q = np.repeat(range(len(B)), sizes), np.hstack(B) + 0 * phases[:1]
    for _ in range(8):
        Q = np.hstack([np.linalg.qr(block)[0] for block in np.hsplit(Q, np.cumsum(sizes)[:-1])])
        inverse, numbers = np.linalg.inv(Q), np.zeros(orbit.max() + 1, Q.dtype)
        np.add.at(numbers, orbit, ((Q * index) @ inverse).ravel() * phases.conj() / np.bincount(orbit)[orbit])
        H, gaps = (numbers[orbit] * phases).reshape(Q.shape), index - index[:, None]
        step = inverse @ (H @ Q - Q * index) / np.where(gaps, gaps, np.inf)
        Q = Q + Q @ step
        if abs(step).max() < 1e-10:
            break
    return numbers, np.round(Q * 2.0**58) / 2.0**58  # FLINT multiplies faster without tiny entries


def guess_labels(commutant: ExactCommutant, numbers: Array, Q: Array, sizes: list[int]) -> list[int]:
    L, starts = numbers[commutant.orbit] * commutant.rounded.reshape(Q.shape), np.cumsum([0, *sizes[:-1]])
    weights = np.maximum.reduceat(np.maximum.reduceat(abs(Q.conj().T @ L @ Q), starts), starts, axis=1)
    return [int(c) + 1 for c in np.unique((weights > 1e-7).argmax(axis=0), return_inverse=True)[1]]


def dense(value: Any) -> Array:
    require(max(value.shape) <= MAX_N, f"out of reach: a matrix has over {MAX_N} rows or columns")
    require(not issparse(value) or value.tocoo().tocsr().nnz == value.nnz, "a sparse entry is repeated", ValueError)
    value = value.tocoo().toarray() if issparse(value) else value  # tocoo checks the indices
    require(value.dtype.kind in "biufc" and np.isfinite(value).all(), "an entry is no finite number", ValueError)
    return value


def matrices(value: Any) -> list[Any]:
    """The contents of a cell, of an n×d×r array, or one matrix alone."""
    return list(value.ravel("F") if value.dtype == object else np.moveaxis(value, 2, 0) if value.ndim > 2 else [value])


def monomial(matrix: Array) -> Generator:
    """The exact generator that a matrix is taken to be. The theorem is about this one, and prints it."""
    p, columns, rest = abs(matrix).argmax(axis=0), range(matrix.shape[1]), matrix.astype(complex)
    turns = [Fraction(angle / math.tau).limit_denominator(10**4) % 1 for angle in np.angle(rest[p, columns])]
    rest[p, columns] -= np.exp(1j * math.tau * np.array(turns, float))
    fits = abs(rest).max() < 1e-12 and len(set(p)) == len(p) == len(matrix)
    require(fits, "out of reach: a generator is not within 1e-12 of a monomial matrix of roots of unity")
    return p.tolist(), turns


def read(path: Any) -> tuple[list[Generator], list[Array], Any, bool, list[str]]:
    """A job's generators, blocks and labels, whether its field is ℝ, and the names of its other variables."""
    unread = [name for name, shape, _ in whosmat(path, appendmat=False) if 0 not in shape]

    def take(*names: str, default: Any = None) -> Any:
        for name in (name for name in names if name in unread):
            unread.remove(name)
            return loadmat(path, appendmat=False, variable_names=[name])[name]
        require(default is not None, f"out of reach: the job has no {' or '.join(names)}")
        return np.array(default)

    require(take("irrepcert_job", default=1) == 1, "out of reach: the job's format version is not 1")
    require("lie_algebra" not in unread and not take("isotypic", default=0), "out of reach: Lie algebra or isotypic")
    as_lists, given = "generators" not in unread, matrices(take("generators", "permutations"))
    if as_lists:  # They count from 0 or from 1, and stand in a cell or one in each row
        lists = [row for each in given for row in np.atleast_2d(dense(each).squeeze())]
        given = [coo_array(np.equal.outer(np.arange(len(p)) + (0 not in p), p)) for p in lists]
    n = given[0].shape[0]
    require(len(given) * n**2 <= MAX_STEPS, f"out of reach: too large, with n = {n} and {len(given)} generators")
    generators = [monomial(dense(g)) for g in given]
    B = [b.T if b.shape == (1, n) else b for b in matrices(take("bases", "basis"))]
    require({g.shape[0] for g in given + B} == {n}, f"a generator or a basis does not have {n} rows", ValueError)
    require(sum(b.shape[1] for b in B) == n, f"out of reach: the blocks' dimensions do not sum to n = {n}")
    B = [dense(b) for b in B]  # SciPy rounds complex arrays: to singles if stored as int32, to doubles if as int64
    lossy = (b.itemsize < 16 or ((abs(b) >= 2**53) & (abs(b) < 2**65)).any() for b in B if np.iscomplexobj(b))
    require(not any(lossy), "out of reach: a complex basis is stored in 32 bits, or has an entry of size 2^53 to 2^65")
    if len(B) == 1:
        sizes = np.array([size.item() for size in take("sizes", default=[n]).ravel("F")])
        require(sizes.sum() == n and (sizes > 0).all() and not (sizes % 1).any(), "the sizes do not fit", ValueError)
        B = np.hsplit(B[0], np.cumsum(sizes[:-1]).astype(int))
    labels = [label.item() for label in take("component", "components", default=[]).ravel("F")]
    labels = [int(label) if isinstance(label, float) and label.is_integer() else label for label in labels]
    require(all(isinstance(c, int | float | str) and c == c for c in labels), "a label is not usable", ValueError)
    require(len(labels) in (0, len(B)), f"there are {len(labels)} labels for {len(B)} blocks", ValueError)
    field = take("field", default="C" if any(map(np.iscomplexobj, given + B)) else "R").item()
    real = field == "R" and not any(b.imag.any() for b in B)
    require(real or field == "C", "the field must be 'C', or 'R' with real bases", ValueError)
    return generators, [b.real if real else b for b in B], labels, real, unread


def theorem(path: Any, epsilon: float) -> str:
    """Read a job file, prove its decomposition, and say what was proved."""
    generators, B, given, real, unread = read(path)
    labels, ends = prove(generators, B, given, real, epsilon)
    lines = ["Take the generators to be g e_a = exp(2 pi i t_a) e_p(a), for a = 1, 2, ..., with exactly these p and t:"]
    for i, (p, t) in enumerate(generators, 1):
        lines += [f"  p{i} = {[a + 1 for a in p]}", f"  t{i} = {'[' + ', '.join(map(str, t)) + ']' if any(t) else 0}"]
    types = {1: ", real type" if real else "", 2: ", complex type", 4: ", quaternionic type"}
    lines += [
        f"Theorem. Under the group that these generate, {'CR'[real]}^{len(B[0])} is a direct sum of invariant "
        f"subspaces K_j, each irreducible over {'CR'[real]}.\nThe orthogonal projectors on K_j and on the span of the "
        f"file's block j differ by less than {epsilon} in the Frobenius norm.\nTwo K_j are equivalent exactly if these "
        f"labels agree ({'they are from the file' if given else 'the file has none'}):",
        *(f"  K_{j + 1}: dimension {b.shape[1]}, label {labels[j]!a}{types[ends[j]]}" for j, b in enumerate(B)),
        "Nothing else is proved: not that the bases are orthonormal, nor that equivalent blocks carry equal matrices.",
        f"The file's generators were rounded to the exact ones above.\nVariables that were not examined: {unread!a}",
    ]
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description="Confirm the decomposition in a job file. The proof is in the source.")
    parser.add_argument("file", help="a MAT file, v6 or v7")
    parser.add_argument("--epsilon", type=float, default=1e-8, help="the distance to prove (default: 1e-8)")
    arguments = parser.parse_args()
    try:
        print(theorem(arguments.file, arguments.epsilon))
    except (UnprovedError, MemoryError, np.linalg.LinAlgError) as error:
        print(f"Not confirmed, and not refuted: {str(error) or 'out of reach: there is too little memory'}.")
        return 3
    except Exception as error:  # SciPy raises errors of many kinds for a damaged file
        print(f"Cannot use {arguments.file!a} as a job in a MAT file (v6 or v7): {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
