"""The evidence that the images represent the whole group: the host's description of it, and products to test."""

from ..errors import InputError
from ..formats.values import Value
from ..groups.given_chain import GivenChain
from ..numerics import checks
from ..sources import Relations, Transversals
from ..sources.described import all_relations, check_group
from . import shapes
from .given import Given
from .workspace import VERSION, Workspace

VARIABLES = ("relation_images", "relations", "chains", "tori", "transversals_follow_chain")


def _cells(value: Value) -> list[list[Value]]:
    if not isinstance(value, list) or not all(isinstance(entry, list) for entry in value):
        raise InputError(f"it must be a cell of cells of matrices, but is {shapes.describe(value)}")
    return value


def _first_chain(workspace: Workspace) -> GivenChain | None:
    """Check the description of the group that the .m code adds. Returns the chain that the transversals follow."""
    if not any(VERSION in file.variables for file in workspace.files):
        return None
    chains = check_group(workspace.get("chains", _cells) or [], workspace.get("tori", _cells) or [])
    follow = workspace.setting("transversals_follow_chain", None, checks.flag)
    return chains[0] if chains and follow else None


def read(given: Given, transversals: Transversals | None) -> Relations | None:
    workspace, generators = given.workspace, given.images("generators")
    chain = _first_chain(workspace)
    if not (images := given.images("relation_images")):
        if not workspace.doubtful("relations") and workspace.has("relations"):
            raise workspace.error("relations need relation_images, the matrices that they index")
        return None
    count = len(images) + len(generators) + (0 if transversals is None else len(transversals.images))
    words = workspace.get("relations", lambda value: shapes.words(value, count))
    if words is None:
        raise workspace.error("relation_images need relations, the rows of indices whose products they must respect")
    return all_relations(images, words, transversals, generators, chain)
