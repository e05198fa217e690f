"""Finds pairs of vertices among the entries of the rows."""

import numpy as np

from libc.stdint cimport int64_t, uint32_t

from lca.graphs.rows cimport Rows, degree, entry_of, rows_of


def find_entries(adjacency, owners, others):
    cdef Rows rows = rows_of(adjacency)
    cdef const uint32_t[::1] us = owners.astype(np.uint32), vs = others.astype(np.uint32)
    cdef int64_t[::1] entries = (result := np.full(len(owners), -1, np.int64))
    cdef int64_t i, entry
    with nogil:
        for i in range(us.shape[0]):
            entry = entry_of(&rows, us[i], vs[i])
            if degree(&rows, us[i]) and rows.neighbors[entry] == vs[i]:
                entries[i] = entry
    return result
