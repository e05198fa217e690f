"""Held edges on every store, as a JSON export brings them: what keeps them, and who does not notice them."""

import io
import json
import random

import pytest

import lca
from tests import reference
from tests.behaviour import expected
from tests.graphs.held import as_export, edited_with_holds, with_some_held

FIRST = with_some_held(expected.edited(expected.MIXED, pin=[(0, 1)], forbid=[("a", "B")]), random.Random(1))
PRICED = {"algorithm": "weighted-matching", "switching_cost": 2, "capacity": 2}


def file_of(whole):
    return io.BytesIO(json.dumps(as_export(whole)).encode())


def held_in(whole):
    return expected.in_order(map(expected.pair, reference.marked(whole, "held")))


def test_an_export_and_the_neighbours_show_them_and_a_copy_has_them(db):
    graph = db.create_graph("g", file_of(FIRST))
    assert graph.export().held == db.create_graph("copy", graph.export()).export().held == held_in(FIRST)
    listed = {w.v: (w.held, w.mark) for w in graph.neighbors(0)}
    assert listed == {w: ({0, w} in FIRST.graph["held"], "pinned" if w == 1 else None) for w in {*FIRST[0], 1}}


def test_an_export_names_them_only_if_there_are_any(db, tmp_path):
    for name, whole in ("some", FIRST), ("none", expected.MIXED):
        db.create_graph(name, file_of(whole)).export_to(tmp_path / f"{name}.json")
        assert ("held" in json.loads((tmp_path / f"{name}.json").read_text())) == (name == "some")


def test_a_load_skips_what_cannot_be_held_and_says_so(db):
    data = {"export": 1, "edges": [[1, 2], [2, 3]], "pinned": [[2, 3]], "held": [[1, "x"], [2, 1], [2, 3], [1, 3]]}
    graph = db.create_graph("g", io.BytesIO(json.dumps(data).encode()))
    assert (graph.export().held, graph.info().vertices) == ([(1, 2)], 3)
    assert any("3 pairs were skipped, such as 1 and 'x'" in note for note in graph.info().load.notes)


@pytest.mark.parametrize("index", [False, True])
def test_they_follow_edits_syncs_reverts_and_replaces(db, index):
    graph = db.create_graph("g", file_of(FIRST))
    view, versions = graph.create_view("priced", index=index, **PRICED), [FIRST]

    def check(result, whole):
        before, after = (expected.solution(each, **PRICED) for each in (versions[-1], whole))
        if result is not None:
            change = result.changes["priced"]
            assert (change.added, change.removed) == expected.difference(before, after)
        assert graph.export().held == held_in(whole)
        assert expected.in_order({expected.pair((v, w)) for v in whole for w in view.vertex(v).partners}) == after
        versions.append(whole)

    a, b, c, *_ = held_in(FIRST)
    edit = {"remove": [a], "forbid": [b], "add": [(*c, 0.25)], "remove_vertices": ["日本"]}
    check(graph.edit(**edit), edited_with_holds(FIRST, **edit))
    check(graph.revert(0), FIRST)
    other = with_some_held(edited_with_holds(FIRST, release=held_in(FIRST)), random.Random(2))
    check(graph.sync(file_of(other)), other)
    graph.compact()
    fewer = edited_with_holds(other, remove=held_in(other)[:2])
    check(graph.sync(fewer), fewer)
    fewest = edited_with_holds(fewer, remove=held_in(fewer)[:2])
    db.create_graph("g", fewest, replace=True)
    check(None, fewest)


@pytest.mark.parametrize("algorithm", ["weighted-matching", "components", "average-clustering", "greedy-matching"])
def test_a_view_with_no_switching_cost_does_not_notice_them(db, algorithm):
    plain = edited_with_holds(FIRST, release=held_in(FIRST))
    views = [
        db.create_graph(name, file_of(whole)).create_view("v", algorithm)
        for name, whole in (("a", plain), ("b", FIRST))
    ]

    def answers(view):
        return [view.explain(v).model_dump(exclude={"version"}) for v in FIRST], view.solution().elements

    before = answers(views[0])
    assert answers(views[1]) == before
    change = db.graph("a").sync(file_of(FIRST)).changes["v"]
    assert (change.added, change.removed, change.complete, answers(views[0])) == ([], [], True, before)


def test_a_list_of_them_must_have_pairs(db):
    with pytest.raises(lca.Error, match=r"held\[0\]"):
        db.create_graph("g", io.BytesIO(b'{"export": 1, "edges": [[1, 2]], "held": [[1]]}'))
