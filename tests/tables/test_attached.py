import itertools
import math
import random
import threading
import uuid

import networkx as nx
import pytest

import lca
from lca.engine.queries import local_answers
from lca.graphs.sql import reading
from tests import reference
from tests.behaviour import expected

VIEWS = [
    ("greedy-matching", {"order": "degree"}),
    ("greedy-matching", {"degree_threshold": 5}),
    ("augmenting-matching", {}),
    ("vertex-cover", {}),
    ("independent-set", {}),
    ("pivot-clustering", {}),
    ("weighted-matching", {"capacity": 2, "min_weight": 0}),
    ("average-clustering", {"threshold": 0.3}),
    ("components", {"min_weight": 0.7}),
]
LABELS = {
    "integer": [*range(-3, 12), 2**31 - 1],
    "text": [
        "7",
        "007",
        "-3",
        "a",
        "A",
        "é",
        "\ufeffx",
        "it's",
        'x,"y"\n',
        "%s",
        "$1",
        "{a}",
        "NULL",
        "\\.",
        str(2**63),
    ],
    "uuid": [str(uuid.UUID(int=random.Random(number).getrandbits(128))) for number in range(14)],
}


def messy_rows(labels):
    """In both directions, with repeats, self-loops and null ends."""
    chance = random.Random(1)
    rows = [(*chance.choices(labels[2:], k=2), chance.choice([-0.0, 0.1, 0.2, 0.7, 1, -2])) for _ in range(36)]
    return [*rows, (labels[0], labels[0], 1), (labels[1], None, None), (None, labels[2], 1), (labels[1], labels[3], 1)]


def graph_of(rows, repeats="min", bipartite=False):
    graph, weights = nx.Graph(), {}
    for u, v, weight in rows:
        if u is not None and v is not None:
            u, v = (f"left:{u}", f"right:{v}") if bipartite else (reference.label(u), reference.label(v))
            graph.add_nodes_from([u, v])
            weights.setdefault(frozenset((u, v)), []).append(weight)
    merge = {"min": min, "max": max, "sum": math.fsum}[repeats]
    graph.add_weighted_edges_from((*ends, merge(listed)) for ends, listed in weights.items() if len(ends) == 2)
    return graph


@pytest.fixture
def statements(monkeypatch):
    """How many rows each statement gave."""
    counts, rows = [], reading.Reading.rows

    def counted(self, *arguments, **options):
        found = rows(self, *arguments, **options)
        if found and isinstance(records := found[0][0], bytes):
            counts.append(len(records) // (24 if self.table.weight else 16))
        else:
            counts.append(len(found))
        return found

    monkeypatch.setattr(reading.Reading, "rows", counted)
    return counts


@pytest.mark.parametrize(
    ("kind", "options"),
    [("integer", {}), ("text", {"repeats": "sum"}), ("uuid", {"repeats": "max"}), ("text", {"bipartite": True})],
)
def test_every_local_algorithm_gives_the_answers_of_a_loaded_copy(db, tables, kind, options):
    rows = messy_rows(LABELS[kind])
    table = lca.Table("shop", tables.create(rows, f"a {kind}, b {kind}, score real"), "a", "b", "score")
    whole, live = graph_of(rows, **options), db.attach_graph("live", table, **options)
    copy, vertices = db.create_graph("copy", table, **options), expected.in_order(whole)
    assert nx.utils.graphs_equal(live.export().to_networkx(), copy.export().to_networkx())
    for v in vertices:
        assert {each.v: each.weight for each in live.neighbors(v)} == {w: whole[v][w]["weight"] for w in whole[v]}
    for number, (algorithm, parameters) in enumerate(VIEWS):
        attached, loaded = (graph.create_view(f"v{number}", algorithm, **parameters) for graph in (live, copy))
        assert attached.solution().elements == expected.solution(whole, algorithm, **parameters)
        assert attached.vertices(vertices).to_arrow().to_pylist() == loaded.vertices(vertices).to_arrow().to_pylist()
        assert attached.explain(vertices[5]) == loaded.explain(vertices[5])
    assert attached.estimate(samples="all").size == loaded.estimate(samples="all").size
    assert whole.has_edge((sample := live.sample()).u, sample.v)
    strangers = [99, 2**40, "nobody", "a\0", "left:", LABELS["uuid"][5].upper()]
    assert set(live.view().vertices(strangers, strict=False).status) == {"vertex-not-found"}


def test_labels_follow_our_rules_whatever_the_collation(postgres, sqlite, open_with):
    postgres.execute("CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)")
    rows = [("ann", "7"), ("ANN", "007"), ("Ann", "ann")]
    for tables, kind in ((postgres, "text COLLATE blind"), (sqlite, "text COLLATE NOCASE")):
        live = open_with(tables).attach_graph("g", lca.Table("shop", tables.create(rows, f"a {kind}, b {kind}")))
        assert [[each.v for each in live.neighbors(v)] for v in ("ann", "ANN", 7)] == [[7, "Ann"], ["007"], ["ann"]]
        assert live.view().vertices(["aNN", "Ann"], strict=False).status.tolist() == ["vertex-not-found", "ok"]
        assert live.create_view("c", "components").estimate(samples="all").size.value == 2


@pytest.mark.parametrize("columns", ["a, b", "a integer, b text"])
def test_sqlite_may_hold_a_label_as_an_integer_or_as_text(sqlite, open_with, columns):
    rows = [(7, "8"), ("7", 9), ("x", 7), ("x\0y", "x")]
    table, db = lca.Table("shop", sqlite.create(rows, columns)), open_with(sqlite)
    for graph in (db.attach_graph("live", table), db.create_graph("copy", table)):
        assert [each.v for each in graph.neighbors(7)] == [8, 9, "x"]
        assert graph.create_view("c", "components").vertices([7, 8, 9, "x", "x\0y"]).cluster.tolist() == [7] * 5


def test_names_are_quoted_and_a_view_works(db, tables):
    name = 'My "pairs"; --%s $1 ?'
    written = '"My ""pairs""; --%s $1 ?"'
    tables.create([(1, 2), (3, 4)], '"select" integer, "b.c %" integer', written)
    tables.execute(f'CREATE VIEW first_pair AS SELECT "select" AS u, "b.c %" AS v FROM {written} WHERE "select" = 1')
    schema = "public" if tables.url.startswith("postgres") else "main"
    live = db.attach_graph("live", lca.Table("shop", f"{schema}.{name}", "select", "b.c %"))
    assert live.view().vertices([1, 4]).partner.tolist() == [2, 3]
    assert live.view().estimate().size.value == 2
    seen = db.attach_graph("seen", lca.Table("shop", "first_pair"))
    assert (seen.view().solution().elements, seen.info().load.notes) == ([(1, 2)], [])


def test_attaching_notes_the_indexes_that_are_missing(db, tables):
    table = lca.Table("shop", tables.create([(1, 2)]))
    notes = db.attach_graph("before", table).info().load.notes
    assert len(notes) == 2
    for note in notes:
        tables.execute(note[note.index("CREATE INDEX") :])
    assert db.attach_graph("after", table).info().load.notes == []


def test_attaching_checks_the_table_the_columns_and_their_types(db, tables):
    name = tables.create([], "a integer, b text, share real, note text")
    for table, cause in [
        (lca.Table("shop", "absent"), "no table or view 'absent'"),
        (lca.Table("shop", "nowhere.absent"), "nowhere"),
        (lca.Table("shop", name, "a", "c"), "target='c'"),
        (lca.Table("shop", name, "a", "share"), "'share' has the type .* a label is"),
        (lca.Table("shop", name, "a", "b", "note"), "'note' has the type .* a weight is a number"),
        (lca.Table("other", name), "LCA_DATABASE_OTHER"),
    ]:
        for use in (db.attach_graph, db.create_graph):
            with pytest.raises(lca.InvalidRequestError, match=cause):
                use("g", table)
    assert db.graphs() == []
    with pytest.raises(lca.InvalidRequestError, match="share"):
        db.attach_graph("g", lca.Table("shop", name, "a", "b")).create_view("best", "weighted-matching")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (("x", "y", None), "ends 'x' and 'y' has a null weight"),
        (("x", "y", math.inf), "inf"),
        (("x", "", 1), "no label"),
    ],
)
def test_a_wrong_row_is_named_by_its_ends(db, tables, row, cause):
    table = lca.Table("shop", tables.create([("p", "q", 1), row], "a text, b text, weight real"))
    view = db.attach_graph("live", table).view()
    for attempt in (lambda: view.vertex("x"), view.solution, lambda: db.create_graph("copy", table)):
        with pytest.raises(lca.InvalidFileError, match=cause):
            attempt()
    assert view.vertex("p").partner == "q"


def test_a_table_of_integers_merges_repeats_and_names_a_wrong_row(db, tables):
    low, high = -(2**63), 2**63 - 1
    rows = [(low, high, 0.25), (high, low, 0.5), (high, high, 9), (high, -1, 2)]
    rows += [(1, 2, None), (3, 4, math.inf), (5, 6, 1e308), (6, 5, 1e308)]
    name = tables.create(rows, "a bigint, b bigint, weight double precision")
    live = db.attach_graph("live", lca.Table("shop", name), repeats="sum")
    assert [(each.v, each.weight) for each in live.neighbors(high)] == [(low, 0.75), (-1, 2)]
    for v, cause in [(2, "ends 1 and 2 has a null weight"), (3, "ends 3 and 4 has the weight inf"), (5, "the sum")]:
        for asked in ([v], [low, v]):
            with pytest.raises(lca.InvalidFileError, match=cause):
                live.view().vertices(asked)


def test_what_needs_a_version_is_refused(db, tables):
    live = db.attach_graph("live", lca.Table("shop", tables.create([(1, 2)])))
    assert (live.vertices, live.edges) == (None, None)
    for attempt in (
        lambda: live.edit(add=[(1, 3)]),
        lambda: live.edit(pin=[(1, 2)]),
        lambda: live.sync([(1, 2)]),
        lambda: live.revert(0),
        live.history,
        lambda: live.find("1"),
        lambda: live.create_view("v", "greedy-matching", index=True),
        lambda: live.create_view("v", "spanning-forest"),
        lambda: live.view().solution(limit=1),
        lambda: live.view().solution(part=0, parts=2),
    ):
        with pytest.raises(lca.UnsupportedError, match="attached"):
            attempt()


def test_a_named_table_is_in_the_store_and_one_given_by_url_is_not(tables, open_with, tmp_path):
    name, db = tables.create([(1, 2)]), open_with(tables, tmp_path / "store")
    db.attach_graph("named", lca.Table("shop", name))
    assert db.attach_graph("own", lca.Table(tables.url, name)).view().vertex(1).partner == 2
    db.graph("named").compact()
    other = open_with(tables, tmp_path / "store")
    assert [info.name for info in other.graphs()] == ["named"]
    tables.execute(f"UPDATE {name} SET b = 3")
    assert other.graph("named").view().vertex(1).partner == db.graph("own").view().solution().elements[0][1] == 3
    stored = b"".join(path.read_bytes() for path in (tmp_path / "store").rglob("*") if path.is_file())
    assert b"shop" in stored
    assert tables.url.encode() not in stored
    with lca.open(tmp_path / "store") as unaware, pytest.raises(lca.StoreUnavailableError, match="LCA_DATABASE_SHOP"):
        unaware.graph("named").view().vertex(1)


def test_a_table_replaces_a_graph_and_a_graph_a_table(db, tables):
    table, graph = lca.Table("shop", tables.create([(1, 2)])), db.create_graph("g", [(1, 5)])
    graph.create_view("fast", "greedy-matching", index=True)
    with pytest.raises(lca.AlreadyExistsError):
        db.attach_graph("g", table)
    with pytest.raises(lca.UnsupportedError, match="'fast'"):
        db.attach_graph("g", table, replace=True)
    graph.delete_view("fast")
    assert db.attach_graph("g", table, replace=True).view().vertex(1).partner == 2
    assert db.create_graph("g", [(1, 6)], replace=True).view().vertex(1).partner == 6


def test_a_batch_fetches_a_frontier_with_each_statement(db, tables, statements):
    whole = nx.gnm_random_graph(2000, 5000, seed=1)
    view = db.attach_graph("g", lca.Table("shop", tables.of_graph(whole))).view()
    partner = expected.partners(expected.solution(whole))
    assert view.vertices(range(500)).partner.tolist() == [partner.get(v) for v in range(500)]
    assert len(statements) < 30


@pytest.mark.parametrize("spell", [int, "v{}".format])
def test_a_batch_that_runs_while_its_rows_are_fetched_gives_the_answers_of_a_copy(db, tables, spell):
    whole = nx.gnm_random_graph(1200, 2400, seed=2)
    whole.add_edges_from((0, v) for v in range(1, 200))
    table = lca.Table("shop", tables.of_graph(nx.relabel_nodes(whole, spell)))
    views, asked = (db.attach_graph("live", table).view(), db.create_graph("copy", table).view()), range(1300)
    for budget in (None, 100):
        live, copy = (view.vertices(list(map(spell, asked)), budget=budget, strict=False) for view in views)
        assert live.to_arrow().to_pylist() == copy.to_arrow().to_pylist()


def test_a_hub_is_read_no_further_than_the_budget_allows(db, tables, statements):
    whole = nx.union(nx.star_graph(3000), nx.path_graph(range(5000, 5010)))
    name = tables.of_graph(whole)
    tables.insert(name, [(5000, 5001, 1)] * 100)
    graph = db.attach_graph("g", lca.Table("shop", name))
    with pytest.raises(lca.BudgetExceededError, match="budget of 40"):
        graph.view().vertex(0, budget=40)
    assert sum(statements) < 50
    batch = graph.view().vertices([0, *range(5000, 5005)], budget=40, strict=False)
    assert batch.status.tolist() == ["budget-exceeded"] + ["ok"] * 5
    assert sum(statements) < 1500
    hidden = graph.create_view("hidden", "greedy-matching", degree_threshold=2000, budget=40)
    shown = graph.create_view("shown", "greedy-matching", degree_threshold=3001, budget=40)
    assert [view.vertices([1], strict=False).status[0] for view in (hidden, shown)] == ["ok", "budget-exceeded"]


def test_the_database_draws_uniform_samples_in_one_scan(db, tables, statements):
    whole = nx.disjoint_union(nx.star_graph(300), nx.Graph((2 * i, 2 * i + 1) for i in range(100)))
    name = tables.of_graph(whole)
    tables.insert(name, [(1, 0, 1)] * 2000)
    live = db.attach_graph("g", lca.Table("shop", name))
    sizes = [
        live.create_view(f"v{seed}", "greedy-matching", seed=seed).estimate(samples=100).size for seed in range(12)
    ]
    assert sum(size.low <= 101 <= size.high for size in sizes) >= 10
    assert len({size.value for size in sizes}) > 3
    exact = db.create_graph("copy", whole).view().sensitivity(samples="all", seeds=[0]).mean_probes.value
    sampled = live.view().sensitivity(samples=150, seeds=[0], confidence=0.999).mean_probes
    assert sampled.low <= exact <= sampled.high < 1.4 * exact


def test_each_batch_sees_one_committed_state_while_the_table_is_rewritten(db, tables, monkeypatch):
    monkeypatch.setattr(local_answers, "FETCHED_SLICE", 16)
    states = [nx.cycle_graph(random.Random(seed).sample(range(60), 60)) for seed in range(3)]
    answers = [[expected.partners(expected.solution(state)).get(v) for v in range(60)] for state in states]
    name, stop = tables.of_graph(states[0]), threading.Event()
    view = db.attach_graph("g", lca.Table("shop", name)).view()

    def rewrite():
        with tables.connect() as connection:
            for state in itertools.takewhile(lambda _: not stop.wait(0.001), itertools.cycle(states)):
                values = ", ".join(f"({u}, {v}, 1)" for u, v in state.edges)
                for statement in ("BEGIN", f"DELETE FROM {name}", f"INSERT INTO {name} VALUES {values}", "COMMIT"):
                    connection.execute(statement)

    (writer := threading.Thread(target=rewrite)).start()
    try:
        seen = []
        while len(seen) < 25 or len(set(seen)) < 3:
            seen.append(answers.index(view.vertices(range(60)).partner.tolist()))
    finally:
        stop.set()
        writer.join()
