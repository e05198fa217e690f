"""GEXF, Gephi's format, in its versions 1.0 to 1.3."""

from dataclasses import dataclass

from lca.errors import InvalidFileError
from lca.formats.load import Load
from lca.formats.messages import refusal
from lca.formats.readers.nodes.elements import MAX_KEYS, GraphElements
from lca.formats.readers.nodes.node_names import IDS_NOTE
from lca.formats.readers.nodes.xml_document import XmlDocument
from lca.formats.text.decoding import TextFile

_CHILDREN = {
    "": ("gexf",),
    "gexf": ("graph",),
    "graph": ("attributes", "nodes", "edges", "node", "edge"),
    "attributes": ("attribute",),
    "attribute": ("default",),
    "nodes": ("node", "edge"),
    "node": ("nodes", "edges", "node"),
    "edges": ("edge", "node"),
    "edge": ("attvalues",),
    "attvalues": ("attvalue",),
}
_NUMERIC_TYPES = ("integer", "long", "double", "float", "short", "byte", "bigdecimal", "biginteger")


def read_gexf(text: TextFile, load: Load) -> None:
    load.allow_options("weight", "labels")
    with GraphElements(load) as elements:
        document = _Document(elements, load)
        document.parse(text)
        if not document.has_graph:
            raise InvalidFileError("the GEXF file has no <graph> element.")
        elements.note_undeclared()


@dataclass(slots=True)
class _Edge:
    """`is_from_attvalue` says where its weight came from."""

    source: str | None
    target: str | None
    weight: str | None
    line: int
    is_from_attvalue: bool = False


class _Document(XmlDocument):
    def __init__(self, elements: GraphElements, load: Load) -> None:
        super().__init__(_CHILDREN)
        self._elements, self._load = elements, load
        self._wanted = str(load.options.weight or "weight").casefold()
        # For each attribute of edges, by its id: its title, and whether it is a number.
        self._attributes: dict[str, tuple[str, bool]] = {}
        self._are_for_edges = self._is_weight_attribute = self.has_graph = False
        self._default: str | None = None
        self._edge: _Edge | None = None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = self._enter(tag)
        if name == "edge":
            weight = attributes.get("weight", self._default) if self._wanted == "weight" else self._default
            self._edge = _Edge(attributes.get("source"), attributes.get("target"), weight, self._line())
        elif name == "node":
            self._start_node(attributes)
        elif name == "attvalue":
            self._take_value(attributes)
        elif name == "attributes":
            self._are_for_edges = attributes.get("class") == "edge"
        elif name == "attribute":
            self._declare(attributes)
        elif name == "default" and self._is_weight_attribute:
            self._default, self._parser.CharacterDataHandler = "", self._default_characters
        elif name == "graph":
            self._start_graph(attributes)

    def _start_graph(self, attributes: dict[str, str]) -> None:
        if self.has_graph:
            raise refusal(self._line(), "starts a second graph. Save each graph in a file of its own.")
        self.has_graph = True
        if attributes.get("mode") == "dynamic":
            self._load.note("The graph changes over time. Every edge that it ever has was read.")

    def _start_node(self, attributes: dict[str, str]) -> None:
        node = self._elements.node(attributes.get("id"), self._line())
        if (label := attributes.get("label", "")) and self._elements.wants_names:
            self._elements.name(node, label, self._line())
        elif label not in ("", node):
            self._load.note(IDS_NOTE)
        if "node" in self._open[:-1]:
            self._load.note("The nested nodes were read as part of the outer graph.")

    def _declare(self, attributes: dict[str, str]) -> None:
        key = attributes.get("id", "")
        title = attributes.get("title", key)
        self._is_weight_attribute = self._are_for_edges and self._is_wanted(key, title)
        if len(self._attributes) >= MAX_KEYS:
            raise refusal(self._line(), f"declares more than {MAX_KEYS:,} attributes.")
        if self._are_for_edges:
            self._attributes[key] = title, attributes.get("type") in _NUMERIC_TYPES

    def _is_wanted(self, key: str, title: str) -> bool:
        return title.casefold() == self._wanted or key == self._load.options.weight

    def _take_value(self, attributes: dict[str, str]) -> None:
        # Version 1.0 says `id` where the later ones say `for`.
        key, edge = attributes.get("for", attributes.get("id", "")), self._edge
        title, is_numeric = self._attributes.get(key, (key, False))
        assert edge is not None
        if not self._is_wanted(key, title) or not self._load.wants_weights:
            self._elements.unused(title, is_numeric)
            return
        value = attributes.get("value", "")
        if edge.is_from_attvalue and value != edge.weight:
            raise refusal(
                self._line(), "gives an edge a second weight, as one that changes over time. Pass weight=none."
            )
        edge.weight, edge.is_from_attvalue = value, True

    def _default_characters(self, data: str) -> None:
        self._default = ((self._default or "") + data).lstrip()[:1000]

    def _end(self, tag: str) -> None:
        name = self._open.pop()
        if name == "edge" and (edge := self._edge):
            self._elements.edge(edge.source, edge.target, edge.weight, edge.line)
        elif name == "default":
            self._parser.CharacterDataHandler = None
