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
