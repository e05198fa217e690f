"""What only a client does to read back: follow pages, download a file, and travel as a pickle."""

import asyncio
import io
import pickle

import pytest

import lca
from lca.client import pages
from tests.client.gateway import answer, cut_at, lose_answer, pass_on

STAR = [(0, leaf) for leaf in range(1, 8)]


def test_pages_are_followed_at_one_version(db, gateway, monkeypatch):
    monkeypatch.setattr(pages, "ITEMS_PER_REQUEST", 3)
    graph = db.create_graph("g", STAR)

    def edit_first(exchange):
        gateway.upstream.post("/v1/graphs/g/edits", json={"remove_vertices": [7]}).raise_for_status()
        pass_on(exchange)

    gateway.expect(pass_on, lose_answer, edit_first)
    found = graph.neighbors(0)
    assert ([each.v for each in found], found.next, found.version) == (list(range(1, 8)), None, 0)
    assert len(gateway.seen) == 4
    assert graph.find().vertices == list(range(7))


def test_a_download_that_breaks_starts_again_in_a_path_but_not_in_an_open_file(db, gateway, tmp_path):
    graph = db.create_graph("g", STAR)
    gateway.expect(cut_at(b"0,3"))
    graph.export_to(tmp_path / "g.csv")
    assert (tmp_path / "g.csv").read_text().split() == ["source,target,weight", *(f"0,{v},1" for _, v in STAR)]
    gateway.expect(cut_at(b"0,3"))
    with pytest.raises(lca.StoreUnavailableError, match="broke before the answer was whole"):
        graph.export_to(io.BytesIO(), "csv")
    assert [file.name for file in tmp_path.iterdir()] == ["g.csv"]


def test_a_gateways_own_page_is_not_taken_for_an_export(graph, gateway, tmp_path):
    gateway.expect(answer(200, b"<html>Please sign in</html>"))
    with pytest.raises(lca.StoreUnavailableError, match="did not answer as an lca service does"):
        graph.export_to(tmp_path / "g.json")
    assert list(tmp_path.iterdir()) == []


def test_a_sync_and_a_revert_whose_answers_are_lost_are_made_once(graph, gateway):
    gateway.expect(pass_on, lose_answer)
    assert graph.sync([(3, 4)]).changes["matching"].added == [(3, 4)]
    gateway.expect(lose_answer)
    assert graph.revert(0).changes["matching"].added == [(1, 2)]
    assert [each.version for each in graph.history()] == [0, 1, 2]


def test_a_pickle_carries_the_key_and_outlives_its_client(empty_service):
    url = empty_service(write_keys="writer", read_keys="reader")
    with lca.Client(url, api_key="writer") as client:
        graph = client.create_graph("g", [(1, 2)])
        pickled = pickle.dumps([client, graph, graph.view()])
    client, graph, view = pickle.loads(pickled)
    assert graph.edit(add=[(3, 4)]).version == client.graph("g").version == 1
    assert (view.algorithm, view.vertex(3).partner) == ("greedy-matching", 4)

    async def ask():
        async with lca.AsyncClient(url, api_key="writer") as client:
            view = await (await client.graph("g")).view()
            copy, view = pickle.loads(pickle.dumps([client, view]))
        async with copy:
            return await view.vertex(4)

    assert asyncio.run(ask()).partner == 3
