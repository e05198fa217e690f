"""A graph and its decisions as plain dicts, changed by the rules as the docs state them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tests.behaviour.expected import pair

KINDS = {"pinned": "pin", "forbidden": "forbid", None: "unmark"}
LISTS_OF_PAIRS = "add", "update", "remove", "pin", "forbid", "unmark", "hold", "release"


class Recorded(NamedTuple):
    version: int
    kind: str
    u: object
    v: object
    capacity: int | None
    cause: str
    by: str | None
    comment: str | None


@dataclass
class Version:
    """`vertices` maps each to its arrival."""

    vertices: dict = field(default_factory=dict)
    edges: dict = field(default_factory=dict)
    marks: dict = field(default_factory=dict)
    capacities: dict = field(default_factory=dict)
    held: set = field(default_factory=set)

    def copy(self):
        return Version(*(part.copy() for part in vars(self).values()))

    def decided_vertices(self):
        return {v for ends in self.marks for v in ends} | set(self.capacities)

    def pairs_at(self, v):
        return [{ends: value for ends, value in part.items() if v in ends} for part in (self.edges, self.marks)]

    def settled(self):
        self.held = {ends for ends in self.held if ends in self.edges and ends not in self.marks}
        return self

    def edited(self, version, **edit):
        """The next version, and the number of pairs that are skipped."""
        new, removed = self.copy(), set(edit.get("remove_vertices", ()))
        pairs = {name: [(pair(row[:2]), *row[2:]) for row in edit.get(name, ())] for name in LISTS_OF_PAIRS}
        emptied, gone = removed | set(edit.get("remove_edges_of", ())), {ends for (ends,) in pairs["remove"]}
        new.edges = {ends: w for ends, w in new.edges.items() if ends not in gone and not emptied.intersection(ends)}
        new.marks = {ends: mark for ends, mark in new.marks.items() if not removed.intersection(ends)}
        new.capacities = {v: places for v, places in new.capacities.items() if v not in removed}
        new.edges |= dict(pairs["add"])
        skipped = {ends for ends, _ in pairs["update"] if ends not in new.edges}
        new.edges |= {ends: weight for ends, weight in pairs["update"] if ends not in skipped}
        for name, mark in ("pin", "pinned"), ("forbid", "forbidden"), ("unmark", None):
            new.marks |= {ends: mark for (ends,) in pairs[name]}
        new.capacities |= dict(edit.get("capacities", ()))
        present = set(self.vertices) - removed | {v for ends in new.edges for v in ends} | new.decided_vertices()
        new.vertices = {v: self.vertices.get(v, version) for v in present}
        new.marks = {ends: mark for ends, mark in new.marks.items() if mark}
        new.capacities = {v: places for v, places in new.capacities.items() if places is not None}
        hold, release = ({ends for (ends,) in pairs[name]} for name in ("hold", "release"))
        new.held = (new.held | hold) - release
        unfit = [ends for ends in hold | release if ends not in new.edges or ends in new.marks]
        return new.settled(), len(skipped) + len(unfit)

    def synced(self, version, edges):
        present = {v for ends in edges for v in ends} | self.decided_vertices()
        vertices = {v: self.vertices.get(v, version) for v in present}
        return Version(vertices, dict(edges), dict(self.marks), dict(self.capacities), self.held).settled()

    def with_decisions_of(self, now):
        vertices = {v: now.vertices[v] for v in now.decided_vertices()} | self.vertices
        return Version(vertices, self.edges, now.marks, now.capacities, self.held).settled()

    def agrees_with(self, other, **edit):
        """On all that the edit names."""
        pairs = [pair(row[:2]) for name in LISTS_OF_PAIRS for row in edit.get(name, ())]
        emptied = [*edit.get("remove_vertices", ()), *edit.get("remove_edges_of", ())]
        labels = [*emptied, *(v for ends in pairs for v in ends), *dict(edit.get("capacities", ()))]

        def facts(graph):
            return (
                [(graph.edges.get(ends), graph.marks.get(ends)) for ends in pairs],
                [(v in graph.vertices, graph.capacities.get(v)) for v in labels],
                [graph.pairs_at(v) for v in emptied],
            )

        return facts(self) == facts(other)


def changed(before, after):
    return {key: after.get(key) for key in before.keys() | after.keys() if before.get(key) != after.get(key)}


def decisions_between(before, after, version, cause, by=None, comment=None, **edit):
    named = {*map(pair, edit.get("unmark", ())), *dict(edit.get("capacities", ()))}

    def cause_of(subject, value):
        return "vertex-removed" if cause == "edit" and value is None and subject not in named else cause

    return [
        *(
            Recorded(version, KINDS[mark], *ends, None, cause_of(ends, mark), by, comment)
            for ends, mark in changed(before.marks, after.marks).items()
        ),
        *(
            Recorded(version, "capacity", None, v, places, cause_of(v, places), by, comment)
            for v, places in changed(before.capacities, after.capacities).items()
        ),
    ]


def in_force(graph):
    """As the list of decisions has them: the marks, and the capacities."""
    listed = graph.decisions(in_force=True)
    names = {kind: mark for mark, kind in KINDS.items()}
    marks = {(each.u, each.v): names[each.kind] for each in listed if each.kind != "capacity"}
    capacities = {each.v: each.capacity for each in listed if each.kind == "capacity"}
    assert len(marks) + len(capacities) == len(listed)
    return marks, capacities


def exported(graph):
    """As the graph itself has them."""
    export = graph.export()
    marks = dict.fromkeys(export.pinned, "pinned") | dict.fromkeys(export.forbidden, "forbidden")
    return marks, dict(export.capacities)
