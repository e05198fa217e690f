"""The warnings about a view that does not suit its graph."""

COSTS = "source,target,weight\na,x,3\nb,x,4\n"


def test_a_new_view_prints_its_notes(lca, load):
    load(COSTS)
    words = "view", "g", "v", "weighted-matching", "--min-weight", "5"
    assert lca(*words).err.startswith("note: No weight can be chosen")
    assert lca(*words, "--json").json["notes"][0].startswith("No weight can be chosen")
    assert lca("view", "g", "w", "weighted-matching", "--json").json["notes"] == []


def test_the_default_view_warns_that_it_ignores_weights(lca, load):
    load(COSTS)
    assert "ignores the graph's weights. To match by weight, run `lca view g best" in lca("ask", "g", "a").err
    lca("view", "g", "scored", "weighted-matching")
    solved, named = lca("solve", "g"), lca("solve", "g", "--view", "matching")
    assert "give --view scored" in solved.err
    assert (named.err, named.out) == ("", solved.out)


def test_nothing_is_said_where_no_weights_are_ignored(lca, load):
    load("source,target\na,x\n")
    assert lca("ask", "g", "a").err == ""
    load(COSTS, "--replace")
    lca("delete", "g", "--view", "matching")
    lca("view", "g", "matching", "weighted-matching")
    assert lca("ask", "g", "a").err == ""
