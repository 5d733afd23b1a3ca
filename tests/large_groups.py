"""Large groups from bare generators, too slow for the suite. From tests/: python -m large_groups [NAME ...]"""

import sys
import time

import numpy as np

import finite_groups as groups
from irrepcert import Generators, certify


def with_trivial(images, order):
    n = len(images[0])
    images = [groups.direct_sum(image, np.eye(1)) for image in images]
    return Generators(images), np.split(np.eye(n + 1), [n], axis=1), order


def clifford_cubed(qubits):
    """The Clifford group is a 3-design, so U ⊗ U ⊗ Ū has the four blocks that it has for the unitary group."""
    n = 2**qubits
    images = [np.kron(np.kron(g, g), g.conj()) for g in groups.clifford_gates(qubits)]
    swap = np.eye(n**3).reshape(n, n, n, -1).swapaxes(0, 1).reshape(n**3, -1)
    pair = np.kron(np.eye(n), np.outer(np.eye(n), np.eye(n)))
    values, vectors = np.linalg.eigh(swap + pair + swap @ pair @ swap)
    bases = [vectors[:, np.round(values) == value] for value in np.unique(np.round(values))]
    return Generators(images), bases, groups.clifford_order(qubits)


def weil(p):
    images, bases = groups.weil(p)
    return Generators(images), bases, p * (p * p - 1)


def affine(p, root):
    """The maps x → ax + b modulo p in a dense basis, with their permutations. `root` is a primitive root."""
    rows, frame = np.array([np.arange(p) + 1, np.arange(p) * root]) % p, groups.haar(p, np.random.default_rng(0))
    return Generators([frame[:, row] @ frame.T for row in rows], permutations=rows), [frame.sum(axis=1)], p * (p - 1)


CASES = {
    "Clifford3": lambda: with_trivial(groups.clifford_gates(3), groups.clifford_order(3)),
    "Clifford3-cubed": lambda: clifford_cubed(3),
    "A30": lambda: with_trivial(*groups.simple_reflections("A", 30)),
    "A60": lambda: with_trivial(*groups.simple_reflections("A", 60)),
    "D40": lambda: with_trivial(*groups.simple_reflections("D", 40)),
    **{f"Weil{p}": lambda p=p: weil(p) for p in (89, 101, 211)},
    "Co0": lambda: with_trivial(groups.conway(), groups.CONWAY_ORDER),
    "affine1031": lambda: affine(1031, 14),
}


def main(names):
    failures = 0
    for name in names or CASES:
        source, bases, order = CASES[name]()
        start = time.process_time()
        report = certify(source, bases, rng=np.random.default_rng(0))
        found = report.assumptions
        good = bool(report) and not (report.p or found.unproved) and found.order == order
        failures += not good
        distance = max(block.distance for block in report.blocks)
        outcome = f"certified, nothing assumed, distance {distance:.0e}" if good else f"FAILED\n{report}"
        print(f"{name}: {time.process_time() - start:.1f} CPU seconds, {outcome}", flush=True)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
