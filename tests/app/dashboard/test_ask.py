"""Answers and their drawings, against the reference."""

import itertools
import re

import networkx as nx
import pytest
from playwright.sync_api import expect

import lca
from tests import reference
from tests.app.dashboard.tab import number

BOXES = "shapes => shapes.map(shape => shape.getBoundingClientRect().toJSON())"


def ask(tab, *ends):
    """Waits for the answer, and gives the edges of its drawing."""
    tab.fill({"Vertex": ends[0], **({"Other end of the edge": ends[1]} if ends[1:] else {})})
    tab.field("Vertex").press("Enter")
    expect(tab.page.locator(".picture .root title")).to_have_text(list(map(str, ends)))
    return tab.drawn_edges()


def expect_verdict(tab, member):
    expect(tab.region("Answer").locator(".badge")).to_have_text("Yes" if member else "No")


def expect_legible(tab):
    boxes = tab.page.locator(".picture :is(rect, .edge text, text.rest)").evaluate_all(BOXES)
    assert 1 <= len(boxes) <= 200
    assert min(box["height"] for box in boxes) >= 9
    for a, b in itertools.combinations(boxes, 2):
        assert a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]


def test_an_edge_is_drawn_with_what_decided_it(tab, graph, novel):
    matching = reference.greedy_matching(novel, 0)
    tab.open("ask")
    kinds = set()
    for u, v in list(novel.edges)[::40]:
        edges = ask(tab, u, v)
        explanation = graph.view().explain(u, v)
        ranks = {frozenset(step.path): step.rank for step in explanation.steps}
        ranks |= {frozenset((edge.u, edge.v)): edge.rank for edge in explanation.untouched}
        ranks[frozenset((u, v))] = explanation.rank
        expect_verdict(tab, {u, v} in matching)
        expect(tab.region("Answer")).to_contain_text(explanation.reason)
        tab.expect_figures({"Probes": explanation.probes})
        for kind, a, b, note in edges:
            kinds.add(kind)
            assert novel.has_edge(a, b)
            assert number(note) == pytest.approx(ranks[frozenset((a, b))], rel=0.05)
            if kind == "untouched":
                assert tuple(sorted((a, b))) not in explanation.dependencies
            else:
                assert (kind == "taken") == ({a, b} in matching)
        expect_legible(tab)
    assert kinds == {"taken", "rejected", "untouched"}

    strokes = tab.page.locator(".legend .line").evaluate_all(
        "lines => lines.map(line => getComputedStyle(line).strokeDasharray)"
    )
    assert len(set(strokes)) == 3
    tab.page.get_by_text("in order").click()
    expect(tab.page.get_by_role("table", name="Steps").locator("tbody tr")).to_have_count(len(explanation.steps))


def test_a_later_phase_draws_the_partner_that_it_gave(tab, graph, novel):
    graph.create_view("better", "augmenting-matching", phases=3)
    first, last = (reference.augmenting_matching(novel, 0, phases) for phases in (1, 3))
    tab.open("ask", view="better")
    for v, partner in sorted(map(sorted, last - first))[:4]:
        taken = [(a, b, note[:5]) for kind, a, b, note in ask(tab, v) if kind == "taken" and v in (a, b)]
        assert taken == [(v, partner, "phase")]
        expect(tab.region("Answer")).to_contain_text(f"Partner {partner}")
        expect_legible(tab)


def test_a_clustering_draws_its_pivots(tab, graph, novel):
    graph.create_view("clusters", "pivot-clustering")
    clusters = reference.pivot_clustering(novel, 0)
    tab.open("ask", view="clusters")
    for v in "Valjean", "Myriel", clusters["Marius"]:
        for kind, _, neighbor, _ in ask(tab, v):
            assert kind == "untouched" or (kind == "taken") == (clusters[neighbor] == neighbor)
        expect(tab.region("Answer").get_by_role("heading")).to_have_text(f"Vertex {v} is in the cluster {clusters[v]}")
        rank = re.search(r"has the rank ([\d.]+)\.", tab.region("What the query explored").inner_text())[1]
        assert float(rank) == pytest.approx(reference.rank(0, reference.VERTEX_TAG, v)[0] / 2**64, rel=0.05)
        assert clusters[v] in tab.page.locator(".picture .pivot title").all_text_contents()
    ask(tab, "Valjean", "Javert")
    expect_verdict(tab, clusters["Valjean"] == clusters["Javert"])


def test_a_hub_stays_legible_and_accounts_for_every_edge(tab, db):
    # Most of the larger side stays unmatched, and to learn that a query must decide every edge of the vertex.
    graph = db.create_graph("hub", nx.complete_bipartite_graph(40, 400))
    unmatched = min(set(range(40, 440)) - {v for edge in graph.view().solution().elements for v in edge})
    graph.create_view("capped", "greedy-matching", degree_threshold=100)
    tab.open("ask")
    for v, degree in (0, 400), (unmatched, 40):
        drawn = {b if a == str(v) else a for _, a, b, _ in ask(tab, v) if str(v) in (a, b)}
        expect(tab.page.locator(".picture text.rest")).to_have_text(f"{degree - len(drawn)} more edges")
        expect_legible(tab)
    expect(tab.region("What the query explored")).to_contain_text("decided edges are drawn")

    tab.field("View").select_option("capped")
    expect(tab.page.locator(".legend")).to_contain_text("Hidden by its degree")
    assert {kind for kind, *_ in tab.drawn_edges()} == {"rejected"}
    assert all(int(v) < 40 for v in tab.page.locator(".picture .hidden title").all_text_contents())
    expect(tab.page.locator(".picture .hidden")).to_have_count(len(tab.drawn_edges()))


def test_the_edges_that_stand_for_a_degree_are_not_counted_as_decided(tab, db):
    db.create_graph("star", nx.star_graph(30)).create_view("capped", "greedy-matching", degree_threshold=10)
    tab.open("ask", view="capped")
    for ends in (30,), (0, 30):
        assert [kind for kind, *_ in ask(tab, *ends)] == ["rejected"]
        expect(tab.region("What the query explored")).not_to_contain_text("are drawn")


def test_the_share_of_the_graph_is_given_with_its_whole(tab, db):
    probes = db.create_graph("ring", nx.cycle_graph(100)).view().vertex(0).probes
    tab.open("ask", v=0)
    expect(tab.region("Answer")).to_contain_text("all of it takes 300")
    assert number(tab.figure("Share of the graph").inner_text()) == pytest.approx(probes / 3, rel=0.05)


def test_random_questions_work_on_a_torus_with_labels_past_2_to_the_53(tab, db):
    view = db.create_graph("torus", lca.Torus([2**30, 2**30])).view()
    tab.open("ask")
    for words, names in ("Random edge", "uv"), ("Random vertex", "v"):
        tab.press(words)
        expect(tab.page.locator(".picture .root")).to_have_count(len(names))
        ends = [tab.params[name] for name in names]
        expect(tab.page.locator(".picture .root title")).to_have_text(ends)
        expect(tab.region("Answer")).to_contain_text(view.explain(*ends).reason)
        expect_legible(tab)

    neighbor = tab.page.locator(".picture a:not(.root)").first
    label = neighbor.locator("title").text_content()
    neighbor.press("Enter")
    expect(tab.field("Vertex")).to_have_value(label)
    expect_verdict(tab, view.vertex(label).member)


def test_a_view_is_asked_only_what_it_can_answer(tab, graph, novel):
    graph.create_view("cover", "vertex-cover")
    graph.create_view("forest", "spanning-forest")
    tab.open("ask", graph="novel", view="forest", u="Javert", v="Valjean")
    expect_verdict(tab, {"Javert", "Valjean"} in reference.spanning_forest(novel, 0))
    expect(tab.page.get_by_role("button", name="Random")).to_have_text(["Random edge"])

    tab.field("View").select_option("cover")
    expect(tab.page.get_by_role("button", name="Random")).to_have_text(["Random vertex"])
    expect(tab.region("Answer")).to_contain_text("Vertex Javert")
    expect_verdict(tab, "Javert" in reference.vertex_cover(novel, 0))


def test_a_refusal_shows_its_detail(tab, graph):
    with pytest.raises(lca.EdgeNotFoundError) as refusal:
        graph.view().explain("Valjean", "Napoleon")
    tab.allow(404)
    tab.open("ask", u="Valjean", v="Napoleon")
    tab.expect_error(refusal.value.detail)
    ask(tab, "Valjean", "Javert")
    expect(tab.page.get_by_role("alert")).to_have_count(0)


def test_a_scored_view_is_drawn_on_the_page(tab, db):
    graph = db.create_graph("pairs", [("ana", "bo", 0.9), ("bo", "cy", 0.8), ("cy", "di", 0.3)])
    graph.create_view("links", "weighted-matching")
    graph.create_view("groups", "average-clustering")
    tab.open("ask", view="links")
    assert sorted(ask(tab, "cy")) == [
        ["rejected", "cy", "bo", "0.8"],
        ["taken", "bo", "ana", "0.9"],
        ["taken", "cy", "di", "0.3"],
    ]
    assert set(tab.page.locator(".picture .full title").all_text_contents()) == {"cy", "bo"}

    tab.field("View").select_option("groups")
    expect(tab.page.locator(".picture .mean")).to_have_text(["0.4", "0.3"])
    tab.page.locator(".picture").get_by_role("link", name="ana").click()
    expect(tab.page.locator(".picture .cluster .member")).to_have_text(["ana", "bo"])
    tab.page.get_by_text("in order").click()
    expect(tab.page.get_by_role("table", name="Steps")).to_contain_text("Merged")
