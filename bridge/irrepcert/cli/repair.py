"""`irrepcert repair JOB... --output FILE`."""

import argparse
import sys

from ..errors import FileError
from ..formats.writing import check_writable, same_file
from ..jobs.load import read_job
from ..reduction import decompose, repair
from ..reduction.saving import check_name
from . import certify, reporting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `certify`, with --output for the new job."""
    certify.add_arguments(parser, finds=True)
    parser.add_argument_group("the blocks that are found").add_argument(
        "--sparse", action=argparse.BooleanOptionalAction, help="write sparse bases (default: above n = 20,000)"
    )


def run(arguments: argparse.Namespace, blocks: bool = True) -> int:
    """Load, find, save and report. Without `blocks`, the job's own are not read."""
    inputs = certify.inputs(arguments)
    check_writable(arguments.job, inputs)
    check_name(arguments.job)
    for other in (arguments.output, arguments.plot):
        if other is not None and same_file(other, arguments.job):
            raise FileError(f"cannot write both the job and the report to {other}")
    options = reporting.options(arguments, inputs)
    job, _ = read_job(arguments.files, certify.settings(arguments), certify.note, claims=blocks)
    found = (repair if blocks else decompose)(job, **options, sparse=arguments.sparse)
    if found:
        found.save(arguments.job, overwrite=True)
    # With --json, standard output holds nothing else.
    stream = sys.stderr if arguments.json else sys.stdout
    if blocks and (found or found.changes):
        print(*(found.changes or ["Nothing was changed."]), "", sep="\n", file=stream)
    status = reporting.deliver(found.report, arguments)
    outcome = f"Wrote {arguments.job}." if found else f"{arguments.job} was not written: the result is not certified."
    print("\n" + outcome.encode(errors="replace").decode(), file=stream)
    return status
