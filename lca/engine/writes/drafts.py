"""Commits versions: one write's, or a whole group's. Every edit, sync and revert goes through a `Draft`.

Invariants:

1. A commit is all or nothing, and succeeds only if the manifest still has the stamp that the draft began from. The
   graph's turn only keeps writers from starving. Correctness never rests on it.
2. Each version is one entry of the log, which carries the receipt of its write. So a version and its idempotency key
   are stored together or not at all. An ordinary edit stores nothing else but the manifest's head.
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
from typing import Self

from lca.engine.catalog import Catalog
from lca.engine.decisions import layout
from lca.engine.decisions.notes import decision_notes
from lca.engine.decisions.recording import Decided, inherited, item_changes
from lca.engine.history.cursors import Cursor
from lca.engine.history.differences import Transition, no_difference
from lca.engine.state import GraphState, KnownView
from lca.engine.unread_data import lacks_weights
from lca.engine.writes import receipts, retention
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.item_commits import Changes, commit_with_items
from lca.engine.writes.late_answers import Answer, Retry, SlowDifferences
from lca.engine.writes.load_reports import LoadReports
from lca.engine.writes.proposals import Proposal, Terms
from lca.engine.writes.versions import Versions, Write
from lca.graphs.edits.delta import Delta
from lca.graphs.oracle import GraphOracle
from lca.graphs.source import Capability
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from lca.models import Difference, Edit, EditResult, LoadReport
from lca.store.manifest import Manifest, StoredBase, new_id
from lca.store.protocol import Receipt

# A brief walk takes about as long as handing the work to another thread and back a few times.
BRIEF_PROBES, BRIEF_ITEMS = 20_000, 64


class Draft:
    """Use it in a `with` block. `keys` are the idempotency keys of all its writes, and none may come twice."""

    def __init__(self, catalog: Catalog, state: GraphState, keys: Iterable[str | None]) -> None:
        self._catalog, self.state, old = catalog, state, state.manifest
        self._segment = state.segment(old.version)
        self._segment.source.require(Capability.EDITS)
        self._found = receipts.find(state, keys)
        self.reports = LoadReports(old.load, old.earlier_loads)
        self._now, deadline = time.time(), Deadline(state.settings.time_limit)
        self._versions = Versions(state, self._segment, self._now, deadline, BRIEF_ITEMS, BRIEF_PROBES)
        self._bases, self._collections = old.bases, old.collections
        self._items: dict[str, dict[bytes, bytes | None]] = {}
        self._decided: list[Decided] = []
        self._items_before = self._segment.items
        self._has_committed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._versions.has_extended and not self._has_committed:
            self._segment.discarded = True
        self._versions.check_rows()

    @property
    def latest(self) -> Cursor:
        return self._versions.latest

    def graph(self) -> GraphOracle:
        """The latest version of the draft."""
        return self._versions.graph()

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
        write = Write(proposal, Terms(), views, self.latest)
        if (decided := self._bearing_on_decisions(proposal)) is not None:
            write.notes += decision_notes(self.state, proposal.applied_to(self.graph()), decided, proposal.intent)
        untouched = _untouched_views(write) | _refusing_views(self.state, proposal.load)
        others = {name: view for name, view in views.items() if name not in untouched}
        found, notes = Transition.proposed(self.state, proposal.step).differences(others)
        write.notes += notes
        return write.result({name: untouched.get(name) or found[name] for name in views})

    def _bearing_on_decisions(self, proposal: Proposal) -> Delta | None:
        """Its changes, unless they are sure to leave every mark and capacity alone."""
        if (changes := proposal.delta if proposal.decided is None else proposal.decided) is None:
            return None
        return changes if changes.marks or changes.capacities or (changes.remove and self.graph().has_marks) else None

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
        changes = self._bearing_on_decisions(proposal) if proposal.makes_version else None
        if changes is not None and (changes.marks or changes.capacities):
            self._record(changes, proposal, terms)
        write = self._versions.add(proposal, terms, views, new_id() if base is None else base.token)
        if changes is not None:
            after = self.graph() if proposal.graph is None else ArrayGraph(proposal.graph)
            write.notes += decision_notes(self.state, after, changes, proposal.intent)
        if base is not None:
            summary = self._segment.summary(self.latest.version)
            self._bases = [*self._bases, base.model_copy(update={"summary": summary})]

    def add_plain(self, edit: Edit, key: str | None) -> bool:
        """Admits and adds an edit that changes edges and nothing else, as most do. False if it needs a proposal."""
        if not edit.is_plain or key in self._found or self.reports.load.unused_numbers is not None:
            return False
        return self._versions.add_plain(edit, key)

    def _add_items(self, proposal: Proposal) -> None:
        if proposal.collections:
            self._collections = {**self._collections, **proposal.collections}
        for collection, changes in proposal.items.items():
            self._items.setdefault(collection, {}).update(changes)

    def commit(self, compactor: Compactor) -> list[Answer]:
        """The answer of each write that was added. Raises `LostRaceError` if the manifest has changed meanwhile."""
        old = self.state.manifest
        answers, entries, apart = self._versions.finish(
            self._answer_late, _refusing_views(self.state, self.reports.load)
        )
        self._versions.check_rows()
        has_changed = self.reports.load is not old.load or self._collections is not old.collections
        if self._decided or self._items:
            commit_with_items(self._catalog, old, self._manifest(apart), self._item_changes(), entries, apart)
        elif entries or apart or has_changed:
            self._catalog.commit(old, self._manifest(apart), entries, apart)
        self._has_committed = True
        if entries and self._bases is old.bases:
            compactor.consider(old.name, self._segment, self._segment.items - self._items_before)
        return answers

    def _item_changes(self) -> dict[str, Changes]:
        changes: dict[str, Changes] = {name: items.items() for name, items in self._items.items()}
        return changes | {layout.COLLECTION: item_changes(self.state, self._decided)}

    def _answer_late(self, write: Write) -> Answer:
        found, (_, version, token, _) = _untouched_views(write) | write.found, write.cursor
        slow_views = {name: view for name, view in write.views.items() if name not in found}
        result = write.result(
            {name: found.get(name) or no_difference(view, complete=False) for name, view in write.views.items()}
        )
        write.keep(result, {name: view.id for name, view in slow_views.items()})
        if not slow_views:
            return result
        state, segment = self.state, self._segment
        transition = Transition(state.context, segment, version - 1, token, write.step, write.touched, state.log())
        return SlowDifferences(
            self._catalog, state.manifest, write.receipt, result, slow_views, transition, [segment.base]
        )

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


def _refusing_views(state: GraphState, load_after: LoadReport | None) -> dict[str, Difference]:
    """The incomplete difference of each view that gives no solution, before or after, since its weights are unread."""
    load = state.manifest.load
    if load.unused_numbers is None and (load := load_after or load).unused_numbers is None:
        return {}
    views = {name: state.view(name) for name in state.manifest.views}
    refusing = {name: view for name, view in views.items() if lacks_weights(view.definition, load)}
    return {name: no_difference(view, complete=False) for name, view in refusing.items()}


def _untouched_views(write: Write) -> dict[str, Difference]:
    """The empty difference of each view that ignores held edges, if the write changes nothing else."""
    if not write.changes_only_holds:
        return {}
    ignoring = {name: view for name, view in write.views.items() if not view.definition.parameters.reads_holds()}
    return {name: no_difference(view, complete=True) for name, view in ignoring.items()}
