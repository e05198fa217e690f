"""Working beside others: the tray against a colleague's edits, and links that keep their version."""

from playwright.sync_api import expect

from tests.app.dashboard.tab import expect_difference


def mark(graph, u, v):
    return next(each.mark for each in graph.neighbors(u) if each.v == v)


def test_a_waiting_change_does_not_overrule_a_colleague_unseen(tab, bids):
    tab.allow(409)
    tab.open("browse", v="ana")
    expect(tab.field("View").locator("option")).to_have_text(["best", "matching (ignores weights)"])
    expect(tab.field("View")).to_have_value("best")
    tab.correct("ana", "p2", by="Pin")
    tab.expect_text("Nothing has been stored yet")
    bids.edit(forbid=[("ana", "p2")])
    tab.refresh()
    tab.field("View").select_option("matching")
    tab.expect_error("has changed from unmarked to forbidden")
    expect(tab.page.get_by_role("button", name="Apply this edit")).to_have_count(0)

    tab.press("Keep my change")
    tab.expect_text("Nothing has been stored yet")
    bids.edit(add=[("dev", "p3", 0.5)])
    tab.press("Apply this edit")
    tab.expect_text("Applied. The graph is now at version 3.")
    assert mark(bids, "ana", "p2") == "pinned"
    tab.press("Undo")
    tab.expect_text("Undone")
    assert (mark(bids, "ana", "p2"), bids.neighbors("dev").degree) == ("forbidden", 1)


def test_a_change_that_is_added_from_a_dry_run_is_as_old_as_the_dry_run(tab, bids):
    tab.allow(409)
    tab.open("what-if", edit="pin", u="ana", v="p2")
    tab.expect_text("Nothing has been stored yet")
    bids.edit(forbid=[("ana", "p2")])
    tab.refresh()
    tab.press("Add to the changes")
    tab.expect_error("has changed from unmarked to forbidden")


def test_the_tray_on_a_phone_through_a_cancel_a_refusal_and_a_lost_reply(phone, bids):
    tab = phone
    tab.allow("net::ERR_FAILED", 422)
    tab.open("browse", v="cy")
    tab.hold_next("edits")
    tab.correct("cy", by="Set capacity")
    tab.page.keyboard.type("many\n")
    tray = tab.region("Changes")
    assert tray.bounding_box()["height"] < 100
    tab.press("Show", tray)
    tab.press("Cancel")
    tab.press("Repeat the dry run")
    expect(tab.page.get_by_role("alert")).to_have_text("In a capacity, 'many' is not a number.")
    tab.press("Discard")
    tab.press("Discard them")
    expect(tray).to_be_hidden()

    tab.correct("cy", "p2", by="Pin")
    tab.press("Show", tray)
    tab.expect_text("Nothing has been stored yet")
    tab.page.route("**/edits", lambda route: (route.fetch(), route.abort()), times=1)
    tab.press("Apply this edit")
    tab.expect_error("not known")
    tab.page.reload()
    expect(tray).to_contain_text("If you applied this and no reply came, it was stored.")
    assert mark(bids, "cy", "p2") == "pinned"


def test_a_dry_run_and_an_undo_show_what_moves_and_a_forbid_says_that_it_splits_nothing(tab, bids):
    bids.create_view("joined", "components")
    bids.create_view("plan", "optimal-assignment", capacity=2)
    tab.open("what-if", view="joined", edit="forbid", u="ana", v="p2")
    tab.expect_text("would still share a cluster in joined")
    tab.press("Show what moves in plan")
    moves = tab.region("Dry run").locator(".outlet", has_text="plan")
    expect_difference(moves, {("ana", "p2")}, {("cy", "p2")})
    expect(moves).to_contain_text("changes by -0.4. It goes from 3 to 2.6.")

    bids.edit(forbid=[("ana", "p2")])
    tab.open("graph")
    tab.press("Undo")
    tab.press("Show what moves in plan")
    moves = tab.region("Undo").locator(".outlet", has_text="plan")
    expect_difference(moves, {("cy", "p2")}, {("ana", "p2")})
    expect(moves).to_contain_text("changes by +0.4. It goes from 2.6 to 3.")
    tab.forget_name()
    tab.press("Undo version 1")
    tab.page.keyboard.type("Lee\n")
    tab.expect_text("Undone")
    assert next((each.kind, each.by) for each in bids.decisions()) == ("unmark", "Lee")


def test_links_and_a_reload_keep_the_graph_the_view_the_question_and_the_theme(tab, db, graph):
    question = {"graph": "novel", "view": "matching", "u": "Valjean", "v": "Javert"}
    db.create_graph("first", [(1, 2)])
    graph.create_view("other", "greedy-matching", seed=1)
    tab.open("ask", **question)
    tab.field("View").select_option("other")
    tab.follow("Overview")
    tab.follow("What if")
    expect(tab.field("Other end of the edge")).to_have_value("Javert")
    assert tab.params == question | {"view": "other"}

    tab.page.go_back()
    tab.page.go_back()
    tab.press("Dark theme")
    tab.page.reload()
    assert tab.is_dark()
    tab.press("Light theme")
    expect(tab.region("Answer")).to_contain_text(graph.view("other").explain("Valjean", "Javert").reason)
    tab.field("Graph").select_option("first")
    assert tab.params == {"graph": "first", "view": "matching"}
    tab.allow(404)
    db.delete_graph("first")
    tab.refresh()
    tab.expect_error("There is no graph named first")


def test_a_copied_link_keeps_its_version_until_that_is_gone(tab, db, bids):
    tab.allow(404, 409, 410)
    tab.open("ask", v="ana")
    tab.press("Copy link")
    shared = tab.field("Link").input_value()
    assert shared.endswith(bids.info().cursor)

    def follow():
        tab.open("ask", graph="-")
        tab.page.goto(shared)

    bids.edit(forbid=[("ana", "p1")])
    follow()
    expect(tab.region("Answer")).to_contain_text("Partner p1")
    bids.compact(1)
    follow()
    tab.expect_text("no longer kept")
    tab.press("Show the latest")
    expect(tab.region("Answer")).to_contain_text("Partner p2")

    db.delete_graph("bids")
    db.create_graph("bids", [("ana", "p9", 1)]).create_view("best", "weighted-matching")
    follow()
    tab.expect_text("another graph that had this name")


def test_what_others_change_is_shown_as_it_is(tab, db):
    graph = db.create_graph("papers", [(f"Part {v}: a study", f"reader {v}", 1) for v in range(150)])
    graph.edit(pin=[(f"Part {v}: a study", f"reader {v}") for v in range(150)])
    tab.allow(404)
    tab.open("graph")
    tab.expect_text("150 marks changed")
    tab.follow("Views")
    tab.field("Algorithm").select_option("weighted-matching")
    expect(tab.region("Create a view").locator("label", has_text="capacity")).to_have_text(["capacity"])

    tab.open("browse")
    tab.expect_text("The pairs of matching")
    graph.delete_view("matching")
    graph.create_view("matching", "pivot-clustering")
    tab.refresh()
    tab.expect_text("The clusters of matching")

    db.create_graph("other", [(1, 2)])
    tab.open("overview")
    expect(tab.region("other")).to_be_visible()
    db.delete_graph("other")
    tab.refresh()
    assert tab.region("other").count() == 0
