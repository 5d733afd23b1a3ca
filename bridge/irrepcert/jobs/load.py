"""`load`: from files to a `Job`."""

import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack
from os import PathLike
from pathlib import Path

from ..certify import Job
from ..errors import InputError
from ..formats.detect import open_file
from ..formats.values import Budget
from .assemble import assemble
from .given import Settings
from .workspace import files_in


def load(
    path: str | PathLike[str],
    *more_paths: str | PathLike[str],
    names: Mapping[str, str] | None = None,
    ignore: Collection[str] = (),
    field: str | None = None,
    image_error: float | None = None,
    entry_error: float | None = None,
    order: int | None = None,
    diameter: int | None = None,
    delta: float | None = None,
    q: float | None = None,
    symmetrized: bool | None = None,
    setting: str | None = None,
    stack_axis: str | None = None,
    max_gib: float | None = None,
    sizes: Collection[int] | None = None,
) -> Job:
    """Read a job from MAT (v6, v7, v7.3), Octave text or .npz files, or from a folder in RepCert's layout.

    Nothing in a file is ever run. Each keyword is the flag of the same name of `irrepcert certify`.

    Args:
        path, more_paths: files or folders, whose variables together make one job.
        names: variables that are called something else, such as {"samples": "images"} (the flag is --var).
        ignore: variables that have the name of a job variable, but are unrelated.
        field, image_error, order, diameter, delta, q, symmetrized, sizes: used in place of the variables so named.
        entry_error: instead of `image_error`, a bound on the error of each entry of an image.
        setting: RepCert's "promise" (the default: `gen_ims` are symmetrized samples) or "fixed" (they are generators).
        stack_axis: "first" or "last", the axis that counts the matrices of a three-dimensional array.
        max_gib: the most data to unpack, in GiB.

    Returns:
        A `Job`; call its `certify`.

    Raises:
        InputError: a file cannot be read (`FileError`), is too large (`LimitError`), or holds no valid job.

    Warns:
        UserWarning: a variable that may be a stray of a saved workspace is passed over, or the proof will trust it.
    """
    settings = Settings(
        names=names,
        ignore=ignore,
        field=field,
        image_error=image_error,
        entry_error=entry_error,
        order=order,
        diameter=diameter,
        delta=delta,
        q=q,
        symmetrized=symmetrized,
        setting=setting,
        stack_axis=stack_axis,
        max_gib=max_gib,
        sizes=sizes,
    )
    notes: list[str] = []
    job, _ = read_job([path, *more_paths], settings, notes.append)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return job


def read_job(
    paths: Sequence[str | PathLike[str]], settings: Settings, note: Callable[[str], None], claims: bool = True
) -> tuple[Job, list[str]]:
    """The job, and the name of the file of each block. `note` receives what the user should know."""
    for path in paths:
        if not isinstance(path, str | PathLike) or path == "":
            raise InputError(f"a job's path must be the name of a file or folder, not {path!a:.60}")
    budget = Budget(settings.max_gib)
    with ExitStack() as stack:
        files = [open_file(each, budget, stack) for path in paths for each in files_in(Path(path))]
        return assemble(files, settings, budget, note, claims=claims)
