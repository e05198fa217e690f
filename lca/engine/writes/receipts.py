"""Keeps the answer of a write under its idempotency key, and gives it back to a retry."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import orjson
import xxhash

from lca.engine.state import GraphState
from lca.errors import InvalidRequestError
from lca.labels import show
from lca.models import Edit
from lca.store.protocol import Receipt

# For the key of a write that made no version. Its version may stay the latest for ever.
IDLE_KEY_SECONDS = 24 * 3600
_DIGESTED_APART = {"if_version", "views", "unchanged_since"}


class KeptAnswer(NamedTuple):
    """What a receipt holds. Part of the store's format.

    `request` is a digest of what was asked. `to_redo` has the ids of the views whose differences `result` lacks,
    by name.
    """

    request: str
    result: dict[str, Any]
    to_redo: dict[str, str]

    @classmethod
    def of(cls, receipt: Receipt) -> "KeptAnswer":
        return cls(**orjson.loads(receipt.answer))


class Amendment(NamedTuple):
    """Another answer for a receipt that is stored."""

    stored: Receipt
    answer: bytes

    @property
    def receipt(self) -> Receipt:
        return self.stored._replace(answer=self.answer)


def can_amend(state: GraphState, amendments: Sequence[Amendment]) -> bool:
    """False if a receipt has changed since it was read: a rival amended it, or it expired and its key came again."""
    if not amendments:
        return True
    found = state.store.find_receipts(state.manifest, [each.stored.key for each in amendments])
    return all(found.get(each.stored.key) == each.stored for each in amendments)


def digest_of(edit: Edit) -> str:
    """Part of the store's format. Fields that are not given do not count, so a later release can add some."""
    fields = vars(edit)
    given = {name: fields[name] for name in edit.__pydantic_fields_set__ - _DIGESTED_APART if fields[name]}
    if (since := fields["unchanged_since"]) is not None:
        given["unchanged_since"] = str(since)
    terms = ascii((fields["if_version"], fields["views"])).encode()
    return xxhash.xxh3_128_hexdigest(orjson.dumps(given, option=orjson.OPT_SORT_KEYS) + terms)


def digest_in_format_1(edit: Edit) -> str:
    return xxhash.xxh3_128_hexdigest(edit.model_dump_json(exclude_defaults=True).encode())


def encode(request: str, result: object, to_redo: Mapping[str, str]) -> bytes:
    """`result` is a model, or the fields of one."""
    return orjson.dumps({"request": request, "result": result, "to_redo": to_redo}, default=vars)


def without_version(key: str, version: int, answer: bytes) -> Receipt:
    """Of a write that made no version, and found the graph at this one."""
    return Receipt(key, version, answer, expires=int(time.time()) + IDLE_KEY_SECONDS)


def find(state: GraphState, keys: Iterable[str | None]) -> dict[str, Receipt]:
    """Those that have not expired. The store frees the others only a few at a time."""
    if not (wanted := [key for key in keys if key is not None]):
        return {}
    found = state.store.find_receipts(state.manifest, wanted)
    return {key: receipt for key, receipt in found.items() if _lasts(receipt, state)}


def _lasts(receipt: Receipt, state: GraphState) -> bool:
    is_young = receipt.expires is None or receipt.expires >= time.time()
    return is_young and receipt.version >= state.manifest.oldest_receipt


def of_writes_without_version(state: GraphState) -> Iterator[tuple[Receipt, KeptAnswer]]:
    manifest = state.manifest
    for receipt in state.store.receipts(manifest, manifest.oldest_receipt, manifest.version):
        if receipt.expires is not None:
            yield receipt, KeptAnswer.of(receipt)


def used_for_another(key: str) -> InvalidRequestError:
    return InvalidRequestError(f"the idempotency key {show(key)} was used for another edit. Give each its own key.")


def after_erasure(state: GraphState, version: int) -> list[Receipt]:
    """The receipts of this version, to be stored apart when its entry and all before it are erased.

    The differences and the notes of a write that removed vertices go, or their labels would stay in the store.
    """
    kept = []
    for receipt in state.store.receipts(state.manifest, version, version):
        request, result, to_redo = KeptAnswer.of(receipt)
        if result.get("vertices_removed"):
            blank: dict[str, Any] = result | {"changes": {}, "notes": []}
            receipt = receipt._replace(answer=encode(request, blank, dict.fromkeys(result["changes"], "") | to_redo))
        kept.append(receipt)
    return kept
