"""From a file to what is handed on: a plan, a threshold, and ids."""

import json

import openpyxl
from lca.app.cli.commands.demo import _load
from lca.app.cli.demo_graphs import EXAMPLES
from playwright.sync_api import expect

from tests.app.dashboard.tab import csv_rows

BIDS = """source,target,weight
who:ana,paper:1,3
who:ana,paper:2,2
who:bo,paper:1,2.5
who:bo,paper:2,0.5
who:bo,paper:3,0.1
"""


def expect_to_fit(phone):
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_file_becomes_a_plan_that_is_explained_and_held(phone, db):
    tab = phone
    tab.open("load")
    tab.choose_file("bids.csv", BIDS)
    tab.press("Load")
    tab.press("Assign")
    tab.fill({"Fewest partners of each paper": 1})
    tab.press("Make the view")
    expect(tab.page.get_by_role("link", name="See the workloads")).to_be_visible()
    graph = db.graph("bids")
    assert set(graph.view("plan").solution()) == {("paper:1", "who:bo"), ("paper:2", "who:ana")}

    tab.follow("Load its records")
    tab.choose_file("papers.csv", "id,title\n1,Cuts\n2,Flows\n3,<b>Trees</b>\n")
    tab.field("Side").select_option("who")
    tab.press("Dry run")
    tab.expect_text("3 vertices added")
    tab.field("Side").select_option("paper")
    tab.press("Dry run")
    tab.press("Store these records")
    tab.expect_text("Stored 3 records")
    expect_to_fit(tab)

    tab.follow("Workloads")
    expect(tab.rows("Short")).to_have_text(["paper:3<b>Trees</b>0110\N{EN DASH}Why?"])
    expect(tab.rows("Workloads")).to_have_count(5)
    expect_to_fit(tab)
    saved = tab.download("Workbook", tab.page.get_by_role("group", name="Download the workloads"))
    with saved.path().open("rb") as book:
        assert openpyxl.load_workbook(book).active.max_row == 6
    tab.press("Dry run")
    tab.press("Hold this plan")
    tab.expect_text("Applied.")
    assert [each.v for each in graph.neighbors("who:ana") if each.held] == ["paper:2"]

    tab.rows("Short").get_by_role("link", name="Why?").click()
    expect(tab.region("Who has the scarce places").get_by_role("listitem")).to_have_count(2)
    tab.open("ask", view="plan", u="who:ana", v="paper:1")
    chain = tab.region("The chain of moves")
    expect(chain.get_by_role("list")).to_have_count(1)
    for kind, pairs in (
        ("enters", ["paper:1 who:ana", "paper:2 who:bo"]),
        ("leaves", ["paper:1 who:bo", "paper:2 who:ana"]),
    ):
        drawn = [json.loads(move.get_attribute("data-ends")) for move in chain.locator(f".{kind}").all()]
        assert sorted(" ".join(sorted(ends)) for ends in drawn) == pairs
    expect_to_fit(tab)


def test_clusters_are_scored_and_given_ids(phone, db):
    tab = phone
    tab.open("load")
    tab.choose_file("people.csv", "source,target,weight\na,b,0.9\nc,d,0.6\ne,f,0.3\n")
    tab.press("Load")
    tab.press("Deduplicate")
    tab.press("Make the view")
    tab.follow("Review its close calls")
    expect(tab.region("Close call")).to_contain_text("In one cluster nowWeight 0.6Margin 0.1")

    tab.follow("Quality")
    tab.choose_file("true.csv", "source,target\na,b\n")
    tab.expect_figures({"Precision": "0.500", "Recall": "1.000", "F1": "0.667"})
    plot = tab.chart("Precision, recall and F1 by threshold")
    expect(plot.locator(".scatterlayer .trace")).to_have_count(3)
    for threshold, f1 in plot.evaluate("({ data: [, , { x, y }] }) => x.map((each, at) => [each, y[at]])"):
        found = sum(weight >= threshold for weight in (0.9, 0.6, 0.3))
        assert round(f1, 6) == round(2 / (found + 1) if found else 0, 6)
    expect_to_fit(tab)

    graph = db.graph("people")
    tab.follow("Ids")
    tab.press("Dry run")
    tab.expect_text("4 ids would be in use.")
    assert list(graph.ids()) == []
    tab.press("Issue these ids")
    tab.expect_text("Issued. 4 ids")
    before = dict(graph.ids())
    graph.edit(pin=[("e", "f")])
    tab.press("Dry run")
    tab.expect_text("1 id would be retired")
    tab.press("Issue these ids")
    tab.expect_text("Issued. 3 ids")
    after = dict(graph.ids())
    (old,) = {before["e"], before["f"]} - {after["e"]}
    tab.fill({"Id or label": old})
    tab.press("Find")
    expect(tab.region("Entity")).to_contain_text(f"The id {old} leads to {after['e']}.")
    expect(tab.region("Entity").get_by_role("link")).to_have_text(["e", "f"])
    table = tab.download("CSV", tab.page.get_by_role("group", name="Each vertex with its id"))
    assert [row[:2] for row in csv_rows(table)[1:]] == [[v, str(id)] for v, id in after.items()]
    expect_to_fit(tab)


def test_the_demo_has_records_and_decisions_which_a_second_start_leaves_alone(db):
    for _ in range(2):
        infos = [_load(db, example) for example in EXAMPLES[:2]]
    products = db.graph("products")
    assert all(products.records(list(products.find("", limit=infos[0].vertices))))
    assert [each.kind for each in products.decisions()] == ["forbid", "pin"]
    assert [each.kind for each in db.graph("reviews").decisions()] == ["capacity", "forbid"]
