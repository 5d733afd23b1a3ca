"""`irrepcert demo`: RepLAB's decomposition of S₅ acting on pairs of points, as it came and then spoiled."""

import argparse
import os

import numpy as np

from ..certify import certify
from ..numerics.rounding import Array
from ..report import Verdict
from ..sources import Transversals

_LEAK = 1e-6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command takes none."""


def _table(name: str) -> Array:
    with open(os.path.join(os.path.dirname(__file__), os.pardir, "data", name)) as file:
        return np.loadtxt(file)


def _stored() -> tuple[Transversals, list[Array], list[int]]:
    # Each row of the first table is a transversal's number, then the column of the 1 in each row of an image.
    # Each row of the second is a component's number, a block's number, then a basis vector.
    images, vectors = _table("demo_transversals.txt").astype(int), _table("demo_bases.txt")
    identity = np.eye(images.shape[1] - 1)
    sets = [identity[images[images[:, 0] == i, 1:] - 1] for i in range(1, images[-1, 0] + 1)]
    blocks = [vectors[vectors[:, 1] == j] for j in range(1, int(vectors[-1, 1]) + 1)]
    return Transversals(map(list, sets)), [rows[:, 2:].T for rows in blocks], [int(rows[0, 0]) for rows in blocks]


def run(arguments: argparse.Namespace) -> int:
    """Print both reports. The status is 0 if the first is certified and the second refuted."""
    source, bases, labels = _stored()
    print("RepLAB's decomposition of S5 acting on ordered pairs of points:\n")
    good = certify(source, bases, components=labels, complete=True)
    print(good)

    last = bases[-1].copy()
    last[:, 0] += _LEAK * bases[0][:, 0]
    spoiled = [*bases[:2], np.hstack(bases[2:4]), *bases[4:-1], last]
    print(f"\nThe same, with blocks 3 and 4 merged and the last block tilted by {_LEAK:g}:\n")
    bad = certify(source, spoiled)
    print(bad)
    return 0 if good and bad.verdict is Verdict.REFUTED else 1
