"""Proofs that a numerical decomposition of a group representation is right. Start with `certify`."""

import importlib
from typing import TYPE_CHECKING, Any

from .certify import Job, certify
from .errors import FileError, GroupError, ImageError, InputError, IrrepcertError, LimitError, SamplerError
from .report import Assumptions, BlockReport, Claim, Decomposition, Irrep, Options, Verdict
from .sources import Combined, Generators, LieAlgebra, Permutations, Relations, Sampler, Samples, Transversals
from .version import __version__
from .views.report import Report

if TYPE_CHECKING:
    from . import sdp, walk
    from .hosts.drive import matlab, octave
    from .hosts.drive.errors import HostError
    from .jobs.load import load
    from .reduction.api import decompose, repair
    from .reduction.result import Reduction

# Imported on first use, to keep `import irrepcert` quick.
_LAZY = {"load": "jobs.load", "matlab": "engines", "octave": "engines", "HostError": "engines.errors"}
_LAZY |= {"Reduction": "reduction.result", "decompose": "reduction.api", "repair": "reduction.api"}

__all__ = [
    "Assumptions",
    "BlockReport",
    "Claim",
    "Combined",
    "Decomposition",
    "FileError",
    "Generators",
    "GroupError",
    "HostError",
    "ImageError",
    "InputError",
    "Irrep",
    "IrrepcertError",
    "Job",
    "LieAlgebra",
    "LimitError",
    "Options",
    "Permutations",
    "Reduction",
    "Relations",
    "Report",
    "Sampler",
    "SamplerError",
    "Samples",
    "Transversals",
    "Verdict",
    "__version__",
    "certify",
    "decompose",
    "load",
    "matlab",
    "octave",
    "repair",
    "sdp",
    "walk",
]


def __getattr__(name: str) -> Any:
    if name in ("walk", "engines", "sdp"):
        return importlib.import_module(f"{__name__}.{name}")
    if name in _LAZY:
        return getattr(importlib.import_module(f"{__name__}.{_LAZY[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
