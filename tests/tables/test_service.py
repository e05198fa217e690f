import json
import runpy
import subprocess
import sys

import httpx
import pytest

import lca
from tests.behaviour import expected
from tests.client.awaited import CLIENTS
from tests.databases import PASSWORD
from tests.servers import ROOT, running_server


@pytest.fixture(scope="module")
def service(postgres, tmp_path_factory):
    store = tmp_path_factory.mktemp("store")
    with running_server(store, workers=2, env={"LCA_DATABASE_SHOP": postgres.url}) as server:
        yield server
        assert PASSWORD not in server.log


@pytest.mark.parametrize("kind", CLIENTS)
def test_a_client_copies_syncs_and_attaches_a_table(service, postgres, kind):
    table = lca.Table("shop", postgres.of_graph(expected.MIXED), source="a", target="b", weight="weight")
    with CLIENTS[kind](service.url) as db:
        live, copy = db.attach_graph(f"live-{kind}", table), db.create_graph(f"copy-{kind}", table)
        postgres.insert(table.table, [("lone", "new", 3)])
        assert copy.sync(lca.Table("shop", table.table)).edges_added == 1
        best = expected.solution(expected.edited(expected.MIXED, add=[("lone", "new", 3)]), "weighted-matching")
        for graph in (live, copy):
            view = graph.create_view("best", "weighted-matching")
            assert view.solution().elements == best
            assert view.vertices(["lone", "new"]).partner.tolist() == ["new", "lone"]
            assert view.estimate(samples="all").size.value == len(best)
            assert view.sensitivity(samples=20).mean_probes.value > 0
        assert live.export().to_arrow() == copy.export().to_arrow()
        with pytest.raises(lca.InvalidRequestError) as refusal:
            db.attach_graph("other", lca.Table(postgres.url, table.table))
        assert PASSWORD not in str(refusal.value)


def test_every_worker_serves_an_attached_table_and_a_request_can_only_name_a_database(service, postgres):
    body, path = {"table": postgres.create([(1, 2)]), "attach": True}, f"{service.url}/v1/graphs/shared"
    with httpx.Client(trust_env=False, limits=httpx.Limits(max_keepalive_connections=0)) as http:
        for database in (postgres.url, "other", None):
            refusal = http.put(path, json=body | {"database": database})
            assert (refusal.status_code, refusal.json()["code"]) == (422, "invalid-request")
            assert PASSWORD not in refusal.text
        info = http.put(path, json=body | {"database": "shop"}).json()
        assert (info["vertices"], info["edges"], "CREATE INDEX" in info["load"]["notes"][0]) == (None, None, True)
        assert [http.get(f"{path}/views/matching/vertex?v=1").json()["partner"] for _ in range(20)] == [2] * 20


def test_the_command_line_attaches_a_table(sqlite, tmp_path, monkeypatch):
    monkeypatch.setenv("LCA_DATABASE_SHOP", sqlite.url)
    monkeypatch.setenv("LCA_STORE", str(tmp_path / "store"))
    command = ["attach", "live", "--database", "shop", "--table", sqlite.create([(1, 2)]), "--json"]
    printed = subprocess.run([sys.executable, "-m", "lca.app.cli", *command], capture_output=True, check=True).stdout
    assert json.loads(printed)["name"] == "live"
    with lca.open(tmp_path / "store") as db:
        assert db.graph("live").view().vertex(1).partner == 2


def test_the_example_sees_a_new_row_at_once(capsys):
    runpy.run_path(str(ROOT / "examples" / "attach_table.py"), run_name="__main__")
    assert "rider 7 gets right:10001" in capsys.readouterr().out
