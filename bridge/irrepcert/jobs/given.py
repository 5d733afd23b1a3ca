"""What a source or a claim reads from: the variables, and what the caller says beside them."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from ..errors import InputError
from ..formats.detect import File
from ..formats.values import Budget, Value
from ..numerics import checks
from ..numerics.given_images import as_image
from ..numerics.images import Image
from ..numerics.index_lists import permutation_matrices
from ..numerics.rounding import up
from . import shapes
from .workspace import Workspace

Result = TypeVar("Result")

SETTINGS = ("promise", "fixed")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The keyword arguments of `load`, which describes them."""

    names: Mapping[str, str] | None = None
    ignore: Collection[str] = ()
    field: str | None = None
    image_error: float | None = None
    entry_error: float | None = None
    order: int | None = None
    diameter: int | None = None
    delta: float | None = None
    q: float | None = None
    symmetrized: bool | None = None
    setting: str | None = None
    stack_axis: str | None = None
    max_gib: float | None = None
    sizes: Collection[int] | None = None

    def __post_init__(self) -> None:
        names = {} if self.names is None else self.names
        if not isinstance(names, Mapping) or not all(isinstance(name, str) for name in names.values()):
            raise InputError("names must be a dict such as {'samples': 'images'}")
        if isinstance(self.ignore, str) or not isinstance(self.ignore, Collection):
            raise InputError("ignore must be a list of variable names")
        if self.setting not in (None, *SETTINGS):
            raise InputError(f"setting must be 'promise' or 'fixed', not {self.setting!a:.60}")
        if self.stack_axis not in (None, *shapes.STACK_AXES):
            raise InputError(f"stack_axis must be 'first' or 'last', not {self.stack_axis!a:.60}")
        if self.entry_error is not None and self.image_error is not None:
            raise InputError("give --image-error or --entry-error, not both")
        if self.max_gib is not None:
            checks.between(self.max_gib, "max_gib", 0, 2**30)

    def axis(self, file: File) -> str | None:
        """The axis that counts the matrices of a stack in this file; None leaves it to the shape."""
        return self.stack_axis or ("last" if file.stacks_last else None)


class Given:
    """A job's variables and the caller's settings. `note` receives what the user should know.

    n: the dimension of the images; 0 until some are read.
    gen_ims: the role that RepCert's variable of this name plays, if any.
    """

    def __init__(
        self, workspace: Workspace, settings: Settings, budget: Budget, note: Callable[[str], None], gen_ims: str | None
    ) -> None:
        self.workspace, self.settings, self.budget, self.note = workspace, settings, budget, note
        self.n, self.gen_ims = 0, gen_ims
        self._images: dict[str, list[Image]] = {}

    def images(self, role: str) -> list[Image]:
        """A list of n×n images; empty if the variable is missing."""
        if role not in self._images:
            name = "gen_ims" if role == self.gen_ims else role
            self._images[role] = self.workspace.get(name, lambda value: self._list(value, name)) or []
        return self._images[role]

    def sets(self, role: str) -> list[list[Image]]:
        """A list of such lists."""

        def convert(value: Value) -> list[list[Image]]:
            return [self._list(entry, role, f"set {i}, ") for i, entry in enumerate(shapes.sets(value), 1)]

        return self.workspace.get(role, convert) or []

    def permutation_images(self, role: str) -> list[Image]:
        """The matrices that a list of permutations stands for; empty if the variable is missing."""
        images = self.workspace.get(role, lambda value: permutation_matrices(value, "permutations")) or []
        if images and not self.n:
            self.n = images[0].n
        return [*images]

    def axis(self, role: str) -> str | None:
        """The axis that counts the matrices, if the variable for this role is a stack. The variable must exist."""
        return self.settings.axis(self.workspace.find_all(role)[0].file)

    def reserve_dense(self, matrices: list[Any]) -> None:
        """Take from the budget the memory that the sparse ones among these will need when they are made dense."""
        for matrix in filter(checks.is_sparse, matrices):
            self.budget.array(matrix.shape, matrix.dtype.kind == "c")

    def has(self, role: str) -> bool:
        """Whether there is such a variable, and it is not empty. Lists of images are kept, to be read only once."""
        return bool(self.images(role)) if role in ("samples", "generators") else self.workspace.has(role)

    def gives_the_group(self, role: str) -> bool:
        """Whether to take the group from this variable, such as `permutations` or `lie_algebra`.

        If the job has a source that suffices by itself, the variable may be a stray, and is used only if it was named.
        """
        workspace = self.workspace
        if not (found := workspace.find_all(role)):
            return False
        others = [name for name in ("transversals", "samples") if self.has(name)]
        bounded = any(workspace.find(name) or getattr(self.settings, name) for name in ("order", "diameter"))
        if bounded and self.has("generators"):
            others.append("generators")
        if others and not workspace.is_named(role):
            self._pass_over(found[0].file, role, f"the job has {others[0]}")
        elif found[0].doubtful:
            self.note(f"{found[0].file.name} also holds unrelated variables. The group is taken from {role}")
        return not others or workspace.is_named(role)

    def optional(self, role: str, convert: Callable[[Value], Result], *, use_doubtful: bool = False) -> Result | None:
        """A variable of a common name that a job can do without. One that does not fit is passed over, with a note.

        use_doubtful: use one that fits even if its file holds unrelated variables too. Otherwise that is passed over.
        """
        workspace = self.workspace
        if workspace.is_named(role) or not (found := workspace.find_all(role)):
            return workspace.get(role, convert)
        if found[0].doubtful and not use_doubtful:
            self._pass_over(found[0].file, role, "the file also holds unrelated variables")
            return None
        try:
            return workspace.get(role, convert)
        except InputError as error:
            cause = str(error).partition(f"variable {role}: ")[2].partition(". If it is unrelated")[0]
            self._pass_over(found[0].file, role, cause or str(error))
            return None

    def _pass_over(self, file: File, role: str, cause: str) -> None:
        self.note(f"{file.name}: the variable {role} is not used: {cause}. To insist on it, pass --var {role}={role}")

    @cached_property
    def image_error(self) -> float | None:
        """The stated bound on each image's error. Ask only once n is known."""
        error = self.settings.image_error
        if self.settings.entry_error is not None:
            entry = checks.non_negative(self.settings.entry_error, "entry_error")
            if not self.n:
                raise InputError("--entry-error is about stored images, and this job has none")
            error = up(self.n * entry) if entry else 0.0
        return self.workspace.setting("image_error", error, checks.non_negative)

    def _list(self, value: Value, role: str, prefix: str = "") -> list[Image]:
        entries = shapes.matrices(value, self.axis(role))
        images = [as_image(entry, f"{prefix}matrix {i}") for i, entry in enumerate(entries, 1)]
        if not images:
            raise InputError(f"{prefix}it holds no matrices")
        self.n = self.n or images[0].n
        for i, image in enumerate(images, 1):
            if image.n != self.n:
                raise InputError(f"{prefix}matrix {i} is {image.n}x{image.n}, but earlier images are {self.n}x{self.n}")
        return images
