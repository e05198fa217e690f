"""GraphML, read as a stream by expat. networkx's reader would hold the whole document in memory."""

import re
from dataclasses import dataclass
from xml.parsers import expat

from lca.errors import InvalidFileError
from lca.formats.load import MAX_DEPTH, Load, counted, refusal
from lca.formats.readers.elements import GraphElements
from lca.formats.text.decoding import TextFile, line_breaks
from lca.labels import show

_MAX_TAG = 2**24
_MAX_KEYS = 2**16
_CUSTOM_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)[^\s&;<>#\"']{1,200};")
_ENTITIES = "XML entities and DTD declarations are not read. Write the text out in full."
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
# The elements that matter inside each. Whatever else is there belongs to other programs.
_CHILDREN = {
    "graphml": ("key", "graph", "node", "edge"),
    "key": ("default",),
    "graph": ("node", "edge", "hyperedge", "locator", "graph"),
    "node": ("graph", "locator", "node", "edge"),
    "edge": ("data", "graph", "node", "edge"),
}


def read_graphml(text: TextFile, load: Load) -> None:
    load.allow_options("weight")
    document = _Document(load)
    for block in text.blocks():
        document.feed(block)
    document.finish()


@dataclass(slots=True)
class _Edge:
    attributes: dict[str, str]
    weight: str | None
    line: int


class _Document:
    def __init__(self, load: Load) -> None:
        self._load, self._elements = load, GraphElements(load)
        self._wanted = str(load.options.weight or "weight").casefold()
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._open: list[str] = []
        self._keys: dict[str, str] = {}
        self._is_weight_key = self._has_doctype = False
        self._default: str | None = None
        self._edges: list[_Edge] = []
        self._value = ""
        self._tail = b""
        self._graphs = self._fed = self._blank_lines = 0

    def feed(self, block: bytes, is_last: bool = False) -> None:
        if not self._fed:
            # XML allows nothing before its declaration, but pasted files often start with an empty line.
            self._blank_lines += line_breaks(block[: len(block) - len(block.lstrip())])
            block = block.lstrip()
        self._fed += len(block)
        try:
            self._parser.Parse(block, is_last)
        except expat.ExpatError as error:
            line = error.lineno + self._blank_lines
            if error.code in _ENDS_EARLY:
                raise refusal(line, "ends inside the XML. The file is cut short: copy or download it again.") from None
            raise refusal(line, f"is not well-formed XML: {expat.ErrorString(error.code)}.") from None
        # Where a DTD might have declared an entity, expat drops it from an attribute without a word.
        if self._has_doctype and (entity := _CUSTOM_ENTITY.search(self._tail + block)):
            raise InvalidFileError(f"the file uses the entity {show(entity[0].decode(errors='replace'))}. {_ENTITIES}")
        self._tail = block[-256:]
        if self._fed - self._parser.CurrentByteIndex > _MAX_TAG:
            raise refusal(self._line(), f"starts a tag or a comment that is longer than {_MAX_TAG:,} bytes.")

    def finish(self) -> None:
        self.feed(b"", is_last=True)
        if not self._graphs:
            raise InvalidFileError("the GraphML file has no <graph> element.")
        self._elements.finish()
        if undeclared := self._elements.undeclared:
            label, line = next(iter(undeclared.items()))
            self._load.note(
                f"No node declares {counted(len(undeclared), 'end')} of the edges, such as {show(label)} "
                f"on line {line}. Each became a vertex."
            )

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _doctype(self, name: str, system: str | None, public: str | None, has_declarations: int) -> None:
        if has_declarations:
            raise refusal(self._line(), f"has a DOCTYPE with declarations. {_ENTITIES}")
        self._has_doctype = True

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, parent = tag.rpartition(":")[2], self._open[-1] if self._open else None
        if len(self._open) >= MAX_DEPTH:
            raise refusal(self._line(), f"nests more than {MAX_DEPTH} levels deep.")
        if parent is None and name != "graphml":
            kind = {"Workbook": "a spreadsheet", "svg": "a picture", "html": "a web page"}.get(name, "XML")
            raise refusal(self._line(), f"starts {kind} with the root {show(tag)}. Save the graph as GraphML or CSV.")
        if parent is not None and name not in _CHILDREN.get(parent, ()):
            name = ""
        self._open.append(name)
        if name in ("node", "edge") and parent != "graph":
            raise refusal(self._line(), f"has <{name}> inside <{parent}>. It belongs inside <graph>.")
        if name == "edge":
            self._edges.append(_Edge(attributes, attributes.get(self._wanted, self._default), self._line()))
        elif name == "node":
            self._elements.node(attributes.get("id"), self._line())
        elif name == "data":
            self._start_data(attributes.get("key", ""))
        elif name:
            self._start_structure(name, attributes)

    def _start_data(self, key: str) -> None:
        name = self._keys.get(key, key)
        if name.casefold() == self._wanted or key == self._load.options.weight:
            self._collect()
        else:
            self._elements.unused(name)

    def _start_structure(self, name: str, attributes: dict[str, str]) -> None:
        if name == "key":
            key = attributes.get("id", "")
            title, for_edges = attributes.get("attr.name", key), attributes.get("for", "all") in ("edge", "all")
            self._is_weight_key = for_edges and (title.casefold() == self._wanted or key == self._load.options.weight)
            if len(self._keys) >= _MAX_KEYS:
                raise refusal(self._line(), f"declares more than {_MAX_KEYS:,} keys.")
            if for_edges:
                self._keys[key] = title
        elif name == "default" and self._is_weight_key:
            self._collect()
        elif name == "graph" and len(self._open) > 2:
            self._load.note("The nested graphs were read as part of the outer one.")
        elif name == "graph":
            if self._graphs:
                raise refusal(self._line(), "starts a second graph. Save each graph in a file of its own.")
            self._graphs += 1
        elif name == "hyperedge":
            raise refusal(self._line(), "has a hyperedge. An edge has two ends: write it as <edge>.")
        elif name == "locator":
            raise refusal(self._line(), "points to content in another file, which is never opened. Put it in this one.")

    def _collect(self) -> None:
        self._open[-1], self._value = "weight", ""
        self._parser.CharacterDataHandler = self._characters

    def _characters(self, data: str) -> None:
        self._value = (self._value + data).lstrip()[:1000]

    def _end(self, tag: str) -> None:
        name = self._open.pop()
        if name == "edge":
            edge = self._edges.pop()
            self._elements.edge(edge.attributes.get("source"), edge.attributes.get("target"), edge.weight, edge.line)
        elif name == "weight":
            self._parser.CharacterDataHandler = None
            if self._open[-1] == "key":
                self._default = self._value
            else:
                self._edges[-1].weight = self._value
