import json
import re
from pathlib import Path

import pyarrow.parquet as pq


def test_a_sync_is_shown_listed_and_undone(lca, load):
    load("x,y,score\nÉva,b,0.5\nc,d,0.25\n", "--source", "x", "--target", "y", "--weight", "score")
    assert lca("export", "g", "--output", "backup.json").lines == []
    Path("next.csv").write_text("score,x,y\n0.75,Éva,b\n1,e,f\n", encoding="utf-8")
    counts = "1 edge added, 1 removed, 1 weight changed; 2 vertices added, 2 removed"
    assert lca("sync", "g", "next.csv", "--dry-run").lines[0] == f"dry run at version 0: {counts}"
    assert lca("sync", "g", "next.csv").lines == [
        f"version 1: {counts}",
        "matching: 1 entered, 1 left",
        "  - c d",
        "  + e f",
    ]
    title, *changes = lca("history", "g", "--since", 0).lines
    assert re.fullmatch(rf"version 1, 20[\d :-]{{17}} UTC: {counts}", title)
    assert changes[:4] == ["  - edge c d: 0.25", "  + edge e f: 1", "  ~ edge b Éva: 0.5 -> 0.75", "  - vertex c"]
    assert lca("export", "g").lines == ["source,target,weight", "b,Éva,0.75", "e,f,1"]
    assert lca("find", "g", "e").lines == ["e", "Éva"]
    assert lca("revert", "g", 0, "--json").json["changes"]["matching"]["added"] == [["c", "d"]]
    assert lca("export", "g", "--json").out == Path("backup.json").read_text(encoding="utf-8")
    assert json.loads(lca("export", "g", "--json", "--version", 1).out)["edges"] == [["b", "Éva", 0.75], ["e", "f", 1]]
    lca("export", "g", "--output", "edges.parquet")
    assert pq.read_table("edges.parquet")["weight"].to_pylist() == [0.5, 0.25]
    assert len(lca("history", "g", "--brief").lines) == lca("history", "g", "--json").json["version"] + 1 == 3


def test_an_empty_file_is_refused_with_the_option_that_allows_it(lca, load):
    load("1,2\n")
    Path("empty.csv").touch()
    assert "--allow-empty" in lca("sync", "g", "empty.csv").failure()
    emptied = lca("sync", "g", "empty.csv", "--allow-empty", "--keep-vertices")
    assert emptied.lines[0] == "version 1: 0 edges added, 1 removed"
