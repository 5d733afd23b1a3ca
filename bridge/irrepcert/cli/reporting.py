"""What the commands that certify share: their options, their output and their exit status."""

import argparse
from typing import Any

from ..formats.writing import check_writable, write_atomically
from ..proof.arguments import METHODS
from ..report import Verdict
from ..views.report import Report

_STATUS = {Verdict.CERTIFIED: 0, Verdict.REFUTED: 1, Verdict.INCONCLUSIVE: 3}


def add_arguments(parser: argparse.ArgumentParser, finds: bool = False) -> None:
    """Add the options of the proof and of the output. A command that `finds` blocks also writes a job."""
    proof = parser.add_argument_group("the proof")
    proof.add_argument("--epsilon", type=float, default=1e-8, metavar="E", help="the distance to prove (default 1e-8)")
    proof.add_argument("--p", type=float, default=1e-7, metavar="P", help="the accepted chance of error (default 1e-7)")
    proof.add_argument("--method", choices=METHODS, default="spectral", help="walk is the paper's (default spectral)")
    if finds:
        parser.set_defaults(complete=False, isotypic=False, components=None)
    else:
        proof.add_argument("--complete", action="store_true", help="refute blocks that do not fill the space")
        proof.add_argument("--isotypic", action="store_true", help="let a block be a multiple of one irreducible")
        proof.add_argument(
            "--components",
            choices=("auto", "none"),
            help="find the isotypic components, or certify the blocks alone (default: use the labels, if any)",
        )
    proof.add_argument("--seed", type=int, metavar="N", help="repeat the random choices of an earlier run")
    walk = parser.add_argument_group("the walk method")
    walk.add_argument("--t", type=int, metavar="T", help="half the length of a walk")
    walk.add_argument("--explore", action="store_true", help="choose the confidence parameter on samples set aside")
    walk.add_argument("--delta-conf", type=float, metavar="D", help="the confidence parameter (default 2p)")
    walk.add_argument("--r-g", type=int, metavar="R", help="a bound on the number of generators of the group")
    walk.add_argument("--max-flops", type=float, metavar="F", help="raise the limit on the estimated work")
    output = parser.add_argument_group("the output")
    output.add_argument("--json", action="store_true", help="print the report as JSON")
    if finds:
        output.add_argument("--output", dest="job", required=True, metavar="FILE", help="the job file to write (MAT)")
    flag = "--report" if finds else "--output"
    output.add_argument(flag, dest="output", metavar="FILE", help="write the report to this file, as JSON")
    output.add_argument("--plot", metavar="FILE", help="draw the report to this file (needs the extra 'plot')")
    output.add_argument("--quiet", action="store_true", help="show no progress")


def options(arguments: argparse.Namespace, inputs: list[str]) -> dict[str, Any]:
    """Keyword arguments for `certify`. Fails before any work if the output could not be written, or is an input."""
    for path in (arguments.output, arguments.plot):
        if path is not None:
            check_writable(path, inputs)
    if arguments.plot is not None:
        from ..views.plot import check_plottable

        check_plottable(arguments.plot)
    walk = {
        "t": arguments.t,
        "explore": arguments.explore or None,
        "delta_conf": arguments.delta_conf,
        "r_G": arguments.r_g,
        "max_flops": arguments.max_flops,
    }
    chosen = {
        "epsilon": arguments.epsilon,
        "p": arguments.p,
        "method": arguments.method,
        "walk": {name: value for name, value in walk.items() if value is not None} or None,
        "rng": arguments.seed,
        "progress": not arguments.quiet,
        "complete": arguments.complete or None,
        "isotypic": arguments.isotypic or None,
        "components": arguments.components,
    }
    return {name: value for name, value in chosen.items() if value is not None}


def deliver(report: Report, arguments: argparse.Namespace) -> int:
    """Print and save the report as asked, and return the exit status."""
    if arguments.output is not None:
        write_atomically(arguments.output, (report.to_json() + "\n").encode())
    print(report.to_json() if arguments.json else report)
    if arguments.plot is not None:
        report.plot(arguments.plot)
    return _STATUS[report.verdict]
