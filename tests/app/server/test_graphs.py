import gzip

import pytest

from tests.app.server.talk import Wire, load, ok, refused


def test_a_graph_is_loaded_listed_and_deleted(http, fresh):
    loaded = load(http, fresh, [[1, 2], [2, 1], [2, 3], [4, 4]])
    assert (loaded["vertices"], loaded["edges"], loaded["version"], loaded["views"]) == (4, 2, 0, ["matching"])
    assert (loaded["load"]["duplicates"], loaded["load"]["self_loops"]) == (1, 1)
    assert ok(http.get(fresh)) == loaded
    assert loaded in ok(http.get("/v1/graphs"))["graphs"]
    assert http.delete(fresh).status_code == 204
    refused(http.get(fresh), 404, "graph-not-found")
    refused(http.delete(fresh), 404, "graph-not-found")


@pytest.mark.parametrize("content_type", [None, "application/x-www-form-urlencoded", "text/csv"])
@pytest.mark.parametrize("send", [bytes, gzip.compress, lambda data: iter([data[:9], data[9:]])])
def test_a_file_loads_under_any_content_type_compressed_or_chunked(http, fresh, content_type, send):
    headers = {"Content-Type": content_type} if content_type else {}
    loaded = ok(http.put(fresh, content=send(b"source,target\na,b\nb,c\n"), headers=headers), 201)
    assert (loaded["vertices"], loaded["edges"]) == (3, 2)


def test_load_options_come_from_the_query(http, fresh):
    options = {"delimiter": "|", "header": "true", "source": "3", "target": "y"}
    ok(http.put(fresh, params=options, content=b"x|y|z\n1|2|3\n"), 201)
    assert ok(http.get(f"{fresh}/neighbor?v=3&i=0"))["neighbor"] == 2


def test_a_path_that_a_request_names_is_never_opened(http, fresh, tmp_path):
    file = tmp_path / "edges.csv"
    file.write_text("1,2\n2,3\n3,4\n")
    assert ok(http.put(fresh, params={"filename": str(file)}, content=b"7,8\n"), 201)["edges"] == 1
    refused(http.put(f"{fresh}b", json=str(file)), 422, "invalid-request")


def test_a_bad_file_names_its_line_and_leaves_nothing(http, fresh):
    response = http.put(fresh, content=b"1 2\n2 3\n3\n4 5\n")
    assert "line 3" in refused(response, 422, "invalid-file")
    assert response.json()["line"] == 3
    refused(http.get(fresh), 404, "graph-not-found")


def test_a_form_upload_is_told_what_to_send(http, fresh):
    assert "curl -T" in refused(http.put(fresh, files={"file": b"1,2\n"}), 422, "invalid-request")


def test_a_name_in_use_is_refused_before_the_body_is_sent(server, graph):
    with Wire(server) as wire:
        assert "replace" in refused(wire.head("PUT", graph, "Content-Length: 999").answer(), 409, "already-exists")


def test_replace_makes_the_next_version(http, graph):
    replaced = ok(http.put(f"{graph}?replace=true", content=b"1 2\n"), 201)
    assert (replaced["version"], replaced["edges"]) == (1, 1)


def test_an_upload_that_is_cut_off_loads_nothing(server, http, fresh):
    with Wire(server) as wire:
        wire.begin_body("PUT", fresh, 100).send("1 2\n2 3\n")
    assert load(http, fresh, [[5, 6]])["edges"] == 1


def test_neighbors_are_those_of_the_graph(http, graph, karate):
    answers = [ok(http.get(f"{graph}/neighbor", params={"v": 0, "i": i})) for i in range(karate.degree[0] + 1)]
    assert {answer["degree"] for answer in answers} == {karate.degree[0]}
    assert answers.pop()["neighbor"] is None
    assert sorted(answer["neighbor"] for answer in answers) == sorted(karate[0])


def test_samples_are_edges_and_vary(http, graph, karate):
    samples = {(sample["u"], sample["v"]) for sample in (ok(http.get(f"{graph}/sample")) for _ in range(20))}
    assert len(samples) > 1
    assert all(karate.has_edge(*sample) for sample in samples)


def test_a_trillion_edges_can_be_asked_but_not_listed(http, fresh):
    assert ok(http.put(fresh, json={"generator": "torus", "shape": [10**6, 500_000]}), 201)["edges"] == 10**12
    sample = ok(http.get(f"{fresh}/sample"))
    assert ok(http.get(f"{fresh}/views/matching/edge?u={sample['u']}&v={sample['v']}"))["probes"] > 0
    assert "LCA_MAX_COMPUTED_EDGES" in refused(http.get(f"{fresh}/views/matching/solution"), 413, "too-large")


def test_a_file_whose_line_breaks_curl_dropped_is_refused(http, fresh):
    def put(body, query=""):
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        return http.put(f"{fresh}?replace=true{query}", content=body, headers=headers)

    assert "curl -T" in refused(put(b"source,target1,22,33,4"), 422, "invalid-file")
    for body in b"1 2", b"1 2 3 4\n", b'{"edges": [[1, 2]], "vertices": [3, 4]}':
        assert ok(put(body), 201)["edges"] == 1
    assert ok(put(b"1 2 3 4", "&format=edgelist"), 201)["edges"] == 1
