"""Opens a file that holds a semidefinite program, by what it holds, whatever it is called."""

import gzip
import io
import zlib
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ..errors import FileError
from . import octave_text, sdpa
from .detect import about, open_file
from .values import Budget, Value, Variables, damaged, printable

#: SeDuMi's own names, YALMIP's C, those of RepLAB's SedumiData, and ours.
_NAMES = ("A", "At", "b", "c", "C", "G", "rho", "objShift", "objFactor", "nonnegative", "irrepcertValue")
#: How the files start that `open_file` reads, or refuses with advice.
_BINARY = (b"MATLAB ", b"Octave-1-", b"PK\3\4", b"\x89HDF", b"\x93NUMPY", b"\x80", b"BZh", b"\xfd7zXZ", b"\x1f\x8b")


class ProgramBudget(Budget):
    """A row of a program lists all entries of its matrices, so it may be far longer than any array of a job."""

    def check(self, shape: Sequence[int]) -> None:
        super().check([min(size, 1) if size < 2**31 else size for size in shape])


def _text(path: Path, budget: Budget) -> bytes | None:
    """The unpacked content, or None if the file is one of named variables."""
    if "\0" in str(path):
        raise FileError("no file has such a name")
    with path.open("rb") as raw:
        file: io.BufferedIOBase = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
        try:
            chunks = [start := file.read(2**16)]
            if start.startswith(_BINARY) or start[124:128] in (b"\0\1IM", b"\1\0MI") or octave_text.matches(start):
                return None
            while chunk := file.read(2**20):
                # Parsing takes many times the room of the text.
                budget.take(16 * len(chunk))
                chunks.append(chunk)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise damaged("its gzip data are corrupt or end early") from error
    return b"".join(chunks)


def _sedumi(variables: Variables) -> dict[str, Value]:
    """The program's variables, which may also be the fields of one struct. K becomes a dict."""
    if "K" in variables:
        found = {"K": next(filter(None, (variables["K"]([field]) for field in "slqfr")), None)}
        for name in filter(variables.__contains__, _NAMES):
            with about(name):
                found[name] = variables[name]()
        return found
    structs = {name: struct for name, read in variables.items() if (struct := read(["b", "K"]))}
    if len(structs) != 1:
        raise FileError(
            f"it holds several programs ({printable(', '.join(structs))}); save one alone"
            if structs
            else "it has no variable K; write the program with: save('program.mat', '-v7', 'A', 'b', 'c', 'K')"
        )
    (found,) = structs.values()
    return dict(found) | {"K": found["K"][0] if isinstance(found["K"], list) and len(found["K"]) == 1 else None}


def read_program(path: Path, budget: Budget) -> sdpa.SdpaData | dict[str, Value]:
    """The content of an SDPA file, or the variables of a SeDuMi file."""
    named = partial(about, printable(path, 1000))
    with named():
        if (text := _text(path, budget)) is not None:
            return sdpa.read(text)
    with ExitStack() as stack:
        file = open_file(path, budget, stack)
        with named():
            if not file.stacks_last:
                raise FileError("it is a zip or .npz archive; a program must be a MAT file or in SDPA's sparse format")
            return _sedumi(file.variables)
