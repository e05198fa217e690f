"""From an empty service to a downloaded solution."""

import csv
import os

import networkx as nx
from playwright.sync_api import expect

from tests import reference


def test_an_empty_service_says_what_to_do_and_offers_the_torus(tab, db):
    tab.open("")
    expect(tab.region("There are no graphs yet").get_by_role("link", name="Load a file")).to_be_visible()
    tab.press("Try a trillion-edge torus")
    expect(tab.region("Answer")).to_contain_text("1,000,000,000,000 edges")
    expect(tab.region("Answer")).to_contain_text(db.graph("torus").view().explain(tab.params["v"]).reason)
    assert tab.drawn_edges()


def test_a_file_is_loaded_with_progress_and_a_report(tab, db, tmp_path):
    file = tmp_path / "my friends.csv"
    file.write_text("source,target,note\n" + "".join(f"{v},{v + 1},x\n" for v in range(20_000)) + "1,0,x\n5,5,x\n")
    tab.open("overview")
    tab.follow("Load a file")
    tab.field("File").set_input_files(file)
    expect(tab.field("Name")).to_have_value("my-friends")

    network = tab.page.context.new_cdp_session(tab.page)
    network.send("Network.enable")

    def limit_upload(rate):
        conditions = {"offline": False, "latency": 0, "downloadThroughput": -1, "uploadThroughput": rate}
        network.send("Network.emulateNetworkConditions", conditions)

    limit_upload(5000)
    tab.press("Load")
    tab.page.wait_for_function("() => document.querySelector('progress')?.position > 0")
    tab.press("Cancel")
    expect(tab.page.get_by_text("Nothing was loaded")).to_be_visible()
    assert db.graphs() == []

    limit_upload(-1)
    tab.press("Load")
    tab.expect_figures(
        {"Vertices": 20_001, "Edges": 20_000, "Rows read": 20_002, "Repeats merged": 1, "Self-loops dropped": 1}
    )
    notes = db.graph("my-friends").info().load.notes
    assert notes
    expect(tab.region("Load report").locator(".notice")).to_have_text(notes, ignore_case=True)
    tab.follow("Ask about it")
    expect(tab.field("Graph")).to_have_value("my-friends")


def test_a_load_that_fails_says_why_and_can_be_put_right(tab, graph, tmp_path):
    file = tmp_path / "novel.txt"
    file.write_text("a b\nc\nd e\n")
    tab.allow(409, 422, "ERR_UPLOAD_FILE_CHANGED")
    tab.open("load")
    tab.field("File").set_input_files(file)
    tab.press("Load")
    tab.expect_error("a graph named 'novel' exists")
    tab.field("Replace the graph of this name").check()
    tab.press("Load")
    tab.expect_error("line 2")

    file.write_text("a b\nc d\nd e\n")
    os.utime(file, (0, 1e9))
    tab.press("Load")
    tab.expect_error("Choose it again")
    tab.field("File").set_input_files([])
    tab.field("File").set_input_files(file)
    tab.page.get_by_text("How to read the file").click()
    tab.field("Header").select_option("yes")
    tab.press("Load")
    tab.expect_figures({"Edges": 2})
    assert graph.info().version == 1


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


def test_a_solution_is_downloaded(tab, db):
    karate = nx.karate_club_graph()
    db.create_graph("karate", karate)
    tab.open("views")
    with tab.page.expect_download() as download:
        tab.press("CSV")
    assert download.value.suggested_filename == "karate-matching-v0.csv"
    _, *rows = csv.reader(download.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert {frozenset(map(int, row)) for row in rows} == reference.greedy_matching(karate, 0)
