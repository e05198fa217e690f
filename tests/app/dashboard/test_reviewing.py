"""Close calls, records and decisions."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.app.dashboard.tab import NAME, csv_rows

MARKUP = "<img src=x onerror=alert(1)>"
SCORES = [("a1", "b1", 0.9), ("a1", "b9", 0.89), ("a2", "b2", 0.6), ("a3", "b3", 0.7), ("a4", "b4", 0.8)]
RECORDS = [("a1", "Ana Diaz", "Lyon"), ("b1", "Anna Diaz", "Lyon"), ("b9", MARKUP, "Oslo")]


def load_people(db):
    """Its closest calls are a1 and b1, a2 and b2, a3 and b3, and a4 and b4."""
    graph = db.create_graph("people", SCORES)
    graph.load_records(pd.DataFrame(RECORDS, columns=["id", "name", "city"]))
    graph.create_view("links", "weighted-matching", min_weight=0.5)
    return graph


@pytest.fixture
def people(db):
    return load_people(db)


def expect_call(tab, *ends):
    expect(tab.region("Close call").locator("thead a")).to_have_text(list(ends))


def in_force(graph):
    return [(each.kind, each.u, each.by, each.comment) for each in graph.decisions(in_force=True)]


def test_close_calls_are_decided_with_keys(tab, people):
    keyboard, call = tab.page.keyboard, tab.region("Close call")
    tab.allow(409)
    tab.forget_name()
    tab.open("review")
    expect_call(tab, "a1", "b1")
    expect(call.locator("mark")).to_have_text(["Ana", "Anna"])
    expect(call).to_contain_text("Weight 0.9Margin 0.01")
    expect(call.get_by_role("list", name="Instead")).to_contain_text(f"b9, weight 0.89{MARKUP} · Oslo")

    keyboard.type(f"c{MARKUP} is sure\ns")
    expect(tab.field("Your name")).to_be_focused()
    keyboard.type("Kim Sand\n")
    expect_call(tab, "a2", "b2")
    keyboard.type("cslip\nd")
    tab.expect_text("2 decisions made")
    keyboard.press("u")
    expect_call(tab, "a2", "b2")
    tab.expect_text("1 decision made")
    expect(tab.field("Comment")).to_have_value("slip")
    assert in_force(people) == [("pin", "a1", "Kim Sand", f"{MARKUP} is sure")]

    for key, ends in ("k", "3"), ("u", "2"), ("k", "3"):
        keyboard.press(key)
        expect_call(tab, f"a{ends}", f"b{ends}")
    tab.press_by_keys("Why?", "link")
    expect(tab.region("Answer")).to_be_visible()
    tab.page.go_back()
    expect_call(tab, "a3", "b3")
    tab.expect_text("1 decision made")
    people.edit(forbid=[("a3", "b3")], by="Lee")
    keyboard.press("s")
    tab.expect_error("has changed from unmarked to forbidden")
    expect_call(tab, "a4", "b4")
    keyboard.type("s\nd")
    tab.press_by_keys("Show the 1 skipped pair again")
    expect_call(tab, "a2", "b2")
    assert in_force(people)[:2] == [("forbid", "a4", "Kim Sand", None), ("forbid", "a3", "Lee", None)]

    tab.press_by_keys("All decisions", "link")
    expect(tab.rows("Decisions")).to_have_count(5)
    tab.tab_to(tab.field("Only those in force"))
    keyboard.press("Space")
    expect(tab.rows("Decisions")).to_contain_text(["Kim Sand", "Lee", f"{MARKUP} is sure"])
    keyboard.press("Shift+Tab")
    keyboard.press("Shift+Tab")
    keyboard.type("b1\n")
    expect(tab.rows("Decisions")).to_have_count(1)
    expect(tab.rows("Decisions")).to_contain_text(["pinneda1Ana Diaz · Lyonb1Anna Diaz · Lyon"])
    assert [row[:3] for row in csv_rows(tab.download("CSV"))[1:]] == [["pin", "a1", "b1"]]
    tab.field("About the vertex").focus()
    for name in "Take back", "Go to the changes", "Apply this edit":
        tab.press_by_keys(name)
    tab.expect_text("No decision fits.")
    assert next((each.kind, each.by) for each in people.decisions("b1")) == ("unmark", "Kim Sand")
    expect(tab.page.locator("main img")).to_have_count(0)


def test_take_back_of_a_decision_that_fails_leaves_the_one_before_and_notes_stay(tab, people):
    people.edit(pin=[("a1", "b1")])
    tab.allow(409)
    tab.open("review", view="links")
    expect_call(tab, "a2", "b2")
    people.edit(pin=[("a2", "b9")], by="Lee")
    tab.page.keyboard.press("s")
    expect_call(tab, "a3", "b3")
    tab.page.keyboard.press("d")
    tab.expect_text("2 decisions made")
    expect(tab.region("Progress").locator(".notice")).to_contain_text(["more pins than"])

    expect_call(tab, "a4", "b4")
    people.edit(forbid=[("a4", "b4")], by="Lee")
    held = tab.hold_next("edits")
    tab.page.keyboard.type("su")
    held().continue_()
    tab.press("Go on")
    expect(tab.region("Progress").get_by_role("listitem")).to_contain_text(["a3", "a2"])
    expect(tab.region("Progress").get_by_role("listitem")).to_have_count(2)
    assert in_force(people)[:2] == [("forbid", "a4", "Lee", None), ("forbid", "a3", NAME, None)]


def test_the_next_call_waits_for_no_reply_and_a_lost_one_follows_the_person_until_it_is_stored(phone, people):
    tab = phone
    tab.allow("net::ERR_FAILED")
    tab.open("review", view="matching")
    tab.follow("Open links")
    expect_call(tab, "a1", "b1")
    held = tab.hold_next("edits")
    tab.press("Different")
    expect_call(tab, "a2", "b2")
    tab.press("Same")
    expect_call(tab, "a3", "b3")
    held().fetch()
    held().abort()
    tab.expect_error("not known")
    expect(tab.page.get_by_role("button", name="Same")).to_be_disabled()

    tab.open("browse", v="a1")
    expect(tab.rows("Records")).to_have_text(["nameAna Diaz", "cityLyon"])
    expect(tab.rows("Partners")).to_contain_text([f"b9{MARKUP} · Oslo"])
    expect(tab.page.get_by_role("button", name="Try again")).to_be_in_viewport()
    assert len(people.decisions().decisions) == 1
    tab.press("Try again")
    tab.expect_text("2 decisions made")
    assert [(each.kind, each.u) for each in people.decisions()] == [("pin", "a2"), ("forbid", "a1")]

    people.create_view("groups", "average-clustering")
    tab.open("ask", view="groups", u="a1", v="b1")
    expect(tab.region("Records").locator("mark")).to_have_text(["Ana", "Anna"])
    expect(tab.page.locator(".picture")).to_contain_text(f"b9{MARKUP} · Oslo")
