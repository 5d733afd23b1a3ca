"""Run the campaign against `verify` and print its figures. The status is 1 for any fault, or any mutant not caught."""

import argparse
import sys
from collections import Counter, defaultdict

from .campaign import run_case
from .mutants import MUTANTS, first_catch


def main():
    parser = argparse.ArgumentParser(prog="python -m sdp_soundness", description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=10_000, help="how many cases to run")
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--mutants", nargs="*", help="run these mutants, or all, each until it is caught")
    arguments = parser.parse_args()
    numbers, failures = range(arguments.first, arguments.first + arguments.count), 0
    if arguments.mutants is not None:
        for name in arguments.mutants or MUTANTS:
            number = first_catch(name, numbers)
            failures += number is None
            print(f"{name}: {'NOT CAUGHT' if number is None else f'caught by case {number}'}", flush=True)
        return int(failures > 0)
    table = defaultdict(Counter)
    for number in numbers:
        family, finite, faults = run_case(number)
        table[family][finite] += 1
        failures += len(faults)
        for fault in faults:
            print(f"case {number} ({family}): {fault}", flush=True)
    print("| Family | Two finite bounds | One | None |\n|---|---|---|---|")
    for family, counts in table.items():
        print(f"| {family} | {counts[2]} | {counts[1]} | {counts[0]} |")
    print(f"\n{len(numbers)} cases, {failures} faults")
    return int(failures > 0)


sys.exit(main())
