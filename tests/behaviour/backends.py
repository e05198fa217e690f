"""Which backends a test runs on, and which of them only in the soak."""

import pytest

from tests.client.awaited import CLIENTS


def backends(*in_the_soak):
    names = "memory", "folder", "redis", "cluster", *CLIENTS
    return [pytest.param(name, marks=pytest.mark.soak) if name in in_the_soak else name for name in names]


# For a test that plays whole histories, which takes many seconds through a server or a cluster.
on_every_backend_in_the_soak = pytest.mark.parametrize("backend", backends("cluster", *CLIENTS))
