"""Collects the nodes and edges of a format that lists them one at a time, and checks that they agree."""

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import Load, refusal
from lca.formats.text import fields
from lca.labels import show

_BATCH = 2**13
_MAX_NOTED = 100


class GraphElements:
    """`undeclared` has the ends that no node has declared yet, each with the line of its first edge."""

    def __init__(self, load: Load) -> None:
        self._load = load
        self._ids: set[str] = set()
        self.undeclared: dict[str, int] = {}
        self._nodes: list[tuple[str, int]] = []
        self._edges: list[tuple[str, str, str, int]] = []
        self._unused: dict[str, None] = {}
        self._weighted = False

    def node(self, written: str | None, line: int) -> None:
        label = self._label(written, line, "a node without an id")
        if label in self._ids:
            raise refusal(line, f"has a second node with the id {show(label)}. Give each node an id of its own.")
        self._ids.add(label)
        self.undeclared.pop(label, None)
        self._nodes.append((label, line))
        if len(self._nodes) >= _BATCH:
            self._flush()

    def edge(self, source: str | None, target: str | None, weight: str | None, line: int) -> None:
        u, v = self._end(source, line, "an edge without a source"), self._end(target, line, "an edge without a target")
        if weight is None or not self._load.wants_weights:
            weight = "1"
        else:
            weight, self._weighted = weight.strip()[:1000], True
        self._edges.append((u, v, weight, line))
        if len(self._edges) >= _BATCH:
            self._flush()

    def unused(self, attribute: str) -> None:
        if len(self._unused) < _MAX_NOTED:
            self._unused[attribute[:100]] = None

    def finish(self) -> None:
        self._flush()
        load = self._load
        if load.options.weight is not None and load.wants_weights and load.rows and not self._weighted:
            raise InvalidRequestError(f"weight={show(load.options.weight)} is not an attribute of any edge.")
        load.note_unused("edge attribute", [show(name) for name in self._unused])

    def _end(self, written: str | None, line: int, lack: str) -> str:
        if written in self._ids:
            return written
        label = self._label(written, line, lack)
        if label not in self._ids:
            self.undeclared.setdefault(label, line)
        return label

    def _label(self, written: str | None, line: int, lack: str) -> str:
        label = (written or "").strip(" \t\r\n")
        if not label:
            raise refusal(line, f"has {lack}.")
        # Checked at once, so that a batch never holds thousands of huge ones.
        if 4 * len(label) > self._load.settings.max_label_bytes:
            self._load.check_lengths(pa.array([label], columns.TEXT), np.array([line]))
        return label

    def _flush(self) -> None:
        if self._nodes:
            self._load.add_vertices(_labels([label for label, _ in self._nodes]))
        if self._edges:
            us, vs, written, lines = zip(*self._edges, strict=True)
            weights = fields.weights(pa.array(written, columns.TEXT), np.array(lines)) if self._weighted else None
            self._load.add_edges(_labels(list(us)), _labels(list(vs)), weights)
        self._nodes, self._edges = [], []


def _labels(written: list[str]) -> columns.Column:
    return pa.array(written, columns.TEXT)
