"""Tests of graphs in a user's database. Those that take `tables` run on PostgreSQL and on SQLite."""

from contextlib import ExitStack

import pytest

import lca
from tests.databases import SqliteFile, running_postgres


@pytest.fixture(scope="package")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture
def sqlite(tmp_path):
    return SqliteFile(tmp_path / "shop.db")


@pytest.fixture(params=["postgres", "sqlite"])
def tables(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def open_with():
    """Opens a store for which the name "shop" means this database."""
    with ExitStack() as opened:
        yield lambda tables, location=":memory:", **settings: opened.enter_context(
            lca.open(location, databases={"shop": tables.url}, **settings)
        )


@pytest.fixture
def db(tables, open_with):
    return open_with(tables)
