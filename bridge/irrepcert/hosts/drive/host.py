"""The one interface to Octave and MATLAB."""

import inspect
import math
import os
import secrets
import sys
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ...certify import Job, certify
from ...errors import InputError, LimitError
from ...numerics import checks
from ...numerics.blocks import as_blocks
from ...numerics.rounding import Array, adjoint
from ...proof.problem import Progress
from ...proof.progress import as_progress
from ...reduction.api import decompose, repair
from ...reduction.result import Reduction
from ...sources import Sampler
from ...views.report import Report
from ..serve.request import read_list, read_request
from . import arguments, shadows, values
from .arguments import PROOF, SAMPLER, SESSION, check_seed, seeds
from .channel import Channel
from .engine import Engine, Output
from .sampler import HostSampler
from .text import variable_name

Result = TypeVar("Result")


def _to_stdout(text: str) -> None:
    print(text, end="", flush=True)


def to_stderr(text: str) -> None:
    """An `output` that keeps standard output free."""
    print(text, end="", file=sys.stderr, flush=True)


def _blocks(bases: object, projectors: object) -> tuple[dict[str, Any], dict[str, Any]]:
    """What to tell openJob.m about the blocks, if they are on the host; and the arrays, if they are given here."""
    if bases is not None and projectors is not None:
        raise InputError("give the blocks either as bases or as projectors, not both")
    role, blocks = ("bases", bases) if projectors is None else ("projectors", projectors)
    if blocks is None or isinstance(blocks, str):
        return {"role": role, "blocks": None if blocks is None else variable_name(blocks)}, {}
    return {}, {role: blocks}


def _generators_first(
    open_job: Callable[..., tuple[Job, bool]], work: Callable[[Job], Result], settled: Callable[[Result], bool]
) -> Result:
    """Work on the brief job, and on the whole one unless that result is settled. Generators spend none of p."""
    job, brief = open_job()
    if brief:
        with suppress(LimitError):
            if settled(result := work(job)):
                return result
        job, _ = open_job(brief=False)
    return work(job)


def _is_decided(report: Report) -> bool:
    parts = [report, report.decomposition, *report.blocks]
    return all(part is None or part.verdict != "inconclusive" for part in parts)


class Host:
    """A running Octave or MATLAB, from `irrepcert.octave` or `irrepcert.matlab`.

    Methods take the names of variables in its base workspace, never expressions. Their `timeout` replaces the host's.
    After an error, a time-out or Ctrl-C the host keeps its variables, unless it has died or ignores the interrupt.

    name, version: "Octave" or "MATLAB", and its version.
    replab, replab_version: the folder and the version of the RepLAB in use, or None.
    replab_problem: why replab_init failed, if RepLAB was started without its optional dependencies; else None.
    """

    def __init__(
        self, start: Callable[[], Engine], replab: object, seed: object, timeout: object, output: Output | None
    ) -> None:
        root, seed = arguments.replab_root(replab), check_seed(seed)
        self._timeout = arguments.seconds(timeout)
        if output is not None and not callable(output):
            raise InputError(f"output must be a function that takes text, not {type(output).__name__}")
        self._output = output or _to_stdout
        self._seeds = seeds(seed, SESSION)
        self._channel = channel = Channel(start())
        self._close = weakref.finalize(self, channel.close)
        try:
            channel.open(self._output)
            found = channel.call(
                "enter",
                None,
                self._output,
                users_code=True,
                folder=Path.cwd() if channel.engine.owned else None,
                replab=root,
                insist=replab is not None,
                started=root and shadows.started_replab(channel.root / "replab"),
                # A new MATLAB always starts in the same random state.
                seed=secrets.randbits(32) if seed is None and channel.engine.owned else seed,
            )
        except BaseException:
            self.close()
            raise
        self.name: str = channel.engine.name
        self.version: str = found["version"]
        self.replab: Path | None = Path(found["replab"]) if found["replab"] else None
        self.replab_version: str | None = found["replab_version"] or None
        self.replab_problem: str | None = found["replab_problem"] or None

    def __enter__(self) -> "Host":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        replab = f" with RepLAB {self.replab_version}" if self.replab else ""
        return f"<irrepcert host: {self.name} {self.version}{replab}{', closed' if self.closed else ''}>"

    @property
    def closed(self) -> bool:
        """Whether the host was closed, or was found dead."""
        return self._channel.closed

    def close(self) -> None:
        """Stop the host if irrepcert started it, and remove the temporary files."""
        self._close()

    def _call(self, operation: str, timeout: float | None, output: Output | None = None, **request: Any) -> Any:
        limit = arguments.seconds(timeout) or self._timeout
        return self._channel.call(operation, limit, output or self._output, **request)

    def run(self, code: str, *, timeout: float | None = None) -> None:
        """Run statements, on one line or many, in the base workspace."""
        if not isinstance(code, str):
            raise InputError(f"code must be text, not {type(code).__name__}; for a file, use run_script")
        self._call("runCode", timeout, users_code=True, code=code)

    def run_script(self, script: str | os.PathLike[str], *, timeout: float | None = None) -> None:
        """Run a file in the base workspace, from its own folder, which stays on the host's path."""
        self._call("runScript", timeout, users_code=True, file=arguments.script_file(script))

    def put(self, name: str, value: object, *, timeout: float | None = None) -> None:
        """Set a variable to a dense or sparse array, a number, a text, or a list of arrays (a cell array).

        Integers become doubles, and a vector becomes a column.
        """
        with self._channel.folder() as folder:
            values.write_value(folder / "value.mat", value, variable_name(name))
            self._call("putValue", timeout, name=name, file=folder / "value.mat")

    def get(self, name: str, *, timeout: float | None = None) -> Any:
        """A variable's value: an array with the host's shape and type, a text, or a list for a cell array."""
        with self._channel.folder() as folder:
            self._call("getValue", timeout, name=variable_name(name), file=folder / "value.mat")
            return values.read_value(folder / "value.mat")

    def bases(self, name: str, *, timeout: float | None = None) -> list[Array]:
        """The n×d bases of a RepLAB decomposition, component or subrepresentation. They need not be orthonormal."""
        with self._channel.folder() as folder:
            field = self._call("writeBases", timeout, name=variable_name(name), folder=folder)["field"]
            return [values.typed_for(field, basis) for basis in read_list(folder, "bases")]

    def projectors(self, name: str, *, timeout: float | None = None) -> list[Array]:
        """The n×n orthogonal projectors on the same blocks."""
        blocks = as_blocks(self.bases(name, timeout=timeout), None)
        return [values.typed_for("C" if b.declared_complex else "R", b.basis @ adjoint(b.basis)) for b in blocks]

    def sampler(
        self,
        name: str,
        *,
        image_error: float | None = None,
        rng: int | np.random.Generator | None = None,
        timeout: float | None = None,
    ) -> HostSampler:
        """Haar-random images of a replab.Rep, an irrepcert.Sampler or a function handle, as it is now.

        Raises:
            GroupError: RepLAB cannot sample the whole group.
            ImageError: the map is not a representation.
        """
        arguments.check_options(image_error=image_error)
        stream = seeds(next(self._seeds) if rng is None else rng, SAMPLER)
        job, _ = self._open_job(name, stream, timeout, image_error=image_error)
        live = job.source.sources[-1]
        if not isinstance(live, Sampler):
            raise InputError(f"{name} holds stored images; a sampler needs a replab.Rep or a function handle")
        return HostSampler(job, live)

    def _open_job(
        self, name: str, stream: Iterator[int], timeout: float | None, batch: int = 16, **given: Any
    ) -> tuple[Job, bool]:
        """The job in a variable, and whether it is brief: it has only the generators of a finite RepLAB group.

        The host keeps what it needs for more samples until the job's sampler is dropped.

        stream: a seed for each call to the host.
        batch: how many more samples to fetch when the first run out. It doubles each time, up to 256; the host cuts
            a batch short where its images would take too much memory.
        given: the fields of openJob.m's request that differ from the defaults below.
        """
        request = {"role": "elsewhere", "blocks": None, "source": "auto", "progress": False, "brief": False} | given
        key, output = secrets.token_hex(8), to_stderr if request["progress"] and self._output is _to_stdout else None
        held: deque[Any] = deque()
        counts = (min(batch * 2**k, 256) for k in count())

        def call(operation: str, folder: Path, **fields: object) -> Any:
            reply = self._call(operation, timeout, output, key=key, folder=folder, seed=next(stream), **fields)
            held.extend(read_list(folder, "stream"))
            return reply

        def draw() -> Any:
            if not held:
                with self._channel.folder() as folder:
                    call("extendJob", folder, count=next(counts))
            return held.popleft()

        weakref.finalize(draw, self._channel.unused.append, key)
        with self._channel.folder() as folder:
            brief = call("openJob", folder, name=variable_name(name), **request)["brief"]
            job, implied = read_request(folder, draw, claims=request["role"] != "elsewhere")
        # A struct on the host may hold component = 'auto', which arrives as an option.
        return replace(job, components=implied.get("components", job.components)), bool(brief)

    def _reduction(
        self, find: Callable[..., Reduction], options: dict[str, Any], name: str, timeout: float | None, **given: Any
    ) -> Reduction:
        """Run `find`, which is `decompose` or `repair`, on the job in a variable."""
        rng = options["rng"] = next(self._seeds) if options.get("rng") is None else options["rng"]
        arguments.check_options(image_error=given["image_error"])
        given["brief"] = options.get("method") != "walk"
        open_job = partial(self._open_job, name, seeds(rng, SAMPLER), timeout, **given)
        return _generators_first(open_job, partial(find, **options), lambda got: bool(got) and got.error < math.inf)

    def decompose(
        self, name: str, *, image_error: float | None = None, timeout: float | None = None, **options: Any
    ) -> Reduction:
        """`irrepcert.decompose`, with its options, of the replab.Rep or other source in a variable."""
        return self._reduction(decompose, options, name, timeout, image_error=image_error)

    def repair(
        self,
        name: str,
        bases: object = None,
        *,
        projectors: object = None,
        image_error: float | None = None,
        timeout: float | None = None,
        **options: Any,
    ) -> Reduction:
        """`irrepcert.repair`, with its options, of the blocks that `certify` takes."""
        on_host, arrays = _blocks(bases, projectors)
        return self._reduction(repair, arrays | options, name, timeout, image_error=image_error, **on_host)

    def certify(
        self,
        name: str,
        bases: object = None,
        *,
        projectors: object = None,
        components: object = None,
        complete: bool | None = None,
        rng: int | np.random.Generator | None = None,
        progress: Progress | bool | None = None,
        source: str = "auto",
        image_error: float | None = None,
        timeout: float | None = None,
        **options: Any,
    ) -> Report:
        """Certify what irrepcert.certify certifies on the host. The proof runs in this process.

        Args:
            name: a variable that holds a RepLAB decomposition, component or subrepresentation, or a cell array of
                them. With `bases` or `projectors`, it holds the source of images instead, such as a replab.Rep.
            bases, projectors: arrays, or the name of a variable.
            complete: whether the blocks must fill the space. By default a whole decomposition must.
            rng: seeds the host's samples as well as the proof.
            source: for a finite RepLAB group, "generators" or "transversals" (p = 0), "samples", or "auto" to
                go on to the others where generators fall short.
            image_error: a bound on each image's error in the Frobenius norm. By default it is measured.

        The other options are those of `irrepcert.certify`.
        """
        # A misspelt option is a TypeError before any of the host's time is spent.
        inspect.signature(certify).bind(None, **options)
        arguments.check_options(source, image_error, **options)
        complete = None if complete is None else checks.flag(complete, "complete")
        checks.flag(options.get("isotypic", False), "isotypic")
        show = as_progress(progress)
        on_host, arrays = _blocks(bases, projectors)
        rng = next(self._seeds) if rng is None else rng

        def prove(job: Job) -> Report:
            job = job if complete is None else replace(job, complete=complete)
            # Beside arrays, `certify` would not look at the job's `components` and `complete`.
            labels = job.components if components is None else components
            return job.certify(components=labels, complete=job.complete, rng=rng, progress=show, **arrays, **options)

        brief = options.get("method") != "walk"
        given = {"source": source, "image_error": image_error, "progress": progress is True, "brief": brief}
        open_job = partial(self._open_job, name, seeds(rng, PROOF), timeout, batch=40, **given, **on_host)
        return _generators_first(open_job, prove, _is_decided)
