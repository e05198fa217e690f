import re
import runpy
from pathlib import Path

import networkx as nx
import pytest

import lca
from tests import reference

EXAMPLES = Path(__file__).parent.parent / "examples"


def test_linking_by_score_finds_the_true_links_and_obeys_a_person(capsys):
    runpy.run_path(str(EXAMPLES / "link_tables.py"), run_name="__main__")
    compared, weakest, overruled = capsys.readouterr().out.split("\n\n")
    blind, scored = map(int, re.findall(r"matching: (\d+) of", compared))
    assert blind < 70 < 95 < scored
    link = re.search(r"'(left:\d+)' is with '(right:\d+)'", weakest).groups()
    assert f"Links that ended: [{link}]" in overruled
    assert "forbidden" in overruled


@pytest.fixture
def exports(monkeypatch):
    """The graph after each edit that is no dry run."""
    kept, edit = [], lca.Graph.edit

    def edit_and_keep(graph, **given):
        result = edit(graph, **given)
        if not given.get("dry_run"):
            kept.append((graph.export().edges, given))
        return result

    monkeypatch.setattr(lca.Graph, "edit", edit_and_keep)
    return kept


def test_reviewers_keep_to_their_loads_and_marks_and_tomorrow_moves_what_the_reference_does(capsys, exports):
    runpy.run_path(str(EXAMPLES / "assign_reviewers.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed.count("Each paper has at least 3, and no reviewer more than 4.") == 3
    assert "paper:1: reviewer:7 " in printed
    decisions, days = exports[0][1], []
    for edges, _ in exports:
        graph = nx.Graph(pinned=set(map(frozenset, decisions["pin"])), forbidden={frozenset(*decisions["forbid"])})
        graph.add_weighted_edges_from(edges)
        nx.set_node_attributes(graph, decisions["capacities"], "capacity")
        days.append(reference.optimal_assignment(graph, 0, {"paper": 3, "reviewer": 4}, most_pairs=True))
    moves = re.findall(r"(paper:\d+) goes from (.*) to (.*)", printed)
    for column, pairs in (1, days[0] - days[1]), (2, days[1] - days[0]):
        assert {frozenset((move[0], who)) for move in moves for who in move[column].split()} == pairs != set()
