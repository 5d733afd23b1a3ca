"""`irrepcert repair JOB... --output FILE`."""

import argparse
import sys

from ..errors import FileError
from ..formats.writing import check_writable, same_file
from ..jobs.given import Settings
from ..jobs.load import read_job
from ..numerics.images import Image
from ..reduction.api import decompose, repair
from ..reduction.naming.generators import named_matrices
from ..reduction.saving import check_name
from ..views.irreps import as_rows
from . import certify, reporting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `certify`, with --output for the new job."""
    certify.add_arguments(parser, finds=True)
    add = parser.add_argument_group("the blocks that are found").add_argument
    add("--sparse", action=argparse.BooleanOptionalAction, help="write sparse bases (default: above n = 20,000)")
    add(
        "--like",
        action="append",
        default=[],
        metavar="FILE",
        help="a job file with the matrices that an irreducible component is to carry; may be repeated",
    )


def _matrices(file: str) -> list[Image]:
    return named_matrices(read_job([file], Settings(), certify.note, claims=False)[0].source).all


def run(arguments: argparse.Namespace, blocks: bool = True) -> int:
    """Load, find, save and report. Without `blocks`, the job's own are not read."""
    inputs = [*certify.inputs(arguments), *arguments.like]
    check_writable(arguments.job, inputs)
    check_name(arguments.job)
    for other in (arguments.output, arguments.plot):
        if other is not None and same_file(other, arguments.job):
            raise FileError(f"cannot write both the job and the report to {other}")
    options = reporting.options(arguments, inputs)
    job, _ = read_job(arguments.files, certify.settings(arguments), certify.note, claims=blocks)
    like = [_matrices(file) for file in arguments.like] or None
    found = (repair if blocks else decompose)(job, **options, sparse=arguments.sparse, like=like)
    if found:
        found.save(arguments.job, overwrite=True)
    # With --json, standard output holds nothing else.
    stream = sys.stderr if arguments.json else sys.stdout
    if blocks and (found or found.changes):
        print(*(found.changes or ["Nothing was changed."]), "", sep="\n", file=stream)
    if found.report.irreps and not arguments.json:
        print(*as_rows(found.report.irreps), "", sep="\n")
    status = reporting.deliver(found.report, arguments)
    outcome = f"Wrote {arguments.job}." if found else f"{arguments.job} was not written: the result is not certified."
    print("\n" + outcome.encode(errors="replace").decode(), file=stream)
    return status
