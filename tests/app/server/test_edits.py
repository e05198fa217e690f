from tests import reference
from tests.app.server.talk import following, load, next_with, ok, pairs, refused

EVENTS = {"Accept": "text/event-stream"}


def test_an_edit_says_what_changed_and_the_feed_repeats_it(http, graph, view, karate):
    before = reference.greedy_matching(karate, 0)
    gone = min(map(sorted, before))
    karate.remove_edge(*gone)
    after = reference.greedy_matching(karate, 0)
    tried = ok(http.post(f"{graph}/edits", json={"remove": [gone], "dry_run": True}))
    result = ok(http.post(f"{graph}/edits", json={"remove": [gone]}))
    difference = result["changes"]["matching"]
    assert (tried["version"], result["version"], tried["changes"]) == (0, 1, result["changes"])
    assert (pairs(difference["added"]), pairs(difference["removed"])) == (after - before, before - after)
    (change,) = ok(http.get(f"{view}/changes"))["changes"]
    assert change.items() >= (difference | {"version": 1}).items()
    edge = f"{view}/edge?u={gone[0]}&v={gone[1]}"
    refused(http.get(edge), 404, "edge-not-found")
    assert ok(http.get(f"{edge}&version=0"))["member"]


def test_a_retry_with_its_key_gets_the_first_answer(http, graph):
    edit, key = {"add": [[0, "new"]], "if_version": 0}, {"Idempotency-Key": "one"}
    first = ok(http.post(f"{graph}/edits", json=edit, headers=key))
    assert ok(http.post(f"{graph}/edits", json=edit, headers=key)) == first
    refused(http.post(f"{graph}/edits", json=edit), 409, "version-conflict")
    refused(http.post(f"{graph}/edits", json={"add": [[0, "other"]]}, headers=key), 422, "invalid-request")


def test_a_wrong_edit_names_its_place(http, graph):
    assert "add[1]" in refused(http.post(f"{graph}/edits", json={"add": [[1, 2], [3, 3]]}), 422, "invalid-request")
    assert "'delete'" in refused(http.post(f"{graph}/edits", json={"delete": []}), 422, "invalid-request")


def test_compaction_expires_old_versions(http, graph, view):
    for v in "abc":
        ok(http.post(f"{graph}/edits", json={"add_vertices": [v]}))
    assert ok(http.post(f"{graph}/compact", json={"keep": 2}))["oldest_version"] == 2
    assert ok(http.post(f"{graph}/compact"))["oldest_version"] == 3
    expired = http.get(f"{view}/vertex?v=0&version=2")
    refused(expired, 410, "version-expired")
    assert expired.headers["cache-control"] == "no-store"
    refused(http.get(f"{view}/changes?since=0", headers=EVENTS), 410, "version-expired")


def add(http, graph, u, v):
    return ok(http.post(f"{graph}/edits", json={"add": [[u, v]]}))


def test_a_stream_resumes_after_its_last_event(http, graph, view):
    add(http, graph, "a", "b\nc")
    with following(http, view) as events:
        assert next_with("data", events)["data"]["added"] == [["a", "b\nc"]]
        add(http, graph, "c", "d")
        last = next_with("data", events)
        assert (last["data"]["version"], last["data"]["cursor"]) == (2, last["id"])
    add(http, graph, "e", "f")
    with following(http, view, since=0, **{"Last-Event-ID": last["id"]}) as events:
        assert next_with("data", events)["data"]["added"] == [["e", "f"]]


def test_a_quiet_stream_sends_comments_and_keeps_its_place_current(http, graph, view):
    with following(http, view) as events:
        assert next(events).keys() == {"id"}
        assert next(events) == {"": "keep-alive"}
        ok(http.post(f"{graph}/edits", json={"add_vertices": ["lone"]}))
        moved = next_with("id", events)
    assert moved.keys() == {"id"}
    ok(http.post(f"{graph}/compact"))
    assert ok(http.get(f"{view}/changes", params={"since": moved["id"]}))["changes"] == []


def test_a_stream_ends_with_an_error_when_its_graph_goes(http, graph, view):
    with following(http, view) as events:
        cursor = next(events)["id"]
        http.delete(graph)
        assert next_with("event", events)["data"]["code"] == "graph-not-found"
        assert list(events) == []
    load(http, graph, [[1, 2]])
    refused(http.get(f"{view}/changes", headers=EVENTS | {"Last-Event-ID": cursor}), 409, "version-conflict")
