"""GML: keys and values, where a value in brackets is a list of more. networkx's reader is recursive and slow."""

import itertools
import re
from collections.abc import Iterator
from html.entities import html5

from lca.errors import InvalidFileError
from lca.formats.load import MAX_DEPTH, Load
from lca.formats.messages import cut_short, refusal
from lca.formats.readers.nodes.elements import GraphElements, plain_number
from lca.formats.readers.nodes.node_names import IDS_NOTE
from lca.formats.tables.cells import is_quantity
from lca.formats.text.decoding import TextFile, line_breaks
from lca.formats.text.rows import MAX_LINE
from lca.labels import show

_TOKEN = re.compile(r'[^\s\[\]"#][^\s\[\]"]*|\r\n?|[\n\[\]]|"[^"]*"?|#[^\r\n]*')
_KEY = re.compile(r"[^\W\d][-.\w]*")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")
_LIST = "[…]"


def read_gml(text: TextFile, load: Load) -> None:
    load.allow_options("weight", "labels")
    with GraphElements(load) as elements:
        _parse(_tokens(text), _Document(elements, load))


def _parse(tokens: Iterator[tuple[str, int]], document: "_Document") -> None:
    for key, line in tokens:
        if key == "]":
            document.close(line)
            continue
        if not (key.isidentifier() or _KEY.fullmatch(key)):
            raise refusal(line, f"has {show(key)} where a key, such as id or source, should be.")
        value, _ = next(tokens, (None, 0))
        if value is None:
            raise cut_short(line, "ends the file before a value. It is cut short: copy or download it again.")
        if value == "]":
            raise refusal(line, f"has the key {show(key)} without a value.")
        if value == "[":
            document.open(key, line)
        else:
            document.set(key, value, line)
    document.finish()


def _tokens(text: TextFile) -> Iterator[tuple[str, int]]:
    pending, line = "", 1
    for block in itertools.chain(text.strings(), [None]):
        pending += block or ""
        tokens = _TOKEN.findall(pending)
        # A token that touches the end of a block may go on in the next.
        pending = tokens.pop() if block is not None and tokens and pending.endswith(tokens[-1]) else ""
        for token in tokens:
            first = token[0]
            if first in "\r\n":
                line += 1
            elif first == '"':
                if len(token) < 2 or token[-1] != '"':
                    raise cut_short(line, "opens a quote that is never closed. The file may be cut short.")
                yield token, line
                line += 0 if token.isprintable() else line_breaks(token.encode())
            elif first != "#":
                yield token, line
        if len(pending) > MAX_LINE:
            raise refusal(line, f"starts a word or a string that is longer than {MAX_LINE:,} characters.")


def _unquoted(value: str | None) -> str | None:
    return _ENTITY.sub(_character, value[1:-1]) if value and value[0] == '"' else value


def _character(entity: re.Match[str]) -> str:
    if entity[3]:
        return html5.get(f"{entity[3]};", entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if 0 < code < 0xD800 or 0xE000 <= code < 0x110000 else entity[0]


class _Document:
    def __init__(self, elements: GraphElements, load: Load) -> None:
        self._load, self._elements = load, elements
        self._weights = [str(load.options.weight).lower()] if load.options.weight else ["weight", "value"]
        self._wanted = {"node": {"id"}, "edge": {"source", "target", *self._weights}}
        self._open: list[tuple[str, int]] = []
        self._element = ""
        self._values: dict[str, str] = {}
        self._has_graph = False

    def open(self, key: str, line: int) -> None:
        name, depth = key.lower(), len(self._open)
        if depth >= MAX_DEPTH:
            raise refusal(line, f"nests more than {MAX_DEPTH} levels deep.")
        parent = self._open[-1][0] if depth else None
        if name in self._wanted and depth == 1 and parent == "graph":
            self._element, self._values = name, {}
        elif name in self._wanted and parent in (None, "graph", "node", "edge"):
            raise refusal(line, f"has {key} outside the graph's own list. Check the brackets above it.")
        elif name == "graph" and not depth:
            if self._has_graph:
                raise refusal(line, "starts a second graph. Save each graph in a file of its own.")
            self._has_graph = True
        else:
            self.set(key, _LIST, line)
        self._open.append((name, line))

    def set(self, key: str, value: str, line: int) -> None:
        name = key.lower()
        if len(self._open) == 1 and name in self._wanted and self._open[0][0] == "graph":
            raise refusal(line, f"has {key} without a list in brackets.")
        if not self._element or len(self._open) != 2:
            return
        if name in self._wanted[self._element]:
            if name in self._values or value is _LIST:
                raise refusal(line, f"gives more than one {key} for one {self._element}.")
            self._values[name] = value
        elif self._element == "edge":
            if name not in ("id", "key") and not self._elements.has_unused(key):
                self._elements.unused(key, is_quantity(plain_number(value)))
        elif name in ("label", "name") and value is not _LIST:
            self._values.setdefault(name, value)

    def close(self, line: int) -> None:
        if not self._open:
            raise refusal(line, "closes a bracket that was never opened.")
        _, start = self._open.pop()
        if len(self._open) != 1 or not self._element:
            return
        get = self._values.get
        if self._element == "node":
            self._add_node(_unquoted(get("label") or get("name")), start)
        else:
            weight, *others = [name for name in self._weights if name in self._values] or [""]
            for name in others:
                self._elements.unused(name, is_numeric=True)
            if weight and self._load.wants_weights:
                self._load.found.weight = weight
            self._elements.edge(_unquoted(get("source")), _unquoted(get("target")), _unquoted(get(weight)), start)
        self._element = ""

    def _add_node(self, name: str | None, line: int) -> None:
        node = self._elements.node(_unquoted(self._values.get("id")), line)
        if name and self._elements.wants_names:
            self._elements.name(node, name, line)
        elif name and name != node:
            self._load.note(IDS_NOTE)

    def finish(self) -> None:
        if self._open:
            raise cut_short(self._open[-1][1], "opens a bracket that is never closed. The file may be cut short.")
        if not self._has_graph:
            raise InvalidFileError("the file has no `graph [`, which starts a graph in GML.")
        if self._elements.undeclared:
            label, line = next(iter(self._elements.undeclared.items()))
            raise refusal(line, f"has an edge to {show(label)}, and no node has that id.")
