"""The command line. Each command is a module with `add_arguments(parser)` and `run(arguments) -> exit status`."""

import argparse
import atexit
import errno
import gc
import importlib
import os
import sys
import traceback
from collections.abc import Sequence

from ..errors import IrrepcertError
from ..version import __version__

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 4, 130, 141
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_COMMANDS = {
    "certify": "certify the decomposition in a job file",
    "check": "confirm the decomposition in a job file by a second, independent proof",
    "repair": "find the right decomposition next to the one in a job file, prove it, and write it as a new job",
    "decompose": "find the decomposition of the representation in a file, prove it, and write it as a job",
    "sdp": "reduce the semidefinite program in a file by its symmetry, and prove bounds on its optimum",
    "run": "run a RepLAB script in Octave or MATLAB and certify its result",
    "demo": "certify a stored RepLAB decomposition, then catch a spoiled copy",
    "doctor": "check Python, Octave or MATLAB, and RepLAB",
    "matlab-path": "print the folder to addpath in Octave or MATLAB",
}


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="irrepcert",
        description="Prove that a numerical decomposition of a group representation is right.",
        epilog="Exit status: 0 certified, 1 refuted, 2 bad input, 3 inconclusive.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"irrepcert {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        epilog = parser.epilog if name in ("certify", "repair", "decompose", "run") else None
        command = commands.add_parser(name, help=summary, description=summary, epilog=epilog, allow_abbrev=False)
        # Only the command in use is imported, to keep the start quick.
        if name in argv[:1]:
            module = importlib.import_module(f"{__name__}.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.set_defaults(handler=module.run, parser=command)
    arguments, unknown = parser.parse_known_args(argv)
    if unknown:
        arguments.parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    return arguments


def _drop_output() -> None:
    """Keep Python from trying again, as it ends, to write what standard output has refused."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if argv is None:
        # The process ends with the command, and a last search for garbage would take as long as a small proof.
        atexit.register(gc.freeze)
        # Imports make many objects and little garbage, so the searches in between are made rarer too.
        gc.set_threshold(20_000)
    arguments = _parse(sys.argv[1:] if argv is None else argv)
    try:
        status = int(arguments.handler(arguments))
        sys.stdout.flush()
    except IrrepcertError as error:
        print(f"irrepcert: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("irrepcert: the job does not fit in memory", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("irrepcert: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return BROKEN_PIPE
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            # A file that cannot be written raises FileError, so this must be standard output.
            print(f"irrepcert: cannot write the output: {error.strerror}", file=sys.stderr)
            _drop_output()
            return BAD_INPUT
        # Python's own status for this is 1, which would read as "refuted".
        traceback.print_exc()
        print("irrepcert: this is a bug in irrepcert; please report it", file=sys.stderr)
        return INTERNAL_ERROR
    return status
