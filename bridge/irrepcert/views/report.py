"""The report that users hold: plain results, with each view as a method."""

from os import PathLike
from typing import TYPE_CHECKING

from ..report import PlainReport
from .table import as_html, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Report(PlainReport):
    """The result of `certify`. It is truthy only when certified, and prints as a table.

    verdict, reason: "certified", "refuted" or "inconclusive", and why.
    p: the probability achieved that anything here is wrong; 0 for the spectral method unless it used samples.
    field: "R" or "C", over which irreducibility is meant.
    dimension: n, the dimension of the representation.
    blocks: a `BlockReport` for each block, in the order given.
    decomposition: the `Decomposition`, a verdict on the blocks together; None if each was examined alone.
    claims: a `Claim` for each further claim that was made, such as `left_inverses`.
    irreps: an `Irrep` for each component, if `decompose` or `repair` made the report.
    assumptions: the `Assumptions`. Their `unproved` lists all that is taken on trust.
    options: the `Options` in force.
    samples_needed: how many stored samples the proof wanted, if there were too few.
    version: the release of irrepcert that made the report.
    input_sha256: the hash of the file that was certified, if there was one.
    picture: computes one image in the basis of the blocks, for `plot`. It is not saved.
    """

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def to_json(self) -> str:
        """The report as strict JSON, with a format version."""
        from .report_json import to_json

        return to_json(self)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Report":
        """The report that `to_json` wrote, in this or any earlier release."""
        from .report_json import from_json

        return from_json(cls, text)

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw each block's distance against ε, and an image in the blocks' basis. Needs the extra `plot`.

        Args:
            path: a file to save the picture in, such as "report.png". With none, a notebook shows the picture.

        Returns:
            The Matplotlib figure.
        """
        from .plot import plot

        return plot(self, path)
