"""Commits edits as a group, with one sync. Each keeps its own version, receipt and error."""

from collections.abc import Sequence
from functools import partial
from itertools import starmap
from typing import NamedTuple

import numpy as np

from lca.engine import arguments
from lca.engine.catalog import Catalog, out_of_memory
from lca.engine.decisions.recording import Author, Intent
from lca.engine.history.segments import counts_of
from lca.engine.state import GraphState
from lca.engine.writes import receipts
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.drafts import Draft
from lca.engine.writes.late_answers import Answer, Retry, awaited
from lca.engine.writes.proposals import Proposal, Terms
from lca.engine.writes.resolving import check_size, keys_of, resolve, side_notes, with_sides
from lca.engine.writes.unchanged import check_unchanged
from lca.errors import DamagedError, Error, StoreUnavailableError, TooLargeError
from lca.graphs.edits.net_edges import salted_pair
from lca.kernel.deadline import Cancellation, CancelledError, Deadline
from lca.models import Edit, EditResult

Outcome = Answer | Exception


class QueuedEdit(NamedTuple):
    """If its `cancellation` comes before its turn, it is dropped, with `CancelledError`.

    `key` is its idempotency key, and `key_name` the name of the service's key that sent it.
    """

    edit: Edit
    key: str | None = None
    cancellation: Cancellation = Cancellation()
    key_name: str | None = None


def rehearse(catalog: Catalog, name: str, queued: QueuedEdit) -> EditResult:
    """A dry run, which takes no turn."""
    _check(catalog, queued)
    terms = _terms(queued)

    def work(state: GraphState) -> Answer:
        with Draft(catalog, state, [terms.key]) as draft:
            if isinstance(views := draft.admit(terms), Retry):
                return views
            _fetch_rows(draft, [queued])
            return draft.rehearse(_propose(draft, queued), views)

    return awaited(catalog.read(name, work))


def commit_edits(
    catalog: Catalog, compactor: Compactor, name: str, group: Sequence[QueuedEdit], seconds: float
) -> list[Outcome]:
    """What became of each edit, in order. Waits `seconds` for the graph's turn."""
    outcomes: dict[int, Outcome] = {}
    checked: dict[int, QueuedEdit] = {}
    keys: set[str | None] = set()
    repeats: list[int] = []
    for at, queued in enumerate(group):
        try:
            _check(catalog, queued)
        except Error as error:
            outcomes[at] = error
            continue
        if queued.key is not None and queued.key in keys:
            repeats.append(at)
        else:
            checked[at] = queued
            keys.add(queued.key)
    if checked:
        compactor.catch_up(name, seconds / 2)
        # The thread that commits may be one edit's own, whose cancellation must not end the others.
        with Cancellation():
            outcomes |= zip(checked, _commit(catalog, compactor, name, list(checked.values()), seconds), strict=True)
    # A retry that caught up with its first try comes after it, and so finds its receipt.
    for at in repeats:
        (outcomes[at],) = commit_edits(catalog, compactor, name, [group[at]], seconds)
    return [outcomes[at] for at in range(len(group))]


def _check(catalog: Catalog, queued: QueuedEdit) -> None:
    arguments.idempotency_key(queued.key)
    check_size(queued.edit, catalog.settings)


def _terms(queued: QueuedEdit) -> Terms:
    edit, key, _, key_name = queued
    request, former = "", None
    if key is not None:
        request, former = receipts.digest_of(edit), partial(receipts.digest_in_format_1, edit)
    return Terms(request, key, edit.if_version, edit.dry_run, edit.views, former, Author.of(edit, key_name))


def _commit(
    catalog: Catalog, compactor: Compactor, name: str, group: list[QueuedEdit], seconds: float
) -> list[Outcome]:
    try:
        return catalog.write(name, partial(_attempt, catalog, compactor, group), seconds)
    except Error as error:
        if isinstance(error, TooLargeError | DamagedError) and len(group) > 1:
            # They may be too large only together, and only one may need what is damaged.
            return [outcome for one in group for outcome in _commit(catalog, compactor, name, [one], seconds)]
        # Each is raised in a thread of its own, which gives it a traceback.
        return [error, *(type(error)(error.detail) for _ in group[1:])]


def _attempt(catalog: Catalog, compactor: Compactor, group: list[QueuedEdit], state: GraphState) -> list[Outcome]:
    with Draft(catalog, state, [queued.key for queued in group]) as draft:
        _fetch_rows(draft, group)
        not_added = [_add(draft, queued) for queued in group]
        answers = iter(draft.commit(compactor))
    if any(isinstance(outcome, StoreUnavailableError) for outcome in not_added):
        catalog.let_go(state.manifest.name)
    return [next(answers) if outcome is None else outcome for outcome in not_added]


def _fetch_rows(draft: Draft, group: list[QueuedEdit]) -> None:
    """Those of every label that the edits name, in one round trip."""
    if not draft.state.store.rows_in_process:
        draft.graph().fetch(np.concatenate([keys_of(queued.edit) for queued in group]))


def _add(draft: Draft, queued: QueuedEdit) -> Outcome | None:
    """None if it was added, or else why not."""
    if queued.cancellation.cancelled:
        return CancelledError()
    if draft.add_plain(queued.edit, queued.key):
        return None
    terms = _terms(queued)
    try:
        if isinstance(views := draft.admit(terms), Retry):
            return views
        proposal = _propose(draft, queued)
    except (Error, CancelledError) as error:
        return error
    except MemoryError:
        return out_of_memory()
    draft.add(proposal, terms, views)
    return None


def _propose(draft: Draft, queued: QueuedEdit) -> Proposal:
    edit, settings, last_load, load = queued.edit, draft.state.settings, draft.reports.load, None
    graph, version, notes = draft.graph(), draft.latest.version + 1, side_notes(edit, last_load.bipartite)
    if edit.bipartite:
        edit = with_sides(edit)
    if edit.unchanged_since is not None:
        check_unchanged(draft.state, graph, edit, edit.unchanged_since)
    deadline = None
    if edit.remove_vertices or edit.remove_edges_of:
        # Only this can take long, since a vertex may have any number of edges.
        with queued.cancellation:
            deadline = Deadline(settings.time_limit)
    delta, skipped = resolve(edit, graph, settings.max_label_bytes, version, deadline, last_load.bipartite)
    if last_load.unused_numbers is not None and (delta.reweigh or any(row[2] is not None for row in edit.add)):
        load = last_load.model_copy(update={"unused_numbers": None})
    clears = {*starmap(salted_pair, edit.unmark), *(v for v, places in edit.capacities if places is None)}
    return Proposal(counts_of(delta), delta, load=load, notes=notes, intent=Intent("edit", clears), skipped=skipped)
