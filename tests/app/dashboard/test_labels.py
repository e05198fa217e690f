"""A label is text wherever it is shown."""

import pytest
from playwright.sync_api import expect

from tests.app.dashboard.tab import csv_rows

MARKUP = "<img src=x onerror=alert(1)>"
LABELS = [MARKUP + '"it\'s" {a} %{x} `b` &amp; #?=+%20\\', "שלום\nאבג", "__proto__", "9" * 1000]


def test_awkward_labels_survive_a_link_an_answer_a_drawing_and_an_edit(tab, db):
    graph = db.create_graph("odd", [(label, f"{label}!") for label in LABELS])
    for version, label in enumerate(LABELS, 1):
        ends = [label, f"{label}!"]
        tab.open("ask", v=label)
        expect(tab.page.locator(".picture title")).to_have_text(ends)
        assert tab.region("Answer").locator(".label").all_text_contents() == ends
        assert tab.page.locator(".picture title").all_text_contents() == ends
        assert tab.page.locator(".reason").text_content() == graph.view().explain(label).reason
        assert tab.page.locator("main img").count() == 0
        assert tab.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        tab.follow("What if their edge goes?")
        tab.press("Apply this edit")
        newest = tab.region("Change feed").get_by_role("listitem").first
        expect(newest).to_contain_text(f"Version {version}")
        for place in tab.region("Dry run"), newest:
            assert sorted(place.locator("del .label").all_text_contents()) == ends
        assert tab.page.locator("main img").count() == 0
        assert tab.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert graph.info().edges == 0


def test_markup_is_text_in_a_preview_a_list_a_suggestion_a_change_and_the_history(tab, db):
    def expect_as_text(place):
        expect(place).to_contain_text(MARKUP)
        assert tab.page.locator("main img").count() == 0

    tab.open("load")
    tab.choose_file(f"{MARKUP}.csv", f"source,target,{MARKUP}\n{MARKUP},b,x\n")
    expect_as_text(tab.rows("First rows"))
    tab.fill({"Name": "odd"})
    tab.press("Load")
    tab.follow("Browse it")
    expect_as_text(tab.rows("Pairs"))
    tab.fill({"Find a vertex": "<"})
    expect_as_text(tab.page.get_by_role("listbox"))
    tab.page.keyboard.press("Escape")
    tab.correct(MARKUP, "b", by="Pin")
    expect_as_text(tab.region("Changes"))
    tab.press("Apply this edit")
    tab.press("Close")
    tab.follow("Graph")
    expect_as_text(tab.region("History"))
    assert db.graph("odd").neighbors(MARKUP)[0].mark == "pinned"


def test_a_downloaded_change_holds_no_formula(tab, db):
    db.create_graph("odd", [(1, 2)]).edit(add=[(f"={v}+1", f'"{v}"') for v in range(31)])
    tab.open("what-if")
    assert csv_rows(tab.download("Download this change"))[1] == ["in", '"0"', "'=0+1"]


def test_right_to_left_labels_keep_their_order(tab, db):
    db.create_graph("odd", [("אבג", "דהז")])
    tab.open("ask", u="אבג", v="דהז")
    for place in ".verdict", ".reason":
        first, second = (tab.page.locator(f"{place} bdi").nth(at).bounding_box() for at in (0, 1))
        assert first["x"] < second["x"]


@pytest.mark.parametrize("name", ["graph", "view", "v"])
def test_markup_in_a_link_is_text_in_the_error(tab, graph, name):
    tab.allow(404)
    tab.open("ask", **{name: MARKUP})
    tab.expect_error(MARKUP)
    assert tab.page.locator("main img").count() == 0
