"""After any history of writes, restarts and erasures, the graph and its decisions are those of a plain model."""

import io
import random
from collections import Counter

import pytest

import lca
from tests.behaviour import steward
from tests.behaviour.backends import on_every_backend_in_the_soak
from tests.behaviour.expected import in_order, pair
from tests.behaviour.steward import Recorded, Version, changed

LABELS = [0, 1, 2, -7, 2**63 - 1, "a", "007", "left:é"]
WEIGHTS = [0.25, 0.5, 1.0]
# With the second, a sync, a revert and a hold are stored as bases, and edits bring on new ones.
SETTINGS = [{}, {"max_edit_edges": 12, "compact_after": 25}]


class History:
    def __init__(self, open_database, chance):
        self.open_database, self.chance = open_database, chance
        self.db = open_database()
        edges = self.some_edges()
        self.graph = self.db.create_graph("g", [(*ends, weight) for ends, weight in edges.items()])
        self.graph.create_view("best", "weighted-matching", switching_cost=0.3)
        self.versions, self.version = {0: Version().synced(0, edges)}, 0
        self.recorded = []
        self.backup = self.save()

    @property
    def now(self):
        return self.versions[self.version]

    def save(self):
        self.graph.export_to(file := io.BytesIO(), "json")
        return file.getvalue(), self.now

    def some_edges(self):
        return {pair(self.chance.sample(LABELS, 2)): self.chance.choice(WEIGHTS) for _ in range(12)}

    def some_edit(self):
        chance, known = self.chance, in_order([*self.now.edges, *self.now.marks])
        pairs = dict.fromkeys([*chance.sample(known, min(3, len(known))), pair(chance.sample(LABELS, 2))])
        edit = {"add_missing": True}
        for lists in ["add", "remove"], ["update"], ["pin", "forbid", "unmark"], ["hold", "hold", "release"]:
            for ends in chance.sample(list(pairs), min(len(pairs), chance.choice([0, 0, 1, 2]))):
                name = chance.choice(lists)
                weight = [chance.choice(WEIGHTS)] if name in ("add", "update") else []
                edit.setdefault(name, []).append((*chance.sample(ends, 2), *weight))
        for name in "remove_vertices", "remove_edges_of":
            edit[name] = chance.sample(LABELS, chance.random() < 0.2)
        edit["capacities"] = [(v, chance.choice([None, 0, 2])) for v in chance.sample(LABELS, chance.random() < 0.4)]
        return edit

    def author(self):
        return {"by": self.chance.choice([None, "ana"]), "comment": self.chance.choice([None, f"at {self.version}"])}

    def made(self, after, cause, **asked):
        if after != self.now or cause == "load":
            self.recorded += steward.decisions_between(self.now, after, self.version + 1, cause, **asked)
            self.version += 1
            self.versions[self.version] = after

    def write(self, call, after, cause, **asked):
        rehearsed, result = call(dry_run=True, **asked), call(**asked)
        differing = {"version", "cursor"}
        assert rehearsed.model_dump(exclude=differing) == result.model_dump(exclude=differing)
        counts = result.marks_changed, result.capacities_changed, result.holds_changed
        before = self.now
        parts = changed(before.marks, after.marks), changed(before.capacities, after.capacities)
        assert counts == (*map(len, parts), len(before.held ^ after.held))
        self.made(after, cause, **asked)
        assert result.version == self.version
        if after != before:
            (listed,) = self.graph.history(since=self.version - 1)
            assert (listed.marks_changed, listed.capacities_changed, listed.holds_changed) == counts
        return result

    def edit(self):
        edit = self.some_edit()
        after, skipped = self.now.edited(self.version + 1, **edit)
        assert self.write(self.graph.edit, after, "edit", **edit, **self.author()).skipped == skipped

    def ask_whether_unchanged(self):
        for since, then in list(self.versions.items())[-4:]:
            whole = self.some_edit()
            edit = {name: whole[name] for name in ["add_missing", self.chance.choice(list(whole))]}
            if then.agrees_with(self.now, **edit):
                self.graph.edit(**edit, unchanged_since=since, dry_run=True)
            else:
                with pytest.raises(lca.VersionConflictError, match=f"since version {since}, the"):
                    self.graph.edit(**edit, unchanged_since=since)

    def sync(self):
        edges = self.some_edges()
        rows = [(*ends, weight) for ends, weight in edges.items()]
        if self.chance.random() < 0.7:
            after = self.now.synced(self.version + 1, edges)
            self.write(lambda **asked: self.graph.sync(rows, **asked), after, "sync", **self.author())
        else:
            self.replace(rows, self.now.synced(self.version + 1, edges))

    def replace(self, data, after):
        self.db.create_graph("g", data, replace=True)
        self.made(after, "load")
        self.versions = {self.version: after}

    def restore(self):
        (data, then), self.backup = self.backup, self.save() if self.now.edges else self.backup
        after = then.copy()
        after.vertices = {v: self.now.vertices.get(v, self.version + 1) for v in then.vertices}
        if self.chance.random() < 0.6:
            self.write(lambda **asked: self.graph.sync(io.BytesIO(data), **asked), after, "sync", **self.author())
        else:
            self.replace(io.BytesIO(data), after)

    def revert(self):
        version, keep = self.chance.choice(list(self.versions)), self.chance.random() < 0.5
        after = self.versions[version].with_decisions_of(self.now) if keep else self.versions[version]
        self.write(
            lambda **asked: self.graph.revert(version, keep_decisions=keep, **asked), after, "revert", **self.author()
        )

    def hold(self):
        view, after = self.graph.view("best"), self.now.copy()
        told = view.solution().elements
        after.held = set(told) - set(after.marks)
        self.write(view.hold, after, "hold")
        assert view.solution().elements == told

    def compact(self):
        oldest = self.graph.compact(self.chance.randint(1, 3)).oldest_version
        self.versions = {number: version for number, version in self.versions.items() if number >= oldest}
        erased = set(LABELS).difference(*(version.vertices for version in self.versions.values()))
        silenced = {each.version for each in self.recorded if {each.u, each.v} & erased}
        self.recorded = [
            each._replace(
                u=None if each.u in erased else each.u,
                v=None if each.v in erased else each.v,
                comment=None if each.version in silenced else each.comment,
            )
            for each in self.recorded
        ]

    def erase(self):
        edit = {"remove_vertices": self.chance.sample(LABELS, 1)}
        self.write(self.graph.edit, self.now.edited(self.version + 1, **edit)[0], "edit", **edit, **self.author())
        self.compact()

    def restart(self):
        self.db = self.open_database()
        self.graph = self.db.graph("g")

    def check(self):
        graph, now = self.graph, self.now
        export, listed = graph.export(), graph.decisions().decisions
        assert ({(u, v): weight for u, v, weight in export.edges}, set(export.held)) == (now.edges, now.held)
        assert set(graph.find().vertices) == set(now.vertices)
        assert steward.in_force(graph) == steward.exported(graph) == (now.marks, now.capacities)
        rows = [Recorded(*(getattr(each, name) for name in Recorded._fields)) for each in listed]
        assert Counter(rows) == Counter(self.recorded)
        assert [each.version for each in rows] == sorted((each.version for each in rows), reverse=True)
        v, only_in_force = self.chance.choice([None, *LABELS[:3], "a"]), self.chance.random() < 0.5
        pages = [graph.decisions(v, in_force=only_in_force, limit=7)]
        while pages[-1].next:
            pages.append(graph.decisions(v, in_force=only_in_force, limit=7, after=pages[-1].next))
        wanted = [each for each in listed if (v is None or v in (each.u, each.v)) and each.in_force >= only_in_force]
        assert [each for page in pages for each in page] == wanted


STEPS = ["edit"] * 6 + ["revert", "ask_whether_unchanged"] * 2 + ["sync", "restore", "hold", "erase", "restart"]


@pytest.mark.parametrize("settings", SETTINGS, ids=["logged", "abridged"])
@pytest.mark.parametrize("histories", [1, pytest.param(40, marks=pytest.mark.soak)])
@on_every_backend_in_the_soak
def test_every_history_gives_the_models_graph_and_decisions(connect, backend, settings, histories):
    db = connect(**settings)
    for seed in range(histories * (4 if backend == "memory" else 1)):
        chance = random.Random(f"{backend} {seed}")
        history = History((lambda: db) if backend == "memory" else lambda: connect(**settings), chance)
        for step in chance.choices(STEPS, k=25):
            getattr(history, step)()
            history.check()
        history.graph.delete()
