"""Functions that stand in front of the host's own, written to a session's temporary folder."""

from pathlib import Path

from ...formats.writing import writing_to

_REFUSE = (
    "error('irrepcert:host:input', ['the code waits for input ({name}), and nobody can type here. ' ...\n"
    "      'Remove input, keyboard or pause from it']);"
)
_PAUSE = (
    f"if nargin == 0 || isequal(varargin{{1}}, Inf)\n{_REFUSE.format(name='pause')}\nend\n"
    "[varargout{1:nargout}] = builtin('pause', varargin{:});"
)


def _write(folder: Path, bodies: dict[str, str]) -> Path:
    with writing_to(folder):
        folder.mkdir()
        for name, body in bodies.items():
            (folder / f"{name}.m").write_text(f"function varargout = {name}(varargin)\n{body}\nend\n")
    return folder


def refusing_input(folder: Path) -> Path:
    """A new folder in which the functions that wait for a key raise an error instead."""
    bodies = {name: _REFUSE.format(name=name) for name in ("input", "keyboard", "waitforbuttonpress")}
    return _write(folder, bodies | {"pause": _PAUSE})


def started_replab(folder: Path) -> Path:
    """A new folder whose replab_init returns at once, for scripts that call it where RepLAB's own would fail."""
    return _write(folder, {"replab_init": "% irrepcert has started RepLAB, without its optional dependencies."})
