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
def graphs(monkeypatch):
    """The graph before and after each edit that is no dry run, for the reference."""
    kept, edit = [], lca.Graph.edit

    def as_networkx(export):
        pairs = {name: set(map(frozenset, getattr(export, name))) for name in ("pinned", "forbidden", "held")}
        graph = nx.Graph(**pairs)
        graph.add_weighted_edges_from(export.edges)
        nx.set_node_attributes(graph, dict(export.capacities), "capacity")
        return graph

    def edit_and_keep(graph, **given):
        before, result = graph.export(), edit(graph, **given)
        if not given.get("dry_run"):
            kept.append((as_networkx(before), as_networkx(graph.export())))
        return result

    monkeypatch.setattr(lca.Graph, "edit", edit_and_keep)
    return kept


def test_the_chair_moves_what_the_reference_does_and_answers_both_questions(capsys, graphs):
    runpy.run_path(str(EXAMPLES / "assign_reviewers.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed.count("Each paper has at least 3, and each reviewer 2 to 4.") == 3
    given = {"capacity": {"paper": 3, "reviewer": 4}, "minimum": {"paper": 3, "reviewer": 2}, "switching_cost": 10}
    reports = re.findall(r"frees (\d+) reviews, takes (\d+) others back, and hands out (\d+)", printed)
    for (freed, others, added), days in zip(reports, graphs[1:], strict=True):
        before, after = (reference.optimal_assignment(graph, 0, **given) for graph in days)
        assert (int(freed) + int(others), int(added)) == (len(before - after), len(after - before))
    assert reports[0][1] == "0"
    assert re.search(r"Giving 'reviewer:3' 'paper:\d+' would lower the total by", printed)
    # 50 papers of 3 reviews and 37 reviewers of 4, less one pin.
    assert "it and 49 others need 149 partners besides their pins, and their 40 candidates can give 147." in printed


def test_a_switching_cost_moves_far_fewer_riders_for_a_little_more_waiting(capsys):
    runpy.run_path(str(EXAMPLES / "dispatch.py"), run_name="__main__")
    found = re.findall(
        r": ([\d.]+) of 300 riders change cars in a tick, and the mean wait is ([\d.]+)", capsys.readouterr().out
    )
    (restless, best_wait), (steady, wait) = (map(float, each) for each in found)
    assert 0 < steady < restless / 4
    assert best_wait < wait < 1.05 * best_wait
