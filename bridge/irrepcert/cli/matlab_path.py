"""`irrepcert matlab-path`."""

import argparse

from ..hosts.locations import matlab_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command takes none."""


def run(arguments: argparse.Namespace) -> int:
    print(matlab_path())
    return 0
