"""The one assembler: from the variables of a user's files, or of a call in Octave or MATLAB, to a `Job`."""

from collections.abc import Callable, Sequence

from ..certify import Job
from ..errors import FileError
from ..formats.detect import File
from ..formats.values import Budget
from ..numerics import checks
from ..sources import Combined, Sampler, Transversals
from . import relations, shapes
from .claims import blocks, export, further
from .given import Given, Settings
from .sources import generators, lie, samples, transversals
from .workspace import VERSION, Workspace

FORMAT_VERSION = 1

#: The kinds of source, strongest first. `certify` tries them in this order.
SOURCES = (lie, transversals, generators, samples)
CLAIMS = (blocks, further)

_PARTS = (*SOURCES, *CLAIMS, export, relations)
_ROLES = (*(name for part in _PARTS for name in part.VARIABLES), "image_error", "field", "check_images")


def assemble(
    files: Sequence[File],
    settings: Settings,
    budget: Budget,
    note: Callable[[str], None],
    *,
    draw: Callable[[], object] | None = None,
    claims: bool = True,
    generated: bool = True,
) -> tuple[Job, list[str]]:
    """The job, and the name of the file of each block.

    draw: a live sampler, to try after the stored sources.
    claims: False leaves out the blocks and all that is claimed of them.
    generated: False uses the generators only as images to check, and not as a source. That is needed beside a live
        sampler whose group they may not generate: what they prove is compared with stored samples, not with draws.
    """
    workspace = Workspace(files, _ROLES, settings.names or {}, settings.ignore)
    _check_version(workspace)
    given = Given(workspace, settings, budget, note, _role_of_gen_ims(workspace, settings))
    field, source = _field(given), _source(given, draw, generated)
    claimed = {name: value for claim in CLAIMS if claims for name, value in claim.read(given).items()}
    if not claims:
        workspace.skip("bases", "projectors", "basis", "component", "export")
    exported, origins = claimed.pop("field", None), claimed.pop("origins", [])
    workspace.check_all_used()
    return Job(source, field=field or exported, sha256=workspace.sha256() or None, **claimed), origins


def _check_version(workspace: Workspace) -> None:
    for variable in workspace.find_all(VERSION):
        with variable.blamed():
            version = checks.count(shapes.single(workspace.value(variable)), "the format version")
            if version > FORMAT_VERSION:
                raise FileError(
                    f"the job has format version {version}; this release reads {FORMAT_VERSION}. Upgrade irrepcert"
                )


def _role_of_gen_ims(workspace: Workspace, settings: Settings) -> str | None:
    if settings.setting is not None:
        if not workspace.find("gen_ims"):
            raise workspace.error(f"--setting is for RepCert's variable gen_ims. {workspace.contents()}")
        return "generators" if settings.setting == "fixed" else "samples"
    own = any(workspace.find(kind.VARIABLES[0]) for kind in SOURCES if kind is not lie)
    return "samples" if not own and workspace.find("gen_ims") else None


def _field(given: Given) -> str | None:
    field = given.workspace.setting("field", given.settings.field, lambda value, _: checks.field_name(value))
    if given.settings.field is not None or not given.gen_ims:
        return field
    if field == "R":
        raise given.workspace.error("the variable field is 'R', but RepCert's gen_ims are over C; choose with --field")
    return "C"


def _source(given: Given, draw: Callable[[], object] | None, generated: bool) -> Combined:
    workspace = given.workspace
    given.images("samples")  # The longest list sets n, so that a stray matrix elsewhere gets the blame.
    kinds = [kind for kind in SOURCES if generated or kind is not generators]
    found = [source for kind in kinds if (source := kind.read(given)) is not None]
    if draw is not None:
        found.append(Sampler(draw, given.image_error))
    if not found:
        names = ", ".join([*(kind.VARIABLES[0] for kind in SOURCES), "permutations"])
        raise workspace.error(
            f"there are no images: {names} are all missing or empty. "
            f"{workspace.contents()}. Use --var samples=NAME or --var generators=NAME if they are called something else"
        )
    cosets = next((source for source in found if isinstance(source, Transversals)), None)
    further = given.images("generators") + given.images("check_images")
    return Combined(*found, checks=further or None, relations=relations.read(given, cosets))
