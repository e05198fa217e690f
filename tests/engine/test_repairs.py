"""When an assignment is repaired and when it is solved, and that every way gives OR-Tools' total."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import lca
from lca.algorithms.matching.assignment import kept
from lca.engine.history import timelines

SIDE = 400


def best_total(graph, version=None):
    flow, source, sink = SimpleMinCostFlow(), 4 * SIDE, 4 * SIDE + 1
    for u, v, weight in graph.export(version=version).edges:
        flow.add_arc_with_capacity_and_unit_cost(u, v, 1, -int(weight))
    for v in range(4 * SIDE):
        flow.add_arc_with_capacity_and_unit_cost(*((source, v) if v < SIDE else (v, sink)), 1, 0)
    flow.add_arc_with_capacity_and_unit_cost(sink, source, SIDE, 0)
    assert flow.solve() == flow.OPTIMAL
    return -flow.optimal_cost()


def some_edges(chance, count):
    pairs = {(chance.randrange(SIDE), SIDE + chance.randrange(SIDE)) for _ in range(count)}
    return [(*pair, chance.randint(1, 1000)) for pair in sorted(pairs)]


@pytest.fixture
def solves(monkeypatch):
    """For each solve so far, whether it started from old prices."""
    calls, solve = [], kept.solved_network

    def counted(problem, deadline, prices):
        calls.append(prices is not None)
        return solve(problem, deadline, prices)

    monkeypatch.setattr(kept, "solved_network", counted)
    return calls


@pytest.fixture
def graph(tmp_path):
    with lca.open(tmp_path) as db:
        yield db.create_graph("g", some_edges(random.Random(0), 4000))


@pytest.fixture
def view(graph):
    return graph.create_view("plan", "optimal-assignment")


def test_one_solve_serves_edits_dry_runs_queries_the_feed_and_earlier_versions(graph, view, solves):
    chance, first = random.Random(1), view.solution()
    total, pairs = first.weight, set(first)
    for u in range(20):
        edit = {"remove": [(u, view.vertex(u).partner)], "add": [*some_edges(chance, 2), (u, 2 * SIDE + u, 500)]}
        rehearsed = graph.edit(**edit, views=["plan"], dry_run=True).changes
        changes = graph.edit(**edit, views=["plan"]).changes
        assert changes == rehearsed
        total, pairs = (
            total + changes["plan"].weight_change,
            pairs - set(changes["plan"].removed) | set(changes["plan"].added),
        )
    assert (total, pairs) == (best_total(graph), set(view.solution()))
    for edge in some_edges(chance, 30):
        graph.edit(add=[edge])
    graph.compact(100)
    graph.edit(remove=[(30, view.vertex(30, version=20).partner)], views=["plan"])
    (change,) = view.changes(0)
    assert set(first) - set(change.removed) | set(change.added) == set(view.solution())
    for version in 7, 35, 51, 0:
        assert view.solution(version=version).weight == best_total(graph, version)
    view.hold()
    assert view.explain(0).partners == view.vertex(0).partners
    assert solves == [False]


def test_a_short_batch_is_as_a_long_one(graph, view):
    graph.edit(add=[(0, "new", 10**6)], pin=[(1, 2)], remove_vertices=[3])
    asked, pairs = [0, 1, 3, "new", "never", 5], ([0, 1, 0, 3], ["new", 2, 1, 4])
    short, edges = view.vertices(asked, strict=False).to_arrow(), view.edges(*pairs, strict=False).to_arrow()
    assert short["status"].to_pylist() == ["ok", "ok", "vertex-not-found", "ok", "vertex-not-found", "ok"]
    assert short.equals(view.vertices(asked * 100, strict=False).to_arrow()[:6])
    assert edges.equals(view.edges(*(each * 100 for each in pairs), strict=False).to_arrow()[:4])
    assert view.vertices([5]).to_arrow().schema == short.schema


def test_a_large_edit_is_solved_from_the_old_prices_and_the_version_before_still_answers(graph, view, solves):
    before = view.solution()
    change = graph.edit(add=[(u, v, weight + u % 7) for u, v, weight in graph.export().edges], views=["plan"]).changes[
        "plan"
    ]
    assert before.weight + change.weight_change == best_total(graph)
    assert view.solution(version=0).elements == before.elements
    assert solves == [False, True]


def test_a_version_that_can_no_longer_be_undone_is_solved_beside_the_latest(graph, view, solves, monkeypatch):
    monkeypatch.setattr(timelines, "LEAST_HISTORY_BYTES", 0)
    for u in range(60):
        graph.edit(remove=[(u, view.vertex(u).partner)], views=["plan"])
    for version in 1, 60, 2, 60:
        assert view.solution(version=version).weight == best_total(graph, version)
    assert solves == [False, True]


def test_a_state_that_has_seen_many_vertices_come_and_go_starts_afresh(graph, view, solves):
    view.vertex(0)
    for turn in range(8):
        guests = range(10**6 + 500 * turn, 10**6 + 500 * (turn + 1))
        graph.edit(add=[(0, guest, 1) for guest in guests], views=["plan"])
        graph.edit(remove_vertices=guests, views=["plan"])
    assert (view.solution().weight, solves) == (best_total(graph), [False, True])


def test_threads_that_edit_and_ask_at_once_get_the_answers_of_their_versions(graph, view):
    def edit(seed):
        chance = random.Random(seed)
        return [graph.edit(add=[(u, v, 2000) for u, v, _ in some_edges(chance, 1)], views=["plan"]) for _ in range(15)]

    def ask(seed):
        return [view.vertex(u) for u in random.Random(seed).choices(range(SIDE), k=100)]

    pairs = {0: set(view.solution())}
    with ThreadPoolExecutor(5) as pool:
        edits, answers = pool.map(edit, range(3)), pool.map(ask, range(2))
    for result in sorted((each for some in edits for each in some), key=lambda result: result.version):
        change = result.changes["plan"]
        pairs[result.version] = pairs[max(pairs)] - set(change.removed) | set(change.added)
    assert all(dict(pairs[each.version]).get(each.v) == each.partner for some in answers for each in some)
    assert (pairs[max(pairs)], view.solution().weight) == (set(view.solution()), best_total(graph))


def test_a_write_says_why_it_leaves_a_view_without_a_solution_and_so_does_its_retry(graph, view):
    graph.create_view("cut", "st-cut", s=0, t=1)
    edit = {"add": [(2, 3), (2, "x"), (3, "x")], "remove_vertices": [1], "views": ["cut", "plan"]}
    rehearsed, result = graph.edit(**edit, dry_run=True), graph.edit(**edit, idempotency_key="once")
    assert [change.complete for change in result.changes.values()] == [False, False]
    cut, plan = result.notes
    assert cut.startswith("The view 'cut' now has no solution: ")
    assert plan.startswith("The view 'plan' now has no solution: optimal-assignment needs two sides")
    assert rehearsed.notes == [note.replace("now has", "would have") for note in result.notes]
    assert graph.edit(**edit, idempotency_key="once") == result
    mended = graph.edit(remove=[(2, 3)], remove_vertices=["x"], views=["plan"])
    assert (mended.changes["plan"].complete, mended.notes, view.solution().weight) == (False, [], best_total(graph))
