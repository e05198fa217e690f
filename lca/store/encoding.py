"""How manifests, log entries and receipts are written down, in every store.

Each is sealed with a checksum that also covers where it belongs, so a changed or misplaced value is never believed.
An entry and a receipt start with a line of fields. Format 1 had only the first, and so is read by the same code.
"""

import orjson
import xxhash

from lca.errors import StoreUnavailableError
from lca.store.protocol import EditCounts, LogEntry, Manifest, Receipt, VersionSummary

FORMAT = 2
SEAL_BYTES = 8


class DamageError(Exception):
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
        raise DamageError(f"{place} is missing")
    body = sealed[SEAL_BYTES:]
    if _checksum(place, body) != sealed[:SEAL_BYTES]:
        raise DamageError(f"{place} fails its checksum")
    return body


def encode_manifest(manifest: Manifest) -> bytes:
    return seal(f"the record of {manifest.name}", manifest.model_dump_json().encode())


def decode_manifest(name: str, sealed: object) -> Manifest:
    return Manifest.model_validate_json(unseal(f"the record of {name}", sealed))


def encode_entry(graph: Manifest, entry: LogEntry) -> bytes:
    summary = b"" if entry.summary is None else b" " + orjson.dumps(entry.summary, default=tuple)
    return seal(f"version {entry.version} of history {graph.id}", entry.token.encode() + summary + b"\n" + entry.delta)


def decode_entry(graph: Manifest, version: int, sealed: object) -> LogEntry:
    fields, _, delta = unseal(f"version {version} of history {graph.id}", sealed).partition(b"\n")
    token, _, summary = fields.partition(b" ")
    if not summary:
        return LogEntry(version, token.decode(), delta)
    time, counts, abridged = orjson.loads(summary)
    return LogEntry(version, token.decode(), delta, VersionSummary(time, EditCounts(*counts), abridged))


def encode_receipt(graph: Manifest, receipt: Receipt) -> bytes:
    fields = b"%d %d %d\n" % (receipt.version, receipt.pending, receipt.expires or 0)
    return seal(f"the receipt {receipt.key} of history {graph.id}", fields + receipt.answer)


def decode_receipt(graph: Manifest, key: str, sealed: object) -> Receipt:
    fields, _, answer = unseal(f"the receipt {key} of history {graph.id}", sealed).partition(b"\n")
    version, *later_fields = map(int, fields.split())
    pending, expires = later_fields or (0, 0)
    return Receipt(key, version, answer, bool(pending), expires or None)


def encode_key(key: str) -> bytes:
    return key.encode(errors="surrogatepass")


def decode_key(key: bytes) -> str:
    return key.decode(errors="surrogatepass")
