"""Proved bounds for SDPLIB's programs up to n = 300, held against the library's values and VSDP's bounds.

SDPLIB_PATH is a checkout of github.com/vsdp/SDPLIB. VSDP_TABLE, if set, is a table of VSDP's results for it, such as
doc/res/2018_12/SDPLIB_SYS1.csv of github.com/vsdp/vsdp-2020. No symmetry is used. The status is 1 if a bound
contradicts one of VSDP's, or if fewer programs are enclosed on both sides than by VSDP with all its solvers together.
"""

import argparse
import csv
import math
import os
import re
import sys
from decimal import Decimal
from pathlib import Path

from irrepcert.sdp.files import load
from irrepcert.sdp.prove import solve_and_verify


def interval(text):
    """The numbers that a printed one may stand for: those within one unit of its last digit."""
    value = Decimal(text)
    unit = Decimal(1).scaleb(value.as_tuple().exponent) if value.is_finite() else 0
    return float(value - unit), float(value + unit)


def listed_values(folder):
    """The optimum of each feasible program, as the library's README prints it."""
    rows = [[cell.strip() for cell in line.split("|")] for line in (folder / "README.md").read_text().splitlines()]
    return {row[1]: interval(row[4]) for row in rows if len(row) > 4 and re.fullmatch(r"-?[\d.]+e[-+]\d+", row[4])}


def vsdp_bounds(table):
    """For each program, VSDP's bounds with each solver, in SDPA's sign."""
    found = {}
    for row in csv.DictReader(Path(table).read_text().splitlines()):
        if "NaN" not in (row["fL"], row["fU"]):
            found.setdefault(row["name"], []).append((-interval(row["fU"])[1], -interval(row["fL"])[0]))
    return found


def cpu_seconds():
    """This process's CPU time, with that of the solvers that it ran."""
    return sum(os.times()[:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="programs, such as control1 (default: all up to --size)")
    parser.add_argument("--size", type=int, default=300, help="the largest sum of the blocks' sizes")
    parser.add_argument("--solver", help="use only this solver")
    arguments = parser.parse_args()
    if not os.environ.get("SDPLIB_PATH"):
        parser.error("set SDPLIB_PATH to a checkout of SDPLIB")
    folder, table = Path(os.environ["SDPLIB_PATH"]), os.environ.get("VSDP_TABLE")
    listed, theirs = listed_values(folder), vsdp_bounds(table) if table else {}
    count = enclosed = by_vsdp = contradictions = 0
    print("| Program | Lower | Upper | Solves | CPU s | Notes |\n|---|---|---|---|---|---|")
    for name in arguments.names or sorted(file.stem for file in (folder / "data").glob("*.dat-s")):
        problem = load(folder / "data" / f"{name}.dat-s")
        if not arguments.names and problem.K["l"] + sum(problem.K["s"]) > arguments.size:
            continue
        start = cpu_seconds()
        outcome = solve_and_verify(problem, problem, None, arguments.solver)
        lower, upper, others = outcome.bounds.lower, outcome.bounds.upper, theirs.get(name, [])
        ours, vsdp = math.isfinite(upper - lower), any(math.isfinite(high - low) for low, high in others)
        contradicts = any(lower > high or upper < low for low, high in others)
        notes = {
            "infeasible, by a ray": outcome.bounds.infeasible,
            "excludes the listed value": name in listed and (lower > listed[name][1] or upper < listed[name][0]),
            "CONTRADICTS VSDP": contradicts,
            "only VSDP has both bounds": vsdp and not ours,
            "VSDP lacks a bound": table and ours and not vsdp,
        }
        count, enclosed, by_vsdp = count + 1, enclosed + ours, by_vsdp + vsdp
        contradictions += contradicts
        cells = f"{lower:.10g}", f"{upper:.10g}", outcome.solves, f"{cpu_seconds() - start:.1f}"
        print("", name, *cells, "; ".join(note for note, holds in notes.items() if holds), "", sep=" | ", flush=True)
    print(f"\n{enclosed} of {count} programs are enclosed on both sides.")
    if table:
        print(f"VSDP's table encloses {by_vsdp}. {contradictions} of our enclosures contradict its bounds.")
    return int(contradictions > 0 or enclosed < by_vsdp)


if __name__ == "__main__":
    sys.exit(main())
