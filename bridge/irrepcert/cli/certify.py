"""`irrepcert certify FILE...`."""

import argparse
import dataclasses
import sys
from pathlib import Path

from ..errors import InputError
from ..jobs.given import SETTINGS, Settings
from ..jobs.load import read_job
from ..jobs.shapes import STACK_AXES
from ..jobs.workspace import files_in
from . import reporting


def add_arguments(parser: argparse.ArgumentParser, finds: bool = False) -> None:
    """Add the files, the shared options, and one flag for each keyword of `load`."""
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a MAT, Octave text or .npz file, or a folder in RepCert's layout"
    )
    reporting.add_arguments(parser, finds)
    add = parser.add_argument_group("reading the files").add_argument
    add("--var", action="append", default=[], metavar="ROLE=NAME", help="such as samples=images; may be repeated")
    add("--ignore", action="append", default=[], metavar="NAME", help="skip an unrelated variable; may be repeated")
    add("--stack-axis", choices=STACK_AXES, help="the axis that counts the matrices of a 3-D array")
    add("--max-gib", type=float, metavar="G", help="the most data to unpack (default 16, or 3/4 of the memory)")
    add = parser.add_argument_group("in place of the file's variables").add_argument
    add("--field", metavar="R|C", help="the field over which the blocks are irreducible")
    add("--image-error", type=float, metavar="E", help="a bound on each image's error, in the Frobenius norm")
    add("--symmetrized", action=argparse.BooleanOptionalAction, help="the samples include their inverses")
    add("--sizes", type=_sizes, metavar="D,D,...", help="cut one matrix into blocks of this many columns each")
    add("--order", type=_whole, metavar="N", help="the order of the group that the generators generate")
    add("--diameter", type=_whole, metavar="K", help="words of this length in the generators reach every element")
    add("--delta", type=float, metavar="D", help="for a continuous group: they reach it to within this")
    add("--q", type=float, metavar="Q", help="for a continuous group: a bound on the representation's derivative")
    add = parser.add_argument_group("RepCert's layout").add_argument
    add("--setting", choices=SETTINGS, help="gen_ims are symmetrized samples (promise, the default) or generators")
    add("--entry-error", type=float, metavar="E", help="a bound on each entry's error; the image error is n times it")


def _whole(text: str) -> float:
    """A number that `load` will check to be whole. Digits alone are kept exact."""
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!a:.60} is not a number") from None


def _sizes(text: str) -> list[float]:
    return [_whole(part) for part in text.replace(",", " ").split()]


def _names(pairs: list[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for pair in pairs:
        role, _, name = pair.partition("=")
        if not name or role in names:
            raise InputError(f"--var takes ROLE=NAME, such as samples=images, once for each role; not {pair!a:.60}")
        names[role] = name
    return names


def settings(arguments: argparse.Namespace) -> Settings:
    """How to read the files."""
    # --components replaces the labels, so they need not be readable.
    ignore = arguments.ignore + (["component", "components"] if arguments.components else [])
    given = vars(arguments) | {"names": _names(arguments.var), "ignore": ignore}
    return Settings(**{field.name: given[field.name] for field in dataclasses.fields(Settings)})


def note(message: str) -> None:
    """Print a remark on standard error, apart from the report."""
    print(f"irrepcert: note: {message}", file=sys.stderr)


def inputs(arguments: argparse.Namespace) -> list[str]:
    """The names given, and the files in those that are folders."""
    return [*arguments.files, *(str(each) for path in arguments.files if path for each in files_in(Path(path)))]


def run(arguments: argparse.Namespace) -> int:
    options = reporting.options(arguments, inputs(arguments))
    job, origins = read_job(arguments.files, settings(arguments), note)
    report = job.certify(**options)
    status = reporting.deliver(report, arguments)
    if len(set(origins)) > 1:
        sys.stdout.flush()
        for j, (block, origin) in enumerate(zip(report.blocks, origins, strict=True), 1):
            if not block:
                note(f"block {j} is from {origin}")
    return status
