"""Starts the backend for the .m files: `python launch.py MODE [PACKAGE]`.

MODE is `once`, `resident`, or `check`, which only tests Python's version. PACKAGE is the folder of the Python package
that came with the .m files. It is loaded from there, so that the two are always of one release, and any Python with
NumPy and SciPy will do. This file must stay readable to every Python, so that an old one says what is wrong.
"""

import os
import signal
import sys

FLOOR = (3, 10)


def load(package):
    """Import irrepcert from this folder, with none of its neighbours on the path."""
    from importlib import util

    spec = util.spec_from_file_location("irrepcert", os.path.join(package, "__init__.py"))
    sys.modules["irrepcert"] = util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["irrepcert"])


def main(mode, package=""):
    if sys.version_info < FLOOR:
        sys.exit("it is Python " + sys.version.split()[0])
    if mode == "check":
        return
    if hasattr(signal, "pthread_sigmask"):
        # Octave blocks most signals, and its children inherit that. `kill` would then not end this process.
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
    if mode == "resident":
        # Let go of the host's files and pipes, and of its terminal: Ctrl-C at the host's prompt is not for us.
        os.closerange(3, 1024)
        if os.getsid(0) != os.getpid():
            os.setsid()
    from importlib import import_module, util

    for name in ("numpy", "scipy"):
        if util.find_spec(name) is None:
            sys.exit("it lacks " + name)
    if import_module("numpy").__version__.startswith("1."):
        sys.exit("its NumPy is older than 2.0")
    if package:
        load(package)
    import_module("irrepcert.hosts.serve." + ("resident" if mode == "resident" else "__main__")).main()


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
