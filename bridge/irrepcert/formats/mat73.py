"""MAT files of version 7.3, which are HDF5. Only data inside the file itself are read."""

import math
from collections.abc import Collection
from typing import Any

import h5py
import numpy as np

from ..errors import FileError
from ..numerics.rounding import Array
from .values import Budget, Value, damaged, join_complex, printable, sparse_columns, text_rows, unusable

_NUMBERS = {"double": "f8", "single": "f4", "logical": "u1"}
_NUMBERS |= {f"{sign}int{bits}": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}
# Any other filter would make HDF5 look for a plugin to run.
_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}
_OUTSIDE = "it refers to data elsewhere (an HDF5 {}), which are never read; store the data themselves"


def names(file: h5py.File) -> list[str]:
    found = list(file)
    if not all(isinstance(name, str) and file.get(name, getlink=True) is not None for name in found):
        raise damaged("its list of variables is corrupt")
    return [name for name in found if not name.startswith("#")]


def _member(group: h5py.Group, name: str) -> Any:
    link = group.get(name, getlink=True)
    if link is None:
        raise damaged(f"a matrix lacks its part '{name}'")
    if not isinstance(link, h5py.HardLink):
        raise FileError(_OUTSIDE.format("link"))
    return group[name]


def _attribute(node: Any, name: str) -> Any:
    if name not in node.attrs:
        return None
    return np.asarray(node.attrs[name]).item()


def _contents(dataset: Any, budget: Budget) -> Array:
    """A dataset's entries, in MATLAB's order of axes."""
    if not isinstance(dataset, h5py.Dataset) or dataset.shape is None:
        raise damaged("an array has no data")
    layout = dataset.id.get_create_plist()
    if layout.get_layout() == h5py.h5d.VIRTUAL or layout.get_external_count():
        raise FileError(_OUTSIDE.format("virtual dataset or external storage"))
    if any(layout.get_filter(i)[0] not in _FILTERS for i in range(layout.get_nfilters())):
        raise FileError("it is packed by a method that MATLAB does not use; save it with gzip compression or none")
    dtype = dataset.dtype
    is_pair = dtype.names == ("real", "imag") and dtype[0] == dtype[1] and dtype[0].kind in "iuf"
    if dtype.itemsize > 16 or not (is_pair or dtype.kind in "biufc" or h5py.check_ref_dtype(dtype) is h5py.Reference):
        raise unusable(f"an array of type {printable(dtype)}")
    count = budget.array(dataset.shape, is_pair or dtype.kind == "c")
    if dataset.chunks is not None:
        budget.take(max(0, math.prod(dataset.chunks) - count) * dtype.itemsize)
        chunks = math.prod(-(-size // step) for size, step in zip(dataset.shape, dataset.chunks, strict=True))
        stored = dataset.id.get_num_chunks() == chunks
    else:
        stored = dataset.id.get_storage_size() == count * dtype.itemsize
    # HDF5 would fill the gaps with zeros.
    if not stored:
        raise damaged("an array declares more data than it holds")
    array: Array = np.asarray(dataset[...]).T
    if is_pair:
        return join_complex(array["real"].astype(dtype[0].newbyteorder("="), copy=False), array["imag"])
    return array if array.dtype.isnative else array.astype(dtype.newbyteorder("="))


def _sparse(group: h5py.Group, budget: Budget) -> Value:
    starts = _contents(_member(group, "jc"), budget).ravel()
    shape = int(_attribute(group, "MATLAB_sparse")), len(starts) - 1
    budget.check(shape)
    if "ir" not in list(group):
        return sparse_columns(shape, np.empty(0), np.empty(0, np.int64), starts)
    data, rows = (_contents(_member(group, name), budget).ravel() for name in ("data", "ir"))
    return sparse_columns(shape, data.astype(np.result_type(data, np.float64), copy=False), rows, starts)


def _class(node: Any) -> Any:
    kind = _attribute(node, "MATLAB_class")
    return kind.decode("latin-1") if isinstance(kind, bytes) else kind


def _structs(group: h5py.Group, budget: Budget, depth: int) -> list[dict[str, Value]]:
    """In a struct array, each field is an array of references, with no class."""
    columns = {}
    for name in group:
        node = _member(group, name)
        budget.cell((1,), depth)
        nodes = [node]
        if _class(node) is None:
            references = _contents(node, budget)
            budget.cell((references.size,), depth)
            nodes = [node.file[reference] for reference in references.T.flat]
        columns[name] = [_value(each, budget, depth + 1, True) for each in nodes]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _value(node: Any, budget: Budget, depth: int, in_struct: bool = False) -> Value:
    kind = _class(node)
    if in_struct and kind == "struct" and isinstance(node, h5py.Group):
        return _structs(node, budget, depth)
    if kind is None:
        raise FileError("it has no MATLAB_class, so the order of its axes is unknown; write it with save -v7.3")
    if kind not in (*_NUMBERS, "cell", "char", "canonical empty"):
        advice = " (write text as 'text')" if kind == "string" else ""
        raise unusable(f"a value of class '{printable(kind)}'{advice}")
    if isinstance(node, h5py.Group):
        if kind not in ("double", "single", "logical") or "MATLAB_sparse" not in node.attrs:
            raise damaged("an array has no data")
        return _sparse(node, budget)
    array = _contents(node, budget)
    if _attribute(node, "MATLAB_empty"):
        if array.all():
            raise damaged("an empty array is not empty")
        return [] if kind == "cell" else "" if kind == "char" else np.empty((0, 0))
    if (array.dtype == object) != (kind == "cell"):
        raise damaged("an array's entries do not fit its class")
    if kind == "cell":
        budget.cell((array.size,) if in_struct else array.shape, depth)
        return [_value(node.file[reference], budget, depth + 1, in_struct) for reference in array.T.flat]
    if kind == "char":
        return text_rows(array)
    if kind != "logical" and array.real.dtype != _NUMBERS.get(kind) and array.dtype.kind != "c":
        raise damaged("an array's entries do not fit its class")
    return array


def read(file: h5py.File, name: str, budget: Budget, fields: Collection[str] = ()) -> Value:
    """One variable. With `fields`, it is read only if it is a single struct that has them."""
    if not fields:
        return _value(_member(file, name), budget, 0)
    node = _member(file, name) if isinstance(file.get(name, getlink=True), h5py.HardLink) else None
    if not isinstance(node, h5py.Group) or _class(node) != "struct" or not set(node) >= set(fields):
        return None
    found = _structs(node, budget, 0)
    return found[0] if len(found) == 1 else None
