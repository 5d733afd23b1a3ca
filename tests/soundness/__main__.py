"""Run the campaign and print its figures. The status is 1 for any fault, or for 0.1% undecided on good input."""

import argparse
import multiprocessing
import os
import sys
import time
from contextlib import ExitStack

from .campaign import FAMILIES, Tally, numbers_of, run_cases

_BATCH = 10
_PROGRESS_SECONDS = 30


def _arguments():
    parser = argparse.ArgumentParser(prog="python -m soundness", description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=20_000, help="how many cases to run")
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--family", action="append", choices=FAMILIES, metavar="NAME", help="run only its cases")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes to use")
    parser.add_argument("--stop", action="store_true", help="stop at the first fault")
    arguments = parser.parse_args()
    if min(arguments.count, arguments.jobs) < 1 or arguments.first < 0:
        parser.error("count and --jobs must be at least 1, and --first at least 0")
    return arguments


def _print_table(tally):
    print("| Scenario | Certified | Refuted | Inconclusive | Error | CPU ms per case |\n|---|---|---|---|---|---|")
    for name in filter(tally.seconds.__contains__, FAMILIES):
        counts = [tally.verdicts[name, verdict] for verdict in ("certified", "refuted", "inconclusive", "error")]
        cells = " | ".join(map(str, counts))
        print(f"| {name.replace('_', ' ')} | {cells} | {1e3 * tally.seconds[name] / sum(counts):.0f} |")


def _summary(tally):
    return (
        f"{tally.verdicts.total()} cases, {len(tally.faults)} faults, {len(tally.undecided)} of {tally.good} good "
        f"undecided, {tally.seconds.total():.0f} CPU seconds"
    )


def main():
    arguments = _arguments()
    numbers = numbers_of(arguments.family, arguments.first, arguments.count)
    size = 1 if arguments.jobs == 1 else _BATCH
    batches = (numbers[start : start + size] for start in range(0, len(numbers), size))
    tally, shown = Tally(), time.monotonic()
    with ExitStack() as stack:
        each = map
        if arguments.jobs > 1:
            # The workers read these as they start. Threads gain nothing on matrices this small.
            os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
            each = stack.enter_context(multiprocessing.get_context("spawn").Pool(arguments.jobs)).imap
        for part in each(run_cases, batches):
            tally.add(part)
            for line in [
                *(f"undecided: {line}" for line in part.undecided),
                *(f"FAULT: {line}" for line in part.faults),
            ]:
                print(line, flush=True)
            if arguments.stop and tally.faults:
                break
            if time.monotonic() > shown + _PROGRESS_SECONDS:
                print(f"{tally.verdicts.total() / len(numbers):.0%}: {_summary(tally)}", file=sys.stderr, flush=True)
                shown = time.monotonic()
    _print_table(tally)
    print(_summary(tally))
    return 1 if tally.faults or len(tally.undecided) >= max(1, tally.good / 1000) else 0


if __name__ == "__main__":
    sys.exit(main())
