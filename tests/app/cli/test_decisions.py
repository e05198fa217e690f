import re
from pathlib import Path


def without_times(lines):
    return [re.sub(r", 20[\d :-]{17} UTC", "", line) for line in lines]


def test_decisions_are_made_listed_and_kept_through_a_revert(lca, load):
    load("a,b,weight\nana,ben,0.9\nben,cai,0.8\n")
    made = lca("edit", "g", "--forbid", "ana", "dev", "--add-missing", "--by", "Zoë K", "--comment", "=1+1\n\x1b[2J")
    assert made.err == "1 mark and 0 capacities changed.\n"
    lca("edit", "g", "--capacity", "ben", 2, "--remove-edges-of", "cai", "--unchanged-since", 0)
    assert "has been removed" in lca("edit", "g", "--remove-vertex", "cai", "--unchanged-since", 1).failure()
    assert "--keep-decisions" in lca("revert", "g", 0, "--dry-run").err
    lca("revert", "g", 0, "--keep-decisions")
    assert without_times(lca("decisions", "g", "--in-force").lines) == [
        "version 2: capacity ben: 2, in force",
        "version 1: forbid ana dev, in force, by 'Zoë K'",
        r"  =1+1\n\x1b[2J",
    ]
    lca("edit", "g", "--remove-vertex", "dev")
    lca("compact", "g")
    page = lca("decisions", "g", "ana", "--limit", 1)
    assert without_times(page.lines) == ["version 4: unmark ana (erased), vertex-removed"]
    assert lca("decisions", "g", "ana", "--after", page.err.split()[-1], "--json").json["decisions"][0]["by"] == "Zoë K"


def test_a_solution_is_held_and_its_weights_updated(lca, load):
    load("a,b,weight\nana,ben,0.9\nben,cai,0.8\n")
    lca("view", "g", "steady", "weighted-matching", "--switching-cost", 0.2)
    assert lca("hold", "g", "--view", "steady").lines == [
        "version 1: 0 edges added, 0 removed; 1 edge held or released",
        "steady: 0 entered, 0 left",
    ]
    Path("scores.csv").write_text("a,b,weight\nben,cai,1.0\ncai,dev,1.0\n")
    assert lca(
        "edit", "g", "--update-file", "scores.csv", "--update", "ana", "ben", 0.85, "--view", "steady"
    ).lines == [
        "version 2: 0 edges added, 0 removed, 2 weights changed",
        "1 pair skipped",
        "steady: 0 entered, 0 left",
    ]
    released = lca("edit", "g", "--release", "ana", "ben", "--hold", "ben", "cai", "--json").json
    assert (released["holds_changed"], released["changes"]["steady"]["added"]) == (2, [["ben", "cai"]])
