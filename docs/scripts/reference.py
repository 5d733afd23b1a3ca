"""The reference's pages, as Markdown, from the docstrings, the commands' help and the help texts of the .m files."""

import contextlib
import dataclasses
import functools
import inspect
import io
import os
import re
import textwrap
from unittest import mock

import irrepcert
from irrepcert import cli
from irrepcert.sources.base import Source

#: The one function of `+engine` that is for users. The rest serve the Python side.
ENGINE = "+engine/startReplab.m"
SOURCE_MEMBERS = {irrepcert.LieAlgebra: ["basis", "error_seen", "obstacle", "proved_error", "unproved"]}


def _escaped(text):
    """Plain text as Markdown. What stands in backticks is code."""
    parts = re.split(r"(`[^`]*`)", " ".join(text.split()))
    return "".join(part if i % 2 else re.sub(r"([\\*_<>\[\]$|#])", r"\\\1", part) for i, part in enumerate(parts))


def _prose(doc):
    """A docstring's paragraphs. Lines of the form "name: text" make a list, and "Args:" and its like a title."""
    out = []
    for paragraph in re.split(r"\n\s*\n", inspect.cleandoc(doc or "")):
        title, _, rest = paragraph.partition("\n")
        if re.fullmatch(r"[A-Z]\w+:", title):
            out.append(f"**{title[:-1]}**")
            paragraph = textwrap.dedent(rest)
        start, *entries = re.split(r"^(\*{0,2}\w+(?:, \w+)*): ", paragraph, flags=re.MULTILINE)
        out.append(_escaped(start))
        out += [f"- `{name}`: {_escaped(text)}" for name, text in zip(entries[::2], entries[1::2], strict=True)]
    return "\n\n".join(filter(None, out))


def _call(name, function):
    """How it is called, without the annotations."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    text = name + str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))
    return f"```python\n{textwrap.fill(text, 76, subsequent_indent='    ')}\n```"


def _entry(level, name, doc, *before):
    # A dataclass with no docstring is given its signature as one.
    if not doc or doc.startswith(f"{name.rpartition('.')[2]}("):
        raise SystemExit(f"{name} is public, and has no help text")
    return [f"{'#' * level} `{name}`", *before, doc]


def _ours(kind):
    return [each for each in kind.__mro__ if each.__module__.startswith("irrepcert")]


def _members(kind):
    """The public methods and properties. Those of a source are for the proofs' own use, with a few exceptions."""
    names = (
        SOURCE_MEMBERS.get(kind, []) if issubclass(kind, Source) else [n for base in _ours(kind) for n in vars(base)]
    )
    for name in sorted(set(names)):
        member = getattr(kind, name)
        if not name.startswith("_") and (callable(member) or isinstance(member, property | functools.cached_property)):
            yield name, member


def _class(name, kind):
    doc, before = _prose(kind.__doc__), []
    if issubclass(kind, Exception):
        before = ["A kind of " + " and ".join(f"`{base.__name__}`" for base in kind.__bases__) + "."]
    elif issubclass(kind, str):
        before = ["Values: " + ", ".join(f'`"{each}"`' for each in kind) + "."]
    elif dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")]
        before = ["Fields: " + ", ".join(f"`{each}`" for each in names) + "."]
    elif kind not in (irrepcert.Reduction, irrepcert.engines.Host, irrepcert.engines.HostSampler):
        before = [_call(name, kind)]
    out = _entry(2, name, doc, *before)
    for base in _ours(kind)[1:]:
        if dataclasses.is_dataclass(base):
            out.append(_prose("\n" + base.__doc__.partition("\n\n")[2]))
    for short, member in _members(kind):
        call = [_call(short, member)] if callable(member) else []
        out += _entry(3, f"{kind.__name__}.{short}", _prose(member.__doc__), *call)
    return out


def _module(module, seen):
    out, inner = [], []
    for short in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
        name, value = f"{module.__name__}.{short}", getattr(module, short)
        if short == "__version__":
            out += _entry(2, name, f"The release: `{value}`.")
        elif inspect.ismodule(value):
            inner.append(value)
        elif seen.setdefault(value, name) != name:
            out += _entry(2, name, f"Another name for `{seen[value]}`.")
        elif inspect.isclass(value):
            out += _class(name, value)
        else:
            out += _entry(2, name, _prose(value.__doc__), _call(name, value))
    for each in inner:
        out += [*_entry(2, each.__name__, _prose(each.__doc__)), *_module(each, seen)]
    return out


def _python():
    seen = {}
    return ["# Python names", *_module(irrepcert, seen), *_module(irrepcert.engines, seen)]


def _verbatim(text):
    return text.strip() and f"```text\n{textwrap.dedent(text).strip()}\n```"


def _help(*command):
    printed = io.StringIO()
    with (
        mock.patch.dict(os.environ, COLUMNS="90"),
        contextlib.redirect_stdout(printed),
        contextlib.suppress(SystemExit),
    ):
        cli.main([*command, "--help"])
    return _entry(2, " ".join(["irrepcert", *command]), _verbatim(printed.getvalue()))


def _commands():
    return ["# Commands", *_help(), *(part for command in cli._COMMANDS for part in _help(command))]


def _comment(text):
    """The comment that this text starts with."""
    return _verbatim(re.sub(r"^ *%", "", re.match(r"(?: *%.*\n)*", text)[0], flags=re.MULTILINE))


def _m_file(name, text):
    out = _entry(2, name, _comment(text.partition("\n")[2]))
    kind = name.rpartition(".")[2]
    sections = re.findall(r"^    (properties|methods)(.*)\n((?s:.*?))^    end", text, re.MULTILINE)
    for section, attributes, body in sections:
        if re.search(r"\b(Get)?Access *= *(private|protected)|Hidden", attributes):
            continue
        if section == "properties":
            found = re.findall(r"^ +(\w+)[^%\n]*%?(.*)", body, re.MULTILINE)
            out += ["**Properties**", "\n".join(f"- `{short}`: {_escaped(doc)}" for short, doc in found)]
            continue
        for method in re.finditer(r"^ {8}function (?:.*= *)?(\w+)\(.*\n", body, re.MULTILINE):
            if method[1] != kind:
                out += _entry(3, f"{kind}.{method[1]}", _comment(body[method.end() :]))
    return out


def _octave(folder):
    out = ["# Octave and MATLAB names", _comment((folder / "Contents.m").read_text(encoding="utf-8"))]
    files = {*folder.glob("*.m"), *folder.glob("@*/*.m"), *folder.glob("+sdp/*.m"), folder / ENGINE} - {
        folder / "Contents.m"
    }
    for file in sorted(files, key=lambda file: (file.parent.name == "+sdp", file.stem[0].isupper(), file.stem)):
        package = ".".join(["irrepcert", *(part[1:] for part in file.relative_to(folder).parts if part[0] == "+")])
        out += _m_file(f"{package}.{file.stem}", file.read_text(encoding="utf-8"))
    return out


def pages(root):
    """Each page's name and text. A public name with no help text stops the build."""
    parts = {"python": _python(), "octave": _octave(root / "matlab_side" / "+irrepcert"), "commands": _commands()}
    return {name: "\n\n".join(paragraphs) + "\n" for name, paragraphs in parts.items()}
