"""A reduction as a job file of version 1."""

import io
import os
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any

import numpy as np

from ..errors import FileError, InputError, LimitError
from ..formats.mat5 import as_cell
from ..formats.writing import check_writable, write_atomically
from ..numerics import checks
from ..numerics.block_lists import BlockList
from ..numerics.blocks import Label
from ..numerics.images import Image, stored_matrix
from ..numerics.rounding import Array
from ..sources import Combined, Generators, LieAlgebra, Sampler, Samples, Source, Transversals
from ..views.report import Report

# Samples beyond those that the proof read: for an inner product, and for one more sweep.
_SPARE = 64
_LARGEST_VARIABLE = 2**32 - 2**26

Variables = dict[str, Any]


def check_name(path: str | PathLike[str]) -> None:
    """Refuse a name that promises another format than MAT."""
    if os.fsdecode(path).lower().endswith((".json", ".npy", ".npz")):
        raise FileError(f"{os.fsdecode(path)}: the job is written as a MAT file, so let its name end in .mat")


def _matrix(image: Image) -> Any:
    if image.single:
        return image.dense().astype(np.complex64 if image.is_complex else np.float32)
    return stored_matrix(image)


def _images(images: Sequence[Image]) -> Array:
    return as_cell([_matrix(image) for image in images])


def _generators(source: Generators, _: int) -> Variables:
    # A whole number that a double cannot hold is left out as an order, and rounded up as a diameter.
    order = source.order if source.order and source.order <= 2**53 else None
    diameter = None if order and source.diameter == max(1, order - 1) else source.diameter
    numbers = {
        "diameter": diameter and float(np.nextafter(float(min(diameter, 10**300)), np.inf) // 1),
        "order": order,
        "delta": source.delta,
    }
    variables: Variables = {name: float(value) for name, value in numbers.items() if value}
    if source.delta:
        variables["q"] = source.q
    if source.permutations is not None:
        variables["permutations"] = source.permutations + 1.0
    return variables | {"generators": _images(source.images)}


def _lie_algebra(source: LieAlgebra, _: int) -> Variables:
    # This refuses matrices that the caller has written to since the proof.
    source.worked_out()
    variables: Variables = {"lie_algebra": _images(source.matrices), "image_error": source.matrix_error}
    if (discrete := source.given_discrete) is None:
        return variables
    if source.discrete is discrete:
        raise InputError(
            "a job file cannot hold a promise about the discrete part of a Lie algebra, and its group could not be "
            "worked out. Give the discrete part as Generators with their permutations"
        )
    variables["discrete"] = _images(discrete.images)
    if isinstance(discrete, Generators) and discrete.permutations is not None:
        variables["discrete_permutations"] = discrete.permutations + 1.0
    if discrete.image_error:
        variables["image_error"] = max(discrete.image_error, source.matrix_error or 0.0)
    return variables


#: For each kind of source, its variables. The number is how many samples to draw.
_WRITERS: dict[type[Source], Callable[[Any, int], Variables]] = {
    Transversals: lambda source, _: {"transversals": as_cell([_images(images) for images in source.sets])},
    Generators: _generators,
    LieAlgebra: _lie_algebra,
    Samples: lambda source, _: {"samples": _images(source.images), "symmetrized": source.symmetrized},
    Sampler: lambda source, count: {"samples": _images(source.open(0.5).spare(count))},
}


def source_variables(combined: Combined, report: Report) -> Variables:
    """The variables of the source that the proof used, of the checks, and of the relations that a job file can hold."""
    used = report.assumptions
    # A stored list may have been too short, which a sampler never is.
    source = max(
        combined.sources,
        key=lambda each: (each.kind == used.source, each.promise == used.promise, isinstance(each, Sampler)),
    )
    writer = next((writer for kind, writer in _WRITERS.items() if isinstance(source, kind)), None)
    if writer is None:
        raise InputError(f"a job file cannot hold a source of type {type(source).__name__}")
    variables = writer(source, used.images + _SPARE)
    # A Lie algebra gives the error of its matrices. Its `image_error` is that of dense exponentials, and forms them.
    if "image_error" not in variables:
        variables["image_error"] = source.image_error
    own = set(source.stored() if combined.checks else ())
    if further := [image for image in combined.checks if image not in own]:
        variables["check_images"] = _images(further)
    if (relations := combined.relations) is not None:
        words = [np.array([left + right], float) + 1 for left, right in relations.equations if len(right) == 1]
        if words:
            variables |= {"relation_images": _images(relations.images), "relations": as_cell(words)}
    return {name: value for name, value in variables.items() if value is not None}


def _block_variables(bases: Sequence[Any]) -> Variables:
    """Very many sparse blocks are saved as one matrix with their sizes."""
    if not isinstance(bases, BlockList):
        return {"bases": as_cell([basis if checks.is_sparse(basis) else np.asarray(basis) for basis in bases])}
    if (size := bases.size_in_bytes) > _LARGEST_VARIABLE:
        raise LimitError(
            f"the basis takes {size / 1e9:.2g} GB, and a MAT file holds {_LARGEST_VARIABLE / 1e9:.2g} GB a variable. "
            "Save the generators alone: decompose finds and proves the blocks again in less time than reading takes"
        )
    return {"bases": bases.joint().tocsc(), "sizes": bases.sizes.astype(float)}


def save(
    path: str | PathLike[str],
    source: Combined,
    bases: Sequence[Any],
    labels: list[Label],
    report: Report,
    overwrite: bool,
) -> None:
    """Write the file whole, or not at all."""
    from scipy.io import savemat
    from scipy.io.matlab import MatWriteError

    if not isinstance(path, str | PathLike) or path == "":
        raise InputError(f"path must be the name of a file, not {path!a:.60}")
    check_writable(path)
    check_name(path)
    if os.path.lexists(path) and not overwrite:
        raise FileError(f"will not write {path}: it exists. Pass overwrite=True to replace it")
    # A file's labels are all numbers or all text.
    numbers = {label: float(i) for i, label in enumerate(dict.fromkeys(labels), 1)}
    if all(isinstance(label, int) and abs(label) < 2**53 for label in labels):
        numbers = {label: float(label) for label in labels}
    is_text = all(isinstance(label, str) and label and label.isascii() and label.isprintable() for label in labels)
    variables = {
        "irrepcert_job": 1.0,
        **source_variables(source, report),
        **_block_variables(bases),
        "component": as_cell([*labels]) if is_text else np.array([numbers[label] for label in labels]),
        "field": report.field,
        "complete": True,
    }
    buffer = io.BytesIO()
    try:
        savemat(buffer, variables)
    except (MatWriteError, OverflowError) as error:
        raise LimitError(f"cannot write {path}: a variable is too large for a MAT file ({error})") from error
    write_atomically(path, buffer.getvalue())
