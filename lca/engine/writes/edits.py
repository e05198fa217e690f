"""Commits edits as a group, with one sync. Each keeps its own version, receipt and error."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import orjson
import xxhash

from lca.engine import arguments
from lca.engine.catalog import Catalog, out_of_memory
from lca.engine.history.segments import counts_of
from lca.engine.state import GraphState
from lca.engine.writes.committed import Answered, Committed
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.drafts import Draft
from lca.engine.writes.proposals import Proposal, Terms
from lca.engine.writes.resolving import check_size, resolve, side_notes
from lca.errors import Error, StoreUnavailableError, TooLargeError
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import CancelledError, Deadline
from lca.models import Edit, EditResult

Outcome = Committed | Exception


class QueuedEdit(NamedTuple):
    """`abandoned` is asked when its turn has come. If it says so, the edit is dropped, with `CancelledError`."""

    edit: Edit
    key: str | None = None
    abandoned: Callable[[], bool] = lambda: False


def rehearse(catalog: Catalog, name: str, queued: QueuedEdit) -> EditResult:
    """A dry run, which takes no turn."""
    terms = _terms(catalog, queued)

    def work(state: GraphState) -> Committed:
        draft = Draft(catalog, state, [terms.key])
        if isinstance(views := draft.admit(terms), Committed):
            return views
        with state.snapshot(state.manifest.version).oracle() as graph:
            proposal = _propose(draft, graph, queued.edit)
        return Answered(draft.rehearse(proposal, views))

    return catalog.read(name, work).answer()


def commit_edits(
    catalog: Catalog, compactor: Compactor, name: str, group: Sequence[QueuedEdit], seconds: float | None = None
) -> list[Outcome]:
    """What became of each edit, in order. Waits `seconds` for the graph's turn."""
    outcomes: dict[int, Outcome] = {}
    checked: dict[int, tuple[QueuedEdit, Terms]] = {}
    for at, queued in enumerate(group):
        try:
            if queued.edit.dry_run:
                outcomes[at] = Answered(rehearse(catalog, name, queued))
            else:
                checked[at] = queued, _terms(catalog, queued)
        except Error as error:
            outcomes[at] = error
    if checked:
        compactor.catch_up(name, (catalog.settings.write_wait if seconds is None else seconds) / 2)
        outcomes |= zip(checked, _commit(catalog, compactor, name, list(checked.values()), seconds), strict=True)
    return [outcomes[at] for at in range(len(group))]


def _terms(catalog: Catalog, queued: QueuedEdit) -> Terms:
    edit, key = queued.edit, arguments.idempotency_key(queued.key)
    check_size(edit, catalog.settings)
    if key is None:
        return Terms("", None, edit.if_version, edit.dry_run, edit.views)
    return Terms(_digest(edit), key, edit.if_version, edit.dry_run, edit.views, partial(_digest_of_format_1, edit))


def _digest(edit: Edit) -> str:
    """Part of the store's format. Fields that are not given do not count, so a later release can add some."""
    given = {name: value for name, value in vars(edit).items() if value and name not in ("if_version", "views")}
    return xxhash.xxh3_128_hexdigest(
        orjson.dumps(given, option=orjson.OPT_SORT_KEYS) + ascii((edit.if_version, edit.views)).encode()
    )


def _digest_of_format_1(edit: Edit) -> str:
    return xxhash.xxh3_128_hexdigest(edit.model_dump_json(exclude_defaults=True).encode())


def _commit(
    catalog: Catalog, compactor: Compactor, name: str, group: list[tuple[QueuedEdit, Terms]], seconds: float | None
) -> list[Outcome]:
    try:
        return catalog.write(name, partial(_attempt, catalog, compactor, group), seconds)
    except Error as error:
        if isinstance(error, TooLargeError) and len(group) > 1:
            # The store refused them together, and may take all but one of them apart.
            return [outcome for one in group for outcome in _commit(catalog, compactor, name, [one], seconds)]
        # Each is raised in a thread of its own, which gives it a traceback.
        return [error, *(type(error)(error.detail) for _ in group[1:])]


def _attempt(
    catalog: Catalog, compactor: Compactor, group: list[tuple[QueuedEdit, Terms]], state: GraphState
) -> list[Outcome]:
    draft = Draft(catalog, state, [terms.key for _, terms in group])
    with state.snapshot(state.manifest.version).oracle() as stored:
        outcomes = [_add(draft, stored, queued, terms) for queued, terms in group]
    draft.commit(compactor)
    if any(isinstance(outcome, StoreUnavailableError) for outcome in outcomes):
        catalog.let_go(state.manifest.name)
    return outcomes


def _add(draft: Draft, stored: GraphOracle, queued: QueuedEdit, terms: Terms) -> Outcome:
    if queued.abandoned():
        return CancelledError()
    graph = draft.graph(stored)
    try:
        if isinstance(views := draft.admit(terms), Committed):
            return views
        proposal = _propose(draft, graph, queued.edit)
    except Error as error:
        return error
    except MemoryError:
        return out_of_memory()
    return draft.add(proposal, terms, views)


def _propose(draft: Draft, graph: GraphOracle, edit: Edit) -> Proposal:
    settings, two_sided, load = draft.state.settings, draft.load.bipartite, None
    version, deadline = draft.latest.version + 1, Deadline(settings.time_limit)
    delta = resolve(edit, graph, settings.max_label_bytes, version=version, deadline=deadline, two_sided=two_sided)
    if draft.load.unused_numbers is not None and any(row[2] is not None for row in edit.add):
        load = draft.load.model_copy(update={"unused_numbers": None})
    return Proposal(counts_of(delta), delta, load=load, notes=side_notes(edit, two_sided))
