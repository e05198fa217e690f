from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.matching.solvers.blossoms cimport AlternatingForest

cdef enum:
    # The parts of the Gallai-Edmonds decomposition, and the vertices that have left the graph.
    MISSABLE = 0
    BARRIER = 1
    PAIRED = 2
    GONE = 3


cdef struct Queue:
    # Outer vertices whose rows are still to scan, and the entries scanned so far.
    uint32_t* vertices
    int64_t head, tail, work
    bint touched_other_tree


cdef class Edmonds(AlternatingForest):
    cdef uint8_t[::1] part
    cdef uint32_t[::1] component, partners_component
    cdef uint64_t[::1] bridge
    cdef uint64_t[::1] pending
    cdef uint32_t[:, ::1] waiting
    cdef Queue* queue

    cdef void start_greedily(self) noexcept nogil
    cdef int64_t maximize(self) except -1 nogil
    cdef Queue empty_queue(self, int number) noexcept nogil
    cdef void plant(self, uint32_t v, Queue* queue) noexcept nogil
    cdef int scan_next(self, Queue* queue) except -1 nogil
    cdef int rematch(self, uint32_t v, uint32_t w) except -1 nogil

    cdef inline bint usable(self, uint32_t v, uint32_t w) noexcept nogil:
        """False if it is known that no maximum matching has this edge."""
        cdef uint8_t a = self.part[v], b = self.part[w]
        if a == b == PAIRED:
            return self.component[v] == self.partners_component[w]
        return a != GONE and b != GONE and (a == MISSABLE or b == MISSABLE)
