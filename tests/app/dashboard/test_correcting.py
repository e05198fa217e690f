"""Correcting an answer where it is shown, and undoing that."""

from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

import lca
from tests.app.dashboard.tab import expect_difference, labels_in
from tests.redis_servers import running_redis
from tests.servers import running_server

BEST = {("ana", "p1"), ("bo", "p2")}
SWAPPED = {("ana", "p2"), ("bo", "p1")}


def pairs(graph):
    return set(graph.view("best").solution())


def effect_on(tab, view, region="Changes"):
    return tab.region(region).locator(".effects > li", has=tab.page.get_by_text(view, exact=True))


def test_several_changes_make_one_edit_which_can_be_undone(tab, bids):
    tab.open("browse", view="best")
    tab.correct("ana", "p1", by="Forbid")
    expect_difference(effect_on(tab, "best"), BEST, SWAPPED)
    expect(effect_on(tab, "matching")).to_contain_text("ignores marks")

    tab.fill({"Comment": "They share an office."})
    tab.follow("p2")
    tab.correct("p2", by="Set capacity")
    tab.page.keyboard.type("2\n")
    tab.correct("p2", "cy", by="Set weight")
    tab.page.keyboard.type("0.35\n")
    expect_difference(effect_on(tab, "best"), BEST, SWAPPED | {("cy", "p2")})
    expect(tab.region("Changes")).to_contain_text("1 weight changed")
    assert bids.info().version == 0

    tab.forget_name()
    tab.press("Apply this edit")
    tab.page.keyboard.press("Escape")
    tab.press("Apply this edit")
    assert bids.info().version == 0
    tab.page.keyboard.type(" Lee \n")
    expect(tab.rows("Partners")).to_contain_text(["ana0.7", "cy0.35"])
    assert {(each.by, each.comment) for each in bids.decisions()} == {("Lee", "They share an office.")}
    assert (bids.info().version, pairs(bids)) == (1, SWAPPED | {("cy", "p2")})

    tab.press("Undo")
    expect(tab.rows("Partners")).to_contain_text(["bo0.6"])
    row = bids.neighbors("p2")
    assert (pairs(bids), row.capacity, row[2].weight, bids.neighbors("ana")[0].mark) == (BEST, None, 0.3, None)


def test_an_undo_first_shows_what_else_would_be_lost(tab, bids):
    tab.allow(409)
    tab.open("ask", view="best", u="ana", v="p2")
    tab.correct("ana", "p2", by="Pin")
    tab.press("Apply this edit")
    expect(tab.region("Answer").locator(".tag")).to_have_text("pinned")
    bids.edit(add=[("dev", "p3", 0.5)])

    tab.press("Undo")
    expect(tab.region("Undo").get_by_role("listitem", name="Version 2")).to_contain_text("p3 was added")
    expect_difference(effect_on(tab, "best", "Undo"), SWAPPED | {("dev", "p3")}, BEST)
    assert bids.info().version == 2
    tab.press("Undo versions 1 to 2")
    tab.expect_text("Undone")
    assert (pairs(bids), bids.info().vertices) == (BEST, 5)

    tab.press("Close")
    tab.follow("Graph")
    tab.press("Undo", tab.page.get_by_role("listitem", name="Version 3"))
    tab.press("Undo version 3")
    tab.expect_figures({"Version": 4})
    assert pairs(bids) == SWAPPED | {("dev", "p3")}


def test_what_becomes_of_clusters_is_told_in_words(tab, db):
    graph = db.create_graph("people", [("a", "b", 0.9), ("c", "d", 0.9), ("b", "c", 0.1)])
    graph.create_view("entities", "average-clustering")
    tab.open("ask", view="entities", v="a")
    tab.correct("a", "b", by="Forbid")
    expect(tab.region("Changes")).to_contain_text("The cluster a splits into a and b.")
    tab.press("Drop")
    expect(tab.region("Changes")).to_be_hidden()

    tab.open("what-if", view="entities", edit="pin")
    tab.fill({"Vertex": "a", "Other end of the edge": "d"})
    tab.press("Add to the changes")
    tab.field("Edit").select_option("Pin the pair")
    tab.fill({"Vertex": "c"})
    tab.press("Add to the changes")
    tab.fill({"Other end of the edge": "b"})
    tab.press("Add to the changes")
    expect(tab.region("Changes")).to_contain_text("3 changes")
    expect(tab.region("Changes")).to_contain_text("The clusters a and c merge into a.")


def test_a_pair_is_found_and_corrected_with_the_keyboard_alone(tab, bids):
    keyboard = tab.page.keyboard

    tab.open("browse", view="best")
    tab.field("Find a vertex").focus()
    keyboard.type("an")
    expect(tab.page.get_by_role("option", name="ana")).to_be_visible()
    for key in "ArrowDown", "Enter", "Enter":
        keyboard.press(key)
    expect(tab.rows("Partners")).to_contain_text(["p10.9"])
    for name in "Forbid", "Go to the changes", "Apply this edit":
        tab.press_by_keys(name)
    tab.expect_text("now at version 1")
    assert pairs(bids) == SWAPPED
    tab.press_by_keys("Undo")
    tab.expect_text("Undone")
    assert pairs(bids) == BEST


@pytest.mark.parametrize("store", [pytest.param("folder", marks=pytest.mark.soak), "redis"])
def test_a_whole_job_goes_on_through_an_outage(own_tab, tmp_path, store):
    """On a folder the service restarts, and on Redis the store does."""
    tab = own_tab
    tab.allow("net::ERR_", 503)
    with ExitStack() as running:
        redis = store == "redis" and running.enter_context(
            running_redis(tmp_path, appendonly="yes", appendfsync="always")
        )
        server = running.enter_context(running_server(redis.url if redis else tmp_path))
        tab.url = server.url
        tab.open("load")
        tab.choose_file("bids.csv", "source,target,weight\nana,p1,0.9\nana,p2,0.7\nbo,p1,0.8\nbo,p2,0.6\n")
        tab.press("Load")
        tab.follow("Create a view")
        tab.field("Algorithm").select_option("weighted-matching")
        tab.fill({"Name": "best"})
        tab.press("Create")
        tab.page.get_by_role("listitem", name="best").get_by_role("link", name="Browse").click()
        tab.correct("ana", "p1", by="Forbid")
        expect_difference(effect_on(tab, "best"), BEST, SWAPPED)

        (redis or server).kill()
        tab.press("Apply this edit")
        tab.page.keyboard.type("Kim\n")
        expect(tab.region("Changes")).to_contain_text("not known")
        expect(tab.page.get_by_role("status")).to_have_text("Unavailable")
        if redis:
            redis.start()
        else:
            running.enter_context(running_server(tmp_path, port=server.port))
        expect(tab.page.get_by_role("status")).to_have_text("Live")
        tab.press("Try again")
        expect(tab.rows("Pairs").first).to_contain_text("anap2")
        with lca.Client(server.url) as db:
            assert set(map(tuple, labels_in(tab.rows("Pairs")))) == pairs(db.graph("bids")) == SWAPPED
            assert db.graph("bids").info().version == 1
        tab.page.goto("about:blank")
