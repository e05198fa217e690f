"""Commits versions: one write's, or a whole group's. Every edit, sync and revert goes through a `Draft`.

Invariants:

1. A commit is all or nothing, and succeeds only if the manifest still has the stamp that the draft began from. The
   graph's turn only keeps writers from starving. Correctness never rests on it.
2. Each version is one entry of the log, which carries the receipt of its write. So a version and its idempotency key
   exist together or not at all. An ordinary edit stores nothing else but the manifest's head.
3. Nobody sees a version before it is durable. A draft does lay its deltas on the process's overlay first, so that each
   is applied once and each write sees those before it. But readers ask only for the versions that a manifest names,
   and a draft gives its answers only when it has committed.
4. A draft that ends without its commit discards the segment that it extended, which is then read from the log again.
5. The turn is held only for brief work. A difference that takes longer is a `LateAnswer`, and its receipt says that it
   is lacking. Nothing else depends on whether it is ever found.
6. Each change to a mark or a capacity is recorded as a decision, in the commit that makes it.
"""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from lca.algorithms.local.differences import walk_between
from lca.engine.catalog import Catalog, LostRaceError
from lca.engine.decisions import layout
from lca.engine.decisions.notes import decision_notes
from lca.engine.decisions.recording import Decided, inherited, item_changes
from lca.engine.history.cursors import Cursor
from lca.engine.history.differences import UNREADABLE, Transition, no_difference
from lca.engine.state import GraphState, KnownView
from lca.engine.writes import receipts, retention
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.item_commits import Changes, commit_with_items
from lca.engine.writes.late_answers import Answer, Retry, SlowDifferences
from lca.engine.writes.load_reports import LoadReports
from lca.engine.writes.proposals import Proposal, Terms
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import Capability
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from lca.models import Difference, EditResult
from lca.store.manifest import Manifest, StoredBase, VersionSummary, new_id
from lca.store.protocol import LogEntry, Receipt

# A brief walk takes about as long as handing the work to another thread and back a few times.
BRIEF_PROBES, BRIEF_ITEMS = 20_000, 64


@dataclass(slots=True)
class _Write:
    """One that a draft has taken. It leaves the graph at `cursor`."""

    proposal: Proposal
    terms: Terms
    views: Mapping[str, KnownView]
    cursor: Cursor
    entry: LogEntry | None = None
    """Of the version that it made, as yet without its receipt."""
    touched: Touched | None = None
    """What its delta touched in the overlay."""
    is_small: bool = False


class Draft:
    """Use it in a `with` block. `keys` are the idempotency keys of all its writes, and none may come twice."""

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
        self._writes: list[_Write] = []
        self._items: dict[str, dict[bytes, bytes | None]] = {}
        self._decided: list[Decided] = []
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
        if (decided := self._bearing_on_decisions(proposal)) is not None:
            proposal = self._noted(proposal, decided, proposal.applied_to(self.graph()))
        untouched = _untouched_views(proposal, views)
        others = {name: view for name, view in views.items() if name not in untouched}
        found, notes = Transition.proposed(self.state, proposal.step).differences(others)
        changes = {name: untouched.get(name) or found[name] for name in views}
        return proposal._replace(notes=[*proposal.notes, *notes]).result(self.latest, changes)

    def _bearing_on_decisions(self, proposal: Proposal) -> Delta | None:
        """Its changes, unless they are sure to leave every mark and capacity alone."""
        if (changes := proposal.delta if proposal.decided is None else proposal.decided) is None:
            return None
        return changes if changes.marks or changes.capacities or (changes.remove and self.graph().has_marks) else None

    def _noted(self, proposal: Proposal, changes: Delta, after: GraphOracle) -> Proposal:
        notes = decision_notes(self.state, after, changes, proposal.intent)
        return proposal._replace(notes=[*proposal.notes, *notes]) if notes else proposal

    def _record(self, changes: Delta, proposal: Proposal, terms: Terms) -> None:
        """The decisions of the next version."""
        if not self._decided:
            self._decided += inherited(self.state)
        write = layout.Write(self._now, *terms.author)
        self._decided.append(Decided(changes, self.latest.version + 1, proposal.intent, write))

    def add(
        self, proposal: Proposal, terms: Terms, views: Mapping[str, KnownView], base: StoredBase | None = None
    ) -> None:
        """`base` holds the graph of a proposal that has no delta."""
        if proposal.load is not None or proposal.counts.vertices_removed:
            self.reports = self.reports.after(proposal, self.latest.version)
        if proposal.collections or proposal.items:
            self._add_items(proposal)
        if not proposal.makes_version:
            self._writes.append(_Write(proposal, terms, views, self.latest))
            return
        segment, delta, (graph, before, _, _) = self._segment, proposal.delta, self.latest
        token, summary = (
            new_id() if base is None else base.token,
            VersionSummary(self._now, proposal.counts, delta is None),
        )
        entry = LogEntry(before + 1, token, proposal.excerpt if delta is None else delta.encode(), summary)
        if (changes := self._bearing_on_decisions(proposal)) is not None and (changes.marks or changes.capacities):
            self._record(changes, proposal, terms)
        self._is_uncommitted = True
        with segment.lock:
            if segment.discarded or segment.version != before:
                # It has read on past the manifest, or the store was restored to an earlier state.
                raise LostRaceError
            items_before, touched = segment.items, segment.extend(self._rows_by(None), entry, delta)
        self.latest = Cursor(graph, entry.version, token)
        if changes is not None:
            proposal = self._noted(
                proposal, changes, self.graph() if proposal.graph is None else ArrayGraph(proposal.graph)
            )
        is_small = segment.items - items_before <= BRIEF_ITEMS
        self._writes.append(_Write(proposal, terms, views, self.latest, entry, touched, is_small))
        if base is not None:
            self._bases = [*self._bases, base.model_copy(update={"summary": summary})]

    def _add_items(self, proposal: Proposal) -> None:
        if proposal.collections:
            self._collections = {**self._collections, **proposal.collections}
        for collection, changes in proposal.items.items():
            self._items.setdefault(collection, {}).update(changes)

    def commit(self, compactor: Compactor) -> list[Answer]:
        """The answer of each write that was added. Raises `LostRaceError` if the manifest has changed meanwhile."""
        old, entries, apart, answers = self.state.manifest, [], [], []
        # Each step goes through the whole group, which keeps its code in the processor's cache.
        found = [self._brief_differences(write) for write in self._writes]
        for write, brief in zip(self._writes, found, strict=True):
            answer, receipt = self._answer(write, brief)
            answers.append(answer)
            if write.entry is not None:
                entries.append(LogEntry(*write.entry[:-1], receipt))
            elif receipt is not None:
                apart.append(receipt)
        self._check_rows()
        has_changed = self.reports.load is not old.load or self._collections is not old.collections
        if self._decided or self._items:
            commit_with_items(self._catalog, old, self._manifest(apart), self._item_changes(), entries, apart)
        elif entries or apart or has_changed:
            self._catalog.commit(old, self._manifest(apart), entries, apart)
        self._is_uncommitted = False
        if entries and self._bases is old.bases:
            compactor.consider(old.name, self._segment, self._segment.items - self._items_before)
        return answers

    def _item_changes(self) -> dict[str, Changes]:
        changes: dict[str, Changes] = {name: items.items() for name, items in self._items.items()}
        return changes | {layout.COLLECTION: item_changes(self.state, self._decided)}

    def _brief_differences(self, write: _Write) -> dict[str, Difference]:
        """Of the views for which a short walk finds it."""
        if write.entry is None:
            return {name: no_difference(view, complete=True) for name, view in write.views.items()}
        if write.touched is None or not write.is_small:
            return _untouched_views(write.proposal, write.views)
        found, segment, version = {}, self._segment, write.cursor.version
        limits = BRIEF_PROBES, self._deadline, segment.source.fetches_in_bulk
        for name, view in write.views.items():
            if (spec := view.definition.oracle_spec) is None:
                continue
            try:
                rows = self._rows_by(spec.index_ranking)
                before, after = segment.at(version - 1, rows), segment.at(version, rows)
                if (difference := walk_between(spec, before, after, write.touched, *limits)) is not None:
                    found[name] = difference
            except UNREADABLE:
                # An index that cannot be read must not stop the edit.
                if spec.index:
                    self._rows.pop(spec.index_ranking, None)
        return found

    def _answer(self, write: _Write, brief: dict[str, Difference]) -> tuple[Answer, Receipt | None]:
        changes, slow_views, key, version = brief, {}, write.terms.key, write.cursor.version
        if len(brief) < len(write.views):
            slow_views = {name: view for name, view in write.views.items() if name not in brief}
            changes = {
                name: brief.get(name) or no_difference(view, complete=False) for name, view in write.views.items()
            }
        result, receipt = write.proposal.result(write.cursor, changes), None
        if key is not None:
            kept = receipts.encode(write.terms.request, result, {name: view.id for name, view in slow_views.items()})
            receipt = (
                receipts.without_version(key, version, kept) if write.entry is None else Receipt(key, version, kept)
            )
        if not slow_views:
            return result, receipt
        state, segment = self.state, self._segment
        transition = Transition(
            state.context, segment, version - 1, write.cursor.token, write.proposal.step, write.touched, state.log()
        )
        return SlowDifferences(
            self._catalog, state.manifest, receipt, result, slow_views, transition, [segment.base]
        ), receipt

    def _manifest(self, apart: list[Receipt]) -> Manifest:
        old, (_, version, token, _) = self.state.manifest, self.latest
        # An edit that made no version has its receipt at the version that it found.
        first_receipt = min(apart[0].version if apart else version, old.version + 1)
        kept = retention.after_write(old, version, first_receipt, self._now, self.state.settings)
        # A write that brings a base would otherwise free the version that its own differences need.
        bases = retention.needed_bases(self._bases, kept.oldest) if self._bases is old.bases else self._bases
        vertices, edges = self._segment.sizes(version)
        return old.revised(
            version=version,
            token=token,
            time=self._now if version > old.version else old.time,
            vertices=vertices,
            edges=edges,
            bases=bases,
            collections=self._collections,
            oldest_entry=retention.oldest_entry(old, bases, kept.oldest_receipt, edits=version - old.version),
            **self.reports.from_version(kept.oldest)._asdict(),
            **kept._asdict(),
        )


def _untouched_views(proposal: Proposal, views: Mapping[str, KnownView]) -> dict[str, Difference]:
    """The empty difference of each view that ignores held edges, if the proposal changes nothing else."""
    if not proposal.changes_only_holds:
        return {}
    ignoring = (name for name, view in views.items() if not view.definition.parameters.reads_holds())
    return {name: no_difference(views[name], complete=True) for name in ignoring}
