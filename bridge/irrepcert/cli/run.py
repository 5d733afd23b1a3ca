"""`irrepcert run SCRIPT.m --variable dec`."""

import argparse
import secrets
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..hosts import drive
from ..hosts.drive.arguments import SOURCES, check_options, script_file
from ..hosts.drive.errors import HostError
from ..hosts.drive.host import to_stderr
from ..hosts.drive.text import variable_name
from . import reporting

ENGINES: dict[str, Callable[..., drive.Host]] = {"octave": drive.octave, "matlab": drive.any_matlab}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("script", metavar="SCRIPT.m", help="a script that leaves a decomposition in a variable")
    add = parser.add_argument_group("the host").add_argument
    add("--variable", default="dec", metavar="NAME", help="the variable to certify (default dec)")
    add("--bases", metavar="NAME", help="a variable with the blocks' bases; --variable then holds the representation")
    add("--engine", choices=ENGINES, default="octave", help="where to run the script (default octave)")
    add("--replab", metavar="FOLDER", help="the RepLAB to start (default REPLAB_PATH)")
    add("--timeout", type=float, metavar="S", help="the seconds allowed for the script, and for each batch of images")
    add = parser.add_argument_group("the images").add_argument
    add("--source", choices=SOURCES, default="auto", help="for a finite group (default auto: generators first)")
    add("--field", metavar="R|C", help="the field over which the blocks are irreducible (default the rep's)")
    add("--image-error", type=float, metavar="E", help="a bound on each image's error, in the Frobenius norm")
    reporting.add_arguments(parser)


@contextmanager
def leaving_cleanly() -> Iterator[None]:
    """Turn a request to terminate into an exception, so that the host is stopped and its files are removed."""

    def leave(number: int, frame: object) -> None:
        raise SystemExit(128 + number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    main = threading.current_thread() is threading.main_thread()
    taken = [number for number in numbers if main and signal.getsignal(number) is signal.SIG_DFL]
    for number in taken:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def run(arguments: argparse.Namespace) -> int:
    """Run the script, certify its result and report. What the script prints goes to standard error."""
    script, name = script_file(arguments.script), variable_name(arguments.variable)
    bases = None if arguments.bases is None else variable_name(arguments.bases)
    options = reporting.options(arguments, [str(script)])
    options |= {"source": arguments.source, "field": arguments.field, "image_error": arguments.image_error}
    check_options(**options)
    # One seed serves the script and the proof, so that the one in the report repeats the whole run.
    seed = options.setdefault("rng", secrets.randbits(32))
    start = ENGINES[arguments.engine]
    with leaving_cleanly(), start(arguments.replab, seed=seed, timeout=arguments.timeout, output=to_stderr) as host:
        try:
            host.run_script(script)
        except HostError as error:
            cause = f" ({error.identifier})" if error.identifier and type(error) is HostError else ""
            hint = host.replab is None and "replab" in error.message
            advice = "\nRepLAB was not started: pass --replab FOLDER, or set REPLAB_PATH" if hint else ""
            raise HostError(f"{arguments.script} failed{cause}: {error}{advice}", error.identifier) from error
        report = host.certify(name, bases, **options)
    return reporting.deliver(report, arguments)
