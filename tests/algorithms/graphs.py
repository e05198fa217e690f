"""Carries graphs from networkx to a solver, and solutions back."""

import csv

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import strategies as st

from lca import columns
from lca.algorithms.table import define
from lca.graphs.build.builder import build
from lca.kernel.deadline import Deadline
from tests import reference

NEVER = Deadline()
PUBLIC = [
    "1138_bus.mtx",
    "4elt.graph",
    "CA-GrQc.txt",
    "CollegeMsg.txt",
    pytest.param("Email-Enron.txt", marks=pytest.mark.soak),
    "airlines.graphml",
    pytest.param("facebook_combined.txt", marks=pytest.mark.soak),
    "netscience.gml",
    "rome99.gr",
]

seeds = st.integers(0, 2**64 - 1)
labels = st.one_of(st.integers(-20, 20), st.integers(-(2**63), 2**63 - 1), st.text("ab0é", min_size=1, max_size=3))


@st.composite
def graphs(draw, min_vertices=0, max_vertices=12, weights=None):
    """Small graphs of every density, with integer and text labels."""
    vertices = draw(st.lists(labels.map(reference.label), min_size=min_vertices, max_size=max_vertices, unique=True))
    density = draw(st.sampled_from([0.15, 0.25, 0.4, 0.7, 1]))
    shape = nx.gnp_random_graph(len(vertices), density, seed=draw(st.integers(0, 1000)))
    graph = nx.relabel_nodes(shape, dict(enumerate(vertices)))
    if weights is not None:
        nx.set_edge_attributes(graph, {edge: draw(weights) for edge in graph.edges}, "weight")
    return graph


def knotted(seed):
    """Sparse, with long augmenting paths that wind through nested odd cycles."""
    return [
        nx.random_regular_graph(3, 60, seed),
        nx.gnm_random_graph(70, 110, seed),
        nx.convert_node_labels_to_integers(nx.line_graph(nx.random_regular_graph(3, 24, seed))),
        nx.connected_watts_strogatz_graph(50, 4, 0.1, seed=seed),
    ][seed % 4]


def layered(depth, width):
    """Each layer is joined completely to the next."""
    return nx.Graph(
        (i * width + a, (i + 1) * width + b) for i in range(depth - 1) for a in range(width) for b in range(width)
    )


def triangle_chain(triangles):
    return nx.Graph(edge for i in range(0, 2 * triangles, 2) for edge in [(i, i + 1), (i + 1, i + 2), (i, i + 2)])


def view_of(name, seed=0):
    """The algorithm with its defaults. The s-t cut runs from 0 to 1."""
    return define(name, {"seed": seed, "s": 0, "t": 1} if name == "st-cut" else {"seed": seed})


def shuffled(graph, seed):
    """The same shape, with its vertices numbered at random."""
    return nx.relabel_nodes(
        graph, dict(zip(graph, np.random.default_rng(seed).permutation(len(graph)).tolist(), strict=True))
    )


def adjacency_of(graph):
    edges = list(graph.edges(data="weight", default=1))
    us, vs, weights = ([edge[i] for edge in edges] for i in range(3))
    return build(
        columns.column(us), columns.column(vs), np.array(weights, float), columns.column(list(graph))
    ).adjacency


def adjacency_from(us, vs):
    return build(columns.column(us), columns.column(vs)).adjacency


def rows_of(adjacency, solved):
    return list(zip(*(columns.to_labels(adjacency.labels(part)) for part in solved.elements()), strict=True))


def edges_of(adjacency, solved):
    return set(map(frozenset, rows_of(adjacency, solved)))


def vertices_of(adjacency, solved):
    return {v for (v,) in rows_of(adjacency, solved)}


def maximum_matching_size(folder, name):
    with (folder / "SOURCES.tsv").open() as table:
        return next(
            int(row["maximum_matching"]) for row in csv.DictReader(table, delimiter="\t") if row["file"] == name
        )


def read_public(folder, name):
    """A public graph, read without the product's readers."""
    path = folder / name
    lines = [line.split() for line in path.read_text().splitlines() if line[:1] not in "#%"]
    graph = nx.Graph()
    match path.suffix:
        case ".txt":
            graph.add_edges_from((int(line[0]), int(line[1])) for line in lines)
        case ".graph":
            graph.add_edges_from((u, int(v)) for u, row in enumerate(lines[1:], 1) for v in row)
        case ".gr":
            arcs = [tuple(map(int, line[1:])) for line in lines if line[0] == "a"]
            graph.add_weighted_edges_from(sorted(arcs, key=lambda arc: -arc[2]))
        case ".mtx":
            graph = nx.from_scipy_sparse_array(scipy.io.mmread(path, spmatrix=False))
        case ".gml":
            graph = nx.read_gml(path, label="id")
            nx.set_edge_attributes(graph, nx.get_edge_attributes(graph, "value"), "weight")
        case ".graphml":
            graph.add_edges_from((int(u), int(v)) for u, v in nx.read_graphml(path).edges())
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph
