"""Checks of a host's arguments, made before any of its time is spent, and the seeds that they give."""

import numbers
import os
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from ...certify import certify
from ...errors import FileError, InputError
from ...numerics import checks
from ...sources import Transversals

SOURCES = ("auto", "generators", "samples", "transversals")
#: The purposes for which `seeds` are drawn. Each has its own sequence, so that a proof and a sampler that are given
#: the same seed do not get the same samples.
SESSION, PROOF, SAMPLER = range(1, 4)


def seconds(timeout: object) -> float | None:
    """A time limit, or None."""
    limit = None if timeout is None else checks.number(timeout, "timeout")
    if limit is not None and limit <= 0:
        raise InputError(f"timeout must be a positive number of seconds, not {timeout}")
    return limit


def _path(value: object, name: str) -> Path:
    if not isinstance(value, str | os.PathLike) or not os.fspath(value) or "\0" in str(value):
        raise InputError(f"{name} must be a path, not {value!r:.60}")
    return Path(os.path.realpath(os.path.expanduser(value)))


def replab_root(replab: object) -> Path | None:
    """The folder of the RepLAB to start, if any."""
    name = "replab"
    if replab is None:
        name, replab = "REPLAB_PATH", os.environ.get("REPLAB_PATH") or False
    if replab is False:
        return None
    root = _path(replab, name)
    if not os.path.isdir(root / "src" / "+replab"):
        cause = "holds no RepLAB" if os.path.isdir(root) else "is not a folder"
        raise InputError(f"{name} = {root} {cause}; give the folder that holds replab_init.m and src")
    if os.pathsep in str(root):
        raise InputError(f"{name} = {root} has a '{os.pathsep}' in its name, which a host's path cannot hold; move it")
    return root


def script_file(script: object) -> Path:
    """A script that can be read."""
    file = _path(script, "the script")
    if os.path.exists(file) and not os.path.isfile(file):
        raise FileError(f"cannot run {script}: it is not a file")
    try:
        file.open("rb").close()
    except OSError as error:
        raise FileError(f"cannot run {script}: {error.strerror}") from error
    return file


def check_options(source: object = "auto", image_error: Any = None, **options: Any) -> None:
    """Raise what `Host.certify` would raise about these options, by certifying the trivial group with them."""
    if not isinstance(source, str) or source not in SOURCES:
        raise InputError(f"source must be 'auto', 'generators', 'samples' or 'transversals', not {source!r:.60}")
    chosen = {name: options[name] for name in ("field", "epsilon", "p", "method", "walk") if name in options}
    # Which options of the walk are valid depends on the source.
    if chosen.get("method") == "walk":
        chosen |= {"method": "spectral", "walk": None}
    if image_error is not None:
        checks.non_negative(image_error, "image_error")
    certify(Transversals([[np.eye(1)]]), [np.eye(1)], rng=0, **chosen)


def check_seed(seed: object) -> int | None:
    """A seed that both hosts accept, or None."""
    if seed is None:
        return None
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**32:
        raise InputError(f"seed must be a whole number from 0 to 2^32 - 1, not {seed!r:.60}")
    return int(seed)


def seeds(rng: int | np.random.Generator | None, purpose: int) -> Iterator[int]:
    """Seeds that never repeat, one for each batch of samples."""
    if isinstance(rng, np.random.Generator):
        rng = int(rng.integers(2**63))
    try:
        first, step = map(int, np.random.SeedSequence(rng, spawn_key=(purpose,)).generate_state(2))
    except (TypeError, ValueError) as error:
        raise InputError(f"rng must be a non-negative whole number or a NumPy generator, not {rng!r:.60}") from error
    return ((first + k * (step | 1)) % 2**32 for k in count())
