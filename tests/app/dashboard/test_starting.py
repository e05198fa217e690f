"""From an empty service to a downloaded solution."""

import networkx as nx
from playwright.sync_api import expect

from tests import reference
from tests.app.dashboard.tab import csv_rows


def test_an_empty_service_says_what_to_do_and_offers_the_torus(tab, db):
    tab.open("")
    expect(tab.region("There are no graphs yet").get_by_role("link", name="Load a file")).to_be_visible()
    tab.press("Try a trillion-edge torus")
    expect(tab.region("Answer")).to_contain_text("1,000,000,000,000 edges")
    expect(tab.region("Answer")).to_contain_text(db.graph("torus").view().explain(tab.params["v"]).reason)
    assert tab.drawn_edges()


def test_the_form_has_every_algorithm_and_parameter(tab, db, graph):
    tab.open("views")
    algorithms = db.algorithms()
    expect(tab.field("Algorithm").locator("option")).to_have_text([algorithm.name for algorithm in algorithms])
    for algorithm in algorithms:
        tab.field("Algorithm").select_option(algorithm.name)
        labels = tab.region("Create a view").locator("label").all_text_contents()
        assert {label.partition(".")[0] for label in labels[2:]} == algorithm.parameters["properties"].keys()
        assert algorithm.guarantee in tab.region("Create a view").inner_text()


def test_a_view_is_created_as_typed(tab, graph):
    def create(name, algorithm, values):
        tab.field("Algorithm").select_option(algorithm)
        tab.fill({"Name": name, **values})
        tab.press("Create")

    tab.open("views")
    tab.field("index").check()
    threshold = {"degree_threshold.tau": 20, "degree_threshold.delta": 0.25}
    tab.fill({"Name": "drawn", "seed": 2**64 - 1, **threshold})
    tab.press("Create")
    expect(tab.page.get_by_role("listitem", name="drawn")).to_contain_text(f"seed {2**64 - 1}")
    info = graph.view("drawn").info()
    assert (info.seed, info.index, info.degree_threshold) == (2**64 - 1, True, {"tau": 20, "delta": 0.25})

    create("cut", "st-cut", {"s": "Valjean", "t": "Javert"})
    expect(tab.page.get_by_role("listitem", name="cut")).to_contain_text("t Javert")
    create("both", "greedy-matching", {"degree_threshold": 5, **threshold})
    tab.expect_error("not both")
    tab.allow(422)
    create("deep", "augmenting-matching", {"phases": 99})
    tab.expect_error("phases")
    assert graph.info().views == ["cut", "drawn", "matching"]


def test_a_scored_view_takes_choices_and_a_capacity_for_each_side(tab, db):
    graph = db.create_graph("bids", [("person:ana", "paper:1", 2), ("person:ana", "paper:2", 3)])
    tab.open("views")
    tab.field("Algorithm").select_option("optimal-assignment")
    tab.field("prefer").select_option("low")
    tab.field("most_pairs").select_option("no")
    tab.fill({"Name": "plan", "capacity.person": "1,000", "capacity.paper": 3})
    tab.press("Create")
    expect(tab.page.get_by_role("listitem", name="plan")).to_contain_text("person 1000")
    info = graph.view("plan").info()
    assert (info.prefer, info.most_pairs, info.capacity) == ("low", False, {"paper": 3, "person": 1000})

    tab.field("Algorithm").select_option("weighted-matching")
    tab.fill({"Name": "best", "capacity": "{person: 2}"})
    tab.press("Create")
    tab.expect_error("double quotes")
    tab.fill({"capacity": '{"person": 2}'})
    tab.press("Create")
    tab.expect_text("The view best is ready")
    assert graph.view("best").vertex("person:ana").partners == ["paper:2", "paper:1"]


def test_a_solution_is_downloaded(tab, db):
    karate = nx.karate_club_graph()
    db.create_graph("karate", karate)
    tab.open("views")
    download = tab.download("CSV")
    assert download.suggested_filename == "karate-matching-v0.csv"
    _, *rows = csv_rows(download)
    assert {frozenset(map(int, row)) for row in rows} == reference.greedy_matching(karate, 0)
