"""The variables of a job's files, by the part that they play in it."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from ..errors import FileError, InputError
from ..formats.detect import File, about
from ..formats.values import Value, printable
from . import shapes

Result = TypeVar("Result")

VERSION = "irrepcert_job"
# Names that no workspace holds by accident.
_DISTINCTIVE = ("bases", "projectors", "basis", "gen_ims", VERSION)


def files_in(path: Path) -> list[Path]:
    """The MAT files of a folder in natural order, 2 before 10; any other path stands for itself."""
    with about(printable(path, 1000)):
        if not path.is_dir():
            return [path]
        found = [each for each in path.iterdir() if each.suffix.lower() == ".mat" and not each.name.startswith(".")]
        if not found:
            raise FileError("the folder holds no .mat files; RepCert's layout has gen_ims.mat and one file per block")
    return sorted(found, key=lambda each: (re.sub(r"[0-9]+", lambda run: run[0].zfill(255), each.name), each.name))


@dataclass(frozen=True)
class Variable:
    """One variable of one file.

    doubtful: it has a common name, such as `order`, in a file that also holds unrelated variables. So it may be a
        stray: a variable of a saved workspace that has nothing to do with the job.
    """

    file: File
    name: str
    doubtful: bool

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this variable in any input error."""
        try:
            with about(f"{self.file.name}, variable {printable(self.name)}") if self.file.name else nullcontext():
                yield
        except InputError as error:
            if not self.file.name and self.name not in str(error):
                raise type(error)(f"{self.name}: {error}") from error.__cause__
            if not self.doubtful:
                raise
            raise type(error)(f"{error}. If it is unrelated, pass --ignore {self.name}") from error.__cause__


class Workspace:
    """Finds and reads the variables that play `roles`. `names` gives a role another name; `ignore` hides some.

    from_host: the variables are the arguments of a call in Octave or MATLAB, as one file with no name. Then all
        of them belong to the job.
    """

    def __init__(
        self, files: Sequence[File], roles: Sequence[str], names: Mapping[str, str], ignore: Collection[str]
    ) -> None:
        self.files, self._roles, self.names, self._ignore = files, roles, names, ignore
        self.from_host = not files[0].name
        self._used: set[int] = set()
        for name in ignore:
            if name not in (*roles, "components", "basis", "gen_ims"):
                raise InputError(f"cannot ignore {name!a:.60}: only these names are ever read: {', '.join(roles)}")
        for role, name in names.items():
            if role not in roles:
                raise InputError(f"a job has no variable {role!a:.60} to rename; it has {', '.join(roles)}")
            if not self.find_all(role):
                raise self.error(f"there is no variable {name!a:.60} to read as {role}. {self.contents()}")

    def error(self, message: str) -> InputError:
        """An error about the job as a whole."""
        if self.from_host:
            return InputError(message)
        more = f" and {len(self.files) - 1} more" if self.files[1:] else ""
        return FileError(f"{self.files[0].name}{more}: {message}")

    def contents(self) -> str:
        """A sentence that lists the variables."""
        names = sorted({name for file in self.files for name in file.variables})
        return f"Found: {printable(', '.join(names), 400) or 'no variables'}"

    def _is_mixed(self, file: File) -> bool:
        """Whether this looks like a saved workspace: it is not marked as a job, and holds other variables too."""
        known = {*self._roles, *_DISTINCTIVE, "components", *self.names.values()}
        return VERSION not in file.variables and not known.issuperset(file.variables)

    def is_named(self, role: str) -> bool:
        """Whether the caller chose the variable for this role, so that it is no stray."""
        return self.from_host or role in self.names

    def find_all(self, role: str) -> list[Variable]:
        """The variable for this role in each file that has one."""
        if role in self.names:
            candidates = [self.names[role]]
        else:
            usual = ["component", "components"] if role == "component" else [role]
            candidates = [name for name in usual if name not in self._ignore and name not in self.names.values()]
        doubtful = role not in self.names and role not in _DISTINCTIVE
        return [
            Variable(file, name, doubtful and self._is_mixed(file))
            for file in self.files
            for name in candidates
            if name in file.variables
        ]

    def find(self, role: str) -> Variable | None:
        """The one variable for this role, if any."""
        found = self.find_all(role)
        if len(found) > 1:
            first, second = (f"{printable(each.name)} in {each.file.name}" for each in found[:2])
            raise FileError(
                f"{first} and {second} are both the job's {role}, which is ambiguous. "
                "All the files make one job: keep one of these, or certify the files one at a time"
            )
        return found[0] if found else None

    def value(self, variable: Variable) -> Value:
        """Read a variable, and count its file as used."""
        self._used.add(id(variable.file))
        return variable.file.variables[variable.name]()

    def every(self) -> list[Variable]:
        """All variables, whatever they are called."""
        return [Variable(file, name, False) for file in self.files for name in file.variables]

    def record(self, variable: Variable, fields: Collection[str]) -> dict[str, Value] | None:
        """Read a variable if it is a single struct with these fields. Of the formats, only npz has no structs."""
        if self.from_host:
            return dict(self.value(variable)[0])
        found = variable.file.variables[variable.name](fields) if variable.file.stacks_last else None
        if found is None:
            return None
        self._used.add(id(variable.file))
        return dict(found)

    def doubtful(self, role: str) -> Variable | None:
        """The variable for this role, if there is one and it may be a stray."""
        variable = self.find(role)
        return variable if variable is not None and variable.doubtful else None

    def get(self, role: str, convert: Callable[[Value], Result]) -> Result | None:
        """The converted variable, or None if it is missing or empty."""
        variable = self.find(role)
        if variable is None:
            return None
        with variable.blamed():
            value = self.value(variable)
            return None if shapes.is_empty(value) else convert(value)

    def has(self, role: str) -> bool:
        """Whether there is such a variable, and it is not empty."""
        return self.get(role, lambda _: True) is not None

    def setting(self, role: str, given: object, check: Callable[[object, str], Result]) -> Result | None:
        """A single value, checked: `given` if that is not None, and otherwise the variable for this role."""
        if given is not None:
            self.skip(role)
            return check(given, role)
        return self.get(role, lambda value: check(shapes.single(value), role if self.from_host else "it"))

    def skip(self, *roles: str) -> None:
        """Leave these variables unread. Their files still belong to the job."""
        self._used.update(id(each.file) for role in roles for each in self.find_all(role))

    def check_all_used(self) -> None:
        """Refuse a file that added nothing, since the report would seem to cover it."""
        for file in self.files:
            if id(file) not in self._used:
                names = printable(", ".join(file.variables), 200) or "no variables"
                raise FileError(f"{file.name}: nothing in it belongs to this job. Found: {names}")

    def sha256(self) -> str:
        """The hash of the one file, or of the lines that hold each file's hash."""
        if len(self.files) == 1:
            return self.files[0].sha256
        return hashlib.sha256("".join(f"{file.sha256}\n" for file in self.files).encode()).hexdigest()
