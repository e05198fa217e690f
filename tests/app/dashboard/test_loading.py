"""From a file to a graph: the preview, the upload and the sync."""

import os

import pyarrow as pa
import pytest
from playwright.sync_api import expect
from pyarrow import parquet

from tests.app.dashboard.tab import expect_difference, labels_in

REPLACE = "Replace the graph of this name"
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture
def limit_upload(tab):
    """Sets the bytes a second, or no limit with -1."""
    network = tab.page.context.new_cdp_session(tab.page)
    network.send("Network.enable")

    def limit(rate):
        conditions = {"offline": False, "latency": 0, "downloadThroughput": -1, "uploadThroughput": rate}
        network.send("Network.emulateNetworkConditions", conditions)

    yield limit
    limit(-1)
    network.detach()


def test_a_dropped_file_is_previewed_and_its_columns_are_chosen(tab, db):
    tab.open("load")
    expect(tab.field("File")).to_be_attached()
    tab.page.evaluate(DROP, ["bids.csv", "batch,reviewer,paper,score\nx,ana,p1,0.9\ny,bo,p2,0.25\n"])
    for control, column in ("Source", "2: reviewer"), ("Target", "3: paper"), ("Weight", "4: score"):
        expect(tab.field(f"{control} column").locator("option").last).to_be_attached()
        tab.field(f"{control} column").select_option(column)
    expect(tab.rows("First rows")).to_have_text(["anap10.9", "bop20.25"])
    assert db.graphs() == []

    tab.page.get_by_role("button", name="Load").dblclick()
    tab.expect_figures({"Edges": 2})
    tab.expect_no_error()
    assert [(each.v, each.weight) for each in db.graph("bids").neighbors("bo")] == [("p2", 0.25)]


def test_the_preview_acts_on_the_notes_of_the_service(tab):
    tab.allow(422)
    tab.open("load")
    tab.choose_file("scored.csv", "source,target,score\nana,p1,0.9\n")
    expect(tab.rows("First rows")).to_have_text(["anap10.9"])

    tab.choose_file("cut.txt", "a b\nc d\ne")
    expect(tab.page.locator(".preview .notice.warning")).to_contain_text("Line 3")
    expect(tab.page.locator(".preview")).not_to_contain_text("the start of a file")

    tab.choose_file("costs.csv", ",1,2\n1,3,4\n2,5,1\n")
    tab.page.get_by_text("How to read the file").click()
    tab.fill({"Format": "matrix"})
    tab.field("Format").press("Enter")
    tab.expect_text("The matrix is not symmetric")
    expect(tab.page.locator(".preview")).not_to_contain_text("are read as one vertex")


def test_a_file_that_has_no_readable_start_is_previewed_whole(tab, tmp_path):
    file = tmp_path / "large.parquet"
    parquet.write_table(pa.table({"source": range(40_000), "target": range(1, 40_001)}), file, compression="none")
    assert file.stat().st_size > 2**18
    tab.allow(422)
    tab.open("load")
    tab.field("File").set_input_files(file)
    expect(tab.rows("First rows")).to_have_count(8)
    assert labels_in(tab.rows("First rows"))[0] == ["0", "1"]


def test_an_upload_shows_its_progress_and_can_be_cancelled(tab, db, limit_upload):
    rows = "".join(f"{v},{v + 1},x\n" for v in range(30_000))
    tab.open("overview")
    tab.follow("Load a file")
    tab.choose_file("my friends.csv", f"source,target,note\n{rows}1,0,x\n5,5,x\n")
    expect(tab.rows("First rows")).to_have_count(8)

    limit_upload(5000)
    tab.press("Load")
    tab.page.wait_for_function("() => document.querySelector('progress')?.position > 0")
    tab.press("Cancel")
    tab.expect_text("Nothing was loaded")
    assert db.graphs() == []

    limit_upload(-1)
    tab.press("Load")
    tab.expect_figures(
        {"Vertices": 30_001, "Edges": 30_000, "Rows read": 30_002, "Repeats merged": 1, "Self-loops dropped": 1}
    )
    expect(tab.region("Load report").locator(".notice")).to_have_count(len(db.graph("my-friends").info().load.notes))
    tab.follow("Ask about it")
    expect(tab.field("Graph")).to_have_value("my-friends")


def test_a_failure_is_told_once_on_the_page_that_the_user_went_to(tab, db, limit_upload):
    tab.allow(422)
    tab.open("load")
    tab.choose_file("broken.txt", "".join(f"{v} {v + 1}\n" for v in range(30_000)) + "7\n8 9\n")
    expect(tab.rows("First rows")).to_have_count(8)
    limit_upload(5000)
    tab.press("Load")
    tab.follow("Overview")
    expect(tab.region("broken.txt, for broken").get_by_role("progressbar")).to_be_visible()
    limit_upload(-1)
    tab.expect_error("line 30001")
    tab.press("Dismiss")
    tab.expect_no_error()
    assert db.graphs() == []


def test_the_next_file_gets_a_fresh_form(tab, db, graph):
    tab.open("load")
    tab.fill({"Name": "novel"})
    tab.choose_file("first.txt", "a b\nc d\n")
    tab.field(REPLACE).check()
    tab.page.get_by_text("How to read the file").click()
    tab.field("Header").select_option("yes")
    tab.press("Load")
    tab.expect_figures({"Edges": 1})

    tab.choose_file("second.txt", "e f\ng h\n")
    tab.press("Load")
    tab.expect_text("Loaded second")
    assert {info.name: (info.version, info.edges) for info in db.graphs()} == {"novel": (1, 1), "second": (0, 2)}


def test_the_same_file_can_be_put_right_and_chosen_again(tab, db, tmp_path):
    file = tmp_path / "pairs.txt"
    file.write_text("a b\nc\nd e\n")
    tab.allow(422, "ERR_UPLOAD_FILE_CHANGED")
    tab.open("load")
    tab.field("File").set_input_files(file)
    tab.expect_text("Line 2")
    tab.press("Load")
    tab.expect_error("line 2")

    file.write_text("a b\nc d\nd e\n")
    os.utime(file, (0, 1e9))
    tab.press("Load")
    tab.expect_error("Choose it again")
    assert tab.field("File").evaluate("input => input.files.length") == 0, "the same file would raise no event"
    tab.field("File").set_input_files(file)
    tab.press("Load")
    tab.expect_figures({"Edges": 3})


def test_a_name_in_use_offers_a_sync_which_can_be_undone(tab, db):
    graph = db.create_graph("bids", b"who,what,score\nana,p1,0.9\nbo,p2,0.5\n", weight="score")
    tab.open("graph")
    tab.follow("Sync with a file")
    tab.choose_file("tuesday.csv", "who,what,score\nana,p1,0.8\ncy,p3,0.5\n")
    expect(tab.rows("First rows")).to_have_text(["anap10.8", "cyp30.5"])
    tab.press("Dry run the sync")
    expect(tab.region("Dry run")).to_contain_text("1 edge added, 1 edge removed, 1 weight changed")
    expect_difference(tab.region("Dry run"), {("bo", "p2")}, {("cy", "p3")})
    assert graph.info().version == 0

    tab.press("Apply this sync")
    tab.expect_text("now at version 1")
    assert graph.neighbors("ana")[0].weight == 0.8
    tab.press("Undo")
    tab.expect_text("Undone")
    assert (graph.neighbors("ana")[0].weight, graph.neighbors("bo").degree) == (0.9, 1)


def test_files_get_names_of_their_own(tab):
    expected = {
        "équipe.csv": "equipe",
        "sales.jan.csv": "sales.jan",
        "sales.feb.csv.gz": "sales.feb",
        "Straße Łódź.XLSX": "Strasse-Lodz",
        "out.opsahl": "out.opsahl",
        ".csv": "graph",
    }
    lossy = ["продажи.csv", "закупки.csv", "一月 2024.csv", "二月 2024.csv", "a" * 70 + "1.csv", "a" * 70 + "2.csv"]
    tab.open("load")
    names = tab.page.evaluate(
        "files => import('./static/loading/names.js').then(({ nameFor }) => files.map(nameFor))", [*expected, *lossy]
    )
    assert names[: len(expected)] == list(expected.values())
    assert len(set(names)) == len(names)
    assert max(map(len, names)) == 64


def test_messages_name_the_controls_and_leave_quoted_text_alone(tab):
    expected = {
        "a graph named 'g' exists. Choose another name, or pass replace=true.": (
            f"A graph named 'g' exists. Choose another name, or tick “{REPLACE}”."
        ),
        "Pass source=1 and weight='my score'.": "Choose “Source column: 1” and “Weight column: 'my score'”.",
        "The option repeats chooses min.": "The control “Repeated edges” chooses min.",
        "the limit is 5 (LCA_MAX_EDIT_EDGES). Split it.": "The limit is 5. Split it.",
        "'pass header=true (LCA_X)' is not a vertex.": "'pass header=true (LCA_X)' is not a vertex.",
        "it is full. Raise LCA_WORK_BYTES.": "It is full. Whoever runs the service can change its settings.",
    }
    tab.open("load")
    shown = tab.page.evaluate(
        """texts => import("./static/parts/messages.js").then(({ message }) =>
            texts.map((text) => message(text).map((part) => part.textContent ?? part).join("")))""",
        list(expected),
    )
    assert shown == list(expected.values())
