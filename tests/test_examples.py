import contextlib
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


def test_deduplication_keeps_ids_through_an_arrival_a_withdrawal_and_a_correction(run):
    first, arrival, withdrawal, correction, last = run("deduplicate.py").split("\n\n")
    assert "entity a/bottle-750ml: a/bottle-750ml b/bottle-750ml c/bottle-500ml" in first
    assert arrival.count("now has the id") == arrival.count("now has the id a/pan-28cm") == 1
    assert "renamed: a/pan-28cm -> b/pan-28cm" in withdrawal
    assert "split: a/bottle-750ml -> a/bottle-750ml c/bottle-500ml" in correction
    entities = [{record.rpartition("/")[2] for record in line.split()[2:]} for line in last.splitlines()]
    assert len(entities) == len(set().union(*entities)) == sum(map(len, entities)) == 7


def test_deduplication_takes_any_file_of_scored_pairs(run, tmp_path):
    (tmp_path / "pairs.csv").write_text("left,right,score\n1,2,0.9\n2,x,0.1\n")
    assert "split: 2 -> 2 0/copy-of-1" in run("deduplicate.py", tmp_path / "pairs.csv")


@pytest.mark.parametrize(
    ("name", "text", "named"),
    [
        ("deduplicate.py", "left,right,likeness\n1,2,0.9\n", "score"),
        ("deduplicate.py", "left,right,score\n1,2,0.1\n", "nothing to merge"),
        ("deduplicate.py", None, "No such file"),
        ("pair_members.py", None, "No such file"),
    ],
)
def test_a_file_that_does_not_suit_an_example_gets_one_line(run, tmp_path, name, text, named):
    if text:
        (tmp_path / "given.csv").write_text(text)
    with pytest.raises(SystemExit, match=named):
        run(name, tmp_path / "given.csv")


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
