"""What a draft does for each of its writes: lay the version on the segment, walk its differences, and encode it.

These steps are most of the cost of a small edit, so they are compiled. `drafts.py` has the rules that they serve.
"""

from lca.algorithms.local.differences import walk_between
from lca.engine.catalog import LostRaceError
from lca.engine.history.cursors import Cursor
from lca.engine.history.differences import UNREADABLE, no_difference
from lca.engine.history.segments import counts_of
from lca.engine.writes import receipts
from lca.engine.writes.resolving import resolve_plain, side_notes
from lca.errors import Error
from lca.models import EditResult
from lca.store.manifest import EditCounts, VersionSummary, new_id
from lca.store.protocol import LogEntry, Receipt

cimport cython

from lca.graphs.oracle cimport GraphOracle

cdef tuple COUNTED = EditCounts._fields
# Makes a named tuple from all of its fields, in a third of the time that its class takes.
cdef object named = tuple.__new__


@cython.final
@cython.no_gc
cdef class Write:
    cdef readonly object key, request  # Its idempotency key or None, and the digest of what was asked.
    cdef readonly object views         # Those to answer for, by name.
    cdef readonly object step          # A delta, which may be encoded, or else the whole graph.
    cdef object counts, skipped
    cdef readonly bint changes_only_holds
    cdef public list notes
    cdef readonly object cursor        # Where it leaves the graph.
    cdef object logged, summary        # For the log. None if it makes no version.
    cdef readonly object touched       # What its delta touched in the overlay.
    cdef bint is_small
    cdef readonly dict found           # The differences that a brief walk gave.
    cdef readonly object receipt

    def __init__(self, proposal, terms, views, cursor):
        self.key, self.request, self.views, self.cursor = terms.key, terms.request, views, cursor
        self.step, self.counts, self.skipped = proposal.step, proposal.counts, proposal.skipped
        self.changes_only_holds, self.notes = proposal.changes_only_holds, list(proposal.notes)

    cpdef object result(self, dict changes):
        cdef dict fields = {"version": self.cursor[1], "cursor": str(self.cursor)}
        cdef Py_ssize_t at
        for at in range(len(COUNTED)):
            fields[COUNTED[at]] = self.counts[at]
        if self.skipped:
            fields["skipped"] = self.skipped
        fields["changes"], fields["notes"] = changes, self.notes
        return EditResult.unchecked(fields)

    cpdef keep(self, result, dict to_redo):
        if self.key is None:
            return
        answer = receipts.encode(self.request, result, to_redo)
        if self.summary is None:
            self.receipt = receipts.without_version(self.key, self.cursor[1], answer)
        else:
            self.receipt = named(Receipt, (self.key, self.cursor[1], answer, None))


@cython.final
cdef class Versions:
    cdef readonly object latest
    cdef readonly bint has_extended
    cdef object state, segment, now, deadline, max_label_bytes
    cdef bint is_two_sided
    cdef Py_ssize_t brief_items, brief_probes
    cdef dict rows           # Under the overlay, by the ranking of their index.
    cdef object latest_graph
    cdef list writes

    def __init__(self, state, segment, now, deadline, brief_items, brief_probes):
        manifest = state.manifest
        self.latest = Cursor(manifest.id, manifest.version, manifest.token)
        self.state, self.segment, self.now, self.deadline = state, segment, now, deadline
        self.max_label_bytes, self.is_two_sided = state.settings.max_label_bytes, manifest.load.bipartite
        self.brief_items, self.brief_probes = brief_items, brief_probes
        self.rows, self.writes = {}, []

    cdef object rows_by(self, ranking):
        if (rows := self.rows.get(ranking)) is None:
            rows = self.rows[ranking] = self.segment.rows(ranking)
        return rows

    def check_rows(self):
        self.latest_graph = None
        while self.rows:
            self.rows.popitem()[1].check()

    cpdef GraphOracle graph(self):
        if self.latest_graph is None:
            self.latest_graph = self.segment.at(self.latest[1], self.rows_by(None))
        return self.latest_graph

    def add(self, proposal, terms, views, token):
        cdef Write write = Write(proposal, terms, views, self.latest)
        if proposal.makes_version:
            logged = proposal.excerpt if proposal.delta is None else proposal.delta.encode()
            self.extend(write, token, logged, proposal.delta)
        self.writes.append(write)
        return write

    def add_plain(self, edit, key):
        cdef GraphOracle graph
        try:
            graph, views = self.graph(), self.state.local_views
            if graph.has_marks and edit.remove:
                return False
            delta = resolve_plain(edit, graph, self.max_label_bytes, self.latest[1] + 1)
        except (Error, MemoryError):
            return False
        cdef Write write = Write.__new__(Write)
        write.key, write.request = key, None if key is None else receipts.digest_of(edit)
        write.views, write.cursor, write.counts = views, self.latest, counts_of(delta)
        write.notes = side_notes(edit, True) if self.is_two_sided else []
        if any(write.counts):
            # The delta itself would outlive enough of the cycle collector's rounds to bring on a full one.
            write.step = delta.encode()
            self.extend(write, new_id(), write.step, delta)
        self.writes.append(write)
        return True

    cdef extend(self, Write write, token, logged, delta):
        graph, version, _, _ = self.latest
        segment, rows = self.segment, self.rows_by(None)
        write.logged, write.summary = logged, named(VersionSummary, (self.now, write.counts, delta is None))
        self.has_extended = True
        with segment.lock:
            if segment.discarded or segment.version != version:
                # It has read on past the manifest, or the store was restored to an earlier state.
                raise LostRaceError
            items_before = segment.items
            write.touched = segment.extend(rows, token, logged, write.summary, delta)
            write.is_small = delta is not None and segment.items - items_before <= self.brief_items
        write.cursor = self.latest = named(Cursor, (graph, version + 1, token, None))
        self.latest_graph = None

    def finish(self, answer_late, dict settled):
        cdef list answers = [], entries = [], apart = []
        cdef Write write
        # Each step goes through the whole group, which keeps its code in the processor's cache.
        for write in self.writes:
            write.found = self.brief_differences(write)
            for name in settled:
                if name in write.views:
                    write.found[name] = settled[name]
        for write in self.writes:
            if len(write.found) == len(write.views):
                answers.append(result := write.result(write.found))
                write.keep(result, {})
            else:
                answers.append(answer_late(write))
            if write.summary is not None:
                _, version, token, _ = write.cursor
                entries.append(named(LogEntry, (version, token, write.logged, write.summary, write.receipt)))
            elif write.receipt is not None:
                apart.append(write.receipt)
        return answers, entries, apart

    cdef dict brief_differences(self, Write write):
        cdef dict found = {}
        if write.summary is None:
            for name, view in write.views.items():
                found[name] = no_difference(view, complete=True)
        elif write.is_small:
            for name, view in write.views.items():
                spec = view.definition.oracle_spec
                if spec is not None and (difference := self.walk(spec, write)) is not None:
                    found[name] = difference
        return found

    cdef object walk(self, spec, Write write):
        segment, version, ranking = self.segment, write.cursor[1], spec.index_ranking
        try:
            rows = self.rows_by(ranking)
            before, after = segment.at(version - 1, rows), segment.at(version, rows)
            in_bulk = segment.source.fetches_in_bulk
            return walk_between(spec, before, after, write.touched, self.brief_probes, self.deadline, in_bulk)
        except UNREADABLE:
            # An index that cannot be read must not stop the edit.
            if ranking is not None:
                self.rows.pop(ranking, None)
            return None
