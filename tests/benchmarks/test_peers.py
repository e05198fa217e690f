"""A ratio means something only if both sides do the same work."""

import networkx as nx
import pytest

from benchmarks import files, peers, plain, published, report
from benchmarks.figures import Figure, Row
from benchmarks.graphs import KINDS
from tests import reference
from tests.formats.loading import load
from tests.servers import ROOT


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


def test_a_missed_target_is_shown_as_missed():
    ours, peer = Figure([0.001, 0.002, 0.009]), Figure([0.04])
    rows = [Row("a", ours, "b", peer, gain=25), Row("c", ours, "d", peer, gain=20), Row("e", peer, "f", ours, within=2)]
    assert ["missed" in report.line(row) for row in rows] == [True, False, True]
    assert [row.comparison() for row in rows] == ["20× faster", "20× faster", "20× slower"]


def test_a_time_that_rounds_up_takes_the_next_unit():
    assert Figure([0.9996]).brief() == "1 s"


def test_a_page_gets_the_figures_that_were_measured_and_keeps_the_rest(tmp_path):
    work = "Edits over HTTP from 32 writers, into Redis, 1M edges"
    source, others = (
        published.SOURCES[work],
        "Text.\n| A whole `greedy-matching` | 1 s | NetworKit: 2 s | 2× faster |\n",
    )
    (page := tmp_path / "page.md").write_text(f"{others}| {work} | old | old | old |\n")
    published.update(page, [Row(source.work, Figure([0.00061]), source.peer_name, Figure([0.0004]))])
    assert page.read_text() == f"{others}| {work} | 1,600 a second | into a folder: 2,500 a second | 1.5× slower |\n"


def test_every_figure_of_the_page_has_a_source():
    lines = (ROOT / "docs" / "performance.md").read_text().splitlines()
    works = [line.split(" | ")[0].removeprefix("| ") for line in lines if line.startswith("| ")]
    assert [work for work in works if work != "work"] == list(published.SOURCES)
