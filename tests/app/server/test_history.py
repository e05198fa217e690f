"""What only HTTP decides about a sync, a revert and reading back. tests/behaviour has what they do."""

import csv
import io

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.app.server.talk import load, ok, refused

TODAY, TOMORROW = b"a,b,score\nana,ben,0.5\ncai,dev,0.25\n", b"a,b,score\nana,ben,0.75\neli,fay,1\n"


@pytest.fixture
def scored(http, fresh):
    ok(http.put(fresh, params={"weight": "score", "header": "true"}, content=TODAY), 201)
    ok(http.put(f"{fresh}/views/cover", json={"algorithm": "vertex-cover"}), 201)
    ok(http.put(f"{fresh}/views/apart", json={"algorithm": "independent-set"}), 201)
    return fresh


def test_a_sync_is_retried_listed_and_undone(http, scored):
    before = http.get(f"{scored}/export").content
    key = {"Idempotency-Key": "night-1"}
    synced = ok(http.post(f"{scored}/sync?if_version=0", content=TOMORROW, headers=key))
    assert [synced[name] for name in ("version", "edges_added", "edges_removed", "weights_changed")] == [1, 1, 1, 1]
    assert ok(http.post(f"{scored}/sync?if_version=0", content=TOMORROW, headers=key)) == synced
    refused(http.post(f"{scored}/sync?if_version=0", content=TOMORROW), 409, "version-conflict")
    for _ in range(2):
        assert ok(http.post(f"{scored}/revert", json={"version": 0}, headers={"Idempotency-Key": "u"}))["version"] == 2
    assert http.get(f"{scored}/export").content == before
    assert [each["version"] for each in ok(http.get(f"{scored}/history"))["versions"]] == [0, 1, 2]
    assert [each["version"] for each in ok(http.get(f"{scored}/history?since=0&limit=1"))["versions"]] == [1]


@pytest.mark.parametrize(
    ("query", "views"),
    [("", {"apart", "cover", "matching"}), ("&views=cover&views=apart", {"apart", "cover"}), ("&views=", set())],
)
def test_a_sync_takes_its_views_from_a_repeated_parameter(http, scored, query, views):
    tried = ok(http.post(f"{scored}/sync?dry_run=true{query}", content=TOMORROW))
    assert (tried["version"], tried["changes"].keys()) == (0, views)


def test_an_export_has_its_version_in_every_format(http, scored):
    cursor = ok(http.get(scored))["cursor"]
    ok(http.post(f"{scored}/edits", json={"add": [[1, 2]]}))
    readers = {
        "csv": lambda body: [
            {**row, "weight": float(row["weight"])} for row in csv.DictReader(io.StringIO(body.decode()))
        ],
        "arrow": lambda body: pa.ipc.open_stream(body).read_all().to_pylist(),
        "parquet": lambda body: pq.read_table(io.BytesIO(body)).to_pylist(),
    }
    for format, read in readers.items():
        response = http.get(f"{scored}/export", params={"format": format, "version": 0})
        assert (response.headers["lca-version"], response.headers["lca-cursor"]) == ("0", cursor)
        assert [tuple(row.values()) for row in read(response.content)] == [("ana", "ben", 0.5), ("cai", "dev", 0.25)]
    refused(http.get(f"{scored}/export?version=9"), 404, "version-not-found")


def test_pages_of_csv_are_followed_by_a_header(http, fresh):
    load(http, fresh, [[v, v + 1] for v in range(0, 10, 2)])
    rows, query = [], {"format": "csv", "limit": 2}
    while True:
        page = http.get(f"{fresh}/views/matching/solution", params=query)
        rows += page.text.split()[1:]
        if "lca-next" not in page.headers:
            break
        query["after"] = page.headers["lca-next"]
    assert rows == ["0,1", "2,3", "4,5", "6,7", "8,9"]


def test_a_preview_stores_nothing_and_needs_no_free_name(http, scored, fresh):
    for path in scored, f"{fresh}-new":
        shown = ok(http.put(path, params={"preview": "true", "weight": "score"}, content=TOMORROW))
        assert (shown["columns"], shown["edges"][0]) == (["a", "b", "score"], ["ana", "ben", 0.75])
    assert ok(http.get(scored))["version"] == 0
    refused(http.get(f"{fresh}-new"), 404, "graph-not-found")


def test_the_charset_of_the_content_type_decodes_the_file(http, fresh):
    headers = {"Content-Type": 'text/csv; charset="ISO-8859-2"'}
    ok(http.put(fresh, content="source,target\nŁódź,Brno\n".encode("iso-8859-2"), headers=headers), 201)
    assert ok(http.get(f"{fresh}/vertices?prefix="))["vertices"] == ["Brno", "Łódź"]


def test_a_scored_matching_has_partners_and_weights(http, fresh):
    big = 2**60
    load(http, fresh, [["a", "x", 0.5], ["a", big, 0.75], ["b", "x", 0.25], ["c", "d", 0.0]])
    view = f"{fresh}/views/best"
    ok(http.put(view, json={"algorithm": "weighted-matching", "capacity": 2, "min_weight": 0.3}), 201)
    one = ok(http.get(f"{view}/vertex?v=a"))
    assert (one["partner"], one["partners"]) == (str(big), [str(big), "x"])
    batch = ok(http.post(f"{view}/vertices", json={"v": ["absent", "a", "b", "x"]}))
    assert batch["partners"] == [None, [str(big), "x"], [], ["a"]]
    solution = ok(http.get(f"{view}/solution"))
    assert (solution["weight"], solution["elements"]) == (1.25, [[str(big), "a"], ["a", "x"]])
    estimate = ok(http.post(f"{view}/estimate", json={"samples": "all"}))
    assert (estimate["size"]["value"], estimate["weight"]["value"], estimate["exact"]) == (2, 1.25, True)
