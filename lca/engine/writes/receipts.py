"""Keeps the answer of a write under its idempotency key, and gives it back to a retry.

The receipt is committed with its version, before the differences are found, and is pending until they are put in.
Whatever would take away a view or a version that pending receipts need, settles them first.
"""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import orjson

from lca.engine.catalog import Catalog
from lca.engine.history.differences import UNREADABLE, Transition, no_difference
from lca.engine.state import GraphState, KnownView
from lca.engine.writes.proposals import Terms
from lca.engine.writes.retention import IDLE_KEY_SECONDS
from lca.errors import InvalidRequestError
from lca.labels import show
from lca.models import Difference, EditResult
from lca.store.protocol import Receipt


def _encode(request: str, result: Any, to_redo: Mapping[str, str]) -> bytes:
    """Part of the store's format. `to_redo` has the ids of the views whose differences are left out, by name."""
    return orjson.dumps({"request": request, "result": result, "to_redo": to_redo})


def pending(key: str, request: str, fields: Mapping[str, Any], views: Mapping[str, KnownView]) -> Receipt:
    """`fields` are those of the answer, but for `changes`."""
    answer = _encode(request, {**fields, "changes": {}}, {name: view.id for name, view in views.items()})
    return Receipt(key, fields["version"], answer, pending=True)


def whole(key: str, request: str, result: EditResult, *, made_version: bool = True) -> Receipt:
    expires = None if made_version else int(time.time()) + IDLE_KEY_SECONDS
    answer = _encode(request, orjson.Fragment(result.model_dump_json()), {})
    return Receipt(key, result.version, answer, expires=expires)


def is_retry(terms: Terms, found: Receipt) -> bool:
    """False if the receipt has expired, and has only yet to be freed."""
    if found.expires is not None and found.expires < time.time():
        return False
    request = orjson.loads(found.answer)["request"]
    if request != terms.request and (terms.former_request is None or request != terms.former_request()):
        raise InvalidRequestError(
            f"the idempotency key {show(found.key)} was used for another edit. Give each its own key."
        )
    return True


def first_answer(state: GraphState, receipt: Receipt) -> EditResult:
    """A difference that was left out is found again, or is incomplete if its view or its versions have gone."""
    manifest, stored = state.manifest, orjson.loads(receipt.answer)
    result, to_redo = EditResult.model_validate(stored["result"]), stored["to_redo"]
    if not to_redo:
        return result
    changes: dict[str, Difference] = result.changes | dict.fromkeys(to_redo, no_difference(None, complete=False))
    views = {name: state.view(name) for name, view in manifest.views.items() if to_redo.get(name) == view.id}
    if views and manifest.bases[0].version < receipt.version <= manifest.version:
        changes |= Transition.logged(state, receipt.version).differences(views)
    return result.model_copy(update={"changes": changes})


def completed(state: GraphState, receipt: Receipt) -> Receipt:
    """For want of readable rows, the differences stay out, and a retry is told that they are incomplete."""
    try:
        return whole(receipt.key, orjson.loads(receipt.answer)["request"], first_answer(state, receipt))
    except UNREADABLE:
        return replace(receipt, pending=False)


def settle(catalog: Catalog, name: str, until: int | None = None) -> None:
    """Complete the graph's pending receipts, or those up to a version. It takes no turn.

    Before a commit that needs it, call it outside the turn, and again inside for the few that came in between.
    """
    catalog.completions.flush()
    if (state := catalog.find(name)) is not None:
        manifest = state.manifest
        waiting = state.store.pending_receipts(manifest, manifest.version if until is None else until)
        for receipt in waiting:
            catalog.completions.add(manifest, completed(state, receipt))
        catalog.completions.flush()


def erased(state: GraphState, version: int) -> list[Receipt]:
    """What must replace the receipts of this version, when all the versions before it are erased.

    The differences and the notes of a write that removed vertices go, or their labels would stay in the store.
    """
    replacements = []
    for receipt in state.store.receipts(state.manifest, version):
        stored = orjson.loads(receipt.answer)
        if stored["result"].get("vertices_removed"):
            to_redo = dict.fromkeys(stored["result"]["changes"], "") | stored["to_redo"]
            blank = stored["result"] | {"changes": {}, "notes": []}
            replacements.append(Receipt(receipt.key, version, _encode(stored["request"], blank, to_redo)))
        elif receipt.pending:
            replacements.append(completed(state, receipt))
    return replacements
