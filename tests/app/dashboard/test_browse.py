"""Reading a solution and a graph, and the page of a graph."""

import contextlib
import json
import sqlite3

import networkx as nx
import pytest
from playwright.sync_api import expect

import lca
from tests import reference
from tests.app.dashboard.tab import labels_in
from tests.servers import running_server


def test_the_pages_of_a_view_hold_all_its_pairs(tab, graph, novel):
    matching = reference.greedy_matching(novel, 0)
    tab.open("browse")
    tab.expect_text(f"{len(matching)} pairs.")
    first = labels_in(tab.rows("Pairs"))
    tab.follow("Next")
    tab.expect_text("Page 2")
    second = labels_in(tab.rows("Pairs"))
    assert len(first + second) == len(matching)
    assert set(map(frozenset, first + second)) == matching
    expect(tab.page.get_by_role("button", name="Next")).to_be_disabled()

    tab.open("overview")
    tab.open("browse", page=2)
    tab.expect_text("Page 2")
    assert labels_in(tab.rows("Pairs")) == second


def test_a_cluster_leads_to_its_members_and_their_neighbours(tab, db):
    graph = db.create_graph("people", [("ana", "anna", 0.9), ("anna", "Ána", 0.8), ("ana", "bo", 0.1)])
    graph.edit(forbid=[("anna", "bo")], capacities={"anna": 2})
    graph.create_view("entities", "components", min_weight=0.5)
    tab.open("browse", view="entities")
    tab.expect_text("2 clusters.")
    assert labels_in(tab.rows("Clusters")) == [
        [each.cluster, *each.members] for each in graph.view("entities").clusters()
    ]
    tab.field("Size of cluster").select_option("2")
    expect(tab.rows("Clusters")).to_have_count(1)
    tab.expect_text("1 cluster of 2 or more members.")

    tab.follow("anna")
    expect(tab.rows("Members")).to_contain_text(["ana0.9", "Ána0.8"])
    expect(tab.rows("Neighbours")).to_contain_text(["ana0.9", "Ána0.8", "bono edgeforbidden"])
    expect(tab.region("Vertex")).to_contain_text("Capacity 2")

    tab.fill({"Find a vertex": " AN"})
    expect(tab.page.get_by_role("listbox").get_by_role("option")).to_have_text(["ana", "anna", "Ána"])
    tab.page.get_by_role("option", name="Ána").click()
    tab.press("Show")
    expect(tab.rows("Neighbours")).to_contain_text(["anna0.8"])

    tab.fill({"Find a vertex": "B"})
    tab.field("Find a vertex").press("Enter")
    expect(tab.rows("Neighbours")).to_contain_text(["ana0.1"])
    tab.open("ask", view="entities", v="anna")
    expect(tab.region("Answer").get_by_role("heading")).to_have_text("Vertex anna is in the cluster ana")


def test_the_weight_of_a_pair_of_hubs_is_found_past_their_first_neighbours(tab, db):
    spokes = [(hub, v, 1) for hub in ("x", "y") for v in range(300)]
    db.create_graph("hubs", [*spokes, ("x", "y", 7.5)]).create_view("best", "weighted-matching")
    tab.open("browse", view="best")
    expect(tab.rows("Pairs")).to_contain_text(["xy7.5"])


def test_the_neighbours_of_a_hub_come_best_first_when_that_is_asked_for(tab, db):
    db.create_graph("hub", [("hub", v, v * 7 % 20_011) for v in range(20_011)])
    best = sorted(range(20_011), key=lambda v: -(v * 7 % 20_011))[:20]
    tab.open("browse", v="hub")
    expect(tab.rows("Neighbours").locator(".label")).to_have_text([str(v) for v in range(20)])
    tab.follow("Put the best first")
    expect(tab.rows("Neighbours").locator(".label")).to_have_text([str(v) for v in best])


def test_a_link_asks_about_its_version_and_an_old_answer_says_so(tab, bids):
    tab.open("ask", view="best")
    tab.fill({"Vertex": "ana "})
    tab.press("Ask")
    expect(tab.region("Answer")).to_contain_text("Partner p1")
    bids.edit(forbid=[("ana", "p1")])
    tab.expect_text("This is from version 0. The graph is now at version 1.")
    tab.press("Show the latest")
    expect(tab.region("Answer")).to_contain_text("Partner p2")

    tab.open("ask", view="best", v="ana", version=0)
    expect(tab.region("Answer")).to_contain_text("Partner p1")
    tab.follow("Its neighbours")
    expect(tab.rows("Neighbours").first).to_contain_text("p1 partner")
    tab.press("Show the latest")
    expect(tab.rows("Neighbours").first).to_contain_text("forbidden")


def test_a_graph_is_exported_and_its_history_is_listed(tab, db):
    graph = db.create_graph("path", nx.path_graph(3))
    for v in range(3, 14):
        graph.edit(add=[(0, v, 0.5)])
    versions = tab.region("History").locator(".entries > li")
    tab.open("graph")
    tab.expect_figures({"Edges": 13, "Version": 11, "Rows read": 2})
    expect(versions).to_have_count(10)
    expect(versions.first).to_contain_text("13 was added, with the weight 0.5")
    tab.press("Earlier versions")
    expect(versions.locator("strong")).to_have_text([f"Version {number}" for number in range(11, -1, -1)])
    assert len(json.loads(tab.download("JSON").path().read_text())["edges"]) == 13


@pytest.mark.soak
def test_an_attached_graph_is_shown_and_offers_no_edits(own_tab, tmp_path):
    tab, file = own_tab, tmp_path / "shop.db"
    with contextlib.closing(sqlite3.connect(file)) as shop:
        shop.executescript(
            "create table pairs(a text, b text); create index by_a on pairs(a); create index by_b on pairs(b);"
            "insert into pairs values ('ana', 'bo');"
        )
    with running_server(":memory:", env={"LCA_DATABASE_SHOP": f"sqlite:///{file}"}) as server:
        with lca.Client(server.url) as db:
            db.attach_graph("shop", lca.Table("shop", "pairs", source="a", target="b"))
        tab.url = server.url
        for page, question, words in [
            ("overview", {}, "attached, version 0"),
            ("graph", {}, "This graph is attached"),
            ("views", {}, "Create a view"),
            ("what-if", {}, "edited in its own database"),
            ("browse", {}, "not listed in pages"),
            ("ask", {"v": "ana"}, "Partner bo"),
            ("browse", {"v": "ana"}, "bo partner"),
        ]:
            tab.open(page, **question)
            tab.expect_text(words)
            tab.expect_no_error()
            expect(tab.page.locator(".controls")).to_have_count(0)
        tab.page.goto("about:blank")


def test_a_view_and_a_graph_are_removed_after_a_confirmation(tab, db, bids):
    dialog = tab.page.get_by_role("dialog")
    tab.allow(404)
    tab.open("graph")
    tab.press("Remove this graph")
    for loss in "graph bids", "5 vertices, 5 edges", "best, matching":
        expect(dialog).to_contain_text(loss)
    tab.press("Cancel")

    tab.press("Remove", tab.page.get_by_role("listitem", name="best"))
    tab.press("Remove the view")
    tab.expect_figures({"Views": 1})
    assert bids.info().views == ["matching"]

    tab.press("Remove this graph")
    tab.press("Remove the graph")
    tab.expect_text("There are no graphs yet")
    assert db.graphs() == []
