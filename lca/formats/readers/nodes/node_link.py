"""Node-link JSON, as networkx and D3 write it: `nodes`, and `links` or `edges`, each a list of objects."""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import Any

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.messages import CutShortError, counted
from lca.formats.readers.nodes.node_names import IDS_NOTE, NodeNames
from lca.formats.readers.objects import pairs
from lca.graphs.build.builder import Weights
from lca.labels import Label, label, label_order, show

LISTS = ("nodes", "links", "edges")
_END_KEYS = (("source", "target"), ("from", "to"))
_NAME_KEYS = ("name", "label")
# networkx tells a multigraph's edges apart by `key`.
_STRUCTURE = {"id", "key", *itertools.chain(*_END_KEYS)}
_MOST_ATTRIBUTES = 100


def read_node_link(fields: Iterator[tuple[Any, Any]], load: Load) -> None:
    """The lists come as iterators over their parts. The links may come first, so all are kept until the end."""
    load.format = "node-link"
    load.allow_options("weight", "labels")
    document = _Document(load)
    try:
        for key, value in fields:
            if key in LISTS:
                document.read_list(key, value)
    except CutShortError:
        if load.is_start:
            document.finish()
        raise
    if document.lists <= {"nodes"}:
        raise InvalidRequestError("it has no links or edges, not even an empty list of them.")
    document.finish()


class _Document:
    def __init__(self, load: Load) -> None:
        self._load = load
        self._weight = str(load.options.weight or "weight")
        self.lists: set[str] = set()
        self._ids: list[Label | None] = []
        self._names: list[str] = []
        self._edges: list[tuple[columns.Column, columns.Column, Weights]] = []
        self._attributes: dict[Any, Any] = {}

    def read_list(self, key: str, parts: Any) -> None:
        if not isinstance(parts, Iterator):
            raise InvalidRequestError(f"{key} must be a list, not {show(parts)}.")
        if key in self.lists or (key != "nodes" and self.lists - {"nodes"}):
            raise InvalidRequestError(f"{show(key)} is a second list of {'nodes' if key == 'nodes' else 'edges'}.")
        self.lists.add(key)
        start = 0
        for items in parts:
            if key == "nodes":
                self._add_nodes([item if isinstance(item, dict) else {"id": item} for item in items])
            else:
                self._add_links(items, key, start)
            start += len(items)

    def _add_nodes(self, nodes: list[dict[Any, Any]]) -> None:
        ids = [node.get("id", node.get("key")) for node in nodes]
        labels = columns.to_labels(pairs.labels_of([0 if v is None else v for v in ids], "nodes", len(self._ids)))
        self._ids += [None if v is None else label for v, label in zip(ids, labels, strict=True)]
        names = [next((node[key] for key in _NAME_KEYS if node.get(key) not in (None, "")), None) for node in nodes]
        spelled = pairs.labels_of([name if isinstance(name, str) else str(name) for name in names], "nodes", 0)
        self._names += ["" if name is None else text for name, text in zip(names, spelled.to_pylist(), strict=True)]

    def _add_links(self, links: list[Any], key: str, start: int) -> None:
        if not all(isinstance(link, dict) for link in links):
            links = [self._as_link(link, f"{key}[{i}]") for i, link in enumerate(links, start)]
        ends = next((keys for keys in _END_KEYS if keys[0] in links[0]), _END_KEYS[0])
        for i, link in enumerate(links, start):
            if ends[0] not in link or ends[1] not in link:
                raise InvalidRequestError(f"{key}[{i}] has no {ends[ends[0] in link]}.")
            if len(link) > 2 and len(self._attributes) < _MOST_ATTRIBUTES:
                self._attributes.update(link)
        sources, targets = (pairs.labels_of([link[end] for link in links], key, start) for end in ends)
        weights = None
        if self._load.wants_weights and any(self._weight in link for link in links):
            weights = pairs.weights_of([link.get(self._weight, 1) for link in links], start, key)
            self._load.found.weight = self._weight
        self._edges.append((sources, targets, weights))

    def _as_link(self, link: Any, place: str) -> dict[Any, Any]:
        if isinstance(link, list | tuple) and len(link) in (2, 3):
            return dict(zip(("source", "target", self._weight), link, strict=False))
        if not isinstance(link, dict):
            raise InvalidRequestError(f'{place}: {show(link)} is not an edge. Give {{"source": …, "target": …}}.')
        return link

    def finish(self) -> None:
        load = self._load
        ends = columns.concatenate(end for edges in self._edges for end in edges[:2]).unique()
        ids = self._settled_ids(columns.to_labels(ends))
        if load.options.labels == "name":
            sink: Load | NodeNames = NodeNames(load)
            assert isinstance(sink, NodeNames)
            for node, name in zip(ids, self._names, strict=True):
                sink.name(str(node), name)
        else:
            sink = load
            if any(name not in ("", str(node)) for node, name in zip(ids, self._names, strict=True)):
                load.note(IDS_NOTE)
        sink.add_vertices(columns.column(ids))
        for edges in self._edges:
            sink.add_edges(*edges)
        if isinstance(sink, NodeNames):
            sink.finish()
        pairs.note_attributes({k: v for k, v in self._attributes.items() if k not in _STRUCTURE}, self._weight, load)

    def _settled_ids(self, ends: list[Label]) -> list[Label]:
        """Nodes without ids go by their names or their places, whichever the links use."""
        ids = [v for v in self._ids if v is not None]
        are_places = all(isinstance(end, int) and 0 <= end < len(self._ids) for end in ends)
        if not ids and self._ids:
            ids = list(range(len(self._ids))) if are_places or not all(self._names) else list(map(label, self._names))
        elif len(ids) < len(self._ids):
            raise InvalidRequestError(f"nodes[{self._ids.index(None)}] has no id, and other nodes have one.")
        elif ends and are_places and not set(ends) <= set(ids):
            self._turn_places_into(columns.column(ids))
            ends = []
        if repeated := [v for v, count in Counter(ids).items() if count > 1]:
            raise InvalidRequestError(f"two nodes have the id {show(repeated[0])}. Give each node an id of its own.")
        if "nodes" in self.lists and (unknown := sorted(set(ends) - set(ids), key=label_order)):
            self._load.note(
                f"No node declares {counted(len(unknown), 'end')} of the edges, such as {show(unknown[0])}. "
                "Each became a vertex."
            )
        return ids

    def _turn_places_into(self, ids: columns.Column) -> None:
        """As the first versions of networkx and D3 wrote links."""
        self._load.note("The links give the places of their nodes in the list, counted from 0, and not their ids.")
        self._edges = [(ids.take(us.cast("int64")), ids.take(vs.cast("int64")), w) for us, vs, w in self._edges]
