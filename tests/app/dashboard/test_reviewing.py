"""Close calls, records and decisions."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import lca
from tests.app.dashboard.tab import csv_rows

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
    tab.open("review")
    expect_call(tab, "a1", "b1")
    expect(call.locator("mark")).to_have_text(["Ana", "Anna"])
    expect(call).to_contain_text("Weight 0.9Margin 0.01")
    expect(call.get_by_role("list", name="Instead")).to_contain_text(f"b9, weight 0.89{MARKUP} · Oslo")

    keyboard.press("s")
    keyboard.type("Kim Sand\nc")
    keyboard.type(f"{MARKUP} is sure\ns")
    expect_call(tab, "a2", "b2")
    keyboard.press("d")
    tab.expect_text("2 decisions made")
    keyboard.press("u")
    expect_call(tab, "a2", "b2")
    tab.expect_text("1 decision made")
    assert in_force(people) == [("pin", "a1", "Kim Sand", f"{MARKUP} is sure")]

    keyboard.press("k")
    expect_call(tab, "a3", "b3")
    people.edit(forbid=[("a3", "b3")], by="Lee")
    keyboard.press("s")
    tab.expect_error("has changed from unmarked to forbidden")
    expect_call(tab, "a4", "b4")
    keyboard.press("d")
    tab.press("Show the 1 skipped pair again")
    expect_call(tab, "a2", "b2")
    assert in_force(people)[:2] == [("forbid", "a4", "Kim Sand", None), ("forbid", "a3", "Lee", None)]

    tab.follow("All decisions")
    expect(tab.rows("Decisions")).to_have_count(5)
    tab.field("Only those in force").check()
    expect(tab.rows("Decisions")).to_contain_text(["Kim Sand", "Lee", f"{MARKUP} is sure"])
    tab.fill({"About the vertex": "b1"})
    tab.press("Show")
    expect(tab.rows("Decisions")).to_contain_text(["pinneda1Ana Diaz · Lyonb1Anna Diaz · Lyon"])
    assert [row[:3] for row in csv_rows(tab.download("CSV"))[1:]] == [["pin", "a1", "b1"]]
    tab.press("Take back")
    tab.press("Apply this edit")
    tab.expect_text("No decision fits.")
    assert next((each.kind, each.by) for each in people.decisions("b1")) == ("unmark", "Kim Sand")
    expect(tab.page.locator("main img")).to_have_count(0)


def test_the_next_call_waits_for_no_reply_and_a_lost_one_is_stored_once(phone, people):
    tab, held = phone, []
    tab.allow("net::ERR_FAILED")
    tab.open("review", view="matching")
    tab.follow("Open links")
    tab.fill({"Your name, to be stored with your decisions": "Kim"})
    tab.press("Continue")
    expect_call(tab, "a1", "b1")
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 360
    tab.page.route("**/edits", lambda route: held.append(route), times=1)
    tab.press("Different")
    expect_call(tab, "a2", "b2")
    while not held:
        tab.page.wait_for_timeout(10)
    held[0].fetch()
    held[0].abort()
    tab.press("Try again")
    tab.expect_text("1 decision made")
    assert len(people.decisions().decisions) == 1

    tab.open("browse", v="a1")
    expect(tab.rows("Records")).to_have_text(["nameAna Diaz", "cityLyon"])
    expect(tab.rows("Partners")).to_contain_text([f"b9{MARKUP} · Oslo"])
    tab.open("ask", u="a1", v="b1")
    expect(tab.region("Records").locator("mark")).to_have_text(["Ana", "Anna"])


def test_a_read_key_reads_the_new_pages_and_decides_nothing(own_tab, empty_service):
    tab = own_tab
    tab.url = empty_service(write_keys="pen", read_keys="eye")
    tab.allow(401)
    with lca.Client(tab.url, api_key="pen") as db:
        load_people(db).edit(pin=[("a4", "b4")])
        db.graph("people").create_view("groups", "components")
    buttons = tab.page.locator("main").get_by_role("button")
    tab.open("review")
    tab.field("Key").fill("eye")
    tab.field("Key").press("Enter")
    expect_call(tab, "a1", "b1")
    expect(buttons).to_have_text(["SkipK"])
    tab.page.keyboard.type("sk")
    expect_call(tab, "a2", "b2")
    tab.follow("Decisions")
    expect(tab.rows("Decisions")).to_have_count(1)
    expect(buttons).to_have_text(["Show", "Workbook", "CSV", "JSON", "Parquet", "Arrow"])
    tab.follow("Workloads")
    tab.press("Dry run")
    expect(tab.page.get_by_text("To apply it takes a write key")).to_be_visible()
    tab.follow("Quality")
    tab.choose_file("true.csv", "source,target\na1,b1\n")
    tab.expect_figures({"Recall": "1.000"})
    tab.open("ids", view="groups")
    tab.press("Dry run")
    expect(tab.page.get_by_text("To apply it takes a write key")).to_be_visible()
    expect(tab.page.get_by_role("button", name="Issue these ids")).to_have_count(0)
