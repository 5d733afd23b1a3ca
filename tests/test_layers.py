"""Imports point one way. Those inside functions and those for type checking count too."""

import ast
import graphlib

from conftest import ROOT

PACKAGE = ROOT / "bridge" / "irrepcert"

#: Lowest first. A part imports only itself and the parts of earlier layers.
LAYERS = [
    {"version", "errors"},
    {"numerics"},
    {"groups", "report"},
    {"models"},
    {"sources"},
    {"proof"},
    {"spectral", "walk"},
    {"attempts"},
    {"hints", "orbitwise"},
    {"weightwise"},
    {"formats"},
    {"views"},
    {"certify"},
    {"reduction"},
    {"jobs"},
    {"sdp", "check"},
    {"hosts"},
    {"engines"},
    {"cli"},
    {"__init__", "__main__"},
]
HEIGHT = {part: height for height, layer in enumerate(LAYERS) for part in layer}
FILES = {file.relative_to(PACKAGE).with_suffix("").parts: file for file in PACKAGE.rglob("*.py")}


def imported(module):
    """What a module imports, as tuples of names. Ours start with the package's name."""
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = ("irrepcert", *module[: -node.level]) if node.level else ()
            start += tuple(node.module.split(".")) if node.module else ()
            yield from ((*start, alias.name) for alias in node.names)


def own(names):
    """The module of ours that holds what is imported."""
    path = names[1:]
    return next(each for each in (path, (*path, "__init__"), path[:-1], (*path[:-1], "__init__")) if each in FILES)


GRAPH = {module: {own(names) for names in imported(module) if names[0] == "irrepcert"} for module in FILES}


def test_every_part_has_a_layer():
    assert {module[0] for module in FILES} <= set(HEIGHT)


def test_imports_point_down():
    pairs = [(module, target) for module, targets in GRAPH.items() for target in targets if module[0] != target[0]]
    assert len(pairs) > 100
    assert [(module, target) for module, target in pairs if HEIGHT[target[0]] >= HEIGHT[module[0]]] == []


def test_no_modules_import_each_other_in_a_circle():
    assert set(graphlib.TopologicalSorter(GRAPH).static_order()) == set(FILES)


def test_what_proves_a_reduction_imports_none_of_its_search():
    trusted = [
        module for module in FILES if module[:2] in {("reduction", x) for x in ("bases", "coordinates", "proving")}
    ]
    used = {target[:2] for module in [*trusted, ("reduction", "result")] for target in GRAPH[module]}
    assert len(trusted) > 10
    assert not used & {("reduction", "finding"), ("reduction", "repairing"), ("reduction", "candidates")}


def test_formats_know_nothing_of_groups():
    used = {target[0] for module, targets in GRAPH.items() if module[0] == "formats" for target in targets}
    assert used <= {"formats", "numerics", "errors"}


def test_scipy_writes_mat_files_and_never_reads_them():
    # check.py may import nothing of ours, so it has no other reader. `irrepcert check` runs it in its own process.
    used = {
        names for module in FILES.keys() - {("check",)} for names in imported(module) if names[:2] == ("scipy", "io")
    }
    assert used <= {("scipy", "io", "savemat"), ("scipy", "io", "matlab", "MatWriteError")}
