"""Everything that a job file says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .blocks import Label
from .sources import Combined

if TYPE_CHECKING:
    from .report import Report


@dataclass(frozen=True, repr=False, eq=False)
class Job:
    """The data arguments of `certify`, which also takes the job itself. `sha256` is the hash of its files."""

    source: Combined
    bases: Sequence[Any] | None = None
    projectors: Sequence[Any] | None = None
    field: str | None = None
    components: list[Label] | None = None
    complete: bool = False
    sha256: str | None = None

    def certify(self, **options: Any) -> "Report":
        """`irrepcert.certify(job, **options)`."""
        from .api import certify

        return certify(self, **options)
