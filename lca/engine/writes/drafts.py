"""The versions and receipts that one commit will add to a graph: one write's, or a whole group's."""

import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from lca.engine.catalog import Catalog, revised
from lca.engine.history.cursors import Cursor
from lca.engine.history.differences import UNREADABLE, Transition, no_difference
from lca.engine.state import GraphState, KnownView
from lca.engine.writes import receipts, retention
from lca.engine.writes.committed import Answered, Committed, NewVersion, Retry
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.proposals import Proposal, Terms
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.oracle import GraphOracle
from lca.graphs.source import Capability
from lca.labels import show
from lca.models import EditResult, LoadReport
from lca.store.protocol import LogEntry, Manifest, Receipt, StoredBase, VersionSummary, new_id

# The fields of a load report that say what was read, and not how.
_LOAD_FINDINGS = {"format", "rows", "duplicates", "self_loops", "notes"}


class Draft:
    """Each write sees the versions of those before it. Nothing that it gives may be told to a user before `commit`.

    `keys` are the idempotency keys of all its writes.
    """

    def __init__(self, catalog: Catalog, state: GraphState, keys: Iterable[str | None]) -> None:
        self._catalog, self.state, old = catalog, state, state.manifest
        self._segment = state.segment(old.version)
        self._segment.source.require(Capability.EDITS)
        wanted = [key for key in keys if key is not None]
        self._found = state.store.find_receipts(old, wanted) if wanted else {}
        self.latest = Cursor(old.id, old.version, old.token)
        self.load, self._earlier_loads = old.load, old.earlier_loads
        self._vertices, self._edges, self._bases, self._now = old.vertices, old.edges, old.bases, time.time()
        self._entries: list[tuple[LogEntry, Delta | None]] = []
        self._receipts: list[Receipt] = []
        self._unanswered: dict[int, NewVersion] = {}
        self._overlay: Overlay | None = None

    def graph(self, stored: GraphOracle) -> GraphOracle:
        """The latest version of the draft, given the latest of the store."""
        if not self._entries:
            return stored
        overlay = self._overlay = self._overlay or Overlay()
        for _, delta in self._entries[overlay.version :]:
            assert delta is not None, "a write that brings a whole graph has a draft of its own"
            overlay.apply(stored, delta)
        return EditedGraph(stored, overlay, overlay.version)

    def admit(self, terms: Terms) -> Retry | dict[str, KnownView]:
        """The first answer if this is a retry, or else the views to answer for. Raises if the terms are not met."""
        if terms.key in self._found and receipts.is_retry(terms, self._found[terms.key]):
            return Retry(self._catalog, self.state.manifest, self._found[terms.key])
        terms.check_version(self.state.manifest.name, self.latest)
        return terms.chosen_views(self.state)

    def rehearse(self, proposal: Proposal, views: Mapping[str, KnownView]) -> EditResult:
        """The answer of a dry run."""
        transition = Transition.proposed(self.state, proposal.delta, proposal.graph)
        return EditResult(**self._answer_fields(proposal), changes=transition.differences(views))

    def add(
        self, proposal: Proposal, terms: Terms, views: Mapping[str, KnownView], base: StoredBase | None = None
    ) -> Committed:
        """`base` holds the graph of a proposal that has no delta."""
        before = self.latest.version
        if made_version := proposal.makes_version:
            self._add_version(proposal, base)
        self._change_load(proposal, before)
        fields = self._answer_fields(proposal)
        if made_version and views:
            if terms.key is not None:
                self._add_receipt(receipts.pending(terms.key, terms.request, fields, views))
            unanswered = self._unanswered[self.latest.version] = NewVersion(
                self._catalog, self.state.manifest, terms, fields, views
            )
            return unanswered
        result = EditResult(
            **fields, changes={name: no_difference(view, complete=True) for name, view in views.items()}
        )
        if terms.key is not None:
            self._add_receipt(receipts.whole(terms.key, terms.request, result, made_version=made_version))
        return Answered(result)

    def _answer_fields(self, proposal: Proposal) -> dict[str, Any]:
        fields = {"version": self.latest.version, "cursor": str(self.latest), "notes": list(proposal.notes)}
        return fields | proposal.counts._asdict()

    def _add_version(self, proposal: Proposal, base: StoredBase | None) -> None:
        counts, delta = proposal.counts, proposal.delta
        summary = VersionSummary(self._now, counts, abridged=delta is None)
        version, token = self.latest.version + 1, base.token if base else new_id()
        entry = LogEntry(version, token, proposal.excerpt if delta is None else delta.encode(), summary)
        self._entries.append((entry, delta))
        self.latest = Cursor(self.latest.graph, version, token)
        self._vertices, self._edges = counts.sizes_after(self._vertices, self._edges)
        if base is not None:
            self._bases = [*self._bases, base.model_copy(update={"summary": summary})]

    def _add_receipt(self, receipt: Receipt) -> None:
        self._receipts.append(receipt)
        self._found[receipt.key] = receipt

    def _change_load(self, proposal: Proposal, before: int) -> None:
        if (load := proposal.load) is not None:
            is_listed = any(until == before for until, _ in self._earlier_loads)
            differs = load.model_dump(exclude=_LOAD_FINDINGS) != self.load.model_dump(exclude=_LOAD_FINDINGS)
            if differs and proposal.makes_version and not is_listed:
                self._earlier_loads = [*self._earlier_loads, (before, self.load.model_copy(update={"notes": []}))]
            self.load = load
        if proposal.counts.vertices_removed and self.load.notes:
            self.load = _without_notes_on_removed(self.load, proposal)

    def commit(self, compactor: Compactor) -> None:
        """Raises `LostRaceError` if the manifest is no longer the one that the draft began from."""
        catalog, old = self._catalog, self.state.manifest
        if not self._entries and not self._receipts and self.load == old.load:
            return
        new = self._manifest()
        state = catalog.append(old, new, [entry for entry, _ in self._entries], self._receipts)
        cost_before = self._segment.cost
        for entry, delta in self._entries:
            touched = self._segment.append(entry, delta)
            if (unanswered := self._unanswered.get(entry.version)) is not None:
                unanswered.committed_at, unanswered.bases = time.monotonic(), self._bases[len(old.bases) - 1 :]
                with suppress(*UNREADABLE):
                    unanswered.transition = Transition.logged(state, entry.version, self._segment, delta)
                    unanswered.transition.touched = touched
        if self._unanswered and (first := retention.first_base_needed(new)):
            self._unanswered[max(self._unanswered)].settles_until = new.bases[first].version
        if self._entries and self._bases is old.bases:
            compactor.consider(old.name, self._segment, self._segment.cost - cost_before)

    def _manifest(self) -> Manifest:
        old, version = self.state.manifest, self.latest.version
        # An edit that made no version has its receipt at the version that it found.
        first_receipt = min(self._receipts[0].version if self._receipts else version, old.version + 1)
        kept = retention.after_write(old, version, first_receipt, self._now, self.state.settings)
        new = revised(
            old,
            version=version,
            token=self.latest.token,
            time=self._now if self._entries else old.time,
            vertices=self._vertices,
            edges=self._edges,
            bases=self._bases,
            load=self.load,
            earlier_loads=[each for each in self._earlier_loads if each[0] >= kept["oldest"]],
            **kept,
        )
        # A write that brings a base would otherwise free the version that its own differences need.
        if not retention.first_base_needed(new) or (self._unanswered and self._bases is not old.bases):
            return new
        self._catalog.completions.flush()
        return retention.without_expired_bases(self.state.store, new)


def _without_notes_on_removed(report: LoadReport, proposal: Proposal) -> LoadReport:
    """A note that quotes a label would outlast the compaction that erases it. Notes quote the file's own text."""
    if proposal.delta is None:
        return report if proposal.load is not None else report.model_copy(update={"notes": []})
    quoted = [show(str(v).removeprefix("left:").removeprefix("right:")) for v in proposal.delta.remove_vertices]
    return report.model_copy(update={"notes": [note for note in report.notes if not any(q in note for q in quoted)]})
