"""Questions about a graph itself, whatever its views."""

import numpy as np

from lca.engine.queries.answers import no_vertex
from lca.engine.state import GraphState
from lca.errors import EdgeNotFoundError
from lca.graphs.oracle import GraphOracle
from lca.graphs.source import Capability
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Edge, Label, show
from lca.models import NeighborAnswer, Sample, ViewInfo

SAMPLE_ATTEMPTS = 64


def list_views(state: GraphState) -> list[ViewInfo]:
    return [state.view(name).definition.info(name) for name in sorted(state.manifest.views)]


def neighbor(state: GraphState, v: Label, i: int, version: int | None) -> NeighborAnswer:
    version = state.readable(version)
    with state.snapshot(version).oracle() as graph:
        graph.introduce([v])
        if (vertex := graph.vertex(v)) is None:
            raise no_vertex(v, version)
        degree = graph.degree(vertex)
        found = graph.neighbor(vertex, i) if i < degree else None
    return NeighborAnswer(neighbor=found, degree=degree, version=version)


def sample(state: GraphState) -> Sample:
    version = state.manifest.version
    snapshot = state.snapshot(version)
    snapshot.source.require(Capability.SAMPLING, "random edge")
    if snapshot.edges or state.manifest.bases[-1].live:
        with snapshot.oracle() as graph:
            found = _some_edge(graph)
        # Picks come from the base. If all miss, edits made most of the graph, and listing it costs as they did.
        if found := found or _some_edge(ArrayGraph(snapshot.adjacency())):
            return Sample(u=found[0], v=found[1], version=version)
    raise EdgeNotFoundError(f"the graph {show(state.manifest.name)} has no edges.")


def _some_edge(graph: GraphOracle) -> Edge | None:
    random = np.random.default_rng()
    for _ in range(SAMPLE_ATTEMPTS):
        if (vertex := graph.some_vertex(random)) is not None and (degree := graph.degree(vertex)):
            return graph.label(vertex), graph.neighbor(vertex, int(random.integers(degree)))
    return None
