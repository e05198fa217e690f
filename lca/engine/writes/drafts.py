"""Commits versions: one write's, or a whole group's. Every edit, sync and revert goes through a `Draft`.

Invariants:

1. A commit is all or nothing, and succeeds only if the manifest still has the stamp that the draft began from. The
   graph's turn only keeps writers from starving. Correctness never rests on it.
2. Each version is one entry of the log, which carries the receipt of its write. So a version and its idempotency key
   exist together or not at all. An ordinary edit stores nothing else but the manifest's head.
3. Nobody sees a version before it is durable. A draft does lay its deltas on the process's overlay first, so that each
   is applied once and each write sees those before it. But readers ask only for the versions that a manifest names,
   and no answer of a draft may leave before `commit` returns.
4. A draft that ends without its commit discards the segment that it extended, which is then read from the log again.
5. The turn is held only for brief work. A difference that takes longer is a `LateAnswer`, and its receipt says that it
   is lacking. Nothing else depends on whether it is ever found.
"""

import time
from collections.abc import Iterable, Mapping
from typing import Self

from lca.algorithms.local.differences import walk_between
from lca.engine.catalog import Catalog, LostRaceError
from lca.engine.history.cursors import Cursor
from lca.engine.history.differences import UNREADABLE, Transition, no_difference
from lca.engine.state import GraphState, KnownView
from lca.engine.writes import receipts, retention
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.late_answers import Answer, Retry, SlowDifferences
from lca.engine.writes.load_reports import LoadReports
from lca.engine.writes.proposals import Proposal, Terms
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.models import Difference, EditResult
from lca.store.manifest import Manifest, StoredBase, VersionSummary, new_id
from lca.store.protocol import LogEntry, Receipt

# A brief walk takes about as long as handing the work to another thread and back a few times.
BRIEF_PROBES, BRIEF_ITEMS = 20_000, 64


class Draft:
    """Use it in a `with` block. `keys` are the idempotency keys of all its writes."""

    def __init__(self, catalog: Catalog, state: GraphState, keys: Iterable[str | None]) -> None:
        self._catalog, self.state, old = catalog, state, state.manifest
        self._segment = state.segment(old.version)
        self._segment.source.require(Capability.EDITS)
        self._found = receipts.find(state, keys)
        self.latest = Cursor(old.id, old.version, old.token)
        self.reports = LoadReports(old.load, old.earlier_loads)
        self._now, self._deadline = time.time(), Deadline(state.settings.time_limit)
        self._rows: dict[Ranking | None, GraphOracle] = {}
        self._bases, self._collections = old.bases, old.collections
        self._entries: list[LogEntry] = []
        self._receipts: list[Receipt] = []
        self._items: dict[str, dict[bytes, bytes | None]] = {}
        self._items_before = self._segment.items
        self._is_uncommitted = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_uncommitted:
            self._segment.discarded = True
        if self._rows:
            self._check_rows()

    def _rows_by(self, ranking: Ranking | None) -> GraphOracle:
        if (rows := self._rows.get(ranking)) is None:
            rows = self._rows[ranking] = self._segment.rows(ranking)
        return rows

    def _check_rows(self) -> None:
        """Nothing is believed that was read from a file which changed meanwhile."""
        while self._rows:
            self._rows.popitem()[1].check()

    def graph(self) -> GraphOracle:
        """The latest version of the draft."""
        return self._segment.at(self.latest.version, self._rows_by(None))

    def admit(self, terms: Terms) -> Retry | Mapping[str, KnownView]:
        """The first answer if this is a retry, or else the views to answer for. Raises if the terms are not met."""
        if terms.key in self._found:
            retry = Retry(self._catalog, self.state.manifest, self._found[terms.key])
            if not terms.has_request(retry.request):
                raise receipts.used_for_another(terms.key)
            return retry
        if terms.if_version is not None:
            terms.check_version(self.state.manifest.name, self.latest)
        return self.state.local_views if terms.views is None else {name: self.state.view(name) for name in terms.views}

    def rehearse(self, proposal: Proposal, views: Mapping[str, KnownView]) -> EditResult:
        """The answer of a dry run."""
        changes, notes = Transition.proposed(self.state, proposal.step).differences(views)
        return proposal._replace(notes=[*proposal.notes, *notes]).result(self.latest, changes)

    def add(
        self, proposal: Proposal, terms: Terms, views: Mapping[str, KnownView], base: StoredBase | None = None
    ) -> Answer:
        """`base` holds the graph of a proposal that has no delta."""
        if proposal.load is not None or proposal.counts.vertices_removed:
            self.reports = self.reports.after(proposal, self.latest.version)
        if proposal.collections:
            self._collections = {**self._collections, **proposal.collections}
        for collection, changes in proposal.items.items():
            self._items.setdefault(collection, {}).update(changes)
        if proposal.makes_version:
            return self._add_version(proposal, terms, views, base)
        result = proposal.result(
            self.latest, {name: no_difference(view, complete=True) for name, view in views.items()}
        )
        if terms.key is not None:
            answer = receipts.encode(terms.request, result.model_dump_json().encode(), {})
            receipt = self._found[terms.key] = receipts.without_version(terms.key, result.version, answer)
            self._receipts.append(receipt)
        return result

    def _add_version(
        self, proposal: Proposal, terms: Terms, views: Mapping[str, KnownView], base: StoredBase | None
    ) -> Answer:
        delta, before = proposal.delta, self.latest.version
        version, token = before + 1, new_id() if base is None else base.token
        encoded = proposal.excerpt if delta is None else delta.encode()
        summary = VersionSummary(self._now, proposal.counts, abridged=delta is None)
        touched = self._extend(LogEntry(version, token, encoded, summary), proposal)
        self.latest = Cursor(self.latest.graph, version, token)
        if base is not None:
            self._bases = [*self._bases, base.model_copy(update={"summary": summary})]

        is_small = delta is not None and len(delta) <= BRIEF_ITEMS
        changes, slow_views = {}, {}
        for name, view in views.items():
            difference = self._brief_difference(view, touched) if is_small and touched else None
            if difference is None:
                difference, slow_views[name] = no_difference(view, complete=False), view
            changes[name] = difference
        result, receipt = proposal.result(self.latest, changes), None
        if terms.key is not None:
            to_redo = {name: view.id for name, view in slow_views.items()}
            answer = receipts.encode(terms.request, result.model_dump_json().encode(), to_redo)
            receipt = self._found[terms.key] = Receipt(terms.key, version, answer)
        self._entries.append(LogEntry(version, token, encoded, summary, receipt))
        if not slow_views:
            return result
        transition = Transition(self.state.context, self._segment, before, token, proposal.step, touched)
        return SlowDifferences(
            self._catalog, self.state.manifest, receipt, result, slow_views, transition, [self._segment.base]
        )

    def _extend(self, entry: LogEntry, proposal: Proposal) -> Touched | None:
        segment, self._is_uncommitted = self._segment, True
        with segment.lock:
            if segment.discarded or segment.version != self.latest.version:
                # It has read on past the manifest, or the store was restored to an earlier state.
                raise LostRaceError
            return segment.extend(self._rows_by(None), entry, proposal.delta)

    def _brief_difference(self, view: KnownView, touched: Touched) -> Difference | None:
        """Of the latest version. None unless a short walk finds it."""
        if (spec := view.definition.oracle_spec) is None:
            return None
        segment, version = self._segment, self.latest.version
        try:
            rows = self._rows_by(spec.index_ranking)
            before, after = segment.at(version - 1, rows), segment.at(version, rows)
            in_bulk = segment.source.fetches_in_bulk
            return walk_between(spec, before, after, touched, BRIEF_PROBES, self._deadline, in_bulk)
        except UNREADABLE:
            # A view that cannot be read must not stop the edit.
            if spec.index:
                self._rows.pop(spec.index_ranking, None)
            return None

    def commit(self, compactor: Compactor) -> None:
        """Raises `LostRaceError` if the manifest is no longer the one that the draft began from."""
        old, segment = self.state.manifest, self._segment
        self._check_rows()
        has_changed = self.reports.load is not old.load or self._collections is not old.collections
        if self._entries or self._receipts or self._items or has_changed:
            self._catalog.commit(old, self._manifest(), self._entries, self._receipts, self._items)
        self._is_uncommitted = False
        if self._entries and self._bases is old.bases:
            compactor.consider(old.name, segment, segment.items - self._items_before)

    def _manifest(self) -> Manifest:
        old, (_, version, token, _) = self.state.manifest, self.latest
        # An edit that made no version has its receipt at the version that it found.
        first_receipt = min(self._receipts[0].version if self._receipts else version, old.version + 1)
        kept = retention.after_write(old, version, first_receipt, self._now, self.state.settings)
        # A write that brings a base would otherwise free the version that its own differences need.
        bases = retention.needed_bases(self._bases, kept.oldest) if self._bases is old.bases else self._bases
        vertices, edges = self._segment.sizes(version)
        return old.revised(
            version=version,
            token=token,
            time=self._now if self._entries else old.time,
            vertices=vertices,
            edges=edges,
            bases=bases,
            collections=self._collections,
            oldest_entry=retention.oldest_entry(old, bases, kept.oldest_receipt, edits=len(self._entries)),
            **self.reports.from_version(kept.oldest)._asdict(),
            **kept._asdict(),
        )
