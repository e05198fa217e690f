"""Reads many rows in one call. The rows must be in process."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t

from lca.graphs.oracle cimport FAILED, OK, Attributes, GraphOracle, Row, Status
from lca.kernel.entries cimport Entry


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


def read_rows(GraphOracle graph not None, const uint64_t[::1] vertices):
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
                neighbors[found + j], weights[found + j] = entries[j].vertex, entries[j].score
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


def read_held(GraphOracle graph not None, const uint64_t[::1] vertices):
    cdef int64_t[::1] counts = (all_counts := np.zeros(len(vertices), np.int64))
    cdef int64_t i, j, found = 0
    for i in range(vertices.shape[0]):
        graph.require(graph.held_slots(vertices[i], &counts[i]))
    cdef uint64_t[::1] neighbors = (all_neighbors := np.empty(all_counts.sum(), np.uint64))
    cdef uint8_t[::1] room = np.empty((all_counts.max(initial=0) + 1) * sizeof(Entry), np.uint8)
    cdef Entry* entries = <Entry*>&room[0]
    for i in range(vertices.shape[0]):
        graph.require(graph.read_held(vertices[i], &counts[i], entries))
        for j in range(counts[i]):
            neighbors[found + j] = entries[j].vertex
        found += counts[i]
    return all_counts, all_neighbors[:found]
