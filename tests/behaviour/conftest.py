"""Every test here runs on each way to reach a graph."""

import contextlib
import uuid

import pytest

import lca
from tests.behaviour.backends import backends
from tests.behaviour.expected import MIXED
from tests.client.awaited import CLIENTS
from tests.redis_servers import running_cluster, running_redis


@pytest.fixture(scope="session")
def redis_url(tmp_path_factory):
    with running_redis(tmp_path_factory.mktemp("redis")) as server:
        yield server.url


@pytest.fixture(scope="session")
def cluster_url(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster.url


# A cluster shares nearly all its code with one Redis, and the two clients all but their transports.
@pytest.fixture(params=backends("cluster", "async-client"))
def backend(request):
    return request.param


@pytest.fixture
def connect(request, backend):
    """Opens the test's own store or service, which starts empty. A second call is a second handle on the same one."""
    places = []

    def place(settings):
        if backend in CLIENTS:
            return request.getfixturevalue("empty_service")(**settings)
        if backend == "memory":
            return ":memory:"
        if backend == "folder":
            return request.getfixturevalue("tmp_path") / "store"
        return f"{request.getfixturevalue(f'{backend}_url')}?prefix={uuid.uuid4().hex}"

    def connect(**settings):
        if not places:
            places.append(place(settings))
        opened = CLIENTS[backend](places[0]) if backend in CLIENTS else lca.open(places[0], **settings)
        return stack.enter_context(opened)

    with contextlib.ExitStack() as stack:
        yield connect


@pytest.fixture
def db(connect):
    return connect()


@pytest.fixture
def other(db, backend, connect):
    """What another process would hold. Memory has no other process, so there it is the same database."""
    return db if backend == "memory" else connect()


@pytest.fixture
def graph(db):
    return db.create_graph("g", MIXED)


@pytest.fixture
def path(db):
    """The path 1 - 2 - 3 - 4."""
    return db.create_graph("path", [(1, 2), (2, 3), (3, 4)])
