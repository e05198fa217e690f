"""Whether the servers behind an address can hold a store. It only reads, so it passes while writes are paused."""

from lca.errors import StoreUnavailableError
from lca.store.redis.link import Link


def check_servers(link: Link) -> None:
    address = link.address
    for server in link.describe_primaries():
        if server.get("cluster_enabled") and not address.cluster:
            raise StoreUnavailableError(f"the {address} is part of a cluster. Use redis+cluster:// in its URL.")
        if server.get("role") == "slave" and not address.cluster:
            raise StoreUnavailableError(f"the {address} is a replica. Give the address of the primary.")
        if not _keeps_our_keys(policy := server.get("maxmemory_policy", "noeviction")):
            raise StoreUnavailableError(
                f"the {address} may drop parts of a graph to make room: its maxmemory-policy is {policy}. "
                "Set it to noeviction, or to one of the volatile policies."
            )


def _keeps_our_keys(policy: str) -> bool:
    """A volatile policy evicts only keys that have an expiry time, and no key of a store has one."""
    return policy == "noeviction" or policy.startswith("volatile-")
