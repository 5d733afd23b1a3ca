"""`irrepcert check FILE`, which runs check.py exactly as a reader of the job would."""

import argparse
import importlib.util
import subprocess
import sys
from pathlib import Path

from ..errors import FileError, InputError

SCRIPT = Path(__file__).resolve().parents[1] / "check.py"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the script's own arguments, and a way to get a copy of it."""
    parser.epilog = "Exit status: 0 confirmed, 2 bad input, 3 not confirmed or out of reach. It never refutes."
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("file", nargs="?", metavar="FILE", help="a job in a MAT file, v6 or v7")
    what.add_argument("--script", action="store_true", help="print the path of check.py, to attach it to a paper")
    parser.add_argument("--epsilon", type=float, default=1e-8, help="the distance to prove (default: 1e-8)")


def run(arguments: argparse.Namespace) -> int:
    """Run the script in a process of its own, because a damaged file can crash SciPy's reader, which it uses."""
    if arguments.script:
        print(SCRIPT)
        return 0
    if importlib.util.find_spec("flint") is None:
        raise InputError("the second proof needs python-flint: pip install python-flint, or the extra `check`")
    command = [sys.executable, str(SCRIPT), f"--epsilon={arguments.epsilon!r}", "--", arguments.file]
    result = subprocess.run(command, stdout=subprocess.PIPE, text=True, errors="replace", check=False)
    if result.returncode not in (0, 2, 3):
        raise FileError(
            f"check.py stopped with status {result.returncode}, and nothing is confirmed. "
            f"{arguments.file} may be damaged, or too large for the memory"
        )
    print(result.stdout, end="")
    return result.returncode
