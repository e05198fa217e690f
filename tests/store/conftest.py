import secrets
from contextlib import ExitStack, closing

import pytest

import lca
from lca.settings import Settings
from lca.store import open_store
from tests import forks
from tests.redis_servers import running_cluster, running_redis
from tests.store.sample import Sample


@pytest.fixture(scope="session")
def shared_redis(tmp_path_factory):
    with running_redis(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="session")
def shared_cluster(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.fixture
def own_redis(tmp_path):
    """A Redis that the test may kill, flush or fill. It syncs every write."""
    with running_redis(tmp_path / "redis", appendonly="yes", appendfsync="always") as server:
        yield server


@pytest.fixture
def new_location(request, tmp_path):
    """Gives the location of an empty store of a kind."""

    def make(kind):
        name = secrets.token_hex(4)
        if kind in ("redis", "cluster"):
            return f"{request.getfixturevalue(f'shared_{kind}').url}?prefix={name}"
        return {"memory": ":memory:", "folder": str(tmp_path / name)}[kind]

    return make


@pytest.fixture
def connect():
    """Opens stores, and closes them after the test."""
    with ExitStack() as opened:
        yield lambda location, **settings: opened.enter_context(closing(open_store(location, Settings(**settings))))


@pytest.fixture(params=["memory", "folder", "redis", "cluster"])
def store(request, new_location, connect):
    return connect(new_location(request.param))


@pytest.fixture(params=["folder", "redis", pytest.param("cluster", marks=pytest.mark.soak)])
def location(request, new_location):
    """An empty store that several processes can share."""
    return new_location(request.param)


@pytest.fixture
def open_db():
    """Opens databases, and closes them after the test."""
    with ExitStack() as opened:
        yield lambda location, **settings: opened.enter_context(lca.open(location, **settings))


@pytest.fixture(scope="session")
def processes():
    return forks.CONTEXT


@pytest.fixture(scope="session")
def sample():
    return Sample()
