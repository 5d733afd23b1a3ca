"""Octave's default text format, which a bare `save` writes.

Each value starts with a `# name:` line. Those of cells, structs, objects and function handles are followed by those
of their parts, and a string may hold any text. So variables are found by counting, never by searching for a name.
"""

import codecs
import json
import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial

from ..errors import FileError, InputError
from . import octave_numbers
from .values import MAX_AXES, Budget, Value, Variables, damaged, printable, unusable

_NAME = re.compile(rb"[ \t]*[#%][ \t]*name:")
_TYPE = re.compile(rb"^[ \t]*[#%][ \t]*type:", re.MULTILINE)
_KEYWORD = re.compile(rb"\s*[#%][ \t]*(\w+):([^\n]*)\n")
_LATE_COUNT = re.compile(rb"^[ \t]*[#%][ \t]*(length|rows|columns):([^\n]*)", re.MULTILINE)
_COMMENT = re.compile(rb"[#%][^\n]*")
_LINE = re.compile(rb"([^\n]*)\n")
_STRINGS = ("string", "sq_string", "null_string", "null_sq_string")
_STRUCTS = ("struct", "scalar struct")
_KINDS = {**dict.fromkeys(_STRUCTS, "a struct"), "class": "an object"}


def _normalised(data: bytes) -> bytes:
    """The text in the bytes that Octave wrote, before an editor changed its encoding or its line ends."""
    # This tells UTF-16 and UTF-32 by a byte-order mark, or by the zeros in a first character that is ASCII.
    if not (encoding := json.detect_encoding(data)).startswith("utf-8"):
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    line_end = re.search(rb"\r+\n|\r|\n", data)
    return data if line_end is None or line_end[0] == b"\n" else data.replace(line_end[0], b"\n")


def matches(start: bytes) -> bool:
    """Whether a file that starts like this is in this format."""
    return (
        re.search(rb"(?m)^[ \t]*[#%][ \t]*(Created by Octave|name:.*\s+[#%][ \t]*type:)", _normalised(start))
        is not None
    )


def _whole(text: bytes | None, what: str) -> int:
    if text is None or not text.strip().isdigit() or len(text.strip()) > 18:
        raise damaged(f"'# {what}:' is missing or is not a whole number")
    return int(text)


@dataclass
class _Entry:
    """One `# name:` line and what follows it, up to the next."""

    name: str
    kind: str = ""
    keys: dict[str, bytes] = field(default_factory=dict)
    dimensions: tuple[int, ...] | None = None
    strings: list[tuple[int, int]] = field(default_factory=list)
    body: slice = field(default_factory=lambda: slice(0))

    def count(self, key: str) -> int:
        return _whole(self.keys.get(key), key)

    def shape(self) -> tuple[int, ...]:
        return self.dimensions or (self.count("rows"), self.count("columns"))


class _TextParser:
    def __init__(self, text: bytes, position: int, budget: Budget) -> None:
        self.text, self.position, self._budget = text, position, budget
        self.entry_start = position
        self._in_struct = False

    def line(self) -> int:
        """The number of the line on which the latest entry starts."""
        return self.text.count(b"\n", 0, self.entry_start) + 1

    def to_next_name(self) -> slice:
        """Move to the next `# name:` line, or to the end. Returns what was passed."""
        start = search = self.position
        self.position = len(self.text)
        while (found := self.text.find(b"name:", search)) >= 0:
            line = max(search, self.text.rfind(b"\n", search, found) + 1)
            if _NAME.match(self.text, line):
                self.position = line
                break
            search = self.text.find(b"\n", found) + 1 or len(self.text)
        return slice(start, self.position)

    def _keyword(self, key: str) -> bytes:
        match = _KEYWORD.match(self.text, self.position)
        if match is None or match[1].decode() != key:
            raise damaged(f"'# {key}:' is missing")
        self.position = match.end()
        return match[2].strip()

    def _dimensions(self, count: int) -> tuple[int, ...]:
        match = _LINE.match(self.text, self.position)
        sizes = match[1].split(maxsplit=8 * MAX_AXES) if match else []
        if match is None or count < 2 or len(sizes) != count:
            raise damaged("'# ndims:' is not followed by that many sizes")
        self.position = match.end()
        return tuple(_whole(size, "ndims") for size in sizes)

    def _string(self, length: int) -> tuple[int, int]:
        start, end = self.position, self.position + length
        self.position = self.text.find(b"\n", min(end, len(self.text))) + 1
        if not self.position:
            raise damaged("a string ends early")
        # A change of encoding may have made the line longer than it declares.
        return start, max(end, start + len(self.text[start : self.position].rstrip()))

    def _strings(self, entry: _Entry) -> list[tuple[int, int]]:
        if entry.dimensions is not None:
            return [self._string(math.prod(entry.dimensions))]
        return [self._string(_whole(self._keyword("length"), "length")) for _ in range(entry.count("elements"))]

    def entry(self) -> _Entry:
        """The next entry, with its numbers left unread."""
        if self.position == len(self.text):
            raise damaged("it ends before the last part of a cell or struct")
        self.entry_start = self.position
        entry = _Entry(self._keyword("name").decode("latin-1"))
        entry.kind = " ".join(self._keyword("type").decode("latin-1").split()).removeprefix("global ")
        is_string = entry.kind in _STRINGS
        while not (is_string and entry.keys) and (match := _KEYWORD.match(self.text, self.position)):
            if match[1] == b"name":
                break
            key, self.position = match[1].decode(), match.end()
            if key in entry.keys or key == "type":
                raise damaged(f"'# {key}:' appears twice")
            entry.keys[key] = match[2].strip()
            if key == "ndims":
                entry.dimensions = self._dimensions(entry.count(key))
        if is_string:
            entry.strings = self._strings(entry)
        entry.body = self.to_next_name()
        if self.text.find(b"type:", entry.body.start, entry.body.stop) >= 0 and _TYPE.search(self.text[entry.body]):
            raise damaged("a '# type:' line has no '# name:' line before it")
        if (is_string or entry.kind == "cell") and self._body(entry).strip():
            raise damaged(f"'{printable(self._body(entry).strip())}' belongs to no value")
        return entry

    def _body(self, entry: _Entry) -> bytes:
        body = self.text[entry.body]
        return _COMMENT.sub(b"", body) if b"#" in body or b"%" in body else body

    def _parts(self, entry: _Entry) -> int:
        """How many of the following values belong to this one."""
        if entry.kind == "cell":
            return math.prod(entry.shape())
        if entry.kind in _KINDS:
            return entry.count("length")
        if entry.kind == "lazy_index":
            return 1
        if entry.kind in _STRINGS or octave_numbers.TYPES.fullmatch(entry.kind):
            return 0
        # A function handle names its captured variables or its parent functions after its text.
        entry.keys |= {key.decode(): value for key, value in _LATE_COUNT.findall(self.text[entry.body])}
        if entry.kind == "function handle" and entry.keys.keys() & {"length", "rows"}:
            return entry.count("length") if "length" in entry.keys else math.prod(entry.shape())
        # Blank lines end a value. Without them, what follows may be a part of this one.
        if not self._is_closed():
            raise FileError(
                f"Octave did not finish saving a value of type '{printable(entry.kind)}', or its end cannot be "
                "found. Save the job's variables alone: save('job.mat', 'samples', 'bases', ...)"
            )
        return 0

    def _is_closed(self) -> bool:
        """Whether the latest entry ends in a blank line, comments aside."""
        end = self.text[max(self.entry_start, self.position - 1024) : self.position]
        return re.search(rb"\n[ \t]*\n(?:\s|[#%][^\n]*\n)*\Z", end) is not None

    def skip(self) -> str:
        """Pass over one variable, however deep, and return its name."""
        entry = self.entry()
        name, pending = entry.name, self._parts(entry)
        if name == "<cell-element>":
            raise damaged("a cell has more entries than it declares")
        while pending:
            entry = self.entry()
            pending += self._parts(entry) - 1
        if self.position == len(self.text) and not self._is_closed():
            # The file may have been cut here, and then later variables are lost.
            if not self.text.rstrip(b" \t").endswith(b"\n"):
                raise damaged("its last line has no line break, so a number may be cut short; add one if it is whole")
            if octave_numbers.TYPES.fullmatch(entry.kind):
                self._numbers(entry)
        return name

    def _structs(self, entry: _Entry, depth: int) -> list[dict[str, Value]]:
        """In a struct array, each field is a cell."""
        columns = {}
        for _ in range(self._budget.cell((entry.count("length"),), depth)):
            part = self.entry()
            value = self._value(part, depth + 1, part.name)
            columns[part.name] = value if entry.kind == "struct" else [value]
        if not all(isinstance(each, list) for each in columns.values()) or len(set(map(len, columns.values()))) > 1:
            raise damaged("the fields of a struct array differ in size")
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def record(self, fields: Collection[str]) -> dict[str, Value] | None:
        """The next value, if it is a single struct with these fields."""
        entry = self.entry()
        start, self._in_struct = self.position, True
        if entry.kind not in _STRUCTS or not {self.skip() for _ in range(entry.count("length"))} >= set(fields):
            return None
        self.position = start
        found = self._structs(entry, 0)
        return found[0] if len(found) == 1 else None

    def value(self, depth: int = 0) -> Value:
        return self._value(self.entry(), depth, "<cell-element>")

    def _value(self, entry: _Entry, depth: int, name: str) -> Value:
        if entry.kind == "lazy_index":
            entry = self.entry()
        elif depth and entry.name != name:
            raise damaged("a cell has fewer entries than it declares")
        if entry.kind == "cell":
            shape = (math.prod(entry.shape()),) if self._in_struct else entry.shape()
            return [self.value(depth + 1) for _ in range(self._budget.cell(shape, depth))]
        if entry.kind in _STRUCTS and self._in_struct:
            return self._structs(entry, depth)
        if entry.kind in _STRINGS:
            if entry.dimensions is not None:
                raise unusable("a many-dimensional array of characters")
            rows = [self.text[start:end].decode("utf-8", "backslashreplace") for start, end in entry.strings]
            return [row.rstrip(" \0") for row in rows] if len(rows) > 1 else "".join(rows)
        if not octave_numbers.TYPES.fullmatch(entry.kind):
            raise unusable(_KINDS.get(entry.kind, f"a value of type '{printable(entry.kind)}'"))
        return self._numbers(entry)

    def _numbers(self, entry: _Entry) -> Value:
        kind, body, budget = entry.kind, self._body(entry), self._budget
        if kind.endswith("range"):
            return octave_numbers.number_range(body, budget)
        if kind.startswith("permutation"):
            return octave_numbers.permutation(entry.count("size"), entry.keys.get("orient", b""), body, budget)
        if not kind.endswith("matrix"):
            return octave_numbers.dense(kind, (1, 1), False, body, budget)
        if kind.startswith("sparse"):
            shape = entry.count("rows"), entry.count("columns")
            return octave_numbers.sparse(kind, shape, entry.count("nnz"), body, budget)
        if "diagonal" in kind:
            return octave_numbers.diagonal(kind, (entry.count("rows"), entry.count("columns")), body, budget)
        return octave_numbers.dense(kind, entry.shape(), entry.dimensions is None, body, budget)


def _read(text: bytes, position: int, budget: Budget, fields: Collection[str] = ()) -> Value:
    parser = _TextParser(text, position, budget)
    try:
        return parser.record(fields) if fields else parser.value()
    except InputError as error:
        raise type(error)(f"{error} (in the value at line {parser.line()})") from None


def variables(data: bytes, budget: Budget) -> Variables:
    parser = _TextParser(_normalised(data), 0, budget)
    parser.to_next_name()
    found: Variables = {}
    while (start := parser.position) < len(parser.text):
        try:
            name = parser.skip()
        except InputError as error:
            name = printable(parser.text[start : start + 200].partition(b"\n")[0].partition(b":")[2].strip())
            raise type(error)(f"{error} (variable {name}, in the value at line {parser.line()})") from None
        # After `save -append` a name occurs twice. Its last value holds, as in Octave.
        found[name] = partial(_read, parser.text, start, budget)
    return found
