"""Reads many rows in one call, and names each vertex by its position in label order, whatever the oracle's ids."""

import numpy as np

from lca.graphs.build.slots import fill_slots

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.build.slots cimport empty_slot, home_slot
from lca.graphs.oracle cimport FAILED, OK, Attributes, GraphOracle, Row, Status
from lca.kernel.entries cimport Entry
from lca.kernel.memory cimport prefetch

cdef enum:
    # How far ahead of a search its slot is prefetched.
    LOOKAHEAD = 16


@cython.final
cdef class Positions:
    cdef const uint64_t[::1] keys
    cdef const uint32_t[::1] slots

    def __init__(self, keys):
        self.keys, self.slots = keys, fill_slots(keys)[0]

    def of(self, const uint64_t[::1] keys):
        cdef uint32_t[::1] positions = (result := np.empty(len(keys), np.uint32))
        cdef uint64_t at, size = self.slots.shape[0]
        cdef Py_ssize_t i
        with nogil:
            for i in range(keys.shape[0]):
                if i + LOOKAHEAD < keys.shape[0]:
                    prefetch(&self.slots[home_slot(keys[i + LOOKAHEAD], size)])
                at = home_slot(keys[i], size)
                while self.slots[at] != empty_slot() and self.keys[self.slots[at]] != keys[i]:
                    at = at + 1 if at + 1 < size else 0
                positions[i] = self.slots[at]
        return result


def measure_rows(GraphOracle graph not None, const uint64_t[::1] vertices):
    cdef int64_t[::1] degrees = (all_degrees := np.empty(len(vertices), np.int64))
    cdef int64_t i, widest = 0
    cdef Status status = OK
    cdef Row row
    with nogil:
        for i in range(vertices.shape[0]):
            status = graph.row(vertices[i], &row)
            if status != OK:
                break
            degrees[i], widest = row.degree, max(widest, row.slots)
    graph.require(status)
    return all_degrees, widest


def read_rows(GraphOracle graph not None, const uint64_t[::1] vertices, bint by_key):
    degrees, widest = measure_rows(graph, vertices)
    cdef uint64_t[::1] neighbors = (all_neighbors := np.empty(degrees.sum(), np.uint64))
    cdef double[::1] weights = (all_weights := np.empty(len(all_neighbors), np.float64))
    cdef uint8_t[::1] room = np.empty((widest + 1) * sizeof(Entry), np.uint8)
    cdef Entry* entries = <Entry*>&room[0]
    cdef int64_t i, j, count, most = widest, found = 0
    cdef Status status = OK
    cdef Row row
    with nogil:
        for i in range(vertices.shape[0]):
            status = graph.row(vertices[i], &row)
            # A mapped file may have changed since the rows were measured.
            count = min(row.slots, most)
            if status == OK:
                status = graph.read_weighted(vertices[i], 0, &count, entries)
            if status != OK or found + count > neighbors.shape[0]:
                status = FAILED
                break
            for j in range(count):
                neighbors[found + j] = entries[j].key if by_key else entries[j].vertex
                weights[found + j] = entries[j].score
            found += count
    graph.require(OK if status == OK and found == neighbors.shape[0] else FAILED)
    return degrees, all_neighbors, all_weights


def read_attributes(GraphOracle graph not None, const uint64_t[::1] vertices):
    cdef int64_t[::1] capacities = (all_capacities := np.empty(len(vertices), np.int64))
    cdef int64_t[::1] marks = (all_marks := np.empty(len(vertices), np.int64))
    cdef Status status = OK
    cdef Attributes attributes
    cdef Py_ssize_t i
    with nogil:
        for i in range(vertices.shape[0]):
            status = graph.attributes(vertices[i], &attributes)
            if status != OK:
                break
            capacities[i], marks[i] = attributes.capacity, attributes.marks
    graph.require(status)
    return all_capacities, all_marks
