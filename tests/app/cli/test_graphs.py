from pathlib import Path

from lca.app.cli.parsing import respell_options

from tests.app.cli.program import call


def test_a_graph_is_loaded_listed_and_deleted(lca, load):
    loaded = load("source,target\na,b\nb,a\nb,c\nd,d\n")
    assert loaded.lines == ["g: 4 vertices, 2 edges, version 0"]
    assert "Read 4 rows as csv: 1 repeat merged, 1 self-loop dropped." in loaded.err
    assert [line.split() for line in lca("list").lines][1:] == [["g", "4", "2", "0", "matching"]]
    assert [(each["name"], each["edges"]) for each in lca("list", "--json").json["graphs"]] == [("g", 2)]
    assert lca("delete", "g", "--view", "matching").lines == ["Deleted the view matching of g."]
    assert lca("list", "g", "--json").json == {"views": []}
    assert lca("delete", "g", "--json").json["deleted"]
    assert lca("list", "--json").json == {"graphs": []}


def test_load_options_choose_the_columns(lca, load):
    options = "--delimiter", "|", "--header", "--source", "x", "--target", 3, "--weight", "km", "--bipartite"
    assert load("km|x|y\n9|1|1\n1|1|2\n1|2|2\n1|2|1\n", *options, "--json").json["vertices"] == 4
    lca("view", "g", "forest", "spanning-forest")
    assert lca("solve", "g", "--view", "forest").lines == ["u,v", "left:1,right:2", "left:2,right:1", "left:2,right:2"]


def test_advice_names_an_option_that_works(load):
    assert "--header" in load("one,other\na,b\n").err
    assert "pass --replace" in load("one,other\na,b\n").failure()
    assert load("one,other\na,b\n", "--replace", "--header").lines == ["g: 2 vertices, 1 edge, version 1"]


def test_advice_is_respelled_and_labels_are_not():
    labels = """The file's line 1 ('weight=3', "it's format=x") is odd."""
    assert respell_options(f"{labels} Pass header=false, or source=1.") == f"{labels} Pass --no-header, or --source 1."


def test_a_file_that_cannot_be_loaded_leaves_no_graph(lca, load):
    assert "line 3" in load("1,2\n2,3\n4\n").failure()
    assert "absent.csv" in lca("load", "g", "absent.csv").failure()
    assert "invalid-file" in lca("load", "g", ".").failure()
    assert lca("list").lines == []


def test_a_mistyped_store_is_not_created():
    for words in ("ask", "g", 1), ("solve", "g"), ("delete", "g"), ("edit", "g", "--add", 1, 2):
        assert "no store at 'typo'" in call(*words, "--store", "typo").failure()
    assert "no store at 'typo'" in call("copy", "typo", "new").failure()
    assert call("list").lines == []
    assert list(Path().iterdir()) == []


def test_a_folder_that_is_no_store_is_neither_copied_nor_written_to():
    Path("notes.txt").touch()
    for store in ".", "~nobody-of-this-name/data":
        assert "no store at" in call("copy", store, "backup").failure()
        assert "no store at" in call("ask", "g", 1, "--store", store).failure()
        assert call("list", "--store", store).lines == []
    for store in "redis:6379", "redis+cluster:/db":
        assert "redis://" in call("load", "g", "notes.txt", "--store", store).failure()
        assert "redis://" in call("list", "--store", store).failure()
    assert list(Path().iterdir()) == [Path("notes.txt")]


def test_an_option_beats_the_environment_and_a_url_beats_a_store(empty_service, monkeypatch):
    def names(*options):
        return [graph["name"] for graph in call("list", "--json", *options).json["graphs"]]

    Path("edges.txt").write_text("1 2\n")
    call("load", "default", "edges.txt")
    monkeypatch.setenv("LCA_STORE", "chosen")
    call("load", "stored", "edges.txt")
    monkeypatch.setenv("LCA_URL", url := empty_service())
    call("load", "served", "edges.txt")
    assert [names(), names("--store", "lca-data"), names("--store=chosen")] == [["served"], ["default"], ["stored"]]
    assert "not both" in call("list", "--store", "chosen", "--url", url).failure(2)


def test_a_key_comes_from_an_option_or_the_environment(empty_service, monkeypatch):
    url = empty_service(write_keys="writer", read_keys="reader")
    assert "unauthorized" in call("list", "--url", url).failure()
    monkeypatch.setenv("LCA_API_KEY", "reader")
    Path("edges.txt").write_text("1 2\n")
    assert "forbidden" in call("load", "g", "edges.txt", "--url", url).failure()
    assert call("load", "g", "edges.txt", "--url", url, "--api-key", "writer", "--json").json["edges"] == 1


def test_a_copy_has_the_views_and_the_history():
    Path("edges.txt").write_text("1 2\n")
    call("load", "g", "edges.txt")
    call("view", "g", "seeded", "greedy-matching", "--seed", 5)
    call("edit", "g", "--add", 3, 4)
    assert call("copy", "lca-data", "new", "--json").json == {"copied": ["g"]}
    feed = call("changes", "g", "--view", "seeded", "--store", "new")
    assert feed.lines == ["version 1: 1 entered, 0 left", "  + 3 4"]
    assert "--replace" in call("copy", "lca-data", "new").failure()
    assert call("copy", "lca-data", "new", "g", "--replace").lines == ["Copied 1 graph: g."]


def test_a_preview_shows_the_columns_and_stores_nothing(lca, load):
    shown = load("x,y,score\na,b,0.5\n", "--source", "x", "--target", "y", "--weight", "score", "--preview")
    assert shown.lines[0] == "columns: x y score"
    assert list(map(str.split, shown.lines[1:])) == [
        ["source", "(x)", "target", "(y)", "weight", "(score)"],
        ["a", "b", "0.5"],
    ]
    assert (lca("list", "--json").json["graphs"], Path("data").exists()) == ([], False)


def test_a_repeated_edge_keeps_the_weight_that_is_asked_for(lca, load):
    load("source,target,weight\na,b,0.5\nb,a,2\n", "--repeats", "sum")
    assert lca("export", "g").lines[1:] == ["a,b,2.5"]
