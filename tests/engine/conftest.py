import time

import pytest

from tests.store.conftest import new_location, open_db, shared_redis  # noqa: F401


@pytest.fixture
def pass_time(monkeypatch):
    """Puts the wall clock forward by so many seconds."""
    real, ahead = time.time, [0.0]
    monkeypatch.setattr(time, "time", lambda: real() + ahead[0])

    def pass_time(seconds):
        ahead[0] += seconds

    return pass_time
