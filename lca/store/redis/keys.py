"""The names of a store's keys. Part of the store's format."""

from typing import NamedTuple

# Fields of the hash of graphs. No graph's name starts with the sign.
FORMAT_FIELD = "#format"


def head_field(name: str) -> str:
    return f"#head:{name}"


class HistoryKeys(NamedTuple):
    """The log and the receipts are hashes. The rest are sorted sets of idempotency keys."""

    log: str
    log_keys: str
    receipts: str
    receipt_versions: str
    expiring: str


class Keys:
    """All but the rows share one slot of a cluster, by the tag in braces, so that one script can change them."""

    def __init__(self, prefix: str) -> None:
        self._prefix, self._slot = prefix, f"{prefix}:{{{prefix}}}"
        self.graphs = f"{self._slot}:graphs"
        self.bases = f"{self._slot}:bases"
        self.leases = f"{self._slot}:leases"
        self.holds = f"{self._slot}:holds"
        self.writes = f"{self._slot}:writes"

    def history(self, graph_id: str) -> HistoryKeys:
        parts = ("log", "log-keys", "receipts", "receipt-versions", "expiring-receipts")
        return HistoryKeys(*(f"{self._slot}:{part}:{graph_id}" for part in parts))

    def pending_receipts(self, graph_id: str) -> str:
        """Only format 2 kept this."""
        return f"{self._slot}:pending-receipts:{graph_id}"

    def collection(self, collection_id: str) -> tuple[str, str]:
        """A hash of the items, and a sorted set of their keys."""
        return f"{self._slot}:items:{collection_id}", f"{self._slot}:item-keys:{collection_id}"

    def counts(self, name: str, view_id: str) -> str:
        return f"{self._slot}:counts:{name}:{view_id}"

    def turn(self, name: str) -> str:
        return f"{self._slot}:turn:{name}"

    def shard(self, base_id: str, number: int) -> str:
        return f"{self._prefix}:rows:{base_id}:{number}"
