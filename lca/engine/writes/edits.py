"""Commits edits as a group, with one sync. Each keeps its own version, receipt and error."""

from collections.abc import Sequence
from functools import partial
from itertools import starmap
from typing import NamedTuple

import numpy as np
import orjson
import xxhash

from lca.engine import arguments
from lca.engine.catalog import Catalog, out_of_memory
from lca.engine.decisions.recording import Author, Intent
from lca.engine.history.segments import counts_of
from lca.engine.state import GraphState
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.drafts import Draft
from lca.engine.writes.late_answers import Answer, Retry, awaited
from lca.engine.writes.proposals import Proposal, Terms
from lca.engine.writes.resolving import check_size, keys_of, resolve, resolve_and_count, side_notes, with_sides
from lca.engine.writes.unchanged import check_unchanged
from lca.errors import DamagedError, Error, StoreUnavailableError, TooLargeError
from lca.graphs.edits.net_edges import salted_pair
from lca.kernel.deadline import Cancellation, CancelledError, Deadline
from lca.models import Edit, EditResult

Outcome = Answer | Exception

_DIGESTED_APART = {"if_version", "views", "unchanged_since"}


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
    terms = _terms(catalog, queued)

    def work(state: GraphState) -> Answer:
        with Draft(catalog, state, [terms.key]) as draft:
            if isinstance(views := draft.admit(terms), Retry):
                return views
            _fetch_rows(draft, [queued.edit])
            return draft.rehearse(_propose(draft, queued), views)

    return awaited(catalog.read(name, work))


def commit_edits(
    catalog: Catalog, compactor: Compactor, name: str, group: Sequence[QueuedEdit], seconds: float
) -> list[Outcome]:
    """What became of each edit, in order. Waits `seconds` for the graph's turn."""
    outcomes: dict[int, Outcome] = {}
    checked: dict[int, tuple[QueuedEdit, Terms]] = {}
    keys: set[str | None] = set()
    repeats: list[int] = []
    for at, queued in enumerate(group):
        try:
            terms = _terms(catalog, queued)
        except Error as error:
            outcomes[at] = error
            continue
        if terms.key is not None and terms.key in keys:
            repeats.append(at)
        else:
            checked[at] = queued, terms
            keys.add(terms.key)
    if checked:
        compactor.catch_up(name, seconds / 2)
        # The thread that commits may be one edit's own, whose cancellation must not end the others.
        with Cancellation():
            outcomes |= zip(checked, _commit(catalog, compactor, name, list(checked.values()), seconds), strict=True)
    # A retry that caught up with its first try comes after it, and so finds its receipt.
    for at in repeats:
        (outcomes[at],) = commit_edits(catalog, compactor, name, [group[at]], seconds)
    return [outcomes[at] for at in range(len(group))]


def _terms(catalog: Catalog, queued: QueuedEdit) -> Terms:
    edit, key = queued.edit, arguments.idempotency_key(queued.key)
    check_size(edit, catalog.settings)
    request, former = ("", None) if key is None else (_digest(edit), partial(_digest_of_format_1, edit))
    if edit.is_plain:
        return Terms(request, key, edit.if_version, edit.dry_run, edit.views, former)
    return Terms(request, key, edit.if_version, edit.dry_run, edit.views, former, Author.of(edit, queued.key_name))


def _digest(edit: Edit) -> str:
    """Part of the store's format. Fields that are not given do not count, so a later release can add some."""
    fields = vars(edit)
    given = {name: fields[name] for name in edit.model_fields_set - _DIGESTED_APART if fields[name]}
    if edit.unchanged_since is not None:
        given["unchanged_since"] = str(edit.unchanged_since)
    return xxhash.xxh3_128_hexdigest(
        orjson.dumps(given, option=orjson.OPT_SORT_KEYS) + ascii((edit.if_version, edit.views)).encode()
    )


def _digest_of_format_1(edit: Edit) -> str:
    return xxhash.xxh3_128_hexdigest(edit.model_dump_json(exclude_defaults=True).encode())


def _commit(
    catalog: Catalog, compactor: Compactor, name: str, group: list[tuple[QueuedEdit, Terms]], seconds: float
) -> list[Outcome]:
    try:
        return catalog.write(name, partial(_attempt, catalog, compactor, group), seconds)
    except Error as error:
        if isinstance(error, TooLargeError | DamagedError) and len(group) > 1:
            # They may be too large only together, and only one may need what is damaged.
            return [outcome for one in group for outcome in _commit(catalog, compactor, name, [one], seconds)]
        # Each is raised in a thread of its own, which gives it a traceback.
        return [error, *(type(error)(error.detail) for _ in group[1:])]


def _attempt(
    catalog: Catalog, compactor: Compactor, group: list[tuple[QueuedEdit, Terms]], state: GraphState
) -> list[Outcome]:
    with Draft(catalog, state, [terms.key for _, terms in group]) as draft:
        _fetch_rows(draft, [queued.edit for queued, _ in group])
        not_added = [_add(draft, queued, terms) for queued, terms in group]
        answers = iter(draft.commit(compactor))
    if any(isinstance(outcome, StoreUnavailableError) for outcome in not_added):
        catalog.let_go(state.manifest.name)
    return [next(answers) if outcome is None else outcome for outcome in not_added]


def _fetch_rows(draft: Draft, edits: list[Edit]) -> None:
    """Those of every label that the edits name, in one round trip."""
    if not draft.state.store.rows_in_process:
        draft.graph().fetch(np.concatenate([keys_of(edit) for edit in edits]))


def _add(draft: Draft, queued: QueuedEdit, terms: Terms) -> Outcome | None:
    """None if it was added, or else why not."""
    if queued.cancellation.cancelled:
        return CancelledError()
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
    if last_load.unused_numbers is not None and (edit.update or any(row[2] is not None for row in edit.add)):
        load = last_load.model_copy(update={"unused_numbers": None})
    if edit.is_plain:
        delta = resolve(edit, graph, settings.max_label_bytes, version)
        return Proposal(counts_of(delta), delta, load=load, notes=notes)
    if edit.bipartite:
        edit = with_sides(edit)
    if edit.unchanged_since is not None:
        check_unchanged(draft.state, graph, edit, edit.unchanged_since)
    deadline = None
    if edit.remove_vertices or edit.remove_edges_of:
        # Only this can take long, since a vertex may have any number of edges.
        with queued.cancellation:
            deadline = Deadline(settings.time_limit)
    delta, skipped = resolve_and_count(edit, graph, settings.max_label_bytes, version, deadline, last_load.bipartite)
    clears = {*starmap(salted_pair, edit.unmark), *(v for v, places in edit.capacities if places is None)}
    return Proposal(counts_of(delta), delta, load=load, notes=notes, intent=Intent("edit", clears), skipped=skipped)
