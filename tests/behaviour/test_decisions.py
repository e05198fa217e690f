"""The list of decisions, and the fields of an edit that protect them. The state machine covers their rules at large."""

import io
import time

import pandas as pd
import pytest

import lca

PAIRS = [("ana", "ben", 0.9), ("ben", "cai", 0.8), ("cai", "dev", 0.7)]


@pytest.fixture
def people(db):
    return db.create_graph("people", PAIRS)


def test_a_decision_says_who_when_and_why_after_its_version_has_gone(connect):
    db = connect(keep_versions=2)
    graph, began = db.create_graph("people", PAIRS), time.time()
    graph.edit(forbid=[("ben", "ana")], by="Zoë", comment="Twins.\nAsked both.")
    graph.edit(forbid=[("ana", "ben")], by="nobody", comment="A repeat is no decision.")
    for other in range(4):
        graph.edit(add=[("dev", other)], by="nobody", comment="Nor is an edge.")
    graph.compact()
    db.create_graph("people", PAIRS[1:], replace=True)
    (decision,) = graph.decisions()
    assert began <= decision.time <= time.time()
    assert graph.decisions().to_pandas()["time"][0].timestamp() == pytest.approx(decision.time, abs=0.002)
    assert decision.model_dump(exclude={"time"}) == {
        **{"kind": "forbid", "u": "ana", "v": "ben", "capacity": None, "cause": "edit", "by": "Zoë", "key": None},
        **{"comment": "Twins.\nAsked both.", "version": 1, "in_force": True},
    }
    assert graph.decisions().to_pandas()[["kind", "u", "v"]].to_numpy().tolist() == [["forbid", "ana", "ben"]]
    assert graph.decisions("nobody").decisions == []


@pytest.mark.parametrize("v", [None, "ben"])
def test_later_pages_are_as_of_the_first(people, v):
    for other in "ana", "cai", "dev":
        people.edit(forbid=[("ben", other)])
    whole, first = people.decisions(v, in_force=True), people.decisions(v, in_force=True, limit=1)
    people.edit(pin=[("ben", "cai")], unmark=[("ana", "ben")])
    rest = people.decisions(v, in_force=True, after=first.next)
    assert ([*first, *rest], rest.version) == (whole.decisions, 3)
    with pytest.raises(lca.InvalidRequestError, match="same list"):
        people.decisions("cai", after=first.next)


def test_a_load_of_an_export_is_the_cause_of_its_marks(db, people):
    people.edit(pin=[("ana", "ben")], capacities={"cai": 0}, by="ana", comment="private")
    people.export_to(file := io.BytesIO(), "json")
    assert b"private" not in file.getvalue()
    copy = db.create_graph("copy", file.getvalue())
    assert [(each.kind, each.capacity, each.cause, each.version, each.by) for each in copy.decisions()] == [
        ("pin", None, "load", 0, None),
        ("capacity", 0, "load", 0, None),
    ]
    assert (copy.history()[0].marks_changed, copy.history()[0].capacities_changed) == (1, 1)


def test_a_load_of_records_answers_for_the_marks_of_the_vertices_that_it_removes(people):
    people.edit(forbid=[("cai", "dev")])
    result = people.load_records(b"id\nana\nben\ncai\n", remove_missing=True, by="crm", comment="left")
    last = people.decisions()[0]
    assert (last.kind, last.cause, last.by, last.comment) == ("unmark", "vertex-removed", "crm", "left")
    assert (result.marks_changed, "the forbid of 'cai' and 'dev'" in result.notes[0]) == (1, True)


def test_a_retry_records_nothing_more_and_another_comment_is_another_edit(people):
    asked = {"pin": [("ana", "ben")], "comment": "sure", "idempotency_key": "k"}
    first = people.edit(**asked)
    people.edit(unmark=[("ana", "ben")])
    assert (people.edit(**asked), len(people.decisions())) == (first, 2)
    for other in {"comment": "unsure"}, {"unchanged_since": 0}:
        with pytest.raises(lca.InvalidRequestError, match="another edit"):
            people.edit(**asked | other)


@pytest.mark.parametrize(("field", "most"), [("by", 200), ("comment", 2000)])
def test_by_and_comment_are_limited_in_bytes(people, field, most):
    longest = "é" * (most // 2)
    for write in (
        lambda **given: people.edit(pin=[("ana", "ben")], **given),
        lambda **given: people.sync(PAIRS, **given),
        lambda **given: people.revert(0, **given),
    ):
        for wrong, cause in (longest + "x", f"{most + 1:,} bytes"), (7, "string"), ("\ud800", "[uU]nicode"):
            with pytest.raises(lca.InvalidRequestError, match=f"^{field}: .*{cause}"):
                write(**{field: wrong})
        write(**{field: longest})
    assert [getattr(each, field) for each in people.decisions()] == [longest, longest]


def test_rescoring_a_record_keeps_its_forbid(people):
    view = people.create_view("entities", "average-clustering", threshold=0.85)
    people.edit(forbid=[("ana", "ben")])
    result = people.edit(remove_edges_of=["ana", "stranger"], add=[("ana", "ben", 0.99), ("ana", "dev", 0.1)])
    assert (result.edges_added, result.weights_changed, result.marks_changed, result.notes) == (1, 1, 0, [])
    assert view.cluster("ana").members == ["ana"]


def test_a_late_cost_for_a_removed_car_does_not_make_it_again(db):
    graph = db.create_graph("rides", [(1, 1, 5.0), (1, 2, 9.0)], bipartite=True)
    graph.edit(remove_vertices=["right:1"])
    costs = pd.DataFrame({"source": [1, 1], "target": [1, 2], "weight": [4.0, 8.0]})
    result = graph.edit(update=costs, hold=[(1, 1), (1, 2)], bipartite=True)
    assert (result.weights_changed, result.holds_changed, result.skipped, result.vertices_added) == (1, 1, 2, 0)
    assert (graph.export().edges, graph.export().held) == ([("left:1", "right:2", 8)], [("left:1", "right:2")])


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"update": [("ana", "ben")]}, r"Give \[u, v, weight\]"),
        ({"update": [("ana", "ben", "high")]}, "not a finite number"),
        ({"hold": [("ana", "ben")], "release": [("ben", "ana")]}, "both hold and release"),
        ({"hold": ["ana"]}, "not a pair"),
        ({"unchanged_since": "yesterday"}, "unchanged_since must be a version or a cursor"),
    ],
)
def test_a_malformed_edit_is_refused(people, edit, cause):
    with pytest.raises(lca.InvalidRequestError, match=cause):
        people.edit(**edit)


def test_unchanged_since_names_the_difference_and_ignores_the_rest(db, people):
    seen = people.cursor
    people.edit(update=[("cai", "dev", 0.25)], forbid=[("ben", "dev")], add_vertices=["eve"], capacities={"cai": 2})
    assert people.edit(pin=[("ana", "ben")], unchanged_since=seen).version == 2
    for edit, difference in (
        ({"forbid": [("ana", "ben")]}, "the pair of 'ana' and 'ben' has changed from unmarked to pinned"),
        ({"remove_edges_of": ["dev"]}, "the pair of 'dev' and 'ben' has changed from unmarked to forbidden"),
        ({"add": [("ana", "eve")]}, "the vertex 'eve' has been added"),
        ({"capacities": {"cai": 3}}, "the capacity of 'cai' has changed from none to 2"),
    ):
        with pytest.raises(lca.VersionConflictError, match=f"since version 0, {difference}"):
            people.edit(**edit, unchanged_since=seen)
    with pytest.raises(lca.VersionNotFoundError):
        people.edit(unchanged_since=3)
    with pytest.raises(lca.VersionConflictError, match="another history"):
        people.edit(unchanged_since=db.create_graph("other", PAIRS).cursor)
    people.compact()
    with pytest.raises(lca.VersionExpiredError):
        people.edit(unchanged_since=seen)


def test_a_hold_is_a_write_like_any_other(people):
    view, other = people.create_view("best", "weighted-matching"), people.view()
    first = view.hold(if_version=0, idempotency_key="k")
    assert (first.version, first.holds_changed, first.changes["best"].added) == (1, 2, [])
    assert view.hold(if_version=0, idempotency_key="k") == first
    assert (view.hold().version, len(people.decisions())) == (1, 0)
    with pytest.raises(lca.InvalidRequestError, match="another edit"):
        other.hold(if_version=0, idempotency_key="k")
    with pytest.raises(lca.VersionConflictError):
        view.hold(if_version=0)
    with pytest.raises(lca.UnsupportedError, match="only edges can be held"):
        people.create_view("groups", "components").hold()
