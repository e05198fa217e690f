"""The loops over every edge that an edit lists."""

from collections import namedtuple

import numpy as np

from libc.stdint cimport uint64_t

from lca.graphs.oracle cimport ABSENT, GraphOracle, Status
from lca.kernel.memory cimport table_salt
from lca.kernel.ranks cimport label_key, mix

NetEdges = namedtuple("NetEdges", ["add", "reweigh", "remove", "kept"])
SaltedPair = tuple


def keys_named(pairs, singles):
    cdef Py_ssize_t at = 0
    cdef uint64_t[::1] keys = (result := np.empty(2 * sum(map(len, pairs)) + len(singles), np.uint64))
    for items in pairs:
        for item in items:
            keys[at], keys[at + 1] = label_key(item[0]), label_key(item[1])
            at += 2
    for label in singles:
        keys[at] = label_key(label)
        at += 1
    return result


cpdef tuple salted_pair(object u, object v):
    if (v < u) if isinstance(u, str) == isinstance(v, str) else isinstance(u, str):
        u, v = v, u
    return u, v, mix(mix(<uint64_t>hash(u) ^ table_salt) ^ <uint64_t>hash(v)) >> 34


cdef object weight_between(GraphOracle graph, object u, object v):
    """None unless both ids are given, and are joined."""
    cdef double weight = 1
    cdef Status status = ABSENT if u is None or v is None else graph.edge(u, v, &weight)
    if status == ABSENT:
        return None
    graph.require(status)
    return weight


def net_edges(GraphOracle graph not None, list add, list remove, dict emptied, dict ids):
    cdef dict gone = {}, last_weights = {}
    cdef list added = [], reweighed = [], kept = []
    cdef tuple pair
    cdef bint is_emptied
    for u, v in remove:
        if u in emptied or v in emptied:
            continue
        if weight_between(graph, graph.vertex(u), graph.vertex(v)) is not None:
            gone[salted_pair(u, v)] = None
    for u, v, weight in add:
        if u not in ids:
            ids[u] = graph.vertex(u)
        if v not in ids:
            ids[v] = graph.vertex(v)
        if weight is None:
            last_weights.setdefault(salted_pair(u, v))
        else:
            last_weights[salted_pair(u, v)] = weight + 0.0  # Minus zero becomes zero, as in a load.
    for pair, weight in last_weights.items():
        u, v, _ = pair
        if (old := weight_between(graph, ids[u], ids[v])) is None:
            added.append((u, v, 1.0 if weight is None else weight))
            continue
        is_emptied = u in emptied or v in emptied
        if is_emptied:
            kept.append((u, v))
        if weight is None:
            weight = 1.0 if is_emptied or pair in gone else old
        gone.pop(pair, None)
        if weight != old:
            reweighed.append((u, v, weight))
    return NetEdges(added, reweighed, [(u, v) for u, v, _ in gone], kept)
