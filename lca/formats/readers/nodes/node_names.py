"""The option `labels=name`: each node's own name takes the place of its id."""

import pyarrow as pa

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import counted, same_name
from lca.graphs.build.builder import Weights

IDS_NOTE = "The labels are the nodes' ids. To use the names beside them, pass labels=name."


class NodeNames:
    """Holds the nodes and edges until every name is known, since an edge may come before its nodes."""

    def __init__(self, load: Load) -> None:
        self._load = load
        self._names: dict[str, str] = {}
        self._owners: dict[str, str] = {}
        self._vertices: list[columns.Column] = []
        self._edges: list[tuple[columns.Column, columns.Column, Weights]] = []

    def name(self, node: str, name: str, line: int | None = None) -> None:
        """A blank name is none."""
        if not (name := name.strip()) or node in self._names:
            return
        if self._owners.setdefault(name, node) != node:
            raise same_name(name, self._owners[name], node, line)
        self._names[node] = name

    def add_vertices(self, ids: columns.Column) -> None:
        self._vertices.append(ids)

    def add_edges(self, sources: columns.Column, targets: columns.Column, weights: Weights) -> None:
        self._edges.append((sources, targets, weights))

    def finish(self) -> None:
        import pyarrow.compute as pc

        parts = [*self._vertices, *(end for edges in self._edges for end in edges[:2])]
        encoded = columns.concatenate(parts).cast(columns.TEXT).dictionary_encode()
        ids = encoded.dictionary.to_pylist()
        unnamed = [node for node in ids if node not in self._names]
        if clash := next((node for node in unnamed if node in self._owners), None):
            raise same_name(clash, self._owners[clash], clash, None)
        note_unnamed(len(unnamed), self._load)
        labels = pa.array([self._names.get(node, node) for node in ids], columns.TEXT)
        self._load.add_vertices(labels)
        at = sum(map(len, self._vertices))
        for sources, _, weights in self._edges:
            ends = pc.take(labels, encoded.indices[at : (at := at + 2 * len(sources))])
            self._load.add_edges(ends[: len(sources)], ends[len(sources) :], weights)


def note_unnamed(count: int, load: Load) -> None:
    if count:
        load.note(f"{counted(count, 'node has', 'nodes have')} no name, and kept the id as the label.")
