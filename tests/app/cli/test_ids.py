"""`lca issue-ids`, `lca ids` and `lca entity`."""

PAIRS = "source,target\nann,anna\nbo,bob\n"


def test_ids_are_issued_listed_and_looked_up(lca, load):
    load(PAIRS)
    lca("view", "g", "people", "components")
    assert lca("issue-ids", "g", "--dry-run").out.startswith("would be revision 1: 2 entities at version 0\n")
    assert lca("issue-ids", "g", "--json").json["assigned"] == [["ann", 1], ["anna", 1], ["bo", 2], ["bob", 2]]
    lca("edit", "g", "--add", "anna", "bo")
    assert lca("issue-ids", "g").out.splitlines()[1:] == ["  retired 2 -> 1", "  bo has the id 1", "  bob has the id 1"]
    assert lca("entity", "g", "--id", "2").out == lca("entity", "g", "bo").out == "1: ann anna bo bob\n"
    assert lca("ids", "g", "--retired", "--format", "csv").out.split() == ["id,successor", "2,1"]


def test_ids_are_adopted_from_a_file(lca, load, tmp_path):
    load(PAIRS)
    (table := tmp_path / "old.csv").write_text("customer;entity id\nann;C-1\nanna;C-1\n")
    assert lca("ids", "g", "--adopt", str(table)).out == "revision 1: 2 vertices with 1 id\n"
    assert lca("ids", "g").out.split() == ["vertex", "id", "ann", "C-1", "anna", "C-1"]


def test_compact_says_what_still_holds_an_erased_label(lca, load, tmp_path):
    load(PAIRS)
    (table := tmp_path / "old.csv").write_text("customer,entity id\nann,ann\nanna,ann\n")
    lca("ids", "g", "--adopt", str(table))
    lca("edit", "g", "--remove-vertex", "ann")
    assert "The erased label 'ann' is still an adopted id" in lca("compact", "g").err
