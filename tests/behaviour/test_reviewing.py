"""`review` against the reference, and `evaluate` against scikit-learn."""

import io
import itertools
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import precision_recall_fscore_support

import lca
from tests import reference
from tests.algorithms.test_margins import cluster_calls, matching_calls

THRESHOLDS = [0.7, 0.2, 0.5, 0.95, 0.5]
VIEWS = {
    "weighted-matching": ({"capacity": 2, "min_weight": 0.3}, "min_weight"),
    "weighted-matching low": ({"prefer": "low"}, "max_weight"),
    "optimal-assignment": ({"min_weight": 0.3, "max_weight": 0.9}, "min_weight"),
    "average-clustering": ({"threshold": 0.4}, "threshold"),
    "components": ({"min_weight": 0.8}, "min_weight"),
}


def scored_whole():
    chance = random.Random(5)
    whole = nx.Graph(pinned={frozenset(("left:0", "right:9"))}, forbidden={frozenset(("left:1", "right:1"))})
    for u, v in itertools.product(range(10), repeat=2):
        if u == v or chance.random() < 0.25:
            whole.add_edge(f"left:{u}", f"right:{v}", weight=chance.randint(5 if u == v else 1, 10) / 10)
    return whole


WHOLE = scored_whole()


@pytest.fixture
def scored(db):
    graph = db.create_graph("g", [(u[5:], v[6:], w) for (u, v), w in sorted_edges(WHOLE)], bipartite=True)
    graph.edit(pin=[("left:0", "right:9")], forbid=[("left:1", "right:1")])
    return graph


def sorted_edges(whole):
    return [(sorted((u, v)), weight) for u, v, weight in whole.edges(data="weight")]


def listed(review):
    return [(pair.u, pair.v, pair.weight, pair.member, pytest.approx(pair.margin), pair.instead) for pair in review]


def test_a_review_is_the_references_and_a_decision_takes_its_pair_off(scored):
    optimal = {"solve": reference.optimal_assignment, "margin_of": reference.optimal_margin}
    wanted = {
        "weighted-matching": matching_calls(WHOLE, seed=0),
        "optimal-assignment": matching_calls(WHOLE, seed=0, **optimal),
        "average-clustering": cluster_calls(WHOLE, seed=0),
    }
    views = {algorithm: scored.create_view(algorithm, algorithm) for algorithm in wanted}
    for algorithm, view in views.items():
        assert (listed(view.review()), listed(view.review(3))) == (wanted[algorithm], wanted[algorithm][:3])
    for algorithm, view in views.items():
        first = view.review(1)[0]
        scored.edit(pin=[(first.u, first.v)])
        assert (first.u, first.v) not in [(pair.u, pair.v) for pair in view.review()]
        assert listed(view.review(version=1)) == wanted[algorithm]
    frame = views["weighted-matching"].review(version=1).to_pandas()
    assert list(frame.itertuples(index=False, name=None)) == wanted["weighted-matching"]


def found_pairs(algorithm, **given):
    if algorithm == "components":
        cluster = reference.components(WHOLE, **given)
    elif algorithm == "average-clustering":
        cluster = reference.average_clustering(WHOLE, 0, **given)
    else:
        return getattr(reference, algorithm.replace("-", "_"))(WHOLE, 0, **given)
    return {frozenset((u, v)) for u, v in itertools.combinations(WHOLE, 2) if cluster[u] == cluster[v]}


def truths():
    """For each kind: the data, and whether each pair that counts is true. The labels ending in 10 are no vertices."""
    matches = [(i, i) for i in range(1, 11)]
    true = {frozenset((f"left:{u}", f"right:{v}")) for u, v in matches}
    pairs = map(frozenset, itertools.combinations([*WHOLE, "left:10", "right:10"], 2))
    yield "matches", matches, {pair: pair in true for pair in pairs}
    labels = [(u, v, int(u == v)) for u, v in itertools.product(range(3, 11), repeat=2)]
    yield "labels", labels, {frozenset((f"left:{u}", f"right:{v}")): bool(label) for u, v, label in labels}
    entities = {f"{side}:{i}": f"e{i // 2}" for side in ("left", "right") for i in range(2, 11)}
    yield (
        "entities",
        entities,
        {frozenset((u, v)): entities[u] == entities[v] for u, v in itertools.combinations(entities, 2)},
    )


@pytest.mark.parametrize("name", VIEWS)
def test_an_evaluation_agrees_with_scikit_learn(scored, name):
    algorithm, (given, varied) = name.split()[0], VIEWS[name]
    view = scored.create_view("v", algorithm, **given)
    found = [found_pairs(algorithm, **given), *(found_pairs(algorithm, **given | {varied: t}) for t in THRESHOLDS)]
    for truth, data, is_true in truths():
        result = view.evaluate(data, truth=truth, thresholds=np.array(THRESHOLDS))
        assert [row.threshold for row in (result.own, *result)] == [given.get(varied), *THRESHOLDS]
        assert (result.true_pairs, result.unknown, result.version) == (sum(is_true.values()), 2, 1)
        assert result.best == next(row for row in result if row.f1 == max(row.f1 for row in result))
        for row, pairs in zip((result.own, *result), found, strict=True):
            actual, predicted = np.array(list(is_true.values())), np.array([pair in pairs for pair in is_true])
            scores = precision_recall_fscore_support(actual, predicted, average="binary", zero_division=0)[:3]
            assert (row.found, row.right) == (predicted.sum(), (actual & predicted).sum())
            assert (row.precision, row.recall, row.f1) == pytest.approx(scores)


def test_the_truth_may_be_a_file_or_a_frame_with_or_without_sides(scored, tmp_path):
    view = scored.create_view("v", "weighted-matching")
    wanted = view.evaluate([(2, 2), (3, 3), (4, 5)])
    assert [row.threshold for row in wanted] == [tenths / 10 for tenths in range(1, 11)]
    files = {
        "a,b\n2,2\n3,3\n4,5\n": {"header": True},
        "left:2 right:2\nright:3 left:3\nleft:4 right:5\n": {"bipartite": False},
    }
    for text, options in files.items():
        (tmp_path / "truth.txt").write_text(text)
        assert view.evaluate(tmp_path / "truth.txt", **options).sweep == wanted.sweep
    frame = pd.DataFrame({"source": ["left:2", "left:3", "left:4"], "target": ["right:2", "right:3", "right:5"]})
    assert view.evaluate(frame, bipartite=False).sweep == wanted.sweep
    assert view.evaluate(frame).sweep == wanted.sweep
    assert "such as 2" in view.evaluate([(2, 3)], bipartite=False).notes[-1]
    network = nx.Graph([("left:2", "right:2", {"ok": 1}), ("left:4", "right:4", {"ok": 0})])
    (tmp_path / "truth.csv").write_text("record,entity\nleft:2,x\nright:2,x\nleft:2,x\n")
    assert view.evaluate(tmp_path / "truth.csv", truth="entities").true_pairs == 1
    assert "truth=labels" in view.evaluate([(2, 2, 1), (2, 3, 0)]).notes[-1]
    assert "truth=labels and weight=label" in view.evaluate(b"source,target,label\n2,2,1\n2,3,0\n").notes[-1]
    labelled = view.evaluate([(2, 2, 1), (4, 4, 0)], truth="labels").sweep
    flags = pd.DataFrame({"source": [2, 4], "target": [2, 4], "ok": [True, False]})
    for data in network, flags, flags.astype(int), b"source,target,ok\n2,2,Yes\n4,4,no\n":
        assert view.evaluate(data, truth="labels", weight="ok").sweep == labelled
    assert view.evaluate([(2, 2)], version=0).version == 0


def test_what_cannot_be_reviewed_or_evaluated_is_refused_with_its_cause(scored):
    view, pairs = scored.create_view("v", "average-clustering"), [(1, 1)]
    refusals = [
        (lca.UnsupportedError, "optimal-assignment", scored.view().review),
        (lca.UnsupportedError, "average-clustering", scored.create_view("c", "components").review),
        (lca.InvalidRequestError, "limit", lambda: view.review(0)),
        (lca.UnsupportedError, "weighted-matching", lambda: scored.view().evaluate(pairs)),
        (lca.InvalidRequestError, "truth", lambda: view.evaluate(pairs, truth="pairs")),
        (lca.InvalidRequestError, "least threshold", lambda: view.evaluate(pairs, thresholds=[0])),
        (lca.InvalidRequestError, "100", lambda: view.evaluate(pairs, thresholds=range(1, 102))),
        (lca.InvalidRequestError, "thresholds", lambda: view.evaluate(pairs, thresholds=[float("nan")])),
        (lca.VersionNotFoundError, "9", lambda: view.evaluate(pairs, version=9)),
        (lca.InvalidRequestError, "weight=", lambda: view.evaluate(pairs, truth="labels")),
        (lca.InvalidFileError, "'right:2'. has the label 0.5", lambda: view.evaluate([(1, 2, 0.5)], truth="labels")),
        (lca.InvalidFileError, "no pairs", lambda: view.evaluate([])),
        (lca.InvalidFileError, "two columns", lambda: view.evaluate([(1, 2, 3)], truth="entities")),
        (lca.InvalidFileError, "two entities", lambda: view.evaluate([("a", 1), ("a", 2)], truth="entities")),
    ]
    for kind, words, call in refusals:
        with pytest.raises(kind, match=words):
            call()


def test_a_sweep_minds_held_edges_and_counts_a_large_cluster_without_listing_it(db):
    export = {"export": 1, "bipartite": False, "edges": [["a", "x", 0.4], ["a", "y", 0.6]], "held": [["a", "x"]]}
    view = db.create_graph("held", export).create_view("v", "weighted-matching", switching_cost=0.3)
    assert [row.right for row in view.evaluate([("a", "y")], thresholds=[0.3, 0.5])] == [0, 1]
    steps = np.arange(100_000)
    view = db.create_graph("path", np.column_stack([steps, steps + 1])).create_view("v", "components")
    assert view.evaluate([(0, 5)]).own.found == 100_001 * 100_000 // 2


def test_a_truth_follows_the_graphs_columns_and_gets_a_note_where_it_may_mislead(db):
    graph = db.create_graph(
        "g", b"abt,buy,score\n1,2,0.9\n", source="abt", target="buy", weight="score", bipartite=True
    )
    view = graph.create_view("v", "weighted-matching")
    assert view.evaluate(b"buy,abt\n2,1\n").own.f1 == 1
    assert "truth=labels" in view.evaluate(b"source,target,is_match\n1,2,yes\n1,3,no\n").notes[-1]
    assert "'NA' was taken" in view.evaluate(b"id,entity\nleft:1,NA\nright:2,NA\n", truth="entities").notes[-1]


def test_the_graph_shows_whether_a_first_line_of_unknown_words_is_a_header(db):
    pairs = [(f"a{i}", f"b{i}", 0.9) for i in range(4)]
    view = db.create_graph("g", pairs).create_view("v", "weighted-matching")
    rows = b"a0,b0\na1,b1\na2,b2\n"
    for first, options, true_pairs in (
        (b"idAbt,idBuy\n", {}, 3),
        (b"idAbt,idBuy\n", {"header": False}, 4),
        (b"a77,b78\n", {}, 4),
        (b"a3,other\n", {}, 4),
    ):
        found = view.evaluate(io.BytesIO(first + rows), **options)
        assert (found.true_pairs, found.own.right) == (true_pairs, 3)
        assert any("read as a header" in note for note in found.notes) == (true_pairs == 3)


def test_labels_come_from_the_column_label_and_need_none_of_the_graphs_columns(db):
    graph = db.create_graph("g", b"shop,supplier,score\na,x,0.9\nb,y,0.8\n", weight="score")
    view = graph.create_view("v", "weighted-matching")
    checked = pd.DataFrame([["a", "x", 1, 1], ["b", "y", 1, 0]], columns=["u", "v", "weight", "label"])
    for data in checked, checked.to_csv(index=False).encode():
        found = view.evaluate(data, truth="labels")
        assert (found.true_pairs, found.own.found, found.own.right) == (1, 2, 1)
