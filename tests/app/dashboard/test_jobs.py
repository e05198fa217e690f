"""From a file to what is handed on: links, a plan, a threshold, and ids. Each job is done with the keyboard alone."""

import json

import openpyxl
import pytest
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
# The least contrast, by WCAG's formula, between any text of the page and what is behind it.
LEAST_CONTRAST = """() => {
  const parts = (color) => color.match(/[\\d.]+/g).map(Number);
  const linear = (part) => (part <= 10 ? part / 3295 : ((part + 14) / 269) ** 2.4);
  const light = (color) => [0.2126, 0.7152, 0.0722].reduce((sum, w, at) => sum + w * linear(parts(color)[at]), 0.05);
  const behind = (each) => {
    const color = getComputedStyle(each).backgroundColor;
    return parts(color)[3] === 0 ? behind(each.parentElement) : color;
  };
  const hasText = (each) => [...each.childNodes].some((node) => node.nodeType === Node.TEXT_NODE);
  const texts = [...document.querySelectorAll("#page *")].filter((each) => each.offsetParent && hasText(each));
  return Math.min(...texts.map((each) => light(getComputedStyle(each).color) / light(behind(each)))
    .map((ratio) => Math.max(ratio, 1 / ratio)));
}"""


@pytest.fixture
def night(phone):
    """A phone in the dark theme."""
    phone.page.emulate_media(color_scheme="dark")
    yield phone
    phone.page.emulate_media(color_scheme="light")


def expect_legible(tab):
    tab.expect_to_fit()
    assert 4.5 <= tab.page.evaluate(LEAST_CONTRAST) <= 21


def start(tab, page, **params):
    """Opens a page, with the focus where “Skip to the content” puts it."""
    tab.open(page, **params)
    tab.page.evaluate("document.querySelector('main').focus({ preventScroll: true })")


def load(tab, name, text, purpose):
    start(tab, "load")
    tab.choose_file(name, text)
    tab.field("Name").press("Enter")
    tab.press_by_keys(purpose)


def type_in(tab, name, text):
    tab.tab_to(tab.field(name))
    tab.page.keyboard.type(text)


def test_a_file_of_scores_becomes_links_that_are_reviewed(night, db):
    tab = night
    db.create_graph("another", [(1, 2)])
    load(tab, "costs.csv", "ours,theirs,score\na,x,1\na,y,2\nb,y,9\n", "Link")
    type_in(tab, "Good weights are", "low")
    type_in(tab, "Worst weight to accept", "5\n")
    tab.expect_text("The view links is ready")
    expect_legible(tab)
    view = db.graph("costs").view("links")
    assert (view.info().prefer, view.info().max_weight, set(view.solution())) == ("low", 5, {("a", "x")})

    tab.page.get_by_role("link", name="Review", exact=True).press("Enter")
    expect(tab.region("Close call")).to_contain_text("Paired nowWeight 1Margin 1")
    expect(tab.region("Close call")).to_contain_text("These two have no records")
    tab.page.keyboard.type("cToo cheap\nd")
    tab.expect_text("1 decision made")
    expect(tab.page.get_by_role("button", name="Same")).to_be_in_viewport()
    expect_legible(tab)
    tab.open("decisions", graph="costs")
    expect(tab.rows("Decisions")).to_contain_text(["Too cheap"])
    expect_legible(tab)


def test_a_file_becomes_a_plan_that_is_explained_and_held(night, db):
    tab = night
    load(tab, "bids.csv", BIDS, "Assign")
    type_in(tab, "Fewest partners of each paper", "1")
    type_in(tab, "Bonus for a held pair", "0.5\n")
    tab.press_by_keys("Load records first", "link")
    graph = db.graph("bids")
    assert set(graph.view("plan").solution()) == {("paper:1", "who:bo"), ("paper:2", "who:ana")}

    tab.expect_text("A table with a row for each vertex")
    tab.choose_file("papers.csv", "id,title\n1,Cuts\n2,Flows\n3,<b>Trees</b>\n")
    type_in(tab, "Side", "who")
    tab.press_by_keys("Dry run")
    tab.expect_text("3 vertices added")
    tab.field("Side").press("ArrowUp")
    tab.press_by_keys("Dry run")
    tab.press_by_keys("Store these records")
    tab.expect_text("Stored 3 records")
    expect_legible(tab)

    start(tab, "workloads")
    expect(tab.rows("Short")).to_have_text(["paper:3<b>Trees</b>0110\N{EN DASH}Why?"])
    expect(tab.rows("Workloads")).to_have_count(5)
    tab.expect_text("counts as 0.5 better")
    expect_legible(tab)
    with tab.page.expect_download() as saved:
        tab.press_by_keys("Workbook", most=20)
    with saved.value.path().open("rb") as book:
        assert openpyxl.load_workbook(book).active.max_row == 6
    tab.press_by_keys("Dry run")
    tab.press_by_keys("Hold this plan")
    tab.expect_text("Applied.")
    assert [each.v for each in graph.neighbors("who:ana") if each.held] == ["paper:2"]

    # The tables are read again after a write, and a link that is replaced between its focus and Enter leads nowhere.
    expect(tab.page.locator("[aria-busy=true]")).to_have_count(0)
    tab.rows("Short").get_by_role("link", name="Why?").press("Enter")
    expect(tab.rows("Places")).to_have_text(["paper:1Cutswho:bo2.5", "paper:2Flowswho:ana2"])
    tab.open("ask", view="plan", u="who:ana", v="paper:1")
    chain = tab.region("The chain of moves")
    expect(chain.get_by_role("list")).to_have_count(1)
    for kind, pairs in (
        ("enters", ["paper:1 who:ana", "paper:2 who:bo"]),
        ("leaves", ["paper:1 who:bo", "paper:2 who:ana"]),
    ):
        drawn = [json.loads(move.get_attribute("data-ends")) for move in chain.locator(f".{kind}").all()]
        assert sorted(" ".join(sorted(ends)) for ends in drawn) == pairs
    expect_legible(tab)


def test_clusters_are_scored_and_given_ids(night, db):
    tab = night
    load(tab, "people.csv", "source,target,weight\na,b,0.9\nc,d,0.6\ne,f,0.3\n", "Deduplicate")
    tab.press_by_keys("Make the view")
    tab.press_by_keys("Review its close calls", "link")
    expect(tab.region("Close call")).to_contain_text("In one cluster nowWeight 0.6Margin 0.1")

    start(tab, "quality")
    tab.tab_to(tab.field("File"))
    tab.choose_file("true.csv", "source,target\na,b\n")
    tab.expect_figures({"Precision": "0.500", "Recall": "1.000", "F1": "0.667"})
    plot = tab.chart("Precision, recall and F1 by threshold")
    expect(plot.locator(".scatterlayer .trace")).to_have_count(3)
    for threshold, f1 in plot.evaluate("({ data: [, , { x, y }] }) => x.map((each, at) => [each, y[at]])"):
        found = sum(weight >= threshold for weight in (0.9, 0.6, 0.3))
        assert round(f1, 6) == round(2 / (found + 1) if found else 0, 6)
    expect_legible(tab)
    best = tab.figure("Best threshold").inner_text()
    tab.press_by_keys(f"Make a view with the threshold {best}")
    tab.expect_text("is ready")
    graph = db.graph("people")
    assert graph.view(f"entities-{best}").evaluate([("a", "b")]).own.f1 == 1

    start(tab, "ids", view="entities")
    tab.press_by_keys("Dry run")
    tab.expect_text("4 ids would be in use.")
    assert list(graph.ids()) == []
    tab.press_by_keys("Issue these ids")
    tab.expect_text("Issued. 4 ids")
    before = dict(graph.ids())
    graph.edit(pin=[("e", "f")])
    tab.page.get_by_role("button", name="Dry run").press("Enter")
    tab.expect_text("1 id would be retired")
    tab.press_by_keys("Issue these ids")
    tab.expect_text("Issued. 3 ids")
    tab.expect_text("Last issued at version 1.")
    after = dict(graph.ids())
    (old,) = {before["e"], before["f"]} - {after["e"]}
    type_in(tab, "Id or label", f"{old}\n")
    expect(tab.region("Entity")).to_contain_text(f"The id {old} leads to {after['e']}.")
    expect(tab.region("Entity").get_by_role("link")).to_have_text(["e", "f"])
    with tab.page.expect_download() as saved:
        tab.press_by_keys("CSV")
    assert [row[:2] for row in csv_rows(saved.value)[1:]] == [[v, str(id)] for v, id in after.items()]
    expect_legible(tab)


def test_the_demo_has_records_and_decisions_which_a_second_start_leaves_alone(db):
    for _ in range(2):
        infos = [_load(db, example) for example in EXAMPLES[:2]]
    products = db.graph("products")
    assert all(products.records(list(products.find("", limit=infos[0].vertices))))
    assert [each.kind for each in products.decisions()] == ["forbid", "pin"]
    assert [each.kind for each in db.graph("reviews").decisions()] == ["capacity", "forbid"]
