"""Commits a change to the table of ids. It makes no version, and takes an idempotency key as an edit does."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from lca.engine.catalog import Catalog
from lca.engine.history.cursors import Cursor
from lca.engine.ids.table import IDS, Header, IdTable
from lca.engine.state import GraphState
from lca.engine.writes import receipts, retention
from lca.engine.writes.item_commits import TRIES_OUTSIDE_TURN, commit_with_items
from lca.engine.writes.proposals import Terms
from lca.kernel.deadline import Deadline
from lca.models.base import Result
from lca.store.manifest import Manifest

# Starts the digest of an issue, by which an erasure knows its receipt.
ISSUE = "issue "

Answer = TypeVar("Answer", bound=Result)


class Plan(NamedTuple, Generic[Answer]):
    """`items` change the table. With `staged`, a whole new one takes its place."""

    answer: Answer
    items: dict[bytes, bytes | None]
    staged: str | None = None
    amendments: Sequence[receipts.Amendment] = ()


class _Prepared(NamedTuple, Generic[Answer]):
    """A plan, and what it was made from."""

    manifest: Manifest
    header: Header
    plan: Plan[Answer]


def commit_ids(
    catalog: Catalog, graph: str, terms: Terms, kind: type[Answer], plan: Callable[[GraphState, IdTable], Plan[Answer]]
) -> Answer:
    """`plan` runs outside the turn, so edits go on. Only if rivals keep changing the table does it run inside."""

    def first_answer(state: GraphState) -> Answer | None:
        if terms.key is None or (receipt := receipts.find(state, [terms.key]).get(terms.key)) is None:
            manifest = state.manifest
            terms.check_version(graph, Cursor(manifest.id, manifest.version, manifest.token))
            return None
        kept = receipts.KeptAnswer.of(receipt)
        if kept.request != terms.request:
            raise receipts.used_for_another(terms.key)
        return kind.model_validate(kept.result)

    def prepare(state: GraphState) -> Answer | _Prepared[Answer]:
        if (answer := first_answer(state)) is not None:
            return answer
        deadline = Deadline(state.settings.time_limit)
        while True:
            # A rival may have issued from a later version since this state was read.
            if ((table := IdTable(state)).header.version or 0) <= state.manifest.version:
                made = plan(state, table)
                if table.is_current():
                    return made.answer if terms.dry_run else _Prepared(state.manifest, table.header, made)
            deadline.check()
            state = catalog.state(graph)

    def commit(prepared: _Prepared[Answer], may_plan: bool, state: GraphState) -> Answer | None:
        if (answer := first_answer(state)) is not None:
            return answer
        table, made = IdTable(state), prepared.plan
        is_current = table.header == prepared.header and _is_kept(state, prepared.manifest)
        if not (is_current and receipts.can_amend(state, made.amendments)):
            if not may_plan:
                return None
            made = plan(state, table)
        Deadline().check_cancelled()
        _commit(catalog, state.manifest, terms, made)
        return made.answer

    tries = 0
    while isinstance(prepared := catalog.read(graph, prepare), _Prepared):
        tries += 1
        if (answer := catalog.write(graph, partial(commit, prepared, tries >= TRIES_OUTSIDE_TURN))) is not None:
            return answer
    return prepared


def _is_kept(state: GraphState, then: Manifest) -> bool:
    """A version that has expired may hold labels that were erased since."""
    now = state.manifest
    return now.id == then.id and now.oldest <= then.version <= now.version and state.token(then.version) == then.token


def _commit(catalog: Catalog, old: Manifest, terms: Terms, plan: Plan[Answer]) -> None:
    kept = [each.receipt for each in plan.amendments]
    if terms.key is not None:
        kept.append(receipts.without_version(terms.key, old.version, receipts.encode(terms.request, plan.answer, {})))
    expiry = retention.after_write(old, old.version, old.version, time.time(), catalog.settings)
    collections = old.collections if plan.staged is None else old.collections | {IDS: plan.staged}
    new = old.revised(collections=collections, **expiry._asdict())
    commit_with_items(catalog, old, new, {IDS: plan.items.items()}, receipts=kept)
