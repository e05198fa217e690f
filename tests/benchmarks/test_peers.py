"""A ratio means something only if both sides do the same work."""

import networkx as nx
import pytest

from benchmarks import files, peers, plain, report
from benchmarks.figures import Figure, Row
from benchmarks.graphs import KINDS
from tests import reference
from tests.formats.loading import load


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("phases", [1, 2, pytest.param(3, marks=pytest.mark.soak)])
def test_the_plain_python_oracle_equals_the_reference(kind, phases):
    edges = KINDS[kind](600)
    matching = reference.augmenting_matching(nx.Graph(edges.tolist()), 0, phases)
    assert plain.members(plain.PlainGraph(edges), *edges.T, phases) == [
        frozenset(e) in matching for e in edges.tolist()
    ]


def test_suitor_is_given_the_ranks_of_the_reference():
    edges = KINDS["power-law"](2000)
    mates = peers.mates(peers.suitor(peers.ranked_graph(edges))).tolist()
    found = {frozenset(pair) for pair in enumerate(mates) if pair[1] < len(mates)}
    assert found == reference.greedy_matching(nx.Graph(edges.tolist()), 0)


@pytest.mark.parametrize("name", files.WRITERS)
def test_each_file_holds_the_whole_graph(name, tmp_path):
    files.WRITERS[name](tmp_path / name, KINDS["random"](500)[:400])
    assert len(load(tmp_path / name).edges) == 400


def test_a_missed_target_is_shown_as_missed(tmp_path):
    ours, peer = Figure([0.001, 0.002, 0.009]), Figure([0.04])
    rows = [Row("a", ours, "b", peer, gain=25), Row("c", ours, "d", peer, gain=20), Row("e", peer, "f", ours, within=2)]
    (page := tmp_path / "page.md").write_text("### One\n\nText.\n\n| old |\n\n### Two\n\n| kept |\n")
    report.update_page(page, {"One": rows})
    lines = page.read_text().splitlines()
    assert ["missed" in line for line in lines[6:9]] == [True, False, True]
    assert (lines[:3], lines[-1], "| old |" in lines) == (["### One", "", "Text."], "| kept |", False)
