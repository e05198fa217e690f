"""The backends of a test that plays whole histories, which takes many seconds through a server or a cluster."""

import pytest

from tests.client.awaited import CLIENTS

on_every_backend_in_the_soak = pytest.mark.parametrize(
    "backend",
    ["memory", "folder", "redis", *(pytest.param(slow, marks=pytest.mark.soak) for slow in ("cluster", *CLIENTS))],
)
