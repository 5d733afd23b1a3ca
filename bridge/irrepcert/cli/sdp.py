"""`irrepcert sdp FILE`."""

import argparse
import json
import math
import sys
from contextlib import suppress
from functools import partial
from typing import Any

from ..formats.writing import check_writable
from ..sdp import Problem, ReducedProgram, SolvedProgram, load, reduce
from ..sdp.solving import solve_reduced

_NOT_PROVED = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 both bounds or infeasibility proved, 2 bad input, 3 a bound is not proved."
    parser.add_argument("file", metavar="FILE", help="a SeDuMi MAT file or a sparse SDPA file, gzipped or not")
    parser.add_argument("--nonnegative", action="store_true", help="add X >= 0, entry by entry")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--symmetry", metavar="FILE", help="a job file with the group (default: the file's, or search)")
    group.add_argument("--no-symmetry", action="store_true", help="solve the program whole")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--solver", metavar="NAME", help="the solver (default: the best that is installed)")
    group.add_argument("--no-solve", action="store_true", help="only reduce")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--output", metavar="FILE", help="write the reduced program, as .mat or .dat-s, with .gz or not"
    )


def _import_igraph_quickly() -> None:
    """igraph loads Matplotlib if it can, which takes longer than most programs do. This command draws nothing."""
    if "matplotlib" not in sys.modules:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
        try:
            with suppress(ImportError):
                import igraph  # noqa: F401
        finally:
            del sys.modules["matplotlib"]


def _symmetry(arguments: argparse.Namespace) -> object:
    if arguments.symmetry is not None:
        from ..jobs.given import Settings
        from ..jobs.load import read_job

        return read_job([arguments.symmetry], Settings(), partial(print, file=sys.stderr), claims=False)[0]
    if arguments.no_symmetry:
        return False
    _import_igraph_quickly()
    return None


def _as_json(reduced: ReducedProgram, result: SolvedProgram | None) -> str:
    def sizes(problem: Problem) -> dict[str, Any]:
        return {"constraints": len(problem.b), **problem.K, "nonnegative": problem.nonnegative}

    fields: dict[str, Any] = {"program": sizes(reduced.original), "reduced": sizes(reduced.problem)}
    fields |= {"order": reduced.order, "note": reduced.note}
    if result is not None:
        for name in ("lower", "upper", "lower_reason", "upper_reason", "infeasible", "solver"):
            value = getattr(result, name)
            fields[name] = None if isinstance(value, float) and not math.isfinite(value) else value
    return json.dumps(fields, indent=1)


def _write(problem: Problem, path: str) -> None:
    problem.save(path)
    # SeDuMi's form minimises and SDPA's maximises, so the file may state the negative of the program.
    sign = load(path).factor * problem.factor
    remark = " Its optimum has the opposite sign, as its format asks." if sign < 0 else ""
    print(f"Wrote {path}.{remark}", file=sys.stderr)


def run(arguments: argparse.Namespace) -> int:
    """Reduce the program, write it if asked, and prove bounds on its optimum."""
    if arguments.output is not None:
        check_writable(arguments.output, filter(None, [arguments.file, arguments.symmetry]))
    problem = load(arguments.file)
    problem.nonnegative |= arguments.nonnegative
    reduced = reduce(problem, _symmetry(arguments))
    if arguments.output is not None:
        _write(reduced.problem, arguments.output)
    result = None if arguments.no_solve else solve_reduced(reduced, arguments.solver)
    print(_as_json(reduced, result) if arguments.json else result or reduced)
    proved = result is None or result.infeasible or math.isfinite(result.upper - result.lower)
    return 0 if proved else _NOT_PROVED
