import json
from pathlib import Path

from tests.formats.test_answer_files import rows

SCORES = "source,target,weight\nlamp,L1,0.75\nlamp,L2,0.5\nlight,L1,0.25\ndesk,D7,0.375\n"


def test_review_lists_the_closest_calls_of_the_only_scored_view(lca, load):
    load(SCORES)
    assert lca("review", "g").status == 1
    lca("view", "g", "links", "weighted-matching", "--min-weight", "0.25")
    assert lca("review", "g").lines == [
        "pair     weight  margin  now       instead",
        "D7 desk   0.375   0.125  together",
        "L1 lamp    0.75    0.25  together  L1 light (0.25), L2 lamp (0.5)",
    ]
    assert json.loads(lca("review", "g", "--limit", "1", "--json").lines[0])["pairs"][0]["v"] == "desk"
    lca("review", "g", "--output", "review.xlsx")
    assert rows(Path("review.xlsx").read_bytes())[1] == ["D7", "desk", 0.375, True, 0.125, ""]
    lca("view", "g", "groups", "components")
    assert lca("review", "g").status == 2


def test_evaluate_prints_the_sweep_and_marks_the_best_row(lca, load):
    load(SCORES)
    lca("view", "g", "links", "weighted-matching")
    Path("truth.csv").write_text("source,target\nlamp,L1\n")
    assert lca("evaluate", "g", "truth.csv", "--threshold", "0.3", "--threshold", "0.5").lines == [
        "threshold  found  right  precision  recall     f1",
        "      0.3      2      1      0.500   1.000  0.667",
        "      0.5      1      1      1.000   1.000  1.000  best",
        "     none      2      1      0.500   1.000  0.667  the view as it is",
        "1 true pair, 0 labels that are not vertices (version 0)",
    ]


def test_review_shows_the_records_side_by_side_as_text(lca, load, monkeypatch):
    load(SCORES)
    lca("view", "g", "links", "weighted-matching")
    Path("things.csv").write_text("sku,name\nlamp,A lamp for a desk or a wall\nL1,\x1b[31mred\n")
    assert lca("records", "g", "things.csv", "--id", "sku").lines == ["2 records"]
    assert "--id COLUMN" in lca("records", "g", "things.csv").err
    monkeypatch.setenv("COLUMNS", "50")
    assert lca("review", "g").lines[:4] == [
        "L1 lamp: together, weight 0.75, margin 0.25. Instead: L1 light (0.25), L2 lamp (0.5)",
        "        L1           lamp",
        "  name  \\x1b[31mred  A lamp for a desk or",
        "                     a wall",
    ]
    lca("solve", "g", "--view", "links", "--output", "links.xlsx")
    assert rows(Path("links.xlsx").read_bytes())[0] == ["u", "u name", "v", "v name", "weight"]
