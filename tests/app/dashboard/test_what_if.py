import networkx as nx
from playwright.sync_api import expect

from tests import reference
from tests.app.dashboard.tab import csv_rows, expect_difference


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


def test_a_dry_run_of_an_edge_that_has_changed_since_is_not_applied(tab, graph):
    tab.open("what-if")
    tab.press("Random removal")
    expect(tab.region("Dry run")).to_be_visible()
    graph.edit(update=[(tab.params["u"], tab.params["v"], 2)])
    tab.allow(409)
    tab.press("Apply this edit")
    tab.expect_error("has changed from 1.0 to 2.0")
    assert (graph.info().version, graph.info().edges) == (1, 254)
    tab.press("Repeat the dry run")
    tab.press("Apply this edit")
    tab.expect_text("now at version 2")


def test_a_lost_reply_is_not_known_and_a_retry_stores_the_edit_once(tab, bids):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    tab.allow("net::ERR_FAILED")
    tab.open("what-if", edit="remove", u="ana", v="p1")
    tab.expect_text("Nothing has been stored yet")
    tab.page.route("**/edits", lose_the_reply, times=1)
    tab.press("Apply this edit")
    tab.expect_error("not known")
    expect(tab.region("Dry run")).not_to_contain_text("Nothing has been stored")
    assert bids.info().version == 1
    tab.press("Try again")
    tab.expect_text("Applied. The graph is now at version 1.")


def test_spaces_are_trimmed_and_a_new_vertex_is_warned_of_and_can_be_undone(tab, bids):
    tab.allow(404)
    tab.open("what-if", edit="add")
    tab.fill({"Vertex": "ana ", "Other end of the edge": " P2", "Weight": "1,000"})
    tab.press("Dry run")
    warning = "P2 is not in the graph, so this edit would add a new vertex. Did you mean p2?"
    expect(tab.region("Dry run").locator(".warning")).to_have_text([warning])
    tab.page.get_by_role("button", name="Apply this edit").dblclick()
    tab.expect_text("now at version 1")
    assert [(each.v, each.weight) for each in bids.neighbors("P2")] == [("ana", 1000)]
    tab.press("Undo")
    tab.expect_text("Undone")
    assert (bids.info().version, list(bids.find("p"))) == (2, ["p1", "p2"])


def test_an_edge_that_is_added_again_is_not_silently_given_another_weight(tab, bids):
    tab.open("what-if", edit="remove", u="cy", v="p2")
    tab.expect_text("cy would stay, with no edges")
    tab.press("Apply this edit")
    tab.expect_text("now at version 1")
    tab.field("Edit").select_option("Add the edge")
    tab.press("Dry run")
    tab.expect_text("so it would weigh 1. It weighed 0.3 before it was removed.")


def set_hidden(tab, hidden):
    """A tab that is out of sight closes its feed, and takes it up again when it is back."""
    script = """value => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    if not hidden:
        tab.page.evaluate(script, hidden)
        return
    with tab.page.expect_event("requestfailed", lambda request: "/changes" in request.url):
        tab.page.evaluate(script, hidden)


def test_the_feed_of_a_whole_graph_view_names_all_its_versions_and_outlives_the_graph(tab, db):
    def load():
        created = db.create_graph("pairs", [(1, 2)])
        created.create_view("forest", "spanning-forest")
        return created

    titles = entries(tab, "Change feed").locator("strong")
    graph = load()
    tab.allow(404, 409)
    tab.open("what-if", view="forest")
    expect(tab.region("Change feed").locator(".tag")).to_have_text("live")
    graph.edit(add=[(2, 3)])
    expect(titles).to_have_text(["Version 1"])
    set_hidden(tab, True)
    for v in 3, 4, 5:
        graph.edit(add=[(v, v + 1)])
    set_hidden(tab, False)
    expect(titles).to_have_text(["Versions 2 to 4", "Version 1"])

    db.delete_graph("pairs")
    load().edit(add=[(7, 8)])
    expect(titles).to_have_text(["Version 1"])
    expect_difference(tab.region("Change feed"), set(), {(7, 8)})
    tab.expect_no_error()


def test_the_feed_shows_the_edits_of_others_once_each(tab, db, graph):
    graph.edit(add=[(1, 2)])
    tab.open("what-if")
    expect_difference(entries(tab, "Change feed"), set(), {(1, 2)})

    set_hidden(tab, True)
    graph.edit(add=[(v, -v) for v in range(10, 50)])
    set_hidden(tab, False)
    expect(entries(tab, "Change feed").locator("strong")).to_have_text(["Version 2", "Version 1"])
    newest = entries(tab, "Change feed").first
    expect(newest.locator("ins")).to_have_count(30)
    tab.press("Show the other 10")
    expect(newest.locator("ins")).to_have_count(40)
    rows = csv_rows(tab.download("Download this change"))
    assert rows == [["change", "u", "v"], *(["in", str(-v), str(v)] for v in range(49, 9, -1))]

    db.create_graph("novel", [(1, 2)], replace=True)
    expect(entries(tab, "Change feed").first).to_contain_text("the graph was replaced")
