import contextlib
import re
import runpy
import sqlite3
import sys
from pathlib import Path

import networkx as nx
import pytest

import lca
from tests.behaviour import expected

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def run(monkeypatch, capsys):
    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out

    return run


def test_deduplication_keeps_ids_through_an_erasure_and_a_retraining(run):
    printed = run("deduplicate.py")
    before, after = re.search(r"had the id (\d+), and \w+ still has (\d+)", printed).groups()
    first_f1, last_f1 = map(float, re.findall(r"F1 of ([\d.]+\d)", printed))
    kept, records = map(int, re.search(r"(\d+) of (\d+) records keep", printed).groups())
    assert (before == after, first_f1 < last_f1, 0.8 * records < kept < records) == (True, True, True)
    assert printed.endswith("agrees with the graph: True\n")


def test_a_missing_file_gets_one_line_from_an_example(run, tmp_path):
    with pytest.raises(SystemExit, match="No such file"):
        run("pair_members.py", tmp_path / "given.csv")


def test_pairing_explains_the_first_member_without_a_partner(run):
    whole, printed = nx.les_miserables_graph(), run("pair_members.py")
    partner = expected.partners(expected.solution(whole, "augmenting-matching", phases=3))
    assert f"lexicographic-matching: {len(nx.max_weight_matching(whole, weight=None))} pairs" in printed
    assert f"augmenting-matching: {len(partner) // 2} pairs" in printed
    assert f"{min(set(whole) - set(partner))!r} is not matched, because" in printed


def test_a_sqlite_table_answers_as_its_graph(run):
    with contextlib.closing(runpy.run_path(str(EXAMPLES / "attach_sqlite.py"))["make_table"]()) as table:
        near = nx.Graph(nx.ego_graph(nx.Graph(table.execute("SELECT a, b FROM links").fetchall()), 7, radius=5))
    printed, first = run("attach_sqlite.py"), expected.partners(expected.solution(near))[7]
    near.remove_edge(7, first)
    assert f"7 is matched with {first}. " in printed
    assert f"deleted, 7 is matched with {expected.partners(expected.solution(near)).get(7)}." in printed


def test_the_follower_keeps_a_table_in_step_through_edits_replaces_and_expiry(run, empty_service, tmp_path):
    url, path, whole = empty_service(), tmp_path / "pairs.db", nx.karate_club_graph()

    def follow():
        printed = run("follow_feed.py", url, "g", path, "--once")
        with contextlib.closing(sqlite3.connect(path)) as table:
            assert sorted(table.execute("SELECT u, v FROM pairs")) == expected.solution(whole)
        return "copied" in printed

    def remove_a_pair():
        graph.edit(remove=(gone := expected.solution(whole)[:1]))
        whole.remove_edges_from(gone)

    with lca.Client(url) as client:
        graph = client.create_graph("g", whole)
        assert follow()
        remove_a_pair()
        remove_a_pair()
        assert not follow()
        remove_a_pair()
        graph.compact()
        assert follow()
        client.create_graph("g", whole := nx.petersen_graph(), replace=True)
        assert follow()
        graph.delete()
        client.create_graph("g", whole := nx.path_graph(9))
        assert follow()
