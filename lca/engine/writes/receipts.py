"""Keeps the answer of an edit under its idempotency key, and gives it back to a retry."""

import xxhash
from pydantic import BaseModel

from lca.engine.history.differences import logged_differences, no_difference
from lca.engine.state import GraphState
from lca.errors import InvalidRequestError
from lca.labels import show
from lca.models import Edit, EditResult
from lca.store.protocol import Receipt


class _StoredAnswer(BaseModel):
    """Part of the store's format.

    The differences of an edit that removed vertices are left out, or their labels would outlast a compaction.
    `to_redo` then has the ids of those views, by name.
    """

    request: str
    result: EditResult
    to_redo: dict[str, str] = {}


def _digest(edit: Edit) -> str:
    return xxhash.xxh3_128_hexdigest(edit.model_dump_json(exclude_defaults=True).encode())


def receipt(state: GraphState, key: str, edit: Edit, result: EditResult, *, removed_vertices: bool) -> Receipt:
    kept = _StoredAnswer(request=_digest(edit), result=result)
    if removed_vertices:
        kept.to_redo = {name: state.view(name).id for name, change in result.changes.items() if change.complete}
        blank = dict.fromkeys(result.changes, no_difference(complete=False))
        kept.result = result.model_copy(update={"changes": blank})
    return Receipt(key, result.version, kept.model_dump_json().encode())


def first_answer(state: GraphState, key: str, edit: Edit) -> EditResult | None:
    record = state.record
    if (found := state.store.find_receipts(record, [key]).get(key)) is None:
        return None
    kept = _StoredAnswer.model_validate_json(found.answer)
    if kept.request != _digest(edit):
        raise InvalidRequestError(f"the idempotency key {show(key)} was used for another edit. Give each its own key.")
    views = {
        name: state.view(name)
        for name, view_id in kept.to_redo.items()
        if name in record.views and record.views[name].id == view_id
    }
    if not views or not record.oldest < found.version <= record.version:
        return kept.result
    changes = kept.result.changes | logged_differences(state, found.version, views)
    return kept.result.model_copy(update={"changes": changes})
