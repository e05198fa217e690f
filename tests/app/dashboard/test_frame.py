"""What every page shares: themes, the keyboard, keys, and a service that goes away."""

import httpx
import pytest
from playwright.sync_api import expect

import lca
from tests.app.dashboard.tab import expect_difference
from tests.app.dashboard.test_reviewing import expect_call, load_people
from tests.servers import running_server

QUESTION = {"graph": "novel", "view": "matching", "u": "Valjean", "v": "Javert"}
# What shows that a page is complete.
PAGES = {
    "overview": ".views td",
    "graph": ".entries li",
    "browse": ".controls",
    "ask": ".picture",
    "counts": ".barlayer .trace",
    "what-if": ".entries li",
    "sensitivity": ".scatterlayer .point",
    "compare": "form",
    "views": ".entries li",
    "load": "form",
}


def test_the_files_need_no_key_and_come_with_a_policy(empty_service):
    with httpx.Client(base_url=empty_service(write_keys="pen", read_keys="eye"), trust_env=False) as http:
        for path in "/", "/favicon.ico", "/static/main.js", "/static/plotly.min.js":
            response = http.get(path)
            assert response.status_code == 200
            assert "default-src 'self';" in response.headers["content-security-policy"]
            assert http.get(path, headers={"If-None-Match": response.headers["etag"]}).status_code == 304
        for path in "/static/absent.js", "/static/pages", "/static/%2e%2e/__init__.py", "/static/a%00":
            assert http.get(path).json()["code"] == "not-found"


def test_a_tab_notices_console_errors_and_requests_elsewhere(tab, url, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tab, "url", "another server")
        tab.page.evaluate("fetch('health').then(() => console.error('heard'))")
    faults = tab.leave()
    assert f"a request to {url}/health" in faults
    assert any(fault.startswith("heard") for fault in faults)


def test_a_question_can_be_asked_with_the_keyboard_alone(tab, graph):
    tab.open("ask")
    expect(tab.field("Vertex")).to_be_visible()
    tab.page.get_by_role("button", name="Skip to the content").focus()
    keyboard = tab.page.keyboard
    for key in "Enter", "Tab", "Tab", "Tab":
        keyboard.press(key)
    keyboard.type("Valjean")
    keyboard.press("Tab")
    keyboard.type("Javert\n")
    expect(tab.region("Answer")).to_contain_text(graph.view().explain("Valjean", "Javert").reason)
    expect(tab.field("Other end of the edge")).to_be_focused()


def test_the_outcome_of_a_form_comes_into_view(phone, graph):
    phone.allow(422)
    phone.open("views")
    phone.fill({"Name": "wrong", "seed": -1})
    phone.field("Name").press("Enter")
    expect(phone.page.get_by_role("alert")).to_be_in_viewport(ratio=0.9)


def test_no_page_is_wider_than_a_phone(phone, graph):
    tab = phone
    for name, last in PAGES.items():
        tab.open(name, **QUESTION, edit="remove", samples=50)
        tab.page.locator(f"nav [aria-current][data-page={name}]").wait_for()
        tab.page.locator(last).first.wait_for(state="attached")
        tab.expect_to_fit()


def test_the_theme_follows_the_system_until_one_is_chosen(tab, graph):
    tab.page.emulate_media(color_scheme="dark")
    tab.open("counts")
    paper = "[aria-label^=Histogram] .main-svg"
    assert tab.is_dark(paper)
    assert tab.is_dark()
    tab.press("Light theme")
    assert not tab.is_dark(paper)
    assert not tab.is_dark()
    tab.page.evaluate("localStorage.clear()")
    tab.page.emulate_media(color_scheme="light")


def expect_no_way_to_decide(tab, buttons):
    """With a read key, on each page that could store a decision, a plan, records or ids."""
    tab.open("review", graph="people")
    expect_call(tab, "a1", "b1")
    expect(buttons).to_have_text(["SkipK"])
    tab.page.keyboard.type("sdck")
    expect_call(tab, "a2", "b2")
    tab.open("decisions", graph="people")
    expect(tab.rows("Decisions")).to_have_count(1)
    expect(buttons).to_have_text(["Show", "Workbook", "CSV", "JSON", "Parquet", "Arrow"])
    tab.open("records", graph="people")
    tab.expect_text("This key can only read")
    tab.open("quality", graph="people")
    tab.choose_file("true.csv", "source,target\na1,b1\n")
    tab.expect_figures({"Recall": "1.000"})
    expect(tab.region("Quality").locator("button.writes")).to_be_attached()
    expect(tab.region("Quality").get_by_role("button")).to_have_count(0)
    for page, view, write in ("workloads", "links", "Hold this plan"), ("ids", "groups", "Issue these ids"):
        tab.open(page, graph="people", view=view)
        tab.press("Dry run")
        expect(tab.page.get_by_text("To apply it takes a write key")).to_be_visible()
        expect(tab.page.get_by_text(write, exact=True)).to_be_hidden()


def test_a_key_is_asked_for_and_sent_with_everything_and_a_read_key_changes_nothing(own_tab, empty_service):
    tab = own_tab

    def give(key):
        tab.field("Key").fill(key)
        tab.field("Key").press("Enter")

    tab.url = empty_service(write_keys="pen", read_keys="eye")
    tab.allow(401)
    with lca.Client(tab.url, api_key="pen") as db:
        db.create_graph("known", [(1, 2)])
        load_people(db).edit(pin=[("a4", "b4")])
        db.graph("people").create_view("groups", "components")
    tab.open("browse")
    give("wrong ключ")
    tab.expect_error("does not know that key")
    tab.page.keyboard.press("Escape")
    expect(tab.page.get_by_role("status")).to_have_text("Locked")
    tab.press("Enter a key")
    give("eye")

    expect(tab.page.locator(".controls")).to_be_attached()
    expect(tab.page.get_by_role("link", name="Load a graph")).to_have_count(0)
    buttons = tab.page.locator("main").get_by_role("button")
    expect(buttons).to_have_text(["Show", "Copy link"])
    tab.follow("Graph")
    expect(tab.page.get_by_role("listitem", name="Version 0")).to_be_visible()
    expect(buttons).to_have_text(["CSV", "JSON", "Parquet", "Arrow"])
    tab.open("what-if", edit="remove", u=1, v=2)
    expect(tab.page.get_by_text("To apply it takes a write key")).to_be_visible()
    expect(buttons).to_have_text(["Dry run", "Random removal"])
    expect_no_way_to_decide(tab, buttons)

    tab.press("Change key")
    tab.press("Cancel")
    tab.press("Change key")
    give("pen")
    tab.follow("Load a graph")
    tab.choose_file("pair.txt", "1 2\n")
    tab.press("Load")
    tab.follow("Create a view")
    assert "1,2" in tab.download("CSV").path().read_text()
    tab.open("what-if", graph="pair", edit="remove", u=1, v=2)
    tab.page.reload()
    tab.press("Apply this edit")
    expect_difference(tab.region("Change feed"), {(1, 2)}, set())
    assert tab.page.evaluate("[location.href.includes('pen'), localStorage.length, document.cookie]") == [False, 0, ""]

    tab.press("Add to the changes")
    tab.press("Forget key")
    expect(tab.page.get_by_role("dialog")).to_contain_text("1 change that you have not applied")
    tab.press("Forget it")
    expect(tab.page.get_by_role("dialog")).to_contain_text("needs a key")
    assert tab.page.evaluate("sessionStorage.length") == 0


@pytest.mark.soak
def test_the_page_shows_a_service_that_went_away_and_recovers(own_tab, tmp_path):
    tab = own_tab
    versions = tab.region("Change feed").locator("li strong")
    tab.allow("net::ERR_")
    with running_server(tmp_path) as server, lca.Client(server.url) as db:
        tab.url = server.url
        graph = db.create_graph("pairs", [(1, 2)])
        graph.view().edges([1] * 7, [2] * 7)
        graph.edit(add=[(3, 4)])
        tab.open("what-if", u=1, v=2)
        expect(versions).to_have_text(["Version 1"])

    expect(tab.page.get_by_role("status")).to_have_text("Unavailable")
    tab.expect_error("cannot be reached")
    tab.press("Dry run")
    expect(tab.page.get_by_role("alert")).to_have_count(2)
    with lca.open(tmp_path) as db:
        db.graph("pairs").edit(add=[(5, 6)])

    with running_server(tmp_path, port=server.port):
        expect(tab.page.get_by_role("status")).to_have_text("Live")
        expect(versions).to_have_text(["Version 2", "Version 1"])
        expect_difference(tab.region("Dry run"), {(1, 2)}, set())
        expect(tab.page.get_by_role("alert")).to_have_count(0)
        tab.follow("Overview")
        expect(tab.page.locator("[data-column=Queries]")).to_have_text("7")
