"""Collects the nodes and edges of a format that lists them one at a time, and checks that they agree."""

import contextlib
import re
from typing import Any, Self

import numpy as np
import pyarrow as pa

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import CutShortError, Lines, counted, refusal
from lca.formats.readers.nodes.node_names import NodeNames
from lca.formats.readers.objects.pairs import note_numeric_attributes
from lca.formats.text import fields
from lca.graphs.build.builder import Weights
from lca.labels import show

_BATCH = 2**13
_MAX_NOTED = 100
MAX_KEYS = 2**16
"""How many attributes a file may declare."""

# networkx writes a NumPy number into GML as NP.FLOAT64(0.5).
_NUMPY_NUMBER = re.compile(r"(?i:np\.(?:float|u?int)[0-9]+)\((.*)\)")
_HEXADECIMAL = re.compile(r"[-+]?0[xX][0-9a-fA-F.]+[pP][-+]?[0-9]{1,5}")


class GraphElements:
    """A context manager, whose end gives the last of them to the load.

    `undeclared` has the ends that no node has declared yet, each with the line of its first edge.
    """

    def __init__(self, load: Load) -> None:
        self._load = load
        self._ids: set[str] = set()
        self.undeclared: dict[str, int] = {}
        self._nodes: list[tuple[str, int]] = []
        # Each edge's source, target, weight and line in turn. A tuple for each would keep the collector busy.
        self._edges: list[Any] = []
        self._unused: dict[str, bool] = {}
        self._weighted = False
        self.wants_names = load.options.labels == "name"
        self._names = NodeNames(load)
        self._sink = self._names if self.wants_names else load

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None or (kind is CutShortError and self._load.is_start):
            self._finish()

    def node(self, written: str | None, line: int) -> str:
        """Gives the id as it was read."""
        label = self._label(written, line, "a node without an id")
        if label in self._ids:
            raise refusal(line, f"has a second node with the id {show(label)}. Give each node an id of its own.")
        self._ids.add(label)
        self.undeclared.pop(label, None)
        self._nodes.append((label, line))
        if len(self._nodes) >= _BATCH:
            self._flush()
        return label

    def name(self, node: str, name: str, line: int) -> None:
        if name.strip():
            self._names.name(node, self._label(name, line, ""), line)

    def edge(self, source: str | None, target: str | None, weight: str | None, line: int) -> None:
        u = source if source in self._ids else self._end(source, line, "an edge without a source")
        v = target if target in self._ids else self._end(target, line, "an edge without a target")
        if weight is None or not self._load.wants_weights:
            weight = "1"
        else:
            weight, self._weighted = weight.strip()[:1000], True
        self._edges += (u, v, weight, line)
        if len(self._edges) >= 4 * _BATCH:
            self._flush()

    def unused(self, attribute: str, is_numeric: bool) -> None:
        if len(self._unused) < _MAX_NOTED:
            self._unused[attribute[:100]] = is_numeric

    def has_unused(self, attribute: str) -> bool:
        return attribute in self._unused

    def note_undeclared(self) -> None:
        if self.undeclared:
            label, line = next(iter(self.undeclared.items()))
            self._load.note(
                f"No node declares {counted(len(self.undeclared), 'end')} of the edges, such as {show(label)} "
                f"on line {line}. Each became a vertex."
            )

    def _finish(self) -> None:
        self._flush()
        load = self._load
        if self.wants_names:
            self._names.finish()
        if self._weighted:
            load.found.weight = load.found.weight or str(load.options.weight or "weight")
        elif load.options.weight is not None and load.wants_weights and load.rows:
            raise load.given.not_found("weight", "is not an attribute of any edge.")
        load.note_unused("edge attribute", [show(name) for name in self._unused])
        note_numeric_attributes([name for name, is_numeric in self._unused.items() if is_numeric], load)

    def _end(self, written: str | None, line: int, lack: str) -> str:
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
            self._sink.add_vertices(_labels([label for label, _ in self._nodes]))
        if self._edges:
            us, vs, written, lines = (self._edges[i::4] for i in range(4))
            weights = _weights(written, np.array(lines)) if self._weighted else None
            self._sink.add_edges(_labels(us), _labels(vs), weights)
        self._nodes, self._edges = [], []


def plain_number(written: str) -> str:
    """A number as NumPy or Java's hexadecimal floats spell it, in decimal digits. Other text is returned as it is."""
    if wrapped := _NUMPY_NUMBER.fullmatch(written):
        return wrapped[1]
    with contextlib.suppress(ValueError, OverflowError):
        return repr(float.fromhex(written)) if _HEXADECIMAL.fullmatch(written) else written
    return written


def _weights(written: list[str], lines: Lines) -> Weights:
    cells = pa.array(written, columns.TEXT)
    if np.isfinite(weights := fields.numbers(cells)).all():
        return weights
    return fields.weights(pa.array(map(plain_number, written), columns.TEXT), lines, cells)


def _labels(written: list[str]) -> columns.Column:
    return pa.array(written, columns.TEXT)
