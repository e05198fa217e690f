import csv
import json
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests import reference


def test_answers_are_those_of_the_reference(lca, karate):
    matching = reference.greedy_matching(karate, 0)
    (partner,) = next(edge for edge in matching if 0 in edge) - {0}
    other = min(set(karate[0]) - {partner})
    for asked, verdict in [
        ((0, partner), f"edge 0 {partner}: member"),
        ((0, other), f"edge 0 {other}: not a member"),
        ((0,), f"vertex 0: member, partner {partner}"),
    ]:
        (line,) = lca("ask", "g", *asked).lines
        assert re.fullmatch(rf"{verdict} \(\d+ probes, version 0\)", line)
    answer = lca("ask", "g", 0, "--json").json
    assert answer.pop("probes") > 0
    assert answer == {"v": 0, "member": True, "partner": partner, "version": 0}
    explained = lca("ask", "g", 0, other, "--explain", "--json").json
    assert lca("ask", "g", 0, other, "--explain").lines[1] == explained["reason"]


def test_a_view_takes_the_parameters_of_its_algorithm(lca, karate):
    created = lca("view", "g", "--index", "groups", "pivot-clustering", "--seed=3")
    assert created.lines[0] == "groups: pivot-clustering --seed 3 --budget 10000000 --index"
    clusters = reference.pivot_clustering(karate, 3)
    assert lca("ask", "g", 5, "--view", "groups", "--json").json["cluster"] == clusters[5]
    assert dict(lca("solve", "g", "--view", "groups", "--json").json["elements"]) == clusters
    threshold = {"tau": 9, "delta": 0.5}
    hiding = lca("view", "g", "few", "augmenting-matching", "--degree-threshold", json.dumps(threshold), "--json")
    assert (hiding.json["degree_threshold"], hiding.json["phases"]) == (threshold, 2)


def test_a_parameter_that_is_a_label_stays_text(lca, load):
    load("source,target\n1.5,true\n")
    assert lca("view", "g", "cut", "st-cut", "--s", "1.5", "--t", "true").status == 0
    assert lca("list", "g").lines[1].split() == ["cut", "st-cut", "--seed", "0", "--s", "1.5", "--t", "true"]


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("out.csv", lambda path: [map(int, row) for row in list(csv.reader(path.read_text().splitlines()))[1:]]),
        ("out.json", lambda path: json.loads(path.read_text())["elements"]),
        ("out.parquet", lambda path: [row.values() for row in pq.read_table(path).to_pylist()]),
        ("out.arrow", lambda path: [row.values() for row in pa.ipc.open_stream(path).read_all().to_pylist()]),
    ],
)
def test_the_name_of_the_output_sets_its_format(lca, karate, name, read):
    assert lca("solve", "g", "--output", name).lines == []
    assert set(map(frozenset, read(Path(name)))) == reference.greedy_matching(karate, 0)


def test_a_solve_that_fails_leaves_the_old_output(lca, karate):
    (folder := Path("results")).mkdir()
    (old := folder / "out.csv").write_text("kept")
    assert "version-not-found" in lca("solve", "g", "--version", 9, "--output", old).failure()
    assert (list(folder.iterdir()), old.read_text()) == ([old], "kept")


def test_labels_can_look_like_options_markup_or_terminal_codes(lca, load):
    load("source,target\n-1,--json\n[red]x,\x1b[2J\n")
    assert lca("ask", "g", -1, "--json").json["partner"] == "--json"
    assert lca("ask", "g", "--", "--json").lines[0].startswith("vertex --json: member, partner -1 (")
    assert lca("ask", "g", "[red]x").lines[0].startswith(r"vertex '[red]x': member, partner '\x1b[2J' (")


def test_a_report_says_whose_seed_it_shows(lca, load):
    load("1,2\n3,4\n5,6\n")
    own = lca("sensitivity", "g", "--own-seed", "--samples", "all").lines
    assert ("own seed, 0" in own[0], "exact" in own[1], own[2].split()[:2]) == (True, True, ["measured", "1"])
    assert "over all seeds" in lca("sensitivity", "g", "--samples", 10).lines[0]
    assert lca("sensitivity", "g", "--samples", 10, "--removals", 2, "--json").json["measured"]["value"] == 2


MISTAKES = {
    "ask absent 0": (1, "graph-not-found"),
    "ask g 0 --view absent": (1, "view-not-found"),
    "ask g nobody": (1, "vertex-not-found"),
    "ask g 0 33": (1, "edge-not-found"),
    "ask g 0 --budget 1": (1, "budget-exceeded"),
    "ask g 0 --budget few": (2, "--budget"),
    "ask g": (2, "Missing argument"),
    "ask g 0 --explian": (2, "--explain"),
    "view g v absent": (1, "greedy-matching"),
    "view g v greedy-matching --phases 2": (1, "no option --phases"),
    "view g v greedy-matching --seed": (2, "needs a value"),
    "view g v augmenting-matching --phases 9": (1, "phases"),
    "view g v weighted-matching --capacity {left:4}": (2, "not JSON"),
    "view g matching vertex-cover": (1, "already-exists"),
    "solve g --output absent/out.csv": (1, "cannot write"),
    "edit g": (2, "nothing to edit"),
    "edit g --add 1 --dry-run": (2, "needs U V"),
    "edit g --add 1 1": (1, "self-loop"),
    "edit g --add-weighted 1 2 heavy": (2, "not a number"),
    "edit g --add-weighted 1 2 nan": (1, "not a finite number"),
    "edit g --add a b --if-version 3": (1, "version-conflict"),
    "edit g --capacity 0 many": (2, "not a whole number"),
    "edit g --capacity 0 -1": (1, "capacit"),
    "edit g --pin 0 nobody": (1, "vertex-not-found"),
    "edit g --pin 0 1 --forbid 1 0": (1, "invalid-request"),
    "edit g --add a b --add-file absent.csv": (1, "absent.csv"),
    "edit g --add a b --weight score": (2, "the edit has none"),
    "edit g --add-file - --pin-file -": (2, "standard input"),
    "sync g": (2, "FILE"),
    "sync g karate.txt --table pairs": (2, "either"),
    "sync g karate.txt --repeats mean": (1, "repeats"),
    "revert g 5": (1, "version-not-found"),
    "revert g yesterday": (1, "a version or a cursor"),
    "history g --limit 0": (1, "at least 1"),
    "export g --format xlsx": (1, "xlsx"),
    "export g --output absent/out.csv": (1, "cannot write"),
    "neighbors g nobody": (1, "vertex-not-found"),
    "clusters g": (1, "no clustering"),
    "solve g --part 2 --parts 2": (1, "part"),
    "estimate g --samples many": (2, "--samples"),
    "changes g --since then": (1, "a version or a cursor"),
    "compact g --keep 0": (1, "at least 1"),
    "sensitivity g --samples many": (2, "--samples"),
}


def test_a_mistake_gives_one_line_and_changes_nothing(lca, karate):
    before = lca("list", "--json").json
    for words, (status, cause) in MISTAKES.items():
        assert cause in lca(*words.split()).failure(status), words
    assert lca("list", "--json").json == before


def test_a_scored_matching_shows_its_partners_and_weights(lca, load):
    load("a,b,weight\n1,1,0.9\n1,2,0.75\n1,3,0.5\n2,3,0.125\n", "--bipartite")
    lca("view", "g", "best", "weighted-matching", "--min-weight", 0.25, "--capacity", '{"left": 2}')
    best = "--view", "best"
    assert lca("ask", "g", "left:1", *best).lines[0].startswith("vertex left:1: member, partners right:1 right:2 (")
    assert lca("ask", "g", "left:1", *best, "--json").json["partners"] == ["right:1", "right:2"]
    assert "  weight 0.75, left:1 right:2: yes" in lca("ask", "g", "left:1", "right:3", *best, "--explain").out
    assert lca("solve", "g", *best).lines == ["u,v,weight", "left:1,right:1,0.9", "left:1,right:2,0.75"]
    assert lca("solve", "g", *best, "--json").json["weight"] == 1.65
    assert list(map(str.split, lca("estimate", "g", *best, "--samples", "all").lines[1:])) == [
        ["size", "2"],
        ["weight", "1.65"],
    ]


def test_pages_and_parts_make_the_solution(lca, karate):
    whole = lca("solve", "g").lines[1:]
    first = lca("solve", "g", "--limit", 5)
    assert first.lines[1:] == whole[:5]
    assert lca("solve", "g", *first.err.split()[-2:]).lines[1:] == whole[5:]
    parts = [lca("solve", "g", "--part", part, "--parts", 3).lines[1:] for part in range(3)]
    assert sorted(row for part in parts for row in part) == sorted(whole)
