"""Opens a file by what it holds, whatever it is called."""

import gzip
import hashlib
import io
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ..errors import FileError, InputError
from . import mat5, mat73_process, npz, octave_text
from .values import Budget, Variables, damaged, printable

# Files up to this size are read at once and closed, so that a folder may hold more than can be open together.
_SMALL = 2**22
_HDF5 = b"\x89HDF\r\n\x1a\n"

_RESAVE = "load it in Octave or MATLAB and write it again with: save('job.mat', '-v7')"
_SAVEZ = "write the job with: numpy.savez('job.npz', samples=..., bases_0=..., bases_1=...)"
_UNPACK = "unpack it first"
_FOREIGN = {
    b"Octave-1-": ("Octave's -binary format", _RESAVE),
    _HDF5: ("plain HDF5, such as Octave's -hdf5 format", _RESAVE),
    b"\x93NUMPY": ("a single NumPy array (.npy)", _SAVEZ),
    **{bytes([0x80, protocol]): ("a Python pickle, which could run code", _SAVEZ) for protocol in range(2, 6)},
    b"BZh": ("a bzip2 archive", _UNPACK),
    b"\xfd7zXZ": ("an xz archive", _UNPACK),
    b"\x28\xb5\x2f\xfd": ("a Zstandard archive", _UNPACK),
    b"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    b"\x1f\x8b": ("compressed twice", _UNPACK),
    b"version https://git-lfs": ("a Git LFS pointer", "fetch the data with: git lfs pull"),
    b"{": ("JSON, such as a report", "give the job file instead, as written by: save('job.mat', '-v7')"),
}


@dataclass(frozen=True)
class File:
    """An open file. `stacks_last` says that its format fixes n×n×r as the shape of a stack."""

    name: str
    sha256: str
    variables: Variables
    stacks_last: bool


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Put the subject in front of the message of any input error."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{subject}: {printable(error, 2000)}") from error.__cause__
    except OSError as error:
        raise FileError(f"{subject}: cannot read it: {printable(error.strerror or error, 200)}") from error


def _in_memory(file: IO[bytes] | gzip.GzipFile, budget: Budget) -> IO[bytes]:
    copy = io.BytesIO()
    while chunk := file.read(2**20):
        budget.take(len(chunk))
        copy.write(chunk)
    return copy


@contextmanager
def gunzipped(file: IO[bytes]) -> Iterator[IO[bytes] | gzip.GzipFile]:
    """The file from its start, unpacked as it is read if it is gzipped."""
    if not _start(file).startswith(b"\x1f\x8b"):
        yield file
        return
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as unpacked:
            yield unpacked
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise damaged("its gzip data are corrupt or end early") from error


def _start(file: IO[bytes]) -> bytes:
    file.seek(0)
    start = file.read(2**16)
    file.seek(0)
    return start


def _is_mat4(start: bytes) -> bool:
    """Version 4 has no signature, only a first header of five small numbers."""
    for order in "<>":
        kind, _, _, imaginary, name = struct.unpack(order + "5I", start[:20].ljust(20, b"\xff"))
        if kind < 5000 and kind % 1000 < 53 and imaginary < 2 and 1 < name < 256:
            return True
    return False


def _refusal(start: bytes) -> FileError:
    if not start.strip():
        return FileError("the file is empty")
    if start.startswith(b"MATLAB"):
        return damaged("its MAT header is incomplete")
    known = next((entry for magic, entry in _FOREIGN.items() if start.startswith(magic)), None)
    if known is None and _is_mat4(start):
        known = "a MAT file of version 4, which cannot hold cells", _RESAVE
    if known is None and re.fullmatch(rb"[-+.,;\s\deE]+", re.sub(rb"NaN|Inf", b"0", start)):
        known = "a table of numbers without names, such as the -ascii format", "write it with: save('job.mat', '-v7')"
    if known is None:
        return FileError(
            "it is not a MAT file (v6, v7, v7.3), Octave text or .npz; write the job with: save('job.mat', '-v7')"
        )
    return FileError(f"it is {known[0]}; irrepcert does not read that, so {known[1]}")


def open_bytes(path: Path, budget: Budget, stack: ExitStack) -> IO[bytes]:
    """The bytes of a file, which can be read more than once until the stack closes, even if they come from a pipe."""
    if "\0" in str(path):
        raise FileError("no file has such a name")
    file = stack.enter_context(path.open("rb"))
    if path.is_file() and path.stat().st_size > _SMALL:
        return file
    with file:
        return _in_memory(file, budget)


def list_variables(file: IO[bytes], path: Path, budget: Budget, stack: ExitStack) -> tuple[Variables, bool]:
    """The variables in what `open_bytes` gave for this path, and `File.stacks_last` for their format."""
    on_disk = path.resolve() if path.is_file() else None
    with gunzipped(file) as unpacked:
        if unpacked is not file:
            file, on_disk = _in_memory(unpacked, budget), None
    start = _start(file)
    if start[124:128] in (b"\0\1IM", b"\1\0MI"):
        return mat5.variables(file, budget), True
    if start[124:128] in (b"\0\2IM", b"\2\0MI"):
        return mat73_process.variables(file, on_disk, budget, stack), True
    if start.startswith((b"PK\3\4", b"PK\5\6")):
        return npz.variables(file, budget), False
    if not start.startswith(tuple(_FOREIGN)) and octave_text.matches(start):
        if not isinstance(file, io.BytesIO):
            budget.take(path.stat().st_size)
        return octave_text.variables(file.read(), budget), True
    raise _refusal(start)


def open_file(path: Path, budget: Budget, stack: ExitStack) -> File:
    """List a file's variables. They can be read until the stack closes."""
    name = printable(path, 1000)
    with about(name):
        file, hashed = open_bytes(path, budget, stack), hashlib.sha256()
        file.seek(0)
        while chunk := file.read(2**20):
            hashed.update(chunk)
        return File(name, hashed.hexdigest(), *list_variables(file, path, budget, stack))
