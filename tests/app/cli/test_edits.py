from pathlib import Path

from tests import reference


def pairs(elements):
    return set(map(frozenset, elements))


def test_an_edit_shows_the_exact_difference(lca, karate):
    before = reference.greedy_matching(karate, 0)
    words = "edit", "g", "--remove", 0, 1, "--add", -1, 0, "--add", "a", "b", "--remove-vertex", 33, "--add-vertex", "c"
    removed = 1 + karate.degree(33)
    karate.remove_edge(0, 1)
    karate.remove_node(33)
    karate.add_edges_from([(-1, 0), ("a", "b")])
    after = reference.greedy_matching(karate, 0)

    assert lca(*words, "--dry-run").lines[:2] == [
        f"dry run at version 0: 2 edges added, {removed} removed",
        f"matching: {len(after - before)} entered, {len(before - after)} left",
    ]
    result = lca(*words, "--if-version", 0, "--json").json
    change = result["changes"]["matching"]
    assert (result["version"], pairs(change["added"]), pairs(change["removed"])) == (1, after - before, before - after)
    assert lca("ask", "g", "c", "--json").json["member"] is False
    assert pairs(lca("solve", "g", "--version", 0, "--json").json["elements"]) == before


def test_a_weight_can_be_set(lca, load):
    load("source,target,weight\n1,2,1\n2,3,2\n1,3,3\n")
    lca("view", "g", "forest", "spanning-forest")
    edited = lca("edit", "g", "--add-weighted", 1, 3, -0.5, "--view", "forest")
    assert edited.lines[1:] == ["forest: 1 entered, 1 left", "  - 2 3", "  + 1 3"]


def test_the_feed_goes_on_from_its_cursor_until_that_expires(lca, load):
    load("1,2\n")
    lca("edit", "g", "--add", 3, 4)
    first = lca("changes", "g")
    assert first.lines == ["version 1: 1 entered, 0 left", "  + 3 4"]
    advice = first.err.split()[-2:]
    lca("edit", "g", "--remove", 1, 2)
    assert lca("changes", "g", *advice).lines == ["version 2: 0 entered, 1 left", "  - 1 2"]
    assert lca("compact", "g", "--json").json["oldest_version"] == 2
    assert "version-expired" in lca("changes", "g", *advice).failure()


def test_a_replace_is_not_shown_as_no_change(lca, load):
    load("1,2\n")
    load("3,4\n", "--replace")
    assert "not known" in lca("changes", "g").lines[0]


def test_files_and_options_make_one_edit_on_the_graphs_own_sides(lca, load):
    load("a,b,weight\n1,1,0.5\n1,2,0.5\n2,2,0.5\n", "--bipartite")
    for name, text in {
        "add": "a,b,weight\n1,3,2\n",
        "remove": "1,2\n",
        "pin": "1,1\n",
        "capacity": "left:1,4\n",
    }.items():
        Path(name).write_text(text)
    files = "--add-file", "add", "--remove-file", "remove", "--pin-file", "pin", "--capacity-file", "capacity"
    for words in [("--forbid", "left:1", "right:2", "--dry-run"), ("--forbid", 1, 2, "--bipartite")]:
        assert lca("edit", "g", *files, *words).lines[0].endswith(": 1 edge added, 1 removed")
    assert lca("neighbors", "g", "left:1").lines == [
        "vertex left:1: degree 2, capacity 4 (version 1)",
        "neighbour   weight  mark",
        "right:1        0.5  pinned",
        "right:2    no edge  forbidden",
        "right:3          2",
    ]
    lca("edit", "g", "--unmark", 1, 2, "--bipartite", "--capacity", "left:1", "none")
    assert lca("history", "g", "--since", 1).lines[1:] == [
        "  ~ mark left:1 right:2: forbidden -> none",
        "  ~ capacity left:1: 4 -> none",
    ]
    assert "note: The graph was loaded with bipartite" in lca("edit", "g", "--add", 1, 2).err


def test_a_clustering_says_what_merged(lca, load):
    load("a,b\nc,d\n", "--no-header")
    lca("view", "g", "entities", "components")
    assert lca("edit", "g", "--pin", "b", "d", "--view", "entities").lines[-1] == "  merged: a c -> a"
    lca("view", "g", "means", "average-clustering")
    explained = lca("ask", "g", "a", "--view", "means", "--version", 0, "--explain")
    assert explained.lines[2] in ("  mean 1, (a) with (b): yes", "  mean 1, (b) with (a): yes")
    assert "entities, means" in lca("clusters", "g").failure(2)
    lca("delete", "g", "--view", "means")
    assert lca("clusters", "g").lines == ["a: a b c d"]
    assert lca("clusters", "g", "--version", 0, "--limit", 1, "--json").json["clusters"] == [
        {"cluster": "a", "members": ["a", "b"]}
    ]
