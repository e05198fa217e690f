import uuid

import networkx as nx
import pytest

from tests.app.server.talk import connect, load
from tests.servers import running_server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    settings = {"LCA_KEEP_ALIVE_TIME": "0.3", "LCA_ALLOWED_HOSTS": "graphs.test, *.inside.test"}
    with running_server(tmp_path_factory.mktemp("store"), env=settings) as running:
        yield running
        assert "Traceback" not in running.log


@pytest.fixture(scope="session")
def http(server):
    with connect(server) as client:
        yield client


@pytest.fixture
def karate():
    return nx.Graph(nx.karate_club_graph().edges)


@pytest.fixture
def fresh():
    """The path of a graph that does not exist yet."""
    return f"/v1/graphs/g{uuid.uuid4().hex}"


@pytest.fixture
def graph(http, fresh, karate):
    load(http, fresh, karate.edges)
    return fresh


@pytest.fixture
def view(graph):
    return f"{graph}/views/matching"
