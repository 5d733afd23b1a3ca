"""How often the walk algorithms answer wrongly at a loose p, against their bounds.

    python benchmarks/walk_rates.py [--runs 2000] [--p 0.05] [--only TEXT]

The inputs are the hard ones. Those to reject are just past epsilon, or have a commutant of dimension 2 and the most
variable trace. Those to accept are at the edge of what is promised, or have a trace that is nearly always 0.
Exits with 1 if a count is significantly above its bound. Algorithm 4's false negatives are held against the
paper's approximation 2p, which is no bound: they exceed it at small p.
"""

import argparse
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.stats import binom

from irrepcert import walk

EPSILON = 1e-3
X, Z = np.array([[0.0, 1], [1, 0]]), np.diag([1.0, -1])
PAULI = [np.kron(a, b) for a, b in ((X, np.eye(2)), (Z, np.eye(2)), (np.eye(2), X), (np.eye(2), Z))]


@dataclass(frozen=True)
class Scenario:
    """`test(rng)` runs one algorithm. It should answer `truth`, except with probability `bound`."""

    algorithm: int
    name: str
    truth: bool
    bound: float
    test: Callable

    def errors(self, runs):
        return sum(bool(self.test(np.random.default_rng([self.algorithm, i]))) != self.truth for i in range(runs))

    def allowed(self, runs):
        """The count that a true rate of `bound` exceeds less than once in a thousand."""
        return int(binom.ppf(0.999, runs, self.bound))


def uniform(elements, rng):
    return lambda: elements[rng.integers(len(elements))]


def products(generators):
    elements = [np.eye(len(generators[0]))]
    for generator in generators:
        elements += [element @ generator for element in elements]
    return elements


def line(distance):
    """A projector at this distance from the first axis, which is the nearest line that Z keeps."""
    sine = distance / math.sqrt(2)
    vector = np.array([math.sqrt(1 - sine**2), sine])
    return np.outer(vector, vector)


def scenarios(p):
    two, pauli = products([Z]), products([*PAULI, -np.eye(4)])

    def first(size, rng):
        return walk.closeness_to_commutant(uniform(two, rng), size * EPSILON * X, epsilon=EPSILON, p=p, rng=rng)

    def second(size, rng):
        return walk.invariance(uniform(two, rng), line(size * EPSILON), epsilon=EPSILON, p=p, rng=rng)

    def third(group, rng):
        return walk.ideal_irreducibility(uniform(group, rng), p=p, rng=rng)

    def fourth(group, rng):
        return walk.noisy_irreducibility(uniform(group, rng), np.eye(len(group[0])), p=p, rng=rng)

    def fifth(size, rng):
        return walk.generator_invariance([Z], line(size * EPSILON), epsilon=EPSILON, k=1, rng=rng)

    def sixth(generators, t, rng):
        return walk.generator_irreducibility(generators, t=t, p=p, rng=rng)

    # The Pauli group has diameter at most 8: four letters, and a commutator for the sign.
    t = walk.t_bound(4, size=9, k=8)
    sample = sixth(PAULI, t, np.random.default_rng(0))
    appendix = walk.false_negative_bound(4, size=9, k=8, t=t, m=sample.m, theta=sample.theta)
    return [
        Scenario(1, "1.001 epsilon from the commutant", False, p, partial(first, 1.001)),
        Scenario(1, "0.249 epsilon from the commutant", True, 0, partial(first, 0.249)),
        Scenario(2, "1.001 epsilon from invariant", False, p, partial(second, 1.001)),
        Scenario(2, "0.124 epsilon from invariant", True, 0, partial(second, 0.124)),
        Scenario(3, "trivial + sign", False, p, partial(third, two)),
        Scenario(3, "Pauli, d = 4", True, 2 * p, partial(third, pauli)),
        Scenario(4, "trivial + sign", False, p, partial(fourth, two)),
        Scenario(4, "Pauli, d = 4", True, 2 * p, partial(fourth, pauli)),
        Scenario(5, "1.001 epsilon from invariant", False, 0, partial(fifth, 1.001)),
        Scenario(5, "0.176 epsilon from invariant", True, 0, partial(fifth, 0.176)),
        Scenario(6, "trivial + sign, t = 4", False, p, partial(sixth, [Z], 4)),
        Scenario(6, f"Pauli, d = 4, t = {t}", True, appendix, partial(sixth, PAULI, t)),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--p", type=float, default=0.05)
    parser.add_argument("--only", default="", metavar="TEXT", help="run the rows that start with this")
    arguments = parser.parse_args()
    print("| Algorithm | Input | Error | Count | Rate | Bound |\n|---|---|---|---|---|---|")
    exceeded = False
    for each in scenarios(arguments.p):
        if f"{each.algorithm} {each.name}".startswith(arguments.only):
            errors, kind = each.errors(arguments.runs), "false negative" if each.truth else "false positive"
            exceeded |= errors > each.allowed(arguments.runs)
            cells = each.algorithm, each.name, kind, errors, f"{errors / arguments.runs:.2g}", f"{each.bound:.2g}"
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    return int(exceeded)


if __name__ == "__main__":
    sys.exit(main())
