"""GraphML, read as a stream. networkx's reader would hold the whole document in memory."""

from dataclasses import dataclass

from lca.errors import InvalidFileError
from lca.formats.load import Load
from lca.formats.messages import refusal
from lca.formats.readers.nodes.elements import MAX_KEYS, GraphElements
from lca.formats.readers.nodes.node_names import IDS_NOTE
from lca.formats.readers.nodes.xml_document import XmlDocument
from lca.formats.text.decoding import TextFile

_CHILDREN = {
    "": ("graphml",),
    "graphml": ("key", "graph", "node", "edge"),
    "key": ("default",),
    "graph": ("node", "edge", "hyperedge", "locator", "graph"),
    "node": ("graph", "locator", "node", "edge"),
    "edge": ("data", "graph", "node", "edge"),
}
# The keys that may hold a node's name, the best first. yEd keeps it as the text of the node's graphics.
_NAME_KEYS = ("name", "label", "nodegraphics")
_NUMERIC_TYPES = ("int", "long", "float", "double")
_MAX_NUMBER = 1000


def read_graphml(text: TextFile, load: Load) -> None:
    load.allow_options("weight", "labels")
    with GraphElements(load) as elements:
        document = _Document(elements, load)
        document.parse(text)
        if not document.has_graph:
            raise InvalidFileError("the GraphML file has no <graph> element.")
        elements.note_undeclared()


@dataclass(slots=True)
class _Edge:
    attributes: dict[str, str]
    weight: str | None
    line: int


class _Document(XmlDocument):
    def __init__(self, elements: GraphElements, load: Load) -> None:
        super().__init__(_CHILDREN | ({"node": (*_CHILDREN["node"], "data")} if elements.wants_names else {}))
        self._load, self._elements = load, elements
        self._wanted = str(load.options.weight or "weight").casefold()
        # For each key of edges, by its id: its name, and whether it is a number.
        self._keys: dict[str, tuple[str, bool]] = {}
        # The id of each key of `_NAME_KEYS` that the file has.
        self._name_keys: dict[str, str] = {}
        self._is_weight_key = self.has_graph = False
        self._default: str | None = None
        self._edges: list[_Edge] = []
        self._nodes: list[str] = []
        self._value, self._longest_value = "", 0

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = self._enter(tag)
        if name in ("node", "edge") and self._open[-2] != "graph":
            raise refusal(self._line(), f"has <{name}> inside <{self._open[-2]}>. It belongs inside <graph>.")
        if name == "edge":
            self._edges.append(_Edge(attributes, attributes.get(self._wanted, self._default), self._line()))
        elif name == "node":
            self._nodes.append(self._elements.node(attributes.get("id"), self._line()))
        elif name == "data":
            self._start_data(attributes.get("key", ""))
        elif name:
            self._start_structure(name, attributes)

    def _start_data(self, key: str) -> None:
        if self._open[-2] == "node":
            if key == next((self._name_keys[name] for name in _NAME_KEYS if name in self._name_keys), "name"):
                self._collect("name", self._load.settings.max_label_bytes + _MAX_NUMBER)
            return
        name, is_numeric = self._keys.get(key, (key, False))
        if name.casefold() == self._wanted or key == self._load.options.weight:
            self._collect("weight", _MAX_NUMBER)
        else:
            self._elements.unused(name, is_numeric)

    def _start_structure(self, name: str, attributes: dict[str, str]) -> None:
        if name == "key":
            self._declare(attributes)
        elif name == "default" and self._is_weight_key:
            self._collect("weight", _MAX_NUMBER)
        elif name == "graph" and len(self._open) > 2:
            self._load.note("The nested graphs were read as part of the outer one.")
        elif name == "graph":
            if self.has_graph:
                raise refusal(self._line(), "starts a second graph. Save each graph in a file of its own.")
            self.has_graph = True
        elif name == "hyperedge":
            raise refusal(self._line(), "has a hyperedge. An edge has two ends: write it as <edge>.")
        elif name == "locator":
            raise refusal(self._line(), "points to content in another file, which is never opened. Put it in this one.")

    def _declare(self, attributes: dict[str, str]) -> None:
        key, owners = attributes.get("id", ""), attributes.get("for", "all")
        title, for_edges = attributes.get("attr.name", attributes.get("yfiles.type", key)), owners in ("edge", "all")
        self._is_weight_key = for_edges and (title.casefold() == self._wanted or key == self._load.options.weight)
        if len(self._keys) >= MAX_KEYS:
            raise refusal(self._line(), f"declares more than {MAX_KEYS:,} keys.")
        if for_edges:
            self._keys[key] = title, attributes.get("attr.type") in _NUMERIC_TYPES
        if owners in ("node", "all") and title.casefold() in _NAME_KEYS:
            self._name_keys.setdefault(title.casefold(), key)
            if not self._elements.wants_names:
                self._load.note(IDS_NOTE)

    def _collect(self, what: str, longest: int) -> None:
        """Keep the text of the element that has just begun."""
        self._open[-1], self._value, self._longest_value = what, "", longest
        self._parser.CharacterDataHandler = self._characters

    def _characters(self, data: str) -> None:
        self._value = (self._value + data).lstrip()[: self._longest_value]

    def _end(self, tag: str) -> None:
        name = self._open.pop()
        if name == "edge":
            edge = self._edges.pop()
            self._elements.edge(edge.attributes.get("source"), edge.attributes.get("target"), edge.weight, edge.line)
        elif name == "node":
            self._nodes.pop()
        elif name in ("weight", "name"):
            self._parser.CharacterDataHandler = None
            if name == "name":
                self._elements.name(self._nodes[-1], self._value, self._line())
            elif self._open[-1] == "key":
                self._default = self._value
            else:
                self._edges[-1].weight = self._value
