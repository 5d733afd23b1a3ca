"""Algorithms 3, 4 and 6: is the block irreducible? Each compares the mean of |tr|² over random words with 2(1 − θ).

A `Walker` computes the traces, on the block or in the group. A `WalkTest` decides, and runs the exploratory phase.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..numerics.images import Monomial
from ..numerics.rounding import Array, adjoint, gamma, norm, product_error, up
from ..proof.gauge import Gauge
from ..proof.problem import BlockProblem
from .appendix import Mixing
from .cost import Arithmetic
from .parameters import Rule, growth, plan, step_error

# A batch holds about this many numbers, so that it stays in the cache.
_BATCH = 2**15
_SHOW_EVERY = 64

#: A list of words. On a block it is one array of matrices (count, d, d). In the group it is the column of each row's
#: entry (count, n), followed by the entries themselves, the phases (count, n), unless all of them are 1.
Table = tuple[Array, ...]
#: A walk's next factor: a table, and one row of it for each walk in the batch.
Factors = Iterator[tuple[Table, Array]]
# Exploring divides δ_conf − p by this at each level, and wants this many acceptances in a row.
_SHRINK = 1e3
_LEVELS = 5
_REPEATS = 3


class Walker(ABC):
    """Walks on S: some images, their adjoints and, if `lazy`, the identity.

    r: the number of images.
    size: the number of steps in S.
    error: what the rounding of the steps adds to c₁, the bound on the error of one step.
    """

    error = 0.0

    def __init__(self, steps: Table, r: int, d: int, arithmetic: Arithmetic) -> None:
        self.r, self.d, self.size, self.arithmetic = r, d, len(steps[0]), arithmetic
        self._tables = [steps]

    @abstractmethod
    def _extend(self, words: Table, steps: Table) -> Table:
        """Every word followed by every step."""

    @abstractmethod
    def _traces(self, factors: Factors, count: int) -> Array:
        """The trace on the block of each product of `count` ≥ 2 factors."""

    @abstractmethod
    def trace_error(self, length: int, c1: float) -> float:
        """A bound on the rounding error of one word's trace."""

    def _table(self, length: int) -> Table:
        """All words of this length."""
        while len(self._tables) < length:
            self._tables.append(self._extend(self._tables[-1], self._tables[0]))
        return self._tables[length - 1]

    def mean_square(self, m: int, t: int, rng: np.random.Generator, show: Callable[[int, int], None]) -> float:
        """The mean of |tr|² over m independent, uniform words of length 2t."""
        stride = self.arithmetic.stride(self.size, m, t)
        whole, rest = divmod(2 * t, stride)
        count = whole + (rest > 0)

        def factors(done: int, batch: int) -> Factors:
            for i in range(count):
                if i % _SHOW_EVERY == 0:
                    show(done + batch * i // count, m)
                table = self._table(stride if i < whole else rest)
                yield table, rng.integers(len(table[0]), size=batch)

        total, batch = 0.0, max(1, _BATCH // self.arithmetic.entries)
        for done in range(0, m, batch):
            traces = self._traces(factors(done, min(batch, m - done)), count)
            total += float(np.vdot(traces, traces).real)
        show(m, m)
        return total / m


def symmetric_steps(matrices: Array, lazy: bool) -> Array:
    """The steps S: the (r, d, d) images on a block, their adjoints and, if `lazy`, the identity."""
    identity = [np.eye(matrices.shape[-1])[None]] if lazy else []
    return np.concatenate([matrices, adjoint(matrices), *identity])


class BlockWalker(Walker):
    """Multiplies the d×d matrices B†MB, each computed to within `error`."""

    def __init__(self, matrices: Array, error: float, lazy: bool, arithmetic: Arithmetic) -> None:
        super().__init__((symmetric_steps(matrices, lazy),), len(matrices), matrices.shape[-1], arithmetic)
        self.error = error

    def _extend(self, words: Table, steps: Table) -> Table:
        return ((words[0][:, None] @ steps[0]).reshape(-1, self.d, self.d),)

    def _traces(self, factors: Factors, count: int) -> Array:
        table, rows = next(factors)
        product = table[0].take(rows, axis=0)
        factor, spare = np.empty_like(product), np.empty_like(product)
        for i, (table, rows) in enumerate(factors, 2):
            # The rows are in range; the default mode would only add a copy.
            table[0].take(rows, axis=0, out=factor, mode="clip")
            if i < count:
                product, spare = np.matmul(product, factor, out=spare), product
        return np.asarray(np.einsum("wab,wba->w", product, factor))

    def trace_error(self, length: int, c1: float) -> float:
        # In ‖·‖₂, a product errs by d·γ_d times its factors' norms, however the word is bracketed. The last one is an
        # inner product of length d², which errs by no more than the trace of such a product would.
        relative = up(self.d * gamma(self.d + 1, True) + gamma(self.d * self.d, True))
        return up(self.d * (1 + growth(c1, length)) * growth(relative, length))


class GroupWalker(Walker):
    """Multiplies monomial n×n images in O(n), and takes tr(B†WB) as a sum of n entries of BB†.

    B†WB is no further from exact than the product of the B†MB could be: B's error counts once, not at every step.
    """

    def __init__(self, images: Sequence[Monomial], basis: Array, lazy: bool, arithmetic: Arithmetic) -> None:
        self.n = n = len(basis)
        columns, phases = np.array([s.columns for s in images], np.intp), np.array([s.phases for s in images])
        back = np.argsort(columns)
        columns = np.vstack([columns, back])
        phases = np.vstack([phases, np.take_along_axis(phases, back, axis=1).conj()])
        if lazy:
            columns, phases = np.vstack([columns, np.arange(n)]), np.vstack([phases, np.ones(n)])
        table = (columns,) if (phases == 1).all() else (columns, phases)
        super().__init__(table, len(images), basis.shape[1], arithmetic)
        # Entry (a, b) is (BB†)[b, a].
        self._projector = (basis.conj() @ basis.T).ravel()
        self._rows = n * np.arange(n)
        # Σₐ |B[w(a)]|·|B[a]| ≤ ‖B‖² bounds the sum of any n such entries, and scales the sum of their errors.
        self._weight = up(norm(basis) ** 2)
        self._entry_error = product_error(basis, basis.T)

    @staticmethod
    def _times(words: Table, table: Table, places: Array) -> Table:
        """Each word times a factor from the table. `places` indexes the flattened table, for each row of a word."""
        columns = table[0].take(places)
        return (columns, words[1] * table[1].take(places)) if table[1:] else (columns,)

    def _extend(self, words: Table, steps: Table) -> Table:
        words = tuple(part[:, None] for part in words)
        places = words[0] + self.n * np.arange(self.size)[:, None]
        return tuple(part.reshape(-1, self.n) for part in self._times(words, steps, places))

    def _traces(self, factors: Factors, count: int) -> Array:
        table, rows = next(factors)
        words = tuple(part.take(rows, axis=0) for part in table)
        for table, rows in factors:
            words = self._times(words, table, words[0] + self.n * rows[:, None])
        terms = self._projector.take(words[0] + self._rows)
        return np.asarray((terms * words[1] if words[1:] else terms).sum(axis=1))

    def trace_error(self, length: int, c1: float) -> float:
        phases, total = growth(gamma(1, True), length), gamma(self.n + 1, True)
        relative = phases + total * (1 + phases)
        return up((1 + growth(c1, length)) * (self._entry_error * (1 + relative) + self._weight * relative))


@dataclass(frozen=True)
class WalkEvidence:
    """The outcome of algorithm 3, 4 or 6. It accepts if `estimate` < `threshold` = 2(1 − θ).

    r: the number of images that the walks step by, not counting the inverses and the identity that are added.
    m, t: there were m walks of length 2t. m is 0 if the noise alone exceeds the threshold.
    mean: the mean of |tr|² over the walks, as computed. It estimates tr P_S^{2t}.
    estimate: `mean` + `e_t` + rounding.
    p: the chance of accepting a reducible block.
    false_negative: a proven bound on the chance of rejecting an irreducible block; 1 if there is none.
    in_group: the products were taken in the group, as monomial matrices, and not on the block.
    """

    accepted: bool
    reason: str
    r: int
    m: int
    t: int
    theta: float
    mean: float
    e_t: float
    estimate: float
    threshold: float
    p: float
    delta_conf: float
    false_negative: float
    in_group: bool

    def __bool__(self) -> bool:
        return self.accepted


class WalkTest:
    """Tests whether K, the invariant subspace next to a block, is irreducible over ℂ.

    mixing: how fast the walks mix if K is irreducible. Only the bound on false negatives uses it.
    offset: bounds the distance from the block's basis to an orthonormal basis of K.
    stage: the name under which its progress is shown.
    """

    def __init__(
        self, problem: BlockProblem, walker: Walker, mixing: Mixing, offset: float, gauge: Gauge, stage: str
    ) -> None:
        self._walker, self._mixing = walker, mixing
        self._rng, self._show = problem.rng, partial(problem.progress, stage)
        self._c1 = up(step_error(offset, gauge.error.freeze()) + walker.error)

    def run(self, rule: Rule) -> WalkEvidence:
        """One test, on fresh words. Its guarantee holds for any S and any t."""
        walker = self._walker
        test = plan(walker.d, rule, self._c1)
        mean = estimate = math.inf
        false_negative = 1.0
        reason = f"the error term e_t = {test.e_t:.2g} leaves no room below the threshold"
        if test.m:
            mean = walker.mean_square(test.m, rule.t, self._rng, self._show)
            # Minkowski's inequality carries the error of each trace over to their root mean square.
            error = walker.trace_error(2 * rule.t, self._c1)
            root = math.sqrt(mean * (1 + gamma(4 * test.m + 4))) + error
            estimate = up(test.e_t + root * root)
            level = max(0.0, math.sqrt(test.threshold - test.e_t) * (1 - gamma(4 * test.m + 8)) - 2 * error) ** 2
            false_negative = self._mixing.rejection(walker.d, rule.t, test.m, level - test.e_t)
            relation = "is below" if estimate < test.threshold else "is not below"
            reason = f"the walk estimate {estimate:.3g} {relation} the threshold {test.threshold:.3g}"
        return WalkEvidence(
            accepted=bool(estimate < test.threshold),
            reason=reason,
            r=walker.r,
            m=test.m,
            t=rule.t,
            theta=test.theta,
            mean=mean,
            e_t=test.e_t,
            estimate=estimate,
            threshold=test.threshold,
            p=rule.p,
            delta_conf=rule.delta_conf,
            false_negative=false_negative,
            in_group=walker.arithmetic.in_group,
        )

    def explore(self, rule: Rule) -> Rule | None:
        """The cheapest rule that accepts reliably, if any does. These acceptances certify nothing."""
        for level in levels(rule):
            if all(self.run(level) for _ in range(_REPEATS)):
                return level
        return None


def levels(rule: Rule) -> list[Rule]:
    """The rules that exploring tries. As δ_conf falls toward p, m and the threshold rise."""
    gap = min(rule.p, rule.delta_conf - rule.p)
    return [replace(rule, delta_conf=rule.p + gap / _SHRINK**level) for level in range(_LEVELS)]


def walk_flops(d: int, size: int, way: Arithmetic, rule: Rule, explore: bool = False) -> float:
    """The cost of a test on `size` steps with little noise; with `explore`, if every level is tried in full."""
    rules = levels(rule) * _REPEATS + levels(rule)[-1:] if explore else [rule]
    return sum(way.walks(size, plan(d, each).m, each.t) for each in rules)
