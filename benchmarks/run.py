"""The benchmark. Each row runs alone, in a process of its own, and prints a ratio of two times from that run."""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import threading
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from scipy.io import loadmat

import irrepcert
import peer
import programs
import second_proof
import sectors
import spins
import workloads
from irrepcert.hosts.locations import matlab_path

HERE = Path(__file__).resolve().parent
DATA = Path(os.environ.get("IRREPCERT_DATA") or HERE.parents[1] / "shared" / "data") / "repcert"
OCTAVE = shutil.which("octave-cli") or shutil.which("octave")
# The seconds that RepLAB gets for one decomposition.
CAP = 120


class Missing(Exception):
    """Something that a row needs."""


def need(value, name):
    if not value:
        raise Missing(name)


def timed(work, repeats=1):
    """The least time of a few runs. Work that returns a report must certify."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        if isinstance(result, irrepcert.Report) and not result:
            sys.exit(f"not certified: {result.reason}")
        del result
    return min(times)


def in_turn(ours, theirs, repeats):
    """The least time of each. They take turns, so that a change in the machine's speed meets both."""
    return np.min([(timed(ours), timed(theirs)) for _ in range(repeats)], axis=0)


def peak_memory():
    """In GB."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def at_most(ours, theirs, of, target):
    return f"{ours / theirs:.2f} of {of} ({ours:.3g} s, {theirs:.3g} s)", f"at most {target}", ours <= target * theirs


def octave_command(script):
    need(OCTAVE and os.environ.get("REPLAB_PATH"), "Octave and REPLAB_PATH")
    environment = os.environ | {"IRREPCERT_MATLAB_SIDE": str(matlab_path()), "IRREPCERT_PYTHON": sys.executable}
    return [OCTAVE, "--norc", "--quiet", "--no-history", HERE / script], environment


def certifying(degree, power, rounds, target):
    command, environment = octave_command("certifying.m")
    environment |= {"CERTIFYING": f"{degree} {power} {rounds}"}
    printed = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
    return at_most(*map(float, printed.split()[-2:]), "the decomposition", target)


def finding(case, size, target):
    """irrepcert.decompose, then RepLAB's decomposition in the same Octave, which is stopped after `CAP` seconds."""
    command, environment = octave_command("finding.m")
    environment |= {"FINDING_CASE": case, "FINDING_SIZE": str(size)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        times = (float(line.split()[1]) for line in process.stdout if line.startswith("seconds "))
        if (ours := next(times, None)) is None:
            sys.exit("irrepcert.decompose failed")
        timer = threading.Timer(CAP, process.kill)
        started = time.perf_counter()
        timer.start()
        theirs = next(times, None)
        waited = time.perf_counter() - started
        timer.cancel()
    if theirs is not None:
        return at_most(ours, theirs, "RepLAB's decomposition", target)
    outcome = "was stopped" if waited >= CAP else "failed"
    met = waited < CAP or ours <= target * CAP
    return f"{ours:.3g} s; RepLAB {outcome} after {waited:.3g} s", f"at most {target}", met


def cube(k):
    permutations, bases = workloads.cube(k, np.random.default_rng(k), 30)
    images, repeats = list(map(workloads.sparse_permutation, permutations)), {10: 10, 11: 3}.get(k, 2)

    def ours():
        return irrepcert.certify(irrepcert.Samples(images), bases)

    # The peak is taken before the floor can raise it.
    timed(ours)
    peak = peak_memory()
    floor = partial(workloads.floor, lambda rows, joint: joint[rows], permutations, bases)
    measured, target, met = at_most(*in_turn(ours, floor, repeats), "the floor", 2.5)
    return f"{measured}; {peak:.1f} GB", f"{target}; 3 GB", met and peak < 3


def dense():
    images, bases = workloads.qubits(9, np.random.default_rng(9), 40)
    floor = partial(workloads.floor, np.matmul, images[:30], bases)
    return at_most(*in_turn(lambda: irrepcert.certify(iter(images).__next__, bases), floor, 10), "the floor", 1.3)


def bare_cube(k):
    permutations, bases = workloads.cube(k, np.random.default_rng(k), 30)
    generators = list(map(workloads.sparse_permutation, workloads.cube_generators(k)))
    ours = timed(lambda: irrepcert.certify(irrepcert.Generators(generators), bases, complete=True))
    floor = timed(lambda: workloads.floor(lambda rows, joint: joint[rows], permutations, bases))
    return at_most(ours, floor, "the floor", 0.5)


def fourier(n):
    matrix = np.exp(2j * np.pi * (np.outer(np.arange(n), np.arange(n)) % n) / n) / np.sqrt(n)
    cycle, lines = workloads.sparse_permutation(np.roll(np.arange(n), 1)), np.split(matrix, n, axis=1)
    times = in_turn(
        lambda: irrepcert.certify(irrepcert.Generators([cycle]), lines, complete=True), lambda: matrix @ matrix, 3
    )
    return at_most(*times, "one product", 2)


def beside_repcert(name, method, p, target):
    need(DATA.is_dir() and os.environ.get("REPCERT_PATH"), "IRREPCERT_DATA and REPCERT_PATH")
    images = list(loadmat(DATA / name / "gen_ims.mat")["gen_ims"].ravel())
    bases = [loadmat(file)["basis"] for file in sorted((DATA / name).glob("[0-9]*.mat"))]
    bases = [basis if isinstance(basis, np.ndarray) else basis.toarray() for basis in bases]
    options = {"field": "C", "method": method, "p": p}
    ours = timed(lambda: irrepcert.certify(irrepcert.Samples(images, symmetrized=True), bases, **options), 3)
    theirs = timed(lambda: peer.repcert(images, bases, p))
    return (
        f"{theirs / ours:.0f} times faster ({ours:.3g} s, {theirs:.3g} s)",
        f"at least {target}",
        theirs >= target * ours,
    )


def loading():
    need(DATA.is_dir(), "IRREPCERT_DATA")
    folder = DATA / "S2wrS10"
    theirs = timed(lambda: [loadmat(file) for file in folder.glob("*.mat")], 2)
    return at_most(timed(lambda: irrepcert.load(folder).certify(), 2), theirs, "loadmat", 1.5)


def demo():
    def start(*arguments):
        # An installed package has its bytecode at hand.
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        command = [sys.executable, *arguments]
        return lambda: subprocess.run(command, env=environment, capture_output=True, check=True)

    imports = start("-c", "import scipy.linalg, scipy.sparse, scipy.io")
    return at_most(*in_turn(start("-m", "irrepcert", "demo"), imports, 10), "the imports", 1.5)


def growth():
    costs = []
    for n in (1000, 10_000):
        work = partial(irrepcert.certify, *workloads.copies_of_s10(n, np.random.default_rng(n)))
        seconds = timed(work, 5)
        tracemalloc.start()
        work()
        costs.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    seconds, memory = np.divide(costs[1], costs[0])
    return f"{seconds:.1f} times the time, {memory:.1f} times the memory", "linear: about 10", max(seconds, memory) < 12


def beside(work, size, of, target, repeats):
    """A row from a function of `sectors`."""
    try:
        ours, theirs = work(size)
    except ModuleNotFoundError as error:
        raise Missing(error.name) from error
    return at_most(*in_turn(ours, theirs, repeats), of, target)


def checking():
    return at_most(*second_proof.times(*octave_command("second_proof.m")), "the decomposition", 10)


def s10_4():
    resource.setrlimit(resource.RLIMIT_AS, (12 * 10**9, resource.getrlimit(resource.RLIMIT_AS)[1]))
    source, start = irrepcert.Generators(workloads.tensor_power(10, 4)), time.perf_counter()
    found = irrepcert.decompose(source, progress=True)
    seconds, peak = time.perf_counter() - start, peak_memory()
    # The commutant has one dimension for each partition of eight indices.
    if not found or sum(m * m for m in found.multiplicities) != 4140:
        sys.exit(f"not the right decomposition: {found}")
    return f"{seconds:.0f} s; {peak:.1f} GB", "12 GB", peak < 12


ROWS = {
    "s10": ("S10 natural^⊗3 in Octave, whole, p = 0", partial(certifying, 10, 3, 1, 0.08)),
    "s4": ("S4 natural^⊗2, second call in one Octave", partial(certifying, 4, 2, 2, 1)),
    "find-s10": ("S10 natural^⊗3, found and proved from Octave", partial(finding, "cubed", 10, 0.25)),
    "find-spins": ("SU(2) on ten spins, found and proved from Octave", partial(finding, "spins", 10, 1)),
    "find-skewed": ("S6 natural^⊗3, dense and not unitary, likewise", partial(finding, "skewed", 6, 1)),
    **{f"cube{k}": (f"S2 wr S{k} on {2**k} points", partial(cube, k)) for k in (10, 11, 12)},
    "bare-cube": ("S2 wr S12 from three generators, whole", partial(bare_cube, 12)),
    "fourier": ("The lines of a 2000-cycle, grouped and complete", partial(fourier, 2000)),
    "dense": ("U(2)^⊗9, dense", dense),
    "repcert": ("S2wrS7, beside RepCert", partial(beside_repcert, "S2wrS7", "spectral", 1e-7, 1000)),
    "walk": ("S2wrS2wrS3 by walks, beside RepCert", partial(beside_repcert, "S2wrS2wrS3", "walk", 1e-3, 3)),
    "loading": ("S2wrS10, loaded and certified whole", loading),
    "demo": ("`irrepcert demo`", demo),
    "growth": ("Sparse, from n = 1000 to 10,000", growth),
    "ring12": ("Ring of 12 spins, found and proved", partial(beside, sectors.small_ring, 12, "eigvalsh", 0.25, 3)),
    "ring20": (
        "Ring of 20 spins, S_z = 0: found, proved, and H reduced in every sector",
        partial(beside, sectors.large_ring, 20, "QuSpin", 1, 2),
    ),
    "orbitals": (
        "The orbitals of S8 x Z2 on 5040 cyclic orders, reduced",
        partial(beside, sectors.cyclic_orders, 8, "decomposing", 0.5, 1),
    ),
    **spins.ROWS,
    **programs.ROWS,
    "check": ("S10 natural^⊗3 by the second proof", checking),
    "s10_4": ("S10 natural^⊗4 from generators, found and proved", s10_4),
}
# Rows that take minutes, and run only when they are named.
LONG = ("s10_4",)


def run_row(name):
    title, row = ROWS[name]
    try:
        measured, target, met = row()
    except Missing as missing:
        print(f"| {name} | {title} | skipped: needs {missing} | |")
        return 0
    print(f"| {name} | {title} | {measured} | {target}{'' if met else ': MISSED'} |")
    return int(not met)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)} (default: all but {', '.join(LONG)})")
    parser.add_argument("--alone", choices=ROWS, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.alone:
        return run_row(arguments.alone)
    print("| Row | Work | Measured | Target |\n|---|---|---|---|", flush=True)
    names = arguments.rows or [name for name in ROWS if name not in LONG]
    statuses = [subprocess.run([sys.executable, __file__, "--alone", name]).returncode for name in names]
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(main())
