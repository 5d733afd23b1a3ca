"""Proofs that a numerical decomposition of a group representation is right. Start with `certify`."""

from .api import certify
from .errors import FileError, ImageError, InputError, IrrepcertError, LimitError, SamplerError
from .job import Job
from .report import Assumptions, BlockReport, Decomposition, Options, Report, Verdict
from .sources import Combined, Generators, Relations, Sampler, Samples, Transversals
from .version import __version__

__all__ = [
    "Assumptions",
    "BlockReport",
    "Combined",
    "Decomposition",
    "FileError",
    "Generators",
    "ImageError",
    "InputError",
    "IrrepcertError",
    "Job",
    "LimitError",
    "Options",
    "Relations",
    "Report",
    "Sampler",
    "SamplerError",
    "Samples",
    "Transversals",
    "Verdict",
    "__version__",
    "certify",
]
