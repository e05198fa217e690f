import os
from pathlib import Path

import networkx as nx
import pytest

from tests.app.cli.program import call


@pytest.fixture(autouse=True)
def _empty_folder_and_no_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("LCA_")]:
        monkeypatch.delenv(name)


@pytest.fixture(params=["--store", "--url"])
def place(request):
    """The options that name an empty store or service."""
    return request.param, "data" if request.param == "--store" else request.getfixturevalue("empty_service")()


@pytest.fixture
def lca(place):
    return lambda *words: call(*place, *words)


@pytest.fixture
def karate(lca):
    """Loaded as the graph `g`."""
    graph = nx.Graph(nx.karate_club_graph().edges)
    nx.write_edgelist(graph, "karate.txt", data=False)
    assert lca("load", "g", "karate.txt").lines == ["g: 34 vertices, 78 edges, version 0"]
    return graph


@pytest.fixture
def load(lca):
    """Loads some text as the graph `g`."""

    def load(text, *options):
        Path("edges.csv").write_text(text, encoding="utf-8")
        return lca("load", "g", "edges.csv", *options)

    return load
