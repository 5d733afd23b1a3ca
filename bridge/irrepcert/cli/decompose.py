"""`irrepcert decompose FILE... --output FILE`."""

import argparse

from ..errors import InputError
from . import repair

add_arguments = repair.add_arguments


def run(arguments: argparse.Namespace) -> int:
    """Do what the command `repair` does, but start from no blocks."""
    if arguments.sizes is not None:
        raise InputError("--sizes is about given blocks, and decompose reads none; use irrepcert repair")
    return repair.run(arguments, blocks=False)
