"""A whole graph as a file, a piece at a time. The bytes depend on the graph alone, and not on its history or store."""

import io
import itertools
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.engine.state import GraphState
from lca.formats.destinations import FileFormat
from lca.formats.write import write_batches, write_export_json
from lca.graphs.oracle import Mark
from lca.graphs.scans.rows import Scan
from lca.graphs.source import Capability
from lca.results import Export

BATCH_EDGES = 2**16


def open_export(state: GraphState, version: int | None) -> "ExportStream":
    version = state.readable(version)
    snapshot = state.snapshot(version)
    snapshot.source.require(Capability.WHOLE_READ, "export")
    scan = Scan(snapshot, state.settings.work_bytes)
    return ExportStream(scan, state.manifest.load.bipartite, version, state.cursor(version))


class ExportStream:
    """One version, read as it is written out. It can be read once."""

    def __init__(self, scan: Scan, bipartite: bool, version: int, cursor: str) -> None:
        self._scan, self._bipartite = scan, bipartite
        self.version, self.cursor = version, cursor
        label_type = scan.labels.type
        self._schema = pa.schema([("source", label_type), ("target", label_type), ("weight", pa.float64())])
        # What the scan has passed besides edges, which a file lists after them.
        self._isolated: list[NDArray[np.uint32]] = []
        self._marks: list[NDArray[np.int64]] = []
        self._capacities: list[NDArray[np.int64]] = []
        self._held: list[NDArray[np.uint32]] = []

    def write(self, format: FileFormat, whole: bool = False) -> Iterator[bytes]:
        """With `whole`, an Arrow stream is followed by the JSON of all but the edges, which is how a client reads."""
        if format == "json":
            return self._json(self._edges())
        pieces = write_batches(self._schema, self._edges(), format)
        return itertools.chain(pieces, self._json([])) if whole and format == "arrow" else pieces

    def collect(self) -> Export:
        edges = pa.Table.from_batches(self._edges(), self._schema)
        return Export(edges, b"".join(self._json([])), self.version, self.cursor)

    def _json(self, edges: Iterable[pa.RecordBatch]) -> Iterator[bytes]:
        """The lists are lazy, so each is read only once the edges have all been."""
        labels = self._scan.labels.take
        return write_export_json(
            self._bipartite,
            edges,
            vertices=map(labels, self._isolated),
            pinned=self._marked(Mark.PINNED),
            forbidden=self._marked(Mark.FORBIDDEN),
            capacities=(pa.record_batch({"v": labels(rows[:, 0]), "n": rows[:, 1]}) for rows in self._capacities),
            held=(pa.record_batch({"u": labels(rows[:, 0]), "v": labels(rows[:, 1])}) for rows in self._held),
        )

    def _marked(self, kind: Mark) -> Iterator[pa.RecordBatch]:
        for rows in self._marks:
            us, vs, _ = rows[rows[:, 2] == kind].T
            yield pa.record_batch({"u": self._scan.labels.take(us), "v": self._scan.labels.take(vs)})

    def _edges(self) -> Iterator[pa.RecordBatch]:
        """In batches of one size, since Arrow and Parquet files show where they were cut."""
        waiting: list[NDArray[Any]] = [np.empty(0, np.uint32), np.empty(0, np.uint32), np.empty(0)]
        for block in self._scan:
            self._isolated.append(block.isolated)
            self._marks.append(block.marks)
            self._capacities.append(block.capacities)
            self._held.append(block.held)
            read: list[NDArray[Any]] = [block.sources, block.targets, block.weights]
            waiting = [np.concatenate(both) for both in zip(waiting, read, strict=True)]
            while len(waiting[0]) >= BATCH_EDGES:
                yield self._batch(*(column[:BATCH_EDGES] for column in waiting))
                waiting = [column[BATCH_EDGES:] for column in waiting]
        if len(waiting[0]):
            yield self._batch(*waiting)

    def _batch(self, sources: NDArray[Any], targets: NDArray[Any], weights: NDArray[Any]) -> pa.RecordBatch:
        labels = self._scan.labels
        return pa.record_batch([labels.take(sources), labels.take(targets), weights], schema=self._schema)


def as_loadable(data: Any) -> Any:
    """An `Export` as its JSON file, which carries its marks, capacities and held edges. Other data stays as it is."""
    return _json_file(data) if isinstance(data, Export) else data


def _json_file(export: Export) -> IO[bytes]:
    def batches(pairs: list[Any]) -> list[pa.RecordBatch]:
        return [pa.record_batch({name: columns.column([pair[i] for pair in pairs]) for i, name in enumerate("uv")})]

    edges, vertices = export.to_arrow().to_batches(), [columns.column(export.vertices)]
    rest = batches(export.pinned), batches(export.forbidden), batches(export.capacities), batches(export.held)
    return io.BytesIO(b"".join(write_export_json(export.bipartite, edges, vertices, *rest)))
