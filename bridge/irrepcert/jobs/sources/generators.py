"""`generators` and `permutations`, with what is promised about the length of their words."""

from typing import Any

from ...errors import InputError
from ...formats.values import UnusableError, Value
from ...numerics import checks
from ...numerics.index_lists import index_lists
from ...sources import Generators
from ..given import Given
from ..workspace import Workspace

_BOUNDS = ("order", "diameter", "delta", "q")
VARIABLES = ("generators", *_BOUNDS, "permutations")


def read(given: Given) -> Generators | None:
    workspace = given.workspace
    images, permutations = given.images("generators"), None
    if images:
        permutations = given.optional("permutations", lambda value: one_for_each(value, len(images)))
    elif given.gives_the_group("permutations"):
        images = given.permutation_images("permutations")
    if not images:
        advice = "; add --setting fixed to read gen_ims as generators" if given.gen_ims else ""
        for name in _BOUNDS:
            if getattr(given.settings, name) is not None:
                raise InputError(f"--{name} is about generators, and this job has none{advice}")
        return None
    order, diameter, delta, q = _from_host(workspace) if workspace.from_host else _from_files(given)
    source = Generators(images, diameter, order, delta or 0.0, q, given.image_error, permutations)
    if diameter is not None and diameter == source.diameter:
        _note_if_doubtful(given, source, "diameter", diameter)
    elif order is not None:
        _note_if_doubtful(given, source, "order", order)
    return source


def one_for_each(value: Value, count: int) -> Any:
    """The value, if it holds one permutation for each of this many images."""
    if (found := len(index_lists(value, "permutations")[0])) != count:
        raise InputError(f"there are {count} images, but {found} permutations")
    return value


_Bounds = tuple[int | None, int | None, float | None, float | None]


def _from_host(workspace: Workspace) -> _Bounds:
    order, diameter = (workspace.setting(name, None, checks.count) for name in ("order", "diameter"))
    delta, q = (workspace.setting(name, None, checks.non_negative) for name in ("delta", "q"))
    return order, diameter, delta, q


def _bound(given: Given, role: str) -> int | None:
    """`order` or `diameter`. In a saved workspace, one that is not even a number is unrelated."""
    workspace, stated = given.workspace, getattr(given.settings, role)
    if stated is None and (variable := workspace.doubtful(role)):
        try:
            with variable.blamed():
                value = workspace.value(variable)
        except UnusableError:
            value = "unusable"
        if isinstance(value, str | list) or max(value.shape, default=1) > 1:
            given.note(f"{variable.file.name}: the variable {role} is not a number, so it is taken to be unrelated")
            return None
    return workspace.setting(role, stated, checks.count)


def _from_files(given: Given) -> _Bounds:
    """order, diameter, delta and q. These are common names, so any of them may be a stray of a saved workspace.

    One is left unread only where that cannot make the proved bound smaller.
    """
    workspace, settings = given.workspace, given.settings
    order, diameter = _bound(given, "order"), _bound(given, "diameter")
    delta = q = None
    if diameter is not None:
        delta = workspace.setting("delta", settings.delta, checks.non_negative)
        if delta or (delta is None and order is None):
            q = workspace.setting("q", settings.q, checks.non_negative)
        if delta is None and q is not None:
            raise workspace.error("q is given but delta is not; give --delta, which is 0 for a finite group")
        if delta and (q is None or order is not None):
            cause = "needs q" if order is None else "is for a continuous group, but order is for a finite one"
            raise workspace.error(f"delta = {delta:g} {cause}. Pass --ignore NAME for a variable that is unrelated")
    elif settings.delta or (settings.q is not None and settings.delta is None):
        raise InputError("--delta and --q need --diameter, the length of the words that come within delta")
    return order, diameter, delta, q


def _note_if_doubtful(given: Given, source: Generators, role: str, bound: int) -> None:
    """Where the proof will rest on a variable that may be a stray, say so."""
    if getattr(given.settings, role) is not None or not (variable := given.workspace.doubtful(role)):
        return
    if source.worked_out(source.images, [given.n]) is source:
        given.note(
            f"{variable.file.name} also holds unrelated variables. The proof trusts that its {role} = {bound} is "
            f"about the generators; confirm that with --{role}, or else pass --ignore {role}"
        )
