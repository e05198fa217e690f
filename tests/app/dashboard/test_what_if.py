import networkx as nx
from playwright.sync_api import expect

from tests import reference
from tests.app.dashboard.tab import expect_difference


def matching(graph):
    return reference.greedy_matching(graph, 0)


def without(graph, edge):
    return nx.restricted_view(graph, [], [tuple(edge)])


def entries(tab, region):
    return tab.region(region).get_by_role("listitem")


def test_a_dry_run_stores_nothing_until_it_is_applied(tab, graph, novel):
    graph.create_view("better", "augmenting-matching")
    edge = next(edge for edge in matching(novel) if "Valjean" in edge)
    tab.open("ask", v="Valjean")
    tab.follow("What if their edge goes?")

    expect(entries(tab, "Dry run").locator("strong")).to_have_text(["matching", "better"])
    for phases, entry in enumerate(entries(tab, "Dry run").all(), 1):
        expect_difference(entry, *(reference.augmenting_matching(g, 0, phases) for g in (novel, without(novel, edge))))
    assert graph.info().version == 0

    tab.press("Apply this edit")
    expect(tab.region("Dry run")).to_contain_text("now at version 1")
    expect_difference(entries(tab, "Change feed"), matching(novel), matching(without(novel, edge)))
    assert graph.info().edges == 253

    tab.press("Dry run")
    expect(tab.page.get_by_text("is not an edge. There is nothing to change.")).to_be_visible()
    tab.field("Edit").select_option("Add the edge")
    tab.press("Dry run")
    expect_difference(entries(tab, "Dry run").first, matching(without(novel, edge)), matching(novel))
    tab.press("Apply this edit")
    expect(entries(tab, "Change feed").locator("strong")).to_have_text(["Version 2", "Version 1"])
    assert graph.info().edges == 254


def test_a_dry_run_that_is_out_of_date_is_not_applied(tab, graph):
    tab.open("what-if")
    tab.press("Random removal")
    expect(tab.region("Dry run")).to_be_visible()
    graph.edit(add=[("x", "y")])
    tab.allow(409)
    tab.press("Apply this edit")
    tab.expect_error("version 1")
    assert (graph.info().version, graph.info().edges) == (1, 255)


def test_the_feed_shows_the_edits_of_others_once_each(tab, db, graph):
    def set_hidden(hidden):
        tab.page.evaluate(
            """value => {
                Object.defineProperty(document, "hidden", { value, configurable: true });
                document.dispatchEvent(new Event("visibilitychange"));
            }""",
            hidden,
        )

    graph.edit(add=[(1, 2)])
    tab.open("what-if")
    expect_difference(entries(tab, "Change feed"), set(), {(1, 2)})

    with tab.page.expect_event("requestfailed", lambda request: "/changes" in request.url):
        set_hidden(True)
    graph.edit(add=[(v, -v) for v in range(10, 50)])
    set_hidden(False)
    expect(entries(tab, "Change feed").locator("strong")).to_have_text(["Version 2", "Version 1"])
    expect(entries(tab, "Change feed").first).to_contain_text("and 10 more")

    db.create_graph("novel", [(1, 2)], replace=True)
    expect(entries(tab, "Change feed").first).to_contain_text("the graph was replaced")
