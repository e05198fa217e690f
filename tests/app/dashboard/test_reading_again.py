"""A file is read as its preview shows, and as the graph's last file was."""

import io

import openpyxl
import pyarrow as pa
from playwright.sync_api import expect
from pyarrow import parquet

from tests.app.dashboard.test_loading import REPLACE

SPLINK = """match_weight,match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r
3.2,0.9,crm,shop,1,1
-1.1,0.3,crm,shop,2,1
"""


def test_a_replace_keeps_the_weights_and_sides_or_asks(tab, db):
    graph = db.create_graph("bids", b"who,what,liking\n1,1,0.9\n", weight="liking", bipartite=True)
    tab.allow(422)

    def choose(text):
        tab.choose_file("bids.csv", text)
        tab.field(REPLACE).check()

    tab.open("load")
    choose("who,what,liking\n1,2,0.7\n")
    expect(tab.rows("First rows")).to_have_text(["left:1right:20.7"])
    tab.press("Load")
    tab.expect_text("Loaded bids")
    assert [(each.v, each.weight) for each in graph.neighbors("left:1")] == [("right:2", 0.7)]

    choose("who,what\n1,3\n")
    tab.expect_text("is not a column")
    tab.field("Weight column").select_option("none")
    tab.page.get_by_text("How to read the file").click()
    tab.field("Bipartite").select_option("no")
    tab.press("Load")
    expect(tab.page.get_by_role("dialog")).to_contain_text("Drop the weights and sides?")
    tab.press("Cancel")
    tab.field("Bipartite").select_option("automatic")
    tab.press("Load")
    expect(tab.page.get_by_role("dialog")).to_contain_text("Drop the weights?")
    assert graph.info().version == 1
    tab.press("Replace without weights")
    tab.expect_text("Loaded bids")
    assert [(each.v, each.weight) for each in graph.neighbors("left:1")] == [("right:3", 1)]


def test_a_replace_by_a_file_with_no_preview_asks_about_what_it_may_drop(tab, bids, tmp_path):
    file = tmp_path / "bids.parquet"
    table = pa.table({"source": ["ana"], "target": ["p1"], "padding": [bytes(2**25)]})
    parquet.write_table(table, file, compression="none", use_dictionary=False, write_statistics=False)
    tab.allow(422)
    tab.open("load")
    tab.field("File").set_input_files(file)
    tab.expect_text("has no preview")
    tab.field(REPLACE).check()
    tab.press("Load")
    expect(tab.page.get_by_role("dialog")).to_contain_text("Risk the weights?")
    tab.press("Cancel")
    assert bids.info().version == 0


def test_choosing_the_automatic_columns_changes_nothing(tab, db):
    tab.allow(422)
    tab.open("load")
    tab.choose_file("links.csv", SPLINK)
    expect(tab.rows("First rows")).to_have_text(["crm:1shop:10.9", "crm:2shop:10.3"])
    tab.field("Source column").select_option("unique_id_l")
    tab.field("Target column").select_option("unique_id_r")
    tab.press("Load")
    tab.expect_text("Loaded links")
    assert [(each.v, each.weight) for each in db.graph("links").neighbors("shop:1")] == [("crm:1", 0.9), ("crm:2", 0.3)]

    tab.choose_file("costs.csv", ",1,2\n1,0,4\n2,4,0\n")
    tab.page.get_by_text("How to read the file").click()
    tab.fill({"Format": "matrix"})
    tab.field("Format").press("Enter")
    tab.expect_text("A row and a column with the same name are read as one vertex")
    assert [each.name for each in db.graphs()] == ["links"]


def test_a_sync_is_previewed_as_it_is_stored(tab, db):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in ("source", "target", "weight"), (1, 1, 0.9):
        book.active.append(row)
    second = book.create_sheet("Later")
    for row in ("source", "target", "weight"), (7, 8, 0.5):
        second.append(row)
    book.save(saved)
    graph = db.create_graph("bids", saved.getvalue(), sheet="Sheet", bipartite=True)
    export = tab.page.request.get(f"{tab.url}/v1/graphs/bids/export").text()
    graph.edit(pin=[("left:1", "right:1")])
    tab.allow(422)
    tab.open("load", sync="bids")
    tab.choose_file("book.xlsx", saved.getvalue())
    expect(tab.rows("First rows")).to_have_text(["left:1right:10.9"])
    tab.page.get_by_text("How to read the file").click()
    tab.field("Sheet").fill("Later")
    tab.field("Sheet").press("Enter")
    expect(tab.rows("First rows")).to_have_text(["left:7right:80.5"])
    expect(tab.page.locator("#page .card"), "no progress or dry run stands beside the form").to_have_count(1)

    tab.choose_file("plain.csv", "source,target,weight\n1,2,0.8\n")
    expect(tab.rows("First rows")).to_have_text(["left:1right:20.8"])
    tab.choose_file("sided.csv", "source,target,weight\nleft:1,right:2,0.7\n")
    expect(tab.rows("First rows")).to_have_text(["left:1right:20.7"])
    tab.expect_text("keeps its marks")

    tab.choose_file("export.json", export)
    tab.expect_text("makes the graph's marks and capacities equal to the file's")
    tab.press("Dry run the sync")
    expect(tab.region("Dry run")).to_contain_text("1 mark changed")
