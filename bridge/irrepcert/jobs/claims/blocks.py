"""The blocks, their labels, whether they fill the space, and whether each may hold several copies."""

import re
from typing import Any

from ...errors import InputError
from ...formats.detect import File
from ...formats.values import Value
from ...numerics import checks
from ...numerics.block_lists import DENSE_ENTRIES, DENSE_LIE_ENTRIES, is_large_sparse, joined
from ...numerics.blocks import Label, as_labels, as_sizes, from_basis, from_projector, split_columns
from .. import shapes
from ..given import Given
from ..workspace import VERSION, Variable, Workspace
from . import export

VARIABLES = ("bases", "projectors", "component", "complete", "sizes", "isotypic")


def read(given: Given) -> dict[str, Any]:
    """The blocks of every file that has some."""
    workspace = given.workspace
    plain = "export" not in workspace.names and any(map(workspace.find_all, ("bases", "projectors", "basis")))
    if not plain and (exported := export.find(given)) is not None:
        return _from_export(given, *exported)
    complete = workspace.setting("complete", None, checks.flag)
    isotypic = workspace.setting("isotypic", None, checks.flag)
    role, variables = _find(workspace)
    rows = given.n if role == "bases" else None
    blocks: Any = []
    files = []
    for variable in variables:
        with variable.blamed():
            value = workspace.value(variable)
            if shapes.is_empty(value):
                raise InputError("it holds no blocks")
            for i, matrix in enumerate(shapes.matrices(value, given.settings.axis(variable.file), rows), 1):
                _check(matrix, f"block {i}", role, given.n)
                # `certify` finds the same faults, but would call the variable by its usual name.
                if (variable.name != role or len(variables) > 1) and not _stays_sparse(given, [matrix], role):
                    (from_basis if role == "bases" else from_projector)(matrix, f"block {i}")
                blocks.append(matrix)
                files.append(variable.file)
    sizes = _sizes(given, role, blocks)
    if _stays_sparse(given, blocks, role):
        blocks, files = joined(blocks, sizes), files * (len(sizes) if sizes and len(blocks) == 1 else 1)
    else:
        given.reserve_dense(blocks)
    if sizes is not None and isinstance(blocks, list) and len(blocks) == 1:
        blocks, files = [*split_columns(blocks, sizes)], files * len(sizes)
    fields = {role: blocks, "components": _labels(workspace, blocks, files), "origins": [file.name for file in files]}
    return fields | {"complete": bool(complete), "sizes": sizes, "isotypic": bool(isotypic)}


def _sizes(given: Given, role: str, blocks: list[Any]) -> list[int] | None:
    """The numbers of columns into which a single matrix is to be cut, if the job gives them.

    With several bases they must be the widths of those, and then say that the bases were cut from one matrix.
    """
    widths = [_width(matrix) for matrix in blocks]

    def fitting(value: object) -> list[int]:
        sizes = as_sizes(value, sum(widths)) if role == "bases" else None
        if sizes is None or (len(blocks) > 1 and sizes != widths):
            raise InputError("sizes cut the columns of one matrix, which is given as bases")
        return sizes

    if given.settings.sizes is not None:
        return fitting(given.settings.sizes)
    sizes = given.optional("sizes", lambda value: fitting(shapes.vector(value)), use_doubtful=True)
    if sizes not in (None, widths) and (variable := given.workspace.doubtful("sizes")):
        given.note(
            f"{variable.file.name}: the variable sizes cuts the matrix into blocks; if unrelated, --ignore sizes"
        )
    return sizes


def _width(matrix: Any) -> int:
    return int(matrix.shape[1]) if matrix.ndim == 2 and matrix.shape[0] > 1 else 1


def _from_export(given: Given, variable: Variable, record: dict[str, Value]) -> dict[str, Any]:
    """The export's claims. Variables such as `component` and `complete` replace them only in a file marked as a job."""
    workspace, fields = given.workspace, export.read(given, variable, record)
    if VERSION in variable.file.variables:
        complete = workspace.setting("complete", None, checks.flag)
        fields["components"] = _labels(workspace, fields["bases"], []) or fields["components"]
        fields["complete"] = complete is None or complete
        fields["isotypic"] = bool(workspace.setting("isotypic", None, checks.flag))
    return fields


def _find(workspace: Workspace) -> tuple[str, list[Variable]]:
    named = [role for role in ("bases", "projectors") if role in workspace.names]
    roles = named or [role for role in ("bases", "projectors") if workspace.find_all(role)]
    if len(roles) == 2:
        raise workspace.error("there are both bases and projectors; choose with --ignore projectors or --ignore bases")
    if roles:
        return roles[0], workspace.find_all(roles[0])
    if found := workspace.find_all("basis"):
        return "bases", found
    raise workspace.error(
        f"there are no blocks: bases, projectors and basis are all missing, and no struct is an export of RepLAB's. "
        f"{workspace.contents()}. "
        "Use --var bases=NAME if they are called something else"
    )


def _check(matrix: Any, name: str, role: str, n: int) -> None:
    is_line = role == "bases" and matrix.shape in ((n,), (1, n))
    if n and not is_line and matrix.shape[0] != n:
        advice = "; the basis vectors must be its columns, so transpose it" if matrix.shape[-1] == n else ""
        raise InputError(f"{name} is {shapes.describe(matrix)}, but the images are {n}x{n}{advice}")
    if not checks.is_sparse(matrix):
        checks.doubles(matrix, name)


def _stays_sparse(given: Given, blocks: list[Any], role: str) -> bool:
    """Whether `certify` will try these as sparse blocks, so that they need not fit in memory as dense ones."""
    return role == "bases" and is_large_sparse(blocks, DENSE_LIE_ENTRIES if given.has("lie_algebra") else DENSE_ENTRIES)


def _label_in_name(file: File, matrix: Any) -> Label | None:
    match = re.search(r"(?:^|[/\\])([0-9]+)_([0-9]+)_[0-9]+\.mat$", file.name, re.IGNORECASE)
    return int(match[2]) if match and "basis" in file.variables and int(match[1]) == _width(matrix) else None


def _labels(workspace: Workspace, blocks: list[Any], files: list[File]) -> list[Label] | None:
    """One label per block: the variable's, or else those in RepCert's file names <dimension>_<component>_<copy>.mat."""
    labels = workspace.get("component", lambda value: as_labels(shapes.labels(value), len(blocks)))
    if labels is not None or len(set(map(id, files))) < 2:
        return labels
    found = [label for label in map(_label_in_name, files, blocks) if label is not None]
    return found if len(found) == len(blocks) else None
