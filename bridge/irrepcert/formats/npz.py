"""NumPy's .npz. It has no cells without pickle, so a list is stored as numbered arrays: bases_0, bases_1, ..."""

import math
import re
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO

import numpy as np

from ..errors import FileError, InputError
from .values import MAX_DEPTH, MAX_INFLATION, Budget, Value, Variables, damaged, printable, unusable

_NUMBERED = re.compile(r"(.+)_([0-9]{1,9})")
_ZIP_ERRORS = (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError)


def _read_array(archive: zipfile.ZipFile, member: zipfile.ZipInfo, budget: Budget) -> Value:
    with archive.open(member) as file:
        npy = np.lib.format
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.hasobject:
            raise FileError(
                "it holds pickled objects, which are never loaded since that could run code. Store a list as dense "
                "arrays with numbered names, such as bases_0, bases_1, ..."
            )
        if dtype.kind not in "biufcSU":
            raise unusable(f"an array of type {printable(dtype)}")
        count = budget.array(shape, dtype.kind == "c")
        size = count * dtype.itemsize
        if size != member.file_size - file.tell() or size > MAX_INFLATION * member.compress_size:
            raise damaged("an array does not have the size that it declares")
        if dtype.kind in "SU":
            budget.take(size)
            budget.cell(shape, 0)
        file.seek(0)
        array = npy.read_array(file, allow_pickle=False)
    if dtype.kind not in "SU":
        return array.astype(dtype.newbyteorder("="), copy=False)
    strings = [each.decode("utf-8", "backslashreplace") if isinstance(each, bytes) else each for each in array.flat]
    return str(strings[0]) if math.prod(shape) == 1 else [str(each) for each in strings]


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo, budget: Budget) -> Value:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _read_array(archive, member, budget)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib and NumPy's header parser have no common error.
        raise damaged(printable(error, 100)) from error


def _read_list(name: str, parts: list[tuple[int, Callable[[], Value]]], budget: Budget) -> Value:
    budget.cell([len(parts)], 0)
    numbers = sorted(number for number, _ in parts)
    for expected, number in enumerate(numbers, min(numbers[0], 1)):
        if number != expected:
            problem = f"{name}_{expected} is missing" if number > expected else f"{name}_{number} is there twice"
            raise FileError(f"{printable(problem, 200)}; number the entries from 0 or 1, each once")
    return [read() for _, read in sorted(parts, key=lambda part: part[0])]


def _ambiguous(name: str) -> Value:
    raise FileError(f"{printable(name)} is stored both whole and in numbered parts, which is ambiguous; keep one")


def _with_lists(arrays: Variables, budget: Budget) -> Variables:
    """The variables, with numbered names gathered into lists, innermost first."""
    found, inner = dict(arrays), set()
    for level in range(MAX_DEPTH, 0, -1):
        lists: dict[str, list[tuple[int, Callable[[], Value]]]] = {}
        for name, read in found.items():
            match = _NUMBERED.fullmatch(name)
            if match and name not in inner and re.search(rf"(_[0-9]+){{{level}}}$", name):
                lists.setdefault(match[1], []).append((int(match[2]), read))
                inner.add(name)
        for name, parts in lists.items():
            found[name] = partial(_ambiguous, name) if name in found else partial(_read_list, name, parts, budget)
    return {name: read for name, read in found.items() if name not in inner}


def variables(file: IO[bytes], budget: Budget) -> Variables:
    try:
        archive = zipfile.ZipFile(file)
    except _ZIP_ERRORS as error:
        raise damaged(f"its zip directory cannot be read ({printable(error)})") from error
    arrays: Variables = {}
    for member in archive.infolist():
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
            raise FileError("it is damaged, encrypted or packed in a way that NumPy is not; write it with numpy.savez")
        # Only opening a member compares its two copies of the name. A damaged name would hide a variable.
        try:
            archive.open(member).close()
        except _ZIP_ERRORS as error:
            raise damaged(printable(error, 100)) from error
        if b"PK\1\2" in member.comment + member.extra:
            raise damaged("one entry of its zip directory covers the next")
        if member.filename.endswith(".npy") and len(member.filename) < 256:
            arrays[member.filename.removesuffix(".npy")] = partial(_read, archive, member, budget)
    if not arrays:
        raise FileError("it is a zip archive without NumPy arrays; unpack it first")
    if arrays.keys() >= {"format", "shape", "data"} and len(arrays) <= 6:
        raise FileError("it is one sparse matrix from scipy.sparse.save_npz; write the job with scipy.io.savemat")
    return _with_lists(arrays, budget)
