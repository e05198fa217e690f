import csv
import io

import openpyxl
import pytest
from lca.app.server.settings import ServerSettings

import lca
from tests.app.server.talk import connect, load, ok, refused
from tests.servers import running_server

ANA, BO, GRAPH = "key-51f0", "key-9c2e", "/v1/graphs/g"


def test_named_keys_alone_turn_keys_on_and_sign_every_kind_of_write():
    settings = {"LCA_WRITE_KEY_ANA": ANA, "LCA_WRITE_KEY_BO_2": f" {BO}\n", "LCA_ACCESS_LOG": "true"}
    said = {"by": "someone-else", "comment": "a-private-remark"}
    with running_server(":memory:", env=settings) as server, connect(server, ANA) as ana, connect(server, BO) as bo:
        with connect(server) as stranger:
            refused(stranger.get("/v1/graphs"), 401, "unauthorized")
        assert ok(bo.get("/v1/access")) == {"write": True, "keys": True, "name": "bo_2"}
        load(ana, "/v1/graphs/source", [[1, 2]])
        ok(ana.post("/v1/graphs/source/edits", json={"pin": [[1, 2]]}))
        ok(ana.put(GRAPH, content=ana.get("/v1/graphs/source/export").content), 201)
        ok(bo.post(f"{GRAPH}/edits", json={"forbid": [[1, 2]], **said}))
        ok(ana.post(f"{GRAPH}/revert", json={"version": 0, **said}))
        ok(bo.post(f"{GRAPH}/sync", params=said, content=ana.get(f"{GRAPH}/export?version=1").content))
        ok(ana.post(f"{GRAPH}/records", params={"remove_missing": True, **said}, content=b"id\n1\n"))
        too_long = bo.post(f"{GRAPH}/edits", json={"comment": said["comment"] * 200})
        assert said["comment"] not in refused(too_long, 422, "invalid-request")
        listed = ok(ana.get(f"{GRAPH}/decisions"))["decisions"]
        assert [(each["cause"], each["key"], each["by"]) for each in reversed(listed)] == [
            ("load", "ana", None),
            ("edit", "bo_2", said["by"]),
            ("revert", "ana", said["by"]),
            ("sync", "bo_2", said["by"]),
            ("vertex-removed", "ana", said["by"]),
        ]
        told = ana.get("/metrics").text + server.log
        assert "/sync" in told
        assert [text for text in (*said.values(), ANA, BO) if text in told] == []


@pytest.mark.parametrize(
    ("variables", "cause"),
    [({"A": ANA, "B": ANA}, "is the same key as"), ({"A": " "}, "needs a name and a key"), ({"": ANA}, "needs a name")],
)
def test_a_named_key_that_would_mislead_is_refused(monkeypatch, variables, cause):
    for name, key in variables.items():
        monkeypatch.setenv(f"LCA_WRITE_KEY_{name}", key)
    with pytest.raises(lca.InvalidRequestError, match=cause) as refusal:
        ServerSettings.read()
    assert ANA not in str(refusal.value)


@pytest.mark.parametrize("text", ["=1+1", "<script>alert(1)</script>", '@a,"b"\r\n\x1b[2J'])
def test_a_comment_stays_text_in_a_file(http, fresh, text):
    load(http, fresh, [[1, 2]])
    ok(http.post(f"{fresh}/edits", json={"pin": [[1, 2]], "by": text, "comment": text}))
    (row,) = csv.DictReader(io.StringIO(http.get(f"{fresh}/decisions?format=csv").text, newline=""))
    assert row["by"] == row["comment"] == ("'" + text if text[0] in "=@" else text)
    sheet = openpyxl.load_workbook(io.BytesIO(http.get(f"{fresh}/decisions?format=xlsx").content)).active
    cells = {title.value: cell for title, cell in zip(*sheet.rows, strict=True)}
    assert [(cells[name].data_type, cells[name].value[:4]) for name in ("by", "comment")] == [("s", text[:4])] * 2


def test_a_hold_needs_no_body(http, view):
    assert ok(http.post(f"{view}/hold"))["holds_changed"] == ok(http.get(f"{view}/solution"))["size"]


def test_ids_are_issued_from_a_body_of_unknown_length_and_whole_writes_are_logged(server, http, fresh):
    load(http, fresh, [[1, 2]])
    ok(http.put(f"{fresh}/views/groups", json={"algorithm": "components"}), 201)
    assert ok(http.post(f"{fresh}/views/groups/ids", content=iter([b"{", b"}"])))["assigned"] == [[1, 1], [2, 1]]
    ok(http.put(f"{fresh}/ids?replace=true", content=b"v,id\n1,7\n2,7\n"))
    ok(http.post(f"{fresh}/records", content=b"id,name\n1,Ana\n"))
    ok(http.post(f"{fresh}/views/matching/hold"))
    for path in "views/groups/ids", "ids", "records", "views/matching/hold":
        assert f"{fresh}/{path} 200" in server.log
