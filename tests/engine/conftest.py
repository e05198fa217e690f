import time

import pytest

from tests.store.conftest import new_location, open_db, shared_redis  # noqa: F401


@pytest.fixture(params=["folder", "redis"])
def location(request, new_location):  # noqa: F811
    return new_location(request.param)


@pytest.fixture
def overtake(monkeypatch):
    """`rival` runs once, before the next call of a function or `after` it."""

    def arrange(owner, name, rival, after=False):
        original = getattr(owner, name)

        def overtaken(*arguments, **named):
            monkeypatch.setattr(owner, name, original)
            if not after:
                rival()
            found = original(*arguments, **named)
            if after:
                rival()
            return found

        monkeypatch.setattr(owner, name, overtaken)

    return arrange


@pytest.fixture
def pass_time(monkeypatch):
    """Puts the wall clock forward by so many seconds."""
    real, ahead = time.time, [0.0]
    monkeypatch.setattr(time, "time", lambda: real() + ahead[0])

    def pass_time(seconds):
        ahead[0] += seconds

    return pass_time
