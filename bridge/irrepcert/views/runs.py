"""A report on very many blocks, of which few differ. Blocks that are proved together share one `BlockReport`."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np

from ..numerics.blocks import Label
from ..numerics.rounding import Array
from ..report import BlockReport, PlainReport

#: Beyond this many blocks, those that were proved together are listed once in JSON, and in a reply to the host.
MOST_LISTED = 1000


@dataclass(frozen=True)
class Entries:
    """The distinct pairs of a block's report and its label, in the order in which they first appear.

    labels: None if the report has none.
    entry: for each block, the number of its pair, counted from 0.
    """

    blocks: list[BlockReport]
    labels: list[Label] | None
    entry: Array

    @property
    def runs(self) -> str:
        """`entry` as text: "0*3 1 0*2" stands for 0, 0, 0, 1, 0, 0."""
        starts = np.flatnonzero(np.diff(self.entry, prepend=-1))
        pairs = zip(self.entry[starts].tolist(), np.diff(starts, append=len(self.entry)).tolist(), strict=True)
        return " ".join(f"{entry}*{count}" if count > 1 else str(entry) for entry, count in pairs)


def from_runs(text: str, most: int) -> list[int]:
    """The list that `Entries.runs` stands for, which must have at most so many items."""
    pairs = [(int(entry), int(count or 1)) for entry, _, count in (run.partition("*") for run in text.split())]
    if not all(entry >= 0 and count > 0 for entry, count in pairs) or sum(count for _, count in pairs) > most:
        raise ValueError("its runs of blocks are out of range")
    return [entry for entry, count in pairs for _ in range(count)]


def component_labels(report: PlainReport) -> list[Label] | None:
    return None if report.decomposition is None else report.decomposition.components


def distinct_entries(report: PlainReport, most: int) -> Entries:
    """The shared entries of a report that has more than `most` blocks. In any other, each block is its own entry."""
    labels = component_labels(report)
    if len(report.blocks) <= most:
        return Entries(report.blocks, labels, np.arange(len(report.blocks)))
    numbers: dict[tuple[int, Label | None], int] = {}
    keys = zip(map(id, report.blocks), labels or repeat(None), strict=False)
    entry = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    firsts = np.unique(entry, return_index=True)[1].tolist()
    return Entries([report.blocks[j] for j in firsts], labels and [labels[j] for j in firsts], entry)
