import contextlib
import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import lca
from tests.needs import require
from tests.servers import running_server

# The same examples on every run, and no verdict that depends on how busy the machine is.
settings.register_profile(
    "lca", max_examples=50, derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("lca")


@pytest.fixture(scope="session")
def public_graphs():
    """The folder of public graphs that LCA_TEST_GRAPHS names."""
    folder = os.environ.get("LCA_TEST_GRAPHS")
    require(folder and Path(folder).is_dir(), "the public graphs, in the folder that LCA_TEST_GRAPHS names")
    return Path(folder)


@pytest.fixture(scope="session")
def shared_servers():
    """Gives the one server, over memory, that has the given settings. Each starts when it is first asked for."""
    started = {}
    with contextlib.ExitStack() as stack:

        def shared(**chosen):
            key = tuple(sorted(chosen.items()))
            if key not in started:
                env = {f"LCA_{name.upper()}": str(value) for name, value in chosen.items()}
                started[key] = stack.enter_context(running_server(":memory:", env=env))
            return started[key]

        yield shared


@pytest.fixture
def empty_service(shared_servers):
    """Gives the URL of a service that has the given settings and no graphs."""

    def empty(**chosen):
        url = shared_servers(**chosen).url
        with lca.Client(url, api_key=chosen.get("write_keys")) as client:
            for graph in client.graphs():
                client.delete_graph(graph.name)
        return url

    return empty


def pytest_collection_finish():
    """Each full collection would otherwise go through every imported module and every test."""
    gc.freeze()
    gc.set_threshold(5000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, because many tests wait for a server."""
    return (os.cpu_count() or 1) + 1
