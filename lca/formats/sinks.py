"""The two places that a load's edges can go."""

from lca import columns
from lca.graphs.build.builder import Builder, Weights
from lca.graphs.workspace import Workspace
from lca.models import LoadOptions
from lca.settings import Settings

EdgeBatch = tuple[columns.Column, columns.Column, Weights]


class GraphSink:
    """Streams the edges into a `Builder`. `first` keeps the batches that hold the first `keep` rows."""

    def __init__(self, settings: Settings, keep: int = 0) -> None:
        self._work_bytes, self._keep = settings.work_bytes, keep

    def start(self, options: LoadOptions) -> None:
        self.builder = Builder(options.repeats or "min", Workspace(self._work_bytes))
        self.first: list[EdgeBatch] = []
        self._room = self._keep

    def add_edges(self, sources: columns.Column, targets: columns.Column, weights: Weights = None) -> None:
        if self._room > 0:
            self.first.append((sources[: self._room], targets[: self._room], None))
            self._room -= len(sources)
        self.builder.add_edges(sources, targets, weights)

    def add_vertices(self, labels: columns.Column) -> None:
        self.builder.add_vertices(labels)

    def set_range(self, labels: range) -> None:
        self.builder.set_range(labels)


class ListSink:
    """Keeps the rows as they were given, with their order, direction and repeats."""

    def start(self, options: LoadOptions) -> None:
        self.edges: list[EdgeBatch] = []
        self.vertices: list[columns.Column] = []
        self.range = range(0)

    def add_edges(self, sources: columns.Column, targets: columns.Column, weights: Weights = None) -> None:
        self.edges.append((sources, targets, weights))

    def add_vertices(self, labels: columns.Column) -> None:
        self.vertices.append(labels)

    def set_range(self, labels: range) -> None:
        self.range = labels
