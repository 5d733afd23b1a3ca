"""Opens a file that holds a semidefinite program, by what it holds, whatever it is called."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from ..errors import FileError
from . import octave_text, sdpa
from .detect import about, gunzipped, list_variables, open_bytes
from .values import Budget, Value, Variables, printable

#: SeDuMi's own names, YALMIP's C, those of RepLAB's SedumiData, and ours.
_NAMES = ("A", "At", "b", "c", "C", "G", "rho", "objShift", "objFactor", "nonnegative", "irrepcertValue")
#: How the files start that `list_variables` reads, or refuses with advice.
_BINARY = (b"MATLAB ", b"Octave-1-", b"PK\3\4", b"\x89HDF", b"\x93NUMPY", b"\x80", b"BZh", b"\xfd7zXZ", b"\x1f\x8b")


class ProgramBudget(Budget):
    """Lets an array have up to 2³¹ rows and columns, since one row of a program lists all entries of its matrices."""

    def check(self, shape: Sequence[int]) -> None:
        super().check([min(size, 1) if size < 2**31 else size for size in shape])


def _text(raw: IO[bytes], budget: Budget) -> bytes | None:
    """The unpacked content, or None if the file is one of named variables."""
    with gunzipped(raw) as file:
        chunks = [start := file.read(2**16)]
        if start.startswith(_BINARY) or start[124:128] in (b"\0\1IM", b"\1\0MI") or octave_text.matches(start):
            return None
        while chunk := file.read(2**20):
            # Parsing takes many times the room of the text.
            budget.take(16 * len(chunk))
            chunks.append(chunk)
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
    with ExitStack() as stack:
        file = open_bytes(path, budget, stack)
        if (text := _text(file, budget)) is not None:
            return sdpa.read(text)
        variables, is_matlab = list_variables(file, path, budget, stack)
        if not is_matlab:
            raise FileError("it is a zip or .npz archive; a program must be a MAT file or in SDPA's sparse format")
        return _sedumi(variables)
