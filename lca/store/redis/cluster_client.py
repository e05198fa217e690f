"""redis-py's cluster client, made to follow a slot to a node that has just joined."""

from typing import Any

from redis.cluster import PRIMARY, ClusterNode, RedisCluster


class GrowingCluster(RedisCluster):
    """redis-py learns of nodes from the map of slots, which lacks a new node until its first slot has arrived.

    Meanwhile the old node answers ASK with the new one's address, and redis-py looks for that in the map.
    """

    def __init__(self, nodes: list[tuple[str, int]], **options: Any) -> None:
        self._newcomers: dict[tuple[str, int], ClusterNode] = {}
        # The names in the URL stay in use, because they may outlive the addresses of all the nodes.
        super().__init__(startup_nodes=[_node(*node) for node in nodes], dynamic_startup_nodes=False, **options)

    def get_node(self, host: Any = None, port: Any = None, node_name: Any = None) -> Any:
        known = super().get_node(host, port, node_name)  # type: ignore[no-untyped-call]
        if node_name:
            # Older releases of redis-py follow an ASK by this name.
            host, _, digits = node_name.rpartition(":")
            port = int(digits)
        if known is not None or not (host and port):
            return known
        return self._newcomers.setdefault((host, port), _node(host, port, PRIMARY))

    def close(self) -> None:
        for node in list(self._newcomers.values()):
            if node.redis_connection is not None:
                node.redis_connection.close()
        super().close()


def _node(host: str, port: int, role: str | None = None) -> ClusterNode:
    return ClusterNode(host, port, role)  # type: ignore[no-untyped-call]
