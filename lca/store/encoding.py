"""How manifests, log entries, receipts and items are written down, in every store.

Each is sealed with a checksum that also covers where it belongs, so a changed or misplaced value is never believed.
An entry and a receipt start with a line of fields. Each format has only added to those, so one code reads them all.
"""

from collections.abc import Iterable
from typing import NamedTuple

import orjson
import xxhash

from lca.errors import StoreUnavailableError
from lca.store.manifest import HEAD_FIELDS, EditCounts, Head, Manifest, VersionSummary
from lca.store.protocol import LogEntry, Receipt

FORMAT = 3
SEAL_BYTES = 8
_HEAD_ORDER = tuple(Head.model_fields)


class BadValueError(Exception):
    """Something stored is not as it was written. The argument says what; the store adds where."""


def check_format(found: int, what: str) -> None:
    if found > FORMAT:
        raise StoreUnavailableError(
            f"{what} has format version {found}, from a newer release of lca. "
            f"This release reads format version {FORMAT}. Upgrade lca to open it."
        )


def _checksum(place: str, body: bytes | memoryview) -> bytes:
    return xxhash.xxh3_64_digest(body, xxhash.xxh3_64_intdigest(place.encode(errors="surrogatepass")))


def seal(place: str, body: bytes | memoryview) -> bytes:
    return _checksum(place, body) + body


def unseal(place: str, sealed: object) -> bytes:
    """The body. `place` is part of the format, and names the value in a message."""
    if not isinstance(sealed, bytes):
        raise BadValueError(f"{place} is missing")
    body = sealed[SEAL_BYTES:]
    if _checksum(place, body) != sealed[:SEAL_BYTES]:
        raise BadValueError(f"{place} fails its checksum")
    return body


def encode_head(manifest: Manifest) -> bytes:
    fields = vars(manifest)
    return seal(
        f"the head of {manifest.name}", orjson.dumps({name: fields[name] for name in _HEAD_ORDER}, default=tuple)
    )


def encode_manifest(manifest: Manifest) -> bytes:
    """All but the head."""
    body = manifest.model_dump_json(exclude=HEAD_FIELDS)
    return seal(f"the manifest {manifest.edition} of {manifest.name}", body.encode())


class StoredManifest(NamedTuple):
    """As a store has it: each part beside the id of its state. Formats 1 and 2 have no head, and their stamp first."""

    edition: str
    sealed: object
    stamp: str | None
    sealed_head: object


def decode_manifest(name: str, stored: StoredManifest, known: Manifest | None) -> Manifest:
    """What `known` has already is not decoded again."""
    stamp = stored.edition if stored.stamp is None else stored.stamp
    if known is not None and known.stamp == stamp:
        return known
    if stored.stamp is None:
        manifest = _whole(name, stored.sealed)
    else:
        head = unseal(f"the head of {name}", stored.sealed_head)
        if known is not None and known.edition == stored.edition:
            manifest = known.model_copy(update=vars(Head.model_validate_json(head)))
        else:
            rest = unseal(f"the manifest {stored.edition} of {name}", stored.sealed)
            manifest = Manifest.model_validate(orjson.loads(rest) | orjson.loads(head))
    if manifest.stamp != stamp or manifest.edition not in (None, stored.edition):
        raise BadValueError(f"the manifest of {name} has the wrong stamp")
    return manifest


def _whole(name: str, sealed: object) -> Manifest:
    """A manifest of format 1 or 2, which has its head in it."""
    try:
        fields = orjson.loads(unseal(f"the record of {name}", sealed))
    except BadValueError:
        raise BadValueError(f"the manifest of {name} fails its checksum, or has lost its head") from None
    if fields.get("oldest_receipt") is None:
        fields["oldest_receipt"] = fields["oldest"]
    return Manifest.model_validate(fields | {"oldest_entry": fields["bases"][0]["version"] + 1})


def encode_entry(graph: Manifest, entry: LogEntry) -> bytes:
    """The token and the summary, and then the delta. A receipt adds its key and answer, and their lengths."""
    version, token, delta, summary, receipt = entry
    key, answer = (b"", b"") if receipt is None else (encode_key(receipt.key), receipt.answer)
    time, counts, abridged = summary or (None, None, False)
    fields = orjson.dumps((time, counts and counts[:], abridged, len(key), len(answer)))
    return seal(
        f"version {version} of history {graph.id}", b"%b %b\n%b%b%b" % (token.encode(), fields, delta, key, answer)
    )


def decode_entry(graph: Manifest, version: int, sealed: object) -> LogEntry:
    line, _, rest = unseal(f"version {version} of history {graph.id}", sealed).partition(b"\n")
    token, _, fields = line.partition(b" ")
    time, counts, abridged, *lengths = orjson.loads(fields) if fields else (None, None, False)
    summary = None if counts is None else VersionSummary(time, EditCounts(*counts), abridged)
    if not any(lengths):
        return LogEntry(version, token.decode(), rest, summary)
    key_at, answer_at = len(rest) - sum(lengths), len(rest) - lengths[1]
    receipt = Receipt(decode_key(rest[key_at:answer_at]), version, rest[answer_at:])
    return LogEntry(version, token.decode(), rest[:key_at], summary, receipt)


def encode_receipt(graph: Manifest, receipt: Receipt) -> bytes:
    """The second field is unused. Format 2 set it while the answer lacked differences, as the answer says too."""
    fields = b"%d 0 %d\n" % (receipt.version, receipt.expires or 0)
    return seal(f"the receipt {receipt.key} of history {graph.id}", fields + receipt.answer)


def decode_receipt(graph: Manifest, key: str, sealed: object) -> Receipt:
    fields, _, answer = unseal(f"the receipt {key} of history {graph.id}", sealed).partition(b"\n")
    version, *later_fields = map(int, fields.split())
    _, expires = later_fields or (0, 0)
    return Receipt(key, version, answer, expires or None)


def latest_receipts(logged: Iterable[LogEntry], apart: Iterable[Receipt]) -> dict[str, Receipt]:
    """By key, in order of version. Of two for one version, the one that is stored apart came later."""
    receipts = [*(entry.receipt for entry in logged if entry.receipt is not None), *apart]
    latest = {receipt.key: receipt for receipt in sorted(receipts, key=lambda receipt: receipt.version)}
    return dict(sorted(latest.items(), key=lambda pair: pair[1].version))


class ItemSeals:
    """Seals the values of one collection. Each belongs to its key."""

    def __init__(self, collection_id: str) -> None:
        self._id, self._seed = collection_id, xxhash.xxh3_64_intdigest(collection_id.encode())

    def seal(self, key: bytes, value: bytes) -> bytes:
        return xxhash.xxh3_64_digest(value, xxhash.xxh3_64_intdigest(key, self._seed)) + value

    def unseal(self, key: object, sealed: object) -> bytes:
        if isinstance(key, bytes) and isinstance(sealed, bytes) and self.seal(key, sealed[SEAL_BYTES:]) == sealed:
            return sealed[SEAL_BYTES:]
        raise BadValueError(f"an item of collection {self._id} fails its checksum")


def encode_key(key: str) -> bytes:
    return key.encode(errors="surrogatepass")


def decode_key(key: bytes) -> str:
    return key.decode(errors="surrogatepass")
