"""Writing a file whole or not at all."""

import os
import secrets
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from ..errors import FileError


@contextmanager
def writing_to(path: str | PathLike[str]) -> Iterator[None]:
    """Turn a write that fails inside this block, as on a full disk, into a `FileError` that names the path."""
    try:
        yield
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror or error}") from error


def check_writable(path: str | PathLike[str], inputs: Iterable[str] = ()) -> None:
    """Fail early if `write_atomically` would fail, or would replace one of the inputs."""
    target = Path(path).resolve()
    if target.is_dir():
        raise FileError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise FileError(f"cannot write {path}: its folder does not exist")
    if not os.access(target if _is_special(target) else target.parent, os.W_OK):
        raise FileError(f"cannot write {path}: permission denied")
    for given in map(Path, inputs):
        if same_file(target, given) or (same_file(target.parent, given) and target.suffix.lower() == ".mat"):
            raise FileError(f"will not write {path}: it is an input")


def same_file(first: str | PathLike[str], second: str | PathLike[str]) -> bool:
    """Whether two names lead to one file, through links of either kind. It need not exist."""
    try:
        return os.path.samefile(first, second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def _is_special(path: Path) -> bool:
    """A device or a pipe, which must be written to rather than replaced."""
    return path.exists() and not path.is_file()


def move_over(draft: Path, target: Path) -> None:
    """Rename a new file. Windows refuses for as long as a virus scanner or an indexer has either one open."""
    for seconds in (0.01, 0.05, 0.2, 0.5, 1.0) if sys.platform == "win32" else ():
        with suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(seconds)
    os.replace(draft, target)


def write_atomically(path: str | PathLike[str], content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    target = Path(path).resolve()
    draft = target.with_name(f".irrepcert-{secrets.token_hex(8)}")
    with writing_to(path):
        if _is_special(Path(path)):
            Path(path).write_bytes(content)
            return
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            move_over(draft, target)
        finally:
            draft.unlink(missing_ok=True)
