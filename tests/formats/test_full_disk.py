"""A full folder for temporary files is named as the cause, and the user's file is not blamed."""

import gzip
import io
import tempfile
from pathlib import Path

import pandas as pd
import pytest

import lca
from lca.formats import files, record_tables

FULL = Path("/dev/full")
TABLE = pd.DataFrame({"id": [1, 2], "other": [3, 4]})
CSV = TABLE.to_csv(index=False).encode()

pytestmark = pytest.mark.skipif(not FULL.exists(), reason="this system has no /dev/full")


@pytest.fixture
def graph(monkeypatch):
    with lca.open(":memory:") as db:
        created = db.create_graph("g", [(1, 2)])
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda *args, **options: FULL.open("w+b"))
        monkeypatch.setattr(record_tables, "RUN_BYTES", 0)
        monkeypatch.setattr(files, "SPOOL_IN_MEMORY", 1)
        yield created
        assert created.version == 0


@pytest.mark.parametrize("data", [CSV, TABLE.to_parquet(), TABLE], ids=["csv", "parquet", "frame"])
def test_a_load_of_records(graph, data):
    with pytest.raises(lca.StoreUnavailableError, match=r"No space left.*TMPDIR"):
        graph.load_records(data)


def test_a_file_that_must_be_unpacked_first(graph):
    with pytest.raises(lca.StoreUnavailableError, match=r"No space left.*TMPDIR"):
        graph.sync(io.BytesIO(gzip.compress(TABLE.to_parquet())))
