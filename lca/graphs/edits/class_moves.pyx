"""Keeps an index by degree exact under edits.

Such an index orders a row by its neighbours' classes, the bit lengths of their degrees in the base. Once edits take a
vertex out of its class, its entry in each neighbour's row moves to the row's unranked part, until the next base. That
costs the vertex's degree, so it is done only for an overlay that is read through such an index, and once per vertex.
"""

import threading

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.graphs.edits.overlay cimport Overlay, VertexState
from lca.graphs.oracle cimport GraphOracle
from lca.kernel.memory cimport acquire, allocate, lookup, shrink_arena, store


cdef inline bint same_class(uint64_t a, uint64_t b) noexcept nogil:
    """Whether two degrees have the same highest bit: they then share a bit above all those in which they differ."""
    return (a ^ b) <= (a & b)


@cython.final
cdef class ClassMoves:
    def __cinit__(self):
        self.tracking = threading.Lock()

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef int track(self, Overlay overlay, GraphOracle base, int64_t version) except -1:
        """Catches up with a version that the overlay has finished. Readers of earlier versions go on meanwhile."""
        cdef VertexState* state
        cdef int64_t degree
        if self.version >= version:
            return 0
        with self.tracking:
            while True:
                state = <VertexState*>acquire(
                    <void**>(&overlay.first_made if self.tracked == NULL else &self.tracked.next_made)
                )
                if state == NULL or state.version > version:
                    break
                if state.in_base and state.degree_change and lookup(&self.moved, state.vertex, 0) == NULL:
                    degree = base.fetched_row(state.vertex).degree
                    if not same_class(degree, degree + state.degree_change):
                        self.move(base, state)
                self.tracked = state
            self.version = max(self.version, version)
        return 0

    cdef int move(self, GraphOracle base, VertexState* state) except -1:
        """May be called again for the same state, if it ran out of memory."""
        cdef const uint64_t[::1] neighbors = base.neighbors(state.vertex)
        cdef Move* last
        cdef Move* move
        cdef int64_t i
        for i in range(neighbors.shape[0]):
            last = <Move*>lookup(&self.rows, neighbors[i], 0)
            if last != NULL and last.vertex == state.vertex:
                continue
            move = <Move*>allocate(&self.arena, sizeof(Move))
            if move == NULL:
                raise MemoryError
            move[0] = Move(state.vertex, state.key, state.version, 1 if last == NULL else last.count + 1, last)
            if not store(&self.rows, &self.arena, neighbors[i], 0, move):
                raise MemoryError
        if not store(&self.moved, &self.arena, state.vertex, 0, state):
            raise MemoryError
        return 0
